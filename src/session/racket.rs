//! Runs the parts of a Racket module.

use super::Session;
use crate::base::error::Error;
use crate::doc::{Doc, Role};
use crate::language::{Ending, Run};
use crate::ml::primitives::racket::{message_of, write};
use crate::ml::syntax::{Action, Part};
use crate::ml::term::{Kind, Literal, Term};
use crate::view::{Answer, Body, Reply};

impl Session {
    pub(super) fn run_part(&mut self, part: &Part) -> Result<Reply, Error> {
        let text = part.whole_text();
        match part.read(&self.state.scope)? {
            Action::Evaluate(term) | Action::Check(term) if self.passes_over(Some(&term)) => Ok(Reply::ok("")),
            Action::Evaluate(term) => self.evaluate(&term, &text),
            Action::Check(term) => {
                let run = self.adopt(&*self.state.strategy, &term, &text)?.run(self.budget(), None);
                let reply = Reply { printed: run.store.printed().text().to_owned(), ..self.verdict(&run, part).into() };
                let took_effect = self.keep_effects(&run);
                self.record_run(&text, &reply, took_effect, &run);
                Ok(reply)
            }
            Action::Define(definition) => self.define(definition, &text),
            // A saved session has the program's own items, which make it again.
            Action::Prepare(definition) => {
                let journal = self.state.journal.clone();
                let reply = self.define(definition, &text)?;
                self.state.journal = journal;
                Ok(if reply.is_failure() { reply } else { Reply::ok("") })
            }
            Action::Nothing => Ok(Reply::ok("")),
        }
    }

    fn verdict(&self, run: &Run, check: &Part) -> Body {
        let holds = matches!(run.ending, Ending::Value(_));
        let reason = (!holds).then(|| complaint(run).unwrap_or_else(|| self.describe_ending("it", run)));
        let (text, words) = (check.text(), if holds { "holds" } else { "does not hold" });
        let summary = format!("the check on line {} {words}", text.source.position(text.span.start()).0);
        Body::Answer(Answer { holds, summary: Doc::of(Role::Plain, &summary), reason, ..Answer::default() })
    }
}

/// The message of the error that a run raised.
pub(super) fn complaint(run: &Run) -> Option<Doc> {
    let Ending::Raised(raised) = &run.ending else { return None };
    let Kind::Lit(Literal::Str(message)) = message_of(raised.as_term()?)?.kind() else { return None };
    let lines = message[..message.floor_char_boundary(2000)].lines();
    Some(Doc::stack(lines.map(|line| Doc::of(Role::Literal, line.trim_start()))))
}

/// What Racket prints of a value at the top level of a module.
pub(super) fn echo(run: &Run) -> Option<String> {
    let Ending::Value(value) = &run.ending else { return None };
    let is_void = |value: &Term| matches!(value.kind(), Kind::Record(_, fields) if fields.is_empty());
    value
        .as_term()
        .and_then(|value| if is_void(value) { Some(String::new()) } else { write::line_of(value, &run.store).ok() })
}
