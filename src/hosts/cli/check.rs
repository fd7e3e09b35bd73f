//! `stepl check`: the verdicts on each submission, and their sum.

use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use stepl::{Files, Grade, Homework, Reply, Tally, TextOptions};

use super::Status;
use super::console::Console;
use super::disk::{Disk, read_to_limit};
use super::flags::Flags;
use super::pool::{self, Turn};

enum News {
    Text(String),
    Marked(Tally, Status),
}

pub(super) fn run(files: &[PathBuf], tests: Option<&Path>, flags: &Flags, console: &Console) -> Status {
    let bytes = match tests.map(read).transpose() {
        Ok(bytes) => bytes,
        Err(refusal) => return console.refuse(&refusal),
    };
    let tests = tests.zip(bytes.as_deref()).map(|(path, bytes)| Homework { path, bytes });
    if let Err(refusal) = Grade::vet(tests, flags.session_options(console.monitor())) {
        return console.refuse(&refusal);
    }
    let (mut total, mut worst, look) = (Tally::default(), Status::Success, console.look());
    let take = |news| match news {
        News::Text(text) => console.print(&text),
        News::Marked(tally, status) => (total, worst) = (total + tally, worst.max(status)),
    };
    let names: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
    let status = pool::run(&names, console, |turn| mark(files, turn, tests, flags, look), take);
    if status == Status::Success {
        console.show(&total.summary());
    }
    status.max(worst)
}

fn read(path: &Path) -> Result<Vec<u8>, Reply> {
    let bytes = if path == "-" { read_to_limit(io::stdin()) } else { Disk.read(path) };
    bytes.map_err(|error| Reply::unreadable(path, &error))
}

fn mark(files: &[PathBuf], turn: Rc<Turn<News>>, tests: Option<Homework>, flags: &Flags, look: TextOptions) {
    let (path, json, sender) = (&files[turn.index], flags.json, turn.clone());
    let announce =
        move |reply: &Reply| sender.send(News::Text(if json { reply.to_json() + "\n" } else { reply.to_text(&look) }));
    let options = flags.session_options(turn.monitor.clone());
    let graded = pool::guarded(path, || {
        Grade::announcing(Homework { path, bytes: &read(path)? }, tests, options, announce.clone())
    });
    let (grade, status) = match graded {
        Ok(grade) if grade.passes() => (grade, Status::Success),
        Ok(grade) => (grade, Status::Failure),
        Err(refusal) => {
            let grade = Grade::refused(path, refusal);
            grade.replies().iter().for_each(announce);
            (grade, Status::Trouble)
        }
    };
    if !json && files.len() > 1 {
        turn.send(News::Text(grade.mark().to_text(&look) + "\n"));
    }
    turn.send(News::Marked(grade.tally(), status));
}
