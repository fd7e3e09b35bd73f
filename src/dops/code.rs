//! Checked terms, ready to run: the paper's core without its types.
//!
//! Each variable has a slot in the frame of its declaration. A function copies the slots that it
//! captures, so a resumption holds just the values that it still needs.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::boxed::Boxed;
use super::syntax::ast::Operator;
use super::types::Type;
use super::value::Value;
use crate::base::deep::grow;
use crate::base::name::Name;
use crate::base::source::Span;

pub(super) type Code = Boxed<Op>;

#[derive(PartialEq)]
pub(super) enum Op {
    Constant(Value),
    Variable(Variable),
    /// A `val` or a `rec`, by its place among them.
    Global(usize),
    Tuple(Vec<Code>),
    /// A constructor or an injection.
    Tag(usize, Code),
    Fn(Boxed<Lambda>),
    Apply(Code, Vec<Code>),
    Case(Code, Vec<Arm>),
    Binary(Operator, Code, Code),
    Equal(Type, Code, Code),
    Fresh(Code, Code),
    /// An action, with the rule that it belongs to or the reason why it blocks.
    Noted(Rc<Note>, Code),
}

impl Op {
    /// The parts of `{term, input, fn output => …}`.
    #[inline]
    pub(super) fn as_request(&self) -> Option<(&Op, &Op, &Boxed<Lambda>)> {
        let Op::Tuple(parts) = self else { return None };
        let [term, input, resumption] = &parts[..] else { return None };
        if let Op::Fn(lambda) = &**resumption { Some((term, input, lambda)) } else { None }
    }
}

#[derive(Clone)]
pub(super) struct Variable {
    pub slot: usize,
    pub name: Name,
    pub ty: Type,
}

impl Variable {
    /// The name of the variable for all the data of an inference rule's term.
    pub(super) const DATA: &str = "the term";
}

impl PartialEq for Variable {
    fn eq(&self, other: &Variable) -> bool {
        self.slot == other.slot
    }
}

pub(super) type Pattern = Boxed<Pat>;

#[derive(PartialEq)]
pub(super) enum Pat {
    Any,
    Bind(Variable),
    /// A later occurrence of a variable in an inference rule: the two values must be equal.
    Same(Variable),
    Literal(Value),
    Tuple(Vec<Pattern>),
    Tag(usize, Pattern),
}

impl Pat {
    /// `True{}`.
    pub(super) fn truth() -> Pattern {
        Pat::Tag(Value::truth(true).tag(), Pat::Any.into()).into()
    }

    pub(super) fn binds(&self, slot: usize) -> bool {
        let mut usage = Usage::default();
        usage.bind(self);
        usage.bound.contains(&slot)
    }

    /// The value that matches the pattern and leaves these values in its slots.
    pub(super) fn filled(&self, slots: &[Value]) -> Value {
        grow(|| match self {
            Pat::Any => Value::UNIT,
            Pat::Bind(variable) | Pat::Same(variable) => slots[variable.slot].clone(),
            Pat::Literal(literal) => literal.clone(),
            Pat::Tuple(parts) => Value::tuple(parts.iter().map(|part| part.filled(slots)).collect()),
            Pat::Tag(tag, data) => Value::tagged(*tag, data.filled(slots)),
        })
    }
}

#[derive(PartialEq)]
pub(super) struct Arm {
    pub pattern: Pattern,
    /// Further `case`s, each of which falls through to the next arm.
    pub guards: Vec<Guard>,
    pub body: Code,
}

impl Arm {
    pub(super) fn new(pattern: Pattern, body: Code) -> Arm {
        Arm { pattern, guards: Vec::new(), body }
    }
}

#[derive(PartialEq)]
pub(super) struct Guard {
    pub subject: Code,
    pub pattern: Pattern,
    /// False if the guard passes when the pattern does not match.
    pub matches: bool,
}

