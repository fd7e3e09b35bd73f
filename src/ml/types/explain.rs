//! Words a fault: what disagrees and where, the rule that needs otherwise, and what to try.

use super::book::Rule;
use super::checker::{ALLOWANCE_PER_SUBTERM, BASE_ALLOWANCE};
use super::fault::{Fault, Place, Problem};
use super::show::Namer;
use super::ty::Ty;
use crate::base::error::{Class, Error, Figure};
use crate::base::source::Span;
use crate::base::words::{grouped, near};
use crate::doc::{Doc, Role};
use crate::ml::syntax::{Detail, Printer};
use crate::view::Inference;

/// How many characters of a term, and of a type, a sentence quotes.
const QUOTED_TERM: usize = 40;
const QUOTED_TYPE: usize = 200;

#[derive(Default)]
pub(super) struct Wording {
    pub headline: String,
    /// What is said of the faulty place: `is bool`.
    pub claim: String,
    /// The place that it disagrees with, and what is said of that.
    pub other: Option<(Place, String)>,
    /// Further places, each with a whole caption.
    pub asides: Vec<(Span, String)>,
    /// The rule that fails, and what it needs.
    pub rule: Option<(Rule, String)>,
    pub notes: Vec<String>,
    pub hints: Vec<String>,
}

/// Puts types and terms into sentences.
pub(super) struct Quoter<'a> {
    namer: &'a mut Namer,
    printer: Printer<'a>,
}

impl<'a> Quoter<'a> {
    pub(super) fn new(namer: &'a mut Namer, like: &Printer<'a>) -> Quoter<'a> {
        Quoter { namer, printer: Printer::new(like.notation, like.scope, Detail::Brief) }
    }

    /// Whether the reader writes OCaml or Standard ML, and so has none of stepl's own forms.
    pub(super) fn is_for_dialect(&self) -> bool {
        self.printer.notation.is_typed()
    }

    pub(super) fn ty(&mut self, ty: &Ty) -> String {
        self.printer.room = QUOTED_TYPE;
        self.namer.show(ty, &mut self.printer).text().into()
    }

    pub(super) fn place(&mut self, place: &Place) -> String {
        self.printer.room = QUOTED_TERM;
        let doc = match place {
            Place::Term(term, context) => self.printer.term_under(term, &context.names),
            Place::Pattern(pattern) => self.printer.pattern(pattern),
            Place::Type(ty) => self.printer.ty(ty),
        };
        format!("`{}`", doc.text())
    }
}

impl Fault {
    /// As an error whose labels point into the text that was checked.
    pub(crate) fn error(&self, printer: &Printer) -> Error {
        let wording = self.wording(&mut Quoter::new(&mut Namer::default(), printer));
        let class = match self.problem {
            Problem::Unbound(_) | Problem::UnknownType(_) => Class::Scope,
            _ if self.is_limit() => Class::Limit,
            _ => Class::Type,
        };
        let comes_second = wording.other.iter().any(|(other, _)| other.span().start() < self.place.span().start());
        let but = if comes_second { "but " } else { "" };
        let first = (self.place.span(), format!("{but}this {}", wording.claim));
        let other = wording.other.map(|(place, claim)| (place.span(), format!("this {claim}")));
        let labels = [first].into_iter().chain(other).chain(wording.asides);
        let (placed, unplaced): (Vec<_>, Vec<_>) = labels.partition(|(span, _)| *span != Span::default());
        // A compiler's refusal is known by this name, and its user has not asked for a derivation.
        let is_compilers = class == Class::Type && printer.notation.is_typed();
        let (kind, blocked) =
            if is_compilers { ("type error: ", "the typing derivation is blocked, as ") } else { ("", "") };
        let mut error = Error::new(class, format!("{kind}{}", wording.headline));
        error = placed.into_iter().fold(error, |error, (span, caption)| error.label(span, caption));
        if !unplaced.is_empty() {
            error = error.note(self.claims(&mut Quoter::new(&mut Namer::default(), printer)));
        }
        error = wording.notes.into_iter().fold(error, Error::note);
        error = wording.rule.into_iter().map(|rule| figure(blocked, rule)).fold(error, Error::rule);
        wording.hints.into_iter().fold(error, Error::hint)
    }

    /// As sentences that quote the places, for where there is no source to point into.
    pub(crate) fn in_prose(&self, namer: &mut Namer, printer: &Printer) -> Doc {
        let mut quoter = Quoter::new(namer, printer);
        let Wording { rule, notes, hints, .. } = self.wording(&mut quoter);
        let rule = rule.map(|(rule, needs)| format!("{} {needs}", rule.name()));
        let notes = notes.into_iter().chain(rule).map(|note| format!("note: {note}"));
        let hints = hints.into_iter().map(|hint| format!("help: {hint}"));
        let sentences = [self.summary(&mut quoter)].into_iter().chain(notes).chain(hints);
        Doc::stack(sentences.map(|sentence| Doc::prose(Role::Plain, &sentence)))
    }

    /// In one sentence.
    pub(crate) fn briefly(&self, printer: &Printer) -> String {
        match &self.problem {
            Problem::Untypable(def, fault) => format!("in `{}`, {}", def.name, fault.briefly(printer)),
            _ => self.summary(&mut Quoter::new(&mut Namer::default(), printer)),
        }
    }

    fn summary(&self, quoter: &mut Quoter) -> String {
        format!("{}: {}", self.wording(quoter).headline, self.claims(quoter))
    }

