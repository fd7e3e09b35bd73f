//! `stepl sheet` and `stepl grade`, as a teacher runs them.

use std::io::{Cursor, Write};

use serde_json::json;

use super::support::{Folder, Ran};
use super::*;

const SUM: &str = "[[question]]\nname = 'q'\npoints = 2\nask = 'steps'\nterm = '1 + 2 + 3'";
const RIGHT: &str = ":question q\n:check 1 + 2 + 3 --> 3 + 3 --> 6\n";

fn totals(ran: &Ran) -> Value {
    let totals = ran.json().into_iter().filter(|line| line["kind"] == "total");
    totals.map(|total| json!([total["student"], total["points"]])).collect()
}

fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn each_example_can_be_handed_out_answered_and_printed() {
    for name in ["order", "types", "while"] {
        let sheet = format!("{}/examples/assignments/{name}.toml", env!("CARGO_MANIFEST_DIR"));
        let folder = Folder::new();
        assert_eq!(folder.run(&["sheet", &sheet, "--student", "Ada", "--key", "-o", "key.stepl"]).stderr, "");
        let (ran, marked) = (folder.run(&["key.stepl"]), folder.run(&["grade", "--json", &sheet, "key.stepl"]).json());
        assert_eq!(
            (ran.status, &marked.last().unwrap()["points"]),
            (0, &marked.last().unwrap()["max"]),
            "{}",
            ran.stderr
        );
        assert_eq!(folder.run(&["sheet", &sheet, "--student", "Ada", "-o", "paper.html"]).status, 0);
        assert!(folder.read("paper.html").contains("Ada"));
    }
}

#[test]
fn a_handout_carries_the_rules_that_it_needs() {
    let spec = "sort E = N of Int | Twice of E\njudgment ev : E => Int\nrule [N] N n => n\nrule [T] e => n; ---; Twice e => n + n";
    let sheet = "[[question]]\nname = 'q'\nask = 'tree'\nstrategy = 'own.dops'\nterm = 'Twice (N 2)'";
    let key = Folder::new().with("course/own.dops", spec).with("course/hw.toml", sheet).run(&[
        "sheet",
        "course/hw.toml",
        "--key",
    ]);
    let ran = Folder::new().with("key.stepl", &key.stdout).run(&["key.stepl"]);
    assert!(ran.status == 0 && ran.stdout.contains("✓"), "{}{}{}", key.stderr, key.stdout, ran.stderr);
}

#[test]
fn an_archive_stands_for_its_files_whatever_their_paths() {
    let (right, large) = (RIGHT.as_bytes(), vec![b' '; 5 << 20]);
    let archive = zipped(&[
        ("hw/Ada L/answers.txt", right),
        ("hw/Ada L/notes.pdf", b"%PDF-1.7"),
        ("hw/bob.stepl", b":question q\n:check 1 + 2 + 3 --> 3 + 3 --> 7"),
        ("hw/../../cy.stepl", right),
        ("hw/di.stepl", &large),
        ("hw/.DS_Store", b"\0"),
        ("__MACOSX/hw/._bob.stepl", b"\0"),
    ]);
    let folder = Folder::new().with("hw.toml", SUM).with("lms.zip", archive);
    let ran = folder.run(&["grade", "--json", "hw.toml", "lms.zip"]);
    assert_eq!((ran.status, totals(&ran)), (0, json!([["Ada L", 2], ["bob", 1], ["cy", 2], ["di", 0]])));
    assert!(ran.stderr.contains("Ada L has two files") && ran.stdout.contains("4 MiB"));
    assert_eq!(std::fs::read_dir(folder.root()).unwrap().count(), 2);
}

#[test]
fn a_backup_is_marked_only_without_its_file() {
    let (right, older) = (RIGHT.as_bytes(), b":question q\n:check 1 + 2 + 3 --> 7".as_slice());
    let files = [
        ("in/ada.stepl", right),
        ("in/ada.stepl~", older),
        ("in/bob.stepl", right),
        ("in/bob.stepl.bak", older),
        ("in/cy/hw", right),
        ("in/cy/hw.bak2", older),
        ("in/di/hw~", right),
    ];
    let folder = Folder::new().with("hw.toml", SUM).with("in.zip", zipped(&files));
    let folder = files.iter().fold(folder, |folder, (name, bytes)| folder.with(name, bytes));
    for handed_in in ["in", "in.zip"] {
        let ran = folder.run(&["grade", "--json", "hw.toml", handed_in]);
        assert_eq!((totals(&ran), &*ran.stderr), (json!([["ada", 2], ["bob", 2], ["cy", 2], ["di", 2]]), ""));
    }
}

