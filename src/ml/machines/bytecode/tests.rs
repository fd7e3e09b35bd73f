//! Holds the machine to the big-step rules. In a test the heap is collected all the time.

use std::cell::Cell;
use std::rc::Rc;

use proptest::prelude::*;

use super::machine::Machine;
use crate::base::budget::Budget;
use crate::base::name::Name;
use crate::base::source::{Snippet, Source};
use crate::base::watch::{self, Monitor};
use crate::language::{Context, Ending, Program, Run, Watched};
use crate::ml::built_in;
use crate::ml::rules::evaluate_names;
use crate::ml::syntax::{Detail, Notation, Printer, Reader, Statement};
use crate::ml::term::{Binary, Env, Has, Kind, Loc, Pattern, Scope, Store, Term, arbitrary};
use crate::ml::typed;
use crate::view::Outcome;

const DEFINITIONS: &str = r"type Nats = rec l = [nil: unit, cons: int * l]
let escape x = return x
let pair x y = (x, y)
let fst (x, y) = x
let head (x :: rest) = x
let two = 1 + 1
let yes = true
let huge = 4611686018427387904
let data = {b=[two, 3], a=[some=yes]}
let add x y = x + y
let increment = add 1
let failing = raise two
let rec count n = if n = 0 then 0 else 1 + count (n - 1)
let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1)
let rec ones = 1 :: ones
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type light = Red | Green
exception Bad of int
let greeting = (Some Red, Node (Leaf, 'c', Leaf), 1.5)";

/// Names and cells for programs to use. The cell `suspended` is as a lazy run leaves one.
struct World {
    scope: Rc<Scope>,
    store: Store,
}

impl World {
    fn new() -> World {
        let mut world = World { scope: Rc::default(), store: Store::default() };
        DEFINITIONS.lines().for_each(|line| world.define(line));
        for (name, contents) in [("counter", "0"), ("suspended", "count two :: []"), ("callback", r"\x. x + two")] {
            let loc = world.store.allocate(world.read(contents));
            world.name(name, Term::new(Kind::Loc(loc)));
        }
        world.name("lost", Term::new(Kind::Loc(Loc(1 << 40))));
        world
    }

    fn statement(&self, text: &str) -> Statement {
        Reader::new(Notation::Ml, &self.scope).statement(&Snippet::whole(Source::new("test", text))).expect(text)
    }

    fn read(&self, text: &str) -> Term {
        let Statement::Expression(term) = self.statement(text) else { panic!("{text} is no expression") };
        term
    }

    fn define(&mut self, text: &str) {
        self.define_as(text, None);
    }

    fn name(&mut self, name: &str, term: Term) {
        self.define_as(&format!("let {name} = 0"), Some(term));
    }

    fn define_as(&mut self, text: &str, instead: Option<Term>) {
        let statement = self.statement(text);
        let scope = Rc::make_mut(&mut self.scope);
        let defs = match statement {
            Statement::Types(types) => return types.into_iter().for_each(|declared| scope.declare(declared)),
            Statement::Definition(group) if group.recursive => scope.name_recursively(&Rc::new(group)).unwrap(),
            Statement::Definition(single) => {
                let expression = instead.unwrap_or_else(|| single.bindings[0].1.clone());
                scope.name_each(&Rc::new(single), vec![expression])
            }
            Statement::Expression(_) | Statement::Directive(_) => panic!("{text} is no definition"),
        };
        defs.into_iter().for_each(|def| scope.add(def));
    }

    fn program(&self, term: &Term) -> Box<dyn Program> {
        let strategy = built_in().into_iter().find(|strategy| strategy.info().name == "environment").unwrap();
        let context = Context {
            scope: &self.scope,
            notation: Notation::Ml,
            letters: false,
            named: &Default::default(),
            store: &self.store,
        };
        strategy.adopt(term, &Env::default(), &context).unwrap()
    }

    fn by_machine(&self, term: &Term, limit: u64) -> Run {
        self.program(term).run(Budget::new(limit, "limit"), None)
    }

