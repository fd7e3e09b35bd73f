//! The axioms of the operators.

use std::cmp::Ordering;

use super::{Blocked, Passing, Reduct, Rule, equality, faults};
use crate::base::int::Int;
use crate::base::name::Labels;
use crate::base::watch::Halt;
use crate::ml::term::{Binary, Constructor, Kind, Literal, Loc, Term, Unary};

#[inline(always)]
pub(in crate::ml) fn binary<'a>(
    op: Binary,
    left: &'a Term,
    right: &'a Term,
    passing: Passing,
) -> Result<Reduct<'a>, Blocked> {
    let number = |result: Result<Int, Halt>| result.map(|n| Reduct::Value(Term::int(n)));
    let truth = |holds| Reduct::Value(Term::bool(holds));
    Ok(match op {
        Binary::Add | Binary::Sub | Binary::Mul | Binary::Div | Binary::Mod => {
            let (m, n) = integers(op, left, right, passing)?;
            number(match op {
                Binary::Add => m.add(n),
                Binary::Sub => m.sub(n),
                Binary::Mul => m.mul(n),
                Binary::Div => m.div(n).ok_or_else(faults::division_by_zero)?,
                _ => m.rem(n).ok_or_else(faults::division_by_zero)?,
            })?
        }
        Binary::Lt | Binary::Le | Binary::Gt | Binary::Ge => truth(match order(op, left, right, passing)? {
            Some(Ordering::Less) => matches!(op, Binary::Lt | Binary::Le),
            Some(Ordering::Equal) => matches!(op, Binary::Le | Binary::Ge),
            Some(Ordering::Greater) => matches!(op, Binary::Gt | Binary::Ge),
            None => false,
        }),
        Binary::Eq | Binary::Ne => equality::compare(op, left, right, passing)?,
        // true && e ⟶ e        false && e ⟶ false
        Binary::And if boolean("&&", left, passing)? => Reduct::Branch(right),
        Binary::And => truth(false),
        // true || e ⟶ true        false || e ⟶ e
        Binary::Or if boolean("||", left, passing)? => truth(true),
        Binary::Or => Reduct::Branch(right),
        Binary::Assign => Reduct::Write(location(":=", left, passing)?, right),
        // v; e ⟶ e
        Binary::Seq => passing.operand(0, left).map(|_| Reduct::Branch(right))?,
        Binary::With => updated(left, right, passing)?,
    })
}

#[inline(always)]
pub(super) fn unary<'a>(op: &Unary, v: &'a Term, passing: Passing) -> Result<(Rule, Reduct<'a>), Blocked> {
    Ok(match op {
        // #lᵢ {l₁=v₁, …, lₙ=vₙ} ⟶ vᵢ
        Unary::Project(label) => match passing.operand(0, v)?.kind() {
            Kind::Record(labels, fields) => match labels.position(label) {
                Some(index) => (Rule::Proj, passing.part(&fields[index])),
                None => return Err(faults::no_field(label, v)),
            },
            _ => return Err(faults::wrong_kind(&format!("#{label}"), "a record", v, passing)),
        },
        // {l₁=v₁; …; lₙ=vₙ}.lᵢ ⟶ vᵢ
        Unary::Field(datatype, at) => {
            let label = &datatype.fields()[*at as usize];
            let (_, labels, fields) = declared_record(&format!(".{label}"), 0, v, passing)?;
            (Rule::Proj, passing.part(&fields[labels.position(label).ok_or_else(|| faults::no_field(label, v))?]))
        }
        // ?l [l=v] ⟶ true        ?l [m=v] ⟶ false
        Unary::Test(label) => match passing.operand(0, v)?.kind() {
            Kind::Union(tag, _) => (Rule::Test, Reduct::Value(Term::bool(tag == label))),
            _ => return Err(faults::wrong_kind(&format!("?{label}"), "a union", v, passing)),
        },
        // %l [l=v] ⟶ v
        Unary::Extract(label) => match passing.operand(0, v)?.kind() {
            Kind::Union(tag, contents) if tag == label => (Rule::Extract, passing.part(contents)),
            Kind::Union(..) => return Err(faults::other_tag(label, v)),
            _ => return Err(faults::wrong_kind(&format!("%{label}"), "a union", v, passing)),
        },
        // unfold e ⟶ e
        Unary::Unfold => (Rule::Unfold, Reduct::Branch(v)),
        Unary::Ref => (Rule::Ref, Reduct::Allocate(v)),
        Unary::Deref => (Rule::Deref, Reduct::Read(location("!", v, passing)?)),
        Unary::Return => (Rule::Ret, Reduct::Return(v)),
        Unary::Raise => (Rule::Catch, Reduct::Raise(v)),
        // reset v ⟶ v
        Unary::Reset => (Rule::Reset, Reduct::Value(v.clone())),
        Unary::Callcc => (Rule::Callcc, Reduct::Callcc(v)),
    })
}

