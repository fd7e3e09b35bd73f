//! The rules that `:rules` lists are the rules that the evaluators use.

use std::collections::BTreeSet;

use stepl::Session;

use crate::memory::{json, last};
use crate::{items, session};

/// Between them they take a step in every frame, and use every axiom.
const PURE: [&str; 17] = [
    "\\x. 1 + 1",
    "(\\x. \\y. x) (1 + 1) (2 - 1)",
    "(if (1 < 1 + 1) = (true || 1 < 0) then \\0. 1 else \\x. x) (1 - 1)",
    "let (a, 2) = (0 + 0, 1 * 1 * 2) in a + a + (a + a) - (a - 1) - 1 * (1 * 1)",
    "8 / 2 / (2 / 1) mod (7 mod 4) mod 2 + 0 < 1 + 1",
    "(1 < 0 && 1 < 2) || (1 < 0 || 1 < 2)",
    "true && (if 1 < 0 then 1 + 1 = 2 else 1 + 1 = 3)",
    "#1 (if true then (1, 2) else (2, 1))",
    "?a (if true then [a=1] else [b=1]) && %a (if true then [a=true] else [a=false])",
    "case [a=1 + 1] of [a=2] => 1 + 1",
    "case 1 + 1 :: (if true then [] else []) of [2] => 0",
    "unfold (fold 1 + 1 as int)",
    "(rec f = \\x. 1 + 1) 0",
    "let rec f x = x in f (1 + 1; ())",
    "(pair, (1 + 1, 2), [], [a=1], [1], \\x. (\\y. y) x)",
    "\\b. (if b then 1 + 1 else 2 + 2, b && 1 < 2, b || 1 < 2, (b; 1 + 1), case b of true => 1 + 1)",
    "\\b. let (x, y) = b in 1 + 1",
];

const EFFECTS: [&str; 5] = [
    "!(if true then ref (1 + 1) else counter)",
    "(if true then counter else counter) := 1 + 1",
    "try 1 + 1 with _ => 0",
    "try 1 + raise (1 + 1) with n => n",
    "return (1 + 1)",
];

/// The same for text, data, guards, loops and control.
const SMALL: [&str; 13] = [
    "case ([] @ []) @ ([] @ []) of [] => (0 + 1 |> (if true then \\x. x else \\x. x))",
    "case Some (1 + 1) of Some 2 when 1 < 1 + 1 => 0",
    "case 1 of n when n < 2 => 0",
    "(\"a\" ^ \"b\") ^ (\"c\" ^ \"d\") < \"\" || 1.0 +. 1.0 +. (1.0 +. 1.0) < 0.0",
    "for i = 0 + 1 to 0 + 1 do 1 + 1 done",
    "while 1 < 0 && 1 < 0 do 1 + 1 done",
    "\\b. (for i = b to b do 1 + 1 done, case 1 of _ when b => 1 + 1)",
    "\\b. b @ [1 + 1]",
    "print (1 + 1)",
    "try failwith (\"a\" ^ \"b\") with _ => 0",
    "callcc (if true then \\k. k 1 else id)",
    "letcc k in 1",
    "reset (1 + (shift k in k 1))",
];

/// What only big steps have a rule of their own for. A strategy without `letcc` refuses the last two.
const BIG: [&str; 5] = [
    "print (\"a\" ^ \"b\", 'c', 1.5 +. 1.0, [None] @ [Some (1 + 1)]); 1 |> \\x. x",
    "try ('c'; None; failwith \"a\") with _ => 0",
    "for i = 1 to 1 do while !counter < 1 do counter := 1 done done",
    "callcc (\\k. 1)",
    "1 + (letcc k in k (callcc (\\j. j 2)))",
];

pub fn listed(session: &mut Session) -> BTreeSet<String> {
    let book = last(session, ":rules");
    let bars = book["text"].as_str().unwrap().split_whitespace().collect::<Vec<_>>();
    let is_bar = |word: &str| word.len() > 2 && word.chars().all(|c| c == '─' || c == '-');
    let is_name = |word: &str| word.starts_with(char::is_uppercase);
    bars.windows(2).filter(|pair| is_bar(pair[0]) && is_name(pair[1])).map(|pair| pair[1].to_string()).collect()
}

/// The rules that a built-in strategy lists, but for `Handled`, which is a side condition.
fn listed_as_rules(session: &mut Session) -> BTreeSet<String> {
    listed(session).into_iter().filter(|name| name != "Handled").collect()
}

fn rules_in(tree: &serde_json::Value) -> impl Iterator<Item = String> {
    items(&tree["nodes"])
        .iter()
        .filter(|node| !node["finished"].is_null())
        .map(|node| node["rule"].as_str().unwrap().into())
}

#[test]
fn under_small_steps() {
    for strategy in ["eager", "lazy", "need", "normal", "applicative", "head"] {
        for style in ["sos", "context", "frames"] {
            let mut session = session();
            json(&mut session, &format!(":strategy {strategy}\n:set style {style}"));
            let mut used: BTreeSet<String> = rules_in(&last(&mut session, ":derive 1")).collect();
            for program in PURE.iter().chain(&EFFECTS).chain(&SMALL) {
                let mut position = last(&mut session, &format!(":step {program}"));
                while position["kind"] == "position" && position["step"].as_u64() < Some(30) {
                    used.extend(rules_in(&last(&mut session, ":why")));
                    position = last(&mut session, ":next");
                }
            }
            let listed = listed_as_rules(&mut session);
            assert_eq!(
                used.symmetric_difference(&listed).collect::<Vec<_>>(),
                [] as [&String; 0],
                "{strategy}, {style}"
            );
        }
    }
}

#[test]
fn under_big_steps() {
    for strategy in ["substitution", "environment", "lazy-substitution", "lazy-environment", "dynamic"] {
        let mut session = session();
        json(&mut session, &format!(":strategy {strategy}"));
        let mut used = BTreeSet::new();
        for program in PURE.iter().chain(&EFFECTS).chain(&["pair 1", "[]", "counter"]).chain(&BIG) {
            let tree = last(&mut session, &format!(":derive {program}"));
            used.extend((tree["kind"] != "error").then(|| rules_in(&tree)).into_iter().flatten());
        }
        let listed = listed_as_rules(&mut session);
        assert_eq!(used.symmetric_difference(&listed).collect::<Vec<_>>(), [] as [&String; 0], "{strategy}");
    }
}

#[test]
fn a_tree_may_use_the_names_that_are_listed() {
    for strategy in ["substitution", "environment"] {
        let mut session = session();
        json(&mut session, &format!(":strategy {strategy}"));
        for name in listed(&mut session) {
            let verdict = last(&mut session, &format!(":check 1 ⇓ 1 by {name} {{}}"));
            assert!(verdict["size"] == 1 && !verdict.to_string().contains("there is no rule"), "{verdict}");
        }
    }
}
