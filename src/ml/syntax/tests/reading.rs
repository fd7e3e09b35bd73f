//! What `ml` text means, and what is said of text that means nothing.

use super::*;
use crate::ml::term::Kind;

#[test]
fn operators_group_by_precedence() {
    check_in(
        Notation::Ml,
        Notation::Sexp,
        &[
            ("1 + 2 * 3 - 4", &["(- (+ 1 (* 2 3)) 4)"]),
            ("1 + 1 :: 2 :: l == m || a && b && c", &["(or (= (cons (+ 1 1) (cons 2 l)) m) (and a (and b c)))"]),
            ("a := b := 1; c; d", &["(begin (:= a (:= b 1)) (begin c d))"]),
            (
                "f -1;; f (-1);; 2 * -3;; - f 2 * 2;; 5--3",
                &["(- f 1)", "(f -1)", "(* 2 -3)", "(* (- 0 (f 2)) 2)", "(- 5 -3)"],
            ),
            ("#f r 2;; return 1 + 2;; ref -1", &["((proj f r) 2)", "(+ (return 1) 2)", "(ref -1)"]),
            ("f !r.a.1 x", &["(f (proj 1 (proj a (! r))) x)"]),
            ("if a then b else c + 1; d", &["(begin (if a b (+ c 1)) d)"]),
            ("if a then b; c", &["(begin (if a b (tuple)) c)"]),
            ("a @ b :: c |> f ^ \"a;;b\"", &["(|> (@ a (cons b c)) (^ f \"a;;b\"))"]),
            ("f \\x. x; y", &["(f (lambda (x) (begin x y)))"]),
            ("1 + let x = 2 in x end * 3", &["(+ 1 (* (let ([x 2]) x) 3))"]),
            ("case a of 1 => case b of 2 => c | _ => d", &["(case a [1 (case b [2 c] [_ d])])"]),
            (
                "[\\x. x; 2];; {a=case x of _ => 1; b=2}",
                &["(list (lambda (x) x) 2)", "(record [a (case x [_ 1])] [b 2])"],
            ),
            ("[x = 1];; [x == 1];; [x = 1, y]", &["(union x 1)", "(list (= x 1))", "(list (= x 1) y)"]),
        ],
    );
}

#[test]
fn other_spellings_mean_the_same() {
    check(&[
        ("λx.x;; lambda x -> x;; fun x → x;; fn x => x", &["λx. x"; 4]),
        ("match l with | [a; b] -> a ≠ b andalso a × 2 ≤ −1", &["case l of [a, b] => a <> b && a * 2 <= -1"]),
        ("\\f:nat -> Nat. f;; fun x:int -> x", &["λf:int -> int. f", "λx:int. x"]),
        ("\\l:μa. [nil: Unit, cons: int * a]. 4", &["λl:rec a = [cons: int * a, nil: unit]. 4"]),
        ("let f x: int = x in f", &["let f = λx. (x : int) in f"]),
        (
            "val a = 2;\nfun f x = f a;\nb = a;\ntype T = {a: int, ..'r}",
            &["a := 2", "f := λx. f a", "b := a", "type T := {a: int, ..'r}"],
        ),
        ("let rec f x = g x and g y = f y in g", &["let (f, g) = rec f_g = (λx. #2 f_g x, λy. #1 f_g y) in g"]),
        ("let x = 1 and y = x in y", &["let (x, y) = (1, x) in y"]),
        ("let letter = 1 in iffy x₁ Größe modest", &["let letter = 1 in iffy x₁ Größe modest"]),
        ("1 (* a (* b *) *) + /* c */ 2 # d\n -- e\n * 3 --4", &["1 + 2 * 3"]),
    ]);
}

#[test]
fn the_listed_keywords_are_no_names_to_the_grammar() {
    for notation in [Notation::Ml, Notation::Lambda, Notation::Ocaml, Notation::Sml] {
        for word in notation.keywords() {
            let is_name = read(notation, word).is_ok_and(|term| matches!(term.kind(), Kind::Free(_)));
            assert!(!is_name, "`{word}` in {}", notation.name());
        }
    }
}

