//! Values of the metalanguage. They carry no types: whoever holds one knows its type.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::boxed::Boxed;
use super::code::Lambda;
use crate::base::deep::dispose;
use crate::base::int::Int;
use crate::base::name::Name;
use crate::base::watch::{self, Halt};

#[derive(Clone)]
pub(super) enum Value {
    Int(Int),
    Name(Name),
    /// A constructor or an injection of `{}`, by its tag; or `{}` itself.
    Atom(usize),
    /// A tuple, or a constructor or an injection with its data as the one part.
    Node(Rc<Node>),
    Function(Rc<Closure>),
    /// Text in place of a value, in a printed rule or judgment: `e₁`, `?`.
    Meta(Name),
}

pub(super) type Parts = SmallVec<[Value; 3]>;

pub(super) struct Node {
    tag: usize,
    parts: Parts,
}

pub(super) struct Closure {
    pub lambda: Boxed<Lambda>,
    /// The value of each variable that the function captures.
    pub held: Parts,
}

impl Value {
    pub(super) const UNIT: Value = Value::Atom(0);

    #[inline]
    pub(super) fn node(tag: usize, parts: Parts) -> Value {
        Value::Node(Rc::new(Node { tag, parts }))
    }

    #[inline]
    pub(super) fn tuple(parts: Parts) -> Value {
        if parts.is_empty() { Value::UNIT } else { Value::node(0, parts) }
    }

    #[inline]
    pub(super) fn tagged(tag: usize, data: Value) -> Value {
        match data {
            Value::Atom(0) => Value::Atom(tag),
            _ => Value::node(tag, smallvec![data]),
        }
    }

    pub(super) fn pair(first: Value, second: Value) -> Value {
        Value::tuple(smallvec![first, second])
    }

    pub(super) fn meta(text: &str) -> Value {
        Value::Meta(Name::new(text))
    }

    pub(super) fn truth(holds: bool) -> Value {
        Value::Atom(usize::from(!holds))
    }

    /// Of a `Bool`.
    pub(super) fn is_true(&self) -> bool {
        self.tag() == 0
    }

    #[inline]
    pub(super) fn tag(&self) -> usize {
        match self {
            Value::Atom(tag) => *tag,
            Value::Node(node) => node.tag,
            Value::Meta(_) => usize::MAX,
            _ => 0,
        }
    }

    /// What a constructor or an injection holds.
    #[inline]
    pub(super) fn data(&self) -> &Value {
        self.parts().first().unwrap_or(const { &Value::UNIT })
    }

    #[inline]
    pub(super) fn parts(&self) -> &[Value] {
        match self {
            Value::Node(node) => &node.parts,
            _ => &[],
        }
    }

    /// Equal for two compound values only if they are one value in memory.
    pub(super) fn address(&self) -> Option<usize> {
        match self {
            Value::Node(node) => Some(Rc::as_ptr(node).addr()),
            Value::Function(closure) => Some(Rc::as_ptr(closure).addr()),
            _ => None,
        }
    }

    /// Whether the two are one value in memory, or equal and without parts.
    pub(super) fn is(&self, other: &Value) -> bool {
        self.address() == other.address() && self.same_head(other)
    }

    /// Equality of two values of one type. A function equals only itself.
    #[inline]
    pub(super) fn equals(&self, other: &Value) -> Result<bool, Halt> {
        if self.parts().is_empty() { Ok(self.same_head(other)) } else { self.equals_within(other, usize::MAX) }
    }

    /// As [`Value::equals`], but gives up, saying no, after `effort` nodes.
    pub(super) fn equals_within(&self, other: &Value, effort: usize) -> Result<bool, Halt> {
        /// Sharing can make a value exponentially large; past this many nodes none is compared twice.
        const SMALL: usize = 1000;
        let mut pending: SmallVec<[(&Value, &Value); 16]> = smallvec![(self, other)];
        let mut compared = FxHashSet::default();
        for count in 0..effort {
            let Some((left, right)) = pending.pop() else { return Ok(true) };
            watch::poll()?;
            if !left.same_head(right) {
                return Ok(false);
            }
            let addresses = (left.address(), right.address());
            if addresses.0 != addresses.1 && (count < SMALL || compared.insert(addresses)) {
                pending.extend(left.parts().iter().zip(right.parts()).rev());
            }
        }
        Ok(false)
    }

    #[inline]
    fn same_head(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Int(a), Value::Int(b)) => a == b,
            (Value::Name(a), Value::Name(b)) => a == b,
            (Value::Atom(a), Value::Atom(b)) => a == b,
            (Value::Node(a), Value::Node(b)) => a.tag == b.tag,
            (Value::Function(a), Value::Function(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }

    /// `x` or a variant of it, which occurs nowhere in this value.
    pub(super) fn fresh(&self, x: &Name) -> Result<Name, Halt> {
        let (mut taken, mut seen, mut pending) = (FxHashSet::default(), FxHashSet::default(), vec![self]);
        while let Some(value) = pending.pop() {
            watch::poll()?;
            match value {
                Value::Name(name) => drop(taken.insert(name)),
                _ if seen.insert(value.address()) => pending.extend(value.parts()),
                _ => {}
            }
        }
        Ok(first_free(x, |name| taken.contains(name)))
    }
}

/// The first of `x`, `x'`, `x''`, `x1`, … that is not taken.
pub(super) fn first_free(x: &Name, is_taken: impl Fn(&Name) -> bool) -> Name {
    let mut candidates = std::iter::once(x.clone()).chain((0..).map(|attempt| x.variant(attempt)));
    candidates.find(|candidate| !is_taken(candidate)).expect("the candidates never run out")
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        self.equals(other) == Ok(true)
    }
}

impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        dispose(std::mem::take(&mut self.parts));
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        dispose(std::mem::take(&mut self.held));
    }
}
