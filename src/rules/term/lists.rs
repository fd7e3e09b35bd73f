//! Lists and maps. They grow at their right end, and a node holds the parts of one entry.

use super::{Con, Kind, Parts, Signature, Term};

/// The list's nodes, the first entry first. `None` if its start is unknown.
pub(in crate::rules) fn entries(list: &Term) -> Option<Vec<Term>> {
    let (mut nodes, mut rest) = (Vec::new(), list.followed());
    while let Some(before) = rest.parts().first().map(Term::followed) {
        nodes.push(std::mem::replace(&mut rest, before));
    }
    nodes.reverse();
    rest.head().map(|_| nodes)
}

impl Signature {
    /// The constructors of the empty list and of a longer one, if the term is a list.
    pub(in crate::rules) fn list_constructors(&self, list: &Term) -> Option<(Con, Con)> {
        match self[self[list.head()?].sort].kind {
            Kind::List { nil, snoc } => Some((nil, snoc)),
            _ => None,
        }
    }

    /// Whether these parts make a map whose last key is also an earlier one.
    pub(in crate::rules) fn repeats_key(&self, con: Con, parts: &[Term]) -> bool {
        let mut earlier = std::iter::successors(parts.first(), |node| node.parts().first());
        self[con].is_map() && earlier.any(|node| node.parts().get(1).is_some_and(|key| key.is_identical(&parts[1])))
    }

    /// The list, and then the last entry of each of these nodes.
    pub(in crate::rules) fn extended(&self, list: Term, nodes: &[Term]) -> Term {
        nodes
            .iter()
            .fold(list, |list, node| if let Term::Node(node) = node { self.with_part(node, 0, list) } else { list })
    }

    /// The list of the first `count` of these entries, and a way to make the list of the others.
    pub(in crate::rules) fn split_list(&self, nil: Con, nodes: &[Term], count: usize) -> (Term, impl FnOnce() -> Term) {
        let (front, back) = nodes.split_at(count);
        (front.last().cloned().unwrap_or(Term::Atom(nil)), move || self.extended(Term::Atom(nil), back))
    }

    /// The list with the last entry of one of its nodes left out, or else given these parts.
    pub(in crate::rules) fn edited(&self, nodes: &[Term], index: usize, entry: Option<&[Term]>) -> Term {
        let mut list = nodes[index].parts()[0].followed();
        if let Some((con, entry)) = nodes[index].head().zip(entry) {
            list = self.snoc(con, list, entry);
        }
        self.extended(list, &nodes[index + 1..])
    }

    pub(in crate::rules) fn snoc(&self, con: Con, list: Term, entry: &[Term]) -> Term {
        let mut parts = Parts::new();
        parts.push(list);
        parts.extend(entry.iter().cloned());
        self.make(con, parts)
    }
}
