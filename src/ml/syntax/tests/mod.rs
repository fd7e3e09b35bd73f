//! Each test reads a script as a session would, and compares what it prints.

mod items;
mod notations;
mod printing;
mod properties;
mod reading;
mod size;

use std::rc::Rc;

use super::{Detail, Item, Items, Lexis, Notation, Printer, Reader, Statement};
use crate::base::error::Error;
use crate::base::source::{Snippet, Source};
use crate::ml::term::{Scope, Term};

fn reaches(command: &str) -> super::Reach {
    if matches!(command, "load" | "save!" | "set") { super::Reach::Words } else { super::Reach::Code }
}

fn snippet(text: &str) -> Snippet {
    Snippet::whole(Source::new("test", text))
}

fn read(notation: Notation, text: &str) -> Result<Term, Error> {
    Reader::new(notation, &Scope::default()).term(&snippet(text))
}

fn print(notation: Notation, term: &Term) -> String {
    let scope = Scope::default();
    let mut printer = Printer::new(notation, &scope, Detail::Whole);
    printer.room = usize::MAX;
    printer.term(term).text().into()
}

/// A line for each item of a script, and for each warning. Terms print in `shown`.
fn script(notation: Notation, shown: Notation, text: &str) -> Vec<String> {
    let (mut items, lexis) = (Items::new(Source::new("test", text)), Lexis::Of(notation));
    let (mut scope, mut lines) = (Scope::default(), Vec::new());
    while let Some(item) = items.next(lexis, &reaches) {
        let code = match item.unwrap() {
            Item::Code(code) | Item::Tree(code) => code,
            Item::Part(part) => part.text().clone(),
            Item::Command { name, argument, .. } => {
                lines.push(format!(":{}<{}>", name.text(), argument.text()));
                continue;
            }
        };
        let mut reader = Reader::new(notation, &scope);
        let statement = reader.statement(&code);
        lines.extend(reader.warnings.iter().map(|warning| format!("warning: {warning}")));
        lines.push(match statement {
            Ok(statement) => perform(statement, shown, &mut scope),
            Err(error) => {
                items.recover(lexis, &error);
                let (line, column) = code.source.position(error.span().unwrap().start());
                let hints = error.hints.iter().map(|hint| format!(" / {hint}"));
                format!("{} {line}:{column} {}{}", error.class.name(), error.message, hints.collect::<String>())
            }
        });
        items.hidden = super::Hidden::by(|word| scope.get(word).is_some());
    }
    lines
}

fn perform(statement: Statement, shown: Notation, scope: &mut Scope) -> String {
    let definition = match statement {
        Statement::Expression(term) => return Printer::new(shown, scope, Detail::Whole).term(&term).text().into(),
        Statement::Types(types) => return format!("type {} := {:?}", types[0].name, types[0].meaning),
        Statement::Directive(_) => return "a directive".into(),
        Statement::Definition(definition) => Rc::new(definition),
    };
    let defs = if definition.recursive {
        scope.name_recursively(&definition).unwrap()
    } else {
        let terms = definition.bindings.iter().flat_map(|(pattern, term)| pattern.names().map(|_| term.clone()));
        scope.name_each(&definition, terms.collect())
    };
    defs.iter().for_each(|def| scope.add(def.clone()));
    let mut printer = Printer::new(shown, scope, Detail::Whole);
    let lines = defs.iter().map(|def| format!("{} := {}", def.name, printer.term(&def.expression()).text()));
    lines.collect::<Vec<_>>().join(", ")
}

/// Each script must give these lines. One that ends in `…` gives only the start of its line.
#[track_caller]
fn check_in(notation: Notation, shown: Notation, cases: &[(&str, &[&str])]) {
    let matches = |(line, wanted): (&String, &&str)| {
        wanted.strip_suffix('…').map_or(line == wanted, |start| line.starts_with(start))
    };
    let failures = cases.iter().filter_map(|&(text, wanted)| {
        let lines = script(notation, shown, text);
        let passes = lines.len() == wanted.len() && lines.iter().zip(wanted).all(matches);
        (!passes).then(|| format!("\n{text}\n  gave {lines:?}\n   not {wanted:?}"))
    });
    let failures: String = failures.collect();
    assert!(failures.is_empty(), "{failures}");
}

#[track_caller]
fn check(cases: &[(&str, &[&str])]) {
    check_in(Notation::Ml, Notation::Ml, cases);
}
