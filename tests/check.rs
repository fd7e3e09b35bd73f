//! `:check` accepts every trace that stepl prints, and refuses it at the step that is tampered with.

mod memory;
#[allow(dead_code, reason = "the tests of `:safety` use the rest")]
#[path = "safety/terms.rs"]
mod terms;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;

use memory::{Folder, json, json_session, last};
use stepl::Session;
use terms::{Generator, PREAMBLE};

/// Only the first three run effects.
const STRATEGIES: [&str; 6] = ["eager", "lazy", "need", "normal", "applicative", "head"];

fn session(setup: &str) -> Session {
    let mut session = json_session(&Folder::with(&[]));
    let replies = json(&mut session, &format!("{setup}\n:set show 10\n:set view-limit 100"));
    assert!(replies.iter().all(|reply| reply["kind"] != "error"), "{replies:?}");
    session
}

fn check(session: &mut Session, terms: &[&str], arrow: &str, end: &str) -> (String, Value) {
    let chain = format!(":check {} {end}", terms.join(&format!("\n  {arrow} ")));
    let verdict = last(session, &chain);
    assert_eq!(verdict["kind"], "answer", "{chain}\n{verdict}");
    (chain, verdict)
}

#[track_caller]
fn fails_at(step: Option<usize>, (chain, verdict): (String, Value)) {
    let found = verdict["step"].as_u64().map(|step| step as usize);
    assert!(found == step && verdict["holds"] == step.is_none(), "wanted {step:?}\n{chain}\n{verdict}");
}

/// Checks a term's own trace, whole and tampered with. `alien` is in no trace. Gives the count of steps.
fn check_own_trace(session: &mut Session, term: &str, alien: &str) -> usize {
    let trace = last(session, &format!(":trace {term}"));
    let Some(steps) = trace["trace"].as_array() else { return 0 };
    let later = steps.iter().map(|step| step["term"].as_str().unwrap());
    let terms: Vec<&str> = [trace["start"].as_str().unwrap()].into_iter().chain(later).collect();
    let is_over = trace["omitted"] == 0 && ["value", "stuck", "raised"].contains(&trace["outcome"].as_str().unwrap());
    let end = if is_over { "" } else { "..." };

    fails_at(None, check(session, &terms, "-->", end));
    fails_at(None, check(session, &terms, "-->*", end));
    fails_at(None, check(session, &[terms[0], terms[steps.len()]], "-->*", end));
    for step in (1..terms.len()).step_by(1 + terms.len() / 3) {
        fails_at(Some(step), check(session, &terms[..step], "-->", ""));
        fails_at(Some(step), check(session, &[&terms[..step], &[alien], &terms[step + 1..]].concat(), "-->", end));
        // To drop one of two like terms is to drop the other.
        let differs = |next: &&&str| {
            session.strategy() != "need" && trace["outcome"] != "cycle" || **next != terms[step] && is_over
        };
        if terms.get(step + 1).filter(differs).is_some() {
            fails_at(Some(step), check(session, &[&terms[..step], &terms[step + 1..]].concat(), "-->", end));
        }
    }
    steps.len()
}

#[test]
fn traces_of_terms_of_every_form() {
    for (index, strategy) in STRATEGIES.into_iter().enumerate() {
        let mut session = session(&format!("{PREAMBLE}:strategy {strategy}"));
        let mut generator = Generator::new(index as u8);
        let mut steps = 0;
        for round in 0..12 {
            (generator.folds, generator.slips) = (round % 3 == 0, round % 4 == 0);
            json(&mut session, ":notation ml");
            let effects = ["ref", "!", ":=", "counter", "return", "escape", "raise", "try"];
            let can_run = |term: &String| index < 3 || !effects.iter().any(|effect| term.contains(effect));
            let mut programs = std::iter::repeat_with(|| generator.program().0);
            let term = programs.find(|term| (30..200).contains(&term.len()) && can_run(term)).unwrap();
            json(&mut session, &format!("let program u = {term}\n:notation {}", ["ml", "sexp", "abt"][round % 3]));
            steps +=
                check_own_trace(&mut session, ["program 0", "(program 0)", "ap(program; num[0])"][round % 3], "alien");
        }
        assert!(steps > 10, "only {steps} steps under {strategy}");
    }
}

/// Few names, so that binders hide each other and substitutions must rename.
fn pure_term(rng: &mut TestRng, depth: u32) -> String {
    let name = ["x", "y", "z"][rng.random_range(0..3)];
    match if depth == 0 { 0 } else { rng.random_range(0..8) } {
        0 => [name, name, name, "twice", "K"][rng.random_range(0..5)].into(),
        1 | 2 => format!("(\\{name}. {})", pure_term(rng, depth - 1)),
        3..6 => format!("((\\{name}. {}) {})", pure_term(rng, depth - 1), pure_term(rng, depth - 1)),
        _ => format!("({} {})", pure_term(rng, depth - 1), pure_term(rng, depth - 1)),
    }
}

#[test]
fn traces_of_pure_terms() {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[1; 32]);
    for strategy in STRATEGIES {
        let definitions = "let twice = \\f x. f (f x)\nlet K = (\\i. i) (\\x y. x)";
        let mut session = session(&format!(":notation lambda\n{definitions}\n:strategy {strategy}"));
        let steps: usize = (0..20).map(|_| check_own_trace(&mut session, &pure_term(&mut rng, 3), "alien")).sum();
        assert!(steps > 10, "only {steps} steps under {strategy}");
    }
}

#[test]
fn traces_of_step_relations() {
    for (spec, term, alien) in [
        ("smallstep", "(\\f. f (f 1)) (\\x. x + 2 * 3)", "99"),
        ("while-small", "y := 5; while x < 2 do x := x + 1", "z := 99"),
        ("cek", "(\\x. x) ((\\y. y) (\\z. z))", "\\a. \\b. a"),
    ] {
        let mut session = session(&format!(":load {spec}\n:strategy {spec}"));
        assert!(check_own_trace(&mut session, term, alien) > 3, "{spec}");
    }
}
