//! Questions to print, with blanks to fill in by hand. What a blank stands for is not kept, so no format can give it
//! away.

use serde::Serialize;

use super::{Derivation, LineKind, State, Table, Trace, in_reach};
use crate::doc::Doc;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Worksheet {
    pub title: String,
    /// Without one, there is a blank for the name.
    pub student: Option<String>,
    pub questions: Vec<Question>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Question {
    pub name: String,
    pub points: f64,
    /// Sentences, with code in backquotes. An empty line begins a paragraph.
    pub text: String,
    /// Code to show under the text, such as the definitions that may be used. It may be empty.
    pub given: Doc,
    pub work: Work,
}

/// What there is to fill in. Each `None` is a blank.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum Work {
    Steps {
        start: State,
        steps: Vec<Option<WrittenStep>>,
        legend: Table,
    },
    Tree {
        /// In pre-order.
        nodes: Vec<WrittenNode>,
        legend: Table,
    },
    /// A term, which may be empty, and then its answer or else so many blank lines.
    Lines {
        term: Doc,
        answer: Option<Doc>,
        lines: usize,
    },
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct WrittenStep {
    pub state: State,
    pub rule: String,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct WrittenNode {
    pub depth: usize,
    pub judgment: Option<Doc>,
    pub rule: Option<String>,
}

impl Work {
    /// The counted steps of a small-step trace. `is_shown` is given their places, from 0.
    pub(crate) fn steps(trace: &Trace, is_shown: impl Fn(usize) -> bool) -> Work {
        // A mark would point at the next step's redex.
        let bare =
            |state: &State| State { term: state.term.unmarked(), store: state.store.clone(), ..State::default() };
        let counted = trace.lines.iter().filter(|line| matches!(line.kind, LineKind::Step(_)));
        let steps: Vec<Option<WrittenStep>> = (counted.enumerate())
            .map(|(at, line)| is_shown(at).then(|| WrittenStep { state: bare(&line.state), rule: line.rule.clone() }))
            .collect();
        let start = bare(&trace.start);
        let states = steps.iter().flatten().map(|step| &step.state).chain([&start]);
        let shown = states.flat_map(|state| state.store.iter().map(|(_, contents)| contents).chain([&state.term]));
        Work::Steps { legend: in_reach(&trace.legend, shown), start, steps }
    }

    /// `is_shown` is given each node's place in pre-order. A root that is not shown keeps its `question`, if it has one.
    pub(crate) fn tree(tree: &Derivation, is_shown: impl Fn(usize) -> bool) -> Work {
        let written = |(at, node): (usize, &super::Node)| WrittenNode {
            depth: node.depth,
            judgment: if is_shown(at) { Some(&node.judgment) } else { node.question.as_ref().filter(|_| at == 0) }
                .map(Doc::unmarked),
            rule: is_shown(at).then(|| node.rule.clone()),
        };
        let nodes: Vec<WrittenNode> = tree.nodes.iter().enumerate().map(written).collect();
        Work::Tree { legend: in_reach(&tree.legend, nodes.iter().filter_map(|node| node.judgment.as_ref())), nodes }
    }
}