    /// A trace is made by the rules; this one lists no calls.
    fn by_rules(&self, term: &Term, limit: u64) -> Run {
        let Ok(Watched::Calls(caller)) = self.program(term).watch() else { panic!("no calls") };
        caller.run(Budget::new(limit, "limit"), None, 0).0
    }

    fn print(&self, term: &Term) -> String {
        Printer::new(Notation::Ml, &self.scope, Detail::Whole).term(term).text().into()
    }

    fn ending(&self, run: &Run) -> String {
        let mut printer = Printer::new(Notation::Ml, &self.scope, Detail::Whole);
        match &run.ending {
            Ending::Value(value) => value.show(&mut printer).text().into(),
            Ending::Raised(value) => format!("raised {}", value.show(&mut printer).text()),
            Ending::Stuck(redex, why) => {
                format!("{}: {} ({})", redex.show(&mut printer).text(), why.show(&printer).text(), why.is_partiality)
            }
            Ending::Cycle(why) => why.show(&printer).text().into(),
            Ending::Limit(which) => which.clone(),
            Ending::Interrupted => "interrupted".into(),
        }
    }

    /// All that a session can tell of a run.
    fn observe(&self, run: &Run) -> (String, u64, Vec<(Loc, String)>, Loc, bool, String) {
        let cells = run.store.cells().map(|(loc, contents)| (loc, self.print(contents))).collect();
        (
            self.ending(run),
            run.calls,
            cells,
            run.store.newest(),
            run.store.writes() != self.store.writes(),
            run.store.printed().text().to_owned(),
        )
    }

    /// Compares the two at each limit up to the one that suffices, and at a generous one.
    fn agree(&self, term: &Term, small_limits: u64) -> Outcome {
        let outcome_at = |limit| {
            let (fast, slow) = (self.by_machine(term, limit), self.by_rules(term, limit));
            assert_eq!(self.observe(&fast), self.observe(&slow), "{} at the limit {limit}", self.print(term));
            slow.ending.outcome()
        };
        (0..small_limits).find(|&limit| outcome_at(limit) != Outcome::Limit);
        outcome_at(400)
    }

    #[track_caller]
    fn gives(&self, text: &str, expected: &str) {
        assert_eq!(self.ending(&self.by_machine(&self.read(text), u64::MAX)), expected);
    }
}

proptest! {
    #![proptest_config(arbitrary::seeded(500))]

    /// The free variables become local variables in one run, and defined names in another.
    #[test]
    fn agrees_on_any_term(term in arbitrary::term(), values in proptest::collection::vec(0..VALUES.len(), 4)) {
        WORLD.with(|world| {
            let (mut bound, mut substituted) = (term.clone(), term.clone());
            for (name, index) in term.free_names().unwrap().into_iter().zip(values) {
                let value = world.read(VALUES[index]);
                let is_it = |kind: &Kind| matches!(kind, Kind::Free(free) if *free == name);
                let body = |term: &Term| term.abstracted(Has::FREE, &is_it).unwrap();
                substituted = body(&substituted).instantiate(std::slice::from_ref(&value)).unwrap();
                bound = Term::new(Kind::Let(Pattern::var(name.clone()), value, body(&bound)));
            }
            [term, bound, substituted].iter().for_each(|term| _ = world.agree(term, 6));
        });
    }

    #[test]
    fn agrees_on_the_pure_calculus(term in arbitrary::pure_term()) {
        WORLD.with(|world| {
            let arguments = [r"\f x. f (f x)", r"\x y z. x z (y z)", "pair", r"\w. w w", "increment", "two"];
            let is_free = |kind: &Kind| matches!(kind, Kind::Free(_));
            let function = Kind::Lam(Pattern::var(Name::new("v")), term.abstracted(Has::FREE, &is_free).unwrap());
            let apply = |function, argument| Kind::App(Term::new(function), world.read(argument));
            world.agree(&Term::new(arguments.into_iter().fold(function, apply)), 12);
        });
    }
}

thread_local!(static WORLD: World = World::new());

#[rustfmt::skip]
const VALUES: [&str; 22] = [
    "1", "two", "huge", "yes", "false", "data", "[two]", "[]", "(1, two)", "{2=1, 1=[]}", "[x=0]", "add", "increment",
    "fst", "count", "counter", "suspended", "lost", "ref 7", "failing", r"rec f = \x. (f, x)", r"\a b c. b",
];

