//! The evaluator of the metalanguage: call by value, with flat closures.
//!
//! Every checked term has a value, but it may take very long to reach. So calls are counted
//! against the current limit, and each one polls the watch.

use std::cmp::Ordering;
use std::rc::Rc;

use super::boxed::Boxed;
use super::code::{Arm, Code, Lambda, Note, Op, Origin, Pat};
use super::spec::Global;
use super::syntax::ast::Operator;
use super::value::{Closure, Parts, Value};
use crate::base::budget::Budget;
use crate::base::deep::grow;
use crate::base::int::Int;
use crate::base::watch::{self, Halt};

/// One application of a rule, or one evaluation of a `val` or an input.
pub(super) struct Evaluator<'a> {
    globals: &'a [Global],
    /// The frames of the calls in progress.
    slots: Vec<Value>,
    calls_left: u64,
    /// The last note that was passed, with the values that its reason quotes.
    pub note: Option<(Rc<Note>, Parts)>,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(globals: &'a [Global]) -> Evaluator<'a> {
        Evaluator { globals, slots: Vec::with_capacity(64), calls_left: Budget::work(), note: None }
    }

    /// The value of closed code.
    pub(super) fn run(&mut self, code: Code) -> Result<Value, Halt> {
        self.apply(function(Lambda::new(Pat::Any.into(), code, Origin::Unwritten)), &[Value::UNIT])
    }

    /// The result of a function to `[{}, t]`, if it has one.
    pub(super) fn apply_partial(&mut self, function: &Value, argument: &Value) -> Result<Option<Value>, Halt> {
        let result = self.apply(function.clone(), std::slice::from_ref(argument))?;
        Ok((result.tag() == 1).then(|| result.data().clone()))
    }

    pub(super) fn apply(&mut self, mut function: Value, mut arguments: &[Value]) -> Result<Value, Halt> {
        while let (Value::Function(closure), [argument, later @ ..]) = (&function, arguments) {
            watch::poll()?;
            self.calls_left = self.calls_left.checked_sub(1).ok_or(Halt::Work)?;
            let (lambda, frame) = (&*closure.lambda, self.slots.len());
            self.slots.resize(frame + lambda.frame, Value::UNIT);
            for (variable, value) in lambda.captures.iter().zip(&closure.held) {
                self.slots[frame + variable.slot] = value.clone();
            }
            self.matches(&lambda.parameter, argument, frame)?;
            arguments = later;
            let result = grow(|| self.eval_applied(&lambda.body, frame, &mut arguments));
            self.slots.truncate(frame);
            function = result?;
        }
        Ok(function)
    }

    #[inline]
    fn eval(&mut self, code: &Op, frame: usize) -> Result<Value, Halt> {
        match code {
            Op::Variable(variable) => Ok(self.slots[frame + variable.slot].clone()),
            _ => grow(|| self.eval_applied(code, frame, &mut &[][..])),
        }
    }

    /// Evaluates code whose value will be applied to `arguments`. A `fn` takes the next of them at
    /// once, so a curried call makes no closures.
    fn eval_applied(&mut self, mut code: &Op, frame: usize, arguments: &mut &[Value]) -> Result<Value, Halt> {
        loop {
            code = match code {
                Op::Constant(value) => return Ok(value.clone()),
                Op::Variable(_) => return self.eval(code, frame),
                Op::Global(index) => return Ok(self.globals[*index].value.clone()),
                Op::Tuple(parts) => return Ok(Value::tuple(self.each(parts, frame)?)),
                Op::Tag(tag, data) => return Ok(Value::tagged(*tag, self.eval(data, frame)?)),
                Op::Binary(operator, left, right) => {
                    return operate(*operator, &self.eval(left, frame)?, || self.eval(right, frame));
                }
                Op::Fresh(name, among) => return self.fresh(name, among, frame),
                Op::Apply(function, operands) => {
                    let (function, operands) = (self.eval(function, frame)?, self.each(operands, frame)?);
                    return self.apply(function, &operands);
                }
                Op::Fn(lambda) => {
                    let Some(argument) = arguments.split_off_first() else { return Ok(self.close(lambda, frame)) };
                    self.matches(&lambda.parameter, argument, frame)?;
                    &lambda.body
                }
                Op::Case(subject, arms) => {
                    let subject = self.eval(subject, frame)?;
                    self.choose(arms, &subject, frame)?
                }
                Op::Noted(note, action) => {
                    let quoted = note.reason.iter().flat_map(|reason| &reason.terms).map(|(term, _)| term);
                    self.note = Some((note.clone(), self.each(quoted, frame)?));
                    action
                }
            };
        }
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

    fn fresh(&mut self, name: &Op, among: &Op, frame: usize) -> Result<Value, Halt> {
        let Value::Name(name) = self.eval(name, frame)? else { unreachable!("the checker asks for a name") };
        Ok(Value::Name(self.eval(among, frame)?.fresh(&name)?))
    }

    fn choose<'c>(&mut self, arms: &'c [Arm], subject: &Value, frame: usize) -> Result<&'c Op, Halt> {
        'arms: for arm in arms {
            if self.matches(&arm.pattern, subject, frame)? {
                for guard in &arm.guards {
                    let subject = self.eval(&guard.subject, frame)?;
                    if self.matches(&guard.pattern, &subject, frame)? != guard.matches {
                        continue 'arms;
                    }
                }
                return Ok(&arm.body);
            }
        }
        unreachable!("the checker refuses a `case` that misses a value")
    }

    /// Matches a value, and binds the pattern's variables as it goes.
    #[inline]
    fn matches(&mut self, pattern: &Pat, value: &Value, frame: usize) -> Result<bool, Halt> {
        match pattern {
            Pat::Any => Ok(true),
            Pat::Bind(variable) => {
                self.slots[frame + variable.slot] = value.clone();
                Ok(true)
            }
            Pat::Same(variable) => self.slots[frame + variable.slot].equals(value),
            Pat::Literal(literal) => literal.equals(value),
            Pat::Tag(tag, _) if *tag != value.tag() => Ok(false),
            Pat::Tag(_, data) => self.all_match(std::slice::from_ref(data), std::slice::from_ref(value.data()), frame),
            Pat::Tuple(parts) => self.all_match(parts, value.parts(), frame),
        }
    }

    fn all_match(&mut self, patterns: &[Boxed<Pat>], values: &[Value], frame: usize) -> Result<bool, Halt> {
        grow(|| {
            for (pattern, value) in patterns.iter().zip(values) {
                if !self.matches(pattern, value, frame)? {
                    return Ok(false);
                }
            }
            Ok(patterns.len() == values.len())
        })
    }
}

/// What the first `count` slots hold after a match, if the value matches.
pub(super) fn bindings(pattern: &Pat, value: &Value, count: usize) -> Option<Vec<Value>> {
    let mut evaluator = Evaluator { globals: &[], slots: vec![Value::UNIT; count], calls_left: 0, note: None };
    (evaluator.matches(pattern, value, 0) == Ok(true)).then_some(evaluator.slots)
}

/// A function that captures nothing.
pub(super) fn function(lambda: Boxed<Lambda>) -> Value {
    Value::Function(Rc::new(Closure { lambda, held: Parts::new() }))
}

fn operate(operator: Operator, left: &Value, right: impl FnOnce() -> Result<Value, Halt>) -> Result<Value, Halt> {
    match operator {
        Operator::And | Operator::Or if left.is_true() == (operator == Operator::Or) => return Ok(left.clone()),
        Operator::And | Operator::Or => return right(),
        Operator::Eq | Operator::Ne => return Ok(Value::truth(left.equals(&right()?)? == (operator == Operator::Eq))),
        _ => {}
    }
    let order = match (operator, left, &right()?) {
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
