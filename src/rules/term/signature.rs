//! What a grammar declares: sorts, sub-sorts and constructors.

use std::cell::RefCell;
use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use super::names::Symbols;
use super::{Member, Term};

/// A sort or a sub-sort: what a metavariable ranges over.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::rules) struct Class(pub u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::rules) struct Con(pub u32);

impl Class {
    /// Every term at all.
    pub(in crate::rules) const ANY: Class = Class(0);
    pub(in crate::rules) const INT: Class = Class(1);
    pub(in crate::rules) const BOOL: Class = Class(2);

    pub(in crate::rules) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Con {
    /// The head of every integer.
    pub(in crate::rules) const INT: Con = Con(0);
    pub(in crate::rules) const TRUE: Con = Con(1);
    pub(in crate::rules) const FALSE: Con = Con(2);

    pub(in crate::rules) fn index(self) -> usize {
        self.0 as usize
    }
}

pub(in crate::rules) struct Signature {
    pub classes: Vec<ClassInfo>,
    pub constructors: Vec<Constructor>,
    operations: FxHashMap<Op, Con>,
    pub(super) symbols: RefCell<Symbols>,
}

#[derive(Default)]
pub(in crate::rules) struct ClassInfo {
    /// Its first root.
    pub name: String,
    pub kind: Kind,
    /// The class that it narrows, if it is a sub-sort.
    pub parent: Option<Class>,
    pub is_context: bool,
    /// Its productions, in written order.
    pub members: Vec<Member>,
    /// The rest is worked out from those. For each constructor, whether it has all, or some, of its terms.
    pub(super) has_all: Vec<bool>,
    pub(super) has_some: Vec<bool>,
    /// Its bit in a node, if it takes only some of the terms of a constructor.
    pub(super) bit: u64,
    /// For each class, whether it has all the terms of that one.
    pub(super) covers: Vec<bool>,
    /// For each class, whether a term of that one can be part of one of this.
    pub(super) reaches: Vec<bool>,
}

#[derive(Clone, Default, PartialEq)]
pub(in crate::rules) enum Kind {
    #[default]
    Terms,
    /// Each of its names starts with the prefix.
    Names {
        con: Con,
        prefix: String,
    },
    List {
        nil: Con,
        snoc: Con,
    },
}

pub(in crate::rules) struct Constructor {
    pub form: Form,
    pub sort: Class,
    pub parts: Vec<Class>,
    pub binders: Vec<Binder>,
    /// Whether it is a sort of names that some form binds.
    pub can_be_bound: bool,
    pub(super) stores_context: bool,
    /// The productions of sub-sorts that start with it, each with the class that it gives.
    pub(super) shapes: Vec<(Class, Term)>,
    /// Whether one of those classes is no context.
    pub(super) has_narrow_terms: bool,
}

/// The names at some parts are bound in another. A later name shadows an earlier one.
pub(in crate::rules) struct Binder {
    pub names: Vec<usize>,
    pub scope: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::rules) enum Form {
    Plain,
    /// The head of all integers, or of all the names of a sort.
    Leaf,
    Hole,
    Nil,
    /// A list, and then the parts of its last entry.
    Snoc {
        is_map: bool,
    },
    /// The judgment or function of this number. A function's result is its last part.
    Relation(usize),
    Op(Op),
}

/// What is built in. As a condition, an operation has its result as a further, last part.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::rules) enum Op {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Same,
    Unlike,
    Not,
    And,
    Or,
    /// `e[x := v]`, where `v` is of this sort.
    Substitute(Class),
    /// `E[e]`
    Plug,
    /// `Γ1, Γ2`
    Append,
    /// `σ, x ↦ n`, for the map that has this constructor.
    Insert(Con),
    /// `σ(x)`
    Lookup,
    /// `σ[x ↦ n]`
    Update,
    /// `A = B`. It and those below have no result.
    Equal,
    Differ,
    InDomain,
    NotInDomain,
    Free,
    NotFree,
    /// Its parts, which are goals and conditions, cannot all hold.
    Unless,
    /// Its first part is in the class of its second, a metavariable.
    Member,
    /// Its first part, if it is still unknown, is the first variant of its second that is allowed.
    Invent,
    /// Several terms as one.
    Tuple,
}

impl Op {
    pub(in crate::rules) fn has_result(self) -> bool {
        use Op::*;
        !matches!(self, Equal | Differ | InDomain | NotInDomain | Free | NotFree | Unless | Member | Invent | Tuple)
    }

    /// Whether it is `≠` or `∉`.
    pub(in crate::rules) fn asks_freshness(self) -> bool {
        matches!(self, Op::Differ | Op::NotInDomain | Op::NotFree)
    }

    /// Whether it takes its result apart, if that is what is known.
    pub(in crate::rules) fn splits(self) -> bool {
        matches!(self, Op::Plug | Op::Append | Op::Insert(_))
    }
}

