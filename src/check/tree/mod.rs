//! Finds a written derivation in any of three layouts, and words the verdict on it.

pub(super) mod bars;
pub(super) mod braces;
pub(super) mod outline;

use std::path::Path;
use std::rc::Rc;

use super::figure::{self, Drawing, Layout};
use super::sentence;
use crate::base::error::Error;
use crate::base::legend::Legend;
use crate::base::source::{Snippet, Source};
use crate::base::words::{clipped, counted, grouped};
use crate::derivation::proof::{Claim, Findings, Proof};
use crate::doc::{Breaks, Doc, Role};
use crate::view::{Answer, CheckedNode, CheckedTree, Finding, Range};

/// How many faults the reason lists. The tree has them all.
const FAULTS_LISTED: usize = 100;

/// The tree that a text must be.
pub(crate) fn read(text: &Snippet) -> Result<Proof, Error> {
    recognise(text).unwrap_or_else(|| in_braces(text))
}

/// The tree that a text is, if it is laid out as one.
pub(crate) fn recognise(text: &Snippet) -> Option<Result<Proof, Error>> {
    let (source, after) = (&text.source.text[..text.span.end()], figure::start_of(text));
    if braces::starts(source, after, true) {
        return Some(in_braces(text));
    }
    let (nodes, drawing) = match Drawing::find(source, after) {
        Some(drawing) if drawing.layout == Layout::Bars => (bars::read(source, &drawing.body), drawing),
        Some(drawing) if drawing.layout == Layout::Outline => (outline::read(&drawing.body), drawing),
        _ => return braces::starts(source, after, false).then(|| in_braces(text)),
    };
    Some(proof(nodes.map(|nodes| (nodes, drawing.legend())), text))
}

fn in_braces(text: &Snippet) -> Result<Proof, Error> {
    proof(braces::read(&text.source.text[..text.span.end()], text.span.start()), text)
}

fn proof(read: Result<(Vec<Claim>, Legend), Error>, text: &Snippet) -> Result<Proof, Error> {
    let (nodes, legend) = read.map_err(|error| error.within(text))?;
    Ok(Proof { nodes, legend, model: Vec::new(), hints: true })
}

/// Divides a file of trees. It is one if it is named so, or if it starts with a tree.
pub(crate) fn in_file(source: &Rc<Source>) -> Option<impl Iterator<Item = Snippet> + use<>> {
    let drawing = |text: &str, at: usize| {
        let has_rule = |line: &str| line.contains(" by ") && line.contains('{');
        // Indented trees in braces would all be taken for one drawing, again for each of them.
        text[at..].lines().next().filter(|first| !has_rule(first))?;
        let line = text[..at].trim_end_matches(' ');
        let drawing = Drawing::find(text, if line.is_empty() || line.ends_with('\n') { line.len() } else { at })?;
        let is_drawn = drawing.layout != Layout::Listing && !drawing.body.iter().any(|line| has_rule(line.text));
        is_drawn.then_some((drawing.end, drawing.body.len()))
    };
    let (all, mut at) = (Snippet::whole(source.clone()), braces::skip(&source.text, 0));
    let is_named = Path::new(&source.name).extension().is_some_and(|ending| ending.eq_ignore_ascii_case("drv"));
    let is_one = |(end, rows): (usize, usize)| {
        let text = &source.text[at..end];
        outline::is_judgment(text)
            || (rows > 1 && (text.contains(['─', '└']) || text.contains("\n` ") || bars::has_bar(text)))
    };
    let is_script = source.text[at..].starts_with(':');
    let is_trees = !is_script
        && (is_named || braces::starts(&source.text, 0, true) || drawing(&source.text, at).is_some_and(is_one));
    is_trees.then(|| {
        std::iter::from_fn(move || {
            let (text, start) = (&all.source.text, at);
            let next = text[start..].chars().next()?;
            let end = drawing(text, start).map_or_else(|| braces::extent(text, start).0, |(end, _)| end);
            // A command is no tree, but it must be passed.
            let end = if end > start { end } else { start + text[start..].find('\n').unwrap_or(next.len_utf8()) };
            at = braces::skip(text, end);
            Some(all.slice(start, end))
        })
    })
}

/// `[App]` and `(App)` are `App`, and `?` is no rule.
fn rule_in(label: &str) -> Option<String> {
    let inside = |[open, close]: [char; 2]| label.strip_prefix(open)?.strip_suffix(close);
    (label != "?").then(|| inside(['[', ']']).or(inside(['(', ')'])).unwrap_or(label).into())
}

/// The verdict on a tree from `source`, by the rules that go by this name.
pub(crate) fn verdict(proof: Proof, findings: Findings, source: &Rc<Source>, rules: &str) -> Answer {
    let (mut nodes, mut path) = (Vec::new(), Vec::new());
    for (index, (claim, (finding, agreement))) in proof.nodes.into_iter().zip(findings).enumerate() {
        path.truncate(claim.depth);
        let (line, range) =
            (source.line_of(claim.span.start()), Range(Snippet { source: source.clone(), span: claim.span }));
        let (parent, rule, judgment) = (path.last().copied(), claim.rule, claim.judgment);
        nodes.push(CheckedNode { parent, rule, judgment, line, range, finding, agreement });
        path.push(index);
    }
    let tree = CheckedTree { nodes };
    let (size, wrong) = (counted(tree.nodes.len() as u64, "node"), tree.faults().count());
    let open: Vec<&CheckedNode> = tree.nodes.iter().filter(|node| matches!(node.finding, Finding::Open)).collect();
    let mut lines: Vec<Doc> = tree.faults().take(FAULTS_LISTED).map(|(node, reason)| fault(node, reason)).collect();
    lines.extend(
        (wrong > FAULTS_LISTED).then(|| sentence(&format!("and {} more", grouped((wrong - FAULTS_LISTED) as u64)))),
    );
    lines.extend(open.first().map(|first| match open.len() {
        1 => sentence(&format!("the node at line {} is not yet derived", first.line)),
        count => sentence(&format!("{} are not yet derived, from line {}", counted(count as u64, "node"), first.line)),
    }));
    let summary = match wrong {
        0 if open.is_empty() => format!("right: {size}"),
        0 => "unfinished".into(),
        _ => format!("{} of {size} {} wrong", grouped(wrong as u64), if wrong == 1 { "is" } else { "are" }),
    };
    let (holds, summary) = (lines.is_empty(), sentence(&format!("{summary} under {rules}")));
    Answer { holds, summary, reason: (!holds).then(|| Doc::stack(lines)), tree: Some(tree), ..Answer::default() }
}

fn fault(node: &CheckedNode, reason: &Doc) -> Doc {
    let mut doc = Doc::new();
    doc.begin(2, Breaks::AsNeeded).put(Role::Bad, &format!("line {}:", node.line)).plain(" ");
    doc.put(Role::Name, &clipped(&node.judgment));
    node.rule.iter().for_each(|rule| _ = doc.space().put(Role::Faint, "by ").put(Role::Rule, &clipped(rule)));
    doc.newline().begin(0, Breaks::AsNeeded).append(reason).end().end();
    doc
}
