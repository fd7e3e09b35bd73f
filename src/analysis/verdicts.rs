//! The verdicts on a file's chains, trees and Elsa blocks, each at the place where it goes wrong.

use std::path::Path;

use super::Problem;
use super::places::Places;
use crate::base::error::Class;
use crate::base::source::{Source, Span};
use crate::doc::Doc;
use crate::session::{Session, is_spec_file};
use crate::view::{Answer, Body, Finding};

impl Session {
    /// Each wrong arrow and node in a file, as [`Session::analyse`] takes it. It runs only the definitions
    /// and the checks, each under a short limit; one that meets the limit gets a warning.
    pub fn verify(&self, path: &Path, text: &str) -> Vec<Problem> {
        let source = Source::new(&path.display().to_string(), text);
        let (places, mut problems) = (std::cell::LazyCell::new(|| Places::new(&source, text)), Vec::new());
        if is_spec_file(path) {
            return problems;
        }
        self.judge_claims(path, &source, |item, reply| match &*reply.body {
            Body::Answer(answer) if !answer.holds => problems.extend(mistakes(answer, item, &places)),
            Body::Error(error) => {
                let problem = Problem::of(error, places.range(item), &places);
                problems.push(Problem { is_error: error.class != Class::Limit, ..problem });
            }
            _ => {}
        });
        problems
    }
}

fn mistakes(answer: &Answer, item: Span, places: &Places) -> Vec<Problem> {
    let problem = |span, is_error, message: &str| Problem {
        range: places.range(span),
        is_error,
        message: message.into(),
        related: Vec::new(),
    };
    if let Some(tree) = &answer.tree {
        let at_nodes = tree.nodes.iter().filter_map(|node| match &node.finding {
            Finding::Wrong { reason, .. } => Some(problem(node.range.0.span, true, reason.text())),
            Finding::Open => Some(problem(node.range.0.span, false, "this is not yet derived")),
            Finding::Right | Finding::Unchecked => None,
        });
        return at_nodes.collect();
    }
    let links = answer.sequence.as_ref().map_or(&[][..], |sequence| &sequence.links[..]);
    let wrong = answer.sequence.as_ref().and_then(|sequence| links.get(sequence.right));
    let is_undecided = answer.sequence.as_ref().is_some_and(|sequence| sequence.is_undecided);
    let place = wrong.or(links.last()).map_or(item, |link| link.range.0.span);
    let message = Doc::stack([answer.summary.clone()].into_iter().chain(answer.reason.clone()));
    vec![problem(place, wrong.is_some() && !is_undecided, message.text())]
}
