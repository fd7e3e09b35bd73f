//! Declared judgments, with their `default`, `initial` and `final` lines.

use super::{Checker, Place, suggestion};
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::dops::code::{Arm, Code, Guard, Lambda, Op, Origin, Pat};
use crate::dops::eval::function;
use crate::dops::spec::{Final, Judgment, Spec};
use crate::dops::syntax::ast::{self, Claim, Clause, Pair, Term};
use crate::dops::types::Type;
use crate::dops::value::Value;

pub(super) fn declare(spec: &mut Spec, written: &ast::Judgment) -> Result<(), Error> {
    let name = &written.name.name;
    if spec.judgment_named(name).is_some() {
        return Err(Error::scope(format!("there is already a judgment `{name}`")).at(written.name.span));
    }
    let checker = || Checker::new(spec, format!("judgment `{name}`"));
    let mut judgment = checker().signature(written)?;
    for (clause, span) in &written.clauses {
        match clause {
            Clause::Default(input) if judgment.default.is_none() => {
                judgment.default = Some(checker().value(input, Some(judgment.input))?.0);
            }
            Clause::Initial(program, ty, start) if judgment.initial.is_none() => {
                let mut checker = checker();
                let ty = checker.ty(ty)?;
                let (program, term) = (checker.parameter(program, ty)?, checker.check(&start.first, judgment.sort)?);
                let start = Op::Tuple(vec![term, checker.input(start, &judgment)?]);
                judgment.initial = Some((ty, function(Lambda::new(program, start.into(), Origin::Unwritten))));
            }
            Clause::Final { patterns, result, condition } if judgment.is_step => {
                let last = checker().final_clause(&judgment, patterns, result.as_ref(), condition.as_ref(), *span)?;
                judgment.finals.push(last);
            }
            Clause::Final { .. } => {
                return Err(checker().fault("only a step relation, written with `-->`, has `final` lines", *span));
            }
            _ => return Err(checker().fault("there is already a line of this kind", *span)),
        }
    }
    spec.judgments.push(judgment);
    Ok(())
}

pub(super) fn plain(name: Name, sort: Type, input: Type, output: Type) -> Judgment {
    let (default, initial, finals, rules) = Default::default();
    Judgment { name, sort, input, output, is_step: false, default, initial, finals, rules }
}

