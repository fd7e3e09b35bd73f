//! The blocks of each kind of view.

use super::diagram::KEY_TO_COLORS;
use super::{Align, Block, Cue, Press};
use crate::base::bulk::{Bulk, until_halted};
use crate::doc::{Breaks, Doc, Role};
use crate::render::content::graphs::{key_to_orders, successors, summary};
use crate::render::content::listing::{closing, listing};
use crate::render::content::names::{Naming, abbreviated};
use crate::render::content::results::{comparison_rows, with_store};
use crate::render::content::trees::{Entry, entries, status};
use crate::render::export::View;
use crate::render::text::body_lines;
use crate::view::{Comparison, Derivation, Graph, Status, Table, Trace};

/// How many open calls a trace shows by indentation.
const DEEPEST_INDENT: usize = 14;
/// A tree with more text is crowded however it is set, so only one naming is tried.
const MOST_BYTES_TO_EXPERIMENT: usize = 50_000;

/// A view before it is dealt into pages.
#[derive(Default)]
pub(super) struct Galley {
    pub blocks: Vec<Block>,
    pub legend: Table,
    pub closing: Vec<Block>,
    pub naming: Naming,
}

impl Galley {
    fn of(blocks: Vec<Block>) -> Galley {
        Galley { blocks, ..Galley::default() }
    }

    /// How many parts and lines it has been cut into.
    pub(super) fn pieces(&self) -> usize {
        let pieces = |block: &Block| match block {
            Block::Grid(grid) => grid.rows.len(),
            Block::Figures(figures) => figures.len(),
            _ => 1,
        };
        self.blocks.iter().map(pieces).sum()
    }
}

impl Press {
    pub(super) fn galley(self, view: View) -> Galley {
        match view {
            View::Trace(trace) => self.trace(trace),
            View::Tree(tree) => self.derivation(tree),
            View::Comparison(comparison) => Galley::of(self.comparison(comparison)),
            View::Graph(graph) => Galley::of(self.graph(graph)),
            View::Rules(book) => Galley::of(self.rule_book(book)),
            View::Worksheet(sheet) => Galley::of(self.worksheet(sheet)),
            View::Other(body) => Galley::of(vec![self.grid(&[Align::Fill], [vec![body_lines(body, 68)]])]),
        }
    }

    fn trace(self, trace: &Trace) -> Galley {
        let mut rows = Bulk::default();
        for (row, cue) in until_halted(listing(trace)).zip(1..) {
            let number = Doc::of(Role::Faint, &row.number.map_or(String::new(), |number| number.to_string()));
            let (sign, state) = (Doc::of(Role::Symbol, row.sign), with_store(&row.state.term, &row.state.store));
            let label = Doc::prose(Role::Rule, row.label.text());
            let cells = match row.depth {
                Some(depth) => vec![number, Doc::new(), nested(depth, row.sign, &state), label],
                None => vec![number, sign, state, label],
            };
            let notes = row.state.notes.iter().map(|note| vec![Doc::new(), Doc::new(), note.clone(), Doc::new()]);
            rows.extend(std::iter::once(cells).chain(notes).map(|cells| (cells, cue)));
        }
        Galley {
            legend: trace.legend.clone(),
            closing: closing(trace).iter().map(|sentence| self.paragraph(sentence, Cue::MAX)).collect(),
            ..Galley::of(vec![self.cued_grid(&[Align::Right, Align::Left, Align::Fill, Align::Left], &rows)])
        }
    }

    fn derivation(self, tree: &Derivation) -> Galley {
        let namings: &[Naming] = match tree.may_abbreviate {
            false => &[Naming::None],
            true if tree.bytes() > MOST_BYTES_TO_EXPERIMENT => &[Naming::LongTerms],
            true => &Naming::ALL,
        };
        let is_whole = tree.status == Status::Complete && tree.omitted == 0;
        let closing = (!is_whole).then(|| self.paragraph(&status(tree), Cue::MAX));
        Galley { closing: closing.into_iter().collect(), ..self.tree(&entries(tree), &tree.legend, namings) }
    }

    /// Each name is a cost to the reader, so more are used only if the tree gains by them.
    pub(super) fn tree(self, entries: &[Entry], legend: &Table, namings: &[Naming]) -> Galley {
        let (mut best, mut least) = (Galley::default(), f32::INFINITY);
        for &naming in namings {
            let (entries, names) = abbreviated(entries, legend, naming);
            let (figures, long_judgments) = self.split(entries);
            let pages_wide: f32 = figures.iter().map(|figure| (figure.shape.width / self.width).max(1.0)).sum();
            if pages_wide < least * 0.9 || pages_wide <= 1.0 {
                let legend = [long_judgments, names].concat();
                (best, least) = (Galley { legend, naming, ..Galley::of(self.shelves(figures)) }, pages_wide);
            }
            if least <= 1.0 {
                break;
            }
        }
        best
    }

    fn comparison(self, comparison: &Comparison) -> Vec<Block> {
        let rows: Vec<(Vec<Doc>, Cue)> = comparison_rows(comparison).into_iter().map(Vec::from).zip(1..).collect();
        let mut blocks = vec![
            self.grid(&[Align::Fill], [vec![comparison.subject.clone()]]),
            self.cued_grid(&[Align::Left, Align::Left, Align::Right, Align::Right, Align::Fill], &rows),
        ];
        for (sentence, next_terms) in &comparison.partings {
            let row =
                |(name, term): &(Doc, Doc)| (vec![name.clone(), Doc::of(Role::Symbol, "→"), term.clone()], Cue::MAX);
            let rows: Vec<_> = next_terms.iter().map(row).collect();
            blocks.push(self.paragraph(sentence, Cue::MAX));
            blocks.push(self.cued_grid(&[Align::Left, Align::Left, Align::Fill], &rows));
        }
        blocks
    }

    /// The terms are listed unless the drawing has them.
    fn graph(self, graph: &Graph) -> Vec<Block> {
        let aside = |text| self.paragraph(&Doc::prose(Role::Faint, text), 0);
        let diagram = self.draws_graphs.then(|| self.diagram(graph)).flatten();
        let is_listed = diagram.as_ref().is_none_or(|diagram| !diagram.has_terms);
        let has_colors = diagram.is_some() && key_to_orders(graph).is_some();
        let excuse = self.draws_graphs.then(|| aside("The graph is too large to draw on one page."));
        let mut blocks = Vec::from_iter(diagram.map(Block::Diagram).or(excuse));
        blocks.extend(has_colors.then(|| aside(KEY_TO_COLORS)));
        if is_listed {
            let row = |(number, (term, targets)): (usize, (&Doc, Doc))| {
                vec![Doc::of(Role::Faint, &number.to_string()), term.clone(), targets]
            };
            let rows = graph.nodes.iter().zip(successors(graph)).enumerate().map(row);
            blocks.push(self.grid(&[Align::Right, Align::Fill, Align::Left], rows));
        }
        let sentences = std::iter::once(summary(graph)).chain(key_to_orders(graph).filter(|_| is_listed));
        blocks.extend(sentences.map(|doc| self.paragraph(&doc, 0)));
        blocks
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
