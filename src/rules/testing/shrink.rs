//! Makes a counterexample smaller, for as long as it stays one.

use super::trial::{Trial, Verdict};
use crate::base::deep::grow;
use crate::base::watch::Halt;
use crate::rules::solve::Slots;
use crate::rules::term::{Class, Op, Signature, Term, entries};

pub(super) struct Found {
    /// The values of the roots, as a tuple.
    case: Term,
    pub values: Slots,
    /// Its count of nodes, and then how far its leaves are from the simplest.
    pub weight: (usize, usize),
}

/// How many smaller cases are tried in all.
const MOST_TRIED: usize = 4000;
/// A part is replaced by the first terms of the grammar up to this size, and by its own parts.
const SMALL: usize = 4;
const SMALL_ONES: usize = 24;
const MOST_PLACES: usize = 300;

/// A subterm, the class of terms that may stand there, and the way to it.
type Place = (Term, Class, Vec<usize>);

impl Trial<'_> {
    pub(super) fn found(&self, case: &[Term], values: Slots) -> Found {
        let case = self.system.signature.apply(Op::Tuple, case.iter().cloned());
        Found { weight: self.weight(&case), case, values }
    }

    /// After a halt, `found` is the smallest so far.
    pub(super) fn shrink(&mut self, found: &mut Found) -> Result<(), Halt> {
        let mut left = MOST_TRIED;
        'smaller: loop {
            for (weight, case) in self.smaller(found).into_iter().take(left) {
                left -= 1;
                if let Verdict::Fails(values) = self.of(case.parts())? {
                    *found = Found { case, values, weight };
                    continue 'smaller;
                }
            }
            return Ok(());
        }
    }

    /// The lightest first.
    fn smaller(&self, found: &Found) -> Vec<((usize, usize), Term)> {
        let (signature, case, mut cases) = (&self.system.signature, &found.case, Vec::new());
        let places = self.places(case);
        for (index, (part, class, path)) in places.iter().enumerate() {
            let inner =
                places[index + 1..].iter().filter(|(.., other)| other.starts_with(path)).map(|(term, ..)| term.clone());
            let small = (1..=SMALL).flat_map(|size| self.stock.of_size(*class, size).to_vec()).take(SMALL_ONES);
            let leaves = part.head().map_or(&[][..], |con| self.stock.leaves(con)).iter().cloned();
            // What the premises made of the case, such as its next step, may fail too.
            let outputs = found.values.iter().filter(|value| path.len() == 1 && value.is_ground()).cloned();
            let is_repeated = places[index + 1..].iter().any(|(other, ..)| other.is_identical(part));
            let fits = |new: &Term| {
                signature.belongs(new, *class) == Some(true) || signature.has_hole(new) && signature.has_hole(part)
            };
            for new in inner.chain(small).chain(leaves).chain(outputs).filter(fits) {
                cases.push(replaced_at(signature, case, path, &new));
                cases.extend(is_repeated.then(|| replaced_everywhere(signature, case, part, &new)));
            }
        }
        let mut cases: Vec<_> = cases
            .into_iter()
            .map(|case| (self.weight(&case), case))
            .filter(|(weight, _)| *weight < found.weight)
            .collect();
        cases.retain(|(_, case)| {
            self.places(case).iter().all(|(term, class, path)| is_well_formed(signature, term, *class, path.len()))
        });
        cases.sort_by_key(|(weight, _)| *weight);
        cases.dedup_by(|(_, one), (_, other)| one.is_identical(other));
        cases
    }

    /// From the outside in.
    fn places(&self, case: &Term) -> Vec<Place> {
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

    fn weight(&self, case: &Term) -> (usize, usize) {
        let (mut weight, mut pending) = ((0, 0), vec![case]);
        while let Some(term) = pending.pop() {
            weight = (weight.0 + 1, weight.1 + self.stock.rank(term));
            pending.extend(term.parts());
        }
        weight
    }
}

/// Whether the user could have typed it there. A part that holds the hole of a context is judged with that context.
fn is_well_formed(signature: &Signature, term: &Term, class: Class, depth: usize) -> bool {
    let is_inside_context = depth > 1 && signature.has_hole(term) && !signature[class].is_context;
    (is_inside_context || signature.belongs(term, class) == Some(true)) && !repeats_key(signature, term)
}

/// Whether it is a map whose last key is also an earlier one.
pub(super) fn repeats_key(signature: &Signature, term: &Term) -> bool {
    term.head().is_some_and(|con| signature[con].is_map())
        && entries(&term.parts()[0]).iter().flatten().any(|entry| entry.parts()[1].is_identical(&term.parts()[1]))
}

fn replaced_at(signature: &Signature, term: &Term, path: &[usize], new: &Term) -> Term {
    match (term, path) {
        (Term::Node(node), [index, rest @ ..]) => {
            signature.with_part(node, *index, grow(|| replaced_at(signature, &node.parts[*index], rest, new)))
        }
        _ => new.clone(),
    }
}

fn replaced_everywhere(signature: &Signature, term: &Term, old: &Term, new: &Term) -> Term {
    match term {
        _ if term.is_identical(old) => new.clone(),
        Term::Node(node) => signature.make(
            node.con,
            grow(|| node.parts.iter().map(|part| replaced_everywhere(signature, part, old, new)).collect()),
        ),
        _ => term.clone(),
    }
}
