//! The heap: objects side by side in one vector, and a copying collector (Cheney, "A nonrecursive
//! list compacting algorithm", 1970). Garbage costs nothing to free, whether or not it is cyclic.

use std::hint::cold_path;
use std::mem::{replace, take};

use super::value::{Small, Tag, Value};
use crate::base::int::Int;
use crate::ml::term::Literal;

pub(super) struct Heap {
    words: Vec<Value>,
    literals: Vec<Literal>,
    /// The count of words at which to collect. Boxed literals bring it nearer.
    limit: usize,
    /// The outermost form of each constant, or [`Value::UNKNOWN`] until that is needed.
    shapes: Vec<Value>,
}

/// Words between collections, at least: few enough to stay in the cache. Tests collect all the time.
const LEAST_ROOM: usize = if cfg!(test) { 4 } else { 1 << 15 };
/// A value has 32 bits for an address.
const MOST_WORDS: usize = i32::MAX as usize;
const DIGITS_PER_WORD: usize = 19;

impl Heap {
    pub(super) fn new() -> Heap {
        Heap { words: Vec::new(), literals: Vec::new(), limit: LEAST_ROOM, shapes: Vec::new() }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.words.len()
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.len() >= self.limit
    }

    /// Makes a `::` or a cell, which need no header.
    #[inline]
    pub(super) fn two(&mut self, tag: Tag, first: Value, second: Value) -> Value {
        let made = Value::new(tag, self.words.len());
        self.words.extend([first, second]);
        made
    }

    /// Begins an object with a header. The caller must [`push`](Heap::push) that many fields.
    #[inline]
    pub(super) fn begin(&mut self, tag: Tag, id: u32, fields: usize) -> Value {
        let made = Value::new(tag, self.words.len());
        self.push(Value::pair(id, fields as u32));
        made
    }

    #[inline]
    pub(super) fn push(&mut self, field: Value) {
        self.words.push(field);
    }

    #[inline]
    pub(super) fn object(&mut self, tag: Tag, id: u32, fields: &[Value]) -> Value {
        let made = self.begin(tag, id, fields.len());
        fields.iter().for_each(|&field| self.push(field));
        made
    }

    /// The first word of an object without a header.
    #[inline]
    pub(super) fn first(&self, object: Value) -> Value {
        self.words[object.index()]
    }

    /// So many words from the start of an object.
    #[inline]
    pub(super) fn words<const N: usize>(&self, object: Value) -> Option<&[Value; N]> {
        self.words.get(object.index()..object.index() + N)?.try_into().ok()
    }

    /// The words after the first are numbered from 0.
    #[inline]
    pub(super) fn field(&self, object: Value, index: usize) -> Value {
        self.words[object.index() + 1 + index]
    }

    #[inline]
    pub(super) fn set_field(&mut self, object: Value, index: usize, value: Value) {
        self.words[object.index() + 1 + index] = value;
    }

    /// The layout, label or constructor in an object's header.
    #[inline]
    pub(super) fn id(&self, object: Value) -> usize {
        self.first(object).unpair().0
    }

    /// The fields of an object with a header.
    #[inline]
    pub(super) fn fields(&self, object: Value) -> &[Value] {
        &self.words[object.index() + 1..][..self.first(object).unpair().1]
    }

    /// The values that an object's term is made of. Contents and a knot's value are not among them,
    /// so no object is a part of itself.
    pub(super) fn parts(&self, object: Value) -> &[Value] {
        match object.tag() {
            Tag::CELL => &[],
            Tag::CONS => &self.words[object.index()..][..2],
            Tag::KNOT => &self.fields(object)[..1],
            _ => self.fields(object),
        }
    }

    pub(super) fn literal(&mut self, literal: Literal) -> Value {
        Value::unboxed(&literal).unwrap_or_else(|| {
            self.limit = self.limit.saturating_sub(weight(&literal));
            self.literals.push(literal);
            Value::new(Tag::BOXED, self.literals.len() - 1)
        })
    }

