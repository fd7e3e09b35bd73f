//! The typing rules, `Γ ⊢ e : τ`, read as Hindley–Milner inference. Each is a function of the rule's
//! name that awaits its premises in order. [`super::book`] has them as they are printed.
//!
//! A type may have variables that a later premise solves, so a finished tree shows the final types.

mod control;
mod data;
mod functions;
mod operators;

pub(super) use functions::is_nonexpansive;

use super::book::Rule;
use super::checker::{Checker, Mode};
use super::fault::Problem;
use super::goal::{Goal, Node, Typed};
use super::ty::Ty;
use crate::base::watch::Halt;
use crate::ml::term::{Binary, Control, Gap, Kind, Unary};

impl Node {
    /// There is one rule for each form.
    pub(super) async fn rule(&self) -> Typed {
        let has_no_rule = |problem| Err(self.goal.here().has(problem));
        if self.checker().is_cut(&self.goal)? {
            return self.cut().await;
        }
        match self.goal.term.kind() {
            Kind::Var(x) => self.t_var(*x),
            Kind::Free(name) => has_no_rule(Problem::Unbound(name.clone())),
            Kind::Def(f) => self.checker().t_name(f, self.goal.context.level, self.goal.here()),
            Kind::Lam(p, e) => self.t_lam(p, e).await,
            Kind::App(e1, e2) => self.t_app(e1, e2).await,
            Kind::Let(p, e1, e2) => self.t_let(p, e1, e2).await,
            Kind::Rec(x, e) => self.t_rec(x, e).await,
            Kind::Annot(e, written) => self.t_annot(e, written).await,
            Kind::Marked(_, e) => Ok(self.premise(e).await),

            Kind::Lit(literal) => Ok(Ty::of_literal(literal)),
            Kind::If(e1, e2, e3) => self.t_if(e1, e2, e3).await,
            Kind::Prim(primitive, operands) => self.t_prim(primitive, operands).await,
            Kind::Binary(op, e1, e2) => match op {
                Binary::Add | Binary::Sub | Binary::Mul | Binary::Div | Binary::Mod => self.t_arith(*op, e1, e2).await,
                Binary::Lt | Binary::Le | Binary::Gt | Binary::Ge => self.t_cmp(*op, e1, e2).await,
                Binary::Eq | Binary::Ne => self.t_eq(*op, e1, e2).await,
                Binary::And | Binary::Or => self.t_logic(*op, e1, e2).await,
                Binary::Assign => self.t_assign(e1, e2).await,
                Binary::Seq => self.t_seq(e1, e2).await,
                Binary::With => self.t_with(e1, e2).await,
            },
            Kind::Unary(op, e) => match op {
                Unary::Project(l) => self.t_proj(l, e).await,
                Unary::Field(record, index) => self.t_field(record, *index, e).await,
                Unary::Test(l) => self.t_test(l, e).await,
                Unary::Extract(l) => self.t_extract(l, e).await,
                Unary::Unfold => self.t_unfold(e).await,
                Unary::Ref => self.t_ref(e).await,
                Unary::Deref => self.t_deref(e).await,
                Unary::Return => self.t_return(e).await,
                Unary::Raise => self.t_raise(e).await,
                Unary::Callcc => self.t_callcc(e).await,
                Unary::Reset => has_no_rule(Problem::Delimited),
            },

            Kind::Record(labels, fields) => self.t_record(labels, fields).await,
            Kind::Union(l, e) => self.t_union(l, e).await,
            Kind::Nil => Ok(Ty::list(&self.fresh())),
            Kind::Cons(e1, e2) => self.t_cons(e1, e2).await,
            Kind::Data(c, e) => self.t_con(c, e.as_ref()).await,
            Kind::Case(e, arms) => self.t_case(e, arms).await,
            Kind::Fold(e, written) => self.t_fold(e, written).await,

            Kind::Loc(l) => Ok(Ty::reference(&self.checker().cell(*l))),
            Kind::While(e1, e2) => self.t_while(e1, e2).await,
            Kind::For(_, i, bounds, e) => self.t_for(i, bounds, e).await,
            Kind::Try(e, arms) => self.t_try(e, arms).await,
            Kind::Capture(Control::Letcc, k, e) => self.t_letcc(k, e).await,
            Kind::Continuation(Control::Letcc, context) => self.t_cont(context).await,
            Kind::Gap(Gap::Hole) => self.t_hole(),

            Kind::Capture(Control::Shift, ..) | Kind::Continuation(Control::Shift, _) => {
                has_no_rule(Problem::Delimited)
            }
            Kind::Call(_) => has_no_rule(Problem::Untyped),
            Kind::When(..) | Kind::Thunk(..) | Kind::Closure(..) | Kind::Gap(_) => has_no_rule(Problem::NoRule),
        }
    }

    /// ```text
    /// Γ ⊢ e : σ    Γ ⊢ K : σ > τ
    /// ──────────────────────────
    ///        Γ ⊢ K[e] : τ
    /// ```
    async fn cut(&self) -> Typed {
        let Goal { context, term, .. } = &self.goal;
        let e = term.kind().child(0).ok_or_else(|| self.goal.here().has(Problem::NoRule))?;
        let is_bound = matches!(term.kind(), Kind::Let(..));
        let sigma = self.premise_in(if is_bound { context.deeper() } else { context.clone() }, e).await;
        Ok(self.ask(Goal { hole: Some(sigma), ..self.goal.clone() }).await)
    }
}

impl Checker {
    /// Whether the goal is derived as `K[e]`. A `let` of a value is not: its type alone does not
    /// tell the frame that it may generalise.
    pub(super) fn is_cut(&self, goal: &Goal) -> Result<bool, Halt> {
        Ok(match goal.term.kind() {
            _ if self.input.mode != Mode::Frames || goal.hole.is_some() => false,
            Kind::Let(_, bound, _) => !is_nonexpansive(bound, self.dialect)?,
            kind => Rule::of(kind).has_frame(),
        })
    }
}
