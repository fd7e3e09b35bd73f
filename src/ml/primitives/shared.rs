//! What the dialects' primitives have in common.

use std::cmp::Ordering;

use crate::base::int::Int;
use crate::base::name::Name;
use crate::base::watch;
use crate::ml::term::{Constructor, Delta, Fault, Has, Kind, Literal, Loc, Operands, Primitive, Sort, Term};

pub(super) type Outcome = Result<Delta, Fault>;

pub(super) const fn row(name: &'static str, ty: &'static str, delta: fn(Operands) -> Outcome) -> Primitive {
    Primitive::new(name, ty, delta)
}

pub(super) const fn raising(name: &'static str, ty: &'static str, delta: fn(Operands) -> Outcome) -> Primitive {
    row(name, ty, delta).effects(Has::CONTROL)
}

pub(super) fn truth(holds: bool) -> Outcome {
    Ok(Delta::Value(Term::bool(holds)))
}

pub(super) fn integer(number: Int) -> Outcome {
    Ok(Delta::Value(Term::int(number)))
}

pub(super) fn count(number: usize) -> Outcome {
    integer(Int::Small(number as i64))
}

pub(super) fn float(number: f64) -> Outcome {
    Delta::literal(Literal::float(number))
}

pub(super) fn to_float(it: Operands) -> Outcome {
    float(it.int(0)?.to_float())
}

/// An operand that is an offset or a length.
pub(super) fn size(it: Operands, index: usize) -> Result<Option<usize>, Fault> {
    Ok(match it.int(index)? {
        Int::Small(number) => usize::try_from(*number).ok(),
        _ => None,
    })
}

pub(super) fn optional(names: [&str; 2], value: Option<Literal>) -> Outcome {
    let constructor = Constructor::standard(names[usize::from(value.is_some())]);
    Ok(Delta::Value(constructor.map_or_else(Term::unit, |constructor| constructor.of(value.map(Term::literal)))))
}

/// Both dialects count text in bytes, which stepl does not take apart.
fn divides_a_character() -> Fault {
    Fault::Undefined("stepl has no characters beyond ASCII in this dialect, where one is several bytes".into())
}

/// `length` bytes of the first operand from `start`, if it has them.
pub(super) fn substring(it: Operands<'_>, start: Option<usize>, length: Option<usize>) -> Result<Option<&str>, Fault> {
    let text = it.string(0)?;
    let range = start
        .zip(length)
        .map(|(start, length)| start..start.saturating_add(length))
        .filter(|range| range.end <= text.len());
    range.map(|range| text.get(range).ok_or_else(divides_a_character)).transpose()
}

pub(super) fn character_at(it: Operands) -> Result<Option<Literal>, Fault> {
    Ok(substring(it, size(it, 1)?, Some(1))?.and_then(|text| text.chars().next()).map(Literal::Char))
}

pub(super) fn character_of(it: Operands) -> Result<Option<Literal>, Fault> {
    match size(it, 0)?.and_then(|code| u8::try_from(code).ok()) {
        Some(128..) => Err(divides_a_character()),
        code => Ok(code.map(|code| Literal::Char(code.into()))),
    }
}

pub(super) fn explode(it: Operands) -> Outcome {
    let text = Some(it.string(0)?).filter(|text| text.is_ascii()).ok_or_else(divides_a_character)?;
    let one = |character| watch::poll().map(|()| Term::literal(Literal::Char(character)));
    Ok(Delta::Value(Term::list(text.chars().map(one).collect::<Result<Vec<_>, _>>()?)))
}

pub(super) fn contents(it: Operands<'_>, loc: Loc) -> Result<&Term, Fault> {
    it.store.get(loc).ok_or_else(|| Fault::Undefined("this location is not in the store".into()))
}

/// ℓ := v ⟶ ()
pub(super) fn assign(it: Operands) -> Outcome {
    match it.at(0).kind() {
        Kind::Loc(loc) => Ok(Delta::Set(*loc, it.terms[1].clone())),
        _ => Err(it.wrong_kind("a location, as `ref` makes", 0)),
    }
}

