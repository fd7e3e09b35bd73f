//! A view as a document for pdflatex.

mod proof;
mod text;

pub(crate) use proof::ProofPackage;

use super::paper::{Align, Block, Border, COLUMN, Diagram, Figure, Grid, Layout, Page, PageSize, length};
use super::{Setup, View};
use crate::base::bulk::until_halted;
use crate::base::error::Error;
use crate::render::layers::Point;
use crate::view::Reply;
use text::{code, prose, stack};

/// In columns: a little less than TeX's greatest length.
const LONGEST_SIDE: f32 = 2_800.0;
/// A body that is no taller is shrunk as a whole, if it is pasted into a frame.
const TALLEST_IN_A_FRAME: f32 = 150.0;

pub(super) fn document(view: View, setup: Setup) -> Result<String, Error> {
    let (package, size) = (setup.package, setup.page_or(view, PageSize::A4));
    let layout = package.press(size).lay_out(view, setup.reveals && size == PageSize::Slide);
    if size == PageSize::Fit && layout.width.max(layout.height) > LONGEST_SIDE {
        return Err(super::too_large_for_one_page());
    }
    let mut packages = vec!["amssymb", "graphicx", "xcolor"];
    packages.extend(package.name().filter(|_| has(&layout, |block| matches!(block, Block::Figures(_)))));
    packages.extend(has(&layout, |block| matches!(block, Block::Diagram(_))).then_some("tikz"));
    let (class, before, after) = surroundings(&layout);
    Ok(format!(
        r"{class}
\usepackage{{{packages}}}
\begin{{document}}
{before}% BEGIN stepl: paste from here to END into a document or a frame that has \usepackage{{{packages}}}
{macros}
{body}% END stepl
{after}\end{{document}}
",
        packages = packages.join(","),
        macros = macros(&layout, package),
        body = body(&layout, package),
    ))
}

impl Reply {
    /// The reply as LaTeX to stand in another document, which must load `amssymb`, `graphicx` and `xcolor`.
    pub fn to_latex(&self) -> String {
        self.or_interruption(|reply| {
            let layout = ProofPackage::None.press(PageSize::A4).lay_out(View::of(reply), false);
            macros(&layout, ProofPackage::None) + &body(&layout, ProofPackage::None)
        })
    }
}

fn has(layout: &Layout, wanted: fn(&Block) -> bool) -> bool {
    layout.pages.iter().flat_map(|page| &page.blocks).any(wanted)
}

fn macros(layout: &Layout, package: ProofPackage) -> String {
    let for_proofs = if has(layout, |block| matches!(block, Block::Figures(_))) { package.macros() } else { "" };
    format!(
        r"% To change the look, define any of these macros earlier. A frame would misread the usual sign for their arguments.
\edef\steplrestore{{\catcode63=\the\catcode63\relax}}\scantokens{{\catcode63=6
{}}}\steplrestore
",
        [include_str!("macros.tex"), for_proofs].concat().replace('#', "?")
    )
}

/// The document's class, and what stands before and after its body.
fn surroundings(layout: &Layout) -> (String, String, &'static str) {
    let article = r"\documentclass[10pt]{article}";
    let paper =
        |name| (format!("{article}\n\\usepackage[{name},margin=2cm]{{geometry}}\n\\raggedbottom"), String::new(), "");
    match layout.size {
        PageSize::A4 => paper("a4paper"),
        PageSize::Letter => paper("letterpaper"),
        PageSize::Slide => {
            let class = "\\documentclass[aspectratio=169]{beamer}\n\\setbeamertemplate{navigation symbols}{}";
            (class.into(), "\\begin{frame}\n".into(), "\\end{frame}\n")
        }
        PageSize::Fit => (
            article.into(),
            format!(
                "\\setbox0\\vbox{{\\hsize={}\\linewidth=\\hsize\\textheight=16000pt\\vskip-\\medskipamount\n",
                length(layout.width + 0.2)
            ),
            "}\\pdfpagewidth\\dimexpr\\wd0+8pt \\pdfpageheight\\dimexpr\\ht0+\\dp0+8pt\n\
             \\hoffset\\dimexpr4pt-1in \\voffset\\hoffset \\shipout\\box0\n",
        ),
    }
}

