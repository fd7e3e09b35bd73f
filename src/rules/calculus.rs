//! Checks one node of a written tree.
//!
//! The rule's conclusion and premises are matched with the node's all at once, so that each can say what
//! the others leave open, and then its conditions are tried.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::explain::Sentence;
use super::input;
use super::solve::{Search, Stop, Store, step_budget};
use super::system::{Clause, Step, System};
use super::term::{Class, Freedom, Op, Term};
use super::text::{Category, Start, Unknowns, Writing};
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::base::watch::Halt;
use crate::derivation::proof::{Calculus, Flaw};
use crate::doc::{Doc, Role};
use crate::language::{Context, Ending};
use crate::ml::syntax::Printer;
use crate::view::{Agreement, Inference};

pub(super) struct Checker<'a> {
    system: &'a Rc<System>,
    context: &'a Context<'a>,
    rules: FxHashMap<&'a str, &'a Rc<Clause>>,
    /// `?1` is one and the same term throughout the tree, and no rule may assume anything of it.
    numbered: FxHashMap<String, Term>,
    unknowns: Unknowns,
}

/// Its metavariables are the `?`s that are yet to be filled in.
pub(super) struct Written {
    pattern: Term,
    slots: Vec<Term>,
}

/// How much of a node is held to its rule.
#[derive(Clone, Copy)]
struct Extent<'a> {
    conclusion: &'a Term,
    premises: &'a [Term],
    /// How many of the rule's steps count.
    steps: usize,
}

impl<'a> Checker<'a> {
    pub(super) fn new(system: &'a Rc<System>, context: &'a Context<'a>) -> Checker<'a> {
        let rules = system.judgments().flat_map(|judgment| &judgment.rules);
        let rules = rules.flat_map(|rule| rule.names.iter().map(move |name| (name.as_str(), rule))).collect();
        Checker { system, context, rules, numbered: FxHashMap::default(), unknowns: Unknowns::default() }
    }

    fn term(&self, written: &Written) -> Term {
        self.system.signature.instance(&written.pattern, &mut written.slots.clone())
    }

    /// Tries a part of the rule, and then looks at whether it holds, at the search, and at the conclusion and the
    /// premises as the rule has filled them in.
    fn try_part<T>(
        &self,
        rule: &Clause,
        extent: Extent,
        look: impl FnOnce(bool, &mut Search, &[Term]) -> T,
    ) -> Result<T, Halt> {
        let signature = &self.system.signature;
        let shown = rule.steps.iter().filter(|step| step.is_shown).map(|step| step.term.clone());
        let patterns: Vec<Term> = [rule.conclusion.clone()].into_iter().chain(shown).collect();
        let mut terms: Vec<Term> = [extent.conclusion].into_iter().chain(extent.premises).cloned().collect();
        terms.resize_with(patterns.len(), || Term::unknown(Class::ANY, Freedom::Plain));
        let steps: Vec<Step> = rule.steps[..extent.steps].iter().filter(|step| !step.is_shown).cloned().collect();
        let clause = Rc::new(Clause { conclusion: signature.apply(Op::Tuple, patterns), steps, ..rule.clone() });
        let goal = signature.apply(Op::Tuple, terms.iter().cloned());
        let (root, given) = (Rc::new(Clause::default()), std::slice::from_ref(&goal));
        let mut search = Search::new(self.system, &root, given, step_budget());
        let holds = search.by_rule(goal.clone(), clause.clone()).map_err(Stop::halt)?;
        if !holds && search.doubt.is_none() {
            search = self.system.again(&mut search, &root, given, false);
            drop(search.by_rule(goal, clause));
        }
        let seen = look(holds, &mut search, &terms);
        search.undo();
        Ok(seen)
    }

    /// Whether a part of the rule holds, or at least is not known to fail.
    fn may_hold(&self, rule: &Clause, extent: Extent) -> Result<bool, Halt> {
        self.try_part(rule, extent, |holds, search, _| holds || search.doubt.is_some())
    }

    /// What the rule has at one place, as far as the extent says: 0 is the conclusion, and then come the premises.
    fn wanted(
        &self,
        rule: &Clause,
        extent: Extent,
        place: usize,
        printer: &Printer,
    ) -> Result<Option<(Term, Doc)>, Halt> {
        let signature = &self.system.signature;
        self.try_part(rule, extent, |holds, _, terms| {
            let term = signature.resolved(&terms[place]).ok().filter(|_| holds)?;
            let mut writing = Writing::new(self.system, &self.unknowns, printer.room);
            writing.numbers_unknowns = false;
            Some((term.clone(), writing.term(&term)))
        })
    }

    /// The first part of a judgment that cannot be what is wanted, by its metavariable.
    fn part(&self, written: &Term, wanted: &Term) -> Result<String, Halt> {
        let mut store = Store::new(&self.system.signature);
        for (index, (ours, theirs)) in written.parts().iter().zip(wanted.parts()).enumerate() {
            if written.head() == wanted.head() && store.equal(ours, theirs)? == Some(false) {
                return Ok(self
                    .system
                    .relation_of(written)
                    .map_or("part".into(), |judgment| format!("`{}`", judgment.part_names[index])));
            }
        }
        Ok("form".into())
    }

    /// Holds ever more of the node to the rule, and blames what first fails.
    fn flaw(&self, rule: &Clause, conclusion: &Term, premises: &[Term], printer: &mut Printer) -> Result<Flaw, Halt> {
        let places: Vec<usize> = (0..rule.steps.len()).filter(|&step| rule.steps[step].is_shown).collect();
        let (question, all) = (self.system.with_outputs_unknown(conclusion), rule.steps.len());
        let start = Extent { conclusion: &question, premises: &[], steps: rule.guards };
        if !self.may_hold(rule, start)? {
            return Ok(Flaw::misapplied(rule.name()));
        }
        if premises.len() > places.len() {
            return Ok(Flaw::count(places.len(), premises.len()));
        }
        for (index, &steps) in places.iter().enumerate() {
            let before = Extent { premises: &premises[..index], steps, ..start };
            if !self.may_hold(rule, before)? {
                return self.condition(rule, before, printer);
            }
            if index < premises.len() && self.may_hold(rule, Extent { premises: &premises[..=index], ..before })? {
                continue;
            }
            let knowing_outputs = self.wanted(rule, Extent { conclusion, ..before }, index + 1, printer)?;
            if knowing_outputs.is_none()
                && index == premises.len()
                && !self.may_hold(rule, Extent { conclusion, ..start })?
            {
                return Ok(Flaw::misapplied(rule.name()));
            }
            let wanted = knowing_outputs.or(self.wanted(rule, before, index + 1, printer)?);
            return Ok(match (wanted, premises.get(index)) {
                (Some((_, doc)), None) => Flaw::missing(index, doc),
                (Some((term, doc)), Some(written)) => Flaw::premise(index, &self.part(written, &term)?, doc),
                (None, None) => Flaw::count(places.len(), premises.len()),
                (None, Some(_)) => {
                    Flaw::saying(Doc::prose(Role::Plain, &format!("premise {} does not fit the rule", index + 1)))
                }
            });
        }
        match self.wanted(rule, Extent { premises, steps: all, ..start }, 0, printer)? {
            Some((term, doc)) if Store::new(&self.system.signature).equal(conclusion, &term)? == Some(false) => {
                Ok(Flaw::conclusion(&self.part(conclusion, &term)?, doc))
            }
            _ => self.condition(rule, Extent { conclusion, premises, steps: all }, printer),
        }
    }

    fn condition(&self, rule: &Clause, extent: Extent, printer: &mut Printer) -> Result<Flaw, Halt> {
        self.try_part(rule, extent, |_, search, _| {
            let (attempt, mut sentence) = (search.attempt(None), Sentence::new(self.system, &self.unknowns));
            let phrase = match (attempt.doubt.map(|doubt| sentence.undecided(&doubt)), &attempt.failure) {
                (Some(Ending::Limit(why)), _) => return Flaw::saying(Doc::prose(Role::Plain, &why)),
                (Some(Ending::Cycle(why)), _) => why,
                (_, Some(failure)) => match failure.rule.names == rule.names {
                    true => sentence.say("a condition fails: ").cause(failure).phrase(),
                    false => sentence.say("a condition fails: ").failure(failure).phrase(),
                },
                (_, None) => return Flaw::misapplied(rule.name()),
            };
            Flaw::saying(phrase.show(printer))
        })
    }
}

impl Calculus for Checker<'_> {
    type Judgment = Written;