impl Constructor {
    #[inline]
    pub(in crate::rules) fn part(&self, index: usize) -> Class {
        self.parts.get(index).copied().unwrap_or(Class::ANY)
    }

    #[inline]
    pub(in crate::rules) fn is_map(&self) -> bool {
        self.form == Form::Snoc { is_map: true }
    }

    /// Whether its terms are equal only if their parts are.
    #[inline]
    pub(in crate::rules) fn is_injective(&self) -> bool {
        self.binders.is_empty() && !self.is_map()
    }

    pub(in crate::rules) fn binds_at(&self, index: usize) -> bool {
        self.binders.iter().any(|binder| binder.names.contains(&index))
    }
}

impl Signature {
    pub(in crate::rules) fn new() -> Signature {
        let (classes, constructors, operations, symbols) = Default::default();
        let mut signature = Signature { classes, constructors, operations, symbols };
        for name in ["term", "int", "bool"] {
            signature.add_class(name);
        }
        for (form, sort) in [(Form::Leaf, Class::INT), (Form::Plain, Class::BOOL), (Form::Plain, Class::BOOL)] {
            signature.add_production(form, sort, Vec::new());
        }
        use Op::*;
        let arithmetic =
            [Add, Subtract, Multiply, Divide, Modulo, Less, AtMost, Greater, AtLeast, Same, Unlike, Not, And, Or];
        let conditions = [Equal, Differ, InDomain, NotInDomain, Free, NotFree, Unless, Member, Invent, Tuple];
        for op in arithmetic.into_iter().chain([Plug, Append, Lookup, Update]).chain(conditions) {
            signature.add_operation(op);
        }
        signature
    }

    pub(in crate::rules) fn add_class(&mut self, name: &str) -> Class {
        self.classes.push(ClassInfo { name: name.into(), ..ClassInfo::default() });
        Class(self.classes.len() as u32 - 1)
    }

    pub(in crate::rules) fn add_constructor(&mut self, form: Form, sort: Class, parts: Vec<Class>) -> Con {
        let (binders, can_be_bound, stores_context, shapes, has_narrow_terms) = Default::default();
        self.constructors.push(Constructor {
            form,
            sort,
            parts,
            binders,
            can_be_bound,
            stores_context,
            shapes,
            has_narrow_terms,
        });
        Con(self.constructors.len() as u32 - 1)
    }

    /// A constructor, all of whose terms are of its sort.
    pub(in crate::rules) fn add_production(&mut self, form: Form, sort: Class, parts: Vec<Class>) -> Con {
        let con = self.add_constructor(form, sort, parts);
        self[sort].members.push(Member::Constructor(con));
        con
    }

    pub(in crate::rules) fn add_operation(&mut self, op: Op) {
        let con = self.add_constructor(Form::Op(op), Class::ANY, Vec::new());
        self.operations.insert(op, con);
    }

    pub(in crate::rules) fn operation(&self, op: Op) -> Con {
        self.operations[&op]
    }

    pub(in crate::rules) fn form(&self, term: &Term) -> Option<Form> {
        term.head().map(|con| self[con].form)
    }

    pub(in crate::rules) fn op(&self, term: &Term) -> Option<Op> {
        if let Some(Form::Op(op)) = self.form(term) { Some(op) } else { None }
    }

    /// The number of the judgment or function that a term asks.
    pub(in crate::rules) fn relation(&self, term: &Term) -> Option<usize> {
        if let Some(Form::Relation(relation)) = self.form(term) { Some(relation) } else { None }
    }

    pub(in crate::rules) fn all_classes(&self) -> impl Iterator<Item = Class> + Clone + use<> {
        (0..self.classes.len() as u32).map(Class)
    }

    /// The classes that are no sub-sorts.
    pub(in crate::rules) fn sorts(&self) -> impl Iterator<Item = Class> + Clone {
        self.all_classes().skip(1).filter(|&class| self[class].parent.is_none())
    }

    /// The sort whose constructors a class has.
    pub(in crate::rules) fn sort_of(&self, class: Class) -> Class {
        std::iter::successors(Some(class), |&class| self[class].parent).last().unwrap_or(class)
    }

    pub(in crate::rules) fn is_list(&self, class: Class) -> bool {
        matches!(self[self.sort_of(class)].kind, Kind::List { .. })
    }

    pub(in crate::rules) fn is_name(&self, class: Class) -> bool {
        matches!(self[self.sort_of(class)].kind, Kind::Names { .. })
    }
}

macro_rules! indexed_by {
    ($key:ty, $field:ident: $value:ty) => {
        impl Index<$key> for Signature {
            type Output = $value;

            #[inline]
            fn index(&self, key: $key) -> &$value {
                &self.$field[key.index()]
            }
        }

        impl IndexMut<$key> for Signature {
            fn index_mut(&mut self, key: $key) -> &mut $value {
                &mut self.$field[key.index()]
            }
        }
    };
}

indexed_by!(Class, classes: ClassInfo);
indexed_by!(Con, constructors: Constructor);
