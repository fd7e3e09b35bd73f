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

use crate::base::error::Error;
use crate::base::{bulk, watch};
use crate::view::{Body, Reply};

impl Reply {
    /// What `render` makes of the reply. A long one takes seconds, so if Ctrl-C comes meanwhile, the error which says
    /// so is rendered in its place.
    fn or_interruption(&self, render: impl Fn(&Reply) -> String) -> String {
        if !matches!(*self.body, Body::Trace(_) | Body::Derivation(_) | Body::Graph(_) | Body::Outcomes(_)) {
            return render(self);
        }
        bulk::whole(watch::heed, || render(self)).unwrap_or_else(|halt| render(&Error::from(halt).into()))
    }
}
