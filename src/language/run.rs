//! How a run ended, in terms of any strategy's language.

use std::any::Any;
use std::rc::Rc;

use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::doc::{Doc, Role};
use crate::ml::syntax::{Detail, Notation, Printer, guess_at_unbound};
use crate::ml::term::{Alpha, Has, Kind, Literal, Meaning, Store, Term};
use crate::view::Outcome;

#[derive(Clone)]
pub(crate) struct Run {
    pub ending: Ending,
    /// What the strategy calls this value.
    pub noun: &'static str,
    /// A lazy result before its parts were evaluated.
    pub unforced: Option<Expr>,
    pub calls: u64,
    pub steps: Option<u64>,
    /// Empty in a language that has none.
    pub store: Store,
}

impl Run {
    pub(crate) fn new(ending: Ending, calls: u64, store: Store) -> Run {
        Run { ending, noun: "value", unforced: None, calls, steps: None, store }
    }

    /// A run that has touched no store.
    pub(crate) fn pure(ending: Ending, calls: u64) -> Run {
        Run::new(ending, calls, Store::default())
    }
}

#[derive(Clone)]
pub(crate) enum Ending {
    Value(Expr),
    Raised(Expr),
    Stuck(Expr, Phrase),
    Cycle(Phrase),
    Limit(String),
    Interrupted,
}

impl Ending {
    pub(crate) fn outcome(&self) -> Outcome {
        match self {
            Ending::Value(_) => Outcome::Value,
            Ending::Raised(_) => Outcome::Raised,
            Ending::Stuck(..) => Outcome::Stuck,
            Ending::Cycle(_) => Outcome::Cycle,
            Ending::Limit(_) => Outcome::Limit,
            Ending::Interrupted => Outcome::Interrupted,
        }
    }
}

impl From<Halt> for Ending {
    fn from(halt: Halt) -> Ending {
        match halt {
            Halt::Interrupted => Ending::Interrupted,
            Halt::Memory | Halt::Time | Halt::Depth | Halt::Digits | Halt::Work | Halt::Text | Halt::Printed => {
                Ending::Limit(halt.explain())
            }
        }
    }
}

/// A term or a value of some strategy's language.
pub(crate) trait Expression: Any {
    fn show(&self, printer: &mut Printer) -> Doc;

    /// Equality up to α and the order of fields.
    fn equals(&self, other: &dyn Expression) -> Result<bool, Halt>;

    /// Equal for two states of one run that are equal, and seldom for others.
    fn fingerprint(&self) -> u64 {
        0
    }

    fn is_true(&self) -> bool;

    /// Whether there is nothing to show, as for the outputs of a judgment that has none.
    fn is_nothing(&self) -> bool {
        false
    }

    /// The term of `ml` that it is, or that it stands for.
    fn as_term(&self) -> Option<&Term> {
        None
    }

    /// Whether it is that very term.
    fn is_ml(&self) -> bool {
        false
    }
}

pub(crate) type Expr = Rc<dyn Expression>;

impl Expression for Term {
    fn show(&self, printer: &mut Printer) -> Doc {
        printer.term(self)
    }

    fn equals(&self, other: &dyn Expression) -> Result<bool, Halt> {
        let alpha = Alpha { any_field_order: true, ..Alpha::unfolding(Meaning::Expression) };
        // Nothing is known of a part that was left out.
        other.as_term().filter(|_| !self.has(Has::GAP)).map_or(Ok(false), |other| alpha.equal(self, other))
    }

    fn is_true(&self) -> bool {
        matches!(self.kind(), Kind::Lit(Literal::Bool(true)))
    }

    fn as_term(&self) -> Option<&Term> {
        Some(self)
    }

    fn is_ml(&self) -> bool {
        true
    }
}

/// A sentence that quotes terms, which are printed only when it is shown.
#[derive(Clone)]
pub(crate) struct Phrase {
    /// Has a `{}` for each term.
    template: String,
    terms: Vec<Expr>,
    /// Whether it tells of a partial operation: a way to be stuck that types do not rule out.
    pub is_partiality: bool,
    /// The free variable that it tells of. What to do about one depends on the notation and the scope.
    unbound: Option<Name>,
}

/// How many characters of a term a sentence quotes.
const QUOTED: usize = 80;

impl Phrase {
    pub(crate) fn new(template: impl Into<String>, terms: impl IntoIterator<Item = Expr>) -> Phrase {
        Phrase { template: template.into(), terms: terms.into_iter().collect(), is_partiality: false, unbound: None }
    }

    pub(crate) fn free_variable(name: &Name) -> Phrase {
        let phrase = Phrase::quoting("the variable {} is not bound", [&Term::new(Kind::Free(name.clone()))]);
        Phrase { unbound: Some(name.clone()), ..phrase }
    }

    pub(crate) fn partiality(self) -> Phrase {
        Phrase { is_partiality: true, ..self }
    }

    pub(crate) fn quoting<'a>(template: impl Into<String>, terms: impl IntoIterator<Item = &'a Term>) -> Phrase {
        // So that every strategy words a fault alike.
        let closed = |term: &Term| Rc::new(term.without_closures().unwrap_or_else(|_| term.clone())) as Expr;
        Phrase::new(template, terms.into_iter().map(closed))
    }

    /// The same sentence, quoting each closure as the λ that it stands for.
    pub(crate) fn without_closures(mut self) -> Result<Phrase, Halt> {
        for quoted in &mut self.terms {
            if let Some(term) = quoted.as_term() {
                *quoted = Rc::new(term.without_closures()?);
            }
        }
        Ok(self)
    }

    pub(crate) fn show(&self, printer: &Printer) -> Doc {
        let mut printer = Printer::new(printer.notation, printer.scope, Detail::Brief);
        printer.room = QUOTED;
        let mut terms = self.terms.iter();
        let mut doc = Doc::new();
        for words in self.template.splitn(self.terms.len() + 1, "{}") {
            doc.words(Role::Plain, words);
            if let Some(term) = terms.next() {
                doc.plain("`").append(&term.show(&mut printer).unbroken()).plain("`");
            }
        }
        if let Some(name) = &self.unbound {
            doc.words(Role::Plain, &advice_on_unbound(name, &printer));
        }
        doc
    }
}

/// A near name if there is one. Otherwise only a letter, as in a textbook's open terms, may be meant to be free.
fn advice_on_unbound(name: &str, printer: &Printer) -> String {
    let is_letter = name.chars().filter(|character| character.is_alphabetic()).count() == 1;
    let remedy = match (guess_at_unbound(name, printer.notation, printer.scope), printer.notation) {
        (Some(guess), _) => return format!(" ({guess})"),
        (None, Notation::Lambda) => "a small-step strategy, such as `:strategy normal`",
        (None, _) if is_letter => "`:notation lambda` or `:strategy normal`",
        (None, _) => return String::new(),
    };
    format!("; to compute with free variables, use {remedy}")
}
