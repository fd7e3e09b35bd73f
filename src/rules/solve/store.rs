//! Unification up to α and the order of maps, with a trail so that it can be undone.

use std::collections::VecDeque;
use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use crate::base::list::List;
use crate::base::watch::{self, Halt};
use crate::rules::term::{Class, Compared, Freedom, Meta, Node, Op, Signature, Splits, Symbol, Term, Unknown, entries};

pub(in crate::rules) struct Store<'s> {
    pub signature: &'s Signature,
    pub(super) trail: Vec<Rc<Unknown>>,
    /// The conditions and calls that cannot be decided yet, the newest first.
    pub waiting: List<Term>,
    /// Whether an unknown has been solved since they were last tried.
    pub has_news: bool,
    /// The last term that was split, since one rule after another asks for the same splits.
    pub(super) last_split: Option<(Term, Class, Rc<Splits>)>,
}

/// A state of the store that it can go back to.
#[derive(Clone)]
pub(in crate::rules) struct Mark {
    pub(super) trail: usize,
    pub(super) waiting: List<Term>,
    has_news: bool,
}

pub(super) type Pairs = SmallVec<[(Term, Term); 4]>;

impl<'s> Store<'s> {
    pub(in crate::rules) fn new(signature: &'s Signature) -> Store<'s> {
        Store { signature, trail: Vec::new(), waiting: List::default(), has_news: false, last_split: None }
    }

    pub(in crate::rules) fn mark(&self) -> Mark {
        Mark { trail: self.trail.len(), waiting: self.waiting.clone(), has_news: self.has_news }
    }

    pub(in crate::rules) fn undo(&mut self, mark: &Mark) {
        self.trail.drain(mark.trail..).for_each(|unknown| drop(unknown.value.take()));
        (self.waiting, self.has_news) = (mark.waiting.clone(), mark.has_news);
    }

    pub(in crate::rules) fn postpone(&mut self, task: Term) {
        self.waiting = self.waiting.push(task);
    }

    /// Makes two terms equal. What cannot be solved yet is postponed. After `false`, undo to a mark.
    pub(in crate::rules) fn unify(&mut self, one: &Term, other: &Term) -> Result<bool, Halt> {
        if one.is(other) {
            return Ok(true);
        }
        self.unify_all(smallvec![(one.clone(), other.clone())])
    }

    /// Binders and maps come last, when as much as possible is known of their names and keys.
    pub(super) fn unify_all(&mut self, mut pairs: Pairs) -> Result<bool, Halt> {
        let (mut last, mut compared) = (VecDeque::new(), Compared::default());
        loop {
            while let Some((one, other)) = pairs.pop() {
                watch::poll()?;
                let (one, other) = (one.followed(), other.followed());
                let agrees = match (&one, &other) {
                    _ if one.is(&other) => true,
                    (Term::Unknown(a), Term::Unknown(b)) => self.join(a, b),
                    (Term::Unknown(unknown), term) | (term, Term::Unknown(unknown)) => self.solve(unknown, term),
                    (Term::Node(a), Term::Node(b)) if a.con == b.con && a.parts.len() == b.parts.len() => {
                        match self.signature[a.con].is_injective() {
                            _ if !compared.is_new(a, b) => {}
                            true => pairs.extend(a.parts.iter().cloned().zip(b.parts.iter().cloned()).rev()),
                            false => last.push_back((one.clone(), other.clone())),
                        }
                        !(one.is_ground() && other.is_ground())
                            || self.signature.hash(&one) == self.signature.hash(&other)
                    }
                    _ => false,
                };
                if !agrees {
                    return Ok(false);
                }
            }
            let Some((one, other)) = last.pop_front() else { return Ok(true) };
            let (one, other) = (self.signature.resolved(&one)?, self.signature.resolved(&other)?);
            let (Term::Node(a), Term::Node(b)) = (&one, &other) else { continue };
            let is_map = self.signature[a.con].is_map();
            match if is_map { self.pair_entries(&one, &other, &mut pairs)? } else { self.open(a, b, &mut pairs)? } {
                Some(true) => {}
                Some(false) => return Ok(false),
                None => self.postpone(self.signature.apply(Op::Equal, [one, other])),
            }
        }
    }

    fn bind(&mut self, unknown: &Rc<Unknown>, value: Term) {
        unknown.value.replace(Some(value));
        self.trail.push(unknown.clone());
        self.has_news = true;
    }

    /// The one that may be more terms takes the other as its value.
    fn join(&mut self, a: &Rc<Unknown>, b: &Rc<Unknown>) -> bool {
        let may_take =
            |a: &Unknown, b: &Unknown| (a.freedom > Freedom::Rigid, self.signature.covers(a.class, b.class), a.freedom);
        let (wider, narrower) = if may_take(a, b) >= may_take(b, a) { (a, b) } else { (b, a) };
        self.solve(wider, &Term::Unknown(narrower.clone()))
    }

    fn solve(&mut self, unknown: &Rc<Unknown>, term: &Term) -> bool {
        let is_itself = |variable: Term| matches!(&variable, Term::Unknown(other) if Rc::ptr_eq(other, unknown));
        let is_cyclic = || !term.is_ground() && matches!(term, Term::Node(_)) && term.variables().any(is_itself);
        let is_possible = unknown.freedom > Freedom::Rigid && !is_cyclic() && self.confine(term, unknown.class);
        if is_possible {
            self.bind(unknown, term.clone());
        }
        is_possible
    }

    /// Holds a term to a class, now or when enough of it is known.
    #[inline]
    pub(in crate::rules) fn confine(&mut self, term: &Term, class: Class) -> bool {
        self.signature.belongs(term, class).unwrap_or_else(|| {
            self.postpone(self.signature.apply(Op::Member, [term.clone(), Term::Meta(Meta { slot: 0, class })]));
            true
        })
    }

    /// Whether two resolved terms are equal, if that is the same whatever their unknowns come to be.
    pub(in crate::rules) fn equal(&mut self, one: &Term, other: &Term) -> Result<Option<bool>, Halt> {
        if !matches!(
            (one, other),
            (Term::Node(_) | Term::Unknown(_), Term::Node(_)) | (_, Term::Unknown(_)) | (Term::Unknown(_), _)
        ) {
            return Ok(Some(one.is(other)));
        }
        let mark = self.mark();
        let unifies = self.unify(one, other);
        let is_sure = self.waiting.len() == mark.waiting.len()
            && self.trail[mark.trail..].iter().all(|unknown| unknown.freedom == Freedom::Wild);
        self.undo(&mark);
        Ok(if unifies? { is_sure.then_some(true) } else { Some(false) })
    }

    /// Pairs the parts of two binders, under the names of one. `None` if too little is known.
    fn open(&mut self, a: &Node, b: &Node, pairs: &mut Pairs) -> Result<Option<bool>, Halt> {
        let constructor = &self.signature[a.con];
        let mut found = Pairs::new();
        for index in (0..a.parts.len()).rev() {
            let (one, other) = (&a.parts[index], &b.parts[index]);
            if constructor.binds_at(index) {
                found
                    .extend((one.symbol().is_none() || other.symbol().is_none()).then(|| (one.clone(), other.clone())));
                continue;
            }
            let names = constructor.bound_in(index).map(|name| (&a.parts[name], &b.parts[name]));
            // A name that is unknown takes the other's, unless its scope has already said otherwise.
            let has_said = |name: &Term, scope: &Term| name.symbol().is_none() && scope.mentions_names();
            if names.clone().any(|(x, y)| !x.is(y) && (has_said(x, one) || has_said(y, other)))
                && !one.is_identical(other)
            {
                return Ok(None);
            }
            let known = |(x, y): (&Term, &Term)| Some((x.symbol().or(y.symbol())?, y.symbol().or(x.symbol())?));
            let (ours, theirs): (Vec<_>, Vec<_>) = names.filter_map(known).unzip();
            let pair = match ours == theirs {
                true => Some(Some((one.clone(), other.clone()))),
                false => match self.under(&ours, other, &theirs)? {
                    Some(other) => Some(other.map(|other| (one.clone(), other))),
                    None => self.under(&theirs, one, &ours)?.map(|one| one.map(|one| (one, other.clone()))),
                },
            };
            match pair {
                Some(Some(pair)) => found.push(pair),
                unpaired => return Ok(unpaired.map(|_| false)),
            }
        }
        pairs.extend(found);
        Ok(Some(true))
    }

    /// A scope of the `old` names, as one of the `new`. The inner `None` says that they would capture.
    fn under(&self, new: &[Symbol], scope: &Term, old: &[Symbol]) -> Result<Option<Option<Term>>, Halt> {
        let (signature, mut scope) = (self.signature, scope.clone());
        let spare = |index: usize| signature.symbol(old[index].con, &" ".repeat(index));
        for index in (0..old.len()).rev() {
            let Some(renamed) = signature.renamed(&scope, old[index], spare(index))? else { return Ok(None) };
            scope = renamed;
        }
        for (index, &name) in new.iter().enumerate() {
            let is_shadowed = new[index + 1..].contains(&name);
            if signature.is_free(if is_shadowed { spare(index) } else { name }, &scope) == Some(true) {
                return Ok(Some(None));
            }
            let Some(renamed) = signature.renamed(&scope, spare(index), name)? else { return Ok(None) };
            scope = renamed;
        }
        Ok(Some(Some(scope)))
    }

    /// Pairs the entries of two maps by their keys.
    fn pair_entries(&mut self, one: &Term, other: &Term, pairs: &mut Pairs) -> Result<Option<bool>, Halt> {
        let has_keys = |nodes: &Vec<Term>| nodes.iter().all(|node| node.parts()[1].is_ground());
        let (Some(ours), Some(mut theirs)) = (entries(one).filter(has_keys), entries(other).filter(has_keys)) else {
            return Ok(None);
        };
        if ours.len() != theirs.len() {
            return Ok(Some(false));
        }
        for node in ours.iter().rev() {
            let Some(Some(index)) = self.position(&theirs, &node.parts()[1])? else { return Ok(Some(false)) };
            pairs.extend(node.parts().iter().cloned().zip(theirs.remove(index).parts().iter().cloned()).skip(2));
        }
        Ok(Some(true))
    }

    /// Which of a list's nodes is the last with this key, if any is. The outer `None`: it is not yet known.
    pub(super) fn position(&mut self, nodes: &[Term], key: &Term) -> Result<Option<Option<usize>>, Halt> {
        for (index, node) in nodes.iter().enumerate().rev() {
            match self.equal(&node.parts()[1], key)? {
                Some(false) => {}
                verdict => return Ok(verdict.map(|_| Some(index))),
            }
        }
        Ok(Some(None))
    }

    /// Whether two terms that were resolved are the same but for which unknowns they have. Those solved
    /// since still count as unknown.
    pub(in crate::rules) fn are_variants(&mut self, one: &Term, other: &Term) -> Result<bool, Halt> {
        let (mut pairs, mut twins) = (vec![(one, other)], Vec::<(&Term, &Term)>::new());
        while let Some((one, other)) = pairs.pop() {
            watch::poll()?;
            let agrees = match (one, other) {
                _ if one.is_ground() && other.is_ground() => self.equal(one, other)? == Some(true),
                (Term::Unknown(a), Term::Unknown(b)) => {
                    twins.push((one, other));
                    a.class == b.class && twins.iter().all(|(left, right)| left.is(one) == right.is(other))
                }
                (Term::Node(a), Term::Node(b)) => {
                    pairs.extend(a.parts.iter().zip(&b.parts));
                    a.con == b.con
                }
                _ => false,
            };
            if !agrees {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
