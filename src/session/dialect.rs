//! The dialects in a session: their libraries, and how a file in one is read before it runs.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::path::Path;
use std::rc::Rc;

use super::Session;
use super::host::notation_of;
use super::state::State;
use super::survey::Purpose;
use crate::base::error::{Class, Error};
use crate::base::source::Source;
use crate::ml::syntax::{Action, Item, Items, Lexis, Notation, Reach, Reader, Statement};
use crate::ml::term::Scope;
use crate::view::Body;

pub(super) struct Dialect {
    pub notation: Notation,
    /// The part of its library that is written in it.
    pub library: &'static str,
    /// What a file with its ending is read as, if it is not in the dialect.
    fallback: Notation,
}

pub(super) const DIALECTS: [Dialect; 3] = [
    Dialect { notation: Notation::Ocaml, library: include_str!("../../prelude/ocaml.ml"), fallback: Notation::Ml },
    Dialect { notation: Notation::Sml, library: include_str!("../../prelude/sml.sml"), fallback: Notation::Ml },
    Dialect { notation: Notation::Racket, library: include_str!("../../prelude/racket.rkt"), fallback: Notation::Sexp },
];

/// What is asked of an item, beyond what its notation asks.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Scrutiny {
    #[default]
    Usual,
    /// It need have no type.
    Untyped,
    /// It may have no free variable, unless the strategy can compute with one.
    Closed,
}

/// What came of going through a file without running it.
struct Rehearsal {
    items: usize,
    /// The first, apart from those of commands.
    error: Option<Error>,
}

impl Dialect {
    fn of(notation: Notation) -> Option<&'static Dialect> {
        DIALECTS.iter().find(|dialect| dialect.notation == notation)
    }

    /// The library is read when it is first needed, and then shared.
    fn scope(&self) -> Result<Rc<Scope>, Error> {
        thread_local!(static READ: RefCell<Vec<(Notation, Rc<Scope>)>> = RefCell::default());
        let known = READ.with_borrow(|read| read.iter().find(|(notation, _)| *notation == self.notation).cloned());
        if let Some((_, scope)) = known {
            return Ok(scope);
        }
        let scope = Rc::new(self.read_library()?);
        READ.with_borrow_mut(|read| read.push((self.notation, scope.clone())));
        Ok(scope)
    }

    /// A library declares types and names values, so nothing in it has to run.
    fn read_library(&self) -> Result<Scope, Error> {
        let mut items = Items::new(Source::new(&format!("<{}>", self.notation.name()), self.library));
        let mut scope = Scope::for_library();
        loop {
            let item = match self.notation {
                Notation::Racket => items.next_in_module(&|_| Reach::Code, &scope),
                notation => items.next(Lexis::Of(notation), &|_| Reach::Code),
            };
            let statement = match item.transpose()? {
                Some(Item::Code(code)) => Reader::new(self.notation, &scope).statement(&code)?,
                Some(Item::Part(part)) if let Action::Define(group) = part.read(&scope)? => {
                    Statement::Definition(group)
                }
                _ => return Ok(scope),
            };
            let defs = match statement {
                Statement::Definition(group) if group.recursive => scope.name_recursively(&Rc::new(group))?,
                Statement::Definition(group) => {
                    let terms = group.bindings.iter().map(|(_, term)| term.erased()).collect::<Result<_, _>>()?;
                    scope.name_each(&Rc::new(group), terms)
                }
                Statement::Types(types) => {
                    types.into_iter().for_each(|declared| scope.declare(declared));
                    continue;
                }
                Statement::Expression(_) | Statement::Directive(_) => continue,
            };
            defs.into_iter().for_each(|def| scope.add(def));
        }
    }
}

impl State {
    /// Puts the current notation's library in scope, or the standard prelude if it has none.
    pub(super) fn fit_library(&mut self) -> Result<(), Error> {
        let library = Dialect::of(self.notation).map(Dialect::scope).transpose()?;
        if library.as_ref().map(Rc::as_ptr) != self.scope.library().map(Rc::as_ptr) {
            self.scope_mut().set_library(library);
        }
        Ok(())
    }

    pub(super) fn checks_types(&self) -> bool {
        self.settings.typecheck || (self.notation.is_typed() && self.scrutiny != Scrutiny::Untyped)
    }
}

impl Session {
    /// The notation that a file's ending picks. A file in a dialect is first read through, and
    /// type-checked if that is the dialect's way; the error is the first in it.
    pub(super) fn notation_for(&mut self, path: &Path, source: &Rc<Source>) -> Result<Option<Notation>, Error> {
        let notation = notation_of(path);
        let is_inner = self.purpose == Purpose::Survey && self.reading.len() > 1;
        let Some(dialect) = notation.and_then(Dialect::of).filter(|_| !is_inner) else { return Ok(notation) };
        let Some(error) = self.rehearse(source, dialect.notation, Scrutiny::Usual).error else { return Ok(notation) };
        let other = self.rehearse(source, dialect.fallback, Scrutiny::Closed);
        // A type error is the answer, unless it comes of a name or a line end that means something only to stepl.
        let is_foreign = || {
            let untyped = self.rehearse(source, dialect.notation, Scrutiny::Untyped);
            untyped.error.is_some() || untyped.items != other.items
        };
        if other.error.is_some() || error.class == Class::Limit || (error.class == Class::Type && !is_foreign()) {
            return Err(match error.class {
                Class::Type => error.note("this is a type error, so nothing in the file was run"),
                _ => error.note("nothing in the file was run"),
            });
        }
        let (name, fallback) = (dialect.notation.name(), dialect.fallback.name());
        let line = error.span().map_or(1, |span| source.line_of(span.start()));
        self.warn(format!(
            "{} is not in the dialect `{name}` (line {line}: {}), so it runs as stepl's own `{fallback}`, whose answers can differ",
            source.name, error.message
        ));
        Ok(Some(dialect.fallback))
    }

    fn rehearse(&self, source: &Rc<Source>, notation: Notation, scrutiny: Scrutiny) -> Rehearsal {
        let mut session = Session { purpose: Purpose::Survey, quiet: true, at_prompt: false, ..self.branch() };
        session.files.take_if(|_| self.confinement.is_some());
        (session.reading, session.state.scrutiny) = (self.reading.clone(), scrutiny);
        let mut rehearsal = Rehearsal { items: 0, error: None };
        let begun = session.in_notation(Some(notation), source, |session| {
            session.run_items(source.clone(), &mut |done, reply| {
                rehearsal.items += 1;
                match *reply.body {
                    Body::Error(error) if !done.is_command => rehearsal.error = Some(error),
                    _ => return ControlFlow::Continue(()),
                }
                ControlFlow::Break(())
            });
        });
        Rehearsal { error: begun.err().or(rehearsal.error), ..rehearsal }
    }
}
