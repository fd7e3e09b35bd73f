//! Takes the step at a redex that the search has found.

use super::Order;
use super::frame::Purpose;
use super::machine::{Failure, Focus, Machine, PUSH};
use crate::base::watch::Halt;
use crate::language::{Move, Phrase};
use crate::ml::rules::contraction::{
    Binding, Blocked, Passing, Reduct, Rule, contract, guarded_case, rec_of_non_value, unknown_location,
};
use crate::ml::term::{Arm, Control, Kind, Term};

impl Machine {
    pub(super) fn reduce(&mut self, redex: Kind) -> Result<Move, Halt> {
        let blocked = match contract(&redex, self.order.passing(), &self.store) {
            Ok((_, Reduct::Raise(raised))) => match self.catch(raised) {
                Ok(Some(Move::Step)) => return Ok(Move::Step),
                Ok(Some(_)) => return Ok(self.end_at(Focus::Form(redex, usize::MAX))),
                Ok(None) => {
                    let failure = Failure::Uncaught(raised.clone());
                    return Ok(self.end_at(Focus::Failed(Term::new(redex), failure)));
                }
                Err(blocked) => blocked,
            },
            Ok((_, Reduct::Capture(control, ..))) if let Err(blocked) = self.extent_of(control) => blocked,
            Ok(_) if self.is_looking_ahead => return Ok(self.end_at(Focus::Form(redex, usize::MAX))),
            Ok((rule, reduct)) => match self.build(reduct, &redex) {
                Ok(result) if matches!(rule, Rule::Beta) => return Ok(self.called(redex, result)),
                Ok(result) => return Ok(self.stepped(rule, result)),
                Err(blocked) => blocked,
            },
            Err(blocked) => blocked,
        };
        self.unblock(redex, blocked)
    }

    #[inline(always)]
    pub(super) fn stepped(&mut self, rule: Rule, result: Term) -> Move {
        (self.log.rule, self.log.is_fresh, self.focus) = (Some(rule), true, Focus::Eval(result));
        if self.wants_collection() && self.collector.is_automatic {
            self.collect_garbage(&[]);
        }
        Move::Step
    }

    #[inline(always)]
    fn called(&mut self, call: Kind, body: Term) -> Move {
        self.log.calls += 1;
        self.log.callee = if let Kind::App(function, _) = call { Some(function) } else { call.child(0).cloned() };
        let fused = matches!(body.kind(), Kind::Case(..) | Kind::Prim(..)).then(|| self.rest_of_call(&body));
        let (rule, result) = fused.flatten().unwrap_or((Rule::Beta, body));
        self.stepped(rule, result)
    }

    /// By value, a call also takes the step that is only there because of how its function is encoded:
    ///
    /// (function … | p -> e | …) v ⟶ e[p := v], and a primitive under its own name is that primitive.
    #[inline(never)]
    fn rest_of_call(&mut self, body: &Term) -> Option<(Rule, Term)> {
        let (callee, is_primitive) = (self.log.callee.as_ref()?, matches!(body.kind(), Kind::Prim(..)));
        let is_encoded = matches!(Passing::Value.behind_names(callee).unrolled().kind(), Kind::Lam(p, _) if p.is_implicit())
            || matches!(callee.kind(), Kind::Def(def) if is_primitive && def.is_library() && is_only_primitive(&def.expression()));
        if !is_encoded || self.order != Order::Eager || self.next_operand(body.kind(), 0).is_some() {
            return None;
        }
        let (rule, reduct) = contract(body.kind(), Passing::Value, &self.store).ok()?;
        Some((if is_primitive { rule } else { Rule::Beta }, self.build(reduct, body.kind()).ok()?))
    }

    /// The term that takes the place of the redex.
    #[inline(always)]
    fn build(&mut self, reduct: Reduct, redex: &Kind) -> Result<Term, Blocked> {
        Ok(match reduct {
            Reduct::Value(result) | Reduct::Term(result) | Reduct::Rest(result) => result,
            Reduct::Branch(result) | Reduct::Raise(result) => result.clone(),
            Reduct::Bind(binding) => {
                if let (Kind::Let(..), Some(name)) = (redex, binding.pattern.as_name()) {
                    self.log.locals.remember(name, &binding.values[0]);
                }
                self.substitute(binding)?
            }
            Reduct::Guard(binding, subject, others) => self.enter_guard(binding, subject, others)?,
            Reduct::Unroll(body) => body.instantiate(&[Term::new(redex.clone())])?,
            // ref v | σ ⟶ ℓ | σ, ℓ ↦ v
            Reduct::Allocate(value) => Term::new(Kind::Loc(self.store.allocate(value.clone()))),
            // !ℓ | σ ⟶ σ(ℓ) | σ
            Reduct::Read(loc) => {
                self.store.get(loc).ok_or_else(|| Blocked::Stuck(unknown_location(loc).into()))?.clone()
            }
            // ℓ := v | σ ⟶ v | σ[ℓ ↦ v]
            Reduct::Write(loc, value) => {
                self.store.set(loc, value.clone());
                value.clone()
            }
            Reduct::Set(loc, value) => {
                self.store.set(loc, value);
                Term::unit()
            }
            // print s | out ⟶ () | out s
            Reduct::Print(text) => self.store.print(&text).map(|()| Term::unit())?,
            Reduct::Capture(control, k, e) => self.capture(control, k, e)?,
            // E[callcc v] ⟶ E[v ⟨E⟩]
            Reduct::Callcc(v) => Term::new(Kind::App(v.clone(), self.continuation(Control::Letcc, 0)?)),
            Reduct::Throw(whole) => {
                self.discard_frames(0, &Term::new(redex.clone()));
                whole
            }
            // E[return v] ⟶ v
            Reduct::Return(value) => {
                self.discard_frames(0, &Term::new(redex.clone()));
                value.clone()
            }
        })
    }