#[test]
fn pasted_text_reads_as_typed() {
    check(&[
        ("\u{FEFF}𝜆𝑥’.\u{00A0}ﬁ\u{200B}x x′ − 1", &["λx'. fix x' - 1"]),
        ("let e\u{301} = 1\r\né", &["é := 1", "é"]),
        ("1 – 2", &["syntax 1:3 `–` is a dash (U+2013), not a minus sign…"]),
        ("1 \u{1b}[31m", &["syntax 1:3 the invisible character U+001B is not code / it starts a terminal's colour…"]),
    ]);
}

#[test]
fn names_resolve_statically() {
    check(&[
        ("let f = 1\nlet g = f\nlet f = 2\n(f, f@1, f@2)", &["f := 1", "g := f", "f := 2", "(f, f@1, f)"]),
        ("f@1", &["scope 1:1 there is no `f@1`: `f` has had 0 definitions"]),
        ("let fac n = n * fac n", &["scope 1:17 `fac` is not defined / to let `fac` use itself, write `let rec`"]),
        ("let total = 1\nlet a = totl", &["total := 1", "scope 2:9 `totl` is not defined / did you mean `total`?"]),
        ("sq n = n * n", &["scope 1:1 `sq` is not defined / to define it, start with `let`…"]),
        ("exit", &["scope 1:1 `exit` is not defined / to leave, type `:quit`"]),
    ]);
}

#[test]
fn abbreviations_may_use_each_other_but_not_in_a_circle() {
    check(&[
        ("type a = {b: int} and b = {a: int}", &["type a := {b: int}"]),
        ("type a = b list and b = int", &["type a := b list"]),
        ("type a = b list and b = a ref", &["scope 1:6 this abbreviation stands for a type that contains it"]),
    ]);
}

#[test]
fn errors_say_what_is_missing() {
    check(&[
        ("λt. )", &["syntax 1:5 expected an expression, but found `)`"]),
        ("let a = 1 in", &["syntax 1:13 expected an expression after `in`"]),
        ("(let a = 1)", &["syntax 1:11 expected `in`, but found `)`…"]),
        ("if a then b; c else d", &["syntax 1:16 this `else` belongs to no `if`…"]),
        ("case x of 1", &["syntax 1:12 expected `=>` after `1`…"]),
        ("\\x", &["syntax 1:3 expected `.` or `=>` after `x`…"]),
        ("\\. x", &["syntax 1:2 expected a name or a pattern, but found `.`"]),
        ("let x", &["syntax 1:6 expected `=` after `x`…"]),
        ("(1 : )", &["syntax 1:6 expected a type, but found `)`…"]),
        ("{a=1, =2}", &["syntax 1:7 expected a label, but found `=`"]),
        (":?", &["syntax 1:1 expected an expression, but found `:` / a command's name follows its colon…"]),
        ("1 + 2)", &["syntax 1:6 this `)` closes nothing"]),
        ("(1 + [2)", &["syntax 1:6 this `[` is never closed…"]),
        ("1 (* (* *)", &["syntax 1:3 this comment is never closed / each `(*` needs its own `*)`"]),
        ("1 < 2 < 3", &["syntax 1:7 comparisons do not chain…"]),
        (
            "{a=1, a=2};; \\(x, x). x",
            &["syntax 1:7 the label `a` is repeated", "syntax 1:19 the variable `x` is repeated"],
        ),
    ]);
}

