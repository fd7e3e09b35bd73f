//! Random terms for property tests: every form that can be written, well-typed or not. Names come
//! from a small pool, so that binders often hide each other and free variables.

use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::RngSeed;

use super::{Arm, Binary, Kind, Literal, Pattern, PatternKind, Row, Scope, Term, Type, TypeKind, Unary};
use crate::base::int::Int;
use crate::base::name::{Labels, Name};
use crate::base::source::Span;
use crate::ml::syntax::{Detail, Notation, Printer};

/// The same cases on every run.
pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// Terms of every form, which may have free variables.
pub(crate) fn term() -> impl Strategy<Value = Term> {
    let constants = prop_oneof![
        integer().prop_map(|n| Kind::Lit(Literal::Int(n))),
        any::<bool>().prop_map(|b| Kind::Lit(Literal::Bool(b))),
        Just(Kind::Nil)
    ];
    let leaf = prop_oneof![variable(), constants.prop_map(Term::new)];
    leaf.prop_recursive(6, 40, 3, compound).prop_map(freed)
}

/// Terms of the pure λ-calculus, which may have free variables.
pub(crate) fn pure_term() -> impl Strategy<Value = Term> {
    let compound = |e: BoxedStrategy<Term>| {
        let abstraction = (name(), e.clone()).prop_map(|(x, body)| Kind::Lam(Pattern::var(x), body));
        prop_oneof![abstraction, (e.clone(), e).prop_map(|(f, a)| Kind::App(f, a))].prop_map(Term::new)
    };
    variable().prop_recursive(8, 40, 2, compound).prop_map(freed)
}

fn compound(e: BoxedStrategy<Term>) -> impl Strategy<Value = Term> {
    let e = move || e.clone();
    let arms = || vec((pattern(), e()).prop_map(|(pattern, body)| Arm { pattern, body }), 1..4);
    let list = |elements: Vec<Term>| elements.into_iter().fold(Kind::Nil, |rest, e| Kind::Cons(e, Term::new(rest)));
    prop_oneof![
        3 => (pattern(), e()).prop_map(|(p, a)| Kind::Lam(p, a)),
        1 => (name(), e()).prop_map(|(x, a)| Kind::Rec(Pattern::var(x), a)),
        3 => (e(), e()).prop_map(|(a, b)| Kind::App(a, b)),
        2 => (pattern(), e(), e()).prop_map(|(p, a, b)| Kind::Let(p, a, b)),
        2 => (e(), e(), e()).prop_map(|(a, b, c)| Kind::If(a, b, c)),
        8 => (binary(), e(), e()).prop_map(|(operator, a, b)| Kind::Binary(operator, a, b)),
        3 => (unary(), e()).prop_map(|(operator, a)| Kind::Unary(operator, a)),
        2 => fields(e()).prop_map(|(labels, fields)| Kind::Record(labels, fields.into())),
        1 => (name(), e()).prop_map(|(tag, a)| Kind::Union(tag, a)),
        1 => (e(), e()).prop_map(|(a, b)| Kind::Cons(a, b)),
        2 => vec(e(), 1..3).prop_map(list),
        2 => (e(), arms()).prop_map(|(a, arms)| Kind::Case(a, arms.into())),
        1 => (e(), arms()).prop_map(|(a, arms)| Kind::Try(a, arms.into())),
        1 => (e(), ty()).prop_map(|(a, ty)| Kind::Fold(a, ty)),
        1 => (e(), ty()).prop_map(|(a, ty)| Kind::Annot(a, ty)),
    ]
    .prop_map(Term::new)
}

fn variable() -> impl Strategy<Value = Term> {
    (0..4u32).prop_map(|index| Term::new(Kind::Var(index)))
}

/// Makes a free variable of each index that no binder catches.
fn freed(term: Term) -> Term {
    let free = |index: u32, _| Ok(Term::new(Kind::Free(Name::new(NAMES[index as usize]))));
    term.map_vars(0, &free).expect("nothing halts a test")
}

/// `list` is a name in `ml`, a type constructor, and a form in `sexp` and `abt`.
const NAMES: [&str; 5] = ["x", "y", "list", "x'", "α"];

fn name() -> impl Strategy<Value = Name> + Clone {
    select(&NAMES[..]).prop_map(Name::new)
}

fn integer() -> impl Strategy<Value = Int> {
    select(&["0", "1", "2", "7", "-3", "9223372036854775808"][..]).prop_map(|digits| Int::parse(digits).unwrap())
}

fn binary() -> impl Strategy<Value = Binary> {
    use Binary::*;
    select(vec![Add, Sub, Mul, Div, Mod, Lt, Le, Gt, Ge, Eq, Eq, Ne, And, Or, Assign, Seq, Seq])
}

