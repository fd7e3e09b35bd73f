//! The one table of contractions, which every built-in strategy shares. It says what a redex
//! becomes; which redex comes next, and how a variable gets its value, is each strategy's choice.

mod equality;
mod faults;
mod matching;
mod passing;
mod rule;

pub(in crate::ml) use faults::{rec_of_non_value, unknown_location};
pub(crate) use matching::{Matched, matched};
pub(in crate::ml) use matching::{Values, choose_arm};
pub(crate) use passing::Passing;
pub(in crate::ml) use rule::{Rule, form_name};

use crate::base::int::Int;
use crate::base::watch::Halt;
use crate::language::Phrase;
use crate::ml::term::{Arms, Binary, Env, Kind, Loc, Pattern, Term, Unary};

/// The right-hand side of a rule.
pub(in crate::ml) enum Reduct<'a> {
    Value(Term),
    /// A closed term that is to be evaluated.
    Term(Term),
    /// A child of the redex that has not been evaluated.
    Branch(&'a Term),
    /// `e[p := v]`.
    Bind(Binding<'a>),
    /// `e[x := rec x = e]`.
    Unroll(&'a Term),
    Allocate(&'a Term),
    Read(Loc),
    Write(Loc, &'a Term),
    Return(&'a Term),
    Raise(&'a Term),
}

pub(in crate::ml) struct Binding<'a> {
    pub pattern: &'a Pattern,
    pub values: Values,
    pub body: &'a Term,
    /// The environment of the closure that was applied, if one was.
    pub closure: Option<&'a Env>,
}

pub(crate) enum Blocked {
    /// A part must be evaluated first. The way to it is a list of children, innermost first.
    Needs(Vec<usize>),
    Stuck(Box<Phrase>),
    Halt(Halt),
}

impl Blocked {
    #[inline(never)]
    fn needs(index: usize) -> Blocked {
        Blocked::Needs(vec![index])
    }

    /// The same, seen from the parent whose child at `index` is blocked.
    fn under(mut self, index: usize) -> Blocked {
        if let Blocked::Needs(path) = &mut self {
            path.push(index);
        }
        self
    }
}

impl From<Halt> for Blocked {
    fn from(halt: Halt) -> Blocked {
        Blocked::Halt(halt)
    }
}

/// Contracts a redex whose [operands](Passing::operands) have been evaluated.
#[inline(always)]
pub(in crate::ml) fn contract<'a>(redex: &'a Kind, passing: Passing) -> Result<(Rule, Reduct<'a>), Blocked> {
    let bind = |pattern, index, term, body, closure| match matched(pattern, term, passing) {
        Ok(Matched::Yes(values)) => Ok(Reduct::Bind(Binding { pattern, values, body, closure })),
        Ok(Matched::Refuted) => Err(faults::refuted(term)),
        Err(blocked) => Err(blocked.under(index)),
    };
    Ok(match redex {
        // (λp. e) v ⟶ e[p := v]
        Kind::App(f, v) => {
            let (code, closure) = match passing.operand(0, f)?.kind() {
                Kind::Closure(code, env) => (code.kind(), Some(env)),
                code => (code, None),
            };
            let Kind::Lam(p, e) = code else { return Err(faults::not_a_function(f, passing)) };
            (Rule::Beta, bind(p, 1, v, e, closure)?)
        }
        // let p = v in e ⟶ e[p := v]
        Kind::Let(p, v, e) => (Rule::Let, bind(p, 0, v, e, None)?),
        // rec x = v ⟶ v[x := rec x = v]
        Kind::Rec(_, v) => (Rule::Rec, Reduct::Unroll(v)),
        // if true then e₁ else e₂ ⟶ e₁        if false then e₁ else e₂ ⟶ e₂
        Kind::If(test, e1, e2) => match boolean("if", test, passing)? {
            true => (Rule::IfTrue, Reduct::Branch(e1)),
            false => (Rule::IfFalse, Reduct::Branch(e2)),
        },
        // case v of … | p => e | … ⟶ e[p := v], for the first p that v does not refute
        Kind::Case(v, arms) => match choose_arm(arms, v, passing)? {
            Some(binding) => (Rule::Case, Reduct::Bind(binding)),
            None => return Err(faults::no_arm(v)),
        },
        // try v with … ⟶ v
        Kind::Try(v, _) => (Rule::Try, Reduct::Value(v.clone())),
        // fold e as τ ⟶ e
        Kind::Fold(e, _) => (Rule::Fold, Reduct::Branch(e)),
        Kind::Binary(op, left, right) => binary(*op, left, right, passing)?,
        Kind::Unary(op, v) => match op {
            // #lᵢ {l₁=v₁, …, lₙ=vₙ} ⟶ vᵢ
            Unary::Project(label) => match passing.operand(0, v)?.kind() {
                Kind::Record(labels, fields) => match labels.position(label) {
                    Some(index) => (Rule::Proj, passing.part(&fields[index])),
                    None => return Err(faults::no_field(label, v)),
                },
                _ => return Err(faults::wrong_kind(&format!("#{label}"), "a record", v, passing)),
            },
            // ?l [l=v] ⟶ true        ?l [m=v] ⟶ false
            Unary::Test(label) => match passing.operand(0, v)?.kind() {
                Kind::Union(tag, _) => (Rule::Test, Reduct::Value(Term::bool(tag == label))),
                _ => return Err(faults::wrong_kind(&format!("?{label}"), "a union", v, passing)),
            },
            // %l [l=v] ⟶ v
            Unary::Extract(label) => match passing.operand(0, v)?.kind() {
                Kind::Union(tag, contents) if tag == label => (Rule::Extract, passing.part(contents)),
                Kind::Union(..) => return Err(faults::other_tag(label, v)),
                _ => return Err(faults::wrong_kind(&format!("%{label}"), "a union", v, passing)),
            },
            // unfold e ⟶ e
            Unary::Unfold => (Rule::Unfold, Reduct::Branch(v)),
            Unary::Ref => (Rule::Ref, Reduct::Allocate(v)),
            Unary::Deref => (Rule::Deref, Reduct::Read(location("!", v, passing)?)),
            Unary::Return => (Rule::Ret, Reduct::Return(v)),
            Unary::Raise => (Rule::Catch, Reduct::Raise(v)),
        },
        Kind::Free(name) => return Err(Blocked::Stuck(Box::new(Phrase::free_variable(name)))),
        Kind::Int(_)
        | Kind::Bool(_)
        | Kind::Nil
        | Kind::Var(_)
        | Kind::Def(_)
        | Kind::Lam(..)
        | Kind::Record(..)
        | Kind::Union(..)
        | Kind::Cons(..)
        | Kind::Annot(..)
        | Kind::Loc(_)
        | Kind::Thunk(..)
        | Kind::Closure(..)
        | Kind::Gap(_)
        | Kind::Marked(..) => return Err(faults::no_redex(redex)),
    })
}

#[inline(always)]
fn binary<'a>(op: Binary, left: &'a Term, right: &'a Term, passing: Passing) -> Result<(Rule, Reduct<'a>), Blocked> {
    let integers = || integers(op, left, right, passing);
    let number = |result: Result<Int, Halt>| result.map(|n| Reduct::Value(Term::int(n)));
    let truth = |holds| Reduct::Value(Term::bool(holds));
    let reduct = match op {
        Binary::Add => number(integers().map(|(m, n)| m.add(n))?)?,
        Binary::Sub => number(integers().map(|(m, n)| m.sub(n))?)?,
        Binary::Mul => number(integers().map(|(m, n)| m.mul(n))?)?,
        Binary::Div => number(integers().map(|(m, n)| m.div(n))?.ok_or_else(faults::division_by_zero)?)?,
        Binary::Mod => number(integers().map(|(m, n)| m.rem(n))?.ok_or_else(faults::division_by_zero)?)?,
        Binary::Lt => truth(integers().map(|(m, n)| m < n)?),
        Binary::Le => truth(integers().map(|(m, n)| m <= n)?),
        Binary::Gt => truth(integers().map(|(m, n)| m > n)?),
        Binary::Ge => truth(integers().map(|(m, n)| m >= n)?),
        Binary::Eq | Binary::Ne => equality::compare(op, left, right, passing)?,
        // true && e ⟶ e        false && e ⟶ false
        Binary::And if boolean("&&", left, passing)? => Reduct::Branch(right),
        Binary::And => truth(false),
        // true || e ⟶ true        false || e ⟶ e
        Binary::Or if boolean("||", left, passing)? => truth(true),
        Binary::Or => Reduct::Branch(right),
        Binary::Assign => Reduct::Write(location(":=", left, passing)?, right),
        // v; e ⟶ e
        Binary::Seq => passing.operand(0, left).map(|_| Reduct::Branch(right))?,
    };
    Ok((Rule::of_operator(op), reduct))
}

#[inline(always)]
fn integers<'a>(op: Binary, left: &'a Term, right: &'a Term, passing: Passing) -> Result<(&'a Int, &'a Int), Blocked> {
    match (passing.operand(0, left)?.kind(), passing.operand(1, right)?.kind()) {
        (Kind::Int(m), Kind::Int(n)) => Ok((m, n)),
        (Kind::Int(_), _) => Err(faults::wrong_kind(op.sign(), "two integers", right, passing)),
        _ => Err(faults::wrong_kind(op.sign(), "two integers", left, passing)),
    }
}

#[inline]
fn boolean(user: &str, operand: &Term, passing: Passing) -> Result<bool, Blocked> {
    match passing.operand(0, operand)?.kind() {
        Kind::Bool(truth) => Ok(*truth),
        _ => Err(faults::wrong_kind(user, "a boolean", operand, passing)),
    }
}

fn location(user: &str, operand: &Term, passing: Passing) -> Result<Loc, Blocked> {
    match passing.operand(0, operand)?.kind() {
        Kind::Loc(loc) => Ok(*loc),
        _ => Err(faults::wrong_kind(user, "a location, as `ref` makes", operand, passing)),
    }
}

/// `try raise v with arms`, as a handler that is stuck on `v` is shown.
pub(in crate::ml) fn handling_of(raised: Term, arms: Arms) -> Kind {
    Kind::Try(Term::new(Kind::Unary(Unary::Raise, raised)), arms)
}
