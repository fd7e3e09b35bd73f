//! A search may have no end, so each counts its steps, and may leave its question open.

use crate::base::budget::Budget;
use crate::base::watch::Halt;
use crate::language::Ending;

pub(super) struct Meter {
    budget: Budget,
    steps: u64,
}

impl Meter {
    pub(super) fn new(budget: Budget) -> Meter {
        Meter { budget, steps: 0 }
    }

    pub(super) fn count(&mut self) -> Result<(), Undecided> {
        self.budget.pulse(self.steps)?;
        self.steps += 1;
        if self.steps > self.budget.steps { Err(self.budget.into()) } else { Ok(()) }
    }
}

/// Why a question was left open.
pub(super) enum Undecided {
    Limit(String),
    Interrupted,
}

impl From<Budget> for Undecided {
    fn from(budget: Budget) -> Undecided {
        Undecided::Limit(budget.explain())
    }
}

impl From<Halt> for Undecided {
    fn from(halt: Halt) -> Undecided {
        Ending::from(halt).into()
    }
}

impl From<Ending> for Undecided {
    fn from(ending: Ending) -> Undecided {
        if let Ending::Limit(why) = ending { Undecided::Limit(why) } else { Undecided::Interrupted }
    }
}
