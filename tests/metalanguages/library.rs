//! The shipped `.rules` systems: their examples hold, so do their properties, and planted bugs are found.

use std::cell::RefCell;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde_json::Value;
use stepl::{Monitor, TextOptions};

use crate::memory::{Folder, json_session, last, session_in};

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// The name and the text of each.
fn systems() -> Vec<(String, String)> {
    let prelude = Path::new(env!("CARGO_MANIFEST_DIR")).join("prelude");
    let system = |path: PathBuf| {
        let name = path.strip_prefix(&prelude).unwrap().with_extension("").to_string_lossy().replace('\\', "/");
        (name, fs::read_to_string(path).unwrap())
    };
    let files = files_in(&prelude).into_iter().flat_map(|topic| files_in(&topic));
    let systems: Vec<_> = files.filter(|path| path.extension().is_some_and(|end| end == "rules")).map(system).collect();
    assert!(systems.len() > 40);
    systems.into_iter().filter(|(_, text)| text.contains("(* Examples")).collect()
}

#[test]
fn each_system_is_in_the_manual_and_its_examples_hold() {
    for (name, text) in systems() {
        assert!(include_str!("../../docs/library.md").contains(&format!("| `{name}` |")), "{name}");
        let mut session = json_session(&Folder::with(&[]));
        let chosen = last(&mut session, &format!(":strategy {name}"));
        assert!(chosen["kind"] == "ok" && chosen["warnings"].is_null(), "{name}: {chosen}");
        for example in text.lines().filter(|line| line.starts_with(":assert")) {
            let reply = last(&mut session, example);
            assert_eq!(reply["holds"], true, "{name}: {example}: {reply}");
        }
    }
}

#[test]
fn no_property_of_a_system_raises_an_alarm() {
    for (name, _) in systems() {
        let reply = last(&mut json_session(&Folder::with(&[])), &format!(":strategy {name}\n:set tests 40\n:test"));
        assert_eq!(reply["holds"], true, "{name}: {reply}");
    }
}

fn with_bug(bug: &str, items: &str) -> Value {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("benches/bugs/{bug}.rules"));
    let mut session = json_session(&Folder::with(&[("bug.rules", &fs::read_to_string(path).unwrap())]));
    last(&mut session, &format!(":load bug.rules\n:strategy bug\n{items}"))
}

#[test]
fn every_planted_bug_loads() {
    for path in files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/bugs")) {
        let reply = with_bug(path.file_stem().unwrap().to_str().unwrap(), "");
        assert_eq!(reply["kind"], "ok", "{}: {reply}", path.display());
    }
}

#[test]
fn a_bug_of_each_kind_is_found_and_a_seed_repeats() {
    for (bug, property) in [
        ("full-capturing-substitution", "Step-Is-Parallel"),
        ("stlc-lookup-ignores-name", "Preservation"),
        ("extended-missing-frame", "Progress"),
        ("subtyping-covariant-domain", "Preservation"),
        ("unification-no-occurs-check", "Soundness"),
    ] {
        let [first, again] = [(); 2].map(|()| with_bug(bug, &format!(":set seed 1\n:test {property}")));
        assert!(first["properties"][0]["counterexample"].is_object(), "{bug}: {first}");
        assert_eq!(first, again);
    }
}

#[test]
fn a_record_type_with_a_repeated_label_is_no_counterexample() {
    let mut session = json_session(&Folder::with(&[]));
    assert_eq!(last(&mut session, ":strategy types/subtyping\n:set tests 400\n:test Preservation")["holds"], true);
}

struct Counter(RefCell<Vec<u64>>);

impl Monitor for Counter {
    fn testing_progress(&self, cases: u64) {
        self.0.borrow_mut().push(cases);
    }
}

#[test]
fn the_progress_of_a_test_is_told_in_cases() {
    let counter = Rc::new(Counter(RefCell::default()));
    let mut session = session_in(&Folder::with(&[]), |options| options.monitor = counter.clone());
    last(&mut session, ":strategy types/stlc\n:set tests 130\n:test Progress");
    assert_eq!(*counter.0.borrow(), [64, 128]);
    let look = TextOptions { width: 80, color: false, ascii: false };
    assert_eq!(look.testing_progress(1280), "1,280 cases… Ctrl-C stops.");
}
