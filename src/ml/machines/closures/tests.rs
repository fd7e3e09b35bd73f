//! The closure machine against the small-step rules, which are the definition.

use std::rc::Rc;

use proptest::prelude::*;

use super::closure::Env;
use super::machine::{Machine, Stop};
use super::templates::Templates;
use super::{Task, run};
use crate::base::budget::Budget;
use crate::base::source::{Snippet, Source};
use crate::language::{Ending, Run, Runner};
use crate::ml::rules::Order;
use crate::ml::rules::small::{Heap, Snapshot};
use crate::ml::syntax::{Detail, Notation, Printer, Reader, Statement};
use crate::ml::term::arbitrary::{pure_term, seeded, term};
use crate::ml::term::{Has, Kind, Scope, Store, Term};
use crate::ml::typed;
use crate::view::Outcome;

const DEFINITIONS: &str = r"
let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
let rec from k = k :: from (k + 1)
let rec take n l = if n = 0 then [] else case l of h :: t => h :: take (n - 1) t
let rec zip f a b = case (a, b) of (x :: xs, y :: ys) => f x y :: zip f xs ys
let rec nth n l = case l of h :: t => if n = 0 then h else nth (n - 1) t
let rec fibs = 0 :: 1 :: (case fibs of _ :: t => zip (\a b. a + b) fibs t)
let rec evens = 0 :: odds and odds = 1 :: evens
let rec power n = if n = 0 then 1 else 1000000 * power (n - 1)
let three = 1 + 2
let alias = fib
let digits = [1, 2, 3]
let sums = (three, [1 + 1, 2 + 2])
let twice f x = f (f x)
";

/// Some definitions, and a store with a cell that `counter` names.
struct World {
    scope: Scope,
    store: Store,
}

impl World {
    fn new() -> World {
        let mut world = World { scope: Scope::default(), store: Store::default() };
        let lines = DEFINITIONS.lines().chain(typed::PREAMBLE.lines());
        lines.filter(|line| !line.is_empty()).for_each(|line| world.define(line));
        world
    }

    fn read(&self, text: &str) -> Statement {
        let snippet = Snippet::whole(Source::new("test", text));
        Reader::new(Notation::Ml, &self.scope).statement(&snippet).unwrap_or_else(|error| panic!("{text}: {error:?}"))
    }

    fn term(&self, text: &str) -> Term {
        let Statement::Expression(term) = self.read(text) else { panic!("{text} is no expression") };
        term.erased().unwrap()
    }

    fn define(&mut self, text: &str) {
        let defs = match self.read(text) {
            Statement::Types(types) => return types.into_iter().for_each(|declared| self.scope.declare(declared)),
            Statement::Definition(definition) if definition.recursive => {
                self.scope.name_recursively(&Rc::new(definition)).unwrap()
            }
            Statement::Definition(definition) => {
                let mut term = definition.bindings[0].1.clone();
                if let Kind::Unary(_, contents) = term.kind() {
                    term = Term::new(Kind::Loc(self.store.allocate(contents.clone())));
                }
                self.scope.name_each(&Rc::new(definition), vec![term])
            }
            Statement::Expression(_) | Statement::Directive(_) => panic!("{text} is no definition"),
        };
        defs.into_iter().for_each(|def| self.scope.add(def));
    }

    fn task<'a>(&'a self, order: Order, term: &'a Term, limit: u64) -> Task<'a> {
        Task {
            order,
            free_is_value: false,
            term,
            store: &self.store,
            budget: Budget::new(limit, "limit"),
            parts: Some(8),
        }
    }

    /// All that a user can learn of a run.
    fn describe(&self, run: &Run) -> String {
        let mut printer = Printer::new(Notation::Ml, &self.scope, Detail::Whole);
        let (term, why) = match &run.ending {
            Ending::Value(term) | Ending::Raised(term) => (Some(term), String::new()),
            Ending::Stuck(term, why) => (Some(term), why.show(&printer).text().into()),
            Ending::Limit(why) => (None, why.clone()),
            Ending::Cycle(_) | Ending::Interrupted => (None, String::new()),
        };
        let terms =
            [term, run.unforced.as_ref()].map(|term| term.map(|term| term.show(&mut printer).text().to_owned()));
        let cells: Vec<_> = run.store.cells().map(|(loc, term)| (loc, printer.term(term).text().to_owned())).collect();
        let store = (cells, run.store.newest(), run.store.writes() == self.store.writes());
        format!("{:?}", (run.ending.outcome(), run.noun, terms, why, run.steps, run.calls, store))
    }

