//! Nothing is lost, whatever happens to the process, the disk or the home folder.

#![cfg(unix)]

mod support;

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use support::terminal::Terminal;
use support::{Folder, STEPL, finish};

const UP: &str = "\x1b[A";
const FORMAT_1: &str = include_str!("fixtures/history-format-1");

fn mode(folder: &Folder, name: &str) -> u32 {
    fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777
}

#[test]
fn history_outlives_a_sudden_end_and_is_private() {
    let folder = Folder::new();
    Terminal::open(&folder, &[]).enter("(6 *\r7)", "42");
    Terminal::open(&folder, &[]).enter(UP, "\n42\n");
    assert_eq!(mode(&folder, "home/history"), 0o600);
}

#[test]
fn a_history_of_format_1_opens() {
    let folder = Folder::new().with("home/history", FORMAT_1);
    Terminal::open(&folder, &[]).enter(UP, "\n81\n").enter(":history", ":lazy");
    assert!(folder.read("home/history").starts_with(FORMAT_1));
}

#[test]
fn two_instances_keep_each_others_history() {
    let folder = Folder::new();
    let (mut first, mut second) = (Terminal::open(&folder, &[]), Terminal::open(&folder, &[]));
    first.enter("10 + 1", "11");
    second.enter("20 + 2", "22");
    first.enter("30 + 3", "33").close();
    second.close();
    assert_eq!(folder.read("home/history"), "# stepl history, format 1\n\"10 + 1\"\n\"20 + 2\"\n\"30 + 3\"\n");
}

#[test]
fn a_damaged_history_is_repaired_once_and_a_copy_kept() {
    let damaged = [FORMAT_1.as_bytes(), b"\xff\xfe\0junk\n\"6 * 7\"\n\"cut sh"].concat();
    let folder = Folder::new().with("home/history", &damaged);
    Terminal::open(&folder, &[]).await_text("damaged").enter(UP, "\n42\n").close();
    assert_eq!(fs::read(folder.path("home/history.damaged-1")).unwrap(), damaged);
    assert_eq!(folder.read("home/history"), format!("{FORMAT_1}\"6 * 7\"\n"));
    assert!(!Terminal::open(&folder, &[]).text().contains("damaged"));
}

#[test]
fn a_history_of_a_later_format_is_left_alone() {
    let later = "# stepl history, format 2\nwho knows\n";
    let folder = Folder::new().with("home/history", later);
    Terminal::open(&folder, &[]).await_text("newer").enter("6 * 7", "42").close();
    assert_eq!(folder.read("home/history"), later);
}

#[test]
fn an_overgrown_history_keeps_its_latest_entries() {
    let entries: String = (1..=20_001).map(|number| format!("\"{number}\"\n")).collect();
    let folder = Folder::new().with("home/history", format!("# stepl history, format 1\n{entries}"));
    Terminal::open(&folder, &[]).close();
    let history = folder.read("home/history");
    assert_eq!((history.lines().nth(1), history.lines().last()), (Some("\"10002\""), Some("\"20001\"")));
}

#[test]
fn the_prompt_works_without_a_home_and_says_so_once() {
    // A file in the folder's place stops even the superuser, whom permissions do not.
    for folder in [Folder::new().with("home", ""), Folder::new().with("home/history/x", "")] {
        let mut terminal = Terminal::open(&folder, &[]);
        terminal.enter("6 * 7", "42").enter("7 * 7", "49");
        assert_eq!(terminal.text().matches("warning").count(), 1);
        assert_eq!(terminal.close(), 0);
    }
}

#[test]
fn a_read_only_home_still_gives_its_history() {
    let folder = Folder::new().with("home/history", FORMAT_1);
    fs::set_permissions(folder.path("home"), Permissions::from_mode(0o500)).unwrap();
    Terminal::open(&folder, &[]).enter(UP, "\n81\n").enter("6 * 7", "42");
    fs::set_permissions(folder.path("home"), Permissions::from_mode(0o700)).unwrap();
}

#[test]
fn only_the_prompt_uses_the_home_and_flags_overrule_it() {
    let folder = Folder::new().with("home/init.stepl", ":lazy\nlet mine = 42");
    assert_eq!(folder.run(&["-e", "mine"]).status, 1);
    assert!(!folder.path("home/history").exists());
    Terminal::open(&folder, &[]).await_text("lazy›").enter("mine", "42");
    Terminal::open(&folder, &["-s", "environment"]).await_text("environment›").enter("mine", "42");
}

