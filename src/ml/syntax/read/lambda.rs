//! Builds terms of the pure λ-calculus, and warns where a reading is in doubt.

use super::Phrase;
use super::builder::{Builder, applied, binder, curried};
use super::tree::Node;
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::base::watch;
use crate::base::words::{clipped, grouped};
use crate::ml::syntax::grammar::{Rule, is_numeral, versioned};
use crate::ml::term::{Kind, Pattern, PatternKind, Term};

const MAX_NUMERAL: u64 = 1_000_000;
/// How many letters a name may have to be found inside a longer word.
const LONGEST_NAME: usize = 32;
/// How many enclosing binders are searched for a forgotten space.
const NEARBY_BINDERS: usize = 16;

/// A binder whose body is the rest of its row.
enum Head {
    Lambda(Vec<Pattern>),
    Let(Pattern, Term),
}

impl Builder<'_> {
    pub(super) fn lambda_item(&mut self, item: Node) -> Result<Phrase, Error> {
        if item.rule() == Rule::pure {
            return self.pure(item).map(Phrase::Expression);
        }
        let (name, term, recursive) = self.pure_binding(item)?;
        Ok(Phrase::Definition { recursive, bindings: vec![(name, term)] })
    }

    pub(super) fn pure(&mut self, row: Node) -> Result<Term, Error> {
        let outer = self.outer();
        // Each head comes with the application to its left, whose last argument it starts.
        let mut heads: Vec<(Option<Term>, Head, Span)> = Vec::new();
        let mut application: Option<Term> = None;
        let mut pieces = row.children().peekable();
        while let Some(piece) = pieces.next() {
            watch::poll()?;
            match piece.rule() {
                Rule::abstraction | Rule::dotless => {
                    if piece.rule() == Rule::dotless && pieces.peek().is_some_and(|next| next.rule() == Rule::pure_name)
                    {
                        let name = clipped(piece.parts::<1>()[0].text());
                        self.warn(format!(
                            "`\\{name}` has no dot, so it binds only `{name}`, and the rest is its body"
                        ));
                    }
                    let parameters = self.pure_parameters(piece)?;
                    self.enter(&parameters);
                    heads.push((application.take(), Head::Lambda(parameters), piece.span()));
                }
                Rule::pure_bindings => {
                    for binding in piece.all(Rule::pure_binding) {
                        let (name, mut term, recursive) = self.pure_binding(binding)?;
                        if recursive {
                            term = Term::at(Kind::Rec(name.clone(), term), binding.span());
                        }
                        self.enter([&name]);
                        heads.push((application.take(), Head::Let(name, term), piece.span()));
                    }
                }
                Rule::pure_name => {
                    for name in self.names_in(piece.text()) {
                        application = Some(extended(application, self.pure_name(name, piece.span())?));
                    }
                }
                _ => application = Some(extended(application, deeper(|| self.pure(piece))?)),
            }
        }
        self.leave(outer);
        let body = application.expect("the grammar ends a row with an atom");
        Ok(heads.into_iter().rfold(body, |body, (left, head, start)| extended(left, head.around(body, start))))
    }

    /// The name, the term, and whether the name is bound in the term.
    fn pure_binding(&mut self, binding: Node) -> Result<(Pattern, Term, bool), Error> {
        let [name, term] = binding.parts();
        let pattern = binder(name)?;
        let outer = self.enter([&pattern]);
        let term = deeper(|| self.pure(term))?;
        let mentions_itself = self.is_used(name.text());
        self.leave(outer);
        if !mentions_itself {
            return Ok((pattern, term.instantiate(&[Term::unit()])?, false));
        }
        if !self.knows(name.text()) {
            return Ok((pattern, term, true));
        }
        let shown = clipped(name.text());
        self.warn(format!("`{shown}` is already bound, so its new definition uses the old one and is not recursive"));
        Ok((pattern, term.instantiate(&[self.variable(name.text(), name.span())?])?, false))
    }

    /// Under `letters`, each word among the binders is several.
    fn pure_parameters(&self, head: Node) -> Result<Vec<Pattern>, Error> {
        if !self.letters {
            return head.children().map(binder).collect();
        }
        let letters = |word: Node| {
            let variable = |name| Pattern::at(PatternKind::Var(Name::new(name)), word.span());
            divided(word.text(), |_| false).into_iter().map(variable).collect::<Vec<_>>()
        };
        Ok(head.children().flat_map(letters).collect())
    }

    /// The names that a word stands for, which is one unless `letters` is on.
    fn names_in<'w>(&mut self, word: &'w str) -> Vec<&'w str> {
        if self.is_bound(word) || versioned(word).is_some() || !word.contains(char::is_alphabetic) {
            return vec![word];
        }
        let letters = divided(word, |_| false);
        if self.letters && letters.iter().all(|letter| self.is_bound(letter)) {
            return letters;
        }
        if self.knows(word) {
            return vec![word];
        }
        let names = divided(word, |name| self.knows(name));
        if self.letters {
            return names;
        }
        if names.iter().all(|name| self.knows(name)) && names.iter().any(|name| self.is_bound(name)) {
            let (word, spaced) = (clipped(word), clipped(&names.join(" ")));
            self.warn(format!("`{word}` is one name, and it is free; write `{spaced}`, or use `:set letters on`"));
        }
        let runs_together = |binder: &&Name| binder.contains(word) && binder.chars().all(char::is_alphabetic);
        let binder = self.innermost_names().take(NEARBY_BINDERS).find(runs_together).map(|binder| clipped(binder));
        if let (Some(binder), 1) = (binder, word.chars().count()) {
            let spaced = divided(&binder, |_| false).join(" ");
            self.warn(format!(
                "`\\{binder}` binds one name, so `{word}` is free; for several, write `\\{spaced}`, or use `:set letters on`"
            ));
        }
        vec![word]
    }

    fn pure_name(&mut self, name: &str, span: Span) -> Result<Term, Error> {
        if is_numeral(name) && !self.knows(name) { church_numeral(name, span) } else { self.variable(name, span) }
    }
}

