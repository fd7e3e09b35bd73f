//! An open trace: where `:step` stands, and how it moves.

use std::rc::Rc;

use super::moves::Travel;
use super::views::Draw;
use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::watch::{self, Halt};
use crate::derivation::Explorer;
use crate::doc::{Doc, Role};
use crate::language::{Ending, Look, Program, Runner, Strategy, Style, Watched};
use crate::session::Session;
use crate::session::settings::names_rule;
use crate::session::timeline::{Goal, Timeline};
use crate::session::viewpoint::{LINE_ROOM, Viewpoint};
use crate::view::Position;

pub(in crate::session) struct Stepping {
    strategy: Rc<dyn Strategy>,
    timeline: Timeline,
    /// Why the last move stopped short, if it did.
    stopped: Option<Ending>,
    pub(super) whole_trace: Draw,
}

impl Stepping {
    pub(super) fn new(session: &Session, program: Rc<dyn Program>) -> Result<Stepping, Error> {
        let Watched::Steps(stepper) = program.watch(session.state.store.clone())? else {
            return Err(Error::usage(format!(
                "`{}` takes big steps, so there are no small ones to go through",
                session.strategy()
            ))
            .hint("grow its derivation with `:explore e`, or change to `:eager` or `:lazy`"));
        };
        let (strategy, whole_trace) = (session.state.strategy.clone(), Rc::new(session.tracing(program)));
        Ok(Stepping { strategy, timeline: Timeline::new(stepper), stopped: None, whole_trace })
    }

    /// Gives false if it sought a rule or a name, and met none.
    pub(super) fn travel(&mut self, travel: Travel, budget: Budget) -> Result<bool, Error> {
        let (now, mut has_found) = (self.timeline.now().steps(), true);
        let travelled = match travel {
            Travel::Forward(1..) | Travel::Until(_) if self.end()?.is_some() => {
                return Err(Error::usage("this is the last step").hint("`:back` and `:goto N` still work"));
            }
            Travel::Back(1..) if now == 0 => return Err(Error::usage("this is the start")),
            Travel::Forward(steps) => self.timeline.go_to(Goal::Step(now.saturating_add(steps)), budget),
            Travel::Back(steps) => self.timeline.go_to(Goal::Step(now.saturating_sub(steps)), budget),
            Travel::To(step) => self.timeline.go_to(Goal::Step(step), budget),
            Travel::End => self.timeline.go_to(Goal::End, budget),
            Travel::Until(word) => {
                // Each move goes at least once round a cycle, where the rule may well be.
                let mut laps = 0;
                let is_named =
                    |runner: &Runner| names_rule(word, runner.stepper().rule()) || runner.stepper().called(word);
                let mut has_arrived = |runner: &Runner| {
                    laps += u64::from(runner.period().is_some());
                    has_found = runner.steps() > now && is_named(runner);
                    has_found || (runner.steps() > now && runner.period().is_some_and(|period| laps > period))
                };
                self.timeline.go_to(Goal::Where(&mut has_arrived), budget)
            }
        };
        self.stopped = travelled.err();
        Ok(has_found)
    }

    /// The run, moved on to its end, if no step can follow.
    fn end(&self) -> Result<Option<Runner>, Halt> {
        let mut runner = self.timeline.now().fork();
        Ok((!runner.force_step()?).then_some(runner))
    }

    pub(super) fn position(&self, view: &Viewpoint) -> Result<Position, Halt> {
        watch::relax();
        let now = self.timeline.now();
        let (stepper, has_stepped) = (now.stepper(), now.steps() > 0);
        let mut printer = view.printer(LINE_ROOM);
        let state = view.state(stepper, Look { context: true, ..view.look() }, &mut printer)?;
        let (run, remark) = match &self.stopped {
            Some(Ending::Interrupted) => (None, Some(Doc::of(Role::Bad, "interrupted"))),
            Some(stopped) => (Some(now.report(Some(stopped.clone()), None)), None),
            None => (self.end()?.map(|ended| ended.report(None, view.settings.forced_parts())), None),
        };
        let goes_on = run.is_none() || self.stopped.is_some();
        let moves = [(":next", goes_on), (":continue", goes_on), (":back", has_stepped), (":why", true)];
        Ok(Position {
            step: now.steps(),
            state,
            rule: has_stepped.then(|| stepper.rule().into()),
            congruences: if view.settings.style == Style::Sos { stepper.congruences() } else { Vec::new() },
            end: run.map(|run| view.evaluation(self.strategy.info(), &run)),
            legend: printer.legend(),
            remark,
            moves: moves.into_iter().filter_map(|(command, possible)| possible.then_some(command)).collect(),
        })
    }

    pub(super) fn why(&self, view: &Viewpoint) -> Result<Explorer, Halt> {
        view.step_tree(self.timeline.at(self.timeline.now().steps().saturating_sub(1))?.stepper())
    }
}
