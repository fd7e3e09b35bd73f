//! Racket's pairs, lists, boxes, equality and control.

use rustc_hash::FxHashSet;

use super::{
    ANY, Outcome, Procedure, contents, count, elements, message_of, procedure, raising, truth, value, violation,
};
use crate::base::name::Name;
use crate::base::source::Span;
use crate::base::watch::{self, Halt};
use crate::ml::term::{Control, Delta, Fault, Has, Kind, Literal, Loc, Operands, Pattern, Sort, Term, Unary};

/// A predicate that asks for the form of a value.
macro_rules! is {
    ($name:literal, $form:pat) => {
        procedure($name, 1, 1, |it| truth(matches!(it.at(0).kind(), $form)))
    };
}

/// `cadr` and its kin. The letters are followed from the right.
macro_rules! path {
    ($name:literal, $letters:literal) => {
        procedure($name, 1, 1, |it| follow(it, $letters, false)).rule("E-Proj")
    };
    ($name:literal, $letters:literal, of a list) => {
        procedure($name, 1, 1, |it| follow(it, $letters, true)).rule("E-Proj")
    };
}

pub(super) static PROCEDURES: &[Procedure] = &[
    is!("not", Kind::Lit(Literal::Bool(false))),
    is!("false?", Kind::Lit(Literal::Bool(false))),
    is!("boolean?", Kind::Lit(Literal::Bool(_))),
    is!("string?", Kind::Lit(Literal::Str(_))),
    is!("char?", Kind::Lit(Literal::Char(_))),
    is!("symbol?", Kind::Lit(Literal::Symbol(_))),
    is!("exact-integer?", Kind::Lit(Literal::Int(_))),
    is!("null?", Kind::Nil),
    is!("empty?", Kind::Nil),
    is!("pair?", Kind::Cons(..)),
    is!("cons?", Kind::Cons(..)),
    is!("box?", Kind::Loc(_)),
    is!("void?", Kind::Record(..)),
    procedure("procedure?", 1, 1, |it| {
        truth(it.at(0).kind().is_function() || matches!(it.at(0).kind(), Kind::Continuation(..)))
    }),
    procedure("list?", 1, 1, |it| truth(matches!(it.behind_names(it.spine(it.at(0)).1).kind(), Kind::Nil))).deep(),
    procedure("void", 0, ANY, |_| value(&Term::unit())),
    procedure("cons", 2, 2, |it| value(&Term::conses([it.terms[0].clone()], it.terms[1].clone()))),
    procedure("list", 0, ANY, |it| value(&Term::list(it.terms.iter().cloned()))),
    path!("car", "a"),
    path!("cdr", "d"),
    path!("caar", "aa"),
    path!("cadr", "ad"),
    path!("cdar", "da"),
    path!("cddr", "dd"),
    path!("caddr", "add"),
    path!("cdddr", "ddd"),
    path!("cadar", "ada"),
    path!("caadr", "aad"),
    path!("cdadr", "dad"),
    path!("cadddr", "addd"),
    path!("first", "a", of a list),
    path!("rest", "d", of a list),
    path!("second", "ad", of a list),
    path!("third", "add", of a list),
    path!("fourth", "addd", of a list),
    path!("fifth", "adddd", of a list),
    procedure("length", 1, 1, |it| count(elements(it, it.at(0))?.len())).deep(),
    procedure("reverse", 1, 1, |it| value(&Term::list(elements(it, it.at(0))?.into_iter().rev().cloned()))).deep(),
    procedure("append", 0, ANY, append).deep().rule("E-Append"),
    procedure("apply", 2, ANY, apply).deep(),
    procedure("box", 1, 1, |it| Ok(Delta::Term(Term::new(Kind::Unary(Unary::Ref, it.terms[0].clone())))))
        .effects(Has::STORE_ACCESS),
    procedure("unbox", 1, 1, |it| value(contents(it, cell(it)?)?)).effects(Has::STORE_ACCESS).rule("E-Deref"),
    procedure("set-box!", 2, 2, |it| Ok(Delta::Set(cell(it)?, it.terms[1].clone())))
        .effects(Has::STORE_ACCESS)
        .rule("E-Assign"),
    procedure("eq?", 2, 2, |it| truth(identical(it.at(0), it.at(1)))).rule("E-Eq"),
    procedure("eqv?", 2, 2, |it| truth(identical(it.at(0), it.at(1)))).rule("E-Eq"),
    procedure("equal?", 2, 2, |it| truth(are_equal(it)?)).deep().rule("E-Eq"),
    procedure("raise", 1, 1, |it| Err(raising(it.terms[0].clone()))).effects(Has::CONTROL),
    procedure("exn?", 1, 1, |it| truth(message_of(it.at(0)).is_some())),
    procedure("exn:fail?", 1, 1, |it| truth(message_of(it.at(0)).is_some())),
    procedure("exn-message", 1, 1, |it| value(message_of(it.at(0)).ok_or_else(|| violation(it, "exn?", it.at(0)))?)),
    procedure("call/cc", 1, 1, call_with_continuation).effects(Has::CONTINUATION),
    procedure("call-with-current-continuation", 1, 1, call_with_continuation).effects(Has::CONTINUATION),
];

