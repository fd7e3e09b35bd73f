//! Declares the sub-sorts and contexts, whose productions are patterns in the grammar of the sorts.

use super::Loader;
use super::clauses::computes;
use super::layout::Excerpt;
use super::outline::SortOutline;
use super::templates::{Annotated, list_entry};
use crate::base::error::Error;
use crate::rules::term::{Class, Kind, MOST_SUBSORTS, Member, Meta, Op, Term};
use crate::rules::text::{Notation, Reader, Start};

impl Loader {
    pub(super) fn declare_shapes(&mut self, sorts: &[SortOutline], classes: &[Class]) {
        let notation = Notation::of_rules(&self.signature, &self.syntax, &self.relations);
        let mut shapes = Vec::new();
        for (sort, &class) in sorts.iter().zip(classes).filter(|(sort, _)| sort.parent.is_some()) {
            for text in &sort.productions {
                let found = self.noting(|loader| loader.shapes(class, text, &notation));
                shapes.extend(found.into_iter().flatten().map(|shape| (class, text, shape)));
            }
        }
        while let Some((class, ..)) = shapes
            .iter()
            .find(|(class, _, shape)| !self.signature[*class].is_context && self.signature.count_gaps(shape) > 0)
        {
            self.signature[*class].is_context = true;
        }
        for (class, text, shape) in &shapes {
            let gaps = self.signature.count_gaps(shape);
            if self.signature[*class].is_context && gaps != 1 {
                let message = format!("a production of a context has one `□` or one context, and this has {gaps}");
                self.faults
                    .push(text.fault(message).hint("for two places, write two productions, as in `E + e | v + E`"));
            }
            let member =
                if let Term::Meta(meta) = shape { Member::Class(meta.class) } else { Member::Shape(shape.clone()) };
            self.signature[*class].members.push(member);
        }
        self.refuse_cycles(sorts, classes);
        self.find_fillers(&shapes);
        if !self.signature.tabulate() {
            self.faults.push(
                sorts[0].roots[0]
                    .blame(Error::limit(format!("a system may have at most {MOST_SUBSORTS} sub-sorts and contexts"))),
            );
        }
    }

    fn shapes(&self, class: Class, text: &Excerpt, notation: &Notation) -> Result<Vec<Term>, Error> {
        let (signature, sort) = (&self.signature, self.signature.sort_of(class));
        let body = Annotated::of(text, &[])?.body;
        let entry = list_entry(&body).map(|(entry, _)| entry);
        let unquoted = entry.as_ref().unwrap_or(&body).text().replace('"', " ");
        let note = format!("a sub-sort has no forms of its own: each is a shape of `{}`", signature[sort].name);
        let read = Reader::new(signature, notation).read(&unquoted, body.start(), Start::Term(class));
        let shape = read.map_err(|error| text.blame(error.note(note.clone())))?.term;
        match (&shape, &signature[sort].kind) {
            _ if computes(signature, &shape, &|op| op != Op::Append) || signature.op(&shape).is_some() => {
                Err(text.fault("this production computes something, or splits the list that it describes").note(note))
            }
            (Term::Node(node), Kind::List { nil, .. }) if entry.is_some() => {
                Ok(vec![Term::Atom(*nil), signature.with_part(node, 0, Term::Meta(Meta { slot: 0, class }))])
            }
            _ if entry.is_some() => Err(text.fault(format!("`{}` is not a list", signature[sort].name))),
            _ => Ok(vec![shape]),
        }
    }

    /// Finds the sorts of the places at which each class of contexts can have its hole.
    fn find_fillers(&mut self, shapes: &[(Class, &Excerpt, Term)]) {
        let signature = &self.signature;
        let (mut fillers, mut inner) = (Vec::new(), Vec::new());
        for (class, _, shape) in shapes.iter().filter(|(class, ..)| signature[*class].is_context) {
            let (mut here, mut place) = (shape, *class);
            while let Term::Node(node) = here
                && let Some(index) = signature.part_with_gap(node)
            {
                (here, place) = (&node.parts[index], signature[node.con].part(index));
            }
            match here {
                Term::Meta(meta) => inner.push((*class, meta.class)),
                _ => fillers.push((*class, signature.sort_of(place))),
            }
        }
        let mut next = 0;
        while let Some(&(class, filler)) = fillers.get(next) {
            next += 1;
            for &(outer, _) in inner.iter().filter(|(_, within)| *within == class) {
                fillers.extend((!fillers.contains(&(outer, filler))).then_some((outer, filler)));
            }
        }
        fillers.sort();
        fillers.dedup();
        for (class, text, _) in shapes {
            if signature[*class].is_context && fillers.iter().all(|(own, _)| own != class) {
                return self
                    .faults
                    .push(text.fault(format!("no production of `{}` has a `□`", signature[*class].name)));
            }
        }
        self.syntax.fillers = fillers;
    }
}
