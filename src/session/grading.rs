//! Grades one submission, in a session of its own that the submission cannot turn against the teacher.

use std::ops::ControlFlow;
use std::path::Path;
use std::rc::Rc;

use super::confinement::Allowed;
use super::host::is_lambda_file;
use super::items::Done;
use super::names::mentions;
use super::state::State;
use super::viewpoint::LINE_ROOM;
use super::{Options, Session, is_spec_file};
use crate::base::encoding::guess_at_encoding;
use crate::base::error::Error;
use crate::base::source::{Source, decode};
use crate::base::words::{clipped, counted};
use crate::check::{Block, ElsaFile};
use crate::doc::{Doc, Role};
use crate::ml::syntax::Notation;
use crate::ml::term::Def;
use crate::view::{Answer, Body, Reply, Tally};

/// A file to grade, or to grade by.
#[derive(Clone, Copy, Debug)]
pub struct Homework<'a> {
    /// Where it is. Its extension picks its notation, or Elsa's format.
    pub path: &'a Path,
    /// Its contents, in UTF-8 or UTF-16.
    pub bytes: &'a [u8],
}

/// What became of one submission: its verdicts, of which there is at least one, and any errors
/// that belong to none of them.
///
/// ```
/// use std::path::Path;
/// use stepl::{Grade, Homework, Options};
///
/// let submission = Homework { path: Path::new("ada.stepl"), bytes: b"let double n = n + n" };
/// let tests = Homework { path: Path::new("tests.stepl"), bytes: b":assert double 2 ~> 4\n:assert double 0 ~> 1" };
/// let grade = Grade::of(submission, Some(tests), Options::default()).expect("the options are valid");
/// assert_eq!((grade.tally().held, grade.tally().verdicts, grade.passes()), (1, 2, false));
/// ```
pub struct Grade {
    file: String,
    replies: Vec<Reply>,
    /// For the next reply.
    warnings: Vec<String>,
    listener: Option<Listener>,
}

type Listener = Box<dyn FnMut(&Reply)>;

impl Grade {
    /// Judges the submission's own claims or, given tests, their claims about its definitions. The
    /// error is the reply to bad options, or to tests that are not text.
    pub fn of(submission: Homework, tests: Option<Homework>, options: Options) -> Result<Grade, Reply> {
        Grade::announcing(submission, tests, options, |_| {})
    }

    /// As [`Grade::of`], and hands over each reply as soon as it is final.
    pub fn announcing(
        submission: Homework,
        tests: Option<Homework>,
        mut options: Options,
        listener: impl FnMut(&Reply) + 'static,
    ) -> Result<Grade, Reply> {
        let tests = tests.map(Homework::read).transpose()?;
        let mut grade = Grade {
            file: submission.path.display().to_string(),
            replies: Vec::new(),
            warnings: Vec::new(),
            listener: Some(Box::new(listener)),
        };
        let guess = guess_at_encoding(&grade.file, submission.bytes);
        let submission = submission.read();
        options.prelude &= tests.is_some() || matches!(submission, Ok(Paper::Script(_)));
        let mut session = Session::for_grading(options)?;
        let given = session.state.clone();
        let files = session.files.take();
        session.confine(if tests.is_some() { Allowed::Definitions } else { Allowed::Claims });
        grade.warnings.extend(guess.filter(|_| submission.is_ok()));
        match submission {
            Ok(paper) => session.go_through(&paper, tests.is_none(), &mut grade),
            Err(error) => grade.fail(None, error.into(), tests.is_none()),
        }
        if let Some(tests) = tests {
            (session.confinement, session.files) = (None, files);
            session.test(&tests, given, &mut grade);
        }
        if grade.tally().verdicts == 0 {
            let reason = Doc::prose(Role::Plain, "there is no `:check`, `:assert`, `eval` or `conf`");
            grade.add(None, Body::Answer(failure("nothing to check", Some(reason))).into());
        }
        Ok(grade)
    }

    /// Gives the error that [`Grade::of`] would give for every submission, if there is one.
    pub fn vet(tests: Option<Homework>, options: Options) -> Result<(), Reply> {
        tests.map(Homework::read).transpose()?;
        Session::new(options).map(drop)
    }

