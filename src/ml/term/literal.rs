//! Literals: the values without parts that can be written down.

use std::cmp::Ordering;
use std::rc::Rc;

use crate::base::int::Int;
use crate::base::name::Name;
use crate::base::watch::{Halt, MAX_TEXT_BYTES};

/// `==` says whether two literals are written alike; the language's `=` is [`Literal::order`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Literal {
    Int(Int),
    Bool(bool),
    Float(Float),
    Char(char),
    Str(Text),
    /// Racket's `'name`.
    Symbol(Name),
}

impl Literal {
    pub(crate) fn float(number: f64) -> Literal {
        Literal::Float(Float(if number.is_nan() { f64::NAN } else { number }.to_bits()))
    }

    pub(crate) fn string(text: impl Into<String>) -> Result<Literal, Halt> {
        let text = text.into();
        if text.len() > MAX_TEXT_BYTES {
            return Err(Halt::Text);
        }
        Ok(Literal::Str(Text(Rc::new((text.is_ascii(), text)))))
    }

    /// What its kind is called: in the names of rules, as a type, and in a sentence.
    fn words(&self) -> [&'static str; 3] {
        match self {
            Literal::Int(_) => ["Num", "int", "an integer"],
            Literal::Bool(_) => ["Bool", "bool", "a boolean"],
            Literal::Float(_) => ["Float", "float", "a float"],
            Literal::Char(_) => ["Char", "char", "a character"],
            Literal::Str(_) => ["String", "string", "a string"],
            Literal::Symbol(_) => ["Symbol", "symbol", "a symbol"],
        }
    }

    pub(crate) fn rule_name(&self) -> &'static str {
        self.words()[0]
    }

    pub(crate) fn type_name(&self) -> &'static str {
        self.words()[1]
    }

    pub(crate) fn noun(&self) -> &'static str {
        self.words()[2]
    }

    #[inline]
    pub(crate) fn is_like(&self, other: &Literal) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
    }

    /// `None` for two kinds of literal, and for a float that is not a number.
    #[inline]
    pub(crate) fn order(&self, other: &Literal) -> Option<Ordering> {
        match (self, other) {
            (Literal::Int(a), Literal::Int(b)) => Some(a.cmp(b)),
            (Literal::Bool(a), Literal::Bool(b)) => Some(a.cmp(b)),
            (Literal::Float(a), Literal::Float(b)) => a.get().partial_cmp(&b.get()),
            (Literal::Char(a), Literal::Char(b)) => Some(a.cmp(b)),
            (Literal::Str(a), Literal::Str(b)) => Some(str::cmp(a, b)),
            (Literal::Symbol(a), Literal::Symbol(b)) => Some(a.cmp(b)),
            _ => None,
        }
    }

    /// The language's `=`, by which `0.0` is `-0.0`.
    #[inline]
    pub(crate) fn equals(&self, other: &Literal) -> bool {
        self.order(other) == Some(Ordering::Equal)
    }
}

/// Kept as its bits, so that terms can be compared and hashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Float(u64);

impl Float {
    pub(crate) fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// A shared string, which knows whether it is ASCII so that it can be indexed at once.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Text(Rc<(bool, String)>);

impl Text {
    pub(crate) fn is_ascii(&self) -> bool {
        self.0.0
    }
}

impl std::ops::Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0.1
    }
}
