//! The page that a reply is drawn on: it fits documents to the width, and paints the lines.

use unicode_width::UnicodeWidthStr;

use super::TextOptions;
use super::style::style_of_run;
use crate::base::bulk::{Bulk, until_halted};
use crate::doc::{Doc, Line, Role, Run, to_ascii};
use crate::render::wrap::printable;
use crate::view::Table;

/// The space between two columns.
pub(super) const GAP: usize = 3;
/// Text is never squeezed into fewer columns than this; the line overflows instead.
const NARROWEST: usize = 16;

pub(super) struct Page {
    pub width: usize,
    options: TextOptions,
    pub lines: Bulk<Line>,
}

/// A line of a trace or an outline: `1 → (λx. x) 3    E-Add`.
#[derive(Default)]
pub(super) struct Row {
    /// What comes before the body's first line, and before each later one.
    pub lead: Line,
    pub hang: Line,
    pub body: Doc,
    pub label: Doc,
    /// A note, which may run on under the labels of other rows.
    pub is_aside: bool,
}

impl Page {
    pub(super) fn new(options: &TextOptions) -> Page {
        Page { width: options.width.max(NARROWEST), options: *options, lines: Bulk::default() }
    }

    pub(super) fn finish(self) -> String {
        let mut text = String::new();
        let mut end_line = |line: String| text.extend([line.trim_end_matches(' '), "\n"]);
        let stroke = if self.options.ascii { to_ascii("‾") } else { "‾".into() };
        for line in until_halted(self.lines.chunks(64)).flatten() {
            let painted = |run: &Run| style_of_run(run).paint(&run.text).to_string();
            end_line(if self.options.color { line.runs.iter().map(painted).collect() } else { line.text() });
            if !self.options.color && line.runs.iter().any(|run| run.in_redex) {
                let beneath = |run: &Run| if run.in_redex { &stroke } else { " " }.repeat(run.text.width());
                end_line(line.runs.iter().map(beneath).collect());
            }
        }
        text
    }

    /// The document as it will be written. Only this may be measured.
    fn spelled(&self, doc: &Doc) -> Doc {
        let safe = printable(doc);
        if self.options.ascii { safe.to_ascii() } else { safe }
    }

    pub(super) fn line(&self, doc: &Doc) -> Line {
        self.spelled(doc).line()
    }

    /// One of stepl's own signs.
    pub(super) fn sign(&self, role: Role, text: &str) -> Line {
        self.line(&Doc::of(role, text))
    }

    pub(super) fn fit(&self, doc: &Doc, width: usize) -> Vec<Line> {
        self.spelled(doc).lines(width.max(NARROWEST))
    }

    pub(super) fn put(&mut self, doc: &Doc) {
        self.put_after(&Line::default(), doc);
    }

    pub(super) fn put_indented(&mut self, doc: &Doc) {
        self.put_after(Line::default().pad(2), doc);
    }

    /// Writes `doc` to the right of `lead`.
    pub(super) fn put_after(&mut self, lead: &Line, doc: &Doc) {
        let mut margin = lead.clone();
        for line in self.fit(doc, self.width.saturating_sub(lead.width())) {
            self.lines.push(beside(&std::mem::take(&mut margin), lead.width(), &line));
        }
    }

    /// Writes rows with their labels in one column, as near to the bodies as the widest allows.
    pub(super) fn put_rows(&mut self, rows: &[Row]) {
        let label_width = until_halted(rows).map(|row| self.line(&row.label).width()).max().unwrap_or(0);
        let label_room = if label_width == 0 { 0 } else { label_width.min(self.width / 3) + GAP };
        let fit = |row: &Row| -> Vec<Line> {
            let room = if row.label.text().is_empty() { self.width } else { self.width - label_room };
            let lines = self.fit(&row.body, room.saturating_sub(row.lead.width()));
            let margins = std::iter::once(&row.lead).chain(std::iter::repeat(&row.hang));
            margins.zip(lines).map(|(margin, line)| beside(margin, row.lead.width(), &line)).collect()
        };
        let bodies: Bulk<Vec<Line>> = rows.iter().map(fit).collect();
        let aligned = until_halted(rows).zip(&bodies).filter(|(row, _)| !row.is_aside);
        let widest = aligned.flat_map(|(_, lines)| lines).map(Line::width).max().unwrap_or(0);
        let column = widest.min(self.width - label_room) + GAP;
        for (row, mut lines) in rows.iter().zip(bodies.into_each()) {
            let label = self.fit(&row.label, self.width.saturating_sub(column));
            lines.resize(lines.len().max(label.len()), row.hang.clone());
            for (line, part) in lines.iter_mut().zip(label).filter(|(_, part)| part.width() > 0) {
                *line = beside(line, column.max(line.width() + 1), &part);
            }
            self.lines.extend(lines);
        }
    }

    /// Writes `name sign meaning` for each entry, with the signs aligned, to the right of `lead`.
    pub(super) fn put_table(&mut self, lead: &str, table: &Table, sign: &str) {
        let names: Bulk<Line> = table.iter().map(|(name, _)| self.line(name)).collect();
        let widest = names.iter().map(Line::width).filter(|&width| width <= self.width / 3).max().unwrap_or(0);
        let mut margin = self.sign(Role::Faint, lead);
        for (name, (_, meaning)) in until_halted(&names).zip(table) {
            let mut line = beside(&std::mem::take(&mut margin), lead.width(), name);
            line.pad(lead.width() + widest).append(&self.sign(Role::Symbol, sign));
            self.put_after(&line, meaning);
        }
    }

    /// Writes what each abbreviation stands for.
    pub(super) fn put_legend(&mut self, legend: &Table) {
        self.put_table("where ", legend, " = ");
    }

    /// Writes the commands that can be used next.
    pub(super) fn put_moves(&mut self, moves: &[&str]) {
        if !moves.is_empty() {
            let commands = moves.iter().map(|command| Doc::of(Role::Faint, command));
            self.put(&Doc::join(commands, Doc::new().plain(" ").space()));
        }
    }

    pub(super) fn skip_line(&mut self) {
        self.lines.push(Line::default());
    }
}

/// `left`, then `right` from `column` on.
pub(super) fn beside(left: &Line, column: usize, right: &Line) -> Line {
    let mut line = left.clone();
    line.pad(column).append(right);
    line
}
