//! What a primitive is. The tables of them are in `ml/primitives`.

use super::{Binary, Constructor, Has, Kind, Literal, Loc, Meaning, Store, Term, Text, Unary};
use crate::base::int::Int;
use crate::base::watch::Halt;

/// An operation with a δ-rule: `name v₁ … vₙ ⟶ δ(v₁, …, vₙ)`. Two are equal only if they are one row.
pub(crate) struct Primitive {
    /// Unique in its table.
    pub name: &'static str,
    /// How a term spells it.
    pub shown: &'static str,
    /// As `ml` writes it, with an arrow for each operand. Empty in a language without types.
    pub ty: &'static str,
    pub delta: fn(Operands) -> Result<Delta, Fault>,
    pub strictness: Strictness,
    /// The name of its axiom.
    pub rule: &'static str,
    pub effects: Has,
    /// The operator that it is on two integers, for which a fast machine has an instruction.
    pub like: Option<Binary>,
}

/// Which operands are evaluated before the δ-rule applies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strictness {
    /// All of them.
    Strict,
    /// All of them, and under a lazy strategy their parts too.
    Deep,
    /// So many from the left. The others are passed as a function's arguments are.
    Passes(usize),
    /// So many from the left, under every strategy, as with `if`.
    Special(usize),
}

impl Strictness {
    /// How many of `count` operands every strategy evaluates.
    pub(crate) fn forces(self, count: usize) -> usize {
        match self {
            Strictness::Strict | Strictness::Deep => count,
            Strictness::Passes(forced) | Strictness::Special(forced) => forced.min(count),
        }
    }
}

/// The right-hand side of a δ-rule.
pub(crate) enum Delta {
    Value(Term),
    /// A term made of evaluated or passed operands, which is evaluated in its turn.
    Term(Term),
    /// The same, of the operands that a [`Strictness::Special`] primitive left alone.
    Rest(Term),
    /// Prints the text, and gives `()`.
    Print(String),
    /// Prints a value as a result is printed, and a line end, and gives `()`.
    Show(Term),
    /// Writes to a cell, and gives `()`.
    Set(Loc, Term),
}

/// Why a δ-rule does not apply.
pub(crate) enum Fault {
    /// What it needs, as "a string", and what it has instead.
    WrongKind(&'static str, Term),
    /// It has no result for these operands, for this reason.
    Undefined(String),
    /// It steps to this term instead, which raises an exception.
    Abort(Term),
    Halt(Halt),
}

impl From<Halt> for Fault {
    fn from(halt: Halt) -> Fault {
        Fault::Halt(halt)
    }
}

impl Primitive {
    pub(crate) const fn new(
        name: &'static str,
        ty: &'static str,
        delta: fn(Operands) -> Result<Delta, Fault>,
    ) -> Primitive {
        Primitive {
            name,
            shown: name,
            ty,
            delta,
            strictness: Strictness::Strict,
            rule: "E-Prim",
            effects: Has::NOTHING,
            like: None,
        }
    }

    pub(crate) const fn shown(self, shown: &'static str) -> Primitive {
        Primitive { shown, ..self }
    }

    pub(crate) const fn strictness(self, strictness: Strictness) -> Primitive {
        Primitive { strictness, ..self }
    }

    pub(crate) const fn rule(self, rule: &'static str) -> Primitive {
        Primitive { rule, ..self }
    }

    pub(crate) const fn effects(self, effects: Has) -> Primitive {
        Primitive { effects, ..self }
    }

    pub(crate) const fn like(self, operator: Binary) -> Primitive {
        Primitive { like: Some(operator), ..self }
    }

    /// How many operands it takes: the arrows of its type that are outside all brackets.
    pub(crate) fn arity(&self) -> usize {
        let mut depth = 0;
        let is_outer_arrow = |&byte: &u8| {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            byte == b'>' && depth == 0
        };
        self.ty.bytes().filter(is_outer_arrow).count()
    }

    pub(crate) fn of(&'static self, operands: impl Into<Box<[Term]>>) -> Term {
        Term::new(Kind::Prim(self, operands.into()))
    }
}

impl PartialEq for Primitive {
    fn eq(&self, other: &Primitive) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Delta {
    pub(crate) fn literal(literal: Literal) -> Result<Delta, Fault> {
        Ok(Delta::Value(Term::literal(literal)))
    }

    pub(crate) fn string(text: impl Into<String>) -> Result<Delta, Fault> {
        Delta::literal(Literal::string(text)?)
    }

    /// Raises one of the [standard](Constructor::standard) exceptions.
    pub(crate) fn raise(exception: &str, argument: Option<Term>) -> Result<Delta, Fault> {
        let found = Constructor::standard(exception);
        let exception = found.ok_or_else(|| Fault::Undefined(format!("there is no exception `{exception}`")))?;
        Ok(Delta::Term(Term::new(Kind::Unary(Unary::Raise, exception.of(argument)))))
    }
}

/// What a δ-rule is given.
#[derive(Clone, Copy)]
pub(crate) struct Operands<'a> {
    pub primitive: &'static Primitive,
    pub terms: &'a [Term],
    pub meaning: Meaning,
    pub store: &'a Store,
}

impl<'a> Operands<'a> {
    /// An operand, or a part of one, behind any names but that of a recursive function.
    pub(crate) fn behind_names(self, mut term: &'a Term) -> &'a Term {
        while let Kind::Def(def) = term.kind()
            && let Some(behind) = def.behind(self.meaning)
        {
            term = behind;
        }
        term
    }

    pub(crate) fn at(self, index: usize) -> &'a Term {
        self.behind_names(&self.terms[index])
    }

    pub(crate) fn string(self, index: usize) -> Result<&'a Text, Fault> {
        match self.at(index).kind() {
            Kind::Lit(Literal::Str(text)) => Ok(text),
            _ => Err(self.wrong_kind("a string", index)),
        }
    }

    pub(crate) fn int(self, index: usize) -> Result<&'a Int, Fault> {
        match self.at(index).kind() {
            Kind::Lit(Literal::Int(number)) => Ok(number),
            _ => Err(self.wrong_kind("an integer", index)),
        }
    }

    pub(crate) fn float(self, index: usize) -> Result<f64, Fault> {
        match self.at(index).kind() {
            Kind::Lit(Literal::Float(number)) => Ok(number.get()),
            _ => Err(self.wrong_kind("a float", index)),
        }
    }

    pub(crate) fn char(self, index: usize) -> Result<char, Fault> {
        match self.at(index).kind() {
            Kind::Lit(Literal::Char(character)) => Ok(*character),
            _ => Err(self.wrong_kind("a character", index)),
        }
    }

    /// The heads of a chain of `::`, and what it ends in.
    pub(crate) fn spine(self, list: &'a Term) -> (Vec<&'a Term>, &'a Term) {
        let (mut heads, mut rest) = (Vec::new(), list);
        while let Kind::Cons(head, tail) = self.behind_names(rest).kind() {
            heads.push(head);
            rest = tail;
        }
        (heads, rest)
    }

    pub(crate) fn wrong_kind(self, wanted: &'static str, index: usize) -> Fault {
        Fault::WrongKind(wanted, self.terms[index].clone())
    }
}
