//! The drawings, on replies made by hand. Whole sessions are tested by the transcripts.

use proptest::prelude::*;
use unicode_width::UnicodeWidthStr;

use super::*;
use crate::base::error::Error;
use crate::base::source::{Snippet, Source, Span};
use crate::view::{Derivation, Node, Status, TreeStyle};

/// A finished tree from the depth, judgment and rule of each node in pre-order.
fn tree(style: TreeStyle, nodes: &[(usize, &str, &str)]) -> Derivation {
    let node = |(id, &(depth, judgment, rule)): (u64, &(usize, &str, &str))| Node {
        id,
        parent: None,
        depth,
        rule: rule.into(),
        judgment: Doc::prose(Role::Plain, judgment),
        question: None,
        output: None,
        started: 1,
        finished: Some(2),
        blocked: false,
        hidden: 0,
        folded: false,
    };
    Derivation {
        status: Status::Complete,
        size: nodes.len() as u64,
        events: 2 * nodes.len() as u64,
        focus: 0,
        nodes: (0..).zip(nodes).map(node).collect(),
        omitted: 0,
        reason: None,
        legend: Vec::new(),
        style,
        may_abbreviate: false,
        surroundings: None,
    }
}

fn text(body: Body, width: usize) -> String {
    Reply::from(body).to_text(&TextOptions { width, ..TextOptions::default() })
}

#[track_caller]
fn check(body: Body, width: usize, expected: &[&str]) {
    let text = text(body, width);
    assert!(text.lines().eq(expected.iter().copied()), "\n{text}");
}

const SUM: &[(usize, &str, &str)] = &[(0, "1 + 2 ⇓ 3", "Add"), (1, "1 ⇓ 1", "Num"), (1, "2 ⇓ 2", "Num")];

#[test]
fn a_bar_spans_the_premises_and_the_conclusion_is_centred() {
    let drawing = ["───── Num   ───── Num", "1 ⇓ 1       2 ⇓ 2", "───────────────── Add", "    1 + 2 ⇓ 3"];
    check(Body::Derivation(tree(TreeStyle::Auto, SUM)), 21, &drawing);
}

#[test]
fn a_tree_one_column_too_wide_is_outlined() {
    check(Body::Derivation(tree(TreeStyle::Auto, SUM)), 20, &["1 + 2 ⇓ 3   Add", "├ 1 ⇓ 1     Num", "└ 2 ⇓ 2     Num"]);
}

#[test]
fn hidden_premises_come_after_the_shown_ones() {
    let mut partial = tree(TreeStyle::Outline, &SUM[..2]);
    (partial.nodes[0].hidden, partial.nodes[1].hidden) = (5, 1);
    check(Body::Derivation(partial), 80, &["1 + 2 ⇓ 3      Add", "├ 1 ⇓ 1        Num", "│ └ ⋮ 1 node", "└ ⋮ 5 nodes"]);
}

#[test]
fn a_very_deep_tree_stays_within_the_page() {
    let chain: Vec<_> = (0..50_000).map(|depth| (depth, "f ⇓ 0", "App")).collect();
    for style in [TreeStyle::Bars, TreeStyle::Outline] {
        let text = text(Body::Derivation(tree(style, &chain)), 80);
        assert_eq!(text.matches("f ⇓ 0").count(), chain.len());
        assert!(text.lines().all(|line| line.width() <= 80));
    }
}

/// The columns of each match of `wanted`, and its line.
fn find(text: &str, wanted: &str) -> (usize, std::ops::Range<usize>) {
    let found = text.lines().enumerate().find_map(|(row, line)| Some((row, line[..line.find(wanted)?].width())));
    let (row, column) = found.unwrap_or_else(|| panic!("no {wanted} in\n{text}"));
    (row, column..column + wanted.width())
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    /// Reading the drawing as a person does gives back the tree that was drawn.
    #[test]
    fn exactly_the_premises_stand_on_each_bar(shape in prop::collection::vec((0..4usize, 0..20usize), 0..25)) {
        let mut nodes = vec![(0, "<0>".to_string(), "R0;".to_string())];
        for (id, (fall, length)) in (1..).zip(shape) {
            let depth = (nodes[id - 1].0 + 1usize).saturating_sub(fall).max(1);
            nodes.push((depth, format!("<{id}{}>", "x".repeat(length)), format!("R{id};")));
        }
        let borrowed: Vec<_> = nodes.iter().map(|(depth, judgment, rule)| (*depth, &**judgment, &**rule)).collect();
        let text = text(Body::Derivation(tree(TreeStyle::Bars, &borrowed)), 80);
        let grid: Vec<Vec<char>> = text.lines().map(|line| line.chars().collect()).collect();
        for (id, (depth, judgment, rule)) in borrowed.iter().enumerate() {
            let ((row, conclusion), (bar_row, label)) = (find(&text, judgment), find(&text, rule));
            let end = label.start - 1;
            let start = end - grid[bar_row][..end].iter().rev().take_while(|&&c| c == '─').count();
            prop_assert!(bar_row + 1 == row && start <= conclusion.start && conclusion.end <= end, "\n{}", text);
            let above: String = grid[..bar_row].last().into_iter().flatten().take(end).skip(start).collect();
            let subtree = borrowed[id + 1..].iter().take_while(|node| node.0 > *depth);
            let premises = subtree.filter(|node| node.0 == depth + 1).map(|node| node.1);
            prop_assert!(above.split_whitespace().eq(premises), "\n{}", text);
        }
    }

    #[test]
    fn any_place_in_any_source_is_shown_safely(source in "[a λ漢\n\t\x1b\u{9b}\u{301}]{0,200}", from in 0..220usize, length in 0..220usize, width in 0..100usize) {
        let error = Error::syntax("bad \x1b[2J").label(Span::new(from, from + length), "\x07").label(Span::new(length, from), "there");
        let reply = Reply::from(error.hint("\u{9b}").within(&Snippet::whole(Source::new("\x1b.stepl", &source))));
        let look = TextOptions { width, ..TextOptions::default() };
        prop_assert!(!reply.to_text(&look).contains(is_invisible));
        prop_assert!(!reply.to_json().contains(is_invisible));
    }
}

#[test]
fn an_error_has_an_excerpt_a_caret_and_a_hint() {
    let source = Snippet::whole(Source::new("a.stepl", "1\nλt. )\n2\n"));
    let error = Error::syntax("expected a term").label(Span::new(7, 8), "here").hint("remove it").within(&source);
    let excerpt = [" --> a.stepl:2:5", "  |", "2 | λt. )", "  |     ^ here", "  |"];
    check(Body::Error(error), 80, &[&["error: expected a term"], &excerpt[..], &["  = help: remove it"]].concat());
}

#[test]
fn the_column_is_that_of_the_source_however_its_line_is_shown() {
    let line = format!("\x1b{}){}", "é ".repeat(5000), " 1".repeat(5000));
    let error = Error::syntax("no").at(Span::new(15_001, 15_002)).within(&Snippet::whole(Source::new("a", &line)));
    let text = text(Body::Error(error), 80);
    assert!(text.contains("a:1:10002") && text.lines().all(|line| line.width() <= 80), "{text}");
    assert_eq!(find(&text, ")").1, find(&text, "^").1);
}
