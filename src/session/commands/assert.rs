//! Claims about a run: `:assert e`, `:assert e ~> e` and `:assert e is OUTCOME`.

use super::{Access, Argument, Call, Command, Takes};
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::base::watch;
use crate::doc::{Doc, Role};
use crate::language::{Context, Ending, Run};
use crate::ml::syntax;
use crate::ml::term::{Env, Has, Term};
use crate::session::Session;
use crate::session::reading::expression_if_name;
use crate::session::settings::as_size;
use crate::session::viewpoint::LINE_ROOM;
use crate::view::{Answer, Body, Outcome, Reply};

pub(super) const COMMANDS: &[Command] = &[Command {
    name: "assert",
    argument: Argument::Needed("e | e ~> e | e is OUTCOME | e : τ"),
    access: Access::Claims,
    summary: "claim that a term gives `true`, or another's value, or ends so, or has a type",
    example: ":assert reverse [1, 2] ~> [2, 1]\n:assert 1 / 0 is stuck\n:assert length : 'a list -> int",
    takes: Takes::Code,
    run: assert,
}];

/// How many constructors of two lazy results are compared, unless `parts` is more.
const PARTS_COMPARED: usize = 10_000;

fn assert(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let text = syntax::trimmed(call.argument, session.state.lexis());
    if let Some(objection) = session.assert_type(&text) {
        return objection.map(verdict);
    }
    let (run, objection) = if let Some((text, outcome)) = claimed_outcome(&text) {
        let program = session.read_to_run(&text, expression_if_name)?;
        let run = program.run(session.budget(), None);
        let objection = (run.ending.outcome() != outcome).then(|| session.describe_ending("it", &run));
        (run, objection)
    } else if let Some((left, right)) = session.split(&text, &["~>"]) {
        session.assert_equal(&left, &right)?
    } else {
        let program = session.read_to_run(&text, std::convert::identity)?;
        let run = program.run(session.budget(), session.state.settings.forced_parts());
        let is_true = matches!(&run.ending, Ending::Value(value) if program.is_claim() || value.is_true());
        let objection = (!is_true).then(|| session.describe_ending("it", &run));
        (run, objection)
    };
    let reply = Reply { printed: run.store.printed().text().to_owned(), ..verdict(objection) };
    let took_effect = session.keep_effects(&run);
    session.record_run(call.whole, &reply, took_effect, &run);
    Ok(reply)
}

fn verdict(objection: Option<Doc>) -> Reply {
    let holds = objection.is_none();
    let summary = Doc::of(Role::Plain, if holds { "holds" } else { "does not hold" });
    Body::Answer(Answer { holds, summary, reason: objection, ..Answer::default() }).into()
}

/// `is` is no reserved word: it counts only when it and an outcome are the last two words.
fn claimed_outcome(text: &Snippet) -> Option<(Snippet, Outcome)> {
    let (rest, last) = text.text().rsplit_once(char::is_whitespace)?;
    let outcome = Outcome::ALL.into_iter().find(|outcome| outcome.name() == last)?;
    let term = rest.trim_end().strip_suffix("is").filter(|term| term.ends_with([' ', '\t', '\n', ')', ']', '}']))?;
    Some((text.slice(text.span.start(), text.span.start() + term.len()), outcome))
}

impl Session {
    /// Runs the left side and then the right, on one store. Gives the last run, and what is wrong.
    fn assert_equal(&mut self, left: &Snippet, right: &Snippet) -> Result<(Run, Option<Doc>), Error> {
        let left = self.read_to_run(left, std::convert::identity)?;
        if let Some(wanted) = self.state.language().read_result(right, &self.state.context()) {
            let run = left.run(self.budget(), None);
            let holds = matches!(&run.ending, Ending::Value(found) if found.equals(&*wanted)?);
            let objection = (!holds).then(|| self.describe_ending("the left side", &run));
            return Ok((run, objection));
        }
        let (text, right) = (right, self.read_to_run(right, std::convert::identity)?);
        // An endless lazy result is cut just past the size of a value that is written out.
        let written = right.subject().as_term().filter(|term| term.is_value() && !term.has(Has::NAME)).map(Term::size);
        let most = as_size(self.state.settings.parts);
        let parts = Some(written.filter(|&size| size < Term::HUGE).unwrap_or(PARTS_COMPARED).max(most));
        let first = left.run(self.budget(), parts);
        let Ending::Value(found) = &first.ending else {
            let objection = self.describe_ending("the left side", &first);
            return Ok((first, Some(objection)));
        };
        let right = match right.subject().as_term() {
            Some(term) if first.store.writes() > self.state.store.writes() || first.store.printed().len() > 0 => {
                let context = Context { store: &first.store, ..self.state.context() };
                self.state.strategy.adopt(term, &Env::default(), &context).map_err(|error| error.within(text))?
            }
            _ => right,
        };
        let second = right.run(self.budget(), parts);
        let objection = match &second.ending {
            Ending::Value(wanted) if found.equals(&**wanted)? => None,
            Ending::Value(_) => Some(Doc::stack([
                self.describe_ending("the left side", &first),
                self.describe_ending("the right side", &second),
            ])),
            _ => Some(self.describe_ending("the right side", &second)),
        };
        Ok((Run { calls: first.calls, steps: first.steps, ..second }, objection))
    }

    /// `it gives 3`, or `it is stuck: ` and why.
    pub(in crate::session) fn describe_ending(&self, subject: &str, run: &Run) -> Doc {
        let view = self.viewpoint();
        let reason = || view.evaluation(self.state.strategy.info(), run).reason;
        let _reporting = watch::reporting();
        let (verb, detail) = match &run.ending {
            Ending::Value(value) => ("gives", Some(value.show(&mut view.printer(LINE_ROOM)))),
            Ending::Raised(value) => ("raises", Some(value.show(&mut view.printer(LINE_ROOM)))),
            Ending::Stuck(..) => ("is stuck:", reason()),
            Ending::Cycle(_) => ("is a cycle:", reason()),
            Ending::Limit(_) => ("met a limit:", reason()),
            Ending::Interrupted => ("was", reason()),
        };
        Doc::of(Role::Plain, &format!("{subject} {verb} ")).then(&detail.unwrap_or_default())
    }
}
