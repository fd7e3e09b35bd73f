use std::ops::Range;

use super::*;
use crate::doc::Role;

/// `e ::= n | e - e @left 6 | e :: e @right 5 | e e @left 9 | e ~ e | λ e | if e then e | if e then e else e`
fn grammar(tilde: Level) -> Grammar {
    let form = |level, is_open, template: &str| {
        let item = |word: &str| match word.parse() {
            Ok(least) => [Item::Hole(Hole { least, ..Hole::any(0) }), Item::Space],
            Err(_) => [Item::token(word), Item::Space],
        };
        Production { sort: 0, items: template.split(' ').flat_map(item).collect(), level, is_open }
    };
    let productions = vec![
        Production::closed(0, vec![Item::Leaf(0)]),
        form(6, false, "6 - 7"),
        form(5, false, "6 :: 5"),
        form(9, false, "9 10"),
        form(tilde, false, if tilde == UNRANKED { "0 ~ 0" } else { "1 ~ 2" }),
        form(UNRANKED, true, "λ 0"),
        form(UNRANKED, true, "if 0 then 0"),
        form(UNRANKED, true, "if 0 then 0 else 0"),
    ];
    Grammar::new(vec![SortInfo { has_brackets: true, letter: None }], productions)
}

/// Terms are numbered as they are made, and equal ones have one number.
#[derive(Default)]
struct Trees<'a> {
    text: &'a str,
    nodes: Vec<(usize, String, Vec<Option<usize>>)>,
    numbers: rustc_hash::FxHashMap<(usize, String, Vec<Option<usize>>), usize>,
}

const AMBIGUOUS: usize = usize::MAX;

impl Trees<'_> {
    fn node(&mut self, production: usize, text: &str, parts: &[Option<usize>]) -> usize {
        *self.numbers.entry((production, text.into(), parts.to_vec())).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }
}

impl Builder for Trees<'_> {
    type Term = usize;

    fn leaf(&mut self, _kind: usize, text: Range<usize>) -> Option<usize> {
        Some(self.node(0, &self.text[text], &[]))
    }

    fn form(&mut self, production: usize, parts: &[Option<usize>], _text: Range<usize>) -> Option<usize> {
        match production {
            0 => parts[0],
            _ if parts.contains(&Some(AMBIGUOUS)) => Some(AMBIGUOUS),
            _ => Some(self.node(production, "", parts)),
        }
    }

    fn either(&mut self, one: usize, other: usize, _text: Range<usize>) -> usize {
        if one == other { one } else { AMBIGUOUS }
    }
}

impl Terms for Trees<'_> {
    type Term = usize;

    fn view(&self, term: &usize, _sort: Sort) -> View<usize> {
        match &self.nodes[*term] {
            (0, text, _) => View::Leaf { role: Role::Literal, text: text.clone(), level: CLOSED },
            (production, _, parts) => View::Form(*production, parts.clone()),
        }
    }
}

fn reprinted(text: &str) -> String {
    reprinted_by(&grammar(UNRANKED), text)
}

fn reprinted_by(grammar: &Grammar, text: &str) -> String {
    let mut trees = Trees { text, ..Trees::default() };
    let mut numerals = |at: usize, found: &mut Vec<(usize, usize)>| {
        let digits = text[at..].strip_prefix('-').unwrap_or(&text[at..]);
        let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        found.extend((rest.len() < digits.len()).then_some((0, text.len() - rest.len())));
    };
    let forest = match grammar.read(text, 0, &mut numerals) {
        Ok(forest) | Err(Unread::Tangled(forest)) => forest,
        Err(Unread::Stopped(stop)) => return format!("{} {:?}", stop.at, stop.expected),
        Err(_) => return "limit".into(),
    };
    match forest.build(&mut trees).unwrap().unwrap() {
        AMBIGUOUS => "ambiguous".into(),
        term => Writer { grammar, terms: &trees, room: usize::MAX }.term(&term, 0).text().into(),
    }
}

#[test]
fn only_the_brackets_that_are_needed_are_kept() {
    for (text, printed) in [
        ("((1 - 2) - (3 4)) :: (5 :: 6)", "1 - 2 - 3 4 :: 5 :: 6"),
        ("1 - (2 - 3)", "1 - (2 - 3)"),
        ("1 - (\\ (2 - 3))", "1 - λ 2 - 3"),
        ("(1 - (λ 2)) - 3", "(1 - λ 2) - 3"),
        ("1 -3", "1 - 3"),
        ("(-1) (-3) - (-2)", "-1 (-3) - -2"),
        ("(1 ~ 2) ~ (3 - 4)", "(1 ~ 2) ~ (3 - 4)"),
        ("if 1 then (if 2 then 3) else 4", "if 1 then (if 2 then 3) else 4"),
        ("if 1 then (if 2 then 3 else 4)", "if 1 then (if 2 then 3 else 4)"),
        ("if 1 then 2 else (if 3 then 4)", "if 1 then 2 else if 3 then 4"),
    ] {
        assert_eq!(reprinted(text), printed);
        assert_eq!(reprinted(printed), printed);
    }
}

#[test]
fn a_second_reading_is_found_however_many_there_are() {
    for text in ["1 ~ 2 ~ 3", "1 - 2 ~ 3", "if 1 then if 2 then 3 else 4", &["1"; 2000].join(" ~ ")] {
        assert_eq!(reprinted(text), "ambiguous");
    }
}

#[test]
fn a_stop_says_what_could_have_come() {
    assert_eq!(reprinted("(1 - 2"), "6 [Token(\")\")]");
    assert_eq!(reprinted("1 - then"), "4 [Sort(0)]");
}

#[test]
fn long_chains_take_neither_stack_nor_quadratic_time() {
    for text in [["1"; 30_000].join(" - "), ["1"; 30_000].join(" :: "), "λ ".repeat(30_000) + &["1"; 30_000].join(" ")]
    {
        assert!(reprinted_by(&grammar(1), &text) == text);
    }
}

#[test]
fn an_operator_with_no_rank_does_not_slow_a_chain_that_lacks_it() {
    let chain = ["1"; 10_000].join(" :: ");
    assert!(reprinted(&chain) == chain);
    assert_eq!(reprinted(&format!("({chain}")), format!("{} [Token(\")\")]", chain.len() + 1));
    assert_eq!(reprinted(&format!("{} ~ 2", ["1"; 100].join(" :: "))), "ambiguous");
}
