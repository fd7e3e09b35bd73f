//! Declared data types and their constructors. As with a defined name, a term points at the very
//! declaration that was in scope when it was read.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Kind, Term, Type, TypeKind};
use crate::base::name::Name;
use crate::base::source::Span;

/// The identity of a nominal type.
#[derive(Clone, Debug)]
pub(crate) struct TypeName {
    pub name: Name,
    /// 0 for a type that no program declared.
    serial: u64,
    /// Known once it is declared.
    traits: Rc<Cell<Traits>>,
}

/// What the constructors of a type make of it.
#[derive(Clone, Copy, Debug, Default)]
struct Traits {
    /// A function, a float or an exception may be in a value, other than through a cell or a parameter.
    lacks_equality: bool,
    /// A function or a cell may be, so a value could be given one of its parameters' type.
    takes_input: bool,
}

impl PartialEq for TypeName {
    fn eq(&self, other: &TypeName) -> bool {
        self.serial == other.serial && self.name == other.name
    }
}

impl TypeName {
    /// `string`, `exn`, `option`, `+`, or the `A` of an exercise: the name is all there is to it.
    pub(crate) fn standard(name: &str) -> TypeName {
        TypeName { name: Name::new(name), serial: 0, traits: Rc::default() }
    }

    /// A type that is unlike any other.
    pub(crate) fn fresh(name: Name) -> TypeName {
        thread_local!(static DECLARED: Cell<u64> = const { Cell::new(0) });
        DECLARED.set(DECLARED.get() + 1);
        TypeName { name, serial: DECLARED.get(), traits: Rc::default() }
    }

    pub(crate) fn is_standard(&self) -> bool {
        self.serial == 0
    }

    pub(crate) fn admits_equality(&self) -> bool {
        !(self.traits.get().lacks_equality || self.is_standard() && matches!(&*self.name, "float" | "exn"))
    }

    pub(crate) fn is_covariant(&self) -> bool {
        !self.traits.get().takes_input
    }

    fn learn_traits(&self, variants: &[Variant]) {
        let mut traits = Traits::default();
        let mut pending: Vec<&Type> = variants.iter().filter_map(|variant| variant.argument.as_ref()).collect();
        let mut seen = FxHashSet::default();
        while let Some(ty) = pending.pop() {
            match ty.kind() {
                _ if !seen.insert(ty.address()) => {}
                TypeKind::Arrow(..) => traits = Traits { lacks_equality: true, takes_input: true },
                TypeKind::Ref(_) => traits.takes_input = true,
                TypeKind::Data(name, arguments) => {
                    traits.lacks_equality |= !name.admits_equality();
                    // One that is declared later, after an `and`, is not known yet.
                    traits.takes_input |= !name.is_covariant() || (name.serial > self.serial && !arguments.is_empty());
                    pending.extend(arguments);
                }
                TypeKind::Named(_, Some(part)) | TypeKind::List(part) | TypeKind::Rec(_, part) => pending.push(part),
                TypeKind::Record(row) | TypeKind::Union(row) => pending.extend(&row.fields),
                _ => {}
            }
        }
        self.traits.set(traits);
    }
}

/// `type ('a, …) name = C₁ of τ₁ | C₂ | …`. Two are equal only if they are one declaration.
#[derive(Clone)]
pub(crate) struct Datatype(Rc<Declaration>);

pub(crate) struct Declaration {
    pub name: TypeName,
    pub parameters: Vec<Name>,
    pub variants: Vec<Variant>,
    pub sort: Sort,
}

pub(crate) struct Variant {
    pub name: Name,
    pub argument: Option<Type>,
}

pub(crate) enum Sort {
    Variants,
    /// One more variant of `exn`.
    Exception,
    /// A record type. Its one constructor is never written, and takes a record of the fields. A
    /// mutable field holds a location.
    Record {
        mutable: Vec<Name>,
    },
    /// Racket's. Its one constructor takes a tuple of the fields.
    Struct {
        is_transparent: bool,
    },
}

impl Datatype {
    pub(crate) fn new(declaration: Declaration) -> Datatype {
        declaration.name.learn_traits(&declaration.variants);
        Datatype(Rc::new(declaration))
    }

