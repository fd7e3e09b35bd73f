//! `sexp`, `abt` and `lambda`, each shown by the `ml` that it means.

use super::*;

#[test]
fn sexp_reads_as_scheme_does() {
    check_in(
        Notation::Sexp,
        Notation::Ml,
        &[
            (
                "#lang racket\n;; a\n(define (f n)\n  (f (- n)))\n#| b |# (f 1) (f)",
                &["f := λn. f (0 - n)", "f 1", "f ()"],
            ),
            ("(define g (λ (n) (g n)))", &["g := λn. g n"]),
            ("(+ 1 2 (* 3 4 5))\n(and a b #t)", &["1 + 2 + 3 * 4 * 5", "a && b && true"]),
            ("(lambda x x)\n(lambda (x y) x y)", &["λx. x", "λx y. x; y"]),
            (
                "(let ([x 1] [y x]) y)\n(let* ([x 1] [y x]) y)",
                &["let (x, y) = (1, x) in y", "let x = 1 in let y = x in y"],
            ),
            ("(letrec ([f (lambda (n) (f n))]) f)", &["let f = rec f = λn. f n in f"]),
            ("(match l ['() 0] [(cons h _) h])", &["case l of [] => 0 | h :: _ => h"]),
            ("(lambda (list) (list (#%list 1)))", &["λlist. list [1]"]),
            ("(if a b)", &["syntax 1:1 `if` does not take these arguments / it is written `(if a b c)`…"]),
            ("(+. 1.5 (Some \"a\"))", &["1.5 +. Some \"a\""]),
            ("(define x y)", &["warning: `y` is not defined", "x := y"]),
        ],
    );
    assert!(read(Notation::Sexp, "1 + 2").unwrap_err().hints.iter().any(|hint| hint.contains("`:notation ml`")));
}

#[test]
fn a_dialect_refuses_what_it_would_misread() {
    for ellipsis in ["..2", "___", "__1"] {
        for pattern in [format!("(list a {ellipsis})"), format!("`(,a {ellipsis})")] {
            let error = read(Notation::Racket, &format!("(match 1 [{pattern} a])")).unwrap_err();
            assert!(error.message.starts_with("stepl does not have `"), "{pattern}: {}", error.message);
        }
    }
    for sign in ["~-", "~-.", "!", "&", "or"] {
        let error = read(Notation::Ocaml, &format!("let ( {sign} ) a = a in 1")).unwrap_err();
        assert_eq!(error.message, format!("stepl's `ocaml` has no way to redefine `{sign}`"));
    }
}

#[test]
fn abt_reads_operators_and_binders() {
    check_in(
        Notation::Abt,
        Notation::Ml,
        &[
            ("let(num(1), x.plus(x; num(-1)))", &["let x = 1 in x + -1"]),
            ("if(ap(λx.x; tt); ff; lam(y.y))", &["if (λx. x) true then false else λy. y"]),
            ("two = num(2)\ntimes(two,\ntwo)", &["two := 2", "two * two"]),
            ("pluss(x, y)", &["syntax 1:1 `pluss` is not an operator / did you mean `plus`?…"]),
            ("ap((λx.(x)); (tt))", &["(λx. x) true"]),
            ("plus(x)", &["syntax 1:1 `plus` does not take these arguments / it is written `plus(M, N)`…"]),
            ("minus(x, y, z)", &["syntax 1:1 `minus` does not take these arguments…"]),
            ("let(x, y)", &["syntax 1:1 `let` does not take these arguments / it is written `let(M, x.N)`"]),
        ],
    );
}

#[test]
fn one_term_in_each_notation() {
    let term = read(Notation::Ml, "let f = \\x y. if true then [x + 1] else [] in f 1 {a=2}").unwrap();
    assert_eq!(
        print(Notation::Sexp, &term),
        "(let ([f (lambda (x y) (if #t (list (+ x 1)) '()))]) (f 1 (record [a 2])))"
    );
    assert_eq!(
        print(Notation::Abt, &term),
        "let(lam(x.lam(y.if(tt; list(plus(x, num(1))); nil()))), f.ap(ap(f; num(1)); record(a=num(2))))"
    );
}

#[test]
fn lambda_reads_as_people_write_it() {
    check_in(
        Notation::Lambda,
        Notation::Lambda,
        &[
            (
                "true = λt f. t\nlet if = \\b -> b; + := ^m . m ;\nif + true 4k",
                &["true := λt f. t", "if := λb. b", "+ := λm. m", "if + true 4k"],
            ),
            ("# a\n\\a\\b.b--c\n{- d -} lambda x. /* e */ x\n----\nx/;", &["λa b. b", "λx. x"]),
            ("let a = x;\nb = a\nin b", &["(λa. (λb. b) a) x"]),
            ("let a = x;\nb = a;\nb", &["a := x", "b := a", "b"]),
            ("let a = x;\nb = a\nlet c = b; in c", &["a := x", "b := a", "(λc. c) b"]),
            ("f 2 \\2. 2", &["f (λf x. f (f x)) (λ2. 2)"]),
            ("let f = \\x. f x in f y", &["(λf. f y) (let f = λx. f x in f)"]),
            ("f = \\x. f x\nf = f f", &["f := λx. f x", "warning: `f` is already bound…", "f := f@1 f@1"]),
            ("\\xy.x", &["warning: `\\xy` binds one name, so `x` is free…", "λxy. x"]),
            ("\\x x x", &["warning: `\\x` has no dot…", "λx. x x"]),
            ("\\x.", &["syntax 1:4 expected an expression after `.`"]),
            ("9999999", &["limit 1:1 a Church numeral can be at most 1,000,000"]),
        ],
    );
}

#[test]
fn a_name_that_a_notation_would_misread_is_not_printed_in_it() {
    check_in(
        Notation::Lambda,
        Notation::Ml,
        &[("true = \\t f. t\n\\if +. if + true", &["true := λt f. t", "λif' x'. if' x' (λt f. t)"])],
    );
    check_in(
        Notation::Ml,
        Notation::Sexp,
        &[("let cons = 1\n\\ann. (cons :: ann : T)", &["cons := 1", "(lambda (ann') (ann (#%cons cons ann') {T}))"])],
    );
}
