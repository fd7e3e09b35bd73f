//! Counts calls and `rec` unfoldings against the limit, exactly as the rules do but in batches.
//!
//! The rules count `f a b` as one call before `b` is evaluated and one after. The compiler lets the
//! first stay *owed* for as long as nothing could tell, which is usually until the second.

use crate::base::budget::Budget;

/// Some unfoldings, followed by some calls.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Toll {
    pub unfoldings: u8,
    pub total: u8,
}

impl Toll {
    pub(super) fn calls(total: u8) -> Toll {
        Toll { unfoldings: 0, total }
    }
}

pub(super) struct Meter {
    pub budget: Budget,
    /// What may be spent before the next [`Meter::refuel`]; negative if it is overdrawn.
    pub fuel: i64,
    pub unfoldings: u64,
    /// All the fuel that has been handed out.
    granted: u64,
}

/// How much is spent between two looks at the watch.
const PORTION: u64 = 4096;

pub(super) struct LimitReached;

impl Meter {
    pub(super) fn new(budget: Budget) -> Meter {
        Meter { budget, fuel: 0, unfoldings: 0, granted: 0 }
    }

    pub(super) fn spent(&self) -> u64 {
        self.granted.saturating_add_signed(-self.fuel)
    }

    pub(super) fn calls(&self) -> u64 {
        self.spent() - self.unfoldings
    }

    pub(super) fn pay(&mut self, toll: Toll) -> Result<(), LimitReached> {
        self.fuel -= i64::from(toll.total);
        self.unfoldings += u64::from(toll.unfoldings);
        self.refuel(toll)
    }

    /// If the toll that was paid `last` went past the limit, that part of it is given back.
    pub(super) fn refuel(&mut self, last: Toll) -> Result<(), LimitReached> {
        let (spent, limit) = (self.spent(), self.budget.steps);
        self.granted = limit.min(spent + PORTION);
        self.fuel = self.granted.saturating_sub(spent) as i64;
        if spent <= limit {
            return Ok(());
        }
        self.unfoldings -= (spent - limit).saturating_sub(u64::from(last.total - last.unfoldings));
        Err(LimitReached)
    }
}