    /// The grade of a submission that could not be graded, for the reason that `refusal` gives.
    pub fn refused(path: &Path, refusal: Reply) -> Grade {
        let mut grade =
            Grade { file: path.display().to_string(), replies: Vec::new(), warnings: Vec::new(), listener: None };
        grade.fail(None, refusal, true);
        grade
    }

    /// The verdicts and errors, in order.
    pub fn replies(&self) -> &[Reply] {
        &self.replies
    }

    /// Whether every verdict holds, and there was no error.
    pub fn passes(&self) -> bool {
        !self.replies.iter().any(Reply::is_failure)
    }

    /// This submission's part of the sums.
    pub fn tally(&self) -> Tally {
        let verdicts = self.replies.iter().filter(|reply| !reply.is_error());
        let held = verdicts.clone().filter(|reply| !reply.is_failure()).count() as u64;
        Tally { files: 1, passed: self.passes().into(), verdicts: verdicts.count() as u64, held }
    }

    /// `ada.stepl failed: 2 of 3 verdicts held`.
    pub fn mark(&self) -> Reply {
        let (role, word) = if self.passes() { (Role::Good, " passed") } else { (Role::Bad, " failed") };
        let errors = self.replies.iter().filter(|reply| reply.is_error()).count() as u64;
        let errors = if errors > 0 { format!(", and it has {}", counted(errors, "error")) } else { String::new() };
        let score = Doc::prose(Role::Plain, &format!(": {}{errors}", self.tally().score()));
        Body::Ok(Doc::of(Role::Name, &self.file).with(role, word).then(&score)).into()
    }

    /// Adds a verdict on the item of this name, or on the whole file.
    fn add(&mut self, name: Option<String>, mut reply: Reply) {
        if let Body::Answer(answer) = &mut *reply.body {
            answer.origin = Some((self.file.clone(), name.unwrap_or_else(|| "file".into())));
        }
        self.announce(reply);
    }

    fn announce(&mut self, mut reply: Reply) {
        reply.warnings.splice(..0, self.warnings.drain(..));
        self.listener.iter_mut().for_each(|listener| listener(&reply));
        self.replies.push(reply);
    }

    /// Adds an error or a run that gave no value: as a verdict, or else beside the verdicts.
    fn fail(&mut self, name: Option<String>, Reply { body, warnings, .. }: Reply, is_verdict: bool) {
        let body = match *body {
            Body::Error(error) if is_verdict => Body::Answer(Answer { error: Some(error), ..failure("error", None) }),
            Body::Result(run) => {
                let summary = format!("this run's outcome is `{}`", run.outcome.name());
                match is_verdict {
                    true => Body::Answer(failure(&summary, run.reason)),
                    false => Body::Error(Error::usage(format!(
                        "{}: {}: {summary}",
                        self.file,
                        name.clone().unwrap_or_default()
                    ))),
                }
            }
            other => other,
        };
        self.add(name, Reply { warnings, ..body.into() });
    }
}

fn failure(summary: &str, reason: Option<Doc>) -> Answer {
    Answer { summary: Doc::prose(Role::Plain, summary), reason, ..Answer::default() }
}

enum Paper {
    Script(Rc<Source>),
    Elsa(Rc<Source>, ElsaFile),
}

impl Homework<'_> {
    fn read(self) -> Result<Paper, Error> {
        let name = self.path.display().to_string();
        if is_spec_file(self.path) {
            return Err(Error::usage(format!("{name} is a semantics, and a script or an Elsa file is needed")));
        }
        let source = Source::new(&name, &decode(&name, self.bytes)?);
        Ok(match ElsaFile::recognise(&source) {
            Some(file) => Paper::Elsa(source, file),
            None => Paper::Script(source),
        })
    }
}

impl Session {
    /// Runs a file. If it `is_judged`, its claims and its failures are verdicts.
    fn go_through(&mut self, paper: &Paper, is_judged: bool, grade: &mut Grade) {
        match paper {
            Paper::Script(source) => self.grade_script(source, is_judged, grade),
            Paper::Elsa(_, file) => self.grade_elsa(file, is_judged, grade),
        }
    }

