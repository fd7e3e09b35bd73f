//! `match`, `case` and `with-handlers`, which all choose an arm.

use super::bindings::{binder, conses, distinct};
use super::datum::{Datum, Shape};
use super::names::{Translator, primitive};
use super::refusals::missing;
use super::structs;
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::base::words::{clipped, counted};
use crate::ml::primitives::racket::{self, forms};
use crate::ml::syntax::grammar::is_numeral;
use crate::ml::term::{Arm, Kind, Literal, Pattern, PatternKind, Term};

/// What `(? f p …)` asks beyond its patterns: the function, and the variable to give it.
type Predicates = Vec<(Term, Name)>;

impl Translator<'_> {
    pub(super) fn matching(&mut self, subject: &Datum, clauses: &[Datum], span: Span) -> Result<Term, Error> {
        let subject = self.expression(subject)?;
        let mut arms = clauses.iter().map(|clause| self.clause(clause)).collect::<Result<Vec<Arm>, Error>>()?;
        let unmatched = Pattern::implicit(PatternKind::Var(Name::new("v")), span);
        arms.push(Arm { pattern: unmatched, body: forms::NO_MATCH.of([Term::new(Kind::Var(0))]) });
        Ok(Term::at(Kind::Case(subject, arms.into()), span))
    }

    fn clause(&mut self, clause: &Datum) -> Result<Arm, Error> {
        let (pattern, guard, body) = match clause.list() {
            Some([pattern, when, guard, body @ ..]) if when.is("#:when") => (pattern, Some(guard), body),
            Some([pattern, body @ ..]) => (pattern, None, body),
            _ => return Err(Error::syntax("a clause of `match` is `[pattern e …]`").at(clause.span)),
        };
        let mut predicates = Vec::new();
        let pattern = Pattern::at(PatternKind::Untyped(self.pattern(pattern, &mut predicates)?), pattern.span);
        distinct(pattern.variables())?;
        let body = self.scoped(|it| {
            pattern.names().for_each(|name| it.bind(name, false));
            let mut tests = Vec::new();
            for (function, name) in predicates {
                tests.push(call(function.shifted(pattern.binds())?, it.variable(&name, clause.span)?));
            }
            tests.extend(guard.map(|guard| it.expression(guard)).transpose()?);
            Ok::<_, Error>(guarded(tests, it.with_locations(&pattern, clause.span, |it| it.body(body, clause.span))?))
        })?;
        Ok(Arm { pattern, body })
    }

    pub(super) fn pattern(&mut self, datum: &Datum, predicates: &mut Predicates) -> Result<Pattern, Error> {
        let at = |kind| Pattern::at(kind, datum.span);
        let (name, rest) = match (&datum.shape, datum.form()) {
            (Shape::Constant(literal), _) => return Ok(at(PatternKind::Lit(literal.clone()))),
            _ if datum.is("_") => return Ok(at(PatternKind::Wild)),
            (Shape::Word(word), _) if is_ellipsis(word) => {
                let feature = format!(
                    "`{}` here: in a pattern, only the last name in a `list` can repeat, with `...`",
                    clipped(word)
                );
                return Err(missing(&feature).at(datum.span));
            }
            (Shape::Word(_), _) => return binder(datum),
            (_, Some(form)) => form,
            _ => return Err(Error::syntax("this is no pattern").at(datum.span)),
        };
        let mut each = |it: &mut Self, data: &[Datum]| -> Result<Vec<Pattern>, Error> {
            data.iter().map(|datum| deeper(|| it.pattern(datum, predicates))).collect()
        };
        if let Some(constructor) = self.definition(name).and_then(|def| structs::constructor_of(def)) {
            let count = constructor.datatype.fields().len();
            if rest.len() != count {
                return Err(
                    Error::syntax(format!("`{}` has {}", clipped(name), counted(count as u64, "field"))).at(datum.span)
                );
            }
            return Ok(structs::pattern(constructor, each(self, rest)?, datum.span));
        }
        Ok(match (name, rest) {
            ("quote", [quoted]) => self.quoted_pattern(quoted, None)?,
            ("quasiquote", [quoted]) => self.quoted_pattern(quoted, Some(predicates))?,
            ("list", [first @ .., last, dots]) if dots.is("...") && last.word().is_some() => {
                let (first, last) = (each(self, first)?, each(self, std::slice::from_ref(last))?);
                conses(first, satisfying(self.variable("list?", dots.span)?, last, predicates, datum.span))
            }
            ("list", _) => conses(each(self, rest)?, at(PatternKind::Nil)),
            ("cons", [_, _]) | ("list-rest" | "list*", [_, ..]) => {
                let mut heads = each(self, rest)?;
                heads.pop().map_or_else(|| at(PatternKind::Nil), |end| conses(heads, end))
            }
            ("box", [_]) => at(PatternKind::Ref(each(self, rest)?.remove(0))),
            ("and", _) => all_of(each(self, rest)?, datum.span),
            ("?", [function, patterns @ ..]) => {
                let patterns = each(self, patterns)?;
                satisfying(self.expression(function)?, patterns, predicates, datum.span)
            }
            ("or", [_, ..]) => {
                let mut inner = Vec::new();
                let choices: Result<Vec<_>, _> =
                    rest.iter().map(|choice| deeper(|| self.pattern(choice, &mut inner))).collect();
                if !inner.is_empty() {
                    return Err(missing("`?` inside `or` in a pattern").at(datum.span));
                }
                any_of(choices?, datum.span)?
            }
            _ => return Err(missing(&format!("the pattern `({} …)`", clipped(name))).at(datum.span)),
        })
    }

    /// It has `predicates` under a quasiquote.
    fn quoted_pattern(&mut self, datum: &Datum, mut predicates: Option<&mut Predicates>) -> Result<Pattern, Error> {
        let at = |kind| Pattern::at(kind, datum.span);
        let is_quasi = predicates.is_some();
        if is_quasi
            && (datum.word().is_some_and(|word| is_ellipsis(word))
                || matches!(datum.form(), Some(("unquote-splicing", _))))
        {
            return Err(missing("`...` and `,@` in a quasiquoted pattern").at(datum.span));
        }
        let (items, tail, unquoted) = match (&datum.shape, datum.spine()) {
            (Shape::Constant(literal), _) => return Ok(at(PatternKind::Lit(literal.clone()))),
            (Shape::Word(name), _) => return Ok(at(PatternKind::Lit(Literal::Symbol(name.clone())))),
            (_, ([items @ .., word, p], None)) if is_quasi && word.is("unquote") => (items, None, Some(p)),
            (_, (items, tail)) => (items, tail, None),
        };
        let parts =
            items.iter().chain(tail).map(|part| deeper(|| self.quoted_pattern(part, predicates.as_deref_mut())));
        let mut heads = parts.collect::<Result<Vec<_>, _>>()?;
        let end = match unquoted.zip(predicates) {
            Some((p, predicates)) => deeper(|| self.pattern(p, predicates))?,
            None => heads.pop_if(|_| tail.is_some()).unwrap_or_else(|| at(PatternKind::Nil)),
        };
        Ok(conses(heads, end))
    }

    /// The patterns of a `case` are implicit, which is how a printer tells it from a `match`.
    pub(super) fn case(&mut self, subject: &Datum, clauses: &[Datum], span: Span) -> Result<Term, Error> {
        let (subject, mut arms) = (self.expression(subject)?, Vec::new());
        for clause in clauses {
            let (pattern, body) = match clause.list() {
                Some([word, body @ ..]) if word.is("else") => (Pattern::at(PatternKind::Wild, word.span), body),
                Some([data, body @ ..]) if let Some(choices @ [_, ..]) = data.list() => {
                    let choices =
                        choices.iter().map(|choice| self.quoted_pattern(choice, None)).collect::<Result<_, _>>()?;
                    (any_of(choices, data.span)?, body)
                }
                _ => return Err(Error::syntax("a clause of `case` is `[(datum …) e …]`").at(clause.span)),
            };
            let pattern = Pattern::implicit(PatternKind::Untyped(pattern), clause.span);
            arms.push(Arm { pattern, body: self.body(body, clause.span)? });
        }
        arms.push(Arm { pattern: Pattern::implicit(PatternKind::Wild, span), body: Term::unit() });
        Ok(Term::at(Kind::Case(subject, arms.into()), span))
    }

    /// `[accepts? handler]` is the arm `e when (accepts? e) => (handler e)`.
    pub(super) fn handling(&mut self, handlers: &[Datum], body: &[Datum], span: Span) -> Result<Term, Error> {
        let mut arms = Vec::new();
        for handler in handlers {
            let Some([accepts, handle]) = handler.list() else {
                return Err(Error::syntax("a handler is `[predicate function]`").at(handler.span));
            };
            let guard = call(self.under_unnamed(|it| it.expression(accepts))?, Term::new(Kind::Var(0)));
            let pattern = Pattern::implicit(PatternKind::Var(Name::new("e")), handler.span);
            let handle = self.under_unnamed(|it| it.expression(handle))?;
            let handled = Term::at(Kind::Call([handle, Term::new(Kind::Var(0))].into()), handler.span);
            arms.push(Arm { pattern, body: guarded(vec![guard], handled) });
        }
        let body = self.body(body, span)?;
        Ok(if arms.is_empty() { body } else { Term::at(Kind::Try(body, arms.into()), span) })
    }
}

