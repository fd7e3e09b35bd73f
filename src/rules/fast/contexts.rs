//! What a [stride](super::stride) needs to know of a reduction semantics: the shapes of its redexes and frames.

use std::rc::Rc;

use super::code::{Check, Place, Procedure, Test};
use super::compile::{is_implied, procedure};
use crate::rules::system::{Clause, Relation, Step};
use crate::rules::term::{Class, Con, Form, Member, Op, Signature, Term};

/// The tests of a term in register 0.
type Shape = Vec<Test>;

pub(super) struct Contexts {
    /// The part of the judgment that its rules split.
    pub part: usize,
    /// The rules without their `E`. One that does more with it than fill it again has no body.
    pub contraction: Procedure,
    /// For each constructor, the shapes of the redexes that may start with it.
    pub redexes: Vec<Vec<Shape>>,
    /// For each constructor, its productions in `E`, each with the part at which the context goes on.
    pub frames: Vec<Vec<(usize, Shape)>>,
    /// How far below a node any of those shapes looks, or that of a sub-sort.
    pub reach: usize,
}

impl Contexts {
    pub(super) fn of(signature: &Signature, relations: &[Relation], own: &Relation) -> Option<Contexts> {
        let first = own.rules.first()?;
        let (&(part, next), (_, class, _)) =
            own.changes.iter().find_map(|change| Some((change, split_in(signature, first, change.0)?)))?;
        (!signature.is_narrow(signature[own.con].part(part))).then_some(())?;
        let (mut redexes, mut reach) = (by_constructor(signature), 0);
        let mut shape = |pattern: &Term| {
            let tests = shape_of(signature, pattern)?;
            reach = tests.iter().map(|test| test.place.path().len()).fold(reach, usize::max);
            Some(tests)
        };
        for rule in &own.rules {
            let (step, _, filler) = split_in(signature, rule, part).filter(|split| split.1 == class)?;
            for pattern in redexes_of(signature, relations, filler, rule.steps.get(step + 1)) {
                for (con, shapes) in (0..).map(Con).zip(&mut redexes) {
                    if matches!(pattern, Term::Meta(meta) if signature.admits(meta.class, con))
                        || pattern.head() == Some(con)
                    {
                        shapes.push(shape(pattern)?);
                    }
                }
            }
        }
        let (mut frames, mut has_hole) = (by_constructor(signature), false);
        for member in &signature[class].members {
            match member {
                Member::Shape(hole @ Term::Atom(_)) if signature.has_hole(hole) => has_hole = true,
                Member::Shape(production @ Term::Node(node)) if signature.count_gaps(production) == 1 => {
                    let is_gap = |&index: &usize| {
                        matches!(node.parts[index], Term::Meta(meta) if meta.class == class)
                            && !signature[signature[node.con].part(index)].is_context
                    };
                    let (gap, mut tests) = ((0..node.parts.len()).find(is_gap)?, shape(production)?);
                    tests.retain(|test| test.place.path().first().is_some_and(|&index| usize::from(index) != gap));
                    frames[node.con.index()].push((gap, tests));
                }
                _ => return None,
            }
        }
        for class in signature.all_classes().filter(|&class| !signature[class].is_context) {
            for member in &signature[class].members {
                if let Member::Shape(production) = member {
                    shape(production)?;
                }
            }
        }
        let local: Vec<_> = own.rules.iter().map(|rule| without_context(signature, rule, part, next)).collect();
        let rules = local.iter().zip(&own.rules).map(|(local, rule)| local.as_ref().unwrap_or(rule).clone());
        let mut contraction = procedure(signature, relations, own, &Vec::from_iter(rules));
        for (rule, _) in contraction.rules.iter_mut().zip(&local).filter(|(_, local)| local.is_none()) {
            rule.body = None;
        }
        has_hole.then_some(Contexts { part, contraction, redexes, frames, reach })
    }
}

