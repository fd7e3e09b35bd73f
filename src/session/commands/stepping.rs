//! An open trace: where `:step` stands, and how it moves.

use std::rc::Rc;

use super::moves::Travel;
use super::views::Draw;
use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::watch::{self, Halt};
use crate::base::words::counted;
use crate::derivation::Explorer;
use crate::doc::{Doc, Role};
use crate::language::{Ending, Goal, Look, Program, Runner, Strategy, Style, Timeline, Watched};
use crate::ml::rules::with_redexes_marked;
use crate::session::Session;
use crate::session::settings::{as_size, names_rule};
use crate::session::viewpoint::{LINE_ROOM, Viewpoint};
use crate::view::{Body, Choice, Position};

pub(in crate::session) struct Stepping {
    strategy: Rc<dyn Strategy>,
    timeline: Timeline,
    /// Why the last move stopped short, if it did.
    stopped: Option<Ending>,
    /// What it holds, which counts against the memory limit of each move.
    bytes: isize,
    program: Rc<dyn Program>,
}

impl Stepping {
    pub(super) fn new(session: &Session, program: Rc<dyn Program>) -> Result<Stepping, Error> {
        let Watched::Steps(stepper) = program.watch()? else {
            return Err(Error::usage(format!(
                "`{}` takes big steps, so there are no small ones to go through",
                session.strategy()
            ))
            .hint("grow its derivation with `:explore e`, or change to `:eager` or `:lazy`"));
        };
        let strategy = session.state.strategy.clone();
        Ok(Stepping { strategy, timeline: Timeline::new(stepper), stopped: None, bytes: 0, program })
    }

    /// From the start to the end, by the successors that have been chosen.
    pub(super) fn whole_trace(&self) -> Draw {
        let (strategy, program, route) = (self.strategy.clone(), self.program.clone(), self.timeline.route());
        Rc::new(move |view: &Viewpoint| Ok(Body::Trace(view.trace_along(strategy.info(), &*program, &route)?).into()))
    }

    /// Gives false if it sought a rule or a name, and met none.
    pub(super) fn travel(&mut self, travel: Travel, budget: Budget) -> Result<bool, Error> {
        let (now, mut has_found) = (self.timeline.now().steps(), true);
        watch::charge(self.bytes);
        let travelled = match travel {
            Travel::Forward(1..) | Travel::Until(_) | Travel::Choose(_) if self.end()?.is_some() => {
                return Err(Error::usage("this is the last step").hint("`:back` and `:goto N` still work"));
            }
            Travel::Back(1..) if now == 0 => return Err(Error::usage("this is the start")),
            Travel::Forward(steps) => self.timeline.go_to(Goal::Step(now.saturating_add(steps)), budget),
            Travel::Back(steps) => self.timeline.go_to(Goal::Step(now.saturating_sub(steps)), budget),
            Travel::To(step) => self.timeline.go_to(Goal::Step(step), budget),
            Travel::Choose(number) => {
                self.choose(number)?;
                self.timeline.go_to(Goal::Step(now + 1), budget)
            }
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
        (self.stopped, self.bytes) = (travelled.err(), watch::held().max(0));
        Ok(has_found)
    }

    fn choose(&mut self, number: u64) -> Result<(), Error> {
        let choices = self.timeline.now().choices()?;
        let count = choices.len().max(1) as u64;
        if !(1..=count).contains(&number) {
            let hint = if count == 1 { "`:next` takes it".into() } else { format!("give a number from 1 to {count}") };
            return Err(Error::usage(format!("this term has {}", counted(count, "successor"))).hint(hint));
        }
        choices.into_iter().nth(as_size(number - 1)).into_iter().for_each(|choice| self.timeline.choose(choice));
        Ok(())
    }

    /// The run, moved on to its end, if no step can follow.
    fn end(&self) -> Result<Option<Runner>, Halt> {
        let Ok(mut runner) = self.timeline.now().try_fork() else { return Ok(None) };
        Ok((!runner.force_step()?).then_some(runner))
    }

    pub(super) fn position(&self, view: &Viewpoint) -> Result<Position, Halt> {
        let _reporting = watch::reporting();
        let now = self.timeline.now();
        let (stepper, has_stepped) = (now.stepper(), now.steps() > 0);
        let mut printer = view.printer(LINE_ROOM);
        let state = view.state(stepper, Look { context: true, ..view.look() }, &mut printer)?;
        let mut choices = Vec::new();
        for mut choice in
            if self.stopped.is_none() { stepper.choices()? } else { Vec::new() }.into_iter().take(view.shown())
        {
            let before = view.state(&*choice, view.look(), &mut printer)?.term;
            choice.step()?;
            choices.push(Choice { before, rule: choice.rule().into(), after: choice.term()?.show(&mut printer) });
        }
        let term = view.interactive.then(|| stepper.term()).transpose()?.filter(|term| term.is_ml());
        let small = term.as_ref().and_then(|term| term.as_term()).filter(|term| term.size() <= LINE_ROOM);
        let redexes = small.map(with_redexes_marked).transpose()?.map(|marked| printer.term(&marked));
        let (run, remark) = match &self.stopped {
            Some(Ending::Interrupted) => (None, Some(Doc::of(Role::Bad, "interrupted"))),
            Some(stopped) => (Some(now.report(Some(stopped.clone()), None)), None),
            None => (self.end()?.map(|ended| ended.report(None, view.settings.forced_parts())), None),
        };
        let goes_on = run.is_none() || self.stopped.is_some();
        let moves = [
            (":next", goes_on),
            (":choose N", !choices.is_empty()),
            (":continue", goes_on),
            (":back", has_stepped),
            (":why", true),
        ];
        Ok(Position {
            step: now.steps(),
            state,
            rule: has_stepped.then(|| stepper.rule().into()),
            congruences: if view.settings.style == Style::Sos { stepper.congruences() } else { Vec::new() },
            end: run.map(|run| view.evaluation(self.strategy.info(), &run)),
            legend: printer.legend(),
            choices,
            redexes,
            remark,
            moves: moves.into_iter().filter_map(|(command, possible)| possible.then_some(command)).collect(),
        })
    }

    pub(super) fn why(&self, view: &Viewpoint) -> Result<Explorer, Halt> {
        view.step_tree(self.timeline.at(self.timeline.now().steps().saturating_sub(1))?.stepper())
    }
}
