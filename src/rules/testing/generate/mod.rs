//! Runs a property's premises backwards, to find values that are likely to satisfy them.
//!
//! Rules are chosen by chance within a size. A sub-goal keeps the first derivation that it finds, and
//! a case that goes badly is dropped, since a new start is cheaper than a search. Nothing here need be
//! sound: every case is checked forwards.

mod substitutions;

use smallvec::SmallVec;

use super::chance::Chance;
use super::stock::Stock;
use crate::base::budget::Budget;
use crate::base::deep::deeper;
use crate::base::watch::Halt;
use crate::rules::solve::{Search, Slots, Stop, Store, Verdict};
use crate::rules::system::{Clause, Relation, System};
use crate::rules::term::{Class, Form, Freedom, Meta, Op, Term};

pub(super) struct Generator<'a> {
    system: &'a System,
    stock: &'a Stock<'a>,
    chance: &'a mut Chance,
    store: Store<'a>,
    /// The names that binders round the present goal have been given.
    scope: Vec<Term>,
    /// The terms that are being substituted into the present goal.
    substituted: Vec<Term>,
    size: usize,
    /// How many more attempts it may make.
    effort: usize,
}

/// Whether it went well. After `false` the store must be undone to a mark.
type Went = Result<bool, Halt>;

/// How much deeper a derivation may go once its size is spent.
const OVERDRAFT: isize = 4;
const TRIES: usize = 3;
const FORWARD_GOALS: u64 = 200;

