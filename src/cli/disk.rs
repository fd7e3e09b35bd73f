//! The real file system, as a session sees it.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use stepl::Files;

const MOST_BYTES: u64 = 64 << 20;
const MOST_LINKS: usize = 40;

pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if path.is_dir() {
            return Err(directory());
        }
        read_to_limit(File::open(path)?)
    }

    /// Writes a new file beside the old one and renames it, so one of the two is always whole.
    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let path = behind_links(path)?;
        let permissions = match fs::metadata(&path) {
            Ok(old) if old.is_dir() => return Err(directory()),
            Ok(old) if !old.is_file() => return Err(io::Error::other("it is not an ordinary file")),
            Ok(old) if old.permissions().readonly() => {
                return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
            }
            old => old.ok().map(|old| old.permissions()),
        };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Made as any new file is, the draft gets the permissions that the user's umask asks for.
        let mut draft = tempfile::Builder::new().prefix(".stepl-").make_in(folder, |draft| File::create_new(draft))?;
        if let Some(permissions) = permissions {
            draft.as_file().set_permissions(permissions)?;
        }
        draft.as_file_mut().write_all(bytes)?;
        draft.as_file().sync_all()?;
        draft.persist(&path)?;
        Ok(())
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        fs::canonicalize(path)
    }

    fn home(&self) -> Option<PathBuf> {
        std::env::home_dir()
    }
}

/// All of a stream, unless it is too long, or has no end.
pub fn read_to_limit(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if stream.take(MOST_BYTES + 1).read_to_end(&mut bytes)? as u64 > MOST_BYTES {
        return Err(io::Error::new(ErrorKind::FileTooLarge, "it is over the limit of 64 MiB for one file"));
    }
    Ok(bytes)
}

fn directory() -> io::Error {
    io::Error::new(ErrorKind::IsADirectory, "it is a directory")
}

/// The file that a symbolic link stands for, whether or not it exists yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}
