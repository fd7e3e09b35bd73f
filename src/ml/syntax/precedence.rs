//! How tightly the operators of `ml` bind, for reading and for printing.

use crate::ml::term::Binary;

/// Loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Sequence,
    Assignment,
    Or,
    And,
    Comparison,
    Cons,
    Sum,
    Product,
    Negation,
    Application,
    Argument,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Associates {
    Left,
    Right,
    Never,
}

impl Level {
    pub(super) fn of(operator: Binary) -> Level {
        match operator {
            Binary::Seq | Binary::With => Level::Sequence,
            Binary::Assign => Level::Assignment,
            Binary::Or => Level::Or,
            Binary::And => Level::And,
            Binary::Lt | Binary::Le | Binary::Gt | Binary::Ge | Binary::Eq | Binary::Ne => Level::Comparison,
            Binary::Add | Binary::Sub => Level::Sum,
            Binary::Mul | Binary::Div | Binary::Mod => Level::Product,
        }
    }

    pub(super) fn associates(self) -> Associates {
        match self {
            Level::Sequence | Level::Assignment | Level::Or | Level::And | Level::Cons => Associates::Right,
            Level::Comparison => Associates::Never,
            Level::Sum | Level::Product | Level::Negation | Level::Application | Level::Argument => Associates::Left,
        }
    }

    pub(super) fn tighter(self) -> Level {
        match self {
            Level::Sequence => Level::Assignment,
            Level::Assignment => Level::Or,
            Level::Or => Level::And,
            Level::And => Level::Comparison,
            Level::Comparison => Level::Cons,
            Level::Cons => Level::Sum,
            Level::Sum => Level::Product,
            Level::Product => Level::Negation,
            Level::Negation => Level::Application,
            Level::Application | Level::Argument => Level::Argument,
        }
    }
}
