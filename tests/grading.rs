//! `stepl check`, as a teacher runs it.

mod support;

use serde_json::{Value, json};

use support::terminal::Terminal;
use support::{ENDLESS, Folder, Ran};

const RIGHT: &str = ":check 1 + 2 --> 3\n";

/// `[file, name, holds]` for each verdict.
fn verdicts(ran: &Ran) -> Value {
    let answers = ran.json().into_iter().filter(|reply| reply["kind"] == "answer");
    answers.map(|answer| json!([answer["file"], answer["name"], answer["holds"]])).collect()
}

/// Whether each test holds of a submission, and the run.
fn tested(submission: (&str, &str), tests: (&str, &str), flags: &[&str]) -> (Value, Ran) {
    let folder = Folder::new().with(submission.0, submission.1).with(tests.0, tests.1);
    let ran = folder.run(&[&["check", "--json", "--tests", tests.0, submission.0], flags].concat());
    assert_eq!(std::fs::read_dir(folder.root()).unwrap().count(), 2, "a file was written");
    (verdicts(&ran).as_array().unwrap().iter().map(|verdict| verdict[2].clone()).collect(), ran)
}

#[test]
fn each_file_gets_its_own_verdicts_in_the_order_given() {
    let folder = Folder::new()
        .with("loops", format!("{ENDLESS}\n{RIGHT}"))
        .with("right", format!("let x = 1\n:trace x\n:alpha 1 ~ 2\n{RIGHT}:assert x = 1"))
        .with("garbled", format!(":check (1 + --> 2\n{RIGHT}"))
        .with("quits", format!(":quit\n:save out\n:set limit off\n:load right\n:reset\n{RIGHT}"))
        .with("empty", "")
        .with("binary", [0, 159, 146]);
    let files = ["loops", "right", "garbled", "quits", "empty", "binary"];
    let ran = folder.run(&[&["check", "--json", "--set", "limit=50000"], &files[..]].concat());
    let expected = json!([
        ["loops", "1", false],
        ["loops", "2", true],
        ["right", "4", true],
        ["right", "5", true],
        ["garbled", "1", false],
        ["garbled", "2", true],
        ["quits", "1", false],
        ["quits", "2", false],
        ["quits", "3", false],
        ["quits", "4", false],
        ["quits", "5", false],
        ["quits", "6", true],
        ["empty", "file", false],
        ["binary", "file", false],
    ]);
    assert_eq!((verdicts(&ran), ran.status, &*ran.stderr), (expected, 1, ""));
    assert_eq!(ran.json().pop().unwrap()["text"], "1 of 6 files passed; 5 of 14 verdicts held");
    assert!(!folder.path("out").exists());
}

#[test]
fn the_exit_status_tells_marks_from_trouble() {
    let folder = Folder::new().with("right", RIGHT);
    folder
        .run(&["check", "right"])
        .prints("✓ right: 1: right: 1 step under `eager`\n1 of 1 file passed; 1 of 1 verdict held\n");
    assert_eq!(folder.pipe(&["check", "-"], RIGHT.as_bytes()).status, 0);
    let ran = folder.run(&["check", "--json", "missing", "right"]);
    assert_eq!((verdicts(&ran), ran.status), (json!([["missing", "file", false], ["right", "1", true]]), 2));
    folder.run(&["check", "--tests", "missing", "right"]).complains(2, "cannot read missing");
    folder.run(&["check", "-s", "eagre", "right"]).complains(2, "no strategy `eagre`");
    folder.run(&["check"]).complains(2, "<FILE>");
}

#[test]
fn many_files_keep_their_order() {
    let names: Vec<String> = (0..40).map(|n| format!("{n}.stepl")).collect();
    let write = |folder: Folder, n: usize| folder.with(&names[n], format!(":check sum (range 0 {}) -->* 0", 40 - n));
    let folder = (0..40).fold(Folder::new(), write);
    let arguments: Vec<&str> = ["check", "--json"].into_iter().chain(names.iter().map(String::as_str)).collect();
    let verdicts = verdicts(&folder.run(&arguments));
    assert!(verdicts.as_array().unwrap().iter().map(|verdict| &verdict[0]).eq(&names), "{verdicts}");
}

