//! Mixfix notation. One declaration, such as `Add{a, b} = "a + b" left 6`, serves both to
//! [read](read) and to [print](print), by way of the grammars of [`crate::notation`].

mod declare;
mod language;
mod layouts;
pub(super) mod print;
pub(super) mod read;

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use declare::declare;

use super::code::Pattern;
use super::spec::Spec;
use super::syntax::is_letter;
use super::types::{Constructor, Type};
use super::value::Value;
use crate::base::name::Name;
use crate::doc::to_ascii;
use crate::notation::{self, CLOSED, Level, Sort};

/// A constructor applied to its data, as the metalanguage writes it.
const APPLIED: Level = notation::UNRANKED;

#[derive(Default)]
pub(super) struct Notations {
    /// In written order.
    forms: FxHashMap<Type, Vec<Form>>,
    /// One for each judgment.
    judgments: Vec<JudgmentForm>,
    /// The words of the templates, which therefore are not names.
    keywords: FxHashSet<Name>,
    /// Words that are names wherever a name can stand, though a template or a constructor has them.
    unreserved: FxHashSet<Name>,
    /// Whether the spec declares any notation at all.
    pub is_declared: bool,
    language: OnceCell<language::Language>,
    layouts: OnceCell<layouts::Layouts>,
}

struct Form {
    pattern: Pattern,
    template: Template,
    level: Level,
}

struct JudgmentForm {
    /// For the term, the input and the output.
    patterns: [Pattern; 3],
    template: Template,
    /// How many items come before the arrow, and so show the term and the input.
    question: usize,
    is_declared: bool,
}

struct Template {
    items: Vec<Item>,
    holes: usize,
}

#[derive(Clone)]
enum Item {
    Token(Name),
    Space,
    Hole(usize, Hole),
}

/// A place for a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Hole {
    ty: Type,
    /// A looser term needs brackets here.
    least: Level,
    /// Whether it follows another hole, so that a `-` would subtract.
    is_argument: bool,
}

impl Hole {
    fn any(ty: Type) -> Hole {
        Hole { ty, least: 0, is_argument: false }
    }
}

impl Item {
    fn hole(&self) -> Option<Hole> {
        match self {
            Item::Hole(_, hole) => Some(*hole),
            _ => None,
        }
    }

    fn shared(&self, sort_of: impl Fn(Type) -> Sort) -> notation::Item {
        match self {
            Item::Token(token) => notation::Item::token(token),
            Item::Space => notation::Item::Space,
            Item::Hole(_, hole) => {
                notation::Item::Hole(notation::Hole { least: hole.least, ..notation::Hole::any(sort_of(hole.ty)) })
            }
        }
    }
}

impl Template {
    fn last_hole(&self) -> Option<Hole> {
        self.items.last()?.hole()
    }
}

impl Form {
    fn is_prefix(&self) -> bool {
        self.template.items[0].hole().is_none()
    }

    /// Whether it is a lone hole, as in `Num n = "n"`. It then binds as its contents do.
    fn is_invisible(&self) -> bool {
        matches!(self.template.items[..], [Item::Hole(..)])
    }
}

impl Notations {
    fn forms(&self, ty: Type) -> &[Form] {
        self.forms.get(&ty).map_or(&[], Vec::as_slice)
    }

    /// For each notation of a constructor, a value with the names of types in its holes.
    pub(super) fn samples(&self, spec: &Spec, constructor: &Constructor) -> Vec<Value> {
        let sample = |form: &Form| {
            let mut slots = vec![Value::UNIT; form.template.holes];
            for item in &form.template.items {
                if let Item::Hole(slot, hole) = item {
                    slots[*slot] = Value::meta(&spec.types.show(hole.ty));
                }
            }
            form.pattern.filled(&slots)
        };
        self.forms(constructor.owner).iter().map(sample).filter(|value| value.tag() == constructor.tag).collect()
    }

    pub(super) fn is_keyword(&self, word: &str) -> bool {
        self.keywords.contains(word) && !self.unreserved.contains(word)
    }

    /// Whether a text ends in a token that something must follow, as `do` or `;`.
    pub(super) fn awaits_more(&self, text: &str) -> bool {
        let is_last = |item: &Item| match item {
            Item::Token(token) if !self.unreserved.contains(token) => {
                [&**token, &to_ascii(token)].into_iter().any(|spelling| {
                    let before = text.strip_suffix(spelling);
                    before.is_some_and(|before| !(spelling.starts_with(is_letter) && before.ends_with(is_letter)))
                })
            }
            _ => false,
        };
        let judgments = || self.judgments.iter().map(|form| &form.template.items[..form.question]);
        let templates = || self.forms.values().flatten().map(|form| &form.template.items[..]).chain(judgments());
        let can_end = text.ends_with([')', '}']) || templates().any(|items| items.last().is_some_and(is_last));
        !can_end && templates().flatten().any(is_last)
    }

    /// `ty`, and the types of all the terms that can stand at one edge of a term of that type.
    fn along_edge(&self, ty: Type, edge: fn(&[Item]) -> Option<&Item>) -> Vec<Type> {
        let (mut found, mut next) = (vec![ty], 0);
        while let Some(&outer) = found.get(next) {
            for hole in self.forms(outer).iter().filter_map(|form| edge(&form.template.items)?.hole()) {
                if !found.contains(&hole.ty) {
                    found.push(hole.ty);
                }
            }
            next += 1;
        }
        found
    }
}
