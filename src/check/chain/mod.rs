//! Checks a reduction sequence, `e --> e -->* e === e`, under any small-step strategy.
//!
//! One run starts from the first term, and each later term is compared with where that run has come
//! to. So the store and the heap, which a chain need not write down, are always the true ones.

mod claim;
mod follow;
mod frames;
pub(super) mod listing;
mod mistakes;
mod written;

use std::rc::Rc;

use crate::base::budget::Budget;
use crate::base::source::Snippet;
use crate::base::watch::Halt;
use crate::base::words::counted;
use crate::check::Verdict;
use crate::doc::{Doc, Role};
use crate::language::{Context, Ending, Expr, Stepper, Strategy};
use crate::ml::syntax::Printer;
use crate::ml::term::{Loc, Meaning, Term};
use crate::view::{self, Answer, Arrow, Range, Sequence};
use claim::Claim;
use follow::{Fault, ending_at};
pub(crate) use frames::focused;
pub(crate) use written::{Divider, Row, Written};

pub(crate) struct Chain {
    pub start: Expr,
    pub links: Vec<Link>,
    /// Whether it ends with `...`, and so may stop at a term that can step.
    pub is_open: bool,
}

/// An arrow, and what is written after it.
pub(crate) struct Link {
    pub arrow: Arrow,
    pub term: Expr,
    /// The cells that are written beside the term.
    pub cells: Vec<(Loc, Term)>,
    /// What it says has been printed, if it says.
    pub printed: String,
    pub rules: Vec<String>,
    pub place: Snippet,
}

/// What a chain is judged by.
pub(crate) struct Referee<'a> {
    pub strategy: &'a dyn Strategy,
    /// The strategies that may have been mistaken for it, the likeliest first.
    pub others: &'a [Rc<dyn Strategy>],
    pub context: Context<'a>,
    pub budget: Budget,
    /// Whether a reason may give the right answer away.
    pub hints: bool,
}

impl Chain {
    pub(crate) fn end(&self) -> &Expr {
        self.links.last().map_or(&self.start, |link| &link.term)
    }
}

impl Referee<'_> {
    /// Judges a chain by the `run` of its first term.
    pub(crate) fn judge(&self, chain: &Chain, run: Box<dyn Stepper>, printer: &mut Printer) -> Result<Answer, Halt> {
        let strategy = self.strategy.info();
        let claim = |link: &Link| Ok((link.arrow, Claim::of(link, strategy.meaning)?));
        let links: Vec<(Arrow, Claim)> = chain.links.iter().map(claim).collect::<Result<_, Halt>>()?;
        let followed = follow::follow(&links, chain.is_open, run, self.budget)?;
        let reached = followed.as_ref().unwrap_or_else(|fault| &fault.place);
        let shown = |link: &Link| view::Link {
            arrow: link.arrow,
            names_rule: !link.rules.is_empty(),
            range: Range(link.place.clone()),
        };
        let mut sequence = Sequence {
            start: chain.start.show(printer),
            end: chain.end().show(printer),
            strategy: Some(strategy.name.clone()),
            is_open: chain.is_open,
            links: chain.links.iter().map(shown).collect(),
            right: reached.passed,
            is_undecided: false,
            steps: reached.steps,
        };
        let (summary, step, reason) = match followed {
            Ok(end) => {
                let verdict = if chain.is_open { "right so far" } else { "right" };
                let is_stuck = matches!(ending_at(&*end.run), Some(Ending::Stuck(..)));
                let aside = if is_stuck { ", to a stuck term," } else { "" };
                (format!("{verdict}: {}{aside}", counted(end.steps, "step")), None, None)
            }
            Err(fault) => {
                let number = fault.place.passed as u64 + 1;
                let (verdict, reason) = self.explain(&fault, links.get(fault.place.passed), printer)?;
                sequence.is_undecided = verdict == Verdict::Undecided;
                (verdict.worded(number), Some(number), Some(reason))
            }
        };
        let summary = Doc::prose(Role::Plain, &format!("{summary} under `{}`", strategy.name));
        Ok(Answer { holds: reason.is_none(), summary, reason, step, sequence: Some(sequence), ..Answer::default() })
    }
}

/// Whether a run comes to a term. The error is the limit or the interruption that left it unknown.
pub(super) fn comes_to(run: Box<dyn Stepper>, term: &Term, budget: Budget) -> Result<bool, Ending> {
    let claim = Claim::new(&(Rc::new(term.clone()) as Expr), Meaning::Expression)?;
    match follow::follow(&[(Arrow::Steps, claim)], true, run, budget)? {
        Err(Fault { stopped: Some(limit @ Ending::Limit(_)), .. }) => Err(limit),
        followed => Ok(followed.is_ok()),
    }
}
