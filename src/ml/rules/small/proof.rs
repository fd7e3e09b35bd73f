//! Holds a written tree to the small-step rules.
//!
//! The machine takes the root's step, and each premise that is the one that its frame asks for is
//! checked against that same step, one level further in. So a premise may stand under a binder.

use std::rc::Rc;

use super::derive::{Step, Verdict};
use super::machine::Machine;
use super::written::{heap_of, read_back};
use super::{Order, SmallStep};
use crate::base::error::Error;
use crate::base::legend::Legend;
use crate::base::name::Name;
use crate::base::source::Snippet;
use crate::base::watch::{self, Halt};
use crate::derivation::Judgments;
use crate::derivation::proof::{Calculus, Flaw};
use crate::doc::{Doc, Role};
use crate::language::{Context, Strategy, Style};
use crate::ml::rules::evaluate_names;
use crate::ml::rules::tables::{Cells, same_cells, show_cells, store_of};
use crate::ml::syntax::{Notation, Printer, State, StateReader, outermost, with_angle_brackets};
use crate::ml::term::{Alpha, Env, Kind, Term};
use crate::view::{Agreement, Inference};

pub(super) struct Examined<'a> {
    strategy: &'a SmallStep,
    context: Context<'a>,
    reader: StateReader<'a>,
}

/// `e | σ ⟶ e′ | σ′`, or `v val`.
pub(super) struct Stated {
    before: State,
    after: After,
    /// The step that its term takes, of which it is this level.
    step: Rc<Step>,
    level: usize,
}

enum After {
    State(State),
    Value,
    Unknown,
}

