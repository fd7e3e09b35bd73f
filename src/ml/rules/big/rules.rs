//! The rules for `ρ ⊢ e ⇓ v`, each in one piece, with its premises in order. Where a comment leaves
//! `ρ ⊢` out, it is the conclusion's. [`super::variables`] says what `ρ, p ↦ v` is under each strategy.

use smallvec::smallvec;

use super::Variables;
use super::goal::{Exit, Goal};
use super::node::Conclusion::{self, Abrupt, Again, Allocate, Body, Call, Last, Print, Unrolled, Value, Write};
use super::node::{Derived, Node, Pause, Stop};
use crate::base::watch::Halt;
use crate::language::Phrase;
use crate::ml::rules::Passing;
use crate::ml::rules::contraction::{
    Binding, Blocked, Matched, Reduct, Rule, binary, contract, faults, function, matched, rec_of_non_value,
    two_integers, unknown_location,
};
use crate::ml::term::{Arm, Binary, Control, Direction, Env, Kind, Pattern, Term, Unary};

impl<'a> Node<'_, 'a> {
    #[inline(always)]
    pub(super) fn rule(&mut self) -> Derived<'a> {
        let Goal { term, env, .. } = self.goal;
        match term.kind() {
            _ if self.goal.is_top() => self.top(),
            Kind::Lit(literal) => self.by(literal.rule_name()).itself(),
            Kind::Nil => self.by("Nil").itself(),
            Kind::Loc(_) => self.by("Loc").itself(),
            Kind::Continuation(..) => self.by("Cont").itself(),

            Kind::Var(_) | Kind::Free(_) => self.by("Var").variable(),
            Kind::Def(_) => self.by("Name").variable(),
            // ρ ⊢ λp. e ⇓ ⟨λp. e, ρ⟩
            Kind::Lam(..) => Ok(Value(self.by("Lam").rules.function(term, env)?)),
            Kind::Closure(..) if term.kind().is_canonical() => self.by("Lam").itself(),
            Kind::Closure(..) => Ok(Last(self.by("Var").rules.closed_goal(term.clone()))),
            Kind::App(e1, e2) => self.app(e1, e2),
            Kind::Call(parts) => self.call(parts),
            Kind::Let(p, e1, e2) => self.let_in(p, e1, e2),
            Kind::Rec(x, e) => self.by("Rec").rec(term, (x, e), env),

            Kind::Record(..) => self.by("Record").constructor(),
            Kind::Union(..) => self.by("Union").constructor(),
            Kind::Cons(..) => self.by("Cons").constructor(),
            Kind::Data(..) => self.by("Data").constructor(),
            Kind::Case(e, arms) => self.case(e, arms),
            // e ⇓ v gives fold e as τ ⇓ v
            Kind::Fold(e, _) => Ok(Last(self.by("Fold").here(e))),

            Kind::If(e, e1, e2) => self.conditional(e, e1, e2),
            Kind::While(e1, e2) => self.while_loop(e1, e2),
            Kind::For(direction, i, bounds, e) => self.for_loop(*direction, i, bounds, e),
            Kind::Try(e, arms) => self.try_with(e, arms),
            Kind::Capture(Control::Letcc, k, e) => self.letcc(k, e),

            Kind::Prim(primitive, operands) => self.by(Rule::Delta(primitive).stem()).primitive(operands),
            Kind::Binary(op, e1, e2) => match op {
                Binary::And => self.by("And").connective(*op, e1, e2),
                Binary::Or => self.by("Or").connective(*op, e1, e2),
                Binary::Seq => self.sequence(e1, e2),
                Binary::Assign => self.assign(e1, e2),
                Binary::Add | Binary::Sub | Binary::Mul | Binary::Div | Binary::Mod => self.operator(*op, e1, e2),
                Binary::Lt | Binary::Le | Binary::Gt | Binary::Ge => self.operator(*op, e1, e2),
                Binary::Eq | Binary::Ne | Binary::With => self.operator(*op, e1, e2),
            },
            Kind::Unary(op, e) => match op {
                Unary::Project(_) | Unary::Field(..) => self.by("Proj").selector(e),
                Unary::Test(_) => self.by("Test").selector(e),
                Unary::Extract(_) => self.by("Extract").selector(e),
                // e ⇓ v gives unfold e ⇓ v
                Unary::Unfold => Ok(Last(self.by("Unfold").here(e))),
                // e ⇓ v gives ref e ⇓ ℓ, for a new ℓ that holds v
                Unary::Ref => Ok(Allocate(self.by("Ref").premise(e)?.clone())),
                Unary::Deref => self.deref(e),
                // e ⇓ v gives return e ⇓ return v, and raise e ⇓ raise v
                Unary::Return => Ok(Abrupt(Exit::Return, self.by("Ret").premise(e)?.clone())),
                Unary::Raise => Ok(Abrupt(Exit::Raise, self.by("Raise").premise(e)?.clone())),
                Unary::Callcc => self.callcc(e),
                Unary::Reset => Err(self.by("Reset").needs_small_steps()),
            },

            Kind::Capture(Control::Shift, ..) => Err(self.by("Shift").needs_small_steps()),
            Kind::When(..) | Kind::Annot(..) | Kind::Thunk(..) | Kind::Gap(_) | Kind::Marked(..) => {
                Err(self.by("Val").stuck())
            }
        }
    }

    /// `v ⇓ v`
    #[inline(always)]
    fn itself(&self) -> Derived<'a> {
        Ok(Value(self.goal.term.clone()))
    }

    /// `ρ ⊢ x ⇓ ρ(x)`. If that is not yet a value, a premise evaluates it.
    #[inline(always)]
    fn variable(&self) -> Derived<'a> {
        let Goal { term: x, env, .. } = self.goal;
        let found = self.rules.look_up(x, env)?.ok_or_else(|| self.says(x.kind(), self.rules.unbound(x)))?;
        if self.rules.is_value(&found) {
            return Ok(Value(found));
        }
        let goal = self.rules.closed_goal(self.rules.passing.behind_names(&found).unrolled());
        match (x.kind(), goal.term.kind(), self.rules.passing) {
            (Kind::Var(_), Kind::Rec(x, e), Passing::Value) => self.rec(&goal.term, (x, e), &goal.env),
            _ => Ok(Last(goal)),
        }
    }

    /// `e₁ ⇓ ⟨λp. e, ρ′⟩`, `e₂ ⇓ v₂` and `ρ′, p ↦ v₂ ⊢ e ⇓ v` give `e₁ e₂ ⇓ v`.
    #[inline(always)]
    fn app(&mut self, e1: &Term, e2: &Term) -> Derived<'a> {
        let v1 = self.by("App").premise(e1)?;
        let v2 = self.argument(e2)?;
        let (code, closure) = function(self.rules.passing.behind_names(v1));
        match code.kind() {
            Kind::Lam(p, e) => Ok(Call(Binding::new(p, self.matches(p, 1, &v2)?, e, closure))),
            _ => self.throw(v1, v2),
        }
    }

    /// `e₀ ⇓ ⟨λp. e, ρ′⟩`, each `eᵢ ⇓ vᵢ` and `ρ′, p ↦ [v₁, …, vₙ] ⊢ e ⇓ v` give `(e₀ e₁ … eₙ) ⇓ v`.
    fn call(&mut self, parts: &[Term]) -> Derived<'a> {
        let v0 = self.by("App").premise(&parts[0])?;
        self.premises(&parts[1..self.rules.passing.operands(self.goal.term.kind())])?;
        let arguments: Vec<Term> = self.redex().children().skip(1).cloned().collect();
        let (code, closure) = function(self.rules.passing.behind_names(v0));
        match (code.kind(), arguments.as_slice()) {
            (Kind::Lam(p, e), _) => match matched(p, &Term::list(arguments), self.rules.passing, &self.rules.store) {
                Ok(Matched::Yes(values)) => Ok(Call(Binding::new(p, values, e, closure))),
                _ => Err(self.stuck()),
            },
            (_, []) => self.throw(v0, Term::unit()),
            (_, [v]) => self.throw(v0, v.clone()),
            _ => Err(self.stuck()),
        }
    }

    /// `e₁ ⇓ v₁` and `ρ, p ↦ v₁ ⊢ e₂ ⇓ v` give `let p = e₁ in e₂ ⇓ v`.
    fn let_in(&mut self, p: &'a Pattern, e1: &Term, e2: &'a Term) -> Derived<'a> {
        let v1 = self.by("Let").argument(e1)?;
        Ok(Body(Binding::new(p, self.matches(p, 0, &v1)?, e2, None)))
    }

    /// `rec x = v ⇓ v[x := rec x = v]`. By name the body need not be a value, and is a premise.
    fn rec(&self, rec: &Term, (x, e): (&Pattern, &Term), env: &Env) -> Derived<'a> {
        let body = self.rules.unrolled(rec, (x, e), env)?;
        if self.rules.passing == Passing::Name {
            return Ok(Again(body));
        }
        match self.rules.as_value(&body.term, &body.env)? {
            Some(v) => Ok(Unrolled(x.as_name().cloned(), v)),
            None => Err(self.says(rec.closed_by(env)?.kind(), rec_of_non_value())),
        }
    }

    /// Each `eᵢ ⇓ vᵢ` gives `C(e₁, …, eₙ) ⇓ C(v₁, …, vₙ)`. By name there is no premise.
    fn constructor(&mut self) -> Derived<'a> {
        let term = &self.goal.term;
        match term.kind() {
            Kind::Data(_, None) => return self.itself(),
            _ if self.rules.variables == Variables::Substitution && self.rules.is_value(term) => {
                return self.by("Val").itself();
            }
            _ if self.rules.passing == Passing::Name => {}
            Kind::Record(_, fields) => self.premises(fields)?,
            form => form.children().try_for_each(|e| self.premise(e).map(drop))?,
        }
        Ok(Value(Term::new(self.redex())))
    }

    /// `e₁ ⇓ v₁` and `ρ, p ↦ v₁ ⊢ e ⇓ v` give `case e₁ of … | p => e | … ⇓ v`, for the first arm that
    /// `v₁` does not refute. Each guard that is tried is one more premise.
    fn case(&mut self, e1: &Term, arms: &'a [Arm]) -> Derived<'a> {
        let v1 = self.by("Case").argument(e1)?;
        self.first_arm(arms)?.map(Body).map_err(|redex| {
            let why = faults::no_arm(redex.child(0).unwrap_or(&v1));
            self.blocked(redex, why)
        })
    }

    /// `e ⇓ true` and `e₁ ⇓ v`, or `e ⇓ false` and `e₂ ⇓ v`, give `if e then e₁ else e₂ ⇓ v`.
    #[inline(always)]
    fn conditional(&mut self, e: &Term, e1: &Term, e2: &Term) -> Derived<'a> {
        let b = self.by("If").premise(e)?;
        Ok(match self.truth("if", b)? {
            true => Last(self.by("IfTrue").here(e1)),
            false => Last(self.by("IfFalse").here(e2)),
        })
    }

    /// `e₁ ⇓ true` and `e₂ ⇓ v` give `e₁ && e₂ ⇓ v`; `e₁ ⇓ false` gives `e₁ && e₂ ⇓ false`. Dually for `||`.
    fn connective(&mut self, op: Binary, e1: &Term, e2: &Term) -> Derived<'a> {
        let v1 = self.premise(e1)?;
        let b = self.truth(op.sign(), v1)?;
        Ok(if b == (op == Binary::And) { Last(self.here(e2)) } else { Value(Term::bool(b)) })
    }

    /// `e₁ ⇓ v₁` and `e₂ ⇓ v₂` give `e₁ ⊕ e₂ ⇓ δ(⊕, v₁, v₂)`.
    #[inline(always)]
    fn operator(&mut self, op: Binary, e1: &Term, e2: &Term) -> Derived<'a> {
        let v1 = self.by(Rule::of_operator(op).stem()).premise(e1)?;
        let v2 = self.premise(e2)?;
        match binary(op, v1, v2, self.rules.passing) {
            Ok(Reduct::Value(v)) => Ok(Value(v)),
            _ => self.delta(),
        }
    }

    /// `e ⇓ {…, l=v, …}` gives `#l e ⇓ v`, and likewise for `?l` and `%l`.
    fn selector(&mut self, e: &Term) -> Derived<'a> {
        self.premise(e)?;
        self.delta()
    }

    /// Each `eᵢ ⇓ vᵢ` gives `op e₁ … eₙ ⇓ δ(op, v₁, …, vₙ)`, for the operands in which `op` is strict.
    fn primitive(&mut self, operands: &[Term]) -> Derived<'a> {
        self.premises(&operands[..self.rules.passing.operands(self.goal.term.kind())])?;
        self.delta()
    }

    /// `e₁ ⇓ v₁` and `e₂ ⇓ v` give `e₁; e₂ ⇓ v`.
    fn sequence(&mut self, e1: &Term, e2: &Term) -> Derived<'a> {
        self.by("Seq").premise(e1)?;
        Ok(Last(self.here(e2)))
    }

    /// `e ⇓ ℓ` gives `!e ⇓ σ(ℓ)`. What a lazy run has left in the cell is evaluated by a premise.
    fn deref(&mut self, e: &Term) -> Derived<'a> {
        let v = self.by("Deref").premise(e)?;
        let &Kind::Loc(l) = self.shape(v) else { return Err(self.stuck()) };
        let held = self.rules.store.get(l).ok_or_else(|| self.says(&self.redex(), unknown_location(l)))?.clone();
        Ok(if self.rules.is_value(&held) { Value(held) } else { Last(self.rules.closed_goal(held)) })
    }

    /// `e₁ ⇓ ℓ` and `e₂ ⇓ v` give `e₁ := e₂ ⇓ v`, and then `ℓ` holds `v`.
    fn assign(&mut self, e1: &Term, e2: &Term) -> Derived<'a> {
        let v1 = self.by("Assign").premise(e1)?;
        let v = self.premise(e2)?;
        let &Kind::Loc(l) = self.shape(v1) else { return Err(self.stuck()) };
        Ok(Write(l, v.clone(), v.clone()))
    }

    /// `e₁ ⇓ false` gives `while e₁ do e₂ done ⇓ ()`; so do `e₁ ⇓ true`, `e₂ ⇓ v` and the loop again.
    fn while_loop(&mut self, e1: &Term, e2: &Term) -> Derived<'a> {
        let b = self.by("While").premise(e1)?;
        if !self.truth("while", b)? {
            self.by("WhileFalse");
            return Ok(Value(Term::unit()));
        }
        self.by("WhileTrue").premise(e2)?;
        Ok(Again(self.here(&self.goal.term)))
    }

    /// `e₁ ⇓ m` and `e₂ ⇓ n` give `for i = e₁ to e₂ do e done ⇓ ()` if `m > n`, and otherwise with
    /// `ρ, i ↦ m ⊢ e ⇓ v` and the loop from `m + 1`.
    fn for_loop(&mut self, direction: Direction, i: &Pattern, [e1, e2]: &[Term; 2], e: &Term) -> Derived<'a> {
        let v1 = self.by("For").premise(e1)?;
        let v2 = self.premise(e2)?;
        let (m, n) = two_integers("for", v1, v2, self.rules.passing).map_err(|_| self.stuck())?;
        if direction.is_over(m, n) {
            self.by("ForDone");
            return Ok(Value(Term::unit()));
        }
        let values = smallvec![Term::int(m.clone()); i.binds() as usize];
        self.value_of(|it| it.rules.bind(Binding::new(i, values, e, None), &it.goal.env, false))?;
        Ok(Again(self.here(&Term::new(next_turn(self.redex())?))))
    }

    /// `e ⇓ v` gives `try e with … ⇓ v`. And `e ⇓ raise v₁` with `ρ, p ↦ v₁ ⊢ e′ ⇓ v` gives
    /// `try e with … | p => e′ | … ⇓ v`; if every arm is refuted, the raise goes on.
    fn try_with(&mut self, e: &Term, arms: &'a [Arm]) -> Derived<'a> {
        let result = self.by("Try").result_of(|it| Ok(it.here(e)))?;
        match result.exit() {
            Exit::Normal => Ok(Value(result.value.clone())),
            Exit::Raise => Ok(self
                .by("Catch")
                .first_arm(arms)?
                .map_or_else(|redex| Abrupt(Exit::Raise, redex.child(0).unwrap_or(&result.value).clone()), Body)),
            Exit::Return | Exit::Throw => Err(self.abort(result)),
        }
    }

    /// `ρ, k ↦ ⟨E⟩ ⊢ e ⇓ v` gives `letcc k in e ⇓ v`, where `E` is what the rules below have yet to do.
    fn letcc(&mut self, k: &'a Pattern, e: &'a Term) -> Derived<'a> {
        let values = smallvec![self.by("Letcc").continuation()?; k.binds() as usize];
        Ok(Body(Binding::new(k, values, e, None)))
    }

    /// `e ⇓ v₁` and `v₁ ⟨E⟩ ⇓ v` give `callcc e ⇓ v`.
    fn callcc(&mut self, e: &Term) -> Derived<'a> {
        let v1 = self.by("Callcc").premise(e)?;
        Ok(Last(self.rules.closed_goal(Term::new(Kind::App(v1.clone(), self.continuation()?)))))
    }

    /// `e₁ ⇓ ⟨E⟩` and `e₂ ⇓ v` give `e₁ e₂ ⇓ ⟨E⟩ v`, which is an abrupt result.
    fn throw(&mut self, k: &'a Term, v: Term) -> Derived<'a> {
        let k @ Kind::Continuation(control, _) = self.shape(k) else { return Err(self.stuck()) };
        if *control == Control::Shift || self.rules.frames.is_none() {
            return Err(self.needs_small_steps());
        }
        self.by("Throw");
        Ok(Abrupt(Exit::Throw, Term::new(Kind::App(Term::new(k.clone()), v))))
    }

    /// At the root of a program with continuations, `e ⇓ ⟨E⟩ v` and `E[v] ⇓ v′` give `e ⇓ v′`.
    fn top(&mut self) -> Derived<'a> {
        let result = self.by("Top").result_of(|it| Ok(it.here(&it.goal.term)))?;
        match (result.exit(), result.value.kind()) {
            (Exit::Throw, Kind::App(k, v)) => {
                let plugged = k.kind().child(0).ok_or_else(|| self.stuck())?.plugged(v)?;
                Ok(Again(self.by("Jump").rules.closed_goal(plugged).top_if(true)))
            }
            (exit, _) => Ok(Abrupt(exit, result.value.clone())),
        }
    }

    /// The result of an operator or a primitive: what its axiom gives for the operands' values.
    #[inline(never)]
    fn delta(&mut self) -> Derived<'a> {
        let (rules, env) = (self.rules, &self.goal.env);
        self.insisting(|redex| -> Result<Conclusion, Blocked> {
            Ok(match contract(redex, rules.passing, &rules.store)?.1 {
                Reduct::Value(v) => Value(v),
                Reduct::Term(e) => Last(rules.closed_goal(e)),
                Reduct::Rest(e) => Last(rules.goal(e, env.clone())),
                Reduct::Set(l, v) => Write(l, v, Term::unit()),
                Reduct::Print(text) => Print(text),
                // The forms that give these have rules of their own.
                Reduct::Branch(_)
                | Reduct::Bind(_)
                | Reduct::Guard(..)
                | Reduct::Unroll(_)
                | Reduct::Allocate(_)
                | Reduct::Read(_)
                | Reduct::Write(..)
                | Reduct::Return(_)
                | Reduct::Raise(_)
                | Reduct::Capture(..)
                | Reduct::Callcc(_)
                | Reduct::Throw(_) => return Err(faults::no_redex(redex)),
            })
        })
    }

    fn continuation(&self) -> Result<Term, Pause> {
        self.rules.continuation()?.ok_or_else(|| self.needs_small_steps())
    }

    #[cold]
    fn needs_small_steps(&self) -> Pause {
        self.says(&self.redex(), Phrase::new("this strategy has no such continuations; use `:eager` or `:lazy`", []))
    }

    #[cold]
    fn says(&self, redex: &Kind, why: Phrase) -> Pause {
        Pause::Stop(Stop::Stuck(Box::new((redex.clone(), why))))
    }
}

/// `for i = m to n do e done`, from the next `m`.
pub(super) fn next_turn(mut for_loop: Kind) -> Result<Kind, Halt> {
    if let Kind::For(direction, _, bounds, _) = &mut for_loop
        && let Ok((m, _)) = two_integers("for", &bounds[0], &bounds[1], Passing::Value)
    {
        bounds[0] = Term::int(direction.after(m)?);
    }
    Ok(for_loop)
}