impl<'a> Generator<'a> {
    pub(super) fn new(system: &'a System, stock: &'a Stock<'a>, chance: &'a mut Chance, size: usize) -> Generator<'a> {
        Generator {
            system,
            stock,
            chance,
            store: Store::new(&system.signature),
            scope: Vec::new(),
            substituted: Vec::new(),
            size,
            effort: 60 + 25 * size,
        }
    }

    /// Ground values for the roots.
    pub(super) fn case(mut self, premises: &Clause, roots: &[Meta]) -> Result<Option<Vec<Term>>, Halt> {
        let (signature, mut slots) = (&self.system.signature, premises.slots());
        let case =
            signature.apply(Op::Tuple, roots.iter().map(|&root| signature.instance(&Term::Meta(root), &mut slots)));
        let mut steps: Vec<Term> =
            premises.steps.iter().map(|step| signature.instance(&step.term, &mut slots)).collect();
        // Last premise first, `e ⟶ e'` puts a redex in the term that `Γ ⊢ e : t` then fills in.
        let (is_reversed, settles) = (self.chance.percent(35), self.chance.percent(50));
        if is_reversed {
            steps.reverse();
        } else if self.chance.percent(10) {
            steps.clear();
        }
        for (index, step) in steps.iter().enumerate() {
            if case.variables().next().is_none() {
                break;
            }
            let size = if is_reversed && index + 1 < steps.len() { 1 + self.chance.below(3) } else { self.size };
            if !self.step(step, size as isize)? {
                return Ok(None);
            }
            if let Some(relation) = self.system.relation_of(step).filter(|_| settles && !is_reversed)
                && !self.ground(&signature.apply(Op::Tuple, relation.inputs(step).cloned()))?
            {
                return Ok(None);
            }
        }
        Ok(if self.ground(&case)? { Some(signature.resolved(&case)?.parts().to_vec()) } else { None })
    }

    fn spend(&mut self) -> bool {
        self.effort = self.effort.saturating_sub(1);
        self.effort > 0
    }

    /// Tries something a few times, until it goes well.
    fn retrying(&mut self, mut attempt: impl FnMut(&mut Self) -> Went) -> Went {
        let mark = self.store.mark();
        for _ in 0..TRIES {
            if self.spend() && attempt(self)? && self.wake()? {
                return Ok(true);
            }
            self.store.undo(&mark);
        }
        Ok(false)
    }

    fn step(&mut self, task: &Term, size: isize) -> Went {
        let task = self.system.signature.resolved(task)?;
        let holds = match (self.system.relation_of(&task), self.system.signature.op(&task)) {
            (Some(function), _) if function.is_function && self.chance.percent(60) => self.attempt(task)?,
            (Some(relation), _) => self.goal(relation, &task, size)?,
            (_, Some(op @ (Op::Lookup | Op::InDomain))) => self.retrying(|this| this.look_up(op, &task))?,
            (_, Some(op @ (Op::Plug | Op::Append | Op::Insert(_) | Op::Update))) => self.assemble(op, task)?,
            _ => self.attempt(task)?,
        };
        Ok(holds && self.wake()?)
    }

    fn goal(&mut self, relation: &Relation, goal: &Term, size: isize) -> Went {
        let signature = &self.system.signature;
        for input in relation.inputs(goal).flat_map(Term::variables) {
            match self.producer_of(&input) {
                Some(task) if self.is_open_substitution(&task) && self.chance.percent(70) => {
                    return self.before_substitution(relation, goal, task.parts(), size);
                }
                Some(task) if !self.ground(&self.operands(&task))? => return Ok(false),
                _ => {}
            }
        }
        for output in relation.outputs(goal).flat_map(Term::variables) {
            if let Some(task) = self.producer_of(&output).filter(|task| self.is_open_substitution(task))
                && self.chance.percent(30)
                && !self.ground(&self.operands(&task))?
            {
                return Ok(false);
            }
        }
        if self.takes_substituted(relation, goal, size)? {
            return Ok(true);
        }
        let goal = signature.resolved(goal)?;
        if relation.inputs(&goal).all(Term::is_ground) {
            return self.forwards(&goal);
        }
        let rules = &relation.rules;
        let fitting: SmallVec<[usize; 16]> =
            (0..rules.len()).filter(|&index| !signature.clashes(&rules[index].conclusion, &goal)).collect();
        // A rule that the goal dictates adds nothing to its size.
        let left = size - isize::from(fitting.len() > 1);
        let weight = |&index: &usize| {
            let liking = self.chance.liking(relation.con.index() << 16 | index);
            match self.premises(&rules[index]).count() {
                0 if left > 0 => 8 * liking,
                0 => 2048 * liking,
                _ if left < -OVERDRAFT => 0,
                count if left >= count as isize => 128 * liking,
                count => (32 * liking).div_ceil(count * count),
            }
        };
        let (mut weights, mark): (SmallVec<[usize; 16]>, _) = (fitting.iter().map(weight).collect(), self.store.mark());
        while let Some(choice) = self.chance.weighted(&weights).filter(|_| self.spend()) {
            let outer = self.scope.len();
            let holds = deeper(|| self.rule(&rules[fitting[choice]], &goal, left))?;
            self.scope.truncate(outer);
            if holds {
                return Ok(true);
            }
            self.store.undo(&mark);
            weights[choice] = 0;
        }
        Ok(false)
    }

    fn premises<'c>(&self, rule: &'c Clause) -> impl Iterator<Item = &'c Term> + use<'c, 'a> {
        let system = self.system;
        let is_own = move |step: &&Term| {
            system.relation_of(step).is_some_and(|asked| !asked.is_function || step.head() == rule.conclusion.head())
        };
        rule.steps.iter().map(|step| &step.term).filter(is_own)
    }

    fn rule(&mut self, rule: &Clause, goal: &Term, size: isize) -> Went {
        let (signature, mut slots) = (&self.system.signature, rule.slots());
        let pairs = rule.conclusion.parts().iter().zip(goal.parts());
        if !(self.store.matches(pairs, &mut slots)?
            && self.name_binders(&rule.conclusion, &mut slots)?
            && self.wake()?)
        {
            return Ok(false);
        }
        let count = self.premises(rule).count();
        let mut shares = self.chance.shares((size - count as isize).max(0) as usize, count);
        for step in &rule.steps {
            let is_premise = self.premises(rule).any(|premise| premise.is(&step.term));
            let share = if is_premise { shares.pop().unwrap_or(0) as isize + 1 } else { 2 };
            if !self.step(&signature.instance(&step.term, &mut slots), share.min(size))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Names are given early, so that no lookup or substitution need wait for them.
    fn name_binders(&mut self, pattern: &Term, slots: &mut Slots) -> Went {
        let (signature, mut pending) = (&self.system.signature, vec![pattern]);
        while let Some(pattern) = pending.pop() {
            let Term::Node(node) = pattern else { continue };
            pending.extend(&node.parts);
            for index in (0..node.parts.len()).filter(|&index| signature[node.con].binds_at(index)) {
                let name = signature.instance(&node.parts[index], slots);
                if let Term::Unknown(unknown) = &name
                    && let Some(chosen) = self.stock.random(unknown.class, 1, &mut Vec::new(), self.chance)
                    && !self.store.unify(&name, &chosen)?
                {
                    return Ok(false);
                }
                self.scope.push(name.followed());
            }
        }
        Ok(true)
    }

    /// Takes one of the first few answers to a goal whose inputs are known.
    fn forwards(&mut self, goal: &Term) -> Went {
        let budget = Budget { steps: FORWARD_GOALS, ..Budget::in_force() };
        let (mut search, mut answer) =
            (Search::new(self.system, &Clause::asking(goal.clone(), Vec::new()), &[], budget), None);
        while answer.is_none() || (!goal.is_ground() && self.chance.percent(30)) {
            match search.next() {
                Ok(Some(_)) => answer = Some(self.system.signature.resolved(goal)?),
                Ok(None) | Err(Stop::Limit) => break,
                Err(Stop::Halt(halt)) => return Err(halt),
            }
        }
        search.undo();
        answer.map_or(Ok(false), |answer| self.store.unify(goal, &answer))
    }

    /// Decides a condition or a call, in any one of its ways, or leaves it waiting.
    fn attempt(&mut self, task: Term) -> Went {
        let verdict = match self.system.signature.form(&task) {
            Some(Form::Op(Op::Unless)) | None => Verdict::Holds,
            Some(Form::Op(op)) => self.any_way(op, task.parts())?,
            Some(_) if task.parts().iter().rev().skip(1).all(Term::is_ground) => self.forwards(&task)?.into(),
            Some(_) => Verdict::Waits,
        };
        if verdict == Verdict::Waits {
            self.store.postpone(task);
        }
        Ok(verdict != Verdict::Fails)
    }

    fn any_way(&mut self, op: Op, parts: &[Term]) -> Result<Verdict, Halt> {
        let (mark, mut ways) = (self.store.mark(), SmallVec::<[usize; 8]>::from_elem(0, 1));
        loop {
            match self.store.attempt(op, parts, ways[ways.len() - 1])? {
                Verdict::HoldsAndMore(next) => ways.push(next),
                verdict if ways.len() == 1 => return Ok(verdict),
                Verdict::Holds => break,
                Verdict::Fails | Verdict::Waits => {
                    ways.pop();
                    break;
                }
            }
            self.store.undo(&mark);
        }
        self.store.undo(&mark);
        self.store.attempt(op, parts, ways[self.chance.below(ways.len())])
    }

    fn wake(&mut self) -> Went {
        while std::mem::take(&mut self.store.has_news) {
            let waiting: SmallVec<[Term; 8]> = std::mem::take(&mut self.store.waiting).iter().cloned().collect();
            for task in waiting.iter().rev() {
                if !self.attempt(self.system.signature.resolved(task)?)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Takes the key from among the list's entries, or adds an entry to the part of it that is unknown.
    fn look_up(&mut self, op: Op, task: &Term) -> Went {
        let (signature, parts) = (&self.system.signature, task.parts());
        let (list, key) = if op == Op::Lookup { (&parts[0], &parts[1]) } else { (&parts[1], &parts[0]) };
        let (mut keys, mut rest) = (Vec::new(), list.clone());
        while let [before, key, ..] = rest.parts() {
            keys.push(key.clone());
            rest = before.clone();
        }
        if let Term::Unknown(start) = &rest
            && (key.is_ground() || self.chance.below(keys.len() + 1) == 0)
            && let Some(longer) = self.stock.with_entry(start.class, key)
        {
            keys.push(key.clone());
            if !self.store.unify(&rest, &longer)? {
                return Ok(false);
            }
        } else if let Some(chosen) = self.chance.pick(&keys).filter(|_| !key.is_ground())
            && !self.store.unify(key, chosen)?
        {
            return Ok(false);
        }
        Ok(self.ground(&signature.apply(Op::Tuple, keys))? && self.attempt(signature.resolved(task)?)?)
    }

    /// An operation on a context or a list, which is given a shape if it cannot go on without one.
    fn assemble(&mut self, op: Op, task: Term) -> Went {
        let (signature, mark) = (&self.system.signature, self.store.mark());
        match self.any_way(op, task.parts())? {
            Verdict::Waits => self.store.undo(&mark),
            verdict => return Ok(verdict != Verdict::Fails),
        }
        let [operands @ .., _] = task.parts() else { return Ok(false) };
        let is_frame = |class: Class| signature[class].is_context || signature.is_list(class);
        self.retrying(|this| {
            for operand in operands.iter().take(if op == Op::Plug { 1 } else { 2 }) {
                let start = std::iter::successors(Some(operand), |list| list.parts().first())
                    .last()
                    .unwrap_or(operand)
                    .followed();
                let size = 1 + this.chance.below(this.size.min(7));
                let is_shaped = match &start {
                    Term::Unknown(unknown) if is_frame(unknown.class) => {
                        match this.stock.skeleton(unknown.class, size, this.chance) {
                            Some(shape) => this.store.unify(&start, &shape)?,
                            None => false,
                        }
                    }
                    Term::Unknown(unknown) if signature.is_name(unknown.class) => this.ground(&start)?,
                    _ => true,
                };
                if !is_shaped {
                    return Ok(false);
                }
            }
            this.attempt(signature.resolved(&task)?)
        })
    }

    /// The waiting operation or call whose result is this unknown.
    fn producer_of(&self, unknown: &Term) -> Option<Term> {
        let mut producers =
            self.store.waiting.iter().filter(|task| self.system.signature.op(task).is_none_or(Op::has_result));
        producers.find(|task| task.parts().last().is_some_and(|result| result.followed().is(unknown))).cloned()
    }

    fn operands(&self, producer: &Term) -> Term {
        let operands = producer.parts().split_last().map_or(&[][..], |(_, operands)| operands);
        self.system.signature.apply(Op::Tuple, operands.iter().cloned())
    }

    /// Gives each unknown a value: the one that it waits for, or else one from the grammar.
    fn ground(&mut self, term: &Term) -> Went {
        let unknowns: Vec<Term> = term.variables().collect();
        let most = (2 * self.size / (unknowns.len() + 1)).max(2);
        for variable in unknowns {
            if let Some(operands) = self.producer_of(&variable.followed()).map(|task| self.operands(&task))
                && !self.retrying(|this| deeper(|| this.ground(&operands)))?
            {
                return Ok(false);
            }
            let is_grounded = match variable.followed() {
                Term::Unknown(_) if self.undo_substitution(&variable.followed())? => deeper(|| self.ground(&variable))?,
                Term::Unknown(unknown) if unknown.freedom == Freedom::Plain => self.retrying(|this| {
                    let size = 1 + this.chance.below(most);
                    let value = this.stock.random(unknown.class, size, &mut this.scope, this.chance);
                    value.map_or(Ok(false), |value| this.store.unify(&variable, &value))
                })?,
                Term::Unknown(_) => true,
                value => value.is_ground() || deeper(|| self.ground(&value))?,
            };
            if !is_grounded {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
