//! A view laid out for paper: blocks that are measured against the page. LaTeX and Typst only set them.

mod diagram;
mod rules;
mod shape;
pub(super) mod signs;
mod split;
mod table;

pub(super) use diagram::{Border, Diagram};
pub(super) use table::{Align, Grid};

use super::View;
use crate::doc::{Breaks, Doc, Line, Role};
use crate::render::content::graphs::{key_to_orders, successors, summary};
use crate::render::content::listing::{closing, listing};
use crate::render::content::results::{comparison_rows, with_store};
use crate::render::content::trees::{Bar, status};
use crate::render::text::body_lines;
use crate::render::wrap::{Ruler, width_by, wrap_by};
use crate::view::{Comparison, Derivation, Graph, Status, Table, Trace};

/// Lengths are in columns of typewriter text. One is this many points.
pub(super) const COLUMN: f32 = 5.25;
/// What an A4 page has between margins of 2 cm, less a little.
const PAGE_WIDTH: f32 = 90.0;
/// What LaTeX's standard classes have, less a little, so that a pasted figure fits too.
const PAGE_HEIGHT: f32 = 100.0;
const LINE_HEIGHT: f32 = 12.0 / COLUMN;
/// How many open calls a trace shows by indentation.
const DEEPEST_INDENT: usize = 14;

/// What the layout must know of the program that will set it.
#[derive(Clone, Copy)]
pub(super) struct Press {
    pub ruler: Ruler,
    pub most_premises: usize,
    pub most_levels: usize,
    /// Whether a bar spans its premises' whole trees, and not just their conclusions.
    pub has_wide_bars: bool,
}

pub(super) enum Block {
    Heading(Vec<Line>),
    /// Sentences, which the press may break again.
    Paragraph(Vec<Line>),
    Grid(Grid),
    /// A tree, under a name if it is one of several.
    Tree {
        name: Option<Line>,
        proof: Proof,
    },
    /// As many to a line as fit.
    Rules(Vec<Proof>),
    Diagram(Diagram),
}

/// A tree in post-order.
pub(super) type Proof = Vec<Step>;

pub(super) enum Step {
    /// Centred lines with no bar.
    Leaf(Vec<Line>),
    /// A bar under the last `premises` trees.
    Inference { premises: usize, bar: Bar, label: Vec<Line>, conclusion: Vec<Line> },
}

pub(super) fn blocks(view: View, press: Press) -> Vec<Block> {
    match view {
        View::Trace(trace) => press.trace(trace),
        View::Tree(tree) => press.derivation(tree),
        View::Comparison(comparison) => press.comparison(comparison),
        View::Graph(graph) => press.graph(graph),
        View::Rules(book) => press.rule_book(book),
        View::Other(body) => vec![press.grid(&[Align::Fill], &[vec![body_lines(body, 80)]])],
    }
}

fn heading(text: &str) -> Block {
    Block::Heading(sentences(&Doc::prose(Role::Plain, text)))
}

fn paragraph(doc: &Doc) -> Block {
    Block::Paragraph(sentences(doc))
}

/// Lines so short that a word of the widest letters fits the page. What is in backquotes becomes code.
fn sentences(doc: &Doc) -> Vec<Line> {
    let mut marked = Doc::new();
    let mut is_quoted = false;
    for run in doc.lines(usize::MAX).iter_mut().flat_map(|line| &line.push(Role::Plain, " ").runs) {
        if run.role.is_users_text() {
            marked.put(run.role, &run.text);
            continue;
        }
        for (index, text) in run.text.split('`').enumerate() {
            is_quoted ^= index > 0;
            marked.put(if is_quoted { Role::Name } else { run.role }, text);
        }
    }
    wrap_by(|_, character| signs::tex_width(Role::Meta, character), &marked.breakable(), PAGE_WIDTH * 0.85)
}

impl Press {
    /// One with no limits of its own.
    pub(super) fn new(ruler: Ruler) -> Press {
        Press { ruler, most_premises: usize::MAX, most_levels: usize::MAX, has_wide_bars: false }
    }

    fn fit(self, doc: &Doc, room: f32) -> Vec<Line> {
        wrap_by(self.ruler, doc, room)
    }

    fn width(self, lines: &[Line]) -> f32 {
        lines.iter().map(|line| width_by(self.ruler, line)).fold(0.0, f32::max)
    }

