//! Turns what a rule says into steps, in the order in which they are tried.

use std::rc::Rc;

use super::Loader;
use crate::base::deep::grow;
use crate::rules::system::{Clause, Relation, Step};
use crate::rules::term::{Class, Con, Form, Meta, Op, Parts, Signature, Term};
use crate::rules::text::{Syntax, metavariable};

/// A premise or a condition.
#[derive(Clone)]
pub(super) struct Line {
    pub term: Term,
    pub is_shown: bool,
    pub text: Rc<str>,
}

/// Whether a pattern has a call, or one of these operations.
pub(super) fn computes(signature: &Signature, pattern: &Term, counts: &dyn Fn(Op) -> bool) -> bool {
    let is_computed = pattern.head().is_some_and(|con| match signature[con].form {
        Form::Op(op) => counts(op),
        Form::Relation(_) => pattern.parts().len() < signature[con].parts.len(),
        _ => false,
    });
    is_computed || grow(|| pattern.parts().iter().any(|part| computes(signature, part, counts)))
}

pub(super) struct Compiler<'a> {
    signature: &'a Signature,
    syntax: &'a Syntax,
    relations: &'a [Relation],
    pub metavariables: Vec<(String, Class)>,
    /// How often each metavariable is written, in the whole rule or property.
    uses: Vec<usize>,
    wild: Vec<usize>,
}

fn slots(term: &Term) -> impl Iterator<Item = usize> + use<> {
    term.metas().map(|meta| meta.slot as usize)
}

