//! Normal order: steps a closure until its outermost form is final, then does so with each child
//! (Crégut, "Strongly reducing variants of the Krivine abstract machine", 2007).

use rustc_hash::FxHashMap;

use super::closure::{Closure, Identity};
use super::machine::{Machine, Stop};
use crate::base::int::Int;
use crate::base::watch;
use crate::ml::term::{Kind, Literal, Term};

/// A form whose children are being normalised.
struct Parent<'a> {
    form: &'a Kind,
    /// The count of binders around it.
    depth: u32,
    /// The child that is being normalised.
    index: usize,
    /// The closure that it came from, and when.
    origin: Option<Identity>,
    steps: u64,
}

/// The parts of a normal form are in three stacks: to do, under way and done.
#[derive(Default)]
struct Normaliser<'a> {
    waiting: Vec<Closure<'a>>,
    parents: Vec<Parent<'a>>,
    done: Vec<Term>,
    /// Large closures that were normal as they stood, with their depths. A term that has many copies
    /// of one shares them, as it does by substitution. No step is saved.
    copies: FxHashMap<Identity, (Term, u32)>,
    collections: u64,
}

const WORTH_SHARING: usize = 64;

impl<'a> Machine<'a> {
    pub(super) fn normal_form(&mut self, whole: Closure<'a>) -> Result<Term, Box<Stop<'a>>> {
        let mut normaliser = Normaliser { waiting: vec![whole], ..Normaliser::default() };
        while let Some(closure) = normaliser.waiting.pop() {
            watch::poll()?;
            if let Some(term) = normaliser.enter(self, closure)? {
                normaliser.leave(self, term);
            }
        }
        Ok(normaliser.done.pop().ok_or(Stop::Unexplained)?)
    }
}

impl<'a> Normaliser<'a> {
    /// Gives the normal form of a closure, or else starts on its children.
    fn enter(&mut self, machine: &mut Machine<'a>, closure: Closure<'a>) -> Result<Option<Term>, Box<Stop<'a>>> {
        let depth = self.parents.last().map_or(0, |parent| parent.depth + binds(parent.form, parent.index));
        let (origin, steps) = (closure.identity(), machine.steps);
        if let Some((copy, then)) = origin.and_then(|origin| self.copies.get(&origin))
            && (*then == depth || copy.reach() == 0)
        {
            return Ok(Some(copy.clone()));
        }

        let head = machine.weak_head(closure, &self.waiting)?;
        if self.collections != machine.collector.collections {
            (self.collections, self.copies) = (machine.collector.collections, FxHashMap::default());
        }
        let form = match head {
            Closure::Code(code, _) if code.reach() == 0 && code.is_known_normal() => return Ok(Some(code.clone())),
            Closure::Code(code, _) if let Kind::Def(def) = code.kind() => {
                self.waiting.push(machine.expression_of(def));
                return Ok(None);
            }
            Closure::Code(code, _) => code.kind(),
            Closure::Form(id) => machine.memory.forms[id].code.kind(),
            Closure::Level(level) => return Ok(Some(Term::new(Kind::Var(depth - level - 1)))),
            Closure::Int(n) => return Ok(Some(Term::new(Kind::Lit(Literal::Int(Int::Small(n)))))),
            Closure::Big(id) => {
                return Ok(Some(Term::new(Kind::Lit(Literal::Int(machine.memory.integers[id].clone())))));
            }
            Closure::True => return Ok(Some(Term::bool(true))),
            Closure::False => return Ok(Some(Term::bool(false))),
            Closure::Loc(loc) => return Ok(Some(Term::new(Kind::Loc(loc)))),
            Closure::Thunk(_) => return Err(Box::new(Stop::Unexplained)),
        };

        for index in (0..form.children().count()).rev() {
            let levels = depth..depth + binds(form, index);
            self.waiting.extend(machine.memory.child(head, index, levels));
        }
        self.parents.push(Parent { form, depth, index: 0, origin, steps });
        Ok(None)
    }

    /// Hands a normal form to its parent, and builds each form whose last child that was.
    fn leave(&mut self, machine: &Machine<'a>, term: Term) {
        self.done.push(term);
        while let Some(parent) = self.parents.pop_if(|parent| {
            parent.index += 1;
            parent.form.child(parent.index).is_none()
        }) {
            let mut children = self.done.drain(self.done.len() - parent.index..);
            let form = parent.form.map(|_, _| children.next().ok_or(())).expect("each child has been normalised");
            drop(children);
            let term = Term::normal(form);
            if let Some(origin) =
                parent.origin.filter(|_| parent.steps == machine.steps && term.size() >= WORTH_SHARING)
            {
                self.copies.insert(origin, (term.clone(), parent.depth));
            }
            self.done.push(term);
        }
    }
}

fn binds(form: &Kind, index: usize) -> u32 {
    form.binder(index).map_or(0, |pattern| pattern.binds())
}
