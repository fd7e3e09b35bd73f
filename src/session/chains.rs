//! Reads the terms of a reduction sequence, and has it judged.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Session;
use super::reading::expression_if_name;
use super::viewpoint::{LINE_ROOM, Viewpoint};
use crate::base::error::Error;
use crate::base::legend::Legend;
use crate::base::source::{Snippet, Source};
use crate::check::{Chain, Divider, Link, Referee, Row, Written, focused};
use crate::doc::{Doc, to_ascii};
use crate::language::{Expr, Input, Program, Style, Watched};
use crate::ml::rules::read_back;
use crate::ml::syntax::{Detail, Lexis, Notation, Reader, State, StateReader};
use crate::ml::term::{Has, Kind, Term};
use crate::render::with_store;
use crate::view::{self, Answer, Arrow, LineKind};

/// What a row of a chain turns out to hold.
enum Read {
    /// It is in the strategy's own language.
    Own(Box<dyn Program>),
    Ml(State),
}

impl Session {
    /// A chain as it reads, and the verdict on it.
    pub(crate) fn check_chain(&mut self, text: &Snippet) -> Result<(Chain, Answer), Error> {
        let written = self.divide_chain(text)?;
        let (scope, strategy) = (self.state.scope.clone(), self.state.strategy.clone());
        let mut terms = Reader::new(self.state.notation, &scope);
        terms.letters = self.state.settings.letters;
        let mut reader = StateReader::new(terms, &written.legend, |_, _| true);
        let (first, mut start_name) = (&written.rows[0], None);
        let start = match self.read_row(first, &written, &mut reader)? {
            Read::Own(program) => program,
            Read::Ml(State { term, .. }) => {
                self.refuse_unknown_locations(&term).map_err(|error| placed(error.within(&first.text), first))?;
                if !term.has(Has::LOCATION) {
                    self.typecheck_term(&term, &first.text)?;
                }
                start_name = address_of_name(&term);
                self.adopt(&*strategy, &expression_if_name(term), &first.place)?
            }
        };
        let Watched::Steps(run) = start.watch()? else {
            return Err(Error::usage(format!(
                "`:check` follows small steps, and `{}` takes none",
                strategy.info().name
            ))
            .hint("change to `:eager` or `:lazy`, give a tree, or claim the result with `:assert e ~> v`"));
        };
        let (mut vouched, mut links) = (self.rows_as_printed(&written, &*start)?.into_iter(), Vec::new());
        for row in &written.rows[1..] {
            let (term, cells, printed) = match vouched.next().ok_or_else(|| self.read_row(row, &written, &mut reader)) {
                Ok(term) => (term, Vec::new(), String::new()),
                Err(read) => match read? {
                    Read::Own(program) => (program.subject(), Vec::new(), String::new()),
                    Read::Ml(State { term, cells, printed, .. }) => {
                        // The name that starts a chain means its expression there, so it cannot also pass for its value.
                        let is_start = start_name.is_some() && address_of_name(&term) == start_name;
                        let term = if is_start { expression_if_name(term) } else { term };
                        (self.adopt(&*strategy, &term, &row.place)?.subject(), cells, printed)
                    }
                },
            };
            links.push(Link {
                arrow: row.arrow,
                term,
                cells,
                printed,
                rules: row.rules.clone(),
                place: row.place.clone(),
            });
        }
        reader.reader.warnings.into_iter().for_each(|warning| self.warn(warning));
        let chain = Chain { start: start.subject(), links, is_open: written.is_open };
        let (state, view) = (&self.state, self.viewpoint());
        let (budget, hints) = (state.settings.view_budget(), state.settings.hints);
        let referee =
            Referee { strategy: &*strategy, others: &state.strategies, context: state.context(), budget, hints };
        let answer = referee.judge(&chain, run, &mut view.printer(LINE_ROOM))?;
        Ok((chain, answer))
    }

    fn divide_chain(&self, text: &Snippet) -> Result<Written, Error> {
        let names = std::cell::LazyCell::new(|| {
            let book = self.state.strategy.rules(Style::Sos);
            book.rules().flat_map(|rule| [rule.name.clone(), to_ascii(&rule.name)]).collect::<FxHashSet<String>>()
        });
        let legend = Legend::default();
        let reads = |text: &Snippet| {
            let mut reader = StateReader::new(self.state.context().reader(), &legend, |_, _| true);
            self.read_state(text, &legend, &mut reader).is_ok()
        };
        Divider { lexis: self.state.lexis(), is_rule: &|name| names.contains(name), reads: &reads }.divide(text)
    }

