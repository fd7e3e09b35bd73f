//! Elsa's steps, by example and against a plain model of them on named terms.

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;
use stepl::{Grade, Homework, Options};

const DEFINITIONS: &str = r"
let id = \x -> x
let K# = \x y -> x
let omega = (\x -> x x) (\x -> x x)
";

fn graded(text: &str) -> Vec<Value> {
    let mut options = Options::default();
    options.whole_terms = true;
    options.settings.push(("view-limit".into(), "2000".into()));
    let grade = Grade::of(Homework { path: Path::new("a.lc"), bytes: text.as_bytes() }, None, options).unwrap();
    grade.replies().iter().map(|reply| serde_json::from_str(&reply.to_json()).unwrap()).collect()
}

fn verdict(chain: &str) -> Value {
    let verdict = graded(&format!("{DEFINITIONS}conf it : {chain}")).remove(0);
    assert!(verdict["name"] == "it" && verdict["error"].is_null(), "{chain}: {verdict}");
    verdict
}

#[test]
fn steps_that_hold() {
    for chain in [
        r"\x -> id x =a> \y -> id y",
        r"id a =d> (\x -> x) a =b> a",
        r"\id -> id =d> \id -> id",
        r"(\x -> a) ((\y -> y) b) =b> (\x -> a) b",
        r"(\x y -> y) y =b> \y -> y",
        r"(\x x -> x) x =b> \x -> x",
        r"\y -> id y =e> \x -> x",
        r"K# a omega =n> (\y -> a) omega =n> a",
        r"id (id a) =p> id a",
        r"(\x -> id x) (id a) =p> (\x -> x) (id a)",
        r"K# y =*> \z -> y",
        r"f omega (id a) =*> f omega a",
        r"omega (id a) (id b) =*> omega (id a) b",
        r"(\f -> (\x -> f (x x)) (\x -> f (x x))) g =*> g (g ((\y -> g (y y)) (\y -> g (y y))))",
        r"K# a omega =n*> a =~> a",
        r"id (id (id a)) =p*> id a",
        r"(\f x -> f (f (f x))) (\f x -> f (f (f x))) (\x -> x x) (id id) =~> id",
        r"(\y -> y) id =b:s> \z -> z",
        r"id a =b:s> a",
        r"id =a:s> \z -> z",
        r"(\in lambda -> in lambda) a'_1# =b> \lambda -> a'_1# lambda",
        r"(λx. x) a =b> a # a comment",
        r"a <b= (\x -> x) a <n= id id a <*= id id id a <n*= id id id id a",
        r"f <e= \x -> f x <p= \x -> id f x <p*= \x -> id (id f) x",
        r"(\x -> x) (\y -> omega) =b:w> \z -> omega",
        r"id (\y -> y omega) =n:h> \z -> z omega",
        r"\z -> z <b:s= (\x -> x) (\y -> y)",
        r"(\x->x)a=b>a --> a comment {- and -} eval",
        "(\\x -> x) {- let a =\n -} a\n=b>\na",
    ] {
        let verdict = verdict(chain);
        assert!(verdict["holds"] == true, "{chain}: {verdict}");
    }
}

#[test]
fn steps_that_fail() {
    for (chain, words) in [
        (r"id =a> \x -> x", "`=d>` would hold"),
        (r"\x -> y =a> \y -> y", "more than the names"),
        (r"id =d> \y -> y", "rename with `=a>`"),
        (r"id a =b> a", "until a name is unfolded"),
        (r"(\x -> x) (\y -> y) =b> \z -> z", "keeps bound names"),
        (r"(\x y -> x) y =b> \y -> y", "a captured variable"),
        (r"(\x y -> x) y =b> \z -> y", "never renames"),
        (r"(\x y -> x) y =b:s> \z -> y", "never renames"),
        (r"(\x id -> x) id =b> \id -> id", "a captured variable"),
        (r"\y -> (\x y -> x) y =n> \y y -> y", "a captured variable"),
        (r"(\x y -> x) y (id a) =n> (\x y -> x) y a", "leftmost outermost"),
        (r"(\x -> x) ((\y -> y) a) =b> a", "`=*>` would hold"),
        (r"a =b> a", "no change"),
        (r"\x -> x x =e> x", "no η-redex"),
        (r"K# a (id b) =p> K# a b", "leftmost innermost"),
        (r"K# y =*> \y -> y", "the normal form is \\y' -> y"),
        (r"a =*> id a", "`<n=` would hold"),
        (r"omega =*> id a", "no β-steps"),
        (r"(\x -> f x x) (id a) =n*> (\x -> f x x) a", "never comes to"),
        (r"K# a omega =p*> a", "never comes to"),
        (r"id (id a) =~> id a", "not the normal form"),
        (r"omega =~> omega", "no normal form"),
        (r"(\x -> x x x) (\x -> x x x) =~> a", "undecided"),
        (r"(\x -> x x x) (\x -> x x x) =*> id a", "undecided"),
        (r"id (a omega) =n:w> a omega", "not in weak normal form"),
        (r"id (\y -> omega) =n:h> \y -> omega", "not in head normal form"),
        (r"id (a omega) =n:s> a omega", "not in normal form"),
    ] {
        let verdict = verdict(chain);
        assert!(verdict["step"] == 1 && verdict["reason"].as_str().unwrap().contains(words), "{chain}: {verdict}");
    }
}