fn unary() -> impl Strategy<Value = Unary> {
    use Unary::*;
    name().prop_flat_map(|l| {
        select(vec![Project(l.clone()), Test(l.clone()), Extract(l), Unfold, Ref, Deref, Return, Raise])
    })
}

/// Up to three fields, in any order, which are sometimes those of a tuple.
fn fields<T: fmt::Debug>(field: impl Strategy<Value = T>) -> impl Strategy<Value = (Labels, Vec<T>)> {
    let labels = prop_oneof![Just(vec!["1", "2", "3"]), subsequence(vec!["a", "b", "1", "2"], 3).prop_shuffle()];
    (labels, vec(field, 0..4)).prop_map(|(labels, fields)| {
        (Labels::new(labels.into_iter().take(fields.len()).map(Name::new).collect()), fields)
    })
}

/// No pattern binds a name twice.
fn pattern() -> BoxedStrategy<Pattern> {
    let made = |kind| Pattern::at(kind, Span::default());
    let leaf = prop_oneof![
        5 => name().prop_map(Pattern::var),
        1 => integer().prop_map(move |number| made(PatternKind::Lit(Literal::Int(number)))),
        1 => any::<bool>().prop_map(move |truth| made(PatternKind::Lit(Literal::Bool(truth)))),
        2 => select(vec![made(PatternKind::Wild), made(PatternKind::Nil)]),
    ];
    let compound = leaf.prop_recursive(2, 4, 2, move |p| {
        prop_oneof![
            fields(p.clone()).prop_map(move |(labels, parts)| made(PatternKind::Record(labels, parts.into()))),
            (name(), p.clone(), proptest::option::of(ty()))
                .prop_map(move |(l, p, ty)| made(PatternKind::Union(l, p, ty))),
            (p.clone(), p.clone()).prop_map(move |(a, b)| made(PatternKind::Cons(a, b))),
            (p.clone(), ty()).prop_map(move |(p, ty)| made(PatternKind::Fold(p, ty))),
            (p, ty()).prop_map(move |(p, ty)| made(PatternKind::Annot(p, ty))),
        ]
    });
    let is_linear = |p: &Pattern| p.names().collect::<std::collections::BTreeSet<_>>().len() == p.binds() as usize;
    let linear = compound.prop_map(move |p| if is_linear(&p) { p } else { made(PatternKind::Wild) });
    prop_oneof![name().prop_map(Pattern::var), linear].boxed()
}

fn ty() -> BoxedStrategy<Type> {
    let made = |kind| Type::at(kind, Span::default());
    let leaves = [TypeKind::Int, TypeKind::Bool, TypeKind::Var(Name::new("a")), TypeKind::Named(Name::new("T"), None)];
    let compound = move |t: BoxedStrategy<Type>| {
        let row = |form: fn(Row) -> TypeKind| {
            (fields(t.clone()), proptest::option::of(name()))
                .prop_map(move |((labels, fields), rest)| made(form(Row { labels, fields, rest })))
        };
        prop_oneof![
            (t.clone(), t.clone()).prop_map(move |(a, b)| made(TypeKind::Arrow(a, b))),
            t.clone().prop_map(move |a| made(TypeKind::List(a))),
            t.clone().prop_map(move |a| made(TypeKind::Ref(a))),
            vec(t.clone(), 2).prop_map(move |factors| made(TypeKind::Record(Row::tuple(factors)))),
            row(TypeKind::Record),
            row(TypeKind::Union),
            t.clone().prop_map(move |a| made(TypeKind::Rec(Name::new("T"), a))),
        ]
    };
    select(Vec::from(leaves.map(made))).prop_recursive(2, 4, 2, compound).boxed()
}

/// proptest shows a failing case with `Debug`.
macro_rules! debug_as_printed {
    ($($type:ty: |$printer:ident, $this:ident| $doc:expr;)*) => {$(
        impl fmt::Debug for $type {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                let scope = Scope::default();
                let (mut $printer, $this) = (Printer::new(Notation::Ml, &scope, Detail::Whole), self);
                formatter.write_str($doc.text())
            }
        }
    )*};
}

debug_as_printed! {
    Term: |printer, term| printer.term(term);
    Kind: |printer, kind| printer.term(&Term::new(kind.clone()));
    Pattern: |printer, pattern| printer.pattern(pattern);
    Arm: |printer, arm| printer.pattern(&arm.pattern).with(crate::doc::Role::Plain, " => ").then(&printer.term(&arm.body));
    Type: |printer, ty| printer.ty(ty);
}

impl fmt::Debug for Labels {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.iter()).finish()
    }
}