    fn claims(&self, quoter: &mut Quoter) -> String {
        let Wording { claim, other, .. } = self.wording(quoter);
        let other = other.map(|(place, claim)| format!("{} {claim}, but ", quoter.place(&place)));
        format!("{}{} {claim}", other.unwrap_or_default(), quoter.place(&self.place))
    }

    fn wording(&self, quoter: &mut Quoter) -> Wording {
        let says = |headline: String, claim: &str, hint: &str| Wording {
            headline,
            claim: claim.into(),
            hints: vec![hint.into()],
            ..Wording::default()
        };
        let scope = quoter.printer.scope;
        let did_you_mean = |name: &str| format!("did you mean `{name}`?");
        match &self.problem {
            Problem::Mismatch(mismatch) => mismatch.wording(&self.place, quoter),
            Problem::Unbound(name) => {
                let bound = if let Place::Term(_, context) = &self.place { Some(context.names.iter()) } else { None };
                let names = bound.into_iter().flatten().map(|name| &**name).chain(scope.names());
                let assume = || format!("define it, or assume a type for it: `:typing {name}:int |- …`");
                let hint = near(name, names).map_or_else(assume, did_you_mean);
                says(format!("`{name}` is unbound, so it has no type"), "is not in the context", &hint)
            }
            Problem::UnknownType(name) => {
                let names = scope
                    .types()
                    .iter()
                    .map(|declared| &*declared.name)
                    .chain(["int", "bool", "unit", "string", "char", "float"]);
                let define = || {
                    format!("define it first, with `type {name} = …`; a type that contains itself is `rec {name} = …`")
                };
                let hint = near(name, names).map_or_else(define, did_you_mean);
                says(format!("there is no type `{name}`"), "is not a known type", &hint)
            }
            Problem::TwoRoles(name) => says(
                format!("the type variable `'{name}` is used in two ways"),
                "uses it the second way",
                "it can stand for a type, or for the rest of rows that have the same labels; rename one use",
            ),
            Problem::NotRecursive(rule, ty) => not_recursive(*rule, ty, quoter),
            Problem::Untypable(def, fault) => {
                let name = quoter.place(&Place::closed(&def.term()));
                let hint = format!("`:typing {}` shows where its derivation is blocked", name.trim_matches('`'));
                let notes = vec![format!("in the definition of {name}, {}", fault.summary(quoter))];
                Wording { notes, ..says(format!("the definition of {name} has no type"), "depends on it", &hint) }
            }
            Problem::NoRule => says(
                "no typing rule covers a thunk or a closure".into(),
                "is one",
                "use a strategy that substitutes, such as `eager` or `lazy`",
            ),
            Problem::Delimited => says(
                "the type checker has no rules for `shift` and `reset`".into(),
                "is delimited control",
                "`:eager` and `:lazy` run it with `:set typecheck off`; `letcc` and `callcc` have types",
            ),
            Problem::Untyped => says(
                "the type checker has no rules for Racket".into(),
                "is a form without types",
                "run it with `:set typecheck off`, or write it in `ml`",
            ),
            Problem::NoParameter(name) => says(
                format!("the type variable `'{name}` is not a parameter of its declaration"),
                "uses it",
                &format!("write it before the name of the type that is declared, as in `'{name} tree`"),
            ),
            Problem::Narrowed(name, ty) => says(
                format!("`'{name}` stands for any type, but this needs it to be one in particular"),
                &if ty.is_var() && !ty.is_overloaded() {
                    "is more general than its use".into()
                } else {
                    format!("would have to be {}", quoter.ty(ty))
                },
                "write the type that is meant, or leave the annotation out; a type that is compared with `=` is `''a`",
            ),
            Problem::Flexible(record) => says(
                "the fields of a record or tuple are not all known".into(),
                &format!("has a type with {} in it", quoter.ty(record)),
                "write the type of what `#` or `...` takes apart, or match it with a whole pattern",
            ),
            Problem::TooLarge | Problem::OutOfFuel => {
                let (base, each) = (grouped(BASE_ALLOWANCE as u64), ALLOWANCE_PER_SUBTERM);
                says(
                    format!("the types have outgrown the limit of {base} parts, plus {each} for each subterm"),
                    "is where they passed it",
                    "a polymorphic type can double with each `let`; an annotation without variables stops that",
                )
            }
        }
    }
}

fn not_recursive(rule: Rule, ty: &Ty, quoter: &mut Quoter) -> Wording {
    let (headline, claim, hint) = match rule {
        Rule::Unfold if ty.expanded().is_var() => (
            "`unfold` must know the type of its operand",
            "has no known type yet".into(),
            "annotate it, or the variable that it comes from: `unfold (e : T)`, `λ(x : T). …`",
        ),
        Rule::Unfold => (
            "`unfold` needs a value of a recursive type",
            format!("is {}", quoter.ty(ty)),
            "only what `fold` has made can be unfolded; leave `unfold` out",
        ),
        _ => (
            "`fold` needs a recursive type",
            "is not of the form `rec a = τ`".into(),
            "name one first, as in `type Nats = rec l = [nil: unit, cons: int * l]`",
        ),
    };
    let rule = Some((rule, "needs τ to be a `rec`".into()));
    Wording { headline: headline.into(), claim, rule, hints: vec![hint.into()], ..Wording::default() }
}

fn figure(lead: &str, (rule, needs): (Rule, String)) -> Figure {
    let Inference { name, premises, conclusion } = rule.inference();
    let premises: Vec<&str> = premises.iter().map(Doc::text).collect();
    Figure {
        caption: format!("{lead}{name} {needs}"),
        premises: premises.join("    "),
        conclusion: conclusion.text().into(),
    }
}
