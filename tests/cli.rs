//! The command line: flags, scripts, streams and exit statuses.

mod support;

use std::io::{BufRead, BufReader};

use serde_json::json;
use support::{ENDLESS, Folder, finish};

#[test]
fn files_and_texts_run_in_the_order_given() {
    let folder = Folder::new().with("one.stepl", "1").with("my three.stepl", "3");
    folder.pipe(&["one.stepl", "-e", "-2", "my three.stepl", "-", "-e", "5"], b"4").prints("1\n-2\n3\n4\n5\n");
}

#[test]
fn a_pipe_is_read_as_a_file() {
    Folder::new().pipe(&[], b"let w = 6 in\nif w < 7 then w * 2\nelse 0\n4").prints("12\n4\n");
    Folder::new().pipe(&[], b"1 +").complains(1, "<stdin>:1:");
    Folder::new().pipe(&["-i", "-e", "1"], b"2").prints("1\n2\n");
    Folder::new().run(&[]).prints("");
}

#[test]
fn a_failed_item_sets_the_status_and_the_script_goes_on() {
    for item in ["1 + )", "1 + true", ":assert 1 = 2", "raise 1", r"(\x. x x) (\x. x x)", ":nonsense"] {
        let ran = Folder::new().run(&["-e", item, "-e", "7"]);
        assert!(ran.status == 1 && ran.stdout.ends_with("7\n"), "{item}: {}", ran.stdout);
    }
}

#[test]
fn a_false_claim_in_a_loaded_file_sets_the_status_and_undoes_nothing() {
    let folder = Folder::new().with("outer.stepl", ":load inner.stepl").with("inner.stepl", "let x = 7\n:assert x = 8");
    let ran = folder.run(&["-e", ":load outer.stepl", "-e", "x * 6"]);
    ran.complains(1, "inner.stepl:2");
    assert!(ran.stdout.ends_with("\n42\n"));
}

#[test]
fn a_view_succeeds_whatever_it_shows() {
    for view in [":trace 1 + true", ":derive 1 + true", ":compare 1 / 0"] {
        assert_eq!(Folder::new().run(&["-e", view]).status, 0, "{view}");
    }
}

#[test]
fn a_stuck_trace_points_at_the_fault() {
    let trace = Folder::new().run(&["-e", ":trace 1 + 1 + (true + 2)"]).stdout;
    assert!(trace.contains("\n1 → 2 + (true + 2)       E-Add\n         ‾‾‾‾‾‾‾‾\nstuck after 1 step"), "{trace}");
}

#[test]
fn quit_ends_the_run() {
    Folder::new().run(&["-e", "1\n:quit\n2", "-e", "3"]).prints("1\n");
}

#[test]
fn bad_flags_are_status_2() {
    let folder = Folder::new();
    folder.run(&["-e", "1", "completions", "bash"]).complains(2, "./completions");
    folder.run(&["--jsno"]).complains(2, "--json");
    folder.run(&["--json", "-s", "eagre", "-e", "1"]).complains(2, "eager");
    folder.run(&["--notation", "lisp", "-e", "1"]).complains(2, "sexp");
    folder.run(&["--set", "limit", "-e", "1"]).complains(2, "KEY=VALUE");
    folder.run(&["--set", "limit=many", "-e", "1"]).complains(2, "limit");
}

#[test]
fn an_unreadable_script_is_status_2_and_ends_the_run() {
    let folder = Folder::new().with("folder/x", "").with("image", b"\x89PNG\0\0");
    for (name, cause) in [("missing", "missing"), ("folder", "directory"), ("image", "binary")] {
        let ran = folder.run(&["-e", "1", name, "-e", "2"]);
        ran.complains(2, cause);
        assert_eq!(ran.stdout, "1\n");
    }
}

#[cfg(unix)]
#[test]
fn a_file_without_end_is_refused() {
    Folder::new().run(&["/dev/zero"]).complains(2, "64 MiB");
}

#[cfg(unix)]
#[test]
fn a_pipe_can_be_a_script_but_is_never_waited_on_by_a_command() {
    Folder::new().pipe(&["/dev/stdin"], b"6 * 7").prints("42\n");
    Folder::new().run(&["-e", ":load /dev/stdin"]).complains(1, "not an ordinary file");
}

#[test]
fn errors_go_to_stderr_except_in_json() {
    let ran = Folder::new().run(&["-e", "λt. )"]);
    ran.complains(1, "^");
    assert_eq!(ran.stdout, "");
    let ran = Folder::new().run(&["--json", "-e", "λt. )", "missing"]);
    let replies = ran.json();
    assert_eq!((&replies[0]["class"], &replies[0]["column"]), (&json!("syntax"), &json!(5)));
    assert_eq!((&replies[1]["class"], ran.status, &*ran.stderr), (&json!("io"), 2, ""));
}

