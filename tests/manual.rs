//! The examples run, and the manual and the help agree with the tables that they describe.

mod memory;

use std::fs;
use std::path::Path;

use memory::{Folder, replies, session_in, shown};
use stepl::{Input, Session};

#[test]
fn every_example_script_succeeds() {
    let scripts: Vec<_> = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap().collect();
    assert!(scripts.len() >= 5);
    for path in scripts
        .into_iter()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file() && !path.ends_with("lecture.ipynb"))
    {
        let mut session = session_in(&Folder::with(&[]), |_| {});
        let said = replies(&mut session, Input::File { path: &path, bytes: &fs::read(&path).unwrap() });
        let failure = said.iter().find(|reply| reply.is_failure());
        assert!(
            !said.is_empty() && failure.is_none(),
            "{}: {:?}",
            path.display(),
            failure.map(|reply| reply.to_json())
        );
    }
}

#[test]
fn every_command_has_an_example_that_uses_it_and_succeeds() {
    for command in Session::commands() {
        let mut session = session_in(&Folder::with(&[]), |_| {});
        assert!(shown(&mut session, &format!(":help {}", command.name)).contains(&command.usage));
        assert!(command.example.contains(&format!(":{}", command.name)), "{}", command.name);
        for reply in replies(&mut session, Input::Text { name: command.name, text: command.example }) {
            assert!(!reply.is_failure(), "{}", reply.to_json());
        }
    }
}

#[test]
fn the_manual_lists_every_command_as_help_does() {
    let page = include_str!("../docs/commands.md");
    let rows: Vec<&str> = page.lines().filter(|line| line.starts_with("| `:")).collect();
    let row =
        |command: &stepl::CommandHelp| format!("| `{}` | {} |", command.usage.replace('|', "\\|"), command.summary);
    let wanted: Vec<String> = Session::commands().iter().map(row).collect();
    assert_eq!(rows.join("\n"), wanted.join("\n"), "the rows should be:\n{}", wanted.join("\n"));
}
