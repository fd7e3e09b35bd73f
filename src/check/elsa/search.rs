//! Whether one pure λ-term reduces to another, by any redexes in any order.
//!
//! Paths need not be tried one by one. By the standardisation theorem (Barendregt, "The Lambda
//! Calculus", 11.4.7), whatever can be reached can be reached by head steps first, and then by steps
//! inside the parts.

use super::limit::{Meter, Undecided};
use super::normalise::normal_form;
use crate::base::budget::Budget;
use crate::base::deep::deeper;
use crate::ml::term::{Alpha, Kind, Term};

/// For terms whose names are unfolded.
pub(super) fn reduces(from: &Term, to: &Term, budget: Budget) -> Result<bool, Undecided> {
    // A term has at most one normal form.
    if to.is_known_normal() {
        return Ok(normal_form(from, budget)?.map_or(Ok(false), |normal| Alpha::default().equal(&normal, to))?);
    }
    // One part may go on for ever, so each gets only so many head steps, and more in the next round.
    let mut search = Search { meter: Meter::new(budget), patience: 16, gave_up: false };
    loop {
        let is_found = search.reaches(from.clone(), to)?;
        if is_found || !search.gave_up {
            return Ok(is_found);
        }
        (search.patience, search.gave_up) = (search.patience.saturating_mul(4), false);
    }
}

struct Search {
    meter: Meter,
    patience: u64,
    gave_up: bool,
}

impl Search {
    fn reaches(&mut self, mut from: Term, to: &Term) -> Result<bool, Undecided> {
        let mut patience = self.patience;
        deeper(|| {
            loop {
                self.meter.count()?;
                from = match (from.kind(), to.kind()) {
                    _ if from.is_known_normal() || from.address() == to.address() => {
                        return Ok(Alpha::default().equal(&from, to)?);
                    }
                    (Kind::Lam(_, a), Kind::Lam(_, b)) => return self.reaches(a.clone(), b),
                    (Kind::App(f, a), Kind::App(g, b))
                        if self.reaches(f.clone(), g)? && self.reaches(a.clone(), b)? =>
                    {
                        return Ok(true);
                    }
                    (Kind::App(..), _) => match self.past_the_root(&from, &mut patience)? {
                        Some(reduct) if !Alpha::QUICK.equal(&reduct, &from)? => reduct,
                        _ => return Ok(false),
                    },
                    _ => return Ok(false),
                };
            }
        })
    }

    /// Takes head steps in an application until one contracts that very application.
    fn past_the_root(&mut self, application: &Term, patience: &mut u64) -> Result<Option<Term>, Undecided> {
        let (mut head, mut arguments) = (application.clone(), Vec::new());
        loop {
            head = match head.kind() {
                Kind::App(function, argument) => {
                    arguments.push(argument.clone());
                    function.clone()
                }
                Kind::Lam(_, body) if *patience > 0 => {
                    *patience -= 1;
                    self.meter.count()?;
                    let reduct = body.instantiate(arguments.pop().as_slice())?;
                    if arguments.is_empty() {
                        return Ok(Some(reduct));
                    }
                    reduct
                }
                other => {
                    self.gave_up |= matches!(other, Kind::Lam(..));
                    return Ok(None);
                }
            };
        }
    }
}
