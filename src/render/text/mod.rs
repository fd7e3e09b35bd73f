//! A reply as text for a terminal.

mod bars;
mod error;
mod graph;
mod outline;
mod page;
mod properties;
mod results;
mod rules;
mod style;
#[cfg(test)]
mod tests;
mod trace;
mod tree;
mod worksheet;

use std::path::Path;
use std::rc::Rc;

use page::Page;
pub(super) use style::is_invisible;
pub(crate) use style::paint;
pub use style::visible;

use super::content::results::typed;
use super::content::{commas, hanging};
use crate::base::watch::{self, Limits, Monitor};
use crate::base::words::counted;
use crate::doc::{Doc, Role};
use crate::view::{Answer, Body, Defined, Reply};

/// How text is to look. The default is 80 columns of Unicode without colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextOptions {
    /// The columns that a line may fill.
    pub width: usize,
    /// Whether to use ANSI colours. Without them, a redex is marked by a line beneath it.
    pub color: bool,
    /// Whether to spell `λ`, `⇓` and the like in ASCII.
    pub ascii: bool,
}

impl Default for TextOptions {
    fn default() -> TextOptions {
        TextOptions { width: 80, color: false, ascii: false }
    }
}

impl TextOptions {
    /// A warning of the host's own, in the look of a reply's.
    pub fn warning(&self, message: &str) -> String {
        error::warning(message, self)
    }

    /// What a slow run shows meanwhile: as much as fits on one line, without a line end.
    pub fn progress(&self, steps: u64, advice: Option<&str>) -> String {
        let count = format!("{}… Ctrl-C stops.", counted(steps, "step"));
        self.one_line(&[&count, advice.unwrap_or_default()].join(" "))
    }

    /// The same for `:test`.
    pub fn testing_progress(&self, cases: u64) -> String {
        self.one_line(&format!("{}… Ctrl-C stops.", counted(cases, "case")))
    }

    /// The same for a grading that has `done` files out of `all`, and waits for one.
    pub fn grading_progress(&self, done: usize, all: usize, awaited: &Path) -> String {
        const CELLS: usize = 20;
        let (full, empty) = if self.ascii { ("#", "-") } else { ("█", "░") };
        let bar: String = (0..CELLS).map(|cell| if cell * all < done * CELLS { full } else { empty }).collect();
        self.one_line(&format!("{bar} {done} of {all} files checked… waiting for {}", awaited.display()))
    }

    fn one_line(&self, text: &str) -> String {
        let mut page = Page::new(self);
        page.put(&Doc::prose(Role::Faint, text));
        page.finish().lines().next().unwrap_or_default().into()
    }
}

impl Reply {
    /// The reply's warnings and then the reply, each line with its line end. It may be empty.
    pub fn to_text(&self, options: &TextOptions) -> String {
        self.warnings_to_text(options) + &self.body_to_text(options)
    }

    /// The first part of [`Reply::to_text`], for a host that shows warnings on another stream.
    pub fn warnings_to_text(&self, options: &TextOptions) -> String {
        self.warnings.iter().map(|warning| options.warning(warning)).collect()
    }

    /// The rest of [`Reply::to_text`]: what the program printed, and then the answer. While a session hands over
    /// a long view, Ctrl-C cuts this short, and the text is then that of the error `interrupted`.
    pub fn body_to_text(&self, options: &TextOptions) -> String {
        let is_silent = self.echo.as_ref().is_some_and(String::is_empty);
        let answer = if is_silent { String::new() } else { self.or_interruption(|it| body_text(&it.body, options)) };
        let printed = visible(&self.printed);
        let is_mid_line = !printed.is_empty() && !printed.ends_with('\n') && !answer.is_empty();
        [&*printed, if is_mid_line { "\n" } else { "" }, &answer].concat()
    }

    /// The same, or `None` if the monitor tells of an interruption meanwhile. A very long reply takes seconds.
    pub fn body_to_text_unless_interrupted(&self, options: &TextOptions, monitor: Rc<dyn Monitor>) -> Option<String> {
        let _watching = watch::begin(monitor, Limits::mebibytes(u64::MAX));
        Some(self.body_to_text(options)).filter(|_| !watch::is_interrupted())
    }

