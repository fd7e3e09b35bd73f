//! A student's attempt. Only its definitions run, and none that would change the question.

use std::ops::ControlFlow;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Ask, Passage, Posed, Solution, failure, squeezed};
use crate::base::error::{Class, Error};
use crate::base::source::Snippet;
use crate::base::words::{clipped, counted};
use crate::ml::rules::evaluate_names;
use crate::ml::term::{Def, Has, Meaning};
use crate::session::Session;
use crate::session::items::Done;
use crate::session::names::words;
use crate::session::state::State;
use crate::view::{Body, Reply};

/// A student's definitions may together take this many times the limit for one item.
const ITEMS_OF_TIME: u32 = 3;

/// Parts of a submission.
pub(crate) struct Attempt<'a> {
    pub file: &'a str,
    /// All that stands before it, where names may be defined.
    pub earlier: Vec<&'a Passage>,
    pub text: &'a Passage,
}

/// What an attempt is worth.
#[derive(Default)]
pub(crate) struct Credit {
    /// From 0 to 1.
    pub share: f64,
    /// Each with its line in the submission, if it has one. With none, the attempt is flawless.
    pub mistakes: Vec<(Option<usize>, String)>,
}

impl Credit {
    pub(crate) const FULL: Credit = Credit { share: 1.0, mistakes: Vec::new() };

    pub(crate) fn none(line: Option<usize>, reason: impl Into<String>) -> Credit {
        Credit { share: 0.0, mistakes: vec![(line, reason.into())] }
    }

    pub(crate) fn of_error(error: &Error) -> Credit {
        let line = error.source.as_ref().zip(error.span()).map(|(source, span)| source.line_of(span.start()));
        let hints = error.hints.first().map_or(String::new(), |hint| format!("; {hint}"));
        Credit::none(line, format!("{} error: {}{hints}", error.class.name(), error.message))
    }
}

/// Which definitions of a submission are undone.
pub(in crate::session) struct Guard {
    names: FxHashSet<String>,
    /// Whether a name may only abbreviate, and not stand for the result of steps.
    only_abbreviates: bool,
    /// The names that were undone for that.
    computing: Vec<String>,
}

/// What an attempt's own items came to.
#[derive(Default)]
struct Read {
    /// Each command that has an argument, and that argument.
    calls: Vec<(&'static str, Snippet)>,
    faults: Vec<Error>,
    /// Whether any name was defined before the attempt.
    has_earlier_names: bool,
}

impl Posed {
    pub(crate) fn judge(&self, solution: &Solution, attempt: &Attempt) -> Credit {
        let mut session = self.scratch();
        let read = self.read(&mut session, attempt);
        let credit = self.judge_read(session, solution, &read, attempt.text.line);
        if credit.share >= 1.0 || !read.has_earlier_names || self.exercise.ask == Ask::Define {
            return credit;
        }
        // The answer to another question may have defined a name that is free in this one, or that its run comes to.
        let alone = self.judge(solution, &Attempt { earlier: Vec::new(), ..*attempt });
        if alone.share > credit.share { alone } else { credit }
    }

