//! What every other part stands on: source text, errors, names, integers, limits and safe recursion.

pub(crate) mod budget;
pub(crate) mod bulk;
pub(crate) mod deep;
pub(crate) mod encoding;
pub(crate) mod error;
pub(crate) mod hash;
pub(crate) mod int;
pub(crate) mod legend;
pub(crate) mod list;
pub(crate) mod name;
pub(crate) mod signs;
pub(crate) mod source;
pub(crate) mod watch;
pub(crate) mod words;
