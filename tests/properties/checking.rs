//! `:check` accepts what stepl prints, and nothing with one mistake in it.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;
use stepl::{Input, Session, TextOptions};

use crate::memory::{Folder, json, last, replies, session_in};
use crate::terms::PREAMBLE;
use crate::{items, programs};

/// What the generator does not write.
const MORE: [&str; 8] = [
    "let rec f n = if n < 1 then 0 else n + f (n - 1) in f 1",
    "let x = 1 in let g = \\y. x * y + x * x in let x = 2 in g x",
    "case Node (Leaf, 1) of Leaf => 0 | Node (_, n) when n > 5 => 1 | Node (_, n) => n",
    "print \"a  // b }\"; \"by R {\" ^ \"(*\"",
    "1 + letcc k in 2 * k 3",
    "let r = ref 0 in while !r < 1 do r := !r + 1 done",
    "(\\y x. y ((\\z. z) x)) (\\x. x)",
    "let id = \\x. x in (id 1, id true)",
];
const WHILE: [&str; 3] = ["x := 1; y := x + 2", "x := 2; while x <= 2 do x := x + 1", "skip"];

fn person(folder: &std::rc::Rc<Folder>, setup: &str) -> Session {
    let mut session = session_in(folder, |_| ());
    let script =
        format!("{PREAMBLE}\ntype tree = Leaf | Node of tree * int\n:set view-limit 300\n:set show 300\n{setup}");
    let replies = json(&mut session, &script);
    assert!(replies.iter().all(|reply| reply["kind"] != "error"), "{replies:?}");
    session
}

/// Each way to set up a session, with the programs to try in it.
fn trials(setups: &[&'static str], count: usize) -> impl Iterator<Item = (&'static str, Vec<String>)> {
    setups.iter().zip(1..).map(move |(&setup, seed)| match setup.contains("while") {
        true => (setup, WHILE.map(String::from).into()),
        false => (
            setup,
            programs(seed, 50 * count)
                .filter(|program| (20..140).contains(&program.len()))
                .take(count)
                .chain(MORE.map(String::from))
                .collect(),
        ),
    })
}

/// What a command shows, unless it leaves something out or has failed.
fn printed(session: &mut Session, command: &str, look: &TextOptions) -> Option<String> {
    let reply = replies(session, Input::Text { name: "test", text: command }).pop()?;
    let (text, data): (_, Value) = (reply.body_to_text(look), serde_json::from_str(&reply.to_json()).unwrap());
    let is_whole = data["omitted"] == 0 && data["status"] != "blocked" && data["status"] != "open";
    (is_whole && !text.contains('…') && !text.contains("...")).then_some(text)
}

fn look(index: usize) -> TextOptions {
    TextOptions { width: [80, 50, 200][index % 3], color: false, ascii: index % 2 == 1 }
}

fn verdict(session: &mut Session, text: &str) -> Value {
    let replies = json(session, &format!(":check\n{text}"));
    assert_eq!(replies.len(), 1, "{text}\n{replies:?}");
    replies[0].clone()
}

#[test]
fn every_trace_holds_when_pasted_and_none_with_a_wrong_rule_or_term() {
    let setups = [
        ":eager",
        ":lazy",
        ":strategy need",
        ":strategy normal",
        ":set style sos",
        ":set style frames",
        ":set style machine",
        ":notation ml\n:load while-small\n:strategy while-small",
    ];
    let (mut tried, mut spoilt) = (0, 0);
    for (setup, programs) in trials(&setups, 20) {
        let mut session = person(&Folder::with(&[]), setup);
        for (index, program) in programs.iter().enumerate() {
            let Some(trace) = printed(&mut session, &format!(":trace {program}"), &look(index)) else { continue };
            let reply = verdict(&mut session, &trace);
            assert_eq!(reply["holds"], true, "{setup}\n{trace}\n{reply}");
            tried += 1;
            let arrow = if look(index).ascii { "1 -> " } else { "1 → " };
            let others = [trace.replacen(arrow, &format!("{arrow}77 + "), 1), trace.replacen("   E-", "   E-Un", 1)];
            for wrong in others.iter().filter(|wrong| **wrong != trace && trace.contains(arrow)) {
                assert_ne!(verdict(&mut session, wrong)["holds"], true, "{setup}\n{wrong}");
                spoilt += 1;
            }
        }
    }
    assert!(tried > 50 && spoilt > 100, "only {tried} and {spoilt}");
}

const TREES: [&str; 14] = [
    ":substitution",
    ":environment",
    ":strategy lazy-substitution",
    ":strategy lazy-environment",
    ":strategy dynamic",
    ":set style sos",
    ":lazy\n:set style context",
    ":strategy need\n:set style sos",
    ":strategy normal\n:set style sos",
    ":strategy applicative\n:set style frames",
    "-- typing",
    ":set style frames -- typing",
    ":load while-big\n:strategy while-big",
    ":load while-small\n:strategy while-small",
];

fn derive(setup: &str, program: &str) -> String {
    format!("{} {program}", if setup.ends_with("typing") { ":typing" } else { ":derive" })
}

#[test]
fn every_tree_that_is_printed_is_accepted() {
    let mut tried = 0;
    for (setup, programs) in trials(&TREES, 12) {
        let mut session = person(&Folder::with(&[]), setup);
        for (index, program) in programs.iter().enumerate() {
            json(&mut session, [":set tree outline", ":set tree bars"][index / 2 % 2]);
            let Some(tree) = printed(&mut session, &derive(setup, program), &look(index)) else { continue };
            let reply = verdict(&mut session, &tree);
            assert_eq!(reply["holds"], true, "{setup}\n{tree}\n{reply}");
            tried += 1;
        }
    }
    assert!(tried > 120, "only {tried}");
}

/// The tree with one mistake at a line: another rule, a premise left out, or another number.
fn spoilt(lines: &[&str], at: usize, rules: &[&str], rng: &mut TestRng) -> Option<String> {
    let (judgment, rest) = lines[at].rsplit_once(" by ")?;
    let (rule, braces) = rest.split_once(' ')?;
    let numbers: Vec<usize> = judgment.match_indices(' ').map(|(at, _)| at + 1).collect();
    let numbers: Vec<usize> =
        numbers.into_iter().filter(|&at| judgment[at..].starts_with(|c: char| c.is_ascii_digit())).collect();
    let is_premise = lines[at].starts_with(' ');
    let line = match rng.next_u32() % 3 {
        0 if is_premise && braces.starts_with("{}") => String::new(),
        1 if is_premise && !numbers.is_empty() => {
            let (before, after) = lines[at].split_at(numbers[rng.next_u32() as usize % numbers.len()]);
            format!("{before}7{after}")
        }
        _ => format!(
            "{judgment} by {} {braces}",
            Some(rules[rng.next_u32() as usize % rules.len()]).filter(|other| *other != rule)?
        ),
    };
    Some([&lines[..at], &[&*line], &lines[at + 1..]].concat().join("\n"))
}

#[test]
fn every_exported_tree_is_accepted_and_none_with_one_node_spoilt() {
    let (mut rng, mut tried) = (TestRng::from_seed(RngAlgorithm::ChaCha, &[17; 32]), 0);
    for (setup, programs) in trials(&TREES, 6) {
        let folder = Folder::with(&[]);
        let mut session = person(&folder, setup);
        for program in programs {
            let derived = last(&mut session, &derive(setup, &program));
            if derived["status"] != "complete" || items(&derived["nodes"]).len() > 40 {
                continue;
            }
            assert_eq!(last(&mut session, ":export! tree.drv")["kind"], "ok");
            let tree = folder.text("tree.drv");
            let reply = last(&mut session, &tree);
            assert_eq!((&reply["holds"], &reply["size"]), (&true.into(), &derived["size"]), "{setup}\n{tree}\n{reply}");
            let rules: Vec<&str> = items(&derived["nodes"]).iter().map(|node| node["rule"].as_str().unwrap()).collect();
            let lines: Vec<&str> = tree.lines().skip(1).collect();
            for _ in 0..3 {
                let Some(wrong) = spoilt(&lines, rng.next_u32() as usize % lines.len(), &rules, &mut rng) else {
                    continue;
                };
                let reply = last(&mut session, &wrong);
                assert!(reply["holds"] == false && !items(&reply["faults"]).is_empty(), "{setup}\n{wrong}\n{reply}");
                tried += 1;
            }
        }
    }
    assert!(tried > 100, "only {tried}");
}

#[test]
fn a_damaged_figure_gets_a_reply() {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[71; 32]);
    let folder = Folder::with(&[]);
    let mut session = person(&folder, ":environment");
    let mut figures = Vec::new();
    for (index, command) in
        [":set tree bars\n:derive", ":set tree outline\n:derive", ":typing"].iter().cycle().take(6).enumerate()
    {
        figures.extend(printed(&mut session, &format!("{command} {}", MORE[1]), &look(index)));
    }
    json(&mut session, ":export tree.drv");
    figures.push(folder.text("tree.drv"));
    let traces: Vec<_> = (0..2)
        .filter_map(|index| printed(&mut session, &format!(":eager\n:trace {}", MORE[0]), &look(index)))
        .collect();
    for (setup, figure) in
        figures.iter().map(|tree| (":environment", tree)).chain(traces.iter().map(|trace| (":eager", trace)))
    {
        let signs: Vec<char> = figure.chars().collect();
        for _ in 0..30 {
            let [from, to] = [(); 2].map(|()| rng.next_u32() as usize % signs.len());
            let damaged: String = signs[..from].iter().chain(&signs[to..]).collect();
            assert!(json(&mut session, &format!("{setup}\n:check\n{damaged}")).len() > 1);
        }
    }
}

