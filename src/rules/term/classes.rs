//! Which terms are in which sorts and sub-sorts. Of a term with unknowns the answer may be `None`: not yet known.

use super::{Class, Con, Constructor, Form, Op, Parts, Signature, Term, entries};
use crate::base::deep::grow;
use crate::base::int::Int;
use crate::base::watch;

/// A node has one bit for each.
pub(in crate::rules) const MOST_SUBSORTS: usize = 64;

/// A production.
#[derive(Clone)]
pub(in crate::rules) enum Member {
    Constructor(Con),
    Class(Class),
    /// A pattern whose metavariables stand for any terms of their classes. It may split a list, but only one inside it.
    Shape(Term),
}

/// The class, and all that are found from it step by step.
pub(in crate::rules) fn closure<I: Iterator<Item = Class>>(class: Class, next: impl Fn(Class) -> I) -> Vec<Class> {
    let (mut found, mut done) = (vec![class], 0);
    while let Some(&outer) = found.get(done) {
        done += 1;
        next(outer).for_each(|inner| found.extend((!found.contains(&inner)).then_some(inner)));
    }
    found
}

impl Signature {
    /// The class, and those that it includes at any remove.
    pub(in crate::rules) fn included(&self, class: Class) -> Vec<Class> {
        closure(class, |outer| self.named_in(outer))
    }

    /// The classes that are productions of this one.
    pub(in crate::rules) fn named_in(&self, class: Class) -> impl Iterator<Item = Class> {
        let inner = |member: &Member| if let Member::Class(inner) = member { Some(*inner) } else { None };
        self[class].members.iter().filter_map(inner)
    }

    /// Works out all that follows from the productions. False if too many classes need a bit.
    pub(in crate::rules) fn tabulate(&mut self) -> bool {
        for index in 0..self.constructors.len() {
            let stores_context = self.constructors[index].parts.iter().any(|&part| self[part].is_context);
            (self.constructors[index].stores_context, self.constructors[index].shapes) = (stores_context, Vec::new());
        }
        let mut bits = 0;
        for class in self.all_classes() {
            let mut has_all = vec![class == Class::ANY; self.constructors.len()];
            let members: Vec<Member> =
                self.included(class).iter().flat_map(|&inner| self[inner].members.clone()).collect();
            let (mut has_some, mut bit) = (has_all.clone(), 0);
            for member in members {
                match member {
                    Member::Constructor(con) => (has_all[con.index()], has_some[con.index()]) = (true, true),
                    Member::Class(_) => {}
                    Member::Shape(shape) => {
                        bit = 1 << (bits % MOST_SUBSORTS);
                        if let Some(con) = shape.head() {
                            has_some[con.index()] = true;
                            self[con].has_narrow_terms |= !self[class].is_context;
                            self[con].shapes.push((class, shape.clone()));
                        }
                    }
                }
            }
            bits += usize::from(bit != 0);
            let info = &mut self[class];
            (info.has_all, info.has_some, info.bit) = (has_all, has_some, bit);
        }
        for class in self.all_classes() {
            let (included, has_all) = (self.included(class), &self[class].has_all);
            let covers = |inner: Class| {
                let mut narrowed =
                    std::iter::successors(Some(inner), |&inner| self[inner].parent.filter(|_| !self[inner].is_context));
                class == Class::ANY
                    || narrowed.any(|wider| included.contains(&wider))
                    || self[inner].has_some.iter().zip(has_all).all(|(some, all)| !some || *all)
                        && !self[inner].is_context
            };
            (self[class].covers, self[class].reaches) = (self.all_classes().map(covers).collect(), self.reach(class));
        }
        bits <= MOST_SUBSORTS
    }

    fn reach(&self, class: Class) -> Vec<bool> {
        let (mut reaches, mut pending) = (vec![class == Class::ANY; self.classes.len()], vec![class]);
        while let Some(outer) = pending.pop() {
            for (_, constructor) in self[outer].has_some.iter().zip(&self.constructors).filter(|(has, _)| **has) {
                reaches[constructor.sort.index()] = true;
                let is_new = |part: &&Class| !std::mem::replace(&mut reaches[part.index()], true);
                pending.extend(constructor.parts.iter().filter(is_new));
            }
        }
        reaches
    }

    /// A small term of each class that has any.
    pub(in crate::rules) fn smallest_terms(&self) -> Vec<Option<Term>> {
        let mut found: Vec<Option<Term>> = vec![None; self.classes.len()];
        loop {
            let example = |member: &Member| match member {
                Member::Constructor(Con::INT) => Some(Term::Int(Int::Small(0))),
                Member::Constructor(con) if self[*con].form == Form::Leaf => {
                    self.plain_name(self[*con].sort, &self[self[*con].sort].name).map(Term::Name)
                }
                Member::Constructor(con) => Some(self.make(
                    *con,
                    self[*con].parts.iter().map(|part| found[part.index()].clone()).collect::<Option<_>>()?,
                )),
                Member::Class(inner) => found[inner.index()].clone(),
                Member::Shape(shape) => self.filled(shape, &mut |class| found[class.index()].clone()),
            };
            let lacking = self.all_classes().filter(|class| found[class.index()].is_none());
            let new: Vec<_> =
                lacking.filter_map(|class| Some((class, self[class].members.iter().find_map(example)?))).collect();
            if new.is_empty() {
                return found;
            }
            new.into_iter().for_each(|(class, term)| found[class.index()] = Some(term));
        }
    }

