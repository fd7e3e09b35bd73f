//! Lines as LaTeX, in ASCII. No character of the text can act as a command.

use crate::doc::{Line, Role, Run};
use crate::render::export::paper::length;
use crate::render::export::paper::signs::{Glyph, glyph};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Font {
    Typewriter,
    /// One that has ligatures, and lacks some of ASCII.
    Text,
    /// Letters are italic.
    Math,
}

pub(super) fn code(line: &Line) -> String {
    let stretch = |runs: &[Run]| {
        let text: String = runs.chunk_by(|a, b| look(a.role) == look(b.role)).map(in_code).collect();
        if runs[0].in_redex { format!("\\steplredex{{{text}}}") } else { text }
    };
    match line.runs.as_slice() {
        [] => String::new(),
        runs => format!(
            "\\steplcode{{{}}}",
            runs.chunk_by(|a, b| a.in_redex == b.in_redex).map(stretch).collect::<String>()
        ),
    }
}

/// The name of a rule, beside its bar.
pub(super) fn label(lines: &[Line]) -> String {
    let run = |run: &Run| match run.role {
        Role::Blank => blank(&run.text),
        role => colored(role, escaped(&run.text, Font::Text)),
    };
    stack(lines, 'l', |line| format!("\\steplrule{{{}}}", line.runs.iter().map(run).collect::<String>()))
}

/// Sentences, with their terms as code.
pub(super) fn prose(lines: &[Line]) -> String {
    let run = |run: &Run| match run.role.is_prose() {
        true => colored(run.role, escaped(&run.text, Font::Text)),
        false => code(&Line { runs: vec![run.clone()] }),
    };
    lines.iter().map(|line| line.runs.iter().map(run).collect::<String>()).collect::<Vec<_>>().join("\n  ")
}

/// Lines in a column that is aligned as `tabular` reads `align`.
pub(super) fn stack(lines: &[Line], align: char, set: impl Fn(&Line) -> String) -> String {
    match lines {
        [only] => set(only),
        _ => {
            let lines: Vec<String> = lines.iter().map(set).collect();
            format!("\\stepllines{{{align}}}{{{}}}", lines.join("\\tabularnewline\n    "))
        }
    }
}

/// The role that stands for all which look alike.
fn look(role: Role) -> Role {
    match role {
        Role::Keyword
        | Role::Meta
        | Role::Rule
        | Role::Faint
        | Role::Good
        | Role::Bad
        | Role::Heading
        | Role::Blank => role,
        _ => Role::Plain,
    }
}

fn in_code(runs: &[Run]) -> String {
    let text: String = runs.iter().map(|run| run.text.as_str()).collect();
    match runs[0].role {
        Role::Blank => blank(&text),
        Role::Meta => escaped(&text, Font::Math),
        Role::Rule => format!("\\steplrule{{{}}}", escaped(&text, Font::Text)),
        Role::Heading => format!("\\steplfaint{{{}}}", escaped(&text, Font::Typewriter)),
        role => colored(role, escaped(&text, Font::Typewriter)),
    }
}

fn blank(underscores: &str) -> String {
    format!("\\steplblank{{{}}}", length(underscores.len() as f32))
}

fn colored(role: Role, text: String) -> String {
    let command = match role {
        Role::Keyword => "keyword",
        Role::Faint => "faint",
        Role::Good => "good",
        Role::Bad => "bad",
        _ => return text,
    };
    format!("\\stepl{command}{{{text}}}")
}

/// What a character becomes. Neighbours of one mode share their `$…$`, or their `_{…}`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Text,
    Math,
    Script(char),
}

fn escaped(text: &str, font: Font) -> String {
    let before = std::iter::once(None).chain(text.chars().map(Some));
    let pieces: Vec<(Mode, String)> =
        text.chars().zip(before).map(|(this, before)| piece(this, before, font)).collect();
    let joined = |pieces: &[(Mode, String)]| pieces.iter().map(|(_, text)| text.as_str()).collect::<String>();
    let mut latex = String::new();
    for stretch in pieces.chunk_by(|a, b| (a.0 == Mode::Text) == (b.0 == Mode::Text)) {
        if stretch[0].0 == Mode::Text {
            latex += &joined(stretch);
            continue;
        }
        latex.push('$');
        let mut has_base = false;
        for group in stretch.chunk_by(|a, b| a.0 == b.0) {
            latex += &match group[0].0 {
                Mode::Script(mark) => format!("{}{mark}{{{}}}", if has_base { "" } else { "{}" }, joined(group)),
                _ => joined(group),
            };
            has_base = group[0].0 == Mode::Math;
        }
        latex.push('$');
    }
    latex
}

fn piece(character: char, before: Option<char>, font: Font) -> (Mode, String) {
    match glyph(character) {
        Glyph::Ascii(letter) if font == Font::Math && letter.is_ascii_alphanumeric() => (Mode::Math, letter.into()),
        // Braces take away the space that TeX puts around a relation; the text has its own.
        Glyph::Math(command, _) => (Mode::Math, format!("{{{command}}}")),
        Glyph::Subscript(plain) => (Mode::Script('_'), plain.into()),
        Glyph::Superscript(plain) => (Mode::Script('^'), plain.into()),
        Glyph::Ascii(character) => (Mode::Text, ascii(character, before, font)),
        Glyph::Letter(command) => (Mode::Text, format!("\\steplcode{{{command}}}")),
        Glyph::Accented(accent, letter) => (Mode::Text, format!("\\{accent}{{{letter}}}")),
        Glyph::Unknown(character) => (Mode::Text, format!("\\steplunknown{{{:04X}}}", character as u32)),
    }
}

fn ascii(character: char, before: Option<char>, font: Font) -> String {
    let in_typewriter = match character {
        ' ' if before.is_none_or(|before| before == ' ') => return "\\ ".into(),
        '-' | '\'' if font == Font::Text && before == Some(character) => return format!("\\/{character}"),
        '#' | '%' | '&' => return format!("\\{character}"),
        '_' | '{' | '}' | '$' => format!("\\{character}"),
        // The straight backquote has a place of its own, and forms no ligature there.
        '`' => "\\symbol{18}".into(),
        '\\' | '^' | '~' | '"' => format!("\\symbol{{{}}}", character as u32),
        '<' | '>' | '|' => character.into(),
        _ => return character.into(),
    };
    if font == Font::Text { format!("\\steplcode{{{in_typewriter}}}") } else { in_typewriter }
}
