//! A persistent stack with logarithmic indexing, for environments and contexts.
//!
//! Each cell has a second pointer that skips ahead (Myers, "An applicative random-access stack",
//! 1983), so the outermost of 200,000 variables is some thirty hops away.

use std::rc::Rc;

use super::deep::dispose;

pub(crate) struct List<T: 'static>(Option<Rc<Link<T>>>);

struct Link<T: 'static> {
    item: T,
    len: usize,
    next: List<T>,
    jump: List<T>,
}

impl<T> List<T> {
    pub(crate) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.len)
    }

    /// This list with `item` at index 0.
    pub(crate) fn push(&self, item: T) -> List<T> {
        let (near, far) = (self.jump(), self.jump().jump());
        let jump = if self.len() - near.len() == near.len() - far.len() { far } else { self };
        List(Some(Rc::new(Link { item, len: self.len() + 1, next: self.clone(), jump: jump.clone() })))
    }

    pub(crate) fn split(&self) -> Option<(&T, &List<T>)> {
        self.0.as_ref().map(|link| (&link.item, &link.next))
    }

    pub(crate) fn get(&self, index: usize) -> Option<&T> {
        let wanted = self.len().checked_sub(index)?;
        let mut link = self.0.as_ref()?;
        while link.len > wanted {
            let ahead = if link.jump.len() >= wanted { &link.jump } else { &link.next };
            link = ahead.0.as_ref()?;
        }
        Some(&link.item)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.split(), |(_, rest)| rest.split()).map(|(item, _)| item)
    }

    /// Equal for two lists only if they are one list in memory.
    pub(crate) fn address(&self) -> usize {
        self.0.as_ref().map_or(0, |link| Rc::as_ptr(link).addr())
    }

    fn jump(&self) -> &List<T> {
        self.0.as_ref().map_or(self, |link| &link.jump)
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        List(None)
    }
}

impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        List(self.0.clone())
    }
}

impl<T> Drop for Link<T> {
    fn drop(&mut self) {
        self.jump.0 = None;
        if let Some(last_owner) = self.next.0.take().filter(|next| Rc::strong_count(next) == 1) {
            dispose(last_owner);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::List;

    #[test]
    fn indexes_from_the_newest_and_drops_at_any_length() {
        let list = (0..300_000).fold(List::default(), |list, n| list.push(n));
        for index in [0, 1, 2, 77, 65_536, 299_999] {
            assert_eq!(list.get(index), Some(&(299_999 - index)));
        }
        assert_eq!(list.get(300_000), None);
    }
}
