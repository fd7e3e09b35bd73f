//! Records, unions, lists and declared types, and `case`.

use crate::base::name::{Labels, Name};
use crate::ml::term::{Arm, Constructor, Datatype, Kind, Term, Type, Unary};
use crate::ml::types::book::Rule;
use crate::ml::types::context::Bindings;
use crate::ml::types::fault::{Demand, Place, Problem, Stop};
use crate::ml::types::goal::{Node, Typed};
use crate::ml::types::ty::{Sort, Ty};

impl Node {
    /// Each `Γ ⊢ eᵢ : τᵢ` gives `Γ ⊢ {l₁=e₁, …} : {l₁: τ₁, …}`.
    pub(super) async fn t_record(&self, labels: &Labels, fields: &[Term]) -> Typed {
        let mut row = Vec::new();
        for (l, e) in labels.iter().zip(fields) {
            row.push((l.clone(), self.premise(e).await));
        }
        Ok(Ty::row(Sort::Record, row, Ty::closed()))
    }

    /// `Γ ⊢ e : {l: τ, ..ρ}` gives `Γ ⊢ #l e : τ`.
    pub(super) async fn t_proj(&self, l: &Name, e: &Term) -> Typed {
        let t = self.premise(e).await;
        self.label(e, &t, Sort::Record, l, Unary::Project)
    }

    /// `Γ ⊢ e : τ` gives `Γ ⊢ [l=e] : [l: τ, ..ρ]`.
    pub(super) async fn t_union(&self, l: &Name, e: &Term) -> Typed {
        let tau = self.premise(e).await;
        Ok(Ty::having(Sort::Union, l, &tau, self.goal.context.level))
    }

    /// `Γ ⊢ e : [l: τ, ..ρ]` gives `Γ ⊢ ?l e : bool`.
    pub(super) async fn t_test(&self, l: &Name, e: &Term) -> Typed {
        let t = self.premise(e).await;
        self.label(e, &t, Sort::Union, l, Unary::Test)?;
        Ok(Ty::bool())
    }

    /// `Γ ⊢ e : [l: τ, ..ρ]` gives `Γ ⊢ %l e : τ`.
    pub(super) async fn t_extract(&self, l: &Name, e: &Term) -> Typed {
        let t = self.premise(e).await;
        self.label(e, &t, Sort::Union, l, Unary::Extract)
    }

    /// `Γ ⊢ e₁ : τ` and `Γ ⊢ e₂ : τ list` give `Γ ⊢ e₁ :: e₂ : τ list`.
    pub(super) async fn t_cons(&self, e1: &Term, e2: &Term) -> Typed {
        let t1 = self.premise(e1).await;
        let t2 = self.premise(e2).await;
        let second = if let Kind::Cons(second, _) = e2.kind() { Some(self.at(second)) } else { None };
        self.checker().cons((self.at(e1), &t1), (self.at(e2), &t2), second)
    }

    /// `C : σ -> τ` and `Γ ⊢ e : σ` give `Γ ⊢ C e : τ`; and `C : τ` gives `Γ ⊢ C : τ`.
    pub(super) async fn t_con(&self, c: &Constructor, e: Option<&Term>) -> Typed {
        let [sigma, tau] = self.constructor(c)?;
        if let Some(e) = e {
            self.premise_of(e, &sigma, Demand::Constructed(c.clone())).await?;
        }
        Ok(tau)
    }

    /// `σ` is declared as `{l: τ, …}` and `Γ ⊢ e : σ` give `Γ ⊢ e.l : τ`.
    pub(super) async fn t_field(&self, record: &Datatype, index: u32, e: &Term) -> Typed {
        let [fields, sigma] = self.constructor(&record.first())?;
        self.premise_of(e, &sigma, Demand::Operator(Unary::Field(record.clone(), index))).await?;
        self.label(e, &fields, Sort::Record, &record.fields()[index as usize], Unary::Project)
    }

