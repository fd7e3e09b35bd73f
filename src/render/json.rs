//! A reply as one line of JSON. Scripts and graders depend on these fields.

use serde_json::{Value, json};

use super::TextOptions;
use super::text::{body_text, is_invisible};
use crate::base::bulk::until_halted;
use crate::base::error::Error;
use crate::doc::Doc;
use crate::view::{
    Answer, Body, CheckedNode, CheckedTree, Derivation, Evaluation, Node, Position, Property, Reply, State, Table,
    Trace, TraceLine,
};

impl Reply {
    /// The reply as one JSON object, on one line without a line end. While a session hands over a long view, Ctrl-C
    /// cuts this short, and the object is then the error `interrupted`.
    pub fn to_json(&self) -> String {
        self.or_interruption(|reply| written(&reply.body, &object(reply)))
    }
}

/// The fields of a reply. Those that are [long lists](long_list) are null.
pub(super) fn object(reply: &Reply) -> Value {
    let warnings = (!reply.warnings.is_empty()).then(|| json!(reply.warnings));
    extended(body(&reply.body), [("printed", printed(&reply.printed)), ("warnings", warnings)])
}

/// The text of an [`object`], with its long lists filled in.
pub(super) fn written(body: &Body, object: &Value) -> String {
    let mut text = String::from("{");
    for (index, (key, value)) in object.as_object().into_iter().flatten().enumerate() {
        text.extend([if index > 0 { ",\"" } else { "\"" }, key, "\":"]);
        let Some(items) = long_list(body, key) else {
            text += &line(value);
            continue;
        };
        text.push('[');
        until_halted(items)
            .enumerate()
            .for_each(|(at, item)| text.extend([if at > 0 { "," } else { "" }, &line(&item)]));
        text.push(']');
    }
    text + "}"
}

/// The items of a field that may have millions. Each is made, written and freed in turn.
fn long_list<'a>(body: &'a Body, key: &str) -> Option<Box<dyn Iterator<Item = Value> + 'a>> {
    Some(match (body, key) {
        (Body::Trace(trace), "trace") => Box::new(trace.lines.iter().filter(|line| line.is_counted()).map(step)),
        (Body::Derivation(tree), "nodes") => Box::new(tree.nodes.iter().map(node)),
        (Body::Graph(graph), "nodes") => Box::new(graph.nodes.iter().map(term)),
        (Body::Graph(graph), "edges") => Box::new(graph.edges.iter().map(|edge| json!([edge.from, edge.to]))),
        (Body::Outcomes(outcomes), "results") => Box::new(outcomes.results.iter().map(|way| result(&way.end))),
        _ => return None,
    })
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
        Body::Graph(graph) => {
            json!({ "kind": "graph", "nodes": null, "edges": null, "complete": graph.cut_off.is_none() })
        }
        Body::Outcomes(outcomes) => json!({
            "kind": "outcomes",
            "results": null,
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
    extended(
        result(&trace.end),
        [
            ("kind", Some("trace".into())),
            ("start", Some(term(&trace.start.term))),
            ("notes", notes(&trace.start)),
            ("trace", Some(Value::Null)),
            ("omitted", Some(trace.omitted.into())),
            ("remarks", (!trace.remarks.is_empty()).then(|| trace.remarks.iter().map(prose).collect())),
        ],
    )
}

fn step(TraceLine { rule, state, .. }: &TraceLine) -> Value {
    extended(
        json!({ "rule": rule, "term": term(&state.term) }),
        [("store", cells(&state.store)), ("printed", printed(&state.printed)), ("notes", notes(state))],
    )
}

fn notes(state: &State) -> Option<Value> {
    (!state.notes.is_empty()).then(|| state.notes.iter().map(prose).collect())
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

fn node(node: &Node) -> Value {
    json!({
        "id": node.id,
        "parent": node.parent,
        "rule": node.rule,
        "judgment": term(&node.judgment),
        "output": node.output.as_ref().map(term),
        "started": node.started,
        "finished": node.finished,
    })
}

fn derivation(tree: &Derivation) -> Value {
    extended(
        json!({ "kind": "derivation", "status": tree.status.name(), "size": tree.size, "events": tree.events }),
        [
            ("focus", Some(tree.focus.into())),
            ("nodes", Some(Value::Null)),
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
    let one_line = |doc: &Doc| doc.text().replace('\n', " ").into();
    if doc.text().is_ascii() { one_line(doc) } else { one_line(&doc.to_ascii()) }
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
