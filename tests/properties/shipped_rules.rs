//! The `.rules` files that `:rules` prints take the same steps, by the same rules and to the same
//! results, as the built-in strategies and the type checker.

use std::collections::BTreeSet;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;
use stepl::Session;

use crate::memory::{json, last};
use crate::{items, session};

/// Forms by their type. A capital is a part: an Int, a Bool, a List, a Pair, a Function, a Ref, or one
/// of the form's own Type. `n`, `l`, `f` and `r` are always bound, and may be bound again.
#[rustfmt::skip]
const PURE: &[(char, &str)] = &[
    ('T', "if B then T else T"), ('T', "let n = I in T"), ('T', "let f = F in T"), ('T', "(λl. T) L"), ('T', "I ; T"),
    ('T', "case L of [] => T | n :: l => T"), ('T', "let i = λx. x in if i B then i T else T"), ('T', "() ; T"),
    ('I', "I + I"), ('I', "I - I"), ('I', "I * I"), ('I', "I / I"), ('I', "I mod I"), ('I', "F I"), ('I', "#1 P"),
    ('I', "(rec g = λl. case l of [] => I | n :: l => n + g l) L"),
    ('B', "I < I"), ('B', "I <= I"), ('B', "I > I"), ('B', "I >= I"), ('B', "(I + 0) = I"), ('B', "B && B"),
    ('B', "B || B"), ('B', "#2 (I, B)"), ('L', "I :: L"), ('P', "I, B"), ('F', "λn. I"),
];
#[rustfmt::skip]
const EFFECTS: &[(char, &str)] = &[
    ('T', "let r = R in T"), ('T', "try T with n => T"), ('T', "try (if B then raise I else T) with n => T"),
    ('T', "(while (! r) > 9 do r := (0 - 1) done) ; T"), ('I', "! R"), ('I', "R := I"), ('R', "ref I"),
];
#[rustfmt::skip]
const LEAVES: &[(char, &str)] = &[
    ('I', "n"), ('I', "n"), ('I', "0"), ('I', "3"), ('I', "12"), ('B', "true"), ('B', "false"), ('L', "l"), ('L', "[]"),
    ('P', "1, true"), ('F', "f"), ('R', "r"),
];

