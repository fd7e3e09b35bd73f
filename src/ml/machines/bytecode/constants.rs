//! The closed values and the labels in a program, by number.
//!
//! A constant stays the term that it is, so a defined name reads back as that name, and a large value
//! costs nothing until the run looks into it. Then it is converted one constructor at a time.

use rustc_hash::FxHashMap;

use super::code::Code;
use super::machine::Machine;
use super::value::{Tag, Value};
use crate::base::name::{Labels, Name};
use crate::ml::rules::Passing;
use crate::ml::term::{Constructor, Kind, Loc, Term};

#[derive(Default)]
pub(super) struct Constants {
    pub terms: Vec<Term>,
    pub labels: Vec<Name>,
    pub layouts: Vec<Layout>,
    /// Each with a number that those of one type share.
    pub constructors: Vec<(Constructor, u32)>,
    by_constructor: FxHashMap<Constructor, u32>,
    by_address: FxHashMap<usize, Value>,
    by_name: FxHashMap<Name, u32>,
    by_labels: FxHashMap<Vec<u32>, u32>,
}

/// The labels of a record, in written order.
pub(super) struct Layout {
    pub labels: Labels,
    /// The number of each label, ascending, and its position.
    positions: Vec<(u32, usize)>,
}

impl Layout {
    #[inline]
    pub(super) fn position(&self, label: u32) -> Option<usize> {
        let found = self.positions.binary_search_by_key(&label, |(label, _)| *label);
        found.ok().map(|rank| self.positions[rank].1)
    }
}

impl Constants {
    fn value(&mut self, term: &Term) -> Value {
        immediate(term.kind()).unwrap_or_else(|| {
            *self.by_address.entry(term.address()).or_insert_with(|| {
                self.terms.push(term.clone());
                Value::new(Tag::CONSTANT, self.terms.len() - 1)
            })
        })
    }

    pub(super) fn label(&mut self, name: &Name) -> u32 {
        *self.by_name.entry(name.clone()).or_insert_with(|| {
            self.labels.push(name.clone());
            self.labels.len() as u32 - 1
        })
    }

    pub(super) fn constructor(&mut self, constructor: &Constructor) -> u32 {
        *self.by_constructor.entry(constructor.clone()).or_insert_with(|| {
            let id = self.constructors.len() as u32;
            let kin = self.constructors.iter().rev().find(|(other, _)| other.is_like(constructor));
            self.constructors.push((constructor.clone(), kin.map_or(id, |(_, kin)| *kin)));
            id
        })
    }

    pub(super) fn are_alike(&self, one: usize, other: usize) -> bool {
        self.constructors[one].1 == self.constructors[other].1
    }

    pub(super) fn layout(&mut self, labels: &Labels) -> u32 {
        let numbers = labels.iter().map(|name| self.label(name)).collect();
        *self.by_labels.entry(numbers).or_insert_with_key(|numbers| {
            let mut positions: Vec<_> = numbers.iter().copied().zip(0..).collect();
            positions.sort_unstable();
            self.layouts.push(Layout { labels: labels.clone(), positions });
            self.layouts.len() as u32 - 1
        })
    }
}

fn immediate(form: &Kind) -> Option<Value> {
    match form {
        Kind::Lit(literal) => Value::unboxed(literal),
        Kind::Nil => Some(Value::NIL),
        _ => None,
    }
}

impl Code {
    /// The value that stands for a closed term, which must be a value.
    pub(super) fn constant(&mut self, term: &Term) -> Value {
        self.constants.value(term).of_function(self.constant_function(term).unwrap_or(0))
    }

    pub(super) fn constant_function(&mut self, term: &Term) -> Option<u32> {
        let value = Passing::Value.behind_names(term).unrolled();
        matches!(value.kind(), Kind::Lam(..)).then(|| self.closed_function(&value))
    }
}

impl Machine {
    /// The outermost form of a value, which for a constant is worked out if need be.
    pub(super) fn expose(&mut self, value: Value) -> Value {
        if value.tag() == Tag::CONSTANT && self.heap.shape(value) == Value::UNKNOWN {
            let term = self.code.constants.terms[value.index()].clone();
            let shape = self.convert(&Passing::Value.behind_names(&term).unrolled());
            self.heap.set_shape(value, shape);
        }
        self.heap.shape(value)
    }

    fn convert(&mut self, term: &Term) -> Value {
        let parts = term.kind().children().filter(|_| term.kind().is_constructor());
        let parts: Vec<Value> = parts.map(|part| self.code.constant(part)).collect();
        self.make(term, &parts)
    }

    /// The value with this term's outermost form, and these parts.
    pub(super) fn make(&mut self, term: &Term, parts: &[Value]) -> Value {
        let (constants, heap) = (&mut self.code.constants, &mut self.heap);
        match term.kind() {
            Kind::Lit(literal) => heap.literal(literal.clone()),
            Kind::Cons(..) => heap.two(Tag::CONS, parts[0], parts[1]),
            Kind::Record(labels, _) => heap.object(Tag::RECORD, constants.layout(labels), parts),
            Kind::Union(label, _) => heap.object(Tag::UNION, constants.label(label), parts),
            Kind::Data(constructor, _) => heap.object(Tag::DATA, constants.constructor(constructor), parts),
            Kind::Lam(..) => heap.object(Tag::CLOSURE, 0, &[]).of_function(self.code.closed_function(term)),
            Kind::Loc(loc) => self.old_cell(*loc),
            form => immediate(form).unwrap_or(Value::UNKNOWN),
        }
    }

    /// The one object for a cell that the run did not make.
    fn old_cell(&mut self, loc: Loc) -> Value {
        *self.cells.old.entry(loc).or_insert_with(|| {
            let contents = match self.cells.store.get(loc) {
                Some(held) if held.is_strict_value() => self.code.constant(held),
                Some(held) => Value::new(Tag::SUSPENDED, self.code.closed_function(held) as usize),
                None => Value::UNKNOWN,
            };
            self.heap.two(Tag::CELL, super::cells::number(loc), contents)
        })
    }
}
