//! Rules as the machine runs them. A rule's registers are its goal's inputs, and then each value that it
//! binds, in that order.

use std::rc::Rc;

use crate::rules::system::Clause;
use crate::rules::term::{Class, Con, Op, Term};

pub(in crate::rules) struct Code {
    /// For each judgment and function.
    pub(super) procedures: Vec<Procedure>,
    /// What a goal has until a rule is tried.
    pub(super) blank: Body,
}

pub(super) struct Procedure {
    pub inputs: usize,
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
    /// The inputs that are not just taken as they are.
    pub head: Vec<(usize, Match)>,
    /// How many registers there are before the first step.
    pub head_registers: usize,
    pub steps: Vec<Instruction>,
    pub outputs: Vec<Build>,
    /// After this many steps no later rule can apply, if the premises so far had no other answers.
    pub alone_after: usize,
    /// Whether its outputs are just those of its last step, a premise.
    pub ends_in_premise: bool,
}

pub(super) enum Instruction {
    Premise {
        relation: usize,
        inputs: Vec<Build>,
        outputs: Vec<Match>,
        is_shared: bool,
    },
    Compute {
        op: Op,
        operands: Vec<Build>,
        result: Match,
    },
    Test {
        op: Op,
        sides: [Build; 2],
    },
    /// Whether the term has the pattern must be as wanted.
    Match {
        term: Build,
        pattern: Match,
        wanted: bool,
    },
    /// `E[…]` as a pattern, which is only ever a first step. The context is made only if it is wanted.
    Split {
        whole: Build,
        class: Class,
        filler: Match,
        makes_context: bool,
    },
    /// That context, filled anew.
    Refill {
        filler: Build,
        result: Match,
    },
}

pub(super) enum Match {
    /// Takes the next register, if the term is in the class.
    Bind(Option<Class>),
    /// Takes none.
    Any(Option<Class>),
    Same(usize),
    Constant(Term),
    Node(Con, Box<[Match]>),
}

pub(super) enum Build {
    Register(usize),
    Constant(Term),
    Node(Con, Box<[Build]>),
}
