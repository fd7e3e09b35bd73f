//! The dialects give the real implementation's answer or a refusal, and what they print reads back.
//!
//! The tests that are ignored here need `ocaml`, `poly` and `racket`; `.ci/dialects` installs them and runs these.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use stepl::Input;

use crate::items;
use crate::memory::{Folder, json, json_session, last, replies, session_in};
use crate::students::{Dialect, Student};

/// What a program printed, and whether it ran to its end.
type Behaviour = (String, bool);

fn in_stepl(strategy: &str, path: &Path, text: &str) -> (Behaviour, String) {
    let mut session = session_in(&Folder::with(&[]), |options| options.strategy = Some(strategy.into()));
    let replies = replies(&mut session, Input::File { path, bytes: text.as_bytes() });
    let complaints: String = replies.iter().map(|reply| reply.failure_to_text(&Default::default())).collect();
    let is_in_dialect = replies.iter().all(|reply| !reply.to_json().contains("is not in the dialect"));
    let printed = replies.iter().filter(|_| is_in_dialect).map(|reply| reply.output()).collect();
    ((printed, is_in_dialect && complaints.is_empty()), complaints)
}

fn in_reality(path: &Path) -> Behaviour {
    let (program, flags) = match path.extension().unwrap().to_str() {
        Some("ml") => ("ocaml", &["-w", "-a"][..]),
        Some("sml") => ("poly", &["--script"][..]),
        _ => ("racket", &[][..]),
    };
    let output = Command::new(program).args(flags).arg(path).output().unwrap();
    // Poly/ML mixes its warnings with what the program prints.
    let text = String::from_utf8(output.stdout).unwrap();
    let printed = text.split_inclusive('\n').filter(|line| !line.contains(": warning: ")).collect();
    (printed, output.status.success())
}

/// Each program of tests/dialects, and what the real implementation printed for it.
fn recorded() -> Vec<(PathBuf, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/dialects");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let programs = paths.filter(|path| path.extension().is_some_and(|ending| ending != "out"));
    programs.map(|path| (path.clone(), fs::read_to_string(format!("{}.out", path.display())).unwrap())).collect()
}

fn ends_well(path: &Path) -> bool {
    !path.file_stem().unwrap().to_string_lossy().ends_with("-fails")
}

#[test]
fn programs_print_what_was_recorded() {
    assert!(recorded().len() > 20);
    for (path, printed) in recorded() {
        for strategy in ["eager", "substitution", "environment"] {
            let text = fs::read_to_string(&path).unwrap();
            if strategy == "substitution" && text.contains("let/cc") {
                continue;
            }
            let (behaviour, complaints) = in_stepl(strategy, &path, &text);
            assert_eq!(
                behaviour,
                (printed.clone(), ends_well(&path)),
                "{} under {strategy}: {complaints}",
                path.display()
            );
        }
    }
}

#[test]
fn each_line_of_a_trace_reads_back_in_its_dialect() {
    for dialect in [Dialect::Ocaml, Dialect::Sml] {
        let (mut student, mut session) = (Student::new(dialect, 1), json_session(&Folder::with(&[])));
        json(&mut session, &format!(":notation {}\n:set show 12\n{};;", dialect.name(), student.declarations()));
        for _ in 0..40 {
            let expression = student.careful_expression();
            let trace = last(&mut session, &format!(":trace {expression}"));
            assert_eq!(trace["kind"], "trace", "{expression}: {trace}");
            let same = last(&mut session, &format!(":alpha {expression} ~ {}", trace["start"].as_str().unwrap()));
            assert_eq!(same["holds"], true, "{expression} prints as {}: {same}", trace["start"]);
            // A lone name would be traced as its expression.
            for term in
                items(&trace["trace"]).iter().filter_map(|step| step["term"].as_str()).filter(|term| term.contains(' '))
            {
                let again = last(&mut session, &format!(":trace {term}"));
                assert_eq!(
                    (&again["start"], &again["term"]),
                    (&term.into(), &trace["term"]),
                    "from {expression}: {again}"
                );
            }
        }
    }
}

#[test]
#[ignore = "needs ocaml, poly and racket"]
fn the_recordings_are_the_real_implementations() {
    for (path, printed) in recorded() {
        assert_eq!(in_reality(&path), (printed, ends_well(&path)), "{}", path.display());
    }
}