    /// A trace may show a term in the `frames` or the `machine` style.
    fn read_row(&self, row: &Row, chain: &Written, reader: &mut StateReader) -> Result<Read, Error> {
        let mut read = |text: &Snippet| self.read_state(text, &chain.legend, reader);
        let groups = self.state.notation != Notation::Sexp;
        let plugged = chain.is_trace.then(|| focused(&row.text, groups, &mut |text| read(text).is_ok())).flatten();
        read(plugged.as_ref().unwrap_or(&row.text)).map_err(|error| placed(error, row))
    }

    fn read_state(&self, text: &Snippet, legend: &Legend, reader: &mut StateReader) -> Result<Read, Error> {
        let read = |text: &Snippet| self.state.language().read(text, &self.state.context());
        let own = match self.state.lexis() {
            Lexis::Plain if !legend.is_empty() => legend.spell_out(
                text.text(),
                |_, _| false,
                |spelt| read(&Snippet::whole(Source::new("<trace>", spelt))),
            ),
            _ => read(text),
        };
        match own? {
            Some(Input::Program(program)) => Ok(Read::Own(program)),
            Some(_) => Err(Error::usage("this is a definition, and a term is needed").within(text)),
            None => Ok(Read::Ml(read_back(reader.state(text, &[])?)?)),
        }
    }

    /// The terms of the first rows of a pasted trace, as far as they are just what `:trace` prints. So
    /// a trace holds even if it shows something that has no syntax, such as a continuation.
    fn rows_as_printed(&self, chain: &Written, start: &dyn Program) -> Result<Vec<Expr>, Error> {
        let (rows, mut agreed) = (&chain.rows[1..], 0);
        let mut view = Viewpoint { detail: Detail::Brief, ..self.viewpoint() };
        view.settings.show = rows.iter().filter(|row| row.arrow == Arrow::Step).count() as u64 + 1;
        // The run need not be finished.
        view.settings.view_limit = view.settings.view_limit.min(view.settings.show);
        for style in [Style::Context, Style::Frames, Style::Machine] {
            if !chain.is_trace || agreed == rows.len() {
                break;
            }
            view.settings.style = style;
            let trace = view.trace(self.state.strategy.info(), start)?;
            let differs = |(name, meaning): &(Doc, Doc)| {
                let written = chain.legend.get(name.text()).or(chain.legend.get(name.to_ascii().text()));
                let is_used = || rows.iter().any(|row| row.text.text().contains(name.text()));
                written.map_or_else(is_used, |written| !is_spelt(meaning, written))
            };
            let agrees = |(row, line): &(&Row, &view::TraceLine)| {
                let is_step = matches!(line.kind, LineKind::Step(_));
                row.arrow == if is_step { Arrow::Step } else { Arrow::Same }
                    && is_spelt(&with_store(&line.state.term, &line.state.store), row.text.text())
            };
            if !trace.legend.iter().any(differs) {
                agreed = agreed.max(rows.iter().zip(&trace.lines).take_while(agrees).count());
            }
        }
        let Watched::Steps(mut run) = start.watch()? else { return Ok(Vec::new()) };
        let term = |row: &Row| {
            if row.arrow == Arrow::Step {
                run.step()?;
            }
            Ok(run.term()?)
        };
        rows[..agreed].iter().map(term).collect()
    }

    fn refuse_unknown_locations(&self, start: &Term) -> Result<(), Error> {
        let is_unknown = |kind: &Kind| matches!(kind, Kind::Loc(loc) if self.state.store.get(*loc).is_none());
        let Some(unknown) = start.find(Has::LOCATION, is_unknown)? else { return Ok(()) };
        Err(Error::scope("the store has no such location")
            .at(unknown.span())
            .hint("start the chain from the `ref` that makes it"))
    }
}

fn address_of_name(term: &Term) -> Option<usize> {
    if let Kind::Def(def) = term.kind() { Some(def.address()) } else { None }
}

/// Whether a text is this one, in Unicode or ASCII, however its lines are broken.
fn is_spelt(doc: &Doc, text: &str) -> bool {
    [doc, &doc.to_ascii()].iter().any(|doc| doc.text().split_whitespace().eq(text.split_whitespace()))
}

/// Points an error at a row, if it is in a text that was put together from the row.
fn placed(error: Error, row: &Row) -> Error {
    match &error.source {
        Some(source) if !Rc::ptr_eq(source, &row.place.source) => {
            Error::new(error.class, &error.message).within(&row.place)
        }
        _ => error.within(&row.place),
    }
}
