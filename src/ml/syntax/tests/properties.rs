use proptest::prelude::*;

use super::*;
use crate::ml::syntax::{highlight, is_complete};
use crate::ml::term::Alpha;
use crate::ml::term::arbitrary::{pure_term, seeded, term};

/// Prints a term on one line and wrapped, and reads each as a statement.
fn reads_back(notation: Notation, term: &Term) -> Result<(), TestCaseError> {
    let scope = Scope::default();
    let doc = Printer::new(notation, &scope, Detail::Whole).term(term);
    let wrapped: String =
        doc.lines(20).iter().flat_map(|line| line.runs.iter().map(|run| &*run.text).chain(["\n"])).collect();
    for text in [doc.text(), doc.to_ascii().text(), &wrapped] {
        match Reader::new(notation, &scope).statement(&snippet(text)) {
            Ok(Statement::Expression(read)) => {
                prop_assert!(Alpha::default().equal(term, &read).unwrap(), "{text} reads as {read:?}");
                prop_assert_eq!(print(notation, &read), doc.text());
            }
            Ok(_) => prop_assert!(false, "{text} reads as a definition"),
            Err(error) => prop_assert!(false, "{text}: {}", error.message),
        }
    }
    Ok(())
}

/// The forms that [`term`] lacks, around its terms and each other.
fn richer_term() -> impl Strategy<Value = Term> {
    const FORMS: &[&str] = &[
        "Some A",
        "None",
        "(Some)",
        "(inl) A",
        "print A",
        "failwith A",
        "reset A",
        "callcc A",
        "(+) A",
        "( *. )",
        "-1.5",
        "1e-7",
        r#""a\"\n""#,
        r"'\''",
        "A ^ B",
        "A @ B",
        "A |> B",
        "A -. B",
        "A :: B",
        "A = B",
        "A * B",
        "A; B",
        "A B",
        "[A, B]",
        "if A then B else A",
        "while A do B done",
        "for i = A downto B do i done",
        "letcc k in k A",
        "shift k in A",
        "function (a, b, 0) | (b, a, _) => a | Some (c :: _ as l) when A => l | \"s\" => B",
        "\\(Some x) ('c' | _). A",
        "try A with Failure (_ : string) => B",
        "\\x:int + bool option. A",
        "fold A as (int + T)",
    ];
    let filled = |(form, a, b): (&str, Term, Term)| {
        let (scope, names) = (Scope::default(), ["A", "B"].map(crate::base::name::Name::new));
        Reader::new(Notation::Ml, &scope).term_under(&snippet(form), &names).unwrap().instantiate(&[a, b]).unwrap()
    };
    let small = term().prop_filter("small", |term| term.size() < 8);
    small.prop_recursive(3, 8, 2, move |part| (proptest::sample::select(FORMS), part.clone(), part).prop_map(filled))
}

/// Tokens of every notation, in no order.
fn soup() -> impl Strategy<Value = String> {
    let tokens = r#"let rec in and if then else case of fold as end fun type x y _ 1 1.5 f@1 \ λ . = | => , ; ;; : :: + - -- ( ) [ ] { } (* *) #l % ! ' " :t :load ~> lambda define lam while for do done begin function when shift exception datatype None Some "a" 'c' op local val fn handle ~ .[ é ⊢"#;
    let pieces: Vec<&str> = tokens.split(' ').chain(["\n", "\n\n", "\n  ", "\0"]).collect();
    let piece = (proptest::sample::select(pieces), any::<bool>());
    let spaced = |(piece, is_spaced): (&str, bool)| format!("{piece}{}", if is_spaced { " " } else { "" });
    proptest::collection::vec(piece.prop_map(spaced), 0..12).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn printed_terms_read_back(term in prop_oneof![term(), richer_term()]) {
        for notation in [Notation::Ml, Notation::Sexp, Notation::Abt] {
            reads_back(notation, &term)?;
        }
    }

    #[test]
    fn printed_pure_terms_read_back_in_stepls_own_notations(term in pure_term()) {
        for notation in [Notation::Ml, Notation::Sexp, Notation::Abt, Notation::Lambda] {
            reads_back(notation, &term)?;
        }
    }

    #[test]
    fn any_text_gives_items_or_placed_errors(text in soup()) {
        for notation in Notation::ALL {
            prop_assert!(script(notation, notation, &text).len() <= text.len());
            is_complete(&text, Lexis::Of(notation), Default::default(), &reaches);
            let ranges = highlight(&text, Lexis::Of(notation));
            prop_assert!(ranges.iter().all(|(range, _)| text.get(range.clone()).is_some()));
            prop_assert!(ranges.is_sorted_by(|(a, _), (b, _)| a.end <= b.start));
        }
    }
}
