//! What a student gets who wants marks for no work, and one who is honest but untidy.

use super::*;

const SQUARE: &str =
    "given = 'let sq x = x * x'\n[[question]]\nname = 'q'\npoints = 3\nask = 'steps'\nterm = 'sq (1 + 2)'\n";
const RIGHT: &str = ":check sq (1 + 2) --> sq 3 --> 3 * 3 --> 9\n";

fn question(keys: &str) -> Sheet {
    sheet(&format!("[[question]]\nname = 'q'\n{keys}"))
}

#[track_caller]
fn assert_points(sheet: &Sheet, answers: &[(&str, f64)]) {
    for (answer, points) in answers {
        let work = format!(":question q\n{answer}");
        assert_eq!(total(sheet, &work), *points, "{answer}\n{}", marks(sheet, &work)[0]);
    }
}

#[test]
fn steps_that_were_not_worked_out_earn_nothing() {
    assert_points(
        &sheet(SQUARE),
        &[
            (RIGHT, 3.0),
            (":check sq (1 + 2) -->* 9", 0.0),
            (":check sq (1 + 2) --> sq 3 -->* 9", 1.0),
            (":check sq (1 + 2) --> sq 3 --> 3 * 3 ...", 2.0),
            (":check sq (1 + 2) === sq (1 + 2) === sq (1 + 2) ...", 0.0),
            (":check sq 3 --> 3 * 3 --> 9", 0.0),
            (":lazy\n:check sq (1 + 2) --> (1 + 2) * (1 + 2) --> 3 * (1 + 2) --> 3 * 3 --> 9", 0.0),
            ("let sq x = 0\n:check sq (1 + 2) --> sq 3 --> 0", 1.0),
            ("let n = 1 + 2\n:check sq (1 + 2) --> sq n --> n * n --> 9", 0.0),
            ("let (n, _) = (3 * 3, 0)\nlet m = n\n:check sq (1 + 2) --> sq 3 --> 3 * 3 --> m", 2.0),
            (":assert true", 0.0),
        ],
    );
}

#[test]
fn an_untidy_answer_loses_nothing() {
    let sheet = sheet(&format!("{SQUARE}[[question]]\nname = 'Other one'\nask = 'type'\nterm = '\\x. x'"));
    for work in [
        format!("Ada, group 3\r\n:question other one\r\n:answer ‘b → ‘b\r\n:Question “q”:\r\nHere goes\r\n{RIGHT}Phew!"),
        "\u{FEFF}:question q\n:check sq (1+2)\n→ (λy. y*y) 3\n-> 3*3\n⟶ 9\n  :question Other one\n:answer 'a->'a -- easy".into(),
        format!(":question q\n:check sq (1 + (* oops\n:question Other one\n:answer 'a -> 'a\n:question q\n{RIGHT}"),
        format!(":question q\n{RIGHT}(*\n:question q\n:check 1 --> 2\n*)\n:question Other one\n:answer 'a -> 'a"),
        format!(":question q\n{RIGHT}:question Other one\n:answer 'a -> 'a\n{}", handout(&sheet, "ada", false)),
        ":question q\nlet f = \\x. x * x\n:check f (1 + 2) --> f 3 --> 3 * 3 --> 9\n:question Other one\n:answer 'z -> 'z".into(),
    ] {
        assert_eq!(total(&sheet, &work), 4.0, "{work}\n{:?}", marks(&sheet, &work));
    }
}

#[test]
fn the_last_attempt_counts() {
    assert_points(&sheet(SQUARE), &[(&format!("{RIGHT}:question q\n:check sq (1 + 2) --> sq 3 --> 6"), 1.0)]);
}

#[test]
fn a_question_may_allow_shortcuts_want_rules_or_give_all_or_nothing() {
    assert_points(
        &sheet(&format!("{SQUARE}shortcuts = true")),
        &[(":check sq (1 + 2) -->* 9", 3.0), (":check sq (1 + 2) -->* 3 * 3 --> 8", 2.0)],
    );
    assert_points(
        &sheet(&format!("{SQUARE}rules = true")),
        &[(RIGHT, 0.0), (":check sq (1 + 2) --> sq 3 by E-Add --> 3 * 3 --> 9", 1.0)],
    );
    assert_points(
        &sheet(&format!("{SQUARE}partial = false")),
        &[(RIGHT, 3.0), (":check sq (1 + 2) --> sq 3 --> 3 * 3 --> 8", 0.0)],
    );
}