    /// Runs a task on both machines, and gives the run if the closure machine had to finish it.
    #[track_caller]
    fn agree(&self, task: Task) -> Option<Run> {
        let Task { order, free_is_value, .. } = task;
        let (term, store) = (task.term.clone(), task.store.clone());
        let start = Snapshot { order, free_is_value, term, store, heap: Heap::default(), calls: 0 };
        let (expected, got) = (Runner::new(start.resumed()).finish(task.budget, task.parts), run(task));
        let case = format!("{:?} under {order:?} with the limit {}", task.term, task.budget.steps);
        match (expected.ending.outcome(), got) {
            (Outcome::Cycle, None) => None,
            (Outcome::Cycle, Some(got)) if matches!(got.ending, Ending::Cycle(_) | Ending::Limit(_)) => None,
            (Outcome::Stuck, None) if order == Order::Need => None,
            (_, got) => {
                assert_eq!(got.map(|got| self.describe(&got)), Some(self.describe(&expected)), "{case}");
                Some(expected)
            }
        }
    }

    /// Compares the machines under each order that takes the term, also at the limits that cut its
    /// run short or only just allow it. Gives the count of steps that were compared.
    #[track_caller]
    fn agree_at_limits(&self, term: &Term, most: u64) -> u64 {
        let orders = [(Order::Need, false), (Order::Need, true), (Order::Normal, false)];
        let mut compared = 0;
        for (order, free_is_value) in orders.into_iter().take(if term.has(Has::EFFECT) { 2 } else { 3 }) {
            let run = |limit| self.agree(Task { free_is_value, ..self.task(order, term, limit) });
            let steps = run(most).and_then(|run| run.steps).unwrap_or(0);
            (0..=steps)
                .filter(|&limit| limit < 12 || limit == steps / 2 || limit + 2 > steps)
                .for_each(|n| drop(run(n)));
            compared += steps;
        }
        compared
    }

