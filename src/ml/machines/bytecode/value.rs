//! A value in one machine word.
//!
//! An even word is a small integer, doubled. An odd word has a [`Tag`] in its low byte and an index
//! in its high half. If it can be applied, its function is between them, so that a call need not wait
//! for the heap. No word owns anything, so to copy or to overwrite one costs a single move.

use crate::base::int::Int;
use crate::ml::term::{Binary, Literal};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Value(u64);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Tag(u8);

impl Tag {
    // The index is an address in the heap, where these words are.
    /// Head, tail.
    pub(super) const CONS: Tag = Tag(1);
    /// The number of the location, contents.
    pub(super) const CELL: Tag = Tag(3);
    /// A header with the layout, the fields as written.
    pub(super) const RECORD: Tag = Tag(5);
    /// A header with the label, contents.
    pub(super) const UNION: Tag = Tag(7);
    /// A header, the values of its free variables.
    pub(super) const CLOSURE: Tag = Tag(9);
    /// A header, the value that was applied, too few arguments.
    pub(super) const PARTIAL: Tag = Tag(11);
    /// A header with the constructor, its argument if it has one.
    pub(super) const DATA: Tag = Tag(13);
    /// What the `x` of `rec x = v` stands for: a header, a closure of the `rec`, the value of `v`.
    pub(super) const KNOT: Tag = Tag(15);

    pub(super) const BOOL: Tag = Tag(17);
    pub(super) const NIL: Tag = Tag(29);
    /// A large integer, a string, a character or a float, in the heap's table of them.
    pub(super) const BOXED: Tag = Tag(19);
    /// A term in the table of constants.
    pub(super) const CONSTANT: Tag = Tag(21);
    /// In a cell that a lazy run filled: the function that evaluates the contents.
    pub(super) const SUSPENDED: Tag = Tag(23);
    /// Left behind by the collector: where the object is now.
    pub(super) const MOVED: Tag = Tag(25);
    const UNKNOWN: Tag = Tag(27);
}

/// How many functions a word can tell apart.
pub(super) const MAX_FUNCTIONS: usize = 1 << 24;

impl Value {
    pub(super) const ZERO: Value = Value(0);
    pub(super) const NIL: Value = Value::new(Tag::NIL, 0);
    /// No value. Every instruction that looks at it traps.
    pub(super) const UNKNOWN: Value = Value::new(Tag::UNKNOWN, 0);

    pub(super) const fn new(tag: Tag, index: usize) -> Value {
        Value((index as u64) << 32 | tag.0 as u64)
    }

    /// The same at another index.
    pub(super) fn at(self, index: usize) -> Value {
        Value((index as u64) << 32 | u64::from(self.0 as u32))
    }

    pub(super) fn of_function(self, function: u32) -> Value {
        Value(self.0 | u64::from(function << 8))
    }

    /// That of a closure, a partial application or a constant λ. For any other tag it is 0, the
    /// program itself, which takes no argument.
    pub(super) fn function(self) -> usize {
        (self.0 as u32 >> 8) as usize
    }

    pub(super) const fn bool(truth: bool) -> Value {
        Value::new(Tag::BOOL, truth as usize)
    }

    pub(super) fn unboxed(literal: &Literal) -> Option<Value> {
        match literal {
            Literal::Int(Int::Small(number)) => Small::new(*number).map(Value::from),
            Literal::Bool(truth) => Some(Value::bool(*truth)),
            _ => None,
        }
    }

    /// Two numbers in a word that the collector takes for an integer. The second has 31 bits.
    pub(super) fn pair(first: u32, second: u32) -> Value {
        Value(u64::from(first) << 32 | u64::from(second << 1))
    }

    pub(super) fn unpair(self) -> (usize, usize) {
        ((self.0 >> 32) as usize, (self.0 as u32 >> 1) as usize)
    }

    /// That of a small integer is none of the named tags.
    pub(super) fn tag(self) -> Tag {
        Tag(self.0 as u8)
    }

    pub(super) fn index(self) -> usize {
        (self.0 >> 32) as usize
    }

    pub(super) fn is_object(self) -> bool {
        self.small().is_none() && self.tag().0 <= Tag::KNOT.0
    }

    pub(super) fn small(self) -> Option<Small> {
        (self.0 & 1 == 0).then_some(Small(self.0 as i64))
    }

    pub(super) fn both_small(self, other: Value) -> Option<(Small, Small)> {
        ((self.0 | other.0) & 1 == 0).then_some((Small(self.0 as i64), Small(other.0 as i64)))
    }
}

/// An integer of 63 bits, doubled. An operation gives `None` if it has no such result.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Small(i64);

impl Small {
    pub(super) fn new(number: i64) -> Option<Small> {
        number.checked_mul(2).map(Small)
    }

    /// The nearest to any integer.
    pub(super) fn nearest(number: &Int) -> Small {
        let exact = if let Int::Small(number) = number { Small::new(*number) } else { None };
        exact.unwrap_or(Small(if *number < Int::Small(0) { i64::MIN } else { i64::MAX - 1 }))
    }

    pub(super) fn get(self) -> i64 {
        self.0 >> 1
    }

    pub(super) fn add(self, other: Small) -> Option<Small> {
        self.0.checked_add(other.0).map(Small)
    }

    pub(super) fn sub(self, other: Small) -> Option<Small> {
        self.0.checked_sub(other.0).map(Small)
    }

    pub(super) fn mul(self, other: Small) -> Option<Small> {
        self.0.checked_mul(other.get()).map(Small)
    }

    pub(super) fn div(self, other: Small) -> Option<Small> {
        Small::new(self.0.checked_div(other.0)?)
    }

    pub(super) fn rem(self, other: Small) -> Option<Small> {
        self.0.checked_rem(other.0).map(Small)
    }
}

impl From<i32> for Small {
    fn from(number: i32) -> Small {
        Small(i64::from(number) * 2)
    }
}

impl From<Small> for Value {
    fn from(small: Small) -> Value {
        Value(small.0 as u64)
    }
}

/// The small integers from one to another, round past the greatest if need be.
#[derive(Clone, Copy)]
pub(super) struct Range {
    first: i64,
    span: u64,
}

impl Range {
    /// Those that stand in a comparison to `n`.
    pub(super) fn of(comparison: Binary, n: i32) -> Range {
        let n = Small::from(n).0;
        let (first, last) = match comparison {
            Binary::Lt => (i64::MIN, n - 1),
            Binary::Le => (i64::MIN, n),
            Binary::Gt => (n + 1, i64::MAX),
            Binary::Ge => (n, i64::MAX),
            Binary::Eq => (n, n),
            _ => (n + 1, n - 1),
        };
        Range { first, span: last.wrapping_sub(first) as u64 }
    }

    #[inline]
    pub(super) fn has(self, number: Small) -> bool {
        number.0.wrapping_sub(self.first) as u64 <= self.span
    }
}