#[test]
fn an_eval_block_must_finish_even_where_its_last_redex_needs_a_renaming() {
    for last in [r"\y -> (\x y -> x) y", "omega", "id id"] {
        let verdicts = graded(&format!("eval it : {last} =a> {last}\n{DEFINITIONS}"));
        assert!(verdicts[0]["holds"] == false && verdicts[0]["step"] == 2, "{verdicts:?}");
    }
}

#[test]
fn a_fault_outside_the_blocks_fails_them_all() {
    for (fault, words) in [
        ("let a = b", "`b` is not defined"),
        ("let a = \\x -> a x", "cannot use itself"),
        ("let a = b\nlet b = \\x -> x", "definitions above it"),
        ("let a = \\x -> x\nlet a = \\x -> x", "already a definition"),
        ("eval fine : x", "already a block"),
        ("let a \\x -> x", "let NAME = e"),
        (":quit", "only `let`"),
    ] {
        let replies = graded(&format!("{fault}\neval fine : x"));
        assert!(replies[0]["message"].as_str().unwrap().contains(words), "{replies:?}");
        assert!(replies.len() > 1 && replies[1..].iter().all(|reply| reply["holds"] == false), "{replies:?}");
    }
}

#[test]
fn only_elsas_tokens_are_read() {
    let blocks =
        ["f x ==> z", "x => x", "x = x", "2 =~> 2", "x + y", "\\x x", "\\ -> x", "\\_ -> x", "x)", "()", "x ..."];
    for fault in blocks.map(|block| format!("eval a : {block}")).into_iter().chain(["eval 1st : x".into()]) {
        assert!(graded(&fault)[0]["error"]["class"] == "syntax", "{fault}");
    }
    for fault in ["let TWO = 2", "let 2 = \\f x -> f (f x)", "let + = \\x -> x"] {
        let replies = graded(&format!("{fault}\neval fine : x"));
        assert!(replies[0]["class"] == "syntax" && replies[1]["holds"] == false, "{replies:?}");
    }
}

#[test]
fn a_redex_is_shown_with_what_takes_its_place() {
    let reason = verdict(r"\y -> f ((\x -> x x) y) =b> a")["reason"].as_str().unwrap().to_owned();
    assert!(reason.ends_with("the redex (\\x -> x x) y\n    gives y y\n   and so \\y -> f (y y)"), "{reason}");
}

#[test]
fn the_two_verdicts_that_differ_from_elsas() {
    assert!(graded(r"eval a : (\x y -> x) y")[0]["holds"] == false);
    assert!(graded("let two = \\f x -> f (f x)\neval a : two two =*> \\f x -> f (f (f (f x)))")[0]["holds"] == true);
}

#[test]
fn a_fault_in_a_block_fails_that_block() {
    for fault in ["eval a x", "eval a :", "eval a : x =b>", "eval a : x =z> x", "eval a : x <a= x", "eval a : (x =a> x"]
    {
        let verdicts = graded(&format!("{fault}\neval fine : x"));
        assert!(verdicts[0]["error"]["class"] == "syntax" && verdicts[0]["holds"] == false, "{verdicts:?}");
        assert!(verdicts[1]["holds"] == true, "{verdicts:?}");
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Term {
    Var(u32),
    Lam(u32, Box<Term>),
    App(Box<Term>, Box<Term>),
}

use Term::{App, Lam, Var};

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Var(x) => write!(out, "x{x}"),
            Lam(x, e) => write!(out, "(\\x{x} -> {e})"),
            App(f, a) => write!(out, "({f} {a})"),
        }
    }
}

