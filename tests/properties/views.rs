//! Traces, trees and plain runs tell the same story.

use serde_json::Value;

use crate::memory::{json, last};
use crate::{compare, ends, is_pure, items, programs, session};

#[test]
fn the_four_styles_give_the_same_steps_and_derive_the_first() {
    let mut session = session();
    for (program, strategy) in programs(5, 40).zip(["eager", "lazy"].into_iter().cycle()) {
        let mut traces = Vec::new();
        for style in ["sos", "context", "frames", "machine"] {
            let trace = last(&mut session, &format!(":{strategy}\n:set style {style}\n:trace {program}"));
            let tree = last(&mut session, &format!(":derive {program}"));
            if let Some(first) = items(&trace["trace"]).first() {
                assert_eq!(tree["nodes"][0]["output"], first["term"], "{style}: {program}");
                assert_eq!(items(&tree["nodes"]).last().unwrap()["rule"], first["rule"], "{style}: {program}");
            }
            traces.push(trace);
        }
        assert!(traces.iter().all(|trace| *trace == traces[0]), "{program}");
    }
}

#[test]
fn a_jump_comes_to_the_step_that_a_trace_comes_to_a_move_at_a_time() {
    let mut session = session();
    json(&mut session, ":eager\n:set style frames\nlet open = unknown");
    let of_open_values = ["open (1 + 1) (2 + 2) + (3 + 3)", "if open 1 then 1 else 2", "1 + 1; open (2 * 2)"];
    let mut compared = 0;
    for program in programs(9, 120).chain(of_open_values.map(String::from)) {
        let trace = last(&mut session, &format!(":trace {program}"));
        for (number, step) in (1..).zip(items(&trace["trace"])).take(40).filter(|(number, _)| number % 3 == 1) {
            let jump = last(&mut session, &format!(":step {program}\n:goto {number}"));
            assert_eq!((&jump["term"], &jump["rule"]), (&step["term"], &step["rule"]), "step {number} of {program}");
            compared += 1;
        }
        let [run] = compare(&mut session, ["eager"], &program);
        assert!(!ends(&trace) || (&run["outcome"], &run["steps"]) == (&trace["outcome"], &trace["steps"]), "{program}");
    }
    assert!(compared > 150, "{compared}");
}

#[test]
fn each_term_of_a_trace_reads_back_and_takes_the_remaining_steps() {
    let mut session = session();
    for (program, strategy) in
        programs(6, 500).filter(|program| is_pure(program)).zip(["eager", "lazy"].into_iter().cycle())
    {
        let trace = last(&mut session, &format!(":{strategy}\n:trace {program}"));
        for (taken, step) in (1..).zip(items(&trace["trace"])).filter(|_| ends(&trace)).take(10) {
            let [rest] = compare(&mut session, [strategy], &format!("({})", step["term"].as_str().unwrap()));
            assert_eq!(rest["outcome"], trace["outcome"], "{program}");
            assert_eq!(rest["steps"].as_u64().unwrap() + taken, trace["steps"].as_u64().unwrap(), "{program}");
        }
    }
}

#[test]
fn the_root_of_a_tree_agrees_with_plain_evaluation() {
    let mut session = session();
    json(&mut session, ":set force off\n:set prelude off");
    let strategies = ["substitution", "environment", "lazy-substitution", "lazy-environment", "dynamic"];
    for (program, strategy) in programs(7, 150).zip(strategies.into_iter().cycle()) {
        let [run] = compare(&mut session, [strategy], &program);
        let tree = last(&mut session, &format!(":strategy {strategy}\n:derive {program}"));
        let output = tree["nodes"][0]["output"].as_str().unwrap_or_default();
        // A tree keeps names folded, and shows how the result left.
        let is_literal = |term: &str| term.parse::<i64>().is_ok() || term.parse::<bool>().is_ok();
        let bare = output.trim_start_matches("return ").trim_start_matches("raise ").trim_matches(['(', ')']);
        match run["outcome"].as_str().unwrap() {
            "stuck" => assert_eq!(tree["status"], "blocked", "{strategy}: {program}"),
            outcome @ ("value" | "raised") => {
                assert_eq!(tree["status"], "complete", "{strategy}: {program}");
                assert_eq!(output.starts_with("raise "), outcome == "raised", "{strategy}: {program}");
                let term = run["term"].as_str().unwrap();
                assert!(!is_literal(term) || term == bare, "{strategy}: {program} gives {term}, and its tree {output}");
            }
            _ => assert_eq!(tree["status"], "open", "{strategy}: {program}"),
        }
    }
}

#[test]
fn each_event_only_adds_to_a_tree_and_going_back_undoes_it() {
    let mut session = session();
    json(&mut session, ":environment");
    for program in programs(8, 10) {
        let mut trees = vec![last(&mut session, &format!(":explore {program}\n:show tree"))];
        while trees.len() < 30 && last(&mut session, ":next")["kind"] == "derivation" {
            let tree = last(&mut session, ":show tree");
            let (old, new) = (items(&trees.last().unwrap()["nodes"]), items(&tree["nodes"]));
            let newly_finished = old.iter().zip(new).filter(|(old, new)| old["finished"] != new["finished"]).count();
            assert_eq!(new.len() - old.len() + newly_finished, 1, "{program}");
            for (old, new) in old.iter().zip(new) {
                let kept: &[&str] =
                    if old["finished"].is_null() { &["parent", "started"] } else { &["judgment", "finished"] };
                assert!(kept.iter().all(|field| old[field] == new[field]), "{program}");
            }
            trees.push(tree);
        }
        for (event, tree) in trees.iter().enumerate().rev() {
            assert_eq!(
                last(&mut session, &format!(":goto {}\n:show tree", event + 1))["nodes"],
                tree["nodes"],
                "{program}"
            );
        }
    }
}

#[test]
fn any_step_of_a_long_run_can_be_gone_back_to() {
    let mut session = session();
    let program = "let r = ref 0 in let rec down n = if n = 0 then !r else (r := !r + n; down (n - 1)) in down 3000";
    let at = |position: &Value| (position["step"].clone(), position["term"].clone(), position["rule"].clone());
    let stops = [1, 255, 256, 257, 9_000, 16_385, 26_999];
    json(&mut session, &format!(":step {program}"));
    let forward = stops.map(|step| at(&last(&mut session, &format!(":goto {step}"))));
    assert_eq!(last(&mut session, ":continue")["term"], "4501500");
    for (step, expected) in stops.iter().zip(&forward).rev() {
        assert_eq!(expected.0, *step);
        assert_eq!(at(&last(&mut session, &format!(":goto {step}"))), *expected);
    }
}
