//! Checks an inference rule, in the order in which it runs: the left of its conclusion, each
//! premise, and then the right of its conclusion.

use super::{Checker, Place};
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::dops::code::{Code, Op, Pat, Pattern, Reason, Variable};
use crate::dops::syntax::ast::{self, PremiseKind, Term};
use crate::dops::types::{Constructor, Type};

/// A value that the patterns of a rule take apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Root {
    Term,
    Data,
    Input,
    /// Of the sub-evaluation with this number.
    Output(usize),
    /// Of a `let`, by its place among the different terms that are matched so.
    Side(usize),
}

/// A rule as a row of tests, sub-evaluations between them, and a result.
pub(super) struct Plan {
    /// Its place among the spec's inference rules.
    pub index: usize,
    pub label: Name,
    /// What must hold before each request, and last what must hold after them all.
    pub tests: Vec<Vec<Test>>,
    pub requests: Vec<Request>,
    pub result: Code,
}

pub(super) struct Test {
    pub subject: Code,
    pub ty: Type,
    pub pattern: Pattern,
    /// What the rule's author says if it fails.
    pub reason: Option<Reason>,
    /// What can be said otherwise.
    pub excuse: Option<Reason>,
}

pub(super) struct Request {
    pub judgment: usize,
    pub term: Code,
    pub input: Code,
    pub output: Variable,
    /// Its place among the rule's premises.
    pub premise: usize,
}

/// Checks the rules of one judgment for one constructor, which share their slots.
pub(super) struct Planner<'a> {
    checker: Checker<'a>,
    judgment: usize,
    constructor: &'a Constructor,
    pub data: Variable,
    pub input: Variable,
    sides: Vec<Code>,
}

impl<'a> Planner<'a> {
    pub(super) fn new(mut checker: Checker<'a>, judgment: usize, constructor: &'a Constructor) -> Planner<'a> {
        let data = checker.root(Variable::DATA, constructor.data, Root::Data);
        let input = checker.root("the input", checker.spec.judgments[judgment].input, Root::Input);
        Planner { checker, judgment, constructor, data, input, sides: Vec::new() }
    }

    pub(super) fn plan(&mut self, index: usize) -> Result<Plan, Error> {
        let spec = self.checker.spec;
        let rule = &spec.inferences[index].written;
        self.checker.owner = format!("rule `{}`", rule.label.name);
        self.checker.scope.clear();
        let (mut tests, mut requests) = (vec![self.conclusion(&rule.conclusion.left)?], Vec::new());
        for (place, premise) in rule.premises.iter().enumerate() {
            let known = self.checker.scope.len();
            let mut test = match &premise.kind {
                PremiseKind::If(condition) => {
                    let subject = self.checker.check(condition, Type::BOOL)?;
                    let excuse = Some(self.checker.unmet(&rule.label.name, condition.span, &subject));
                    Test { subject, ty: Type::BOOL, pattern: Pat::truth(), reason: None, excuse }
                }
                PremiseKind::Let(pattern, term) => {
                    let (subject, ty) = self.checker.term(term, None)?;
                    let side = self.sides.iter().position(|side| *side == subject).unwrap_or(self.sides.len());
                    self.sides.extend((side == self.sides.len()).then(|| subject.clone()));
                    self.matching(
                        &rule.label.name,
                        pattern,
                        (subject.clone(), ty, Root::Side(side)),
                        (&subject, term.span),
                    )?
                }
                PremiseKind::Claim(claim) => {
                    let root = Root::Output(requests.len());
                    let request = self.request(claim, place, root)?;
                    let (output, ty) = (Op::Variable(request.output.clone()).into(), request.output.ty);
                    let goal = Op::Tuple(vec![request.term.clone(), request.input.clone()]).into();
                    requests.push(request);
                    tests.push(Vec::new());
                    let pattern = claim.right.joined();
                    self.matching(&rule.label.name, &pattern, (output, ty, root), (&goal, claim.left.span()))?
                }
            };
            if let Some(reason) = &premise.reason {
                // The variables of a pattern that has failed have no values.
                let bound = self.checker.scope.split_off(known);
                let terms = reason.terms.iter().map(|term| self.checker.term(term, None)).collect::<Result<_, _>>()?;
                test.reason = Some(Reason { template: reason.template.clone(), terms });
                self.checker.scope.extend(bound);
            }
            tests[requests.len()].push(test);
        }
        let result = self.checker.check(&rule.conclusion.right.joined(), spec.judgments[self.judgment].output)?;
        tests.iter_mut().for_each(|tests| tests.retain(|test| !test.is_trivial()));
        Ok(Plan { index, label: rule.label.name.clone(), tests, requests, result })
    }

    fn conclusion(&mut self, left: &ast::Pair<Term>) -> Result<Vec<Test>, Error> {
        let judgment = &self.checker.spec.judgments[self.judgment];
        let (data, input) = (Code::from(Op::Variable(self.data.clone())), Op::Variable(self.input.clone()).into());
        let mut tests = vec![match self.checker.head(&left.first)? {
            Some((head, pattern)) => {
                let test = self.test(pattern, data, head.data, Root::Data);
                test.map_err(|error| self.checker.about(head, pattern, error))?
            }
            None => self.test(&left.first, Op::Tag(self.constructor.tag, data).into(), judgment.sort, Root::Term)?,
        }];
        match &left.second {
            Some(pattern) => tests.push(self.test(pattern, input, judgment.input, Root::Input)?),
            None if judgment.input == Type::UNIT => {}
            None => return Err(self.checker.lacks_input(judgment, left.span())),
        }
        Ok(tests)
    }

    fn request(&mut self, claim: &ast::Claim, premise: usize, root: Root) -> Result<Request, Error> {
        let checker = &mut self.checker;
        let (_, sort) = checker.term(&claim.left.first, None)?;
        let judgment = checker.judgment(claim, Some(sort), Some(self.judgment))?;
        let asked = &checker.spec.judgments[judgment];
        let (term, input) = (checker.check(&claim.left.first, asked.sort)?, checker.input(&claim.left, asked)?);
        Ok(Request { judgment, term, input, output: checker.root("a premise's output", asked.output, root), premise })
    }

    fn test(&mut self, pattern: &Term, subject: Code, ty: Type, root: Root) -> Result<Test, Error> {
        Ok(Test { pattern: self.checker.rule_pattern(pattern, ty, root)?, subject, ty, reason: None, excuse: None })
    }

    /// `source` is what the subject was computed from.
    fn matching(
        &mut self,
        label: &Name,
        pattern: &Term,
        (subject, ty, root): (Code, Type, Root),
        source: (&Code, Span),
    ) -> Result<Test, Error> {
        let test = self.test(pattern, subject, ty, root)?;
        let excuse = self.checker.unmatched(label, (&test.pattern, pattern.span), (&test.subject, ty), source);
        Ok(Test { excuse: Some(excuse), ..test })
    }
}

impl Test {
    /// Whether it only gives a name to a value that is in that name's slot already.
    fn is_trivial(&self) -> bool {
        match (&*self.subject, &*self.pattern) {
            (Op::Variable(whole), Pat::Bind(name)) => whole == name,
            (Op::Variable(_), Pat::Any) => true,
            _ => false,
        }
    }
}

impl Checker<'_> {
    fn root(&mut self, name: &str, ty: Type, root: Root) -> Variable {
        self.variable(&Name::new(name), ty, Place::Path(root, Vec::new()))
    }
}
