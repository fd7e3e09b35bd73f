//! How the nodes of a typing derivation look.

use rustc_hash::FxHashSet;

use super::book::{CUT, Rule};
use super::context::Context;
use super::fault::Fault;
use super::goal::{Goal, Typing};
use super::show::Namer;
use super::ty::Ty;
use crate::derivation::{Judgments, Seen};
use crate::doc::{Breaks, Doc, Role};
use crate::ml::syntax::{Detail, Printer};
use crate::ml::term::{Gap, Kind, Term};

/// How many of a context's newest variables a person sees, and how many an export has.
const BRIEF_CONTEXT: usize = 6;
const WHOLE_CONTEXT: usize = 1000;

impl Judgments for Typing {
    fn rule(&self, node: &Seen<'_, Self>) -> String {
        let rule = Rule::of(node.goal.term.kind());
        match node.goal.hole {
            Some(_) => rule.frame_name(),
            None if self.checker().is_cut(node.goal) == Ok(true) => CUT.into(),
            None => rule.name(),
        }
    }

    fn judgment(&self, goal: &Goal, output: Option<&Ty>, printer: &mut Printer) -> Doc {
        let namer = &mut self.checker().namer;
        let mut doc = Doc::new();
        doc.begin(2, Breaks::AsNeeded).append(&context(&goal.context, namer, printer));
        doc.plain(" ").put(Role::Symbol, "⊢").space().append(&show_subject(goal, printer));
        doc.space().put(Role::Symbol, ":").plain(" ");
        if let Some(hole) = &goal.hole {
            doc.append(&namer.show(hole, printer)).space().put(Role::Symbol, ">").plain(" ");
        }
        doc.append(&output.map_or_else(|| Doc::of(Role::Faint, "?"), |ty| namer.show(ty, printer))).end();
        doc
    }

    fn output(&self, _goal: &Goal, ty: &Ty, printer: &mut Printer) -> Doc {
        self.checker().namer.show(ty, printer)
    }

    fn explain(&self, fault: &Box<Fault>, printer: &mut Printer) -> Doc {
        fault.in_prose(&mut self.checker().namer, printer)
    }

    fn calls(&self, goal: &Goal, name: &str) -> bool {
        matches!(goal.term.kind(), Kind::Def(def) if *def.name == *name)
    }
}

/// Nothing is ever put in a frame's hole here, so its variables need no renaming to keep clear of that.
fn show_subject(goal: &Goal, printer: &mut Printer) -> Doc {
    let named = |index: u32, _| {
        Ok(goal.context.names.get(index as usize).map_or_else(Term::elided, |name| Term::new(Kind::Free(name.clone()))))
    };
    match goal.hole {
        Some(_) => printer.term(&subject(goal).map_vars(0, &named).unwrap_or_else(|_| Term::elided())),
        None => printer.term_under(&goal.term, &goal.context.names),
    }
}

/// The term of a goal, or its frame.
pub(super) fn subject(goal: &Goal) -> Term {
    let mut kind = goal.term.kind().clone();
    match kind.child_mut(0).filter(|_| goal.hole.is_some()) {
        Some(first) => *first = Term::new(Kind::Gap(Gap::Dash)),
        None => return goal.term.clone(),
    }
    Term::new(kind)
}

/// The variables in scope, oldest first. A shadowed one is left out.
fn context(context: &Context, namer: &mut Namer, printer: &mut Printer) -> Doc {
    let most = if printer.detail == Detail::Whole { WHOLE_CONTEXT } else { BRIEF_CONTEXT };
    let mut seen = FxHashSet::default();
    let mut visible = context.names.iter().zip(context.schemes.iter()).filter(|(name, _)| seen.insert(*name));
    let newest: Vec<_> = visible.by_ref().take(most).collect();
    if newest.is_empty() {
        return Doc::of(Role::Symbol, "∅");
    }
    let older = visible.next().map(|_| Doc::of(Role::Faint, "…"));
    let assumptions = newest.into_iter().rev().map(|(name, scheme)| {
        Doc::of(Role::Name, name).with(Role::Symbol, ":").with(Role::Plain, " ").then(&namer.scheme(scheme, printer))
    });
    Doc::context('Γ', older.into_iter().chain(assumptions).collect())
}
