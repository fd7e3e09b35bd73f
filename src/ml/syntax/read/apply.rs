//! Names, and the application of what is built in.
//!
//! A built-in name is first read as [a function](Operator::function). If it then gets all its operands,
//! it becomes the form itself, so that `Some 1` and `print x` cost no step of β.

use super::builder::{Builder, applied, label};
use super::tree::Node;
use super::{formats, refusals};
use crate::base::error::Error;
use crate::base::int::Int;
use crate::base::name::Name;
use crate::base::signs::plain_sign;
use crate::base::source::Span;
use crate::ml::syntax::Notation;
use crate::ml::syntax::grammar::{Rule, versioned};
use crate::ml::syntax::literals::named_floats;
use crate::ml::syntax::operator::Operator;
use crate::ml::syntax::precedence::Fixity;
use crate::ml::term::{Binary, Constructor, Kind, Literal, Term, Unary};

/// No primitive takes more operands.
const MAX_ARITY: usize = 4;

impl Builder<'_> {
    /// What a name means: a variable, a declared constructor, a definition, or else something built in.
    pub(super) fn named(&mut self, written: &str, span: Span) -> Result<Term, Error> {
        if let Some(name) = written.strip_prefix("Stdlib.").filter(|_| self.notation == Notation::Ocaml) {
            return self.named(&format!("{name}@0"), span);
        }
        let opened = self.scope.opened(written).filter(|_| !self.is_bound(written));
        let name = opened.map_or(written, |name| name);
        let is_pair = |this: &Self| this.notation == Notation::Sml && this.sign_fixity(name).is_some();
        match self.operator(name) {
            // It is no value, so without an argument it is a free variable like any other.
            Some(Operator::Unary(Unary::Reset)) => Ok(Term::at(Kind::Free(Name::new("reset")), span)),
            Some(operator) => {
                let is_constructor = matches!(&operator, Operator::Data(made) if made.argument().is_some());
                self.unapplied.extend((is_constructor && self.notation == Notation::Ocaml).then_some(span));
                Ok(operator.function(is_pair(self), span))
            }
            None if self.knows(name) => self.variable(name, span),
            None => match named_floats(self.notation).into_iter().find(|(known, _)| *known == name) {
                Some((_, number)) => Ok(Term::at(Kind::Lit(Literal::float(number)), span)),
                None if formats::is_formatter(name, self.notation) => Ok(Term::at(Kind::Free(Name::new(name)), span)),
                None => {
                    refusals::of_name(name, self).map_or_else(|| self.variable(name, span), |error| Err(error.at(span)))
                }
            },
        }
    }

    /// What is built in or declared under a name that nothing hides. `name@0` looks past whatever does.
    pub(super) fn operator(&self, name: &str) -> Option<Operator> {
        if let Some((hidden, version)) = versioned(name) {
            return match version.parse::<usize>().ok()?.checked_sub(1) {
                Some(index) => self.scope.constructor_versions(hidden).nth(index).map(Operator::Data),
                None => Operator::named(hidden, self.notation),
            };
        }
        let declared = self.scope.constructor(name).filter(|_| !self.is_bound(name)).cloned().map(Operator::Data);
        declared.or_else(|| Operator::named(name, self.notation).filter(|_| !self.knows(name)))
    }

    pub(super) fn constructor(&self, name: &str) -> Option<Constructor> {
        match self.operator(name)? {
            Operator::Data(constructor) => Some(constructor),
            _ => None,
        }
    }

    /// How a piece of a row binds, if it is infix.
    pub(super) fn fixity(&self, piece: Node) -> Option<Fixity> {
        let can_be_infix = matches!(
            (piece.rule(), self.notation),
            (Rule::operator | Rule::semicolon, _) | (Rule::name, Notation::Sml)
        );
        can_be_infix.then(|| self.sign_fixity(piece.text())).flatten()
    }

    pub(super) fn sign_fixity(&self, sign: &str) -> Option<Fixity> {
        Fixity::of(self.canonical(sign), self.notation, self.scope)
    }

    /// `ml` has several spellings for some operators.
    pub(super) fn canonical<'s>(&self, sign: &'s str) -> &'s str {
        match (self.notation, sign) {
            (Notation::Ml, "==") => "=",
            (Notation::Ml, "!=") => "<>",
            (Notation::Ml, "andalso") | (Notation::Ocaml, "&") => "&&",
            (Notation::Ml, "orelse") | (Notation::Ocaml, "or") => "||",
            _ => plain_sign(sign).unwrap_or(sign),
        }
    }

    pub(super) fn infix(&mut self, sign: Node, left: Term, right: Term) -> Result<Term, Error> {
        let (name, span) = (self.canonical(sign.text()), left.span().to(right.span()));
        if name == "<-" {
            return self.assign_field(left, right, sign.span());
        }
        // No definition hides an operator of `ml`, though `sexp` can give one the same name.
        let operator =
            if self.notation == Notation::Ml { Operator::named(name, Notation::Ml) } else { self.operator(name) };
        if let Some(operator) = operator.filter(|operator| operator.arity() == 2) {
            return Ok(Term::at(operator.of(vec![left, right]), span));
        }
        let function = self.named(name, sign.span())?;
        let applied = match self.notation {
            Notation::Sml => self.apply(function, Term::at(Term::tuple(vec![left, right]).into_kind(), span))?,
            _ => applied(applied(function, left), right),
        };
        Ok(Term::at(applied.into_kind(), span))
    }

    /// `(+)`, or SML's `op +`.
    pub(super) fn section(&mut self, node: Node) -> Result<Term, Error> {
        let name = self.canonical(node.parts::<1>()[0].text());
        match Operator::named(name, self.notation).filter(|_| self.notation == Notation::Ml) {
            Some(operator) => Ok(operator.function(false, node.span())),
            None => self.named(name, node.span()),
        }
    }

    pub(super) fn negate(&mut self, sign: Node, operand: Term) -> Result<Term, Error> {
        let (span, is_float) = (sign.span().to(operand.span()), sign.text().ends_with('.'));
        let literal = |literal| Term::at(Kind::Lit(literal), sign.span());
        match operand.kind() {
            Kind::Lit(Literal::Float(number)) => Ok(Term::at(Kind::Lit(Literal::float(-number.get())), span)),
            _ if self.notation == Notation::Ocaml => {
                self.built_in(if is_float { "~-." } else { "~-" }, vec![operand], span)
            }
            _ if is_float => self.built_in("-.", vec![literal(Literal::float(0.0)), operand], span),
            _ => Ok(Term::at(Kind::Binary(Binary::Sub, literal(Literal::Int(Int::Small(0))), operand), span)),
        }
    }

    /// A form that the notation has, whatever the program has defined.
    pub(super) fn built_in(&self, name: &str, operands: Vec<Term>, span: Span) -> Result<Term, Error> {
        let operator =
            Operator::named(name, self.notation).ok_or_else(|| refusals::missing(name, self.notation).at(span))?;
        Ok(Term::at(operator.of(operands), span))
    }

    pub(super) fn apply(&mut self, function: Term, argument: Term) -> Result<Term, Error> {
        let span = function.span().to(argument.span());
        let (mut head, mut operands) = (&function, vec![argument.clone()]);
        while let Kind::App(inner, earlier) = head.kind()
            && operands.len() < MAX_ARITY
        {
            operands.insert(0, earlier.clone());
            head = inner;
        }
        let is_bracketed = self.source.text[head.span().start()..].starts_with('(') && self.notation != Notation::Sexp;
        let kind = match (head.kind(), Operator::of_function(head).filter(|_| !is_bracketed), argument.kind()) {
            (Kind::Free(name), ..) if formats::is_formatter(name, self.notation) => {
                return self.formatter(name, &argument, span);
            }
            (Kind::Free(name), ..) if &**name == "reset" && operands.len() == 1 && !self.notation.is_dialect() => {
                Kind::Unary(Unary::Reset, argument)
            }
            // As in OCaml, this has any type.
            (_, Some((Operator::Prim(row), _)), Kind::Lit(Literal::Bool(false))) if row.name == "assert" => {
                let failure = Constructor::standard("Assert_failure")
                    .map(|made| made.of(Literal::string("").ok().map(Term::literal)));
                Kind::Unary(Unary::Raise, failure.unwrap_or(argument))
            }
            (_, Some((operator, false)), _) if operator.arity() == operands.len() => {
                self.unapplied.retain(|&unapplied| unapplied != head.span());
                operator.of(operands)
            }
            _ => Kind::App(function, argument),
        };
        Ok(Term::at(kind, span))
    }

    /// SML's `#l`.
    pub(super) fn selector(&self, node: Node) -> Term {
        Operator::Unary(Unary::Project(label(node.text()[1..].trim()))).function(false, node.span())
    }
}
