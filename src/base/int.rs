//! Integers of any size, which cost a machine word while they fit one.

use std::cmp::Ordering;
use std::fmt;
use std::rc::Rc;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, SquareRootRem, UnsignedAbs};

use crate::base::watch::{self, Halt, MAX_INTEGER_BITS};

/// A number that fits `Small` is never `Big`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Int {
    Small(i64),
    Big(Rc<IBig>),
}

impl Int {
    /// The value of decimal digits with an optional `-`.
    pub(crate) fn parse(digits: &str) -> Result<Int, Halt> {
        match digits.parse() {
            Ok(small) => Ok(Int::Small(small)),
            Err(_) if digits.len() > MAX_INTEGER_BITS / 3 => Err(Halt::Digits),
            Err(_) => Int::from_big(digits.parse().map_err(|_| Halt::Digits)?),
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        *self == Int::Small(0)
    }

    pub(crate) fn is_negative(&self) -> bool {
        *self < Int::Small(0)
    }

    #[inline]
    pub(crate) fn add(&self, other: &Int) -> Result<Int, Halt> {
        self.combine(other, i64::checked_add, |a, b| a + b)
    }

    #[inline]
    pub(crate) fn sub(&self, other: &Int) -> Result<Int, Halt> {
        self.combine(other, i64::checked_sub, |a, b| a - b)
    }

    #[inline]
    pub(crate) fn mul(&self, other: &Int) -> Result<Int, Halt> {
        self.combine(other, i64::checked_mul, |a, b| a * b)
    }

    /// Truncates; `None` if `other` is zero.
    pub(crate) fn div(&self, other: &Int) -> Option<Result<Int, Halt>> {
        (!other.is_zero()).then(|| self.combine(other, i64::checked_div, |a, b| a / b))
    }

    /// Takes the sign of `self`; `None` if `other` is zero.
    pub(crate) fn rem(&self, other: &Int) -> Option<Result<Int, Halt>> {
        (!other.is_zero()).then(|| self.combine(other, i64::checked_rem, |a, b| a % b))
    }

    #[inline]
    fn combine(
        &self,
        other: &Int,
        small: impl Fn(i64, i64) -> Option<i64>,
        big: fn(&IBig, &IBig) -> IBig,
    ) -> Result<Int, Halt> {
        if let (Int::Small(a), Int::Small(b)) = (self, other)
            && let Some(result) = small(*a, *b)
        {
            return Ok(Int::Small(result));
        }
        self.combine_big(other, big)
    }

    #[cold]
    fn combine_big(&self, other: &Int, big: fn(&IBig, &IBig) -> IBig) -> Result<Int, Halt> {
        watch::check()?;
        Int::from_big(big(&self.to_big(), &other.to_big()))
    }

    fn to_big(&self) -> Rc<IBig> {
        match self {
            Int::Small(small) => Rc::new(IBig::from(*small)),
            Int::Big(big) => big.clone(),
        }
    }

    fn from_big(big: IBig) -> Result<Int, Halt> {
        match i64::try_from(&big) {
            Ok(small) => Ok(Int::Small(small)),
            Err(_) if (&big).unsigned_abs().bit_len() > watch::most_integer_bits() => Err(Halt::Digits),
            Err(_) => Ok(Int::Big(Rc::new(big))),
        }
    }

    /// The nearest float.
    pub(crate) fn to_float(&self) -> f64 {
        match self {
            Int::Small(small) => *small as f64,
            Int::Big(big) => big.to_f64().value(),
        }
    }

    /// The whole part of a float, if it is finite.
    pub(crate) fn from_float(number: f64) -> Option<Int> {
        Int::from_big(IBig::try_from(number.trunc()).ok()?).ok()
    }

    /// The square root, if that is an integer.
    pub(crate) fn exact_root(&self) -> Option<Int> {
        let (root, rest) = (&*self.to_big()).unsigned_abs().sqrt_rem();
        Int::from_big(root.into()).ok().filter(|_| rest.is_zero() && !self.is_negative())
    }

    /// A lower bound on the count of digits, found without writing them.
    pub(crate) fn min_digits(&self) -> usize {
        match self {
            Int::Small(_) => 1,
            Int::Big(big) => (&**big).unsigned_abs().bit_len() * 3 / 10,
        }
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        #[cold]
        fn of_big(one: &Int, other: &Int) -> Ordering {
            one.to_big().cmp(&other.to_big())
        }
        match (self, other) {
            (Int::Small(a), Int::Small(b)) => a.cmp(b),
            _ => of_big(self, other),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Int::Small(small) => small.fmt(formatter),
            Int::Big(big) => big.fmt(formatter),
        }
    }
}
