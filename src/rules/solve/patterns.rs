//! Patterns, whose metavariables take their values from the slots of one use of a rule.

use smallvec::SmallVec;

use super::store::{Pairs, Store};
use crate::base::deep::grow;
use crate::base::watch::Halt;
use crate::rules::term::{Freedom, Meta, Signature, Term};

pub(in crate::rules) type Slots = SmallVec<[Term; 8]>;

impl Signature {
    /// The pattern with its metavariables filled in. One that has no value yet becomes an unknown.
    pub(in crate::rules) fn instance(&self, pattern: &Term, slots: &mut [Term]) -> Term {
        match pattern {
            Term::Meta(Meta { slot, class }) => {
                let value = &mut slots[*slot as usize];
                match value {
                    Term::Unset => *value = Term::unknown(*class, Freedom::Plain),
                    Term::Unknown(_) => *value = value.followed(),
                    _ => {}
                }
                value.clone()
            }
            Term::Node(node) if pattern.has_meta() => {
                self.make(node.con, grow(|| node.parts.iter().map(|part| self.instance(part, slots)).collect()))
            }
            _ => pattern.clone(),
        }
    }

    /// Whether a glance shows that a pattern, or a term with unknowns, cannot be this term.
    #[inline]
    pub(in crate::rules) fn clashes(&self, pattern: &Term, term: &Term) -> bool {
        match (pattern, term) {
            (Term::Node(a), Term::Node(b)) => a.con != b.con || self.parts_clash(pattern, term, GLANCE),
            _ => self.leaves_clash(pattern, term),
        }
    }

    #[inline]
    fn leaves_clash(&self, pattern: &Term, term: &Term) -> bool {
        match (pattern, term.head()) {
            (_, None) => false,
            (Term::Meta(meta), Some(con)) => !self.admits(meta.class, con),
            (Term::Unknown(unknown), Some(con)) => !self.admits(unknown.class, con),
            // A bound name may be another on each side.
            (Term::Name(name), Some(con)) if self[con].can_be_bound => name.con != con,
            _ => !pattern.is(term),
        }
    }

    fn parts_clash(&self, pattern: &Term, term: &Term, depth: usize) -> bool {
        let clashes = |(pattern, term): (&Term, &Term)| match (pattern, term) {
            (Term::Node(a), Term::Node(b)) => a.con != b.con || self.parts_clash(pattern, term, depth - 1),
            _ => self.leaves_clash(pattern, term),
        };
        depth > 0
            && pattern.head().is_some_and(|con| !self[con].is_map())
            && pattern.parts().iter().zip(term.parts()).any(clashes)
    }
}

/// How deep [`Signature::clashes`] looks.
const GLANCE: usize = 4;

impl Store<'_> {
    /// Unifies each pattern with its term, and builds only what must be built.
    pub(in crate::rules) fn matches<'t>(
        &mut self,
        pairs: impl IntoIterator<Item = (&'t Term, &'t Term)>,
        slots: &mut [Term],
    ) -> Result<bool, Halt> {
        let mut left = Pairs::new();
        if !pairs.into_iter().all(|(pattern, term)| self.take_apart(pattern, term, slots, &mut left)) {
            return Ok(false);
        }
        left.reverse();
        left.iter_mut().for_each(|(pattern, _)| *pattern = self.signature.instance(pattern, slots));
        Ok(left.is_empty() || self.unify_all(left)?)
    }

    fn take_apart(&mut self, pattern: &Term, term: &Term, slots: &mut [Term], left: &mut Pairs) -> bool {
        match (pattern, term) {
            (Term::Meta(meta), _) if matches!(slots[meta.slot as usize], Term::Unset) => {
                let term = term.followed();
                match (self.signature.belongs(&term, meta.class), &term) {
                    (None, Term::Unknown(_)) => left.push((pattern.clone(), term)),
                    _ => {
                        let is_possible = self.confine(&term, meta.class);
                        slots[meta.slot as usize] = term;
                        return is_possible;
                    }
                }
            }
            (Term::Node(a), Term::Node(b))
                if a.con == b.con && pattern.has_meta() && self.signature[a.con].is_injective() =>
            {
                return grow(|| {
                    a.parts.iter().zip(&b.parts).all(|(part, term)| self.take_apart(part, term, slots, left))
                });
            }
            _ if pattern.is(term) => {}
            _ => left.push((pattern.clone(), term.clone())),
        }
        true
    }
}
