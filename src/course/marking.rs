//! Marks one submission.

use std::path::Path;

use super::gradebook::{Mark, Marked, rounded};
use super::submission::{Section, Submission, plain_name};
use super::{Question, Set, Sheet, elsa};
use crate::base::encoding::{decode, guess_at_encoding};
use crate::base::error::Error;
use crate::base::words::{clipped, near};
use crate::session::exercise::{Ask, Attempt, Credit, Passage, squeezed};
use crate::session::{Homework, Options, Session};
use crate::view::Reply;

/// Far more than anyone writes, and little enough to read once for each question.
const MOST_BYTES: usize = 1 << 20;
const MOST_SECTIONS: usize = 1_000;

impl Sheet {
    /// Marks a submission. It is by `student`, unless it has a `:student` line.
    pub fn mark(&self, work: Homework, student: &str, options: Options) -> Marked {
        let file = work.path.display().to_string();
        let read = || -> Result<_, Reply> {
            let submission = Submission::read(&decode(&file, work.bytes)?);
            if submission.text.len() > MOST_BYTES || submission.sections.len() > MOST_SECTIONS {
                return Err(Error::limit(format!("{file} is over the limit of 1 MiB, or of 1,000 answers")).into());
            }
            Ok((submission, Session::for_grading(options)?))
        };
        let (submission, mut session) = match read() {
            Ok(read) => read,
            Err(refusal) => return self.refuse(work.path, student, &refusal),
        };
        let student = submission.student.as_deref().unwrap_or(student).to_string();
        let credits = match &self.elsa {
            Some(sheet) => elsa::credits(self, sheet, &submission, &session),
            None => self
                .questions
                .iter()
                .map(|question| self.credit(question, &submission, &file, &student, &mut session))
                .collect(),
        };
        let unknown = submission.sections[1..]
            .iter()
            .filter(|section| !self.questions.iter().any(|asked| section.answers(asked)));
        let stray = unknown.take(self.questions.len()).map(|section| {
            let near = near(&section.name, self.questions.iter().map(|question| &*question.name));
            let guess = near.map_or(String::new(), |near| format!("; it may mean `{near}`"));
            format!("{file}:{}: the sheet has no question `{}`{guess}", section.body.line - 1, clipped(&section.name))
        });
        let warnings = guess_at_encoding(&file, work.bytes).into_iter().chain(stray).collect();
        let marks = self.questions.iter().zip(credits).map(|(question, credit)| question.mark(credit)).collect();
        Marked { student, file, text: submission.text, marks, warnings }
    }

    /// The marks of a submission that could not be read, for the reason that `refusal` gives.
    pub fn refuse(&self, path: &Path, student: &str, refusal: &Reply) -> Marked {
        let reason = refusal.body.error().map_or(String::new(), |error| {
            [&error.message].into_iter().chain(&error.hints).cloned().collect::<Vec<_>>().join("; ")
        });
        let mark =
            |question: &Question| Mark { is_attempted: false, ..question.mark(Some(Credit::none(None, &reason))) };
        let (file, marks) = (path.display().to_string(), self.questions.iter().map(mark).collect());
        Marked { student: student.into(), file, text: String::new(), marks, warnings: Vec::new() }
    }

    /// `None` if there is no attempt.
    fn credit(
        &self,
        question: &Question,
        submission: &Submission,
        file: &str,
        student: &str,
        session: &mut Session,
    ) -> Option<Credit> {
        let sections = &submission.sections;
        sections.iter().find(|section| section.answers(question))?;
        let set = match self.set(question, &question.variant(student), session) {
            Ok(set) => set,
            Err(error) => return Some(Credit::none(None, format!("the sheet is at fault: {}", error.message))),
        };
        // What was handed out is no attempt, wherever it is left.
        let handed_out = set.posed.beginning(&set.solution);
        let given = set.posed.exercise().setup.given.iter().flat_map(|given| given.text.lines());
        let untouched: Vec<String> = handed_out.lines().chain(given).map(squeezed).collect();
        let is_work = |line: &str| {
            let line = squeezed(line);
            let is_choice =
                [":strategy", ":notation", ":set", ":load", "--"].iter().any(|start| line.starts_with(start));
            !(line.is_empty() || untouched.contains(&line) || (is_choice && !line.starts_with("-->")))
        };
        let last =
            sections.iter().rposition(|section| section.answers(question) && section.body.text.lines().any(is_work))?;
        let earlier = sections[..last].iter().map(|section| &section.body).collect();
        Some(set.posed.judge(&set.solution, &Attempt { file, earlier, text: &sections[last].body }))
    }
}

impl Section {
    fn answers(&self, question: &Question) -> bool {
        plain_name(&self.name) == plain_name(&question.name)
    }
}

impl Question {
    fn mark(&self, credit: Option<Credit>) -> Mark {
        let is_attempted = credit.is_some();
        let Credit { share, mistakes } = credit.unwrap_or_else(|| Credit::none(None, "not answered"));
        let share = if self.is_partial || mistakes.is_empty() { share } else { 0.0 };
        let is_full = share >= 1.0;
        let points = if is_full { self.points } else { rounded(self.points * share).min(self.points) };
        Mark { points, is_full, is_attempted, mistakes }
    }
}

impl Set<'_> {
    /// A question is sound if its key gets full marks.
    pub(super) fn try_key(&self, sheet: &str) -> Result<(), Error> {
        let exercise = self.posed.exercise();
        if exercise.ask == Ask::Define {
            return self.posed.try_answer();
        }
        let key = Passage { text: self.posed.key(&self.solution)?, line: 1 };
        let credit = self.posed.judge(&self.solution, &Attempt { file: "<key>", earlier: Vec::new(), text: &key });
        let Some((_, why)) = credit.mistakes.first() else { return Ok(()) };
        let error = Error::usage("the answer to this question cannot be written so that it reads back");
        Err(error.note(format!("in the key, {why}")).within(&exercise.term.in_sheet(sheet)))
    }
}
