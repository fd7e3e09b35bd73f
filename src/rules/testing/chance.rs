//! Random choices that a seed repeats, on any machine and in any release.

/// SplitMix64 (Steele, Lea and Flood, "Fast splittable pseudorandom number generators", 2014).
pub(super) struct Chance {
    state: u64,
    /// Decides which rules and productions this case favours. With 0 it favours none.
    taste: u64,
}

impl Chance {
    pub(super) fn new(seed: u64) -> Chance {
        Chance { state: seed, taste: 0 }
    }

    fn next(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        mixed(self.state)
    }

    /// Less than `bound`, or 0.
    pub(super) fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound.max(1) as u64) as usize
    }

    pub(super) fn percent(&mut self, likelihood: usize) -> bool {
        self.below(100) < likelihood
    }

    pub(super) fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }

    /// An index, with a likelihood in proportion to its weight. `None` if they are all 0.
    pub(super) fn weighted(&mut self, weights: &[usize]) -> Option<usize> {
        let mut left = self.below(weights.iter().sum());
        weights.iter().position(|&weight| left.checked_sub(weight).map(|rest| left = rest).is_none())
    }

    /// Shares an amount out among some takers.
    pub(super) fn shares(&mut self, amount: usize, takers: usize) -> Vec<usize> {
        let mut cuts: Vec<usize> = (1..takers).map(|_| self.below(amount + 1)).chain([amount]).collect();
        cuts.sort_unstable();
        cuts.into_iter().scan(0, |last, cut| Some(cut - std::mem::replace(last, cut))).collect()
    }

    /// A bug that needs a few forms together is met sooner if some cases use little else (Groce and
    /// others, "Swarm testing", 2012).
    pub(super) fn change_taste(&mut self) {
        self.taste = if self.percent(30) { 0 } else { self.next() };
    }

    pub(super) fn liking(&self, feature: usize) -> usize {
        if self.taste == 0 { 16 } else { [1, 1, 16, 16, 48][(mixed(self.taste ^ feature as u64) % 5) as usize] }
    }
}

pub(super) fn mixed(bits: u64) -> u64 {
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ (bits >> 31)
}