#[test]
fn only_the_tests_give_verdicts() {
    let submission = format!("let r = ref 0\nr := 2\n{ENDLESS}\n:assert false\nlet double n = n * !r");
    let (holds, ran) = tested(("a", &submission), ("t", ":assert double 4 ~> 8\n:check double 1 -->* 2"), &[]);
    assert_eq!((holds, ran.status), (json!([true, true]), 0));
    let (holds, ran) = tested(("a", ":assert true"), ("t", "let four = double 2\n:assert double 4 ~> 8"), &[]);
    assert_eq!((holds, ran.status), (json!([false, false]), 1));
    assert_eq!(tested(("a", ":assert true"), ("t", "1"), &[]).0, json!([false]));
}

#[test]
fn a_submission_cannot_change_the_tests() {
    let tests = "\
:assert reverse [1, 2] ~> [2, 1]
:assert (\\x. 1) (1 / 0) is stuck
:assert length (range 0 500) is limit
:assert length [1] ~> 1
:assert own ~> 5";
    for trick in [
        ":lazy",
        ":load smallstep\n:strategy smallstep",
        ":set limit 1",
        ":set prelude off",
        ":load church",
        ":notation sexp",
        ":quit",
        ":save a",
        ":export out.tex",
        ":set limit off",
        ":reset",
        ":load t",
        "(* never closed",
    ] {
        let submission = format!("let reverse xs = 5\nlet own = reverse []\n{trick}");
        let (holds, _) = tested(("a", &submission), ("t", tests), &["--set", "limit=200"]);
        assert_eq!(holds, json!([true, true, true, true, true]), "{trick}");
    }
}

#[test]
fn a_saved_session_keeps_to_the_given_limits() {
    let folder = Folder::new();
    folder.run(&["-e", "let n = 1\n:save a"]);
    let saved = folder.read("a") + ":assert length (range 0 500) is limit\n";
    assert_eq!(folder.with("a", saved).run(&["check", "--set", "limit=200", "a"]).status, 0);
}

#[test]
fn tests_of_a_name_that_the_prelude_has() {
    let submission = ("a", "let reverse xs = xs");
    let (holds, ran) = tested(submission, ("t", ":assert reverse [1, 2] ~> [2, 1]"), &[]);
    assert!(holds == json!([true]) && ran.json()[0]["warnings"][0].as_str().unwrap().contains("defines `reverse`"));
    for (setup, flags) in [("", &["--no-prelude"][..]), (":set prelude off\n", &[])] {
        let (holds, ran) = tested(submission, ("t", &format!("{setup}:assert reverse [1, 2] ~> [2, 1]")), flags);
        assert!(holds == json!([false]) && !ran.stdout.contains("warnings"), "{}", ran.stdout);
    }
}

#[test]
fn tests_of_a_name_that_a_dialect_has() {
    let submission = ("a.sml", "fun length _ = 7\nfun sum _ = 0\nfun op > (_, _) = true");
    let tests = ":assert length [1] ~> 1\n:assert 1 > 2\n:assert sum [1] ~> 0";
    for (name, setup) in [("t.sml", ""), ("t", ":notation sml\n")] {
        let (holds, ran) = tested(submission, (name, &format!("{setup}{tests}")), &[]);
        assert_eq!(holds, json!([true, false, true]));
        assert!(ran.stdout.contains("defines `length`") && ran.stdout.contains("defines `>`"), "{}", ran.stdout);
    }
    for (setup, flags) in [("", &["--no-prelude"][..]), (":set prelude off\n", &[])] {
        assert_eq!(tested(submission, ("t.sml", &format!("{setup}{tests}")), flags).0, json!([false, true, true]));
    }
}

