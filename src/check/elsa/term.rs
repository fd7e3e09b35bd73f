//! Reads a term with Elsa's own tokens, which are fewer than those of the `lambda` notation. A numeral
//! or a mistyped step must not pass for a name, and `in` is a name like any other.

use rustc_hash::FxHashMap;

use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::{MAX_NESTING, Snippet, Span};
use crate::base::watch;
use crate::base::words::{clipped, grouped};
use crate::ml::term::{Kind, Pattern, Scope, Term};

/// What waits for the rest of the term, with the application to its left.
enum Waiting {
    Bracket(Option<Term>, Span),
    Lambda(Option<Term>, Name),
}

struct Reader<'a> {
    scope: &'a Scope,
    waiting: Vec<Waiting>,
    application: Option<Term>,
    /// For each name, how many binders stand around each binder of it.
    levels: FxHashMap<Name, Vec<u32>>,
    binders: u32,
}

pub(super) fn read(text: &Snippet, scope: &Scope) -> Result<Term, Error> {
    let mut reader = Reader { scope, waiting: Vec::new(), application: None, levels: FxHashMap::default(), binders: 0 };
    reader.term(text).map_err(|error| error.within(text))
}

pub(super) fn name(word: &Snippet) -> Result<Name, Error> {
    let text = word.text();
    if text.starts_with(|first: char| first.is_alphabetic()) && text.chars().all(is_in_name) {
        return Ok(Name::new(text));
    }
    let hint = match text.parse::<u64>() {
        Ok(_) => "there are no numerals; write the λ-term, such as `\\f x -> f (f x)` for 2",
        Err(_) => "a name starts with a letter, and a step is written as `=b>` is",
    };
    Err(Error::syntax(format!("`{}` is not a name in an Elsa file", clipped(text))).hint(hint).within(word))
}

fn is_in_name(character: char) -> bool {
    (character.is_alphanumeric() && character != 'λ') || "_#'".contains(character)
}

fn tokens(text: &Snippet) -> impl Iterator<Item = Snippet> {
    let mut start = text.span.start();
    std::iter::from_fn(move || {
        let rest = text.source.text[start..text.span.end()].trim_start();
        let length = match rest.chars().next()? {
            first if is_in_name(first) => rest.find(|next| !is_in_name(next)).unwrap_or(rest.len()),
            _ if rest.starts_with("->") => 2,
            sign => sign.len_utf8(),
        };
        start = text.span.end() - rest.len() + length;
        Some(text.slice(start - length, start))
    })
}

impl Reader<'_> {
    fn term(&mut self, text: &Snippet) -> Result<Term, Error> {
        let (mut tokens, mut last) = (tokens(text), text.span);
        while let Some(token) = tokens.next() {
            watch::poll()?;
            last = token.span;
            match token.text() {
                "\\" | "λ" => self.parameters(token.span, &mut tokens)?,
                "(" if self.waiting.len() - self.binders as usize >= MAX_NESTING => {
                    let most = grouped(MAX_NESTING as u64);
                    return Err(Error::limit(format!("brackets may nest at most {most} deep")).at(last));
                }
                "(" => self.waiting.push(Waiting::Bracket(self.application.take(), last)),
                ")" => {
                    let inside = self.finish(last)?;
                    let Some(Waiting::Bracket(left, _)) = self.waiting.pop() else {
                        return Err(Error::syntax("this `)` closes nothing").at(last));
                    };
                    self.application = Some(applied(left, inside));
                }
                _ => {
                    let variable = self.variable(name(&token)?, last);
                    self.application = Some(applied(self.application.take(), variable));
                }
            }
        }
        let whole = self.finish(last)?;
        match self.waiting.pop() {
            Some(Waiting::Bracket(_, opening)) => Err(Error::syntax("this `(` is never closed").at(opening)),
            _ => Ok(whole),
        }
    }

    fn parameters(&mut self, lambda: Span, tokens: &mut impl Iterator<Item = Snippet>) -> Result<(), Error> {
        for (index, token) in tokens.enumerate() {
            match token.text() {
                "->" | "→" | "." if index > 0 => return Ok(()),
                "->" | "→" | "." | "(" | ")" | "\\" | "λ" => break,
                _ => {}
            }
            let name = name(&token)?;
            self.levels.entry(name.clone()).or_default().push(self.binders);
            self.waiting.push(Waiting::Lambda(self.application.take(), name));
            self.binders += 1;
        }
        Err(Error::syntax("this needs its variables, and then `->`").at(lambda).hint("write `\\x y -> e`"))
    }

    fn variable(&self, name: Name, span: Span) -> Term {
        let kind = match (self.levels.get(&name).and_then(|levels| levels.last()), self.scope.get(&name)) {
            (Some(level), _) => Kind::Var(self.binders - 1 - level),
            (None, Some(def)) => Kind::Def(def.clone()),
            (None, None) => Kind::Free(name),
        };
        Term::at(kind, span)
    }

    /// The term since the innermost open bracket.
    fn finish(&mut self, end: Span) -> Result<Term, Error> {
        let mut term = self.application.take().ok_or_else(|| Error::syntax("a term is missing here").at(end))?;
        while let Some(Waiting::Lambda(left, name)) = self.waiting.pop_if(|last| matches!(last, Waiting::Lambda(..))) {
            self.levels.get_mut(&name).and_then(Vec::pop);
            self.binders -= 1;
            term = applied(left, Term::new(Kind::Lam(Pattern::var(name), term)));
        }
        Ok(term)
    }
}

fn applied(function: Option<Term>, argument: Term) -> Term {
    match function {
        Some(function) => Term::new(Kind::App(function, argument)),
        None => argument,
    }
}
