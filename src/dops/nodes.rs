//! How the nodes of a spec's trees look.

use super::book;
use super::code::{Origin, Variable};
use super::derive::{Deriver, Fault, Waiting};
use super::goal::Goal;
use super::notation::print::Writer;
use super::value::Value;
use crate::derivation::{Judgments, Seen};
use crate::doc::{Doc, Role};
use crate::language::Ending;
use crate::ml::syntax::Printer;

impl Judgments for Deriver {
    fn rule(&self, node: &Seen<'_, Deriver>) -> String {
        let has_labels = !self.spec.judgments[node.goal.judgment].rules[node.goal.term.tag()].is_papers;
        let note = has_labels.then(|| self.replay(node.goal, &node.premises).ok()).flatten().flatten();
        node.goal.label(&self.spec, note.as_deref()).to_string()
    }

    fn judgment(&self, goal: &Goal, output: Option<&Value>, printer: &mut Printer) -> Doc {
        let output = output.or_else(|| self.stated.as_ref()?.output_of(goal));
        let parts = [&goal.term, &goal.input, output.unwrap_or(&Value::meta("?"))].map(Value::clone);
        Writer::new(&self.spec, printer.room).judgment(goal.judgment, parts.each_ref())
    }

    fn output(&self, goal: &Goal, output: &Value, printer: &mut Printer) -> Doc {
        goal.answer(&self.spec, output).show(printer)
    }

    fn explain(&self, fault: &Fault, printer: &mut Printer) -> Doc {
        match fault {
            Fault::Blocked(_, why) | Fault::Stopped(Ending::Cycle(why)) => why.show(printer),
            Fault::Stopped(ending) => Doc::of(Role::Plain, ending.outcome().name()),
        }
    }

    /// A node answers to its constructor, whatever its rule's label.
    fn calls(&self, goal: &Goal, name: &str) -> bool {
        goal.constructor(&self.spec).eq_ignore_ascii_case(name)
    }

    fn resumption(&self, waiting: &Waiting, printer: &mut Printer) -> Option<Doc> {
        let (spec, Value::Function(closure)) = (&*self.spec, &waiting.resumption) else { return None };
        let mut doc = match &closure.lambda.origin {
            Origin::Written(span) => Doc::prose(Role::Name, &spec.quote(*span)),
            Origin::Rules(rules) => {
                Doc::stack(rules.iter().map(|&(rule, premise)| book::remainder(spec, rule, premise)))
            }
            Origin::Unwritten => return None,
        };
        for (index, (variable, value)) in closure.lambda.captures.iter().zip(&closure.held).enumerate() {
            let (value, ty) = match *variable.name == *Variable::DATA {
                true => (&waiting.goal.term, spec.judgments[waiting.goal.judgment].sort),
                false => (value, variable.ty),
            };
            doc.newline().put(Role::Faint, if index == 0 { "where " } else { "      " });
            doc.put(Role::Meta, &variable.name).plain(" = ").append(&Writer::new(spec, printer.room).value(value, ty));
        }
        Some(doc)
    }
}
