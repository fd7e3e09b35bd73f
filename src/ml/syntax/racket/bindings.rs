//! The forms that bind names: `lambda`, the `let`s, and a body with definitions.
//!
//! A variable that is assigned is bound, by an implicit pattern, to a location that holds its value.

use rustc_hash::FxHashMap;

use super::datum::{Datum, Shape};
use super::names::{Translator, primitive};
use super::plan::{Entry, Sort, Step, defined_name, plan};
use super::refusals::{malformed, missing};
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::base::words::clipped;
use crate::ml::primitives::racket::forms;
use crate::ml::term::{Binary, Control, Kind, Pattern, PatternKind, Term, Unary};

type Binder<'d> = (&'d Name, Span);

type Read = Result<Term, Error>;

/// Some parameters, and one for the rest of the arguments.
type Parameters<'d> = (&'d [Datum], Option<&'d Datum>);

/// Something that is done before the rest of a body.
enum Prefix {
    Let(Pattern, Term),
    Effect(Term),
}

/// An item of a body.
#[derive(Clone, Copy)]
enum Member<'d> {
    Written(&'d Datum),
    /// `[x e]` in a `letrec`.
    Binding(&'d Datum, &'d Datum),
}

impl Translator<'_> {
    pub(super) fn lambda(
        &mut self,
        (named, rest): Parameters,
        span: Span,
        body: impl FnOnce(&mut Self) -> Read,
    ) -> Read {
        let end = rest.map_or(Ok(Pattern::at(PatternKind::Nil, span)), binder)?;
        let pattern = conses(named.iter().map(binder).collect::<Result<_, _>>()?, end);
        Ok(Term::at(Kind::Lam(pattern.clone(), self.under(&pattern, span, body)?), span))
    }

    /// Reads in the scope of a pattern. Each variable that `region` assigns is bound again, to a location.
    pub(super) fn under(&mut self, pattern: &Pattern, region: Span, body: impl FnOnce(&mut Self) -> Read) -> Read {
        distinct(pattern.variables())?;
        self.scoped(|it| {
            pattern.names().for_each(|name| it.bind(name, false));
            it.with_locations(pattern, region, body)
        })
    }

    pub(super) fn with_locations(
        &mut self,
        pattern: &Pattern,
        region: Span,
        body: impl FnOnce(&mut Self) -> Read,
    ) -> Read {
        let mut prefixes = Vec::new();
        for (name, span) in pattern.variables() {
            if self.is_assigned_in(name, region) {
                let value = self.variable(name, span)?;
                prefixes.push(self.bind_to(name, value, true, span));
            }
        }
        Ok(prefixed(prefixes, body(self)?, region))
    }

    fn bind_to(&mut self, name: &Name, value: Term, is_location: bool, span: Span) -> Prefix {
        self.bind(name, is_location);
        let (pattern, value) = binding(name, value, is_location, span);
        Prefix::Let(pattern, value)
    }

    pub(super) fn binding_form(&mut self, form: &Datum, keyword: &str, rest: &[Datum]) -> Read {
        let span = form.span;
        let pairs = |bindings| pairs(bindings).ok_or_else(|| malformed(form, &format!("({keyword} ([x e] …) body)")));
        match (keyword, rest) {
            ("let/cc", [k, body @ ..]) => {
                let k = binder(k)?;
                Ok(Term::at(
                    Kind::Capture(Control::Letcc, k.clone(), self.under(&k, span, |it| it.body(body, span))?),
                    span,
                ))
            }
            ("local", [definitions, body @ ..]) if let Some(definitions) = definitions.list() => {
                self.members(definitions.iter().chain(body).map(Member::Written).collect(), span)
            }
            ("letrec" | "letrec*", [bindings, body @ ..]) => {
                let bindings = pairs(bindings)?.into_iter().map(|(name, value)| Member::Binding(name, value));
                self.members(bindings.chain(body.iter().map(Member::Written)).collect(), span)
            }
            // (let f ([x e] …) body) is ((letrec ([f (lambda (x …) body)]) f) e …).
            ("let", [name, bindings, body @ ..]) if name.word().is_some() => {
                let (f, (names, values)): (_, (Vec<_>, Vec<_>)) = (binder(name)?, pairs(bindings)?.into_iter().unzip());
                let parameters = conses(
                    names.into_iter().map(binder).collect::<Result<_, _>>()?,
                    Pattern::at(PatternKind::Nil, span),
                );
                let body =
                    self.under(&f, Span::default(), |it| it.under(&parameters, span, |it| it.body(body, span)))?;
                let function = Term::at(Kind::Rec(f, Term::at(Kind::Lam(parameters, body), span)), span);
                Ok(Term::at(Kind::Call([function].into_iter().chain(self.expressions(values)?).collect()), span))
            }
            ("let", [bindings, body @ ..]) if let several @ [_, _, ..] = &pairs(bindings)?[..] => {
                self.parallel(several, body, span)
            }
            ("let" | "let*", [bindings, body @ ..]) => self.scoped(|it| {
                let mut prefixes = Vec::new();
                for (name, value) in pairs(bindings)? {
                    let (x, value) = (word(name)?, it.expression(value)?);
                    prefixes.push(it.bind_to(x, value, it.is_assigned_in(x, span), name.span));
                }
                Ok(prefixed(prefixes, it.body(body, span)?, span))
            }),
            _ => Err(malformed(form, "(let ([x e] …) body)")),
        }
    }

    /// A `let` of several names binds a tuple of them.
    fn parallel(&mut self, bindings: &[(&Datum, &Datum)], body: &[Datum], span: Span) -> Read {
        let (mut patterns, mut values) = (Vec::new(), Vec::new());
        for (name, value) in bindings {
            let x = word(name)?;
            let (pattern, value) = binding(x, self.expression(value)?, self.is_assigned_in(x, span), name.span);
            patterns.push(pattern);
            values.push(value);
        }
        distinct(patterns.iter().flat_map(Pattern::variables))?;
        let body = self.scoped(|it| {
            patterns.iter().for_each(|pattern| pattern.names().for_each(|x| it.bind(x, pattern.is_implicit())));
            it.body(body, span)
        })?;
        Ok(Term::at(Kind::Let(Pattern::tuple(patterns, span), Term::tuple(values), body), span))
    }

    /// Definitions and expressions, of which the last gives the value.
    pub(super) fn body(&mut self, data: &[Datum], span: Span) -> Read {
        self.members(data.iter().map(Member::Written).collect(), span)
    }

    /// The members, with each `begin` that has a definition replaced by what it holds.
    fn spliced<'d>(&self, mut pending: Vec<Member<'d>>) -> Vec<Member<'d>> {
        let mut members = Vec::with_capacity(pending.len());
        pending.reverse();
        while let Some(member) = pending.pop() {
            match member {
                Member::Written(datum)
                    if let Some(("begin", inner)) = self.form(datum)
                        && inner.iter().any(|datum| self.is_definition(datum)) =>
                {
                    pending.extend(inner.iter().rev().map(Member::Written));
                }
                _ => members.push(member),
            }
        }
        members
    }

    fn is_definition(&self, datum: &Datum) -> bool {
        matches!(self.form(datum), Some(("define", _)))
    }

    fn members(&mut self, members: Vec<Member>, span: Span) -> Read {
        let members = self.spliced(members);
        let is_definition = |member: &Member| match member {
            Member::Written(datum) => self.is_definition(datum),
            Member::Binding(..) => true,
        };
        if members.last().is_none_or(is_definition) {
            return Err(Error::syntax("this needs an expression at its end").at(span));
        }
        let steps = match members.iter().any(is_definition) {
            true => planned(&members)?,
            false => (0..members.len()).map(Step::Plain).collect(),
        };
        self.scoped(|it| {
            let mut prefixes = Vec::new();
            // Any step after the last expression's is for a function that nothing uses.
            let mut result = Term::unit();
            for step in steps {
                match step {
                    Step::Plain(last) if last + 1 == members.len() => {
                        result = it.member(members[last])?.1;
                        prefixes.push(None);
                    }
                    step => it.step(step, &members, &mut |prefix| prefixes.push(Some(prefix)))?,
                }
            }
            Ok(prefixed(prefixes.into_iter().map_while(|prefix| prefix).collect(), result, span))
        })
    }

    fn step(&mut self, step: Step, members: &[Member], emit: &mut dyn FnMut(Prefix)) -> Result<(), Error> {
        match step {
            Step::Declare(place) => {
                let (name, span) = members[place].name()?;
                emit(self.bind_to(name, forms::undefined(name), true, span));
            }
            Step::Initialise(place) => {
                let ((name, span), value) = (members[place].name()?, self.member(members[place])?.1);
                emit(Prefix::Effect(primitive(&forms::DEFINE, [self.meaning(name, span)?.0, value], span)));
            }
            Step::Recursive(group) if let [place] = group[..] => {
                let (name, span) = members[place].name()?;
                let f = Pattern::at(PatternKind::Var(name.clone()), span);
                let function = self.under(&f, Span::default(), |it| Ok(it.member(members[place])?.1))?;
                emit(self.bind_to(name, Term::at(Kind::Rec(f, function), span), false, span));
            }
            Step::Recursive(group) => {
                let steps = group.iter().copied().map(Step::Declare).chain(group.iter().copied().map(Step::Initialise));
                steps.into_iter().try_for_each(|step| self.step(step, members, emit))?;
            }
            Step::Plain(place) | Step::Variable(place) => match self.member(members[place])? {
                (Some((name, span)), value) => emit(self.bind_to(name, value, matches!(step, Step::Variable(_)), span)),
                (None, effect) => emit(Prefix::Effect(effect)),
            },
        }
        Ok(())
    }

    /// The name that it defines, if any, and its expression.
    fn member<'d>(&mut self, member: Member<'d>) -> Result<(Option<Binder<'d>>, Term), Error> {
        Ok(match member {
            Member::Binding(_, value) => (Some(member.name()?), self.expression(value)?),
            Member::Written(datum) if self.is_definition(datum) => (Some(member.name()?), self.defined(datum)?),
            Member::Written(datum) => (None, self.expression(datum)?),
        })
    }

    /// What `(define x e)` or `(define (f x …) e …)` gives its name.
    pub(super) fn defined(&mut self, definition: &Datum) -> Read {
        match definition.form() {
            Some((_, [head, value])) if head.word().is_some() => self.expression(value),
            Some((_, [head, body @ ..])) if !head.spine().0.is_empty() => {
                let mut lists = Vec::new();
                let mut head = head;
                while let ([inner, named @ ..], rest) = head.spine() {
                    lists.push((named, rest));
                    head = inner;
                }
                self.curried(&lists, body, definition.span)
            }
            _ => Err(malformed(definition, "(define x e)` or `(define (f x …) e)")),
        }
    }

    /// The last list of parameters is the outermost.
    fn curried(&mut self, lists: &[Parameters], body: &[Datum], span: Span) -> Read {
        match lists.split_last() {
            Some((&outermost, inner)) => self.lambda(outermost, span, |it| deeper(|| it.curried(inner, body, span))),
            None => self.body(body, span),
        }
    }
}

