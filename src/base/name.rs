//! Names of variables, and labels of fields and tags.

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

/// One pointer wide, to keep terms small.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Name(Rc<String>);

impl Name {
    pub(crate) fn new(text: &str) -> Name {
        Name(Rc::new(text.into()))
    }

    /// The order of labels in print: numerals by value, then names.
    pub(crate) fn label_order(&self, other: &Name) -> Ordering {
        let rank = |name: &Name| if name.starts_with(|c: char| c.is_ascii_digit()) { name.len() } else { usize::MAX };
        (rank(self), self).cmp(&(rank(other), other))
    }

    /// `x'`, `x''`, `x1`, `x2`, …: names to try when this one is taken.
    pub(crate) fn variant(&self, attempt: usize) -> Name {
        Name::new(&match attempt {
            0 => format!("{self}'"),
            1 => format!("{self}''"),
            _ => format!("{}{}", self.trim_end_matches('\''), attempt - 1),
        })
    }
}

impl std::ops::Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl std::borrow::Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// A record's distinct labels, in written order.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Labels(Rc<LabelTable>);

#[derive(PartialEq, Eq)]
struct LabelTable {
    written: Vec<Name>,
    /// Positions in `written`, in the order of the labels there.
    sorted: Vec<usize>,
}

impl Labels {
    pub(crate) fn new(written: Vec<Name>) -> Labels {
        let mut sorted: Vec<usize> = (0..written.len()).collect();
        sorted.sort_by(|&a, &b| written[a].label_order(&written[b]));
        Labels(Rc::new(LabelTable { written, sorted }))
    }

    pub(crate) fn tuple(width: usize) -> Labels {
        Labels::new((1..=width).map(|n| Name::new(&n.to_string())).collect())
    }

    /// The written position of each label, in the order of [`Name::label_order`].
    pub(crate) fn sorted(&self) -> &[usize] {
        &self.0.sorted
    }

    pub(crate) fn position(&self, label: &Name) -> Option<usize> {
        if self.len() <= 8 {
            return self.iter().position(|written| written == label);
        }
        let found = self.sorted().binary_search_by(|&at| self[at].label_order(label));
        found.ok().map(|rank| self.sorted()[rank])
    }

    pub(crate) fn same_set(&self, other: &Labels) -> bool {
        self.len() == other.len() && self.sorted().iter().zip(other.sorted()).all(|(&a, &b)| self[a] == other[b])
    }

    /// Whether these positions hold `1`, `2`, …, which is how a tuple is written.
    pub(crate) fn is_tuple(&self, order: &[usize]) -> bool {
        order.len() != 1 && order.iter().enumerate().all(|(n, &at)| self[at].parse() == Ok(n + 1))
    }
}

impl std::ops::Deref for Labels {
    type Target = [Name];

    fn deref(&self) -> &[Name] {
        &self.0.written
    }
}
