//! The derivation of one step: congruence rules for the frames, over the axiom.

use super::layers::Plugged;
use super::machine::Machine;
use crate::base::list::List;
use crate::base::name::Name;
use crate::base::watch::{self, Halt};
use crate::derivation::{Action, Judgments, Rules, Seen, Tree, record};
use crate::doc::{Doc, Role};
use crate::language::{Move, Phrase, Style};
use crate::ml::rules::contraction::Rule;
use crate::ml::rules::tables::{beside, related};
use crate::ml::syntax::{Printer, State};
use crate::ml::term::{Loc, Term};

pub(super) fn next_step(machine: &Machine, style: Style) -> Result<Box<dyn Tree>, Halt> {
    Ok(record(Step::next(machine, style)?, 0))
}

/// A goal is a level: the count of frames that have been taken off.
pub(super) struct Step {
    pub before: Levels,
    pub after: Levels,
    pub scopes: Vec<List<Name>>,
    /// The level of the axiom.
    pub depth: usize,
    pub verdict: Verdict,
    style: Style,
}

pub(super) enum Verdict {
    Steps(Rule),
    Value,
    Blocked(Phrase),
}

pub(super) struct Levels {
    pub machine: Machine,
    /// At each level, the term and how many of `forced` are inside it.
    terms: Vec<(Term, usize)>,
    forced: Vec<(Loc, Term)>,
}

impl Step {
    pub(super) fn next(machine: &Machine, style: Style) -> Result<Step, Halt> {
        let mut before = machine.at_next_redex()?;
        let (after, made) = loop {
            let mut after = before.clone();
            match after.make_move()? {
                made @ (Move::Step | Move::End) => break (after, made),
                _ => before = after.at_next_redex()?,
            }
        };
        let verdict = match (after.log.rule.filter(|_| made == Move::Step), before.obstacle()) {
            (Some(rule), _) => Verdict::Steps(rule),
            (None, Some(why)) => Verdict::Blocked(why),
            (None, None) => Verdict::Value,
        };
        let depth = if matches!(verdict, Verdict::Steps(rule) if rule.is_global()) { 0 } else { before.frames.len() };
        let within = |scope: &mut List<Name>, frame: &super::frame::Frame| {
            *scope = frame.scope_within(scope.clone());
            Some(scope.clone())
        };
        let scopes =
            std::iter::once(List::default()).chain(before.frames.iter().scan(List::default(), within)).collect();
        Ok(Step { before: Levels::of(before)?, after: Levels::of(after)?, scopes, depth, verdict, style })
    }

    pub(super) fn rule_at(&self, level: usize, style: Style) -> String {
        match (&self.verdict, style) {
            (_, Style::Sos) if level < self.depth => self.before.machine.frames[level].congruence(),
            (_, Style::Context) if level < self.depth => "E-Ctx".into(),
            _ if level < self.depth => "E-Cong".into(),
            (Verdict::Steps(rule), _) => rule.name().into(),
            (Verdict::Value, _) => "Val".into(),
            (Verdict::Blocked(_), _) => "?".into(),
        }
    }
}

impl Levels {
    fn of(machine: Machine) -> Result<Levels, Halt> {
        let mut plugged = Plugged::new(machine.focus.term());
        let mut terms = vec![(plugged.term.clone(), 0)];
        for frame in machine.frames.iter().rev() {
            watch::poll()?;
            plugged.wrap(frame);
            terms.push((plugged.term.clone(), plugged.forced.len()));
        }
        terms.reverse();
        Ok(Levels { machine, terms, forced: plugged.forced })
    }

    pub(super) fn has_thunks(&self) -> bool {
        self.machine.heap.len() > 0
    }

    /// The term at a level and the store, with each thunk replaced by what it holds.
    pub(super) fn state(&self, level: usize) -> Result<State, Halt> {
        let (term, forced) = &self.terms[level];
        let heap = self.machine.heap_with(self.forced[..*forced].to_vec());
        let cells = self.machine.store.cells().map(|(loc, held)| Ok((loc, heap.read_back(held)?)));
        let printed = self.machine.store.printed().text().to_string();
        Ok(State {
            printed,
            term: heap.read_back(term)?,
            cells: cells.collect::<Result<_, Halt>>()?,
            thunks: Vec::new(),
        })
    }

    fn show(&self, level: usize, scope: &List<Name>, printer: &mut Printer) -> Doc {
        let (term, forced) = &self.terms[level];
        let shown = printer.term_under(term, scope);
        beside(shown, self.machine.table(&[term], &self.forced[..*forced], printer).unwrap_or_default())
    }
}

impl Rules for Step {
    type Goal = usize;
    type Output = ();
    type Resume = ();
    type Fault = Phrase;

    fn start(&mut self, &level: &usize) -> Result<Action<Step>, Halt> {
        Ok(match &self.verdict {
            _ if level < self.depth => Action::Tail(if self.style == Style::Context { self.depth } else { level + 1 }),
            Verdict::Blocked(why) => Action::Block(why.clone()),
            Verdict::Steps(_) | Verdict::Value => Action::Finish(()),
        })
    }

    fn resume(&mut self, (): (), (): ()) -> Result<Action<Step>, Halt> {
        Ok(Action::Finish(()))
    }
}

impl Judgments for Step {
    fn rule(&self, node: &Seen<'_, Step>) -> String {
        self.rule_at(*node.goal, self.style)
    }

    fn judgment(&self, &level: &usize, output: Option<&()>, printer: &mut Printer) -> Doc {
        let scope = &self.scopes[level];
        let before = self.before.show(level, scope, printer);
        match (&self.verdict, output) {
            (Verdict::Value, _) => {
                let word = if self.before.machine.order.normalises() { "normal" } else { "val" };
                before.with(Role::Plain, " ").with(Role::Keyword, word)
            }
            (_, Some(())) => related(&before, "⟶", &self.after.show(level, scope, printer)),
            (_, None) => related(&before, "⟶", &Doc::of(Role::Faint, "?")),
        }
    }

    fn output(&self, &level: &usize, (): &(), printer: &mut Printer) -> Doc {
        printer.term_under(&self.after.terms[level].0, &self.scopes[level])
    }

    fn explain(&self, why: &Phrase, printer: &mut Printer) -> Doc {
        why.show(printer)
    }
}
