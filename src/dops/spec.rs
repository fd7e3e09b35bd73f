//! A spec that has passed every check.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::core_terms::CoreMap;
use super::eval::Evaluator;
use super::goal::Goal;
use super::machine::Bytecode;
use super::notation::Notations;
use super::syntax::ast;
use super::types::{Type, Types};
use super::value::Value;
use crate::base::error::{Class, Error};
use crate::base::name::Name;
use crate::base::source::{Source, Span};

pub(super) struct Spec {
    pub name: String,
    pub source: Rc<Source>,
    pub types: Types,
    pub globals: Vec<Global>,
    pub global_names: FxHashMap<Name, usize>,
    /// Those that were declared, in written order; then one for each other sort.
    pub judgments: Vec<Judgment>,
    pub actions: Vec<ActionType>,
    /// The inference rules as written, for showing.
    pub inferences: Vec<Inference>,
    pub notations: Notations,
    pub core: Option<CoreMap>,
    /// Made for the first run, unless the machine declines.
    pub bytecode: OnceCell<Option<Bytecode>>,
    pub warnings: Vec<String>,
}

/// A `val` or a `rec`.
pub(super) struct Global {
    pub span: Span,
    pub ty: Type,
    pub value: Value,
}

pub(super) struct Judgment {
    /// The sort's own name, if the judgment was not declared.
    pub name: Name,
    pub sort: Type,
    pub input: Type,
    pub output: Type,
    pub is_step: bool,
    pub default: Option<Value>,
    /// A type of programs, and the function from a program to its `{term, input}`.
    pub initial: Option<(Type, Value)>,
    pub finals: Vec<Final>,
    /// One for each constructor of the sort.
    pub rules: Vec<Rule>,
}

/// Where a step relation ends well.
pub(super) struct Final {
    /// A function from a term and an input to `[{}, result]`.
    pub test: Value,
    /// The type of the result, unless it is the configuration itself.
    pub result: Option<Type>,
    pub written: Span,
}

pub(super) struct Rule {
    /// Of type `data -> input -> action`.
    pub function: Value,
    pub action: usize,
    /// Whether it was written as in the paper, rather than made from inference rules.
    pub is_papers: bool,
}

/// `[B, R, {S, I, O -> action}, …]`, as far as running a rule and describing it need.
pub(super) struct ActionType {
    /// For each part from 2 on: the judgment that it asks for, and its resumption's action type.
    pub asks: Vec<(usize, usize)>,
    /// Now or after any premise.
    pub can_block: bool,
    pub most_premises: usize,
}

pub(super) struct Inference {
    pub written: ast::Inference,
    pub judgment: usize,
    /// For each premise that is a claim, its judgment.
    pub asked: Vec<Option<usize>>,
}

impl Spec {
    pub(super) fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::new(self, Vec::new())
    }

    /// Whether a word is a constructor, a `val` or a `rec`.
    pub(super) fn declares(&self, word: &str) -> bool {
        self.types.constructor(word).is_some() || self.global_names.contains_key(word)
    }

    pub(super) fn judgment_named(&self, name: &str) -> Option<usize> {
        self.judgments.iter().position(|judgment| *judgment.name == *name)
    }

    pub(super) fn judgments_on(&self, sort: Type) -> impl Iterator<Item = usize> {
        (0..self.judgments.len()).filter(move |&index| self.judgments[index].sort == sort)
    }

    /// The first judgment that takes a value of this type as its term, or as its program.
    pub(super) fn entry(&self, ty: Type) -> Option<usize> {
        let starts = |judgment: &Judgment| judgment.initial.as_ref().is_some_and(|(program, _)| *program == ty);
        self.judgments.iter().position(|judgment| judgment.sort == ty || starts(judgment))
    }

    /// The goal for a term or a program that comes without an input.
    pub(super) fn goal(&self, index: usize, term: Value, ty: Type) -> Result<Goal, Error> {
        let (judgment, show) = (&self.judgments[index], |ty| self.types.show(ty));
        let (term, input) = match (&judgment.initial, judgment.implicit_input()) {
            (Some((program, start)), _) if *program == ty => {
                let start = self.evaluator().apply(start.clone(), &[term])?;
                (start.parts()[0].clone(), start.parts()[1].clone())
            }
            _ if ty != judgment.sort => {
                let problem =
                    format!("`{}` is about `{}`, but this has type `{}`", judgment.name, show(judgment.sort), show(ty));
                return Err(Error::new(Class::Type, problem));
            }
            (_, Some(input)) => (term, input),
            (_, None) => {
                let error = Error::usage(format!("this term needs an input of type `{}`", show(judgment.input)));
                return Err(error.hint("write `TERM, INPUT`, or give the judgment a `default` in the spec"));
            }
        };
        Ok(Goal { judgment: index, term, input })
    }

    pub(super) fn add_action(&mut self, may_block: bool, asks: Vec<(usize, usize)>) -> usize {
        let later = || asks.iter().map(|&(_, action)| &self.actions[action]);
        let can_block = may_block || later().any(|action| action.can_block);
        let most_premises = later().map(|action| action.most_premises + 1).max().unwrap_or(0);
        self.actions.push(ActionType { asks, can_block, most_premises });
        self.actions.len() - 1
    }

    /// A stretch of the spec's text, on one line.
    pub(super) fn quote(&self, span: Span) -> String {
        self.source.text[span.range()].split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

impl Judgment {
    /// The input of a goal that gives none.
    pub(super) fn implicit_input(&self) -> Option<Value> {
        self.default.clone().or((self.input == Type::UNIT).then_some(Value::UNIT))
    }

    /// Whether a step gives a new input as well as a new term.
    pub(super) fn steps_input(&self) -> bool {
        self.is_step && self.output != self.sort
    }
}
