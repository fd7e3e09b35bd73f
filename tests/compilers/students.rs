//! Writes random programs in OCaml and SML: well typed, or with a student's slips and missing brackets.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::Dialect;

/// Integers, booleans, strings, floats, lists of integers, options, pairs, shapes and functions on integers.
const TYPES: &str = "IBSFLOPDG";

/// A type, and a term of it in OCaml and in SML. `$I` is a part of the type `I`, in which `x` and `y` are
/// integers, `l` is a list and `f` is a function. The first of each type has no parts.
const FORMS: &[(char, &str, &str)] = &[
    ('I', "x", "x"),
    ('I', "y", "y"),
    ('I', "-3", "~3"),
    ('I', "$I + $I", "$I + $I"),
    ('I', "$I - $I", "$I - $I"),
    ('I', "$I * 2", "$I * 2"),
    ('I', "$I / $I", "$I div $I"),
    ('I', "$I mod $I", "$I mod $I"),
    ('I', "- $I", "~ $I"),
    ('I', "$G $I", "$G $I"),
    ('I', "if $B then $I else $I", "if $B then $I else $I"),
    ('I', "let x = $I and y = $I in $I", "let val x = $I and y = $I in $I end"),
    ('I', "let x, y = $P in $I", "let val (x, y) = $P val l = $L in $I end"),
    ('I', "let f x = $I in $I", "let val f = fn x => $I in $I end"),
    (
        'I',
        "let same v = v in if same $B then same $I else 0",
        "let fun same v = v in if same $B then same $I else 0 end",
    ),
    (
        'I',
        "let rec go y = function [] -> y | x :: l -> go $I l in go 0 $L",
        "let fun go y [] = y | go y (x :: l) = go $I l in go 0 $L end",
    ),
    (
        'I',
        "match $L with [] -> $I | [x] when $B -> $I | y :: l -> $I",
        "case $L of [] => $I | [x] => $I | y :: l => $I",
    ),
    ('I', "match $O with Some x -> $I | None -> $I", "case $O of SOME x => $I | NONE => $I"),
    (
        'I',
        "match $D with Dot -> 0 | Line x | Box (_, x) -> $I",
        "case $D of Dot => 0 | Line x => $I | Box {w = x, ...} => $I",
    ),
    ('I', "try $I with Division_by_zero -> $I", "$I handle Div => $I"),
    ('I', "List.fold_left (-) $I $L", "foldl op- $I $L"),
    ('I', "String.length $S", "size $S"),
    ('I', "fst $P", "#1 $P"),
    ('I', "compare $D $D", "length $L"),
    ('I', "{{a = $I; b = $I} with b = $I}.b", "#b {a = $I, b = $I}"),
    ('B', "true", "true"),
    ('B', "$I < $I", "$I < $I"),
    ('B', "$L >= $L", "$S >= $S"),
    ('B', "$P = $P", "$P = $P"),
    ('B', "$D <> $D", "$D <> $D"),
    ('B', "$F <= $F", "$F <= $F"),
    ('B', "$B && $B", "$B andalso $B"),
    ('B', "$B || $B", "$B orelse $B"),
    ('B', "not $B", "not $B"),
    ('S', r#""a\"b""#, r#""a\"b""#),
    ('S', "$S ^ $S", "$S ^ $S"),
    ('S', "string_of_int $I", "Int.toString $I"),
    ('S', "string_of_float $F", "Real.toString $F"),
    ('S', r#"Printf.sprintf "%d:%b" $I $B"#, "Bool.toString $B"),
    ('S', r#"String.concat "," (List.map string_of_int $L)"#, r#"String.concatWith "," (map Int.toString $L)"#),
    ('F', "1.5", "1.5"),
    ('F', "$F -. $F", "$F - $F"),
    ('F', "$F *. $F", "$F * $F"),
    ('F', "$F /. 4e3", "$F / 4e3"),
    ('F', "-. $F", "~ $F"),
    ('F', "float_of_int $I", "real $I"),
    ('L', "l", "l"),
    ('L', "[$I; $I]", "[$I, $I]"),
    ('L', "$I :: $L", "$I :: $L"),
    ('L', "$L @ $L", "$L @ $L"),
    ('L', "$L |> List.map $G", "map $G $L"),
    ('L', "List.filter (fun x -> $B) $L", "List.filter (fn x => $B) $L"),
    ('O', "None", "NONE"),
    ('O', "Some $I", "SOME $I"),
    ('O', "List.find_opt ((<) $I) $L", "List.find (fn y => $B) $L"),
    ('P', "(1, 0)", "(1, 0)"),
    ('P', "$I, $I", "($I, $I)"),
    ('D', "Dot", "Dot"),
    ('D', "Line $I", "Line $I"),
    ('D', "Box ($I, $I)", "Box {w = $I, h = $I}"),
    ('G', "f", "f"),
    ('G', "fun x -> $I", "fn x => $I"),
    ('G', "function 0 | 1 -> $I | y -> $I", "fn 0 => $I | y => $I"),
    ('G', "( * ) 2", "$G o $G"),
];

const DECLARATIONS: [&str; 2] = [
    "type shape = Dot | Line of int | Box of int * int\ntype r = {a : int; b : int}\n\
     let x = 4\nlet y = 0\nlet l = [3; -1; 2]\nlet f n = n - 1",
    "datatype shape = Dot | Line of int | Box of {w : int, h : int}\n\
     val x = 4\nval y = 0\nval l = [3, ~1, 2]\nfun f n = n - 1",
];

pub struct Student {
    dialect: Dialect,
    rng: TestRng,
    is_careless: bool,
}

impl Student {
    pub fn new(dialect: Dialect, seed: u8) -> Student {
        Student { dialect, rng: TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]), is_careless: false }
    }

    pub fn declarations(&self) -> &'static str {
        DECLARATIONS[self.dialect as usize]
    }

    pub fn careful_expression(&mut self) -> String {
        self.is_careless = false;
        self.term('I', 3)
    }

    /// Its last line prints two results. Only one exception can be raised, so the order of operands does not show.
    pub fn program(&mut self, is_careless: bool) -> String {
        self.is_careless = is_careless;
        let depth = if is_careless { 2 } else { 4 };
        let (number, text, declarations) = (self.term('I', depth), self.term('S', depth), self.declarations());
        match self.dialect {
            Dialect::Ocaml => format!(
                "{declarations}\nlet () = print_string (try string_of_int ({number}) ^ ({text}) with Division_by_zero -> \"none\")"
            ),
            Dialect::Sml => {
                format!("{declarations}\nval _ = print ((Int.toString ({number}) ^ ({text})) handle Div => \"none\")")
            }
        }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.rng.next_u32() as usize % bound
    }

    fn term(&mut self, ty: char, depth: usize) -> String {
        let ty =
            if self.is_careless && self.below(25) == 0 { TYPES.as_bytes()[self.below(TYPES.len())].into() } else { ty };
        let forms: Vec<_> =
            FORMS.iter().filter(|(own, form, _)| *own == ty && (depth > 0 || !form.contains('$'))).collect();
        let &(_, ocaml, sml) = forms[self.below(if depth == 0 && ty == 'G' { 1 } else { forms.len() })];
        let mut pieces = self.dialect.pick(ocaml, sml).split('$');
        let mut text = pieces.next().unwrap().to_string();
        for piece in pieces {
            let part = self.term(piece.chars().next().unwrap(), depth - 1);
            text += &if self.is_careless && self.below(2) == 0 { part } else { format!("({part})") };
            text += &piece[1..];
        }
        text
    }
}