/// Divides a word into the longest names that are `known`, and else single letters with their digits and primes.
fn divided(mut word: &str, known: impl Fn(&str) -> bool) -> Vec<&str> {
    let mut names = Vec::new();
    while !word.is_empty() {
        let starts_letter = |&(_, next): &(usize, char)| !(next.is_numeric() || next == '\'');
        let ends = word.char_indices().skip(1).filter(starts_letter).map(|(at, _)| at).chain([word.len()]);
        let ends: Vec<usize> = ends.take(LONGEST_NAME).collect();
        let name;
        (name, word) = word.split_at(*ends.iter().rfind(|&&end| known(&word[..end])).unwrap_or(&ends[0]));
        names.push(name);
    }
    names
}

impl Head {
    fn around(self, body: Term, start: Span) -> Term {
        match self {
            Head::Lambda(parameters) => curried(parameters, body, start),
            // `let f = … f … in f` is how this notation writes `rec f = … f …`.
            Head::Let(_, bound) if matches!((bound.kind(), body.kind()), (Kind::Rec(..), Kind::Var(0))) => bound,
            Head::Let(name, bound) => {
                let span = start.to(body.span());
                Term::at(Kind::App(curried(vec![name], body, start), bound), span)
            }
        }
    }
}

fn extended(application: Option<Term>, argument: Term) -> Term {
    match application {
        Some(function) => applied(function, argument),
        None => argument,
    }
}

/// `λf x. f (… (f x))`.
fn church_numeral(digits: &str, span: Span) -> Result<Term, Error> {
    let too_large = || Error::limit(format!("a Church numeral can be at most {}", grouped(MAX_NUMERAL))).at(span);
    let count = digits.parse().ok().filter(|&count| count <= MAX_NUMERAL).ok_or_else(too_large)?;
    let function = Term::at(Kind::Var(1), span);
    let mut body = Term::at(Kind::Var(0), span);
    for _ in 0..count {
        watch::poll()?;
        body = applied(function.clone(), body);
    }
    Ok(curried(["f", "x"].map(|name| Pattern::var(Name::new(name))).into(), body, span))
}
