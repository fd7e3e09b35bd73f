//! A spec's values as the session sees them.

use std::any::Any;
use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::core_terms::restore;
use super::goal::Goal;
use super::marks::{Path, marked};
use super::notation::print::Writer;
use super::spec::Spec;
use super::types::{Shape, Type};
use super::value::{Parts, Value};
use crate::base::deep::deeper;
use crate::base::watch::Halt;
use crate::doc::{Doc, Mark};
use crate::language::{Context, Expr, Expression};
use crate::ml::syntax::Printer;
use crate::ml::term::Term;

pub(super) struct Datum {
    spec: Rc<Spec>,
    value: Value,
    ty: Type,
    /// If so, the value is a term and an input of this judgment.
    question_of: Option<usize>,
    marks: Vec<(Mark, Path)>,
    core_term: OnceCell<Option<Term>>,
}

impl Datum {
    fn new(spec: &Rc<Spec>, value: Value, ty: Type) -> Datum {
        Datum { spec: spec.clone(), value, ty, question_of: None, marks: Vec::new(), core_term: OnceCell::new() }
    }

    pub(super) fn expr(spec: &Rc<Spec>, value: Value, ty: Type) -> Expr {
        Rc::new(Datum::new(spec, value, ty))
    }

    /// A goal's term, with some parts of it marked, and its input if it has one.
    pub(super) fn question(spec: &Rc<Spec>, goal: &Goal, marks: Vec<(Mark, Path)>) -> Expr {
        let (judgment, term) = (&spec.judgments[goal.judgment], goal.term.clone());
        if judgment.input == Type::UNIT {
            return Rc::new(Datum { marks, ..Datum::new(spec, term, judgment.sort) });
        }
        let both =
            Datum::new(spec, Value::pair(term, goal.input.clone()), spec.types.pair(judgment.sort, judgment.input));
        Rc::new(Datum { question_of: Some(goal.judgment), marks, ..both })
    }

    fn of(expression: &dyn Expression) -> Option<&Datum> {
        (expression as &dyn Any).downcast_ref()
    }

    /// The same value in another spec, if that has the constructors that it is made of.
    fn within(&self, to: &Spec) -> Result<Option<(Value, Type)>, Halt> {
        if std::ptr::eq(&*self.spec, to) {
            return Ok(Some((self.value.clone(), self.ty)));
        }
        let mut transfer = Transfer { from: &self.spec, to, done: FxHashMap::default() };
        let Some(ty) = transfer.ty(&self.value, self.ty)? else { return Ok(None) };
        Ok(transfer.value(&self.value, self.ty, ty)?.map(|value| (value, ty)))
    }
}

/// The term that `let` has given this name, if the spec can hold it.
pub(super) fn named(spec: &Spec, context: &Context, word: &str) -> Option<(Value, Type)> {
    Datum::of(&**context.named.get(word)?)?.within(spec).ok()?
}

/// The term of a configuration, without its input.
pub(super) fn term_of(spec: &Spec, state: &dyn Expression) -> Option<(Value, Type)> {
    let state = Datum::of(state)?;
    match state.question_of {
        Some(judgment) => Some((state.value.parts()[0].clone(), spec.judgments[judgment].sort)),
        None => Some((state.value.clone(), state.ty)),
    }
}

impl Expression for Datum {
    fn show(&self, printer: &mut Printer) -> Doc {
        let term = if self.question_of.is_some() { &self.value.parts()[0] } else { &self.value };
        let (term, addresses) = marked(term, &self.marks);
        let writer = Writer::new(&self.spec, printer.room).marking(addresses);
        match self.question_of {
            Some(judgment) => writer.question(judgment, &term, &self.value.parts()[1]),
            None => writer.value(&term, self.ty),
        }
    }

    fn equals(&self, other: &dyn Expression) -> Result<bool, Halt> {
        if let Some(datum) = Datum::of(other)
            && let Some((value, ty)) = datum.within(&self.spec)?
            && ty == self.ty
            && self.spec.types.same(&value, &self.value, ty)?
        {
            return Ok(true);
        }
        self.as_term().map_or(Ok(false), |term| term.equals(other))
    }

