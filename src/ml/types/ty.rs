//! Types as inference sees them: shared graphs whose variables are solved in place.
//!
//! A variable has a *level*: how many `let`s enclose the outermost place that can see it. A `let`
//! generalises just the variables that are deeper than itself, with no search of the context (Rémy,
//! 1992). Every other node keeps a bound on the levels below it, so traversals skip what is settled.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::class::Class;
use crate::base::deep::dispose;
use crate::base::name::{Labels, Name};
use crate::base::watch::{self, Halt};
use crate::ml::term::{Literal, Type, TypeName};

pub(super) type Level = u32;

/// The level of a type without variables.
pub(super) const GROUND: Level = 0;
/// The level of the variables that nothing generalises: they last as long as the session.
pub(super) const TOP: Level = 1;

#[derive(Clone)]
pub(crate) struct Ty(Rc<Node>);

struct Node {
    head: Head,
    parts: SmallVec<[Ty; 2]>,
    solution: RefCell<Option<Ty>>,
    level: Cell<Level>,
    /// What a variable may stand for.
    class: Cell<Class>,
    /// How many enclosing `rec`s it needs.
    reach: u32,
}

#[derive(Clone)]
pub(super) enum Head {
    Var,
    /// A variable that stands for one unknown type, and so is equal only to itself.
    Rigid,
    Int,
    Bool,
    Arrow,
    List,
    Ref,
    /// A nominal type, whose parts are its arguments.
    Data(TypeName),
    /// Has a part for each of its sorted labels, then the rest: a variable, `Closed`, or more of the row.
    Row(Sort, Rc<[Name]>),
    /// The end of a row that can have no more labels.
    Closed,
    Rec(Name),
    /// The variable of an enclosing `rec`, counted outwards from 0.
    Bound(u32, Name),
    /// An abbreviation and its definition. Its one part is what it stands for.
    Alias(Name, Type),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Record,
    Union,
}

/// All that is known of a record or union type.
pub(super) struct Row {
    pub sort: Sort,
    /// In the order of [`Name::label_order`].
    pub fields: Vec<(Name, Ty)>,
    pub rest: Ty,
}

impl Row {
    pub(super) fn is_closed(&self) -> bool {
        matches!(self.rest.head(), Head::Closed)
    }

    pub(super) fn field(&self, label: &Name) -> Option<&Ty> {
        let found = self.fields.binary_search_by(|(other, _)| other.label_order(label));
        found.ok().map(|index| &self.fields[index].1)
    }
}

impl Ty {
    pub(super) fn new(head: Head, parts: impl IntoIterator<Item = Ty>) -> Ty {
        let parts: SmallVec<[Ty; 2]> = parts.into_iter().map(|part| part.resolved()).collect();
        let level = parts.iter().map(Ty::level).max().unwrap_or(GROUND);
        let below = parts.iter().map(Ty::reach).max().unwrap_or(0);
        let reach = match head {
            Head::Bound(index, _) => index + 1,
            Head::Rec(_) => below.saturating_sub(1),
            _ => below,
        };
        Ty(Rc::new(Node {
            head,
            parts,
            solution: RefCell::new(None),
            level: Cell::new(level),
            class: Cell::new(Class::Any),
            reach,
        }))
    }

    pub(super) fn var(level: Level) -> Ty {
        Ty::of_class(Class::Any, level)
    }

    pub(super) fn of_class(class: Class, level: Level) -> Ty {
        let var = Ty::new(Head::Var, []);
        var.0.level.set(level);
        var.0.class.set(class);
        var
    }

    /// A type that no program declares, by the name that `ml` has for it.
    pub(super) fn standard(name: &str, argument: Option<Ty>) -> Ty {
        match name {
            "int" => Ty::int(),
            "bool" => Ty::bool(),
            "unit" => Ty::unit(),
            "list" => Ty::new(Head::List, argument),
            "ref" => Ty::new(Head::Ref, argument),
            _ => Ty::new(Head::Data(TypeName::standard(name)), argument),
        }
    }

    pub(super) fn is_standard(&self, name: &str) -> bool {
        match self.head() {
            Head::Data(own) => own.is_standard() && *own.name == *name,
            head => matches!(head, Head::Int) && name == "int",
        }
    }

    pub(super) fn of_literal(literal: &Literal) -> Ty {
        Ty::standard(literal.type_name(), None)
    }

    pub(super) fn unit() -> Ty {
        Ty::tuple(Vec::new())
    }

    pub(super) fn tuple(fields: Vec<Ty>) -> Ty {
        Ty::row(Sort::Record, Labels::tuple(fields.len()).iter().cloned().zip(fields), Ty::closed())
    }

    pub(super) fn int() -> Ty {
        Ty::new(Head::Int, [])
    }

    pub(super) fn bool() -> Ty {
        Ty::new(Head::Bool, [])
    }

    pub(super) fn closed() -> Ty {
        Ty::new(Head::Closed, [])
    }

    pub(super) fn arrow(from: &Ty, to: &Ty) -> Ty {
        Ty::new(Head::Arrow, [from.clone(), to.clone()])
    }

    pub(super) fn list(element: &Ty) -> Ty {
        Ty::new(Head::List, [element.clone()])
    }

    pub(super) fn reference(contents: &Ty) -> Ty {
        Ty::new(Head::Ref, [contents.clone()])
    }

    pub(super) fn row(sort: Sort, fields: impl IntoIterator<Item = (Name, Ty)>, rest: Ty) -> Ty {
        let mut fields: Vec<(Name, Ty)> = fields.into_iter().collect();
        fields.sort_by(|(a, _), (b, _)| a.label_order(b));
        let (labels, parts): (Vec<Name>, Vec<Ty>) = fields.into_iter().unzip();
        Ty::new(Head::Row(sort, labels.into()), parts.into_iter().chain([rest]))
    }

