//! Says why one of Elsa's steps does not hold, and what could have been written.

use super::limit::Undecided;
use super::normalise::normal_form;
use super::redex::{Law, Redex, redexes};
use super::step::{Choice, Relation, Step};
use crate::base::budget::Budget;
use crate::base::watch::Halt;
use crate::base::words::clipped;
use crate::check::capture::captured;
use crate::check::{exhibit, sentence};
use crate::doc::{Doc, Role};
use crate::ml::syntax::Printer;
use crate::ml::term::{Alpha, Meaning, Term};

/// How many redexes are compared with what was written, and how many are shown.
const REDEXES_TRIED: usize = 100;
const REDEXES_SHOWN: usize = 4;
/// How many characters of a term are shown. Unfolded, one may be far longer than the file.
const TERM_ROOM: usize = 1000;
/// The limit on each guess at another step.
const GUESS: Budget = Budget::new(10_000, "view-limit");

pub(super) struct Explanation<'a, 'p> {
    printer: &'a mut Printer<'p>,
    budget: Budget,
    /// Whether it may say what could have been written.
    hints: bool,
    lines: Vec<Doc>,
}

impl<'a, 'p> Explanation<'a, 'p> {
    pub(super) fn new(printer: &'a mut Printer<'p>, budget: Budget, hints: bool) -> Self {
        printer.room = TERM_ROOM;
        Explanation { printer, budget, hints, lines: Vec::new() }
    }

    pub(super) fn of_step(mut self, step: Step, left: &Term, right: &Term) -> Result<Doc, Halt> {
        let explained = self.step(step, left, right);
        let is_other = |other: &Step| (other.relation, other.is_reversed) != (step.relation, step.is_reversed);
        let other = Step::plain().filter(is_other).find(|other| matches!(other.holds(left, right, GUESS), Ok(true)));
        if let Some(other) = other.filter(|_| step.form.is_none() && self.hints) {
            self.say(&format!("`{other}` would hold here"));
        }
        self.finish(explained)
    }

    pub(super) fn of_last_term(mut self, last: &Term) -> Result<Doc, Halt> {
        self.say("an `eval` block must end in normal form, and the last term can still be reduced");
        let unfolded = last.unfolded(Meaning::Expression)?;
        let listed = self.list(Law::Beta, Choice::Any, &unfolded);
        self.finish(listed)
    }

    /// The verdict stands even if a limit cuts its explanation short.
    fn finish(self, explained: Result<(), Undecided>) -> Result<Doc, Halt> {
        match explained {
            Err(Undecided::Interrupted) => Err(Halt::Interrupted),
            _ if self.lines.is_empty() => Ok(sentence("this step does not hold")),
            _ => Ok(Doc::stack(self.lines)),
        }
    }

    fn step(&mut self, step: Step, left: &Term, right: &Term) -> Result<(), Undecided> {
        let (from, to) = step.sides(left, right)?;
        if let Some(form) = step.form
            && !form.describes(&to)?
        {
            self.say(&format!("the result is not in {}", form.name()));
            return self.list(Law::Beta, Choice::Any, &to.unfolded(Meaning::Expression)?);
        }
        match step.relation {
            Relation::Alpha => self.say("the sides differ in more than the names of bound variables"),
            Relation::Definitions => {
                self.say(match Alpha::default().equal(&from, &to)? {
                    true => "once unfolded, the sides differ in their bound names; rename with `=a>`",
                    false => "the sides differ once their names are unfolded",
                });
                self.show("the left side is ", &from);
                self.show("the right side is", &to);
            }
            Relation::Once(law, choice) => self.single_step(step, law, choice, &from, &to)?,
            Relation::Many(_) | Relation::Normalises => {
                self.say(match step.relation {
                    Relation::Many(Choice::Any) => "no β-steps lead from the one side to the other",
                    Relation::Many(_) => "that order never comes to this term",
                    _ => "the right side is not the normal form of the left",
                });
                match normal_form(&from, self.budget)? {
                    Some(normal) => self.show("the normal form is", &normal),
                    None => self.say("the term has no normal form"),
                }
            }
        }
        Ok(())
    }

    fn single_step(&mut self, step: Step, law: Law, choice: Choice, from: &Term, to: &Term) -> Result<(), Undecided> {
        for redex in choice.among(law, from, self.budget).take(REDEXES_TRIED) {
            let redex = redex?;
            let reduct = redex.contracted()?;
            if redex.captured()?.is_none() && Alpha::default().equal(&reduct, to)? {
                self.say(&format!("`{step}` keeps bound names as they are; rename in a step of its own, with `=a>`"));
                return self.show_step(&redex);
            }
            let is_meant =
                Alpha::default().equal(&reduct, to)? || captured(&reduct, to, Meaning::Expression)?.is_some();
            if is_meant && redex.captured()?.is_some() {
                self.say("a captured variable: a single step never renames");
                return self.show_step(&redex);
            }
        }
        let has_redex = |term: &Term| redexes(law, term, self.budget).next().is_some();
        let letter = law.letter();
        self.say(&match choice {
            _ if Alpha::default().equal(from, to)? => "no change: the sides are the same term".into(),
            _ if !has_redex(from) && has_redex(&from.unfolded(Meaning::Expression)?) => {
                format!("there is no {letter}-redex until a name is unfolded, with `=d>`")
            }
            _ if !has_redex(from) => format!("there is no {letter}-redex to contract"),
            Choice::Any => format!("no single {letter}-step gives this term"),
            Choice::Normal => "normal order contracts the leftmost outermost redex".into(),
            Choice::Applicative => "applicative order contracts the leftmost innermost redex".into(),
        });
        self.list(law, choice, from)
    }

    /// Shows the steps that can be taken.
    fn list(&mut self, law: Law, choice: Choice, term: &Term) -> Result<(), Undecided> {
        if !self.hints {
            return Ok(());
        }
        let mut available = choice.among(law, term, self.budget);
        available.by_ref().take(REDEXES_SHOWN).try_for_each(|redex| self.show_step(&redex?))?;
        if available.next().is_some() {
            self.say("and there are more redexes");
        }
        Ok(())
    }

    fn show_step(&mut self, redex: &Redex) -> Result<(), Undecided> {
        let [before, after] = redex.show(self.printer)?;
        self.lines.push(exhibit("the redex", &as_in_elsa(&before)));
        self.lines.extend(self.hints.then(|| exhibit("    gives", &as_in_elsa(&after))));
        if !redex.is_whole_term() {
            self.show("   and so", &redex.contracted()?);
        }
        if let Some(name) = redex.captured()? {
            self.lines
                .push(exhibit("    after", &sentence(&format!("`=a>` has renamed the bound `{}`", clipped(&name)))));
        }
        Ok(())
    }

    fn say(&mut self, text: &str) {
        self.lines.push(sentence(text));
    }

    fn show(&mut self, caption: &str, term: &Term) {
        self.lines.extend(self.hints.then(|| exhibit(caption, &as_in_elsa(&self.printer.term(term)))));
    }
}

/// `\x -> e`, so that it can be pasted into the file.
fn as_in_elsa(term: &Doc) -> Doc {
    let spelling =
        |role: Role, text: &str| (!role.is_users_text()).then(|| text.replace('λ', "\\").replace('.', " ->"));
    // A numeral is better wrapped like prose than indented at each of its brackets.
    term.respell(spelling).breakable()
}