/// {{…; l=v; …} with l=w} ⟶ {…; l=w; …}. The copy has cells of its own.
fn updated(record: &Term, changes: &Term, passing: Passing) -> Result<Reduct<'static>, Blocked> {
    let (constructor, labels, old) = declared_record("with", 0, record, passing)?;
    let (_, changed, new) = declared_record("with", 1, changes, passing)?;
    let copy = |cell: &Term| Term::new(Kind::Unary(Unary::Ref, Term::new(Kind::Unary(Unary::Deref, cell.clone()))));
    let fields = labels.iter().zip(old).map(|(label, old)| match changed.position(label) {
        Some(at) => new[at].clone(),
        None if constructor.datatype.is_mutable(label) => copy(old),
        None => old.clone(),
    });
    Ok(Reduct::Term(constructor.clone().of(Some(Term::new(Kind::Record(labels.clone(), fields.collect()))))))
}

fn declared_record<'a>(
    user: &str,
    index: usize,
    operand: &'a Term,
    passing: Passing,
) -> Result<(&'a Constructor, &'a Labels, &'a [Term]), Blocked> {
    if let Kind::Data(constructor, Some(record)) = passing.operand(index, operand)?.kind()
        && let Kind::Record(labels, fields) = passing.operand(0, record).map_err(|blocked| blocked.under(index))?.kind()
    {
        return Ok((constructor, labels, fields));
    }
    Err(faults::wrong_kind(user, "a record", operand, passing))
}

#[inline(always)]
fn integers<'a>(op: Binary, left: &'a Term, right: &'a Term, passing: Passing) -> Result<(&'a Int, &'a Int), Blocked> {
    two_integers(op.sign(), left, right, passing)
}

#[inline(always)]
pub(in crate::ml) fn two_integers<'a>(
    user: &str,
    left: &'a Term,
    right: &'a Term,
    passing: Passing,
) -> Result<(&'a Int, &'a Int), Blocked> {
    match (passing.operand(0, left)?.kind(), passing.operand(1, right)?.kind()) {
        (Kind::Lit(Literal::Int(m)), Kind::Lit(Literal::Int(n))) => Ok((m, n)),
        (Kind::Lit(Literal::Int(_)), _) => Err(faults::wrong_kind(user, "two integers", right, passing)),
        _ => Err(faults::wrong_kind(user, "two integers", left, passing)),
    }
}

/// Of two integers, floats, characters or strings. A float that is not a number has none.
#[inline(always)]
fn order(op: Binary, left: &Term, right: &Term, passing: Passing) -> Result<Option<Ordering>, Blocked> {
    match (passing.operand(0, left)?.kind(), passing.operand(1, right)?.kind()) {
        (Kind::Lit(a @ (Literal::Float(_) | Literal::Char(_) | Literal::Str(_))), other) => match other {
            Kind::Lit(b) if a.is_like(b) => Ok(a.order(b)),
            _ => Err(faults::incomparable(left, right, passing)),
        },
        _ => integers(op, left, right, passing).map(|(m, n)| Some(m.cmp(n))),
    }
}

#[inline(always)]
pub(in crate::ml) fn boolean(user: &str, operand: &Term, passing: Passing) -> Result<bool, Blocked> {
    match passing.operand(0, operand)?.kind() {
        Kind::Lit(Literal::Bool(truth)) => Ok(*truth),
        _ => Err(faults::wrong_kind(user, "a boolean", operand, passing)),
    }
}

fn location(user: &str, operand: &Term, passing: Passing) -> Result<Loc, Blocked> {
    match passing.operand(0, operand)?.kind() {
        Kind::Loc(loc) => Ok(*loc),
        _ => Err(faults::wrong_kind(user, "a location, as `ref` makes", operand, passing)),
    }
}
