//! The evaluator of the metalanguage: call by value, with flat closures.
//!
//! Every checked term has a value, but it may take very long to reach. So calls are counted
//! against the current limit, and each one polls the watch.

use std::cmp::Ordering;
use std::rc::Rc;

use super::boxed::Boxed;
use super::code::{Arm, Code, Guard, Lambda, Note, Op, Origin, Pat};
use super::spec::Spec;
use super::syntax::ast::Operator;
use super::value::{Closure, Parts, Value};
use crate::base::budget::Budget;
use crate::base::deep::grow;
use crate::base::int::Int;
use crate::base::watch::{self, Halt};

/// One application of a rule, or one evaluation of a `val` or an input.
pub(super) struct Evaluator<'a> {
    spec: &'a Spec,
    /// The frames of the calls in progress. A slot is written before it is read, so none is ever
    /// cleared, and one vector serves a whole run.
    pub slots: Vec<Value>,
    /// Where the next frame starts.
    top: usize,
    calls_left: u64,
    /// The last note that was passed.
    pub note: Option<Rc<Note>>,
    /// The values that its reason quotes.
    pub quoted: Vec<Value>,
}

/// An action, taken apart.
pub(super) enum Deed {
    Block,
    Finish(Value),
    /// By this part of the action's type. There is no resumption if it would only pass the output on.
    Ask {
        part: usize,
        term: Value,
        input: Value,
        resumption: Option<Value>,
    },
}

