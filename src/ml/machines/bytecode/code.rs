//! A compiled program: its instructions, and the tables that lead from them back to its terms.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::constants::Constants;
use super::meter::Toll;
use super::op::{ARGUMENTS, Address, CALLEE, LINK, MAX_ARITY, Op, Reg};
use crate::base::list::List;
use crate::ml::term::{Kind, Pattern, PatternKind, Primitive, Term};

pub(super) struct Code {
    pub ops: Vec<Op>,
    /// One for each instruction.
    pub sites: Vec<Site>,
    pub functions: Vec<Function>,
    pub constants: Constants,
    /// No frame has more registers.
    pub frame_size: usize,
    /// The functions that have no free variables, by the address of their term.
    closed: FxHashMap<usize, u32>,
    /// The free variables of each λ and `rec` that has been asked about, by its address.
    pub free_variables: FxHashMap<usize, Rc<[u32]>>,
    /// Their total length.
    pub capture_count: usize,
}

/// What must be known when an instruction traps.
#[derive(Clone, Default)]
pub(super) struct Site {
    pub function: Option<u32>,
    /// What the rules would have counted by now, and the machine has not.
    pub owed: Toll,
    /// How many registers are in use, if the instruction allocates.
    pub live: Reg,
    pub blame: Option<Blame>,
    /// What a `MatchRecord` is part of the code for.
    pub pattern: Option<Pattern>,
    pub primitive: Option<&'static Primitive>,
}

/// Which redex is stuck if an instruction is.
#[derive(Clone)]
pub(super) enum Blame {
    /// This form, with the values of these registers for its first two children.
    Form { form: Term, operands: [Option<Reg>; 2], locals: List<Variable> },
    /// The application of this frame's function to the argument at this index.
    Argument(u8),
    /// The machine does not keep enough to tell, so it leaves the whole run to the rules.
    Rules,
}

/// Nested λs that are called as one; or with no parameters, a term to evaluate or a `rec`.
pub(super) struct Function {
    pub term: Term,
    /// Its free variables, in the order of their indices, as the code that makes its closure sees them.
    pub captures: Box<[(u32, Variable)]>,
    pub arity: u8,
    /// Whether its last parameter can fail to match. If so, it counts that call itself.
    pub is_choosy: bool,
    /// What the caller pays for the last argument, and for all of them.
    pub last_toll: Toll,
    pub toll: Toll,
    /// Until it is compiled, an address beyond all code: see [`Code::uncompiled`].
    pub entry: Address,
    /// The calls that are waiting for its address.
    pub callers: Vec<Address>,
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub place: Place,
    /// Whether a `rec` binds it. It then holds a knot, and each use is an unfolding.
    pub is_recursive: bool,
    /// The function of which its value is known to be a closure.
    pub function: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Register(Reg),
    Captured(u32),
}

/// Where the outermost frame returns to.
pub(super) const FINISH: Address = 0;

/// Code that applies a frame's function to the `count` arguments in that frame.
pub(super) fn enter(count: u8) -> Address {
    2 * Address::from(count)
}

/// The same, for a function that a call has just left above those arguments.
pub(super) fn enter_result(count: u8) -> Address {
    enter(count) - 1
}

impl Code {
    pub(super) fn new() -> Code {
        let mut code = Code {
            ops: vec![Op::Finish { src: LINK }],
            sites: vec![Site::default()],
            functions: Vec::new(),
            constants: Constants::default(),
            frame_size: 2 * (ARGUMENTS as usize + usize::from(MAX_ARITY)),
            closed: FxHashMap::default(),
            free_variables: FxHashMap::default(),
            capture_count: 0,
        };
        for count in 1..=MAX_ARITY {
            let live = ARGUMENTS + Reg::from(count);
            code.ops.extend([Op::Move { dst: CALLEE, src: live }, Op::Enter { count }]);
            code.sites.extend([Site::default(), Site { live, blame: Some(Blame::Argument(0)), ..Site::default() }]);
        }
        code
    }

    pub(super) fn next_function(&self) -> u32 {
        self.functions.len() as u32
    }

    pub(super) fn add_function(&mut self, term: &Term, captures: Box<[(u32, Variable)]>) -> u32 {
        let (id, (patterns, _)) = (self.next_function(), parameters(term));
        let (arity, is_choosy) = (patterns.len() as u8, patterns.last().is_some_and(|last| !always_matches(last)));
        self.functions.push(Function {
            term: term.clone(),
            captures,
            arity,
            is_choosy,
            last_toll: Toll::calls(u8::from(!is_choosy)),
            toll: Toll::calls(arity - u8::from(is_choosy)),
            entry: Address::MAX - id,
            callers: Vec::new(),
        });
        id
    }

    pub(super) fn closed_function(&mut self, term: &Term) -> u32 {
        if let Some(&id) = self.closed.get(&term.address()) {
            return id;
        }
        self.closed.insert(term.address(), self.next_function());
        self.add_function(term, Box::default())
    }

    /// The function that has to be compiled before control can go to this address.
    pub(super) fn uncompiled(&self, address: usize) -> Option<u32> {
        (address >= self.ops.len()).then(|| Address::MAX - address as Address)
    }

    /// The variable with a de Bruijn index, in a function that has bound `locals` so far.
    pub(super) fn variable(&self, function: u32, locals: &List<Variable>, index: u32) -> Option<Variable> {
        let Some(outer) = index.checked_sub(locals.len() as u32) else { return locals.get(index as usize).copied() };
        let captures = &self.functions[function as usize].captures;
        let position = captures.binary_search_by_key(&outer, |(index, _)| *index).ok()?;
        Some(Variable { place: Place::Captured(position as u32), ..captures[position].1 })
    }
}

/// The parameters that one call can fill, and the body under them. Only the last may fail to match,
/// so nothing can happen before all the arguments are there.
pub(super) fn parameters(mut term: &Term) -> (Vec<&Pattern>, &Term) {
    let mut patterns = Vec::new();
    while let Kind::Lam(pattern, body) = term.kind()
        && patterns.len() < MAX_ARITY.into()
        && patterns.last().copied().is_none_or(always_matches)
    {
        patterns.push(pattern);
        term = body;
    }
    (patterns, term)
}

pub(super) fn always_matches(pattern: &Pattern) -> bool {
    matches!(pattern.bare().kind(), PatternKind::Var(_) | PatternKind::Wild)
}
