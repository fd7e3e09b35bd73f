//! A faulty spec is refused at the right line, in words that name the fault, and changes nothing.

use crate::memory::{Folder, json, json_session, last};

const NATURALS: &str = "datatype N = Z of {} | S of N\n";
const SORT: &str = "sort E = K of Int\n";
const JUDGED: &str = "sort E = K of E\njudgment eval : E => Int\n";
const RULED: &str = "sort E = K of {E, E}\njudgment eval : E => Int\nrule [K] K _ => 1\n";

/// The start of a spec, the rest, the error's class, its line in the rest, and some of its words.
const FAULTS: &[(&str, &str, &str, u64, &str)] = &[
    ("", "\nval x = (1 +\n2", "syntax", 2, "never closed"),
    ("", "\n(* (* *)\nval x = 1", "syntax", 2, "comment"),
    ("", "val x = case 1 of _ => 2\nval y = 3", "syntax", 2, "`esac`"),
    ("", "srot E = K of {}", "syntax", 1, "`sort`"),
    ("", "type T = {Int, U}", "scope", 1, "`U`"),
    ("", "type T = {Int, T}", "scope", 1, "recursive"),
    ("", "datatype Int = I of {}", "scope", 1, "built in"),
    (NATURALS, "datatype M = S of Int", "scope", 1, "`S`"),
    ("", "type F = Int -> Int\ndatatype D = Wrap of {Int, [F]}", "type", 2, "`Wrap`"),
    ("", "val x = 1\nval y : Bool = x", "type", 2, "`x` has type `Int`"),
    ("", "val f = fn x : Int => f x", "scope", 1, "`f`"),
    ("", "val f = fn {x, x} : {Int, Int} => x", "scope", 1, "twice"),
    ("", "val b = (fn x : Int => x) = (fn x : Int => x)", "type", 1, "functions"),
    ("", "val x = in(2, [Int, Int], 1)", "type", 1, "2 parts"),
    ("", "val f = fn x : [Int, Bool] => case x of in(0, n) => n esac", "type", 1, "in(1, _)"),
    ("", "val f = fn x : Int => case x of 0 => 1 esac", "type", 1, "no arm"),
    (NATURALS, "val f = fn n : N => let S m = n in m end", "type", 1, "Z{}"),
    (NATURALS, "rec F : N -> Int = Z{} => 0 | S (Z{}) => 1", "type", 1, "S (S _)"),
    (NATURALS, "rec F : N -> Int = Z{} => 0 | S _ => 1\n| Z{} => 2", "type", 2, "never used"),
    (NATURALS, "rec F : Int -> Int = n => n", "type", 1, "sort or a datatype"),
    (NATURALS, "rec F : N -> Int = n => F n", "type", 1, "`F`"),
    (NATURALS, "rec F : N -> N -> Int = Z{} => fn m : N => 0\n| S n => fn m : N => F m n", "type", 2, "strict part"),
    (NATURALS, "rec F : N -> Int = Z{} => 0\n| S n => let n = S n in F n end", "type", 2, "strict part"),
    (NATURALS, "rec F : N -> Int = Z{} => 0\n| S n => (fn n : N => F n) (S n)", "type", 2, "strict part"),
    (NATURALS, "rec F : N -> Int = Z{} => 0\n| S n => let g = F in g (S n) end", "type", 2, "without the argument"),
    (
        NATURALS,
        "rec F : N -> Int = Z{} => 0\n| S n => case {n, S (S n)} of {_, S m} => F m | _ => 0 esac",
        "type",
        2,
        "`F`",
    ),
    (NATURALS, "rec F : N -> Int = Z{} => 0 | S n => G n\nand G : N -> Int = n => F n", "type", 2, "`F`"),
    ("", "sort E = K of Int", "type", 1, "`K` has no rule"),
    (NATURALS, "rule Z : {} -> {} -> [[], Int] = 0", "type", 1, "datatype"),
    (SORT, "rule J : Int -> {} -> [[], Int] = 0", "scope", 1, "`J`"),
    (SORT, "rule K : Bool -> {} -> [[], Int] = 0", "type", 1, "holds `Int`"),
    (SORT, "rule K : Int -> {} -> Int = 0", "type", 1, "not an action type"),
    (SORT, "rule K : Int -> {} -> [Int, Int] = 0", "type", 1, "part 0"),
    (SORT, "rule K : Int -> {} -> [[], Int, {Int, {}, Int -> [[], Int]}] = 0", "type", 1, "not a sort"),
    (SORT, "rule K : Int -> {} -> [[], Int, {E, Int, Int -> [[], Int]}] = 0", "type", 1, "input type"),
    (SORT, "rule K : Int -> {} -> [[], Int, {E, {}, Bool -> [[], Int]}] = 0", "type", 1, "output type"),
    (SORT, "rule K : Int -> {} -> [[], Int, {E, {}, Int -> [[], Bool]}] = 0", "type", 1, "output type"),
    (
        "sort E = K of Int\nval r = fn n : Int => fn _ : {} => in(1, [[], Int], n)\n",
        "rule K : Int -> {} -> [[], Int] = r\nrule K : Int -> {} -> [[], Int] = r",
        "scope",
        2,
        "a rule for `K`",
    ),
    (SORT, "rule [K] K n => n", "scope", 1, "no judgment"),
    (SORT, "judgment step : E --> Int", "type", 1, "a new `E`"),
    (JUDGED, "rule [K]\n  a => n\n  K a => n", "syntax", 3, "no bar"),
    (JUDGED, "rule [K]\n  b => n\n  ---\n  K a => n", "scope", 2, "`b`"),
    (JUDGED, "rule [K]\n  a => n\n  ---\n  K a => a", "type", 4, "rule `K`"),
    (JUDGED, "rule [K]\n  a => 0  else \"{m}\"\n  ---\n  K a => 0", "scope", 2, "`m`"),
    (JUDGED, "rule [K]\n  typing: a => n\n  ---\n  K a => n", "scope", 2, "`typing`"),
    (JUDGED, "rule [A]\n  a => n\n  ---\n  K a => n\nrule [B] K (K a) => 2", "type", 5, "`B` can never be used"),
    (RULED, "notation\n  K{a, b} = \"a + b\"", "syntax", 2, "precedence"),
    (RULED, "notation\n  K{a, b} = \"(a)\"", "type", 2, "`b` must occur"),
    (RULED, "notation\n  K{a, _} = \"(a)\"", "type", 2, "read back"),
    (RULED, "core E\n  Ap{f, a} => K{f, a}", "scope", 2, "`Ap`"),
    (RULED, "core E\n  Lam{x, e} => K{x, e}", "type", 2, "`Name`"),
];

