//! To a strict strategy a defined name stands for its value, so before a strict run each name that
//! it can reach is evaluated once.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::base::deep::deeper;
use crate::base::watch::Halt;
use crate::ml::rules::small::eager_value;
use crate::ml::term::{Def, Has, Kind, Term, Walk};

/// Evaluates the names in these terms, and first the names that those use.
pub(crate) fn evaluate_names<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Result<(), Halt> {
    evaluate_all(Walk::new(Has::NAME, terms), &mut FxHashSet::default())
}

fn evaluate_all(mut walk: Walk, entered: &mut FxHashSet<usize>) -> Result<(), Halt> {
    while let Some(term) = walk.next()? {
        if let Kind::Def(def) = term.kind()
            && !def.is_tried()
            && entered.insert(def.address())
        {
            deeper(|| evaluate_one(def, entered))?;
        }
    }
    Ok(())
}

fn evaluate_one(def: &Rc<Def>, entered: &mut FxHashSet<usize>) -> Result<(), Halt> {
    let expression = def.expression();
    evaluate_all(Walk::new(Has::NAME, [&expression]), entered)?;
    def.set_value(if expression.is_strict_value() { Some(expression) } else { eager_value(&expression)? });
    Ok(())
}