    /// If the item failed, its warnings and its answer, without what it printed. Otherwise nothing.
    pub fn failure_to_text(&self, options: &TextOptions) -> String {
        if self.is_failure() { self.warnings_to_text(options) + &body_text(&self.body, options) } else { String::new() }
    }
}

pub(super) fn body_text(body: &Body, options: &TextOptions) -> String {
    page_of(body, options).finish() + &body.error().map_or(String::new(), |fault| error::error(fault, options))
}

/// What a terminal of this width shows, with its roles and marks.
pub(super) fn body_lines(body: &Body, width: usize) -> Doc {
    lines_after(if let Body::Result(run) = body { &run.printed } else { "" }, body, width)
}

/// The same, after the first lines of what was printed.
pub(super) fn lines_after(printed: &str, body: &Body, width: usize) -> Doc {
    const PRINTED_BYTES: usize = 64 << 10;
    let options = TextOptions { width, ..TextOptions::default() };
    let mut page = page_of(body, &options);
    body.error().iter().for_each(|fault| page.put(&Doc::of(Role::Plain, error::error(fault, &options).trim_end())));
    let (shown, rest) = printed.split_at(printed.floor_char_boundary(PRINTED_BYTES));
    let mut before = Page::new(&options);
    shown.lines().for_each(|line| before.put(&Doc::of(Role::Literal, line)));
    if !rest.is_empty() {
        before.put(&Doc::prose(Role::Faint, &format!("… and {} printed", counted(rest.len() as u64, "more byte"))));
    }
    before.lines.append(&mut page.lines);
    Doc::of_lines(&before.lines)
}

/// All but the error, which a library draws.
fn page_of(body: &Body, options: &TextOptions) -> Page {
    let mut page = Page::new(options);
    match body {
        Body::Result(evaluation) => results::result(&mut page, evaluation),
        Body::Compare(comparison) => results::comparison(&mut page, comparison),
        Body::Outcomes(outcomes) => results::outcomes(&mut page, outcomes),
        Body::Test(testing) => properties::testing(&mut page, testing),
        Body::Trace(run) => trace::trace(&mut page, run),
        Body::Position(place) => trace::position(&mut page, place),
        Body::Derivation(derivation) => tree::derivation(&mut page, derivation),
        Body::Graph(reductions) => graph::graph(&mut page, reductions),
        Body::Worksheet(sheet) => worksheet::worksheet(&mut page, sheet),
        Body::Rules(book) => rules::book(&mut page, book),
        Body::Type { subject, ty, note } => {
            page.put(&typed(subject, Some(ty)));
            note.iter().for_each(|note| page.put_indented(&Doc::prose(Role::Faint, note)));
        }
        Body::Term { term, notes } => {
            page.put(term);
            notes.iter().for_each(|note| page.put_indented(note));
        }
        Body::Names(names) if names.is_empty() => page.put(&Doc::of(Role::Plain, "no free variables")),
        Body::Names(names) => page.put(&commas(names.iter().map(|name| Doc::of(Role::Name, name)))),
        Body::Answer(verdict) => answer(&mut page, verdict),
        Body::Definition(defined) => defined.iter().for_each(|each| definition(&mut page, each)),
        Body::Ok(doc) if !doc.text().is_empty() => page.put(doc),
        Body::Ok(_) | Body::Error(_) | Body::Quit => {}
    }
    page
}

fn answer(page: &mut Page, answer: &Answer) {
    let mark = if answer.holds { page.sign(Role::Good, "✓ ") } else { page.sign(Role::Bad, "✗ ") };
    let verdict = match &answer.origin {
        Some((file, name)) => hanging(&Doc::of(Role::Name, &format!("{file}: {name}:")), &answer.summary),
        None => answer.summary.clone(),
    };
    page.put_after(&mark, &verdict);
    answer.reason.iter().for_each(|reason| page.put_indented(reason));
}

fn definition(page: &mut Page, defined: &Defined) {
    page.put(&defined.shown);
    defined.note.iter().for_each(|note| page.put_indented(&Doc::prose(Role::Faint, note)));
}
