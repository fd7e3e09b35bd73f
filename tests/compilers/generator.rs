//! Makes random programs in OCaml or Standard ML that are well typed, end, and print the same in any
//! order of evaluation. With a slip, one part has some other type.
//!
//! A form is a template. `«τ»` is a part of type `τ`, `«x:σ ⊢ τ»` one that may use `x`, and `A`, `B` and
//! `T` are types: `T` is that of the whole.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::Dialect;

const OCAML_PREAMBLE: &str = r#"type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type point = { x : int; mutable y : int }
exception Stop of int
let rec flatten = function Leaf -> [] | Node (l, v, r) -> flatten l @ v :: flatten r
let twice f v = f (f v)
let list show l = "[" ^ String.concat ";" (List.map show l) ^ "]"
"#;

const SML_PREAMBLE: &str = r#"datatype 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
type point = {x : int, y : int}
exception Stop of int
fun flatten Leaf = [] | flatten (Node (l, v, r)) = flatten l @ v :: flatten r
fun twice f v = f (f v)
fun list show l = "[" ^ String.concatWith ";" (map show l) ^ "]"
"#;

/// The type, the form in OCaml, and the form in Standard ML.
#[rustfmt::skip]
const FORMS: &[(&str, &str, &str)] = &[
    ("T", "if «bool» then «T» else «T»", "if «bool» then «T» else «T»"),
    ("T", "let a = «A» in «a:A ⊢ T»", "let val a = «A» in «a:A ⊢ T» end"),
    ("T", "let (a, b) = «(A * B)» in «a:A,b:B ⊢ T»", "let val (a, b) = «(A * B)» in «a:A,b:B ⊢ T» end"),
    ("T", "«(A -> T)» «A»", "«(A -> T)» «A»"),
    ("T", "«A» |> «(A -> T)»", "(«(B -> T)» o «(A -> B)») «A»"),
    ("T", "twice «(T -> T)» «T»", "twice «(T -> T)» «T»"),
    ("T", "let i v = v in if i «bool» then i «T» else «T»", "let fun i v = v in if i «bool» then i «T» else «T» end"),
    ("T", "fst «(T * A)»", "#1 («(T * A)» : (T * A))"),
    ("T", "(«T» : T)", "(«T» : T)"),
    ("T", "match «A list» with [] -> «T» | h :: t -> «h:A,t:A list ⊢ T»", "case «A list» of [] => «T» | h :: t => «h:A,t:A list ⊢ T»"),
    ("T", "match «A list» with [a] | [_; a] -> «a:A ⊢ T» | _ :: _ as t -> «t:A list ⊢ T» | [] -> «T»", "case «A list» of [a] => «a:A ⊢ T» | t as _ :: _ => «t:A list ⊢ T» | nil => «T»"),
    ("T", "match «A option» with Some a when «a:A ⊢ bool» -> «a:A ⊢ T» | _ -> «T»", "case «A option» of SOME a => «a:A ⊢ T» | NONE => «T»"),
    ("T", "match «A tree» with Leaf -> «T» | Node (l, a, _) -> «l:A tree,a:A ⊢ T»", "case «A tree» of Leaf => «T» | Node (l, a, _) => «l:A tree,a:A ⊢ T»"),
    ("T", "match «int», «string» with 0, _ -> «T» | _, \"a\" -> «T» | a, _ -> «a:int ⊢ T»", "case («int», «string») of (0, _) => «T» | (_, \"a\") => «T» | (a, _) => «a:int ⊢ T»"),
    ("T", "try if «bool» then raise (Stop «int») else «T» with Stop a -> «a:int ⊢ T»", "(if «bool» then raise Stop «int» else «T») handle Stop a => «a:int ⊢ T»"),
    ("T", "try List.hd «T list» with Failure _ -> «T»", "hd «T list» handle Empty => «T»"),
    ("T", "try List.nth «T list» «int» with Failure _ | Invalid_argument _ -> «T»", "List.nth («T list», «int») handle Subscript => «T»"),
    ("T", "try List.assoc «int» «(int * T) list» with Not_found -> «T»", "valOf «T option» handle Option => «T»"),
    ("T", "List.fold_left (fun a b -> «a:T,b:A ⊢ T») «T» «A list»", "foldl (fn (b, a) => «a:T,b:A ⊢ T») «T» «A list»"),
    ("T", "List.fold_right (fun b a -> «a:T,b:A ⊢ T») «A list» «T»", "foldr (fn (b, a) => «a:T,b:A ⊢ T») «T» «A list»"),
    ("T", "let rec go n a = if n = 0 then a else go (n - 1) «a:T,n:int ⊢ T» in go 2 «T»", "let fun go 0 a = a | go n a = go (n - 1) «a:T,n:int ⊢ T» in go 2 «T» end"),
    ("T", "let r = ref «T» in for n = 2 downto 1 do let a = !r in r := «a:T,n:int ⊢ T» done; !r", "let val r = ref «T» val c = ref 0 in while !c < 2 do (c := !c + 1; r := (fn a => «a:T ⊢ T») (!r)); !r end"),
    ("int", "«int» + «int»", "«int» + «int»"),
    ("int", "«int» - «int»", "«int» - «int»"),
    ("int", "(«int» mod 100) * («int» mod 100)", "(«int» mod 100) * («int» mod 100)"),
    ("int", "try «int» / «int» with Division_by_zero -> 0", "«int» div «int» handle Div => 0"),
    ("int", "abs (- «int»)", "abs (~ «int»)"),
    ("int", "List.length «A list»", "length «A list»"),
    ("int", "String.length «string»", "size «string»"),
    ("int", "compare «int list» «int list»", "Int.max («int», «int»)"),
    ("int", "int_of_float «float»", "floor «float»"),
    ("int", "Char.code «char»", "ord «char»"),
    ("int", "«point».x", "#x («point» : point)"),
    ("int", "let p = {«point» with x = «int»} in p.y <- p.y + p.x; p.y", "let val {y, ...} : point = «point» in y end"),
    ("bool", "«int» < «int»", "«int» < «int»"),
    ("bool", "«string» >= «string»", "«string» >= «string»"),
    ("bool", "«float» > «float»", "«float» > «float»"),
    ("bool", "«(int * char) option» < «(int * char) option»", "«char» <= «char»"),
    ("bool", "«string tree» = «string tree»", "«string tree» = «string tree»"),
    ("bool", "«point list» <> «point list»", "«point list» <> «point list»"),
    ("bool", "«bool» && not «bool» || «bool»", "«bool» andalso not «bool» orelse «bool»"),
    ("bool", "List.exists «(A -> bool)» «A list»", "List.exists «(A -> bool)» «A list»"),
    ("bool", "List.mem «int» «int list»", "null «A list»"),
    ("string", "«string» ^ «string»", "«string» ^ «string»"),
    ("string", "string_of_int «int»", "Int.toString «int»"),
    ("string", "Printf.sprintf \"%d/%s/%b\" «int» «string» «bool»", "implode (rev (explode «string»))"),
    ("string", "String.make 2 «char»", "str «char»"),
    ("float", "«float» +. «float» *. 0.5", "«float» + «float» * 0.5"),
    ("float", "float_of_int «int» /. 4.0", "real «int» / 4.0"),
    ("char", "Char.uppercase_ascii «char»", "Char.toUpper «char»"),
    ("char", "try «string».[«int»] with Invalid_argument _ -> 'z'", "String.sub («string», «int») handle Subscript => #\"z\""),
    ("A list", "«A» :: «T»", "«A» :: «T»"),
    ("A list", "«T» @ [«A»; «A»]", "«T» @ [«A», «A»]"),
    ("A list", "List.rev «T»", "rev «T»"),
    ("A list", "List.map «(B -> A)» «B list»", "map «(B -> A)» «B list»"),
    ("A list", "List.filter «(A -> bool)» «T»", "List.filter «(A -> bool)» «T»"),
    ("A list", "flatten «A tree»", "flatten «A tree»"),
    ("A tree", "Node («T», «A», «T»)", "Node («T», «A», «T»)"),
];