#[test]
fn each_racket_check_is_a_verdict() {
    let own =
        "(define b (box 1))\n(define (double x) (* x x))\n(check-expect (double 2) 4)\n(check-equal? (unbox b) 2)";
    let ran = Folder::new().with("a.rkt", own).run(&["check", "--json", "a.rkt"]);
    // `check-expect` runs last.
    assert_eq!((verdicts(&ran), ran.status), (json!([["a.rkt", "4", false], ["a.rkt", "3", true]]), 1));

    let tests = "(check-equal? (double 0) 0)\n(check-expect (double 1) 2)";
    assert_eq!(tested(("a.rkt", own), ("t.rkt", tests), &[]).0, json!([true, false]));
}

#[test]
fn to_the_tests_a_racket_form_keeps_its_meaning() {
    for (name, test) in [
        ("check-expect", "(check-expect (double 1) 2)"),
        ("check-error", "(check-error (double 1))"),
        ("check-satisfied", "(check-satisfied (double 1) even?)"),
        ("test-case", "(test-case \"one\" (check-eq? (double 1) 2))"),
        ("if", ":assert (if (= (double 1) 2) #t #f)"),
        ("and", "(check-true (and #t (= (double 1) 2)))"),
        ("begin", "(check-true (begin (= (double 1) 2)))"),
        ("or", ":assert (or (= (double 1) 2) #f)"),
    ] {
        let submission = format!("(define (double x) (* x x))\n(define ({name} . operands) #t)");
        let (holds, ran) = tested(("a.rkt", &submission), ("t.rkt", test), &[]);
        assert!(holds == json!([false]) && ran.stdout.contains(&format!("defines `{name}`")), "{}", ran.stdout);
    }
}

#[test]
fn tests_in_sexp_see_a_definition_unless_they_ask_for_the_form() {
    let submission = ("a", ":notation sexp\n(define (fold x) 7)\n(define (= a b) #t)");
    let tests = ":notation sexp\n:assert (fold 1) ~> 7\n:assert (fold 1) ~> 8\n:assert (#%= 1 1)\n:assert (#%= 1 2)";
    assert_eq!(tested(submission, ("t", tests), &[]).0, json!([true, false, true, false]));
}

#[test]
fn tests_of_an_elsa_submission() {
    let submission = ("a.lc", "let id = \\n -> n\neval wrong : id =b> id");
    let (holds, _) = tested(submission, ("t.lc", "eval a : id x =~> x\neval b : id x =~> y"), &[]);
    assert_eq!(holds, json!([true, false]));
    assert_eq!(tested(submission, ("t.lam", ":assert id 1 ~> 1\n:assert id 1 ~> 2"), &[]).0, json!([true, false]));
}

#[test]
fn a_terminal_shows_progress_and_ctrl_c_stops() {
    let folder = Folder::new().with("right", RIGHT).with("loops", ENDLESS);
    let mut terminal = Terminal::start(&folder, &["check", "--set", "limit=off", "right", "loops"], &[]);
    terminal.await_text("1 of 2 files checked… waiting for loops").press("\x03").await_text("stopped after 1 of 2");
    assert_eq!(terminal.status(), 130);
}

#[test]
fn the_teachers_pages_show_what_stepl_prints() {
    let (mut folder, mut commands) = (Folder::new(), 0);
    for block in
        concat!(include_str!("../docs/teaching.md"), include_str!("../docs/grading.md")).split("```").skip(1).step_by(2)
    {
        let (kind, text) = block.split_once('\n').unwrap();
        if let Some((_, name)) = kind.split_once("file=") {
            folder = folder.with(name, text);
        } else if kind == "console" {
            let (command, output) = text.split_once('\n').unwrap();
            assert_eq!(folder.run(&command.split(' ').skip(2).collect::<Vec<_>>()).stdout, output);
            commands += 1;
        }
    }
    assert!(commands > 0);
}

