//! A Racket procedure takes all its arguments at once, and the other notations give them one at a time.

use std::rc::Rc;

use crate::ml::syntax::read::curried;
use crate::ml::term::{Def, Kind, PatternKind, Term};

/// `λx y. (f x y)`, if `f` is a procedure that Racket defined with a fixed number of parameters.
pub(in crate::ml::syntax) fn curried_procedure(def: &Rc<Def>) -> Option<Rc<Def>> {
    let procedure = def.origin.0.has_procedures.then(|| def.expression())?;
    let Kind::Lam(pattern, _) = procedure.kind() else { return None };
    let (mut parameters, mut rest) = (Vec::new(), pattern);
    while let PatternKind::Cons(first, others) = rest.kind() {
        parameters.push(first.clone());
        rest = others;
    }
    if parameters.is_empty() || !matches!(rest.kind(), PatternKind::Nil) {
        return None;
    }
    let arguments = (0..parameters.len() as u32).rev().map(|index| Term::new(Kind::Var(index)));
    let call = Term::new(Kind::Call([def.term()].into_iter().chain(arguments).collect()));
    Some(Def::built_in(def.name.clone(), curried(parameters, call, procedure.span())))
}