/// The forms that end a term.
#[rustfmt::skip]
const LEAVES: &[(&str, &str, &str)] = &[
    ("int", "0", "0"), ("int", "1", "1"), ("int", "7", "7"), ("int", "-3", "~3"),
    ("bool", "true", "true"), ("bool", "false", "false"),
    ("string", "\"a\"", "\"a\""), ("string", "\"\"", "\"\""), ("string", "\"b\\tc\"", "\"b\\tc\""),
    ("float", "1.5", "1.5"), ("float", "-0.25", "~0.25"),
    ("char", "'q'", "#\"q\""), ("char", "'0'", "#\"0\""),
    ("point", "{y = «int»; x = «int»}", "{y = «int», x = «int»}"),
    ("A list", "[]", "[]"), ("A list", "[«A»]", "[«A»]"), ("A list", "[«A»; «A»]", "[«A», «A»]"),
    ("A option", "None", "NONE"), ("A option", "Some «A»", "SOME «A»"),
    ("A tree", "Leaf", "Leaf"), ("A tree", "Node (Leaf, «A», Leaf)", "Node (Leaf, «A», Leaf)"),
    ("(A * B)", "«A», «B»", "«A», «B»"),
    ("(A -> B)", "fun a -> «a:A ⊢ B»", "fn a => «a:A ⊢ B»"),
];

