//! The right answer to a question, as a handout, a key and a worksheet write it.

use super::results::Outcome;
use super::{Ask, Posed};
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::base::watch;
use crate::base::words::grouped;
use crate::derivation::{Explorer, Extent};
use crate::doc::{Doc, Role};
use crate::language::{Expr, Runner, Watched};
use crate::ml::syntax::Detail;
use crate::render::export::drv;
use crate::session::Session;
use crate::session::viewpoint::{RESULT_ROOM, Viewpoint};
use crate::view::{self, Derivation, Status, Work};

/// Nobody can be asked to write more steps or nodes than this.
const MOST_LINES: u64 = 2_000;
const LINES_FOR_A_DEFINITION: usize = 8;

pub(crate) enum Solution {
    /// Each state after the start, with the rule that leads to it.
    Steps {
        start: Expr,
        steps: Vec<(Expr, String)>,
    },
    /// With nothing abbreviated, and as it is printed.
    Tree {
        whole: Box<Derivation>,
        brief: Box<Derivation>,
    },
    Result(Outcome),
    /// `None` if the term has none.
    Type(Option<Doc>),
    /// How many tests there are.
    Definitions(usize),
}

impl Posed {
    /// The error is a fault of the sheet.
    pub(crate) fn solve(&self) -> Result<Solution, Error> {
        let (mut session, term) = (self.scratch(), self.passage(&self.exercise.term));
        let _watching = session.begin_item();
        let solution = match self.exercise.ask {
            Ask::Steps => steps(&mut session, &term),
            Ask::Tree => session.grow_derivation(&term).and_then(|tree| self.tree(tree)),
            Ask::Typing => session.grow_typing(&term).and_then(|tree| self.tree(tree)),
            Ask::Result => Outcome::of(&mut session, &term).map(Solution::Result),
            Ask::Type => session.type_if_any(&term).map(Solution::Type),
            Ask::Define => return self.count_tests().map(Solution::Definitions),
        };
        solution.map_err(|error| error.within(&term))
    }

    fn tree(&self, mut explorer: Explorer) -> Result<Solution, Error> {
        explorer.focus_on_root();
        let drawn = |detail| Box::new(self.view(detail).picture(&explorer, Extent::Tree, false));
        let brief = drawn(Detail::Brief);
        let reason = brief.reason.as_ref().map_or(String::new(), |reason| format!(": {}", reason.text()));
        match brief.status {
            Status::Complete if brief.size > MOST_LINES => Err(too_long("nodes")),
            Status::Complete => Ok(Solution::Tree { whole: drawn(Detail::Whole), brief }),
            Status::Blocked => Err(Error::usage(format!("this term has no derivation{reason}"))),
            Status::Open => Err(Error::limit(format!("this term's derivation does not end{reason}"))),
        }
    }

    /// A viewpoint from which nothing is left out.
    fn view(&self, detail: Detail) -> Viewpoint {
        let mut view = Viewpoint { detail, interactive: true, spacious: true, ..self.session.viewpoint() };
        view.fills_unknowns = detail == Detail::Whole;
        (view.settings.show, view.settings.hide) = (MOST_LINES, [].into());
        view
    }

    pub(super) fn spelt(&self, term: &Expr) -> String {
        term.show(&mut self.view(Detail::Whole).printer(RESULT_ROOM)).unbroken().text().into()
    }

    /// The first line of an answer, as a handout has it.
    pub(crate) fn beginning(&self, solution: &Solution) -> String {
        match solution {
            Solution::Steps { .. } => format!(":check {}", self.exercise.term.text.trim().replace('\n', "\n    ")),
            Solution::Tree { whole, .. } => {
                let root = &whole.nodes[0];
                format!(":check {}", root.question.as_ref().unwrap_or(&root.judgment).clone().unbroken().text())
            }
            Solution::Result(_) | Solution::Type(_) => ":answer".into(),
            Solution::Definitions(_) => String::new(),
        }
    }

