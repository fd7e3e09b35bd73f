//! Says in words why a goal is refuted or undecided.

use std::rc::Rc;

use super::datum::Quote;
use super::solve::{Cause, Doubt, Failure, Search, Store, Verdict};
use super::system::{Clause, System};
use super::term::{Class, Freedom, Op, Term};
use super::text::{Unknowns, Writing, normal_name};
use crate::base::budget::Budget;
use crate::doc::{Doc, Role};
use crate::language::{Ending, Expr, Phrase};
use crate::notation::{is_word_character, word_at};

/// About how many bytes of a term a sentence quotes.
const QUOTED: usize = 100;
/// How many goals may be spent on finding what a premise would have given.
const CURIOSITY: u64 = 20_000;

/// A sentence that is being put together.
pub(super) struct Sentence<'a> {
    system: &'a System,
    unknowns: &'a Unknowns,
    template: String,
    quotes: Vec<Expr>,
}

impl<'a> Sentence<'a> {
    pub(super) fn new(system: &'a System, unknowns: &'a Unknowns) -> Sentence<'a> {
        Sentence { system, unknowns, template: String::new(), quotes: Vec::new() }
    }

    pub(super) fn say(&mut self, words: &str) -> &mut Self {
        self.template += words;
        self
    }

    fn quote(&mut self, doc: Doc) -> &mut Self {
        self.quotes.push(Rc::new(Quote(doc)));
        self.say("{}")
    }

    fn text(&mut self, text: &str) -> &mut Self {
        self.quote(Doc::of(Role::Symbol, text))
    }

    fn writing(&self) -> Writing<'a> {
        Writing::new(self.system, self.unknowns, QUOTED)
    }

    fn term(&mut self, term: &Term) -> &mut Self {
        match self.writing().term(&self.system.with_open_outputs(term)) {
            doc if doc.text().is_empty() => self.say("empty"),
            doc => self.quote(doc),
        }
    }

    fn outputs(&mut self, goal: &Term) -> &mut Self {
        self.quote(self.writing().terms(self.system.outputs(goal)))
    }

    pub(super) fn phrase(&mut self) -> Phrase {
        Phrase::new(std::mem::take(&mut self.template), std::mem::take(&mut self.quotes))
    }

    /// Why a search has no answer, by the failure that got furthest.
    pub(super) fn refuted(&mut self, failure: Option<&Failure>) -> Phrase {
        match failure {
            Some(failure) => self.failure(failure).phrase(),
            None => self.say("no rule applies").phrase(),
        }
    }

    pub(super) fn failure(&mut self, failure: &Failure) -> &mut Self {
        let Failure { rule, goal, step, .. } = failure;
        let premise = step.filter(|&step| rule.steps[step].is_shown && !rule.names.is_empty());
        let number = premise.map(|step| rule.steps[..=step].iter().filter(|step| step.is_shown).count());
        match (number, rule.name()) {
            (_, "") => &mut *self,
            (Some(number), name) => self.say(&format!("premise {number} of {name} fails: ")),
            (None, name) => self.say(&format!("{name} does not apply to ")).term(goal).say(": "),
        };
        self.cause(failure)
    }

    pub(super) fn cause(&mut self, failure: &Failure) -> &mut Self {
        match &failure.cause {
            Cause::NoRule(call) | Cause::Cycle(call) | Cause::Limit(call) if self.system.is_call(call) => {
                self.say("a function is not defined in ").written(failure)
            }
            Cause::Premise { wanted, found } if self.system.is_call(wanted) => {
                self.say("a call gives ").outputs(found).say(", not ").outputs(wanted).say(", in ").written(failure)
            }
            Cause::NoRule(wanted) => match self.other_answer(wanted) {
                Some(found) => self.mismatch(wanted, &found),
                None => self.say("no rule applies to ").term(wanted),
            },
            Cause::Premise { wanted, found } => self.mismatch(wanted, found),
            Cause::Conclusion(found) => self.say("it gives ").outputs(found).say(", not ").outputs(&failure.goal),
            Cause::Cycle(goal) => self.term(goal).say(" needs itself"),
            Cause::Limit(goal) => self.say("the search stopped at ").term(goal),
            Cause::Condition(task) => self.condition(task, failure),
        }
    }

    fn mismatch(&mut self, wanted: &Term, found: &Term) -> &mut Self {
        let question = self.writing().question(wanted);
        self.say("for ").quote(question).say(" the rules give ").outputs(found);
        let pairs = wanted.parts().iter().zip(found.parts()).filter_map(|(wanted, found)| match wanted.followed() {
            Term::Unknown(unknown) if self.system.signature.belongs(found, unknown.class) == Some(false) => {
                Some(unknown.class)
            }
            _ => None,
        });
        match pairs.last() {
            Some(class) => self.say(", which is not ").class(class),
            None => self.say(", not ").outputs(wanted),
        }
    }

    fn class(&mut self, class: Class) -> &mut Self {
        match class {
            Class::INT => self.say("an integer"),
            Class::BOOL => self.say("a boolean"),
            _ => {
                let name = &self.system.signature[class].name;
                self.say("a ").text(name)
            }
        }
    }

    /// What the rules give for a goal's inputs, whatever outputs it wants.
    fn other_answer(&self, wanted: &Term) -> Option<Term> {
        self.system.outputs(wanted).next()?;
        let goal = self.system.with_outputs_unknown(wanted);
        let mut search =
            Search::new(self.system, &Clause::asking(goal.clone(), Vec::new()), &[], Budget::new(CURIOSITY, "limit"));
        let found = search.next().ok().flatten().and_then(|_| self.system.signature.resolved(&goal).ok());
        search.undo();
        found
    }

    fn condition(&mut self, task: &Term, failure: &Failure) -> &mut Self {
        let signature = &self.system.signature;
        match (signature.op(task), task.parts()) {
            (Some(Op::Member), [term, Term::Meta(meta)]) => self.term(term).say(" is not ").class(meta.class),
            (Some(Op::Equal), [term, Term::Unknown(unknown)] | [Term::Unknown(unknown), term])
                if signature.belongs(term, unknown.class) == Some(false) =>
            {
                self.term(term).say(" is not ").class(unknown.class).say(", in ").written(failure)
            }
            (Some(Op::Equal), [one, other]) => self.term(one).say(" is not ").term(other).say(", in ").written(failure),
            (Some(op), [operands @ .., wanted])
                if op.has_result() && !wanted.is(&Term::boolean(true)) && !op.splits() =>
            {
                let found = Term::unknown(Class::ANY, Freedom::Plain);
                match Store::new(signature).attempt(op, &[operands, std::slice::from_ref(&found)].concat(), 0) {
                    Ok(Verdict::Holds) => match wanted {
                        Term::Unknown(unknown) => self.term(&found).say(" is not ").class(unknown.class).say(", in "),
                        _ => self.term(&found).say(" is not ").term(wanted).say(", in "),
                    },
                    _ if op == Op::Lookup => self.say("there is no entry for ").term(&operands[1]).say(", in "),
                    _ => self.say("there is a division by zero in "),
                };
                self.written(failure)
            }
            _ => self.say("it is not so that ").written(failure),
        }
    }

    /// The step as it is written, and the values of its metavariables.
    fn written(&mut self, Failure { rule, slots, step, .. }: &Failure) -> &mut Self {
        let Some(text) = step.and_then(|step| rule.steps[step].text.as_ref()) else {
            return self.say("a condition that had to wait");
        };
        self.text(text);
        let words: Vec<String> = text
            .char_indices()
            .filter(|(at, _)| !text[..*at].ends_with(is_word_character))
            .map(|(at, _)| normal_name(word_at(&text[at..])))
            .collect();
        let values =
            rule.metavariables.iter().zip(slots).filter(|((name, _), value)| {
                !name.is_empty() && words.contains(name) && value.followed().head().is_some()
            });
        for (index, ((name, _), value)) in values.enumerate() {
            self.say(if index == 0 { ", where " } else { " and " }).say(name).say(" is ").term(value);
        }
        self
    }

    /// How a search ends that has found no answer, and is not sure that there is none.
    pub(super) fn undecided(&mut self, doubt: &Doubt) -> Ending {
        match doubt {
            Doubt::Cut(goal) => {
                match self.system.relation_of(goal) {
                    Some(function) if function.is_function => {
                        self.say("the function ").text(&function.name).say(" calls itself with the same arguments")
                    }
                    judgment => {
                        let may_help = judgment.is_some_and(|it| !it.is_fair && !it.inputs(goal).all(Term::is_ground));
                        self.say("the goal ").term(goal).say(" needs itself, and no other way was found");
                        self.say(if may_help { "; `@fair` on its judgment would search further" } else { "" })
                    }
                };
                Ending::Cycle(self.phrase())
            }
            Doubt::Waiting(task) => {
                let what = match self.system.relation_of(task) {
                    Some(function) => format!("a call of `{}`", function.name),
                    None => self.system.signature.op(task).map_or("a condition", waiting).into(),
                };
                Ending::Limit(format!(
                    "it is undecided, since {what} waits for an unknown that nothing fixes; give more of the judgment"
                ))
            }
        }
    }
}

fn waiting(op: Op) -> &'static str {
    match op {
        Op::Substitute(_) => "a substitution",
        Op::Plug => "a context",
        Op::Append | Op::Insert(_) | Op::Lookup | Op::Update | Op::InDomain | Op::NotInDomain => {
            "an operation on a list"
        }
        Op::Equal => "an equation under a binder, or of maps,",
        Op::Member => "a test for a sub-sort",
        Op::Differ | Op::Free | Op::NotFree | Op::Unless | Op::Invent => "a condition",
        _ => "arithmetic or a comparison",
    }
}