    pub(super) fn as_literal(&self, shape: Value) -> Option<Literal> {
        match (shape.small(), shape.tag()) {
            (Some(small), _) => Some(Literal::Int(Int::Small(small.get()))),
            (_, Tag::BOOL) => Some(Literal::Bool(shape == Value::bool(true))),
            (_, tag) => (tag == Tag::BOXED).then(|| self.literals[shape.index()].clone()),
        }
    }

    /// The value itself or, for a constant, as much as is known of its outermost form.
    #[inline]
    pub(super) fn shape(&self, value: Value) -> Value {
        if value.tag() != Tag::CONSTANT {
            return value;
        }
        self.shapes.get(value.index()).copied().unwrap_or(Value::UNKNOWN)
    }

    /// The shape, if it has this tag.
    #[inline]
    pub(super) fn shaped(&self, value: Value, tag: Tag) -> Option<Value> {
        if value.tag() == tag { Some(value) } else { Some(self.shape(value)).filter(|shape| shape.tag() == tag) }
    }

    #[inline]
    pub(super) fn small(&self, value: Value) -> Option<Small> {
        value.small().or_else(|| {
            cold_path();
            self.shape(value).small()
        })
    }

    #[inline]
    pub(super) fn smalls(&self, a: Value, b: Value) -> Option<(Small, Small)> {
        if let Some(both) = a.both_small(b) {
            return Some(both);
        }
        cold_path();
        self.shape(a).both_small(self.shape(b))
    }

    pub(super) fn set_shape(&mut self, constant: Value, shape: Value) {
        self.shapes.resize(self.shapes.len().max(constant.index() + 1), Value::UNKNOWN);
        self.shapes[constant.index()] = shape;
    }

    /// Keeps what the roots reach, and points them at its new place. The next collection waits until
    /// as much has been allocated as this one had to look at, with `other_work` words more.
    pub(super) fn collect<'a>(&mut self, roots: impl Iterator<Item = &'a mut Value>, other_work: usize) {
        let new_space = Vec::with_capacity(self.len() + LEAST_ROOM);
        let mut old = OldSpace {
            moved_literals: vec![Value::UNKNOWN; self.literals.len()],
            literals: take(&mut self.literals),
            words: replace(&mut self.words, new_space),
        };
        let mut shapes = take(&mut self.shapes);
        let mut work = other_work + shapes.len();
        shapes.iter_mut().for_each(|shape| *shape = old.rescue(*shape, self));
        for root in roots {
            *root = old.rescue(*root, self);
            work += 1;
        }
        let mut scanned = 0;
        while let Some(&word) = self.words.get(scanned) {
            self.words[scanned] = old.rescue(word, self);
            scanned += 1;
        }
        work += scanned + self.literals.iter().map(weight).sum::<usize>();
        self.limit = (scanned + work.max(LEAST_ROOM)).min(MOST_WORDS);
        self.shapes = shapes;
    }
}

struct OldSpace {
    words: Vec<Value>,
    literals: Vec<Literal>,
    moved_literals: Vec<Value>,
}

impl OldSpace {
    /// Copies what a word points at, unless that has been done.
    #[inline]
    fn rescue(&mut self, value: Value, new: &mut Heap) -> Value {
        let (tag, at) = (value.tag(), value.index());
        if tag == Tag::BOXED {
            if self.moved_literals[at] == Value::UNKNOWN {
                self.moved_literals[at] = new.literal(self.literals[at].clone());
            }
            return self.moved_literals[at];
        }
        if !value.is_object() {
            return value;
        }
        let first = self.words[at];
        if first.tag() != Tag::MOVED {
            let size = if matches!(tag, Tag::CONS | Tag::CELL) { 2 } else { 1 + first.unpair().1 };
            let moved = Value::new(Tag::MOVED, new.words.len());
            self.words[at..at + size].iter().for_each(|&word| new.push(word));
            self.words[at] = moved;
        }
        value.at(self.words[at].index())
    }
}

/// About how many words a boxed literal takes.
fn weight(literal: &Literal) -> usize {
    8 + match literal {
        Literal::Int(number) => number.min_digits() / DIGITS_PER_WORD,
        Literal::Str(text) => text.len() / size_of::<Value>(),
        Literal::Bool(_) | Literal::Float(_) | Literal::Char(_) | Literal::Symbol(_) => 0,
    }
}
