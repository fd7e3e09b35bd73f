//! The types of terms. A type that is expected flows inwards, so that a fault is found at the
//! smallest term that has it.

use std::slice;

use super::{Checker, Size, suggestion};
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::base::words::counted;
use crate::dops::code::{Arm, Code, Lambda, Op, Origin, Pat, Pattern, Variable};
use crate::dops::eval::function;
use crate::dops::syntax::ast::{self, Kind, Operator, Term, Ty};
use crate::dops::types::{Constructor, Shape, Type};
use crate::dops::value::Value;

type Checked = Result<(Code, Type), Error>;

/// Functions that every spec has, unless it uses their names for something else.
const BUILT_IN: [&str; 2] = ["fresh", "not"];

impl Checker<'_> {
    pub(in crate::dops) fn check(&mut self, term: &Term, expected: Type) -> Result<Code, Error> {
        Ok(self.term(term, Some(expected))?.0)
    }

    pub(super) fn term(&mut self, term: &Term, expected: Option<Type>) -> Checked {
        let (code, ty) = deeper(|| self.infer(term, expected))?;
        match expected {
            Some(expected) if expected != ty => Err(self.mismatch(term, ty, expected)),
            _ => Ok((code, ty)),
        }
    }

    fn infer(&mut self, term: &Term, expected: Option<Type>) -> Checked {
        match &*term.kind {
            Kind::Int(number) => Ok((Op::Constant(Value::Int(number.clone())).into(), Type::INT)),
            Kind::Quoted(name) => Ok((Op::Constant(Value::Name(name.clone())).into(), Type::NAME)),
            Kind::Word(_) => self.application(term, &[]),
            Kind::Apply(head, arguments) => self.application(head, arguments),
            Kind::Fn(parameter, annotation, body) => {
                self.lambda(parameter, annotation.as_ref(), body, term.span, expected)
            }
            Kind::Tuple(parts) => self.tuple(parts, term.span, expected),
            Kind::Inject(index, annotation, data) => {
                self.injection(*index, annotation.as_ref(), data, term.span, expected)
            }
            Kind::Let(pattern, subject, body) => {
                let arm = ast::Arm { pattern: pattern.clone(), body: body.clone() };
                self.case(subject, slice::from_ref(&arm), ("this `let`", pattern.span), expected)
            }
            Kind::Case(subject, arms) => {
                let head = Span::new(term.span.start(), subject.span.end());
                self.case(subject, arms, ("this `case`", head), expected)
            }
            Kind::If(test, then, otherwise) => {
                let (test, (then, ty)) = (self.check(test, Type::BOOL)?, self.term(then, expected)?);
                Ok((conditional(test, then, self.check(otherwise, ty)?), ty))
            }
            Kind::Binary(operator, left, right) => self.operation(*operator, left, right),
            Kind::Typed(inner, annotation) => self.term(inner, Some(self.ty(annotation)?)),
        }
    }

    fn mismatch(&self, term: &Term, found: Type, expected: Type) -> Error {
        let head = match &*term.kind {
            Kind::Apply(head, _) => head.word().map(|word| format!("this use of `{word}`")),
            _ => term.word().map(|word| format!("`{word}`")),
        };
        let (this, shown) = (head.unwrap_or("this".into()), self.show(found));
        let error = self.fault(format!("{this} has type {shown}, but {} is expected", self.show(expected)), term.span);
        error.hint_if(match (self.spec.types.shape(found), term.word()) {
            (Shape::Arrow(Type::UNIT, to), Some(word)) if to == expected => Some(format!("write `{word}{{}}`")),
            (Shape::Arrow(_, to), _) if to == expected => Some("it lacks an argument".into()),
            _ => self.wrapper(found, expected),
        })
    }

    /// Advice on making an `expected` from a `found`, if there is just one way.
    fn wrapper(&self, found: Type, expected: Type) -> Option<String> {
        let types = &self.spec.types;
        let mut fitting = (0..).map_while(|tag| Some((tag, types.variant(expected, tag)?))).filter(|v| v.1 == found);
        let (tag, _) = fitting.next().filter(|_| fitting.next().is_none())?;
        Some(match types.constructors(expected).get(tag) {
            Some(constructor) => format!("apply `{}` to it", constructor.name),
            None => format!("inject it: `in({tag}, {}, …)`", types.show(expected)),
        })
    }

    fn application(&mut self, head: &Term, arguments: &[Term]) -> Checked {
        let ((callee, mut ty), later) = match head.word() {
            Some(word) => self.word(word, head.span, arguments)?,
            None => (self.term(head, None)?, arguments),
        };
        let mut operands = Vec::new();
        for argument in later {
            let Shape::Arrow(from, to) = self.spec.types.shape(ty) else {
                let this = head.word().map_or("this".into(), |word| format!("`{word}`"));
                let problem = match arguments.len() - later.len() + operands.len() {
                    0 => format!("{this} has type {}, so it takes no argument", self.show(ty)),
                    taken => format!("{this} takes only {}", counted(taken as u64, "argument")),
                };
                return Err(self.fault(problem, argument.span));
            };
            operands.push(self.check(argument, from)?);
            ty = to;
        }
        Ok((if operands.is_empty() { callee } else { Op::Apply(callee, operands).into() }, ty))
    }

    /// A word with as many of its arguments as it must have at once, and the rest of them.
    fn word<'t>(
        &mut self,
        word: &Name,
        span: Span,
        arguments: &'t [Term],
    ) -> Result<((Code, Type), &'t [Term]), Error> {
        let spec = self.spec;
        if let Some(local) = self.local(word) {
            return Ok(((Op::Variable(local.variable.clone()).into(), local.variable.ty), arguments));
        }
        if let Some(constructor) = spec.types.constructor(word) {
            let [data, later @ ..] = arguments else { return Ok((self.constructor_function(constructor), &[])) };
            let data = self.check(data, constructor.data).map_err(|error| self.about(constructor, data, error))?;
            return Ok(((Op::Tag(constructor.tag, data).into(), constructor.owner), later));
        }
        if let Some((value, ty)) = (self.named)(word) {
            return Ok(((Op::Constant(value).into(), ty), arguments));
        }
        if let Some(&index) = spec.global_names.get(word) {
            if self.recursive.contains(&index) {
                self.recursive_call(word, span, arguments.first())?;
            }
            return Ok(((Op::Global(index).into(), spec.globals[index].ty), arguments));
        }
        match (&**word, arguments) {
            ("not", [test, later @ ..]) => Ok(((negation(self.check(test, Type::BOOL)?), Type::BOOL), later)),
            ("fresh", [name, among, later @ ..]) => {
                let code = Op::Fresh(self.check(name, Type::NAME)?, self.data(among, "`fresh` cannot look inside")?.0);
                Ok(((code.into(), Type::NAME), later))
            }
            ("not", _) => Err(self.fault("`not` needs its argument here", span)),
            ("fresh", _) => Err(self.fault("`fresh` needs a name, and a value whose names it must avoid", span)),
            _ => Err(self.unbound(word, span)),
        }
    }

    /// Names the constructor in an error about its data as a whole.
    pub(super) fn about(&self, constructor: &Constructor, data: &Term, error: Error) -> Error {
        let is_direct = match &*data.kind {
            Kind::Tuple(parts) => parts.iter().any(|part| Some(part.span) == error.span()),
            _ => false,
        };
        let holds = || format!("`{}` holds {}", constructor.name, self.show(constructor.data));
        let is_about_data = (is_direct || error.span() == Some(data.span)) && error.hints.is_empty();
        error.hint_if(is_about_data.then(holds))
    }

    fn unbound(&self, word: &Name, span: Span) -> Error {
        let locals = self.scope.iter().map(|local| &local.variable.name);
        let constructors = self.spec.types.all_constructors().map(|constructor| &constructor.name);
        let known = locals.chain(self.spec.global_names.keys()).chain(constructors).map(|name| &**name);
        let hint = match &**word {
            "_" => Some("`_` can stand only in a pattern".into()),
            "judgment" | "notation" | "core" => Some(format!("to begin a declaration, `{word}` must start its line")),
            _ => suggestion(word, known.chain(BUILT_IN)),
        };
        let fallback = match word.starts_with(char::is_uppercase) {
            true if self.owner.is_empty() => format!("`:rules` lists the constructors of `{}`", self.spec.name),
            true => "a function must be declared before its uses, and only a `rec` can call itself".into(),
            false => format!("a variable must be bound before it is used; the name itself is written `'{word}`"),
        };
        self.unknown(format!("`{word}` is not defined"), span).hint(hint.unwrap_or(fallback))
    }

    /// The rule that makes every function total.
    fn recursive_call(&self, name: &Name, span: Span, argument: Option<&Term>) -> Result<(), Error> {
        let error = match argument {
            Some(argument) if self.size(argument) == Size::StrictPart => return Ok(()),
            Some(argument) => self.fault(
                format!("this call of `{name}` is not on a strict part of the matched argument"),
                span.to(argument.span),
            ),
            None => self.fault(format!("`{name}` is used without the argument on which it recurses"), span),
        };
        Err(error.hint("so that it always ends, a `rec` may recurse only on a variable from inside its pattern"))
    }

    fn size(&self, term: &Term) -> Size {
        term.word().and_then(|word| self.local(word)).map_or(Size::Unrelated, |local| local.size)
    }

    /// `fn x => C x`.
    fn constructor_function(&self, constructor: &Constructor) -> (Code, Type) {
        let x = Variable { slot: 0, name: Name::new("x"), ty: constructor.data };
        let body = Op::Tag(constructor.tag, Op::Variable(x.clone()).into());
        let value = function(Lambda::new(Pat::Bind(x).into(), body.into(), Origin::Written(constructor.span)));
        (Op::Constant(value).into(), self.spec.types.of(Shape::Arrow(constructor.data, constructor.owner)))
    }

    fn lambda(
        &mut self,
        parameter: &Term,
        annotation: Option<&Ty>,
        body: &Term,
        span: Span,
        expected: Option<Type>,
    ) -> Checked {
        let wanted = match expected.map(|ty| self.spec.types.shape(ty)) {
            Some(Shape::Arrow(from, to)) => Some((from, to)),
            _ => None,
        };
        let from = match (annotation, wanted) {
            (Some(written), _) => self.ty(written)?,
            (None, Some((from, _))) => from,
            (None, None) => {
                return Err(self
                    .fault("the type of this parameter is not known", parameter.span)
                    .hint("write `fn x : t => m`"));
            }
        };
        if let (Some(written), Some((wanted, _))) = (annotation, wanted)
            && wanted != from
        {
            let problem = format!("this parameter has type {}, but it is given {}", self.show(from), self.show(wanted));
            return Err(self.fault(problem, written.span));
        }
        self.scoped(|checker| {
            let parameter = checker.parameter(parameter, from)?;
            let (body, to) = checker.term(body, wanted.map(|(_, to)| to))?;
            let code = Op::Fn(Lambda::new(parameter, body, Origin::Written(span)));
            Ok((code.into(), checker.spec.types.of(Shape::Arrow(from, to))))
        })
    }

    fn tuple(&mut self, parts: &[Term], span: Span, expected: Option<Type>) -> Checked {
        let wanted = expected.map(|ty| self.spec.types.fields(ty)).unwrap_or_default();
        if let Some(expected) = expected.filter(|_| !wanted.is_empty() && wanted.len() != parts.len()) {
            let (found, shown) = (counted(parts.len() as u64, "part"), self.show(expected));
            return Err(self.fault(format!("this tuple has {found}, but {shown} has {}", wanted.len()), span));
        }
        let checked = parts.iter().enumerate().map(|(index, part)| self.term(part, wanted.get(index).copied()));
        let (codes, fields): (Vec<Code>, Vec<Type>) = checked.collect::<Result<_, _>>()?;
        Ok((Op::Tuple(codes).into(), self.spec.types.of(Shape::Product(fields.into()))))
    }

    fn injection(
        &mut self,
        index: usize,
        annotation: Option<&Ty>,
        data: &Term,
        span: Span,
        expected: Option<Type>,
    ) -> Checked {
        let unknown = || self.fault("the type of this injection is not known", span).hint("write `in(i, t, m)`");
        let sum = annotation.map_or_else(|| expected.ok_or_else(unknown), |written| self.ty(written))?;
        let part = self.summand(sum, index, span)?;
        if part == Type::EMPTY && !self.term(data, None).is_ok_and(|(_, ty)| ty == part) {
            let written = annotation.and_then(|written| match &*written.kind {
                ast::TyKind::Named(name) => Some(format!("`{name}`")),
                _ => None,
            });
            let problem = format!("part {index} of {} is `[]`, which has no values", written.unwrap_or(self.show(sum)));
            return Err(self.fault(problem, span).hint_if(match index {
                0 => Some("a rule can block only if part 0 of its action type is `{}`"),
                1 => Some("a rule can give its output only if part 1 of its action type is the output type"),
                _ => None,
            }));
        }
        Ok((Op::Tag(index, self.check(data, part)?).into(), sum))
    }

    pub(super) fn summand(&self, sum: Type, index: usize, span: Span) -> Result<Type, Error> {
        let Shape::Sum(parts) = self.spec.types.shape(sum) else {
            return Err(self.fault(format!("`in` needs a sum type, but here the type is {}", self.show(sum)), span));
        };
        let too_few = || format!("{} has only {}, counted from 0", self.show(sum), counted(parts.len() as u64, "part"));
        parts.get(index).copied().ok_or_else(|| self.fault(too_few(), span))
    }

    fn case(&mut self, subject: &Term, arms: &[ast::Arm], this: (&str, Span), expected: Option<Type>) -> Checked {
        let (code, ty) = self.term(subject, None)?;
        let sizes = match &*subject.kind {
            Kind::Tuple(parts) => parts.iter().map(|part| self.size(part)).collect(),
            _ => vec![self.size(subject)],
        };
        let (arms, result) = self.arms(arms, (ty, &sizes), this, expected)?;
        Ok((Op::Case(code, arms).into(), result))
    }

    /// Arms that match a value of this type, whose size, or whose parts' sizes, are known.
    pub(super) fn arms(
        &mut self,
        written: &[ast::Arm],
        (ty, sizes): (Type, &[Size]),
        (this, span): (&str, Span),
        mut result: Option<Type>,
    ) -> Result<(Vec<Arm>, Type), Error> {
        let mut arms = Vec::new();
        for arm in written {
            self.scoped(|checker| {
                let pattern = checker.sized_pattern(&arm.pattern, ty, sizes)?;
                let (body, found) = checker.term(&arm.body, result)?;
                result = Some(found);
                arms.push(Arm::new(pattern, body));
                Ok(())
            })?;
        }
        let patterns: Vec<(Pattern, Span)> =
            arms.iter().zip(written).map(|(arm, written)| (arm.pattern.clone(), written.pattern.span)).collect();
        self.cover(&patterns, ty, this, span)?;
        Ok((arms, result.unwrap_or(Type::EMPTY)))
    }

    fn operation(&mut self, operator: Operator, left: &Term, right: &Term) -> Checked {
        use Operator::{Add, And, Div, Eq, Ge, Gt, Le, Lt, Mul, Ne, Or, Rem, Sub};
        let ((code, operands), result) = match operator {
            Add | Sub | Mul | Div | Rem => (self.term(left, Some(Type::INT))?, Type::INT),
            And | Or => (self.term(left, Some(Type::BOOL))?, Type::BOOL),
            Eq | Ne => (self.data(left, "`=` cannot compare")?, Type::BOOL),
            Lt | Le | Gt | Ge => match self.term(left, None)? {
                ordered @ (_, Type::INT | Type::NAME) => (ordered, Type::BOOL),
                (_, other) => {
                    let problem =
                        format!("this has type {}, but only integers and names have an order", self.show(other));
                    return Err(self.fault(problem, left.span));
                }
            },
        };
        let right = self.check(right, operands)?;
        let code = match operator {
            Eq => Op::Equal(operands, code, right).into(),
            Ne => negation(Op::Equal(operands, code, right).into()),
            _ => Op::Binary(operator, code, right).into(),
        };
        Ok((code, result))
    }

    /// A term of any type that holds no function.
    fn data(&mut self, term: &Term, refusal: &str) -> Checked {
        let (code, ty) = self.term(term, None)?;
        if self.spec.types.holds_function(ty) {
            return Err(self.fault(format!("{refusal} functions, and this has type {}", self.show(ty)), term.span));
        }
        Ok((code, ty))
    }
}

fn negation(test: Code) -> Code {
    let [yes, no] = [true, false].map(|holds| Op::Constant(Value::truth(holds)).into());
    conditional(test, no, yes)
}

fn conditional(test: Code, then: Code, otherwise: Code) -> Code {
    Op::Case(test, vec![Arm::new(Pat::truth(), then), Arm::new(Pat::Any.into(), otherwise)]).into()
}
