//! α-equivalence. Bound variables are indices, so it is equality that ignores name hints and types.

use rustc_hash::FxHashSet;

use super::{Env, Kind, Loans, Loc, Meaning, Pattern, PatternKind, Term};
use crate::base::watch::{self, Halt};

/// A way to compare terms. By default a defined name equals only itself, and a record's fields may
/// be reordered only if they are values, since their order is the order of evaluation.
#[derive(Clone, Copy, Default)]
pub(crate) struct Alpha {
    /// Look through names that are not recursive, and through a recursive one against a λ.
    pub unfold: Option<Meaning>,
    pub any_field_order: bool,
    /// Whether each λ must also spell its variable alike, which is more than α asks.
    pub same_names: bool,
    /// Give up, saying no, after this many nodes.
    pub effort: Option<usize>,
}

impl Alpha {
    /// For looking for a repeated state at every step.
    pub(crate) const QUICK: Alpha =
        Alpha { unfold: None, any_field_order: false, same_names: false, effort: Some(2000) };

    pub(crate) fn unfolding(meaning: Meaning) -> Alpha {
        Alpha { unfold: Some(meaning), ..Alpha::default() }
    }

    pub(crate) fn equal(self, left: &Term, right: &Term) -> Result<bool, Halt> {
        self.all_equal(vec![(left, right)])
    }

    /// As [`Alpha::equal`], where `same_location` says whether one on the left is one on the right.
    pub(crate) fn equal_with(
        self,
        left: &Term,
        right: &Term,
        same_location: impl FnMut(Loc, Loc) -> bool,
    ) -> Result<bool, Halt> {
        self.compare(vec![(left, right)], same_location, &Loans::default())
    }

    /// Whether each pair is equal; the last is compared first.
    pub(crate) fn all_equal(self, pairs: Vec<(&Term, &Term)>) -> Result<bool, Halt> {
        self.compare(pairs, |left, right| left == right, &Loans::default())
    }

    fn compare<'a>(
        self,
        mut pending: Vec<(&'a Term, &'a Term)>,
        mut same_location: impl FnMut(Loc, Loc) -> bool,
        loans: &'a Loans,
    ) -> Result<bool, Halt> {
        let mut compared = FxHashSet::default();
        let mut effort = self.effort.unwrap_or(usize::MAX);
        while let Some((left, right)) = pending.pop() {
            watch::poll()?;
            if left.address() == right.address() {
                continue;
            }
            let is_name = |term: &Term| matches!(term.kind(), Kind::Def(_));
            let may_recur = is_name(left) || is_name(right) || (left.size() > 16 && left.is_shared());
            if self.effort.is_none() && may_recur && !compared.insert((left.address(), right.address())) {
                continue;
            }
            let agree = match (left.kind(), right.kind()) {
                (Kind::Loc(a), Kind::Loc(b)) => same_location(*a, *b),
                _ => self.heads_agree(left, right, &mut pending, loans),
            };
            if effort == 0 || !agree {
                return Ok(false);
            }
            effort -= 1;
        }
        Ok(true)
    }

    /// Compares the outermost forms, and leaves their parts in `pending`.
    fn heads_agree<'a>(
        self,
        left: &'a Term,
        right: &'a Term,
        pending: &mut Vec<(&'a Term, &'a Term)>,
        loans: &'a Loans,
    ) -> bool {
        let mut go_on = |left: &'a Term, right: &'a Term| {
            pending.push((left, right));
            true
        };
        let same_head = match (left.kind(), right.kind(), self.unfold) {
            (Kind::Annot(inner, _) | Kind::Marked(_, inner), ..) => return go_on(inner, right),
            (_, Kind::Annot(inner, _) | Kind::Marked(_, inner), _) => return go_on(left, inner),
            (Kind::Def(a), Kind::Def(b), _) if a == b => true,
            (Kind::Def(a), _, Some(meaning)) if !a.is_recursive() => return go_on(loans.of(a, meaning), right),
            (_, Kind::Def(b), Some(meaning)) => return go_on(left, loans.of(b, meaning)),
            (Kind::Def(a), _, Some(meaning)) => return go_on(loans.of(a, meaning), right),
            (Kind::Lam(p, _), Kind::Lam(q, _), _) if self.same_names && p.as_name() != q.as_name() => false,
            (Kind::Closure(a, here), Kind::Closure(b, there), _) => {
                return go_on(a, b) && pair_environments(here, there, pending);
            }
            (Kind::Record(a, these), Kind::Record(b, those), _) if a != b => {
                let order_is_free = self.any_field_order || (left.is_strict_value() && right.is_strict_value());
                let mut fields = a.sorted().iter().zip(b.sorted());
                return order_is_free && a.same_set(b) && fields.all(|(&i, &j)| go_on(&these[i], &those[j]));
            }
            (a, b, _) => a.same_form(b),
        };
        if same_head {
            pending.extend(left.kind().children().zip(right.kind().children()));
        }
        same_head
    }
}

fn pair_environments<'a>(mut left: &'a Env, mut right: &'a Env, pending: &mut Vec<(&'a Term, &'a Term)>) -> bool {
    if left.len() != right.len() {
        return false;
    }
    while let (Some((a, these)), Some((b, those))) = (left.split(), right.split())
        && left.address() != right.address()
    {
        pending.push((&a.value, &b.value));
        (left, right) = (these, those);
    }
    true
}

/// Patterns are equal if they differ only in names and types.
impl PartialEq for Pattern {
    fn eq(&self, other: &Pattern) -> bool {
        use PatternKind::*;

        let mut pending: smallvec::SmallVec<[_; 4]> = smallvec::smallvec![(self, other)];
        while let Some((left, right)) = pending.pop() {
            let (left, right) = (left.bare().kind(), right.bare().kind());
            let same = match left {
                Lit(a) => matches!(right, Lit(b) if a == b),
                Record(a, _) => matches!(right, Record(b, _) if a == b),
                Fields(a, _) => matches!(right, Fields(b, _) if a == b),
                Union(a, ..) => matches!(right, Union(b, ..) if a == b),
                Data(a, _) => matches!(right, Data(b, _) if a == b),
                Or(.., a) => matches!(right, Or(.., b) if a == b),
                Var(_) | Wild | Nil | Cons(..) | As(..) | Ref(_) | Untyped(_) | Fold(..) | Annot(..) => {
                    std::mem::discriminant(left) == std::mem::discriminant(right)
                }
            };
            if !same {
                return false;
            }
            pending.extend(left.parts().zip(right.parts()));
        }
        true
    }
}
