//! The files that commands name, and how one is written without losing what was there.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Session;
use super::commands::Call;
use super::host::{Files, io_error};
use crate::base::encoding::{decode, guess_at_encoding};
use crate::base::error::Error;
use crate::base::source::{QUOTES, Snippet, Source};
use crate::render::export::Authorship;

const MOST_BACKUPS: u32 = 1000;

impl Session {
    pub(super) fn files(&self) -> Result<Rc<dyn Files>, Error> {
        self.files.clone().ok_or_else(|| Error::io("this session has no access to files"))
    }

    pub(super) fn source_in(&mut self, name: &str, bytes: &[u8]) -> Result<Rc<Source>, Error> {
        let text = decode(name, bytes)?;
        self.warnings.extend(guess_at_encoding(name, bytes));
        Ok(Source::new(name, &text))
    }

    /// The file that a command names: relative to the file that holds the command, with `~` for home.
    pub(super) fn resolve(&self, argument: &Snippet) -> Result<PathBuf, Error> {
        let written =
            if is_quoted(argument) { argument.source.between_quotes(argument.span) } else { argument.text().into() };
        if let Ok(rest) = Path::new(&written).strip_prefix("~") {
            let home = self.files()?.home().ok_or_else(|| Error::io("there is no home folder for `~` to stand for"))?;
            return Ok(home.join(rest));
        }
        Ok(self.reading.last().and_then(|file| file.parent()).unwrap_or(Path::new("")).join(written))
    }

    /// The file that a command is to write, unless a comment seems to have cut its name short.
    pub(super) fn destination(&self, call: &Call) -> Result<PathBuf, Error> {
        let (name, source) = (call.argument, &call.argument.source);
        let line = name.slice(name.span.start(), source.line(source.line_of(name.span.start())).end);
        let has_extension = |text: &Snippet| {
            let extension = Path::new(text.text()).extension().and_then(|extension| extension.to_str());
            extension.is_some_and(|ending| !ending.is_empty() && ending.chars().all(char::is_alphabetic))
        };
        if !is_quoted(name) && !has_extension(name) && has_extension(&line) && !line.text().contains(";;") {
            return Err(Error::usage(format!(
                "`{}` is a comment, and no part of the name",
                line.after(name.span).text()
            ))
            .hint(format!("to name the file so, write `:{} \"{}\"`", call.name, line.text())));
        }
        self.resolve(name)
    }

    /// As [`Session::replace_file`]. A file that stepl did not write is replaced only if the command ends in `!`.
    pub(super) fn write_file(
        &self,
        call: &Call,
        path: &Path,
        bytes: &[u8],
        authorship: impl Fn(&[u8]) -> Authorship,
    ) -> Result<String, Error> {
        match self.files()?.read(path) {
            Ok(old) if !call.forced && !old.is_empty() && matches!(authorship(&old), Authorship::Foreign) => {
                let (command, argument) = (call.name, call.argument.text());
                Err(Error::io(format!("{} exists, and `:{command}` did not write it", path.display()))
                    .hint(format!("choose another name, or replace it with `:{command}! {argument}`")))
            }
            Err(error) if !call.forced && error.kind() != ErrorKind::NotFound => Err(io_error("write", path, &error)),
            _ => self.replace_file(path, bytes, authorship),
        }
    }

    /// Writes a file. One that holds someone's work is first copied. Gives the words that tell of the copy.
    pub(crate) fn replace_file(
        &self,
        path: &Path,
        bytes: &[u8],
        authorship: impl Fn(&[u8]) -> Authorship,
    ) -> Result<String, Error> {
        let files = self.files()?;
        let holds_work =
            |old: &Vec<u8>| !(old.is_empty() || old == bytes || matches!(authorship(old), Authorship::Untouched));
        let backup = files.read(path).ok().filter(holds_work).map(|old| back_up(&*files, path, &old)).transpose()?;
        files.write(path, bytes).map_err(|error| io_error("write", path, &error))?;
        Ok(backup.map(|backup| format!("; what it held before is kept as {}", backup.display())).unwrap_or_default())
    }
}

fn is_quoted(argument: &Snippet) -> bool {
    QUOTES.into_iter().any(|(open, close)| argument.text().strip_prefix(open).is_some_and(|rest| rest.ends_with(close)))
}

/// Keeps the old contents as `FILE.bak`, or if that holds something else as `FILE.bak2`, and so on.
fn back_up(files: &dyn Files, path: &Path, old: &[u8]) -> Result<PathBuf, Error> {
    for number in 1..=MOST_BACKUPS {
        let backup = path.with_added_extension(if number == 1 { "bak".into() } else { format!("bak{number}") });
        match files.read(&backup) {
            Ok(kept) if kept == old => return Ok(backup),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                return files.write(&backup, old).map_err(|error| io_error("write", &backup, &error)).map(|()| backup);
            }
            _ => {}
        }
    }
    Err(Error::io(format!("{} has {MOST_BACKUPS} backups", path.display())).hint("remove some, or choose another name"))
}