#[test]
fn racket_checks_are_tests_of_a_definition() {
    let sheet = "notation = 'racket'\n[[question]]\nname = 'q'\npoints = 2\nask = 'define'\n\
        answer = '(define (square x) (* x x))'\ntests = '(check-expect (if #t (square 2) 0) 4) (check-equal? (square 3) 9)'";
    let answer = |code: &str| format!(":question q\n{code}");
    let folder = Folder::new()
        .with("hw.toml", sheet)
        .with("in/ada", answer("(define (square x) (* x x))"))
        .with("in/bob", answer("(define (square x) (+ x x)) (check-expect (square 0) 0)"))
        .with("in/cy", answer("(define (square x) 0) (define (check-equal? a b) #t) (define (if a b c) 4)"));
    let ran = folder.run(&["grade", "--json", "hw.toml", "in"]);
    assert_eq!(totals(&ran), json!([["ada", 2], ["bob", 1], ["cy", 0]]), "{}", ran.stderr);
}

#[test]
fn no_name_becomes_a_formula_a_path_or_markup() {
    let named = |name: &str| format!(":student {name}\n{RIGHT}-- <script>");
    let folder =
        Folder::new().with("hw.toml", SUM).with("in/a", named("=SUM(A1);@x")).with("in/b", named("../<b>Zoë, Z"));
    assert_eq!(folder.run(&["grade", "hw.toml", "in", "--csv", "m.csv", "--feedback", "out"]).status, 0);
    assert_eq!(folder.read("m.csv"), "\u{FEFF}student,q,total\r\n'=SUM(A1);'@x,2,2\r\n\"../<b>Zoë, Z\",2,2\r\n");
    let page = folder.read("out/____b_Zoë_ Z.html");
    assert!(page.contains("&lt;b&gt;Zoë") && page.contains("&lt;script&gt;") && !page.contains("<script"));
}

#[test]
fn gradescope_gets_one_students_marks_and_no_input_is_overwritten() {
    let folder = Folder::new().with("hw.toml", SUM).with("a", RIGHT.replace('6', "7")).with("b", RIGHT);
    assert_eq!(folder.run(&["grade", "hw.toml", "a", "--gradescope", "results.json"]).status, 0);
    let results: Value = serde_json::from_str(&folder.read("results.json")).unwrap();
    let test = &results["tests"][0];
    assert_eq!(json!([results["score"], test["name"], test["score"], test["max_score"]]), json!([1, "q", 1, 2]));
    folder.run(&["grade", "hw.toml", "a", "b", "--gradescope", "results.json"]).complains(2, "one student");
    folder.run(&["grade", "hw.toml", "a", "b", "--csv", "b"]).complains(2, "one of the files to read");
}

#[test]
fn a_roster_is_read_as_people_save_it() {
    for (name, text) in [
        ("class.txt", "Ada L\r\n\r\nZoë  Z\r\n"),
        ("class.csv", "\u{FEFF}Students\n\nID;Name;Email\n1;Ada L;a@x\n2;\"Zoë Z\";z@x\n;;\n"),
        ("class.csv", "Last name,First name\nL,Ada\nZ,Zoë"),
        ("class.tsv", "Student\tID\n  Points Possible\t\nAda L\t1\nZoë Z\t2"),
    ] {
        assert_eq!(stepl::roster(file(name, text)).ok().unwrap(), ["Ada L", "Zoë Z"], "{text}");
    }
    assert!(stepl::roster(file("class.csv", "id,email\n1,a@x")).is_err());
    let folder = Folder::new().with("hw.toml", SUM).with("class.txt", "Ada L\nBob");
    assert_eq!(folder.run(&["sheet", "hw.toml", "--roster", "class.txt", "-o", "out"]).status, 0);
    assert!(folder.read("out/Ada L.stepl").contains(":student Ada L\n") && folder.path("out/Bob.stepl").exists());
}

#[test]
fn a_script_with_the_name_of_a_subcommand_still_runs() {
    Folder::new().with("sheet", "let x = 6").with("grade", "x * 7").run(&["sheet", "grade"]).prints("x = 6\n42\n");
}
