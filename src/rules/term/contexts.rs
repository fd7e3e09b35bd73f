//! Evaluation contexts: filling one, and finding every way to see a term as one that is filled.

use std::rc::Rc;

use super::classes::all;
use super::{Class, Con, Form, Member, Node, Op, Signature, Term, entries};
use crate::base::deep::grow;
use crate::base::watch::{self, Halt};

/// The places of a term at which a context of some class could have its hole.
pub(in crate::rules) struct Splits {
    /// Each subterm on the way, with the place of its parent and which part of that it is.
    places: Vec<(Term, usize, usize)>,
    /// Each with the constructor of its hole.
    holes: Vec<(usize, Con)>,
}

/// What a production of a context has at some place: `□`, or a further context.
#[derive(Clone, Copy, PartialEq)]
enum Gap {
    Hole(Con),
    Context(Class),
}

/// A list of more entries than this can take a while to go through.
const LONG: usize = 100;

/// Finds where the productions of a context have their gaps, in the term at one place.
struct Finder<'a> {
    signature: &'a Signature,
    splits: Splits,
    /// The first of the places inside that term.
    inside: usize,
    found: Vec<(usize, Gap)>,
}

impl Splits {
    pub(in crate::rules) fn len(&self) -> usize {
        self.holes.len()
    }

    pub(in crate::rules) fn filler(&self, split: usize) -> &Term {
        &self.places[self.holes[split].0].0
    }

    pub(in crate::rules) fn context(&self, signature: &Signature, split: usize) -> Term {
        self.refilled(signature, split, Term::Atom(self.holes[split].1))
    }

    /// The whole term, with another in this hole.
    pub(in crate::rules) fn refilled(&self, signature: &Signature, split: usize, mut term: Term) -> Term {
        let mut place = self.holes[split].0;
        while place > 0 {
            let (_, parent, index) = self.places[place];
            if let Term::Node(node) = &self.places[parent].0 {
                term = signature.with_part(node, index, term);
            }
            place = parent;
        }
        term
    }
}

impl Signature {
    /// Fills the hole of a resolved context, and may capture. `None` if the way to the hole is unknown.
    pub(in crate::rules) fn plugged(&self, context: &Term, filler: &Term) -> Option<Term> {
        let (mut way, mut here) = (Vec::new(), context);
        while let Term::Node(node) = here {
            let index = self.unstored(node).find(|&index| self.has_hole(&node.parts[index]))?;
            way.push((node, index));
            here = &node.parts[index];
        }
        let fill = |term, (node, index): &(&Rc<Node>, usize)| self.with_part(node, *index, term);
        self.has_hole(here).then(|| way.iter().rfold(filler.clone(), fill))
    }

    /// The splits of a resolved term, in the order of the class's productions. `None` if unknowns hide some.
    pub(in crate::rules) fn splits(&self, term: &Term, class: Class) -> Result<Option<Splits>, Halt> {
        let splits = Splits { places: vec![(term.clone(), 0, 0)], holes: Vec::new() };
        let mut finder = Finder { signature: self, splits, inside: 0, found: Vec::new() };
        let mut pending = vec![(0, Gap::Context(class))];
        while let Some((place, gap)) = pending.pop() {
            watch::poll()?;
            match gap {
                Gap::Hole(con) => finder.splits.holes.push((place, con)),
                Gap::Context(class) if finder.productions(class, place).is_none() => return Ok(None),
                Gap::Context(_) => {}
            }
            while let Some(found) = finder.found.pop() {
                pending.extend((!finder.found.contains(&found)).then_some(found));
            }
        }
        Ok(Some(finder.splits))
    }

    /// How many holes and contexts a shape has in it, other than those that are stored.
    pub(in crate::rules) fn count_gaps(&self, shape: &Term) -> usize {
        match shape {
            Term::Meta(meta) => usize::from(self[meta.class].is_context),
            Term::Node(node) => grow(|| self.unstored(node).map(|index| self.count_gaps(&node.parts[index])).sum()),
            _ => usize::from(self.has_hole(shape)),
        }
    }

