//! Evaluation contexts: filling one, and finding every way to see a term as one that is filled.

use smallvec::SmallVec;

use super::classes::all;
use super::{Class, Con, Form, Member, Op, Signature, Term, entries};
use crate::base::deep::grow;
use crate::base::watch::{self, Halt};

/// The places of a term at which a context of some class could have its hole.
#[derive(Default)]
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

type Path = SmallVec<[usize; 4]>;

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
            let leads_on =
                |&index: &usize| self.has_hole(&node.parts[index]) && !self[self[node.con].part(index)].is_context;
            let index = (0..node.parts.len()).find(leads_on)?;
            way.push((node, index));
            here = &node.parts[index];
        }
        let fill = |term, (node, index): &(&std::rc::Rc<super::Node>, usize)| self.with_part(node, *index, term);
        self.has_hole(here).then(|| way.iter().rfold(filler.clone(), fill))
    }

    /// The splits of a resolved term, in the order of the class's productions. `None` if unknowns hide some.
    pub(in crate::rules) fn splits(&self, term: &Term, class: Class) -> Result<Option<Splits>, Halt> {
        let mut splits = Splits { places: vec![(term.clone(), 0, 0)], holes: Vec::new() };
        let (mut pending, mut gaps) = (vec![(0, Gap::Context(class))], Vec::new());
        while let Some((place, gap)) = pending.pop() {
            watch::poll()?;
            let class = match gap {
                Gap::Context(class) => class,
                Gap::Hole(con) => {
                    splits.holes.push((place, con));
                    continue;
                }
            };
            let head = splits.places[place].0.head();
            for member in &self[class].members {
                let known = match member {
                    // Most productions are for other constructors.
                    Member::Shape(Term::Node(shape))
                        if head.is_some_and(|con| con != shape.con && self[shape.con].form != Form::Op(Op::Append)) =>
                    {
                        continue;
                    }
                    Member::Shape(shape) => self.gaps(shape, &splits.places[place].0, &mut Path::new(), &mut gaps),
                    Member::Class(inner) => {
                        gaps.push((Path::new(), Gap::Context(*inner)));
                        Some(())
                    }
                    Member::Constructor(_) => Some(()),
                };
                if known.is_none() {
                    return Ok(None);
                }
            }
            while let Some(found) = gaps.pop() {
                if gaps.contains(&found) {
                    continue;
                }
                let descend = |parent: usize, &index: &usize| {
                    splits.places.push((splits.places[parent].0.parts()[index].clone(), parent, index));
                    splits.places.len() - 1
                };
                pending.push((found.0.iter().fold(place, descend), found.1));
            }
        }
        Ok(Some(splits))
    }

    /// Whether a shape has a hole or a context in it, other than one that is stored.
    pub(in crate::rules) fn count_gaps(&self, shape: &Term) -> usize {
        match shape {
            Term::Meta(meta) => usize::from(self[meta.class].is_context),
            Term::Node(node) => {
                let open = (0..node.parts.len()).filter(|&index| !self[self[node.con].part(index)].is_context);
                grow(|| open.map(|index| self.count_gaps(&node.parts[index])).sum())
            }
            _ => usize::from(self.has_hole(shape)),
        }
    }

    /// Adds each place of the term at which the shape's gap can be, if the rest of the shape fits.
    #[inline]
    fn gaps(&self, shape: &Term, term: &Term, path: &mut Path, found: &mut Vec<(Path, Gap)>) -> Option<()> {
        match shape {
            Term::Meta(meta) => found.push((path.clone(), Gap::Context(meta.class))),
            Term::Atom(con) => found.push((path.clone(), Gap::Hole(*con))),
            Term::Node(node) if node.con == term.head()? => return self.gaps_inside(shape, term, path, found),
            Term::Node(node) if self[node.con].form == Form::Op(Op::Append) => {
                return self.gaps_in_list(&node.parts, term, path, found);
            }
            _ => {}
        }
        Some(())
    }

    fn gaps_inside(&self, shape: &Term, term: &Term, path: &mut Path, found: &mut Vec<(Path, Gap)>) -> Option<()> {
        let (constructor, shapes, parts) = (&self[shape.head()?], shape.parts(), term.parts());
        let has_gap = |&index: &usize| !self[constructor.part(index)].is_context && self.count_gaps(&shapes[index]) > 0;
        let gap = (0..shapes.len()).find(has_gap)?;
        let others = (0..shapes.len()).filter(|&index| index != gap);
        if all(others.map(|index| self.fits(&shapes[index], &parts[index])))? {
            path.push(gap);
            grow(|| self.gaps(&shapes[gap], &parts[gap], path, found))?;
            path.pop();
        }
        Some(())
    }

    fn gaps_in_list(&self, sides: &[Term], list: &Term, path: &mut Path, found: &mut Vec<(Path, Gap)>) -> Option<()> {
        let (depth, is_in_front) = (path.len(), self.count_gaps(&sides[0]) > 0);
        for count in (0..=entries(list)?.len()).rev() {
            let (front, back) = self.split_list(list, count)?;
            let before = found.len();
            if is_in_front {
                path.extend(std::iter::repeat_n(0, count));
                self.gaps(&sides[0], &front, path, found)?;
                path.truncate(depth);
                if found.len() > before && !self.fits(&sides[1], &back())? {
                    found.truncate(before);
                }
            } else if self.fits(&sides[0], &front)? {
                self.gaps(&sides[1], &back(), path, found)?;
            }
        }
        Some(())
    }
}