#[test]
fn agrees_on_well_typed_and_nearly_well_typed_programs() {
    let (world, mut outcomes) = (World::new(), Vec::new());
    for seed in 0..4 {
        let mut generator = typed::Generator::new(seed);
        (generator.folds, generator.slips) = (seed & 1 != 0, seed & 2 != 0);
        outcomes.extend((0..150).map(|_| world.agree(&world.read(&generator.program().0), 8)));
    }
    assert!([Outcome::Value, Outcome::Raised, Outcome::Stuck].iter().all(|outcome| outcomes.contains(outcome)));
}

/// Tail calls shuffle registers, so every way of passing on three variables is tried.
#[test]
fn agrees_on_any_order_of_arguments() {
    let (world, choices) = (World::new(), ["a", "b", "c", "(a + c)", "(b * k)", "(count a)"]);
    for choice in 0..choices.len().pow(3) {
        let [x, y, z] = [1, 6, 36].map(|place| choices[choice / place % 6]);
        let go = format!("let rec go a b n c = if n = 0 then (a, b, c) else go {x} {y} (n - 1) {z}");
        world.agree(&world.read(&format!("let k = 5 in {go} in go 1 2 2 3")), 0);
    }
}

#[test]
fn agrees_at_every_limit_where_it_takes_a_short_cut() {
    let world = World::new();
    let programs = r"add (count 2) (count 3)
        add 1 (1 / 0)
        add 1 (counter := 5)
        try add 1 (raise 2) with x => add x (return x)
        add 1 (if even 3 then 1 else two)
        (\f. f 1 2 3 4 5) (\a b. counter := a; \c. \d e. (a, b, c, d, e))
        (\f. ref (f 1); f 1 2) (\a b (c, d). a)
        (\f. f 1 2 3) (\a b (c, d). a)
        let g = fst in g two
        let f a _ = a in let g = f two in callback := g; g 1 2
        let k = 3 in let rec go n a = if n = 0 then a + k else go (n - 1) (a * n) in go 4 1
        let rec go (n, a) = if n = 0 then go a else go (n - 1, a) in go (2, 1)
        let rec go n = if n = 0 then go else (\m. go m) (n - 1) in go 2
        let rec go a b n = if n = 0 then (a, b) else go b a (n - 1) in go 1 2 3
        let rec go a b n = if n = 0 then (a, b) else go (b + 1) (a + b) (n - 1) in go 1 2 3
        let rec go a b c = if a = 0 then (b, c) else go (a - 1) (a :: b) (count a + c) in go 3 [] 0
        let rec go a b c = if a = 0 then (b, c) else go (a - 1) c (b * a) in go 3 1 2
        let k = 1 in let f a b c d e = (a, b, c, d, e, k) in (\x y. f y x (x + k) y x) 2 3
        let rec go a b = go (a + 1) (b - a) in go 1 true
        let rec go n = n < 1 || go (go (n - 1); n - 1) in go 2
        let rec e n = n = 0 || o (n - 1) and o n = n <> 0 && e (n - 1) in (e 3, o)
        rec x = (1, \y. x)
        rec x = (1, x)
        rec f = \x. rec g = f
        ones
        failing + 1
        (!suspended, !suspended, suspended := 1, !suspended)
        !callback (counter := !counter)
        (lost := 1); !lost
        let l = ref 0 in l := (l, \x. l); !l
        huge - 1 + 1 - huge * huge / (0 - huge) mod 7
        (0 - huge) / -1 = huge && huge > 1 && 1 <= huge && huge - 1 < huge
        case huge of 4611686018427387904 => 1
        (\f. (f huge, f (0 - huge), f (0 - huge - 1), f (huge - 1), f 6, f 7, f 8)) (\n. (n < 7, n <= 7, n = 7, n <> 7, n >= 7, n > 7))
        (\f. (f (huge - 1) (0 - huge), f (0 - huge) 1, f 2 2, f 1 huge)) (\m n. (m < n, m <= n, m = n, m <> n, m >= n, m > n))
        (\f. (f [], f [1], f [2], f 1)) (\l. case l of [] => 0 | [1] => 1 | _ => 2)
        (\f. f 1) (head [pair two, add]) = (\f. f 3) ((\g. g 1 2) (\a b c. (b, a)))
        case {b=1, a=true} of {a=0, b=0} => 0 | {a=true, b=n} => n
        case {b=0, a=true} of {a=0, b=0} => 0 | _ => 1
        case data of {a=[none=_], b=_} => 0 | {a=[some=t], b=x :: _} => ref (t, x)
        (\x. {a=1, b=x}) add = {b=add, a=2} || {b=add, a=2} = {a=1, b=add}
        if yes && two then 1 else 2
        (\x. x) + yes
        (\w. w w) (\w. w w)
        let rec f x = 1 + f x in f 0
        let r = ref (\x. x) in r := (\x. !r x); !r 0";
    let numbered = |prefix| (1..40).map(|n| format!(" {prefix}{n}")).collect::<String>();
    let wide = format!(r"let f{} = (x1, x17, x39) in (f{1}, (\g. g{1}) f)", numbered("x"), numbered(""));
    programs.lines().chain([&*wide]).for_each(|text| _ = world.agree(&world.read(text.trim()), 90));
    world.agree(&world.read(&format!("{} add (f 1) 2", "let rec f x = x in ".repeat(300))), 0);
}

