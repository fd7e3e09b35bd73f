//! A class's marks, and the forms in which they are handed on.

use serde_json::{Value, json};

use super::variants::identity;
use super::{Question, Sheet};
use crate::doc::{Doc, Role};
use crate::render::{TextOptions, json_line};
use crate::view::{Body, Reply};

/// How many of an answer's mistakes its reason lists.
const MISTAKES_LISTED: usize = 5;

/// One submission, marked. It is plain data, so it can go from thread to thread.
pub struct Marked {
    pub(super) student: String,
    pub(super) file: String,
    pub(super) text: String,
    /// One for each question.
    pub(super) marks: Vec<Mark>,
    pub(super) warnings: Vec<String>,
}

pub(super) struct Mark {
    pub points: f64,
    pub is_full: bool,
    pub is_attempted: bool,
    /// Each with its line, if it has one.
    pub mistakes: Vec<(Option<usize>, String)>,
}

/// The marks of each student, in the order in which they were entered.
pub struct Gradebook<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) students: Vec<Student>,
}

/// All of one student's files. There is at least one.
pub(super) struct Student {
    identity: String,
    pub files: Vec<Marked>,
}

impl<'a> Gradebook<'a> {
    /// A gradebook with no students yet.
    pub fn new(sheet: &'a Sheet) -> Gradebook<'a> {
        Gradebook { sheet, students: Vec::new() }
    }

    /// Adds a submission. If its student has another, the later attempt at each question counts.
    pub fn enter(&mut self, mut marked: Marked) {
        let identity = identity(&marked.student);
        let Some(student) = self.students.iter_mut().find(|student| student.identity == identity) else {
            return self.students.push(Student { identity, files: vec![marked] });
        };
        let (first, name) = (&student.files[0].file, student.name());
        let warning = format!(
            "{name} has two files, {first} and {}; where both answer a question, the second counts",
            marked.file
        );
        marked.warnings.push(warning);
        student.files.push(marked);
    }

    /// The students' names.
    pub fn students(&self) -> Vec<String> {
        self.students.iter().map(|student| student.name().into()).collect()
    }

    /// What whoever marks should look into.
    pub fn warnings(&self) -> Vec<String> {
        self.students.iter().flat_map(Student::warnings).collect()
    }

    pub(super) fn most(&self) -> f64 {
        rounded(self.sheet.questions.iter().map(|question| question.points).sum())
    }

    /// Each question, the file whose answer to it counts, and that answer's mark.
    pub(super) fn marks<'s>(
        &'s self,
        student: &'s Student,
    ) -> impl Iterator<Item = (&'s Question, &'s Marked, &'s Mark)> {
        self.sheet.questions.iter().enumerate().map(|(index, question)| {
            let rank = |file: &&Marked| (file.marks[index].is_attempted, !file.text.is_empty());
            let file = student.files.iter().max_by_key(rank).unwrap_or(&student.files[0]);
            (question, file, &file.marks[index])
        })
    }

    pub(super) fn total(&self, student: &Student) -> f64 {
        rounded(self.marks(student).map(|(.., mark)| mark.points).sum())
    }

    /// Each student's total, and why each mark that is not full is not.
    pub fn to_text(&self, options: &TextOptions) -> String {
        let mut text = String::new();
        for student in &self.students {
            let total = format!(": {} of {}", self.total(student), self.most());
            let mut lines = vec![Doc::of(Role::Heading, student.name()).with(Role::Plain, &total)];
            for (question, _, mark) in self.marks(student).filter(|(.., mark)| !mark.is_full) {
                let score = format!(" {} of {}", mark.points, question.points);
                lines.push(Doc::of(Role::Plain, "  ").with(Role::Name, &question.name).with(Role::Bad, &score));
                lines.extend(
                    mark.reason().lines().map(|line| Doc::of(Role::Plain, "    ").then(&Doc::prose(Role::Plain, line))),
                );
            }
            text += &Reply::from(Body::Ok(Doc::stack(lines))).to_text(options);
        }
        let totals: Vec<f64> = self.students.iter().map(|student| self.total(student)).collect();
        let mean = rounded(totals.iter().sum::<f64>() / totals.len() as f64);
        if totals.len() > 1 {
            format!("{text}\n{} students, with a mean of {mean} of {}\n", totals.len(), self.most())
        } else {
            text
        }
    }

