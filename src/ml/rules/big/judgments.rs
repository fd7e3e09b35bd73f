//! How the nodes of a big-step derivation look.

use super::Variables;
use super::rules::{Evaluator, Exit, Fault, Goal, Output, Resume};
use crate::derivation::{Judgments, Seen};
use crate::doc::{Doc, Role};
use crate::language::Ending;
use crate::ml::rules::contraction::form_name;
use crate::ml::rules::tables::{CELLS_SHOWN, beside, cells_table, related};
use crate::ml::syntax::{Detail, Printer};
use crate::ml::term::{Gap, Kind, Literal, Term, Unary};

impl Output {
    /// `shown`, as `return shown` or `raise shown` if this result is abrupt.
    pub(super) fn abrupt(&self, shown: Term) -> Term {
        match self.exit {
            Exit::Normal => shown,
            Exit::Return => Term::new(Kind::Unary(Unary::Return, shown)),
            Exit::Raise => Term::new(Kind::Unary(Unary::Raise, shown)),
        }
    }
}

impl Judgments for Evaluator {
    fn rule(&self, node: &Seen<'_, Evaluator>) -> String {
        let form = node.goal.term.kind();
        let first = node.premises.first();
        // The premises that are operands. A later one's result is the conclusion's, abrupt or not.
        let operands = self.passing.operands(form);
        let aborts = node.premises.iter().take(operands).any(|premise| premise.exit != Exit::Normal);
        let truth = first.and_then(|test| match self.passing.behind_names(&test.value).kind() {
            Kind::Lit(Literal::Bool(truth)) => Some(*truth),
            _ => None,
        });
        match (form, truth) {
            (Kind::Try(..), _) if first.is_some_and(|body| body.exit == Exit::Raise) => "Catch",
            _ if aborts => "Abort",
            (Kind::If(..), Some(true)) => "IfTrue",
            (Kind::If(..), Some(false)) => "IfFalse",
            _ if form.is_constructor() && self.is_own_value(&node.goal.term) => "Val",
            _ => form_name(form),
        }
        .into()
    }

    fn judgment(&self, goal: &Goal, output: Option<&Output>, printer: &mut Printer) -> Doc {
        let mut question = Doc::new();
        printer.reserve(&goal.term);
        if self.variables != Variables::Substitution {
            question.append(&printer.env(&goal.env)).plain(" ").put(Role::Symbol, "⊢").plain(" ");
        }
        question.append(&printer.term_in(&goal.term, &goal.env));
        let question = self.with_store(question, goal.store, printer);
        let answer = match output {
            Some(output) => self.with_store(printer.term(&output.abrupt(output.value.clone())), output.store, printer),
            None => Doc::of(Role::Faint, "?"),
        };
        related(&question, "⇓", &answer)
    }

    fn output(&self, _goal: &Goal, output: &Output, printer: &mut Printer) -> Doc {
        let closed = output.value.without_closures().unwrap_or_else(|_| Term::elided());
        printer.term(&output.abrupt(closed))
    }

    fn explain(&self, fault: &Fault, printer: &mut Printer) -> Doc {
        match fault {
            Fault::Stuck(_, why) | Fault::Stopped(Ending::Cycle(why)) => why.show(printer),
            Fault::Stopped(ending) => Doc::of(Role::Plain, ending.outcome().name()),
        }
    }

    fn calls(&self, goal: &Goal, name: &str) -> bool {
        let Kind::App(function, _) = goal.term.kind() else { return false };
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
        let (mut form, index, env) = match resume {
            Resume::Operand { form, index, env } => (form.clone(), *index as usize, env),
            Resume::Part(forcing) => (forcing.form.clone(), *forcing.path.last()?, &forcing.env),
            Resume::Call => return None,
        };
        *form.child_mut(index)? = Term::new(Kind::Gap(Gap::Hole));
        let mut doc = printer.term_in(&Term::new(form), env);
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
