//! The operators of `sexp` and `abt`: one table, for reading and printing both.

use super::Notation;
use crate::ml::term::{Binary, Control, Direction};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Number,
    Lambda,
    Apply,
    Let,
    LetEach,
    LetRec,
    Rec,
    If,
    Binary(Binary),
    Project,
    Test,
    Extract,
    Unfold,
    Ref,
    Deref,
    Return,
    Raise,
    Record,
    Tuple,
    Union,
    Nil,
    Cons,
    List,
    Case,
    Try,
    Fold,
    Typed,
    When,
    While,
    For(Direction),
    Capture(Control),
    Define,
    DefineType,
}

/// Each form, with a use of it in `sexp` and in `abt`, which also gives its name there.
const FORMS: [(Form, &str, &str); 49] = [
    (Form::Number, "", "num(1)"),
    (Form::Lambda, "(lambda (x y) e)", "lam(x.M)"),
    (Form::Apply, "(ap f a)", "ap(M; N)"),
    (Form::Let, "(let ([x a]) e)", "let(M, x.N)"),
    (Form::LetEach, "(let* ([x a] [y b]) e)", ""),
    (Form::LetRec, "(letrec ([f a]) e)", ""),
    (Form::Rec, "(rec x e)", "rec(x.M)"),
    (Form::If, "(if a b c)", "if(M; Mt; Mf)"),
    (Form::Binary(Binary::Add), "(+ a b)", "plus(M, N)"),
    (Form::Binary(Binary::Sub), "(- a b)", "minus(M, N)"),
    (Form::Binary(Binary::Mul), "(* a b)", "times(M, N)"),
    (Form::Binary(Binary::Div), "(/ a b)", "div(M, N)"),
    (Form::Binary(Binary::Mod), "(mod a b)", "mod(M, N)"),
    (Form::Binary(Binary::Lt), "(< a b)", "lt(M, N)"),
    (Form::Binary(Binary::Le), "(<= a b)", "le(M, N)"),
    (Form::Binary(Binary::Gt), "(> a b)", "gt(M, N)"),
    (Form::Binary(Binary::Ge), "(>= a b)", "ge(M, N)"),
    (Form::Binary(Binary::Eq), "(= a b)", "eq(M, N)"),
    (Form::Binary(Binary::Ne), "(<> a b)", "ne(M, N)"),
    (Form::Binary(Binary::And), "(and a b)", "and(M, N)"),
    (Form::Binary(Binary::Or), "(or a b)", "or(M, N)"),
    (Form::Binary(Binary::Assign), "(:= a b)", "assign(M, N)"),
    (Form::Binary(Binary::Seq), "(begin a b)", "seq(M, N)"),
    (Form::Project, "(proj l e)", "proj(l, M)"),
    (Form::Test, "(test l e)", "test(l, M)"),
    (Form::Extract, "(extract l e)", "extract(l, M)"),
    (Form::Unfold, "(unfold e)", "unfold(M)"),
    (Form::Ref, "(ref e)", "ref(M)"),
    (Form::Deref, "(! e)", "deref(M)"),
    (Form::Return, "(return e)", "return(M)"),
    (Form::Raise, "(raise e)", "raise(M)"),
    (Form::Record, "(record [a 1] [b 2])", "record(a=M, b=N)"),
    (Form::Tuple, "(tuple a b)", "tuple(M, N)"),
    (Form::Union, "(union l e)", "union(l, M)"),
    (Form::Nil, "", "nil()"),
    (Form::Cons, "(cons a b)", "cons(M, N)"),
    (Form::List, "(list a b c)", "list(M, N)"),
    (Form::Case, "(case e [p a] [q b])", "case(M, p.N)"),
    (Form::Try, "(try e [p a])", "try(M, p.N)"),
    (Form::Fold, "(fold e {T})", "fold(M, {T})"),
    (Form::Typed, "(ann e {int})", "ann(M, {int})"),
    (Form::When, "(when g e)", "when(G, M)"),
    (Form::While, "(while a b)", "while(M, N)"),
    (Form::For(Direction::To), "(for i a b e)", "for(M, N, i.P)"),
    (Form::For(Direction::Downto), "(fordown i a b e)", "fordown(M, N, i.P)"),
    (Form::Capture(Control::Letcc), "(letcc k e)", "letcc(k.M)"),
    (Form::Capture(Control::Shift), "(shift k e)", "shift(k.M)"),
    (Form::Define, "(define (f x) e)", "define(x, M)"),
    (Form::DefineType, "(type T {int list})", "type(T, {int list})"),
];

/// Scheme's and Racket's names for some of the forms.
const SCHEME_NAMES: [(&str, Form); 9] = [
    ("λ", Form::Lambda),
    ("match", Form::Case),
    ("quotient", Form::Binary(Binary::Div)),
    ("remainder", Form::Binary(Binary::Mod)),
    ("equal?", Form::Binary(Binary::Eq)),
    ("box", Form::Ref),
    ("unbox", Form::Deref),
    ("set-box!", Form::Binary(Binary::Assign)),
    ("letrec*", Form::LetRec),
];

/// In `sexp` a definition hides a form of the same name. With this before it, the name is the form's.
pub(super) const PRIMITIVE: &str = "#%";

impl Form {
    pub(super) fn named(name: &str, notation: Notation) -> Option<Form> {
        let own = FORMS.iter().find(|row| operator(example(row, notation)) == name && !name.is_empty());
        let scheme = || SCHEME_NAMES.iter().find(|(other, _)| *other == name && notation == Notation::Sexp);
        own.map(|row| row.0).or_else(|| scheme().map(|(_, form)| *form))
    }

    pub(super) fn names(notation: Notation) -> impl Iterator<Item = &'static str> {
        FORMS.iter().map(move |row| operator(example(row, notation))).filter(|name| !name.is_empty())
    }

    pub(super) fn name(self, notation: Notation) -> &'static str {
        operator(self.example(notation))
    }

    pub(super) fn example(self, notation: Notation) -> &'static str {
        FORMS.iter().find(|row| row.0 == self).map_or("", |row| example(row, notation))
    }
}

fn example(&(_, sexp, abt): &(Form, &'static str, &'static str), notation: Notation) -> &'static str {
    if notation == Notation::Abt { abt } else { sexp }
}

fn operator(example: &str) -> &str {
    example.trim_start_matches('(').split(['(', ' ']).next().unwrap_or_default()
}
