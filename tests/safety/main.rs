//! Type safety on random terms, and inference on huge ones.

#[path = "../memory/mod.rs"]
mod memory;
mod scale;
mod terms;

use std::collections::BTreeSet;

use memory::{Folder, json, json_session, last};
use serde_json::Value;
use stepl::Session;
use terms::{Generator, PREAMBLE};

const TERMS: usize = 400;

fn session() -> Session {
    let mut session = json_session(&Folder::with(&[]));
    let replies = json(&mut session, &format!("{PREAMBLE}:set view-limit 300"));
    assert!(replies.iter().all(|reply| reply["kind"] != "error"), "{replies:?}");
    session
}

fn rules_in(rows: &Value) -> impl Iterator<Item = String> {
    rows.as_array().unwrap().iter().map(|row| row["rule"].as_str().unwrap().to_string())
}

/// Checks each step of a well-typed term under each strategy, and gives the rules of those steps.
fn assert_safe(session: &mut Session, term: &str, strategies: &[&str]) -> BTreeSet<String> {
    let mut rules = BTreeSet::new();
    for strategy in strategies {
        let trace = last(session, &format!(":strategy {strategy}\n:set show 0\n:safety {term}"));
        let remarks: Vec<&str> = trace["remarks"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
        let [preservation, progress] = remarks[..] else { panic!("{strategy}: {term}\n{remarks:?}") };
        let expected = if term.contains("fold") { "Preservation is not shown" } else { "✓ preservation holds:" };
        assert!(preservation.starts_with(expected), "{strategy}: {term}\n{preservation}");
        assert!(progress.starts_with("✓ progress holds"), "{strategy}: {term}\n{}", trace["reason"]);
        rules.extend(rules_in(&last(session, &format!(":set show 12\n:trace {term}"))["trace"]));
    }
    rules
}

#[test]
fn a_term_made_for_a_type_has_it_and_keeps_it_at_every_step() {
    let (mut session, mut generator) = (session(), Generator::new(1));
    let (mut typing_rules, mut step_rules) = (BTreeSet::new(), BTreeSet::new());
    for round in 0..TERMS {
        generator.folds = round % 5 == 0;
        let (term, ty) = generator.program();
        let tree = last(&mut session, &format!(":set show 30\n:typing ({term} : {ty})"));
        assert_eq!(tree["status"], "complete", "{term} : {ty}\n{}", tree["reason"]);
        typing_rules.extend(rules_in(&tree["nodes"]));
        step_rules.extend(assert_safe(&mut session, &term, &["eager", "lazy", "need"]));
    }
    let forms = "Var Name Lam App Let Rec Annot Num Bool Arith Cmp Eq Logic If Record Proj Union Test Extract Nil \
                 Cons Case Fold Unfold Ref Deref Assign Seq Return Raise Try";
    forms.split(' ').for_each(|form| assert!(typing_rules.contains(&format!("T-{form}")), "no term had T-{form}"));
    let steps = "Beta Let Add Sub Mul Div Mod Cmp Eq IfTrue IfFalse And Or Proj Test Extract Case Fold Unfold Rec \
                 Ref Deref Assign Seq Ret Try Catch";
    steps.split(' ').for_each(|step| assert!(step_rules.contains(&format!("E-{step}")), "no run had E-{step}"));
}

/// A checker that accepted too much would fail here, and not above.
#[test]
fn a_term_with_slips_is_refused_or_is_safe_and_both_styles_agree_which() {
    let (mut session, mut generator) = (session(), Generator::new(2));
    generator.slips = true;
    let mut accepted = 0;
    for _ in 0..TERMS / 2 {
        let (term, _) = generator.program();
        let inferred = last(&mut session, &format!(":type {term}"));
        for style in ["context", "frames"] {
            let tree = last(&mut session, &format!(":set style {style}\n:set show 1\n:typing {term}"));
            assert_eq!(tree["nodes"][0]["output"], inferred["type"], "{style}: {term}");
        }
        if inferred["kind"] == "type" {
            accepted += 1;
            assert_safe(&mut session, &term, &["eager", "lazy"]);
        } else {
            assert_eq!(inferred["class"], "type", "{term}\n{}", inferred["message"]);
        }
    }
    assert!((TERMS / 10..TERMS * 4 / 10).contains(&accepted), "{accepted} were accepted");
}

#[test]
fn the_manual_has_the_type_of_each_standard_name() {
    let manual = include_str!("../../docs/types.md");
    let definitions = include_str!("../../prelude/std.stepl").lines().filter_map(|line| line.strip_prefix("let "));
    for name in definitions.filter_map(|rest| rest.trim_start_matches("rec ").split(' ').next()) {
        assert!(manual.contains(&format!("› :type {name}\n{name} : ")), "{name}");
    }
}
