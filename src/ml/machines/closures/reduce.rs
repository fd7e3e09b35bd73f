//! The table of contractions, on closures. Each rule is that of `rules::contraction`.

use super::closure::{Closure, Env, Parts};
use super::machine::{Focus, Frame, Machine, Moved, Stop};
use super::matching::Misfit;
use crate::base::int::Int;
use crate::base::watch::Halt;
use crate::ml::rules::Passing;
use crate::ml::term::{Binary, Kind, Pattern, Term, Unary};

impl<'a> Machine<'a> {
    /// Goes on with a form whose first child is `v`.
    #[inline(always)]
    pub(super) fn with_first(&mut self, code: &'a Term, env: Env, v: Closure<'a>) -> Moved<'a> {
        let frame = Frame::First(code, env);
        match code.kind() {
            Kind::App(_, e) => {
                let argument = self.memory.close(e, env);
                self.apply(code, v, argument)
            }
            // let p = v in e ⟶ e[p := v]
            Kind::Let(p, _, e) => self.bind(frame, p, v, e, env),
            // case v of … | p => e | … ⟶ e[p := v], for the first p that v does not refute
            Kind::Case(_, arms) => match self.choose_arm(arms, v, env) {
                Ok(result) => Ok(self.step_to(result)),
                Err(misfit) => self.unblock(frame, v, misfit),
            },
            // if true then e₁ else e₂ ⟶ e₁        if false then e₁ else e₂ ⟶ e₂
            Kind::If(_, e1, e2) => match self.shape(v) {
                Some(Closure::True) => Ok(self.step_into(e1, env)),
                Some(Closure::False) => Ok(self.step_into(e2, env)),
                _ => self.stuck(frame, v),
            },
            Kind::Binary(op, _, e) => match (op, self.shape(v)) {
                // true && e ⟶ e        false || e ⟶ e        v; e ⟶ e
                (Binary::And, Some(Closure::True)) | (Binary::Or, Some(Closure::False)) | (Binary::Seq, Some(_)) => {
                    Ok(self.step_into(e, env))
                }
                // false && e ⟶ false        true || e ⟶ true
                (Binary::And | Binary::Or, Some(truth @ (Closure::True | Closure::False))) => Ok(self.step_to(truth)),
                (Binary::And | Binary::Or | Binary::Seq, _) => self.stuck(frame, v),
                (_, None) if self.passing == Passing::Name => self.stuck(frame, v),
                _ => {
                    self.frames.push(Frame::Second(code, v));
                    Ok(Focus::Eval(self.memory.close(e, env)))
                }
            },
            Kind::Unary(op, _) => self.unary(frame, op, v),
            // try v with … ⟶ v
            Kind::Try(..) => Ok(self.step_to(v)),
            _ => Err(Box::new(Stop::Unexplained)),
        }
    }

    /// Goes on with an application or an operator whose children are `v1` and `v2`.
    #[inline(always)]
    pub(super) fn with_both(&mut self, code: &'a Term, v1: Closure<'a>, v2: Closure<'a>) -> Moved<'a> {
        let Kind::Binary(op, ..) = code.kind() else { return self.apply(code, v1, v2) };
        let result = match (op, self.shape(v1), self.shape(v2)) {
            // ℓ := v | σ ⟶ v | σ[ℓ ↦ v]
            (Binary::Assign, Some(Closure::Loc(loc)), _) => {
                self.cells.insert(loc, v2);
                Some(v2)
            }
            (_, Some(left), Some(right)) => match (self.memory.integer(left), self.memory.integer(right)) {
                (Some(m), Some(n)) => self.arithmetic(*op, &m, &n)?,
                _ if matches!(op, Binary::Eq | Binary::Ne) => self.compare(*op, left, right)?,
                // It may order text or floats, or update a record.
                (None, None) if *op == Binary::With || self.are_literals(left, right) => {
                    return Err(Box::new(Stop::Unexplained));
                }
                _ => None,
            },
            _ => None,
        };
        match result {
            Some(result) => Ok(self.step_to(result)),
            None => self.stuck(Frame::Second(code, v1), v2),
        }
    }

    fn are_literals(&self, left: Closure<'a>, right: Closure<'a>) -> bool {
        [left, right].iter().all(|&it| matches!(self.memory.code(it).map(Term::kind), Some(Kind::Lit(_))))
    }

    /// A copy of a constructor in which one part has been evaluated.
    #[inline(always)]
    pub(super) fn with_part(&mut self, constructor: Closure<'a>, index: u32, part: Closure<'a>) -> Closure<'a> {
        let Some(code) = self.memory.code(constructor) else { return constructor };
        let mut parts = self.memory.parts(constructor);
        parts[index as usize] = part;
        Closure::Form(self.memory.form(code, Env::EMPTY, parts))
    }

    /// (λp. e) v ⟶ e[p := v]
    #[inline(always)]
    fn apply(&mut self, code: &'a Term, f: Closure<'a>, v: Closure<'a>) -> Moved<'a> {
        match self.shape(f) {
            Some(Closure::Code(function, env)) if let Kind::Lam(p, e) = function.kind() => {
                let before = self.steps;
                let next = self.bind(Frame::Second(code, f), p, v, e, env);
                self.calls += self.steps - before;
                next
            }
            Some(_) => self.stuck(Frame::Second(code, f), v),
            // With a free variable at its head, an application is as evaluated as it can be.
            None => Ok(Focus::Value(self.fill(Frame::Second(code, f), v))),
        }
    }

    /// Steps to `e[p := v]`, where `v` is in the hole of `frame`.
    #[inline(always)]
    fn bind(&mut self, frame: Frame<'a>, p: &'a Pattern, v: Closure<'a>, e: &'a Term, env: Env) -> Moved<'a> {
        match self.substitute(p, v, e, env) {
            Ok(result) => Ok(self.step_to(result)),
            Err(misfit) => self.unblock(frame, v, misfit),
        }
    }

    /// `None` if the operator is not defined on these integers.
    #[inline(always)]
    fn arithmetic(&mut self, op: Binary, m: &Int, n: &Int) -> Result<Option<Closure<'a>>, Halt> {
        let truth = |holds| Ok(Some(Closure::bool(holds)));
        let number = match op {
            Binary::Add => Some(m.add(n)),
            Binary::Sub => Some(m.sub(n)),
            Binary::Mul => Some(m.mul(n)),
            Binary::Div => m.div(n),
            Binary::Mod => m.rem(n),
            Binary::Lt => return truth(m < n),
            Binary::Le => return truth(m <= n),
            Binary::Gt => return truth(m > n),
            Binary::Ge => return truth(m >= n),
            Binary::Eq => return truth(m == n),
            Binary::Ne => return truth(m != n),
            Binary::And | Binary::Or | Binary::Assign | Binary::Seq | Binary::With => None,
        };
        Ok(number.transpose()?.map(|number| match number {
            Int::Small(small) => Closure::Int(small),
            big => {
                // A few of these may be worth a collection.
                self.next_pause = 0;
                self.memory.fresh_digits += big.min_digits();
                Closure::Big(self.memory.integers.add(big))
            }
        }))
    }

    #[inline(always)]
    fn unary(&mut self, frame: Frame<'a>, op: &Unary, v: Closure<'a>) -> Moved<'a> {
        let shape = self.shape(v).unwrap_or(v);
        let result = match (op, self.memory.code(shape).map(Term::kind), shape) {
            // #lᵢ {l₁=v₁, …, lₙ=vₙ} ⟶ vᵢ
            (Unary::Project(label), Some(Kind::Record(labels, _)), _) => {
                labels.position(label).and_then(|index| self.memory.part(shape, index))
            }
            // ?l [l=v] ⟶ true        ?l [m=v] ⟶ false
            (Unary::Test(label), Some(Kind::Union(tag, _)), _) => Some(Closure::bool(tag == label)),
            // %l [l=v] ⟶ v
            (Unary::Extract(label), Some(Kind::Union(tag, _)), _) if tag == label => self.memory.part(shape, 0),
            // ref v | σ ⟶ ℓ | σ, ℓ ↦ v
            (Unary::Ref, ..) => {
                self.newest_cell.0 += 1;
                self.cells.insert(self.newest_cell, v);
                Some(Closure::Loc(self.newest_cell))
            }
            // !ℓ | σ ⟶ σ(ℓ) | σ
            (Unary::Deref, _, Closure::Loc(loc)) => match self.cells.get(&loc) {
                Some(&contents) => Some(contents),
                None => self.task.store.get(loc).map(|contents| self.memory.close(contents, Env::EMPTY)),
            },
            // E[return v] ⟶ v
            (Unary::Return, ..) => {
                let jump = self.close_with(&self.templates.returning, Env::EMPTY, v);
                self.discard_frames(0, jump);
                Some(v)
            }
            (Unary::Raise, ..) => return self.throw(frame, v),
            (Unary::Reset | Unary::Callcc | Unary::Field(..), ..) => return Err(Box::new(Stop::Unexplained)),
            (Unary::Project(_) | Unary::Test(_) | Unary::Extract(_) | Unary::Deref | Unary::Unfold, ..) => None,
        };
        match result {
            Some(result) => Ok(self.step_to(result)),
            None => self.stuck(frame, v),
        }
    }

    /// try E[raise v] with … ⟶ the arm that matches, or `raise v`
    #[inline(always)]
    fn throw(&mut self, frame: Frame<'a>, v: Closure<'a>) -> Moved<'a> {
        let handler = self.frames.iter().enumerate().rev().find_map(|(depth, frame)| match *frame {
            Frame::First(code, env) if let Kind::Try(_, arms) = code.kind() => Some((depth, arms, env)),
            _ => None,
        });
        let (depth, arms, env) = handler.ok_or(Stop::Uncaught(v))?;
        let jump = self.close_with(&self.templates.raising, Env::EMPTY, v);
        let result = match self.choose_arm(arms, v, env) {
            Ok(result) => result,
            Err(Misfit::Refuted) => jump,
            Err(misfit) => return self.unblock(frame, v, misfit),
        };
        self.discard_frames(depth, jump);
        Ok(self.step_to(result))
    }

    /// Evaluates in place the part of `v` that a pattern needs, if that is what keeps it from matching.
    #[inline(always)]
    fn unblock(&mut self, frame: Frame<'a>, v: Closure<'a>, misfit: Misfit) -> Moved<'a> {
        match misfit {
            Misfit::Needs => {
                self.frames.push(frame);
                Ok(Focus::Eval(self.descend_path(v)))
            }
            Misfit::Refuted | Misfit::Stuck => self.stuck(frame, v),
            Misfit::Declined => Err(Box::new(Stop::Unexplained)),
        }
    }

    /// No rule applies to `frame[v]`. In normal order, there may still be redexes inside it.
    #[inline(always)]
    fn stuck(&mut self, frame: Frame<'a>, v: Closure<'a>) -> Moved<'a> {
        match self.passing {
            Passing::Need => Err(Box::new(Stop::Unexplained)),
            _ => Ok(Focus::Value(self.fill(frame, v))),
        }
    }

    /// `frame[v]`. A thunk stays as it is: its hole is in the heap.
    #[inline(always)]
    pub(super) fn fill(&mut self, frame: Frame<'a>, v: Closure<'a>) -> Closure<'a> {
        match frame {
            Frame::First(code, env) => Closure::Form(self.memory.form(code, env, Parts::from_slice(&[v]))),
            Frame::Second(code, first) => Closure::Form(self.memory.form(code, Env::EMPTY, [first, v].into())),
            Frame::Part(constructor, index) => self.with_part(constructor, index, v),
            Frame::Force(thunk) => Closure::Thunk(thunk),
        }
    }
}
