//! Long and deep input, on a test thread's small stack.

use super::*;
use crate::base::error::Class;
use crate::base::watch;

/// Twice the limit on nesting.
const LONG: usize = 20_000;

#[test]
fn a_chain_is_not_nesting() {
    let chains = [
        ("1 + ", "1"),
        ("1 :: ", "x"),
        ("x; ", "x"),
        ("f ", "x"),
        ("let x = x in ", "x"),
        ("if a then b else ", "c"),
        ("λx:int. ", "x"),
    ];
    for (link, last) in chains {
        let text = link.repeat(LONG) + last;
        assert!(print(Notation::Ml, &read(Notation::Ml, &text).unwrap()) == text, "{link}");
    }
}

#[test]
fn nesting_has_one_limit() {
    let nests = [
        (Notation::Ml, "f (", ")"),
        (Notation::Ml, "[a=", "]"),
        (Notation::Ml, "if ", " then b else c"),
        (Notation::Sexp, "(f ", ")"),
        (Notation::Abt, "lam(x.", ")"),
        (Notation::Lambda, "f (", ")"),
    ];
    for (notation, open, close) in nests {
        let nested = |depth| read(notation, &format!("{}x{}", open.repeat(depth), close.repeat(depth)));
        assert!(print(notation, &nested(10_000).unwrap()).len() > 10_000);
        assert_eq!(nested(10_001).unwrap_err().class, Class::Limit);
    }
}

/// Backtracking at each level would never finish.
#[test]
fn a_fault_deep_inside_is_found_at_once() {
    let nests = [
        "(1, @)",
        "[x = @]",
        "[1; @]",
        "{a=@}",
        "let x = @ in x",
        "if a then @ else b",
        "case @ of _ => 1",
        "fold @ as T",
        "1 - (@)",
        "\\x:int -> (@)",
    ];
    for nest in nests {
        let text = (0..50).fold("/ 1".to_owned(), |inner, _| nest.replace('@', &inner));
        assert_eq!(read(Notation::Ml, &text).unwrap_err().span().unwrap().start(), text.find('/').unwrap(), "{nest}");
    }
}

#[test]
fn a_fault_deep_inside_a_dialect_is_found_at_once() {
    let ocaml = [
        "(1, @)",
        "[1; @]",
        "{a = @}",
        "{@ with a = 1}",
        "let x = @ in x",
        "begin @; 1 end",
        "(match x with _ -> @; | _ -> 1)",
    ];
    let sml = [
        "(1, @)",
        "{a = @}",
        "let val x = @ in x end",
        "let fun f x = @ | f y = 1 in f end",
        "(fn x => @) handle _ => 1",
    ];
    for (notation, nests) in [(Notation::Ocaml, &ocaml[..]), (Notation::Sml, &sml[..])] {
        for nest in nests {
            let text = (0..50).fold("then".to_owned(), |inner, _| nest.replace('@', &inner));
            assert_eq!(
                read(notation, &text).unwrap_err().span().unwrap().start(),
                text.find("then").unwrap(),
                "{nest}"
            );
        }
    }
}

#[test]
fn each_of_many_unclosed_brackets_is_reported() {
    let lines = script(Notation::Ml, Notation::Ml, &"(1\n".repeat(2000));
    assert_eq!(lines.len(), 2000);
    assert!(lines[1999].starts_with("syntax 2000:1 this `(` is never closed"));
}

#[test]
fn reading_can_be_interrupted() {
    struct Pressed;
    impl watch::Monitor for Pressed {
        fn interrupted(&self) -> bool {
            true
        }
    }
    let _watching = watch::begin(Rc::new(Pressed), watch::Limits::mebibytes(2048));
    let error = read(Notation::Ml, &"f ".repeat(LONG)).unwrap_err();
    assert_eq!((error.class, &*error.message), (Class::Limit, "interrupted"));
}

#[test]
fn quotes_in_a_long_comment_take_linear_time() {
    let text = format!("(* {} \"*)\" '\"' *) 1", "it's ".repeat(5 * LONG));
    assert_eq!(print(Notation::Ocaml, &read(Notation::Ocaml, &text).unwrap()), "1");
}

#[test]
fn many_types_are_declared_together_in_linear_time() {
    for binding in ["t# = t+ and ", "t# = C# of t+ and "] {
        let binding = |n: usize| binding.replace('#', &n.to_string()).replace('+', &(n + 1).to_string());
        let text = format!("type {}t{LONG} = int", (0..LONG).map(binding).collect::<String>());
        let statement = Reader::new(Notation::Ocaml, &Scope::default()).statement(&snippet(&text));
        assert!(matches!(statement, Ok(Statement::Types(types)) if types.len() == LONG + 1));
    }
}

#[test]
fn rackets_long_forms_take_linear_time() {
    let arrows = format!("(lambda (y) (cond {}))", "[y => y] ".repeat(LONG));
    assert!(read(Notation::Racket, &arrows).unwrap().size() > LONG);
    let dotted = read(Notation::Racket, &format!("(match 1 [(list* {}y) y])", "_ ".repeat(LONG))).unwrap();
    assert!(
        print(Notation::Racket, &dotted) == format!("(match 1 [{}y{} y])", "(cons _ ".repeat(LONG), ")".repeat(LONG))
    );
}
