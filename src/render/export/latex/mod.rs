//! A view as a document for pdflatex.

mod proof;
mod text;

pub(crate) use proof::ProofPackage;

use super::View;
use super::paper::{self, Align, Block, Border, COLUMN, Diagram, Grid};
use crate::render::layers::Point;
use text::{code, prose, stack};

pub(super) fn document(view: View, package: ProofPackage) -> String {
    let blocks = paper::blocks(view, package.press());
    let has = |wanted: fn(&Block) -> bool| blocks.iter().any(wanted);
    let has_proofs = has(|block| matches!(block, Block::Tree { .. } | Block::Rules(_)));
    let mut packages = vec!["amssymb", "graphicx", "xcolor"];
    packages.extend(has_proofs.then(|| package.name()));
    packages.extend(has(|block| matches!(block, Block::Diagram(_))).then_some("tikz"));
    format!(
        r"\documentclass[10pt]{{article}}
\usepackage[a4paper,margin=2cm]{{geometry}}
\usepackage{{{packages}}}
\begin{{document}}
% BEGIN stepl: paste from here to END into a document that has \usepackage{{{packages}}}
{macros}{more_macros}
{body}% END stepl
\end{{document}}
",
        packages = packages.join(","),
        macros = include_str!("macros.tex"),
        more_macros = if has_proofs { package.macros() } else { "" },
        body = blocks.iter().map(|block| set(block, package)).collect::<Vec<_>>().join("\n"),
    )
}

fn set(block: &Block, package: ProofPackage) -> String {
    let fitted = |figure: String| format!("\\steplfit{{%\n{figure}}}%\n");
    let display = |figures: String| format!("\\stepldisplay{{%\n{figures}}}\n");
    match block {
        Block::Heading(lines) => format!("\\steplheading{{{}}}\n", prose(lines)),
        Block::Paragraph(lines) => format!("\\steplnote{{{}}}\n", prose(lines)),
        Block::Grid(grid) => table(grid),
        Block::Tree { name: None, proof } => display(fitted(package.set(proof))),
        Block::Tree { name: Some(name), proof } => {
            format!("\\steplpart{{{}}}{{%\n{}}}\n", code(name), package.set(proof))
        }
        Block::Rules(rules) => {
            let rules: Vec<String> = rules.iter().map(|rule| fitted(package.set(rule))).collect();
            display(rules.join("\\hskip 2.5em plus 1fil\n"))
        }
        Block::Diagram(diagram) => display(fitted(picture(diagram))),
    }
}

/// A macro for the rows, and then a use of it for each.
fn table(grid: &Grid) -> String {
    let cell = |(&(align, width), number): (&(Align, f32), usize)| {
        format!("\\makebox[{:.1}pt][{}]{{#{number}}}", width * COLUMN, if align == Align::Right { 'r' } else { 'l' })
    };
    let cells: Vec<String> = grid.columns.iter().zip(1..).map(cell).collect();
    let parameters: String = (1..=cells.len()).map(|number| format!("#{number}")).collect();
    let cells = cells.join(&format!("\\hspace{{{:.1}pt}}", Grid::GAP * COLUMN));
    let mut table = format!("\\par\\medskip\n\\def\\steplrow{parameters}{{\\steplline{{{cells}}}}}\n");
    for row in &grid.rows {
        table += "\\steplrow";
        table.extend(row.iter().map(|line| format!("{{{}}}", code(line))));
        table += "\n";
    }
    table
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
