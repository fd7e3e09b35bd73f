//! The `where` lines under a trace or a tree, read back.

use rustc_hash::FxHashMap;

use super::error::Error;

/// How much longer a text may grow as its names are spelt out.
const MOST_GROWTH: usize = 1 << 22;

/// Each name, and the text that it stands for.
#[derive(Default)]
pub(crate) struct Legend(FxHashMap<String, String>);

impl Legend {
    /// Reads from the line that starts with `where`. A line that is indented further than the first
    /// name carries on the one before.
    pub(crate) fn read<'a>(lines: impl IntoIterator<Item = &'a str>) -> Legend {
        let (mut entries, mut column) = (Vec::<(String, String)>::new(), 0);
        for (index, line) in lines.into_iter().enumerate() {
            let text = if index == 0 { line.trim_start().trim_start_matches("where") } else { line }.trim_start();
            let indent = line.len() - text.len();
            column = if entries.is_empty() { indent } else { column };
            let entry = text.split_once(" = ").filter(|(name, _)| indent <= column && !name.trim_end().contains(' '));
            match (entry, entries.last_mut()) {
                (Some((name, meaning)), _) => entries.push((name.trim_end().into(), meaning.trim().into())),
                (None, Some((_, meaning))) => meaning.extend([" ", text.trim_end()]),
                (None, None) => {}
            }
        }
        Legend(entries.into_iter().collect())
    }

    pub(crate) fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Reads the text with its names spelt out, but for those that the reader `keeps`. Only
    /// the reader knows whether a meaning may stand in brackets, so it is tried with them and without.
    pub(crate) fn spell_out<T>(
        &self,
        text: &str,
        keeps: fn(&str, &str) -> bool,
        mut read: impl FnMut(&str) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if self.is_empty() {
            return read(text);
        }
        let bracketed = self.expanded(text, keeps, true)?;
        read(&bracketed).or_else(|error| match self.expanded(text, keeps, false)? {
            bare if bare == bracketed => Err(error),
            bare => read(&bare).map_err(|_| error),
        })
    }

    fn expanded(&self, text: &str, keeps: fn(&str, &str) -> bool, brackets: bool) -> Result<String, Error> {
        let (mut whole, mut pending, mut growth) = (String::new(), vec![text], 0);
        while let Some(rest) = pending.pop() {
            let meaning = |(at, word)| Some((at, word, self.get(word).filter(|meaning| !keeps(word, meaning))?));
            let Some((at, name, meaning)) = words(rest).find_map(meaning) else {
                whole.push_str(rest);
                continue;
            };
            growth += meaning.len() + 1;
            if growth > MOST_GROWTH {
                return Err(Error::scope("a `where` name stands for itself, or for too much to spell out"));
            }
            let [open, close] = if brackets && !names_a_list(name) { ["(", ")"] } else { ["", ""] };
            whole.extend([&rest[..at], open]);
            pending.extend([&rest[at + name.len()..], close, meaning]);
        }
        Ok(whole)
    }
}

/// Contexts, environments and states go by Greek letters.
fn names_a_list(name: &str) -> bool {
    ["Γ", "Δ", "Σ", "ρ", "σ", "Gamma", "Delta", "Sigma", "rho", "sigma"].iter().any(|stem| name.starts_with(stem))
}

/// Each word, with its offset.
pub(crate) fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let pieces = text.split(|c: char| !(c.is_alphanumeric() || c == '_' || c == '\'') || c == 'λ');
    pieces.filter(|word| !word.is_empty()).map(|word| (word.as_ptr().addr() - text.as_ptr().addr(), word))
}
