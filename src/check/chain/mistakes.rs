//! Says what is wrong with an arrow: the kind of mistake, where that can be told, and the right term.

use std::rc::Rc;

use super::Referee;
use super::claim::{Claim, Renaming, core};
use super::follow::{Fault, Place, ending_at};
use crate::base::budget::Budget;
use crate::base::watch::{self, Halt};
use crate::base::words::{clipped, counted};
use crate::check::capture::captured;
use crate::check::{Verdict, exhibit, sentence};
use crate::doc::Doc;
use crate::language::{Context, Ending, Expr, Runner, Stepper, Strategy, Watched, successors};
use crate::ml::rules::each_reduct;
use crate::ml::syntax::Printer;
use crate::ml::term::{Env, Has, Meaning, Term};
use crate::view::Arrow;

/// How many later terms, and how many other redexes, a wrong term is compared with.
const MOST_GUESSES: u64 = 200;
const SUCCESSORS_SHOWN: usize = 4;

impl Referee<'_> {
    /// Explains a fault at a link of the chain or, if there is no link, at its end.
    pub(super) fn explain(
        &self,
        fault: &Fault,
        link: Option<&(Arrow, Claim)>,
        printer: &mut Printer,
    ) -> Result<(Verdict, Doc), Halt> {
        let _reporting = watch::reporting();
        let place = &fault.place;
        let mut report = Report { place, printer, hints: self.hints, lines: Vec::new() };
        let verdict = match (&fault.stopped, link, &ending_at(&*place.run)) {
            (.., Some(Ending::Interrupted)) => return Err(Halt::Interrupted),
            (Some(Ending::Limit(why)), ..) | (.., Some(Ending::Limit(why))) => {
                report.say(&format!("undecided: {why}"));
                Verdict::Undecided
            }
            (_, None, _) => {
                report.say("the last term can still step; go on, or end the chain with `...`");
                report.show_next()?;
                Verdict::Unfinished
            }
            (_, Some((arrow, claim)), _) if report.explains_annotation(*arrow, claim)? => Verdict::Wrong,
            (_, Some((Arrow::Same, claim)), _) => {
                self.explain_difference(claim, &mut report)?;
                Verdict::Wrong
            }
            (_, Some((_, claim)), Some(ending)) => {
                self.explain_step_past_the_end(claim, ending, &mut report)?;
                Verdict::Wrong
            }
            (_, Some((Arrow::Step, claim)), None) => {
                self.explain_step(claim, &mut report)?;
                Verdict::Wrong
            }
            (_, Some((Arrow::Steps, claim)), None) => {
                self.explain_miss(claim, &mut report)?;
                Verdict::Wrong
            }
        };
        Ok((verdict, Doc::stack(report.lines)))
    }

    fn explain_step(&self, claim: &Claim, report: &mut Report) -> Result<(), Halt> {
        let place = report.place;
        let (here, next) = (place.run.term()?, stepped(&*place.run)?);
        let mistake = if claim.fits(&here, &place.renaming)?.is_some() {
            "no change: this is the same term again; to rename or to unfold a name, write `===`".into()
        } else if claim.fits(&next, &Renaming::default())?.is_some() {
            "the locations are mixed up: each cell keeps one name, its own, through the whole chain".into()
        } else {
            let capture = match (core(&next), &claim.marked) {
                (Some(right), Some(written)) => captured(right, written, self.strategy.info().meaning)?,
                _ => None,
            };
            let guesses = [
                capture.map(|name| format!("a captured variable: rename the bound `{}` first", clipped(&name))),
                self.untimely_redex(claim, place)?,
                steps_to(claim, place)?.map(|steps| format!("several steps in one: it takes {steps} to get there")),
            ];
            let guesses: Vec<String> = guesses.into_iter().flatten().collect();
            if guesses.is_empty() { "this is not the next term".into() } else { guesses.join("; or ") }
        };
        report.say(&mistake);
        report.show_written(claim);
        report.show_next()
    }

    fn explain_step_past_the_end(&self, claim: &Claim, ending: &Ending, report: &mut Report) -> Result<(), Halt> {
        let mut mistake = match ending {
            Ending::Stuck(_, why) | Ending::Cycle(why) => {
                sentence("a step out of a stuck term: ").then(&why.show(report.printer))
            }
            Ending::Raised(_) => sentence("a step out of an exception that nothing catches"),
            _ => sentence("a step out of a value: the run is over"),
        };
        if let Some(redex) = self.untimely_redex(claim, report.place)? {
            mistake.newline().append(&sentence(&redex));
        }
        report.lines.push(mistake);
        report.show_written(claim);
        report.show("the last term is", &report.place.run.term()?)
    }

    fn explain_difference(&self, claim: &Claim, report: &mut Report) -> Result<(), Halt> {
        let (place, name) = (report.place, &self.strategy.info().name);
        let here = place.run.term()?;
        let as_expressions = |here| claim.fits_term(here, &place.renaming, Meaning::Expression);
        report.say(&match steps_to(claim, place)? {
            Some(steps) => format!("`===` claims no step, and it takes {} to get there", counted(steps, "step")),
            None if core(&here).map(as_expressions).transpose()?.flatten().is_some() => {
                format!("under `{name}` a defined name stands for its value, and not for its expression")
            }
            None => "the terms differ in more than bound names and defined names".into(),
        });
        report.show_written(claim);
        report.show("the term is     ", &here)
    }

    /// For a `-->*` whose term the run never comes to.
    fn explain_miss(&self, claim: &Claim, report: &mut Report) -> Result<(), Halt> {
        let place = report.place;
        let (mut runner, mut stepped) = (Runner::new(place.run.fork()), Ok(true));
        while let Ok(true) = stepped {
            stepped = runner.step(self.budget);
        }
        report.say(match stepped {
            Ok(_) => "the run ends without coming to this term",
            Err(Ending::Cycle(_)) => "the run goes round a cycle, and never comes to this term",
            Err(Ending::Interrupted) => return Err(Halt::Interrupted),
            Err(_) => "the run never comes to this term",
        });
        report.lines.extend(self.untimely_redex(claim, place)?.as_deref().map(sentence));
        report.show_written(claim);
        report.show_next()?;
        if stepped.is_ok() && runner.steps() > 1 {
            report.show("the last term is", &runner.stepper().term()?)?;
        }
        Ok(())
    }

    /// Says so if the claim contracts some other redex, and which strategy would take that one next.
    fn untimely_redex(&self, claim: &Claim, place: &Place) -> Result<Option<String>, Halt> {
        const MISTAKE: &str = "a redex that this strategy does not take yet";
        let here = place.run.term()?;
        let Some(term) = core(&here) else { return Ok(None) };
        if claim.fits(&here, &place.renaming)?.is_some() {
            return Ok(None);
        }
        let meaning = self.strategy.info().meaning;
        let term = term.unfolded(meaning)?;
        for other in self.others {
            if let Some(next) = self.step_under(&**other, &term, place)?
                && claim.fits(&next, &place.renaming)?.is_some()
            {
                return Ok(Some(format!("{MISTAKE} (`{}` would)", other.info().name)));
            }
        }
        let (mut is_found, mut tried) = (false, 0);
        if !term.has(Has::CONTROL) && term.size() < Term::HUGE {
            each_reduct(&term, &mut |reduct| {
                (is_found, tried) = (claim.fits_term(&reduct, &place.renaming, meaning)?.is_some(), tried + 1);
                Ok(!is_found && tried < MOST_GUESSES)
            })?;
        }
        Ok(is_found.then(|| MISTAKE.into()))
    }

    /// The term after one step of another strategy, if that one takes small steps on core terms.
    fn step_under(&self, other: &dyn Strategy, term: &Term, place: &Place) -> Result<Option<Expr>, Halt> {
        let store = place.run.store()?;
        let program = other.adopt(term, &Env::default(), &Context { store: &store, ..self.context }).ok();
        let Some(program) = program.filter(|program| core(&program.subject()).is_some()) else { return Ok(None) };
        let Watched::Steps(mut run) = program.watch()? else { return Ok(None) };
        run.step()?.then(|| run.term()).transpose()
    }
}

