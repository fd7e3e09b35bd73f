//! What Tab offers: the session's words, and the names of files.

use std::fs::{self, DirEntry};
use std::path::{MAIN_SEPARATOR, PathBuf, is_separator};

use rustyline::completion::Pair;
use stepl::{Completion, Session, visible};

/// Where the word at the cursor starts, and what it could become.
pub fn candidates(session: &Session, line: &str, cursor: usize) -> (usize, Vec<Pair>) {
    let (start, words, files) = match session.complete(line, cursor) {
        Completion::Words { start, words } => (start, words, Vec::new()),
        Completion::Path { start, words } => (start, words, files(line.get(start..cursor).unwrap_or_default())),
    };
    let word = |word: String| Pair { display: word.clone(), replacement: word };
    (start, words.into_iter().map(word).chain(files).collect())
}

/// A path in a command runs to the end of its line, so unlike in a shell, spaces need no escapes.
fn files(typed: &str) -> Vec<Pair> {
    let (folder, prefix) = typed.split_at(typed.rfind(is_separator).map_or(0, |separator| separator + 1));
    let place = match (folder.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => PathBuf::from(".").join(folder),
    };
    let candidate = |entry: DirEntry| {
        let mut name = entry.file_name().into_string().ok()?;
        let is_hidden = name.starts_with('.') && prefix.is_empty();
        if is_hidden || !name.starts_with(prefix) {
            return None;
        }
        name.extend(entry.path().is_dir().then_some(MAIN_SEPARATOR));
        Some(Pair { display: visible(&name).into(), replacement: format!("{folder}{name}") })
    };
    let mut files: Vec<Pair> = fs::read_dir(place).into_iter().flatten().flatten().filter_map(candidate).collect();
    files.sort_by(|one, other| one.display.cmp(&other.display));
    files
}