/// To take constant time, it holds only the pairs that it passes to being those of a list.
fn follow(it: Operands, letters: &str, wants_list: bool) -> Outcome {
    let is_no_list = |form: &Kind| form.is_canonical() && !matches!(form, Kind::Nil | Kind::Cons(..));
    let mut part = &it.terms[0];
    for letter in letters.chars().rev() {
        part = match it.behind_names(part).kind() {
            Kind::Cons(_, tail) if wants_list && is_no_list(it.behind_names(tail).kind()) => {
                return Err(violation(it, "list?", it.at(0)));
            }
            Kind::Cons(head, tail) => [head, tail][usize::from(letter == 'd')],
            other if other.is_canonical() => return Err(violation(it, "pair?", it.at(0))),
            _ => {
                return Err(Fault::Undefined(
                    "a lazy strategy has not evaluated this pair; use `car` and `cdr`".into(),
                ));
            }
        };
    }
    value(part)
}

fn append(it: Operands) -> Outcome {
    let Some((last, lists)) = it.terms.split_last() else { return value(&Term::list([])) };
    let joined = |end: Term, list| {
        watch::check()?;
        Ok::<_, Fault>(Term::conses(elements(it, list)?.into_iter().cloned(), end))
    };
    lists.iter().try_rfold(last.clone(), joined).map(Delta::Value)
}

/// (apply f v … (list w …)) ⟶ (f v … w …)
fn apply(it: Operands) -> Outcome {
    let last = it.terms.len() - 1;
    let parts = it.terms[..last].iter().chain(elements(it, it.at(last))?).cloned();
    Ok(Delta::Term(Term::new(Kind::Call(parts.collect()))))
}

/// (call/cc f) ⟶ (let/cc k (f k))
fn call_with_continuation(it: Operands) -> Outcome {
    let call = Kind::Call([it.terms[0].shifted(1)?, Term::new(Kind::Var(0))].into());
    Ok(Delta::Term(Term::new(Kind::Capture(Control::Letcc, Pattern::var(Name::new("k")), Term::new(call)))))
}

fn cell(it: Operands) -> Result<Loc, Fault> {
    if let Kind::Loc(loc) = it.at(0).kind() { Ok(*loc) } else { Err(violation(it, "box?", it.at(0))) }
}

/// `eq?`. Racket keeps one copy of each string that is written in the program.
pub(super) fn identical(left: &Term, right: &Term) -> bool {
    let is_written = |term: &Term| term.span() != Span::default();
    left.unrolled().address() == right.unrolled().address()
        || match (left.kind(), right.kind()) {
            (Kind::Lit(Literal::Str(a)), Kind::Lit(Literal::Str(b))) => a == b && is_written(left) && is_written(right),
            (Kind::Lit(a), Kind::Lit(b)) => a == b,
            (Kind::Loc(a), Kind::Loc(b)) => a == b,
            (Kind::Nil, Kind::Nil) | (Kind::Record(..), Kind::Record(..)) => true,
            (Kind::Data(..), Kind::Data(..)) => serial(left).is_some_and(|this| serial(right) == Some(this)),
            _ => false,
        }
}

/// The number of an instance of an opaque struct.
fn serial(instance: &Term) -> Option<&Literal> {
    let Kind::Data(constructor, Some(fields)) = instance.kind() else { return None };
    match (&constructor.datatype.sort, fields.kind().children().last()?.kind()) {
        (Sort::Struct { is_transparent: false }, Kind::Lit(number)) => Some(number),
        _ => None,
    }
}

/// `equal?`, which looks inside pairs, boxes and transparent structs.
pub(super) fn are_equal(it: Operands) -> Result<bool, Halt> {
    are_alike(it, Literal::eq)
}

/// Whether the first two operands are equal but for their literals, which must `agree`.
pub(super) fn are_alike(it: Operands, agree: impl Fn(&Literal, &Literal) -> bool) -> Result<bool, Halt> {
    let (mut pending, mut compared) = (vec![(it.at(0), it.at(1))], FxHashSet::default());
    while let Some((left, right)) = pending.pop() {
        watch::poll()?;
        let (left, right) = (it.behind_names(left), it.behind_names(right));
        match (left.kind(), right.kind()) {
            (Kind::Lit(a), Kind::Lit(b)) if agree(a, b) => {}
            (Kind::Lit(_), _) => return Ok(false),
            _ if left.is_shared() && !compared.insert((left.address(), right.address())) => {}
            (Kind::Loc(a), Kind::Loc(b)) if compared.insert((a.0 as usize, b.0 as usize)) => {
                pending.extend(it.store.get(*a).zip(it.store.get(*b)));
            }
            (Kind::Loc(_), Kind::Loc(_)) => {}
            (a, b) if a.is_constructor() && serial(left).is_none() && a.same_form(b) => {
                pending.extend(a.children().zip(b.children()));
            }
            _ if identical(left, right) => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}
