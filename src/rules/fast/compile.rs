//! Finds which rules can run without unknowns, and compiles them.

use std::rc::Rc;

use super::code::{Action, Body, Build, Check, Code, Instruction, Place, Procedure, Rule, Test};
use super::contexts::Contexts;
use crate::rules::system::{Clause, Relation, Step};
use crate::rules::term::{Class, Con, Form, Op, Signature, Term};

/// The machine builds terms by recursion, so it takes only those that are at most this deep.
const DEEPEST: usize = 24;

impl Code {
    pub(in crate::rules) fn of(signature: &Signature, relations: &[Relation]) -> Code {
        let compiled = |relation: &Relation| procedure(signature, relations, relation, &relation.rules);
        Code {
            procedures: relations.iter().map(compiled).collect(),
            contexts: relations.iter().map(|relation| Contexts::of(signature, relations, relation)).collect(),
            blank: Body::default(),
        }
    }
}

pub(super) fn procedure(
    signature: &Signature,
    relations: &[Relation],
    own: &Relation,
    rules: &[Rc<Clause>],
) -> Procedure {
    let outputs = own.is_output.iter().filter(|is_output| **is_output).count();
    let inputs = own.is_output.len() - outputs;
    let fits = |rule: &Clause, key: usize, con: Con| match own.inputs(&rule.conclusion).nth(key) {
        Some(Term::Meta(meta)) => signature.admits(meta.class, con),
        pattern => pattern.is_none_or(|pattern| pattern.head() == Some(con)),
    };
    let index = |key: usize| -> Vec<Vec<usize>> {
        let fitting = |con| (0..rules.len()).filter(|&rule| fits(&rules[rule], key, Con(con))).collect();
        (0..signature.constructors.len() as u32).map(fitting).collect()
    };
    let key = (0..inputs).min_by_key(|&key| index(key).iter().map(Vec::len).max()).unwrap_or(0);
    let has_holes = signature.constructors.iter().any(|constructor| constructor.form == Form::Hole);
    let rule = |source: &Rc<Clause>| {
        let (places, (matched, tests, opened, context)) = (vec![None; source.metavariables.len()], Default::default());
        let compiler = Compiler {
            signature,
            relations,
            rule: source,
            places,
            matched,
            tests,
            next: 0,
            has_holes,
            opened,
            context,
        };
        Rule { source: source.clone(), body: compiler.body(own, key) }
    };
    Procedure {
        inputs,
        outputs,
        is_function: own.is_function,
        rules: rules.iter().map(rule).collect(),
        key,
        index: index(key),
    }
}

/// Whether every term without a hole that can stand where the grammar has `place` is in the class.
pub(super) fn is_implied(signature: &Signature, class: Class, place: Class) -> bool {
    let sort = signature.sort_of(place);
    class == Class::ANY || (signature.covers(class, sort) && !signature.is_narrow(class) && !signature.is_narrow(sort))
}

struct Compiler<'a> {
    signature: &'a Signature,
    relations: &'a [Relation],
    rule: &'a Clause,
    /// By slot.
    places: Vec<Option<Place>>,
    /// The patterns that stand somewhere letter for letter, and so need not be built again.
    matched: Vec<(Term, Place)>,
    /// Those of the step that is being compiled.
    tests: Vec<Test>,
    /// The first register that is not in use.
    next: usize,
    has_holes: bool,
    /// The slots that have taken the names of binders.
    opened: Vec<u32>,
    /// The slot of the context that the first step has split off.
    context: Option<u32>,
}

