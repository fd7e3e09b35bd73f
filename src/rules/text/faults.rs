//! Says why a text cannot be read, and what to try.

use std::ops::Range;

use super::phrases::{Fault, Reader};
use super::{Action, CATEGORIES, Category, Leaf, metavariable};
use crate::base::error::Error;
use crate::base::source::Span;
use crate::base::words::{clipped, listed, near};
use crate::notation::{Expected, Item, Stop, word_at};
use crate::rules::term::{Class, Form, Op, Term};

/// A longer list of what was expected helps nobody.
const MOST_EXPECTED: usize = 6;

/// Of the errors of two ways to read a text, the one that comes later in it, or else the first.
pub(in crate::rules) fn further(one: Error, other: Error) -> Error {
    let place = |error: &Error| error.span().map(|span| span.start());
    if place(&one) >= place(&other) { one } else { other }
}

impl Reader<'_> {
    fn span(&self, range: &Range<usize>) -> Span {
        Span::new(self.offset + range.start, self.offset + range.end)
    }

    pub(super) fn stopped(&self, stop: &Stop) -> Error {
        let (rest, roots) = (&self.text[stop.at..], &self.notation.roots);
        let (word, token) = (word_at(rest), self.notation.token_at(rest));
        let found = &rest[..token.unwrap_or(0).max(word.len()).max(rest.ceil_char_boundary(1))];
        let at = stop.at.min(self.text.trim_end().len());
        let span = self.span(&(at..at + found.len()));
        let class = metavariable(roots, word).map(|(_, class)| class);
        if self.is_in_rule()
            && token.is_none()
            && class.is_none()
            && word.starts_with(|first: char| !first.is_numeric())
        {
            return self.undeclared(word).at(span);
        }
        let shown = match class {
            _ if found.is_empty() => "the end of the text".into(),
            Some(class) => format!("`{}`, which is {}", clipped(found), self.noun(class)),
            None => format!("`{}`", clipped(found)),
        };
        let describe = |list: &[Expected]| {
            let mut words: Vec<String> = list.iter().filter_map(|expected| self.describe(expected)).collect();
            words.dedup();
            words
        };
        let mut expected = describe(&stop.expected);
        if expected.is_empty() {
            expected = describe(&stop.possible);
        }
        let error = Error::syntax(match expected.len() {
            1..=MOST_EXPECTED => format!("expected {}, but found {shown}", listed(&expected, "or")),
            _ if found.is_empty() => "the text ends before it is a whole judgment".into(),
            _ => format!("nothing in the grammar can go on with {shown}"),
        });
        let is_foreign = token.is_none() && word.is_empty() && !found.is_empty();
        let hint = match found {
            "\"" if self.is_in_rule() => {
                Some("a quoted word is an object's name, and needs a sort such as `x : name`".into())
            }
            _ if self.is_in_rule()
                && (found == "[" || self.text[..stop.at].trim_end().ends_with('[') && rest.contains('/')) =>
            {
                Some("substitution is `e[x := v]`, an update `σ[x ↦ n]`, and plugging `E[e]`".into())
            }
            _ if is_foreign => Some(format!("no production or judgment has the sign `{found}`")),
            _ if self.is_in_rule() && class.is_none() && found.starts_with(|first: char| first.is_numeric()) => {
                Some("a numeral stands only where the grammar has a sort such as `n : int`".into())
            }
            _ if !self.is_in_rule() && !word.is_empty() && token == Some(word.len()) => {
                Some(format!("`{word}` is a keyword here"))
            }
            _ => None,
        };
        error.at(span).hint_if(hint)
    }

    fn undeclared(&self, word: &str) -> Error {
        let (roots, word) = (&self.notation.roots, clipped(word));
        let stem = word.trim_end_matches(|last: char| last.is_numeric() || "'′".contains(last));
        let keyword = near(&word, self.notation.tokens().filter(|token| token.starts_with(char::is_alphabetic)));
        let alike = roots
            .keys()
            .filter(|root| root.to_lowercase() == stem.to_lowercase() || stem.starts_with(root.as_str()))
            .max();
        let mut declared: Vec<String> = roots.keys().map(|root| format!("`{root}`")).collect();
        declared.sort();
        let hint = match (keyword, alike) {
            (Some(keyword), _) => format!("did you mean `{keyword}`?"),
            (None, Some(root)) if stem.chars().count() <= 2 => format!("did you mean `{root}{}`?", &word[stem.len()..]),
            _ => format!("declare `{stem}` under `syntax`, or write an object's name in quotes: `\"{word}\"`"),
        };
        Error::scope(format!("`{word}` is neither a metavariable nor a keyword"))
            .note(format!("a metavariable is {}, and then any digits or primes", listed(&declared, "or")))
            .hint(hint)
    }

    fn noun(&self, class: Class) -> String {
        match class {
            Class::INT => "an integer".into(),
            Class::BOOL => "a boolean".into(),
            _ if self.signature.is_name(class) => format!("a name `{}`", self.signature[class].name),
            _ if self.signature.is_list(class) => format!("a list `{}`", self.signature[class].name),
            _ => format!("a term `{}`", self.signature[class].name),
        }
    }

    fn describe(&self, expected: &Expected) -> Option<String> {
        let classes = self.notation.classes;
        Some(match *expected {
            Expected::Token(ref token) => format!("`{token}`"),
            Expected::End => "the end of the text".into(),
            Expected::Leaf(leaf) if Leaf::numbered(leaf) == Leaf::Numeral => self.noun(Class::INT),
            Expected::Leaf(_) => return None,
            Expected::Sort(sort) if sort < 2 * classes => self.noun(Class((sort % classes) as u32)),
            Expected::Sort(sort) => match CATEGORIES[sort - 2 * classes] {
                Category::Judgment => "a judgment".into(),
                Category::Condition => "a condition".into(),
                Category::Equation => "an equation of the function".into(),
                Category::Query => "a judgment or its input".into(),
                Category::Result | Category::AnyTerm | Category::Terms => "a term".into(),
                Category::Integer => self.noun(Class::INT),
                Category::Boolean => self.noun(Class::BOOL),
            },
        })
    }

    pub(super) fn refused(&self, is_whole: bool) -> Error {
        let span = self.span(&(0..self.text.len()));
        match is_whole {
            true => Error::syntax("this is not of the form that the judgment has").at(span),
            false => Error::limit("this text has too many readings to go through")
                .at(span)
                .hint("add brackets, or give the forms precedences"),
        }
    }

    pub(super) fn faulty(&self, fault: &Fault) -> Error {
        match fault {
            Fault::Outside(range, term, class)
                if self.signature.has_hole(term) && !self.signature[*class].is_context =>
            {
                Error::syntax("`□` stands only in a context").at(self.span(range))
            }
            Fault::Outside(range, term, class) => {
                let (term, class) = (self.spelt(term, 0), &self.signature[*class].name);
                Error::syntax(format!("`{}` has none of the shapes of `{class}`, which is needed here", clipped(&term)))
                    .at(self.span(range))
            }
            Fault::RepeatedKey(range, key) => {
                Error::syntax(format!("this map has the key `{}` twice", self.spelt(key, 0))).at(self.span(range))
            }
            Fault::Ambiguous(range, phrases) => {
                let [one, other] = phrases.each_ref().map(|phrase| clipped(&self.spelt(&phrase.term, 0)));
                let error =
                    |readings: String| Error::syntax(format!("this has two readings: {readings}")).at(self.span(range));
                if one != other {
                    let hint = "add brackets, or give the forms precedences in the grammar, such as `@left 6`";
                    return error(format!("`{one}` and `{other}`")).hint(hint);
                }
                let [first, second] = self.first_difference(&phrases[0].term, &phrases[1].term);
                error(format!("`{}` as {} or as {}", self.spelt(first, 0), self.owner(first), self.owner(second)))
                    .hint("two sorts that can stand here have the same form; keep it in one, and let the other include that, or be a sub-sort `v ⊂ e`")
            }
        }
    }

    fn first_difference<'t>(&self, mut one: &'t Term, mut other: &'t Term) -> [&'t Term; 2] {
        while let Some(pair) = one
            .parts()
            .iter()
            .zip(other.parts())
            .find(|(a, b)| !a.is_identical(b))
            .filter(|_| one.head() == other.head())
        {
            (one, other) = pair;
        }
        [one, other]
    }

    fn owner(&self, term: &Term) -> String {
        match term.head().map(|con| &self.signature[con]) {
            Some(constructor) if constructor.sort != Class::ANY => self.noun(constructor.sort),
            _ => "a judgment or an operation".into(),
        }
    }

    /// A reading, with brackets round every part that has parts.
    fn spelt(&self, term: &Term, depth: usize) -> String {
        let (signature, notation) = (self.signature, self.notation);
        let con = match term {
            Term::Int(number) => return number.to_string(),
            Term::Name(name) => return signature.spelling(*name).to_string(),
            Term::Meta(meta) if self.is_in_rule() => return self.metavariables[meta.slot as usize].0.clone(),
            _ if depth > 5 => return "…".into(),
            Term::Atom(con) => *con,
            Term::Node(node) => node.con,
            _ => return "?".into(),
        };
        let is_first = matches!(signature[con].form, Form::Snoc { .. }) && matches!(term.parts()[0], Term::Atom(_));
        let makes = |action: &Action| match action {
            Action::Compute(own, _) => *own == con,
            Action::Make(own) => *own == con && !is_first,
            Action::Start(own) => *own == con && is_first,
            Action::Equate(op, _) => signature.op(term) == Some(*op),
            Action::Substitute => matches!(signature.op(term), Some(Op::Substitute(_))),
            _ => false,
        };
        let Some(production) = notation.actions.iter().position(makes) else { return String::new() };
        let items = &notation.grammar.productions()[production].items;
        let mut parts = term.parts()[usize::from(is_first)..].iter();
        let piece = |item: &Item| match item {
            Item::Token(token) => token.clone(),
            Item::Space => " ".into(),
            Item::Hole(_) | Item::Leaf(_) => {
                parts.next().map(|part| self.spelt(part, depth + 1)).unwrap_or_default()
                    + if item.hole().is_none() { "[" } else { "" }
            }
        };
        let text: String = items.iter().map(piece).collect();
        let is_open = [items.first(), items.last()].into_iter().flatten().any(|item| item.hole().is_some());
        if depth > 0 && is_open && !signature.is_list(signature[con].sort) {
            format!("({})", text.trim())
        } else {
            text.trim().into()
        }
    }
}