    /// `Γ ⊢ e : σ` and each `Γ ⊢ eᵢ : τᵢ` give `Γ ⊢ {e with lᵢ=eᵢ, …} : τ`, where `τ` is an instance of
    /// `{lᵢ: τᵢ, …}` as it is declared, and `σ` is one that agrees with it on the other fields.
    pub(super) async fn t_with(&self, e: &Term, changes: &Term) -> Typed {
        let no_rule = || Err(self.goal.here().has(Problem::NoRule));
        let Kind::Data(c, Some(changes)) = changes.kind() else { return no_rule() };
        let Kind::Record(labels, values) = changes.kind() else { return no_rule() };
        let ([old, sigma], [new, tau]) = (self.constructor(c)?, self.constructor(c)?);
        let field = |row: &Ty, l: &Name| self.label(e, row, Sort::Record, l, Unary::Project);
        for l in c.datatype.fields().iter().filter(|l| labels.position(l).is_none()) {
            self.need(e, &field(&old, l)?, &field(&new, l)?, Demand::Updated)?;
        }
        self.premise_of(e, &sigma, Demand::Updated).await?;
        for (l, value) in labels.iter().zip(values) {
            self.premise_of(value, &field(&new, l)?, Demand::Constructed(c.clone())).await?;
        }
        Ok(tau)
    }

    /// `Γ ⊢ e : σ`, each `pᵢ : σ ⊣ Δᵢ` and each `Γ, Δᵢ ⊢ eᵢ : τ` give `Γ ⊢ case e of p₁ => e₁ | … : τ`.
    pub(super) async fn t_case(&self, e: &Term, arms: &[Arm]) -> Typed {
        let sigma = self.premise(e).await;
        let deltas = self.checker().case_patterns(self.at(e), &sigma, arms, self.goal.context.level)?;
        self.arms(Rule::Case, arms, deltas, None).await
    }

    /// For each arm, `Γ, Δᵢ ⊢ gᵢ : bool` if it has a guard, and `Γ, Δᵢ ⊢ eᵢ : τ`. The `first` place
    /// that has the type `τ` sets it.
    pub(super) async fn arms(
        &self,
        rule: Rule,
        arms: &[Arm],
        deltas: Vec<Bindings>,
        mut first: Option<(Place, Ty)>,
    ) -> Typed {
        for (arm, delta) in arms.iter().zip(deltas) {
            let ((guard, e), context) = (arm.guard(), self.goal.context.with(delta));
            let at = |e: &Term| Place::Term(e.clone(), context.clone());
            if let Some(guard) = guard {
                let t = self.premise_in(context.clone(), guard).await;
                self.checker().need(at(guard), &t, &Ty::bool(), Demand::Guard(rule))?;
            }
            let t = self.premise_in(context.clone(), e).await;
            match &first {
                Some((_, tau)) if self.checker().joins(e, &t, tau)? => {}
                Some((first, tau)) => {
                    self.checker().need(at(e), &t, tau, Demand::Arm { rule, first: first.clone() })?
                }
                None => first = Some((at(e), t)),
            }
        }
        Ok(first.map_or_else(|| self.fresh(), |(_, tau)| tau))
    }

    /// `τ = rec a = σ` and `Γ ⊢ e : σ[a := τ]` give `Γ ⊢ fold e as τ : τ`.
    pub(super) async fn t_fold(&self, e: &Term, written: &Type) -> Typed {
        let t = self.premise(e).await;
        self.checker().folded(self.at(e), &t, written, self.goal.context.level)
    }

    /// `Γ ⊢ e : τ` and `τ = rec a = σ` give `Γ ⊢ unfold e : σ[a := τ]`.
    pub(super) async fn t_unfold(&self, e: &Term) -> Typed {
        let tau = self.premise(e).await;
        self.checker().unroll(Rule::Unfold, self.at(e), &tau)
    }

    fn constructor(&self, c: &Constructor) -> Result<[Ty; 2], Stop> {
        self.checker().constructor(c, self.goal.context.level, self.goal.here())
    }

    /// The `τ` for which `t` is `{l: τ, ..ρ}` or `[l: τ, ..ρ]`, as the operator needs of `e : t`.
    fn label(&self, e: &Term, t: &Ty, sort: Sort, l: &Name, operator: fn(Name) -> Unary) -> Typed {
        if let Some(tau) = self.checker().rows.label(t, sort, l) {
            return Ok(tau);
        }
        let tau = self.fresh();
        let wanted = Ty::having(sort, l, &tau, self.goal.context.level);
        self.need(e, t, &wanted, Demand::Operator(operator(l.clone()))).map(|()| tau)
    }
}
