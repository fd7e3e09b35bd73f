//! Full reduction one step at a time, at whichever redex is chosen.

use std::any::Any;
use std::rc::Rc;

use super::contraction::Rule;
use super::graph::contracted;
use super::tables::related;
use crate::base::budget::Budget;
use crate::base::deep::deeper;
use crate::base::watch::Halt;
use crate::derivation::{Action, Judgments, Rules, Seen, Tree, record};
use crate::doc::{Doc, Mark, Role};
use crate::language::{Configuration, Ending, Expr, Look, Move, Program, Run, Runner, Stepper, Style, Watched};
use crate::ml::syntax::Printer;
use crate::ml::term::{Alpha, Kind, Term};
use crate::view::State;

/// Only the first so many redexes of a term can be chosen.
const MOST_REDEXES: usize = 200;

/// The way from a term to one of its parts: the index of each child.
type Path = Vec<usize>;

/// A term without effects. Unless a redex is chosen, it steps at the leftmost outermost one.
#[derive(Clone)]
pub(crate) struct AnyOrder {
    term: Term,
    chosen: Option<Path>,
    /// The rule of the last step.
    last: Option<Rule>,
    calls: u64,
}

impl AnyOrder {
    pub(crate) fn new(term: Term) -> AnyOrder {
        AnyOrder { term, chosen: None, last: None, calls: 0 }
    }

    fn next_redex(&self) -> Result<Option<Path>, Halt> {
        Ok(if self.chosen.is_some() { self.chosen.clone() } else { redexes(&self.term, 1)?.pop() })
    }
}

/// A term with each of its redexes marked.
pub(crate) fn with_redexes_marked(term: &Term) -> Result<Term, Halt> {
    // Inner ones first, so that no mark lies on the way to another.
    redexes(term, MOST_REDEXES)?.iter().try_rfold(term.clone(), |term, path| marked(&term, path))
}

/// The first `most` redexes, leftmost and outermost first. A defined name counts as what it stands for.
fn redexes(term: &Term, most: usize) -> Result<Vec<Path>, Halt> {
    fn search(term: &Term, path: &mut Path, found: &mut Vec<Path>, most: usize) -> Result<(), Halt> {
        if found.len() == most || term.is_known_normal() {
            return Ok(());
        }
        let mut form = term.kind().clone();
        if let Some(head) = form.child_mut(0)
            && let Kind::Def(def) = head.kind()
        {
            *head = def.expression();
        }
        found.extend(contracted(&Term::new(form))?.map(|_| path.clone()));
        for (index, child) in term.kind().children().enumerate() {
            path.push(index);
            deeper(|| search(child, path, found, most))?;
            path.pop();
        }
        Ok(())
    }
    let mut found = Vec::new();
    search(term, &mut Vec::new(), &mut found, most)?;
    Ok(found)
}

fn replaced(term: &Term, path: &[usize], change: &mut dyn FnMut(&Term) -> Result<Term, Halt>) -> Result<Term, Halt> {
    let Some((&index, rest)) = path.split_first() else { return change(term) };
    let mut form = term.kind().clone();
    if let Some(child) = form.child_mut(index) {
        *child = deeper(|| replaced(child, rest, change))?;
    }
    Ok(Term::new(form))
}

fn marked(term: &Term, path: &[usize]) -> Result<Term, Halt> {
    replaced(term, path, &mut |part| Ok(Term::new(Kind::Marked(Mark::Redex, part.clone()))))
}

impl Program for AnyOrder {
    fn subject(&self) -> Expr {
        Rc::new(self.term.clone())
    }

    fn run(&self, budget: Budget, parts: Option<usize>) -> Run {
        let mut runner = Runner::new(self.fork());
        let stopped = std::iter::repeat_with(|| runner.step(budget)).find(|stepped| !matches!(stepped, Ok(true)));
        runner.report(stopped.and_then(Result::err), parts)
    }

    fn derive(&self, style: Style) -> Result<Box<dyn Tree>, Halt> {
        Configuration::derive(self, style)
    }

