//! An Elsa file as a sheet: each block is a question of one point.

use super::submission::Submission;
use super::{Question, Sheet};
use crate::base::error::Error;
use crate::base::source::Source;
use crate::check::ElsaFile;
use crate::session::Session;
use crate::session::exercise::Credit;

pub(super) fn read(file: String, text: String) -> Result<Sheet, Error> {
    let elsa = ElsaFile::read(&Source::new(&file, &text));
    let names = elsa.questions()?;
    if names.is_empty() {
        return Err(Error::usage(format!("{file} has no `eval` or `conf` block")));
    }
    let question = |name| Question {
        name,
        points: 1.0,
        text: String::new(),
        exercise: None,
        vary: Vec::new(),
        is_partial: false,
        blanks: 1.0,
    };
    Ok(Sheet { file, title: String::new(), questions: names.into_iter().map(question).collect(), elsa: Some(text) })
}

pub(super) fn credits(sheet: &Sheet, text: &str, submission: &Submission, session: &Session) -> Vec<Option<Credit>> {
    let asked = ElsaFile::read(&Source::new(&sheet.file, text));
    let answered = ElsaFile::read(&Source::new("the submission", &submission.sections[0].body.text));
    let mut session = session.branch();
    session.define_elsa(&answered);
    let answered = answered.without_faulty_definitions();
    let credit = |question: &Question| {
        let block = answered.blocks.iter().rfind(|block| block.name().text() == question.name)?;
        let line = Some(block.name().source.line_of(block.name().span.start()));
        let judged = asked.admit(&answered, block).and_then(|()| session.judge_elsa(block));
        Some(match judged {
            Ok(answer) if answer.holds => Credit::FULL,
            Ok(answer) => Credit::none(line, answer.objection()),
            Err(error) => Credit::of_error(&error),
        })
    };
    sheet.questions.iter().map(credit).collect()
}
