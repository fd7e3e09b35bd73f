//! How the nodes of a big-step derivation look.

use super::Variables;
use super::evaluator::{Evaluator, Fault, Resume};
use super::goal::{Exit, Goal, Output};
use super::node::Node;
use crate::derivation::{Judgments, Seen};
use crate::doc::{Doc, Role};
use crate::language::Ending;
use crate::ml::rules::tables::{CELLS_SHOWN, beside, cells_table, related};
use crate::ml::syntax::{Detail, Printer};
use crate::ml::term::{Kind, Term, Unary};

impl Output {
    /// `shown`, as `return shown` or `raise shown` if this result is abrupt.
    pub(super) fn abrupt(&self, shown: Term) -> Term {
        match self.exit() {
            Exit::Normal | Exit::Throw => shown,
            Exit::Return => Term::new(Kind::Unary(Unary::Return, shown)),
            Exit::Raise => Term::new(Kind::Unary(Unary::Raise, shown)),
        }
    }
}

impl Judgments for Evaluator {
    /// The rule says its own name, when it is run on the premises so far.
    fn rule(&self, seen: &Seen<'_, Evaluator>) -> String {
        let known: Vec<Output> = seen.premises.iter().copied().cloned().collect();
        let mut node = Node::new(self, seen.goal, &known);
        let _ = node.rule();
        node.name.into()
    }

    fn judgment(&self, goal: &Goal, output: Option<&Output>, printer: &mut Printer) -> Doc {
        let mut question = Doc::new();
        printer.reserve(&goal.term);
        if self.variables != Variables::Substitution {
            question.append(&printer.env(&goal.env)).plain(" ").put(Role::Symbol, "⊢").plain(" ");
        }
        question.append(&printer.term_in(&goal.term, &goal.env));
        let question = self.with_store(question, goal.store(), printer);
        let answer = match output {
            Some(output) => {
                self.with_store(printer.term(&output.abrupt(output.value.clone())), output.store(), printer)
            }
            None => Doc::of(Role::Faint, "?"),
        };
        related(&question, "⇓", &answer)
    }

    fn output(&self, _goal: &Goal, output: &Output, printer: &mut Printer) -> Doc {
        let closed = output.value.without_closures().unwrap_or_else(|_| Term::elided());
        printer.term(&output.abrupt(closed))
    }

    fn explain(&self, fault: &Box<Fault>, printer: &mut Printer) -> Doc {
        match &**fault {
            Fault::Stuck(_, why) | Fault::Stopped(Ending::Cycle(why)) => why.show(printer),
            Fault::Stopped(ending) => Doc::of(Role::Plain, ending.outcome().name()),
        }
    }

    fn calls(&self, goal: &Goal, name: &str) -> bool {
        let (Kind::App(..) | Kind::Call(_), Some(function)) = (goal.term.kind(), goal.term.kind().child(0)) else {
            return false;
        };
        match function.kind() {
            Kind::Def(def) => *def.name == *name,
            Kind::Free(free) => **free == *name,
            Kind::Var(index) => goal.env.get(*index as usize).is_some_and(|bound| *bound.name == *name),
            Kind::Rec(pattern, _) => pattern.as_name().is_some_and(|own| **own == *name),
            _ => false,
        }
    }

    /// The waiting form, with a hole for the premise's value.
    fn resumption(&self, resume: &Resume, printer: &mut Printer) -> Option<Doc> {
        let Resume::Rule(waiting) = resume else { return None };
        let env = &waiting.goal.env;
        let mut doc = printer.term_in(&self.frame(waiting).ok()?, env);
        if env.len() > 0 {
            doc.space().plain("in ").append(&printer.env(env));
        }
        Some(doc)
    }
}

impl Evaluator {
    fn with_store(&self, term: Doc, moment: u32, printer: &mut Printer) -> Doc {
        let most = if printer.detail == Detail::Whole { 1000 } else { CELLS_SHOWN };
        let Some((cells, older)) = self.history.as_ref().map(|history| history.at(moment, most)) else { return term };
        beside(term, cells_table(cells, older, printer))
    }
}
