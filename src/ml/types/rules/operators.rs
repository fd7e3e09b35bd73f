//! Integers, booleans and the primitives.

use crate::ml::term::{Binary, Has, Primitive, Term};
use crate::ml::types::class::Class;
use crate::ml::types::fault::{Demand, Problem, Stop};
use crate::ml::types::goal::{Node, Typed};
use crate::ml::types::ty::Ty;

impl Node {
    /// `Γ ⊢ e₁ : int` and `Γ ⊢ e₂ : int` give `Γ ⊢ e₁ + e₂ : int`.
    pub(super) async fn t_arith(&self, op: Binary, e1: &Term, e2: &Term) -> Typed {
        self.premise_of(e1, &Ty::int(), Demand::Operand(op)).await?;
        self.premise_of(e2, &Ty::int(), Demand::Operand(op)).await?;
        Ok(Ty::int())
    }

    /// `Γ ⊢ e₁ : τ` and `Γ ⊢ e₂ : τ` give `Γ ⊢ e₁ < e₂ : bool`, if `τ` is ordered.
    pub(super) async fn t_cmp(&self, op: Binary, e1: &Term, e2: &Term) -> Typed {
        let tau = Ty::of_class(Class::ORDERED, self.goal.context.level);
        self.premise_of(e1, &tau, Demand::Operand(op)).await?;
        self.premise_of(e2, &tau, Demand::Operand(op)).await?;
        Ok(Ty::bool())
    }

    /// `Γ ⊢ e₁ : τ` and `Γ ⊢ e₂ : τ` give `Γ ⊢ e₁ = e₂ : bool`.
    pub(super) async fn t_eq(&self, operator: Binary, e1: &Term, e2: &Term) -> Typed {
        let tau = self.premise(e1).await;
        self.premise_of(e2, &tau, Demand::Comparand { operator, left: self.at(e1) }).await?;
        Ok(Ty::bool())
    }

    /// `Γ ⊢ e₁ : bool` and `Γ ⊢ e₂ : bool` give `Γ ⊢ e₁ && e₂ : bool`.
    pub(super) async fn t_logic(&self, op: Binary, e1: &Term, e2: &Term) -> Typed {
        self.premise_of(e1, &Ty::bool(), Demand::Operand(op)).await?;
        self.premise_of(e2, &Ty::bool(), Demand::Operand(op)).await?;
        Ok(Ty::bool())
    }

    /// `Γ ⊢ e₁ : bool`, `Γ ⊢ e₂ : τ` and `Γ ⊢ e₃ : τ` give `Γ ⊢ if e₁ then e₂ else e₃ : τ`.
    pub(super) async fn t_if(&self, e1: &Term, e2: &Term, e3: &Term) -> Typed {
        self.premise_of(e1, &Ty::bool(), Demand::Condition).await?;
        let tau = self.premise(e2).await;
        let t3 = self.premise(e3).await;
        if !self.checker().joins(e2, &tau, &t3)? {
            self.need(e3, &t3, &tau, Demand::Branch { first: self.at(e2) })?;
        }
        Ok(tau)
    }

    /// `op : σ₁ -> … -> σₙ -> τ` and each `Γ ⊢ eᵢ : σᵢ` give `Γ ⊢ op e₁ … eₙ : τ`.
    pub(super) async fn t_prim(&self, op: &'static Primitive, operands: &[Term]) -> Typed {
        let untyped = || self.goal.here().has(Problem::Untyped);
        let mut tau = Ty::of_primitive(op, self.goal.context.level).ok_or_else(untyped)?;
        if op.effects | Has::CONTROL == op.effects {
            self.checker().raises(self.goal.here(), &Ty::standard("exn", None))?;
        }
        for e in operands {
            let [sigma, rest] = tau.as_arrow().ok_or_else(untyped)?.clone();
            self.premise_of(e, &sigma, Demand::Primitive(op)).await?;
            tau = rest;
        }
        Ok(tau)
    }

    /// The premise `Γ ⊢ e : τ`, for a `τ` that the rule already has.
    pub(super) async fn premise_of(&self, e: &Term, tau: &Ty, demand: Demand) -> Result<(), Stop> {
        let found = self.premise(e).await;
        self.need(e, &found, tau, demand)
    }
}
