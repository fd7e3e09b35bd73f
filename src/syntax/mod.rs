//! Text to terms and terms to marked-up text, in each notation.
#![allow(unused_variables)]

mod notation;

use std::ops::Range;
use std::rc::Rc;

pub(crate) use notation::{Lexis, Notation};

use crate::base::error::Error;
use crate::base::list::List;
use crate::base::source::{Snippet, Source, Span};
use crate::doc::{Doc, Role};
use crate::term::{Definition, Env, Loc, Name, Pattern, Scope, Term, Type};

pub(crate) enum Item {
    Command { name: Snippet, argument: Snippet, whole: Snippet },
    Code(Snippet),
}
pub(crate) struct Items(Rc<Source>);
impl Items {
    pub(crate) fn new(source: Rc<Source>) -> Items {
        Items(source)
    }
    pub(crate) fn next(&mut self, lexis: Lexis, takes_words: &dyn Fn(&str) -> bool) -> Option<Result<Item, Error>> {
        None
    }
    pub(crate) fn recover(&mut self, lexis: Lexis, error: &Error) {}
}
pub(crate) fn is_complete(text: &str, lexis: Lexis, takes_words: &dyn Fn(&str) -> bool) -> bool {
    true
}
pub(crate) fn highlight(text: &str, lexis: Lexis) -> Vec<(Range<usize>, Role)> {
    Vec::new()
}
pub(crate) fn separators(snippet: &Snippet, lexis: Lexis, wanted: &[&str]) -> Vec<Span> {
    Vec::new()
}
pub(crate) fn trimmed(snippet: &Snippet, lexis: Lexis) -> Snippet {
    snippet.clone()
}

pub(crate) enum Statement {
    Expression(Term),
    Definition(Definition),
    Type(Name, Type),
}
pub(crate) struct Reader<'a> {
    pub notation: Notation,
    pub scope: &'a Scope,
    pub locations: bool,
    pub warnings: Vec<String>,
}
fn absent<T>() -> Result<T, Error> {
    Err(Error::syntax("this notation cannot be read"))
}
impl<'a> Reader<'a> {
    pub(crate) fn new(notation: Notation, scope: &'a Scope) -> Reader<'a> {
        Reader { notation, scope, locations: false, warnings: Vec::new() }
    }
    pub(crate) fn statement(&mut self, snippet: &Snippet) -> Result<Statement, Error> {
        absent()
    }
    pub(crate) fn term(&mut self, snippet: &Snippet) -> Result<Term, Error> {
        absent()
    }
    pub(crate) fn term_under(&mut self, snippet: &Snippet, bound: &[Name]) -> Result<Term, Error> {
        absent()
    }
    pub(crate) fn pattern(&mut self, snippet: &Snippet) -> Result<Pattern, Error> {
        absent()
    }
    pub(crate) fn bindings(&mut self, snippet: &Snippet) -> Result<Vec<(Name, Term)>, Error> {
        absent()
    }
    pub(crate) fn context(&mut self, snippet: &Snippet) -> Result<Vec<(Name, Type)>, Error> {
        absent()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Brief,
    Whole,
}
pub(crate) struct Printer<'a> {
    pub notation: Notation,
    pub scope: &'a Scope,
    pub detail: Detail,
    pub room: usize,
    spent: usize,
}
impl<'a> Printer<'a> {
    pub(crate) fn new(notation: Notation, scope: &'a Scope, detail: Detail) -> Printer<'a> {
        Printer { notation, scope, detail, room: 10_000, spent: 0 }
    }
    pub(crate) fn term(&mut self, term: &Term) -> Doc {
        Doc::new()
    }
    pub(crate) fn term_under(&mut self, term: &Term, bound: &List<Name>) -> Doc {
        Doc::new()
    }
    pub(crate) fn term_in(&mut self, term: &Term, env: &Env) -> Doc {
        Doc::new()
    }
    pub(crate) fn env(&mut self, env: &Env) -> Doc {
        Doc::new()
    }
    pub(crate) fn pattern(&mut self, pattern: &Pattern) -> Doc {
        Doc::new()
    }
    pub(crate) fn ty(&mut self, ty: &Type) -> Doc {
        Doc::new()
    }
    pub(crate) fn location(&self, loc: Loc) -> Doc {
        Doc::new()
    }
    pub(crate) fn abbreviate(&mut self, term: &Term, name: &Name) {}
    pub(crate) fn legend(&mut self) -> Vec<(Doc, Doc)> {
        Vec::new()
    }
    pub(crate) fn renamed(&mut self) -> Vec<(Name, Name)> {
        Vec::new()
    }
}
