//! An open file, and its three ways to name a place: by line and column, by byte, and by UTF-16 code unit.

use std::ops::Range;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde::{Deserialize, Serialize};

pub struct Document {
    pub uri: String,
    pub path: PathBuf,
    pub version: Option<i64>,
    pub text: String,
    /// Where each line starts, in bytes and in code units.
    starts: Vec<(usize, usize)>,
    /// Whether its diagnostics are yet to be sent.
    pub is_stale: bool,
}

/// The column counts code units.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Position {
    pub line: usize,
    pub character: usize,
}

#[derive(Deserialize, Serialize)]
pub struct Stretch {
    pub start: Position,
    pub end: Position,
}

#[derive(Deserialize)]
pub struct Change {
    /// Absent if the whole text is replaced.
    range: Option<Stretch>,
    text: String,
}

impl Document {
    /// A file that is not yet saved takes its kind from the editor's name for its language, such as `stepl-rules`.
    pub fn new(uri: &str, language: &str, version: Option<i64>, text: String) -> Document {
        let unsaved = || Path::new("untitled").with_extension(language.rsplit('-').next().unwrap_or_default());
        let (path, starts) = (path_of(uri).unwrap_or_else(unsaved), line_starts(&text));
        Document { uri: uri.into(), path, version, text, starts, is_stale: true }
    }

    pub fn change(&mut self, changes: Vec<Change>, version: Option<i64>) {
        for Change { range, text } in changes {
            let [start, end] =
                range.map_or([0, self.text.len()], |range| [range.start, range.end].map(|at| self.offset(at)));
            self.text.replace_range(start..end.max(start), &text);
            self.starts = line_starts(&self.text);
        }
        (self.version, self.is_stale) = (version, true);
    }

    /// Without its end.
    pub fn line(&self, line: usize) -> &str {
        let [start, end] =
            [line, line.saturating_add(1)].map(|line| self.starts.get(line).map_or(self.text.len(), |start| start.0));
        self.text[start..end].trim_end_matches(['\r', '\n'])
    }

    /// The byte at a position. One past the end of its line is at that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&(start, _)) = self.starts.get(position.line) else { return self.text.len() };
        let mut units = 0;
        let before = self.line(position.line).chars().take_while(|character| {
            units += character.len_utf16();
            units <= position.character
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }

    /// How many code units come before a byte.
    pub fn units(&self, offset: usize) -> usize {
        let (start, units) = self.starts[self.starts.partition_point(|start| start.0 <= offset) - 1];
        units + self.text[start..offset].encode_utf16().count()
    }

    pub fn stretch(&self, units: &Range<usize>) -> Stretch {
        let [start, end] = [units.start, units.end].map(|units| {
            let line = self.starts.partition_point(|start| start.1 <= units) - 1;
            Position { line, character: units - self.starts[line].1 }
        });
        Stretch { start, end }
    }
}

fn line_starts(text: &str) -> Vec<(usize, usize)> {
    let (mut starts, mut units) = (vec![(0, 0)], 0);
    for (at, character) in text.char_indices() {
        units += character.len_utf16();
        if character == '\n' || (character == '\r' && !text[at + 1..].starts_with('\n')) {
            starts.push((at + 1, units));
        }
    }
    starts
}

fn path_of(uri: &str) -> Option<PathBuf> {
    let path = percent_decode_str(uri.strip_prefix("file://")?).decode_utf8_lossy();
    Some(match path.strip_prefix('/') {
        Some(with_drive) if cfg!(windows) => with_drive.into(),
        Some(_) => path.as_ref().into(),
        None => format!("//{path}").into(),
    })
}

pub fn uri_of(path: &Path) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), RESERVED))
}