struct Programs {
    rng: TestRng,
    forms: Vec<(char, &'static str)>,
}

impl Programs {
    fn term(&mut self, ty: char, depth: u32) -> String {
        // Now and then a part has another type, so that some programs are stuck or ill typed.
        let ty = if self.rng.random_bool(0.01) { ['B', 'F'][self.rng.random_range(0..2)] } else { ty };
        let forms = if depth == 0 { LEAVES } else { &self.forms };
        let fitting: Vec<&str> =
            forms.iter().filter(|(own, _)| [ty, 'T'].contains(own)).map(|(_, form)| *form).collect();
        let form = fitting[self.rng.random_range(0..fitting.len())];
        let part = |sign: char| match sign {
            'T' => self.term(ty, depth - 1),
            'A'..='Z' => {
                let depth = self.rng.random_range(0..depth);
                self.term(sign, depth)
            }
            _ => sign.into(),
        };
        format!("({})", form.chars().map(part).collect::<String>())
    }
}

/// Programs whose result is an integer or a boolean, unless they have a slip.
fn programs(extra: &[&[(char, &'static str)]], count: usize) -> impl Iterator<Item = String> + use<> {
    let cell = if extra.is_empty() { "" } else { "let r = ref 10 in " };
    let forms = [&[PURE], extra].concat().concat();
    let mut programs = Programs { rng: TestRng::from_seed(RngAlgorithm::ChaCha, &[5; 32]), forms };
    (0..count).map(move |index| {
        let body = programs.term(['I', 'B'][index % 2], 3);
        format!("let n = 2 in let l = (n + 0) :: (5 :: []) in let f = λn. n + 1 in {cell}{body}")
    })
}

/// A session under the built-in strategy, and one under the file.
fn sessions(strategy: &str, system: &str) -> [Session; 2] {
    [format!(":strategy {strategy}"), format!(":load ml/{system}\n:strategy ml/{system}")].map(|choice| {
        let mut session = session();
        assert!(json(&mut session, &choice).iter().all(|reply| reply["kind"] != "error"), "{choice}");
        session
    })
}

/// The rules of a trace or a tree. `And-False` in a file is one case of `And`.
fn rules(list: &Value, used: &mut BTreeSet<String>) -> Vec<String> {
    let stem = |name: &str| {
        used.insert(name.into());
        name.split('-').find(|word| word.len() > 1).unwrap().replace("LetPoly", "Let")
    };
    items(list).iter().filter_map(|item| item["rule"].as_str()).map(stem).collect()
}

/// An integer or a boolean, without any store after it.
fn plain(term: &Value) -> Option<&str> {
    term.as_str()?.split(',').next().filter(|term| term.parse::<i128>().is_ok() || term.parse::<bool>().is_ok())
}

/// Every rule of the file has had its turn, but for those that no step or node shows.
fn assert_all_used(session: &mut Session, used: &BTreeSet<String>) {
    let listed = crate::rule_books::listed(session);
    let unused: Vec<_> = listed.difference(used).filter(|name| *name != "Handled").collect();
    assert!(unused.is_empty(), "{unused:?}");
}

#[test]
fn small_steps() {
    for strategy in ["eager", "lazy"] {
        let ([mut built_in, mut file], mut used) = (sessions(strategy, strategy), BTreeSet::new());
        for program in programs(&[EFFECTS, &[('B', "return I"), ('B', "raise I")]], 150) {
            let [ours, theirs] = [&mut built_in, &mut file].map(|session| last(session, &format!(":trace {program}")));
            let taken = rules(&theirs["trace"], &mut used);
            assert_eq!(rules(&ours["trace"], &mut BTreeSet::new())[..taken.len()], taken, "{strategy}: {program}");
            let outcome = if ours["outcome"] == "raised" { "stuck" } else { ours["outcome"].as_str().unwrap() };
            assert_eq!((&ours["steps"], outcome), (&theirs["steps"], theirs["outcome"].as_str().unwrap()), "{program}");
            if outcome == "value" {
                assert_eq!(plain(&ours["term"]), plain(&theirs["term"]), "{strategy}: {program}");
            }
        }
        assert_all_used(&mut file, &used);
    }
}

#[test]
fn big_steps() {
    for strategy in ["substitution", "environment"] {
        let ([mut built_in, mut file], mut used) = (sessions(strategy, strategy), BTreeSet::new());
        for program in programs(&[], 150) {
            let mut both = |text: &str| [&mut built_in, &mut file].map(|session| last(session, text));
            let ([ours, theirs], [our_tree, their_tree]) = (both(&program), both(&format!(":derive {program}")));
            assert_eq!(ours["outcome"], theirs["outcome"], "{strategy}: {program}");
            if ours["outcome"] == "value" {
                assert_eq!(plain(&ours["term"]), plain(&theirs["term"]), "{strategy}: {program}");
                let taken = rules(&their_tree["nodes"], &mut used);
                assert_eq!(rules(&our_tree["nodes"], &mut BTreeSet::new()), taken, "{strategy}: {program}");
            }
        }
        assert_all_used(&mut file, &used);
    }
}

#[test]
fn typing() {
    let ([mut built_in, mut file], mut used, mut refused) = (sessions("eager", "typing"), BTreeSet::new(), 0);
    for program in programs(&[EFFECTS], 150) {
        let [ours, theirs] = [&mut built_in, &mut file].map(|session| last(session, &format!(":typing {program}")));
        assert_eq!(ours["status"], theirs["status"], "{program}");
        refused += usize::from(ours["status"] == "blocked");
        if ours["status"] == "complete" {
            // `T-LetPoly` derives a value again at each use, so the trees have the same rules but not as often.
            let taken = BTreeSet::from_iter(rules(&theirs["nodes"], &mut used));
            let own = BTreeSet::from_iter(rules(&ours["nodes"], &mut BTreeSet::new()));
            assert!(own.symmetric_difference(&taken).all(|name| name == "Var"), "{program}");
            let [ours, theirs] = [&mut built_in, &mut file].map(|session| last(session, &format!(":type {program}")));
            let known = |ty: &Value| ty.as_str().filter(|ty| !ty.contains(['\'', '?'])).map(String::from);
            assert_eq!(known(&ours["type"]), known(&theirs["type"]), "{program}");
        }
    }
    assert!(refused > 0);
    assert_all_used(&mut file, &used);
}
