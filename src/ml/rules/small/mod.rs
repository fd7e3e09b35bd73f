//! The small-step strategies. They share one machine and one table of contractions, and differ in
//! their [`Order`].

mod book;
mod collect;
mod commonest;
mod control;
mod derive;
mod frame;
mod heap;
mod layers;
mod locals;
mod log;
mod lookahead;
mod machine;
mod normalise;
mod order;
mod parts;
mod proof;
mod reduce;
mod repeats;
mod snapshot;
mod stepper;
mod view;
mod written;

use std::rc::Rc;

pub(in crate::ml) use heap::{Cell, Heap};
pub(crate) use order::Order;
pub(in crate::ml) use parts::evaluate_parts;
pub(in crate::ml) use snapshot::{End, Snapshot};
pub(crate) use written::read_back;

use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::watch::Halt;
use crate::derivation::Tree;
use crate::derivation::proof::{Findings, Proof};
use crate::language::{
    Configuration, Context, Ending, Expr, Info, Language, Program, Run, Runner, Stepper, Strategy, Style, Watched,
};
use crate::ml::machines::closures::{self, Task};
use crate::ml::machines::lets;
use crate::ml::rules::contraction::Rule;
use crate::ml::rules::evaluate_names;
use crate::ml::strategies::Ml;
use crate::ml::syntax::{Notation, Printer};
use crate::ml::term::{Env, Has, Store, Term};
use crate::view::RuleBook;
use machine::{Focus, Machine};

/// How many steps a name, or a part of a lazy result, may take to give a value.
pub(in crate::ml) const PATIENCE: u64 = 1_000_000;

/// A cycle that shows within so many steps is reported as it is in a trace.
const CLOSELY_WATCHED: u64 = 10_000;

const EFFECTS: [(Has, &str); 4] = [
    (Has::STORE_ACCESS, "the store"),
    (Has::CONTINUATION, "`letcc`, `callcc`, `shift` or `reset`"),
    (Has::CONTROL, "`return`, `raise` or `try`"),
    (Has::OUTPUT, "`print`"),
];

pub(in crate::ml) struct SmallStep {
    pub info: Info,
    pub order: Order,
}

impl Strategy for SmallStep {
    fn info(&self) -> &Info {
        &self.info
    }

    fn language(&self) -> &dyn Language {
        &Ml
    }

    fn rules(&self, style: Style) -> RuleBook {
        book::rules(&self.info, self.order, style)
    }

    fn check_tree(&self, tree: &Proof, context: &Context, printer: &mut Printer) -> Result<Findings, Error> {
        tree.examine(proof::Examined::new(self, context, &tree.legend), printer)
    }

    fn adopt(&self, term: &Term, given: &Env, context: &Context) -> Result<Box<dyn Program>, Error> {
        let term = term.closed_by(given)?.erased()?;
        let refusal = |refused: Has, why: &str| {
            let effect = EFFECTS.iter().find(|(effect, _)| term.has(*effect & refused)).map_or("", |(_, name)| name);
            let message = format!("`{}` cannot run a term that uses {effect}", self.info.name);
            Error::usage(message).note(why).hint("use `:eager` or `:lazy`")
        };
        if self.order.normalises() && term.has(Has::EFFECT) {
            return Err(refusal(
                Has::EFFECT,
                "it reduces under binders, where an effect would happen at the wrong time",
            ));
        }
        if self.order == Order::Need && term.has(Has::CONTINUATION) {
            return Err(refusal(Has::CONTINUATION, "a thunk has one value, but a continuation could give it a second"));
        }
        Ok(Box::new(Start {
            order: self.order,
            free_is_value: context.notation == Notation::Lambda,
            term,
            store: context.store.clone(),
        }))
    }
}

struct Start {
    order: Order,
    free_is_value: bool,
    term: Term,
    store: Store,
}

impl Start {
    fn machine(&self, store: Store) -> Result<Machine, Halt> {
        if self.order == Order::Eager {
            store.prepare(|cells| evaluate_names(cells))?;
            evaluate_names([&self.term])?;
        }
        Ok(Machine::new(self.order, self.free_is_value, self.term.clone(), store))
    }

    fn run_by_the_rules(&self, budget: Budget, parts: Option<usize>) -> Run {
        match self.machine(self.store.clone()) {
            Ok(machine) => Runner::new(Box::new(machine)).finish(budget, parts),
            Err(halt) => Run { steps: Some(0), ..Run::pure(halt.into(), 0) },
        }
    }
}

impl Program for Start {
    fn subject(&self) -> Expr {
        Rc::new(self.term.clone())
    }

    fn run(&self, budget: Budget, parts: Option<usize>) -> Run {
        let Start { order, free_is_value, ref term, ref store } = *self;
        let has_fast_path = matches!(order, Order::Need | Order::Normal);
        match has_fast_path.then(|| closures::run(Task { order, free_is_value, term, store, budget, parts })) {
            // A fast path is slow to notice a cycle, so an early one is looked for again.
            Some(Some(unended @ Run { ending: Ending::Cycle(_) | Ending::Limit(_), .. })) => {
                let watched = Budget { steps: budget.steps.min(CLOSELY_WATCHED), ..budget };
                let start = self.run_by_the_rules(watched, None);
                if matches!(start.ending, Ending::Cycle(_)) { start } else { unended }
            }
            Some(Some(ended)) => ended,
            _ => {
                let run = |term, store, budget, is_last: bool| {
                    Start { term, store, ..*self }.run_by_the_rules(budget, parts.filter(|_| is_last))
                };
                lets::run(order, term, store, budget, run).unwrap_or_else(|| self.run_by_the_rules(budget, parts))
            }
        }
    }

    fn derive(&self, style: Style) -> Result<Box<dyn Tree>, Halt> {
        self.machine(self.store.within_reach_of(&self.term)?)?.derive(style)
    }

    fn watch(&self) -> Result<Watched, Halt> {
        Ok(Watched::Steps(Box::new(self.machine(self.store.clone())?)))
    }
}

/// Runs a closed term without annotations, whichever strategy is current.
pub(crate) fn run_in_order(order: Order, term: Term, store: Store, budget: Budget) -> Run {
    Start { order, free_is_value: false, term, store }.run(budget, None)
}

/// As [`run_in_order`], a step at a time. Free variables are values.
pub(crate) fn stepper_in_order(order: Order, term: Term) -> Result<Box<dyn Stepper>, Halt> {
    Ok(Box::new(Start { order, free_is_value: true, term, store: Store::default() }.machine(Store::default())?))
}

/// The value of a definition whose own names have been tried, unless it has none, prints or executes a `return`.
pub(in crate::ml) fn eager_value(expression: &Term) -> Result<Option<Term>, Halt> {
    let machine = Machine::new(Order::Eager, true, expression.clone(), Store::default());
    let mut runner = Runner::new(Box::new(machine));
    loop {
        match runner.step(Budget::new(PATIENCE, "limit")) {
            Ok(true) if runner.stepper().rule() != Rule::Ret.name() => {}
            Ok(false) => break,
            Err(Ending::Interrupted) => return Err(Halt::Interrupted),
            Ok(true) | Err(_) => return Ok(None),
        }
    }
    let is_silent = |machine: &&Machine| machine.store.printed().len() == 0;
    Ok(match Machine::behind(runner.stepper()).filter(is_silent).map(|machine| &machine.focus) {
        Some(Focus::Value(value)) => Some(value.clone()),
        _ => None,
    })
}