    fn fingerprint(&self) -> u64 {
        // Terms that stand for the session's are equal up to α.
        let sorted = self.spec.types.canonical(&self.value, self.ty);
        sorted.map_or(0, |value| value.fingerprint(self.spec.core.is_none()))
    }

    /// `True{}`, or a constructor that holds just that.
    fn is_true(&self) -> bool {
        let wrapped =
            || self.spec.types.variant(self.ty, self.value.tag()) == Some(Type::BOOL) && self.value.data().is_true();
        if self.ty == Type::BOOL { self.value.is_true() } else { wrapped() }
    }

    fn as_term(&self) -> Option<&Term> {
        let map = self.spec.core.as_ref().filter(|map| map.terms == self.ty)?;
        self.core_term.get_or_init(|| restore(&self.spec, map, &self.value)).as_ref()
    }
}

/// Carries values from one spec to another, by the names of their constructors.
struct Transfer<'a> {
    from: &'a Spec,
    to: &'a Spec,
    done: FxHashMap<(usize, Type), Value>,
}

impl Transfer<'_> {
    /// The type that a value would have in the other spec.
    fn ty(&self, value: &Value, ty: Type) -> Result<Option<Type>, Halt> {
        let (from, to) = (&self.from.types, &self.to.types);
        deeper(|| match from.shape(ty) {
            Shape::Int | Shape::Name => Ok(Some(ty)),
            Shape::Arrow(..) => Ok(None),
            Shape::Data(_) => {
                let by_constructor = from.constructors(ty).get(value.tag()).and_then(|own| to.constructor(&own.name));
                Ok(by_constructor.map(|found| found.owner).or_else(|| to.named(&from.data(ty)?.name)))
            }
            Shape::Product(parts) | Shape::Sum(parts) => {
                let is_sum = matches!(from.shape(ty), Shape::Sum(_));
                let unknown = Value::meta("?");
                let inner = |index: usize| value.parts().get(index).filter(|_| !is_sum).unwrap_or(&unknown);
                let parts: Result<Option<_>, Halt> =
                    parts.iter().enumerate().map(|(index, &part)| self.ty(inner(index), part)).collect();
                Ok(parts?.map(if is_sum { Shape::Sum } else { Shape::Product }).map(|shape| to.of(shape)))
            }
        })
    }

    fn value(&mut self, value: &Value, old: Type, new: Type) -> Result<Option<Value>, Halt> {
        let key = value.address().map(|address| (address, new));
        if let Some(done) = key.and_then(|key| self.done.get(&key)) {
            return Ok(Some(done.clone()));
        }
        let (from, to) = (&self.from.types, &self.to.types);
        let mut tagged = |tag: Option<usize>| {
            let Some((tag, (old, new))) =
                tag.and_then(|tag| Some((tag, from.variant(old, value.tag()).zip(to.variant(new, tag))?)))
            else {
                return Ok(None);
            };
            Ok(deeper(|| self.value(&value.data(), old, new))?.map(|data| Value::tagged(tag, data)))
        };
        let moved = match (from.shape(old), to.shape(new)) {
            (Shape::Int, Shape::Int) | (Shape::Name, Shape::Name) => Some(value.clone()),
            (Shape::Sum(_), Shape::Sum(_)) => tagged(Some(value.tag()))?,
            (Shape::Data(_), Shape::Data(_)) => {
                let found = to.constructor(&from.constructors(old)[value.tag()].name);
                tagged(found.filter(|found| found.owner == new).map(|found| found.tag))?
            }
            (Shape::Product(old), Shape::Product(new)) if old.len() == new.len() => {
                let part = |(index, part)| deeper(|| self.value(part, old[index], new[index]));
                value.parts().iter().enumerate().map(part).collect::<Result<Option<Parts>, Halt>>()?.map(Value::tuple)
            }
            _ => None,
        };
        self.done.extend(key.zip(moved.clone()));
        Ok(moved)
    }
}