#[test]
fn errors_name_habits_from_other_languages() {
    check(&[
        ("7 % 2", &["syntax 1:3 `%` is not the remainder operator / write `a mod b`…"]),
        ("map #1 l", &["syntax 1:5 `#1` is not a value…"]),
        ("a ++ b", &["syntax 1:4 expected an expression, but found `+` / to join two lists…"]),
        ("2 ** 3", &["syntax 1:4 expected an expression, but found `*` / there is no operator for powers…"]),
        ("r += 1", &["syntax 1:4 expected an expression, but found `=` / a cell is updated by…"]),
        ("[1..3]", &["syntax 1:3 expected `,` or `]`, but found `.` / the list from 1 to 9 is…"]),
        ("fun f 0 = 1 | f n = n", &["syntax 1:19 expected `=>`, but found `=` / a function with several cases…"]),
        ("1 + 1 --> 2", &["syntax 1:7 did not expect `-->` here / to check a reduction sequence…"]),
        ("1 + 1 ~> 2", &["syntax 1:7 did not expect `~>` here / to claim a result…"]),
        ("1 + 1 → 2", &["syntax 1:7 did not expect `→` here / a function is written `\\x. e`, and a step…"]),
        ("a ~ b", &["syntax 1:3 did not expect `~` here / to compare two terms up to renaming…"]),
        ("(ref)", &["syntax 1:2 `ref` is not a value…"]),
        ("let rec fold f = f", &["syntax 1:9 `fold` is a reserved word…"]),
        ("let fold f z l = z", &["syntax 1:5 `fold` is a reserved word…"]),
        ("let true = 1", &["syntax 1:5 `true` is a reserved word…"]),
        ("let val = 1", &["syntax 1:5 `val` is a reserved word…"]),
        ("let mod = 1", &["syntax 1:5 `mod` is a reserved word…"]),
        ("ref = 1", &["syntax 1:1 `ref` is a reserved word…"]),
        ("\\x end. x", &["syntax 1:4 `end` is a reserved word…"]),
        ("mod = 1", &["syntax 1:1 `mod` is a reserved word…"]),
        ("{type=1}", &["syntax 1:2 `type` is a reserved word…"]),
        (
            "(+ 1 (return 2))",
            &["syntax 1:2 expected an expression, but found `+` / this would read under `:notation sexp`"],
        ),
    ]);
}

#[test]
fn another_notation_is_named_only_if_the_text_makes_sense_in_it() {
    let named = |text| {
        read(Notation::Ml, text).unwrap_err().hints.iter().find_map(|hint| {
            Notation::ALL.map(Notation::name).into_iter().find(|name| hint.ends_with(&format!("`:notation {name}`")))
        })
    };
    assert_eq!(named("(lambda (x) x)"), Some("sexp"));
    assert_eq!(named("map #1 l"), None, "`lambda` would take the fault for a comment");
    assert_eq!(named("let(num(1), x.x)"), Some("abt"));
    assert_eq!(["^x.x", "\\x\\y.x", "if true a b"].map(named), [Some("lambda"); 3]);
    assert_eq!(["1 +", "case x of", "then"].map(named), [None; 3]);
}

#[test]
fn the_parts_of_commands_are_read() {
    let scope = Scope::default();
    let mut reader = Reader::new(Notation::Ml, &scope);
    let bindings = reader.bindings(&snippet("x=(1, 2), y = \\z. z")).unwrap();
    assert_eq!(
        bindings.iter().map(|(name, value)| format!("{name} {value:?}")).collect::<Vec<_>>(),
        ["x (1, 2)", "y λz. z"]
    );
    let context = reader.context(&snippet("f: {a: int, b: bool} -> int")).unwrap();
    assert_eq!(format!("{} {:?}", context[0].0, context[0].1), "f {a: int, b: bool} -> int");
    assert_eq!(reader.bindings(&snippet("x=1, y")).unwrap_err().message, "expected a name and `=` here");
    let names = bindings.into_iter().map(|(name, _)| name).collect::<Vec<_>>();
    assert!(matches!(reader.term_under(&snippet("x"), &names).unwrap().kind(), Kind::Var(1)));
    assert!(matches!(reader.term(&snippet("loc1")).unwrap().kind(), Kind::Free(_)));
    reader.locations = true;
    assert_eq!(format!("{:?}", reader.term(&snippet("loc1 := !ℓ2")).unwrap()), "ℓ1 := !ℓ2");
}

#[test]
fn terms_know_where_they_were_written() {
    let text = "let f x = (x + 1) in f [2] (* two *) ";
    let term = read(Notation::Ml, text).unwrap();
    let places = |term: &Term| term.kind().children().map(|child| &text[child.span().range()]).collect::<Vec<_>>();
    assert_eq!(places(&term), ["f x = (x + 1)", "f [2]"]);
    assert_eq!(places(term.kind().child(1).unwrap()), ["f", "[2]"]);
}
