//! The type of a primitive, from the few words in which its row states it.

use std::iter::Peekable;

use super::class::Class;
use super::ty::{Level, Ty};
use crate::ml::term::Primitive;

impl Ty {
    /// A new instance of it, unless its language has no types.
    pub(super) fn of_primitive(primitive: &Primitive, level: Level) -> Option<Ty> {
        let spaced = primitive.ty.replace('(', "( ").replace(')', " )");
        let mut row = Row { words: spaced.split_whitespace().peekable(), variables: Vec::new(), level };
        row.arrow().filter(|_| row.words.next().is_none())
    }
}

struct Row<'a, Words: Iterator> {
    words: Peekable<Words>,
    variables: Vec<(&'a str, Ty)>,
    level: Level,
}

impl<'a, Words: Iterator<Item = &'a str>> Row<'a, Words> {
    fn arrow(&mut self) -> Option<Ty> {
        let mut factors = vec![self.applied()?];
        while self.words.next_if_eq(&"*").is_some() {
            factors.push(self.applied()?);
        }
        let from = if factors.len() == 1 { factors.pop()? } else { Ty::tuple(factors) };
        Some(if self.words.next_if_eq(&"->").is_some() { Ty::arrow(&from, &self.arrow()?) } else { from })
    }

    fn applied(&mut self) -> Option<Ty> {
        let mut ty = match self.words.next()? {
            "(" => self.arrow().filter(|_| self.words.next() == Some(")"))?,
            word => word.strip_prefix('\'').map_or_else(|| Ty::standard(word, None), |name| self.variable(name)),
        };
        while let Some(word) = self.words.next_if(|word| word.starts_with(char::is_alphabetic)) {
            ty = Ty::standard(word, Some(ty));
        }
        Some(ty)
    }

    fn variable(&mut self, name: &'a str) -> Ty {
        match self.variables.iter().find(|(known, _)| *known == name) {
            Some((_, ty)) => ty.clone(),
            None => self.variables.push_mut((name, Ty::of_class(Class::in_primitive(name), self.level))).1.clone(),
        }
    }
}
