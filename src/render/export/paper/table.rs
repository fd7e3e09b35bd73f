//! Tables of single lines, so that a page may end anywhere in them.

use super::{Block, Cue, Press, fit, line_height, width};
use crate::base::bulk::{Bulk, until_halted};
use crate::doc::{Doc, Line, Role};
use crate::view::Table;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::render::export) enum Align {
    Left,
    Right,
    /// To the left, with all the room that the other columns leave.
    Fill,
}

#[derive(Clone)]
pub(in crate::render::export) struct Grid {
    pub columns: Vec<(Align, f32)>,
    pub rows: Bulk<Row>,
}

#[derive(Clone)]
pub(in crate::render::export) struct Row {
    pub cells: Vec<Line>,
    pub cue: Cue,
}

impl Grid {
    /// Between two columns.
    pub(in crate::render::export) const GAP: f32 = 2.0;
}

impl Row {
    pub(in crate::render::export) fn height(&self) -> f32 {
        self.cells.iter().map(line_height).fold(0.0, f32::max)
    }
}

impl Press {
    /// A table that is there from the start.
    pub(super) fn grid(self, aligns: &[Align], rows: impl IntoIterator<Item = Vec<Doc>>) -> Block {
        self.cued_grid(aligns, &rows.into_iter().map(|row| (row, 0)).collect::<Bulk<_>>())
    }

    pub(super) fn cued_grid(self, aligns: &[Align], rows: &[(Vec<Doc>, Cue)]) -> Block {
        let set = |column: usize, room: f32| -> (f32, Bulk<Vec<Line>>) {
            let cells: Bulk<Vec<Line>> = rows.iter().map(|(row, _)| fit(self.code, &row[column], room)).collect();
            (until_halted(&cells).map(|cell| width(self.code, cell)).fold(0.0, f32::max), cells)
        };
        let mut columns = vec![(0.0, Bulk::default()); aligns.len()];
        let (filling, narrow): (Vec<usize>, Vec<usize>) = (0..aligns.len()).partition(|&at| aligns[at] == Align::Fill);
        narrow.into_iter().for_each(|column| columns[column] = set(column, self.width / 4.0));
        let taken: f32 = columns.iter().map(|(width, _)| width + Grid::GAP).sum();
        filling.into_iter().for_each(|column| columns[column] = set(column, self.width - taken));

        let mut lines = Bulk::default();
        for (row, &(_, cue)) in until_halted(rows).enumerate() {
            let height = columns.iter().map(|(_, cells)| cells[row].len()).max().unwrap_or(0);
            for line in 0..height {
                let take = |(_, cells): &mut (f32, Bulk<Vec<Line>>)| cells[row].get_mut(line).map(std::mem::take);
                lines.push(Row { cells: columns.iter_mut().map(take).map(Option::unwrap_or_default).collect(), cue });
            }
        }
        let columns = aligns.iter().copied().zip(columns.iter().map(|(width, _)| *width)).collect();
        Block::Grid(Grid { columns, rows: lines })
    }

    /// `name sign meaning` for each entry, if there are any.
    pub(super) fn definitions(self, table: &Table, sign: &str) -> Option<Block> {
        let row = |(name, meaning): &(Doc, Doc)| vec![name.clone(), Doc::of(Role::Symbol, sign), meaning.clone()];
        (!table.is_empty()).then(|| self.grid(&[Align::Left, Align::Left, Align::Fill], table.iter().map(row)))
    }

    /// What each name stands for. More than a few go in as many columns as fit.
    pub(super) fn legend(self, legend: &Table) -> Option<Block> {
        let lead = |row: usize| Doc::of(Role::Faint, if row == 0 { "where" } else { "" });
        let equation = |(name, meaning): &(Doc, Doc)| name.clone().with(Role::Symbol, " = ").then(meaning);
        let is_short =
            |(_, meaning): &(Doc, Doc)| (meaning.width() as f32) < self.width && !meaning.text().contains('\n');
        if !legend.is_empty() && legend.iter().all(is_short) {
            let entries: Bulk<Line> =
                legend.iter().flat_map(|entry| fit(self.code, &equation(entry), f32::INFINITY)).collect();
            for columns in until_halted((1..=5).rev()) {
                let rows = entries.len().div_ceil(columns).max(entries.len().min(2));
                let widths = entries.chunks(rows).map(|column| (Align::Left, width(self.code, column) + 1.0));
                let cells = |row| entries.chunks(rows).map(move |column| column.get(row).cloned().unwrap_or_default());
                let row = |row| Row { cells: std::iter::once(lead(row).line()).chain(cells(row)).collect(), cue: 0 };
                let columns = std::iter::once((Align::Left, 5.0)).chain(widths).collect();
                let grid = Block::Grid(Grid { columns, rows: (0..rows).map(row).collect() });
                if grid.width(self) <= self.width {
                    return Some(grid);
                }
            }
        }
        let row = |(index, (name, meaning)): (usize, &(Doc, Doc))| {
            vec![lead(index), name.clone(), Doc::of(Role::Symbol, "="), meaning.clone()]
        };
        let aligns = [Align::Left, Align::Left, Align::Left, Align::Fill];
        (!legend.is_empty()).then(|| self.grid(&aligns, legend.iter().enumerate().map(row)))
    }
}
