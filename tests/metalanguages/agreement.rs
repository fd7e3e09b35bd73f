//! On random programs, the shipped semantics agree with the built-in strategies and with each other.

use std::collections::BTreeMap;

use serde_json::Value;
use stepl::Session;

use crate::memory::{Folder, json, json_session, last};
use crate::programs::Programs;

const CASES: usize = 100;

fn session_with(specs: &[&str]) -> Session {
    let mut session = json_session(&Folder::with(&[]));
    json(&mut session, ":set show 5000");
    specs.iter().for_each(|spec| assert_eq!(last(&mut session, &format!(":load {spec}"))["kind"], "ok"));
    session
}

fn under(session: &mut Session, strategy: &str, item: &str) -> Value {
    let reply = last(session, &format!(":strategy {strategy}\n{item}"));
    assert_ne!(reply["kind"], "error", "{strategy}: {item}: {reply}");
    reply
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn assert_alpha(session: &mut Session, left: &Value, right: &Value, term: &str) {
    let claim = format!(":alpha {} ~ {}", text(left), text(right));
    assert!(left == right || under(session, "eager", &claim)["holds"] == true, "{claim}, for {term}");
}

fn is_function(value: &Value) -> bool {
    text(value).starts_with(['\\', '<'])
}

/// Checks each term, which gives a verdict, and that the generator is fair to both of these verdicts.
fn for_terms(seed: u8, both: [&str; 2], mut check: impl FnMut(&str) -> Value) {
    let (mut programs, mut counts) = (Programs::new(seed), BTreeMap::<String, usize>::new());
    for _ in 0..CASES {
        *counts.entry(text(&check(&programs.term())).into()).or_default() += 1;
    }
    assert!(both.iter().all(|verdict| counts.get(*verdict) >= Some(&(CASES / 20))), "{counts:?}");
}

/// Each node's parent, and the events at which it started and finished.
fn shape(tree: &Value) -> Vec<[&Value; 3]> {
    tree["nodes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|node| [&node["parent"], &node["started"], &node["finished"]])
        .collect()
}

#[test]
fn closures_grows_the_trees_of_environment() {
    let mut session = session_with(&["closures"]);
    for_terms(1, ["complete", "blocked"], |term| {
        let [own, built_in] =
            ["closures", "environment"].map(|name| under(&mut session, name, &format!(":derive {term}")));
        assert_eq!(own["status"], built_in["status"], "{term}");
        // `a && b` is an `if` here, which has a premise for the literal that it gives.
        if !term.contains("&&") && !term.contains("||") {
            assert_eq!(shape(&own), shape(&built_in), "{term}");
        }
        match [&own, &built_in].map(|tree| &tree["nodes"][0]["output"]) {
            [own, built_in] if !own.is_null() && is_function(own) => assert!(is_function(built_in), "{term}"),
            [own, built_in] => assert_eq!(own, built_in, "{term}"),
        }
        own["status"].clone()
    });
}

/// With `&&` and `||` as the shipped semantics read them.
fn as_the_specs_read(session: &mut Session, term: &str) -> String {
    text(&under(session, "smallstep", &format!(":trace {term}"))["start"]).into()
}

#[test]
fn bigstep_gives_the_values_and_trees_of_substitution() {
    let mut session = session_with(&["bigstep", "smallstep"]);
    for_terms(2, ["complete", "blocked"], |term| {
        let term = &as_the_specs_read(&mut session, term);
        let [own, built_in] =
            ["bigstep", "substitution"].map(|name| under(&mut session, name, &format!(":derive {term}")));
        assert_eq!((&own["status"], shape(&own)), (&built_in["status"], shape(&built_in)), "{term}");
        if own["status"] == "complete" {
            assert_alpha(&mut session, &own["nodes"][0]["output"], &built_in["nodes"][0]["output"], term);
        }
        own["status"].clone()
    });
}

#[test]
fn smallstep_takes_the_steps_of_eager() {
    let mut session = session_with(&["smallstep"]);
    for_terms(3, ["value", "stuck"], |written| {
        let term = &as_the_specs_read(&mut session, written);
        let [own, eager] = ["smallstep", "eager"].map(|name| under(&mut session, name, &format!(":trace {term}")));
        assert_eq!((&own["outcome"], &own["steps"]), (&eager["outcome"], &eager["steps"]), "{term}");
        assert_eq!(own["steps"], under(&mut session, "eager", written)["steps"], "{written}");
        for (own, eager) in own["trace"].as_array().unwrap().iter().zip(eager["trace"].as_array().unwrap()) {
            assert_alpha(&mut session, &own["term"], &eager["term"], term);
            assert!(own["rule"] == eager["rule"] || ["E-Prim", "E-EqBool"].contains(&text(&own["rule"])), "{term}");
        }
        own["outcome"].clone()
    });
}

#[test]
fn cek_agrees_with_them_all() {
    let mut session = session_with(&["cek", "closures", "bigstep", "smallstep"]);
    for_terms(4, ["value", "stuck"], |term| {
        let table = under(&mut session, "eager", &format!(":compare cek,closures,bigstep,smallstep,eager: {term}"));
        let [cek, closures, others @ ..] = &table["results"].as_array().unwrap()[..] else { panic!("{table}") };
        assert!(others.iter().chain([closures]).all(|other| other["outcome"] == cek["outcome"]), "{term}");
        if cek["outcome"] == "value" {
            assert_eq!(cek["term"], closures["term"], "{term}");
            let agrees = |other: &Value| {
                other["term"] == cek["term"] || is_function(&cek["term"]) && is_function(&other["term"])
            };
            assert!(others.iter().all(agrees), "{term}");
        }
        cek["outcome"].clone()
    });
}

#[test]
fn stlc_accepts_what_type_accepts() {
    let mut session = session_with(&["stlc"]);
    for_terms(5, ["value", "stuck"], |term| {
        let (own, inferred) = (under(&mut session, "stlc", term), last(&mut session, &format!(":type {term}")));
        match text(&own["outcome"]) {
            "value" => assert_eq!(own["term"], inferred["type"], "{term}"),
            _ => assert_eq!(inferred["kind"], "error", "{term}"),
        }
        own["outcome"].clone()
    });
}

#[test]
fn substitution_renames_a_binder_that_would_capture() {
    let mut session = session_with(&["bigstep", "smallstep"]);
    for strategy in ["bigstep", "smallstep"] {
        for (term, value) in [
            (r"(\x. \y. x y) (\z. y)", r"\y'. (\z. y) y'"),
            (r"(\x. \y. \y'. x y y') (\z. y)", r"\y''. \y'. (\z. y) y'' y'"),
            (r"(\x. \z. let y = y in x y) (\z. y)", r"\z. let y' = y in (\z. y) y'"),
            (r"(\x. \y. \x. x) (\z. z)", r"\y. \x. x"),
        ] {
            assert_eq!(under(&mut session, strategy, term)["term"], value, "{strategy}");
        }
    }
}

#[test]
fn while_in_big_steps_agrees_with_small_steps() {
    let (mut session, mut programs) = (session_with(&["while-big", "while-small"]), Programs::new(6));
    for _ in 0..CASES {
        let command = programs.command(4);
        let table = under(&mut session, "eager", &format!(":compare while-big,while-small: {command}"));
        let [big, small] = [0, 1].map(|index| &table["results"][index]);
        assert_eq!((text(&big["outcome"]), &big["term"]), ("value", &small["term"]), "{command}");
    }
}

#[test]
fn what_a_notation_prints_reads_back_as_the_same_term() {
    let spec = format!(
        "{}\njudgment same : Cmd => Cmd\nrule [Same] same: c => c",
        include_str!("../../prelude/while-big.dops")
    );
    let (mut session, mut programs) = (json_session(&Folder::with(&[("echo.dops", &spec)])), Programs::new(7));
    json(&mut session, ":load echo.dops");
    for _ in 0..CASES {
        let command = programs.command(4);
        let printed = under(&mut session, "echo", &format!("same: {command}"));
        let claim = format!(":assert same: {command} ~> same: {}", text(&printed["term"]));
        assert_eq!(under(&mut session, "echo", &claim)["holds"], true, "{claim}");
    }
}

/// A run is the machine's, and a tree the derivation engine's.
#[test]
fn a_run_ends_as_its_tree_does() {
    for spec in ["closures", "bigstep"] {
        let mut session = session_with(&[spec]);
        for_terms(8, ["value", "stuck"], |term| {
            let (run, tree) = (under(&mut session, spec, term), under(&mut session, spec, &format!(":derive {term}")));
            if run["outcome"] == "value" || run["outcome"] == "stuck" {
                assert_eq!(run["calls"], tree["size"], "{term}");
                assert_eq!(run["outcome"] == "stuck", tree["status"] == "blocked", "{term}");
                assert!(run["outcome"] == "stuck" || run["term"] == tree["nodes"][0]["output"], "{term}");
            }
            run["outcome"].clone()
        });
    }
}

#[test]
fn while_agrees_with_its_twin_in_rules() {
    let (mut session, mut programs) = (session_with(&["while-big", "while-small"]), Programs::new(9));
    for _ in 0..CASES / 4 {
        let command = programs.command(3).replace("'do", "'w");
        let state = under(&mut session, "while-big", &command)["term"].clone();
        let start = under(&mut session, "while-small", &format!(":step {command}"))["term"].clone();
        let start = text(&start).replace("not ", "¬").replace(" and ", " ∧ ");
        for arrow in ["⇓", "⟶*"] {
            let claim = format!(":assert {start} {arrow} {}", text(&state));
            assert_eq!(under(&mut session, "imperative/small", &claim)["holds"], true, "{claim}");
        }
    }
}

#[test]
fn smallstep_agrees_with_its_twin_in_rules() {
    let (mut session, mut programs, mut steps) = (session_with(&["smallstep"]), Programs::new(10), 0);
    json(&mut session, ":set limit 200");
    for _ in 0..CASES {
        let term = programs.lambda(5);
        let [spec, rules] = ["smallstep", "lambda/cbv"].map(|name| under(&mut session, name, &term));
        if spec["outcome"] == "value" {
            assert_eq!(spec["steps"], rules["steps"], "{term}");
            assert_alpha(&mut session, &spec["term"], &rules["term"], &term);
            steps += spec["steps"].as_u64().unwrap();
        }
    }
    assert!(steps > CASES as u64, "{steps}");
}
