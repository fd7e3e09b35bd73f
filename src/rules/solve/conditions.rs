//! The built-in conditions and operations. Each waits until it can be decided.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::store::Store;
use crate::base::int::Int;
use crate::base::watch::{self, Halt};
use crate::rules::term::{Class, Op, Splits, Symbol, Term, entries};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::rules) enum Verdict {
    Holds,
    /// It holds, and may also hold in the way of this number, or a later one.
    HoldsAndMore(usize),
    /// The store must be undone to a mark.
    Fails,
    /// Nothing has changed.
    Waits,
}

impl From<bool> for Verdict {
    fn from(holds: bool) -> Verdict {
        if holds { Verdict::Holds } else { Verdict::Fails }
    }
}

pub(in crate::rules) enum Computed {
    Value(Term),
    Undefined,
    NotYet,
}

/// How many names are tried for one that is invented, beyond those that a list rules out.
const MOST_VARIANTS: usize = 10_000;

impl Store<'_> {
    /// Tries a resolved condition, other than a negation, from its way number `from` on.
    pub(in crate::rules) fn attempt(&mut self, op: Op, parts: &[Term], from: usize) -> Result<Verdict, Halt> {
        let signature = self.signature;
        let known = match (op, parts) {
            (Op::Equal, [one, other]) => Some(self.unify(one, other)?),
            (Op::Member, [term, Term::Meta(meta)]) => signature.belongs(term, meta.class),
            (Op::Invent, [name, Term::Name(first)]) => self.invent(name, *first)?,
            (_, [operands @ .., result]) if op.has_result() => {
                return match self.compute(op, operands)? {
                    Computed::Value(value) => Ok(self.unify(result, &value)?.into()),
                    Computed::Undefined => Ok(Verdict::Fails),
                    Computed::NotYet => self.invert(op, operands, result, from),
                };
            }
            _ => self.test(op, parts)?,
        };
        Ok(known.map_or(Verdict::Waits, Verdict::from))
    }

    /// The conditions that solve no unknown.
    pub(in crate::rules) fn test(&mut self, op: Op, parts: &[Term]) -> Result<Option<bool>, Halt> {
        let [one, other] = parts else { return Ok(None) };
        let found = match op {
            Op::Equal | Op::Differ => self.equal(one, other)?,
            Op::InDomain | Op::NotInDomain => self.entry(other, one)?.map(|entry| entry.is_some()),
            Op::Free | Op::NotFree => one.symbol().and_then(|name| self.signature.is_free(name, other)),
            _ => None,
        };
        watch::poll()?;
        Ok(found.map(|found| found != op.asks_freshness()))
    }

    /// The node of the last entry with this key, if there is one. The outer `None`: it is not yet known.
    fn entry(&mut self, list: &Term, key: &Term) -> Result<Option<Option<Term>>, Halt> {
        let mut rest = list;
        while let [before, own, ..] = rest.parts() {
            match self.equal(own, key)? {
                Some(false) => rest = before,
                verdict => return Ok(verdict.map(|_| Some(rest.clone()))),
            }
        }
        Ok(rest.head().map(|_| None))
    }

    /// Works an operation out from its resolved operands.
    pub(in crate::rules) fn compute(&mut self, op: Op, operands: &[Term]) -> Result<Computed, Halt> {
        let signature = self.signature;
        let truth = |term: &Term| term.head().map(|_| term.is(&Term::boolean(true)));
        let value = match (op, operands) {
            (Op::Same | Op::Unlike, [a, b]) => self.equal(a, b)?.map(|same| Term::boolean(same == (op == Op::Same))),
            (Op::Not, [a]) => truth(a).map(|a| Term::boolean(!a)),
            (Op::And, [a, b]) => truth(a).zip(truth(b)).map(|(a, b)| Term::boolean(a && b)),
            (Op::Or, [a, b]) => truth(a).zip(truth(b)).map(|(a, b)| Term::boolean(a || b)),
            (Op::Substitute(sort), [term, Term::Name(name), by]) => signature.substituted(term, *name, by, sort)?,
            (Op::Plug, [context, filler]) => signature.plugged(context, filler),
            (Op::Lookup, [list, key]) => match self.entry(list, key)? {
                Some(None) => return Ok(Computed::Undefined),
                found => found.flatten().and_then(|node| node.parts().get(2).cloned()),
            },
            (Op::Update | Op::Insert(_), [list, entry @ ..]) => self.updated(list, entry)?,
            (Op::Append, [front, back]) => self.appended(front, back)?,
            (_, [Term::Int(a), Term::Int(b)]) => {
                return Ok(arithmetic(op, a, b)?.map_or(Computed::Undefined, Computed::Value));
            }
            _ => None,
        };
        Ok(value.map_or(Computed::NotYet, Computed::Value))
    }

    fn updated(&mut self, list: &Term, entry: &[Term]) -> Result<Option<Term>, Halt> {
        let (Some(nodes), Some((_, snoc))) = (entries(list), self.signature.list_constructors(list)) else {
            return Ok(None);
        };
        if self.signature[snoc].is_map() && !entry[0].is_ground() {
            return Ok(None);
        }
        Ok(self.position(&nodes, &entry[0])?.map(|position| match position {
            Some(index) => self.signature.edited(&nodes, index, Some(entry)),
            None => self.signature.snoc(snoc, list.clone(), entry),
        }))
    }

    fn appended(&mut self, front: &Term, back: &Term) -> Result<Option<Term>, Halt> {
        let Some(nodes) = entries(back) else { return Ok(None) };
        if !back.head().is_some_and(|con| self.signature[con].is_map()) {
            return Ok(Some(self.signature.extended(front.clone(), &nodes)));
        }
        let mut map = front.clone();
        for node in nodes {
            let Some(larger) = self.updated(&map, &node.parts()[1..])? else { return Ok(None) };
            map = larger;
        }
        Ok(Some(map))
    }

    /// Finds operands from a result.
    fn invert(&mut self, op: Op, operands: &[Term], result: &Term, from: usize) -> Result<Verdict, Halt> {
        let signature = self.signature;
        let (unknown, value) = match (op, operands, result) {
            (Op::Add, [unknown, Term::Int(b)] | [Term::Int(b), unknown], Term::Int(sum)) => (unknown, sum.sub(b)?),
            (Op::Subtract, [unknown, Term::Int(b)], Term::Int(difference)) => (unknown, difference.add(b)?),
            (Op::Subtract, [Term::Int(a), unknown], Term::Int(difference)) => (unknown, a.sub(difference)?),
            (Op::Plug, [context @ Term::Unknown(unknown), filler], _) => {
                let Some(splits) = self.splits(result, unknown.class)? else { return Ok(Verdict::Waits) };
                let is_likely = |split: usize| !signature.clashes(filler, splits.filler(split));
                return self.first_way(from, splits.len(), is_likely, |store, split| {
                    Ok(store.unify(filler, splits.filler(split))?
                        && store.unify(context, &splits.context(signature, split))?)
                });
            }
            (Op::Append | Op::Insert(_), ..) if result.head().is_some() => {
                return self.divide(op, operands, result, from);
            }
            _ => return Ok(Verdict::Waits),
        };
        Ok(self.unify(unknown, &Term::Int(value))?.into())
    }

    /// Matches `Γ1, Γ2` or `σ, x ↦ n`. A sort may include lists among other terms, so this term may be none.
    fn divide(&mut self, op: Op, operands: &[Term], list: &Term, from: usize) -> Result<Verdict, Halt> {
        let signature = self.signature;
        let Some((nil, _)) = signature.list_constructors(list) else { return Ok(Verdict::Fails) };
        let (Some(nodes), [front, back @ ..]) = (entries(list), operands) else { return Ok(Verdict::Waits) };
        if op == Op::Append {
            let holds = |store: &mut Self, count| {
                let (before, after) = signature.split_list(nil, &nodes, count);
                Ok(store.unify(front, &before)? && store.unify(&back[0], &after())?)
            };
            return self.first_way(from, nodes.len() + 1, |_| true, holds);
        }
        let (key, entry) = (&back[0], |index: usize| &nodes[index].parts()[1..]);
        let is_likely = |index| !key.is_ground() || signature.hash(key) == signature.hash(&entry(index)[0]);
        self.first_way(from, nodes.len(), is_likely, |store, index| {
            let pairs = back.iter().cloned().zip(entry(index).iter().cloned());
            Ok(store.unify_all(pairs.collect())? && store.unify(front, &signature.edited(&nodes, index, None))?)
        })
    }

    pub(in crate::rules) fn splits(&mut self, term: &Term, class: Class) -> Result<Option<Rc<Splits>>, Halt> {
        if let Some((_, _, splits)) = self.last_split.as_ref().filter(|last| last.0.is(term) && last.1 == class) {
            return Ok(Some(splits.clone()));
        }
        let splits = self.signature.splits(term, class)?.map(Rc::new);
        self.last_split = splits.clone().filter(|_| term.is_ground()).map(|splits| (term.clone(), class, splits));
        Ok(splits)
    }

    fn first_way(
        &mut self,
        from: usize,
        count: usize,
        is_likely: impl Fn(usize) -> bool,
        mut holds: impl FnMut(&mut Self, usize) -> Result<bool, Halt>,
    ) -> Result<Verdict, Halt> {
        let (mark, mut ways) = (self.mark(), (from..count).filter(|&way| is_likely(way)));
        while let Some(way) = ways.next() {
            watch::poll()?;
            if holds(self, way)? {
                return Ok(ways.next().map_or(Verdict::Holds, Verdict::HoldsAndMore));
            }
            self.undo(&mark);
        }
        Ok(Verdict::Fails)
    }

    /// Gives an unknown name the first value that the waiting `≠` and `∉` allow.
    fn invent(&mut self, name: &Term, first: Symbol) -> Result<Option<bool>, Halt> {
        let signature = self.signature;
        if name.head().is_some() {
            return Ok(Some(true));
        }
        let (mut tasks, mut keys) = (Vec::new(), FxHashSet::default());
        for task in self.waiting.iter().filter(|task| task.variables().any(|variable| variable.is(name))) {
            let (Some(op), task) = (signature.op(task).filter(|op| op.asks_freshness()), signature.resolved(task)?)
            else {
                continue;
            };
            if op == Op::NotInDomain && task.parts()[0].is(name) {
                keys.extend(entries(&task.parts()[1]).iter().flatten().filter_map(|node| node.parts()[1].symbol()));
            }
            tasks.push((op, task));
        }
        let mark = self.mark();
        'variants: for variant in
            signature.variants(first).filter(|variant| !keys.contains(variant)).take(MOST_VARIANTS)
        {
            self.undo(&mark);
            if !self.unify(name, &Term::Name(variant))? {
                continue;
            }
            for (op, task) in &tasks {
                match self.test(*op, signature.resolved(task)?.parts())? {
                    Some(false) => continue 'variants,
                    // The other side of a `≠` may be a name that is invented next.
                    None if *op != Op::Differ => break 'variants,
                    _ => {}
                }
            }
            return Ok(Some(true));
        }
        self.undo(&mark);
        Ok(None)
    }
}

/// `None` for a division by zero.
#[inline(always)]
pub(in crate::rules) fn arithmetic(op: Op, a: &Int, b: &Int) -> Result<Option<Term>, Halt> {
    Ok(match op {
        Op::Add => Some(Term::Int(a.add(b)?)),
        Op::Subtract => Some(Term::Int(a.sub(b)?)),
        Op::Multiply => Some(Term::Int(a.mul(b)?)),
        Op::Divide => a.div(b).transpose()?.map(Term::Int),
        Op::Modulo => a.rem(b).transpose()?.map(Term::Int),
        Op::Less => Some(Term::boolean(a < b)),
        Op::AtMost => Some(Term::boolean(a <= b)),
        Op::Greater => Some(Term::boolean(a > b)),
        Op::AtLeast => Some(Term::boolean(a >= b)),
        _ => None,
    })
}
