//! Makes the text of random terms of a given type, over every form of the language.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

/// The definitions that the terms may use.
pub const PREAMBLE: &str = "\
type Nats = rec l = [nil: unit, cons: int * l]
let counter = ref 0
let escape x = return x
let pair x y = (x, y)
";

#[derive(Clone, PartialEq)]
pub enum Type {
    Int,
    Bool,
    Arrow(Box<Type>, Box<Type>),
    List(Box<Type>),
    Ref(Box<Type>),
    Record(Vec<(&'static str, Type)>),
    Union(Vec<(&'static str, Type)>),
    Nats,
}

use Type::{Arrow, Bool, Int, List, Nats, Record, Ref, Union};

fn unfolded_nats() -> Type {
    Union(vec![("nil", Record(vec![])), ("cons", Record(vec![("1", Int), ("2", Nats)]))])
}

impl std::fmt::Display for Type {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let row = |row: &[(&str, Type)]| joined(row.iter().map(|(label, ty)| format!("{label}: {ty}")), ", ");
        match self {
            Int => write!(out, "int"),
            Bool => write!(out, "bool"),
            Arrow(from, to) => write!(out, "({from} -> {to})"),
            List(element) => write!(out, "{element} list"),
            Ref(contents) => write!(out, "{contents} ref"),
            Record(fields) => write!(out, "{{{}}}", row(fields)),
            Union(tags) => write!(out, "[{}]", row(tags)),
            Nats => write!(out, "Nats"),
        }
    }
}

fn joined(items: impl Iterator<Item = String>, separator: &str) -> String {
    items.collect::<Vec<_>>().join(separator)
}

pub struct Generator {
    rng: TestRng,
    variables: Vec<(String, Type)>,
    names: usize,
    /// The type of the whole term, which `return` must give.
    answer: Type,
    /// Whether to use `Nats`, and with it `fold` and `unfold`.
    pub folds: bool,
    /// Whether to put in, now and then, a subterm of the wrong type.
    pub slips: bool,
}

impl Generator {
    pub fn new(seed: u8) -> Generator {
        let rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        Generator { rng, variables: Vec::new(), names: 0, answer: Int, folds: false, slips: false }
    }

    /// A closed term and its type.
    pub fn program(&mut self) -> (String, Type) {
        let ty = self.ty(2);
        (self.names, self.answer) = (0, ty.clone());
        (self.term(&ty, 4), ty)
    }

    fn below(&mut self, bound: usize) -> usize {
        self.rng.random_range(0..bound)
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    fn ty(&mut self, depth: u32) -> Type {
        let choice = self.below(if depth == 0 { 3 } else { 10 });
        let mut part = || Box::new(self.ty(depth - 1));
        match choice {
            0 => Bool,
            3 => Arrow(part(), part()),
            4 => List(part()),
            5 => Ref(part()),
            6 => Record(vec![("a", *part()), ("b", *part())]),
            7 => Record(vec![("1", *part()), ("2", *part())]),
            8 => Union(vec![("a", *part()), ("b", *part())]),
            2 | 9 if self.folds => Nats,
            _ => Int,
        }
    }

    /// Makes something in the scope of the variables that `make` adds.
    fn scoped(&mut self, make: impl FnOnce(&mut Generator) -> String) -> String {
        let outer = self.variables.len();
        let text = make(self);
        self.variables.truncate(outer);
        text
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("x{}", self.names)
    }

    fn bind(&mut self, ty: &Type) -> String {
        let name = self.name();
        self.variables.push((name.clone(), ty.clone()));
        name
    }

    /// A pattern. One with a tag would close its union's row, unless a catch-all follows.
    fn pattern(&mut self, ty: &Type, before_catch_all: bool) -> String {
        let refutable = before_catch_all || self.below(12) == 0;
        match (self.below(6), ty) {
            (0, _) => format!("({} : {ty})", self.pattern(ty, before_catch_all)),
            (1, _) => self.bind(ty),
            (_, Record(fields)) => {
                let fields = fields.iter().rev().map(|(l, ty)| format!("{l}={}", self.pattern(ty, before_catch_all)));
                format!("{{{}}}", joined(fields, ", "))
            }
            (_, Int) if refutable => self.below(3).to_string(),
            (_, Bool) if refutable => self.pick(&["true", "false"]).into(),
            (2, List(_)) if refutable => "[]".into(),
            (_, List(element)) if refutable => {
                format!("({} :: {})", self.pattern(element, before_catch_all), self.pattern(ty, before_catch_all))
            }
            (choice, Union(tags)) if before_catch_all => {
                let (tag, payload) = self.pick(tags);
                let written = if choice == 2 { format!("_{ty}") } else { String::new() };
                format!("([{tag}={}]{written})", self.pattern(&payload, true))
            }
            (_, Nats) => format!("(fold {} as Nats)", self.pattern(&unfolded_nats(), before_catch_all)),
            (2, _) => "_".into(),
            _ => self.bind(ty),
        }
    }

    fn term(&mut self, ty: &Type, depth: u32) -> String {
        let slip = (self.slips && self.below(25) == 0).then(|| self.ty(1));
        let ty = slip.as_ref().unwrap_or(ty);
        let fitting: Vec<String> = self.variables.iter().filter(|(_, t)| t == ty).map(|(x, _)| x.clone()).collect();
        match depth.checked_sub(1) {
            _ if !fitting.is_empty() && self.below(depth as usize + 3) < 2 => self.pick(&fitting),
            Some(depth) if self.below(4) > 0 => format!("({})", self.elimination(ty, depth)),
            _ => format!("({})", self.introduction(ty, depth)),
        }
    }

    /// A form that makes a value of just this type.
    fn introduction(&mut self, ty: &Type, depth: u32) -> String {
        let (choice, d) = (if depth == 0 { 0 } else { self.below(5) }, depth.saturating_sub(1));
        let operation = |this: &mut Self, operand: &Type, signs: &[&str]| {
            format!("{} {} {}", this.term(operand, d), this.pick(signs), this.term(operand, d))
        };
        let other = self.ty(1);
        match (ty, choice) {
            (Int, 0) => self.below(4).to_string(),
            (Int, 1) => format!("counter := !counter + {}", self.term(&Int, d)),
            (Int, _) => operation(self, &Int, &["+", "-", "*", "/", "mod"]),
            (Bool, 0) => self.pick(&["true", "false"]).into(),
            (Bool, 1) => operation(self, &Int, &["<", "<=", ">", ">="]),
            (Bool, 2) => operation(self, &other, &["=", "<>"]),
            (Bool, 3) => operation(self, &Bool, &["&&", "||"]),
            (Bool, _) => format!("?a {}", self.term(&Union(vec![("a", other), ("b", Int)]), d)),
            (Arrow(from, to), _) => self.scoped(|this| {
                let head = if choice == 1 { format!("rec {} = ", this.bind(ty)) } else { String::new() };
                format!("{head}\\{}. {}", this.pattern(from, false), this.term(to, d))
            }),
            (List(_), 0) => "[]".into(),
            (List(element), 1) => format!("[{}, {}]", self.term(element, d), self.term(element, d)),
            (List(element), 2) => self.scoped(|this| format!("rec {} = {} :: []", this.name(), this.term(element, d))),
            (List(element), _) => format!("{} :: {}", self.term(element, d), self.term(ty, d)),
            (Ref(contents), _) => format!("ref {}", self.term(contents, d)),
            (Record(fields), _) => {
                format!("{{{}}}", joined(fields.iter().map(|(l, ty)| format!("{l}={}", self.term(ty, d))), ", "))
            }
            (Union(tags), _) => {
                let (tag, payload) = if depth == 0 { tags[0].clone() } else { self.pick(tags) };
                format!("[{tag}={}]", self.term(&payload, d))
            }
            (Nats, _) => format!("fold {} as Nats", self.term(&unfolded_nats(), d)),
        }
    }

    /// A form that can have any type.
    fn elimination(&mut self, ty: &Type, d: u32) -> String {
        let other = self.ty(1);
        let both = vec![("a", ty.clone()), ("b", other.clone())];
        let function = Arrow(other.clone().into(), ty.clone().into());
        let (f, g) = (self.name(), self.name());
        match self.below(22) {
            0 | 1 => format!("{} {}", self.term(&function, d), self.term(&other, d)),
            2 | 3 => {
                let bound = self.term(&other, d);
                self.scoped(|this| format!("let {} = {bound} in {}", this.pattern(&other, false), this.term(ty, d)))
            }
            4 => format!("if {} then {} else {}", self.term(&Bool, d), self.term(ty, d), self.term(ty, d)),
            5 => format!("#a {}", self.term(&Record(both), d)),
            6 => format!("%a {}", self.term(&Union(both), d)),
            7 => format!("!{}", self.term(&Ref(ty.clone().into()), d)),
            8 => format!("{} := {}", self.term(&Ref(ty.clone().into()), d), self.term(ty, d)),
            9 => format!("{}; {}", self.term(&other, d), self.term(ty, d)),
            10 => format!("{} : {ty}", self.term(ty, d)),
            11 | 12 => {
                format!("case {} of {} | _ => {}", self.term(&other, d), self.arm(&other, ty, d), self.term(ty, d))
            }
            13 => format!("case {} of {}", self.term(&Union(both.clone()), d), self.tag_arms(&both, ty, d)),
            14 => {
                let body =
                    format!("if {} then raise {} else {}", self.term(&Bool, 0), self.term(&Int, 0), self.term(ty, d));
                format!("try {body} with {}", self.arm(&Int, ty, d))
            }
            15 if self.below(3) == 0 => {
                format!("{} {}", self.pick(&["return", "escape"]), self.term(&self.answer.clone(), d))
            }
            16 => format!("let {f} = \\z. z in fst (pair ({f} {}) ({f} {}))", self.term(ty, d), self.term(&other, d)),
            17 => {
                let (first, second) = (self.term(&Record(both), d), self.term(&other, d));
                format!("let {f} (r : {{a: '{g}, ..'{f}}}) = r.a in ({f} {{a={second}}}; {f} {first})")
            }
            // Substitution by name puts a non-value into what was a generalised value.
            18 => {
                let (argument, result) = (self.term(&other, d), self.term(ty, d));
                format!("(\\{f}. let {g} = ({f}, \\z. z) in (#2 {g} 0; #2 {g} {result})) {argument}")
            }
            19 => {
                let (base, count) = (self.term(ty, d), self.below(3));
                format!("let rec {f} n = if n = 0 then {base} else {g} n and {g} n = {f} (n - 1) in {f} {count}")
            }
            20 if self.folds => {
                let Union(tags) = unfolded_nats() else { unreachable!() };
                format!("case unfold ({} : Nats) of {}", self.term(&Nats, d), self.tag_arms(&tags, ty, d))
            }
            // Only the value restriction stops a slip here from going wrong.
            _ => {
                let written = if self.slips { other } else { ty.clone() };
                format!("let {f} = ref [] in ({f} := [{}]; head (!{f}) : {ty})", self.term(&written, d))
            }
        }
    }

    fn arm(&mut self, matched: &Type, ty: &Type, d: u32) -> String {
        self.scoped(|this| format!("{} => {}", this.pattern(matched, true), this.term(ty, d)))
    }

    fn tag_arms(&mut self, tags: &[(&str, Type)], ty: &Type, d: u32) -> String {
        let mut arm = |(tag, payload): &(&str, Type)| {
            self.scoped(|this| format!("[{tag}={}] => {}", this.pattern(payload, false), this.term(ty, d)))
        };
        joined(tags.iter().map(&mut arm), " | ")
    }
}
