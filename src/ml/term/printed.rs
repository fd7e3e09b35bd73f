//! What a run has printed so far. It is part of the state, so going back takes it back.

use std::cell::{Ref, RefCell};
use std::rc::Rc;

use crate::base::watch::{Halt, MAX_TEXT_BYTES};

/// The start of a text that the states of one run share, so that a copy costs nothing.
#[derive(Clone, Default)]
pub(crate) struct Printed {
    longest: Rc<RefCell<String>>,
    len: usize,
}

impl Printed {
    pub(crate) fn text(&self) -> Ref<'_, str> {
        Ref::map(self.longest.borrow(), |longest| &longest[..self.len])
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn push(&mut self, more: &str) -> Result<(), Halt> {
        if self.len + more.len() > MAX_TEXT_BYTES {
            return Err(Halt::Printed);
        }
        let (is_newest, is_replay) = {
            let ahead = &self.longest.borrow()[self.len..];
            (ahead.is_empty(), ahead.starts_with(more))
        };
        if is_newest && self.len > 0 {
            self.longest.borrow_mut().push_str(more);
        } else if !is_replay {
            let own = [&self.text(), more].concat();
            self.longest = Rc::new(RefCell::new(own));
        }
        self.len += more.len();
        Ok(())
    }
}