impl<'d> Member<'d> {
    fn name(self) -> Result<Binder<'d>, Error> {
        match self {
            Member::Binding(name, _) => Ok((word(name)?, name.span)),
            Member::Written(definition) => name_in(definition),
        }
    }
}

pub(super) fn name_in(definition: &Datum) -> Result<(&Name, Span), Error> {
    let named = definition.form().and_then(|(_, rest)| Some((defined_name(rest.first()?)?, rest[0].span)));
    named.ok_or_else(|| malformed(definition, "(define x e)` or `(define (f x …) e)"))
}

fn planned(members: &[Member]) -> Result<Vec<Step>, Error> {
    let entry = |member: &Member| match *member {
        Member::Written(datum) => Ok(Entry::of(datum)?),
        Member::Binding(name, value) => {
            let sort =
                if matches!(value.form(), Some(("lambda" | "λ", _))) { Sort::Function } else { Sort::Evaluated };
            Ok(Entry { names: vec![word(name)?.clone()], sort, ..Entry::of(value)? })
        }
    };
    let entries = members.iter().map(entry).collect::<Result<Vec<Entry>, Error>>()?;
    distinct(
        members
            .iter()
            .zip(&entries)
            .filter(|(_, entry)| !entry.names.is_empty())
            .filter_map(|(member, _)| member.name().ok()),
    )?;
    Ok(plan(&entries, |_| false)?)
}

