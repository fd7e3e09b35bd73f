//! The pointer from which syntax trees and code are built.

use std::rc::Rc;

use crate::base::deep::{dispose, grow};

/// A shared `T` that can be compared and dropped at any depth.
pub(super) struct Boxed<T: 'static>(Option<Rc<T>>);

impl<T> From<T> for Boxed<T> {
    fn from(contents: T) -> Boxed<T> {
        Boxed(Some(Rc::new(contents)))
    }
}

impl<T> std::ops::Deref for Boxed<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.as_deref().expect("only `drop` empties the box")
    }
}

impl<T> Clone for Boxed<T> {
    fn clone(&self) -> Boxed<T> {
        Boxed(self.0.clone())
    }
}

impl<T: PartialEq> PartialEq for Boxed<T> {
    fn eq(&self, other: &Boxed<T>) -> bool {
        std::ptr::eq(&**self, &**other) || grow(|| **self == **other)
    }
}

impl<T> Drop for Boxed<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(last_owner) = self.0.take_if(|shared| Rc::strong_count(shared) == 1) {
            dispose(last_owner);
        }
    }
}
