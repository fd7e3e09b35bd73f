//! For any sheet, the key gets full marks, the bare handout none, and a key with a spoilt step something between.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::*;

/// Terms of type `int` that take at least two steps under every strategy.
fn term() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![(0..9_u8).prop_map(|number| number.to_string()), Just("$a".to_string())];
    let part = leaf.prop_recursive(3, 8, 2, |inner| {
        (0..6_u8, inner.clone(), inner).prop_map(|(form, one, other)| match form {
            0 => format!("({one} - {other})"),
            1 => format!("((\\x. x * {one}) {other})"),
            2 => format!("(let y = {one} in y + {other})"),
            3 => format!("(if {one} < 4 then {other} else 0)"),
            4 => format!("(double {one})"),
            _ => format!("(fst ({one}, {other}))"),
        })
    });
    part.prop_map(|part| format!("$a + 1 + {part}"))
}

#[test]
fn the_key_gets_full_marks_and_the_handout_none() {
    let seed = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let mut runner = TestRunner::new_with_rng(
        Config { cases: 12, max_shrink_iters: 20, failure_persistence: None, ..Config::default() },
        seed,
    );
    let small = prop::sample::select(&["eager", "lazy", "need"][..]);
    let big = prop::sample::select(&["environment", "substitution", "lazy-substitution", "eager"][..]);
    let outcome = runner.run(&(term(), small, big), |(term, small, big)| {
        let kinds = [("steps", small), ("tree", big), ("typing", "eager"), ("result", big), ("type", small)];
        let question = |(ask, strategy)| {
            format!("[[question]]\nname = '{ask}'\nask = '{ask}'\nstrategy = '{strategy}'\nterm = '{term}'\nvary = {{ a = [1, 5] }}\n")
        };
        let sheet = sheet(&format!("given = 'let double n = n + n'\n{}", kinds.map(question).concat()));
        let key = handout(&sheet, "Ada", true);
        prop_assert_eq!((total(&sheet, &key), total(&sheet, &handout(&sheet, "Ada", false))), (5.0, 0.0));
        let second_step = key.lines().filter(|line| line.starts_with("  -->")).nth(1).unwrap();
        let spoilt = total(&sheet, &key.replacen(second_step, "  --> true", 1));
        prop_assert!(4.0 < spoilt && spoilt < 5.0, "{}", spoilt);
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn no_damage_to_a_sheet_or_an_answer_is_a_crash() {
    let text = include_str!("../../examples/assignments/order.toml");
    let (sound, damaged) = (sheet(text), |text: &str, at: usize| {
        let mut characters: Vec<char> = text.chars().collect();
        let place = at * 37 % characters.len();
        characters[place] = ['"', '\n', '(', '$', '[', 'λ', ':', '\''][at % 8];
        String::from_iter(characters)
    });
    let key = handout(&sound, "Ada", true);
    let refused = (0..24).filter(|&at| try_sheet(&damaged(text, at)).is_err()).count();
    let lowered = (0..40).filter(|&at| total(&sound, &damaged(&key, at)) < 10.0).count();
    assert!(refused > 0 && lowered > 0);
}