    /// The room that a run which never ends has taken after so many steps by need.
    fn room_taken(&self, text: &str, steps: u64) -> usize {
        let (term, templates) = (self.term(text), Templates::new());
        let mut machine = Machine::new(self.task(Order::Need, &term, steps), &templates);
        let whole = machine.memory.close(&term, Env::EMPTY);
        assert!(matches!(machine.weak_head(whole, &[]).map_err(|stop| *stop), Err(Stop::Limit)), "{text}");
        machine.memory.capacity() + machine.frames.len() + machine.cells.capacity()
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn agrees_on_terms_of_every_form(term in term()) {
        let world = World { scope: Scope::default(), store: Store::default() };
        world.agree_at_limits(&term.erased().unwrap(), 100);
    }

    #[test]
    fn agrees_on_pure_terms(term in pure_term()) {
        World { scope: Scope::default(), store: Store::default() }.agree_at_limits(&term, 40);
    }
}

#[test]
fn agrees_on_well_typed_programs_and_on_near_misses() {
    let world = World::new();
    let mut compared = 0;
    for seed in 0..8 {
        let mut generator = typed::Generator::new(seed);
        (generator.folds, generator.slips) = (seed % 2 == 0, seed % 4 == 3);
        for _ in 0..50 {
            compared += world.agree_at_limits(&world.term(&generator.program().0), 300);
        }
    }
    assert!(compared > 2500, "only {compared} steps were compared");
}

#[test]
fn agrees_on_names_streams_and_effects_inside_thunks() {
    let world = World::new();
    for text in [
        "alias 7 + three * three",
        "take 3 (from three)",
        "(nth 12 fibs, fibs, evens)",
        "nth 3 evens :: odds",
        "power 5 / power 4 + power 4 mod 7",
        "case power 4 of 1000000000000000000000000 => [a = true] | _ => [b = false]",
        "let rec ones = 1 :: ones in case ones of _ :: 2 :: _ => [] | l => l",
        "case (rec x = 1 :: x, rec y = 2 :: y) of (1 :: _, l) => l",
        "case sums of (4, _) => sums | (_, [_, 5]) => sums | other => other",
        "let x = 1 in (digits = [x, 2, 3], [x, 2] <> digits, sums = (3, [2, 4]), {b = x + 1, a = 2} = {a = 2, b = 2})",
        "let x = 1 in if digits = [x, 2, 3] && sums = (3, [2, 4]) then {b = x + 1, a = 2} <> {a = 2, b = 2} else x",
        r"(\{b = y, a = x :: _}. x - y) {a = take 2 fibs, b = three}",
        "let x = raise (1 + 1) in (try x with 1 => 0 | n => n) + (try (try x with 3 => 0) with n => n)",
        "try raise (fib 3, 1 + 1) with (1, _) => 0 | (a, 2) => a",
        "let rec p = (counter := (p, 1); raise (1 + 1, p)) in p",
        "let x = 1 + return (three, 2) in counter := [x]; x",
        "let r = ref (from 1) in r := take 2 !r; counter := !r; (nth 1 !r, !r, ref 5)",
        r"twice twice twice (\x. x + 1) 0",
        r"\x. twice (\(a, b). (b, a + x)) (1 + 1, x)",
        r"\x. case (1 + 1, x, 2 + 2) of (2, 0, _) => fib | (_, y, z) => \w. w y z three",
        r"\f. (f (1 + 1) = f 2, [f] = [f], 1 / 0, sums, alias)",
        r"twice (\y. f (y, 1 + 1)) x",
        "try counter := f (1 + 1) with _ => 0",
    ] {
        assert!(world.agree_at_limits(&world.term(text), 3000) > 0, "{text}");
    }
}

#[test]
fn terms_and_results_may_be_deep_or_exponentially_large() {
    let world = World::new();
    let doubled = |order, body: &str| {
        let text = format!("let rec double n x = if n = 0 then x else double (n - 1) (x, x) in {body}");
        run(world.task(order, &world.term(&text), u64::MAX)).unwrap().ending
    };
    for order in [Order::Need, Order::Normal] {
        assert!(matches!(doubled(order, "double 90 1 = double 90 1"), Ending::Value(truth) if truth.is_true()));
        assert!(matches!(doubled(order, "double 90 1"), Ending::Value(_)));
    }
    assert!(matches!(doubled(Order::Normal, r"\y. double 90 y"), Ending::Value(_)));
    let chain = world.term("nth 50000 (from 0) = 50000");
    let run = run(world.task(Order::Need, &chain, u64::MAX)).unwrap();
    assert!(matches!(run.ending, Ending::Value(truth) if truth.is_true()));
}

#[test]
fn a_cycle_is_found_however_late_it_begins() {
    let world = World::new();
    let term = world.term(r"1 + (if fib 15 > 0 then (\x. x x) (\x. x x) else 0)");
    for order in [Order::Need, Order::Normal] {
        assert_eq!(run(world.task(order, &term, 1_000_000)).unwrap().ending.outcome(), Outcome::Cycle);
    }
}

#[test]
fn what_nothing_reaches_does_not_pile_up() {
    let world = World::new();
    let looping = |body: &str| format!("let rec loop n f = if n < 0 then f else {body} in loop 0 0");
    for body in [r"loop (n + 1) (\x. x)", "let rec l = n :: l in loop (nth 3 l + 1) 0", "ref n; loop (n + 1) 0"] {
        let [sooner, later] = [50_000, 200_000].map(|steps| world.room_taken(&looping(body), steps));
        assert!(later < sooner * 2, "{body} took {sooner} slots, and then {later}");
    }
    let consumed = "let rec last l = case l of h :: t => if h < 0 then h else last t in let l = from 0 in last l + 1";
    assert!(world.room_taken(consumed, 50_000) < 1000);
}