impl<'a> Compiler<'a> {
    pub(super) fn new<'t>(
        loader: &'a Loader,
        metavariables: Vec<(String, Class)>,
        written: impl Iterator<Item = &'t Term>,
    ) -> Compiler<'a> {
        let mut uses = vec![0; metavariables.len()];
        written.flat_map(slots).for_each(|slot| uses[slot] += 1);
        let Loader { signature, syntax, relations, .. } = loader;
        Compiler { signature, syntax, relations, metavariables, uses, wild: Vec::new() }
    }

    /// The pattern without its operations and calls, which are added to the tasks, the innermost first.
    fn flat(&mut self, pattern: &Term, class: Class, tasks: &mut Vec<Term>) -> Term {
        let Some((con, mut parts, is_task)) = self.opened(pattern, tasks) else { return pattern.clone() };
        if !is_task {
            return self.signature.make(con, parts);
        }
        let result = Term::Meta(Meta { slot: self.metavariables.len() as u32, class });
        self.metavariables.push((String::new(), class));
        parts.push(result.clone());
        tasks.push(self.signature.make(con, parts));
        result
    }

    /// A pattern's constructor and flat parts, and whether it has a result to compute.
    fn opened(&mut self, pattern: &Term, tasks: &mut Vec<Term>) -> Option<(Con, Parts, bool)> {
        let (signature, con) = (self.signature, pattern.head()?);
        let constructor = &signature[con];
        let part = |(index, part): (usize, &Term)| self.flat(part, constructor.part(index), tasks);
        let parts: Parts = grow(|| pattern.parts().iter().enumerate().map(part).collect());
        match constructor.form {
            Form::Leaf => None,
            Form::Op(op) => Some((con, parts, op.has_result())),
            Form::Relation(_) => Some((con, parts, pattern.parts().len() < constructor.parts.len())),
            Form::Snoc { is_map: true } if parts.iter().any(Term::has_meta) => {
                Some((signature.operation(Op::Insert(con)), parts, true))
            }
            _ => Some((con, parts, false)),
        }
    }

    /// A judgment without operations, the tasks of its inputs, and those of its outputs.
    fn judgment(&mut self, judgment: &Term) -> (Term, [Vec<Term>; 2]) {
        let (signature, mut tasks) = (self.signature, [Vec::new(), Vec::new()]);
        let Some(relation) = self.relation(judgment) else { return (judgment.clone(), tasks) };
        let part = |(index, part): (usize, &Term)| {
            self.flat(part, signature[relation.con].part(index), &mut tasks[usize::from(relation.is_output[index])])
        };
        (signature.make(relation.con, judgment.parts().iter().enumerate().map(part).collect()), tasks)
    }

    fn relation(&self, term: &Term) -> Option<&'a Relation> {
        self.relations.get(self.signature.relation(term)?)
    }

    /// The tasks that a premise or a condition comes to.
    fn tasks(&mut self, line: &Term) -> Vec<Term> {
        let (signature, mut tasks) = (self.signature, Vec::new());
        match (signature.op(line), line.parts()) {
            (None, _) => {
                let (premise, [inputs, outputs]) = self.judgment(line);
                return inputs.into_iter().chain([premise]).chain(outputs.into_iter().rev()).collect();
            }
            (Some(Op::Unless), [judgment]) => {
                let inner = self.tasks(judgment);
                return self.negated(inner);
            }
            (Some(Op::Differ), [one, other]) if computes(signature, line, &|op| op.splits()) => {
                let inner = self.tasks(&signature.apply(Op::Equal, [one.clone(), other.clone()]));
                return self.negated(inner);
            }
            (Some(Op::Equal), [one, other]) => {
                let one = self.flat(one, Class::ANY, &mut tasks);
                let last = match self.opened(other, &mut tasks) {
                    Some((con, parts, true)) => signature.make(con, parts.into_iter().chain([one]).collect()),
                    Some((con, parts, false)) => signature.apply(Op::Equal, [one, signature.make(con, parts)]),
                    None => signature.apply(Op::Equal, [one, other.clone()]),
                };
                tasks.push(last);
            }
            (Some(op), _) => {
                let condition = self.flat(line, Class::ANY, &mut tasks);
                if op == Op::Differ {
                    self.wild.extend(slots(&condition).filter(|&slot| self.uses.get(slot) == Some(&1)));
                }
                tasks.push(condition);
            }
        }
        tasks
    }

    /// What only these tasks mention stands for anything.
    fn negated(&mut self, tasks: Vec<Term>) -> Vec<Term> {
        let negation = self.signature.apply(Op::Unless, tasks);
        let inside: Vec<usize> = slots(&negation).collect();
        let is_local = |slot: &&usize| {
            self.uses.get(**slot).is_none_or(|&uses| inside.iter().filter(|other| other == slot).count() >= uses)
        };
        let local: Vec<usize> = inside.iter().filter(is_local).copied().collect();
        self.wild.extend(local);
        vec![negation]
    }

    fn steps(&mut self, lines: &[Line]) -> Vec<Step> {
        let mut steps = Vec::new();
        for Line { term, is_shown, text } in lines {
            for task in self.tasks(term) {
                let is_shown = *is_shown && task.head() == term.head();
                steps.push(Step { is_shown, text: Some(text.clone()), ..Step::hidden(task) });
            }
        }
        steps
    }

    /// A question. It must be [finished](Compiler::finished) once all that share its metavariables are made.
    pub(super) fn question(&mut self, lines: &[Line]) -> Clause {
        Clause::of_steps(self.steps(lines), Vec::new())
    }

    pub(super) fn finished(&self, clause: Clause) -> Clause {
        Clause { metavariables: self.metavariables.clone(), wild: self.wild.clone(), ..clause }
    }

    pub(super) fn rule(&mut self, conclusion: &Line, lines: &[Line]) -> Clause {
        let (head, [inputs, outputs]) = self.judgment(&conclusion.term);
        let own = |task: Term| Step { text: Some(conclusion.text.clone()), ..Step::hidden(task) };
        let mut steps: Vec<Step> = inputs.into_iter().rev().map(own).collect();
        let (guards, body) = (steps.len(), self.steps(lines));
        let given = self.given(conclusion);
        let invented = self.invented(&given, &body);
        // `≠` and `∉` come first if they can, so that a name is settled before a premise uses it.
        let is_early = |step: &Step| {
            let is_known = |slot: usize| given.contains(&slot) || invented.contains(&slot) || self.wild.contains(&slot);
            self.asks_freshness(step) && slots(&step.term).all(is_known)
        };
        let (early, late): (Vec<Step>, Vec<Step>) = body.into_iter().partition(is_early);
        steps.extend(early.into_iter().chain(late).chain(outputs.into_iter().map(own)));
        for slot in invented {
            let last =
                steps.iter().rposition(|step| self.asks_freshness(step) && slots(&step.term).any(|own| own == slot));
            let (name, class) = &self.metavariables[slot];
            let first =
                metavariable(&self.syntax.roots, name).and_then(|(root, _)| self.signature.plain_name(*class, root));
            if let Some((last, first)) = last.zip(first) {
                let task = self
                    .signature
                    .apply(Op::Invent, [Term::Meta(Meta { slot: slot as u32, class: *class }), Term::Name(first)]);
                steps.insert(last + 1, Step { term: task, ..steps[last].clone() });
            }
        }
        let renamable = self.renamable(conclusion, lines, &steps);
        self.finished(Clause { conclusion: head, steps, guards, renamable, ..Clause::default() })
    }

    /// The slots that the conclusion's inputs fill.
    fn given(&self, conclusion: &Line) -> Vec<usize> {
        self.relation(&conclusion.term)
            .iter()
            .flat_map(|relation| relation.inputs(&conclusion.term))
            .flat_map(slots)
            .collect()
    }

    fn asks_freshness(&self, step: &Step) -> bool {
        self.signature.op(&step.term).is_some_and(Op::asks_freshness)
    }

    /// The slots that are a side of some `≠` or `∉`.
    fn constrained(&self, steps: &[Step]) -> Vec<usize> {
        let sides = steps.iter().filter(|step| self.asks_freshness(step)).flat_map(|step| step.term.parts());
        let mut names: Vec<usize> = sides
            .filter(|side| matches!(side, Term::Meta(meta) if self.signature.is_name(meta.class)))
            .flat_map(slots)
            .collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The slots to which a step can give a value.
    pub(super) fn yields(&self, step: &Step) -> Vec<usize> {
        let term = &step.term;
        match (self.relation(term), self.signature.op(term)) {
            (Some(relation), _) => relation.outputs(term).flat_map(slots).collect(),
            (_, Some(op)) if op == Op::Equal || op.splits() || matches!(op, Op::InDomain | Op::Free) => {
                slots(term).collect()
            }
            (_, Some(op)) if op.has_result() => term.parts().last().into_iter().flat_map(slots).collect(),
            _ => Vec::new(),
        }
    }

    /// The names that only `≠` and `∉` constrain.
    fn invented(&self, given: &[usize], steps: &[Step]) -> Vec<usize> {
        // A list or a map that is built for a premise says nothing of the names that go into it.
        let builds = |step: &&Step| {
            let is_new =
                |part: &Term| matches!(part, Term::Meta(meta) if self.metavariables[meta.slot as usize].0.is_empty());
            let result = step.term.parts().last().filter(|result| is_new(result));
            self.signature.op(&step.term).is_some_and(Op::splits)
                && result.is_some_and(|result| {
                    !steps
                        .iter()
                        .filter(|other| self.relation(&other.term).is_some())
                        .any(|other| self.yields(other).iter().any(|slot| slots(result).any(|own| own == *slot)))
                })
        };
        let found: Vec<usize> = steps.iter().filter(|step| !builds(step)).flat_map(|step| self.yields(step)).collect();
        let is_open = |slot: &usize| !given.contains(slot) && !found.contains(slot) && !self.wild.contains(slot);
        self.constrained(steps).into_iter().filter(is_open).collect()
    }

    fn renamable(&self, conclusion: &Line, lines: &[Line], steps: &[Step]) -> Vec<usize> {
        let mut pending: Vec<&Term> =
            self.relation(&conclusion.term).iter().flat_map(|relation| relation.inputs(&conclusion.term)).collect();
        for Line { term, .. } in lines {
            match self.relation(term) {
                Some(relation) => pending.extend(relation.outputs(term)),
                None => pending.extend((self.signature.op(term) == Some(Op::Equal)).then_some(term)),
            }
        }
        let mut bound = Vec::new();
        while let Some(pattern) = pending.pop() {
            let binds =
                |(index, _): &(usize, &Term)| pattern.head().is_some_and(|con| self.signature[con].binds_at(*index));
            bound.extend(pattern.parts().iter().enumerate().filter(binds).flat_map(|(_, name)| slots(name)));
            pending.extend(pattern.parts());
        }
        self.constrained(steps).into_iter().filter(|slot| bound.contains(slot)).collect()
    }

    /// A metavariable of the conclusion's outputs that is written nowhere else, and one that only primes tell from it.
    pub(super) fn near_miss(&self, conclusion: &Line) -> Option<[&str; 2]> {
        let name = |slot: usize| self.metavariables[slot].0.as_str();
        let outputs: Vec<usize> = self.relation(&conclusion.term)?.outputs(&conclusion.term).flat_map(slots).collect();
        outputs
            .iter()
            .filter(|&slot| outputs.iter().filter(|other| *other == slot).count() == self.uses[*slot])
            .find_map(|&slot| {
                let is_twin = |&other: &usize| {
                    other != slot
                        && self.uses[other] > 0
                        && name(other).trim_end_matches('\'') == name(slot).trim_end_matches('\'')
                };
                Some([name(slot), name((0..self.uses.len()).find(is_twin)?)])
            })
    }
}
