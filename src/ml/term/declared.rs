//! What declarations other than definitions have put in scope: types, constructors, fields and fixities.

use rustc_hash::FxHashMap;

use super::{Constructor, Datatype, Sort, Type};
use crate::base::name::Name;

/// One binding of a `type`, `datatype` or `exception` declaration.
#[derive(Clone)]
pub(crate) struct Declared {
    pub name: Name,
    pub parameters: Vec<Name>,
    /// What the name, applied to its parameters, stands for.
    pub meaning: Type,
    /// `None` for an abbreviation.
    pub datatype: Option<Datatype>,
}

impl Declared {
    pub(crate) fn is_exception(&self) -> bool {
        self.datatype.as_ref().is_some_and(|datatype| matches!(datatype.sort, Sort::Exception))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associates {
    Left,
    Right,
    Never,
}

#[derive(Clone, Default)]
pub(super) struct Declarations {
    pub oldest_first: Vec<Declared>,
    /// The place in `oldest_first` of each type name's latest meaning.
    pub types: FxHashMap<Name, usize>,
    pub constructors: FxHashMap<Name, Constructor>,
    /// For each label, the record types that have it, the latest last.
    pub records: FxHashMap<Name, Vec<Datatype>>,
    /// SML's `infix` and `infixr`, and `None` for `nonfix`.
    pub fixities: FxHashMap<Name, Option<(u8, Associates)>>,
    /// For each name that `open` has brought in, its name in its module.
    pub opened: FxHashMap<Name, Name>,
}

impl Declarations {
    pub(super) fn add(&mut self, declared: Declared) {
        if !declared.is_exception() {
            self.types.insert(declared.name.clone(), self.oldest_first.len());
        }
        if let Some(datatype) = &declared.datatype {
            if matches!(datatype.sort, Sort::Record { .. }) {
                datatype
                    .fields()
                    .iter()
                    .for_each(|label| self.records.entry(label.clone()).or_default().push(datatype.clone()));
            } else {
                self.constructors.extend(datatype.constructors().map(|made| (made.name().clone(), made)));
            }
        }
        self.oldest_first.push(declared);
    }
}