    /// A line of kind `mark` for each question, and then one of kind `total`, for each student.
    pub fn to_json(&self) -> String {
        let mut lines = Vec::new();
        for student in &self.students {
            for (question, file, mark) in self.marks(student) {
                let mut line = json!({
                    "kind": "mark", "student": student.name(), "file": file.file, "question": question.name,
                    "points": number(mark.points), "max": number(question.points),
                });
                if !mark.is_full {
                    line["reason"] = mark.reason().into();
                }
                lines.push(line);
            }
            let mut total = json!({ "kind": "total", "student": student.name(), "points": number(self.total(student)), "max": number(self.most()) });
            if student.warnings().next().is_some() {
                total["warnings"] = student.warnings().collect();
            }
            lines.push(total);
        }
        lines.iter().map(|line| json_line(line) + "\n").collect()
    }

    /// A row for each student. The byte-order mark tells a spreadsheet that it is UTF-8.
    pub fn to_csv(&self) -> String {
        let names = self.sheet.questions.iter().map(|question| inert(&question.name));
        let header: Vec<String> = ["student".into()].into_iter().chain(names).chain(["total".into()]).collect();
        let row = |student: &Student| {
            let points = self.marks(student).map(|(.., mark)| mark.points).chain([self.total(student)]);
            [inert(student.name())].into_iter().chain(points.map(|points| points.to_string())).collect()
        };
        let mut writer = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
        // Writing to memory cannot fail.
        let _ = [header].into_iter().chain(self.students.iter().map(row)).try_for_each(|row| writer.write_record(row));
        format!("\u{FEFF}{}", String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()))
    }

    /// Gradescope's `results.json`, if there is just one student.
    pub fn to_gradescope(&self) -> Option<String> {
        let [student] = &self.students[..] else { return None };
        let test = |(question, _, mark): (&Question, _, &Mark)| {
            let output = if mark.is_full { String::new() } else { mark.reason() };
            json!({ "name": question.name, "score": number(mark.points), "max_score": number(question.points), "output": output, "output_format": "text" })
        };
        Some(
            json_line(
                &json!({ "score": number(self.total(student)), "tests": Value::from_iter(self.marks(student).map(test)) }),
            ) + "\n",
        )
    }
}

impl Student {
    pub(super) fn name(&self) -> &str {
        &self.files[0].student
    }

    fn warnings(&self) -> impl Iterator<Item = String> {
        self.files.iter().flat_map(|file| file.warnings.iter().cloned())
    }
}

impl Mark {
    pub(super) fn reason(&self) -> String {
        let placed =
            |(line, why): &(Option<usize>, String)| line.map_or(why.clone(), |line| format!("line {line}: {why}"));
        let more = self.mistakes.len().checked_sub(MISTAKES_LISTED + 1).map(|more| format!("and {} more", more + 1));
        self.mistakes.iter().take(MISTAKES_LISTED).map(placed).chain(more).collect::<Vec<_>>().join("\n")
    }
}

pub(super) fn rounded(points: f64) -> f64 {
    // Adding zero makes the empty sum positive.
    (points * 100.0).round() / 100.0 + 0.0
}

fn number(points: f64) -> Value {
    if points.fract() == 0.0 { json!(points as u64) } else { json!(points) }
}

/// A cell that no spreadsheet takes for a formula, even one that divides cells at semicolons.
fn inert(text: &str) -> String {
    let quoted = |part: &str| match part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']) {
        true => format!("'{part}"),
        false => part.into(),
    };
    text.replace(char::is_control, " ").split_inclusive(';').map(quoted).collect()
}
