//! Racket's expressions, other than those that bind.

use super::datum::{Datum, Shape};
use super::names::{Translator, is_implicit, primitive};
use super::refusals::{malformed, missing};
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::base::words::clipped;
use crate::ml::primitives::racket::{self, forms};
use crate::ml::term::{Kind, Literal, Pattern, PatternKind, Primitive, Term, Unary};

impl Translator<'_> {
    pub(super) fn expression(&mut self, datum: &Datum) -> Result<Term, Error> {
        match &datum.shape {
            Shape::Constant(literal) => Ok(Term::at(Kind::Lit(literal.clone()), datum.span)),
            Shape::Word(name) => self.variable(name, datum.span),
            Shape::List(items) if !items.is_empty() => deeper(|| self.compound(datum, items)),
            Shape::List(_) => Err(Error::syntax("`()` calls nothing").at(datum.span).hint("the empty list is `'()`")),
            Shape::Dotted(..) => Err(Error::syntax("a call cannot have a dot").at(datum.span)),
        }
    }

    pub(super) fn expressions<'d>(&mut self, data: impl IntoIterator<Item = &'d Datum>) -> Result<Vec<Term>, Error> {
        data.into_iter().map(|datum| self.expression(datum)).collect()
    }

    fn compound(&mut self, form: &Datum, items: &[Datum]) -> Result<Term, Error> {
        let span = form.span;
        let Some((name, rest)) = self.form(form) else { return self.call(items, span) };
        let example = match (name, rest) {
            ("quote", [datum]) => return self.quoted(datum, None),
            ("quasiquote", [datum]) => return self.quoted(datum, Some(0)),
            ("if", [_, _, _]) => return Ok(primitive(&forms::IF, self.expressions(rest)?, span)),
            ("if", _) => "(if test then else)",
            ("and", _) => return self.connective(&forms::AND, true, rest, span),
            ("or", _) => return self.connective(&forms::OR, false, rest, span),
            ("when" | "unless", [test, body @ ..]) if !body.is_empty() => {
                let row = if name == "when" { &forms::WHEN } else { &forms::UNLESS };
                return Ok(primitive(row, [self.expression(test)?, self.body(body, span)?], span));
            }
            ("when" | "unless", _) => "(when test e …)",
            ("cond", _) => return self.cond(rest, span),
            ("begin", [_, ..]) => return self.body(rest, span),
            ("set!", [target, value]) if let Some(name) = target.word() => {
                let (location, true) = self.meaning(name, target.span)? else {
                    let message = format!("`{}` cannot be assigned here", clipped(name));
                    let hint = "enter its definition, and all that uses it, together with the `set!`";
                    return Err(Error::scope(message).at(target.span).hint(hint));
                };
                return Ok(primitive(&forms::SET, [location, self.expression(value)?], span));
            }
            ("set!", _) => "(set! x e)",
            ("lambda" | "λ", [parameters, body @ ..]) => {
                return self.lambda(parameters.spine(), span, |it| it.body(body, span));
            }
            ("lambda" | "λ", _) => "(lambda (x …) e)",
            ("let" | "let*" | "letrec" | "letrec*" | "local" | "let/cc", _) => {
                return self.binding_form(form, name, rest);
            }
            ("match", [subject, clauses @ ..]) => return self.matching(subject, clauses, span),
            ("case", [subject, clauses @ ..]) => return self.case(subject, clauses, span),
            ("with-handlers", [handlers, body @ ..]) if let Some(handlers) = handlers.list() => {
                return self.handling(handlers, body, span);
            }
            ("test-case", [_, body @ ..]) => return self.body(body, span),
            ("check-error", [failing, ..]) => return self.call_on_thunk("%check-error", failing, span),
            ("struct" | "define-struct", _) => return Err(missing("structs inside a function").at(span)),
            ("list", _) => return Ok(Term::at(Term::list(self.expressions(rest)?).into_kind(), span)),
            ("cons", [head, tail]) => {
                return Ok(Term::at(Kind::Cons(self.expression(head)?, self.expression(tail)?), span));
            }
            ("box", [held]) => return Ok(super::bindings::allocated(self.expression(held)?, span)),
            ("raise", [v]) => return Ok(Term::at(Kind::Unary(Unary::Raise, self.expression(v)?), span)),
            ("void", []) => return Ok(Term::unit()),
            _ => match racket::named(name).filter(|row| row.takes(rest.len())) {
                Some(row) => return Ok(primitive(&row.primitive, self.expressions(rest)?, span)),
                None => return self.call(items, span),
            },
        };
        Err(malformed(form, example))
    }

    /// A struct's own functions are put in place of their calls, so that each takes one step.
    fn call(&mut self, items: &[Datum], span: Span) -> Result<Term, Error> {
        let parts = self.expressions(items)?;
        if let Kind::Def(def) = parts[0].kind()
            && let (true, Kind::Lam(parameters, body)) = (is_implicit(def), def.expression().kind())
            && parameters.binds() as usize == parts.len() - 1
        {
            return Ok(Term::at(body.instantiate(&parts[1..])?.into_kind(), span));
        }
        Ok(Term::at(Kind::Call(parts.into()), span))
    }

    /// `(function (lambda () e))`.
    fn call_on_thunk(&mut self, function: &str, e: &Datum, span: Span) -> Result<Term, Error> {
        let thunk = self.lambda((&[], None), span, |it| it.expression(e))?;
        Ok(Term::at(Kind::Call([self.variable(function, span)?, thunk].into()), span))
    }

    fn connective(
        &mut self,
        row: &'static Primitive,
        unit: bool,
        operands: &[Datum],
        span: Span,
    ) -> Result<Term, Error> {
        match operands {
            [] => Ok(Term::bool(unit)),
            [only] => self.expression(only),
            _ => Ok(primitive(row, self.expressions(operands)?, span)),
        }
    }

    fn cond(&mut self, clauses: &[Datum], span: Span) -> Result<Term, Error> {
        let mut operands = Vec::new();
        for (at, clause) in clauses.iter().enumerate() {
            let later = &clauses[at + 1..];
            let last = match clause.list() {
                Some([word, body @ ..]) if word.is("else") && later.is_empty() => self.body(body, clause.span)?,
                // [test] is (or test …), and [test => f] is (let ([x test]) (if x (f x) …)).
                Some([test]) => {
                    primitive(&forms::OR, [self.expression(test)?, deeper(|| self.cond(later, span))?], span)
                }
                Some([test, arrow, f]) if arrow.is("=>") => {
                    let (x, f) = (Term::new(Kind::Var(0)), self.under_unnamed(|it| it.expression(f))?);
                    let call = Term::new(Kind::Call([f, x.clone()].into()));
                    let others = self.under_unnamed(|it| deeper(|| it.cond(later, span)))?;
                    let pattern = Pattern::at(PatternKind::Var(Name::new("x")), arrow.span);
                    Term::at(Kind::Let(pattern, self.expression(test)?, forms::IF.of([x, call, others])), clause.span)
                }
                Some([test, body @ ..]) => {
                    operands.extend([self.expression(test)?, self.body(body, clause.span)?]);
                    continue;
                }
                _ => return Err(Error::syntax("a clause of `cond` is `[test e …]`").at(clause.span)),
            };
            operands.push(last);
            break;
        }
        Ok(match &operands[..] {
            [] => Term::unit(),
            [only] => only.clone(),
            _ => primitive(&forms::COND, operands, span),
        })
    }

    /// Under a quasiquote, `level` counts the further ones that are open.
    fn quoted(&mut self, datum: &Datum, level: Option<usize>) -> Result<Term, Error> {
        let level = match (datum.form(), level) {
            (Some(("unquote", [e])), Some(0)) => return self.expression(e),
            (Some(("unquote" | "unquote-splicing", [_])), Some(level)) if level > 0 => Some(level - 1),
            (Some(("quasiquote", [_])), Some(level)) => Some(level + 1),
            _ => level,
        };
        let (items, tail) = match (&datum.shape, datum.spine()) {
            (Shape::Constant(literal), _) => return Ok(Term::at(Kind::Lit(literal.clone()), datum.span)),
            (Shape::Word(name), _) => return Ok(Term::at(Kind::Lit(Literal::Symbol(name.clone())), datum.span)),
            (_, spine) => spine,
        };
        let (items, mut list) = match (items, tail) {
            // `(a . ,e)` is `(a unquote e)`.
            ([items @ .., word, e], None) if word.is("unquote") && level == Some(0) && !items.is_empty() => {
                (items, self.expression(e)?)
            }
            (_, Some(tail)) => (items, deeper(|| self.quoted(tail, level))?),
            (_, None) => (items, Term::list([])),
        };
        for item in items.iter().rev() {
            list = match (item.form(), racket::named("append")) {
                (Some(("unquote-splicing", [e])), Some(append)) if level == Some(0) => {
                    append.primitive.of([self.expression(e)?, list])
                }
                _ => Term::conses([deeper(|| self.quoted(item, level))?], list),
            };
        }
        Ok(Term::at(list.into_kind(), datum.span))
    }
}
