//! `:type` and `:safety` for a term of a user's own language, by its judgment `typing`.

use crate::base::budget::Budget;
use crate::base::error::{Class, Error};
use crate::base::source::Snippet;
use crate::base::watch;
use crate::base::words::{counted, grouped};
use crate::check::claim;
use crate::doc::{Doc, Role};
use crate::language::{Ending, Expr, Program, Runner, Stepper, Typing, Watched};
use crate::session::Session;
use crate::session::viewpoint::{LINE_ROOM, NODE_ROOM, Viewpoint};
use crate::view::{Body, LineKind, Outcome, Reply, Trace};

/// How many states of a run are typed.
const MOST_TYPED: u64 = 2_000;

impl Session {
    /// The question of a text's type, if the text is the current language's to answer.
    pub(super) fn read_own_typing(&mut self, text: &Snippet) -> Result<Option<Box<dyn Program>>, Error> {
        let own = self.read_own(&*self.state.strategy.clone(), text);
        match (self.state.language().typing().map(|typing| typing.of_text(text, &self.state.context())), own) {
            (_, Ok(None)) => Ok(None),
            (Some(Ok(program)), _) => Ok(Some(program)),
            (Some(Err(error)), Ok(Some(_))) => Err(error),
            (None, Ok(Some(_))) => Err(self.has_no_types()),
            (typing, Err(error)) => {
                let term = self.split(text, &["|-", "⊢"]).map_or(text.clone(), |(_, term)| term);
                if self.read_term(&term).is_ok() {
                    Ok(None)
                } else {
                    Err(typing.and_then(Result::err).unwrap_or(error))
                }
            }
        }
    }

    fn has_no_types(&self) -> Error {
        Error::usage(format!("`{}` has no judgment called `typing`, so its terms have no types", self.strategy()))
            .hint("declare one; or for the type of a term of `ml`, change to `:eager`")
    }

    pub(super) fn own_type(&self, program: &dyn Program) -> Result<Reply, Error> {
        let (view, run) = (self.viewpoint(), program.run(self.state.settings.view_budget(), None));
        let _reporting = watch::reporting();
        let mut printer = view.printer(LINE_ROOM);
        let subject = program.subject().show(&mut printer);
        match run.ending {
            Ending::Value(ty) => Ok(Body::Type { subject, ty: ty.show(&mut printer), note: None }.into()),
            Ending::Stuck(_, why) => {
                let problem = format!("this has no type in `{}`: {}", self.strategy(), why.show(&printer).text());
                Err(Error::new(Class::Type, problem).hint("`:typing` shows where the derivation is blocked"))
            }
            _ => {
                let why = view.evaluation(self.state.strategy.info(), &run).reason.unwrap_or_default();
                Err(Error::limit(format!("its type is undecided: {}", why.text())))
            }
        }
    }

    pub(super) fn own_safety(&mut self, program: Box<dyn Program>) -> Result<Reply, Error> {
        let (strategy, no_types) = (self.state.strategy.clone(), self.has_no_types());
        self.show_view(move |view| {
            let (name, typing) = (&strategy.info().name, strategy.language().typing().ok_or(no_types.clone())?);
            let Watched::Steps(stepper) = program.watch()? else {
                return Err(Error::usage(format!("`:safety` follows small steps, and `{name}` takes none here"))
                    .hint("`:typing` shows the typing derivation"));
            };
            if typing.of_state(&*stepper.term()?, None).is_none() {
                return Err(Error::usage(format!(
                    "in `{name}`, the judgment `typing` does not take a state of this run"
                ))
                .hint("state progress and preservation as properties, and try them with `:test`"));
            }
            let mut trace = view.trace(strategy.info(), &*program)?;
            annotate(&mut trace, typing, stepper, view);
            Ok(Body::Trace(trace).into())
        })
    }
}

/// Takes a trace's steps again, to type each and give the verdict.
fn annotate(trace: &mut Trace, typing: &dyn Typing, stepper: Box<dyn Stepper>, view: &Viewpoint) {
    let (budget, mut runner, mut printer) =
        (view.settings.view_budget(), Runner::new(stepper), view.printer(NODE_ROOM));
    let mut note = |typed: &Ending| match typed {
        Ending::Value(ty) => Doc::of(Role::Symbol, ": ").then(&ty.show(&mut printer)),
        Ending::Stuck(_, why) => Doc::of(Role::Bad, "no type: ").then(&why.show(&printer)),
        _ => Doc::of(Role::Bad, "its type is undecided"),
    };
    let first = type_now(typing, runner.stepper(), None, budget);
    trace.start.notes.push(note(&first));
    let Ending::Value(ty) = first else {
        let remark = "The term has not been given a type, so safety promises nothing about this run.";
        return trace.remarks.push(Doc::prose(Role::Plain, remark));
    };
    let mut lines = trace.lines.iter_mut().filter(|line| matches!(line.kind, LineKind::Step(_))).peekable();
    let mut lost = None;
    while lost.is_none() && runner.steps() < MOST_TYPED && matches!(runner.step(budget), Ok(true)) {
        let typed = type_now(typing, runner.stepper(), Some(&ty), budget);
        if let Some(line) = lines.next_if(|line| line.kind == LineKind::Step(runner.steps())) {
            line.state.notes.push(note(&typed));
        }
        lost = Some(typed).filter(|typed| !matches!(typed, Ending::Value(found) if found.equals(&*ty) == Ok(true)));
    }
    let (step, steps) = (grouped(runner.steps()), counted(runner.steps(), "step"));
    trace.remarks.push(match lost {
        Some(Ending::Value(_)) => claim(false, "preservation", &format!("fails at step {step}: the type changed")),
        Some(Ending::Stuck(..)) => claim(false, "preservation", &format!("fails at step {step}: the term has no type")),
        Some(_) => Doc::prose(Role::Plain, &format!("Preservation is undecided from step {step}.")),
        None if Some(runner.steps()) == trace.end.steps => {
            claim(true, "preservation", &format!("holds for all {steps}"))
        }
        None => claim(true, "preservation", &format!("holds as far as it was checked, for {steps}")),
    });
    trace.remarks.push(match trace.end.outcome {
        Outcome::Stuck => claim(false, "progress", "fails: the last term is not final, and cannot step"),
        Outcome::Value => claim(true, "progress", "holds: each term could step, until one was final"),
        _ => claim(true, "progress", "holds: each term so far could step"),
    });
}

fn type_now(typing: &dyn Typing, run: &dyn Stepper, wanted: Option<&Expr>, budget: Budget) -> Ending {
    match run.term().map(|state| typing.of_state(&*state, wanted.map(|ty| &**ty))) {
        Ok(Some(program)) => program.run(budget, None).ending,
        Ok(None) => Ending::Limit("the judgment does not take this state".into()),
        Err(halt) => halt.into(),
    }
}
