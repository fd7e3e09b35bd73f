//! The file as `:rules` shows it: as it is written, with its imports taken in.

use super::Loader;
use super::layout::{Excerpt, Figure};
use super::outline::{Outline, SortOutline};
use super::templates::{Annotated, RANKS};
use crate::base::words::subscript;
use crate::doc::{Doc, Role};
use crate::notation::{role_of, word_at};
use crate::rules::text::{Notation, metavariable, normal_name};
use crate::view::{Inference, RuleBook, RuleSection};

struct Typesetter<'a> {
    loader: &'a Loader,
    notation: &'a Notation,
}

impl Loader {
    /// `owners` has the judgment of each rule.
    pub(super) fn book(
        &self,
        outline: &Outline,
        owners: &[Option<usize>],
        notation: &Notation,
        title: String,
    ) -> RuleBook {
        let set = Typesetter { loader: self, notation };
        let sugars = outline.sugars.iter().filter_map(|sugar| sugar.split_once(&["≝", "=def="]));
        let form = |side: Excerpt| Annotated::of(&side, &RANKS).map_or(side, |written| written.body).tidy();
        let notes = sugars.map(|(left, right)| format!("`{}` stands for `{}`.", form(left), form(right))).collect();
        let grammar = outline.sorts.iter().map(|sort| set.sort(sort)).collect();
        let mut sections = vec![RuleSection { heading: "Syntax".into(), grammar, notes, ..RuleSection::default() }];
        for (number, (relation, unread)) in self.relations.iter().zip(&self.unread).enumerate() {
            let own = outline.rules.iter().zip(owners).filter(|(_, owner)| **owner == Some(number));
            let equation =
                |below: &Vec<Excerpt>| set.rule(&Figure { names: Vec::new(), above: Vec::new(), below: below.clone() });
            let rules = own.map(|(rule, _)| set.rule(rule)).chain(unread.equations.iter().map(equation)).collect();
            let heading = format!(
                "{}: {}",
                if relation.is_function { "function" } else { &relation.name },
                unread.form.tidy().replace('"', "")
            );
            let note = |last: &Excerpt| format!("A run may end where `{}`.", last.tidy());
            sections.push(RuleSection {
                notes: unread.finals.iter().map(note).collect(),
                ..RuleSection::new(&heading, rules)
            });
        }
        let property = |figure: &Figure| Inference {
            name: figure.names[0].text().into(),
            premises: figure.above.iter().map(|premise| set.line(premise)).collect(),
            conclusion: Doc::join(figure.below.iter().map(|line| set.line(line)), &Doc::of(Role::Plain, "   ")),
        };
        if !outline.properties.is_empty() {
            let section = RuleSection::new("Properties", outline.properties.iter().map(property).collect());
            sections.push(section.note("These are claims about the rules, and `:test` looks for counterexamples."));
        }
        RuleBook { title, sections }
    }
}

impl Typesetter<'_> {
    fn sort(&self, sort: &SortOutline) -> (Doc, Doc) {
        let mut roots = Doc::join(sort.roots.iter().map(|root| self.formula(root.text())), &Doc::of(Role::Plain, ", "));
        if let Some(parent) = &sort.parent {
            roots.plain(" ").put(Role::Symbol, "⊂").plain(" ").append(&self.formula(parent.text()));
        }
        let production = |text: &Excerpt| {
            let text = text.tidy();
            let at =
                text.match_indices(" @").map(|(at, _)| at).find(|at| text[at + 2..].starts_with(char::is_alphabetic));
            self.formula(&text[..at.unwrap_or(text.len())].replace('"', ""))
        };
        let mut bar = Doc::new();
        bar.space().put(Role::Faint, "|").plain(" ");
        (roots, Doc::join(sort.built_in.iter().chain(&sort.productions).map(production), &bar))
    }

    fn rule(&self, figure: &Figure) -> Inference {
        let mut below = figure.below.iter().flat_map(|piece| match self.notation.is_keyword("where") {
            true => vec![piece.clone()],
            false => piece.split(&[" where "]),
        });
        let conclusion = below.next().map(|conclusion| self.line(&conclusion)).unwrap_or_default();
        let premises = figure.above.iter().cloned().chain(below).map(|premise| self.line(&premise)).collect();
        Inference { name: figure.names.first().map_or("", Excerpt::text).into(), premises, conclusion }
    }

    fn line(&self, line: &Excerpt) -> Doc {
        let text = line.tidy();
        self.formula(&text.strip_prefix("where ").unwrap_or(&text).replace("or where ", "or "))
    }

    fn formula(&self, text: &str) -> Doc {
        let (mut doc, mut rest) = (Doc::new(), text);
        while !rest.is_empty() {
            let (word, token) = (word_at(rest), self.notation.token_at(rest).unwrap_or(0));
            let (piece, after) = rest.split_at(word.len().max(token).max(rest.ceil_char_boundary(1)));
            match metavariable(&self.loader.syntax.roots, piece) {
                Some((root, _)) if piece.starts_with(root) => {
                    let lowered = |sign: char| sign.to_digit(10).map_or("′".into(), |digit| subscript(digit.into()));
                    doc.put(
                        Role::Meta,
                        &(root.to_string()
                            + &normal_name(&piece[root.len()..]).chars().map(lowered).collect::<String>()),
                    )
                }
                _ if piece == " " => doc.plain(" "),
                _ => doc.put(role_of(piece), piece),
            };
            rest = after;
        }
        doc
    }
}