#[derive(PartialEq)]
pub(super) struct Note {
    /// The labels of the inference rules that may still apply.
    pub rules: Vec<Name>,
    pub reason: Option<Reason>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Reason {
    /// Has a `{}` for each term.
    pub template: String,
    pub terms: Vec<(Code, Type)>,
}

pub(super) struct Lambda {
    pub parameter: Pattern,
    pub body: Code,
    pub captures: Vec<Variable>,
    /// How many slots a call needs.
    pub frame: usize,
    pub origin: Origin,
    /// Whether it is `fn z => in(1, t, z)`, which only passes an output on.
    pub only_returns: bool,
}

/// What to show of a function.
pub(super) enum Origin {
    /// A `fn` at this place in the spec.
    Written(Span),
    /// What is left of some inference rules: each by its place, with the premise that it waits for.
    Rules(Vec<(usize, usize)>),
    Unwritten,
}

impl Lambda {
    pub(super) fn new(parameter: Pattern, body: Code, origin: Origin) -> Boxed<Lambda> {
        let mut usage = Usage::default();
        usage.bind(&parameter);
        usage.code(&body);
        let (captures, only_returns) = (usage.free.into_values().collect(), only_returns(&parameter, &body));
        Lambda { parameter, body, captures, frame: usage.frame, origin, only_returns }.into()
    }
}

fn only_returns(parameter: &Pat, body: &Op) -> bool {
    match (parameter, body) {
        (_, Op::Noted(_, action)) => only_returns(parameter, action),
        (Pat::Bind(z), Op::Tag(1, output)) => matches!(&**output, Op::Variable(returned) if returned == z),
        _ => false,
    }
}

impl PartialEq for Lambda {
    fn eq(&self, other: &Lambda) -> bool {
        self.parameter == other.parameter && self.body == other.body
    }
}

/// Finds the slots that a function's body reads before it writes them.
#[derive(Default)]
struct Usage {
    free: BTreeMap<usize, Variable>,
    bound: Vec<usize>,
    frame: usize,
}

impl Usage {
    fn read(&mut self, variable: &Variable) {
        self.frame = self.frame.max(variable.slot + 1);
        if !self.bound.iter().rev().any(|&slot| slot == variable.slot) {
            self.free.entry(variable.slot).or_insert_with(|| variable.clone());
        }
    }

    fn bind(&mut self, pattern: &Pat) {
        grow(|| match pattern {
            Pat::Any | Pat::Literal(_) => {}
            Pat::Bind(variable) => {
                self.frame = self.frame.max(variable.slot + 1);
                self.bound.push(variable.slot);
            }
            Pat::Same(variable) => self.read(variable),
            Pat::Tuple(parts) => parts.iter().for_each(|part| self.bind(part)),
            Pat::Tag(_, data) => self.bind(data),
        });
    }

    fn code(&mut self, code: &Op) {
        grow(|| match code {
            Op::Constant(_) | Op::Global(_) => {}
            Op::Variable(variable) => self.read(variable),
            Op::Tuple(parts) => parts.iter().for_each(|part| self.code(part)),
            Op::Tag(_, data) => self.code(data),
            Op::Fn(lambda) => {
                self.frame = self.frame.max(lambda.frame);
                lambda.captures.iter().for_each(|variable| self.read(variable));
            }
            Op::Apply(function, arguments) => {
                std::iter::once(function).chain(arguments).for_each(|part| self.code(part))
            }
            Op::Case(subject, arms) => {
                self.code(subject);
                arms.iter().for_each(|arm| self.arm(arm));
            }
            Op::Binary(_, left, right) | Op::Equal(_, left, right) | Op::Fresh(left, right) => {
                self.code(left);
                self.code(right);
            }
            Op::Noted(note, action) => {
                note.reason.iter().flat_map(|reason| &reason.terms).for_each(|(term, _)| self.code(term));
                self.code(action);
            }
        });
    }

    fn arm(&mut self, arm: &Arm) {
        let outer = self.bound.len();
        self.bind(&arm.pattern);
        for guard in &arm.guards {
            self.code(&guard.subject);
            let before = self.bound.len();
            self.bind(&guard.pattern);
            if !guard.matches {
                self.bound.truncate(before);
            }
        }
        self.code(&arm.body);
        self.bound.truncate(outer);
    }
}