fn stepped(run: &dyn Stepper) -> Result<Expr, Halt> {
    let mut run = run.fork();
    run.step()?;
    run.term()
}

/// How many steps lead to the claim, if a few do.
fn steps_to(claim: &Claim, place: &Place) -> Result<Option<u64>, Halt> {
    Ok(run_to(claim, place)?.map(|runner| runner.steps()))
}

fn run_to(claim: &Claim, place: &Place) -> Result<Option<Runner>, Halt> {
    let mut runner = Runner::new(place.run.fork());
    while matches!(runner.step(Budget::new(MOST_GUESSES, "limit")), Ok(true)) {
        if claim.fits(&runner.stepper().term()?, &place.renaming)?.is_some() {
            return Ok(Some(runner));
        }
    }
    Ok(None)
}

/// The lines of an explanation.
struct Report<'a, 'p> {
    place: &'a Place,
    printer: &'a mut Printer<'p>,
    hints: bool,
    lines: Vec<Doc>,
}

impl Report<'_, '_> {
    fn say(&mut self, text: &str) {
        self.lines.push(sentence(text));
    }

    /// Shows a term of the run, which would give the answer away.
    fn show(&mut self, caption: &str, term: &Expr) -> Result<(), Halt> {
        if self.hints {
            self.lines.push(exhibit(caption, &self.place.renaming.applied_to(term)?.show(self.printer)));
        }
        Ok(())
    }

