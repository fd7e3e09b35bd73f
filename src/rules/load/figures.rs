//! Reads rules, equations and properties.

use std::rc::Rc;

use super::Loader;
use super::clauses::{Compiler, Line, computes};
use super::layout::{Excerpt, Figure};
use crate::base::error::Error;
use crate::notation::word_at;
use crate::rules::system::{Clause, Property};
use crate::rules::term::Class;
use crate::rules::text::{Category, Notation, Reader, Start};

/// Reads the lines of one rule, which share their metavariables, and keeps the faults of all.
struct Lines<'a> {
    reader: Reader<'a>,
    /// Whether `where` starts a condition wherever it stands.
    is_where_free: bool,
    faults: Vec<Error>,
}

impl<'a> Lines<'a> {
    fn new(loader: &'a Loader, notation: &'a Notation) -> Lines<'a> {
        Lines {
            reader: Reader::new(&loader.signature, notation),
            is_where_free: !notation.is_keyword("where"),
            faults: Vec::new(),
        }
    }

    fn try_as(&mut self, text: &'a str, offset: usize, category: Category) -> Result<Line, Error> {
        let term = self.reader.read(text, offset, Start::Whole(category))?.term;
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ").into();
        Ok(Line { term, is_shown: category == Category::Judgment, text })
    }

    /// A judgment or an equation, or with `where` before it a condition, and any conditions after it.
    fn read(&mut self, piece: &'a Excerpt, category: Category, next: Option<&Excerpt>) -> Vec<Line> {
        let text = piece.text();
        let is_keyword = |&at: &usize| {
            word_at(&text[at..]) == "where"
                && (at == 0 || self.is_where_free && text[..at].ends_with(char::is_whitespace))
        };
        let keywords: Vec<usize> = text.match_indices("where").map(|(at, _)| at).filter(is_keyword).collect();
        let first = (keywords.first() != Some(&0)).then_some((0, category));
        let starts = first.into_iter().chain(keywords.iter().map(|at| (at + "where".len(), Category::Condition)));
        let mut lines = Vec::new();
        for (start, category) in starts {
            let part = &text[start..keywords.iter().copied().find(|&at| at > start).unwrap_or(text.len())];
            match self.try_as(part, piece.start() + start, category) {
                Ok(line) if let Some(name) = self.reader.unchosen_name(&line.term) => {
                    let message =
                        format!("a sugar here makes up a name `{name}`, which could capture one of the rule's terms");
                    let hint = format!("write what the sugar stands for, and add `where {name} ∉ fv(…)`");
                    self.faults.push(piece.fault(message).hint(hint));
                }
                Ok(line) => lines.push(line),
                Err(error) => {
                    let is_cut = error.span().is_some_and(|span| span.start() >= piece.start() + text.len());
                    let hint = self.advice(part, category, next.filter(|_| is_cut).map(|next| piece.to(next)));
                    self.faults.push(piece.blame(error.hint_if(hint)));
                }
            }
        }
        lines
    }

    /// What was probably meant. `joined` is the text together with the piece after it.
    fn advice(&mut self, text: &'a str, category: Category, joined: Option<Excerpt>) -> Option<&'static str> {
        let mut reads = |text, category| self.try_as(text, 0, category).is_ok();
        let gaps = |gap: &'static str| text.match_indices(gap).map(|(at, _)| &text[..at]).take(50);
        if category == Category::Judgment && reads(text, Category::Condition) {
            Some("this is a condition, so it needs `where` before it")
        } else if category == Category::Condition
            && gaps(",").chain(gaps(" and ")).chain(gaps("  ")).any(|first| reads(first, category))
        {
            Some("each condition has a `where` of its own")
        } else if gaps("  ").chain(gaps(",")).chain(gaps(" ")).any(|first| reads(first, category)) {
            Some("if another premise starts in this text, put three spaces or a line break before it")
        } else if let Some(joined) = joined {
            Some(match joined.text().contains('\n') {
                true => "a line break ends a premise; to go on with it, start the next line with `...`",
                false => "three spaces end a premise, so write at most two inside one",
            })
        } else if category == Category::Judgment && reads(text, Category::AnyTerm) {
            Some("this is a term, and a judgment is needed, in a form that `judgment` declares")
        } else {
            None
        }
    }

    fn read_all(&mut self, pieces: &'a [Excerpt], category: Category) -> Vec<Line> {
        let mut lines = Vec::new();
        for (index, piece) in pieces.iter().enumerate() {
            // What is left of a premise that was cut short would be a second fault.
            let is_cut_short = |fault: &Error| {
                fault.span().is_some_and(|span| span.range().is_empty() && span.start() <= piece.start())
            };
            let (count, follows_cut) = (self.faults.len(), index > 0 && self.faults.last().is_some_and(is_cut_short));
            lines.extend(self.read(piece, category, pieces.get(index + 1)));
            if follows_cut && !pieces[index - 1].to(piece).text().contains('\n') {
                self.faults.truncate(count);
            }
        }
        lines
    }

    fn compiler<'l>(
        self,
        loader: &'a Loader,
        lines: impl Iterator<Item = &'l Line>,
    ) -> Result<Compiler<'a>, Vec<Error>> {
        match self.faults.is_empty() {
            true => Ok(Compiler::new(loader, self.reader.metavariables, lines.map(|line| &line.term))),
            false => Err(self.faults),
        }
    }
}

