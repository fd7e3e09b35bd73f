//! The normalising orders, on terms of the pure λ-calculus.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;
use stepl::Session;

use crate::memory::{json, last};
use crate::{compare, items, session};

/// Few names, so that binders shadow, and substitution has every chance to capture.
fn term(rng: &mut TestRng, depth: u32) -> String {
    let name = ["x", "y", "z"][rng.random_range(0..3)];
    match rng.random_range(0..if depth == 0 { 1 } else { 7 }) {
        0 => name.into(),
        1 | 2 => format!("(\\{name}. {})", term(rng, depth - 1)),
        3 | 4 => format!("({} {})", term(rng, depth - 1), term(rng, depth - 1)),
        _ => format!("((\\{name}. {}) {})", term(rng, depth - 1), term(rng, depth - 1)),
    }
}

pub fn terms(seed: u8, count: usize) -> impl Iterator<Item = String> {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
    (0..count).map(move |_| term(&mut rng, 4))
}

fn lambda_session() -> Session {
    let mut session = session();
    json(&mut session, ":notation lambda\n:set view-limit 300");
    session
}

fn text(term: &Value) -> &str {
    term.as_str().unwrap()
}

#[test]
fn whatever_applicative_order_normalises_normal_order_does_too() {
    let (mut session, mut tried) = (lambda_session(), 0);
    for term in terms(1, 400) {
        let [applicative, normal] = compare(&mut session, ["applicative", "normal"], &term);
        if applicative["outcome"] == "value" && normal["outcome"] != "limit" {
            let claim = format!(":alpha {} ~ {}", text(&applicative["term"]), text(&normal["term"]));
            assert_eq!(last(&mut session, &claim)["holds"], true, "{term}");
            tried += 1;
        }
    }
    assert!(tried > 300, "only {tried} terms");
}

#[test]
fn a_normal_form_has_no_redex_and_a_head_normal_form_has_the_same_one() {
    let mut session = lambda_session();
    for term in terms(2, 200) {
        let [normal, head] = compare(&mut session, ["normal", "head"], &term);
        if normal["outcome"] == "value" {
            let graph = last(&mut session, &format!(":graph {}", text(&normal["term"])));
            assert_eq!(items(&graph["edges"]).len(), 0, "{term}");
            let [rest] = compare(&mut session, ["normal"], text(&head["term"]));
            let steps = |result: &Value| result["steps"].as_u64().unwrap();
            assert_eq!(steps(&head) + steps(&rest), steps(&normal), "head steps come first in normal order: {term}");
        }
    }
}

/// The graph finds redexes on its own, from the root, leftmost and outermost first.
#[test]
fn each_normal_step_is_at_the_leftmost_outermost_redex() {
    let mut session = lambda_session();
    json(&mut session, ":strategy normal\n:set show 6");
    for term in terms(3, 100) {
        let trace = last(&mut session, &format!(":trace {term}"));
        let mut before = text(&trace["start"]);
        for step in items(&trace["trace"]) {
            let graph = last(&mut session, &format!(":graph {before}"));
            let first = &graph["nodes"][graph["edges"][0][1].as_u64().unwrap() as usize];
            before = text(&step["term"]);
            assert_eq!(last(&mut session, &format!(":alpha {} ~ {before}", text(first)))["holds"], true, "{term}");
        }
    }
}
