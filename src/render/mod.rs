//! The looks of a reply. A renderer reads a [`Reply`](crate::Reply) and knows nothing of terms.

mod content;
pub(crate) mod export;
mod json;
mod layers;
mod model;
mod text;
mod wrap;

pub(crate) use content::results::with_store;
pub use export::Format;
pub(crate) use json::line as json_line;
pub(crate) use text::paint;
pub use text::{TextOptions, visible};
