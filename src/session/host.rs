//! What the program around a session gives it: options, inputs, and access to files.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::base::error::Error;
use crate::base::watch::Monitor;
use crate::ml::syntax::Notation;
use crate::view::Reply;

/// The files that `:load`, `:save` and `:export` may use.
pub trait Files {
    /// The whole of a file.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// Replaces a file atomically: after a failure, the old file is as it was.
    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()>;

    /// One name for all the paths to a file.
    fn canonical(&self, path: &Path) -> io::Result<PathBuf>;

    /// What `~` stands for.
    fn home(&self) -> Option<PathBuf>;
}

/// How a session starts.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// Whether the standard prelude is loaded.
    pub prelude: bool,
    /// As `:strategy` takes it. If given, a file's extension does not change it.
    pub strategy: Option<String>,
    /// As `:notation` takes it. If given, a script's extension does not change it.
    pub notation: Option<String>,
    /// Keys and values, as `:set` takes them.
    pub settings: Vec<(String, String)>,
    /// Whether replies are for programs, with terms whole; set it to use [`Reply::to_json`].
    pub whole_terms: bool,
    /// Whether replies are for a page: steps come with their derivations, and trees with what it takes to replay them.
    pub interactive: bool,
    /// Without this, commands that read or write files are refused.
    pub files: Option<Rc<dyn Files>>,
    /// Tells of Ctrl-C and of memory, and hears of progress.
    pub monitor: Rc<dyn Monitor>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            prelude: true,
            strategy: None,
            notation: None,
            settings: Vec::new(),
            whole_terms: false,
            interactive: false,
            files: None,
            monitor: Rc::new(()),
        }
    }
}

/// Text for a session to run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Input<'a> {
    /// Typed at the prompt, where a prefix of a command will do, and an empty line repeats `:next`.
    Entry(&'a str),
    /// A script that is not a file.
    Text {
        /// What errors call it.
        name: &'a str,
        /// The script.
        text: &'a str,
    },
    /// A script whose extension picks its notation, and whose loads are relative to it.
    File {
        /// Where it is.
        path: &'a Path,
        /// Its contents, in UTF-8 or UTF-16.
        bytes: &'a [u8],
    },
}

/// Whether a file's extension is one of the `lambda` notation's.
pub fn is_lambda_file(path: &Path) -> bool {
    notation_of(path) == Some(Notation::Lambda)
}

pub(super) fn notation_of(path: &Path) -> Option<Notation> {
    Notation::for_extension(path.extension()?.to_str()?)
}

/// `cannot read notes.stepl: no such file or directory`.
pub(super) fn io_error(verb: &str, path: &Path, error: &io::Error) -> Error {
    let cause = error.to_string();
    let cause = cause.split(" (os error").next().unwrap_or_default();
    let mut letters = cause.chars();
    let cause: String = letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect();
    let message = format!("cannot {verb} {}: {cause}", path.display());
    if error.kind() == io::ErrorKind::FileTooLarge { Error::limit(message) } else { Error::io(message) }
}

impl Reply {
    /// The reply to a script that the host could not read.
    pub fn unreadable(path: &Path, error: &io::Error) -> Reply {
        io_error("read", path, error).into()
    }

    /// The reply to a file that the host could not write.
    pub fn unwritable(path: &Path, error: &io::Error) -> Reply {
        io_error("write", path, error).into()
    }
}
