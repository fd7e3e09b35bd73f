//! A view as a Typst document that needs no package. All text is written in strings, never as markup.

use super::paper::signs::{Glyph, SPACE_IN_FORMULAS, glyph, tex_width};
use super::paper::{Align, Block, Border, Cue, Diagram, Figure, Grid, Page, PageSize, Press, Step, length};
use super::{Setup, View};
use crate::base::bulk::until_halted;
use crate::doc::{Line, Role, Run};
use crate::render::content::trees::Bar;
use crate::render::layers::Point;

pub(super) fn document(view: View, setup: Setup) -> String {
    let size = setup.page_or(view, PageSize::A4);
    let mut press = Press::new(width, size);
    press.formula = |role, character| if character == ' ' { SPACE_IN_FORMULAS } else { width(role, character) };
    let layout = press.lay_out(view, setup.reveals && size == PageSize::Slide);
    let page = match size {
        PageSize::A4 => r#"paper: "a4", margin: 2cm, numbering: "1""#.into(),
        PageSize::Letter => r#"paper: "us-letter", margin: 2cm, numbering: "1""#.into(),
        PageSize::Slide => r#"paper: "presentation-16-9", margin: 1cm"#.into(),
        PageSize::Fit => format!("width: {} + 9pt, height: auto, margin: 4pt", length(layout.width)),
    };
    let set = |page: &Page| {
        let blocks: String = until_halted(&page.blocks).map(|block| set(block, page)).collect();
        if size != PageSize::Slide {
            return blocks;
        }
        let (width, height) = (length(layout.width + 0.2), length(layout.height));
        format!("  slides({}, {width}, {height}, now => {{\n{blocks}  }})\n", page.stages())
    };
    format!(
        r#"#set page({page})
#set text(font: "New Computer Modern", size: 10pt)

// BEGIN stepl: paste from here to END into any document.
#{{
{functions}
{body}}}
// END stepl
"#,
        functions = include_str!("functions.typ"),
        body = until_halted(&layout.pages).map(set).collect::<Vec<_>>().join("  pagebreak()\n"),
    )
}

/// The fonts have Computer Modern's widths, but Typst can set every character.
fn width(role: Role, character: char) -> f32 {
    match glyph(character) {
        Glyph::Unknown(_) => 2.0,
        _ if role.is_users_text() => tex_width(role, character).max(1.0),
        _ => tex_width(role, character),
    }
}

fn set(block: &Block, page: &Page) -> String {
    match block {
        Block::Heading(lines) => format!("  title({})\n", prose(lines)),
        Block::Paragraph(lines, cue) => format!("  note({})\n", cued(page.stage(*cue), prose(lines))),
        Block::Grid(grid) => table(grid, page),
        Block::Figures(figures) => display(figures.iter().map(|it| figure(it, page))),
        Block::Diagram(drawn) => display([diagram(drawn)]),
    }
}

/// Text that keeps its room, but is not seen before this stage of its slide.
fn cued(stage: usize, text: String) -> String {
    if stage == 0 { text } else { format!("seen(now >= {stage}, {text})") }
}

fn display(figures: impl IntoIterator<Item = String>) -> String {
    format!("  display(() => {})\n", array(figures))
}

fn table(grid: &Grid, page: &Page) -> String {
    let column = |&(align, width): &(Align, f32)| {
        format!("({}, {})", if align == Align::Right { "right" } else { "left" }, length(width))
    };
    let rows = until_halted(&grid.rows).map(|row| {
        let cell =
            |line: &Line| if line.runs.is_empty() { "none".into() } else { cued(page.stage(row.cue), code(line)) };
        format!("({}, {})", length(row.height()), commas(row.cells.iter().map(cell)))
    });
    format!("  rows({}, ({},), {})\n", length(Grid::GAP), commas(grid.columns.iter().map(column)), array(rows))
}

