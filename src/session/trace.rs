//! Builds a trace: a line for each step of a small-step run, or for each call of a big-step one.

use super::settings::Settings;
use super::viewpoint::{LINE_ROOM, Viewpoint};
use crate::base::budget::Budget;
use crate::base::bulk::until_halted;
use crate::base::watch::{self, Halt};
use crate::base::words::counted;
use crate::derivation::{Explorer, Extent};
use crate::doc::{Doc, Role};
use crate::language::{CallEvent, Caller, Ending, Info, Look, Move, Program, Run, Runner, Stepper, Style, Watched};
use crate::ml::rules::store_table;
use crate::ml::syntax::{Detail, Printer};
use crate::view::{Derivation, LineKind, State, Trace, TraceLine};

/// How many uncounted lines there may be for each counted step that can be shown.
const EXTRA_LINES: usize = 8;
/// Steps come with their derivations until these have this much text.
const DERIVATION_BYTES: usize = 4 << 20;

impl Viewpoint {
    pub(super) fn trace(&self, strategy: &Info, program: &dyn Program) -> Result<Trace, Halt> {
        self.trace_along(strategy, program, &[])
    }

    /// The route has the successors that were chosen.
    pub(super) fn trace_along(&self, strategy: &Info, program: &dyn Program, route: &[Runner]) -> Result<Trace, Halt> {
        match program.watch()? {
            Watched::Steps(stepper) => self.trace_steps(strategy, Runner::new(stepper), route),
            Watched::Calls(caller) => Ok(self.trace_calls(strategy, program, caller)),
        }
    }

    /// For a program, the whole term and store alone.
    pub(super) fn state(&self, stepper: &dyn Stepper, look: Look, printer: &mut Printer) -> Result<State, Halt> {
        match self.detail {
            Detail::Whole => {
                let cells = stepper.store()?;
                let (store, printed) = (store_table(&cells, printer), cells.printed().text().to_owned());
                Ok(State { term: stepper.term()?.show(printer), store, printed, notes: Vec::new() })
            }
            Detail::Brief => stepper.show(look, printer),
        }
    }

    /// The whole derivation of the next step.
    pub(super) fn step_tree(&self, stepper: &dyn Stepper) -> Result<Explorer, Halt> {
        let mut explorer = Explorer::new(stepper.derive(self.settings.style)?);
        explorer.go_to(u64::MAX, self.settings.view_budget());
        Ok(explorer)
    }

    fn trace_steps(&self, strategy: &Info, mut runner: Runner, route: &[Runner]) -> Result<Trace, Halt> {
        let budget = self.settings.view_budget();
        let mut printer = self.printer(LINE_ROOM);
        runner.follow(route);
        let start = self.state(runner.stepper(), self.look(), &mut printer)?;
        let mut lister = Lister {
            view: self,
            printer,
            lines: Vec::new(),
            listed: 0,
            hidden: 0,
            notes: start.notes.clone(),
            derived: 0,
        };
        let followed = lister.follow(&mut runner, route, budget, LineKind::Step);
        // For a person, hidden steps have been mentioned where they were.
        let mut accounted = if self.detail == Detail::Brief { runner.steps() } else { lister.listed };
        let stopped = followed.and_then(|()| {
            while runner.step(budget)? {
                runner.follow(route);
            }
            Ok(())
        });
        let run = runner.report(stopped.err(), self.settings.forced_parts());
        if watch::is_interrupted() && lister.lines.len() > self.shown() {
            let kept = lister.lines[..self.shown()].to_vec();
            watch::discard(std::mem::replace(&mut lister.lines, kept));
            let number = |line: &TraceLine| if let LineKind::Step(number) = line.kind { Some(number) } else { None };
            accounted = lister.lines.iter().rev().find_map(number).unwrap_or(0);
        }
        let omitted = runner.steps() - accounted;
        if let (Some(most), Some(_), Detail::Brief, 0) =
            (self.settings.forced_parts(), &run.unforced, self.detail, omitted)
        {
            lister.follow_parts(runner.stepper(), most, budget);
        }
        watch::discard(runner);
        let legend = lister.printer.legend();
        Ok(Trace {
            start,
            lines: lister.lines,
            omitted,
            end: self.evaluation(strategy, &run),
            legend,
            remarks: Vec::new(),
        })
    }

    fn trace_calls(&self, strategy: &Info, program: &dyn Program, caller: Box<dyn Caller>) -> Trace {
        let (run, events) = caller.run(self.settings.view_budget(), self.settings.forced_parts(), self.shown());
        self.promptly(|| self.list_calls(strategy, program, &run, &events))
    }

    fn list_calls(&self, strategy: &Info, program: &dyn Program, run: &Run, events: &[CallEvent]) -> Trace {
        let mut printer = self.printer(LINE_ROOM);
        let start = State { term: program.subject().show(&mut printer), ..State::default() };
        let (mut number, mut depth) = (0, 0);
        let line = |event: &CallEvent| {
            let (kind, rule, term) = match event {
                CallEvent::Call { rule, call } => {
                    (number, depth) = (number + 1, depth + 1);
                    (LineKind::Call { number, depth: depth - 1 }, rule.as_str(), call)
                }
                CallEvent::Return(result) => {
                    depth -= 1;
                    (LineKind::Return { depth }, "", result)
                }
            };
            TraceLine::new(kind, rule, State { term: term.show(&mut printer), ..State::default() })
        };
        // A call has two lines at most. There are more only if Ctrl-C has lowered `shown` since.
        let lines = until_halted(events).take(self.shown().saturating_mul(2)).map(line).collect();
        let (omitted, legend) = (run.calls.saturating_sub(number), printer.legend());
        Trace { start, lines, omitted, end: self.evaluation(strategy, run), legend, remarks: Vec::new() }
    }
}

