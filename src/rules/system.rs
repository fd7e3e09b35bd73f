//! A loaded file: its grammar, judgments, functions, rules and properties.

use std::rc::Rc;

use super::fast::Code;
use super::solve::Slots;
use super::term::{Class, Con, Freedom, Signature, Term};
use super::text::Notation;
use crate::view::RuleBook;

pub(super) struct System {
    pub name: String,
    pub signature: Signature,
    pub notation: Notation,
    /// The judgments, in the order of their declaration, and then the functions.
    pub relations: Vec<Relation>,
    pub properties: Vec<Property>,
    pub book: RuleBook,
    pub code: Code,
}

/// A judgment, or a function, which is one whose last part is its only output.
pub(super) struct Relation {
    pub name: String,
    pub con: Con,
    /// For each part of its form.
    pub part_names: Vec<String>,
    pub is_output: Vec<bool>,
    pub is_function: bool,
    pub is_fair: bool,
    /// For a step relation, each part that changes, and the part that is its next value.
    pub changes: Vec<(usize, usize)>,
    /// When a run that cannot step has ended rightly. Their first slots are the parts of the form.
    pub finals: Vec<Rc<Clause>>,
    pub rules: Vec<Rc<Clause>>,
}

/// A rule, an equation or a question. Its patterns have only constructors and metavariables: whatever
/// else was written in them has become a step, with a new metavariable for its result.
#[derive(Clone, Default)]
pub(super) struct Clause {
    /// The first is the one that is printed.
    pub names: Vec<String>,
    /// It is unset in a question.
    pub conclusion: Term,
    pub steps: Vec<Step>,
    /// How many of the first steps only finish the matching of the conclusion's inputs.
    pub guards: usize,
    /// By slot. One that stands for the result of an operation has no name.
    pub metavariables: Vec<(String, Class)>,
    /// The slots that stand for anything, under a negation.
    pub wild: Vec<usize>,
    /// The slots of the binders' names of which `≠` or `∉` is asked.
    pub renamable: Vec<usize>,
    /// After this many steps no later rule can apply, unless one of those steps can hold in another way.
    pub alone_after: usize,
}

#[derive(Clone)]
pub(super) struct Step {
    /// A judgment, a call of a function, or an operation.
    pub term: Term,
    /// Whether it is a premise that a tree shows.
    pub is_shown: bool,
    /// Whether another rule that may fit the same goal has this premise too.
    pub is_shared: bool,
    /// The premise, condition or conclusion that it comes from, as it is written.
    pub text: Option<Rc<str>>,
}

/// All its clauses are questions, with the same metavariables.
pub(super) struct Property {
    pub name: String,
    pub premises: Rc<Clause>,
    pub alternatives: Vec<Rc<Clause>>,
}

impl Step {
    pub(super) fn hidden(term: Term) -> Step {
        Step { term, is_shown: false, is_shared: false, text: None }
    }
}

impl Clause {
    pub(super) fn of_steps(steps: Vec<Step>, metavariables: Vec<(String, Class)>) -> Clause {
        Clause { steps, metavariables, ..Clause::default() }
    }

    /// The question whether a judgment holds, for some values of its metavariables.
    pub(super) fn asking(goal: Term, metavariables: Vec<(String, Class)>) -> Rc<Clause> {
        Rc::new(Clause::of_steps(vec![Step { is_shown: true, ..Step::hidden(goal) }], metavariables))
    }

    pub(super) fn name(&self) -> &str {
        self.names.first().map_or("", String::as_str)
    }

    /// The slots for one use of it.
    pub(super) fn slots(&self) -> Slots {
        let mut slots = Slots::from_elem(Term::Unset, self.metavariables.len());
        self.wild.iter().for_each(|&slot| slots[slot] = Term::unknown(self.metavariables[slot].1, Freedom::Wild));
        slots
    }
}

impl Relation {
    pub(super) fn is_step(&self) -> bool {
        !self.changes.is_empty()
    }

    /// The outputs among the parts of a goal, or else the inputs.
    #[inline]
    pub(super) fn side<'a>(&'a self, parts: &'a [Term], outputs: bool) -> impl Iterator<Item = &'a Term> {
        parts.iter().zip(&self.is_output).filter(move |(_, is_output)| **is_output == outputs).map(|(part, _)| part)
    }

    pub(super) fn inputs<'a>(&'a self, goal: &'a Term) -> impl Iterator<Item = &'a Term> {
        self.side(goal.parts(), false)
    }

    pub(super) fn outputs<'a>(&'a self, goal: &'a Term) -> impl Iterator<Item = &'a Term> {
        self.side(goal.parts(), true)
    }
}

impl System {
    pub(super) fn relation_of(&self, goal: &Term) -> Option<&Relation> {
        self.relations.get(self.signature.relation(goal)?)
    }

    pub(super) fn outputs<'a>(&'a self, goal: &'a Term) -> impl Iterator<Item = &'a Term> {
        self.relation_of(goal).into_iter().flat_map(|relation| relation.outputs(goal))
    }

    pub(super) fn is_call(&self, goal: &Term) -> bool {
        self.relation_of(goal).is_some_and(|relation| relation.is_function)
    }

    pub(super) fn judgments(&self) -> impl Iterator<Item = &Relation> {
        self.relations.iter().filter(|relation| !relation.is_function)
    }

    pub(super) fn judgment_named(&self, name: &str) -> Option<usize> {
        self.judgments().position(|judgment| judgment.name == name)
    }

    /// The goal with `?` for each of these outputs.
    pub(super) fn hiding(&self, goal: &Term, is_hidden: impl Fn(&Term) -> bool) -> Term {
        let Some(relation) = self.relation_of(goal) else { return goal.clone() };
        let part =
            |(part, is_output): (&Term, &bool)| if *is_output && is_hidden(part) { Term::Unset } else { part.clone() };
        self.signature.make(relation.con, goal.parts().iter().zip(&relation.is_output).map(part).collect())
    }

    /// The goal with `?` for each output of which nothing is known.
    pub(super) fn with_open_outputs(&self, goal: &Term) -> Term {
        self.hiding(
            goal,
            |output| matches!(output.followed(), Term::Unknown(unknown) if unknown.freedom != Freedom::Rigid),
        )
    }

    pub(super) fn with_outputs_unknown(&self, goal: &Term) -> Term {
        let Some(relation) = self.relation_of(goal) else { return goal.clone() };
        let part = |(index, part): (usize, &Term)| match relation.is_output[index] {
            true => Term::unknown(self.signature[relation.con].part(index), Freedom::Plain),
            false => part.clone(),
        };
        self.signature.make(relation.con, goal.parts().iter().enumerate().map(part).collect())
    }
}
