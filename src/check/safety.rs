//! Type safety, watched along one run (Wright and Felleisen, 1994).
//!
//! *Preservation*: a step keeps the term's type, under a store typing that only grows.
//! *Progress*: a term that has a type is a value or can step, but for the partial operations.
//! Neither is assumed here: each state is typed afresh.

use super::sentence;
use crate::base::watch::Halt;
use crate::base::words::{counted, grouped};
use crate::doc::{Breaks, Doc, Role};
use crate::language::{Ending, Stepper};
use crate::ml::syntax::Printer;
use crate::ml::term::{Meaning, Store, Term};
use crate::ml::types::{Checker, Fault, Knowledge, Namer, State, Stop, Ty};

/// How many subterms are typed, over all the states of a run.
const FUEL: u64 = 2_000_000;
/// What is charged for each state of a run that has no type yet, since it needs a new checker.
const FRESH_START: u64 = 1000;
/// How many of the newest cells' types are shown.
const CELLS_SHOWN: usize = 12;

pub(crate) struct Safety {
    knowledge: Knowledge,
    names: Meaning,
    /// Why the term that the run starts from has no type.
    flaw: Option<Box<Fault>>,
    standing: Standing,
    /// The last step that has been looked at.
    step: u64,
    fuel: u64,
}

enum Standing {
    /// The present state has no type, nor had any before it. If it is not the first, this is why.
    Untyped(Option<Box<Fault>>),
    Typed(Box<Typing>),
}

struct Typing {
    checker: Checker,
    ty: Ty,
    namer: Namer,
    /// The first step that had the type.
    since: u64,
    /// Why later states are not checked, and from which step.
    end: Option<(End, u64)>,
}

enum End {
    /// A run erases `fold` and `unfold`, which changes types.
    Erasure,
    TooMuchWork,
    Lost(Box<Fault>),
}

impl Safety {
    /// `names` is what the strategy's variables stand for.
    pub(crate) fn new(knowledge: &Knowledge, names: Meaning, term: &Term, store: &Store) -> Result<Safety, Stop> {
        // The cells behind names are part of `Σ` from the start, so none is taken on trust.
        let mut knowledge = knowledge.clone();
        knowledge.doubts_store = true;
        let mut checker = Checker::new(&knowledge)?;
        let (standing, flaw) = match checker.expression(term, store) {
            Ok(ty) => (Standing::typed(checker, ty, 0)?, None),
            Err(Stop::Fault(fault)) if !fault.is_limit() => (Standing::Untyped(None), Some(fault)),
            Err(stop) => return Err(stop),
        };
        Ok(Safety { knowledge, names, flaw, standing, step: 0, fuel: FUEL })
    }

    /// Types the state that a run has come to after `step` steps.
    pub(crate) fn observe(&mut self, step: u64, stepper: &dyn Stepper) -> Result<(), Halt> {
        self.step = step;
        match &self.standing {
            Standing::Typed(typing) if typing.end.is_some() => return Ok(()),
            Standing::Untyped(_) if self.fuel == 0 => return Ok(()),
            _ => {}
        }
        let (expr, store) = (stepper.term()?, stepper.store()?);
        let Some(term) = expr.as_term() else { return Ok(()) };
        let mut state = State { term, store: &store, names: self.names, fuel: self.fuel };
        match &mut self.standing {
            Standing::Typed(typing) => {
                let fault = fault_of(typing.checker.next_state(&mut state, &typing.ty))?.err();
                let end = |fault: Box<Fault>| match fault {
                    _ if fault.is_limit() => End::TooMuchWork,
                    _ if typing.checker.has_folds() || fault.is_about_recursive_type() => End::Erasure,
                    _ => End::Lost(fault),
                };
                typing.end = fault.map(|fault| (end(fault), step));
            }
            Standing::Untyped(_) => {
                let mut checker = Checker::new(&self.knowledge)?;
                self.standing = match fault_of(checker.first_state(&mut state))? {
                    Ok(ty) => Standing::typed(checker, ty, step)?,
                    Err(fault) => Standing::Untyped(Some(fault)),
                };
                state.fuel = state.fuel.saturating_sub(FRESH_START + term.size() as u64);
            }
        }
        self.fuel = state.fuel;
        Ok(())
    }

    /// The line that goes under the last state observed: `: τ`, and the store's typing.
    pub(crate) fn note(&mut self, printer: &mut Printer) -> Option<Doc> {
        let no_type = |fault: &Fault| Doc::of(Role::Bad, "no type: ").then(&sentence(&fault.briefly(printer)));
        match &mut self.standing {
            Standing::Untyped(_) if self.fuel == 0 => None,
            Standing::Untyped(fault) => fault.as_deref().or(self.flaw.as_deref()).map(no_type),
            Standing::Typed(typing) => match &typing.end {
                Some((End::Lost(fault), step)) if *step == self.step => Some(no_type(fault)),
                Some(_) if typing.since < self.step => None,
                _ => Some(typing.judgment(printer)),
            },
        }
    }

