//! All that touches a terminal, a socket or the disk. A host knows only the public API.

pub(crate) mod cli;
#[cfg(feature = "kernel")]
mod kernel;
#[cfg(feature = "lsp")]
mod lsp;
