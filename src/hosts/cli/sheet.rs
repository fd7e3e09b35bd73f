//! `stepl sheet`: handouts, worksheets and keys.

use std::fs;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use stepl::{Files, Format, Handout, Homework, Reply, Sheet};

use super::Status;
use super::console::Console;
use super::disk::Disk;
use super::flags::Flags;
use super::monitor;

#[derive(Args)]
pub struct Request {
    /// The assignment, in TOML
    #[arg(value_hint = ValueHint::FilePath)]
    sheet: PathBuf,

    /// Whose variant to write
    #[arg(long, value_name = "NAME", conflicts_with = "roster")]
    student: Option<String>,

    /// Write one for each student of this list or CSV table, into the folder of -o
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, requires = "output")]
    roster: Option<PathBuf>,

    /// Fill in every answer
    #[arg(long)]
    key: bool,

    /// A .stepl file to fill in, or a worksheet as .pdf, .tex, .typ or .html; with a roster, `week.pdf` is a folder `week` of PDFs
    #[arg(short, long, value_name = "FILE-or-FOLDER", value_hint = ValueHint::AnyPath)]
    output: Option<PathBuf>,
}

pub(super) fn read(path: &Path, flags: &Flags, console: &Console) -> Result<Sheet, Reply> {
    monitor::catch_interrupts(false);
    let bytes = Disk.read(path).map_err(|error| Reply::unreadable(path, &error))?;
    Sheet::read(Homework { path, bytes: &bytes }, flags.session_options(console.monitor()))
}

/// Says why nothing more is done.
pub(super) fn give_up(refusal: &Reply, console: &Console) -> Status {
    console.show(refusal);
    if monitor::is_interrupted() { Status::Interrupted } else { Status::Trouble }
}

impl Request {
    pub(super) fn run(&self, flags: &Flags, console: &Console) -> Status {
        self.write(flags, console).map_or_else(|refusal| give_up(&refusal, console), |()| Status::Success)
    }

    fn write(&self, flags: &Flags, console: &Console) -> Result<(), Reply> {
        let (sheet, options) = (read(&self.sheet, flags, console)?, flags.session_options(console.monitor()));
        let mut wanted = Handout::default();
        (wanted.student, wanted.key) = (self.student.as_deref(), self.key);
        if sheet.varies() && self.student.is_none() && self.roster.is_none() {
            console.warn("this sheet has variants, and this is only one; give `--student` or `--roster`");
        }
        let Some(output) = &self.output else {
            console.print(&String::from_utf8_lossy(&sheet.handout(wanted, options)?));
            return Ok(());
        };
        let is_folder = output.is_dir() || output.as_os_str().to_string_lossy().ends_with(std::path::is_separator);
        let ending = output.extension().filter(|_| !is_folder).map(|ending| ending.to_string_lossy().to_lowercase());
        wanted.format = ending.as_deref().filter(|ending| !["txt", "lc"].contains(ending)).and_then(Format::of);
        let own_ending = if self.sheet.extension().is_some_and(|ending| ending == "lc") { "lc" } else { "stepl" };
        let is_known =
            wanted.format.is_some() || ending.as_deref().is_some_and(|ending| [own_ending, "txt"].contains(&ending));
        let students = match &self.roster {
            Some(path) => stepl::roster(Homework {
                path,
                bytes: &Disk.read(path).map_err(|error| Reply::unreadable(path, &error))?,
            })?,
            None if is_known => return sheet.hand_out(wanted, output, options).map(|reply| console.show(&reply)),
            None if ending.is_some() => {
                let why = std::io::Error::other("its name should end in .stepl, .pdf, .tex, .typ or .html");
                return Err(Reply::unwritable(output, &why));
            }
            None => vec![self.student.clone().unwrap_or_else(|| if self.key { "key" } else { "handout" }.into())],
        };
        let folder = if is_known { output.with_extension("") } else { output.clone() };
        fs::create_dir_all(&folder).map_err(|error| Reply::unwritable(&folder, &error))?;
        let ending = ending.filter(|_| is_known).unwrap_or(own_ending.into());
        for (student, name) in students.iter().zip(stepl::file_names(&students)) {
            wanted.student = Some(student.as_str()).filter(|_| self.roster.is_some() || self.student.is_some());
            console.show(&sheet.hand_out(wanted, &folder.join(format!("{name}.{ending}")), options.clone())?);
        }
        Ok(())
    }
}