impl<'a> Evaluator<'a> {
    #[inline]
    pub(super) fn new(spec: &'a Spec, slots: Vec<Value>) -> Evaluator<'a> {
        Evaluator { spec, slots, top: 0, calls_left: Budget::work(), note: None, quoted: Vec::new() }
    }

    /// The value of closed code.
    pub(super) fn run(&mut self, code: Code) -> Result<Value, Halt> {
        self.apply(function(Lambda::new(Pat::Any.into(), code, Origin::Unwritten)), &[Value::UNIT])
    }

    /// The result of a function to `[{}, t]`, if it has one.
    pub(super) fn apply_partial(&mut self, function: &Value, argument: &Value) -> Result<Option<Value>, Halt> {
        let result = self.apply(function.clone(), std::slice::from_ref(argument))?;
        Ok((result.tag() == 1).then(|| result.data()))
    }

    pub(super) fn apply(&mut self, mut function: Value, mut arguments: &[Value]) -> Result<Value, Halt> {
        while let (Value::Function(closure), [_, ..]) = (&function, arguments) {
            let frame = self.top;
            let result = self.enter(closure, &mut arguments).and_then(|body| self.eval(body, frame));
            self.top = frame;
            function = result?;
        }
        Ok(function)
    }

    /// Applies a rule or a resumption. An action that is written out, as most are, is never built.
    #[inline]
    pub(super) fn act(&mut self, rule: &Value, mut arguments: &[Value], keeps_tail: bool) -> Result<Deed, Halt> {
        let Value::Function(closure) = rule else { unreachable!("the checker asks for a function") };
        let is_needed = |lambda: &Lambda| keeps_tail || !lambda.only_returns;
        let body = self.enter(closure, &mut arguments)?;
        match body {
            Op::Tag(1, output) => return Ok(Deed::Finish(self.eval(output, 0)?)),
            &Op::Tag(part @ 2.., ref request) if let Some((term, input, lambda)) = request.as_request() => {
                let resumption = is_needed(lambda).then(|| self.close(lambda, 0));
                return Ok(Deed::Ask { part, term: self.eval(term, 0)?, input: self.eval(input, 0)?, resumption });
            }
            _ => {}
        }
        let action = self.eval(body, 0)?;
        let action = self.apply(action, arguments)?;
        Ok(match (action.tag(), action.parts()) {
            (0, _) => Deed::Block,
            (part @ 2.., [term, input, resumption @ Value::Function(closure)]) => {
                let resumption = is_needed(&closure.lambda).then(|| resumption.clone());
                Deed::Ask { part, term: term.clone(), input: input.clone(), resumption }
            }
            _ => Deed::Finish(action.data()),
        })
    }

    #[inline]
    fn push_frame(&mut self, lambda: &Lambda) -> usize {
        self.top += lambda.frame;
        if self.slots.len() < self.top {
            self.slots.resize(self.top, Value::UNIT);
        }
        self.top - lambda.frame
    }

    /// Starts a call in a new frame, and gives the code that makes its result.
    #[inline]
    fn enter<'c>(&mut self, closure: &'c Closure, arguments: &mut &[Value]) -> Result<&'c Op, Halt> {
        watch::poll()?;
        self.calls_left = self.calls_left.checked_sub(1).ok_or(Halt::Work)?;
        let (lambda, frame) = (&*closure.lambda, self.push_frame(&closure.lambda));
        for (variable, value) in lambda.captures.iter().zip(&closure.held) {
            self.slots[frame + variable.slot] = value.clone();
        }
        if let Some(argument) = arguments.split_off_first() {
            self.matches(&lambda.parameter, argument, frame)?;
        }
        self.decide(&lambda.body, frame, arguments)
    }

    /// Goes through each `case` to the code that makes a value. A `fn` on the way takes the next of the
    /// arguments at once, so a curried call makes no closures.
    fn decide<'c>(&mut self, mut code: &'c Op, frame: usize, arguments: &mut &[Value]) -> Result<&'c Op, Halt> {
        loop {
            code = match code {
                Op::Fn(lambda) if let Some(argument) = arguments.split_off_first() => {
                    self.matches(&lambda.parameter, argument, frame)?;
                    &lambda.body
                }
                Op::Case(subject, arms) => {
                    let subject = self.eval(subject, frame)?;
                    self.choose(arms, &subject, frame)?
                }
                Op::Noted(note, action) => {
                    self.note = Some(note.clone());
                    if let Some(reason) = &note.reason {
                        self.quoted = self.each(reason.terms.iter().map(|(term, _)| term), frame)?.into_vec();
                    }
                    action
                }
                _ => return Ok(code),
            };
        }
    }

    #[inline]
    fn eval(&mut self, code: &Op, frame: usize) -> Result<Value, Halt> {
        match code {
            Op::Variable(variable) => Ok(self.slots[frame + variable.slot].clone()),
            Op::Constant(value) => Ok(value.clone()),
            _ => grow(|| self.compute(code, frame)),
        }
    }

    fn compute(&mut self, code: &Op, frame: usize) -> Result<Value, Halt> {
        Ok(match code {
            Op::Constant(_) | Op::Variable(_) => self.eval(code, frame)?,
            Op::Global(index) => self.spec.globals[*index].value.clone(),
            Op::Tuple(parts) => Value::tuple(self.each(parts, frame)?),
            Op::Tag(tag, data) if let Op::Tuple(fields) = &**data => {
                Value::constructed(*tag, self.each(fields, frame)?)
            }
            Op::Tag(tag, data) => Value::tagged(*tag, self.eval(data, frame)?),
            Op::Binary(operator @ (Operator::And | Operator::Or), left, right) => match self.eval(left, frame)? {
                left if left.is_true() == (*operator == Operator::Or) => left,
                _ => self.eval(right, frame)?,
            },
            Op::Binary(operator, left, right) => {
                operate(*operator, &self.eval(left, frame)?, &self.eval(right, frame)?)?
            }
            Op::Equal(ty, left, right) => {
                Value::truth(self.spec.types.same(&self.eval(left, frame)?, &self.eval(right, frame)?, *ty)?)
            }
            Op::Fresh(name, among) => self.eval(among, frame)?.fresh(&self.eval(name, frame)?)?,
            Op::Apply(function, operands) => {
                let (function, operands) = (self.eval(function, frame)?, self.each(operands, frame)?);
                self.apply(function, &operands)?
            }
            Op::Fn(lambda) => self.close(lambda, frame),
            Op::Case(..) | Op::Noted(..) => {
                let chosen = self.decide(code, frame, &mut &[][..])?;
                self.eval(chosen, frame)?
            }
        })
    }

    #[inline]
    fn each<'c>(&mut self, parts: impl IntoIterator<Item = &'c Code>, frame: usize) -> Result<Parts, Halt> {
        let mut values = Parts::new();
        for part in parts {
            values.push(self.eval(part, frame)?);
        }
        Ok(values)
    }

    fn close(&self, lambda: &Boxed<Lambda>, frame: usize) -> Value {
        let held = lambda.captures.iter().map(|variable| self.slots[frame + variable.slot].clone()).collect();
        Value::Function(Rc::new(Closure { lambda: lambda.clone(), held }))
    }

    #[inline]
    fn choose<'c>(&mut self, arms: &'c [Arm], subject: &Value, frame: usize) -> Result<&'c Op, Halt> {
        'arms: for arm in arms {
            if self.matches(&arm.pattern, subject, frame)? {
                for guard in &arm.guards {
                    if !self.passes(guard, frame)? {
                        continue 'arms;
                    }
                }
                return Ok(&arm.body);
            }
        }
        unreachable!("the checker refuses a `case` that misses a value")
    }

    #[inline]
    fn passes(&mut self, guard: &Guard, frame: usize) -> Result<bool, Halt> {
        let matched = match (&*guard.subject, &*guard.pattern) {
            (Op::Variable(variable), Pat::Tag(tag, _)) if self.slots[frame + variable.slot].tag() != *tag => false,
            (Op::Tuple(parts), Pat::Tuple(patterns)) => {
                let parts = self.each(parts, frame)?;
                self.all_match(patterns, &parts, frame)?
            }
            (subject, pattern) => {
                let subject = self.eval(subject, frame)?;
                self.matches(pattern, &subject, frame)?
            }
        };
        Ok(matched == guard.matches)
    }

    /// Matches a value, and binds the pattern's variables as it goes.
    #[inline(always)]
    fn matches(&mut self, pattern: &Pat, value: &Value, frame: usize) -> Result<bool, Halt> {
        match pattern {
            Pat::Any => Ok(true),
            Pat::Bind(variable) => {
                self.slots[frame + variable.slot] = value.clone();
                Ok(true)
            }
            Pat::Same(variable) => self.spec.types.same(&self.slots[frame + variable.slot], value, variable.ty),
            Pat::Literal(literal) => literal.equals(value),
            Pat::Tag(tag, _) if *tag != value.tag() => Ok(false),
            Pat::Tag(_, data) => self.data_matches(data, value, frame),
            Pat::Tuple(parts) => self.all_match(parts, value.parts(), frame),
        }
    }

    fn data_matches(&mut self, pattern: &Pat, tagged: &Value, frame: usize) -> Result<bool, Halt> {
        match pattern {
            Pat::Tuple(fields) if fields.is_empty() => Ok(true),
            Pat::Tuple(fields) => self.all_match(fields, tagged.fields(), frame),
            Pat::Tag(..) => grow(|| self.matches(pattern, &tagged.data(), frame)),
            _ => self.matches(pattern, &tagged.data(), frame),
        }
    }

    fn all_match(&mut self, patterns: &[Boxed<Pat>], values: &[Value], frame: usize) -> Result<bool, Halt> {
        for (pattern, value) in patterns.iter().zip(values) {
            let matched = match &**pattern {
                Pat::Tag(tag, _) if *tag != value.tag() => false,
                Pat::Tag(..) | Pat::Tuple(_) => grow(|| self.matches(pattern, value, frame))?,
                leaf => self.matches(leaf, value, frame)?,
            };
            if !matched {
                return Ok(false);
            }
        }
        Ok(patterns.len() == values.len())
    }
}

