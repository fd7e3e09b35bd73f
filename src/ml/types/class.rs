//! The types that a variable may stand for, where an operator does not take them all.

use super::ty::{Head, Ty};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Any,
    /// Standard ML's `''a`: no function, real or exception is inside, unless behind a `ref`.
    Equality,
    /// One of some [`OVERLOADS`], as a set of bits. It is never generalised, and is `int` unless
    /// something in its input says otherwise.
    Overloaded(u8),
}

const OVERLOADS: [&str; 5] = ["int", "float", "char", "string", "exn"];

impl Class {
    const NUMBER: Class = Class::Overloaded(0b00011);
    pub(super) const ORDERED: Class = Class::Overloaded(0b01111);
    pub(super) const RAISED: Class = Class::Overloaded(0b10001);
    const OVERLOADS_WITH_EQUALITY: u8 = 0b01101;

    /// That of a variable in a primitive's type, by its name without the first quote.
    pub(super) fn in_primitive(name: &str) -> Class {
        match name {
            "num" => Class::NUMBER,
            "ord" => Class::ORDERED,
            _ => Class::written(name),
        }
    }

    pub(super) fn written(name: &str) -> Class {
        if name.starts_with('\'') { Class::Equality } else { Class::Any }
    }

    /// What is in both. That is never nothing, since `int` is in all.
    pub(super) fn meet(self, other: Class) -> Class {
        match (self, other) {
            (Class::Any, class) | (class, Class::Any) => class,
            (Class::Equality, Class::Equality) => Class::Equality,
            (Class::Overloaded(these), Class::Overloaded(those)) => Class::Overloaded(these & those),
            (Class::Overloaded(set), Class::Equality) | (Class::Equality, Class::Overloaded(set)) => {
                Class::Overloaded(set & Class::OVERLOADS_WITH_EQUALITY)
            }
        }
    }

    /// The parts that must be in the class for a type that is no variable to be, or `None` if it cannot be.
    pub(super) fn asks_of(self, ty: &Ty) -> Option<&[Ty]> {
        let overload = OVERLOADS.iter().position(|name| ty.is_standard(name));
        let is_among = |set: u8| overload.is_some_and(|bit| set >> bit & 1 == 1).then_some(&[][..]);
        match (self, ty.head()) {
            (Class::Any, _) | (Class::Equality, Head::Ref) => Some(&[]),
            (Class::Overloaded(set), _) => is_among(set),
            (Class::Equality, _) if overload.is_some() => is_among(Class::OVERLOADS_WITH_EQUALITY),
            (Class::Equality, Head::Arrow) => None,
            (Class::Equality, Head::Rigid) => (ty.class() == Class::Equality).then_some(&[]),
            (Class::Equality, Head::Data(name)) if !name.admits_equality() => None,
            (Class::Equality, _) => Some(ty.parts()),
        }
    }

    /// Its members, if they are few.
    pub(super) fn members(self) -> Vec<&'static str> {
        let set = if let Class::Overloaded(set) = self { set } else { 0 };
        OVERLOADS.into_iter().zip(0..).filter(|(_, bit)| set >> bit & 1 == 1).map(|(name, _)| name).collect()
    }
}
