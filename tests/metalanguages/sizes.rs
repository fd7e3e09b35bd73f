//! Deep and shared values, long runs, and total functions that are too slow.

use std::cell::Cell;
use std::rc::Rc;

use stepl::{Monitor, Session};

use crate::memory::{Folder, json, last, session_in, shown};

const COSTLY: &str = "
datatype N = Z | S of N
datatype Tree = Leaf | Fork of {Tree, Tree}
rec Add : N -> N -> N = Z{} => fn m => m | S n => fn m => S (Add n m)
rec Power : N -> N = Z{} => S Z{} | S n => let half = Power n in Add half half end
rec Count : N -> Int = Z{} => 0 | S n => Count n + 1
rec Slow : N -> Int = Z{} => 1 | S n => Slow n + Slow n
rec Full : N -> Tree = Z{} => Leaf{} | S n => let half = Full n in Fork{half, half} end
rec Chain : N -> Int -> Int = Z{} => fn k => k | S n => let f = Chain n in fn k => f k + 1 end
val four = Power (S (S Z{}))
val fourteen = Add (Add four four) (S (S four))
val many = Power (Add four four)

sort E = Slowly of N | Deep of N | Closures of N | Shared of N | Down of N
judgment eval : E => Int
rule [Slowly] Slowly n => Slow n
rule [Deep] Deep n => if Power n = Power n then Count (Power n) else 0
rule [Closures] Closures n => Chain (Power n) 0
rule [Shared] Shared n => if Full n = Full n && fresh 'x (Full n) = 'x then 1 else 0
rule [Zero] Down Z{} => 0
rule [Down]
  Down n => k
  ---
  Down (S n) => k + 1
";

fn costly(monitor: Rc<dyn Monitor>) -> Session {
    session_in(&Folder::with(&[("costly.dops", COSTLY)]), |options| {
        options.strategy = Some("costly.dops".into());
        options.monitor = monitor;
    })
}

#[test]
fn deep_and_shared_values_are_made_compared_printed_and_dropped() {
    let mut session = costly(Rc::new(()));
    for term in ["Deep fourteen", "Closures fourteen", "Down (Power fourteen)"] {
        assert_eq!(last(&mut session, term)["term"], "16384", "{term}");
    }
    assert_eq!(last(&mut session, "Shared many")["term"], "1");
    let replies =
        json(&mut session, "let deep = Power fourteen\nlet wide = Full many\n:reload\nlet again = {deep, wide}");
    assert!(replies.iter().all(|reply| reply["kind"] != "error"));
}

#[test]
fn limits_hold_inside_a_total_function() {
    let mut session = costly(Rc::new(()));
    json(&mut session, ":set limit 20000");
    assert_eq!(last(&mut session, "Slowly many")["outcome"], "limit");
    assert_eq!(last(&mut session, ":trace Slowly many")["outcome"], "limit");
    assert_eq!(last(&mut session, ":derive Slowly many")["status"], "open");
    assert_eq!(last(&mut session, "let n = Slow many")["class"], "limit");
    assert_eq!(last(&mut session, ":set limit 5\nDown four")["term"], "4");
    assert_eq!(last(&mut session, "Down (S four)")["outcome"], "limit");
}

/// Interrupts after it has been asked so many times.
struct Impatient(Cell<u64>);

impl Monitor for Impatient {
    fn interrupted(&self) -> bool {
        self.0.update(|left| left.saturating_sub(1));
        self.0.get() == 0
    }
}

#[test]
fn an_interruption_reaches_inside_a_total_function() {
    let monitor = Rc::new(Impatient(Cell::new(u64::MAX)));
    let mut session = costly(monitor.clone());
    json(&mut session, ":set limit off");
    monitor.0.set(20);
    assert_eq!(last(&mut session, "Slowly many")["outcome"], "interrupted");
}