impl Loader {
    /// A rule or an equation, and a warning.
    fn clause(
        &self,
        figure: &Figure,
        category: Category,
        notation: &Notation,
    ) -> Result<(Clause, Option<Error>), Vec<Error>> {
        let mut reader = Lines::new(self, notation);
        let (mut lines, mut below) =
            (reader.read_all(&figure.above, Category::Judgment), reader.read_all(&figure.below, category));
        let compiler = reader.compiler(self, lines.iter().chain(&below));
        let is_condition = |piece: &Excerpt| piece.after_word("where").is_some();
        let mut compiler =
            match figure.below.iter().enumerate().find(|(index, piece)| is_condition(piece) == (*index == 0)) {
                Some((0, piece)) => {
                    return Err(vec![
                        piece.fault("a rule's conclusion is a judgment, and comes before its conditions"),
                    ]);
                }
                Some((_, piece)) if compiler.is_ok() => {
                    let hint =
                        "premises stand above a bar, a condition starts with `where`, and a blank line ends a rule";
                    return Err(vec![piece.fault("this rule has a conclusion already").hint(hint)]);
                }
                _ => compiler?,
            };
        let conclusion = below.remove(0);
        lines.extend(below);
        let clause = compiler.rule(&conclusion, &lines);
        let warning = compiler.near_miss(&conclusion).map(|[loose, twin]| {
            figure.below[0]
                .fault(format!("nothing gives `{loose}` a value, so it can be anything; did you mean `{twin}`?"))
        });
        let warning = warning.or_else(|| self.doubt(&conclusion, &lines, &figure.below[0]));
        Ok((Clause { names: figure.names.iter().map(|name| name.text().into()).collect(), ..clause }, warning))
    }

    /// Two signs that a form of the language was taken for arithmetic, or that a sub-sort lacks a shape.
    fn doubt(&self, conclusion: &Line, lines: &[Line], place: &Excerpt) -> Option<Error> {
        let (signature, con, parts) = (&self.signature, conclusion.term.head()?, conclusion.term.parts());
        let relation = &self.relations[signature.relation(&conclusion.term)?];
        let advice = "a sign of the language does not compute; for arithmetic, write `n` with `where n = n1 + n2`";
        let is_outside = |&part: &usize| {
            relation.is_output[part]
                && !computes(signature, &parts[part], &|_| true)
                && signature.belongs(&parts[part], signature[con].part(part)) == Some(false)
        };
        if let Some(part) = (0..parts.len()).find(is_outside) {
            return Some(place.fault(format!(
                "this rule's output is never a `{}` ({advice})",
                signature[signature[con].part(part)].name
            )));
        }
        let is_idle = relation.changes.iter().all(|&(now, next)| parts[now].is_identical(&parts[next]));
        let has_numbers = conclusion.term.metas().any(|meta| meta.class == Class::INT);
        (relation.is_step() && is_idle && has_numbers && lines.is_empty())
            .then(|| place.fault(format!("this rule steps to the same term ({advice})")))
    }

