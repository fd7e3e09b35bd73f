//! The looks of a reply. A renderer reads a [`Reply`](crate::Reply) and knows nothing of terms.

mod content;
pub(crate) mod export;
mod json;
mod text;

pub(crate) use text::paint;
pub use text::{TextOptions, visible};