impl Compiler<'_> {
    fn body(mut self, relation: &Relation, key: usize) -> Option<Body> {
        let (signature, rule) = (self.signature, self.rule);
        if relation.is_fair || !rule.renamable.is_empty() {
            return None;
        }
        let places = |outputs: bool| sides(signature, relation, &rule.conclusion, outputs);
        places(false).try_for_each(|(pattern, class)| self.result(pattern, class))?;
        let is_indexed = |test: &Test| match test.check {
            _ if test.place.register != key || !test.place.path().is_empty() => false,
            Check::Head(_) => true,
            Check::Within(class) => !self.has_holes && !signature.is_narrow(class),
            Check::Same(_) | Check::Constant(_) => false,
        };
        let head = std::mem::take(&mut self.tests).into_iter().filter(|test| !is_indexed(test)).collect();
        let instruction = |(index, step)| {
            let (first, action) = (self.next, self.action(step, index)?);
            Some(Instruction { action, first, tests: std::mem::take(&mut self.tests) })
        };
        let steps = rule.steps.iter().enumerate().map(instruction).collect::<Option<Vec<_>>>()?;
        let output =
            |(pattern, class)| self.builder(pattern).filter(|_| signature.belongs(pattern, class) == Some(true));
        let outputs = places(true).map(output).collect::<Option<Vec<_>>>()?;
        let ends_in_premise = rule.steps.last().zip(steps.last()).is_some_and(|(step, instruction)| {
            let Some(last) = self.relation(&step.term) else { return false };
            let passes = |(register, ((theirs, class), ours)): (usize, ((&Term, Class), &Build))| {
                matches!(theirs, Term::Meta(meta) if signature.covers(meta.class, class))
                    && matches!(ours, Build::Copy(place) if place.register == register && place.path().is_empty())
            };
            self.next - instruction.first == outputs.len()
                && instruction.tests.iter().all(|test| matches!(test.check, Check::Within(_)))
                && (instruction.first..).zip(sides(signature, last, &step.term, true).zip(&outputs)).all(passes)
        });
        Some(Body { head, steps, outputs, alone_after: rule.alone_after, ends_in_premise })
    }

    fn relation(&self, term: &Term) -> Option<&Relation> {
        self.relations.get(self.signature.relation(term)?)
    }

    fn action(&mut self, step: &Step, index: usize) -> Option<Action> {
        let (signature, term) = (self.signature, &step.term);
        let Some(op) = signature.op(term) else {
            let number = signature.relation(term)?;
            let relation = &self.relations[number];
            let inputs = relation.inputs(term).map(|input| self.builder(input)).collect::<Option<_>>()?;
            sides(signature, relation, term, true).try_for_each(|(pattern, class)| self.result(pattern, class))?;
            return Some(Action::Premise { relation: number, inputs, is_shared: step.is_shared });
        };
        let is_context = |term: &Term| matches!(term, Term::Meta(meta) if Some(meta.slot) == self.context);
        match (op, term.parts()) {
            (Op::Plug, [context, filler, result])
                if is_context(context)
                    && let Some(filler) = self.builder(filler) =>
            {
                self.result(result, Class::ANY).map(|()| Action::Refill { filler })
            }
            (Op::Plug, [Term::Meta(context), filler, whole])
                if index == 0 && self.places[context.slot as usize].is_none() =>
            {
                let whole = self.builder(whole)?;
                self.result(filler, Class::ANY)?;
                let uses = |term: &Term| term.metas().filter(|meta| meta.slot == context.slot).count();
                let is_refilled = |term: &Term| {
                    signature.op(term) == Some(Op::Plug)
                        && uses(&term.parts()[0]) == 1
                        && term.parts()[0].head().is_none()
                };
                let mut terms = self.rule.steps.iter().map(|step| &step.term).chain([&self.rule.conclusion]);
                let makes_context = terms.any(|term| uses(term) > usize::from(is_refilled(term)));
                self.places[context.slot as usize].is_none().then_some(())?;
                if makes_context {
                    self.places[context.slot as usize] = Some(self.register());
                }
                self.context = Some(context.slot);
                Some(Action::Split { whole, class: context.class, makes_context })
            }
            (_, [operands @ .., result]) if op.has_result() => {
                let operands = operands.iter().map(|operand| self.builder(operand)).collect::<Option<_>>()?;
                self.result(result, Class::ANY).map(|()| Action::Compute { op, operands })
            }
            (Op::Equal | Op::Differ, [one, other]) => {
                let (term, pattern) =
                    self.builder(one).zip(Some(other)).or_else(|| self.builder(other).zip(Some(one)))?;
                if let Some(known) = self.builder(pattern) {
                    return Some(Action::Condition { op, sides: [term, known] });
                }
                let is_settled = |slot: usize| self.places[slot].is_some() || self.rule.wild.contains(&slot);
                (op == Op::Equal || pattern.metas().all(|meta| is_settled(meta.slot as usize))).then_some(())?;
                let matched = self.matched.len();
                self.result(pattern, Class::ANY)?;
                if op == Op::Differ {
                    self.matched.truncate(matched);
                }
                Some(Action::Match { term, wanted: op == Op::Equal })
            }
            (Op::InDomain | Op::NotInDomain | Op::Free | Op::NotFree, [one, other]) => {
                Some(Action::Condition { op, sides: [self.builder(one)?, self.builder(other)?] })
            }
            _ => None,
        }
    }

    fn register(&mut self) -> Place {
        self.next += 1;
        Place::of(self.next - 1)
    }

    /// Matches the next register, which holds a term of the class.
    fn result(&mut self, pattern: &Term, class: Class) -> Option<()> {
        let place = self.register();
        self.matcher(pattern, place, class, false)
    }

    /// A binder is opened with its own name. That is right if nothing else is said of that name, or of its scope.
    fn matcher(&mut self, pattern: &Term, place: Place, class: Class, is_in_scope: bool) -> Option<()> {
        let check = match pattern {
            Term::Meta(meta) if let Some(earlier) = &self.places[meta.slot as usize] => {
                Some((!is_in_scope && !self.opened.contains(&meta.slot)).then(|| Check::Same(*earlier))?)
            }
            Term::Meta(meta) => {
                if !self.rule.wild.contains(&(meta.slot as usize)) {
                    self.places[meta.slot as usize] = Some(place);
                    self.opened.extend(is_in_scope.then_some(meta.slot));
                }
                let is_sure =
                    is_implied(self.signature, meta.class, class) && (!self.has_holes || meta.class == Class::ANY);
                (!is_sure).then_some(Check::Within(meta.class))
            }
            Term::Node(node) if pattern.has_meta() => {
                let (constructor, first) = (&self.signature[node.con], self.tests.len());
                self.tests.push(Test { place, check: Check::Head(node.con) });
                for (index, part) in node.parts.iter().enumerate() {
                    let is_bound = constructor.binds_at(index) || constructor.bound_in(index).next().is_some();
                    self.matcher(part, place.part(index)?, constructor.part(index), is_in_scope || is_bound)?;
                }
                if self.tests[first..].iter().all(|test| matches!(test.check, Check::Head(_) | Check::Within(_))) {
                    self.matched.push((pattern.clone(), place));
                }
                return Some(());
            }
            Term::Atom(con) => Some(Check::Head(*con)),
            _ => Some((!is_in_scope || !pattern.mentions_names()).then(|| Check::Constant(pattern.clone()))?),
        };
        self.tests.extend(check.map(|check| Test { place, check }));
        Some(())
    }

    fn builder(&self, pattern: &Term) -> Option<Build> {
        self.builder_within(pattern, DEEPEST)
    }

    fn builder_within(&self, pattern: &Term, depth: usize) -> Option<Build> {
        match pattern {
            Term::Meta(meta) => self.places[meta.slot as usize].map(Build::Copy),
            Term::Node(node) if pattern.has_meta() => {
                let depth = depth.checked_sub(1)?;
                let parts = node.parts.iter().map(|part| self.builder_within(part, depth)).collect::<Option<_>>()?;
                let matched = self.matched.iter().find(|(earlier, _)| earlier.is_identical(pattern));
                Some(matched.map_or(Build::Node(node.con, parts), |(_, place)| Build::Copy(*place)))
            }
            _ => Some(Build::Constant(pattern.clone())),
        }
    }
}

/// The inputs or the outputs of a judgment, each with the class that the grammar gives it.
fn sides<'a>(
    signature: &'a Signature,
    relation: &'a Relation,
    judgment: &'a Term,
    outputs: bool,
) -> impl Iterator<Item = (&'a Term, Class)> {
    let parts = judgment.parts().iter().zip(&signature[relation.con].parts).zip(&relation.is_output);
    parts.filter(move |(_, is_output)| **is_output == outputs).map(|((part, class), _)| (part, *class))
}