/// A finite float to so many significant digits, as its digits without trailing zeros and the exponent of the first.
pub(super) fn significant(number: f64, digits: usize) -> (String, i32) {
    let written = format!("{:.*e}", digits.max(1) - 1, number.abs());
    let (mantissa, exponent) = written.split_once('e').unwrap_or((&written, "0"));
    let digits = mantissa.replace('.', "");
    (digits[..digits.trim_end_matches('0').len().max(1)].into(), exponent.parse().unwrap_or(0))
}

/// Such digits with a point after the one whose place is 10⁰, unless none would follow it.
pub(super) fn with_point(digits: &str, exponent: i32) -> String {
    match usize::try_from(exponent).map(|before| before + 1) {
        Ok(before) if before >= digits.len() => format!("{digits:0<before$}"),
        Ok(before) => format!("{}.{}", &digits[..before], &digits[before..]),
        Err(_) => format!("0.{}{digits}", "0".repeat(exponent.unsigned_abs() as usize - 1)),
    }
}

/// What a comparison does at two locations, and at a float that is no number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comparing {
    /// SML's: locations are equal only if they are one.
    Identities,
    /// OCaml's `=` and `<`: by what locations hold.
    Contents,
    /// OCaml's `compare`, which also gives such floats a place.
    Totally,
}

/// The order of two values, decided by their first difference. `None` if they differ, but in no order.
pub(super) fn order(it: Operands, how: Comparing) -> Result<Option<Ordering>, Fault> {
    let mut pending = smallvec::SmallVec::<[(&Term, &Term); 4]>::from_elem((&it.terms[0], &it.terms[1]), 1);
    while let Some((left, right)) = pending.pop() {
        watch::poll()?;
        let (left, right) = (it.behind_names(left), it.behind_names(right));
        let order = match (left.kind(), right.kind()) {
            (Kind::Lit(Literal::Float(a)), Kind::Lit(Literal::Float(b))) if how == Comparing::Totally => {
                a.get().partial_cmp(&b.get()).or(Some(b.get().is_nan().cmp(&a.get().is_nan())))
            }
            (Kind::Lit(a), Kind::Lit(b)) if a.is_like(b) => a.order(b),
            (Kind::Loc(a), Kind::Loc(b)) if how == Comparing::Identities => (a == b).then_some(Ordering::Equal),
            (Kind::Loc(a), Kind::Loc(b)) => {
                pending.push((contents(it, *a)?, contents(it, *b)?));
                continue;
            }
            (Kind::Cons(a, these), Kind::Cons(b, those)) => {
                pending.extend([(these, those), (a, b)]);
                continue;
            }
            (Kind::Nil | Kind::Cons(..), Kind::Nil | Kind::Cons(..)) => {
                Some(left.kind().is_constructor().cmp(&right.kind().is_constructor()))
            }
            (Kind::Record(labels, _), Kind::Record(others, _)) if labels.same_set(others) => {
                pending.extend(labels.sorted().iter().rev().filter_map(|&at| fields(left, right, &labels[at])));
                continue;
            }
            (Kind::Data(a, Some(these)), Kind::Data(b, Some(those))) if a == b => {
                let (these, those) = (it.behind_names(these), it.behind_names(those));
                match a.datatype.sort {
                    Sort::Record { .. } => {
                        pending.extend(a.datatype.fields().iter().rev().filter_map(|label| fields(these, those, label)))
                    }
                    _ => pending.push((these, those)),
                }
                continue;
            }
            // Constructors without arguments come first.
            (Kind::Data(a, these), Kind::Data(b, those)) if a.is_like(b) => {
                (a.datatype == b.datatype).then(|| (these.is_some(), a.index).cmp(&(those.is_some(), b.index)))
            }
            (form, _) if form.is_function() => {
                return Err(Fault::Undefined("functions cannot be compared".into()));
            }
            _ => return Err(Fault::WrongKind("two values of one type", right.clone())),
        };
        if order != Some(Ordering::Equal) {
            return Ok(order);
        }
    }
    Ok(Some(Ordering::Equal))
}

fn fields<'t>(left: &'t Term, right: &'t Term, label: &Name) -> Option<(&'t Term, &'t Term)> {
    let field = |record: &'t Term| match record.kind() {
        Kind::Record(labels, fields) => Some(&fields[labels.position(label)?]),
        _ => None,
    };
    field(left).zip(field(right))
}