    fn watch(&self) -> Result<Watched, Halt> {
        Ok(Watched::Steps(self.fork()))
    }
}

impl Stepper for AnyOrder {
    fn advance(&mut self) -> Result<Move, Halt> {
        let (Some(path), mut rule) = (self.next_redex()?, None) else { return Ok(Move::End) };
        self.term = replaced(&self.term, &path, &mut |redex| {
            let step = contracted(redex)?;
            rule = step.as_ref().map(|(rule, _)| *rule);
            Ok(step.map_or_else(|| redex.clone(), |(_, result)| result))
        })?;
        let Some(rule) = rule else { return Ok(Move::End) };
        (self.chosen, self.last, self.calls) = (None, Some(rule), self.calls + u64::from(rule == Rule::Beta));
        Ok(Move::Step)
    }

    fn choices(&self) -> Result<Vec<Box<dyn Stepper>>, Halt> {
        let paths = Some(redexes(&self.term, MOST_REDEXES)?).filter(|paths| paths.len() > 1);
        let choice = |path| Box::new(AnyOrder { chosen: Some(path), ..self.clone() }) as Box<dyn Stepper>;
        Ok(paths.into_iter().flatten().map(choice).collect())
    }

    fn fork(&self) -> Box<dyn Stepper> {
        Box::new(self.clone())
    }

    fn weight(&self) -> usize {
        1
    }

    fn repeats(&self, earlier: &dyn Stepper) -> Result<bool, Halt> {
        let earlier = (earlier as &dyn Any).downcast_ref::<AnyOrder>();
        earlier.map_or(Ok(false), |earlier| Alpha::QUICK.equal(&self.term, &earlier.term))
    }
}

impl Configuration for AnyOrder {
    fn rule(&self) -> &str {
        self.last.map_or("", Rule::name)
    }

    fn term(&self) -> Result<Expr, Halt> {
        Ok(self.subject())
    }

    fn show(&self, _: Look, printer: &mut Printer) -> Result<State, Halt> {
        let term = self.next_redex()?.map_or(Ok(self.term.clone()), |path| marked(&self.term, &path))?;
        Ok(State { term: printer.term(&term), ..State::default() })
    }

    fn derive(&self, _: Style) -> Result<Box<dyn Tree>, Halt> {
        let mut after = self.clone();
        let has_stepped = after.step()?;
        Ok(record(OneStep { before: self.term.clone(), after: has_stepped.then_some(after) }, ()))
    }

    fn report(&self, stopped: Option<Ending>, _: Option<usize>) -> Run {
        Run { noun: "normal form", ..Run::pure(stopped.unwrap_or_else(|| Ending::Value(self.subject())), self.calls) }
    }
}

/// In full reduction an axiom holds in any context, so a step's derivation is one node.
struct OneStep {
    before: Term,
    after: Option<AnyOrder>,
}

impl Rules for OneStep {
    type Goal = ();
    type Output = ();
    type Resume = ();
    type Fault = ();

    fn start(&mut self, (): &()) -> Result<Action<OneStep>, Halt> {
        Ok(if self.after.is_some() { Action::Finish(()) } else { Action::Block(()) })
    }

    fn resume(&mut self, (): (), (): ()) -> Result<Action<OneStep>, Halt> {
        Ok(Action::Finish(()))
    }
}

impl Judgments for OneStep {
    fn rule(&self, _: &Seen<'_, OneStep>) -> String {
        self.after.as_ref().map_or("", Configuration::rule).into()
    }

    fn judgment(&self, (): &(), output: Option<&()>, printer: &mut Printer) -> Doc {
        let after = output.map_or_else(|| Doc::of(Role::Faint, "?"), |()| self.output(&(), &(), printer));
        related(&printer.term(&self.before), "⟶", &after)
    }

    fn output(&self, (): &(), (): &(), printer: &mut Printer) -> Doc {
        self.after.as_ref().map_or_else(Doc::new, |after| printer.term(&after.term))
    }

    fn explain(&self, (): &(), _: &mut Printer) -> Doc {
        Doc::prose(Role::Plain, "the term has no redex")
    }
}