#[test]
fn each_fault_is_reported_at_its_line() {
    for (start, rest, class, line, words) in FAULTS {
        let mut session = json_session(&Folder::with(&[("faulty.dops", &format!("{start}{rest}"))]));
        let error = last(&mut session, ":load faulty.dops");
        let place = (error["class"].as_str(), error["file"].as_str(), error["line"].as_u64());
        assert_eq!(
            place,
            (Some(*class), Some("faulty.dops"), Some(start.lines().count() as u64 + line)),
            "{rest}: {error}"
        );
        assert!(error["message"].as_str().unwrap().contains(words), "{rest}: {error}");
        assert_eq!(last(&mut session, ":strategy faulty")["class"], "usage");
    }
}

#[test]
fn every_fault_is_reported_and_none_of_their_consequences() {
    let specs: [(&str, &[&str]); 4] = [
        ("val a = (1\nval b = 2\nval c = case 1 of _ => 2\nval d = 3\nval = 4", &["1", "4", "5"]),
        ("type T = {U}\ndatatype D = A of T | B of V\nval x = y", &["1", "2"]),
        (
            "val a = b\nval c = a\nval d : Bool = 1\nsort E = K of Int\njudgment eval : E => Int\nrule [K] K n => m",
            &["1", "3", "6"],
        ),
        ("sort E = K of Int | L of Int | M of Int\njudgment eval : E => Int\nrule [K] K n => n", &["1", "1"]),
    ];
    for (spec, lines) in specs {
        let error = last(&mut json_session(&Folder::with(&[("all.dops", spec)])), ":load all.dops");
        let others = error["message"].as_str().unwrap().split("also: all.dops:").skip(1);
        let found = [error["line"].to_string()].into_iter().chain(others.map(|other| other[..1].to_string()));
        assert_eq!(Vec::from_iter(found), lines, "{error}");
    }
}

#[test]
fn what_is_sound_is_not_refused() {
    for spec in [
        "val f = fn x : [[], Int] => case x of in(1, n) => n esac",
        "val f = fn x : [[], Int] => case x of in(0, _) => 0 | in(1, n) => n esac",
        "rec Half : N -> N = Z{} => Z{} | S m => case m of Z{} => Z{} | S n => S (Half n) esac",
        "rec Even : N -> Bool = Z{} => True{} | S n => Odd n and Odd : N -> Bool = Z{} => False{} | S n => Even n",
        "datatype T = T of {T, [T, {}]}\nrec F : T -> Int = T p => let {a, b} = p in case b of in(0, c) => F c | _ => F a esac end",
        "val judgment = 1 val core = 2 val fresh = 3 val final = judgment + core + fresh",
    ] {
        let mut session = json_session(&Folder::with(&[("sound.dops", &format!("{NATURALS}{spec}"))]));
        assert_eq!(last(&mut session, ":load sound.dops")["kind"], "ok", "{spec}");
    }
}

#[test]
fn no_damaged_spec_or_input_crashes() {
    let whole = include_str!("../../prelude/while-small.dops");
    let words: Vec<&str> = whole.split_inclusive([' ', '\n', '{', ',']).filter(|word| *word != " ").collect();
    let mut loaded = 0;
    for cut in (0..words.len()).step_by(23) {
        let damaged = [&words[..cut], &words[cut + 1..]].concat().concat();
        let script =
            format!(":load cut.dops\n:strategy cut\n:rules\n:trace x := 1; while x < 2 do x := x + 1\n{}", words[cut]);
        let replies = json(&mut json_session(&Folder::with(&[("cut.dops", &damaged)])), &script);
        loaded += usize::from(replies[0]["kind"] == "ok");
        assert!(replies[0]["kind"] == "ok" || replies[0]["line"].is_u64(), "{}", replies[0]);
    }
    assert!(loaded > 0);
}
