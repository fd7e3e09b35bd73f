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

/// Each gives an integer, if each `#` is one. `x` is always bound to one.
const PURE_FORMS: [&str; 9] = [
    "# + #",
    "let x = # in #",
    "case # of 0 | 1 => # | x when x > # => # | _ => x",
    "case (Some #, #) of (None, x) | (Some 0, x) | (Some x, _) when x < 3 => # | _ => 0",
    "(function [] -> 0 | x :: _ as all -> # + length all) ([#] @ [#])",
    "case (if # < # then inl \"a\" else inr 1.5) of inl s when s ^ \"b\" < \"b\" => # | inr r when r +. r > 2.0 => #",
    "if (Some #, 'c') = (Some #, 'c') then # else #",
    "# |> (\\x. #)",
    "for x = # to 2 do # done; #",
];
const EFFECTFUL_FORMS: [&str; 4] = [
    "print (Some #); #",
    "try # + (if # < 2 then raise (Bad #) else failwith \"no\") with Bad x when x > 0 => # | Failure _ => #",
    "counter := 0; while !counter < 2 do counter := !counter + 1; print x done; #",
    "letcc k in # + (if # < 2 then k # else callcc (\\j. #))",
];

fn filled(forms: &[&str], depth: u32, state: &mut u64) -> String {
    *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
    let choice = (*state >> 33) as usize;
    if depth == 0 || choice.is_multiple_of(5) {
        return ["0", "1", "2", "x"][choice / 5 % 4].into();
    }
    let mut fill = |character| if character == '#' { filled(forms, depth - 1, state) } else { String::from(character) };
    format!("({})", forms[choice / 5 % forms.len()].chars().map(&mut fill).collect::<String>())
}

#[test]
fn the_strategies_agree_on_data_guards_loops_printing_and_control() {
    let (mut session, mut state, mut printed) = (session(), 1, 0);
    json(&mut session, "exception Bad of int\n:set view-limit 20000");
    let all_forms = [&PURE_FORMS[..], &EFFECTFUL_FORMS].concat();
    for _ in 0..100 {
        let program = format!("let x = 1 in {}", filled(&PURE_FORMS, 2, &mut state));
        let [eager, others @ ..] = compare(&mut session, ["eager", "lazy", "need", "normal", "applicative"], &program);
        assert_eq!(eager["outcome"], "value", "{program}");
        others
            .iter()
            .filter(|other| ends(other))
            .for_each(|other| assert_eq!(eager["term"], other["term"], "{program}"));

        let program = format!("let x = 1 in {}", filled(&all_forms, 3, &mut state));
        let [eager, environment] = compare(&mut session, ["eager", "env"], &program);
        assert_same(&eager, &environment, &program);
        assert_eq!(eager["printed"], environment["printed"], "{program}");
        printed += usize::from(eager["printed"].is_string());
    }
    assert!(printed > 20, "only {printed} programs printed");
}

#[test]
fn a_long_chain_of_lets_runs_as_its_trace_goes() {
    let mut session = session();
    json(&mut session, ":set show 0");
    let bound = ["x + 1", "(\\y. y) x", "(counter := x; print x; x)", "7"];
    for (strategy, last_bound) in [("eager", "x"), ("eager", "1 / 0"), ("eager", "return x"), ("lazy", "3")] {
        let lets: String = (0..120).map(|at| format!("let x = {} in ", bound[at % 4])).collect();
        let program = format!("let x = 0 in {lets}let x = {last_bound} in x + x");
        let [run] = compare(&mut session, [strategy], &program);
        let trace = json(&mut session, &format!(":strategy {strategy}\n:trace {program}")).pop().unwrap();
        for field in ["outcome", "term", "steps", "calls", "store", "printed"] {
            assert_eq!(run[field], trace[field], "{field} under {strategy}, ending in {last_bound}");
        }
    }
}