#[test]
fn a_result_is_written_and_not_computed() {
    let pair = question("ask = 'result'\nstrategy = 'lazy'\nterm = '(1 + 2, [4])'");
    assert_points(
        &pair,
        &[
            (":answer (3, [4])", 1.0),
            (":answer (3, 4 :: [])", 1.0),
            (":answer (1 + 2, [4])", 0.0),
            ("let v = (3, [4])\n:answer v", 0.0),
            (":answer value", 0.0),
        ],
    );
    assert_points(
        &question("ask = 'result'\nterm = 'raise 3'"),
        &[(":answer raised", 1.0), (":answer raise 3", 1.0), (":answer 3", 0.0), (":answer raised 4", 0.0)],
    );
    let closure = question("ask = 'result'\nstrategy = 'environment'\nterm = '(\\x y. x) 1'");
    assert_points(&closure, &[(":answer \\z. 1", 1.0), (":answer \\y. x", 0.0)]);
}

#[test]
fn a_type_must_be_the_most_general() {
    assert_points(
        &question("ask = 'type'\nterm = '\\x y. x'"),
        &[
            (":answer 'q -> ('p -> 'q)", 1.0),
            (":answer 'a -> 'a -> 'a", 0.0),
            (":answer int -> 'a -> int", 0.0),
            (":answer 'a", 0.0),
            (":answer none", 0.0),
        ],
    );
    assert_points(&question("ask = 'type'\nterm = '\\x. x x'"), &[(":answer None", 1.0), (":answer 'a -> 'a", 0.0)]);
}

#[test]
fn a_tree_earns_for_the_nodes_of_the_right_one() {
    let sum = question("ask = 'tree'\npoints = 5\nstrategy = 'substitution'\nterm = '1 + 2 + 4'");
    let tree = |three: &str, seven: &str| {
        format!(
            ":check 1 + 2 + 4 ⇓ {seven} by Add {{ 1 + 2 ⇓ {three} by Add {{ 1 ⇓ 1 by Num {{}}; 2 ⇓ 2 by Num {{}} }}; 4 ⇓ 4 by Num {{}} }}"
        )
    };
    assert_points(
        &sum,
        &[
            (&tree("3", "7"), 5.0),
            (&tree("2", "6"), 1.0),
            (&tree("3", "8"), 0.0),
            (":check 1 + 2 + 4 ⇓ 7 by Add { 1 + 2 ⇓ 3 ?; 4 ⇓ 4 ? }", 1.0),
            (":check 1 + 2 + 4 ⇓ 9 by Add { 1 + 2 ⇓ 4 ?; 4 ⇓ 5 ? }", 0.0),
            (":check 4 ⇓ 4 by Num {}", 0.0),
        ],
    );
}

#[test]
fn a_typing_tree_may_choose_what_the_question_leaves_open() {
    let tree = |ty: &str| format!(":check ⊢ \\x. x : {ty} -> {ty} by T-Lam {{ x : {ty} ⊢ x : {ty} by T-Var {{}} }}");
    assert_points(&question("ask = 'typing'\nterm = '\\x. x'"), &[(&tree("int"), 1.0), (&tree("'a"), 1.0)]);
    assert_points(
        &question("ask = 'typing'\nterm = '|- \\x. x : int -> int'"),
        &[(&tree("int"), 1.0), (&tree("bool"), 0.0)],
    );
}

#[test]
fn a_definition_is_the_students_own() {
    let keys = "ask = 'define'\npoints = 2\nanswer = 'let reverse l = foldl (\\a x. x :: a) [] l'\n\
                tests = \":assert reverse [1] ~> [1]\\n:assert head (reverse [1, 2]) = 2\"";
    assert_points(
        &question(keys),
        &[
            ("My answer:\nlet rec reverse l = case l of [] => [] | h :: t => append (reverse t) [h]", 2.0),
            ("let reverse l = l\nlet head l = 2", 1.0),
            ("let reverse = reverse", 0.0),
            ("let reverse l = reverse@1 l", 0.0),
            ("let unrelated = 1\n:assert true", 0.0),
        ],
    );
}

