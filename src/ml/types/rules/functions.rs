//! Variables, functions and `let`.

use smallvec::{SmallVec, smallvec};

use crate::base::watch::{self, Halt};
use crate::ml::term::{Binary, Kind, Pattern, Term, Type, Unary};
use crate::ml::types::Dialect;
use crate::ml::types::book::Rule;
use crate::ml::types::checker::{Checker, Mode};
use crate::ml::types::context::Context;
use crate::ml::types::fault::{Demand, Place, Problem, Stop};
use crate::ml::types::goal::{Node, Typed};
use crate::ml::types::ty::Ty;
use crate::ml::types::unify::{expose, expose_inputs};

impl Node {
    /// `x : ∀α. σ ∈ Γ` gives `Γ ⊢ x : σ[α := τ]`.
    pub(super) fn t_var(&self, x: u32) -> Typed {
        let context = &self.goal.context;
        let scheme = context.schemes.get(x as usize).ok_or_else(|| self.goal.here().has(Problem::NoRule))?;
        self.checker().instantiate(scheme, context.level, self.goal.here())
    }

    /// `p : σ ⊣ Δ` and `Γ, Δ ⊢ e : τ` give `Γ ⊢ λp. e : σ -> τ`.
    pub(super) async fn t_lam(&self, p: &Pattern, e: &Term) -> Typed {
        let (sigma, delta) = self.checker().binder(p, self.goal.context.level)?;
        let tau = self.premise_in(self.goal.context.with(delta), e).await;
        Ok(Ty::arrow(&sigma, &tau))
    }

    /// `Γ ⊢ e₁ : σ -> τ` and `Γ ⊢ e₂ : σ` give `Γ ⊢ e₁ e₂ : τ`.
    pub(super) async fn t_app(&self, e1: &Term, e2: &Term) -> Typed {
        let t1 = self.premise(e1).await;
        let t2 = self.premise(e2).await;
        // If `e₁` is known to be a function, the argument takes the blame.
        if let Some([sigma, tau]) = t1.expanded().as_arrow() {
            self.need(e2, &t2, sigma, Demand::Argument { function: self.at(e1) })?;
            return Ok(tau.clone());
        }
        let tau = self.fresh();
        self.need(e1, &t1, &Ty::arrow(&t2, &tau), Demand::Function { argument: self.at(e2) })?;
        Ok(tau)
    }

    /// `Γ ⊢ e₁ : σ`, `p : σ ⊣ Δ` and `Γ, gen(Δ) ⊢ e₂ : τ` give `Γ ⊢ let p = e₁ in e₂ : τ`.
    pub(super) async fn t_let(&self, p: &Pattern, e1: &Term, e2: &Term) -> Typed {
        let sigma = self.premise_in(self.goal.context.deeper(), e1).await;
        let extended = self.checker().generalise(&self.goal.context, p, e1, &sigma)?;
        Ok(self.premise_in(extended, e2).await)
    }

    /// `Γ, x : τ ⊢ e : τ` gives `Γ ⊢ rec x = e : τ`.
    pub(super) async fn t_rec(&self, x: &Pattern, e: &Term) -> Typed {
        let (tau, delta) = self.checker().binder(x, self.goal.context.level)?;
        let t = self.premise_in(self.goal.context.with(delta), e).await;
        self.need(e, &t, &tau, Demand::Recursion { binder: Place::Pattern(x.clone()) })?;
        Ok(tau)
    }

    /// `Γ ⊢ e : τ` gives `Γ ⊢ (e : τ) : τ`.
    pub(super) async fn t_annot(&self, e: &Term, written: &Type) -> Typed {
        let t = self.premise(e).await;
        self.checker().annotated(self.at(e), &t, written, self.goal.context.level)
    }
}

impl Checker {
    /// `Γ, gen(Δ)`, where `e : t` and `p : t ⊣ Δ`. Only a value is generalised.
    pub(in crate::ml::types) fn generalise(
        &mut self,
        context: &Context,
        p: &Pattern,
        e: &Term,
        t: &Ty,
    ) -> Result<Context, Stop> {
        let (wanted, delta) = self.binder(p, context.level + 1)?;
        let demand = Demand::Matched { rule: Rule::Let, pattern: Place::Pattern(p.clone()) };
        self.need(Place::Term(e.clone(), context.clone()), t, &wanted, demand)?;
        self.written.leave(context.level);
        if self.input.mode == Mode::ByName || is_nonexpansive(e, self.dialect)? {
            return Ok(context.with_generalised(delta));
        }
        if self.dialect == Dialect::Ocaml {
            expose_inputs(t, context.level)?;
            return Ok(context.with_generalised(delta));
        }
        expose(t, context.level)?;
        Ok(context.with(delta))
    }
}

/// Whether the term's value can hold no cell that evaluating it has made: the test of the value
/// restriction (Wright, 1995). OCaml also looks through the forms that only choose or bind.
pub(in crate::ml::types) fn is_nonexpansive(term: &Term, dialect: Dialect) -> Result<bool, Halt> {
    let mut pending: SmallVec<[&Term; 4]> = smallvec![term];
    while let Some(term) = pending.pop() {
        watch::poll()?;
        match (term.kind(), dialect) {
            _ if term.is_value() => {}
            (Kind::Var(_) | Kind::Def(_), _) => {}
            (Kind::Rec(_, e) | Kind::Fold(e, _) | Kind::Annot(e, _), _) => pending.push(e),
            (kind, _) if kind.is_constructor() => pending.extend(kind.children()),
            (Kind::If(_, e1, e2), Dialect::Ocaml) => pending.extend([e1, e2]),
            (Kind::Binary(Binary::Seq, _, e), Dialect::Ocaml) => pending.push(e),
            (
                kind @ (Kind::Let(..)
                | Kind::Case(..)
                | Kind::When(..)
                | Kind::Unary(Unary::Field(..) | Unary::Raise, _)),
                Dialect::Ocaml,
            ) => pending.extend(kind.children()),
            _ => return Ok(false),
        }
    }
    Ok(true)
}
