//! Collects a spec's faults, so that one reading reports them all.

use crate::base::error::{Class, Error};
use crate::base::name::Name;
use crate::dops::spec::Spec;

#[derive(Default)]
pub(super) struct Faults {
    found: Vec<Error>,
    /// The names whose definitions have faults. A use of one is no further fault.
    undefined: Vec<Name>,
}

impl Faults {
    pub(super) fn note<T>(&mut self, spec: &Spec, checked: Result<T, Error>) -> Option<T> {
        let fault = match checked {
            Ok(result) => return Some(result),
            Err(fault) => fault,
        };
        let text = fault.span().and_then(|span| spec.source.text.get(span.range())).unwrap_or_default();
        let is_consequence = fault.class == Class::Scope && self.undefined.iter().any(|name| **name == *text);
        if !is_consequence && self.found.iter().all(|earlier| earlier.span() != fault.span()) {
            self.found.push(fault);
        }
        None
    }

    pub(super) fn leave_undefined(&mut self, spec: &mut Spec, name: &Name) {
        spec.global_names.remove(name);
        self.undefined.push(name.clone());
    }

    pub(super) fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    /// Stops, if there are any, before a part that would only be misled by them.
    pub(super) fn none_so_far(&mut self) -> Result<(), Error> {
        if self.is_empty() { Ok(()) } else { Err(Error::all(std::mem::take(&mut self.found))) }
    }

    /// The same, but only if this step has one.
    pub(super) fn require<T>(&mut self, spec: &Spec, checked: Result<T, Error>) -> Result<T, Error> {
        self.note(spec, checked).ok_or_else(|| Error::all(std::mem::take(&mut self.found)))
    }
}