/// Slides are overlays of one frame, so that they share its title.
fn body(layout: &Layout, package: ProofPackage) -> String {
    let (mut body, mut first) = (String::new(), 1);
    for (page, number) in until_halted(&layout.pages).zip(1..) {
        let setter = Setter { page, first, package };
        let blocks = until_halted(&page.blocks).map(|block| setter.block(block)).collect::<Vec<_>>().join("\n");
        let (width, last) = (length(layout.width + 0.2), first + page.stages() - 1);
        body += &match layout.size {
            PageSize::Slide if layout.pages.len() == 1 => format!("\\steplslide{{{width}}}{{0pt}}{{%\n{blocks}}}\n"),
            PageSize::Slide => {
                let slide = format!("\\steplslide{{{width}}}{{{}}}{{%\n{blocks}}}", length(layout.height));
                format!("\\only<{first}-{last}|handout:{number}>{{{slide}}}%\n")
            }
            _ if layout.height <= TALLEST_IN_A_FRAME => {
                format!("\\steplbody{{{}}}{{%\n{blocks}}}\n", length(layout.width.max(60.0) + 0.2))
            }
            _ => blocks,
        };
        first = last + 1;
    }
    body
}

/// Sets the blocks of a page.
#[derive(Clone, Copy)]
struct Setter<'a> {
    page: &'a Page,
    /// The number of its first overlay.
    first: usize,
    package: ProofPackage,
}

impl Setter<'_> {
    /// The overlay on which something appears, unless it is there from the start.
    fn overlay(self, cue: usize) -> Option<usize> {
        Some(self.first + self.page.stage(cue)).filter(|&overlay| overlay > self.first)
    }

    fn cued(self, cue: usize, text: String) -> String {
        match self.overlay(cue) {
            Some(overlay) => format!("\\visible<{overlay}->{{{text}}}"),
            None => text,
        }
    }

    fn block(self, block: &Block) -> String {
        let fitted = |figure: String| format!("\\steplfit{{%\n{figure}}}%\n");
        let display = |figures: String| format!("\\stepldisplay{{%\n{figures}}}\n");
        match block {
            Block::Heading(lines) => format!("\\steplheading{{{}}}\n", prose(lines)),
            Block::Paragraph(lines, cue) => format!("\\steplnote{{{}}}\n", self.cued(*cue, prose(lines))),
            Block::Grid(grid) => self.table(grid),
            Block::Figures(figures) => {
                let figures: Vec<String> = figures.iter().map(|figure| fitted(self.figure(figure))).collect();
                display(figures.join(&format!("\\hskip {} plus 1fil minus 10pt\n", length(Figure::GAP))))
            }
            Block::Diagram(diagram) => display(fitted(picture(diagram))),
        }
    }

    fn figure(self, figure: &Figure) -> String {
        let tree = self.proof(&figure.proof);
        match &figure.name {
            Some(name) => format!("\\steplpart{{{}}}{{%\n{tree}}}", self.cued(figure.cue(), code(name))),
            None => tree,
        }
    }

    /// A macro for each column, and then a line for each row.
    fn table(self, grid: &Grid) -> String {
        let mut table = String::from("\\par\\medskip\n");
        for (&(align, width), letter) in grid.columns.iter().zip('A'..) {
            let gap = if letter == 'A' { String::new() } else { format!("\\hspace{{{}}}", length(Grid::GAP)) };
            let side = if align == Align::Right { 'r' } else { 'l' };
            table += &format!("\\def\\stepl{letter}{{{gap}\\makebox[{}][{side}]}}%\n", length(width));
        }
        for row in until_halted(&grid.rows) {
            let cells = row.cells.iter().zip('A'..).map(|(cell, letter)| format!("\\stepl{letter}{{{}}}", code(cell)));
            table += &format!("\\steplline{{{}}}\n", self.cued(row.cue, cells.collect()));
        }
        table
    }
}

fn picture(diagram: &Diagram) -> String {
    let point = |[x, y]: &Point| format!("({x:.1},{y:.1})");
    let mut picture = format!("\\begin{{tikzpicture}}[x={COLUMN}pt, y=-{COLUMN}pt, inner sep=0pt, >=stealth]\n");
    for ((centre, [width, height]), (lines, border)) in diagram.drawing.boxes.iter().zip(&diagram.nodes) {
        let stroke = match border {
            Border::Thin => "thin",
            Border::Thick => "very thick",
            Border::Dashed => "dashed",
        };
        let size = format!("minimum width={:.1}pt, minimum height={:.1}pt", width * COLUMN, height * COLUMN);
        let text = stack(lines, 'l', code);
        picture += &format!("  \\node[draw, {stroke}, rounded corners, {size}] at {} {{{text}}};\n", point(centre));
    }
    for (arrow, color) in diagram.drawing.arrows.iter().zip(&diagram.colors) {
        let curve = |to: &[Point]| format!(" .. controls {} and {} .. {}", point(&to[0]), point(&to[1]), point(&to[2]));
        let curves: String = arrow[1..].chunks(3).map(curve).collect();
        picture += &format!("  \\draw[->, semithick, {color}] {}{curves};\n", point(&arrow[0]));
    }
    picture + "\\end{tikzpicture}"
}
