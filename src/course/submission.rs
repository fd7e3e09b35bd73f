//! Divides a submission at its `:question` lines, so that a slip in one answer reaches no other.

use crate::base::source::tidy;
use crate::ml::syntax::{Lexis, Notation, open_comment};
use crate::session::exercise::{Passage, squeezed};

/// How many `:question` lines one comment may hide.
const MOST_HIDDEN: usize = 8;

pub(super) struct Submission {
    /// The whole of it, tidied.
    pub text: String,
    pub student: Option<String>,
    /// The first has no name, and stands before any question.
    pub sections: Vec<Section>,
}

pub(super) struct Section {
    pub name: String,
    /// What follows the `:question` line.
    pub body: Passage,
}

impl Submission {
    pub(super) fn read(text: &str) -> Submission {
        let (text, mut student) = (tidy(text), None);
        let mut pieces = vec![Section { name: String::new(), body: Passage { text: String::new(), line: 1 } }];
        for (number, line) in (1..).zip(text.lines()) {
            let named = argument(line, "student");
            student = named.filter(|name| !name.is_empty()).map(String::from).or(student);
            match (argument(line, "question"), pieces.last_mut()) {
                (None, Some(piece)) => piece.body.text.extend([if named.is_some() { "" } else { line }, "\n"]),
                (name, _) => {
                    let name = name.unwrap_or_default().trim_end_matches([':', '.', '"', '”']).into();
                    pieces.push(Section { name, body: Passage { text: String::new(), line: number + 1 } });
                }
            }
        }
        Submission { sections: without_hidden(pieces), student, text }
    }
}

/// The line of a handout that names its student.
pub(super) fn student_line(name: &str) -> String {
    format!(":student {}", tidy(name).replace(char::is_control, " "))
}

/// A question's name, without what two spellings of it may differ in.
pub(super) fn plain_name(name: &str) -> String {
    squeezed(name).trim_end_matches('.').to_lowercase()
}

/// What follows this command on a line, however it is capitalised or quoted.
fn argument<'a>(line: &'a str, command: &str) -> Option<&'a str> {
    let line = line.trim_start();
    // An Elsa file has no commands, so there the line is a comment.
    let line = if command == "student" { line.trim_start_matches(['-', ' ']) } else { line };
    let (word, rest) = line.strip_prefix(':')?.trim_start().split_at_checked(command.len())?;
    let rest =
        Some(rest).filter(|rest| word.eq_ignore_ascii_case(command) && !rest.starts_with(char::is_alphanumeric))?;
    // `Ada #2` is how a roster tells two apart.
    let is_comment = |&(at, sign): &(usize, &str)| sign != " #" || !rest[at + 2..].starts_with(char::is_numeric);
    let comments = [" --", " (*", " #", ";;"].map(|sign| rest.match_indices(sign).find(is_comment));
    let end = comments.into_iter().flatten().min().map_or(rest.len(), |(at, _)| at);
    Some(rest[..end].trim_start_matches(':').trim().trim_matches(['"', '“', '”']).trim())
}

/// Joins the pieces that a comment spans. One that is never closed hides only the rest of its own piece.
fn without_hidden(pieces: Vec<Section>) -> Vec<Section> {
    let is_open = |text: &str| open_comment(text, Lexis::Of(Notation::Ml)).is_some();
    let (mut sections, mut pieces) = (Vec::new(), pieces.into_iter());
    while let Some(mut section) = pieces.next() {
        let mut joined = section.body.text.clone();
        let closes = |next: &Section| {
            joined.extend(["\n", &next.body.text]);
            !is_open(&joined)
        };
        if is_open(&section.body.text)
            && let Some(last) = pieces.as_slice().iter().take(MOST_HIDDEN).position(closes)
        {
            section.body.text = joined;
            pieces.nth(last);
        }
        sections.push(section);
    }
    sections
}
