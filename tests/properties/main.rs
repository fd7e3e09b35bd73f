//! What must hold of every program, tried on random ones. The seeds are fixed.

mod agreement;
mod checking;
mod lambda;
#[path = "../memory/mod.rs"]
mod memory;
mod names;
mod rule_books;
mod shipped_rules;
#[path = "../safety/terms.rs"]
#[allow(dead_code, reason = "the types of the terms are not used here")]
mod terms;
mod twins;
mod views;

use serde_json::Value;
use stepl::Session;

use memory::{Folder, json, json_session, last};
use terms::{Generator, PREAMBLE};

/// Programs over every form. One in three may have a part of the wrong type, and so be stuck.
fn programs(seed: u8, count: usize) -> impl Iterator<Item = String> {
    let mut generator = Generator::new(seed);
    generator.folds = true;
    (0..count).map(move |index| {
        generator.slips = index % 3 == 0;
        generator.program().0
    })
}

fn is_pure(program: &str) -> bool {
    ["ref", ":=", "!", "counter", "escape", "return", "raise"].iter().all(|word| !program.contains(word))
}

fn session() -> Session {
    let mut session = json_session(&Folder::with(&[]));
    let replies = json(&mut session, &format!(":set view-limit 2000\n{PREAMBLE}"));
    assert!(replies.iter().all(|reply| reply["kind"] != "error"), "{replies:?}");
    session
}

/// The result under each strategy, each on its own copy of the store.
fn compare<const N: usize>(session: &mut Session, strategies: [&str; N], program: &str) -> [Value; N] {
    let reply = last(session, &format!(":compare {}: {program}", strategies.join(",")));
    let results = reply["results"].as_array().unwrap_or_else(|| panic!("{program}: {reply}"));
    results.clone().try_into().unwrap()
}

fn ends(result: &Value) -> bool {
    result["outcome"] != "limit" && result["outcome"] != "cycle"
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("not a list: {list}"))
}