fn by_constructor<T>(signature: &Signature) -> Vec<Vec<T>> {
    signature.constructors.iter().map(|_| Vec::new()).collect()
}

/// The step of a rule that sees this part of its conclusion as `E[filler]`, the class of `E`, and the filler.
fn split_in<'r>(signature: &Signature, rule: &'r Clause, part: usize) -> Option<(usize, Class, &'r Term)> {
    rule.steps.iter().enumerate().find_map(|(index, step)| match (signature.op(&step.term), step.term.parts()) {
        (Some(Op::Plug), [Term::Meta(context), filler, whole @ Term::Meta(_)])
            if whole.is(&rule.conclusion.parts()[part]) =>
        {
            Some((index, context.class, filler))
        }
        _ => None,
    })
}

/// The filler itself, or for `E[e]` with the premise `e ↦ e′`, what the rules of `↦` take.
fn redexes_of<'r>(
    signature: &Signature,
    relations: &'r [Relation],
    filler: &'r Term,
    next: Option<&Step>,
) -> Vec<&'r Term> {
    let through_premise = || {
        let premise = &next.filter(|_| matches!(filler, Term::Meta(_)))?.term;
        let relation = &relations[signature.relation(premise)?];
        let part = premise.parts().iter().position(|part| part.is(filler))?;
        Some(relation.rules.iter().map(|rule| &rule.conclusion.parts()[part]).collect())
    };
    through_premise().unwrap_or_else(|| vec![filler])
}

/// `p ⟶ q` for `E[p] ⟶ E[q]`, if the rule has no other use for `E` or the whole terms.
fn without_context(signature: &Signature, rule: &Clause, part: usize, next: usize) -> Option<Rc<Clause>> {
    let (Term::Node(conclusion), Some((0, _, redex))) = (&rule.conclusion, split_in(signature, rule, part)) else {
        return None;
    };
    let (last, _, reduct) = split_in(signature, rule, next).filter(|(last, ..)| *last > 0)?;
    let [context, before, after] = [&rule.steps[0].term.parts()[0], &conclusion.parts[part], &conclusion.parts[next]];
    let terms = || rule.steps.iter().map(|step| &step.term).chain([&rule.conclusion]);
    let is_used_twice = |meta: &Term| terms().flat_map(Term::variables).filter(|other| other.is(meta)).count() == 2;
    if !rule.steps[last].term.parts()[0].is(context) || ![context, before, after].into_iter().all(is_used_twice) {
        return None;
    }
    let mut steps = rule.steps[1..].to_vec();
    steps[last - 1].term = signature.apply(Op::Equal, [reduct.clone(), after.clone()]);
    let conclusion = signature.with_part(conclusion, part, redex.clone());
    Some(Rc::new(Clause { conclusion, steps, alone_after: usize::MAX, ..rule.clone() }))
}

/// What a pattern asks of a term without holes, if each metavariable may be any term of its class. `None`
/// if that depends on more than its constructors and their classes.
fn shape_of(signature: &Signature, pattern: &Term) -> Option<Shape> {
    let (mut tests, mut pending) = (Shape::new(), vec![(pattern, Place::of(0), Class::ANY)]);
    while let Some((pattern, place, class)) = pending.pop() {
        let check = match pattern {
            Term::Meta(meta) if is_implied(signature, meta.class, class) => continue,
            Term::Meta(meta) => Check::Within(meta.class),
            Term::Int(_) => Check::Constant(pattern.clone()),
            Term::Name(name) if !signature[name.con].can_be_bound => Check::Constant(pattern.clone()),
            Term::Atom(con) => Check::Head(*con),
            Term::Node(node) if !signature[node.con].is_map() && !matches!(signature[node.con].form, Form::Op(_)) => {
                for (index, part) in node.parts.iter().enumerate() {
                    pending.push((part, place.part(index)?, signature[node.con].part(index)));
                }
                Check::Head(node.con)
            }
            _ => return None,
        };
        tests.push(Test { place, check });
    }
    Some(tests)
}