/// `PROGRAMS=1000` tries more.
#[test]
#[ignore = "needs ocaml and poly"]
fn random_programs_agree_with_the_real_implementations() {
    let count: usize = std::env::var("PROGRAMS").map_or(100, |count| count.parse().unwrap());
    let mut differences = Vec::new();
    for dialect in [Dialect::Ocaml, Dialect::Sml] {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("random").with_extension(dialect.ending());
        let (mut student, mut accepted) = (Student::new(dialect, 2), 0);
        for (index, strategy) in ["eager", "environment", "substitution"].into_iter().cycle().take(count).enumerate() {
            let program = student.program(index % 2 == 1);
            fs::write(&path, &program).unwrap();
            let (real, (own, complaints)) = (in_reality(&path), in_stepl(strategy, &path, &program));
            accepted += usize::from(real.1);
            if own.1 != real.1 || (real.1 && own != real) {
                differences.push(format!(
                    "{}\nreal: {real:?}\nunder {strategy}: {own:?} {complaints}",
                    program.lines().last().unwrap()
                ));
            }
        }
        println!("{}: {accepted} of {count} programs were well typed", dialect.name());
        assert!(count / 2 <= accepted && accepted < count);
    }
    assert!(differences.is_empty(), "{} differ:\n{}", differences.len(), differences.join("\n\n"));
}

#[test]
fn a_file_is_checked_first_stops_at_an_exception_and_may_fall_back() {
    let run = |text: &str| {
        let mut session = session_in(&Folder::with(&[]), |_| ());
        let replies = replies(&mut session, Input::File { path: Path::new("a.ml"), bytes: text.as_bytes() });
        replies.iter().map(|reply| reply.to_text(&Default::default())).collect::<Vec<_>>()
    };
    let ill_typed = run("let () = print_int 1\nlet x = 1 + true");
    assert!(ill_typed.len() == 1 && ill_typed[0].contains("type error"), "{ill_typed:?}");
    let raising = run("let x = 1 / 0\nlet () = print_int 2");
    assert!(raising.len() == 1 && raising[0].contains("Division_by_zero"), "{raising:?}");
    for old in ["let f = \\x. x + 1;; f 2", "let x = 1\nlet y = 2\nx + 2", "let l = [1, 2];; sum l"] {
        let replies = run(old);
        assert!(replies[0].contains("is not in the dialect") && replies.last().unwrap() == "3\n", "{replies:?}");
    }
}

#[test]
fn a_session_in_a_dialect_is_saved_and_restored() {
    let folder = Folder::with(&[(
        "part.sml",
        "local val n = 2 in fun twice x = n * x end\ninfix 5 ++\nfun a ++ b = twice a + b",
    )]);
    let script = ":notation sml\nuse \"part.sml\";\nval r = ref (1 ++ 1);\nr := !r + 1;\n~1;\n:save s.stepl";
    assert_eq!(last(&mut json_session(&folder), script)["kind"], "ok");
    assert_eq!(last(&mut json_session(&folder), ":load s.stepl\n!r ++ 1")["term"], "9");
}

#[test]
fn other_notations_give_a_racket_procedure_its_arguments_one_at_a_time() {
    let folder = Folder::with(&[]);
    let racket = ":notation racket\n[define (less a b) (- a b)]\n(struct pair (left right))";
    let sexp = ":notation sexp\n(define (both (list a b)) (+ a b))";
    let uses = "both [less 5 3, left 10 20]";
    let mut session = json_session(&folder);
    json(&mut session, &format!("{racket}\n{sexp}\n(define (left a b) (pair-left (pair a b)))\n:notation ml"));
    assert_eq!(last(&mut session, &format!(":save s.stepl\n{uses}"))["term"], "12");
    assert_eq!(last(&mut json_session(&folder), &format!(":load s.stepl\n{uses}"))["term"], "12");
}

#[test]
fn racket_does_not_take_a_vast_integer_for_infinity() {
    let mut session = json_session(&Folder::with(&[]));
    json(&mut session, ":notation racket\n(define vast (+ 1 (expt 10 400)))");
    for call in ["(log vast)", "(sqrt vast)", "(* vast 1e-300)", "(/ vast 1e300)", "(expt vast 0.5)", "(- vast +inf.0)"]
    {
        assert_eq!(last(&mut session, call)["outcome"], "stuck", "{call}");
    }
}
