//! Deals a view's blocks into pages, and finds the size at which it makes the best slides.

use super::views::Galley;
use super::{Block, Cue, Grid, PageSize, Press};
use crate::base::bulk::{Bulk, until_halted};
use crate::doc::Doc;
use crate::render::content::names::Naming;
use crate::render::export::View;
use crate::view::{Table, in_reach};

/// The columns that a slide may have: as text, from 20 points in PowerPoint down to 12.
const SLIDE_WIDTHS: [f32; 5] = [76.0, 87.0, 98.0, 110.0, 122.0];
/// What cannot be one slide is set at this; and a tree at 11 points, if it then can be.
const COMFORTABLE: f32 = 98.0;
const CROWDED: f32 = 133.0;
/// A small view is enlarged no further than to this many.
const NARROWEST_SLIDE: f32 = 48.0;
/// So many lines of one step are kept on one page.
const MOST_LINES_TOGETHER: usize = 6;

pub(in crate::render::export) struct Layout {
    pub press: Press,
    pub size: PageSize,
    pub pages: Vec<Page>,
    /// Of the widest page's contents and of the tallest's. For slides, the width is what is scaled to fill the frame.
    pub width: f32,
    pub height: f32,
    /// Of the widest contents, on slides too.
    pub text_width: f32,
}

#[derive(Default)]
pub(in crate::render::export) struct Page {
    pub blocks: Vec<Block>,
    first_cue: Cue,
    last_stage: usize,
}

impl Page {
    /// How often it is shown, each time with more.
    pub(in crate::render::export) fn stages(&self) -> usize {
        self.last_stage + 1
    }

    /// The stage, from 0, at which something appears.
    pub(in crate::render::export) fn stage(&self, cue: Cue) -> usize {
        cue.saturating_sub(self.first_cue).min(self.last_stage)
    }

    fn reveal(&mut self) {
        let cues =
            || self.blocks.iter().flat_map(Block::lines).map(|(_, cue)| cue).filter(|cue| (1..Cue::MAX).contains(cue));
        self.first_cue = cues().min().unwrap_or(0);
        self.last_stage = cues().max().unwrap_or(0) - self.first_cue;
    }
}

fn height(blocks: &[Block]) -> f32 {
    let above = std::iter::once(None).chain(blocks.iter().map(Some));
    blocks.iter().zip(above).map(|(block, above)| block.gap(above) + block.height()).sum()
}

impl Press {
    pub(in crate::render::export) fn lay_out(self, view: View, reveals: bool) -> Layout {
        let mut layout = if self.page == PageSize::Slide { self.slides(view) } else { self.paged(self.galley(view)) };
        if reveals {
            layout.pages.iter_mut().for_each(Page::reveal);
        }
        layout
    }

    /// Few slides are best. A tree then weighs the size of its text against its parts and names; anything else has its
    /// lines broken as little as it can.
    fn slides(self, view: View) -> Layout {
        let is_drawn = matches!(view, View::Tree(_) | View::Graph(_));
        let attempt = |width: f32| {
            let press = Press { width, ..self };
            let galley = press.galley(view);
            let (pieces, names_terms) = (galley.pieces(), galley.naming > Naming::Contexts);
            let mut layout = press.paged(galley);
            layout.width = layout.width.max(layout.height / self.slide_aspect()).max(NARROWEST_SLIDE);
            let slides = match layout.pages.len() {
                1 => 1,
                _ if width == CROWDED || (!is_drawn && width != COMFORTABLE) => usize::MAX,
                slides => slides,
            };
            let effort = match view {
                View::Tree(_) => layout.width.max(92.0) as usize * (6 + 2 * pieces + usize::from(names_terms)),
                _ => pieces,
            };
            ((slides, effort, layout.width as usize), layout)
        };
        let attempts = SLIDE_WIDTHS.into_iter().chain(matches!(view, View::Tree(_)).then_some(CROWDED)).map(attempt);
        attempts.min_by_key(|(cost, _)| *cost).map(|(_, layout)| layout).expect("there are widths to try")
    }

    fn paged(self, Galley { blocks, legend, closing, .. }: Galley) -> Layout {
        let whole =
            |blocks: Vec<Block>| blocks.into_iter().chain(self.legend(&legend)).chain(closing.clone()).collect();
        let pages = match self.page {
            PageSize::Slide => (self.deal(blocks.clone(), &legend, closing.clone()))
                .unwrap_or_else(|| self.deal(whole(blocks), &Table::new(), Vec::new()).unwrap_or_default()),
            PageSize::A4 | PageSize::Letter if !self.breaks_pages => {
                self.deal(whole(blocks), &Table::new(), Vec::new()).unwrap_or_default()
            }
            _ => vec![whole(blocks)],
        };
        let width = pages.iter().flatten().map(|block| block.width(self)).fold(0.0, f32::max);
        let height = pages.iter().map(|blocks| height(blocks)).fold(0.0, f32::max);
        let pages = pages.into_iter().map(|blocks| Page { blocks, ..Page::default() }).collect();
        Layout { press: self, size: self.page, pages, width, height, text_width: width }
    }

