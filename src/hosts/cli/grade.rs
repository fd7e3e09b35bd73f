//! `stepl grade`: marks submissions against a sheet, and writes the marks out.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{fs, io};

use clap::{Args, ValueHint};
use stepl::{Files, Gradebook, Homework, Reply};

use super::console::Console;
use super::disk::Disk;
use super::flags::Flags;
use super::submissions::{self, Submission};
use super::{Status, pool, sheet};

#[derive(Args)]
pub struct Request {
    /// The assignment: a sheet in TOML, or an Elsa file
    #[arg(value_hint = ValueHint::FilePath)]
    sheet: PathBuf,

    /// Files, folders of them, or zip archives
    #[arg(required = true, value_name = "SUBMISSION", value_hint = ValueHint::AnyPath)]
    submissions: Vec<PathBuf>,

    /// Write a table with a row for each student
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    csv: Option<PathBuf>,

    /// Write a page for each student, with each mistake marked
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    feedback: Option<PathBuf>,

    /// Write one student's marks as Gradescope's results.json
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    gradescope: Option<PathBuf>,
}

impl Request {
    pub(super) fn run(&self, flags: &Flags, console: &Console) -> Status {
        self.grade(flags, console).unwrap_or_else(|refusal| sheet::give_up(&refusal, console))
    }

    fn grade(&self, flags: &Flags, console: &Console) -> Result<Status, Reply> {
        let sheet = sheet::read(&self.sheet, flags, console)?;
        let submissions = self.gather()?;
        let names: Vec<String> = submissions.iter().map(|submission| submission.path.display().to_string()).collect();
        let mut gradebook = Gradebook::new(&sheet);
        let mark = |turn: Rc<pool::Turn<_>>| {
            let submission @ Submission { path, student, .. } = &submissions[turn.index];
            let options = flags.session_options(turn.monitor.clone());
            let marked =
                pool::guarded(path, || Ok(sheet.mark(Homework { path, bytes: &submission.read()? }, student, options)));
            turn.send(marked.unwrap_or_else(|refusal| sheet.refuse(path, student, &refusal)));
        };
        let status = pool::run(&names, console, mark, |marked| gradebook.enter(marked));
        if status != Status::Success {
            return Ok(status);
        }
        console.print(&if flags.json { gradebook.to_json() } else { gradebook.to_text(&console.look()) });
        gradebook.warnings().iter().for_each(|warning| console.warn(warning));
        self.write_out(&gradebook).map(|()| Status::Success)
    }

    /// The submissions. What this command itself reads or writes may lie in their folder, and is none.
    fn gather(&self) -> Result<Vec<Submission>, Reply> {
        let outputs = [&self.csv, &self.feedback, &self.gradescope].into_iter().flatten();
        let real = |path: &PathBuf| Disk.canonical(path).ok();
        let inputs: Vec<PathBuf> = self.submissions.iter().chain([&self.sheet]).filter_map(real).collect();
        if let Some(output) = outputs.clone().find(|output| real(output).is_some_and(|output| inputs.contains(&output)))
        {
            return Err(Reply::unwritable(output, &io::Error::other("it is one of the files to read")));
        }
        let own: Vec<PathBuf> = outputs.chain([&self.sheet]).filter_map(real).collect();
        let mut all = Vec::new();
        for path in &self.submissions {
            let mut found = submissions::at(path).map_err(|error| Reply::unreadable(path, &error))?;
            let is_own = |file: PathBuf| own.iter().any(|own| file.starts_with(own));
            found.retain(|submission| submission.path == *path || !real(&submission.path).is_some_and(is_own));
            if found.is_empty() {
                return Err(Reply::unreadable(path, &io::Error::other("it holds no submission")));
            }
            all.extend(found);
        }
        Ok(all)
    }

    fn write_out(&self, gradebook: &Gradebook) -> Result<(), Reply> {
        let write = |path: &Path, text: String| {
            Disk.write(path, text.as_bytes()).map_err(|error| Reply::unwritable(path, &error))
        };
        if let Some(path) = &self.gradescope {
            let many = io::Error::other(format!("it is for one student, and there are {}", gradebook.students().len()));
            write(path, gradebook.to_gradescope().ok_or_else(|| Reply::unwritable(path, &many))?)?;
        }
        self.csv.iter().try_for_each(|path| write(path, gradebook.to_csv()))?;
        let Some(folder) = &self.feedback else { return Ok(()) };
        fs::create_dir_all(folder).map_err(|error| Reply::unwritable(folder, &error))?;
        let names = stepl::file_names(&gradebook.students());
        names
            .iter()
            .zip(gradebook.feedback())
            .try_for_each(|(name, page)| write(&folder.join(format!("{name}.html")), page))
    }
}