/// A function that gives a value's text. `«τ»` is that for `τ`.
#[rustfmt::skip]
const SHOWS: &[(&str, &str, &str)] = &[
    ("int", "string_of_int", "Int.toString"),
    ("bool", "string_of_bool", "Bool.toString"),
    ("string", "fun s -> s", "fn s => s"),
    ("float", "string_of_float", "Real.toString"),
    ("char", "String.make 1", "str"),
    ("point", "fun {x; y} -> string_of_int (x - y)", "fn {x, y} => Int.toString (x - y)"),
    ("A list", "list «A»", "list «A»"),
    ("A option", "function None -> \"-\" | Some v -> «A» v", "fn NONE => \"-\" | SOME v => «A» v"),
    ("A tree", "fun t -> list «A» (flatten t)", "list «A» o flatten"),
    ("(A * B)", "fun (a, b) -> «A» a ^ \",\" ^ «B» b", "fn (a, b) => «A» a ^ \",\" ^ «B» b"),
    ("(A -> B)", "fun _ -> \"fn\"", "fn _ => \"fn\""),
];

pub struct Generator {
    dialect: Dialect,
    rng: TestRng,
    /// How many more parts come before the one with a slip.
    slip_after: Option<u32>,
}

/// Variables and their types, the innermost last.
type Scope = [(String, String)];

