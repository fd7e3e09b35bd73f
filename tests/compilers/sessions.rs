//! The dialects in a session: what they print reads back, and what they define is saved.

use std::path::Path;

use stepl::Input;

use crate::DIALECTS;
use crate::memory::{Folder, json, json_session, last, replies, session_in};
use crate::students::Student;

#[test]
fn each_line_of_a_trace_reads_back_in_its_dialect() {
    for dialect in DIALECTS {
        let (mut student, mut session) = (Student::new(dialect, 1), json_session(&Folder::with(&[])));
        json(
            &mut session,
            &format!(":notation {}\n:set show 12\n{};;", dialect.pick("ocaml", "sml"), student.declarations()),
        );
        for _ in 0..40 {
            let expression = student.careful_expression();
            let trace = last(&mut session, &format!(":trace {expression}"));
            assert_eq!(trace["kind"], "trace", "{expression}: {trace}");
            let same = last(&mut session, &format!(":alpha {expression} ~ {}", trace["start"].as_str().unwrap()));
            assert_eq!(same["holds"], true, "{expression} prints as {}: {same}", trace["start"]);
            // A lone name would be traced as its expression.
            let steps = trace["trace"].as_array().unwrap();
            for term in steps.iter().filter_map(|step| step["term"].as_str()).filter(|term| term.contains(' ')) {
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