fn prefixed(prefixes: Vec<Prefix>, body: Term, span: Span) -> Term {
    prefixes.into_iter().rfold(body, |rest, prefix| match prefix {
        Prefix::Let(pattern, value) => Term::at(Kind::Let(pattern, value, rest), span),
        Prefix::Effect(effect) => Term::at(Kind::Binary(Binary::Seq, effect, rest), span),
    })
}

/// The pattern for a name, and the term that it binds.
pub(super) fn binding(name: &Name, value: Term, is_location: bool, span: Span) -> (Pattern, Term) {
    match is_location {
        true => (Pattern::implicit(PatternKind::Var(name.clone()), span), allocated(value, span)),
        false => (Pattern::at(PatternKind::Var(name.clone()), span), value),
    }
}

pub(super) fn allocated(value: Term, span: Span) -> Term {
    Term::at(Kind::Unary(Unary::Ref, value), span)
}

fn pairs(bindings: &Datum) -> Option<Vec<(&Datum, &Datum)>> {
    bindings
        .list()?
        .iter()
        .map(|pair| if let [name, value] = pair.list()? { Some((name, value)) } else { None })
        .collect()
}

pub(super) fn word(datum: &Datum) -> Result<&Name, Error> {
    match &datum.shape {
        Shape::Word(name) if name.starts_with("#:") => Err(missing("keyword arguments").at(datum.span)),
        Shape::Word(name) => Ok(name),
        Shape::List(pair) if pair.len() == 2 => Err(missing("optional arguments").at(datum.span)),
        _ => Err(Error::syntax("expected a name here").at(datum.span)),
    }
}

pub(super) fn binder(datum: &Datum) -> Result<Pattern, Error> {
    Ok(Pattern::at(PatternKind::Var(word(datum)?.clone()), datum.span))
}

pub(super) fn conses(heads: Vec<Pattern>, end: Pattern) -> Pattern {
    heads.into_iter().rfold(end, |tail, head| {
        let span = head.span();
        Pattern::at(PatternKind::Cons(head, tail), span)
    })
}

pub(super) fn distinct<'n>(names: impl Iterator<Item = (&'n Name, Span)>) -> Result<(), Error> {
    let mut seen = FxHashMap::default();
    for (name, span) in names {
        if let Some(first) = seen.insert(name, span) {
            return Err(Error::syntax(format!("`{}` is bound twice", clipped(name)))
                .at(span)
                .label(first, "first here"));
        }
    }
    Ok(())
}
