//! Tables of single lines, so that a page may end anywhere in them.

use super::{Block, PAGE_WIDTH, Press};
use crate::doc::{Doc, Line};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::render::export) enum Align {
    Left,
    Right,
    /// To the left, with all the room that the other columns leave.
    Fill,
}

pub(in crate::render::export) struct Grid {
    pub columns: Vec<(Align, f32)>,
    pub rows: Vec<Vec<Line>>,
}

impl Grid {
    /// Between two columns.
    pub(in crate::render::export) const GAP: f32 = 2.0;
}

/// The most that a column which does not fill may take.
const WIDEST: f32 = PAGE_WIDTH / 4.0;

impl Press {
    pub(super) fn grid(self, aligns: &[Align], rows: &[Vec<Doc>]) -> Block {
        let set = |column: usize, room: f32| -> (f32, Vec<Vec<Line>>) {
            let cells: Vec<Vec<Line>> = rows.iter().map(|row| self.fit(&row[column], room)).collect();
            (cells.iter().map(|cell| self.width(cell)).fold(0.0, f32::max), cells)
        };
        let mut columns = vec![(0.0, Vec::new()); aligns.len()];
        let (filling, narrow): (Vec<usize>, Vec<usize>) = (0..aligns.len()).partition(|&at| aligns[at] == Align::Fill);
        narrow.into_iter().for_each(|column| columns[column] = set(column, WIDEST));
        let taken: f32 = columns.iter().map(|(width, _)| width + Grid::GAP).sum();
        filling.into_iter().for_each(|column| columns[column] = set(column, PAGE_WIDTH - taken));

        let mut lines = Vec::new();
        for row in 0..rows.len() {
            let height = columns.iter().map(|(_, cells)| cells[row].len()).max().unwrap_or(0);
            for line in 0..height {
                let take = |(_, cells): &mut (f32, Vec<Vec<Line>>)| cells[row].get_mut(line).map(std::mem::take);
                lines.push(columns.iter_mut().map(take).map(Option::unwrap_or_default).collect());
            }
        }
        let columns = aligns.iter().copied().zip(columns.iter().map(|(width, _)| *width)).collect();
        Block::Grid(Grid { columns, rows: lines })
    }
}
