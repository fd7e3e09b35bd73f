//! Strategies that should give the same results do.

use serde_json::Value;

use crate::memory::json;
use crate::{compare, ends, is_pure, programs, session};

/// A stuck term is whole under small steps, and only the blocked part under big ones.
fn assert_same(left: &Value, right: &Value, program: &str) {
    let fields: &[&str] = if left["outcome"] == "stuck" { &["reason"] } else { &["term", "store"] };
    for field in ["outcome", "calls"].iter().chain(fields) {
        assert_eq!(left[field], right[field], "{field} of {program}\n{left}\n{right}");
    }
}

#[test]
fn the_strict_strategies_agree() {
    let mut session = session();
    let mut outcomes = std::collections::BTreeSet::new();
    for program in programs(1, 300) {
        let [eager, substitution, environment] = compare(&mut session, ["eager", "subst", "env"], &program);
        if ends(&eager) {
            assert_same(&eager, &substitution, &program);
            assert_same(&substitution, &environment, &program);
            outcomes.insert(eager["outcome"].to_string());
        }
    }
    assert_eq!(outcomes.len(), 3, "values, raises and stuck terms are all tried: {outcomes:?}");
}

#[test]
fn the_strategies_by_name_agree() {
    let mut session = session();
    json(&mut session, ":set force off");
    for program in programs(2, 300) {
        let [lazy, substitution, environment] =
            compare(&mut session, ["lazy", "lazy-substitution", "lazy-environment"], &program);
        if ends(&lazy) {
            assert_same(&lazy, &substitution, &program);
            assert_same(&substitution, &environment, &program);
        }
    }
}

/// A function's body shows what has been evaluated, so only data is compared.
fn is_data(result: &Value) -> bool {
    result["outcome"] == "value" && !result["term"].as_str().unwrap().contains('\\')
}

#[test]
fn where_a_pure_program_has_an_eager_value_the_others_give_it_too() {
    let (mut session, mut tried) = (session(), 0);
    for program in programs(3, 2000).filter(|program| is_pure(program)) {
        let [eager, others @ ..] = compare(&mut session, ["eager", "lazy", "need", "normal"], &program);
        for other in others.iter().filter(|other| is_data(&eager) && ends(other)) {
            assert_eq!(eager["term"], other["term"], "{program}\n{other}");
            tried += 1;
        }
    }
    assert!(tried > 300, "only {tried} comparisons");
}

#[test]
fn need_agrees_with_name_on_pure_programs_and_never_makes_more_calls() {
    let (mut session, mut tried) = (session(), 0);
    for program in programs(4, 2000).filter(|program| is_pure(program)) {
        let [lazy, need] = compare(&mut session, ["lazy", "need"], &program);
        if ends(&lazy) {
            assert_eq!(lazy["outcome"], need["outcome"], "{program}");
            assert!(!is_data(&lazy) || lazy["term"] == need["term"], "{program}\n{lazy}\n{need}");
            assert!(need["calls"].as_u64() <= lazy["calls"].as_u64(), "{program}");
            tried += 1;
        }
    }
    assert!(tried > 100, "only {tried} programs");
}