impl<'a> Examined<'a> {
    pub(super) fn new(strategy: &'a SmallStep, context: &Context<'a>, legend: &'a Legend) -> Examined<'a> {
        let reader = StateReader::new(context.reader(), legend, Self::keeps_name);
        Examined { strategy, context: *context, reader }
    }

    fn state(&mut self, text: &Snippet, bound: &[Name]) -> Result<State, Error> {
        let state = self.reader.state(text, bound)?;
        if self.strategy.order == Order::Eager {
            evaluate_names(state.cells.iter().map(|(_, held)| held).chain([&state.term]))?;
        }
        Ok(State { term: state.term.erased()?, ..state })
    }

    /// What stands on each side of the arrow. A `->` may be part of a term, so each is tried.
    fn sides(&mut self, text: &Snippet, bound: &[Name]) -> Result<(State, After), Error> {
        if let Some(value) = [" val", " normal"].iter().find_map(|word| text.text().strip_suffix(word))
            && outermost(text, &["⟶", "-->"]).next().is_none()
            && let Ok(value) = self.state(&text.slice(text.span.start(), text.span.start() + value.len()), bound)
        {
            return Ok((value, After::Value));
        }
        let name = &self.strategy.info.name;
        let mut failure = Error::syntax(format!(
            "under `{name}`, a judgment is `e ⟶ e′`; for `e ⇓ v`, change to `:substitution` or `:environment`"
        ));
        for sign in outermost(text, &["⟶", "-->"]).chain(outermost(text, &[" -> ", " → "])) {
            let sides = self.state(&text.before(sign), bound).and_then(|before| match text.after(sign) {
                after if matches!(after.text(), "" | "?") => Ok((before, After::Unknown)),
                after => Ok((before, After::State(self.state(&after, bound)?))),
            });
            match sides {
                Ok(sides) => return Ok(sides),
                Err(error) => failure = error,
            }
            watch::check()?;
        }
        Err(failure)
    }

    fn same(&self, one: &Term, other: &Term) -> Result<bool, Halt> {
        Alpha::unfolding(self.strategy.info.meaning).equal(one, other)
    }

    fn same_cells(&self, these: &Cells, those: &Cells) -> Result<bool, Halt> {
        same_cells(these, those, |one, other| self.same(one, other))
    }

    fn same_state(&self, one: &State, other: &State) -> Result<bool, Halt> {
        Ok(self.same(&one.term, &other.term)?
            && self.same_cells(&one.cells, &other.cells)?
            && one.printed == other.printed)
    }

    /// What is wrong with a node whose rule lifts the step at the level `inner`.
    fn congruence(
        &self,
        conclusion: &Stated,
        inner: usize,
        premise: &Stated,
        printer: &mut Printer,
    ) -> Result<Option<Flaw>, Halt> {
        let Stated { step, level, .. } = conclusion;
        let asked = step.before.state(inner)?;
        if !Rc::ptr_eq(step, &premise.step) || !self.same_state(&asked, &premise.before)? {
            return Ok(Some(match self.same(&asked.term, &premise.before.term)? {
                true => Flaw::premise(0, "store", show_cells(&asked.cells, printer)),
                false => Flaw::premise(0, "term", printer.term_under(&asked.term, &step.scopes[inner])),
            }));
        }
        match &premise.after {
            After::Unknown => Ok(None),
            After::Value => Ok(Some(Flaw::premise(0, "form", step.judgment(&inner, None, printer)))),
            // A thunk may be shared with the frames, so the premise alone does not say what they become.
            After::State(_) if step.after.has_thunks() => self.outcome(conclusion, &step.after.state(*level)?, printer),
            After::State(after) => {
                let frames = step.before.machine.frames[*level..inner].iter().rev();
                let term = frames.fold(after.term.clone(), |term, frame| Term::new(frame.clone().fill(term)));
                self.outcome(conclusion, &State { term, ..after.clone() }, printer)
            }
        }
    }

    fn outcome(&self, conclusion: &Stated, found: &State, printer: &mut Printer) -> Result<Option<Flaw>, Halt> {
        Ok(match &conclusion.after {
            After::Unknown => None,
            After::State(stated) if self.same_state(found, stated)? => None,
            After::State(stated) if found.printed != stated.printed => {
                Some(Flaw::conclusion("output", Doc::of(Role::Literal, &format!("out ↦ {:?}", found.printed))))
            }
            After::State(stated) if self.same(&found.term, &stated.term)? => {
                Some(Flaw::conclusion("store", show_cells(&found.cells, printer)))
            }
            _ => Some(Flaw::conclusion(
                "next term",
                printer.term_under(&found.term, &conclusion.step.scopes[conclusion.level]),
            )),
        })
    }
}

impl Calculus for Examined<'_> {
    type Judgment = Stated;

    fn rules(&self) -> Vec<Inference> {
        let mut rules: Vec<Inference> = Vec::new();
        for style in [Style::Sos, Style::Context, Style::Frames] {
            let book = self.strategy.rules(style);
            let new: Vec<Inference> =
                book.rules().filter(|rule| rules.iter().all(|old| old.name != rule.name)).cloned().collect();
            rules.extend(new);
        }
        rules
    }

    fn read(&mut self, text: &Snippet, below: Option<&Stated>) -> Result<Stated, Error> {
        let text = with_angle_brackets(text);
        let (before, after) = self.sides(&text, &[])?;
        let plain = read_back(before.clone())?;
        let without_thunks = |after| {
            Ok::<_, Halt>(if let After::State(state) = after { After::State(read_back(state)?) } else { after })
        };
        for (step, level) in
            below.iter().flat_map(|below| [below.level + 1, below.step.depth].map(|level| (&below.step, level)))
        {
            if level > step.depth || below.is_some_and(|below| level <= below.level) {
                continue;
            }
            let asked = step.before.state(level)?;
            let (before, after) = self.sides(&text, &names_given(&asked.term, &plain.term)?)?;
            let before = read_back(before)?;
            if self.same_state(&asked, &before)? {
                return Ok(Stated { before, after: without_thunks(after)?, step: step.clone(), level });
            }
        }
        // It refuses what the strategy cannot run.
        self.strategy.adopt(&plain.term, &Env::default(), &self.context)?;
        let mut store =
            store_of(&before.cells, if let After::State(after) = &after { Some(&after.cells) } else { None });
        store.print(&before.printed)?;
        let mut machine =
            Machine::new(self.strategy.order, self.context.notation == Notation::Lambda, before.term.clone(), store);
        machine.heap = heap_of(&before);
        Ok(Stated {
            before: plain,
            after: without_thunks(after)?,
            step: Rc::new(Step::next(&machine, Style::Sos)?),
            level: 0,
        })
    }