    /// The part of a shape that has its gap.
    pub(in crate::rules) fn part_with_gap(&self, shape: &Node) -> Option<usize> {
        self.unstored(shape).find(|&index| self.count_gaps(&shape.parts[index]) > 0)
    }

    /// The parts of a node other than the contexts that it stores, whose holes are not its own.
    fn unstored(&self, node: &Node) -> impl Iterator<Item = usize> {
        (0..node.parts.len()).filter(|&index| !self[self[node.con].part(index)].is_context)
    }
}

/// Each method that looks for gaps gives `None` if unknowns hide some.
impl Finder<'_> {
    fn productions(&mut self, class: Class, place: usize) -> Option<()> {
        let (signature, term) = (self.signature, self.splits.places[place].0.clone());
        self.inside = self.splits.places.len();
        for member in &signature[class].members {
            match member {
                Member::Shape(shape) => self.gaps(shape, &term, place)?,
                Member::Class(inner) => self.found.push((place, Gap::Context(*inner))),
                Member::Constructor(_) => {}
            }
        }
        Some(())
    }

    /// Adds each place at which the shape's gap can be, if the rest of the shape fits.
    #[inline]
    fn gaps(&mut self, shape: &Term, term: &Term, place: usize) -> Option<()> {
        match shape {
            Term::Meta(meta) => self.found.push((place, Gap::Context(meta.class))),
            Term::Atom(con) => self.found.push((place, Gap::Hole(*con))),
            Term::Node(node) if node.con == term.head()? => return self.gaps_inside(node, term.parts(), place),
            Term::Node(node) if self.signature[node.con].form == Form::Op(Op::Append) => {
                return self.gaps_in_list(&node.parts[0], &node.parts[1], term, place);
            }
            _ => {}
        }
        Some(())
    }

    fn gaps_inside(&mut self, shape: &Node, parts: &[Term], place: usize) -> Option<()> {
        let gap = self.signature.part_with_gap(shape)?;
        let others = (0..parts.len()).filter(|&index| index != gap);
        if all(others.map(|index| self.signature.fits(&shape.parts[index], &parts[index])))? {
            let inner = self.part(place, gap);
            grow(|| self.gaps(&shape.parts[gap], &parts[gap], inner))?;
        }
        Some(())
    }

    fn gaps_in_list(&mut self, front: &Term, back: &Term, list: &Term, place: usize) -> Option<()> {
        let signature = self.signature;
        let Some((nil, snoc)) = signature.list_constructors(list) else { return Some(()) };
        let (nodes, is_in_front) = (entries(list)?, signature.count_gaps(front) > 0);
        // Then the entries after the gap need not be made into a list.
        let takes_any = !signature.has_hole(list)
            && matches!(back, Term::Meta(meta) if signature.covers(meta.class, signature[snoc].sort));
        let mut starts = vec![place];
        for count in 0..if is_in_front { nodes.len() } else { 0 } {
            starts.push(self.part(starts[count], 0));
        }
        for count in 0..=nodes.len() {
            if nodes.len() > LONG {
                watch::poll().ok()?;
            }
            let ((before, after), earlier) = (signature.split_list(nil, &nodes, count), self.found.len());
            if is_in_front {
                self.gaps(front, &before, starts[nodes.len() - count])?;
                if self.found.len() > earlier && !takes_any && !signature.fits(back, &after())? {
                    self.found.truncate(earlier);
                }
            } else if signature.fits(front, &before)? {
                self.gaps(back, &after(), place)?;
            }
        }
        Some(())
    }

    /// The place of a part. Productions that lead to the same part get the same place.
    fn part(&mut self, parent: usize, index: usize) -> usize {
        let (places, first) = (&mut self.splits.places, self.inside.max(parent + 1));
        (first..places.len()).find(|&place| (places[place].1, places[place].2) == (parent, index)).unwrap_or_else(
            || {
                places.push((places[parent].0.parts()[index].clone(), parent, index));
                places.len() - 1
            },
        )
    }
}