#[test]
fn an_interruption_reaches_the_endless_premise_of_a_step() {
    let spec = "sort E = Go of Int\nsort L = Loop of Int\njudgment step : E --> E\njudgment eval : L => Int\n\
                rule [Loop] Loop (n + 1) => m; ---; Loop n => m\nrule [Go] Loop n => m; ---; Go n --> Go m";
    let monitor = Rc::new(Impatient(Cell::new(u64::MAX)));
    let mut session = session_in(&Folder::with(&[("spin.dops", spec)]), |options| {
        (options.strategy, options.monitor) = (Some("spin.dops".into()), monitor.clone());
    });
    json(&mut session, ":set limit 1000000");
    monitor.0.set(20);
    assert_eq!(last(&mut session, "Go 0")["outcome"], "interrupted");
}

#[test]
fn the_stack_of_a_deep_recursion_counts_as_memory() {
    let mut session = costly(Rc::new(()));
    assert_eq!(last(&mut session, ":set memory 32\nDeep many")["outcome"], "limit");
}

#[test]
fn long_and_nested_input_reads_in_a_notation() {
    let mut session = session_in(&Folder::with(&[]), |options| options.strategy = Some("while-big".into()));
    assert_eq!(last(&mut session, &vec!["x := x + 1"; 3000].join("; "))["term"], "x |-> 3000");
    assert_eq!(last(&mut session, &format!("{}1{}", "(".repeat(2000), ")".repeat(2000)))["term"], "1");
    assert_eq!(
        last(&mut session, &format!("if {}1 <{} then skip else skip", "(".repeat(50), ")".repeat(50)))["class"],
        "syntax"
    );
}

#[test]
fn nesting_past_the_limit_is_refused() {
    let nested = |depth| format!("let n = Count {}Z{{}}{}", "(S ".repeat(depth), ")".repeat(depth));
    let mut session = costly(Rc::new(()));
    assert_eq!(last(&mut session, &nested(9990))["kind"], "definition");
    assert_eq!(last(&mut session, &nested(10_001))["class"], "limit");
}

/// `full(n)` has `2ⁿ` leaves, and only `n` nodes in memory.
const DOUBLING: &str = "
syntax
  n : int
  e ::= o | (e, e) | big(n) | both(e, e) | not e
function full(n) : e
  full(0) = o
  full(n) = (e, e)   where e = full(n - 1)
judgment step: e ⟶ e' @steps
rule Grow: big(n) ⟶ both(full(n), not full(n))
rule Meet: both(e, not e) ⟶ o

e ⟶ e'
---------- Not
not e ⟶ not e'

judgment small: e small
rule Small: o small

e ⟶ e'   where e = big(n)   where n > 50
=========== Shrinks
e' small
";

fn system(text: &str, monitor: Rc<dyn Monitor>) -> Session {
    session_in(&Folder::with(&[("large.rules", text)]), |options| {
        options.strategy = Some("large.rules".into());
        options.monitor = monitor;
    })
}

#[test]
fn shared_terms_of_a_system_are_compared_marked_and_shrunk() {
    let mut session = system(DOUBLING, Rc::new(()));
    assert_eq!(last(&mut session, "big(60)")["term"], "o");
    assert!(shown(&mut session, ":trace big(60)").ends_with("value after 2 steps\n"));
    assert!(shown(&mut session, ":test").contains("e  = big(51)"));
}

#[test]
fn a_sort_whose_least_term_is_huge_gives_no_cases() {
    let sort = |n: usize| format!("  {} ::= ⟨{1}, {1}⟩\n", "a".repeat(n + 1), "a".repeat(n));
    let (sorts, top) = (String::from_iter((1..40).map(sort)), "a".repeat(40));
    let text = format!("syntax\n  a ::= o\n{sorts}judgment j: {top} ok\nrule A: {top} ok\n\n{top} ok\n=== P\n{top} ok");
    assert_eq!(last(&mut system(&text, Rc::new(())), ":test")["properties"][0]["tests"], 0);
}

#[test]
fn a_context_reaches_the_end_of_a_long_list() {
    let text = "syntax\n  n : int\n  e ::= n | go | [es]\n  es ::= e, ..\n  ns ⊂ es ::= n, ..\n  E ⊂ e ::= □ | [ns, E, es]\n\
                judgment step: e ⟶ e' @steps\nrule Go: E[go] ⟶ 0";
    assert_eq!(last(&mut system(text, Rc::new(())), &format!("[{}go]", "1, ".repeat(3000)))["term"], "0");
}