    fn check(
        &mut self,
        rule: &str,
        conclusion: &Stated,
        premises: &[&Stated],
        printer: &mut Printer,
    ) -> Result<Option<Flaw>, Halt> {
        let Stated { step, level, .. } = conclusion;
        let style = [Style::Context, Style::Frames]
            .into_iter()
            .find(|&style| step.rule_at(*level, style) == rule && *level < step.depth);
        // A thunk reads as the term that it holds, so a node may stand at either level.
        let is_passed = |&level: &usize| {
            level < step.depth
                && step.before.machine.frames[level].forced().is_some()
                && step.rule_at(level, Style::Sos) != rule
        };
        let level = if style.is_some() { *level } else { (*level..).find(|level| !is_passed(level)).unwrap_or(*level) };
        let name = step.rule_at(level, style.unwrap_or(Style::Sos));
        let inner = if style == Some(Style::Context) { step.depth } else { level + 1 };
        match (&step.verdict, premises) {
            (Verdict::Blocked(why), _) if level == step.depth => Ok(Some(Flaw::saying(why.show(printer)))),
            _ if name != rule => Ok(Some(Flaw::misapplied(rule).calling_for(name))),
            (_, []) if level < step.depth => Ok(Some(Flaw::missing(0, step.judgment(&inner, None, printer)))),
            (_, [premise]) if level < step.depth => self.congruence(conclusion, inner, premise, printer),
            (_, [_, ..]) => Ok(Some(Flaw::count(usize::from(level < step.depth), premises.len()))),
            (Verdict::Value, []) => Ok((!matches!(conclusion.after, After::Value))
                .then(|| Flaw::conclusion("form", step.judgment(&level, None, printer)))),
            (_, []) => self.outcome(conclusion, &step.after.state(conclusion.level)?, printer),
        }
    }

    fn compare(&mut self, one: &Stated, other: &Stated) -> Result<Agreement, Halt> {
        let outputs = match (&one.after, &other.after) {
            (After::State(one), After::State(other)) => self.same_state(one, other)?,
            (one, other) => matches!((one, other), (After::Value, After::Value)),
        };
        Ok(Agreement::of(self.same_state(&one.before, &other.before)?, outputs))
    }

    fn is_open(&self, judgment: &Stated) -> bool {
        matches!(judgment.after, After::Unknown)
    }
}

/// The names that a written term has for the dangling variables of the term that it should be, the innermost last.
fn names_given(asked: &Term, written: &Term) -> Result<Vec<Name>, Halt> {
    let mut names = vec![Name::new("·"); asked.reach() as usize];
    let mut pending = vec![(asked, written, 0)];
    while let Some((asked, written, depth)) = pending.pop() {
        watch::poll()?;
        let place = |index: &u32| names.len() - 1 - (index - depth) as usize;
        let (place, name) = match (asked.kind(), written.kind()) {
            _ if asked.reach() <= depth => continue,
            (Kind::Var(index), Kind::Free(name)) => (place(index), name),
            (Kind::Var(index), Kind::Def(def)) => (place(index), &def.name),
            (form, other) => {
                let inside = |index| depth + form.binder(index).map_or(0, |pattern| pattern.binds());
                pending.extend(
                    form.children()
                        .zip(other.children())
                        .enumerate()
                        .map(|(index, (one, other))| (one, other, inside(index))),
                );
                continue;
            }
        };
        names[place] = name.clone();
    }
    Ok(names)
}
