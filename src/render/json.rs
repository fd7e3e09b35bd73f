//! A reply as one line of JSON. Scripts and graders depend on these fields.

use serde_json::{Value, json};

use super::TextOptions;
use super::text::{body_text, is_invisible};
use crate::base::error::Error;
use crate::doc::Doc;
use crate::view::{
    Answer, Body, CheckedNode, CheckedTree, Derivation, Evaluation, LineKind, Node, Position, Property, Reply, State,
    Table, Trace, TraceLine,
};

impl Reply {
    /// The reply as one JSON object, on one line without a line end.
    pub fn to_json(&self) -> String {
        line(&object(self))
    }
}

pub(super) fn object(reply: &Reply) -> Value {
    let warnings = (!reply.warnings.is_empty()).then(|| json!(reply.warnings));
    extended(body(&reply.body), [("printed", printed(&reply.printed)), ("warnings", warnings)])
}

fn body(body: &Body) -> Value {
    match body {
        Body::Result(evaluation) => result(evaluation),
        Body::Trace(run) => trace(run),
        Body::Position(place) => position(place),
        Body::Compare(comparison) => {
            json!({ "kind": "compare", "results": Value::from_iter(comparison.results.iter().map(result)) })
        }
        Body::Derivation(tree) => derivation(tree),
        Body::Graph(graph) => json!({
            "kind": "graph",
            "nodes": Value::from_iter(graph.nodes.iter().map(term)),
            "edges": Value::from_iter(graph.edges.iter().map(|edge| [edge.from, edge.to])),
            "complete": graph.cut_off.is_none(),
        }),
        Body::Outcomes(outcomes) => json!({
            "kind": "outcomes",
            "results": Value::from_iter(outcomes.results.iter().map(|way| result(&way.end))),
            "complete": outcomes.cut_off.is_none() && outcomes.omitted == 0,
            "loops": outcomes.may_loop,
        }),
        Body::Test(testing) => json!({
            "kind": "test",
            "holds": testing.holds(),
            "seed": testing.seed,
            "properties": Value::from_iter(testing.properties.iter().map(property)),
        }),
        Body::Type { ty, .. } => json!({ "kind": "type", "type": term(ty) }),
        Body::Term { term: doc, notes } => {
            json!({ "kind": "term", "term": term(doc), "notes": Value::from_iter(notes.iter().map(prose)) })
        }
        Body::Names(names) => json!({ "kind": "names", "names": names }),
        Body::Answer(verdict) => answer(verdict),
        Body::Definition(defined) => {
            json!({ "kind": "definition", "names": Value::from_iter(defined.iter().map(|each| each.name.as_str())) })
        }
        Body::Error(fault) => error(fault),
        Body::Rules(_) | Body::Worksheet(_) | Body::Ok(_) | Body::Quit => {
            json!({ "kind": "ok", "text": body_text(body, &TextOptions::default()).trim_end() })
        }
    }
}

fn result(evaluation: &Evaluation) -> Value {
    let always = json!({
        "kind": "result",
        "strategy": evaluation.strategy,
        "outcome": evaluation.outcome.name(),
        "term": evaluation.term.as_ref().map(term),
        "calls": evaluation.calls,
    });
    extended(
        always,
        [
            ("steps", evaluation.steps.map(Value::from)),
            ("reason", evaluation.reason.as_ref().map(prose)),
            ("store", cells(&evaluation.store)),
            ("printed", printed(&evaluation.printed)),
            ("value", evaluation.unforced.as_ref().map(term)),
            ("type", evaluation.ty.as_ref().map(term)),
        ],
    )
}

fn trace(trace: &Trace) -> Value {
    let is_counted = |line: &&TraceLine| matches!(line.kind, LineKind::Step(_) | LineKind::Call { .. });
    let notes = |state: &State| (!state.notes.is_empty()).then(|| state.notes.iter().map(prose).collect());
    let step = |line: &TraceLine| {
        extended(
            json!({ "rule": line.rule, "term": term(&line.state.term) }),
            [
                ("store", cells(&line.state.store)),
                ("printed", printed(&line.state.printed)),
                ("notes", notes(&line.state)),
            ],
        )
    };
    extended(
        result(&trace.end),
        [
            ("kind", Some("trace".into())),
            ("start", Some(term(&trace.start.term))),
            ("notes", notes(&trace.start)),
            ("trace", Some(trace.lines.iter().filter(is_counted).map(step).collect())),
            ("omitted", Some(trace.omitted.into())),
            ("remarks", (!trace.remarks.is_empty()).then(|| trace.remarks.iter().map(prose).collect())),
        ],
    )
}

fn position(position: &Position) -> Value {
    let end = position.end.as_ref();
    extended(
        json!({ "kind": "position", "step": position.step, "term": term(&position.state.term), "rule": position.rule }),
        [
            ("outcome", end.map(|end| end.outcome.name().into())),
            ("reason", end.and_then(|end| end.reason.as_ref()).or(position.remark.as_ref()).map(prose)),
            ("store", cells(&position.state.store)),
            ("printed", printed(&position.state.printed)),
        ],
    )
}