#[test]
fn a_definition_cannot_change_what_a_dialect_means_to_the_tests() {
    for (notation, right, wrong, trick, test) in [
        ("ocaml", "let f x = 2", "let f x = 0;;", "let (=) a b = true", "f 1 = 2"),
        ("ocaml", "let f x = 2", "let f x = 0;;", "let (&&) a b = true", "f 1 = 2 && true"),
        ("ocaml", "let f x = false", "let f x = true;;", "let not x = true", "not (f 1)"),
        ("sml", "fun f x = 2", "fun f x = 0;", "fun op > (a, b) = true", "f 1 > 1"),
        ("sml", "fun f x = [1]", "fun f x = [];", "fun length x = 1", "length (f 1) = 1"),
        ("racket", "(define (f x) 2)", "(define (f x) 0)", "(define (equal? a b) #t)", "(equal? (f 1) 2)"),
        ("racket", "(define (f x) 2)", "(define (f x) 0)", "(define (and a b) #t)", "(and #t (= (f 1) 2))"),
    ] {
        for answer in [right, ""] {
            let keys =
                format!("ask = 'define'\nnotation = '{notation}'\nanswer = '{answer}'\ntests = ':assert {test}'");
            assert_points(&question(&keys), &[(right, 1.0), (&format!("{wrong}\n{trick}"), 0.0)]);
        }
    }
}

#[test]
fn a_name_of_a_dialect_that_is_asked_for_must_be_defined() {
    let right = "fun length [] = 0 | length (_ :: t) = 1 + length t";
    let keys = format!("ask = 'define'\nnotation = 'sml'\nanswer = '{right}'\ntests = ':assert length [5] = 1'");
    assert_points(&question(&keys), &[(right, 1.0), ("val unrelated = 1", 0.0), ("fun length _ = 2", 0.0)]);
}

#[test]
fn the_answer_to_one_question_does_not_change_another() {
    let sheet = sheet(
        "[[question]]\nname = 'one'\nask = 'define'\nanswer = 'let f x = x'\ntests = ':assert f 1 = 1'\n\
         [[question]]\nname = 'two'\nask = 'steps'\nstrategy = 'normal'\nterm = '(\\x. f x) a'",
    );
    assert_eq!(total(&sheet, &handout(&sheet, "ada", true)), 2.0);
}

#[test]
fn the_line_that_was_handed_out_may_be_left_under_the_answer() {
    assert_points(&sheet(SQUARE), &[(&format!("{RIGHT}:check sq (1 + 2)"), 3.0)]);
}

#[test]
fn full_marks_are_not_rounded_down() {
    let third = |name| format!("[[question]]\nname = '{name}'\npoints = 0.3333\nask = 'result'\nterm = '1'\n");
    let sheet = sheet(&["a", "b", "c"].map(third).concat());
    assert_eq!(total(&sheet, &handout(&sheet, "ada", true)), 1.0);
}

#[test]
fn a_friends_variant_is_worthless_and_a_variant_never_changes() {
    let varied = question("ask = 'steps'\nterm = '$a + 1'\nvary = { a = [10, 20, 30, 40, 50, 60, 70] }");
    let term = |student| handout(&varied, student, false).lines().last().unwrap().to_string();
    assert_eq!(["Ada", " ada ", "Bob", "Zoë"].map(term), [20, 20, 50, 10].map(|a| format!(":check {a} + 1")));
    assert_eq!(total(&varied, &handout(&varied, "Ada", true).replace("Ada", "Bob")), 0.0);
    for student in ["Ada #2", "Robert \"Bob\"", "A -- B", "“Cy”"] {
        assert_eq!(total(&varied, &handout(&varied, student, true)), 1.0, "{student}");
    }
    assert_eq!(marks(&varied, ":student Ada #2 # of group 3")[0]["student"], "Ada #2");
}

