//! Prints terms and judgments, in the notation that reads them.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::doc::{Doc, Mark, Role};
use crate::notation::{CLOSED, Sort, Terms, View, Writer};
use crate::rules::system::System;
use crate::rules::term::{Form, Freedom, Term};

/// Which part, of which part, and so on.
pub(in crate::rules) type Path = Vec<usize>;

/// The numbers of the unknowns that have been printed.
#[derive(Default)]
pub(in crate::rules) struct Unknowns {
    /// Each is held, so that its address is not used again.
    numbers: RefCell<FxHashMap<usize, (usize, Term)>>,
    highest: Cell<usize>,
}

pub(in crate::rules) struct Writing<'a> {
    pub system: &'a System,
    pub unknowns: &'a Unknowns,
    /// About how many bytes a term may take.
    pub room: usize,
    pub marks: &'a [(Mark, Path)],
    /// Whether an unknown that is not rigid has a number.
    pub numbers_unknowns: bool,
    /// If unknowns are to be filled in, a term for each class.
    pub fillings: Vec<Option<Term>>,
}

#[derive(Clone)]
pub(in crate::rules) struct Spot {
    term: Term,
    depth: usize,
    /// A bit for each mark whose path leads here.
    paths: u8,
    /// Whether it is a judgment that is printed only up to its last input.
    is_question: bool,
}

impl Unknowns {
    /// Gives an unknown the number with which it was written.
    pub(in crate::rules) fn call(&self, term: &Term, number: usize) {
        if let Term::Unknown(unknown) = term {
            self.numbers.borrow_mut().insert(Rc::as_ptr(unknown).addr(), (number, term.clone()));
            self.highest.update(|highest| highest.max(number));
        }
    }

    fn number(&self, term: &Term) -> Option<usize> {
        let Term::Unknown(unknown) = term else { return None };
        let known = self.numbers.borrow().get(&Rc::as_ptr(unknown).addr()).map(|(number, _)| *number);
        known.or_else(|| {
            self.call(term, self.highest.get().saturating_add(1));
            Some(self.highest.get())
        })
    }
}

impl<'a> Writing<'a> {
    pub(in crate::rules) fn new(system: &'a System, unknowns: &'a Unknowns, room: usize) -> Writing<'a> {
        Writing { system, unknowns, room, marks: &[], numbers_unknowns: true, fillings: Vec::new() }
    }

    pub(in crate::rules) fn filling(self, fills_unknowns: bool) -> Writing<'a> {
        Writing { fillings: if fills_unknowns { self.system.signature.smallest_terms() } else { Vec::new() }, ..self }
    }

    fn known(&self, term: &Term) -> Term {
        match term.followed() {
            Term::Unknown(unknown) => match self.fillings.get(unknown.class.index()) {
                Some(Some(filling)) => filling.clone(),
                _ if !self.numbers_unknowns && unknown.freedom != Freedom::Rigid => Term::Unset,
                _ => Term::Unknown(unknown),
            },
            term => term,
        }
    }

    pub(in crate::rules) fn term(&self, term: &Term) -> Doc {
        self.write(term, false)
    }

    /// A judgment up to its last input.
    pub(in crate::rules) fn question(&self, goal: &Term) -> Doc {
        self.write(goal, true)
    }

    pub(in crate::rules) fn terms<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> Doc {
        Doc::join(terms.into_iter().map(|term| self.term(term)), Doc::new().plain(",").space())
    }

    fn write(&self, term: &Term, is_question: bool) -> Doc {
        term.variables().for_each(|variable| _ = self.unknowns.number(&self.known(&variable)));
        let spot = Spot { term: self.known(term), depth: 0, paths: (1 << self.marks.len()) - 1, is_question };
        Writer { grammar: &self.system.notation.grammar, terms: self, room: self.room }.term(&spot, 0)
    }
}

impl Terms for Writing<'_> {
    type Term = Spot;

    fn view(&self, spot: &Spot, _sort: Sort) -> View<Spot> {
        let System { signature, notation, .. } = self.system;
        let leaf = |role, text: String| View::Leaf { role, text, level: CLOSED };
        let con = match &spot.term {
            Term::Int(number) if number.min_digits() > self.room => return leaf(Role::Faint, "…".into()),
            Term::Int(number) => return leaf(Role::Literal, number.to_string()),
            Term::Name(name) => return leaf(Role::Name, signature.spelling(*name).to_string()),
            Term::Unknown(_) => return leaf(Role::Meta, format!("?{}", self.unknowns.number(&spot.term).unwrap_or(0))),
            Term::Meta(_) | Term::Unset => return leaf(Role::Faint, "?".into()),
            Term::Atom(con) => *con,
            Term::Node(node) => node.con,
        };
        let part = |(index, part): (usize, &Term)| {
            let leads_on =
                |mark: &usize| spot.paths >> mark & 1 == 1 && self.marks[*mark].1.get(spot.depth) == Some(&index);
            let (term, paths) = (self.known(part), (0..self.marks.len()).filter(leads_on).map(|mark| 1 << mark).sum());
            let is_nothing = matches!(term, Term::Atom(nil) if signature[nil].form == Form::Nil && !notation.printed.contains_key(&nil));
            (!is_nothing).then_some(Spot { term, depth: spot.depth + 1, paths, is_question: false })
        };
        let mut parts: Vec<Option<Spot>> = spot.term.parts().iter().enumerate().map(part).collect();
        match (signature[con].form, notation.printed.get(&con)) {
            (Form::Relation(relation), Some(_)) if spot.is_question => {
                let (production, inputs) = &notation.questions[relation];
                parts.truncate(inputs.last().map_or(0, |last| last + 1));
                View::Form(*production, parts)
            }
            (Form::Snoc { .. }, Some(production)) if matches!(self.known(&spot.term.parts()[0]), Term::Atom(_)) => {
                View::Form(production + 1, parts.split_off(1))
            }
            (_, Some(production)) => View::Form(*production, parts),
            (Form::Plain, None) => leaf(Role::Literal, spot.term.is(&Term::boolean(true)).to_string()),
            (_, None) => leaf(Role::Plain, String::new()),
        }
    }

    fn marks(&self, spot: &Spot) -> Vec<Mark> {
        let ends_here =
            |(index, (_, path)): &(usize, &(Mark, Path))| spot.paths >> index & 1 == 1 && path.len() == spot.depth;
        self.marks.iter().enumerate().filter(ends_here).map(|(_, (mark, _))| *mark).collect()
    }
}
