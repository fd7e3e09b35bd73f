//! Breaks a document into lines in linear time (Oppen, "Prettyprinting", 1980).

use unicode_width::UnicodeWidthStr;

use super::{Breaks, Doc, Mark, Piece, Role};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub text: String,
    pub role: Role,
    pub in_redex: bool,
    pub in_result: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Line {
    pub runs: Vec<Run>,
}

impl Line {
    pub(crate) fn width(&self) -> usize {
        self.runs.iter().map(|run| run.text.width()).sum()
    }

    pub(crate) fn text(&self) -> String {
        self.runs.iter().map(|run| run.text.as_str()).collect()
    }

    pub(crate) fn push(&mut self, role: Role, text: &str) -> &mut Line {
        self.push_marked(role, text, [0, 0])
    }

    pub(crate) fn append(&mut self, line: &Line) -> &mut Line {
        self.runs.extend_from_slice(&line.runs);
        self
    }

    /// Adds spaces until the line is `width` wide.
    pub(crate) fn pad(&mut self, width: usize) -> &mut Line {
        let missing = width.saturating_sub(self.width());
        self.push(Role::Plain, &" ".repeat(missing))
    }

    fn push_marked(&mut self, role: Role, text: &str, marks: [usize; 2]) -> &mut Line {
        let (in_redex, in_result) = (marks[Mark::Redex as usize] > 0, marks[Mark::Result as usize] > 0);
        match self.runs.last_mut() {
            _ if text.is_empty() => {}
            Some(run) if (run.role, run.in_redex, run.in_result) == (role, in_redex, in_result) => {
                run.text.push_str(text);
            }
            _ => self.runs.push(Run { text: text.into(), role, in_redex, in_result }),
        }
        self
    }
}

#[derive(Clone, Copy)]
struct Group {
    margin: usize,
    /// `None` if the group fits on its line.
    breaks: Option<Breaks>,
}

impl Doc {
    /// A document that has just these lines.
    pub(crate) fn of_lines(lines: &[Line]) -> Doc {
        Doc::stack(lines.iter().map(|line| {
            let mut doc = Doc::new();
            for run in &line.runs {
                let marks = [run.in_redex.then_some(Mark::Redex), run.in_result.then_some(Mark::Result)];
                let inside = marks.iter().flatten().fold(&mut doc, |doc, &mark| doc.open(mark));
                marks.iter().flatten().fold(inside.put(run.role, &run.text), |doc, &mark| doc.close(mark));
            }
            doc
        }))
    }

    /// The document on one line.
    pub(crate) fn line(&self) -> Line {
        Line { runs: self.lines(usize::MAX).into_iter().flat_map(|line| line.runs).collect() }
    }

    /// At least one line; a line is wider than `width` only where it has no break.
    pub(crate) fn lines(&self, width: usize) -> Vec<Line> {
        let outermost = Group { margin: 0, breaks: Some(Breaks::AsNeeded) };
        let (mut lines, mut line) = (Vec::new(), Line::default());
        let (mut groups, mut column, mut marks) = (Vec::new(), 0, [0, 0]);
        for ((piece, text), extent) in self.pieces().zip(self.extents()) {
            let group = groups.last().copied().unwrap_or(outermost);
            let fits = column + extent <= width;
            let stays = group.breaks.is_none_or(|breaks| breaks == Breaks::AsNeeded && fits);
            match piece {
                Piece::Text(role, _) => {
                    line.push_marked(role, text, marks);
                    column += extent;
                }
                Piece::Break if stays => {
                    line.push_marked(Role::Plain, " ", marks);
                    column += 1;
                }
                Piece::Break | Piece::Newline => {
                    lines.push(std::mem::take(&mut line));
                    column = group.margin;
                    line.pad(column);
                }
                Piece::Begin(indent, breaks) => groups.push(Group {
                    // Deep nesting must leave room for the text.
                    margin: (column + usize::from(indent)).min(width / 2),
                    breaks: (!fits).then_some(breaks),
                }),
                Piece::End => drop(groups.pop()),
                Piece::Open(mark) => marks[mark as usize] += 1,
                Piece::Close(mark) => marks[mark as usize] -= 1,
                Piece::Part(_) | Piece::EndPart => {}
            }
        }
        lines.push(line);
        lines
    }

    /// For text, its width. For a group or a break, the width from it to the next break that is
    /// not nested more deeply.
    fn extents(&self) -> Vec<usize> {
        let mut extents = vec![0; self.pieces.len()];
        // Each waiting piece has its index, its column, and the depth of break that ends it.
        let mut waiting: Vec<(usize, usize, usize)> = Vec::new();
        let (mut column, mut depth) = (0, 0usize);
        for (index, (piece, text)) in self.pieces().enumerate() {
            match piece {
                Piece::Text(..) => {
                    extents[index] = text.width();
                    column += extents[index];
                }
                Piece::Break | Piece::Newline => {
                    while let Some((at, from, _)) = waiting.pop_if(|&mut (_, _, level)| level >= depth) {
                        extents[at] = column - from;
                    }
                    waiting.push((index, column, depth));
                    column += 1;
                }
                Piece::Begin(..) => {
                    // Whatever was closed since the last break ends where this group begins.
                    while let Some((at, from, _)) =
                        waiting.pop_if(|&mut (at, _, level)| level > depth || (level == depth && self.is_group(at)))
                    {
                        extents[at] = column - from;
                    }
                    waiting.push((index, column, depth));
                    depth += 1;
                }
                Piece::End => depth = depth.saturating_sub(1),
                Piece::Open(_) | Piece::Close(_) | Piece::Part(_) | Piece::EndPart => {}
            }
        }
        for (at, from, _) in waiting {
            extents[at] = column - from;
        }
        extents
    }

    fn is_group(&self, index: usize) -> bool {
        matches!(self.pieces[index], Piece::Begin(..))
    }
}
