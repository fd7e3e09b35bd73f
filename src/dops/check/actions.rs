//! The types of rules as the paper writes them: `data -> input -> [B, R, {S, I, O -> action}, …]`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checker, judgments, suggestion};
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::source::Span;
use crate::dops::spec::{Rule, Spec};
use crate::dops::syntax::ast::PaperRule;
use crate::dops::types::{Constructor, Shape, Type};

const FORM: &str = "an action type is `[B, R, {S, I, O -> action}, …]`, where `B` is `{}` or `[]`";

/// The parts of a rule's type.
struct Signature {
    constructor: Constructor,
    input: Type,
    action: Type,
}

/// The parts of an action type.
struct Action {
    may_block: bool,
    result: Type,
    requests: Vec<Request>,
}

struct Request {
    sort: Type,
    input: Type,
    output: Type,
    then: Type,
}

fn checker<'a>(spec: &'a Spec, rule: &PaperRule) -> Checker<'a> {
    Checker::new(spec, format!("rule `{}`", rule.constructor.name))
}

/// Gives a judgment to each sort that has none but has rules, from the types of those rules.
pub(super) fn infer_judgments(spec: &mut Spec, rules: &[PaperRule]) -> Result<(), Error> {
    let (mut given, mut asked, mut seen) = (FxHashMap::default(), FxHashMap::default(), FxHashSet::default());
    let mut inputs = Vec::new();
    for rule in rules {
        let checker = checker(spec, rule);
        let Signature { constructor: Constructor { owner: sort, .. }, input, action } = checker.rule_type(rule)?;
        inputs.push((sort, input));
        let mut pending = vec![action];
        while let Some(ty) = pending.pop() {
            let action = checker.action(ty, rule.ty.span)?;
            if action.result != Type::EMPTY {
                given.entry(sort).or_insert(action.result);
            }
            for request in action.requests {
                asked.entry(request.sort).or_insert(request.output);
                pending.extend(seen.insert((sort, request.then)).then_some(request.then));
            }
        }
    }
    for (sort, input) in inputs {
        if let Some(data) = spec.types.data(sort).filter(|_| spec.judgments_on(sort).next().is_none()) {
            let output = given.get(&sort).or(asked.get(&sort)).copied().unwrap_or(Type::EMPTY);
            spec.judgments.push(judgments::plain(data.name.clone(), sort, input, output));
        }
    }
    Ok(())
}

/// Turns the types of the paper's rules into the spec's action types, each of them once.
#[derive(Default)]
pub(super) struct PaperRules(FxHashMap<(usize, Type), usize>);

impl PaperRules {
    /// The rule, its constructor, and its judgment, which is the first on its sort.
    pub(super) fn check(&mut self, spec: &mut Spec, rule: &PaperRule) -> Result<(Rule, Constructor, usize), Error> {
        let Signature { constructor, input, action } = checker(spec, rule).rule_type(rule)?;
        let judgment = checker(spec, rule).agrees(constructor.owner, Some(input), None, rule.ty.span)?;
        let action = self.action(spec, rule, judgment, action)?;
        let mut checker = checker(spec, rule);
        let (function, _) = checker.value(&rule.body, Some(checker.ty(&rule.ty)?))?;
        Ok((Rule { function, action, is_papers: true }, constructor, judgment))
    }

    fn action(&mut self, spec: &mut Spec, rule: &PaperRule, judgment: usize, ty: Type) -> Result<usize, Error> {
        if let Some(&known) = self.0.get(&(judgment, ty)) {
            return Ok(known);
        }
        let span = rule.ty.span;
        let Action { may_block, result, requests } = checker(spec, rule).action(ty, span)?;
        let result = (result != Type::EMPTY).then_some(result);
        checker(spec, rule).agrees(spec.judgments[judgment].sort, None, result, span)?;
        let mut asks = Vec::new();
        for Request { sort, input, output, then } in requests {
            let asked = checker(spec, rule).agrees(sort, Some(input), Some(output), span)?;
            asks.push((asked, deeper(|| self.action(spec, rule, judgment, then))?));
        }
        let action = spec.add_action(may_block, asks);
        self.0.insert((judgment, ty), action);
        Ok(action)
    }
}

impl Checker<'_> {
    fn rule_type(&self, rule: &PaperRule) -> Result<Signature, Error> {
        let (types, word, span) = (&self.spec.types, &rule.constructor, rule.ty.span);
        let constructor = types.constructor(&word.name).cloned().ok_or_else(|| {
            let hint = suggestion(&word.name, types.all_constructors().map(|constructor| &*constructor.name));
            Error::scope(format!("there is no constructor `{}` for this rule", word.name)).at(word.span).hint_if(hint)
        })?;
        if !types.is_sort(constructor.owner) {
            let problem = format!("{} is a datatype, and only a sort has rules", self.show(constructor.owner));
            return Err(self.fault(problem, word.span));
        }
        let arrow = |ty| match types.shape(ty) {
            Shape::Arrow(from, to) => Ok((from, to)),
            _ => Err(self.fault("the type must have the form `data -> input -> action`", span)),
        };
        let (data, rest) = arrow(self.ty(&rule.ty)?)?;
        let (input, action) = arrow(rest)?;
        if data != constructor.data {
            let (held, data) = (self.show(constructor.data), self.show(data));
            return Err(self.fault(format!("the type starts with {data}, but `{}` holds {held}", word.name), span));
        }
        Ok(Signature { constructor, input, action })
    }

    fn action(&self, ty: Type, span: Span) -> Result<Action, Error> {
        let types = &self.spec.types;
        let refuse = |why: &str| self.fault(format!("{} is not an action type: {why}", self.show(ty)), span).hint(FORM);
        let Shape::Sum(parts) = types.shape(ty) else { return Err(refuse("it is not a sum")) };
        let [blocks, result, requests @ ..] = &*parts else { return Err(refuse("it has fewer than two parts")) };
        if ![Type::UNIT, Type::EMPTY].contains(blocks) {
            return Err(refuse(&format!("its part 0 is {}", self.show(*blocks))));
        }
        let request = |(index, &part)| match *types.fields(part) {
            [sort, ..] if !types.is_sort(sort) => {
                Err(refuse(&format!("its part {index} asks to evaluate {}, which is not a sort", self.show(sort))))
            }
            [sort, input, resumption] if let Shape::Arrow(output, then) = types.shape(resumption) => {
                Ok(Request { sort, input, output, then })
            }
            _ => Err(refuse(&format!("its part {index} is {}", self.show(part)))),
        };
        let requests = (2..).zip(requests).map(request).collect::<Result<_, _>>()?;
        Ok(Action { may_block: *blocks == Type::UNIT, result: *result, requests })
    }

    /// The first judgment on a sort, which must have this input and output.
    fn agrees(&self, sort: Type, input: Option<Type>, output: Option<Type>, span: Span) -> Result<usize, Error> {
        let index = self.spec.judgments_on(sort).next().ok_or_else(|| super::rules::unruled(self.spec, sort))?;
        let judgment = &self.spec.judgments[index];
        for (role, found, wanted) in [("input", input, judgment.input), ("output", output, judgment.output)] {
            if let Some(found) = found.filter(|&found| found != wanted) {
                let (sort, found, wanted) = (self.show(sort), self.show(found), self.show(wanted));
                let error =
                    self.fault(format!("the {role} type of {sort} is {found}, but elsewhere it is {wanted}"), span);
                return Err(error.hint("all rules must agree on the input and output types of a sort"));
            }
        }
        Ok(index)
    }
}