    fn trace(self, trace: &Trace) -> Vec<Block> {
        let mut rows = Vec::new();
        for row in listing(trace) {
            let number = Doc::of(Role::Faint, &row.number.map_or(String::new(), |number| number.to_string()));
            let (sign, state) = (Doc::of(Role::Symbol, row.sign), with_store(&row.state.term, &row.state.store));
            let label = Doc::prose(Role::Rule, row.label.text());
            rows.push(match row.depth {
                Some(depth) => vec![number, Doc::new(), nested(depth, row.sign, &state), label],
                None => vec![number, sign, state, label],
            });
            rows.extend(row.state.notes.iter().map(|note| vec![Doc::new(), Doc::new(), note.clone(), Doc::new()]));
        }
        let steps = self.grid(&[Align::Right, Align::Left, Align::Fill, Align::Left], &rows);
        let closing = closing(trace);
        std::iter::once(steps).chain(self.legend(&trace.legend)).chain(closing.iter().map(paragraph)).collect()
    }

    fn derivation(self, tree: &Derivation) -> Vec<Block> {
        let (mut blocks, long_judgments) = self.split(tree);
        blocks.extend(self.legend(&[long_judgments, tree.legend.clone()].concat()));
        if tree.status != Status::Complete || tree.omitted > 0 {
            blocks.push(paragraph(&status(tree)));
        }
        blocks
    }

    fn comparison(self, comparison: &Comparison) -> Vec<Block> {
        let rows: Vec<Vec<Doc>> = comparison_rows(comparison).into_iter().map(Vec::from).collect();
        let mut blocks = vec![
            self.grid(&[Align::Fill], &[vec![comparison.subject.clone()]]),
            self.grid(&[Align::Left, Align::Left, Align::Right, Align::Right, Align::Fill], &rows),
        ];
        for (sentence, next_terms) in &comparison.partings {
            blocks.push(paragraph(sentence));
            blocks.extend(self.definitions(next_terms, "→"));
        }
        blocks
    }

    fn graph(self, graph: &Graph) -> Vec<Block> {
        let row = |(number, (term, targets)): (usize, (&Doc, Doc))| {
            vec![Doc::of(Role::Faint, &number.to_string()), term.clone(), targets]
        };
        let rows: Vec<Vec<Doc>> = graph.nodes.iter().zip(successors(graph)).enumerate().map(row).collect();
        let aside = |text| paragraph(&Doc::prose(Role::Faint, text));
        let mut blocks = match self.diagram(graph) {
            Some(diagram) if graph.edges.is_empty() => vec![Block::Diagram(diagram)],
            Some(diagram) => vec![Block::Diagram(diagram), aside(diagram::KEY_TO_COLORS)],
            None => vec![aside("The graph is too large to draw on one page.")],
        };
        blocks.push(self.grid(&[Align::Right, Align::Fill, Align::Left], &rows));
        blocks.extend(std::iter::once(summary(graph)).chain(key_to_orders(graph)).map(|doc| paragraph(&doc)));
        blocks
    }

    fn legend(self, legend: &Table) -> impl Iterator<Item = Block> + use<> {
        let lead_in = || paragraph(&Doc::of(Role::Plain, "where"));
        self.definitions(legend, "=").map(|table| [lead_in(), table]).into_iter().flatten()
    }

    /// `name sign meaning` for each entry, if there are any.
    fn definitions(self, table: &Table, sign: &str) -> Option<Block> {
        let row = |(name, meaning): &(Doc, Doc)| vec![name.clone(), Doc::of(Role::Symbol, sign), meaning.clone()];
        let rows: Vec<Vec<Doc>> = table.iter().map(row).collect();
        (!rows.is_empty()).then(|| self.grid(&[Align::Left, Align::Left, Align::Fill], &rows))
    }
}

/// A call or its result, behind a guide for each call that is still open.
fn nested(depth: usize, sign: &str, state: &Doc) -> Doc {
    let mut doc = Doc::of(Role::Faint, &"· ".repeat(depth.min(DEEPEST_INDENT)));
    if depth > DEEPEST_INDENT {
        doc.put(Role::Faint, &format!("[{depth}] "));
    }
    doc.put(Role::Symbol, format!("{sign} ").trim_start()).begin(0, Breaks::AsNeeded).append(state).end();
    doc
}
