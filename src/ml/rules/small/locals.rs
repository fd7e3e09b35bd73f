//! The functions that a run has lately bound to names, so that a trace can go on using the names.

use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::ml::syntax::Printer;
use crate::ml::term::{Kind, Term};

const MOST: usize = 12;
/// A smaller function is as easy to read as its name.
const WORTH_A_NAME: usize = 6;

#[derive(Clone, Default)]
pub(super) struct Locals(Vec<Local>);

#[derive(Clone)]
struct Local {
    name: Name,
    function: Term,
    /// What `E-Rec` makes of it.
    unrolled: Option<Term>,
}

impl Locals {
    pub(super) fn remember(&mut self, name: &Name, function: &Term) {
        let is = |term: &Term| term.address() == function.address();
        let is_known = |local: &Local| is(&local.function) || local.unrolled.as_ref().is_some_and(is);
        if is_function(function) && !self.0.iter().any(is_known) {
            self.add(Local { name: name.clone(), function: function.clone(), unrolled: None });
        }
    }

    /// `body[name := rec]`. It is the same term each time, so one name can stand for it.
    pub(super) fn unrolled(&mut self, name: Option<&Name>, rec: &Term, body: &Term) -> Result<Term, Halt> {
        let known = self.0.iter_mut().find(|local| local.function.address() == rec.address());
        if let Some(Local { unrolled: Some(unrolled), .. }) = known {
            return Ok(unrolled.clone());
        }
        let unrolled = body.instantiate(std::slice::from_ref(rec))?;
        match (known, name) {
            (Some(local), _) => local.unrolled = Some(unrolled.clone()),
            (None, Some(name)) if is_function(rec) => {
                self.add(Local { name: name.clone(), function: rec.clone(), unrolled: Some(unrolled.clone()) });
            }
            _ => {}
        }
        Ok(unrolled)
    }

    pub(super) fn is_called(&self, function: &Term, name: &str) -> bool {
        let is = |term: &Term| term.address() == function.address();
        self.0.iter().any(|local| *local.name == *name && (is(&local.function) || local.unrolled.iter().any(is)))
    }

    /// `f` stands for the function as it was bound, and `f'` for a recursive one unrolled.
    pub(super) fn abbreviate(&self, printer: &mut Printer) {
        for local in self.0.iter().filter(|local| local.function.size() >= WORTH_A_NAME) {
            printer.abbreviate(&local.function, &local.name);
            if let Some(unrolled) = &local.unrolled {
                printer.abbreviate(unrolled, &local.name.variant(0));
            }
        }
    }

    fn add(&mut self, local: Local) {
        if self.0.len() == MOST {
            self.0.remove(0);
        }
        self.0.push(local);
    }
}

fn is_function(term: &Term) -> bool {
    let code = match term.kind() {
        Kind::Rec(_, body) => body,
        _ => term,
    };
    matches!(code.kind(), Kind::Lam(..)) && term.reach() == 0
}