    /// What the run showed of the two theorems.
    pub(crate) fn verdict(&mut self, ending: &Ending, printer: &mut Printer) -> Vec<Doc> {
        let mut remarks = Vec::new();
        if self.flaw.is_some() {
            let since = match &self.standing {
                Standing::Typed(typing) => format!("until step {}, where it gets one", grouped(typing.since)),
                Standing::Untyped(_) => "about this run".into(),
            };
            remarks.push(sentence(&format!("The term has no type, so safety promises nothing {since}.")));
        }
        if let Standing::Typed(typing) = &mut self.standing {
            remarks.extend(typing.checker.store_warnings().iter().map(|warning| sentence(warning)));
            remarks.push(typing.preservation(self.step, printer));
        }
        remarks.push(self.progress(ending));
        remarks
    }

    fn progress(&self, ending: &Ending) -> Doc {
        let after = format!("after {}", counted(self.step, "step"));
        let holds = |how: &str| claim(true, "progress", &format!("holds: {how}"));
        match ending {
            Ending::Stuck(_, why) if why.is_partiality && matches!(self.standing, Standing::Typed(_)) => {
                let limit = "but for a partial operation, which types do not rule out";
                claim(true, "progress", &format!("holds {limit}: the term is stuck on one {after}"))
            }
            Ending::Stuck(..) => {
                claim(false, "progress", &format!("fails {after}: the term is no value, and cannot step"))
            }
            Ending::Value(_) if self.flaw.is_some() => {
                holds("it gave a value anyway; types reject some terms that would not go wrong")
            }
            Ending::Value(_) => holds("each term could step, until one was a value"),
            Ending::Raised(_) => holds("each term could step, until one raised an exception"),
            Ending::Cycle(_) => holds("the run goes on for ever, and is never stuck"),
            Ending::Limit(_) | Ending::Interrupted => holds("each term so far could step"),
        }
    }
}

impl Standing {
    fn typed(checker: Checker, ty: Ty, since: u64) -> Result<Standing, Halt> {
        ty.fix()?;
        let end = checker.has_folds().then_some((End::Erasure, since));
        Ok(Standing::Typed(Box::new(Typing { checker, ty, namer: Namer::default(), since, end })))
    }
}

impl Typing {
    fn judgment(&mut self, printer: &mut Printer) -> Doc {
        let mut doc = Doc::new();
        doc.begin(2, Breaks::AsNeeded).put(Role::Symbol, ":").plain(" ").append(&self.namer.show(&self.ty, printer));
        let mut cells = self.checker.store_typing().rev();
        let newest: Vec<_> = cells.by_ref().take(CELLS_SHOWN).collect();
        if !newest.is_empty() {
            let older = cells.next().map(|_| Doc::of(Role::Faint, "…"));
            let entry = |(loc, ty)| printer.location(loc).with(Role::Plain, ": ").then(&self.namer.show(ty, printer));
            let entries =
                Doc::join(older.into_iter().chain(newest.into_iter().rev().map(entry)), Doc::new().plain(",").space());
            doc.plain("  ").space().append(&Doc::formula("Σ = ")).append(&entries);
        }
        doc.end();
        doc
    }

    fn preservation(&mut self, steps: u64, printer: &mut Printer) -> Doc {
        let ty = self.namer.show(&self.ty, printer);
        let kept = |last: u64| match last - self.since {
            0 => format!("with no step to take, the type stays {}", ty.text()),
            1 => format!("the step kept the type {}", ty.text()),
            count => format!("each of the {} steps kept the type {}", grouped(count), ty.text()),
        };
        match &self.end {
            None => claim(true, "preservation", &format!("holds: {}", kept(steps))),
            Some((End::TooMuchWork, step)) => {
                let (kept, fuel) = (kept(step.saturating_sub(1).max(self.since)), grouped(FUEL));
                claim(
                    true,
                    "preservation",
                    &format!("holds as far as it was checked, which stops at {fuel} subterms: {kept}"),
                )
            }
            Some((End::Lost(fault), step)) => {
                claim(false, "preservation", &format!("fails at step {}: {}", grouped(*step), fault.briefly(printer)))
            }
            Some((End::Erasure, _)) => {
                sentence("Preservation is not shown: a run erases `fold` and `unfold`, which changes a term's type.")
            }
        }
    }
}

/// `✓ progress holds: …`.
pub(crate) fn claim(holds: bool, theorem: &str, rest: &str) -> Doc {
    let (role, mark) = if holds { (Role::Good, "✓") } else { (Role::Bad, "✗") };
    Doc::of(role, mark).with(Role::Plain, " ").then(&sentence(&format!("{theorem} {rest}")))
}

fn fault_of<T>(checked: Result<T, Stop>) -> Result<Result<T, Box<Fault>>, Halt> {
    match checked {
        Ok(found) => Ok(Ok(found)),
        Err(Stop::Fault(fault)) => Ok(Err(fault)),
        Err(Stop::Halt(halt)) => Err(halt),
    }
}
