//! What the printer does beyond reading back: renaming, wrapping, marks, abbreviations and elision.

use super::*;
use crate::base::int::Int;
use crate::base::name::Name;
use crate::doc::{Doc, Mark};
use crate::ml::term::{Binary, Binding, Env, Gap, Kind, Literal};

fn ml(text: &str) -> Term {
    read(Notation::Ml, text).unwrap()
}

/// The body of `function` with `argument` for its parameter.
fn beta(function: &str, argument: &str) -> Term {
    ml(function).kind().child(0).unwrap().instantiate(&[ml(argument)]).unwrap()
}

fn lines(doc: &Doc, width: usize) -> String {
    let texts = doc.lines(width).into_iter().map(|line| line.runs.into_iter().map(|run| run.text).collect::<String>());
    texts.collect::<Vec<_>>().join("\n")
}

#[test]
fn only_needed_brackets_are_printed() {
    check(&[
        ("((1 + 2) + (3 * 4)) - (5 - (-6))", &["1 + 2 + 3 * 4 - (5 - -6)"]),
        ("((\\x. (\\y. x)) (f 1)) (\\z. z)", &["(λx y. x) (f 1) (λz. z)"]),
        ("(if a then b else c); (1 + (let x = 1 in x))", &["if a then b else c; 1 + let x = 1 in x"]),
        (
            "case a of 1 => (\\x. (case b of _ => c)) | _ => (case d of _ => e)",
            &["case a of 1 => λx. (case b of _ => c) | _ => case d of _ => e"],
        ),
        ("{b=1, a=(2 :: [])};; {b=f 1, a=2};; {2=1, 1=2}", &["{a=[2], b=1}", "{b=f 1, a=2}", "(2, 1)"]),
        ("x == 1;; f x == 1;; 1 == x;; (x == 1, [y == 2])", &["x == 1", "f x == 1", "1 = x", "(x = 1, [y == 2])"]),
    ]);
}

#[test]
fn a_binder_is_renamed_only_if_it_would_capture() {
    let scope = Scope::default();
    let mut printer = Printer::new(Notation::Ml, &scope, Detail::Brief);
    assert_eq!(printer.term(&beta("\\x. (\\y. y) x", "y")).text(), "(λy. y) y");
    assert_eq!(printer.term(&beta("\\x. let y = x in y", "y")).text(), "let y = y in y");
    assert!(printer.renamed().is_empty());
    assert_eq!(printer.term(&beta("\\x y y'. x y y'", "y")).text(), "λy'' y'. y y'' y'");
    assert_eq!(printer.renamed(), [(Name::new("y"), Name::new("y''"))]);
}

#[test]
fn long_terms_wrap_at_their_joints() {
    let text = "let rec sum l = case l of [] => 0 | head :: rest => head + sum rest in \
                if sum [100, 200] < 400 then sum [100, 200, 300] else if false then 1 else 2";
    let wrapped = "\
let sum =
  rec sum =
    λl.
      case l of
        [] => 0
        | head :: rest =>
            head + sum rest in
if sum [100, 200] < 400 then
  sum [100, 200, 300]
else if false then 1
else 2";
    assert_eq!(lines(&Printer::new(Notation::Ml, &Scope::default(), Detail::Brief).term(&ml(text)), 36), wrapped);
}

#[test]
fn a_mark_lies_inside_the_brackets() {
    let marked = Term::new(Kind::Marked(Mark::Redex, ml("1 + 2")));
    let term = Term::new(Kind::Binary(Binary::Mul, marked, Term::new(Kind::Gap(Gap::Hole))));
    let doc = Printer::new(Notation::Ml, &Scope::default(), Detail::Brief).term(&term);
    let redex: String = doc.line().runs.into_iter().filter(|run| run.in_redex).map(|run| run.text).collect();
    assert_eq!((doc.text(), &*redex), ("(1 + 2) * □", "1 + 2"));
}

#[test]
fn long_environments_are_named_for_people_only() {
    let bind = |env: &Env, name, value| env.push(Binding { name: Name::new(name), value });
    let small = bind(&Env::default(), "x", ml("1"));
    let code = ml("\\x y. x + y").kind().child(0).unwrap().clone();
    let large = bind(&small, "f", Term::new(Kind::Closure(code, small.clone())));
    let larger = bind(&large, "z", ml("2"));
    let scope = Scope::default();
    let mut printer = Printer::new(Notation::Ml, &scope, Detail::Brief);
    assert_eq!(
        [&Env::default(), &small, &large, &larger, &large].map(|env| printer.env(env).text().to_owned()),
        ["∅", "x ↦ 1", "ρ₁", "ρ₂", "ρ₁"]
    );
    let legend: Vec<String> =
        printer.legend().iter().map(|(name, env)| format!("{} = {}", name.text(), env.text())).collect();
    assert_eq!(legend, ["ρ₁ = x ↦ 1, f ↦ ⟨λy. x + y, x ↦ 1⟩", "ρ₂ = ρ₁, z ↦ 2"]);
    assert_eq!(
        Printer::new(Notation::Ml, &scope, Detail::Whole).env(&larger).text(),
        "x ↦ 1, f ↦ ⟨λy. x + y, x ↦ 1⟩, z ↦ 2"
    );
}

#[test]
fn an_abbreviation_is_listed_once_it_is_used() {
    let (scope, term) = (Scope::default(), ml("(\\n. n * n) 3"));
    let mut printer = Printer::new(Notation::Ml, &scope, Detail::Brief);
    printer.abbreviate(term.kind().child(0).unwrap(), &Name::new("square"));
    assert!(printer.legend().is_empty());
    assert_eq!(printer.term(&term).text(), "square 3");
    assert_eq!(printer.legend()[0].1.text(), "λn. n * n");
}

#[test]
fn a_term_that_is_exponential_in_print_is_cut() {
    let doubled = |form: fn(Term, Term) -> Kind| {
        (0..200).fold(Term::new(Kind::Lit(Literal::Int(Int::Small(1)))), |t, _| Term::new(form(t.clone(), t)))
    };
    let scope = Scope::default();
    for term in [doubled(Kind::App), doubled(Kind::Cons), doubled(|a, b| Kind::Binary(Binary::Add, a, b))] {
        for notation in Notation::ALL {
            let mut printer = Printer::new(notation, &scope, Detail::Whole);
            printer.room = 100;
            let text = printer.term(&term).text().to_owned();
            assert!(text.contains('…') && text.len() < 1000, "{text}");
        }
    }
}
