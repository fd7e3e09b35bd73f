//! The typing rules, `Γ ⊢ e : τ`, read as Hindley–Milner inference. [`super::book`] has them as
//! they are printed.
//!
//! A rule is asked again after each premise, with the types that it has so far. Those may have
//! variables that a later premise solves, so a finished tree shows the final types.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::book::Rule;
use super::checker::{Checker, Mode};
use super::context::Context;
use super::fault::{Demand, Place, Problem, Stop};
use super::goal::Goal;
use super::ty::{Head, Sort, Ty};
use super::unify::expose;
use crate::base::name::Labels;
use crate::base::watch::{self, Halt};
use crate::ml::term::{Binary, Kind, Literal, Pattern, Term, Unary};

/// What a rule does next.
pub(super) enum Next {
    Conclude(Ty),
    /// Derives a child in the same context.
    Child(usize),
    /// Derives a child in another context.
    Under(Context, usize),
    /// Remembers a type for the variables of the first child, then derives it.
    Bind(Ty, Context),
    Fields(Labels),
    /// Derives these arms; each must have this type, or else that of the first.
    Arms(Rc<[Goal]>, Option<Ty>),
}

impl Checker {
    /// The rule for a term, given the types that it has found so far.
    pub(super) fn rule(&mut self, goal: &Goal, known: &[Ty]) -> Result<Next, Stop> {
        use Next::{Child, Conclude};
        let (context, at) = (&goal.context, |term: &Term| goal.place(term));
        Ok(match (goal.term.kind(), known) {
            (Kind::Lit(Literal::Int(_)), _) => Conclude(Ty::int()),
            (Kind::Lit(Literal::Bool(_)), _) => Conclude(Ty::bool()),
            (Kind::Nil, _) => Conclude(Ty::list(&context.fresh())),
            (Kind::Var(index), _) => match context.schemes.get(*index as usize) {
                Some(scheme) => Conclude(self.instantiate(scheme, context.level, goal.here())?),
                None => return Err(goal.here().has(Problem::NoRule)),
            },
            (Kind::Free(name), _) => return Err(goal.here().has(Problem::Unbound(name.clone()))),
            (Kind::Def(def), _) => Conclude(self.name(def, context.level, goal.here())?),
            (Kind::Loc(loc), _) => Conclude(Ty::reference(&self.cell(*loc))),
            (Kind::Thunk(..) | Kind::Closure(..) | Kind::Gap(_), _) => return Err(goal.here().has(Problem::NoRule)),

            (Kind::Lam(p, _) | Kind::Rec(p, _), []) => {
                let (t, bindings) = self.binder(p, context.level)?;
                Next::Bind(t, context.with(bindings))
            }
            (Kind::Let(..), []) => Next::Under(context.deeper(), 0),
            (Kind::Record(labels, _), _) => Next::Fields(labels.clone()),
            (_, []) | (Kind::Lam(..) | Kind::Rec(..), [_]) => Child(0),
            (Kind::App(..) | Kind::Cons(..), [_]) | (Kind::If(..), [_, _]) => Child(known.len()),

            (Kind::Lam(..), [t1, .., t2]) => Conclude(Ty::arrow(t1, t2)),
            (Kind::Rec(p, e), [t, .., body]) => {
                self.need(at(e), body, t, Demand::Recursion { binder: Place::Pattern(p.clone()) })?;
                Conclude(t.clone())
            }
            (Kind::App(e1, e2), [t1, .., t2]) => Conclude(self.application(goal, (e1, t1), (e2, t2))?),
            (Kind::Let(p, e1, _), [t1]) => Next::Under(self.bind(context, p, e1, t1)?, 1),
            (Kind::Let(..), [.., t2]) => Conclude(t2.clone()),
            (Kind::If(e1, ..), [t1]) => {
                self.need(at(e1), t1, &Ty::bool(), Demand::Condition)?;
                Child(1)
            }
            (Kind::If(_, e2, e3), [.., t2, t3]) => {
                self.need(at(e3), t3, t2, Demand::Branch { first: at(e2) })?;
                Conclude(t2.clone())
            }
            (Kind::Binary(op, e1, _), [t1]) => {
                self.operand(*op, at(e1), t1)?;
                Child(1)
            }
            (Kind::Binary(op, e1, e2), [t1, .., t2]) => Conclude(self.binary(goal, *op, (e1, t1), (e2, t2))?),
            (Kind::Unary(op, e), [t, ..]) => Conclude(self.unary(context, op, at(e), t)?),
            (Kind::Union(tag, _), [t, ..]) => Conclude(Ty::having(Sort::Union, tag, t, context.level)),
            (Kind::Cons(e1, e2), [t1, .., t2]) => {
                let second = if let Kind::Cons(second, _) = e2.kind() { Some(at(second)) } else { None };
                Conclude(self.cons((at(e1), t1), (at(e2), t2), second)?)
            }
            (Kind::Case(e, arms), [t, ..]) => Next::Arms(self.case_arms(context, at(e), t, arms)?, None),
            (Kind::Try(_, arms), [t, ..]) => Next::Arms(self.handlers(context, arms)?, Some(t.clone())),
            (Kind::Fold(e, written), [t, ..]) => Conclude(self.folded(at(e), t, written, context.level)?),
            (Kind::Annot(e, written), [t, ..]) => Conclude(self.annotated(at(e), t, written, context.level)?),
            (Kind::Marked(..), [t, ..]) => Conclude(t.clone()),
            _ => return Err(goal.here().has(Problem::NoRule)),
        })
    }

