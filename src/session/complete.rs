//! What the word at the cursor could become.

use super::Session;
use super::commands::{self, Takes};
use super::names::is_name_letter;
use super::preludes::all_preludes;
use crate::ml::syntax::words_of;

/// Candidates for the text from the byte offset `start` to the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Completion {
    /// One of these words.
    Words {
        /// Where the word starts.
        start: usize,
        /// In order.
        words: Vec<String>,
    },
    /// The name of a file, which the host must find, or one of these words.
    Path {
        /// Where the path starts.
        start: usize,
        /// In order.
        words: Vec<String>,
    },
}

impl Session {
    /// Completes a command, a name, a strategy, a setting or a prelude.
    pub fn complete(&self, entry: &str, cursor: usize) -> Completion {
        let before = &entry[..entry.floor_char_boundary(cursor)];
        let line = before.rsplit('\n').next().unwrap_or_default().trim_start();
        let starting = |typed: &str, candidates: Vec<String>| {
            let mut words: Vec<String> = candidates.into_iter().filter(|word| word.starts_with(typed)).collect();
            words.sort();
            words.dedup();
            (before.len() - typed.len(), words)
        };
        let last_word = |is_letter: fn(char) -> bool| &line[line.trim_end_matches(is_letter).len()..];
        // A dialect's names have dots in them.
        let dotted =
            Some(last_word(|c| is_name_letter(c) || c == '.')).filter(|word| word.starts_with(char::is_uppercase));
        let name = dotted.filter(|_| self.state.notation.is_dialect()).unwrap_or(last_word(is_name_letter));
        let command = line.strip_prefix(':').map(|rest| rest.split_once(' '));
        let (start, words) = match command {
            Some(None) => starting(line, commands::all().map(|command| format!(":{}", command.name)).collect()),
            Some(Some((name, argument))) => match commands::find(name, true).map(|command| command.takes) {
                Ok(Takes::Nothing) => (before.len(), Vec::new()),
                Ok(Takes::Path(words)) => {
                    let (start, words) = starting(argument.trim_start(), words(self, &[]));
                    return Completion::Path { start, words };
                }
                Ok(Takes::Words(words)) => {
                    let typed = last_word(|c| c != ' ' && c != ',');
                    let earlier: Vec<&str> = argument[..argument.len() - typed.len()].split_whitespace().collect();
                    starting(typed, words(self, &earlier))
                }
                Ok(Takes::StrategiesAndCode) if !argument.contains([':', '(', '\\']) => {
                    let names = self.state.strategy_names().map(String::from);
                    starting(
                        last_word(|c| is_name_letter(c) || c == '-' || c == '/'),
                        names.chain(self.words_of_code()).collect(),
                    )
                }
                _ => starting(name, self.words_of_code()),
            },
            None => starting(name, self.words_of_code()),
        };
        Completion::Words { start, words }
    }

    /// For a menu: the strategies that are built in or that a user has loaded, and then the shipped systems.
    pub fn strategies(&self) -> [Vec<&str>; 2] {
        let shipped: Vec<&str> = all_preludes().filter(|it| it.is_spec()).map(|it| it.name).collect();
        let known = self.state.strategies.iter().map(|strategy| &*strategy.info().name);
        [known.filter(|name| !shipped.contains(name)).collect(), shipped]
    }

    fn words_of_code(&self) -> Vec<String> {
        let named = self.state.named.iter().map(|(name, _)| &**name);
        let words = words_of(self.state.notation, &self.state.scope).chain(named);
        words.map(String::from).chain(self.state.language().keywords()).collect()
    }
}
