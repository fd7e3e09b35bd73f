//! A system's terms, as the session sees them.

use std::any::Any;
use std::rc::Rc;

use super::solve::Store;
use super::system::System;
use super::term::{Op, Term};
use super::text::{Unknowns, Writing};
use crate::base::watch::Halt;
use crate::doc::Doc;
use crate::language::{Expr, Expression};
use crate::ml::syntax::Printer;

/// The outputs of a judgment, the changing parts of a configuration, or one term. All are resolved.
pub(super) struct Datum {
    system: Rc<System>,
    judgment: Option<usize>,
    pub parts: Vec<Term>,
    /// The goal that they are the inputs of, if they are to be printed so.
    goal: Option<Term>,
}

/// A result that is written out, in each way that it can be read.
pub(super) struct Stated(pub Vec<Datum>);

/// Text for a sentence to quote.
pub(super) struct Quote(pub Doc);

impl Datum {
    pub(super) fn of_parts(system: &Rc<System>, judgment: Option<usize>, parts: Vec<Term>) -> Datum {
        Datum { system: system.clone(), judgment, parts, goal: None }
    }

    pub(super) fn outputs(system: &Rc<System>, goal: &Term) -> Expr {
        Rc::new(Datum::of_parts(system, system.signature.relation(goal), system.outputs(goal).cloned().collect()))
    }

    pub(super) fn question(system: &Rc<System>, goal: &Term) -> Expr {
        let parts = system.relation_of(goal).iter().flat_map(|judgment| judgment.inputs(goal)).cloned().collect();
        let judgment = system.signature.relation(goal);
        Rc::new(Datum { goal: Some(goal.clone()), ..Datum::of_parts(system, judgment, parts) })
    }

    /// The expression, if it is one of this system's.
    pub(super) fn of<'a>(system: &Rc<System>, expression: &'a dyn Expression) -> Option<&'a Datum> {
        (expression as &dyn Any).downcast_ref::<Datum>().filter(|datum| Rc::ptr_eq(&datum.system, system))
    }

    fn written(&self, room: usize) -> Doc {
        let unknowns = Unknowns::default();
        let writing = Writing::new(&self.system, &unknowns, room);
        self.goal.as_ref().map_or_else(|| writing.terms(&self.parts), |goal| writing.question(goal))
    }

    fn is_same(&self, other: &Datum) -> Result<bool, Halt> {
        if !Rc::ptr_eq(&self.system, &other.system) {
            return Ok(self.written(usize::MAX).text() == other.written(usize::MAX).text());
        }
        let signature = &self.system.signature;
        let [ours, theirs] = [self, other].map(|datum| signature.apply(Op::Tuple, datum.parts.iter().cloned()));
        Ok(self.parts.len() == other.parts.len() && Store::new(signature).are_variants(&ours, &theirs)?)
    }
}

impl Expression for Datum {
    fn show(&self, printer: &mut Printer) -> Doc {
        self.written(printer.room)
    }

    fn equals(&self, other: &dyn Expression) -> Result<bool, Halt> {
        if let Some(Stated(readings)) = (other as &dyn Any).downcast_ref() {
            let mut own = readings.iter().filter(|reading| reading.judgment == self.judgment);
            return own.try_fold(false, |found, reading| Ok(found || self.is_same(reading)?));
        }
        (other as &dyn Any).downcast_ref().map_or(Ok(false), |other| self.is_same(other))
    }

    fn fingerprint(&self) -> u64 {
        self.parts.iter().fold(0, |print, part| print.rotate_left(29) ^ u64::from(self.system.signature.hash(part)))
    }

    fn is_true(&self) -> bool {
        matches!(&self.parts[..], [only] if only.is(&Term::boolean(true)))
    }

    fn is_nothing(&self) -> bool {
        self.parts.is_empty()
    }
}

impl Expression for Stated {
    fn show(&self, printer: &mut Printer) -> Doc {
        self.0[0].show(printer)
    }

    fn equals(&self, other: &dyn Expression) -> Result<bool, Halt> {
        (other as &dyn Any).downcast_ref::<Datum>().map_or(Ok(false), |other| other.equals(self))
    }

    fn is_true(&self) -> bool {
        false
    }
}

impl Expression for Quote {
    fn show(&self, _printer: &mut Printer) -> Doc {
        self.0.clone()
    }

    fn equals(&self, _other: &dyn Expression) -> Result<bool, Halt> {
        Ok(false)
    }

    fn is_true(&self) -> bool {
        false
    }
}
