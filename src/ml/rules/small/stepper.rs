//! The machine as the session sees it, and the report at the end of its run.

use std::any::Any;
use std::borrow::Cow;
use std::rc::Rc;

use super::layers::Plugged;
use super::machine::{Failure, Focus, Machine};
use super::normalise::fault_at_head;
use super::parts::Parts;
use super::{Order, derive};
use crate::base::watch::{self, Halt};
use crate::derivation::Tree;
use crate::doc::Mark;
use crate::language::{Configuration, Ending, Expr, Look, Move, Phrase, Run, Stepper, Style};
use crate::ml::rules::contraction::Rule;
use crate::ml::syntax::Printer;
use crate::ml::term::{Has, Kind, Store, Term};
use crate::view::State;

/// Of more congruence rules than this, only those at each end are named.
const CONGRUENCES_NAMED: usize = 32;

const ENDLESS_UNROLLING: &str = "no limit is high enough, since `applicative` reduces inside a recursive function \
    before it is called, and so unrolls it for ever; use `:eager`, or `:strategy normal`";

impl Stepper for Machine {
    fn advance(&mut self) -> Result<Move, Halt> {
        let made = self.make_move()?;
        if made == Move::Step {
            self.log_library_calls();
        }
        Ok(made)
    }

    fn step(&mut self) -> Result<bool, Halt> {
        self.step_up_to(&mut 0, 1)
    }

    fn step_up_to(&mut self, count: &mut u64, goal: u64) -> Result<bool, Halt> {
        while *count < goal {
            if self.has_commonest_steps() {
                self.take_commonest_steps(count, goal)?;
                if *count == goal {
                    break;
                }
            }
            match self.make_moves::<false>()? {
                Move::Step => *count += 1,
                Move::End => return Ok(false),
                Move::Unfold | Move::Shift(_) | Move::Quiet => {}
            }
        }
        Ok(true)
    }

    fn parts(&self, most: usize) -> Option<Box<dyn Stepper>> {
        Some(Box::new(Parts::of(self, self.result().filter(|_| self.order.leaves_parts())?, most)))
    }

    fn fork(&self) -> Box<dyn Stepper> {
        Box::new(self.clone())
    }

    fn weight(&self) -> usize {
        1 + self.frames.len() + self.store.len() + self.heap.len()
    }

    fn repeats(&self, earlier: &dyn Stepper) -> Result<bool, Halt> {
        Ok(Machine::behind(earlier).is_some_and(|earlier| self.is_back_at(earlier)))
    }
}

impl Configuration for Machine {
    fn rule(&self) -> &str {
        self.log.rule.map_or("", Rule::name)
    }

    fn congruences(&self) -> Vec<String> {
        let frames =
            if self.log.is_fresh && !self.log.rule.is_some_and(Rule::is_global) { &self.frames[..] } else { &[] };
        let names = |frames: &[super::frame::Frame]| frames.iter().map(|frame| frame.congruence()).collect::<Vec<_>>();
        if frames.len() <= CONGRUENCES_NAMED {
            return names(frames);
        }
        let end = CONGRUENCES_NAMED / 4;
        [names(&frames[..end]), vec!["…".into()], names(&frames[frames.len() - end..])].concat()
    }

    fn called(&self, name: &str) -> bool {
        let is_named = |callee: &Term| match callee.kind() {
            Kind::Def(def) => *def.name == *name,
            _ => self.log.locals.is_called(callee, name),
        };
        self.log.rule == Some(Rule::Beta) && self.log.callee.as_ref().is_some_and(is_named)
    }

    fn is_in_library_call(&self) -> bool {
        self.is_inside_library()
    }

    fn term(&self) -> Result<Expr, Halt> {
        Ok(Rc::new(self.whole_term(self.focus.term())?))
    }