/// Each of these runs to its end on the machine, which has not left it to the rules.
const DATA: &str = r#"let rec add x t = case t of Leaf => Node (Leaf, x, Leaf) | Node (l, y, r) when x < y => Node (add x l, y, r) | Node (l, y, r) => Node (l, y, add x r) in add "b" (add "c" (add "a" Leaf))
    case greeting of (Some Green, _, _) => 0 | (Some Red, Node (_, 'b', _), _) => 1 | (_, Node (Leaf, 'c', _), _) => 2
    (\x. (Some x = Some two, Node (Leaf, x, Leaf) <> Leaf, Some Red = Some Green)) 2
    (\p. case p of (a, b, 0) | (b, 0, a) | (0, a, b) => (a, b) | _ => p) (1, 0, two)
    case [count 1, 2] of (1 :: (_ :: _ as rest)) as all => (all, rest)
    case {b=Some 1, a="x"} of {a="y", b=_} => 0 | {a="x", b=None | Some 2} => 1 | {a=_, b=Some n as o} => (n, o)
    let rec go n s = if n = 0 then s else go (n - 1) (s ^ "é") in print (go 9 ""); print (go 1 "a", \x. go); "z" > go 1 "z"
    let x = 0.5 +. 1.0 in (x *. x, x < 2.0, x >= x, 'a' <= 'b', x = 1.5, 0.0 /. 0.0 = 0.0 /. 0.0)
    let f = \x. counter in ([f] @ [f, increment]) @ [fst] |> (\l. l @ l)
    try print 1; failwith ("a" ^ "b") with Bad n => n | Failure s when s = "" => 0 | Failure s => print s; raise (Bad 3)
    try (try raise (Bad two) with Bad n when (counter := n) > 5 => 0) with Bad n => n + !counter
    let fs = ref [] in for i = two to 4 do fs := (\u. i) :: !fs; print i done; (head (!fs) (), for i = 1 to 0 do 1 / 0 done)
    for i = huge - 2 to huge + 1 do counter := i done
    while !counter < 3 do counter := increment (!counter); while false do 0 done done
    while true do print 0 done
    print 1; case Red of Leaf => 0
    print 1; Some 1 = Red
    "a" < 1"#;

#[test]
fn runs_data_text_and_loops() {
    let world = World::new();
    for text in DATA.lines() {
        let term = world.read(text.trim());
        world.agree(&term, 30);
        assert!(super::run(&term, world.store.clone(), Budget::new(400, "limit"), |_, _, _| None).is_some(), "{text}");
    }
}

#[test]
fn leaves_to_the_rules_what_it_cannot_word() {
    let world = World::new();
    let programs = r#"print 1; case 1 of n when n > 1 => 0
        case 1 of n when n => 0
        print 1; while 1 do 2 done
        for i = "a" to "b" do i done
        print "once"; "a" ^ 1
        let nan = 0.0 /. 0.0 in (nan < 1.0, nan >= 1.0)"#;
    programs.lines().for_each(|text| _ = world.agree(&world.read(text.trim()), 3));
}

