//! The real file system, as a session sees it.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use stepl::Files;

const MOST_BYTES: u64 = 64 << 20;
const MOST_LINKS: usize = 40;

pub struct Disk;

impl Files for Disk {
    /// Refuses a pipe or a device, on which the session could wait for ever.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        require_ordinary(&fs::metadata(path)?)?;
        read_to_limit(File::open(path)?)
    }

    /// Writes a new file beside the old one and renames it, so one of the two is always whole.
    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let path = behind_links(path)?;
        let old = fs::metadata(&path).ok();
        old.as_ref().map(require_ordinary).transpose()?;
        let permissions = old.map(|old| old.permissions());
        if permissions.as_ref().is_some_and(Permissions::readonly) {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
        }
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

/// A file that is named on the command line, where it may also be a pipe: `stepl <(generate)`.
pub fn read_script(path: &Path) -> io::Result<Vec<u8>> {
    if path.is_dir() { Disk.read(path) } else { read_to_limit(File::open(path)?) }
}

/// All of a stream, unless it is too long, or has no end.
pub fn read_to_limit(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if stream.take(MOST_BYTES + 1).read_to_end(&mut bytes)? as u64 > MOST_BYTES {
        return Err(io::Error::new(ErrorKind::FileTooLarge, "it is over the limit of 64 MiB for one file"));
    }
    Ok(bytes)
}

fn require_ordinary(file: &Metadata) -> io::Result<()> {
    match (file.is_file(), file.is_dir()) {
        (true, _) => Ok(()),
        (_, true) => Err(io::Error::new(ErrorKind::IsADirectory, "it is a directory")),
        _ => Err(io::Error::other("it is not an ordinary file")),
    }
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
