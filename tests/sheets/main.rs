//! Setting and marking an assignment.

mod command_line;
mod generated;
mod marks;
#[path = "../support/mod.rs"]
mod support;

use std::path::Path;

use serde_json::Value;
use stepl::{Gradebook, Handout, Homework, Options, Reply, Sheet};

fn file<'a>(name: &'a str, text: &'a str) -> Homework<'a> {
    Homework { path: Path::new(name), bytes: text.as_bytes() }
}

fn try_sheet(text: &str) -> Result<Sheet, Reply> {
    Sheet::read(file("hw.toml", text), Options::default())
}

fn sheet(text: &str) -> Sheet {
    try_sheet(text).unwrap_or_else(|refusal| panic!("{text}\n{}", refusal.to_json()))
}

fn handout(sheet: &Sheet, student: &str, key: bool) -> String {
    let mut wanted = Handout::default();
    (wanted.student, wanted.key) = (Some(student), key);
    String::from_utf8(sheet.handout(wanted, Options::default()).unwrap()).unwrap()
}

/// A `mark` for each question, and then the `total`.
fn marks(sheet: &Sheet, work: &str) -> Vec<Value> {
    let mut gradebook = Gradebook::new(sheet);
    gradebook.enter(sheet.mark(file("work.stepl", work), "ada", Options::default()));
    gradebook.to_json().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn total(sheet: &Sheet, work: &str) -> f64 {
    marks(sheet, work).last().unwrap()["points"].as_f64().unwrap()
}
