//! Random programs, as text.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

#[derive(Clone, PartialEq)]
enum Type {
    Int,
    Bool,
    Arrow(Box<Type>, Box<Type>),
}

impl std::fmt::Display for Type {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Type::Int => write!(out, "int"),
            Type::Bool => write!(out, "bool"),
            Type::Arrow(from, to) => write!(out, "({from} -> {to})"),
        }
    }
}

/// So few that binders often hide each other, and meet the free variables.
const NAMES: [&str; 3] = ["x", "y", "z"];

pub struct Programs {
    rng: TestRng,
    scope: Vec<(&'static str, Type)>,
}

impl Programs {
    pub fn new(seed: u8) -> Programs {
        Programs { rng: TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]), scope: Vec::new() }
    }

    /// An `ml` term with a type on each λ. Now and then a part is free or has the wrong type.
    pub fn term(&mut self) -> String {
        let ty = self.ty(1);
        self.of_type(&ty, 4)
    }

    fn below(&mut self, bound: usize) -> usize {
        self.rng.random_range(0..bound)
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    fn ty(&mut self, depth: u32) -> Type {
        match self.below(if depth == 0 { 3 } else { 5 }) {
            0 | 1 => Type::Int,
            2 => Type::Bool,
            _ => Type::Arrow(self.ty(depth - 1).into(), self.ty(depth - 1).into()),
        }
    }

    fn under(&mut self, name: &'static str, bound: &Type, body: impl FnOnce(&mut Programs) -> String) -> String {
        self.scope.push((name, bound.clone()));
        let body = body(self);
        self.scope.pop();
        body
    }

    fn of_type(&mut self, ty: &Type, depth: u32) -> String {
        let (d, x, other) = (depth.saturating_sub(1), self.pick(&NAMES), self.ty(1));
        let has_type = self.scope.iter().rev().find(|(name, _)| *name == x).is_some_and(|(_, bound)| bound == ty);
        match (self.below(100), ty) {
            (0, _) => x.into(),
            (1, _) => self.of_type(&other, d),
            (..60, _) if has_type => x.into(),
            (..25, _) if depth > 0 => {
                let function = Type::Arrow(other.clone().into(), ty.clone().into());
                format!("({} {})", self.of_type(&function, d), self.of_type(&other, d))
            }
            (..40, _) if depth > 0 => {
                let value = self.of_type(&other, d);
                format!("(let {x} = {value} in {})", self.under(x, &other, |inner| inner.of_type(ty, d)))
            }
            (..55, _) if depth > 0 => {
                format!(
                    "(if {} then {} else {})",
                    self.of_type(&Type::Bool, d),
                    self.of_type(ty, d),
                    self.of_type(ty, d)
                )
            }
            (..90, Type::Int) if depth > 0 => self.operation(&["+", "-", "*"], ty, d),
            (..75, Type::Bool) if depth > 0 => self.operation(&["<", "<=", ">", "="], &Type::Int, d),
            (..90, Type::Bool) if depth > 0 => self.operation(&["&&", "||", "="], ty, d),
            (_, Type::Int) => self.below(4).to_string(),
            (_, Type::Bool) => self.pick(&["true", "false"]).into(),
            (80.., Type::Arrow(from, to)) if **from == Type::Int => {
                let last = self.under("n", from, |inner| inner.of_type(to, d));
                format!("(rec f : {ty} = \\(n : int). if n < 1 then {last} else f (n - 1))")
            }
            (_, Type::Arrow(from, to)) => {
                format!("(\\({x} : {from}). {})", self.under(x, from, |inner| inner.of_type(to, d)))
            }
        }
    }

    fn operation(&mut self, signs: &[&str], operands: &Type, depth: u32) -> String {
        format!("({} {} {})", self.of_type(operands, depth), self.pick(signs), self.of_type(operands, depth))
    }

    /// A closed term of the pure λ-calculus.
    pub fn lambda(&mut self, depth: u32) -> String {
        let (d, x) = (depth.saturating_sub(1), self.pick(&NAMES));
        match self.below(5) {
            0..3 if depth > 0 => format!("({} {})", self.lambda(d), self.lambda(d)),
            choice if !self.scope.is_empty() && (depth == 0 || choice == 3) => self.pick(&self.scope.clone()).0.into(),
            _ => format!("(\\{x}. {})", self.under(x, &Type::Int, |inner| inner.lambda(d))),
        }
    }

    /// A While command, in the metalanguage. Each loop counts with a variable of its own, so it ends.
    pub fn command(&mut self, depth: u32) -> String {
        let d = depth.saturating_sub(1);
        match self.below(if depth == 0 { 3 } else { 8 }) {
            0 => "Skip{}".into(),
            1 | 2 => format!("Assign{{'{}, {}}}", self.pick(&NAMES), self.arithmetic(2)),
            3..=5 => format!("Seq{{{}, {}}}", self.command(d), self.command(d)),
            6 => format!("If{{{}, {}, {}}}", self.test(2), self.command(d), self.command(d)),
            _ => {
                let (i, test, body) = (format!("'i{depth}"), self.test(1), self.command(d));
                format!(
                    "While{{And{{Less{{Var {i}, Num 3}}, {test}}}, Seq{{Assign{{{i}, Add{{Var {i}, Num 1}}}}, {body}}}}}"
                )
            }
        }
    }

    fn arithmetic(&mut self, depth: u32) -> String {
        match self.below(if depth == 0 { 2 } else { 4 }) {
            0 => format!("Num ({})", self.below(6) as i64 - 2),
            1 => format!("Var '{}", self.pick(&["x", "y", "z", "do"])),
            _ => format!(
                "{}{{{}, {}}}",
                self.pick(&["Add", "Sub", "Mul"]),
                self.arithmetic(depth - 1),
                self.arithmetic(depth - 1)
            ),
        }
    }

    fn test(&mut self, depth: u32) -> String {
        match self.below(if depth == 0 { 3 } else { 5 }) {
            0 => format!("Const {}{{}}", self.pick(&["True", "False"])),
            1 | 2 => {
                format!("{}{{{}, {}}}", self.pick(&["Less", "AtMost", "Equal"]), self.arithmetic(1), self.arithmetic(1))
            }
            3 => format!("Not ({})", self.test(depth - 1)),
            _ => format!("And{{{}, {}}}", self.test(depth - 1), self.test(depth - 1)),
        }
    }
}
