//! A run step by step, or call by call, and one place in it.

use std::borrow::Cow;

use super::page::{GAP, Page, Row, beside};
use crate::base::bulk::{Bulk, until_halted};
use crate::doc::{Doc, Line, Role};
use crate::render::content::listing::{self, Listed, closing, point_at_fault, rules};
use crate::render::content::results::{ending, store, with_store};
use crate::view::{Position, State, Trace};

pub(super) fn trace(page: &mut Page, trace: &Trace) {
    let listed = listing::listing(trace);
    let mut listing = Listing::new(page, listed.iter().rev().find_map(|row| row.number).unwrap_or(0));
    listing.align_stores(trace);
    until_halted(listed).for_each(|row| listing.add(row));
    let rows = listing.rows;
    page.put_rows(&rows);
    page.put_legend(&trace.legend);
    closing(trace).iter().for_each(|sentence| page.put(sentence));
}

pub(super) fn position(page: &mut Page, position: &Position) {
    let mut listing = Listing::new(page, position.step);
    let arrow = if position.step == 0 { "" } else { "→" };
    let label = rules(&position.congruences, position.rule.as_deref().unwrap_or(""));
    let mut state = Cow::Borrowed(&position.state);
    position.end.iter().for_each(|end| point_at_fault(&mut state, end));
    for (number, choice) in (1..).zip(&position.choices) {
        let lead = Doc::of(Role::Faint, &format!(":choose {number}  ")).with(Role::Symbol, "→ ");
        state.to_mut().notes.push(lead.then(&choice.after).with(Role::Plain, "   ").with(Role::Rule, &choice.rule));
    }
    listing.state(listing.gutter(Some(position.step), arrow), Line::default(), &state, label);
    let rows = listing.rows;
    page.put_rows(&rows);
    page.put_legend(&position.legend);
    position.end.iter().for_each(|end| page.put(&ending(end)));
    position.remark.iter().for_each(|remark| page.put(remark));
    page.put_moves(&position.moves);
}

/// The rows of a trace, while they are collected.
struct Listing<'a> {
    page: &'a Page,
    digits: usize,
    /// How wide every term is made, so that the stores beside them line up.
    term_width: usize,
    rows: Bulk<Row>,
}

impl<'a> Listing<'a> {
    fn new(page: &'a Page, last_number: u64) -> Listing<'a> {
        Listing { page, digits: last_number.to_string().len(), term_width: 0, rows: Bulk::default() }
    }

    /// Gives the stores a column of their own, if there is room for one.
    fn align_stores(&mut self, trace: &Trace) {
        let states = || until_halted(&trace.lines).map(|line| &line.state).chain([&trace.start]);
        let width = |doc: &Doc| self.page.line(doc).width();
        let terms = states().filter(|state| !state.store.is_empty()).map(|state| width(&state.term)).max();
        let Some(terms) = terms else { return };
        let stores = states().map(|state| width(&store(&state.store))).max().unwrap_or(0);
        let labels =
            until_halted(&trace.lines).map(|line| width(&rules(&line.congruences, &line.rule))).max().unwrap_or(0);
        let needed = self.gutter(None, "").width() + terms + GAP + stores + GAP + labels;
        if trace.end.steps.is_some() && needed <= self.page.width {
            self.term_width = terms;
        }
    }

    /// `12 → `, or as much space.
    fn gutter(&self, number: Option<u64>, sign: &str) -> Line {
        let number = number.map_or(String::new(), |number| number.to_string());
        let mut line = self.page.sign(Role::Faint, &format!("{number:>0$} ", self.digits));
        let width = line.width() + self.page.sign(Role::Symbol, "→ ").width();
        line.append(&self.page.sign(Role::Symbol, sign)).push(Role::Plain, " ").pad(width);
        line
    }

    fn add(&mut self, row: Listed) {
        match row.depth {
            Some(depth) => self.nested(row.number, depth, row.sign, &row.state),
            None => self.state(self.gutter(row.number, row.sign), Line::default(), &row.state, row.label),
        }
    }

    fn state(&mut self, lead: Line, hang: Line, state: &State, label: Doc) {
        let mut term = state.term.clone();
        if !state.store.is_empty() {
            term.plain(&" ".repeat(self.term_width.saturating_sub(self.page.line(&term).width())));
        }
        let margin = beside(&hang, lead.width() + 2, &Line::default());
        self.rows.push(Row { lead, hang, body: with_store(&term, &state.store), label, is_aside: false });
        let note = |note: &Doc| Row { lead: margin.clone(), body: note.clone(), is_aside: true, ..Row::default() };
        self.rows.extend(state.notes.iter().map(note));
    }

    /// Adds a call or a result, behind a guide line for each call that is still open.
    fn nested(&mut self, number: Option<u64>, depth: usize, sign: &str, state: &State) {
        let most = self.page.width / 5;
        let guides = match depth <= most {
            true => "│ ".repeat(depth),
            false => format!("{}[{depth}] ", "│ ".repeat(most)),
        };
        let margin = |number| beside(&self.gutter(number, ""), 0, &self.page.sign(Role::Faint, &guides));
        let lead = beside(&margin(number), 0, &self.page.sign(Role::Symbol, format!("{sign} ").trim_start()));
        self.state(lead, margin(None), state, Doc::new());
    }
}