    /// `{l: τ, ..ρ}` or `[l: τ, ..ρ]`, for a new `ρ`.
    pub(super) fn having(sort: Sort, label: &Name, field: &Ty, level: Level) -> Ty {
        Ty::row(sort, [(label.clone(), field.clone())], Ty::var(level))
    }

    pub(super) fn head(&self) -> &Head {
        &self.0.head
    }

    pub(super) fn parts(&self) -> &[Ty] {
        &self.0.parts
    }

    /// No unsolved variable in the type has a greater level.
    pub(super) fn level(&self) -> Level {
        self.0.level.get()
    }

    pub(super) fn class(&self) -> Class {
        self.0.class.get()
    }

    /// Keeps a variable to a class as well as its own.
    pub(super) fn confine(&self, class: Class) {
        self.0.class.set(self.class().meet(class));
    }

    pub(super) fn is_overloaded(&self) -> bool {
        matches!(self.class(), Class::Overloaded(_))
    }

    pub(super) fn reach(&self) -> u32 {
        self.0.reach
    }

    /// Equal for two types only if they are one type in memory.
    pub(super) fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    pub(super) fn is(&self, other: &Ty) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn is_var(&self) -> bool {
        matches!(self.head(), Head::Var)
    }

    /// The type itself or, for a solved variable, its solution.
    pub(super) fn resolved(&self) -> Ty {
        let mut end = self.clone();
        while let Some(next) = end.solution() {
            end = next;
        }
        // Each variable on the way learns the end of it.
        let mut on_the_way = self.clone();
        while let Some(next) = on_the_way.solution().filter(|next| !next.is(&end)) {
            on_the_way.solve(&end);
            on_the_way = next;
        }
        end
    }

    /// As [`Ty::resolved`], and looks through abbreviations.
    pub(super) fn expanded(&self) -> Ty {
        let mut ty = self.resolved();
        while let Head::Alias(..) = ty.head() {
            ty = ty.parts()[0].resolved();
        }
        ty
    }

    pub(super) fn as_arrow(&self) -> Option<&[Ty; 2]> {
        self.parts().first_chunk().filter(|_| matches!(self.head(), Head::Arrow))
    }

    pub(super) fn as_row(&self) -> Option<Row> {
        let mut rest = self.expanded();
        let &Head::Row(sort, _) = rest.head() else { return None };
        let mut fields = Vec::new();
        while let Head::Row(_, labels) = rest.head() {
            fields.extend(labels.iter().cloned().zip(rest.parts().iter().cloned()));
            rest = rest.parts()[labels.len()].resolved();
        }
        fields.sort_by(|(a, _), (b, _)| a.label_order(b));
        Some(Row { sort, fields, rest })
    }

    /// The unsolved variables that are deeper than `level`, each once, from left to right.
    pub(super) fn variables_deeper_than(&self, level: Level) -> Result<Vec<Ty>, Halt> {
        self.search(level.saturating_add(1), Ty::is_var)
    }

    pub(super) fn mentions_rec(&self) -> Result<bool, Halt> {
        Ok(!self.search(GROUND, |part| matches!(part.head(), Head::Rec(_)))?.is_empty())
    }

    /// The distinct parts that are `wanted`, among those of at least this level.
    fn search(&self, level: Level, wanted: impl Fn(&Ty) -> bool) -> Result<Vec<Ty>, Halt> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![self.resolved()]);
        while let Some(ty) = pending.pop() {
            watch::poll()?;
            if ty.level() >= level && seen.insert(ty.address()) {
                pending.extend(ty.parts().iter().rev().map(Ty::resolved));
                found.extend(wanted(&ty).then_some(ty));
            }
        }
        Ok(found)
    }

    /// Makes its variables stand for fixed, unknown types, so that nothing less general equals it.
    pub(crate) fn fix(&self) -> Result<(), Halt> {
        self.default_overloads()?;
        for var in self.variables_deeper_than(GROUND)? {
            let rigid = Ty::new(Head::Rigid, []);
            rigid.confine(var.class());
            var.solve(&rigid);
        }
        Ok(())
    }

    pub(super) fn default_overloads(&self) -> Result<(), Halt> {
        self.search(GROUND, |part| part.is_var() && part.is_overloaded())?.iter().for_each(|var| var.solve(&Ty::int()));
        Ok(())
    }

    /// Its overloaded variables, and its record types whose fields are not all known.
    pub(super) fn unsettled(&self) -> Result<Vec<Ty>, Halt> {
        self.search(TOP, |part| match part.head() {
            Head::Row(Sort::Record, _) => part.parts().last().is_some_and(|rest| rest.resolved().is_var()),
            _ => part.is_var() && part.is_overloaded(),
        })
    }

    /// Gives a variable or a [new union](super::rows::Rows::join) its solution, in which no level may be greater than its own.
    pub(super) fn solve(&self, solution: &Ty) {
        self.0.solution.replace(Some(solution.clone()));
    }

    /// Brings a variable out to `level`, or any other node to the greatest level of its parts.
    pub(super) fn settle(&self, level: Level) {
        let of_parts = || self.parts().iter().map(|part| part.resolved().level()).max().unwrap_or(GROUND);
        self.0.level.set(if self.is_var() { self.level().min(level) } else { of_parts() });
    }

    fn solution(&self) -> Option<Ty> {
        self.0.solution.borrow().clone()
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if let Some(solution) = self.solution.take() {
            dispose(solution);
        }
        if !self.parts.is_empty() {
            dispose(std::mem::take(&mut self.parts));
        }
    }
}