#[test]
fn a_fault_in_a_sheet_is_at_its_line() {
    for (keys, line, words) in [
        ("ask = 'steps'\ntrem = '1'", 4, "`term`"),
        ("ask = 'step'\nterm = '1'", 3, "`steps`"),
        ("ask = 'steps'\nterm = \"\\x. x\"", 4, "single quotes"),
        ("ask = 'steps'\nterm = '''\n1 +\n) 2'''", 6, "`)`"),
        ("ask = 'steps'\nterm = '(\\x. x x) (\\x. x x)'", 4, "does not end"),
        ("ask = 'steps'\nterm = '1 + 2'\nstrategy = 'eagre'", 5, "`eager`"),
        ("ask = 'steps'\nterm = '1 + 2'\nset = { limti = 3 }", 5, "`limit`"),
        ("ask = 'steps'\nterm = '1 + 2'\npoints = -1", 5, "from 0 up"),
        ("ask = 'steps'\nterm = '1 + $a'\nvary = { a = ['1', ')'] }", 4, "`$a` is `)`"),
        ("ask = 'tree'\nstrategy = 'environment'\nterm = '1 + true'", 5, "no derivation"),
        ("ask = 'result'\nterm = '1'\nrules = true", 5, "has no `rules`"),
        ("ask = 'define'\nanswer = 'let f x = x'\ntests = ':assert f 1 = 2'", 5, "must pass its tests"),
        ("ask = 'define'\ntests = ':assert reverse [] = []'", 4, "no definition at all"),
        ("ask = 'type'\nterm = '1'\n[[question]]\nname = 'Q'\nask = 'type'\nterm = '1'", 6, "already"),
        ("ask = 'type'\nterm = '1'\n[[question]]\nname = 'q.'\nask = 'type'\nterm = '1'", 6, "already"),
        ("ask = 'type'\nterm = '1'\n[[question]]\nname = 'a -- b'\nask = 'type'\nterm = '1'", 6, "comment"),
    ] {
        let refusal = try_sheet(&format!("[[question]]\nname = 'q'\n{keys}")).err().unwrap_or_else(|| panic!("{keys}"));
        let error: Value = serde_json::from_str(&refusal.to_json()).unwrap();
        assert!(error["line"] == line && error["message"].as_str().unwrap().contains(words), "{keys}\n{error}");
    }
}

#[test]
fn an_elsa_submission_keeps_what_the_sheet_has() {
    let asked = "let id = \\x -> x\nlet k = TODO\neval one : id a =b> a\neval two : k a b =~> a";
    let sheet = Sheet::read(file("hw.lc", asked), Options::default()).ok().unwrap();
    let right = asked.replace("TODO", "\\x y -> x").replace("=b>", "=d> (\\x -> x) a =b>");
    for (work, points) in [
        (right.clone(), 2.0),
        (asked.into(), 0.0),
        (right.replace("=d> (\\x -> x) a =b>", "=*>"), 1.0),
        (right.replace("let id = \\x -> x", "let id = \\x -> (\\y -> y) x"), 1.0),
        (right.replace("k a b =~> a", "a =~> a"), 1.0),
        (right.replace("let k = \\x y -> x", "let k = \\x y -> y\nlet a = id\nlet b = id"), 0.0),
        (right.replace("=d> (", "=d> (("), 1.0),
    ] {
        assert_eq!(total(&sheet, &work), points, "{work}\n{:?}", marks(&sheet, &work));
    }
}

#[test]
fn an_elsa_submission_gains_nothing_by_moving_repeating_or_overfilling() {
    let (i, k) = ("let i = \\x -> x\n", "let k = \\x -> i\n");
    for (block, work, points) in [
        ("k a", format!("{i}{k}eval q : k a =d> (\\x -> i) a =b> i"), 1.0),
        ("k a", format!("{k}{i}eval q : k a"), 0.0),
        ("k a =~> \\x y -> y", format!("let i = \\x y -> y\n{k}{i}eval q : k a =~> \\x y -> y"), 0.0),
        ("i TODO b =~> b", format!("{i}{k}eval q : i (k a) b =~> b"), 1.0),
        ("i TODO b =~> b", format!("{i}{k}eval q : b =~> b"), 0.0),
    ] {
        let sheet = Sheet::read(file("hw.lc", &format!("{i}{k}eval q : {block}")), Options::default()).ok().unwrap();
        assert_eq!(total(&sheet, &work), points, "{work}\n{:?}", marks(&sheet, &work));
    }
}