/// What the first `count` slots hold after a match, if the value matches.
pub(super) fn bindings(spec: &Spec, pattern: &Pat, value: &Value, count: usize) -> Option<Vec<Value>> {
    let mut evaluator = Evaluator::new(spec, vec![Value::UNIT; count]);
    (evaluator.matches(pattern, value, 0) == Ok(true)).then_some(evaluator.slots)
}

/// A function that captures nothing.
pub(super) fn function(lambda: Boxed<Lambda>) -> Value {
    Value::Function(Rc::new(Closure { lambda, held: Parts::new() }))
}

#[inline]
pub(super) fn operate(operator: Operator, left: &Value, right: &Value) -> Result<Value, Halt> {
    let order = match (operator, left, right) {
        (Operator::Add, Value::Int(m), Value::Int(n)) => return m.add(n).map(Value::Int),
        (Operator::Sub, Value::Int(m), Value::Int(n)) => return m.sub(n).map(Value::Int),
        (Operator::Mul, Value::Int(m), Value::Int(n)) => return m.mul(n).map(Value::Int),
        // To be total, m / 0 = 0 and m % 0 = m.
        (Operator::Div, Value::Int(m), Value::Int(n)) => return m.div(n).unwrap_or(Ok(Int::Small(0))).map(Value::Int),
        (Operator::Rem, Value::Int(m), Value::Int(n)) => return m.rem(n).unwrap_or(Ok(m.clone())).map(Value::Int),
        (_, Value::Int(m), Value::Int(n)) => m.cmp(n),
        (_, Value::Name(x), Value::Name(y)) => x.cmp(y),
        _ => unreachable!("the checker asks for two integers or two names"),
    };
    Ok(Value::truth(match order {
        Ordering::Less => matches!(operator, Operator::Lt | Operator::Le),
        Ordering::Equal => matches!(operator, Operator::Le | Operator::Ge),
        Ordering::Greater => matches!(operator, Operator::Gt | Operator::Ge),
    }))
}