    /// Each page ends with the part of the legend that it needs. Gives up if that leaves no room for what needs it.
    fn deal(self, blocks: Vec<Block>, legend: &Table, closing: Vec<Block>) -> Option<Vec<Vec<Block>>> {
        let sections: Vec<f32> = (0..blocks.len()).map(|at| self.kept_with(&blocks[at..])).collect();
        let (mut pages, mut sheet) = (Vec::new(), Sheet::default());
        for (block, section) in until_halted(blocks).zip(sections) {
            for (index, slice) in slices(block).into_each().enumerate() {
                let is_crowded = sheet.used + section > self.height();
                if let Err(slice) = sheet.add(self, slice, index > 0, legend, is_crowded) {
                    pages.push(std::mem::take(&mut sheet).finish());
                    sheet.add(self, slice, false, legend, false).ok()?;
                }
            }
        }
        pages.push(sheet.finish());
        for block in closing {
            let last = pages.last_mut()?;
            // A last word may crowd its page a little, so as not to stand alone on the next.
            match height(last) + block.height() <= self.height() * 1.1 {
                true => last.push(block),
                false => pages.push(vec![block]),
            }
        }
        Some(pages)
    }

    /// For a heading, the room that must be left for it to stay on this page: all its section, within reason.
    fn kept_with(self, rest: &[Block]) -> f32 {
        let [Block::Heading(_), after @ ..] = rest else { return 0.0 };
        let length = after.iter().take_while(|block| !matches!(block, Block::Heading(_))).count();
        (height(&rest[..=length]) + rest[0].gap(rest.first()))
            .min(self.height() * if self.page == PageSize::Slide { 0.3 } else { 0.45 })
    }
}

/// A page while it is being filled.
#[derive(Default)]
struct Sheet {
    blocks: Vec<Block>,
    used: f32,
    /// The text so far, if there is a legend, and the entries that it needs.
    text: Vec<Doc>,
    needed: usize,
    footer: Option<Block>,
}

impl Sheet {
    /// Gives the slice back if it does not fit. On a page with no legend the first always does.
    fn add(
        &mut self,
        press: Press,
        slice: Block,
        goes_on: bool,
        legend: &Table,
        is_crowded: bool,
    ) -> Result<(), Block> {
        let goes_on = goes_on && !self.blocks.is_empty();
        let used = self.used + slice.height() + if goes_on { 0.0 } else { slice.gap(self.blocks.last()) };
        if !legend.is_empty() {
            self.text.extend(slice.lines().into_iter().map(|(line, _)| Doc::of_lines(std::slice::from_ref(line))));
        }
        let needed = in_reach(legend, &self.text);
        let footer = if needed.len() > self.needed { press.legend(&needed) } else { self.footer.clone() };
        let foot = footer.as_ref().map_or(0.0, |footer| footer.gap(Some(&slice)) + footer.height());
        let must_fit = self.blocks.is_empty() && footer.is_none();
        if !must_fit && (used + foot > press.height() || is_crowded) {
            return Err(slice);
        }
        (self.used, self.needed, self.footer) = (used, needed.len(), footer);
        match (self.blocks.last_mut().filter(|_| goes_on), slice) {
            (Some(Block::Grid(grid)), Block::Grid(more)) => grid.rows.extend(more.rows.into_each()),
            (Some(Block::Paragraph(lines, _)), Block::Paragraph(more, _)) => lines.extend(more),
            (_, slice) => self.blocks.push(slice),
        }
        Ok(())
    }

    fn finish(mut self) -> Vec<Block> {
        self.blocks.extend(self.footer);
        self.blocks
    }
}

/// The pieces of a block between which a page may end.
fn slices(block: Block) -> Bulk<Block> {
    match block {
        Block::Grid(Grid { columns, rows }) => (rows.chunk_by(|a, b| a.cue == b.cue && a.cue > 0))
            .flat_map(|step| step.chunks(MOST_LINES_TOGETHER))
            .map(|rows| Block::Grid(Grid { columns: columns.clone(), rows: rows.iter().cloned().collect() }))
            .collect(),
        Block::Paragraph(lines, cue) => lines.chunks(2).map(|lines| Block::Paragraph(lines.to_vec(), cue)).collect(),
        whole => Bulk::from_iter([whole]),
    }
}