    /// Gives the number of its judgment or function.
    pub(super) fn add_clause(&mut self, figure: &Figure, category: Category, notation: &Notation) -> Option<usize> {
        let (clause, warning) =
            self.clause(figure, category, notation).map_err(|faults| self.faults.extend(faults)).ok()?;
        let relation = self.signature.relation(&clause.conclusion)?;
        self.warnings.extend(warning);
        self.relations[relation].rules.push(Rc::new(clause));
        Some(relation)
    }

    pub(super) fn add_equations(&mut self, function: usize, notation: &Notation) {
        for below in self.unread[function].equations.clone() {
            let figure = Figure { names: vec![self.unread[function].form.clone()], above: Vec::new(), below };
            if self.add_clause(&figure, Category::Equation, notation).is_some_and(|own| own != function) {
                self.faults.push(figure.below[0].fault("this is an equation of another function"));
            }
        }
    }

    pub(super) fn finals(&self, judgment: usize, notation: &Notation) -> Result<Vec<Rc<Clause>>, Vec<Error>> {
        let unread = &self.unread[judgment];
        let last = |condition: &Excerpt| {
            let mut reader = Lines::new(self, notation);
            reader.reader.metavariables = unread.template.parts().map(|(name, class)| (name.into(), class)).collect();
            let form = reader
                .reader
                .metavariables
                .clone()
                .into_iter()
                .map(|(name, class)| reader.reader.meta(name, class))
                .collect();
            let form = Line {
                term: self.signature.make(self.relations[judgment].con, form),
                is_shown: false,
                text: "".into(),
            };
            let lines = reader.read(condition, Category::Condition, None);
            let mut compiler = reader.compiler(self, lines.iter().chain([&form]))?;
            let question = compiler.question(&lines);
            Ok(Rc::new(compiler.finished(question)))
        };
        unread.finals.iter().map(last).collect()
    }

    pub(super) fn property(&self, figure: &Figure, notation: &Notation) -> Result<Property, Vec<Error>> {
        let is_or_free = !notation.is_keyword("or");
        let mut groups: Vec<Vec<Excerpt>> = Vec::new();
        for piece in &figure.below {
            let starts_line = || piece.source().text[..piece.start()].trim_end_matches([' ', '\t']).ends_with('\n');
            match (piece.after_word("or").filter(|_| is_or_free || starts_line()), groups.last_mut()) {
                (None, Some(group)) => group.push(piece.clone()),
                (Some(rest), _) if rest.text().is_empty() => groups.push(Vec::new()),
                (rest, _) => groups.push(vec![rest.unwrap_or_else(|| piece.clone())]),
            }
        }
        let mut reader = Lines::new(self, notation);
        let above = reader.read_all(&figure.above, Category::Judgment);
        let below: Vec<Vec<Line>> = groups.iter().map(|group| reader.read_all(group, Category::Judgment)).collect();
        let mut compiler = reader.compiler(self, above.iter().chain(below.iter().flatten()))?;
        let (premises, alternatives) =
            (compiler.question(&above), Vec::from_iter(below.iter().map(|lines| compiler.question(lines))));
        let finished = |clause| Rc::new(compiler.finished(clause));
        Ok(Property {
            name: figure.names[0].text().into(),
            premises: finished(premises),
            alternatives: alternatives.into_iter().map(finished).collect(),
        })
    }
}
