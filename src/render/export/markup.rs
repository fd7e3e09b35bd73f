//! A view as a page to print, with no script. It serves worksheets.

use super::View;
use super::paper::signs::tex_width;
use super::paper::{Align, Block, Figure, Grid, PageSize, Press, Step};
use crate::doc::{Line, Role, Run};

pub(super) fn page(title: &str, view: View) -> String {
    let layout = Press::new(tex_width, PageSize::A4).lay_out(view, false);
    let blocks = layout.pages.iter().flat_map(|page| &page.blocks);
    format!(
        "<html lang=\"en\">\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{}</title>\n<style>\n{}</style>\n<main>\n{}</main>\n</html>\n",
        escaped(title),
        include_str!("markup.css"),
        blocks.enumerate().map(|(index, block)| set(block, index == 0)).collect::<String>(),
    )
}

fn set(block: &Block, is_first: bool) -> String {
    let sentences = |lines: &[Line]| lines.iter().map(|it| line(it, false)).collect::<Vec<_>>().join("\n");
    match block {
        Block::Heading(lines) => format!("<h{0}>{1}</h{0}>\n", if is_first { 1 } else { 2 }, sentences(lines)),
        Block::Paragraph(lines, _) => format!("<p>{}</p>\n", sentences(lines)),
        Block::Grid(grid) => table(grid),
        Block::Figures(figures) => format!("<figure>{}</figure>\n", figures.iter().map(figure).collect::<String>()),
        Block::Diagram(_) => String::new(),
    }
}

fn table(grid: &Grid) -> String {
    let cell = |(cell, (align, _)): (&Line, &(Align, f32))| {
        format!("<td{}>{}", if *align == Align::Right { " class=\"number\"" } else { "" }, line(cell, true))
    };
    let rows = grid
        .rows
        .iter()
        .map(|row| format!("<tr>{}\n", row.cells.iter().zip(&grid.columns).map(cell).collect::<String>()));
    format!("<table>\n{}</table>\n", rows.collect::<String>())
}

fn figure(figure: &Figure) -> String {
    let lines = |class: &str, lines: &[Line]| {
        let lines: Vec<String> = lines.iter().map(|it| line(it, true)).collect();
        format!("<div class=\"{class}\">{}</div>", lines.join("<br>"))
    };
    let mut trees: Vec<String> = figure.name.iter().map(|name| lines("name", std::slice::from_ref(name))).collect();
    for (step, _) in &figure.proof {
        let tree = match step {
            Step::Leaf(text) => lines("leaf", text),
            Step::Inference { premises, label, conclusion, .. } => {
                let above = trees.split_off(trees.len() - premises).concat();
                let (label, conclusion) = (lines("label", label), lines("conclusion", conclusion));
                format!("<div class=\"node\"><div class=\"premises\">{above}</div>{conclusion}{label}</div>")
            }
        };
        trees.push(tree);
    }
    trees.concat()
}

fn line(line: &Line, is_code: bool) -> String {
    let run = |run: &Run| match (run.role, escaped(&run.text)) {
        (Role::Blank, text) => format!("<span class=\"blank\" style=\"width: {}ch\"></span>", text.len()),
        (Role::Rule, text) => format!("<small>{text}</small>"),
        (Role::Meta, text) => format!("<var>{text}</var>"),
        (Role::Keyword, text) => format!("<code class=\"keyword\">{text}</code>"),
        (role, text) if is_code || role.is_prose() => text,
        (_, text) => format!("<code>{text}</code>"),
    };
    line.runs.iter().map(run).collect()
}

/// As the contents of an element, in HTML or XML.
pub(crate) fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
