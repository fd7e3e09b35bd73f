//! A tree as in a textbook: premises side by side above a bar, the conclusion centred beneath.
//!
//! Neighbouring subtrees are pushed together until their silhouettes are a gap apart (Reingold and
//! Tilford, "Tidier Drawings of Trees", 1981), so many more trees fit than would in boxes.

use super::page::{GAP, Page};
use crate::base::bulk::until_halted;
use crate::doc::{Line, Role};
use crate::render::content::trees::{Bar, Entry};

/// The lines of the drawing, unless it would be wider than `room`.
pub(super) fn draw(page: &Page, entries: &[Entry], room: usize) -> Option<Vec<Line>> {
    let places = arrange(page, entries, room)?;
    let levels = entries.iter().map(|entry| entry.depth + 1).max()?;
    // From the bottom up: the conclusions of each level, then their bars.
    let mut rows = vec![Line::default(); 2 * levels];
    let mut columns: Vec<isize> = Vec::new();
    for (entry, place) in until_halted(entries).zip(&places) {
        columns.truncate(entry.depth);
        let column = columns.last().unwrap_or(&0) + place.offset;
        columns.push(column);
        rows[2 * entry.depth].pad(column as usize).append(&page.line(&entry.text));
        if let Some(bar) = entry.bar {
            let stroke = if bar == Bar::Solid { "─" } else { "┄" };
            let bar = page.sign(Role::Faint, &stroke.repeat(place.bar.width()));
            let row = rows[2 * entry.depth + 1].pad((column + place.bar.left) as usize);
            row.append(&bar).push(Role::Plain, " ").append(&page.line(&entry.label));
        } else if entry.is_folded {
            rows[2 * entry.depth + 1]
                .pad(column as usize + place.width as usize / 2)
                .append(&page.sign(Role::Faint, "⋮"));
        }
    }
    Some(rows.into_iter().rev().filter(|row| !row.runs.is_empty()).collect())
}

#[derive(Clone, Copy, Default)]
struct Place {
    /// From the start of its parent's conclusion (for the root, the margin) to the start of its own.
    offset: isize,
    /// Of its conclusion.
    width: isize,
    /// Measured from the start of its conclusion.
    bar: Extent,
}

/// Places every entry after its premises, by going through the pre-order backwards.
fn arrange(page: &Page, entries: &[Entry], room: usize) -> Option<Vec<Place>> {
    let mut places = vec![Place::default(); entries.len()];
    // Subtrees that await their parent. The leftmost is on top.
    let mut waiting: Vec<(usize, Silhouette)> = Vec::new();
    for (index, entry) in until_halted(entries.iter().enumerate().rev()) {
        let mut shape = Silhouette::default();
        let mut premises = Vec::new();
        let mut span = 0;
        while let Some((premise, subtree)) = waiting.pop_if(|(other, _)| entries[*other].depth > entry.depth) {
            places[premise].offset = shape.adjoin(subtree);
            span = places[premise].offset + places[premise].width;
            premises.push(premise);
        }
        let conclusion = Extent { left: 0, right: page.line(&entry.text).width() as isize };
        let shift = (conclusion.right - span) / 2;
        shape.shift(shift);
        premises.into_iter().for_each(|premise| places[premise].offset += shift);
        let bar = conclusion.union(Extent { left: shift, right: shift + span });
        let label = page.line(&entry.label).width() as isize;
        shape.stand_on(bar, if label > 0 { label + 1 } else { 0 });
        if shape.whole().width() > room {
            return None;
        }
        places[index] = Place { offset: 0, width: conclusion.right, bar };
        waiting.push((index, shape));
    }
    let (root, shape) = waiting.pop()?;
    places[root].offset = -shape.whole().left;
    Some(places)
}

#[derive(Clone, Copy, Default)]
struct Extent {
    left: isize,
    right: isize,
}

impl Extent {
    fn width(self) -> usize {
        (self.right - self.left) as usize
    }

    fn union(self, other: Extent) -> Extent {
        Extent { left: self.left.min(other.left), right: self.right.max(other.right) }
    }

    fn moved(self, by: isize) -> Extent {
        Extent { left: self.left + by, right: self.right + by }
    }
}

/// The columns that a subtree takes up at each level.
#[derive(Default)]
struct Silhouette {
    /// From the top down. These and `bounds` are to be moved by `origin`, so a shift costs nothing.
    levels: Vec<Extent>,
    bounds: Extent,
    origin: isize,
}

impl Silhouette {
    fn shift(&mut self, by: isize) {
        self.origin += by;
    }

    fn whole(&self) -> Extent {
        self.bounds.moved(self.origin)
    }

    fn upwards(&self) -> impl Iterator<Item = Extent> {
        self.levels.iter().rev().map(|level| level.moved(self.origin))
    }

    /// Takes in `next`, as near on the right as it can stand, and tells how far that moved it.
    fn adjoin(&mut self, mut next: Silhouette) -> isize {
        let clearances = self.upwards().zip(next.upwards()).map(|(own, its)| own.right + GAP as isize - its.left);
        let distance = clearances.max().unwrap_or(0);
        next.shift(distance);
        // Merging the lower into the taller keeps the whole layout linear.
        if next.levels.len() > self.levels.len() {
            std::mem::swap(self, &mut next);
        }
        for (own, its) in self.levels.iter_mut().rev().zip(next.upwards()) {
            *own = own.union(its.moved(-self.origin));
            self.bounds = self.bounds.union(*own);
        }
        distance
    }

    /// Adds a level at the bottom. The space right above its bar is claimed too, since anything
    /// drawn there would read as a premise.
    fn stand_on(&mut self, bar: Extent, label: isize) {
        let bar = bar.moved(-self.origin);
        let labelled = Extent { right: bar.right + label, ..bar };
        self.bounds = if self.levels.is_empty() { labelled } else { self.bounds.union(labelled) };
        let above = self.levels.pop().map_or(bar, |level| level.union(bar));
        self.levels.extend([above, labelled]);
    }
}
