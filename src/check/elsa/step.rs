//! Elsa's steps: how each is written, and when it holds.

use std::fmt;

use super::limit::Undecided;
use super::normalise::normal_form;
use super::redex::{Law, Redex, redexes};
use super::search::reduces;
use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::watch::Halt;
use crate::check::chain::comes_to;
use crate::ml::rules::{Order, stepper_in_order};
use crate::ml::term::{Alpha, Kind, Meaning, Term};
use crate::view::Arrow;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Step {
    pub relation: Relation,
    /// Whether it leads from right to left.
    pub is_reversed: bool,
    /// What the result must be.
    pub form: Option<NormalForm>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    Alpha,
    Definitions,
    /// One contraction.
    Once(Law, Choice),
    /// Any number of β-steps.
    Many(Choice),
    Normalises,
}

/// Which redex may be contracted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    Any,
    Normal,
    Applicative,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NormalForm {
    Strong,
    Weak,
    Head,
}

/// Each relation after those that say more.
const RELATIONS: [(&str, Relation); 10] = [
    ("a", Relation::Alpha),
    ("d", Relation::Definitions),
    ("b", Relation::Once(Law::Beta, Choice::Any)),
    ("e", Relation::Once(Law::Eta, Choice::Any)),
    ("n", Relation::Once(Law::Beta, Choice::Normal)),
    ("p", Relation::Once(Law::Beta, Choice::Applicative)),
    ("*", Relation::Many(Choice::Any)),
    ("n*", Relation::Many(Choice::Normal)),
    ("p*", Relation::Many(Choice::Applicative)),
    ("~", Relation::Normalises),
];

const FORMS: [(&str, NormalForm); 3] = [("s", NormalForm::Strong), ("w", NormalForm::Weak), ("h", NormalForm::Head)];

/// A single step may compare this many times the limit's count of nodes.
const NODES_PER_STEP: u64 = 32;

impl Step {
    pub(super) fn arrow(self) -> Arrow {
        match self.relation {
            Relation::Alpha | Relation::Definitions => Arrow::Same,
            Relation::Once(..) => Arrow::Step,
            Relation::Many(_) | Relation::Normalises => Arrow::Steps,
        }
    }

    /// Reads `=…>` or `<…=`.
    pub(super) fn written(sign: &str) -> Result<Step, Error> {
        let forms = || FORMS.into_iter().map(|(_, form)| Some(form)).chain([None]);
        let mut all = Step::plain().flat_map(|step| forms().map(move |form| Step { form, ..step }));
        all.find(|step| step.to_string() == sign).ok_or_else(|| {
            let steps: Vec<String> = Step::plain().map(|step| step.to_string()).collect();
            Error::syntax(format!("there is no step `{sign}`"))
                .note(format!("the steps are {}", steps.join(" ")))
                .note("each may have `:s`, `:w` or `:h` before its last sign")
        })
    }

    /// Every step that asks for no normal form, the forward ones first.
    pub(super) fn plain() -> impl Iterator<Item = Step> {
        let steps = |is_reversed| RELATIONS.map(|(_, relation)| Step { relation, is_reversed, form: None });
        let reduces = |step: &Step| matches!(step.relation, Relation::Once(..) | Relation::Many(_));
        steps(false).into_iter().chain(steps(true).into_iter().filter(reduces))
    }

    /// The two sides in the order of reduction, with names unfolded if this step unfolds them.
    pub(super) fn sides(self, left: &Term, right: &Term) -> Result<(Term, Term), Halt> {
        let (from, to) = if self.is_reversed { (right, left) } else { (left, right) };
        match self.relation {
            Relation::Alpha | Relation::Once(Law::Beta, Choice::Any) if self.form.is_none() => {
                Ok((from.clone(), to.clone()))
            }
            _ => Ok((from.unfolded(Meaning::Expression)?, to.unfolded(Meaning::Expression)?)),
        }
    }

    pub(super) fn holds(self, left: &Term, right: &Term, budget: Budget) -> Result<bool, Undecided> {
        let (from, to) = self.sides(left, right)?;
        Ok(self.form.map_or(Ok(true), |form| form.describes(&to))? && self.relates(&from, &to, budget)?)
    }

    /// Whether the relation holds between the [sides](Step::sides), whatever form the result is in.
    fn relates(self, from: &Term, to: &Term, budget: Budget) -> Result<bool, Undecided> {
        let exactly = Alpha { same_names: self.form.is_none(), ..Alpha::default() };
        let in_order = |order| Ok(comes_to(stepper_in_order(order, from.clone())?, to, budget)?);
        match self.relation {
            Relation::Alpha => Ok(Alpha::default().equal(from, to)?),
            Relation::Definitions => Ok(exactly.equal(from, to)?),
            Relation::Once(law, choice) => {
                let mut nodes = 0;
                for redex in choice.among(law, from, budget) {
                    let redex = redex?;
                    if redex.captured()?.is_none() && exactly.equal(&redex.contracted()?, to)? {
                        return Ok(true);
                    }
                    nodes += from.size() as u64;
                    if nodes / NODES_PER_STEP > budget.steps {
                        return Err(budget.into());
                    }
                }
                Ok(false)
            }
            Relation::Many(Choice::Any) => reduces(from, to, budget),
            Relation::Many(Choice::Normal) => in_order(Order::Normal),
            Relation::Many(Choice::Applicative) => in_order(Order::Applicative),
            Relation::Normalises => match normal_form(from, budget)? {
                Some(normal) => Ok(Alpha::default().equal(&normal, to)?),
                None => Ok(false),
            },
        }
    }
}

impl Choice {
    /// The redexes that may be contracted.
    pub(super) fn among(self, law: Law, term: &Term, budget: Budget) -> impl Iterator<Item = Result<Redex, Undecided>> {
        let is_allowed = move |redex: &Redex| self != Choice::Applicative || redex.is_innermost();
        let allowed = redexes(law, term, budget).filter(move |redex| redex.as_ref().map_or(true, is_allowed));
        allowed.take(if self == Choice::Any { usize::MAX } else { 1 })
    }
}

impl NormalForm {
    pub(super) fn name(self) -> &'static str {
        match self {
            NormalForm::Strong => "normal form",
            NormalForm::Weak => "weak normal form",
            NormalForm::Head => "head normal form",
        }
    }

    /// Strong: `N ::= λx. N | x N … N`. Weak: `W ::= λx. e | x W … W`. Head: `H ::= λx. H | x e … e`.
    pub(super) fn describes(self, term: &Term) -> Result<bool, Halt> {
        let term = term.unfolded(Meaning::Expression)?;
        let mut pending = vec![&term];
        while let Some(term) = pending.pop() {
            match term.kind() {
                _ if term.is_known_normal() => {}
                Kind::Lam(_, body) if self != NormalForm::Weak => pending.push(body),
                Kind::App(function, _) if matches!(function.kind(), Kind::Lam(..)) => return Ok(false),
                Kind::App(function, _) if self == NormalForm::Head => pending.push(function),
                Kind::App(function, argument) => pending.extend([argument, function]),
                _ => {}
            }
        }
        Ok(true)
    }
}

impl fmt::Display for Step {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (opening, closing) = if self.is_reversed { ('<', '=') } else { ('=', '>') };
        let letters =
            RELATIONS.iter().find(|(_, relation)| *relation == self.relation).map_or("", |(letters, _)| letters);
        let form = FORMS.iter().find(|(_, form)| Some(*form) == self.form);
        let suffix = form.map_or(String::new(), |(letter, _)| format!(":{letter}"));
        write!(formatter, "{opening}{letters}{suffix}{closing}")
    }
}