    #[inline(always)]
    pub(super) fn substitute(&mut self, Binding { pattern, mut values, body, .. }: Binding) -> Result<Term, Halt> {
        if self.order == Order::Need {
            for (name, value) in pattern.names().zip(&mut values) {
                *value = self.heap.delay(name, value)?;
            }
        }
        body.instantiate(&values)
    }

    /// By need, the other arms must share the work that the guard does on the subject.
    fn enter_guard(&mut self, mut binding: Binding, subject: &Term, others: &[Arm]) -> Result<Term, Halt> {
        let mut shared = subject.clone();
        if let (Order::Need, Some(name)) = (self.order, binding.pattern.as_name()) {
            shared = self.heap.delay(name, subject)?;
            binding.values[0] = shared.clone();
        }
        Ok(guarded_case(shared, self.substitute(binding)?, others))
    }

    /// rec x = e ⟶ e[x := rec x = e]
    pub(super) fn unroll(&mut self, rec: Term) -> Result<Move, Halt> {
        let Kind::Rec(pattern, body) = rec.kind() else { return Ok(self.look_at(Focus::Eval(rec))) };
        if self.order == Order::Eager && !body.is_strict_value() {
            return Ok(self.end_at(Focus::Failed(rec, Failure::Stuck(rec_of_non_value().into()))));
        }
        if self.is_looking_ahead {
            return Ok(self.end_at(Focus::Eval(rec)));
        }
        let result = match pattern.as_name() {
            Some(name) if self.order == Order::Need => self.heap.delay(name, &rec),
            name => self.log.locals.unrolled(name, &rec, body),
        };
        self.focus = Focus::Eval(rec);
        Ok(self.stepped(Rule::Rec, result?))
    }

    #[inline(never)]
    fn unblock(&mut self, redex: Kind, blocked: Blocked) -> Result<Move, Halt> {
        Ok(match blocked {
            Blocked::Halt(halt) => {
                self.focus = Focus::Form(redex, usize::MAX);
                return Err(halt);
            }
            _ if self.order == Order::Applicative => self.look_at(Focus::Normal(Term::normal(redex))),
            Blocked::Stuck(_) if self.order.normalises() => self.look_at(Focus::Neutral(Term::new(redex))),
            Blocked::Stuck(why) => self.end_at(Focus::Failed(Term::new(redex), Failure::Stuck(why))),
            Blocked::Needs(path) if self.is_open_value_at(&redex, &path) => match (&redex, path.as_slice()) {
                (Kind::App(..), [0]) => self.look_at(Focus::Value(Term::new(redex))),
                _ => {
                    let part = self.order.passing().needed(&redex, &path);
                    let why = Phrase::quoting("the rule needs to know what {} is, but it has a free variable", part);
                    self.end_at(Focus::Failed(Term::new(redex), Failure::Stuck(why.into())))
                }
            },
            Blocked::Needs(path) => {
                let mut form = redex;
                for (depth, &index) in path.iter().rev().enumerate() {
                    self.push(form, index, Purpose::Operand);
                    if depth + 1 == path.len() {
                        break;
                    }
                    form = self.order.passing().behind_names(&self.focus.term()).kind().clone();
                }
                PUSH
            }
        })
    }

    /// Whether a part that a weak order needs is as evaluated as it can be: `x` or `x e …`.
    fn is_open_value_at(&self, redex: &Kind, path: &[usize]) -> bool {
        let passing = self.order.passing();
        if self.order.normalises() {
            return false;
        }
        let is_guard = matches!((redex, path), (Kind::Case(..), [.., 1..=usize::MAX]));
        if (self.order == Order::Eager && !is_guard) || matches!(path, [index] if *index < passing.operands(redex)) {
            return true;
        }
        let mut head = passing.needed(redex, path);
        while let Some(Kind::App(function, _)) = head.map(Term::kind) {
            head = Some(function);
        }
        self.free_is_value && head.is_some_and(|head| matches!(head.kind(), Kind::Free(_)))
    }
}

/// Whether a function is `λx. name x`.
fn is_only_primitive(function: &Term) -> bool {
    let body = function.kind().child(0).map(Term::kind);
    matches!(body, Some(Kind::Prim(_, operands)) if matches!(&operands[..], [only] if matches!(only.kind(), Kind::Var(0))))
}
