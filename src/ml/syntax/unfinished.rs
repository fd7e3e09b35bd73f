//! What keeps an entry at the prompt from being finished.

use super::Lexis;
use super::nesting::{Hidden, Nesting, Opener};
use super::tokens::{TokenKind, Tokens};

/// Where a comment starts that runs to the end of the text.
pub(crate) fn open_comment(text: &str, lexis: Lexis) -> Option<usize> {
    let last = Tokens::new(text, 0, lexis).last().filter(|token| token.kind == TokenKind::UnclosedComment);
    last.map(|token| token.span.start())
}

/// ``the `(` of line 2 is open``.
pub(crate) fn what_is_open(text: &str, lexis: Lexis) -> String {
    let line_of = |offset: usize| text[..offset].matches('\n').count() + 1;
    if let Some(start) = open_comment(text, lexis) {
        let sign: String = text[start..].chars().take(2).collect();
        return format!("the `{sign}` of line {} opens a comment", line_of(start));
    }
    let mut nesting = Nesting::new(lexis, Hidden::default());
    let last = Tokens::new(text, 0, lexis).code().inspect(|&token| _ = nesting.pass(token)).last();
    match (nesting.open().iter().rfind(|(opener, _)| *opener != Opener::Head), last) {
        (Some((_, open)), _) => format!("the `{}` of line {} is open", open.text, line_of(open.span.start())),
        (None, Some(last)) if last.text.len() <= 8 => format!("more can follow `{}`", last.text),
        _ => "more can follow".into(),
    }
}