    /// A whole answer.
    pub(crate) fn key(&self, solution: &Solution) -> Result<String, Error> {
        let _watching = self.session.begin_item();
        Ok(match solution {
            Solution::Steps { steps, .. } => {
                let link = |(term, rule): &(Expr, String)| format!("\n  --> {}   by {rule}", self.spelt(term));
                self.beginning(solution) + &steps.iter().map(link).collect::<String>()
            }
            Solution::Tree { whole, .. } => format!(":check {}", drv::write(whole).trim_end()),
            Solution::Result(outcome) => format!(":answer {}", self.written(outcome)),
            Solution::Type(ty) => {
                format!(":answer {}", ty.as_ref().map_or("none".into(), |ty| ty.clone().unbroken().text().to_string()))
            }
            Solution::Definitions(_) => self.exercise.answer.text.trim().into(),
        })
    }

    /// What a worksheet has under the question. Of so many steps or nodes, `blanks` gives those to leave out.
    pub(crate) fn work(
        &self,
        solution: &Solution,
        is_key: bool,
        blanks: impl Fn(usize) -> Vec<usize>,
    ) -> Result<Work, Error> {
        let (mut session, term) = (self.scratch(), self.passage(&self.exercise.term));
        let _watching = session.begin_item();
        let lines = |answer: Option<String>, lines| {
            let code = |text: &str| Doc::stack(text.trim().lines().map(|line| Doc::of(Role::Plain, line)));
            Work::Lines {
                term: code(&self.exercise.term.text),
                answer: answer.filter(|_| is_key).map(|text| code(&text)),
                lines,
            }
        };
        let is_shown = |count| {
            let blanks = blanks(count);
            move |at: usize| !blanks.contains(&at)
        };
        Ok(match solution {
            Solution::Steps { steps, .. } => {
                let view = Viewpoint { interactive: false, ..self.view(Detail::Brief) };
                let trace = view.trace(self.session.state.strategy.info(), &*session.read_viewed(&term)?)?;
                Work::steps(&trace, is_shown(steps.len()))
            }
            Solution::Tree { brief, .. } => Work::tree(brief, is_shown(brief.nodes.len())),
            Solution::Result(outcome) => lines(Some(self.written(outcome)), 2),
            Solution::Type(ty) => lines(Some(ty.as_ref().map_or("none", Doc::text).into()), 2),
            Solution::Definitions(_) => lines(Some(self.exercise.answer.text.clone()), LINES_FOR_A_DEFINITION),
        })
    }
}

fn steps(session: &mut Session, term: &Snippet) -> Result<Solution, Error> {
    let program = session.read_viewed(term)?;
    let Watched::Steps(stepper) = program.watch()? else {
        return Err(Error::usage(format!("`{}` takes no small steps", session.strategy()))
            .hint("ask for a `tree`, or choose another `strategy`"));
    };
    let (mut runner, mut steps) = (Runner::new(stepper), Vec::new());
    let stopped = loop {
        match runner.step(session.state.settings.view_budget()) {
            Ok(true) if runner.steps() > MOST_LINES => return Err(too_long("steps")),
            Ok(true) => steps.push((runner.stepper().term()?, runner.stepper().rule().into())),
            Ok(false) if steps.is_empty() => return Err(Error::usage("this term takes no step")),
            Ok(false) => return Ok(Solution::Steps { start: program.subject(), steps }),
            Err(stopped) => break stopped,
        }
    };
    let _reporting = watch::reporting();
    let run = session.viewpoint().evaluation(session.state.strategy.info(), &runner.report(Some(stopped), None));
    Err(does_not_end(&run))
}

pub(super) fn does_not_end(run: &view::Evaluation) -> Error {
    Error::limit(format!("this term does not end: {}", run.reason.as_ref().map_or("", Doc::text)))
}

fn too_long(what: &str) -> Error {
    Error::limit(format!("this term does not end within the {} {what} that can be asked for", grouped(MOST_LINES)))
}
