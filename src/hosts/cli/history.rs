//! The history file: a line that names the format, then each entry as a JSON string on a line.
//!
//! An entry is only ever appended, and the file only ever replaced whole, both under a lock. So
//! neither a second instance nor a sudden end can lose what was there.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use stepl::Files;

use super::disk::Disk;

/// How many entries are remembered. The file is cut back to this when it holds twice as many.
pub const KEPT: usize = 10_000;
const FORMAT: &str = "# stepl history, format ";
const VERSION: u32 = 1;

pub struct History {
    path: PathBuf,
}

#[derive(Default)]
pub struct Recalled {
    pub entries: Vec<String>,
    pub warning: Option<String>,
}

impl History {
    pub fn new(path: &Path) -> History {
        History { path: path.into() }
    }

    /// The latest entries, oldest first. A damaged file is repaired, and a copy of it kept.
    pub fn recall(&self) -> io::Result<Recalled> {
        // A folder that cannot be locked can still be read, but must not be written.
        let lock = self.lock();
        let bytes = match fs::read(&self.path) {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Vec::new(),
            read => read?,
        };
        let (mut entries, is_damaged) = parse(&bytes)?;
        let is_overgrown = entries.len() > 2 * KEPT;
        entries.drain(..entries.len().saturating_sub(KEPT));
        let mut warning = None;
        if lock.is_ok() && is_damaged {
            let copy = self.keep_copy()?;
            warning = Some(format!("the history was damaged; what could not be read is kept in {}", copy.display()));
        }
        if lock.is_ok() && (is_damaged || is_overgrown) {
            let lines = entries.iter().map(|entry| line(entry));
            Disk.write(&self.path, [header()].into_iter().chain(lines).collect::<String>().as_bytes())?;
        }
        Ok(Recalled { entries, warning })
    }

    pub fn append(&self, entry: &str) -> io::Result<()> {
        let _lock = self.lock()?;
        let mut file = private().read(true).append(true).open(&self.path)?;
        let mut last = [b'\n'];
        let mut text = String::new();
        if file.metadata()?.len() == 0 {
            text = header();
        } else {
            file.seek(SeekFrom::End(-1))?;
            file.read_exact(&mut last)?;
        }
        // A line that was cut short must not take this one with it.
        text.extend((last != [b'\n']).then_some('\n'));
        file.write_all((text + &line(entry)).as_bytes())
    }

    /// Keeps other instances out until the result is dropped. The lock is on a file of its own,
    /// since the history itself may be replaced.
    fn lock(&self) -> io::Result<File> {
        self.path.parent().map(fs::create_dir_all).transpose()?;
        // Windows cannot lock a file that is open only for appending.
        let file = private().read(true).write(true).open(self.path.with_extension("lock"))?;
        match file.lock() {
            Err(error) if error.kind() != ErrorKind::Unsupported => Err(error),
            _ => Ok(file),
        }
    }

    fn keep_copy(&self) -> io::Result<PathBuf> {
        let mut names = (1..u32::MAX).map(|number| self.path.with_extension(format!("damaged-{number}")));
        let copy = names.find(|name| !name.exists()).ok_or(ErrorKind::AlreadyExists)?;
        fs::copy(&self.path, &copy)?;
        Ok(copy)
    }
}

fn header() -> String {
    format!("{FORMAT}{VERSION}\n")
}

fn line(entry: &str) -> String {
    format!("{}\n", serde_json::Value::from(entry))
}

/// The entries that can be read, and whether anything else was there.
fn parse(bytes: &[u8]) -> io::Result<(Vec<String>, bool)> {
    let mut lines = bytes.split(|&byte| byte == b'\n').filter(|line| !line.trim_ascii().is_empty()).peekable();
    let version = |line: &[u8]| str::from_utf8(line).ok()?.strip_prefix(FORMAT)?.trim().parse::<u32>().ok();
    if lines.next_if(|line| version(line).is_some()).and_then(version).is_some_and(|version| version > VERSION) {
        return Err(io::Error::other("it was written by a newer stepl"));
    }
    let entries: Vec<Option<String>> = lines.map(|line| serde_json::from_slice(line).ok()).collect();
    let is_damaged = entries.contains(&None);
    Ok((entries.into_iter().flatten().collect(), is_damaged))
}

/// Options that create a file which only its owner can read.
fn private() -> OpenOptions {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.create(true);
    options
}