impl Checker<'_> {
    fn signature(&self, written: &ast::Judgment) -> Result<Judgment, Error> {
        let (left, right, types) = (&written.left, &written.right, &self.spec.types);
        let second = |pair: &Pair<ast::Ty>| pair.second.as_ref().map(|ty| self.ty(ty)).transpose();
        let (sort, input, first) = (self.ty(&left.first)?, second(left)?.unwrap_or(Type::UNIT), self.ty(&right.first)?);
        let output = second(right)?.map_or(first, |second| types.pair(first, second));
        if !types.is_sort(sort) {
            let error = self.fault(format!("{} is not a sort", self.show(sort)), left.first.span);
            return Err(error.hint("the terms of a judgment come first, and are declared with `sort`"));
        }
        if written.is_step && output != sort && output != types.pair(sort, input) {
            let problem = format!("a step must give a new {}, with or without a new input", self.show(sort));
            return Err(self.fault(problem, right.first.span).hint("write `S --> S`, `S, I --> S` or `S, I --> S, I`"));
        }
        Ok(Judgment { is_step: written.is_step, ..plain(written.name.name.clone(), sort, input, output) })
    }

    /// The input of a goal, written or not.
    pub(in crate::dops) fn input(&mut self, goal: &Pair<Term>, judgment: &Judgment) -> Result<Code, Error> {
        match (&goal.second, judgment.implicit_input()) {
            (Some(input), _) => self.check(input, judgment.input),
            (None, Some(input)) => Ok(Op::Constant(input).into()),
            (None, None) => Err(self.lacks_input(judgment, goal.span())),
        }
    }

    pub(in crate::dops) fn lacks_input(&self, judgment: &Judgment, span: Span) -> Error {
        let problem = format!("this needs an input of type {}", self.show(judgment.input));
        self.fault(problem, span).hint("write it after the term and a comma")
    }

    fn final_clause(
        &mut self,
        judgment: &Judgment,
        patterns: &Pair<Term>,
        result: Option<&Term>,
        condition: Option<&Term>,
        written: Span,
    ) -> Result<Final, Error> {
        let ty = self.spec.types.pair(judgment.sort, judgment.input);
        let any = Term::new(ast::Kind::Word(Name::new("_")), written);
        let both = Pair { first: patterns.first.clone(), second: Some(patterns.second.clone().unwrap_or(any)) };
        let (test, result) =
            self.partial_function((&both.joined(), ty), condition, result.map(|result| (result, None)))?;
        Ok(Final { test, result, written })
    }

    /// `fn x => case x of pattern if condition => in(1, result) | _ => in(0, {}) esac`, and the type
    /// of the result if there is one.
    pub(in crate::dops) fn partial_function(
        &mut self,
        (pattern, ty): (&Term, Type),
        condition: Option<&Term>,
        result: Option<(&Term, Option<Type>)>,
    ) -> Result<(Value, Option<Type>), Error> {
        let pattern = self.pattern(pattern, ty)?;
        let condition = condition.map(|test| self.check(test, Type::BOOL)).transpose()?;
        let guards = condition.into_iter().map(|subject| Guard { subject, pattern: Pat::truth(), matches: true });
        let (code, result) = result.map(|(result, ty)| self.term(result, ty)).transpose()?.unzip();
        let unit = || Code::from(Op::Constant(Value::UNIT));
        let yes = Arm { pattern, guards: guards.collect(), body: Op::Tag(1, code.unwrap_or_else(unit)).into() };
        let x = self.variable(&Name::new("x"), ty, Place::Depth(0));
        let body =
            Op::Case(Op::Variable(x.clone()).into(), vec![yes, Arm::new(Pat::Any.into(), Op::Tag(0, unit()).into())]);
        Ok((function(Lambda::new(Pat::Bind(x).into(), body.into(), Origin::Unwritten)), result))
    }

    /// The judgment of a claim about a term of this sort: the one that it names, or else the first
    /// with its arrow, starting from `own`.
    pub(in crate::dops) fn judgment(
        &self,
        claim: &Claim,
        sort: Option<Type>,
        own: Option<usize>,
    ) -> Result<usize, Error> {
        let (judgments, span) = (&self.spec.judgments, claim.left.first.span);
        let arrow = if claim.is_step { "-->" } else { "=>" };
        if let Some(word) = &claim.judgment {
            let hint = || suggestion(&word.name, judgments.iter().map(|judgment| &*judgment.name));
            return match self.spec.judgment_named(&word.name) {
                Some(index) if judgments[index].is_step == claim.is_step => Ok(index),
                Some(_) => Err(self.fault(format!("`{}` was not declared with `{arrow}`", word.name), word.span)),
                None => Err(self.unknown(format!("there is no judgment `{}`", word.name), word.span).hint_if(hint())),
            };
        }
        let fits = |&index: &usize| {
            judgments[index].is_step == claim.is_step && sort.is_none_or(|sort| sort == judgments[index].sort)
        };
        let mut fitting = own.into_iter().chain(0..judgments.len()).filter(fits);
        match (fitting.next(), sort) {
            (Some(_), None) if fitting.next().is_some() => {
                let error = self.fault("it is not clear which judgment this is about", span);
                Err(error.hint("start the line with the judgment's name and a colon"))
            }
            (Some(index), _) => Ok(index),
            (None, Some(ty)) if !self.spec.types.is_sort(ty) => {
                let error = self.fault(format!("this has type {}, which is not a sort", self.show(ty)), span);
                Err(error.hint("to match a value, write `let pattern = term`"))
            }
            (None, _) => {
                let sort = sort.map_or("Exp".into(), |sort| self.spec.types.show(sort));
                let example =
                    if claim.is_step { format!("step : {sort} --> {sort}") } else { format!("eval : {sort} => Int") };
                let error = self.unknown(format!("`{sort}` has no judgment with the arrow `{arrow}`"), span);
                Err(error.hint(format!("declare one, such as `judgment {example}`")))
            }
        }
    }
}
