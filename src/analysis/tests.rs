use std::path::Path;

use super::{Analysis, TokenKind};
use crate::{Completion, Options, Session};

fn analysed(name: &str, text: &str) -> Analysis {
    Session::new(Options::default()).unwrap().analyse(Path::new(name), text)
}

fn at(text: &str, range: &std::ops::Range<usize>) -> String {
    String::from_utf16(&text.encode_utf16().collect::<Vec<_>>()[range.clone()]).unwrap()
}

fn faults(name: &str, text: &str) -> Vec<String> {
    analysed(name, text).problems.iter().map(|problem| at(text, &problem.range)).collect()
}

fn coloured(name: &str, text: &str, kind: TokenKind) -> Vec<String> {
    let tokens = analysed(name, text).tokens;
    tokens.iter().filter(|token| token.kind == kind).map(|token| at(text, &token.range)).collect()
}

#[test]
fn every_error_is_found_where_the_editor_has_it() {
    let text = "-- 𝔹\r\nlet ﬁrst = λx. one\r\n:trace two + 1\r\nlet ok = 1\r\n:assert ok ~> three\r\n:nothing";
    assert_eq!(faults("a.stepl", text), ["one", "two", "three", ":nothing"]);
}

#[test]
fn nothing_is_run_and_names_are_still_known() {
    let text = ":set limit off\nlet rec loop n = loop (n + 1)\nlet (a, b) = loop 0\nlet r = ref (loop 0)\nloop a\n\
        :trace loop (b + !r)\n:assert loop 0\n:export never.tex\n:next\n:quit\nmissing";
    assert_eq!(faults("a.stepl", text), ["missing"]);
}

#[test]
fn items_tell_expressions_from_the_rest() {
    let text = "let a = 1 -- one\na +\n  2\n:trace a\n)\na";
    let items = analysed("a.stepl", text).items;
    let expressions: Vec<_> =
        items.iter().filter(|item| item.is_expression).map(|item| at(text, &item.range)).collect();
    assert_eq!(expressions, ["a +\n  2", "a"]);
}

#[test]
fn types_are_checked_when_the_file_asks() {
    assert_eq!(faults("a.stepl", "1 + true"), [""; 0]);
    assert_eq!(faults("a.stepl", ":set typecheck on\nlet (n, b) = (1, true)\nn + b"), ["b"]);
}

#[test]
fn colour_follows_the_notation() {
    let text = "if a then 1 else 2 -- why\n:notation sexp\n(lambda (then) 3)";
    assert_eq!(coloured("a.stepl", text, TokenKind::Keyword), ["if", "then", "else", "lambda"]);
    assert_eq!(coloured("a.stepl", text, TokenKind::Comment), ["-- why"]);
    assert_eq!(coloured("a.stepl", text, TokenKind::Command), [":notation"]);
}

#[test]
fn a_spec_has_colours_and_errors() {
    let text = include_str!("../../prelude/stlc.dops");
    assert_eq!(faults("stlc.dops", text), [""; 0]);
    assert_eq!(coloured("stlc.dops", text, TokenKind::Rule)[0], "[T-Num]");
    assert_eq!(faults("mine.dops", &text.replacen("of Int", "of Integer", 1))[0], "Integer");
}

#[test]
fn completion_knows_the_names_above_the_cursor() {
    let text = "let zebra = 1\n1 + ze\nlet zero_below = 2";
    let session = Session::new(Options::default()).unwrap();
    let found = session.complete_in(Path::new("a.stepl"), text, 20);
    assert_eq!(found, Completion::Words { start: 18, words: vec!["zebra".into()] });
}

#[test]
fn any_prefix_of_a_file_is_analysed_within_its_bounds() {
    let script =
        "(* é *) let ﬁ 𝑥 = λy. 𝑥 y\r\n:load while-big\n:strategy while-big\nif x < 1 then skip\n:check 1 --> \"";
    let spec = "(* a (* b *) *)\nrule é: \"|\" @left\n ─── R\n-- 𝔹";
    let session = Session::new(Options::default()).unwrap();
    for (name, text) in [("a.stepl", script), ("a.dops", spec), ("a.rules", spec)] {
        for prefix in (0..=text.len()).filter_map(|end| text.get(..end)) {
            let analysis = session.analyse(Path::new(name), prefix);
            assert!(analysis.tokens.is_sorted_by(|one, next| one.range.end <= next.range.start), "{prefix}");
            let tokens = analysis.tokens.iter().map(|token| &token.range);
            for range in tokens.chain(analysis.problems.iter().map(|problem| &problem.range)) {
                at(prefix, range);
            }
            session.complete_in(Path::new(name), prefix, prefix.len());
        }
    }
}