    /// A term of this shape, with `fill`'s term for each metavariable. An entry that would repeat a key is left out.
    pub(in crate::rules) fn filled(&self, shape: &Term, fill: &mut dyn FnMut(Class) -> Option<Term>) -> Option<Term> {
        let node = match shape {
            Term::Meta(meta) => return fill(meta.class),
            Term::Node(node) => node,
            _ => return Some(shape.clone()),
        };
        let parts: Parts = grow(|| node.parts.iter().map(|part| self.filled(part, fill)).collect::<Option<_>>())?;
        Some(match self[node.con].form {
            Form::Op(Op::Append) => self.extended(parts[0].clone(), &entries(&parts[1])?),
            _ if self.repeats_key(node.con, &parts) => parts[0].clone(),
            _ => self.make(node.con, parts),
        })
    }

    /// Whether every term of `inner` is one of `outer`, as far as their productions show.
    #[inline]
    pub(in crate::rules) fn covers(&self, outer: Class, inner: Class) -> bool {
        self[outer].covers[inner.index()]
    }

    /// Whether a term of `outer` can be, or have as a part, one of the sort `inner`.
    pub(in crate::rules) fn reaches(&self, outer: Class, inner: Class) -> bool {
        self[outer].reaches[inner.index()]
    }

    pub(in crate::rules) fn may_overlap(&self, one: Class, other: Class) -> bool {
        self[one].has_some.iter().zip(&self[other].has_some).any(|(a, b)| *a && *b)
    }

    /// Whether some of the constructor's terms are in the class.
    #[inline]
    pub(in crate::rules) fn admits(&self, class: Class, con: Con) -> bool {
        self[class].has_some[con.index()]
    }

    /// Whether a term's head is not enough to tell if it is in the class.
    pub(in crate::rules) fn is_narrow(&self, class: Class) -> bool {
        self[class].bit != 0
    }

    #[inline(always)]
    pub(in crate::rules) fn belongs(&self, term: &Term, class: Class) -> Option<bool> {
        let info = &self[class];
        match (term, term.head()) {
            (_, Some(con)) if info.has_all[con.index()] => Some(class == Class::ANY || !self.has_hole(term)),
            (_, Some(con)) if !info.has_some[con.index()] => Some(false),
            (Term::Node(node), _) if term.is_ground() => Some(node.within & info.bit != 0),
            _ => self.belongs_by_shape(term, class),
        }
    }

    fn belongs_by_shape(&self, term: &Term, class: Class) -> Option<bool> {
        let within = |own: Class| {
            if self.covers(class, own) { Some(true) } else { (!self.may_overlap(class, own)).then_some(false) }
        };
        match term {
            Term::Unknown(unknown) => match &*unknown.value.borrow() {
                Some(value) => grow(|| self.belongs(value, class)),
                None => within(unknown.class),
            },
            Term::Meta(meta) => within(meta.class),
            _ => {
                watch::poll().ok()?;
                let shapes = self[term.head()?].shapes.iter().filter(|(own, _)| *own == class);
                grow(|| any(shapes.map(|(_, shape)| self.fits(shape, term))))
            }
        }
    }

    /// The bits of the sub-sorts that a ground node is in.
    pub(super) fn subsorts(&self, constructor: &Constructor, parts: &[Term], has_hole: bool) -> u64 {
        let mut within = 0;
        for (class, shape) in &constructor.shapes {
            let info = &self[*class];
            if info.is_context == has_hole && within & info.bit == 0 && self.all_fit(shape.parts(), parts) == Some(true)
            {
                within |= info.bit;
            }
        }
        within
    }

    #[inline]
    fn all_fit(&self, shapes: &[Term], parts: &[Term]) -> Option<bool> {
        all(shapes.iter().zip(parts).map(|(shape, part)| self.fits(shape, part)))
    }

    #[inline(always)]
    pub(super) fn fits(&self, shape: &Term, term: &Term) -> Option<bool> {
        match shape {
            Term::Meta(meta) => self.belongs(term, meta.class),
            _ => self.fits_form(shape, &term.followed()),
        }
    }

    fn fits_form(&self, shape: &Term, term: &Term) -> Option<bool> {
        let con = term.head()?;
        match shape {
            Term::Node(node) if self.op(shape) == Some(Op::Append) => {
                self.appends(&node.parts[0], &node.parts[1], term)
            }
            Term::Node(node) if node.con == con => grow(|| self.all_fit(&node.parts, term.parts())),
            _ => Some(shape.is(term)),
        }
    }

    /// Whether some split of the list fits the two sides of the shape.
    fn appends(&self, front: &Term, back: &Term, list: &Term) -> Option<bool> {
        let Some((nil, _)) = self.list_constructors(list) else { return Some(false) };
        let nodes = entries(list)?;
        let fits = |count| {
            let (before, after) = self.split_list(nil, &nodes, count);
            match self.fits(front, &before) {
                Some(false) => Some(false),
                fits_front => all([fits_front, self.fits(back, &after())].into_iter()),
            }
        };
        any((0..=nodes.len()).rev().map(fits))
    }
}

#[inline]
pub(super) fn any(answers: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    all(answers.map(|answer| answer.map(|yes| !yes))).map(|none| !none)
}

#[inline]
pub(super) fn all(answers: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut verdict = Some(true);
    for answer in answers {
        match answer {
            Some(false) => return answer,
            None => verdict = None,
            Some(true) => {}
        }
    }
    verdict
}
