//! The sums at the end of a grading.

use std::ops::Add;

use super::Reply;
use crate::base::words::{counted, grouped};

/// How many submissions and verdicts there were, and how many were good.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Submissions.
    pub files: u64,
    /// Submissions with no error, and no verdict that fails.
    pub passed: u64,
    /// Verdicts on all of them.
    pub verdicts: u64,
    /// Verdicts that hold.
    pub held: u64,
}

impl Tally {
    /// `2 of 3 files passed; 7 of 9 verdicts held`.
    pub fn summary(self) -> Reply {
        Reply::ok(&format!("{} of {} passed; {}", grouped(self.passed), counted(self.files, "file"), self.score()))
    }

    pub(crate) fn score(self) -> String {
        format!("{} of {} held", grouped(self.held), counted(self.verdicts, "verdict"))
    }
}

impl Add for Tally {
    type Output = Tally;

    fn add(self, other: Tally) -> Tally {
        Tally {
            files: self.files + other.files,
            passed: self.passed + other.passed,
            verdicts: self.verdicts + other.verdicts,
            held: self.held + other.held,
        }
    }
}
