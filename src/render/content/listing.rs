//! The rows of a trace: a step, a call, a result or a remark each.

use std::borrow::Cow;

use serde::Serialize;

use super::commas;
use super::results::{ending, known_as};
use crate::base::bulk::until_halted;
use crate::base::words::counted;
use crate::doc::{Doc, Role};
use crate::view::{Derivation, Evaluation, LineKind, Outcome, State, Trace, TraceLine};

/// The sign of a row whose term is a sentence.
pub(in crate::render) const REMARK: &str = "⋮";

#[derive(Serialize)]
pub(in crate::render) struct Listed<'a> {
    pub number: Option<u64>,
    /// What stands before the term: `→`, `=`, `⇓`.
    pub sign: &'static str,
    /// For a call or its result, how many other calls are open.
    pub depth: Option<usize>,
    pub state: Cow<'a, State>,
    pub label: Doc,
    pub derivation: Option<&'a Derivation>,
}

impl<'a> Listed<'a> {
    fn new(sign: &'static str, state: Cow<'a, State>) -> Listed<'a> {
        Listed { number: None, sign, depth: None, state, label: Doc::new(), derivation: None }
    }
}

pub(in crate::render) fn listing(trace: &Trace) -> Vec<Listed<'_>> {
    let mut rows = Vec::new();
    if !is_one_call(trace) {
        rows.push(Listed::new("", Cow::Borrowed(&trace.start)));
    }
    let mut lines = until_halted(&trace.lines).peekable();
    while let Some(line) = lines.next() {
        let answer = match line.kind {
            LineKind::Call { depth, .. } => lines.next_if(|next| next.kind == LineKind::Return { depth }),
            _ => None,
        };
        rows.push(row(line, answer));
    }
    if let Some(last) = rows.last_mut() {
        point_at_fault(&mut last.state, &trace.end);
    }
    rows.extend(omission(trace));
    rows.extend(result(trace));
    rows
}

/// If `state` shows the term at which the run is stuck, marks the part to which no rule applies.
pub(in crate::render) fn point_at_fault(state: &mut Cow<State>, end: &Evaluation) {
    if let (Outcome::Stuck, Some(term)) = (end.outcome, &end.term)
        && state.term.text() == term.text()
    {
        state.to_mut().term = term.clone();
    }
}

/// The rules of a step, from the outside in.
pub(in crate::render) fn rules(congruences: &[String], axiom: &str) -> Doc {
    let congruences = congruences.iter().map(|rule| Doc::of(Role::Faint, rule));
    commas(congruences.chain([Doc::of(Role::Rule, axiom)]))
}

/// The sentences that close a trace.
pub(in crate::render) fn closing(trace: &Trace) -> Vec<Doc> {
    let ending = match known_as(&trace.end) {
        Some(aliases) => ending(&trace.end).with(Role::Plain, "   ").then(&aliases),
        None => ending(&trace.end),
    };
    std::iter::once(ending).chain(trace.remarks.iter().cloned()).collect()
}

/// A call is given with its `answer` if it made no other calls.
fn row<'a>(line: &'a TraceLine, answer: Option<&TraceLine>) -> Listed<'a> {
    let signed =
        |sign| Listed { derivation: line.derivation.as_ref(), ..Listed::new(sign, Cow::Borrowed(&line.state)) };
    let step = || Listed { label: rules(&line.congruences, &line.rule), ..signed("→") };
    let aside = |sign| Listed { label: Doc::of(Role::Faint, &line.rule), ..signed(sign) };
    match line.kind {
        LineKind::Step(number) => Listed { number: Some(number), ..step() },
        LineKind::PartStep => step(),
        LineKind::Unfolding => aside("="),
        LineKind::Move => aside("·"),
        LineKind::Remark => signed(REMARK),
        LineKind::Call { number, depth } => {
            let mut call = Listed { number: Some(number), depth: Some(depth), ..signed("") };
            if let Some(answer) = answer {
                let mut term = line.state.term.clone();
                term.space().put(Role::Symbol, "⇓ ").append(&answer.state.term);
                call.state = Cow::Owned(State { term, ..answer.state.clone() });
            }
            call
        }
        LineKind::Return { depth } => Listed { depth: Some(depth), ..signed("⇓") },
    }
}

fn omission(trace: &Trace) -> Option<Listed<'_>> {
    let more = counted(trace.omitted, if trace.end.steps.is_some() { "more step" } else { "more call" });
    let term = Doc::prose(Role::Faint, &format!("{more}; `:set show N` prints N of them"));
    (trace.omitted > 0).then(|| Listed::new(REMARK, Cow::Owned(State { term, ..State::default() })))
}

/// The result, if no line has shown it.
fn result(trace: &Trace) -> Option<Listed<'_>> {
    let is_small_step = trace.end.steps.is_some();
    let term = trace.end.term.clone()?;
    let store = trace.end.and_printed(trace.end.store.clone());
    let returns_it =
        |line: &TraceLine| line.kind == LineKind::Return { depth: 0 } && line.state.term.text() == term.text();
    let has_returned = trace.lines.last().is_some_and(returns_it);
    if trace.omitted == 0 && (is_small_step || (has_returned && is_one_call(trace) && store.is_empty())) {
        return None;
    }
    let sign = match trace.end.outcome {
        _ if is_small_step => "→",
        Outcome::Value => "⇓",
        _ => "✗",
    };
    Some(Listed::new(sign, Cow::Owned(State { term, store, ..State::default() })))
}

/// Whether the term is itself the only outermost call, so that the call's lines can stand for it.
fn is_one_call(trace: &Trace) -> bool {
    let mut outermost = trace.lines.iter().filter(|line| matches!(line.kind, LineKind::Call { depth: 0, .. }));
    outermost.next().is_some_and(|call| call.state.term.text() == trace.start.term.text()) && outermost.next().is_none()
}
