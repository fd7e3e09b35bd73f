//! A run step by step, or call by call, and one place in it.

use super::page::{GAP, Page, Row, beside, commas};
use super::results::{ending, known_as, store, with_store};
use crate::base::words::counted;
use crate::doc::{Doc, Line, Role};
use crate::reply::{LineKind, Outcome, Position, State, Trace, TraceLine};

pub(super) fn trace(page: &mut Page, trace: &Trace) {
    let last_number = trace.lines.iter().rev().find_map(|line| number(line.kind)).unwrap_or(0);
    let mut listing = Listing::new(page, last_number);
    listing.align_stores(trace);
    if !is_one_call(trace) {
        listing.state(listing.gutter(None, ""), &trace.start, Doc::new());
    }
    let mut lines = trace.lines.iter().peekable();
    while let Some(line) = lines.next() {
        let answer = match line.kind {
            LineKind::Call { depth, .. } => lines.next_if(|next| next.kind == LineKind::Return { depth }),
            _ => None,
        };
        listing.line(line, answer);
    }
    listing.conclude(trace);
    let rows = listing.rows;
    page.put_rows(&rows);
    page.put_legend(&trace.legend);
    match known_as(&trace.end) {
        Some(aliases) => page.put(&ending(&trace.end).with(Role::Plain, "   ").then(&aliases)),
        None => page.put(&ending(&trace.end)),
    }
    trace.remarks.iter().for_each(|remark| page.put(remark));
}

pub(super) fn position(page: &mut Page, position: &Position) {
    let mut listing = Listing::new(page, position.step);
    let arrow = if position.step == 0 { "" } else { "→" };
    let label = rules(&position.congruences, position.rule.as_deref().unwrap_or(""));
    listing.state(listing.gutter(Some(position.step), arrow), &position.state, label);
    let rows = listing.rows;
    page.put_rows(&rows);
    page.put_legend(&position.legend);
    position.end.iter().for_each(|end| page.put(&ending(end)));
    position.remark.iter().for_each(|remark| page.put(remark));
    page.put_moves(&position.moves);
}

/// Whether the term is itself the only outermost call, so that the call's lines can stand for it.
fn is_one_call(trace: &Trace) -> bool {
    let mut outermost = trace.lines.iter().filter(|line| matches!(line.kind, LineKind::Call { depth: 0, .. }));
    outermost.next().is_some_and(|call| call.state.term.text() == trace.start.term.text()) && outermost.next().is_none()
}

fn number(kind: LineKind) -> Option<u64> {
    match kind {
        LineKind::Step(number) | LineKind::Call { number, .. } => Some(number),
        _ => None,
    }
}

/// The rules of a step, from the outside in.
fn rules(congruences: &[String], axiom: &str) -> Doc {
    let congruences = congruences.iter().map(|rule| Doc::of(Role::Faint, rule));
    commas(congruences.chain([Doc::of(Role::Rule, axiom)]))
}

/// The rows of a trace, while they are collected.
struct Listing<'a> {
    page: &'a Page,
    digits: usize,
    /// How wide every term is made, so that the stores beside them line up.
    term_width: usize,
    rows: Vec<Row>,
}

impl<'a> Listing<'a> {
    fn new(page: &'a Page, last_number: u64) -> Listing<'a> {
        Listing { page, digits: last_number.to_string().len(), term_width: 0, rows: Vec::new() }
    }

    /// Gives the stores a column of their own, if there is room for one.
    fn align_stores(&mut self, trace: &Trace) {
        let states = || trace.lines.iter().map(|line| &line.state).chain([&trace.start]);
        let width = |doc: &Doc| self.page.line(doc).width();
        let terms = states().filter(|state| !state.store.is_empty()).map(|state| width(&state.term)).max();
        let Some(terms) = terms else { return };
        let stores = states().map(|state| width(&store(&state.store))).max().unwrap_or(0);
        let labels = trace.lines.iter().map(|line| width(&rules(&line.congruences, &line.rule))).max().unwrap_or(0);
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

    /// Adds a line. A call is given with its `answer` if it made no other calls.
    fn line(&mut self, line: &TraceLine, answer: Option<&TraceLine>) {
        let label = rules(&line.congruences, &line.rule);
        let aside = Doc::of(Role::Faint, &line.rule);
        match line.kind {
            LineKind::Step(number) => self.state(self.gutter(Some(number), "→"), &line.state, label),
            LineKind::PartStep => self.state(self.gutter(None, "→"), &line.state, label),
            LineKind::Unfolding => self.state(self.gutter(None, "="), &line.state, aside),
            LineKind::Move => self.state(self.gutter(None, "·"), &line.state, aside),
            LineKind::Remark => self.remark(line.state.term.clone()),
            LineKind::Call { number, depth } => {
                let mut state = answer.unwrap_or(line).state.clone();
                if answer.is_some() {
                    let mut call = line.state.term.clone();
                    call.space().put(Role::Symbol, "⇓ ").append(&state.term);
                    state.term = call;
                }
                self.nested(Some(number), depth, "", &state);
            }
            LineKind::Return { depth } => self.nested(None, depth, "⇓ ", &line.state),
        }
    }

    fn state(&mut self, lead: Line, state: &State, label: Doc) {
        self.hanging_state(lead, Line::default(), state, label);
    }

    fn hanging_state(&mut self, lead: Line, hang: Line, state: &State, label: Doc) {
        let mut term = state.term.clone();
        if !state.store.is_empty() {
            term.plain(&" ".repeat(self.term_width.saturating_sub(self.page.line(&term).width())));
        }
        let margin = beside(&hang, lead.width() + 2, &Line::default());
        self.rows.push(Row { lead, hang, body: with_store(&term, &state.store), label });
        let note = |note: &Doc| Row { lead: margin.clone(), body: note.clone(), ..Row::default() };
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
        let lead = beside(&margin(number), 0, &self.page.sign(Role::Symbol, sign));
        self.hanging_state(lead, margin(None), state, Doc::new());
    }

    fn remark(&mut self, sentence: Doc) {
        let lead = self.gutter(None, "⋮");
        self.rows.push(Row { lead, body: sentence, ..Row::default() });
    }

    /// Adds what was left out, and the result if no line has shown it.
    fn conclude(&mut self, trace: &Trace) {
        let is_small_step = trace.end.steps.is_some();
        if trace.omitted > 0 {
            let more = counted(trace.omitted, if is_small_step { "more step" } else { "more call" });
            self.remark(Doc::prose(Role::Faint, &format!("{more}; `:set show N` prints N of them")));
        }
        let Some(term) = trace.end.term.clone() else { return };
        let last = trace.lines.last();
        let has_returned = last
            .is_some_and(|line| line.kind == LineKind::Return { depth: 0 } && line.state.term.text() == term.text());
        if trace.omitted == 0 && (is_small_step || (has_returned && is_one_call(trace) && trace.end.store.is_empty())) {
            return;
        }
        let sign = match trace.end.outcome {
            _ if is_small_step => "→",
            Outcome::Value => "⇓",
            _ => "✗",
        };
        let state = State { term, store: trace.end.store.clone(), notes: Vec::new() };
        self.state(self.gutter(None, sign), &state, Doc::new());
    }
}
