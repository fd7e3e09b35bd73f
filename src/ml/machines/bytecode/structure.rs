//! Equality and matching in full. Like the rules, both go through a value's fields as they were
//! written, and the first difference or wrong kind decides.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::heap::Heap;
use super::machine::{Machine, Stop};
use super::op::Reg;
use super::value::{Tag, Value};
use crate::base::deep::deeper;
use crate::base::name::Labels;
use crate::base::watch::{self, Halt};
use crate::ml::term::{Binary, Literal, Pattern, PatternKind};

/// Shared values can be exponentially large, so after this many pairs each is compared only once.
const FEW_PAIRS: usize = 256;

impl Heap {
    /// Whether two values are equal, if one look at each can tell.
    #[inline(always)]
    pub(super) fn plainly_equal(&self, a: Value, b: Value) -> Option<bool> {
        if a.both_small(b).is_some() { Some(a == b) } else { self.shapes_equal(a, b) }
    }

    pub(super) fn plainly_compare(&self, a: Value, comparison: Binary, b: Value) -> Option<bool> {
        match comparison {
            Binary::Eq => self.shapes_equal(a, b),
            Binary::Ne => self.shapes_equal(a, b).map(|equal| !equal),
            _ => None,
        }
    }

    #[cold]
    fn shapes_equal(&self, a: Value, b: Value) -> Option<bool> {
        let (a, b) = (self.shape(a), self.shape(b));
        match (a.tag(), b.tag()) {
            (Tag::BOOL, Tag::BOOL) | (Tag::CELL, Tag::CELL) => Some(a == b),
            (Tag::NIL, Tag::NIL | Tag::CONS) | (Tag::CONS, Tag::NIL) => Some(a == b),
            _ => a.both_small(b).map(|_| a == b),
        }
    }
}

impl Machine {
    pub(super) fn equal(&mut self, a: Value, b: Value) -> Result<bool, Stop> {
        let mut pending: SmallVec<[_; 8]> = smallvec![(a, b)];
        let (mut compared, mut count) = (FxHashSet::default(), 0);
        while let Some((a, b)) = pending.pop() {
            watch::poll()?;
            let (a, b) = (self.expose(a), self.expose(b));
            count += 1;
            if count > FEW_PAIRS && a.is_object() && !compared.insert((a, b)) {
                continue;
            }
            let heap = &self.heap;
            let heads_agree = match (heap.plainly_equal(a, b), a.tag(), b.tag()) {
                (Some(equal), ..) => equal,
                (_, Tag::CONS, Tag::CONS) => {
                    pending.extend([(heap.field(a, 0), heap.field(b, 0)), (heap.first(a), heap.first(b))]);
                    true
                }
                (_, Tag::UNION, Tag::UNION) => {
                    pending.push((heap.field(a, 0), heap.field(b, 0)));
                    heap.id(a) == heap.id(b)
                }
                (_, Tag::RECORD, Tag::RECORD) => {
                    let counterparts = self.fields_as(self.labels(a), b)?;
                    pending.extend(heap.fields(a).iter().copied().zip(counterparts).rev());
                    true
                }
                (_, Tag::DATA, Tag::DATA) if self.code.constants.are_alike(heap.id(a), heap.id(b)) => {
                    pending.extend(heap.fields(a).iter().copied().zip(heap.fields(b).iter().copied()));
                    heap.id(a) == heap.id(b)
                }
                _ => self.is_literal(&heap.as_literal(a).ok_or(Stop::Stuck)?, b)?,
            };
            if !heads_agree {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `MatchRecord`, where the fields may be in another order than the pattern's. The code that
    /// follows tests them in the pattern's order, so it is reached only if all will match.
    pub(super) fn match_record(&mut self, dst: Reg, value: Value) -> Result<(), Stop> {
        if self.heap.shape(value) != self.expose(value) {
            return Ok(());
        }
        let pattern = self.code.sites[self.pc].pattern.clone().ok_or(Stop::Stuck)?;
        if self.fits(&pattern, value)?
            && let PatternKind::Record(labels, _) = pattern.bare().kind()
        {
            let fields = self.fields_as(labels, self.heap.shape(value))?;
            self.stack[self.base + dst as usize..][..fields.len()].copy_from_slice(&fields);
            self.pc += 1;
        }
        self.pc += 1;
        Ok(())
    }

    fn fits(&mut self, pattern: &Pattern, value: Value) -> Result<bool, Stop> {
        let shape = self.expose(value);
        deeper(|| match (pattern.bare().kind(), shape.tag()) {
            (PatternKind::Var(_) | PatternKind::Wild, _) => Ok(true),
            (PatternKind::Lit(literal), _) => self.is_literal(literal, shape),
            (PatternKind::As(p, q), _) => Ok(self.fits(p, value)? && self.fits(q, value)?),
            (PatternKind::Or(p, q, _), _) => Ok(self.fits(p, value)? || self.fits(q, value)?),
            (PatternKind::Data(wanted, p), Tag::DATA) => {
                let (found, _) = &self.code.constants.constructors[self.heap.id(shape)];
                match p {
                    _ if !wanted.is_like(found) => Err(Stop::Stuck),
                    Some(p) if wanted == found => self.fits(p, self.heap.field(shape, 0)),
                    _ => Ok(wanted == found),
                }
            }
            (PatternKind::Fields(..) | PatternKind::Ref(_) | PatternKind::Untyped(_), _) => Err(Halt::Work.into()),
            (PatternKind::Nil, Tag::NIL) => Ok(true),
            (PatternKind::Nil, Tag::CONS) | (PatternKind::Cons(..), Tag::NIL) => Ok(false),
            (PatternKind::Cons(p, q), Tag::CONS) => {
                Ok(self.fits(p, self.heap.first(shape))? && self.fits(q, self.heap.field(shape, 0))?)
            }
            (PatternKind::Union(label, p, _), Tag::UNION) => {
                let is_tagged_so = self.code.constants.labels[self.heap.id(shape)] == *label;
                Ok(is_tagged_so && self.fits(p, self.heap.field(shape, 0))?)
            }
            (PatternKind::Record(wanted, patterns), Tag::RECORD) if wanted.same_set(self.labels(shape)) => {
                for (index, label) in self.labels(shape).clone().iter().enumerate() {
                    let part = &patterns[wanted.position(label).ok_or(Stop::Stuck)?];
                    if !self.fits(part, self.heap.field(shape, index))? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            _ => Err(Stop::Stuck),
        })
    }

    fn is_literal(&self, literal: &Literal, shape: Value) -> Result<bool, Stop> {
        let other = self.heap.as_literal(shape).filter(|other| literal.is_like(other));
        Ok(literal.equals(&other.ok_or(Stop::Stuck)?))
    }

    fn labels(&self, record: Value) -> &Labels {
        &self.code.constants.layouts[self.heap.id(record)].labels
    }

    /// The fields of a record that has just these labels, in their order.
    fn fields_as(&self, wanted: &Labels, record: Value) -> Result<SmallVec<[Value; 4]>, Stop> {
        let (labels, fields) = (self.labels(record), self.heap.fields(record));
        if wanted == labels {
            return Ok(fields.into());
        }
        let found = wanted.iter().map(|label| labels.position(label).map(|index| fields[index]));
        found.collect::<Option<_>>().filter(|_| wanted.len() == labels.len()).ok_or(Stop::Stuck)
    }
}
