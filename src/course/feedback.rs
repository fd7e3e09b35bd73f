//! A page for each student: their marks, and their own text with each mistake marked.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::gradebook::{Gradebook, Student};
use crate::render::export::escaped_html as escaped;

impl Gradebook<'_> {
    /// The pages, in HTML, in the order of [`Gradebook::students`].
    pub fn feedback(&self) -> impl Iterator<Item = String> {
        self.students.iter().map(|student| self.page(student))
    }

    fn page(&self, student: &Student) -> String {
        let (title, name) = (escaped(&self.sheet.heading()), escaped(student.name()));
        let mut page = format!(
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n<title>{title}: {name}</title>\n\
             <style>\n{}</style>\n<main>\n<h1>{title}</h1>\n<p class=\"total\">{name}: <b>{}</b> of {}</p>\n\
             <table>\n<tr><th>Question<th>Points<th>Why\n",
            include_str!("feedback.css"),
            self.total(student),
            self.most(),
        );
        for (question, _, mark) in self.marks(student) {
            let (class, reason) = if mark.is_full { ("right", "Right".into()) } else { ("wrong", mark.reason()) };
            let (name, reason) = (escaped(&question.name), lines(&reason));
            let _ = writeln!(
                page,
                "<tr><td>{name}<td class=\"{class}\">{} of {}<td class=\"why\">{reason}",
                mark.points, question.points
            );
        }
        page += "</table>\n";
        for file in student.files.iter().filter(|file| !file.text.is_empty()) {
            let counted = self.marks(student).filter(|(_, counted, _)| std::ptr::eq(*counted, file));
            let mut notes: FxHashMap<usize, String> = FxHashMap::default();
            for (line, why) in counted.flat_map(|(.., mark)| &mark.mistakes) {
                let Some(line) = line else { continue };
                let _ = write!(notes.entry(*line).or_default(), "<p class=\"why\">{}</p>", lines(why));
            }
            let _ = writeln!(page, "<h2>What you wrote</h2>\n<ol>");
            for (number, line) in (1..).zip(file.text.lines()) {
                let notes = notes.remove(&number).unwrap_or_default();
                let tag = if notes.is_empty() { "code" } else { "mark" };
                let _ = writeln!(page, "<li><{tag}>{}</{tag}>{notes}", escaped(line));
            }
            page += "</ol>\n";
        }
        page + "</main>\n</html>\n"
    }
}

fn lines(text: &str) -> String {
    text.lines().map(escaped).collect::<Vec<_>>().join("\n")
}
