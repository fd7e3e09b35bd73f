//! Finds one label of a row without walking the row, so that thousands of fields or tags that are
//! met one by one take linear time.

use rustc_hash::FxHashMap;

use super::class::Class;
use super::ty::{Head, Sort, Ty};
use super::unify::unify;
use crate::base::name::Name;
use crate::base::watch::Halt;

/// An index for each row that has been asked about, by its address.
#[derive(Default)]
pub(super) struct Rows(FxHashMap<usize, Index>);

struct Index {
    /// Keeps the address in use.
    _row: Ty,
    fields: FxHashMap<Name, Ty>,
    /// Where the row went on after those.
    rest: Ty,
}

impl Rows {
    /// The type that a row has for a label, which an open row gains if need be. It declines where
    /// unification has more to do, or a fault to find.
    pub(super) fn label(&mut self, ty: &Ty, sort: Sort, label: &Name) -> Option<Ty> {
        let row = Some(ty.expanded()).filter(|row| matches!(row.head(), Head::Row(own, _) if *own == sort))?;
        let Index { fields, rest, .. } = self.0.entry(row.address()).or_insert_with(|| Index {
            _row: row.clone(),
            fields: Default::default(),
            rest: row,
        });
        *rest = rest.resolved();
        while let Head::Row(_, labels) = rest.head() {
            fields.extend(labels.iter().cloned().zip(rest.parts().iter().cloned()));
            *rest = rest.parts()[labels.len()].resolved();
        }
        fields.get(label).cloned().or_else(|| {
            let field = (rest.is_var() && rest.class() == Class::Any).then(|| Ty::var(rest.level()))?;
            rest.solve(&Ty::having(sort, label, &field, rest.level()));
            Some(field)
        })
    }

    /// Makes `[l: τ, ..ρ]` equal to a union, if that is simple. It must be new from its rule: then nothing
    /// else has it or its `ρ`, and it can just stand for the union.
    pub(super) fn join(&mut self, new: &Ty, union: &Ty) -> Result<bool, Halt> {
        let (Head::Row(Sort::Union, tags), [payload, rest]) = (new.head(), new.parts()) else { return Ok(false) };
        let Some(known) = rest.is_var().then(|| self.label(union, Sort::Union, &tags[0])).flatten() else {
            return Ok(false);
        };
        Ok(unify(payload, &known)?.map(|()| new.solve(union)).is_ok())
    }
}