/// Whether `:set hide` covers the last step.
fn is_folded(settings: &Settings, stepped: &dyn Stepper) -> bool {
    settings.hides(stepped.rule()) || (stepped.is_in_library_call() && settings.hides("library"))
}

struct Lister<'a> {
    view: &'a Viewpoint,
    printer: Printer<'a>,
    lines: Vec<TraceLine>,
    /// Steps that have a line.
    listed: u64,
    /// Steps that have been folded away since the last line.
    hidden: u64,
    /// The notes of the last state, which are not made again.
    notes: Vec<Doc>,
    /// The bytes of the derivations so far.
    derived: usize,
}

impl Lister<'_> {
    /// Lists moves until the run ends or there is no more room.
    fn follow(
        &mut self,
        runner: &mut Runner,
        route: &[Runner],
        budget: Budget,
        kind: fn(u64) -> LineKind,
    ) -> Result<(), Ending> {
        let settings = &self.view.settings;
        let is_for_people = self.view.detail == Detail::Brief;
        let most_lines = self.view.shown().saturating_mul(EXTRA_LINES);
        let mut before = self.view.interactive.then(|| runner.stepper().fork());
        let mut is_chosen = runner.follow(route);
        let ended = loop {
            if self.listed >= settings.show {
                break Ok(());
            }
            let has_room = is_for_people && self.lines.len() < most_lines;
            let successors = match has_room.then(|| runner.stepper().choices()).transpose() {
                Ok(choices) => choices.map_or(0, |choices| choices.len() as u64),
                Err(halt) => break Err(halt.into()),
            };
            let made = match runner.advance(budget) {
                Ok(Move::End) => break Ok(()),
                Ok(made) => made,
                Err(ending) => break Err(ending),
            };
            let which =
                if std::mem::replace(&mut is_chosen, runner.follow(route)) { "chosen from" } else { "the first of" };
            let stepper = runner.stepper();
            let is_unfolded = self.view.unfolded.iter().any(|steps| steps.contains(&runner.steps()));
            match made {
                Move::Step if !is_unfolded && is_folded(settings, stepper) => self.hidden += 1,
                Move::Step => {
                    let derivation = before.as_deref().map(|before| self.derivation(before)).transpose()?;
                    let mut line = self.line(kind(runner.steps()), stepper.rule(), stepper)?;
                    let mark = || Doc::prose(Role::Faint, &format!("({which} {successors} successors)"));
                    line.state.notes.extend((successors > 1).then(mark));
                    let congruences = if settings.style == Style::Sos { stepper.congruences() } else { Vec::new() };
                    self.lines.push(TraceLine { congruences, derivation, ..line });
                    self.listed += 1;
                }
                Move::Unfold if has_room => self.add(LineKind::Unfolding, "", stepper)?,
                Move::Shift(word) if has_room && settings.style == Style::Machine && self.hidden == 0 => {
                    self.add(LineKind::Move, word, stepper)?;
                }
                _ => {}
            }
            if made == Move::Step && before.is_some() {
                before = (self.derived < DERIVATION_BYTES).then(|| stepper.fork());
            }
        };
        // The last state is always shown.
        if self.hidden > 0 && is_for_people {
            self.hidden -= 1;
            let _reporting = watch::reporting();
            self.add(kind(runner.steps()), runner.stepper().rule(), runner.stepper())?;
        }
        ended
    }

    /// Goes on through the parts of a lazy value, if they take any steps.
    fn follow_parts(&mut self, ended: &dyn Stepper, most: usize, budget: Budget) {
        let Some(parts) = ended.parts(most).filter(|parts| parts.fork().step() == Ok(true)) else { return };
        self.remark("that is a value; its parts are now evaluated for printing, outside the count");
        let (mut runner, listed) = (Runner::new(parts), self.listed);
        let followed = self.follow(&mut runner, &[], budget, |_| LineKind::PartStep);
        if followed.is_err() || runner.force_step() != Ok(false) {
            self.remark("and so on");
        }
        self.listed = listed;
    }

    fn add(&mut self, kind: LineKind, rule: &str, stepper: &dyn Stepper) -> Result<(), Halt> {
        let line = self.line(kind, rule, stepper)?;
        self.lines.push(line);
        Ok(())
    }

    fn line(&mut self, kind: LineKind, rule: &str, stepper: &dyn Stepper) -> Result<TraceLine, Halt> {
        if self.hidden > 0 && self.view.detail == Detail::Brief {
            let hidden = std::mem::take(&mut self.hidden);
            self.remark(&format!("{} hidden", counted(hidden, "step")));
        }
        let mut state = self.view.state(stepper, self.view.look(), &mut self.printer)?;
        let earlier = std::mem::replace(&mut self.notes, state.notes.clone());
        state.notes.retain(|note| !earlier.contains(note));
        Ok(TraceLine::new(kind, rule, state))
    }

    fn derivation(&mut self, before: &dyn Stepper) -> Result<Derivation, Halt> {
        // Long terms are given whole only at first, so that more steps can have a derivation.
        let spacious = self.view.spacious && self.derived < DERIVATION_BYTES / 8;
        let view = Viewpoint { interactive: false, spacious, ..self.view.clone() };
        let derivation = view.picture(&view.step_tree(before)?, Extent::Tree, false);
        // A deep context takes work even where little of it is shown.
        self.derived += derivation.bytes() + before.weight();
        Ok(derivation)
    }

    fn remark(&mut self, sentence: &str) {
        let state = State { term: Doc::prose(Role::Faint, sentence), ..State::default() };
        self.lines.push(TraceLine::new(LineKind::Remark, "", state));
    }
}
