//! Finds one label of a row without walking the row, so that a record whose thousands of fields are
//! used one by one takes linear time.

use rustc_hash::FxHashMap;

use super::class::Class;
use super::ty::{Head, Sort, Ty};
use crate::base::name::Name;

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
}
