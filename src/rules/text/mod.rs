//! A system's own notation, as it is read at the prompt and in rules, and as it is printed.

mod faults;
mod forms;
mod metalanguage;
mod phrases;
mod print;

use rustc_hash::FxHashMap;

pub(super) use faults::further;
pub(super) use phrases::{Asked, Phrase, Reader};
pub(super) use print::{Path, Unknowns, Writing};

use super::term::{Class, Con, Op, Signature, Term};
use crate::doc::to_ascii;
use crate::notation::{Grammar, Level, Sort};

/// How a file says that its terms, judgments and functions are written.
#[derive(Default)]
pub(super) struct Syntax {
    pub roots: FxHashMap<String, Class>,
    pub forms: Vec<(Con, Template)>,
    pub lists: Vec<ListSyntax>,
    pub sugars: Vec<Sugar>,
    pub hole: Option<Con>,
    /// For each class of contexts, the sorts that can fill one.
    pub fillers: Vec<(Class, Class)>,
}

#[derive(Clone)]
pub(super) struct Template {
    pub pieces: Vec<Piece>,
    pub rank: Option<(Fixity, Level)>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Piece {
    Token(String),
    Space,
    /// A metavariable, and its class.
    Part(String, Class),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fixity {
    Left,
    Right,
    Neither,
    Prefix,
}

pub(super) struct ListSyntax {
    pub sort: Class,
    pub entry: Vec<Piece>,
    pub separator: Vec<Piece>,
    pub empty: Vec<Piece>,
}

#[derive(Clone)]
pub(super) struct Sugar {
    /// `None` for a judgment.
    pub sort: Option<Class>,
    pub template: Template,
    /// Its first slots are the template's parts. Any others are names that it makes up.
    pub expansion: Term,
    pub metavariables: Vec<(String, Class)>,
}

/// A grammar, and what each of its productions means.
pub(super) struct Notation {
    grammar: Grammar,
    actions: Vec<Action>,
    /// The production that prints each constructor. For a list, the next one prints its first entry.
    printed: FxHashMap<Con, usize>,
    /// For each judgment, the production of its form up to its last input, and which parts are inputs.
    questions: Vec<(usize, Vec<usize>)>,
    /// Only rules have metavariables. Without roots, words are names.
    roots: FxHashMap<String, Class>,
    classes: usize,
}

enum Action {
    /// Its one part.
    Pass,
    Make(Con),
    /// A list of one entry.
    Start(Con),
    Sugar(Sugar),
    /// A judgment of which only these parts are written.
    Question(Con, Vec<usize>, Asked),
    /// An operation or a call, which has a result of this sort.
    Compute(Con, Class),
    Negate,
    Substitute,
    /// `A = B` or `A ≠ B`, read at this sort.
    Equate(Op, Class),
    /// A comparison, or any boolean, as a condition.
    Require(Option<Op>),
    /// A judgment as a condition.
    Hide(Option<Op>),
}

/// What a whole text can be read as, other than a term of some sort.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Category {
    Judgment,
    /// What follows `where`.
    Condition,
    Equation,
    /// A judgment, in whole or in part.
    Query,
    /// A query's outputs, or a configuration.
    Result,
    AnyTerm,
    /// The arguments of `fv`.
    Terms,
    /// A place where nothing but an integer can stand.
    Integer,
    Boolean,
}

const CATEGORIES: [Category; 9] = {
    use Category::*;
    [Judgment, Condition, Equation, Query, Result, AnyTerm, Terms, Integer, Boolean]
};

#[derive(Clone, Copy)]
pub(super) enum Start {
    Term(Class),
    Whole(Category),
}

/// The kinds of leaf. Each but the first two is of one class.
#[derive(Clone, Copy, PartialEq)]
enum Leaf {
    Numeral,
    Unknown,
    Meta(Class),
    Name(Class),
    /// `E[`
    Plug(Class),
    /// A name that `let` has given to a term.
    Defined(Class),
}

impl Leaf {
    fn number(self) -> usize {
        match self {
            Leaf::Numeral => 0,
            Leaf::Unknown => 1,
            Leaf::Meta(class) => 2 + 4 * class.index(),
            Leaf::Name(class) => 3 + 4 * class.index(),
            Leaf::Plug(class) => 4 + 4 * class.index(),
            Leaf::Defined(class) => 5 + 4 * class.index(),
        }
    }

    fn numbered(number: usize) -> Leaf {
        match number.checked_sub(2) {
            None => [Leaf::Numeral, Leaf::Unknown][number],
            Some(rest) => [Leaf::Meta, Leaf::Name, Leaf::Plug, Leaf::Defined][rest % 4](Class(rest as u32 / 4)),
        }
    }
}

/// The sorts of a grammar: one for each class, then one for each list that is a single word or call, then
/// the categories.
fn category_sort(classes: usize, category: Category) -> Sort {
    2 * classes + category as usize
}

impl Template {
    pub(super) fn parts(&self) -> impl Iterator<Item = (&str, Class)> {
        self.pieces
            .iter()
            .filter_map(|piece| if let Piece::Part(name, class) = piece { Some((&**name, *class)) } else { None })
    }
}

impl Notation {
    pub(super) fn is_keyword(&self, word: &str) -> bool {
        self.grammar.has_token(word)
    }

    pub(super) fn tokens(&self) -> impl Iterator<Item = &str> {
        self.grammar.tokens()
    }

    pub(super) fn token_at(&self, text: &str) -> Option<usize> {
        self.grammar.token_at(text)
    }

    fn sort(&self, start: Start, signature: &Signature) -> Sort {
        match start {
            Start::Term(class) => signature.sort_of(class).index(),
            Start::Whole(category) => category_sort(self.classes, category),
        }
    }
}

/// The root and the class of a metavariable: a root, then any digits, subscripts or primes.
pub(super) fn metavariable<'r>(roots: &'r FxHashMap<String, Class>, word: &str) -> Option<(&'r str, Class)> {
    let mut stem = word;
    loop {
        let in_ascii = || roots.iter().find(|(root, _)| stem.len() > 1 && !root.is_ascii() && to_ascii(root) == stem);
        if let Some((root, class)) = roots.get_key_value(stem).or_else(in_ascii) {
            return Some((root, *class));
        }
        stem = stem.strip_suffix(|last: char| last.is_numeric() || "'′".contains(last))?;
    }
}

/// One spelling for `e₁′` and `e1'`.
pub(super) fn normal_name(word: &str) -> String {
    let plain = |character: char| match character {
        '₀'..='₉' => char::from_digit(character as u32 - '₀' as u32, 10).unwrap_or(character),
        '′' => '\'',
        _ => character,
    };
    word.chars().map(plain).collect()
}