    fn grade_script(&mut self, source: &Rc<Source>, is_judged: bool, grade: &mut Grade) {
        let mut on_reply = |Done { text, is_claim, .. }: &Done, reply: Reply| {
            let line = Some(source.position(text.span.start()).0.to_string());
            match *reply.body {
                // A Racket check that uses the store is run even where it is not judged.
                Body::Answer(_) if !(is_judged && *is_claim) => {}
                Body::Answer(_) => grade.add(line, reply),
                Body::Test(ref testing) if *is_claim => {
                    testing
                        .properties
                        .iter()
                        .for_each(|property| grade.add(line.clone(), Body::Answer(property.verdict()).into()));
                }
                _ if reply.is_failure() => grade.fail(line, reply, is_judged),
                _ => {}
            }
            ControlFlow::Continue(())
        };
        let path = Path::new(&source.name);
        self.reading = vec![path.to_path_buf()];
        let notation = if self.has_fixed_notation { Ok(None) } else { self.notation_for(path, source) };
        let ran = notation.and_then(|notation| {
            self.in_notation(notation, source, |session| session.run_items(source.clone(), &mut on_reply))
        });
        ran.unwrap_or_else(|error| grade.fail(None, error.into(), is_judged));
    }

    /// Gives the errors in the file's definitions.
    pub(crate) fn define_elsa(&mut self, file: &ElsaFile) -> Vec<Error> {
        self.state.notation = Notation::Lambda;
        self.state.show_prelude(false);
        let _watching = self.begin_item();
        file.define(self.state.scope_mut())
    }

    pub(crate) fn judge_elsa(&self, block: &Block) -> Result<Answer, Error> {
        let (_watching, view) = (self.begin_item(), self.viewpoint());
        block.judge(view.settings.view_budget(), view.settings.hints, &mut view.printer(LINE_ROOM))
    }

    fn grade_elsa(&mut self, file: &ElsaFile, is_judged: bool, grade: &mut Grade) {
        let errors = self.define_elsa(file);
        let is_sound = errors.is_empty();
        errors.into_iter().for_each(|error| grade.fail(None, error.into(), is_judged && file.blocks.is_empty()));
        for block in file.blocks.iter().filter(|_| is_judged) {
            let judged = match is_sound {
                true => self.judge_elsa(block),
                false => Ok(failure("not checked", Some(Doc::prose(Role::Plain, "the file has an error")))),
            };
            let reply = judged.map_or_else(Body::Error, Body::Answer).into();
            grade.fail(Some(block.name().text().into()), reply, true);
        }
    }

    /// Runs the tests on a submission's definitions and their store. All else is as it was `given`.
    fn test(&mut self, tests: &Paper, given: State, grade: &mut Grade) {
        let (Paper::Script(source) | Paper::Elsa(source, _)) = tests;
        let State { scope: given_scope, strategies, strategy, specs, notation, settings, .. } = given;
        let state = &mut self.state;
        (state.strategies, state.strategy, state.specs, state.notation) = (strategies, strategy, specs, notation);
        state.show_prelude(settings.prelude);
        state.settings = settings;
        let mut set_aside = state.scope_mut().protect_standard();
        // A dialect's own names take the place of the prelude's, and it is the tests that choose the dialect.
        let chosen = self.survey(Path::new(&source.name), source, |_, _| ()).0.state;
        if chosen.settings.prelude && given_scope.has_standard() {
            set_aside.retain(|def| !chosen.is_built_in(&def.name));
            set_aside.extend(self.state.hide_definitions(given_scope.all().len(), |name| chosen.is_built_in(name)));
        }
        // Only at the end is it known whether the first verdict needs the warning below.
        let (first, held_back) = (grade.replies.len(), grade.listener.take_if(|_| !set_aside.is_empty()));
        self.go_through(tests, true, grade);

        // Tests that mean to try the student's own `map` would pass on the prelude's.
        let scope = self.state.scope_mut();
        scope.show_standard(scope.shows_standard() && !is_lambda_file(Path::new(&source.name)));
        let is_unseen = |def: &&Rc<Def>| {
            let is_latest = scope.versions(&def.name).len() == def.version;
            is_latest && !scope.is_current(def) && def.origin.0.text.source.name == grade.file
        };
        let warnings = set_aside.iter().filter(is_unseen).filter(|def| mentions(&source.text, &def.name)).map(|def| {
            format!(
                "{} defines `{}`, but to the tests that name keeps its standard meaning",
                grade.file,
                clipped(&def.name)
            )
        });
        grade.warnings.extend(warnings.collect::<Vec<_>>());
        if let Some(listener) = held_back {
            grade.listener = Some(listener);
            grade.replies.split_off(first).into_iter().for_each(|reply| grade.announce(reply));
        }
    }
}
