//! The object that `--json` prints, with what only a file has room for.

use serde_json::{Value, json};

use crate::render::json::{object, term, written};
use crate::view::{Body, Inference, Reply, RuleSection};

/// The object after its opening brace, which is part of the signature.
pub(super) fn fields(reply: &Reply) -> String {
    let mut object = object(reply);
    match &*reply.body {
        Body::Rules(book) => {
            let sections = Value::from_iter(book.sections.iter().map(section));
            object = json!({ "kind": "rules", "title": book.title, "sections": sections });
        }
        Body::Compare(comparison) => object["start"] = term(&comparison.subject),
        _ => {}
    }
    written(&reply.body, &object).split_off(1) + "\n"
}

fn section(section: &RuleSection) -> Value {
    let production = |(name, forms): &_| json!({ "name": term(name), "forms": term(forms) });
    let rule = |rule: &Inference| {
        let premises = Value::from_iter(rule.premises.iter().map(term));
        json!({ "name": rule.name, "premises": premises, "conclusion": term(&rule.conclusion) })
    };
    json!({
        "heading": section.heading,
        "grammar": Value::from_iter(section.grammar.iter().map(production)),
        "rules": Value::from_iter(section.rules.iter().map(rule)),
        "notes": section.notes,
    })
}
