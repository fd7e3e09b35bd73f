//! Values of the metalanguage. They carry no types: whoever holds one knows its type.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::{FxHashSet, FxHasher};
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
    /// A constructor or an injection of anything else.
    Tagged(Rc<Node>),
    /// It disregards the node's tag, so a constructor and the tuple that it holds are one node.
    Tuple(Rc<Node>),
    Function(Rc<Closure>),
    /// Text in place of a value, in a printed rule or judgment: `e₁`, `?`.
    Meta(Name),
}

pub(super) type Parts = SmallVec<[Value; 4]>;

pub(super) struct Node {
    tag: u32,
    /// Whether the parts are the fields of a tuple. Otherwise there is one, which is all the data.
    has_fields: bool,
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
    pub(super) fn constructed(tag: usize, fields: Parts) -> Value {
        if fields.is_empty() { Value::Atom(tag) } else { Value::Tagged(Node::new(tag, true, fields)) }
    }

    #[inline]
    pub(super) fn tuple(parts: Parts) -> Value {
        if parts.is_empty() { Value::UNIT } else { Value::Tuple(Node::new(0, true, parts)) }
    }

    #[inline]
    pub(super) fn tagged(tag: usize, data: Value) -> Value {
        match data {
            Value::Atom(0) => Value::Atom(tag),
            Value::Tuple(node) if node.tag as usize == tag => Value::Tagged(node),
            Value::Tuple(node) => Value::constructed(tag, node.parts.clone()),
            _ => Value::Tagged(Node::new(tag, false, smallvec![data])),
        }
    }

    /// A copy with an address of its own, and with its parts changed.
    pub(super) fn rebuilt(&self, change: impl FnOnce(&mut Parts)) -> Value {
        let mut parts: Parts = self.parts().into();
        change(&mut parts);
        match self {
            Value::Atom(tag) => Value::Tagged(Node::new(*tag, false, smallvec![Value::UNIT])),
            Value::Tagged(node) => Value::Tagged(Node::new(self.tag(), node.has_fields, parts)),
            Value::Tuple(_) => Value::tuple(parts),
            _ => self.clone(),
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
            Value::Tagged(node) => node.tag as usize,
            Value::Meta(_) => usize::MAX,
            _ => 0,
        }
    }

    /// What a constructor or an injection holds.
    #[inline]
    pub(super) fn data(&self) -> Value {
        match self {
            Value::Tagged(node) if node.has_fields => Value::Tuple(node.clone()),
            Value::Tagged(node) => node.parts[0].clone(),
            _ => Value::UNIT,
        }
    }

    /// The fields of a tuple, or of the tuple that a constructor holds; or else what it holds.
    #[inline]
    pub(super) fn parts(&self) -> &[Value] {
        match self {
            Value::Tagged(node) | Value::Tuple(node) => &node.parts,
            _ => &[],
        }
    }

    /// The fields of the tuple that a constructor holds.
    #[inline]
    pub(super) fn fields(&self) -> &[Value] {
        match self {
            Value::Tagged(node) if node.has_fields => &node.parts,
            _ => &[],
        }
    }

    /// Equal for two compound values only if they are one value in memory.
    pub(super) fn address(&self) -> Option<usize> {
        match self {
            Value::Tagged(node) => Some(Rc::as_ptr(node).addr()),
            Value::Tuple(node) => Some(Rc::as_ptr(node).addr() + 1),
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
            (Value::Tagged(a), Value::Tagged(b)) => a.tag == b.tag,
            (Value::Tuple(_), Value::Tuple(_)) => true,
            (Value::Function(a), Value::Function(b)) => Rc::ptr_eq(a, b),
            _ => false,
        }
    }

    /// A hash of its outermost nodes.
    pub(super) fn fingerprint(&self, with_names: bool) -> u64 {
        const HASHED: usize = 1000;
        let (mut hasher, mut queue) = (FxHasher::default(), VecDeque::from([self]));
        for _ in 0..HASHED {
            match queue.pop_front() {
                None => break,
                Some(Value::Int(number)) => number.hash(&mut hasher),
                Some(Value::Name(name)) if with_names => name.hash(&mut hasher),
                Some(value) => {
                    value.tag().hash(&mut hasher);
                    queue.extend(value.parts());
                }
            }
        }
        hasher.finish()
    }

    /// `x` or a variant of it, which occurs nowhere in this value.
    pub(super) fn fresh(&self, x: &Value) -> Result<Value, Halt> {
        let Value::Name(x) = x else { unreachable!("the checker asks for a name") };
        let (mut taken, mut seen, mut pending) = (FxHashSet::default(), FxHashSet::default(), vec![self]);
        while let Some(value) = pending.pop() {
            watch::poll()?;
            match value {
                Value::Name(name) => drop(taken.insert(name)),
                _ if seen.insert(value.address()) => pending.extend(value.parts()),
                _ => {}
            }
        }
        Ok(Value::Name(first_free(x, |name| taken.contains(name))))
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

impl Node {
    #[inline]
    fn new(tag: usize, has_fields: bool, parts: Parts) -> Rc<Node> {
        Rc::new(Node { tag: tag as u32, has_fields, parts })
    }
}

/// Frees parts at any depth. Most often they all have other owners, and there is nothing to do.
#[inline]
fn release(parts: &mut Parts) {
    let may_die = |part: &Value| match part {
        Value::Tagged(node) | Value::Tuple(node) => Rc::strong_count(node) <= parts.len(),
        Value::Function(closure) => Rc::strong_count(closure) <= parts.len(),
        _ => false,
    };
    if parts.iter().any(may_die) {
        dispose(std::mem::take(parts));
    }
}

impl Drop for Node {
    #[inline]
    fn drop(&mut self) {
        release(&mut self.parts);
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        release(&mut self.held);
    }
}