    fn judge_read(&self, mut session: Session, solution: &Solution, read: &Read, line: usize) -> Credit {
        let computing =
            session.confinement.take().and_then(|confinement| confinement.guard).map(|guard| guard.computing);
        let command = match solution {
            Solution::Definitions(count) => return self.judge_definitions(session, *count, &read.faults),
            Solution::Steps { .. } | Solution::Tree { .. } => "check",
            Solution::Result(_) | Solution::Type(_) => "answer",
        };
        // The last, but not the line that was handed out if there is any other.
        let handed_out = squeezed(&self.beginning(solution));
        let is_own = |claim: &&Snippet| squeezed(&format!(":{command}{}", claim.text())) != handed_out;
        let claims = read.calls.iter().filter(|(name, _)| *name == command).map(|(_, claim)| claim);
        let Some(claim) = claims.max_by_key(is_own) else {
            return Credit::none(Some(line), format!("there is no `:{command}`"));
        };
        session.state.store = self.session.state.store.clone();
        let _watching = session.begin_item();
        let judged = match solution {
            Solution::Steps { start, steps } => self.judge_steps(&mut session, claim, start, steps),
            Solution::Tree { whole, .. } => self.judge_tree(&mut session, claim, whole),
            Solution::Result(outcome) => outcome.judge(&mut self.scratch(), claim),
            Solution::Type(ty) => self.scratch().judge_type(claim, ty.as_ref()),
            Solution::Definitions(_) => Ok(Credit::default()),
        };
        let mut credit = judged.unwrap_or_else(|error| Credit::of_error(&error.within(claim)));
        let skipping = computing.into_iter().flatten().find(|name| words(claim.text()).any(|word| word == name));
        if let Some(name) = skipping.filter(|_| credit.share < 1.0) {
            let reason =
                format!("your name `{}` stands for the result of steps, and so cannot be used", clipped(&name));
            credit.mistakes.insert(0, (Some(line_of(claim)), reason));
        }
        credit
    }