    pub(crate) fn exception(name: Name, argument: Option<Type>) -> Datatype {
        let (exn, variants) = (TypeName::standard("exn"), vec![Variant { name, argument }]);
        Datatype::new(Declaration { name: exn, parameters: Vec::new(), variants, sort: Sort::Exception })
    }

    pub(crate) fn constructors(&self) -> impl Iterator<Item = Constructor> + '_ {
        (0..self.variants.len() as u32).map(|index| Constructor { datatype: self.clone(), index })
    }

    /// The one constructor of a record type, a struct or an exception.
    pub(crate) fn first(&self) -> Constructor {
        Constructor { datatype: self.clone(), index: 0 }
    }

    /// The labels of a record type, as declared.
    pub(crate) fn fields(&self) -> &[Name] {
        match self.variants.first().and_then(|only| only.argument.as_ref()).map(Type::kind) {
            Some(TypeKind::Record(row)) => &row.labels,
            _ => &[],
        }
    }

    pub(crate) fn is_mutable(&self, label: &Name) -> bool {
        matches!(&self.sort, Sort::Record { mutable } if mutable.contains(label))
    }
}

impl std::ops::Deref for Datatype {
    type Target = Declaration;

    fn deref(&self) -> &Declaration {
        &self.0
    }
}

impl PartialEq for Datatype {
    fn eq(&self, other: &Datatype) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Datatype {}

impl std::hash::Hash for Datatype {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        self.name.name.hash(hasher);
    }
}

impl std::fmt::Debug for Datatype {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.name.name)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Constructor {
    pub datatype: Datatype,
    pub index: u32,
}

impl Constructor {
    /// One of [`standard_types`].
    pub(crate) fn standard(name: &str) -> Option<Constructor> {
        thread_local!(static STANDARD: Vec<Datatype> = standard_types());
        STANDARD.with(|all| all.iter().flat_map(Datatype::constructors).find(|found| **found.name() == *name))
    }

    pub(crate) fn name(&self) -> &Name {
        &self.datatype.variants[self.index as usize].name
    }

    /// The type of what it is applied to, if it is applied.
    pub(crate) fn argument(&self) -> Option<&Type> {
        self.datatype.variants[self.index as usize].argument.as_ref()
    }

    /// Whether they make values of one type, so that a pattern for one is refuted by the other.
    pub(crate) fn is_like(&self, other: &Constructor) -> bool {
        self.datatype.name == other.datatype.name
    }

    pub(crate) fn of(self, argument: Option<Term>) -> Term {
        Term::new(Kind::Data(self, argument))
    }
}

/// The types whose values a primitive makes, under the names that each dialect has for them.
fn standard_types() -> Vec<Datatype> {
    let ty = |kind| Some(Type::at(kind, Span::default()));
    let variable = |name| ty(TypeKind::Var(Name::new(name)));
    let string = || ty(TypeKind::Data(TypeName::standard("string"), Vec::new()));
    let declare = |name, parameters: &[&str], variants: [(&str, Option<Type>); 2]| {
        Datatype::new(Declaration {
            name: TypeName::standard(name),
            parameters: parameters.iter().copied().map(Name::new).collect(),
            variants: variants.map(|(name, argument)| Variant { name: Name::new(name), argument }).into(),
            sort: Sort::Variants,
        })
    };
    let with_text = ["Failure", "Invalid_argument", "Match_failure", "Assert_failure", "Fail"]
        .map(|name| Datatype::exception(Name::new(name), string()));
    let bare = ["Division_by_zero", "Not_found", "Div", "Subscript", "Chr", "Size", "Domain", "Overflow", "Match"];
    let types = [
        declare("option", &["a"], [("None", None), ("Some", variable("a"))]),
        declare("option", &["a"], [("NONE", None), ("SOME", variable("a"))]),
        declare("+", &["a", "b"], [("inl", variable("a")), ("inr", variable("b"))]),
    ];
    types.into_iter().chain(with_text).chain(bare.map(|name| Datatype::exception(Name::new(name), None))).collect()
}