    /// `e₁ : σ -> τ` and `e₂ : σ` give `e₁ e₂ : τ`.
    fn application(&mut self, goal: &Goal, (e1, t1): (&Term, &Ty), (e2, t2): (&Term, &Ty)) -> Result<Ty, Stop> {
        let function = t1.expanded();
        if let (Head::Arrow, [parameter, result]) = (function.head(), function.parts()) {
            self.need(goal.place(e2), t2, parameter, Demand::Argument { function: goal.place(e1) })?;
            return Ok(result.clone());
        }
        let result = goal.context.fresh();
        self.need(goal.place(e1), t1, &Ty::arrow(t2, &result), Demand::Function { argument: goal.place(e2) })?;
        Ok(result)
    }

    /// The context of the body of `let p = e in …`, where `e : t`. Only a value is generalised.
    pub(super) fn bind(&mut self, context: &Context, p: &Pattern, e: &Term, t: &Ty) -> Result<Context, Stop> {
        let (wanted, bindings) = self.binder(p, context.level + 1)?;
        let demand = Demand::Matched { rule: Rule::Let, pattern: Place::Pattern(p.clone()) };
        self.need(Place::Term(e.clone(), context.clone()), t, &wanted, demand)?;
        self.written.leave(context.level);
        if self.input.mode == Mode::ByName || is_nonexpansive(e)? {
            return Ok(context.with_generalised(bindings));
        }
        expose(t, context.level)?;
        Ok(context.with(bindings))
    }

    /// The operators on integers and booleans need the same type of each operand.
    fn operand(&mut self, op: Binary, e: Place, t: &Ty) -> Result<(), Stop> {
        match Rule::of_binary(op) {
            Rule::Arith | Rule::Cmp => self.need(e, t, &Ty::int(), Demand::Operand(op)),
            Rule::Logic => self.need(e, t, &Ty::bool(), Demand::Operand(op)),
            _ => Ok(()),
        }
    }

    fn binary(&mut self, goal: &Goal, op: Binary, left: (&Term, &Ty), right: (&Term, &Ty)) -> Result<Ty, Stop> {
        let ((e1, t1), (e2, t2)) = ((goal.place(left.0), left.1), (goal.place(right.0), right.1));
        self.operand(op, e2.clone(), t2)?;
        Ok(match op {
            Binary::Add | Binary::Sub | Binary::Mul | Binary::Div | Binary::Mod => Ty::int(),
            Binary::Lt | Binary::Le | Binary::Gt | Binary::Ge | Binary::And | Binary::Or => Ty::bool(),
            Binary::Eq | Binary::Ne => {
                self.need(e2, t2, t1, Demand::Comparand { operator: op, left: e1 })?;
                Ty::bool()
            }
            Binary::Assign => {
                let contents = goal.context.fresh();
                self.need(e1.clone(), t1, &Ty::reference(&contents), Demand::Operand(op))?;
                self.need(e2, t2, &contents, Demand::Assigned { cell: e1 })?;
                contents
            }
            Binary::Seq | Binary::With => t2.clone(),
        })
    }

    fn unary(&mut self, context: &Context, op: &Unary, e: Place, t: &Ty) -> Result<Ty, Stop> {
        let any = context.fresh();
        let (operand, result) = match op {
            Unary::Project(label) => (Ty::having(Sort::Record, label, &any, context.level), any),
            Unary::Test(tag) => (Ty::having(Sort::Union, tag, &any, context.level), Ty::bool()),
            Unary::Extract(tag) => (Ty::having(Sort::Union, tag, &any, context.level), any),
            Unary::Deref => (Ty::reference(&any), any),
            Unary::Raise => (Ty::int(), any),
            Unary::Reset | Unary::Callcc | Unary::Field(..) => return Err(e.has(Problem::NoRule)),
            Unary::Ref => return Ok(Ty::reference(t)),
            Unary::Unfold => return self.unroll(Rule::Unfold, e, t),
            Unary::Return => return self.returns(e, t).map(|()| any),
        };
        self.need(e, t, &operand, Demand::Operator(op.clone()))?;
        Ok(result)
    }

    /// `e₁ : τ` and `e₂ : τ list` give `e₁ :: e₂ : τ list`, for patterns too. If the `second`
    /// element is written out, it takes the blame.
    pub(super) fn cons(&mut self, head: (Place, &Ty), tail: (Place, &Ty), second: Option<Place>) -> Result<Ty, Stop> {
        let list = Ty::list(head.1);
        match second.zip(tail.1.expanded().parts().first()) {
            Some((second, t)) => self.need(second, t, head.1, Demand::Element { previous: head.0 })?,
            None => self.need(tail.0, tail.1, &list, Demand::Tail { head: head.0 })?,
        }
        Ok(list)
    }

    /// Notes that a place can end the whole input with a value of type `t`.
    pub(super) fn returns(&mut self, place: Place, t: &Ty) -> Result<(), Stop> {
        let (answer, earlier) = (self.input.answer.clone(), self.input.returned.get_or_insert(place.clone()).clone());
        self.need(place, t, &answer, Demand::Returned { earlier })
    }
}

/// Whether evaluating the term can make no cell: the test of the value restriction (Wright, 1995).
pub(super) fn is_nonexpansive(term: &Term) -> Result<bool, Halt> {
    let mut pending: SmallVec<[&Term; 4]> = smallvec![term];
    while let Some(term) = pending.pop() {
        watch::poll()?;
        match term.kind() {
            _ if term.is_value() => {}
            Kind::Var(_) | Kind::Def(_) => {}
            Kind::Rec(_, e) | Kind::Fold(e, _) | Kind::Annot(e, _) => pending.push(e),
            kind if kind.is_constructor() => pending.extend(kind.children()),
            _ => return Ok(false),
        }
    }
    Ok(true)
}
