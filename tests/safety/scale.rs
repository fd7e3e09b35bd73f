//! Inputs on which a quadratic or exponential checker would not finish, or would run out of stack.

use std::cell::Cell;
use std::rc::Rc;

use serde_json::Value;
use stepl::Monitor;

use crate::memory::{Folder, json_session, last, session_in, shown};

const LONG: usize = 10_000;

/// `let x0 = first in let x1 = next in … result`, where `#` is the variable before.
fn chain(first: &str, next: &str, length: usize, result: &str) -> String {
    let link = |n: usize| format!("let x{} = {} in ", n + 1, next.replace('#', &format!("x{n}")));
    let links: String = (0..length).map(link).collect();
    format!("let x0 = {first} in {links}{}", result.replace('#', &format!("x{length}")))
}

fn type_of(term: &str) -> Value {
    last(&mut json_session(&Folder::with(&[])), &format!(":type {term}"))
}

#[test]
fn a_chain_of_polymorphic_lets() {
    assert_eq!(type_of(&chain("\\z. z", "\\z. # z", LONG, "(# 1, # true)"))["type"], "int * bool");
}

#[test]
fn a_chain_of_lets_whose_types_grow() {
    assert_eq!(type_of(&format!("\\y. {}", chain("y", "id [#]", LONG, "null #")))["type"], "'a -> bool");
}

#[test]
fn a_chain_of_definitions() {
    let definitions: String = (0..LONG / 4).map(|n| format!("let f{} x = f{n} x\n", n + 1)).collect();
    let script = format!("let f0 = not\n{definitions}:type f{}", LONG / 4);
    assert_eq!(last(&mut json_session(&Folder::with(&[])), &script)["type"], "bool -> bool");
}

#[test]
fn a_type_that_is_exponential_in_print_is_compared_whole_and_shown_in_part() {
    let pairs = chain("1", "(#, #)", 200, "#");
    assert_eq!(type_of(&format!("({pairs}) = ({pairs})"))["type"], "bool");
    let text = shown(&mut session_in(&Folder::with(&[]), |_| {}), &format!(":type {pairs}"));
    assert!(text.contains("(int * int) * (int * int)") && text.trim_end().ends_with('…'), "{text}");
}

#[test]
fn a_type_that_is_exponential_even_when_shared_is_refused() {
    let refusal = type_of(&chain("\\z. (z, z)", "\\z. # (# z)", 40, "#"));
    assert_eq!(refusal["class"], "limit");
    assert!(refusal["message"].as_str().unwrap().contains("1,000,000 parts"));
}

/// Interrupts once it has been asked this many times.
struct Impatient(Cell<u32>);

impl Monitor for Impatient {
    fn interrupted(&self) -> bool {
        self.0.update(|looks| looks.saturating_sub(1));
        self.0.get() == 0
    }
}

#[test]
fn inference_can_be_interrupted_and_fixes_nothing_then() {
    let monitor = Rc::new(Impatient(Cell::new(u32::MAX)));
    let mut session = session_in(&Folder::with(&[]), |options| options.monitor = monitor.clone());
    last(&mut session, ":set typecheck on\nlet r = ref []");
    monitor.0.set(100);
    let slow = chain("\\z. (z, z)", "\\z. # (# z)", 40, "#");
    assert_eq!(last(&mut session, &format!("r := [1]; {slow}"))["message"], "interrupted");
    monitor.0.set(u32::MAX);
    assert_eq!(last(&mut session, ":type r")["type"], "'a list ref");
}
