//! A Racket procedure takes all its arguments at once, and the other notations give them one at a time.

use std::rc::Rc;

use crate::ml::syntax::read::curried;
use crate::ml::term::{Def, Kind, PatternKind, Term};

/// `λx y. (f x y)`, if `f` is a procedure that Racket defined with a fixed number of parameters.
pub(in crate::ml::syntax) fn curried_procedure(def: &Rc<Def>) -> Option<Rc<Def>> {
    let procedure = def.expression();
    let Kind::Lam(pattern, _) = procedure.kind() else { return None };
    let (mut parameters, mut rest) = (Vec::new(), pattern);
    while let PatternKind::Cons(first, others) = rest.kind() {
        parameters.push(first.clone());
        rest = others;
    }
    // The end of a procedure's parameters has the place of its whole form, unlike that of a list pattern in `sexp`.
    let is_procedure = matches!(rest.kind(), PatternKind::Nil)
        && def.origin.0.text.text().starts_with("(define")
        && !parameters.is_empty()
        && rest.span() == procedure.span()
        && parameters.iter().all(|parameter| parameter.as_name().is_some());
    let arguments = (0..parameters.len() as u32).rev().map(|index| Term::new(Kind::Var(index)));
    let call = is_procedure.then(|| Term::new(Kind::Call([def.term()].into_iter().chain(arguments).collect())))?;
    Some(Def::built_in(def.name.clone(), curried(parameters, call, procedure.span())))
}
