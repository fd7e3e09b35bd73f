//! The parts of a case, and ways to replace them. A case is here the tuple of its roots' values.

use super::trial::Trial;
use crate::base::deep::grow;
use crate::rules::term::{Class, Signature, Term};

const MOST_PLACES: usize = 300;

/// A subterm, the class of terms that may stand there, and the way to it.
pub(super) type Place = (Term, Class, Vec<usize>);

impl Trial<'_> {
    /// From the outside in.
    pub(super) fn places(&self, case: &Term) -> Vec<Place> {
        let roots = case.parts().iter().zip(&self.roots).enumerate();
        let (mut places, mut next): (Vec<Place>, _) =
            (roots.map(|(index, (value, root))| (value.clone(), root.class, vec![index])).collect(), 0);
        while let Some((term, _, path)) = places.get(next).cloned().filter(|_| places.len() < MOST_PLACES) {
            let class = |index| term.head().map_or(Class::ANY, |con| self.system.signature[con].part(index));
            places.extend(
                term.parts()
                    .iter()
                    .enumerate()
                    .map(|(index, part)| (part.clone(), class(index), [&path[..], &[index]].concat())),
            );
            next += 1;
        }
        places
    }

    pub(super) fn could_be_typed(&self, case: &Term) -> bool {
        let signature = &self.system.signature;
        self.places(case).iter().all(|(term, class, path)| is_well_formed(signature, term, *class, path.len()))
    }
}

/// Whether the user could have typed it there. A part that holds the hole of a context is judged with that context.
fn is_well_formed(signature: &Signature, term: &Term, class: Class, depth: usize) -> bool {
    let is_inside_context = depth > 1 && signature.has_hole(term) && !signature[class].is_context;
    (is_inside_context || signature.belongs(term, class) == Some(true)) && !repeats_key(signature, term)
}

pub(super) fn repeats_key(signature: &Signature, term: &Term) -> bool {
    term.head().is_some_and(|con| signature.repeats_key(con, term.parts()))
}

pub(super) fn replaced_at(signature: &Signature, term: &Term, path: &[usize], new: &Term) -> Term {
    match (term, path) {
        (Term::Node(node), [index, rest @ ..]) => {
            signature.with_part(node, *index, grow(|| replaced_at(signature, &node.parts[*index], rest, new)))
        }
        _ => new.clone(),
    }
}

pub(super) fn replaced_everywhere(signature: &Signature, term: &Term, old: &Term, new: &Term) -> Term {
    match term {
        _ if term.is_identical(old) => new.clone(),
        Term::Node(node) => signature.make(
            node.con,
            grow(|| node.parts.iter().map(|part| replaced_everywhere(signature, part, old, new)).collect()),
        ),
        _ => term.clone(),
    }
}
