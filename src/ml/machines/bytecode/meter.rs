//! Counts calls and `rec` unfoldings against the limit, exactly as the rules do but in batches.
//!
//! The rules count `f a b` as one call before `b` is evaluated and one after. The compiler lets the
//! first stay *owed* for as long as nothing could tell, which is usually until the second.

use crate::base::budget::Budget;

/// What a call or an unfolding takes from the gauge. An unfolding gives 1 back, so that one subtraction counts both.
const UNIT: u32 = 1 << 16;

/// How much is spent between two looks at the watch. With one toll more it is less than a [`UNIT`].
const PORTION: u64 = 4096;

/// Some unfoldings, followed by some calls.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Toll(u32);

impl Toll {
    pub(super) fn calls(count: u8) -> Toll {
        Toll(UNIT * u32::from(count))
    }

    pub(super) fn and_call(self) -> Toll {
        Toll(self.0 + UNIT)
    }

    pub(super) fn and_unfolding(self) -> Toll {
        Toll(self.0 + UNIT - 1)
    }

    pub(super) fn total(self) -> u32 {
        self.0.div_ceil(UNIT)
    }

    pub(super) fn call_count(self) -> u32 {
        self.total() - (self.total() * UNIT - self.0)
    }
}

/// What may be spent before the next [`Meter::refuel`], in [`UNIT`]s, plus the unfoldings since the last.
#[derive(Clone, Copy)]
pub(super) struct Gauge(i64);

impl Gauge {
    /// Pays, and tells whether there was enough.
    #[inline]
    pub(super) fn covers(&mut self, toll: Toll) -> bool {
        self.0 -= i64::from(toll.0);
        self.0 >= 0
    }

    fn fuel(self) -> i64 {
        self.0.div_euclid(UNIT.into())
    }

    fn unfoldings(self) -> u64 {
        self.0.rem_euclid(UNIT.into()) as u64
    }
}

pub(super) struct Meter {
    pub budget: Budget,
    pub gauge: Gauge,
    /// Those that are no longer on the gauge.
    unfoldings: u64,
    /// All the fuel that has been handed out.
    granted: u64,
}

pub(super) struct LimitReached;

impl Meter {
    pub(super) fn new(budget: Budget) -> Meter {
        Meter { budget, gauge: Gauge(0), unfoldings: 0, granted: 0 }
    }

    pub(super) fn spent(&self) -> u64 {
        self.granted.saturating_add_signed(-self.gauge.fuel())
    }

    pub(super) fn calls(&self) -> u64 {
        self.spent() - self.unfoldings - self.gauge.unfoldings()
    }

    pub(super) fn pay(&mut self, toll: Toll) -> Result<(), LimitReached> {
        if self.gauge.covers(toll) { Ok(()) } else { self.refuel(toll) }
    }

    /// If the toll that was paid `last` went past the limit, that part of it is given back.
    pub(super) fn refuel(&mut self, last: Toll) -> Result<(), LimitReached> {
        let (spent, limit) = (self.spent(), self.budget.steps);
        self.unfoldings += self.gauge.unfoldings();
        self.granted = limit.min(spent + PORTION);
        self.gauge = Gauge(self.granted.saturating_sub(spent) as i64 * i64::from(UNIT));
        if spent <= limit {
            return Ok(());
        }
        self.unfoldings -= (spent - limit).saturating_sub(last.call_count().into());
        Err(LimitReached)
    }
}