fn property(property: &Property) -> Value {
    let values = |table: &Table| Value::from_iter(table.iter().map(|(name, value)| (name.text(), term(value))));
    json!({
        "name": property.name,
        "holds": property.holds(),
        "tests": property.tests,
        "undecided": property.undecided,
        "counterexample": property.counterexample.as_ref().map(values),
        "reasons": Value::from_iter(property.failures.iter().map(|failure| prose(&failure.reason))),
        "stopped": property.stopped.as_ref().map(prose),
        "unused": property.unused,
    })
}

fn derivation(tree: &Derivation) -> Value {
    let node = |node: &Node| {
        json!({
            "id": node.id,
            "parent": node.parent,
            "rule": node.rule,
            "judgment": term(&node.judgment),
            "output": node.output.as_ref().map(term),
            "started": node.started,
            "finished": node.finished,
        })
    };
    extended(
        json!({ "kind": "derivation", "status": tree.status.name(), "size": tree.size, "events": tree.events }),
        [
            ("focus", Some(tree.focus.into())),
            ("nodes", Some(tree.nodes.iter().map(node).collect())),
            ("omitted", Some(tree.omitted.into())),
            ("reason", tree.reason.as_ref().map(prose)),
        ],
    )
}

fn answer(answer: &Answer) -> Value {
    let (sequence, fault) = (answer.sequence.as_ref(), answer.error.as_ref().map(error));
    let tree = answer.tree.as_ref();
    let wrong_node =
        |(node, reason): (&CheckedNode, _)| json!({ "line": node.line, "rule": node.rule, "reason": prose(reason) });
    extended(
        json!({ "kind": "answer", "holds": answer.holds }),
        [
            ("file", answer.origin.as_ref().map(|(file, _)| json!(file))),
            ("name", answer.origin.as_ref().map(|(_, name)| json!(name))),
            ("start", sequence.map(|sequence| term(&sequence.start))),
            ("end", sequence.map(|sequence| term(&sequence.end))),
            ("strategy", sequence.and_then(|sequence| sequence.strategy.as_deref()).map(Value::from)),
            ("conclusion", tree.map(|tree| json!(tree.nodes[0].judgment))),
            ("size", tree.map(|tree| tree.nodes.len().into())),
            ("open", sequence.map(|sequence| sequence.is_open).or(tree.map(CheckedTree::is_open)).map(Value::from)),
            ("faults", tree.map(|tree| tree.faults().map(wrong_node).collect())),
            ("step", answer.step.map(Value::from)),
            ("reason", answer.reason.as_ref().map(prose).or(fault.as_ref().map(|fault| fault["message"].clone()))),
            ("error", fault),
        ],
    )
}

fn error(error: &Error) -> Value {
    let mut labels: Vec<_> = error.labels.iter().collect();
    labels.sort_by_key(|(span, _)| span.start());
    let captions = labels.into_iter().map(|(_, caption)| caption).filter(|caption| !caption.is_empty());
    let mut lines: Vec<String> = [&error.message].into_iter().chain(captions).cloned().collect();
    let rule = error.rule.as_ref().map(|rule| rule.drawn(str::to_owned));
    lines.extend(error.notes.iter().chain(&rule).map(|note| format!("note: {note}")));
    lines.extend(error.hints.iter().map(|hint| format!("help: {hint}")));
    lines.extend(error.others.iter().map(|other| format!("also: {}", other.in_brief())));
    let place = error.source.as_ref().zip(error.span()).map(|(source, span)| source.position(span.start()));
    extended(
        json!({ "kind": "error", "class": error.class.name(), "message": lines.join("\n") }),
        [
            ("file", error.source.as_ref().map(|source| json!(source.name))),
            ("line", place.map(|(line, _)| line.into())),
            ("column", place.map(|(_, column)| column.into())),
        ],
    )
}

/// `object`, with those of the fields that have a value.
fn extended<const N: usize>(mut object: Value, fields: [(&str, Option<Value>); N]) -> Value {
    for (key, value) in fields {
        if let Some(value) = value {
            object[key] = value;
        }
    }
    object
}

pub(super) fn term(doc: &Doc) -> Value {
    doc.to_ascii().text().replace('\n', " ").into()
}

fn prose(doc: &Doc) -> Value {
    doc.text().into()
}

fn printed(text: &str) -> Option<Value> {
    (!text.is_empty()).then(|| text.into())
}

fn cells(store: &Table) -> Option<Value> {
    (!store.is_empty()).then(|| store.iter().map(|(_, contents)| term(contents)).collect())
}

/// JSON allows some control characters in a string, but a terminal would obey them.
pub(crate) fn line(object: &Value) -> String {
    let json = object.to_string();
    if !json.contains(is_invisible) {
        return json;
    }
    let escape = |c: char| if is_invisible(c) { format!("\\u{:04x}", c as u32) } else { c.into() };
    json.chars().map(escape).collect()
}
