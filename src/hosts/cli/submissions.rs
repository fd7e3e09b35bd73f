//! The files that a folder or a zip archive stands for, and whose each is.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use stepl::{Files, Reply};
use zip::ZipArchive;

use super::disk::{Disk, read_to_limit};

const MOST_FILES: usize = 20_000;
const MOST_DEPTH: usize = 16;
/// Of one entry, and of all. No more of an entry is unpacked, since a larger one is not marked.
const MOST_ENTRY_BYTES: u64 = 4 << 20;
const MOST_UNPACKED_BYTES: usize = 512 << 20;

pub struct Submission {
    pub path: PathBuf,
    /// Unless the file says otherwise.
    pub student: String,
    /// Present if it came from an archive.
    unpacked: Option<io::Result<Vec<u8>>>,
}

/// A file's folders and name inside a folder or an archive, and its contents if they have been read.
type Entry = (Vec<String>, Option<io::Result<Vec<u8>>>);

impl Submission {
    pub fn read(&self) -> Result<Vec<u8>, Reply> {
        match &self.unpacked {
            Some(Ok(bytes)) => Ok(bytes.clone()),
            Some(Err(error)) => Err(Reply::unreadable(&self.path, error)),
            None => Disk.read(&self.path).map_err(|error| Reply::unreadable(&self.path, &error)),
        }
    }
}

pub fn at(path: &Path) -> io::Result<Vec<Submission>> {
    let mut entries = Vec::new();
    if fs::metadata(path)?.is_dir() {
        walk(path, &[], &mut entries)?;
    } else if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("zip")) {
        entries = unpack(path)?;
    } else {
        return Ok(vec![Submission { path: path.into(), student: stem(path), unpacked: None }]);
    }
    drop_backups(&mut entries);
    entries.sort_by(|(one, _), (other, _)| one.cmp(other));
    // Folders that hold everything are nobody's, unless the last of them holds only files and is not named as the whole is.
    let first = entries.first().map(|(parts, _)| parts.clone()).unwrap_or_default();
    let is_shared =
        |depth: &usize| entries.iter().all(|(parts, _)| parts.len() > depth + 1 && parts[*depth] == first[*depth]);
    let shared = (0..first.len()).take_while(is_shared).count();
    let is_one_student =
        shared > 0 && first[shared - 1] != stem(path) && entries.iter().all(|(parts, _)| parts.len() == shared + 1);
    let submission = |(parts, unpacked): Entry| {
        let student = match &parts[shared - usize::from(is_one_student)..] {
            [folder, _, ..] => folder.clone(),
            name => stem(name.concat().as_ref()),
        };
        Submission { path: path.join(parts.join("/")), student, unpacked }
    };
    Ok(entries.into_iter().map(submission).collect())
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

fn is_skipped(name: &str) -> bool {
    name.starts_with('.') || name == "__MACOSX"
}

/// A backup beside its file holds older answers. One that is alone may be all that the student has.
fn drop_backups(entries: &mut Vec<Entry>) {
    let paths: HashSet<String> = entries.iter().map(|(parts, _)| parts.join("/")).collect();
    entries.retain(|(parts, _)| !original_of(&parts.join("/")).is_some_and(|original| paths.contains(original)));
}

/// Editors write `FILE~`, and stepl writes `FILE.bak`, `FILE.bak2` and so on.
fn original_of(backup: &str) -> Option<&str> {
    backup.strip_suffix('~').or_else(|| backup.trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix(".bak"))
}

/// Links are not followed, since one could show a student's feedback a file that is not theirs.
fn walk(folder: &Path, parts: &[String], entries: &mut Vec<Entry>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (name, kind) = (entry.file_name().to_string_lossy().into_owned(), entry.file_type()?);
        let inner = [parts, std::slice::from_ref(&name)].concat();
        match kind {
            _ if is_skipped(&name) => {}
            _ if entries.len() >= MOST_FILES || inner.len() > MOST_DEPTH => {
                return Err(too_large("20,000 files, 16 folders deep"));
            }
            _ if kind.is_dir() => walk(&entry.path(), &inner, entries)?,
            _ if kind.is_symlink() => entries.push((inner, Some(Err(io::Error::other("it is a symbolic link"))))),
            _ => entries.push((inner, entry.file_name().to_str().is_none().then(|| Disk.read(&entry.path())))),
        }
    }
    Ok(())
}

fn unpack(path: &Path) -> io::Result<Vec<Entry>> {
    let mut archive = ZipArchive::new(File::open(path)?).map_err(io::Error::other)?;
    if archive.len() > MOST_FILES {
        return Err(too_large("20,000 entries"));
    }
    let (mut entries, mut unpacked) = (Vec::new(), 0);
    for index in 0..archive.len() {
        let name = entry_name(&mut archive, index)?;
        let parts: Vec<String> =
            name.split(['/', '\\']).filter(|part| !["", ".", ".."].contains(part)).map(String::from).collect();
        if name.ends_with(['/', '\\']) || parts.is_empty() || parts.iter().any(|part| is_skipped(part)) {
            continue;
        }
        let entry = archive.by_index(index).map_err(io::Error::other);
        let mut bytes = entry.and_then(|entry| read_to_limit(io::Read::take(entry, MOST_ENTRY_BYTES + 1)));
        unpacked += bytes.as_ref().map_or(0, Vec::len);
        if unpacked > MOST_UNPACKED_BYTES {
            return Err(too_large("512 MiB, unpacked"));
        }
        if bytes.as_ref().is_ok_and(|bytes| bytes.len() as u64 > MOST_ENTRY_BYTES) {
            bytes = Err(too_large("4 MiB for one entry"));
        }
        entries.push((parts, Some(bytes)));
    }
    Ok(entries)
}

/// macOS writes names in UTF-8 without saying so.
fn entry_name(archive: &mut ZipArchive<File>, index: usize) -> io::Result<String> {
    let entry = archive.by_index_raw(index).map_err(io::Error::other)?;
    Ok(str::from_utf8(entry.name_raw())
        .map_or_else(|_| entry.name().map(|name| name.to_string()).unwrap_or_default(), String::from))
}

fn too_large(limit: &str) -> io::Error {
    io::Error::new(ErrorKind::FileTooLarge, format!("it is over the limit of {limit}"))
}