#[test]
fn a_broken_init_is_reported_and_changes_nothing() {
    for init in [&b":lazy\nlet y = )"[..], b"\0\xff"] {
        let folder = Folder::new().with("home/init.stepl", init);
        Terminal::open(&folder, &[]).await_text("init.stepl").await_text("eager›").enter("6 * 7", "42");
    }
}

#[test]
fn a_session_of_format_1_is_restored() {
    let folder = Folder::new().with("old.stepl", include_str!("fixtures/session-format-1.stepl"));
    let ran = folder.run(&["--json", "old.stepl", "-e", "(!r, g 1, f 1, double 4)"]);
    let last = ran.json().pop().unwrap();
    assert_eq!((ran.status, &last["term"], &last["strategy"]), (0, &"(5, 2, 0, 8)".into(), &"environment".into()));
}

#[test]
fn a_saved_session_needs_none_of_the_files_that_it_loaded() {
    let spec = "sort E = Lit of Int\ntype Done = [[], Int]\n\
                rule Lit : Int -> {} -> Done = fn n : Int => fn _ : {} => in(1, Done, n + 1)";
    let first = Folder::new().with("my lib/a.stepl", ":load b.stepl").with("my lib/b.stepl", "let b = 41");
    let first = first.with("next.dops", spec);
    assert_eq!(first.run(&["-e", ":load my lib/a.stepl\n:load next.dops\n:strategy next\n:save work.stepl"]).status, 0);
    let second = Folder::new().with("moved.stepl", first.read("work.stepl"));
    drop(first);
    Terminal::open(&second, &["-i", "moved.stepl"]).enter("Lit 76", "\n77\n").enter(":eager\rb + 1", "\n42\n");
}

#[test]
fn saving_keeps_links_and_permissions() {
    let folder = Folder::new().with("plain", "");
    symlink("real.stepl", folder.path("link.stepl")).unwrap();
    assert_eq!(folder.run(&["-e", "let a = 1\n:save link.stepl"]).status, 0);
    assert_eq!(mode(&folder, "real.stepl"), mode(&folder, "plain"));
    fs::set_permissions(folder.path("real.stepl"), Permissions::from_mode(0o640)).unwrap();
    assert_eq!(folder.run(&["-e", "let b = 2\n:save link.stepl"]).status, 0);
    assert!(folder.path("link.stepl").is_symlink() && folder.read("real.stepl").contains("let b = 2"));
    assert_eq!(mode(&folder, "real.stepl"), 0o640);
}

#[test]
fn saving_where_it_cannot_be_done_is_an_error() {
    let folder = Folder::new().with("folder/x", "").with("locked", "kept");
    fs::set_permissions(folder.path("locked"), Permissions::from_mode(0o444)).unwrap();
    symlink("loop", folder.path("loop")).unwrap();
    for (name, cause) in [("folder", "directory"), ("locked", "read-only"), ("no/such", "no/such"), ("loop", "link")] {
        folder.run(&["-e", &format!(":save! {name}")]).complains(1, cause);
    }
    assert_eq!(folder.read("locked"), "kept");
}

#[test]
fn a_save_that_runs_out_of_room_leaves_the_old_file() {
    let folder = Folder::new().with("big.stepl", format!("let n = {}\n:save! work.stepl", "7".repeat(20_000)));
    let folder = folder.with("work.stepl", "old");
    let limited = "trap '' XFSZ; ulimit -f 8; exec \"$0\" big.stepl";
    let output = Command::new("sh").args(["-c", limited, STEPL]).current_dir(folder.root()).output().unwrap();
    assert_eq!((output.status.code(), &*folder.read("work.stepl")), (Some(1), "old"));
    assert_eq!((fs::read_dir(folder.root()).unwrap().count(), &*folder.read("work.stepl.bak")), (3, "old"));
}

#[test]
fn a_kill_while_saving_leaves_a_whole_file() {
    let definitions: String = (0..500).map(|number| format!("let x{number} = {number}\n")).collect();
    let folder = Folder::new().with("script", definitions + &":save work.stepl\n".repeat(500));
    for saves in 1..6 {
        let mut child = folder.command(&["--json", "script"]).spawn().unwrap();
        BufReader::new(child.stdout.as_mut().unwrap()).lines().nth(499 + saves).unwrap().unwrap();
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(folder.run(&["work.stepl", "-e", "x499 + 1"]).stdout.ends_with("\n500\n"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_to_a_full_disk_is_reported() {
    let full = fs::File::create("/dev/full").unwrap();
    finish(Folder::new().command(&["-e", "1"]).stdout(full).spawn().unwrap()).complains(2, "cannot write");
}
