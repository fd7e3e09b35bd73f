//! A name has one meaning in a reply, so each line of a trace, read with its `where` lines, is the true state.

use std::ops::ControlFlow;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use stepl::{Input, Session, TextOptions};

use crate::items;
use crate::memory::{Folder, json, json_session, last, session_in};

const DEFINED: &str =
    "let g n = n + 1\nlet f' n = n * 2\nlet rec f1 n = if n < 1 then 0 else f1 (n - 1)\nlet c1 n = g n";
/// Few names, so that they clash with each other and with those that a trace invents.
const NAMES: [&str; 6] = ["f", "g", "f'", "g'", "f1", "c1"];

/// A chain of local functions, each of which calls some that are in scope.
fn program(rng: &mut TestRng) -> String {
    let mut known = vec!["g", "f'", "f1", "c1"];
    let mut pick = |names: &[&'static str]| names[rng.next_u32() as usize % names.len()];
    let mut text = String::new();
    for index in 0..4 {
        let (name, a, b) = (pick(&NAMES), pick(&known), pick(&known));
        text += &match pick(&["alias", "plain", "plain", "rec"]) {
            "alias" => format!("let {name} = {a} in "),
            "rec" if a != name => format!("let rec {name} y = if y > 0 then {name} 0 else {a} {index} in "),
            _ => format!("let {name} y = {a} y + {index} * {b} 1 in "),
        };
        known.extend([name; 3]);
    }
    format!("{text}{} 1 + {} 2", pick(&known), pick(&known))
}

fn shown(session: &mut Session, text: &str, ascii: bool) -> String {
    let mut shown = String::new();
    let read = session.run(Input::Text { name: "test", text }, |reply| {
        shown = reply.to_text(&TextOptions { width: 4000, color: false, ascii });
        ControlFlow::Continue(())
    });
    assert!(read.is_ok());
    shown
}

/// Each `name = meaning` from the `where` on.
fn legend(reply: &str) -> Vec<(&str, &str)> {
    let rows = reply.split_once("\nwhere ").map_or("", |(_, rows)| rows).lines();
    rows.filter_map(|row| row.split_once(" = ")).map(|(name, meaning)| (name.trim(), meaning)).collect()
}

#[test]
fn each_line_with_its_where_lines_is_the_true_state() {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[13; 32]);
    let (mut person, mut oracle) = (session_in(&Folder::with(&[]), |_| ()), json_session(&Folder::with(&[])));
    shown(&mut person, &format!(":set show 12\n{DEFINED}"), false);
    json(&mut oracle, &format!(":set show 12\n{DEFINED}"));
    let mut abbreviated = 0;
    for (index, strategy) in ["eager", "lazy"].into_iter().cycle().take(24).enumerate() {
        let command = format!(":{strategy}\n:trace {}", program(&mut rng));
        let (reply, truth) = (shown(&mut person, &command, index % 4 < 2), last(&mut oracle, &command));
        let legend = legend(&reply);
        abbreviated += legend.len();
        for (number, state) in (1..).zip(items(&truth["trace"])).step_by(3) {
            let line = reply.lines().find_map(|line| line.trim_start().strip_prefix(&format!("{number} "))).unwrap();
            let (_arrow, rest) = line.split_once(' ').unwrap();
            let mut term = rest.trim_end().strip_suffix(state["rule"].as_str().unwrap()).unwrap().to_string();
            // A meaning may use any other name, so go round until nothing changes.
            for _ in 0..=legend.len() {
                let before = term.clone();
                for (name, meaning) in &legend {
                    let substituted = last(&mut oracle, &format!(":subst {name} := ({meaning}) in {term}"));
                    term = substituted["term"].as_str().unwrap().into();
                }
                if term == before {
                    break;
                }
            }
            let same = last(&mut oracle, &format!(":alpha {term} ~ {}", state["term"].as_str().unwrap()));
            assert_eq!(same["holds"], true, "step {number} of\n{reply}");
        }
    }
    assert!(abbreviated > 24, "only {abbreviated} names were invented");
}

#[test]
fn invented_names_differ_from_the_users() {
    let cases = [
        (":trace let h = g in let g y = 10 * h y in g 1", "where g' = \\y. 10 * g y"),
        (":trace let k y = y * y + 1 in k 1 + (let k y = y + y + 2 in k 2)", "k' = \\y. y + y + 2"),
        (":strategy need\n:trace let a = 1 + 2 in a + a1", "a'1 + a1"),
        (":environment\n:derive let c1 = \\x. x * x + x * x in c1", "c1 |-> c2"),
        (":environment\n:derive let a = 10 in let b = 20 in let rho1 = 30 in a", "rho2 |- a"),
        (":environment\n:derive let h = g in let g = 1 in h", "h |-> g@1, g |-> 1"),
        (":trace (let print y = y + y + 1 in print 1); print 2", "where print' = "),
        ("type t = A\nlet a = A\ntype u = A\n(a, A)", "(A@1, A)"),
        (":environment\n:trace let h = g in let g y = 10 * h y in g 1", "g' 1\n2    | g 1"),
        ("let loc1 = 7\n:trace (ref 0, loc1)", "(loc1', loc1)"),
        (":trace let r = ref 0 in \\loc1. (r, loc1)", "\\loc1'. (loc1, loc1')"),
        (":strategy normal\n:set style frames\n:trace (\\y x. y ((\\z. z) x)) x", "(\\x'. -)[(x -)[(\\z. z) x']]"),
    ];
    for (script, wanted) in cases {
        let reply = shown(&mut session_in(&Folder::with(&[]), |_| ()), &format!("let g n = n + 1\n{script}"), true);
        assert!(reply.contains(wanted), "no `{wanted}` in\n{reply}");
    }
}