fn figure(figure: &Figure, page: &Page) -> String {
    let step = |(step, cue): &(Step, Cue)| match (step, page.stage(*cue)) {
        (Step::Leaf(lines), stage) => format!("({},)", cued(stage, stack(lines, "center", code))),
        (Step::Inference { premises, bar, label, conclusion }, stage) => {
            let dash = if *bar == Bar::Dashed { "\"dashed\"" } else { "\"solid\"" };
            let dash = if stage == 0 { dash.into() } else { format!("if now >= {stage} {{ {dash} }}") };
            let label = stack(label, "left", |line| format!("code(rule({}))", parts(&line.runs)));
            format!("({premises}, {dash}, {}, {})", cued(stage, label), cued(stage, stack(conclusion, "left", code)))
        }
    };
    let tree = format!("tree{}", array(until_halted(&figure.proof).map(step)));
    match &figure.name {
        Some(name) => format!("part({}, {tree})", cued(page.stage(figure.cue()), code(name))),
        None => tree,
    }
}

fn diagram(diagram: &Diagram) -> String {
    let point = |&[x, y]: &Point| format!("({}, {})", length(x), length(y));
    let node = |((centre, size), (lines, border)): (&(Point, Point), &(Vec<Line>, Border))| {
        let stroke = match border {
            Border::Thin => "0.4pt",
            Border::Thick => "1.2pt",
            Border::Dashed => "(thickness: 0.4pt, dash: \"dashed\")",
        };
        format!("({}, {}, {stroke}, {})", point(centre), point(size), stack(lines, "left", code))
    };
    let arrow = |(points, color): (&Vec<Point>, &&str)| format!("({color}, {})", commas(points.iter().map(point)));
    let nodes = array(diagram.drawing.boxes.iter().zip(&diagram.nodes).map(node));
    let arrows = array(diagram.drawing.arrows.iter().zip(&diagram.colors).map(arrow));
    format!("diagram({}, {nodes}, {arrows})", point(&diagram.drawing.size))
}

fn stack(lines: &[Line], side: &str, set: impl Fn(&Line) -> String) -> String {
    match lines {
        [only] => set(only),
        _ => format!("lines({side}, {})", commas(lines.iter().map(set))),
    }
}

fn code(line: &Line) -> String {
    format!("code({})", parts(&line.runs))
}

/// Sentences, with their terms as code.
fn prose(lines: &[Line]) -> String {
    let run = |run: &Run| {
        let parts = parts(std::slice::from_ref(run));
        if run.role.is_prose() { parts } else { format!("code({parts})") }
    };
    lines
        .iter()
        .map(|line| commas(line.runs.iter().map(run)))
        .filter(|line| !line.is_empty())
        .collect::<Vec<_>>()
        .join(", \" \",\n    ")
}

/// Arguments for a function that joins them. There is at least one.
fn parts(runs: &[Run]) -> String {
    let characters = runs.iter().flat_map(|run| run.text.chars().map(move |character| styled(run, character)));
    calls(&characters.collect::<Vec<_>>(), 0)
}

/// A character and the functions that are applied to it, from the outside in. An empty name stands for none.
type Styled = (char, [&'static str; 3]);

fn styled(run: &Run, character: char) -> Styled {
    let color = match run.role {
        Role::Keyword => "keyword",
        Role::Rule => "rule",
        Role::Faint | Role::Heading => "faint",
        Role::Good => "good",
        Role::Bad => "bad",
        Role::Blank => "blank",
        _ => "",
    };
    let (character, font) = match glyph(character) {
        _ if run.role.is_users_text() => (character, ""),
        Glyph::Subscript(plain) => (plain, "index"),
        _ if run.role == Role::Meta && character.is_alphabetic() => (character, "meta"),
        Glyph::Math(..) => (character, "sign"),
        _ => (character, ""),
    };
    (character, [if run.in_redex { "redex" } else { "" }, color, font])
}

/// Neighbours share each call that they can.
fn calls(characters: &[Styled], level: usize) -> String {
    if characters.first().is_none_or(|(_, functions)| level == functions.len()) {
        return string(&characters.iter().map(|&(character, _)| character).collect::<String>());
    }
    let call = |group: &[Styled]| match group[0].1[level] {
        "" => calls(group, level + 1),
        function => format!("{function}({})", calls(group, level + 1)),
    };
    commas(characters.chunk_by(|a, b| a.1[level] == b.1[level]).map(call))
}

fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn commas(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

/// An array, or a list of arguments, with a line for each item.
fn array(items: impl IntoIterator<Item = String>) -> String {
    format!("(\n{}  )", items.into_iter().map(|item| format!("    {item},\n")).collect::<String>())
}
