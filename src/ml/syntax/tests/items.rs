//! Where items end, and what else is found from tokens.

use super::*;
use crate::doc::Role;
use crate::ml::syntax::{highlight, is_complete, separators, trimmed};

const ML: Lexis = Lexis::Of(Notation::Ml);

#[test]
fn layout_ends_an_item() {
    check(&[
        ("1;; 2 (* ;; *) ;;;;\n3", &["1", "2", "3"]),
        ("f\n  2\n(3)\n\n  [4]", &["f 2", "3", "[4]"]),
        ("f\n  -- no blank\n  2", &["f 2"]),
        ("let a = 1\n\nin a\n+ 2\n(1,\n\n2)", &["let a = 1 in a + 2", "(1, 2)"]),
        ("if a\nthen b\nelse c\ncase a of 1 => b\n| _ => c", &["if a then b else c", "case a of 1 => b | _ => c"]),
        ("for i = 1 to 2 do\nf i;\ng\ndone\nh", &["for i = 1 to 2 do f i; g done", "h"]),
        ("let begin = 1\nbegin\nlet val x = 2 in x end", &["begin := 1", "begin", "let x = 2 in x"]),
        ("let f x =\nlet y = x in\ny\nf", &["f := λx. let y = x in y", "f"]),
        ("a\n-3\n- 4\n  -5", &["a", "-3 - 4 - 5"]),
        ("    a\n      b\n-- margin\n    c", &["a b", "c"]),
        ("(* a *)\n\n# b\n-- c", &[]),
    ]);
}

#[test]
fn a_last_semicolon_ends_an_item_except_in_the_body_of_a_let() {
    check(&[
        ("a;\nb;\n  c;", &["a", "b; c"]),
        ("let s = 0 in a;\nb", &["let s = 0 in a; b"]),
        ("let s = 0 in a;\n\nb", &["let s = 0 in a", "b"]),
        ("let s = 0 in a;\n:lazy", &["let s = 0 in a", ":lazy<>"]),
        ("let s = 0 in a;\n;;b", &["let s = 0 in a", "b"]),
        ("let val s = 0 in a end;\nb", &["let s = 0 in a", "b"]),
        ("(let s = 0 in a);\nb", &["let s = 0 in a", "b"]),
    ]);
}

#[test]
fn a_command_takes_code_or_words() {
    check(&[
        (":assert 1 +\n2\n~> 3 -- three\n:lazy\n4", &[":assert<1 +\n2\n~> 3>", ":lazy<>", "4"]),
        (":load Tom's (old file.stepl -- why\n  1", &[":load<Tom's (old file.stepl>", "1"]),
        (":save! a--b;; :set limit 5;\n:trace !r", &[":save!<a--b>", ":set<limit 5>", ":trace<!r>"]),
        (":trace (1\n:lazy", &[":trace<(1>", ":lazy<>"]),
    ]);
}

#[test]
fn reading_resumes_after_an_error() {
    check(&[
        ("let b = * 2\n  + 3\n4", &["syntax 1:9…", "4"]),
        ("1 + ) 2;; 3", &["syntax 1:5…", "3"]),
        ("1 +\n* 2 +\n3", &["syntax 2:1…", "3"]),
        ("2 * (3 +\n  4\nlet b = 5\nb", &["syntax 1:5 this `(` is never closed…", "b := 5", "b"]),
        ("if a then b\nlet c = 1\nc", &["if a then b else ()", "c := 1", "c"]),
        ("1\n(* open\n2", &["1", "syntax 2:1 this comment is never closed…"]),
        (";\n1", &["syntax 1:1…", "1"]),
    ]);
}

#[test]
fn enter_runs_a_complete_entry() {
    let complete = [
        "",
        "let x = 1",
        "1;",
        "1 + )",
        "\\l. let rec fold x = x in l",
        ":load (",
        ":lazy",
        "case x of _ => 1",
        "case x\nof _ => 1\n",
        "1 +;;",
    ];
    for text in complete {
        assert!(is_complete(text, ML, Default::default(), &reaches), "{text}");
    }
    for text in
        ["1 +", "(1", "(* a", "let x = 1 in", "if a then b", "\\x.", "case x of\n_ => 1", "try\nx", ":check 1 -->"]
    {
        assert!(!is_complete(text, ML, Default::default(), &reaches), "{text}");
    }
}

#[test]
fn a_users_language_has_only_brackets_comments_and_indentation() {
    let mut items = Items::new(Source::new("test", "if # \"a +\n  b (\nc) (* \n*)\n- let;\n:step x"));
    let texts = std::iter::from_fn(|| Some(items.next(Lexis::Plain, &reaches)?.unwrap().text().text().to_owned()));
    assert_eq!(texts.collect::<Vec<_>>(), ["if # \"a +\n  b (\nc)", "- let;", ":step x"]);
}

#[test]
fn separators_stand_outside_brackets_and_comments() {
    let found = |notation, text: &'static str, wanted: &[&str]| -> Vec<(usize, &str)> {
        let spans = separators(&snippet(text), Lexis::Of(notation), wanted);
        spans.into_iter().map(|span| (span.start(), &text[span.range()])).collect()
    };
    assert_eq!(found(Notation::Ml, "(a ~ b) ~> c (* ~ *) ~ d", &["~"]), [(21, "~")]);
    assert_eq!(found(Notation::Ml, "x := let y = 1 in y in inner", &[":=", "in"]), [(2, ":="), (20, "in")]);
    for notation in Notation::ALL {
        assert_eq!(
            found(notation, "a --> b -->* c === d", &["-->", "-->*", "==="]),
            [(2, "-->"), (8, "-->*"), (15, "===")]
        );
        // In Racket this is one symbol.
        if notation != Notation::Racket {
            assert_eq!(found(notation, "a~>b|-c", &["~>", "|-"]), [(1, "~>"), (4, "|-")]);
        }
    }
    assert_eq!(trimmed(&snippet(" (* a *) b (* c *) d -- e"), ML).text(), "b (* c *) d");
}

#[test]
fn highlighting_follows_tokens() {
    let text = ":trace let x = 1 (* open";
    let roles: Vec<_> = highlight(text, ML).into_iter().map(|(range, role)| (&text[range], role)).collect();
    let wanted = [(":trace", Role::Heading), ("let", Role::Keyword), ("=", Role::Symbol), ("1", Role::Literal)];
    assert_eq!(roles, [&wanted[..], &[("(* open", Role::Faint)]].concat());
}
