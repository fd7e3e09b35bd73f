//! Checks of claims about runs.

mod safety;

pub(crate) use safety::Safety;
