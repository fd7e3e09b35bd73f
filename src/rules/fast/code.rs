//! Rules as the machine runs them. A rule's registers are its goal's inputs, and then the results of its
//! steps. Matching copies nothing: a metavariable stands for a place inside one of those.

use std::rc::Rc;

use super::contexts::Contexts;
use crate::rules::system::Clause;
use crate::rules::term::{Class, Con, Op, Term};

pub(in crate::rules) struct Code {
    /// For each judgment and function.
    pub(super) procedures: Vec<Procedure>,
    /// For each of those, if it is a reduction semantics whose runs can stay at their redex.
    pub(super) contexts: Vec<Option<Contexts>>,
    /// What a goal has until a rule is tried.
    pub(super) blank: Body,
}

pub(super) struct Procedure {
    pub inputs: usize,
    pub outputs: usize,
    pub is_function: bool,
    pub rules: Vec<Rule>,
    /// The input whose constructor tells most, and for each constructor the rules that may fit.
    pub key: usize,
    pub index: Vec<Vec<usize>>,
}

pub(super) struct Rule {
    pub source: Rc<Clause>,
    /// `None` if it needs the search.
    pub body: Option<Body>,
}

#[derive(Default)]
pub(super) struct Body {
    /// What is asked of the inputs, beyond what the index has shown.
    pub head: Vec<Test>,
    pub steps: Vec<Instruction>,
    pub outputs: Vec<Build>,
    /// After this many steps no later rule can apply, if the premises so far had no other answers.
    pub alone_after: usize,
    /// Whether its outputs are just those of its last step, a premise.
    pub ends_in_premise: bool,
}

pub(super) struct Instruction {
    pub action: Action,
    /// The register of its first result.
    pub first: usize,
    /// What is asked of its results.
    pub tests: Vec<Test>,
}

pub(super) enum Action {
    Premise {
        relation: usize,
        inputs: Vec<Build>,
        is_shared: bool,
    },
    Compute {
        op: Op,
        operands: Vec<Build>,
    },
    /// It has no result.
    Condition {
        op: Op,
        sides: [Build; 2],
    },
    /// Whether the term passes the tests must be as wanted.
    Match {
        term: Build,
        wanted: bool,
    },
    /// `E[…]` as a pattern, which is only ever a first step. It gives the filler, and the context if that is wanted.
    Split {
        whole: Build,
        class: Class,
        makes_context: bool,
    },
    /// That context, filled anew.
    Refill {
        filler: Build,
    },
}

/// A register, and the parts to go into from there.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub register: usize,
    depth: u8,
    path: [u8; Place::DEEPEST],
}

/// A test of a part comes after that of the constructor around it.
pub(super) struct Test {
    pub place: Place,
    pub check: Check,
}

pub(super) enum Check {
    Head(Con),
    Within(Class),
    Same(Place),
    Constant(Term),
}

pub(super) enum Build {
    Copy(Place),
    Constant(Term),
    Node(Con, Box<[Build]>),
}

impl Place {
    /// A deeper pattern is left to the search.
    const DEEPEST: usize = 15;

    pub(super) fn of(register: usize) -> Place {
        Place { register, depth: 0, path: [0; Place::DEEPEST] }
    }

    pub(super) fn path(&self) -> &[u8] {
        &self.path[..self.depth.into()]
    }

    pub(super) fn part(mut self, index: usize) -> Option<Place> {
        *self.path.get_mut(usize::from(self.depth))? = index.try_into().ok()?;
        Some(Place { depth: self.depth + 1, ..self })
    }

    #[inline(always)]
    pub(super) fn term<'t>(&self, registers: &'t [Term]) -> &'t Term {
        let part = |term: &'t Term, &index: &u8| term.parts().get(usize::from(index)).unwrap_or(term);
        match (self.depth, &registers[self.register]) {
            (0, whole) => whole,
            (1, whole) => part(whole, &self.path[0]),
            (_, whole) => self.path().iter().fold(whole, part),
        }
    }
}