#[test]
fn finds_a_cycle_that_begins_late() {
    let world = World::new();
    for cycle in [r"(\w. w w) (\w. w w)", "let rec f x = count 3; f x in f 0", "let rec f x = 1 + f x in f 0"] {
        let run = world.by_machine(&world.read(&format!("count 17000; {cycle}")), 1_000_000);
        assert_eq!(run.ending.outcome(), Outcome::Cycle, "{cycle}");
    }
    world.gives("let rec f u = if (counter := !counter + 1) < 70000 then f () else !counter in f ()", "70000");
}

#[test]
fn a_loop_that_makes_cyclic_garbage_runs_in_constant_memory() {
    let world = World::new();
    let text = r"let keep = ref 0 in
        let rec loop n = if n = 0 then keep else let r = ref 0 in r := (\x. r); keep := (huge * n, ref n); loop (n - 1)
        in loop 50000";
    let term = world.read(text);
    evaluate_names([&term]).unwrap();
    let mut machine = Machine::new(&term, world.store.clone(), Budget::new(u64::MAX, "limit"));
    assert!(machine.run_until(90_000).is_ok());
    assert!(machine.stack.len() < 400 && machine.heap.len() < 500);
    let cells = world.observe(&world.by_machine(&term, u64::MAX)).2;
    let made: Vec<_> = cells.iter().map(|(loc, _)| loc.0).collect();
    assert_eq!((made, &*cells[4].1), (vec![1, 2, 3, 4, 100_004], "1"));
}

#[test]
fn takes_any_depth_length_and_sharing() {
    let mut world = World::new();
    world.gives("count 100000", "100000");
    let n = 10_000;
    world.gives(&format!("let x = 0 in {} x", "let x = x + 1 in ".repeat(n)), &n.to_string());
    world.gives(&format!("let x = 1 in x{}", " + x".repeat(n - 1)), &n.to_string());
    world.gives(&format!("let x = 1 in [x{0}] = [1{1}]", ", x".repeat(n), ", 1".repeat(n)), "true");
    world.gives(&format!(r"(\i. i{} 7) (\x. x)", " i".repeat(n)), "7");

    let (binders, sum): (String, String) = (0..300).map(|n| (format!(r"\x{n}. 0; "), format!(" + x{n}"))).collect();
    world.gives(&format!("({binders}0{sum}){}", " 1".repeat(300)), "300");

    world.define("let rec tree n = if n = 0 then [] else let t = tree (n - 1) in [t, t]");
    world.define("let shared = tree 200");
    world.gives("(shared = tree 200)", "true");
    assert_eq!(world.by_machine(&world.read("tree 200"), 1000).ending.outcome(), Outcome::Value);
    let sum = (0..200).fold(world.read("1"), |t, _| Term::new(Kind::Binary(Binary::Add, t.clone(), t)));
    let untaken = Term::new(Kind::If(world.read("yes"), world.read("1"), sum));
    assert_eq!(world.ending(&world.by_machine(&untaken, 0)), "1");
}

/// Interrupts, or reports a full memory, from its hundredth check on.
struct Impatient {
    checks: Cell<isize>,
    interrupts: bool,
}

impl Monitor for Impatient {
    fn interrupted(&self) -> bool {
        self.checks.set(self.checks.get() + 1);
        self.interrupts && self.checks.get() >= 100
    }

    fn allocated(&self) -> isize {
        if self.interrupts { 0 } else { (self.checks.get() / 100) << 20 }
    }
}

#[test]
fn heeds_the_watch() {
    let world = World::new();
    for (interrupts, expected) in [(true, "interrupted"), (false, "the memory limit of 1 MiB")] {
        let endless = world.read("let rec up n = up (n + 1) in up 0");
        let _watching =
            watch::begin(Rc::new(Impatient { checks: Cell::new(0), interrupts }), watch::Limits::mebibytes(1));
        assert!(world.ending(&world.by_machine(&endless, u64::MAX)).starts_with(expected));
    }
}