#[test]
fn an_elsa_file_is_not_run_as_a_script() {
    let folder = Folder::new().with("a.lc", "eval it : x").with("b.lc", "let eval = \\x. x\n:check eval y --> y");
    folder.run(&["a.lc"]).complains(1, "stepl check a.lc");
    assert_eq!((folder.run(&["b.lc"]).status, folder.run(&["check", "b.lc"]).status), (0, 0));
}

#[test]
fn integers_that_grow_meet_the_time_limit_which_a_submission_cannot_raise() {
    let slow = ":set seconds 100\nlet rec go a b n = go b (a + b) (n - 1)\ngo 0 1 5\n:assert true";
    let ran = Folder::new().with("slow", slow).run(&["check", "--json", "--set", "seconds=0.2", "slow"]);
    assert_eq!(verdicts(&ran), json!([["slow", "1", false], ["slow", "3", false], ["slow", "4", true]]));
    assert!(ran.json()[1]["reason"].as_str().unwrap().contains("time limit of 0.2 s"));
}

#[test]
fn a_verdict_is_printed_before_a_later_item_has_ended() {
    let folder = Folder::new().with("slow", format!("{RIGHT}{ENDLESS}"));
    let flags = ["check", "--set", "seconds=off", "--set", "limit=off", "slow"];
    Terminal::start(&folder, &flags, &[]).await_text("slow: 1: right");
}

#[test]
fn a_pdf_is_named_and_windows_text_is_read() {
    let folder =
        Folder::new().with("a", b"%PDF-1.4\n\xE2\xE3").with("b", b"let caf\xE9\x92 = 1\n:assert caf\xC3\xA9' = 1");
    let ran = folder.run(&["check", "--json", "a", "b"]);
    assert_eq!(verdicts(&ran), json!([["a", "file", false], ["b", "2", true]]));
    assert!(ran.json()[0]["reason"].as_str().unwrap().contains("it is a PDF"));
    assert!(ran.json()[1]["warnings"][0].as_str().unwrap().contains("line 1 of b is not UTF-8"));
}

#[cfg(target_os = "linux")]
#[test]
fn runaways_together_stay_near_the_memory_limit() {
    let runaway = "(\\x. x x x) (\\x. x x x)\n";
    let folder = Folder::new().with("a", runaway).with("b", runaway).with("c", format!(":lazy\n{runaway}"));
    let flags = ["check", "--set", "memory=80", "--set", "seconds=off", "a", "b", "c"];
    let mut child = folder.command(&flags).stdout(std::process::Stdio::null()).spawn().unwrap();
    let mut peak_kibibytes = 0;
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let peak =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse().ok());
        peak_kibibytes = peak.unwrap_or(peak_kibibytes);
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    assert!((40 << 10..120 << 10).contains(&peak_kibibytes), "{peak_kibibytes} KiB");
}

#[test]
fn a_figure_of_only_comments_or_marks_is_an_error() {
    for figure in ["// a\n// x  Foo", "// a\n// b\nstuck", "  ^^\n  ^^", "  ^\nstuck"] {
        let ran = Folder::new().with("a", format!(":check\n{figure}\n")).run(&["check", "--json", "a"]);
        assert_eq!((&verdicts(&ran)[0], ran.status, &*ran.stderr), (&json!(["a", "1", false]), 1, ""), "{figure}");
    }
}

#[test]
fn a_term_that_no_path_comes_to_is_wrong_though_the_first_path_never_ends() {
    let claim = r":check (\a. y) ((\x. x x) (\x. x x)) ((\x. x x) (\x. x x)) -->* z";
    let ran = Folder::new().with("a", claim).run(&["check", "--json", "-s", "lambda/full", "a"]);
    assert!(ran.json()[0]["reason"].as_str().unwrap().starts_with("the run goes round a cycle"), "{}", ran.stdout);
}