#[test]
fn json_terms_are_one_line_of_ascii() {
    let ran = Folder::new().run(&["--json", "-e", "(λx. λy. x) 1"]);
    let expected =
        json!({"kind": "result", "strategy": "eager", "outcome": "value", "term": r"\y. 1", "calls": 1, "steps": 1});
    assert_eq!(ran.json(), [expected]);
}

#[test]
fn flags_choose_the_strategy_and_the_settings() {
    Folder::new().run(&["-s", "lazy", "-e", r"(\x. 1) (1 / 0)"]).prints("1\n");
    let ran = Folder::new().run(&["--json", "--set", "limit=1", "-e", "1 + 2 + 3"]);
    assert_eq!(ran.json()[0]["outcome"], "limit");
}

#[test]
fn lambda_files_run_without_the_prelude() {
    let folder = Folder::new().with("free.lam", r"(\x. x) not");
    folder.run(&["free.lam"]).prints("not\n");
}

#[test]
fn colour_is_only_for_terminals_unless_asked_for() {
    let trace = |color| Folder::new().run(&["--color", color, "-e", ":trace 1 + 2"]).stdout;
    assert!(trace("always").contains('\x1b') && !trace("always").contains('‾'));
    assert_eq!(trace("auto"), "    1 + 2\n    ‾‾‾‾‾\n1 → 3       E-Add\nvalue after 1 step\n");
    assert_eq!(trace("never"), trace("auto"));
}

#[test]
fn every_view_has_an_ascii_form() {
    let term = r"let r = ref 1 in (\x. x + !r) 2";
    let views = [":trace", ":derive", ":compare", ":explore", ":typing", ":type"].map(|view| format!("{view} {term}"));
    let script = views.join("\n") + "\n:next 4\n:rules\n:help\n:strategy\n:set\n1 + true\n:assert false\n1 + )";
    for strategy in ["eager", "lazy", "substitution", "environment"] {
        for style in ["style=context", "style=frames", "style=machine", "tree=outline"] {
            let ran = Folder::new().run(&["--ascii", "-s", strategy, "--set", style, "-e", &script]);
            let output = ran.stdout + &ran.stderr;
            assert_eq!(output.lines().find(|line| !line.is_ascii()), None, "{strategy}, {style}");
        }
    }
}

#[test]
fn control_characters_are_never_echoed() {
    let script = "1 + \x1b[2J\n:\x1b[2J\n:load \x1b]0;x\x07\n(* \u{9b} \u{202e} *) )\n:set \x08 1\n:history";
    for args in [&[][..], &["--json"], &["\x1b[2J"], &["-s", "\x1b[2J"], &["--\u{9b}"]] {
        let ran = Folder::new().with("odd", script).run(&[args, &["odd"]].concat());
        let output = ran.stdout + &ran.stderr;
        assert!(ran.status > 0 && !output.contains(['\x1b', '\x07', '\x08', '\u{9b}', '\u{202e}']), "{output:?}");
    }
}

#[test]
fn the_memory_limit_ends_a_run_and_not_the_session() {
    let ran =
        Folder::new().run(&["--json", "--set", "memory=16", "-e", "let rec f n = 1 + f (n + 1) in f 0", "-e", "2"]);
    let replies = ran.json();
    assert!(replies[0]["reason"].as_str().unwrap().contains("16 MiB"));
    assert_eq!(replies[1]["term"], "2");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new().with("long", "123456789\n".repeat(20_000) + ENDLESS);
    let mut child = folder.command(&["--set", "limit=off", "long"]).spawn().unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
    finish(child).prints("");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_script_with_status_130() {
    let folder = Folder::new();
    for waiting in [&["-e", ENDLESS][..], &["-"]] {
        let args = [&["--set", "limit=off", "-e", "1"], waiting, &["-e", "424242"]].concat();
        let mut child = folder.command(&args).spawn().unwrap();
        let _held_open = child.stdin.take();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        let ran = finish(child);
        assert!(ran.status == 130 && !ran.stdout.contains("424242"), "{}: {}", ran.status, ran.stdout);
    }
}

#[test]
fn the_manual_has_every_flag() {
    let help = Folder::new().run(&["-h"]).stdout;
    let flags: Vec<&str> = help.split([' ', ',', '\n']).filter(|word| word.starts_with("--")).collect();
    assert!(flags.contains(&"--strategy"));
    flags.iter().for_each(|flag| assert!(include_str!("../docs/command-line.md").contains(flag), "{flag}"));
}

#[test]
fn help_lists_the_commands_and_version_the_version() {
    assert!(Folder::new().run(&["--help"]).stdout.contains(":derive"));
    Folder::new().run(&["--version"]).prints(concat!("stepl ", env!("CARGO_PKG_VERSION"), "\n"));
}

#[test]
fn there_are_completions_for_each_shell() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(Folder::new().run(&["completions", shell]).stdout.contains("no-prelude"), "{shell}");
    }
    Folder::new().run(&["completions", "dos"]).complains(2, "bash");
}