    fn store(&self) -> Result<Cow<'_, Store>, Halt> {
        let mut store = Cow::Borrowed(&self.store);
        if self.heap.len() > 0 {
            let heap = self.heap_with(Plugged::within(&self.frames, self.focus.term())?.forced);
            store.to_mut().convert(|cells| heap.read_back(cells))?;
        }
        Ok(store)
    }

    fn show(&self, look: Look, printer: &mut Printer) -> Result<State, Halt> {
        self.view(&[], look, printer)
    }

    fn derive(&self, style: Style) -> Result<Box<dyn Tree>, Halt> {
        derive::next_step(self, style)
    }

    fn report(&self, stopped: Option<Ending>, parts: Option<usize>) -> Run {
        let stopped = match stopped {
            Some(Ending::Limit(_)) if self.unrolls_for_ever() => Some(Ending::Limit(ENDLESS_UNROLLING.into())),
            other => other,
        };
        let mut run = Run::new(Ending::Interrupted, self.log.calls, self.store.clone());
        run.ending = stopped.map_or_else(|| self.conclude(&mut run, parts), Ok).unwrap_or_else(Ending::from);
        if self.heap.len() > 0 {
            let _reporting = watch::reporting();
            if let Err(halt) = run.store.convert(|cells| self.heap.read_back(cells)) {
                (run.ending, run.store) = (halt.into(), Store::default());
            }
        }
        run
    }
}

impl Machine {
    pub(super) fn behind(stepper: &dyn Stepper) -> Option<&Machine> {
        (stepper as &dyn Any).downcast_ref()
    }

    /// Innermost reduction normalises every subterm, and a recursive function has no normal form.
    fn unrolls_for_ever(&self) -> bool {
        let is_recursive = |kind: &Kind| matches!(kind, Kind::Def(def) if def.is_recursive());
        let has_recursion = |term: &Term| matches!(term.find(Has::NAME, is_recursive), Ok(Some(_)));
        let _reporting = watch::reporting();
        let near = self.frames.iter().rev().take(CONGRUENCES_NAMED).flat_map(|frame| frame.form.children());
        self.order == Order::Applicative
            && (self.rule() == Rule::Rec.name() || near.chain([&self.focus.term()]).any(has_recursion))
    }

    /// The value or the raised value, if the machine has ended with one.
    fn result(&self) -> Option<&Term> {
        match &self.focus {
            Focus::Value(value) | Focus::Normal(value) | Focus::Failed(_, Failure::Uncaught(value)) => Some(value),
            _ => None,
        }
    }

    /// Why the machine cannot step, unless that is because it has a value.
    pub(super) fn obstacle(&self) -> Option<Phrase> {
        match &self.focus {
            Focus::Failed(_, Failure::Stuck(why)) => Some((**why).clone()),
            Focus::Failed(raise, Failure::Uncaught(_)) => Some(Phrase::quoting("no `try` is around {}", [raise])),
            Focus::Failed(thunk, Failure::BlackHole) => {
                Some(Phrase::quoting("the thunk {} needs its own value (a black hole)", [thunk]))
            }
            Focus::Normal(term) => fault_at_head(term),
            _ => None,
        }
    }

    fn conclude(&self, run: &mut Run, parts: Option<usize>) -> Result<Ending, Halt> {
        if !matches!(self.focus, Focus::Failed(..)) && (!self.frames.is_empty() || self.result().is_none()) {
            return self.at_next_redex()?.conclude_here(run, parts);
        }
        self.conclude_here(run, parts)
    }

    fn conclude_here(&self, run: &mut Run, parts: Option<usize>) -> Result<Ending, Halt> {
        let is_uncaught = matches!(self.focus, Focus::Failed(_, Failure::Uncaught(_)));
        match (self.obstacle().filter(|_| !is_uncaught), &self.focus) {
            (Some(why), Focus::Failed(_, Failure::BlackHole)) => return Ok(Ending::Cycle(why)),
            (Some(why), focus) => {
                let marked = Term::new(Kind::Marked(Mark::Redex, focus.term()));
                return Ok(Ending::Stuck(Rc::new(self.whole_term(marked)?), why));
            }
            (None, _) => {}
        }
        let Some(result) = self.result() else { return Ok(Ending::Interrupted) };
        let meaning = self.order.passing().meaning();
        let mut shown = self.heap.read_back(result)?.unfolded(meaning)?;
        if let Some(most) = parts.filter(|_| self.order.leaves_parts() && shown.kind().is_constructor()) {
            run.unforced = Some(Rc::new(shown));
            shown = Parts::of(self, result, most).finish()?.unfolded(meaning)?;
        }
        // A recursive function that keeps its name may have a redex inside.
        let is_normal = self.order.normalises() && !shown.has(Has::NAME);
        run.noun = match self.order {
            Order::Head if is_normal => "head normal form",
            _ if is_normal => "normal form",
            _ if self.order.normalises() => "result",
            _ => "value",
        };
        Ok(if is_uncaught { Ending::Raised(Rc::new(shown)) } else { Ending::Value(Rc::new(shown)) })
    }
}
