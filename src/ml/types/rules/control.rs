//! The store, loops, exceptions and continuations.

use crate::ml::term::{Arm, Binary, Pattern, Term, Unary};
use crate::ml::types::book::Rule;
use crate::ml::types::fault::{Demand, Place, Problem};
use crate::ml::types::goal::{Node, Typed};
use crate::ml::types::ty::Ty;

impl Node {
    /// `Γ ⊢ e : τ` gives `Γ ⊢ ref e : τ ref`.
    pub(super) async fn t_ref(&self, e: &Term) -> Typed {
        let tau = self.premise(e).await;
        Ok(Ty::reference(&tau))
    }

    /// `Γ ⊢ e : τ ref` gives `Γ ⊢ !e : τ`.
    pub(super) async fn t_deref(&self, e: &Term) -> Typed {
        let tau = self.fresh();
        self.premise_of(e, &Ty::reference(&tau), Demand::Operator(Unary::Deref)).await?;
        Ok(tau)
    }

    /// `Γ ⊢ e₁ : τ ref` and `Γ ⊢ e₂ : τ` give `Γ ⊢ e₁ := e₂ : τ`.
    pub(super) async fn t_assign(&self, e1: &Term, e2: &Term) -> Typed {
        let (t1, t2, tau) = (self.premise(e1).await, self.premise(e2).await, self.fresh());
        self.need(e1, &t1, &Ty::reference(&tau), Demand::Operand(Binary::Assign))?;
        self.need(e2, &t2, &tau, Demand::Assigned { cell: self.at(e1) })?;
        Ok(tau)
    }

    /// `Γ ⊢ e₁ : σ` and `Γ ⊢ e₂ : τ` give `Γ ⊢ e₁; e₂ : τ`.
    pub(super) async fn t_seq(&self, e1: &Term, e2: &Term) -> Typed {
        self.premise(e1).await;
        Ok(self.premise(e2).await)
    }

    /// `Γ ⊢ e₁ : bool` and `Γ ⊢ e₂ : σ` give `Γ ⊢ while e₁ do e₂ done : unit`.
    pub(super) async fn t_while(&self, e1: &Term, e2: &Term) -> Typed {
        self.premise_of(e1, &Ty::bool(), Demand::Loop(Rule::While)).await?;
        self.premise(e2).await;
        Ok(Ty::unit())
    }

    /// `Γ ⊢ e₁ : int`, `Γ ⊢ e₂ : int` and `Γ, i : int ⊢ e : σ` give `Γ ⊢ for i = e₁ to e₂ do e done : unit`.
    pub(super) async fn t_for(&self, i: &Pattern, [e1, e2]: &[Term; 2], e: &Term) -> Typed {
        self.premise_of(e1, &Ty::int(), Demand::Loop(Rule::For)).await?;
        self.premise_of(e2, &Ty::int(), Demand::Loop(Rule::For)).await?;
        let delta = i.names().map(|name| (name.clone(), Ty::int())).collect();
        self.premise_in(self.goal.context.with(delta), e).await;
        Ok(Ty::unit())
    }

    /// `Γ ⊢ e : τ₀` gives `Γ ⊢ return e : τ`, where `τ₀` is the type of the whole input.
    pub(super) async fn t_return(&self, e: &Term) -> Typed {
        let t = self.premise(e).await;
        self.checker().returns(self.at(e), &t)?;
        Ok(self.fresh())
    }

    /// `Γ ⊢ e : ε` gives `Γ ⊢ raise e : τ`, where `ε` is `exn` or `int` for the whole input.
    pub(super) async fn t_raise(&self, e: &Term) -> Typed {
        let epsilon = self.checker().raised();
        self.premise_of(e, &epsilon, Demand::Operator(Unary::Raise)).await?;
        Ok(self.fresh())
    }

    /// `Γ ⊢ e : τ`, each `pᵢ : ε ⊣ Δᵢ` and each `Γ, Δᵢ ⊢ eᵢ : τ` give `Γ ⊢ try e with p₁ => e₁ | … : τ`.
    pub(super) async fn t_try(&self, e: &Term, arms: &[Arm]) -> Typed {
        let tau = self.premise(e).await;
        let deltas = self.checker().handler_patterns(arms, self.goal.context.level)?;
        self.arms(Rule::Try, arms, deltas, Some((self.at(e), tau))).await
    }

    /// `Γ, k : ∀α. τ -> α ⊢ e : τ` gives `Γ ⊢ letcc k in e : τ`. A call of `k` never returns, so it has any type.
    pub(super) async fn t_letcc(&self, k: &Pattern, e: &Term) -> Typed {
        let (context, tau) = (&self.goal.context, self.fresh());
        let delta = k.names().map(|name| (name.clone(), Ty::arrow(&tau, &context.deeper().fresh()))).collect();
        let t = self.premise_in(context.with_generalised(delta), e).await;
        self.need(e, &t, &tau, Demand::Continued { binder: Place::Pattern(k.clone()) })?;
        Ok(tau)
    }

    /// `Γ ⊢ e : (τ -> σ) -> τ` gives `Γ ⊢ callcc e : τ`.
    pub(super) async fn t_callcc(&self, e: &Term) -> Typed {
        let (tau, sigma) = (self.fresh(), self.fresh());
        self.premise_of(e, &Ty::arrow(&Ty::arrow(&tau, &sigma), &tau), Demand::Operator(Unary::Callcc)).await?;
        Ok(tau)
    }

    /// `□ : σ ⊢ E : τ₀` gives `Γ ⊢ ⟨E⟩ : σ -> τ`.
    pub(super) async fn t_cont(&self, context: &Term) -> Typed {
        let sigma = self.fresh();
        self.checker().input.holes.push(sigma.clone());
        let t = self.premise(context).await;
        self.checker().input.holes.pop();
        self.checker().returns(self.at(context), &t)?;
        Ok(Ty::arrow(&sigma, &self.fresh()))
    }

    /// The `σ` of the innermost continuation.
    pub(super) fn t_hole(&self) -> Typed {
        self.checker().input.holes.last().cloned().ok_or_else(|| self.goal.here().has(Problem::NoRule))
    }
}