impl Generator {
    pub fn new(dialect: Dialect, seed: u8) -> Generator {
        Generator { dialect, rng: TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]), slip_after: None }
    }

    /// A program that prints so many lines.
    pub fn program(&mut self, lines: usize, has_slip: bool) -> String {
        self.slip_after = has_slip.then(|| self.rng.random_range(1..12));
        let mut text = self.dialect.pick(OCAML_PREAMBLE, SML_PREAMBLE).to_string();
        for _ in 0..lines {
            let ty = self.ty(2);
            let (show, term) = (self.show(&ty), self.term(&ty, &[], 3));
            text += &match self.dialect {
                Dialect::Ocaml => format!("let () = print_endline ({show} {term})\n"),
                Dialect::Sml => format!("val () = print ({show} {term} ^ \"\\n\")\n"),
            };
        }
        text
    }

    fn ty(&mut self, depth: u32) -> String {
        match self.rng.random_range(0..if depth == 0 { 8 } else { 13 }) {
            base @ 0..8 => ["int", "int", "int", "bool", "string", "float", "char", "point"][base].into(),
            applied @ 8..11 => format!("{} {}", self.ty(depth - 1), ["list", "option", "tree"][applied - 8]),
            infix => format!("({} {} {})", self.ty(depth - 1), ["*", "->"][infix - 11], self.ty(depth - 1)),
        }
    }

    fn show(&mut self, ty: &str) -> String {
        self.fill(SHOWS, ty, |generator, part| generator.show(part))
    }

    fn term(&mut self, ty: &str, scope: &Scope, depth: u32) -> String {
        if self.slip_after.take_if(|left| *left == 0).is_some() {
            let other = self.ty(1);
            return self.term(&other, scope, depth);
        }
        self.slip_after.iter_mut().for_each(|left| *left -= 1);
        let is_visible = |at: &usize| scope[at + 1..].iter().all(|(later, _)| *later != scope[*at].0);
        let variable = (0..scope.len()).rev().filter(is_visible).find(|&at| scope[at].1 == ty);
        if let Some(at) = variable.filter(|_| self.rng.random_bool(0.6)) {
            return scope[at].0.clone();
        }
        let forms = if depth == 0 || self.rng.random_bool(0.15) { LEAVES } else { FORMS };
        self.fill(forms, ty, |generator, part| {
            let (bound, ty) = part.split_once(" ⊢ ").unwrap_or(("", part));
            let bound = bound.split(',').filter_map(|binding| binding.split_once(':'));
            let inner: Vec<_> = scope.iter().cloned().chain(bound.map(|(x, ty)| (x.into(), ty.into()))).collect();
            generator.term(ty, &inner, depth.saturating_sub(1))
        })
    }

    /// One of the forms that can have this type, with its parts made by `part`.
    fn fill(
        &mut self,
        forms: &[(&str, &str, &str)],
        ty: &str,
        mut part: impl FnMut(&mut Self, &str) -> String,
    ) -> String {
        let fitting: Vec<_> = forms.iter().filter_map(|form| Some((form, arguments(form.0, ty)?))).collect();
        let ((_, ocaml, sml), known) = &fitting[self.rng.random_range(0..fitting.len())];
        let [a, b] = known.map(|known| known.map_or_else(|| self.ty(1), String::from));
        let instance = |word: &'_ str| match word.trim_end_matches(|c: char| !c.is_alphanumeric()) {
            letter @ ("A" | "B" | "T") => word.replace(letter, [&*a, &*b, ty]["ABT".find(letter).unwrap()]),
            _ => word.into(),
        };
        let template: String =
            self.dialect.pick(ocaml, sml).split_inclusive(|c: char| !c.is_alphanumeric()).map(instance).collect();
        let mut text = String::new();
        for (index, piece) in template.split(['«', '»']).enumerate() {
            text += &if index % 2 == 1 {
                part(self, piece)
            } else {
                piece.replace("float", self.dialect.pick("float", "real"))
            };
        }
        format!("({text})")
    }
}

/// What `A` and `B` are, if a type fits a form's.
fn arguments<'a>(form: &str, ty: &'a str) -> Option<[Option<&'a str>; 2]> {
    if let Some(constructor) = form.strip_prefix('A') {
        return Some([Some(ty.strip_suffix(constructor)?), None]);
    }
    let Some(sign) = form.strip_prefix("(A").and_then(|rest| rest.strip_suffix("B)")) else {
        return (form == "T" || form == ty).then_some([None, None]);
    };
    let inside = ty.strip_prefix('(')?.strip_suffix(')')?;
    let is_outside = |&(at, _): &(usize, &str)| inside[..at].matches('(').count() == inside[..at].matches(')').count();
    let (at, _) = inside.match_indices(sign).find(is_outside)?;
    Some([Some(&inside[..at]), Some(&inside[at + sign.len()..])])
}
