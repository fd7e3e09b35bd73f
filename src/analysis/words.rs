//! What the word under the cursor is, and where it comes from.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::base::source::{Snippet, Source, Span, tidy};
use crate::session::{Session, is_name_letter, is_spec_file};

/// A word of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Word {
    /// Where it is.
    pub range: Range<usize>,
    /// A name with its type, a rule, or what a command does. It is laid out for a fixed-width font.
    pub description: Option<String>,
    /// Where it is bound or declared.
    pub origin: Option<Origin>,
}

/// The place at which a [`Word`] gets its meaning.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Origin {
    /// The path and the text, if it is in another file.
    pub file: Option<(PathBuf, String)>,
    /// Where in that text it is.
    pub range: Range<usize>,
}

impl Session {
    /// The word at `cursor`, a byte offset in a file, as [`Session::analyse`] takes it.
    pub fn look_up(&self, path: &Path, text: &str, cursor: usize) -> Option<Word> {
        let source = Source::new(&path.display().to_string(), text);
        let all = Snippet::whole(source.clone());
        let at = source.text.floor_char_boundary(tidy(&text[..text.floor_char_boundary(cursor)]).len());
        // A rule's name, and a command's, may have hyphens.
        let (name, long) = (around(&all, at, |_| false)?, around(&all, at, |sign| sign == '-')?);
        let mut item = None;
        let (session, _) = self.survey(path, &source, |done, _| {
            item = Some(done.text.clone()).filter(|text| text.span.start() <= at).or(item.take());
        });
        let command = Session::commands().into_iter().find(|command| {
            command.name == long.text()
                && source.text[..long.span.start()].ends_with(':')
                && item.as_ref().is_some_and(|item| item.span.start() + 1 == long.span.start())
        });
        // Rules are those of the strategy at this item, and names those of the items before it.
        let session = match &item {
            Some(item) => self.survey(path, &Source::new(&source.name, &source.text[..item.span.start()]), |_, _| ()).0,
            None => session,
        };
        let known = item.and_then(|item| session.name_in(&item, &name));
        let (word, description, origin) = match (command, known, session.rule_named(long.text(), path)) {
            (Some(command), ..) => (long, Some(format!("{}\n{}", command.usage, command.summary)), None),
            (_, known, Some(rule)) if known.is_none() || long.span != name.span => {
                (long.clone(), Some(rule), declaration(&all, &long))
            }
            (_, Some((description, origin)), _) => (name, description, origin),
            _ => {
                let origin = declaration(&all, &name)
                    .filter(|_| is_spec_file(path) || path.extension() == Some("lc".as_ref()))?;
                let line = source.line(source.line_of(origin.span.start()));
                (name, Some(source.text[line].trim().into()), Some(origin))
            }
        };
        let range = |text: &Snippet| {
            let [start, end] = text.source.as_written(text.span);
            start..end
        };
        let origin = origin.filter(|origin| !origin.source.name.starts_with('<')).map(|origin| {
            match origin.source.name == source.name {
                true => Origin { file: None, range: range(&Snippet { source: source.clone(), ..origin }) },
                false => {
                    let tidied = Snippet { source: Source::new(&origin.source.name, &origin.source.text), ..origin };
                    Origin {
                        file: Some((tidied.source.name.clone().into(), tidied.source.text.clone())),
                        range: range(&tidied),
                    }
                }
            }
        });
        Some(Word { range: range(&word), description, origin })
    }
}

/// The run of letters, and of signs that `joins` allows, at an offset.
fn around(all: &Snippet, at: usize, joins: fn(char) -> bool) -> Option<Snippet> {
    let (before, after) = all.text().split_at(at);
    let is_part = |character| is_name_letter(character) || joins(character);
    let word =
        all.slice(before.trim_end_matches(is_part).len(), all.text().len() - after.trim_start_matches(is_part).len());
    Some(word).filter(|word| !word.text().is_empty())
}

/// Where a spec or an Elsa file declares a word, as far as its layout tells. `e₁′` is declared as `e`.
fn declaration(all: &Snippet, word: &Snippet) -> Option<Snippet> {
    const DECLARERS: [&str; 10] =
        ["rule", "judgment", "function", "sort", "datatype", "type", "val", "let", "rec", "fn"];
    let root = word.text().trim_end_matches(|last: char| last.is_numeric() || last == '\'');
    let declares = |name: &str, at: usize| {
        let (before, after) =
            (all.text()[..at].rsplit('\n').next().unwrap_or_default(), &all.text()[at + name.len()..]);
        let is_whole =
            !before.ends_with(is_name_letter) && !after.starts_with(|next| is_name_letter(next) || next == '-');
        let (before, after) = (before.trim(), after.lines().next().unwrap_or_default().trim_start());
        let is_listed = before.chars().all(|sign| is_name_letter(sign) || ", ".contains(sign))
            && (before.is_empty() || before.ends_with(','));
        let heads_sort = after.trim_start_matches(|sign| is_name_letter(sign) || ", ".contains(sign));
        let is_sort = is_listed
            && ["::=", "⊂", "<:", ": name", ": int", ": bool"].iter().any(|sign| heads_sort.starts_with(sign));
        let is_constructor = name.starts_with(char::is_uppercase)
            && before.ends_with(['=', '|'])
            && (after.is_empty() || after.starts_with("of ") || after.starts_with('|'));
        is_whole
            && (is_sort
                || is_constructor
                || DECLARERS.contains(&before.trim_end_matches(" ["))
                || before.ends_with("---")
                || before.ends_with('─'))
    };
    [word.text(), root].into_iter().filter(|name| !name.is_empty()).find_map(|name| {
        let (at, _) = all.text().match_indices(name).find(|(at, _)| declares(name, *at))?;
        Some(Snippet { source: all.source.clone(), span: Span::new(at, at + name.len()) })
    })
}
