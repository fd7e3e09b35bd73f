//! Plain runs, and the words for how any run ended.

use super::known_as::known_as;
use super::viewpoint::{RESULT_ROOM, Viewpoint};
use super::{Session, racket};
use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::base::watch;
use crate::derivation::{Explorer, Extent};
use crate::doc::{Doc, Role};
use crate::language::{Ending, Info, Program, Run};
use crate::ml::rules::store_table;
use crate::ml::syntax::{Detail, Notation};
use crate::ml::term::Term;
use crate::view::{Body, Derivation, Evaluation, Reply, Status};

/// The room for a result that is labelled as a numeral, since the label says it all.
const NUMERAL_ROOM: usize = 100;

/// How many nodes of a blocked tree a plain run shows.
const LARGEST_ATTEMPT: u64 = 24;

impl Session {
    pub(super) fn evaluate(&mut self, term: &Term, text: &Snippet) -> Result<Reply, Error> {
        let checked = self.typecheck_term(term, text).map_err(|error| error.hint_if(self.lost_colon(text)))?;
        let program = self.adopt(&*self.state.strategy, term, text)?;
        let ty = self.keep_types(checked)?.pop().map(|shown| shown.ty);
        self.run_plainly(&*program, ty, text)
    }

    pub(super) fn run_plainly(
        &mut self,
        program: &dyn Program,
        ty: Option<Doc>,
        text: &Snippet,
    ) -> Result<Reply, Error> {
        let run = program.run(self.budget(), self.state.settings.forced_parts());
        // Inside a loaded file nobody sees the reply, so the whole store need not be printed.
        let view = Viewpoint { detail: if self.quiet { Detail::Brief } else { self.detail }, ..self.viewpoint() };
        let mut evaluation = Evaluation { ty, ..view.evaluation(self.state.strategy.info(), &run) };
        if let (Ending::Stuck(..), Some(reason), Some(hint)) =
            (&run.ending, &mut evaluation.reason, self.lost_colon(text))
        {
            reason.words(Role::Plain, &format!("; {hint}"));
        }
        if matches!(&run.ending, Ending::Stuck(goal, _) if goal.is_nothing()) && !self.quiet {
            evaluation.attempt = self.attempt(program);
        }
        let took_effect = self.keep_effects(&run);
        let echo = (self.state.notation == Notation::Racket).then(|| racket::echo(&run)).flatten();
        let reply = Reply { echo, ..Body::Result(evaluation).into() };
        self.record_run(text, &reply, took_effect, &run);
        Ok(reply)
    }

    /// The blocked tree of a refuted judgment, unless it says no more than its reason does, or is large.
    fn attempt(&self, program: &dyn Program) -> Option<Box<Derivation>> {
        let mut explorer = Explorer::new(program.derive(self.state.settings.style).ok()?);
        explorer.go_to(u64::MAX, Budget { steps: LARGEST_ATTEMPT, ..self.state.settings.view_budget() });
        explorer.focus_on_root();
        let tree = self.viewpoint().picture(&explorer, Extent::Tree, false);
        (tree.status == Status::Blocked && tree.nodes.len() > 1).then(|| Box::new(tree))
    }

    /// A hint for an item whose first word is the name of a command, and of nothing else.
    fn lost_colon(&self, text: &Snippet) -> Option<String> {
        let word = text.text().split_whitespace().next().filter(|word| self.state.scope.get(word).is_none())?;
        let command = super::commands::all().find(|command| command.name == word)?;
        Some(format!("a command starts with a colon: `:{}`", command.name))
    }

    pub(super) fn budget(&self) -> Budget {
        Budget { advice: self.state.strategy.info().advice, is_plain: true, ..self.state.settings.run_budget() }
    }

    /// A run that ends in a value or a raise keeps its effects on the store. Says whether it had any.
    pub(super) fn keep_effects(&mut self, run: &Run) -> bool {
        let has_effects = run.store.writes() > self.state.store.writes();
        if !has_effects || !matches!(run.ending, Ending::Value(_) | Ending::Raised(_)) {
            return false;
        }
        self.state.keep_store(run.store.clone());
        true
    }
}

impl Viewpoint {
    pub(super) fn evaluation(&self, strategy: &Info, run: &Run) -> Evaluation {
        let _reporting = watch::reporting();
        let mut printer = self.printer(RESULT_ROOM);
        let prose = |text: &str| Some(Doc::prose(Role::Plain, text));
        let (term, reason) = match &run.ending {
            Ending::Value(value) => (Some(value), None),
            Ending::Raised(value) => (Some(value), racket::complaint(run).or(prose("no `try` caught this value"))),
            Ending::Stuck(term, why) => (Some(term), Some(why.show(&printer))),
            Ending::Cycle(why) => (None, Some(why.show(&printer))),
            Ending::Limit(which) => (None, prose(which)),
            Ending::Interrupted => (None, prose("interrupted")),
        };
        let (numeral, names) = match &run.ending {
            Ending::Value(value) if self.detail == Detail::Brief => {
                value.as_term().and_then(|value| known_as(value, &self.scope).ok()).unwrap_or_default()
            }
            _ => Default::default(),
        };
        let store = store_table(&run.store, &mut printer);
        if numeral.is_some() {
            printer.room = NUMERAL_ROOM;
        }
        Evaluation {
            strategy: strategy.name.clone(),
            outcome: run.ending.outcome(),
            noun: run.noun,
            term: term.filter(|term| !term.is_nothing()).map(|term| term.show(&mut printer)),
            unforced: run.unforced.as_ref().map(|value| value.show(&mut printer)),
            reason,
            attempt: None,
            calls: run.calls,
            steps: run.steps,
            store,
            printed: run.store.printed().text().to_owned(),
            ty: None,
            known_as: numeral.map(|number| self.numeral_label(number)).into_iter().chain(names).collect(),
        }
    }

    /// Where numbers are built in, a bare number would claim too much.
    fn numeral_label(&self, number: u64) -> String {
        if self.notation == Notation::Lambda { number.to_string() } else { format!("Church {number}") }
    }
}
