//! The files that a notebook's session sees: the disk's, and the systems that its cells define.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

use stepl::Files;

use crate::hosts::cli::disk::Disk;

/// A cell as the file that it stands for.
pub struct Source {
    pub path: PathBuf,
    /// As long as the cell, so that places in it are the cell's.
    pub text: String,
    pub is_system: bool,
}

impl Source {
    /// A script; or after a line `%%rules NAME` or `%%dops NAME`, the file `NAME.rules` or `NAME.dops`.
    pub fn of(cell: &str) -> Result<Source, String> {
        let Some(magic) = cell.trim_start().strip_prefix("%%") else {
            return Ok(Source { path: "cell".into(), text: cell.into(), is_system: false });
        };
        let line = magic.lines().next().unwrap_or_default();
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [language @ ("rules" | "dops"), name] if !name.contains(['/', '\\']) => {
                let name = name.strip_suffix(&format!(".{language}")).unwrap_or(name);
                let text = cell.replacen(&format!("%%{line}"), &" ".repeat(line.len() + 2), 1);
                Ok(Source { path: format!("{name}.{language}").into(), text, is_system: true })
            }
            _ => Err("a cell that starts with `%%` must start with the line `%%rules NAME` or `%%dops NAME`".into()),
        }
    }
}

/// A cell's system can be imported and reloaded as if it were a file beside the notebook.
#[derive(Default)]
pub struct Notebook(RefCell<HashMap<PathBuf, String>>);

impl Notebook {
    pub fn keep(&self, system: &Source) {
        self.0.borrow_mut().insert(system.path.clone(), system.text.clone());
    }
}

impl Files for Notebook {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.borrow().get(path).map_or_else(|| Disk.read(path), |text| Ok(text.clone().into()))
    }

    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        Disk.write(path, bytes)
    }

    fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        if self.0.borrow().contains_key(path) { Ok(path.into()) } else { Disk.canonical(path) }
    }

    fn home(&self) -> Option<PathBuf> {
        Disk.home()
    }
}
