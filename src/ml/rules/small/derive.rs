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
use crate::ml::syntax::Printer;
use crate::ml::term::{Loc, Term};

pub(super) fn next_step(machine: &Machine, style: Style) -> Result<Box<dyn Tree>, Halt> {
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
    let scopes = std::iter::once(List::default()).chain(before.frames.iter().scan(List::default(), within)).collect();
    let step = Step { before: Levels::of(before)?, after: Levels::of(after)?, scopes, depth, verdict, style };
    Ok(record(step, 0))
}

/// A goal is a level: the count of frames that have been taken off.
struct Step {
    before: Levels,
    after: Levels,
    scopes: Vec<List<Name>>,
    /// The level of the axiom.
    depth: usize,
    verdict: Verdict,
    style: Style,
}

enum Verdict {
    Steps(Rule),
    Value,
    Blocked(Phrase),
}

struct Levels {
    machine: Machine,
    /// At each level, the term and how many of `forced` are inside it.
    terms: Vec<(Term, usize)>,
    forced: Vec<(Loc, Term)>,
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
        match (&self.verdict, self.style) {
            (_, Style::Sos) if *node.goal < self.depth => self.before.machine.frames[*node.goal].congruence(),
            (_, Style::Context) if *node.goal < self.depth => "E-Ctx".into(),
            _ if *node.goal < self.depth => "E-Cong".into(),
            (Verdict::Steps(rule), _) => rule.name().into(),
            (Verdict::Value, _) => "Val".into(),
            (Verdict::Blocked(_), _) => "?".into(),
        }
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