#[test]
fn an_export_fills_in_what_a_derivation_leaves_unknown() {
    let rules = "syntax\n  e ::= z | s e\n\njudgment some: e some\njudgment any: e any\nrule Any: e any\n\ne1 any\n--- Some\ns e some";
    let folder = Folder::with(&[("some.rules", rules)]);
    let mut session = person(&folder, ":load some.rules\n:strategy some\n:derive s z some\n:export tree.drv");
    assert!(
        folder.text("tree.drv").ends_with("s z some by Some {\n  z any by Any {}\n}\n"),
        "{}",
        folder.text("tree.drv")
    );
    assert_eq!(last(&mut session, &folder.text("tree.drv"))["holds"], true);
}

#[test]
fn a_large_tree_is_checked_and_one_too_deep_is_refused() {
    let mut session = person(&Folder::with(&[]), ":substitution");
    let (mut term, mut tree) = ("1".to_owned(), "1 ⇓ 1 by Num {}".to_owned());
    for level in 1..=10 {
        term = format!("({term} + {term})");
        tree = format!("{term} ⇓ {} by Add {{\n{tree};\n{tree}\n}}", 1 << level);
    }
    let reply = last(&mut session, &tree.replacen("1 ⇓ 1", "1 ⇓ 2", 1));
    let lines: Vec<&Value> = items(&reply["faults"]).iter().map(|fault| &fault["line"]).collect();
    assert!(reply["size"] == 2047 && lines == [10, 11], "{lines:?}");
    let deep = "1 ⇓ 1 by Num {".repeat(20_001) + &"}".repeat(20_001);
    assert_eq!(last(&mut session, &deep)["class"], "limit");
}
