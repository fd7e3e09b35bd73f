//! Pattern matching on closures, in the order of `rules::contraction::matching`.

use smallvec::SmallVec;

use super::closure::{Closure, Env};
use super::machine::{Frame, Machine};
use crate::base::deep::grow;
use crate::ml::term::{Arm, Kind, Literal, Pattern, PatternKind, Term};

/// Why a pattern did not match.
#[derive(Clone, Copy)]
#[repr(u32)]
pub(super) enum Misfit {
    Refuted,
    /// The part at the end of [`Machine::path`] must be evaluated first.
    Needs,
    /// It met the wrong kind of value, or a part that will never be a value.
    Stuck,
    /// The arm has a guard, or a kind of pattern that this machine lacks.
    Declined,
}

impl<'a> Machine<'a> {
    /// `e[p := v]`, for the first arm that `v` does not refute.
    #[inline(always)]
    pub(super) fn choose_arm(&mut self, arms: &'a [Arm], v: Closure<'a>, env: Env) -> Result<Closure<'a>, Misfit> {
        for Arm { pattern, body } in arms {
            if matches!(body.kind(), Kind::When(..)) {
                return Err(Misfit::Declined);
            }
            match self.substitute(pattern, v, body, env) {
                Err(Misfit::Refuted) => {}
                decided => return decided,
            }
        }
        Err(Misfit::Refuted)
    }

    /// `e[p := v]`.
    #[inline(always)]
    pub(super) fn substitute(
        &mut self,
        p: &'a Pattern,
        v: Closure<'a>,
        e: &'a Term,
        mut env: Env,
    ) -> Result<Closure<'a>, Misfit> {
        if let Some(name) = p.as_name() {
            let bound = self.delay(name, v);
            return Ok(self.close_with(e, env, bound));
        }
        self.matched.resize(p.binds() as usize, (&self.templates.part, v));
        self.fits(p, v, 0)?;
        for index in 0..self.matched.len() {
            let (name, part) = self.matched[index];
            let bound = self.delay(name, part);
            env = self.memory.extend(env, bound);
        }
        Ok(self.memory.close(e, env))
    }

    /// Matches a pattern whose variables start at `first` in [`Machine::matched`].
    #[inline(always)]
    fn fits(&mut self, pattern: &'a Pattern, v: Closure<'a>, first: u32) -> Result<(), Misfit> {
        match pattern.bare().kind() {
            PatternKind::Wild => {}
            PatternKind::Var(name) => self.matched[first as usize] = (name, v),
            PatternKind::Or(..) | PatternKind::As(..) | PatternKind::Untyped(_) => return Err(Misfit::Declined),
            PatternKind::Fields(..) | PatternKind::Ref(_) => return Err(Misfit::Declined),
            pattern => match self.shape(v) {
                Some(shape) => grow(|| self.shape_fits(pattern, shape, first))?,
                None if self.is_neutral(v) => return Err(Misfit::Stuck),
                None => return Err(Misfit::Needs),
            },
        }
        Ok(())
    }

    fn shape_fits(&mut self, pattern: &'a PatternKind, shape: Closure<'a>, first: u32) -> Result<(), Misfit> {
        let only_if = |holds| if holds { Ok(()) } else { Err(Misfit::Refuted) };
        match (pattern, self.memory.code(shape).map(Term::kind)) {
            (PatternKind::Lit(Literal::Int(m)), _) if let Some(n) = self.memory.integer(shape) => only_if(*m == n),
            (PatternKind::Lit(Literal::Bool(truth)), _) if let Closure::True = shape => only_if(*truth),
            (PatternKind::Lit(Literal::Bool(truth)), _) if let Closure::False = shape => only_if(!truth),
            (PatternKind::Lit(wanted), Some(Kind::Lit(found))) if wanted.is_like(found) => {
                only_if(wanted.equals(found))
            }
            (PatternKind::Data(wanted, p), Some(Kind::Data(found, _))) if wanted.is_like(found) => {
                only_if(wanted == found)?;
                p.iter().try_for_each(|p| self.part_fits(p, shape, 0, first))
            }
            (PatternKind::Nil, Some(Kind::Nil)) => Ok(()),
            (PatternKind::Nil, Some(Kind::Cons(..))) | (PatternKind::Cons(..), Some(Kind::Nil)) => Err(Misfit::Refuted),
            (PatternKind::Cons(p, q), Some(Kind::Cons(..))) => {
                self.part_fits(p, shape, 0, first)?;
                self.part_fits(q, shape, 1, first + p.binds())
            }
            (PatternKind::Union(wanted, p, _), Some(Kind::Union(tag, _))) => {
                only_if(wanted == tag)?;
                self.part_fits(p, shape, 0, first)
            }
            (PatternKind::Record(wanted, patterns), Some(Kind::Record(labels, _))) if wanted.same_set(labels) => {
                let before = |count: &mut u32, p: &Pattern| Some(std::mem::replace(count, *count + p.binds()));
                let firsts: SmallVec<[u32; 4]> = patterns.iter().scan(first, before).collect();
                labels.iter().enumerate().try_for_each(|(index, label)| {
                    let at = wanted.position(label).unwrap_or(index);
                    self.part_fits(&patterns[at], shape, index, firsts[at])
                })
            }
            _ => Err(Misfit::Stuck),
        }
    }

    #[inline(always)]
    fn part_fits(&mut self, pattern: &'a Pattern, whole: Closure<'a>, index: usize, first: u32) -> Result<(), Misfit> {
        let part = self.memory.part(whole, index).ok_or(Misfit::Stuck)?;
        let fit = self.fits(pattern, part, first);
        if let Err(Misfit::Needs) = fit {
            self.path.push((Frame::Part(whole, index as u32), part));
        }
        fit
    }

    /// Goes into the part of `v` that a pattern [needs](Misfit::Needs).
    #[inline(always)]
    pub(super) fn descend_path(&mut self, mut v: Closure<'a>) -> Closure<'a> {
        while let Some((frame, part)) = self.path.pop() {
            self.frames.push(frame);
            v = part;
        }
        v
    }

    /// Whether a closure that has no shape is nevertheless as evaluated as it can be.
    #[inline(always)]
    fn is_neutral(&self, closure: Closure<'a>) -> bool {
        match closure {
            Closure::Code(code, _) => matches!(code.kind(), Kind::Free(_)),
            Closure::Thunk(_) => false,
            _ => true,
        }
    }
}
