//! The one table of contractions, which every built-in strategy shares. It says what a redex
//! becomes; which redex comes next, and how a variable gets its value, is each strategy's choice.

mod delta;
mod equality;
pub(in crate::ml) mod faults;
mod matching;
mod operators;
mod passing;
mod rule;

pub(in crate::ml) use delta::delta;
pub(in crate::ml) use faults::{rec_of_non_value, unknown_location};
pub(crate) use matching::{Matched, matched};
pub(in crate::ml) use matching::{Values, choose_arm};
pub(in crate::ml) use operators::{binary, boolean, two_integers};
pub(crate) use passing::Passing;
pub(in crate::ml) use rule::{Rule, form_name};

use crate::base::watch::Halt;
use crate::language::Phrase;
use crate::ml::term::{
    Arm, Arms, Binary, Control, Direction, Env, Kind, Loc, Pattern, PatternKind, Store, Term, Unary,
};

/// The right-hand side of a rule.
#[repr(u64)]
pub(in crate::ml) enum Reduct<'a> {
    Value(Term),
    /// A closed term that is to be evaluated.
    Term(Term),
    /// A child of the redex that has not been evaluated.
    Branch(&'a Term),
    /// A term made of such children, which is evaluated in the redex's environment.
    Rest(Term),
    /// `e[p := v]`.
    Bind(Binding<'a>),
    /// `case v of _ when g[p := v] => e[p := v] | …`, with these other arms.
    Guard(Binding<'a>, &'a Term, &'a [Arm]),
    /// `e[x := rec x = e]`.
    Unroll(&'a Term),
    Allocate(&'a Term),
    Read(Loc),
    Write(Loc, &'a Term),
    /// A write that gives `()`.
    Set(Loc, Term),
    /// It gives `()`.
    Print(String),
    Return(&'a Term),
    Raise(&'a Term),
    /// `e[k := ⟨E⟩]`.
    Capture(Control, &'a Pattern, &'a Term),
    /// `v ⟨E⟩`.
    Callcc(&'a Term),
    /// A closed term that takes the place of the redex and all its context.
    Throw(Term),
}

pub(in crate::ml) struct Binding<'a> {
    pub pattern: Pattern,
    pub values: Values,
    pub body: Term,
    /// The environment of the closure that was applied, if one was.
    pub closure: Option<&'a Env>,
}

impl<'a> Binding<'a> {
    #[inline(always)]
    pub(in crate::ml) fn new(pattern: &Pattern, values: Values, body: &Term, closure: Option<&'a Env>) -> Binding<'a> {
        Binding { pattern: pattern.clone(), values, body: body.clone(), closure }
    }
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
    pub(in crate::ml) fn under(mut self, index: usize) -> Blocked {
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

type Contracted<'a> = Result<(Rule, Reduct<'a>), Blocked>;

/// Contracts a redex whose [operands](Passing::operands) have been evaluated.
#[inline(always)]
pub(in crate::ml) fn contract<'a>(redex: &'a Kind, passing: Passing, store: &Store) -> Contracted<'a> {
    let bind = |pattern: &Pattern, index, term, body: &Term, closure| match matched(pattern, term, passing, store) {
        Ok(Matched::Yes(values)) => Ok(Reduct::Bind(Binding::new(pattern, values, body, closure))),
        Ok(Matched::Refuted) => Err(faults::refuted(term)),
        Err(blocked) => Err(blocked.under(index)),
    };
    Ok(match redex {
        Kind::App(f, v) => {
            let (code, closure) = function(passing.operand(0, f)?);
            match code.kind() {
                // (λp. e) v ⟶ e[p := v]
                Kind::Lam(p, e) => (Rule::Beta, bind(p, 1, v, e, closure)?),
                Kind::Continuation(control, context) => resume(*control, context, v)?,
                _ => return Err(faults::not_a_function(f, passing)),
            }
        }
        Kind::Call(parts) => call(&parts[0], &parts[1..], passing)?,
        // let p = v in e ⟶ e[p := v]
        Kind::Let(p, v, e) => (Rule::Let, bind(p, 0, v, e, None)?),
        // rec x = v ⟶ v[x := rec x = v]
        Kind::Rec(_, v) => (Rule::Rec, Reduct::Unroll(v)),
        // if true then e₁ else e₂ ⟶ e₁        if false then e₁ else e₂ ⟶ e₂
        Kind::If(test, e1, e2) => match boolean("if", test, passing)? {
            true => (Rule::IfTrue, Reduct::Branch(e1)),
            false => (Rule::IfFalse, Reduct::Branch(e2)),
        },
        Kind::Case(v, arms) => case(v, arms, passing, store)?,
        // try v with … ⟶ v
        Kind::Try(v, _) => (Rule::Try, Reduct::Value(v.clone())),
        // fold e as τ ⟶ e
        Kind::Fold(e, _) => (Rule::Fold, Reduct::Branch(e)),
        // while e₁ do e₂ done ⟶ if e₁ then (e₂; while e₁ do e₂ done) else ()
        Kind::While(e1, e2) => {
            let again = sequence(e2.clone(), Term::new(redex.clone()));
            (Rule::While, Reduct::Rest(Term::new(Kind::If(e1.clone(), again, Term::unit()))))
        }
        Kind::For(direction, i, bounds, e) => for_loop(*direction, i, bounds, e, passing)?,
        Kind::Capture(control @ Control::Letcc, k, e) => (Rule::Letcc, Reduct::Capture(*control, k, e)),
        Kind::Capture(control @ Control::Shift, k, e) => (Rule::Shift, Reduct::Capture(*control, k, e)),
        Kind::Binary(op, left, right) => (Rule::of_operator(*op), binary(*op, left, right, passing)?),
        Kind::Unary(op, v) => operators::unary(op, v, passing)?,
        Kind::Prim(primitive, operands) => (Rule::Delta(primitive), delta(primitive, operands, passing, store)?),
        Kind::Free(name) => return Err(Blocked::Stuck(Box::new(Phrase::free_variable(name)))),
        Kind::Lit(_)
        | Kind::Nil
        | Kind::Var(_)
        | Kind::Def(_)
        | Kind::Lam(..)
        | Kind::Record(..)
        | Kind::Union(..)
        | Kind::Cons(..)
        | Kind::Data(..)
        | Kind::When(..)
        | Kind::Annot(..)
        | Kind::Loc(_)
        | Kind::Thunk(..)
        | Kind::Closure(..)
        | Kind::Continuation(..)
        | Kind::Gap(_)
        | Kind::Marked(..) => return Err(faults::no_redex(redex)),
    })
}

/// The code of what is applied, and its environment if it is a closure.
#[inline(always)]
pub(in crate::ml) fn function(f: &Term) -> (Term, Option<&Env>) {
    match f.kind() {
        Kind::Closure(code, env) => (code.clone(), Some(env)),
        _ => (f.unrolled(), None),
    }
}

/// ((lambda (x₁ … xₙ) e) v₁ … vₙ) ⟶ e[x₁ := v₁, …, xₙ := vₙ]
fn call<'a>(f: &'a Term, arguments: &[Term], passing: Passing) -> Contracted<'a> {
    let (code, closure) = function(passing.operand(0, f)?);
    match (code.kind(), arguments) {
        (Kind::Lam(pattern, body), _) => {
            let values =
                by_position(pattern, arguments).ok_or_else(|| faults::wrong_arity(f, pattern, arguments.len()))?;
            Ok((Rule::Beta, Reduct::Bind(Binding::new(pattern, values, body, closure))))
        }
        (Kind::Continuation(control, context), [v]) => resume(*control, context, v),
        (Kind::Continuation(control, context), []) => resume(*control, context, &Term::unit()),
        _ => Err(faults::not_a_function(f, passing)),
    }
}

/// What the parameters `(x₁ … xₙ)` or `(x₁ … xₙ . rest)` stand for.
fn by_position(mut parameters: &Pattern, mut arguments: &[Term]) -> Option<Values> {
    let mut values = Values::new();
    while let PatternKind::Cons(x, others) = parameters.kind() {
        values.push(x.as_name().and(arguments.split_off_first())?.clone());
        parameters = others;
    }
    match parameters.kind() {
        PatternKind::Var(_) => values.push(Term::list(arguments.iter().cloned())),
        PatternKind::Nil if arguments.is_empty() => {}
        _ => return None,
    }
    Some(values)
}

/// E′[⟨E⟩ v] ⟶ E[v], and if `shift` captured it, ⟨E⟩ v ⟶ reset E[v]
fn resume(control: Control, context: &Term, v: &Term) -> Contracted<'static> {
    let plugged = context.plugged(v)?;
    Ok(match control {
        Control::Letcc => (Rule::Throw, Reduct::Throw(plugged)),
        Control::Shift => (Rule::Resume, Reduct::Term(Term::new(Kind::Unary(Unary::Reset, plugged)))),
    })
}

/// case v of … | p => e | … ⟶ e[p := v], for the first p that v does not refute
///
/// A guard gets the values of its pattern's variables in a step of its own. Then it is evaluated in
/// place, and if it is `false` its arm is refuted.
#[inline(always)]
fn case<'a>(v: &'a Term, arms: &'a [Arm], passing: Passing, store: &Store) -> Contracted<'a> {
    let mut tried = 0;
    while let Some((at, binding)) = choose_arm(&arms[tried..], v, passing, store)? {
        tried += at + 1;
        let Kind::When(guard, e) = arms[tried - 1].body.kind() else { return Ok((Rule::Case, Reduct::Bind(binding))) };
        if binding.pattern.binds() > 0 {
            return Ok((Rule::Guard, Reduct::Guard(binding, v, &arms[tried..])));
        }
        if boolean("when", guard, passing).map_err(|blocked| blocked.under(tried))? {
            return Ok((Rule::Case, Reduct::Branch(e)));
        }
    }
    Err(faults::no_arm(v))
}

/// `case v of _ when g => e | others`, where `when g => e` is `guarded`.
pub(in crate::ml) fn guarded_case(v: Term, guarded: Term, others: &[Arm]) -> Term {
    let first = Arm { pattern: Pattern::at(PatternKind::Wild, guarded.span()), body: guarded };
    Term::new(Kind::Case(v, std::iter::once(first).chain(others.iter().cloned()).collect()))
}

/// for i = m to n do e done ⟶ e[i := m]; for i = m + 1 to n do e done, or `()` if m > n
fn for_loop(direction: Direction, i: &Pattern, bounds: &[Term; 2], e: &Term, passing: Passing) -> Contracted<'static> {
    let (m, n) = two_integers("for", &bounds[0], &bounds[1], passing)?;
    if direction.is_over(m, n) {
        return Ok((Rule::ForDone, Reduct::Value(Term::unit())));
    }
    let first = e.instantiate(&[Term::int(m.clone())][..i.binds() as usize])?;
    let others = Box::new([Term::int(direction.after(m)?), bounds[1].clone()]);
    Ok((Rule::For, Reduct::Rest(sequence(first, Term::new(Kind::For(direction, i.clone(), others, e.clone()))))))
}

fn sequence(first: Term, second: Term) -> Term {
    Term::new(Kind::Binary(Binary::Seq, first, second))
}

/// `try raise v with arms`, as a handler that is stuck on `v` is shown.
pub(in crate::ml) fn handling_of(raised: Term, arms: Arms) -> Kind {
    Kind::Try(Term::new(Kind::Unary(Unary::Raise, raised)), arms)
}