    /// Says so if the term is right, and the fault is in the rule or the store that goes with it.
    fn explains_annotation(&mut self, arrow: Arrow, claim: &Claim) -> Result<bool, Halt> {
        let place = self.place;
        let runs = match arrow {
            Arrow::Same => vec![place.run.fork()],
            Arrow::Step => successors(&*place.run)?,
            Arrow::Steps => run_to(claim, place)?.map(|runner| runner.stepper().fork()).into_iter().collect(),
        };
        for run in runs {
            let Some(renaming) = claim.fits(&run.term()?, &place.renaming)? else { continue };
            if let Some((loc, held)) = claim.wrong_cell(&*run, &renaming)? {
                let cell = self.printer.location(loc);
                let fault = if held.is_some() { "holds something else" } else { "is no cell of the store" };
                self.say(&format!("the wrong store: `{}` {fault}", cell.text()));
                held.into_iter().try_for_each(|held| self.show("it holds", &(Rc::new(held) as Expr)))?;
            } else if claim.misquotes(&*run)? {
                self.say("the wrong output: that is not what has been printed");
            } else {
                let named = clipped(&claim.rules.join(", "));
                self.say(&match arrow {
                    Arrow::Same => format!("`===` claims no step, so it is by no rule, and not by {named}"),
                    _ if self.hints => format!("the wrong rule: this step is by {}, not {named}", run.rule()),
                    _ => format!("the wrong rule: this step is not by {named}"),
                });
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn show_written(&mut self, claim: &Claim) {
        self.lines.push(exhibit("the chain has   ", &claim.written.show(self.printer)));
    }

    fn show_next(&mut self) -> Result<(), Halt> {
        let (here, runs) = (self.place.run.term()?, successors(&*self.place.run)?);
        for (index, run) in runs.iter().enumerate().take(SUCCESSORS_SHOWN) {
            let next = run.term()?;
            self.show(if index == 0 { "the next term is" } else { "or              " }, &next)?;
            if self.hints && next.equals(&*here)? {
                self.say(&format!("that step, by {}, leaves the term as it reads, so write it again", run.rule()));
            }
        }
        if self.hints && runs.len() > SUCCESSORS_SHOWN {
            self.say(&format!("or one of {} more", runs.len() - SUCCESSORS_SHOWN));
        }
        Ok(())
    }
}