/// `(? function p …)`. The value needs a name, and is given one if the first pattern is none.
fn satisfying(function: Term, mut patterns: Vec<Pattern>, predicates: &mut Predicates, span: Span) -> Pattern {
    patterns.retain(|pattern| !matches!(pattern.kind(), PatternKind::Wild));
    let name = patterns.first().and_then(Pattern::as_name).cloned().unwrap_or_else(|| {
        // No program can write a name with a bar in it.
        let name = Name::new(&format!("|{}", predicates.len()));
        patterns.insert(0, Pattern::at(PatternKind::Var(name.clone()), span));
        name
    });
    predicates.push((function, name));
    all_of(patterns, span)
}

/// `...`, `___`, or with a least count `..2` or `__2`.
fn is_ellipsis(word: &str) -> bool {
    matches!(word, "..." | "___") || word.strip_prefix("..").or(word.strip_prefix("__")).is_some_and(is_numeral)
}

fn all_of(patterns: Vec<Pattern>, span: Span) -> Pattern {
    let both = |p, q| Pattern::at(PatternKind::As(p, q), span);
    patterns.into_iter().reduce(both).unwrap_or_else(|| Pattern::at(PatternKind::Wild, span))
}

fn any_of(choices: Vec<Pattern>, span: Span) -> Result<Pattern, Error> {
    let mut choices = choices.into_iter().rev();
    let last = choices.next().unwrap_or_else(|| Pattern::at(PatternKind::Wild, span));
    let uneven = |name: Name| Error::syntax(format!("each choice must bind `{}`, or none", clipped(&name))).at(span);
    choices.try_fold(last, |others, first| Pattern::or(first, others, span).map_err(uneven))
}

fn call(function: Term, argument: Term) -> Term {
    let row = match function.kind() {
        Kind::Def(def) => {
            racket::named(&def.name).filter(|row| row.takes(1) && row.function().kind().same_form(function.kind()))
        }
        _ => None,
    };
    row.map_or_else(
        || Term::new(Kind::Call([function.clone(), argument.clone()].into())),
        |row| row.primitive.of([argument.clone()]),
    )
}

/// `when tests => body`. A guard must be a boolean, and Racket's own predicates give one.
fn guarded(mut tests: Vec<Term>, body: Term) -> Term {
    let gives_boolean = |test: &Term| matches!(test.kind(), Kind::Prim(row, _) if row.name.ends_with(['?', '=', '<', '>']) || row.name == "not");
    let is_boolean = tests.last().is_some_and(gives_boolean);
    let test = match tests.len() {
        0 => return body,
        1 => tests.remove(0),
        _ => primitive(&forms::AND, tests, body.span()),
    };
    Term::new(Kind::When(if is_boolean { test } else { forms::TRUE.of([test]) }, body))
}
