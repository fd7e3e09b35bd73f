//! What a session answers. A reply is plain data: its terms are already printed, as text marked by
//! meaning, so a renderer knows nothing of terms or strategies.

mod checked;
mod properties;
mod rules;
mod runs;
mod tally;
mod trees;
mod worksheet;

pub(crate) use checked::{Agreement, Arrow, CheckedNode, CheckedTree, Finding, Link, Range, Sequence};
pub(crate) use properties::{Failure, Property, Testing};
pub(crate) use rules::{Inference, RuleBook, RuleSection};
pub(crate) use runs::{
    Choice, Comparison, Evaluation, LineKind, Outcome, Outcomes, Position, State, Trace, TraceLine, Way, printed_row,
};
pub use tally::Tally;
pub(crate) use trees::{Derivation, Edge, Graph, Node, Status, Surroundings, TreeStyle};
pub(crate) use worksheet::{Question, Work, Worksheet, WrittenNode, WrittenStep};

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::base::error::Error;
use crate::doc::{Doc, Role};

/// The answer to one item. It serialises as the view model, which `docs/view-model.md` describes.
#[derive(Clone, Debug)]
pub struct Reply {
    pub(crate) body: Box<Body>,
    pub(crate) warnings: Vec<String>,
    /// What the item itself printed. A view prints nothing: it shows what a run would print.
    pub(crate) printed: String,
    /// What a dialect's own implementation would print of the result. If that is nothing, text does not show it.
    pub(crate) echo: Option<String>,
    /// Whether the item loaded a file in which an item failed.
    pub(crate) has_failed_inside: bool,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", content = "body", rename_all = "lowercase")]
pub(crate) enum Body {
    /// A plain run.
    Result(Evaluation),
    Trace(Trace),
    Position(Position),
    Compare(Comparison),
    Derivation(Derivation),
    Graph(Graph),
    Outcomes(Outcomes),
    Test(Testing),
    Rules(RuleBook),
    Worksheet(Worksheet),
    Type {
        subject: Doc,
        ty: Doc,
        note: Option<String>,
    },
    Term {
        term: Doc,
        notes: Vec<Doc>,
    },
    Names(Vec<String>),
    Answer(Answer),
    Definition(Vec<Defined>),
    Error(Error),
    /// The reply of any other command. It may be empty.
    Ok(Doc),
    Quit,
}

/// Names and what each stands for: a store, a heap, or the abbreviations of a `where` list.
pub(crate) type Table = Vec<(Doc, Doc)>;

/// The entries that these documents name, and those that they name in turn.
pub(crate) fn in_reach<'a>(table: &'a Table, docs: impl IntoIterator<Item = &'a Doc>) -> Table {
    let mut unseen: FxHashMap<&str, usize> =
        table.iter().enumerate().map(|(index, (name, _))| (name.text(), index)).collect();
    let mut to_search: Vec<&Doc> = docs.into_iter().collect();
    let mut reached = Vec::new();
    while let Some(doc) = to_search.pop() {
        for index in doc.names().filter_map(|word| unseen.remove(word)) {
            reached.push(index);
            to_search.push(&table[index].1);
        }
    }
    reached.sort_unstable();
    reached.into_iter().map(|index| table[index].clone()).collect()
}

/// The verdict of `:assert`, `:alpha` or `:check`.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct Answer {
    pub holds: bool,
    /// A few words after the mark: `holds`, `α-equivalent`.
    pub summary: Doc,
    /// Why not. In text it stands on its own lines.
    pub reason: Option<Doc>,
    /// What kept a graded item from being judged.
    pub error: Option<Error>,
    /// What a chain claims.
    pub sequence: Option<Sequence>,
    /// What a written derivation claims, and what was found at each node.
    pub tree: Option<CheckedTree>,
    /// The first wrong arrow of a chain, from 1.
    pub step: Option<u64>,
    /// The file and the name of a graded item.
    pub origin: Option<(String, String)>,
}

/// One name that a definition made.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Defined {
    pub name: String,
    /// The whole line: `x : int = 3`.
    pub shown: Doc,
    pub note: Option<String>,
}

impl Reply {
    pub(crate) fn ok(text: &str) -> Reply {
        Body::Ok(Doc::prose(Role::Plain, text)).into()
    }

    /// Whether the item was an error, a false claim, or a plain run that gave no value; or loaded a
    /// file that has one.
    pub fn is_failure(&self) -> bool {
        match &*self.body {
            Body::Error(_) => true,
            Body::Answer(answer) => !answer.holds,
            Body::Test(testing) => !testing.holds(),
            Body::Result(evaluation) => evaluation.outcome != Outcome::Value,
            _ => self.has_failed_inside,
        }
    }

    /// What the program printed, exactly. Pass it through [`visible`](crate::visible) before a terminal sees it.
    pub fn printed(&self) -> &str {
        &self.printed
    }

    /// As [`Reply::printed`], but the reply's text then leaves it out.
    pub fn take_printed(&mut self) -> String {
        std::mem::take(&mut self.printed)
    }

    /// Whether it is best seen drawn: a trace, a tree, a comparison, a graph or a set of rules.
    pub fn is_view(&self) -> bool {
        matches!(*self.body, Body::Trace(_) | Body::Derivation(_) | Body::Compare(_) | Body::Graph(_) | Body::Rules(_))
    }

    /// What it printed, and then its result if its language prints that too, as Racket does.
    pub fn output(&self) -> String {
        [self.printed(), self.echo.as_deref().unwrap_or_default()].concat()
    }

    /// Whether the item was refused. A terminal shows such a reply on its error stream.
    pub fn is_error(&self) -> bool {
        matches!(*self.body, Body::Error(_))
    }

    /// Whether the item was `:quit`.
    pub fn is_quit(&self) -> bool {
        matches!(*self.body, Body::Quit)
    }
}

impl Answer {
    /// The verdict and its reason, as plain text.
    pub(crate) fn objection(&self) -> String {
        format!("{}: {}", self.summary.text(), self.reason.as_ref().map_or("", Doc::text))
    }
}

impl Body {
    pub(crate) fn error(&self) -> Option<&Error> {
        match self {
            Body::Error(error) => Some(error),
            Body::Answer(answer) => answer.error.as_ref(),
            _ => None,
        }
    }
}

impl From<Body> for Reply {
    fn from(body: Body) -> Reply {
        let printed = if let Body::Result(run) = &body { run.printed.clone() } else { String::new() };
        Reply { body: Box::new(body), warnings: Vec::new(), printed, echo: None, has_failed_inside: false }
    }
}

impl From<Error> for Reply {
    fn from(error: Error) -> Reply {
        Body::Error(error).into()
    }
}
