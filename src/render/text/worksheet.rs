//! A worksheet, with underscores for its blanks.

use super::page::{Page, Row};
use super::{bars, outline};
use crate::doc::{Doc, Role};
use crate::render::content::worksheet::{answer, entries, heading, paragraphs, rows, student};
use crate::view::{Work, Worksheet};

pub(super) fn worksheet(page: &mut Page, sheet: &Worksheet) {
    page.put(&Doc::prose(Role::Heading, &sheet.title));
    page.put(&student(sheet));
    for (index, question) in sheet.questions.iter().enumerate() {
        page.skip_line();
        page.put(&Doc::prose(Role::Heading, &heading(index, question)));
        paragraphs(question).iter().for_each(|paragraph| page.put(paragraph));
        if !question.given.text().is_empty() {
            page.put_indented(&question.given);
        }
        page.skip_line();
        work(page, &question.work);
    }
}

fn work(page: &mut Page, work: &Work) {
    match work {
        Work::Steps { start, steps, legend } => {
            let row = |[number, sign, body, label]: [Doc; 4]| {
                let lead = page.sign(Role::Faint, &format!("{:>2} {:1} ", number.text(), sign.text()));
                Row { lead, body, label, ..Row::default() }
            };
            let rows: Vec<Row> = rows(start, steps, page.width).into_iter().map(row).collect();
            page.put_rows(&rows);
            page.put_legend(legend);
        }
        Work::Tree { nodes, legend } => {
            let entries = entries(nodes, page.width);
            match bars::draw(page, &entries, page.width) {
                Some(lines) => page.lines.extend(lines),
                None => outline::draw(page, entries),
            }
            page.put_legend(legend);
        }
        Work::Lines { term, answer: given, lines } => {
            let lines = answer(given.as_ref(), *lines, page.width);
            let docs = std::iter::once(term).chain(&lines).filter(|doc| !doc.text().is_empty());
            docs.for_each(|doc| page.put_indented(doc));
        }
    }
}