    fn read(&self, session: &mut Session, attempt: &Attempt) -> Read {
        let is_definition = self.exercise.ask == Ask::Define;
        let in_term = words(&self.exercise.term.text).filter(|word| session.state.scope.get(word).is_some());
        let names = self.given_names.iter().cloned().chain(in_term.map(String::from)).collect();
        let guard = Guard { names, only_abbreviates: !is_definition, computing: Vec::new() };
        if is_definition {
            self.asked_for().iter().for_each(|def| session.state.scope_mut().withdraw(&def.name));
        }
        session.confinement.iter_mut().zip([guard]).for_each(|(confinement, guard)| confinement.guard = Some(guard));
        session.quiet = true;
        let (monitor, mut read) = (session.monitor.clone(), Read::default());
        let deadline =
            monitor.processor_time().saturating_add(session.state.settings.seconds.saturating_mul(ITEMS_OF_TIME));
        let is_late =
            || if monitor.processor_time() > deadline { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        for earlier in attempt.earlier.iter().take_while(|_| is_late().is_continue()) {
            session.run_items(earlier.in_sheet(attempt.file).source, &mut |_, reply| {
                read.has_earlier_names |= matches!(*reply.body, Body::Definition(_));
                is_late()
            });
        }
        session.run_items(attempt.text.in_sheet(attempt.file).source, &mut |Done { text, call, .. }, reply| {
            read.calls.extend(call.clone().filter(|(_, argument)| !argument.text().is_empty()));
            read.faults.extend(failure(&reply).map(|error| error.within(text)));
            is_late()
        });
        session.quiet = false;
        read
    }

    /// What the sheet's own answer defines.
    fn asked_for(&self) -> Vec<Rc<Def>> {
        let mut session = self.scratch();
        session.quiet = true;
        // An error in it is reported when the sheet is read.
        let _ = session.run_passage(self.passage(&self.exercise.answer));
        session.state.scope.all()[self.session.state.scope.all().len()..].to_vec()
    }

    /// Leaves the tests the student's meaning for each name that is asked for, and the sheet's for every other.
    fn protect_tests(&self, state: &mut State) {
        let (asked, given) = (self.asked_for(), &self.session.state);
        state.scope_mut().protect_standard();
        state.hide_definitions(given.scope.all().len(), |name| match asked.is_empty() {
            true => given.is_built_in(name),
            false => !asked.iter().any(|def| *def.name == *name),
        });
        for def in asked.iter().filter(|def| given.is_built_in(&def.name)) {
            if state.scope.get(&def.name).is_none_or(|found| found.is_library()) {
                state.unbind(def);
            }
        }
    }

    /// The error is that there are none.
    pub(super) fn count_tests(&self) -> Result<usize, Error> {
        let (tests, mut count) = (self.passage(&self.exercise.tests), 0);
        self.scratch().run_items(tests.source.clone(), &mut |done, _| {
            count += usize::from(done.is_claim);
            ControlFlow::Continue(())
        });
        if count == 0 { Err(Error::usage("the tests have no `:assert`").within(&tests)) } else { Ok(count) }
    }

    /// Runs the sheet's own answer, which must pass every test. With none, some test must fail.
    pub(crate) fn try_answer(&self) -> Result<(), Error> {
        let (mut session, tests) = (self.scratch(), self.passage(&self.exercise.tests));
        self.asked_for().iter().for_each(|def| session.state.scope_mut().withdraw(&def.name));
        session.confinement = None;
        session.run_passage(self.passage(&self.exercise.answer))?;
        match (session.run_passage(tests.clone()), self.exercise.answer.text.is_empty()) {
            (Err(error), false) => Err(error.note("the question's `answer` must pass its tests")),
            (Err(error), true) if error.class == Class::Syntax => Err(error),
            (Ok(_), true) => Err(Error::usage("these tests hold with no definition at all")
                .hint("give an `answer`: the names that it defines are then the student's, and not the prelude's")
                .within(&tests)),
            _ => Ok(()),
        }
    }

    fn judge_definitions(&self, mut session: Session, count: usize, faults: &[Error]) -> Credit {
        self.protect_tests(&mut session.state);
        let (mut held, mut number, mut mistakes) = (0, 0, Vec::new());
        let hints = session.state.settings.hints;
        session.run_items(self.passage(&self.exercise.tests).source, &mut |done, reply| {
            number += usize::from(done.is_claim);
            match failure(&reply).filter(|_| done.is_claim) {
                Some(why) if hints => {
                    mistakes.push((None, format!("test {number}: {}", why.message.replace('\n', ", and "))))
                }
                Some(_) => mistakes.push((None, format!("test {number} fails"))),
                None => held += usize::from(done.is_claim),
            }
            ControlFlow::Continue(())
        });
        if held >= count {
            return Credit::FULL;
        }
        let summary = (None, format!("{held} of {} held", counted(count as u64, "test")));
        let faults = faults.iter().flat_map(|fault| Credit::of_error(fault).mistakes);
        Credit {
            share: held as f64 / count as f64,
            mistakes: [summary].into_iter().chain(faults).chain(mistakes).collect(),
        }
    }
}

impl Session {
    /// Runs an item, and undoes a definition that the [`Guard`] does not allow.
    pub(in crate::session) fn guarded(
        &mut self,
        run: impl FnOnce(&mut Session) -> Result<Reply, Error>,
    ) -> Result<Reply, Error> {
        let is_guarded = self.confinement.as_ref().is_some_and(|confinement| confinement.guard.is_some());
        let Some(before) = is_guarded.then(|| self.state.clone()) else { return run(self) };
        let reply = run(self)?;
        let (Body::Definition(defined), Some(guard)) =
            (&*reply.body, self.confinement.as_mut().and_then(|it| it.guard.as_mut()))
        else {
            return Ok(reply);
        };
        let (new, meaning) = (&self.state.scope.all()[before.scope.all().len()..], self.state.strategy.info().meaning);
        if defined.iter().any(|each| guard.names.contains(&each.name)) {
            self.state = before;
        } else if guard.only_abbreviates && new.iter().any(|def| computes(def, meaning)) {
            guard.computing.extend(defined.iter().map(|each| each.name.clone()));
            self.state = before;
        }
        Ok(reply)
    }
}

/// Whether a name stands for something other than what was written for it.
fn computes(def: &Rc<Def>, meaning: Meaning) -> bool {
    let (definition, _) = &def.origin;
    let ran_at_once = definition.bindings.iter().any(|(pattern, term)| {
        !definition.recursive && !term.is_value() && (pattern.as_name().is_none() || term.has(Has::STORE_ACCESS))
    });
    let takes_steps =
        || evaluate_names([&def.term()]).is_err() || (def.has_value() && !def.expression().is_strict_value());
    ran_at_once || (meaning == Meaning::Value && takes_steps())
}

pub(super) fn line_of(text: &Snippet) -> usize {
    text.source.line_of(text.span.start())
}
