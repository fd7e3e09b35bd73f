//! Replies about runs: results, traces, places in a trace, and comparisons.

use serde::Serialize;

use super::{Derivation, Table};
use crate::doc::{Doc, Role};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Outcome {
    Value,
    Stuck,
    Raised,
    Cycle,
    Limit,
    Interrupted,
}

impl Outcome {
    pub(crate) const ALL: [Outcome; 6] =
        [Outcome::Value, Outcome::Stuck, Outcome::Raised, Outcome::Cycle, Outcome::Limit, Outcome::Interrupted];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Outcome::Value => "value",
            Outcome::Stuck => "stuck",
            Outcome::Raised => "raised",
            Outcome::Cycle => "cycle",
            Outcome::Limit => "limit",
            Outcome::Interrupted => "interrupted",
        }
    }
}

/// How a run ended.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Evaluation {
    pub strategy: String,
    pub outcome: Outcome,
    /// What this strategy calls the value: `value`, `normal form`.
    pub noun: &'static str,
    /// The value, the raised value, or the stuck term with the faulty part marked as a redex.
    pub term: Option<Doc>,
    /// A lazy result before its parts were evaluated.
    pub unforced: Option<Doc>,
    /// Present unless the outcome is a value.
    pub reason: Option<Doc>,
    /// For a judgment that is refuted, the attempt that got furthest, if it is small. It gives the reason too.
    #[serde(skip)]
    pub attempt: Option<Box<Derivation>>,
    pub calls: u64,
    /// Present under a small-step strategy.
    pub steps: Option<u64>,
    pub store: Table,
    pub printed: String,
    /// Present while `typecheck` is on.
    pub ty: Option<Doc>,
    /// What the value is also known as: a Church numeral's number, and defined names.
    pub known_as: Vec<String>,
}

impl Evaluation {
    /// These cells, and then what the run printed.
    pub(crate) fn and_printed(&self, mut cells: Table) -> Table {
        cells.extend(printed_row(&self.printed));
        cells
    }
}

/// `out ↦ "1\n2\n"`, to stand beside a store. Of a long text it has the end.
pub(crate) fn printed_row(printed: &str) -> Option<(Doc, Doc)> {
    const CHARACTERS_SHOWN: usize = 60;
    let (start, _) = printed.char_indices().rev().take(CHARACTERS_SHOWN).last()?;
    let quoted = Doc::of(Role::Faint, if start > 0 { "…" } else { "" });
    Some((Doc::of(Role::Meta, "out"), quoted.with(Role::Literal, &format!("{:?}", &printed[start..]))))
}

/// A term at one moment of a run.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct State {
    /// For a program, the whole term. For a person, the term in the chosen style, with marks.
    pub term: Doc,
    /// The store's cells, then the heap's, and for a person the end of what has been printed.
    pub store: Table,
    /// For a program, all that has been printed.
    #[serde(skip)]
    pub printed: String,
    /// Lines to show beneath: a renaming, a type.
    pub notes: Vec<Doc>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Trace {
    pub start: State,
    /// The view model has them as rows.
    #[serde(skip)]
    pub lines: Vec<TraceLine>,
    /// Counted steps that have no line.
    pub omitted: u64,
    pub end: Evaluation,
    pub legend: Table,
    /// Closing sentences, such as the verdict of `:safety`.
    pub remarks: Vec<Doc>,
}

#[derive(Clone, Debug)]
pub(crate) struct TraceLine {
    pub kind: LineKind,
    /// The axiom of a step; for another line, a word such as `push`.
    pub rule: String,
    /// The congruence rules that lead to it, from the outside in, in the `sos` style.
    pub congruences: Vec<String>,
    pub state: State,
    /// Present only in an export that can unfold it.
    pub derivation: Option<Derivation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineKind {
    /// A counted step, numbered from 1.
    Step(u64),
    /// A name was unfolded: an `=` line.
    Unfolding,
    /// A push or a pop of the `machine` style.
    Move,
    /// An uncounted step in a part of a lazy result.
    PartStep,
    /// A counted call of a big-step run, inside `depth` others.
    Call { number: u64, depth: usize },
    /// The result of the last open call at this depth.
    Return { depth: usize },
    /// `state.term` is a sentence about the trace: `3 steps hidden`.
    Remark,
}

impl TraceLine {
    pub(crate) fn is_counted(&self) -> bool {
        matches!(self.kind, LineKind::Step(_) | LineKind::Call { .. })
    }

    /// How much text it has, without its derivation.
    pub(crate) fn bytes(&self) -> usize {
        let State { term, store, notes, .. } = &self.state;
        let docs = store.iter().map(|(_, contents)| contents).chain(notes).chain([term]);
        docs.map(Doc::text).chain(self.congruences.iter().map(String::as_str)).map(str::len).sum()
    }

    pub(crate) fn new(kind: LineKind, rule: impl Into<String>, state: State) -> TraceLine {
        TraceLine { kind, rule: rule.into(), congruences: Vec::new(), state, derivation: None }
    }
}

/// Where `:step` stands.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Position {
    pub step: u64,
    pub state: State,
    /// The rule that led here, and in the `sos` style the congruences around it.
    pub rule: Option<String>,
    pub congruences: Vec<String>,
    /// Present if no step can follow.
    pub end: Option<Evaluation>,
    pub legend: Table,
    /// Each successor, if there are several.
    pub choices: Vec<Choice>,
    /// For a page, a term of `ml` with every redex marked, whether or not the strategy takes it.
    pub redexes: Option<Doc>,
    /// Why the move stopped short, if it did.
    pub remark: Option<Doc>,
    /// The commands that can be used next.
    pub moves: Vec<&'static str>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Choice {
    /// The present term, with this step's redex marked.
    pub before: Doc,
    pub rule: String,
    pub after: Doc,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Comparison {
    pub subject: Doc,
    pub results: Vec<Evaluation>,
    /// Where small-step traces first part: a sentence, then each strategy and the term it steps to.
    pub partings: Vec<(Doc, Table)>,
}

/// Every way in which a program can end.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Outcomes {
    pub results: Vec<Way>,
    /// Results that are not listed.
    pub omitted: u64,
    /// Why there may be more.
    pub cut_off: Option<Doc>,
    /// Whether some path goes round a cycle.
    pub may_loop: bool,
}

/// A result, and a shortest way to it.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Way {
    pub end: Evaluation,
    /// The rule of each step, with what `:choose` is given where there is a choice.
    pub turns: Vec<Doc>,
}