    fn rules(&self) -> Vec<Inference> {
        let under_each_name = |figure: &Inference| {
            let names = self.rules.get(figure.name.as_str()).map_or(&[][..], |rule| &rule.names);
            names.iter().map(|name| Inference { name: name.clone(), ..figure.clone() }).collect::<Vec<_>>()
        };
        self.system.book.rules().flat_map(under_each_name).collect()
    }

    fn read(&mut self, text: &Snippet, _below: Option<&Written>) -> Result<Written, Error> {
        let (phrase, unknowns) = input::read(self.system, text, Start::Whole(Category::Judgment), None, self.context)?;
        let mut slots = vec![Term::Unset; unknowns.len()];
        for meta in phrase.term.metas() {
            let name = &unknowns[meta.slot as usize].0;
            if let Ok(number) = name[1..].parse() {
                let rigid =
                    self.numbered.entry(name.clone()).or_insert_with(|| Term::unknown(meta.class, Freedom::Rigid));
                self.unknowns.call(rigid, number);
                slots[meta.slot as usize] = rigid.clone();
            }
        }
        Ok(Written { pattern: phrase.term, slots })
    }

    fn check(
        &mut self,
        rule: &str,
        conclusion: &Written,
        premises: &[&Written],
        printer: &mut Printer,
    ) -> Result<Option<Flaw>, Halt> {
        let Some(&clause) = self.rules.get(rule) else { return Ok(Some(Flaw::misapplied(rule))) };
        let is_open = premises.iter().chain([&conclusion]).any(|written| self.is_open(written));
        let (conclusion, premises) =
            (self.term(conclusion), Vec::from_iter(premises.iter().map(|premise| self.term(premise))));
        let whole = Extent { conclusion: &conclusion, premises: &premises, steps: clause.steps.len() };
        let has_all = premises.len() == clause.steps.iter().filter(|step| step.is_shown).count();
        if has_all && self.try_part(clause, whole, |holds, search, _| holds || (is_open && search.doubt.is_some()))? {
            return Ok(None);
        }
        self.flaw(clause, &conclusion, &premises, printer).map(Some)
    }

    fn is_open(&self, judgment: &Written) -> bool {
        judgment.pattern.metas().any(|meta| matches!(judgment.slots[meta.slot as usize], Term::Unset))
    }

    fn compare(&mut self, one: &Written, other: &Written) -> Result<Agreement, Halt> {
        let (one, other, mut store) = (self.term(one), self.term(other), Store::new(&self.system.signature));
        let [asked, also_asked] = [&one, &other].map(|goal| self.system.with_outputs_unknown(goal));
        Ok(Agreement::of(store.are_variants(&asked, &also_asked)?, store.are_variants(&one, &other)?))
    }
}
