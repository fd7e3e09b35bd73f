//! Gives each judgment exactly one rule for each constructor of its sort.

use rustc_hash::FxHashMap;

use super::actions::PaperRules;
use super::factor::{Factoring, Fate};
use super::faults::Faults;
use super::inference::{Plan, Planner};
use super::{Checker, repeated};
use crate::base::error::{Class, Error};
use crate::dops::spec::{Inference, Rule, Spec};
use crate::dops::syntax::ast::{self, Clause, PaperRule, Term, Word};
use crate::dops::types::{Constructor, Type};

pub(super) fn define(
    spec: &mut Spec,
    paper: &[PaperRule],
    inferences: Vec<ast::Inference>,
    declared: &[ast::Judgment],
    faults: &mut Faults,
) {
    let mut written: FxHashMap<(usize, usize), (Rule, &Word)> = FxHashMap::default();
    let mut paper_rules = PaperRules::default();
    for source in paper {
        let checked = paper_rules.check(spec, source).and_then(|(rule, constructor, judgment)| {
            let first = written.insert((judgment, constructor.tag), (rule, &source.constructor));
            first.map_or(Ok(()), |(_, first)| Err(repeated("a rule for", &source.constructor, first.span)))
        });
        faults.note(spec, checked);
    }
    let mut heads = Vec::new();
    for rule in inferences {
        let checked = subject(spec, &rule).and_then(|(judgment, head)| {
            match head.and_then(|tag| written.get(&(judgment, tag))) {
                Some((_, first)) => {
                    Err(repeated("a rule for", &Word { name: first.name.clone(), span: rule.label.span }, first.span))
                }
                None => Ok((judgment, head)),
            }
        });
        let Some((judgment, head)) = faults.note(spec, checked) else { continue };
        heads.push((judgment, head));
        spec.inferences.push(Inference { asked: vec![None; rule.premises.len()], written: rule, judgment });
    }
    let (mut fates, mut missing) = (vec![Fate::default(); heads.len()], Vec::new());
    for judgment in 0..spec.judgments.len() {
        for constructor in spec.types.constructors(spec.judgments[judgment].sort).to_vec() {
            let rule = written.remove(&(judgment, constructor.tag)).map(|(rule, _)| rule).or_else(|| {
                let applies =
                    |&index: &usize| [(judgment, None), (judgment, Some(constructor.tag))].contains(&heads[index]);
                let own: Vec<usize> = (0..heads.len()).filter(applies).collect();
                if own.is_empty() && !may_be_final(declared.get(judgment), &constructor) {
                    missing.push(without_rule(&constructor, declared.get(judgment)));
                }
                translate(spec, (judgment, &constructor), &own, &mut fates, faults)
            });
            spec.judgments[judgment].rules.extend(rule);
        }
    }
    // A rule with a fault may be the one that seems to be missing.
    if faults.is_empty() {
        let bare = spec.types.all_data().filter(|data| data.is_sort && spec.judgments_on(data.ty).next().is_none());
        let unused = (0..fates.len()).filter(|&index| !fates[index].can_finish);
        let gaps =
            bare.map(|data| unruled(spec, data.ty)).chain(unused.map(|index| never_used(spec, index, fates[index])));
        missing.into_iter().chain(gaps).for_each(|fault| _ = faults.note::<()>(spec, Err(fault)));
    }
}

/// The judgment that a rule concludes, and the tag of its constructor unless it is for them all.
fn subject(spec: &Spec, rule: &ast::Inference) -> Result<(usize, Option<usize>), Error> {
    let (mut checker, claim) = (Checker::new(spec, format!("rule `{}`", rule.label.name)), &rule.conclusion);
    let head = checker.head(&claim.left.first)?.map(|(constructor, _)| constructor);
    let judgment = checker.judgment(claim, head.map(|constructor| constructor.owner), None)?;
    let sort = spec.judgments[judgment].sort;
    if head.is_none_or(|constructor| constructor.owner != sort) {
        checker.pattern(&claim.left.first, sort)?;
    }
    Ok((judgment, head.map(|constructor| constructor.tag)))
}

fn translate(
    spec: &mut Spec,
    (judgment, constructor): (usize, &Constructor),
    rules: &[usize],
    fates: &mut [Fate],
    faults: &mut Faults,
) -> Option<Rule> {
    let mut planner = Planner::new(Checker::new(spec, String::new()), judgment, constructor);
    let plans: Vec<Plan> = rules.iter().filter_map(|&index| faults.note(spec, planner.plan(index))).collect();
    (plans.len() == rules.len()).then_some(())?;
    let (data, input) = (planner.data, planner.input);
    for plan in &plans {
        for request in &plan.requests {
            spec.inferences[plan.index].asked[request.premise] = Some(request.judgment);
        }
    }
    let rule = Factoring { spec, constructor: constructor.name.clone(), fates }.rule(&plans, data, input);
    faults.note(spec, rule.map_err(Error::from))
}

/// Whether terms made by this constructor need take no step.
fn may_be_final(judgment: Option<&ast::Judgment>, constructor: &Constructor) -> bool {
    let Some(judgment) = judgment.filter(|judgment| judgment.is_step) else { return false };
    let finals = judgment.clauses.iter().filter_map(|(clause, _)| match clause {
        Clause::Final { patterns, .. } => Some(&patterns.first),
        _ => None,
    });
    let finals: Vec<&Term> = finals.collect();
    finals.is_empty()
        || finals.iter().any(|pattern| pattern.application().is_none_or(|(head, _)| *head == constructor.name))
}

fn without_rule(constructor: &Constructor, judgment: Option<&ast::Judgment>) -> Error {
    let within = judgment.map_or(String::new(), |judgment| format!(" in judgment `{}`", judgment.name.name));
    let error = Error::new(Class::Type, format!("the constructor `{}` has no rule{within}", constructor.name));
    error.at(constructor.span).hint(match judgment {
        Some(judgment) if judgment.is_step => "give it a rule, or a `final` line if it takes no step",
        _ => "each constructor of a sort needs a rule; a `datatype` needs none",
    })
}

/// The error for a sort that has no rules at all.
pub(super) fn unruled(spec: &Spec, sort: Type) -> Error {
    without_rule(&spec.types.constructors(sort)[0], None)
}

fn never_used(spec: &Spec, index: usize, fate: Fate) -> Error {
    let label = |index: usize| &spec.inferences[index].written.label;
    let error =
        Error::new(Class::Type, format!("rule `{}` can never be used", label(index).name)).at(label(index).span);
    let Some(earlier) = fate.hidden_by.map(label) else { return error };
    error.label(earlier.span, "this one comes first").hint(format!(
        "rules are tried in order, and a premise once started is never given up; move `{}` up, or add a test to `{}`",
        label(index).name,
        earlier.name
    ))
}
