//! The colour of each role, and what keeps a user's text from commanding the terminal.

use std::borrow::Cow;
use std::ops::Range;

use nu_ansi_term::{Color, Style};

use crate::doc::{Role, Run};

/// `text` with each of these stretches, which are in order, in the colour of its role.
pub(crate) fn paint(text: &str, stretches: &[(Range<usize>, Role)]) -> String {
    let mut painted = String::new();
    let mut done = 0;
    for (stretch, role) in stretches {
        if let (Some(before), Some(inside)) = (text.get(done..stretch.start), text.get(stretch.clone())) {
            painted.extend([before, &style(*role).paint(inside).to_string()]);
            done = stretch.end;
        }
    }
    painted + &text[done..]
}

pub(super) fn style_of_run(run: &Run) -> Style {
    let style = if run.in_result { Color::Green.bold() } else { style(run.role) };
    if run.in_redex { style.underline() } else { style }
}

/// Only the terminal's own palette is used, so that the colours suit a light or a dark theme.
fn style(role: Role) -> Style {
    match role {
        Role::Plain | Role::Symbol | Role::Name | Role::Label | Role::Binder(_) | Role::Variable(_) => Style::new(),
        Role::Keyword => Color::Magenta.normal(),
        Role::Literal => Color::Yellow.normal(),
        Role::Meta => Style::new().italic(),
        Role::Rule => Color::Cyan.normal(),
        Role::Heading => Style::new().bold(),
        Role::Faint | Role::Blank => Style::new().dimmed(),
        Role::Good => Color::Green.bold(),
        Role::Bad => Color::Red.bold(),
    }
}

/// Whether a terminal would obey the character instead of showing it: a control character other
/// than a line end or a tab, or a change of writing direction.
pub(in crate::render) fn is_invisible(character: char) -> bool {
    (character.is_control() && !matches!(character, '\n' | '\t'))
        || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// `text` with each character that a terminal would obey spelled out, as in `<U+001B>`.
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_invisible) {
        return text.into();
    }
    text.chars().map(|c| if is_invisible(c) { format!("<U+{:04X}>", c as u32) } else { c.into() }).collect()
}
