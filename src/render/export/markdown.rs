//! A view as Markdown. A run or a comparison is a table; what is drawn is a block of text, as a terminal shows it.

use super::{AS_A_FILE, View};
use crate::base::bulk::until_halted;
use crate::doc::{Doc, Role, Run};
use crate::render::content::listing::{closing, listing};
use crate::render::content::results::{comparison_rows, with_store};
use crate::render::text::body_text;
use crate::render::visible;
use crate::view::{Body, Table};

pub(super) fn document(view: View, body: &Body) -> String {
    let mut blocks = Vec::new();
    match view {
        // A table has no way to nest calls.
        View::Trace(trace) if trace.end.steps.is_some() => {
            let mut rows = vec![["Step", "", "Term", "Rule"].map(String::from)];
            for row in until_halted(listing(trace)) {
                let number = row.number.map_or(String::new(), |number| number.to_string());
                let term = inline(&with_store(&row.state.term, &row.state.store));
                rows.push([number, row.sign.into(), term, inline(&row.label)]);
                rows.extend(
                    row.state.notes.iter().map(|note| [String::new(), String::new(), inline(note), String::new()]),
                );
            }
            blocks.push(table(["--:", "---", "---", "---"], &rows));
            blocks.extend((!trace.legend.is_empty()).then(|| format!("where\n\n{}", list(&trace.legend, "="))));
            blocks.extend(closing(trace).iter().map(inline));
        }
        View::Comparison(comparison) => {
            let rows: Vec<_> = comparison_rows(comparison).iter().map(|row| row.each_ref().map(inline)).collect();
            blocks.extend([inline(&comparison.subject), table(["---", "---", "--:", "--:", "---"], &rows)]);
            blocks
                .extend(comparison.partings.iter().flat_map(|(sentence, terms)| [inline(sentence), list(terms, "→")]));
        }
        _ => {
            let text = body_text(body, &AS_A_FILE);
            blocks.push(format!("{0}text\n{text}{0}", fence(&text, 3)));
        }
    }
    format!("\n{}\n", blocks.join("\n\n"))
}

fn table<const N: usize>(aligns: [&str; N], rows: &[[String; N]]) -> String {
    let line =
        |cells: &[String; N]| format!("| {} |", cells.each_ref().map(|cell| cell.replace('|', "\\|")).join(" | "));
    let heading = [line(&rows[0]), format!("|{}|", aligns.join("|"))];
    heading.into_iter().chain(until_halted(&rows[1..]).map(line)).collect::<Vec<_>>().join("\n")
}

fn list(table: &Table, sign: &str) -> String {
    let item = |(name, meaning): &(Doc, Doc)| format!("- {} {sign} {}", inline(name), inline(meaning));
    table.iter().map(item).collect::<Vec<_>>().join("\n")
}

/// Sentences as they are, anything with a term in it as code, and the redex underlined.
fn inline(doc: &Doc) -> String {
    let line = doc.line();
    let text = |runs: &[Run]| runs.iter().map(|run| visible(&run.text)).collect::<String>();
    let is_harmless = |character: char| character.is_alphanumeric() || " ,.:;-–".contains(character);
    if line.runs.iter().all(|run| (run.role.is_prose() || run.role == Role::Rule) && run.text.chars().all(is_harmless))
    {
        return text(&line.runs).trim().into();
    }
    let stretch = |runs: &[Run]| {
        let text = text(runs);
        // A reader takes one space off each end, if both have one.
        let is_padded = |end| text.starts_with(end) || text.ends_with(end);
        let pad = if (is_padded('`') || is_padded(' ')) && !text.trim().is_empty() { " " } else { "" };
        let code = format!("{0}{pad}{text}{pad}{0}", fence(&text, 1));
        if runs[0].in_redex { format!("<ins>{code}</ins>") } else { code }
    };
    line.runs.chunk_by(|a, b| a.in_redex == b.in_redex).map(stretch).collect()
}

/// More backquotes than the text has in a row.
fn fence(text: &str, least: usize) -> String {
    let lines = until_halted(text.lines().filter(|line| line.contains('`')));
    let rows = lines.flat_map(|line| line.split(|character| character != '`'));
    "`".repeat(rows.map(|row| row.len() + 1).fold(least, usize::max))
}