impl Term {
    fn random(rng: &mut TestRng, depth: u32) -> Term {
        let (x, form) = (rng.random_range(0..3), if depth == 0 { 0 } else { rng.random_range(0..7) });
        let mut part = || Box::new(Term::random(rng, depth - 1));
        match form {
            0 => Var(x),
            1 | 2 => Lam(x, part()),
            3 | 4 => App(Lam(x, part()).into(), part()),
            _ => App(part(), part()),
        }
    }

    fn has_free(&self, y: u32) -> bool {
        match self {
            Var(x) => *x == y,
            Lam(x, e) => *x != y && e.has_free(y),
            App(f, a) => f.has_free(y) || a.has_free(y),
        }
    }

    /// `None` if a variable would be captured.
    fn substituted(&self, x: u32, u: &Term) -> Option<Term> {
        match self {
            _ if !self.has_free(x) => Some(self.clone()),
            Var(_) => Some(u.clone()),
            Lam(y, e) => Some(Lam(*y, e.substituted(x, u).filter(|_| !u.has_free(*y))?.into())),
            App(f, a) => Some(App(f.substituted(x, u)?.into(), a.substituted(x, u)?.into())),
        }
    }

    /// What each redex gives, leftmost and outermost first.
    fn betas(&self) -> Vec<Option<Term>> {
        let within = |e: &Term, plug: &dyn Fn(Box<Term>) -> Term| -> Vec<Option<Term>> {
            e.betas().into_iter().map(|e| Some(plug(e?.into()))).collect()
        };
        match self {
            Var(_) => Vec::new(),
            Lam(x, e) => within(e, &|e| Lam(*x, e)),
            App(f, a) => {
                let here = if let Lam(x, e) = &**f { vec![e.substituted(*x, a)] } else { Vec::new() };
                [here, within(f, &|f| App(f, a.clone())), within(a, &|a| App(f.clone(), a))].concat()
            }
        }
    }

    /// With its binders numbered in order, so that α-equal terms are equal and no step captures.
    fn apart(&self) -> Term {
        fn rename(term: &Term, next: &mut u32) -> Term {
            match term {
                Var(_) => term.clone(),
                Lam(x, e) => {
                    *next += 1;
                    Lam(*next, rename(&e.substituted(*x, &Var(*next)).unwrap(), next).into())
                }
                App(f, a) => App(rename(f, next).into(), rename(a, next).into()),
            }
        }
        rename(&rename(self, &mut 1_000_000), &mut 10)
    }

    /// All that it reduces to, unless that is a lot.
    fn reducts(&self) -> Option<BTreeSet<Term>> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![self.apart()]);
        while let Some(term) = pending.pop().filter(|_| found.len() <= 40) {
            if found.insert(term.clone()) {
                pending.extend(term.betas().into_iter().map(|reduct| reduct.unwrap().apart()));
            }
        }
        Some(found).filter(|found| found.len() <= 40)
    }
}

#[test]
fn verdicts_agree_with_the_model() {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[2; 32]);
    let mut claims: Vec<(String, bool)> = Vec::new();
    for _ in 0..80 {
        let start = Term::random(&mut rng, 3);
        let Some(reducts) = start.reducts() else { continue };
        let betas = start.betas();
        let near: Vec<&Term> = betas.iter().flatten().chain(reducts.iter().take(6)).collect();
        for &other in &near {
            let is_step = |reduct: &Option<Term>| reduct.as_ref() == Some(other);
            claims.push((format!("{start} =b> {other}"), betas.iter().any(is_step)));
            claims.push((format!("{other} <n= {start}"), betas.first().is_some_and(is_step)));
            claims.push((format!("{start} =*> {other}"), true));
            claims.push((format!("{start} =~> {other}"), other.betas().is_empty()));
            claims.push((format!("{} =*> {other}", near[0]), near[0].reducts().unwrap().contains(&other.apart())));
        }
    }
    let file: String = claims.iter().enumerate().map(|(n, (chain, _))| format!("conf c{n} : {chain}\n")).collect();
    let verdicts = graded(&file);
    assert!(verdicts.len() == claims.len() && claims.len() > 500);
    for ((chain, holds), verdict) in claims.iter().zip(verdicts) {
        assert!(verdict["holds"] == *holds, "{chain}: {verdict}");
    }
}
