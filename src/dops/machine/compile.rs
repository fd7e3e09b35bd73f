//! Turns a spec's code into instructions. A register is written once on any path, so a variable is only
//! a name for one. Each function here gives `None` to decline the spec.

use std::rc::Rc;

use super::{Actor, Bytecode, Instruction, Register};
use crate::base::deep::grow;
use crate::base::list::List;
use crate::dops::code::{Arm, Code, Lambda, Note, Op, Pat, Variable};
use crate::dops::spec::Spec;
use crate::dops::syntax::ast::Operator;
use crate::dops::types::Type;
use crate::dops::value::Value;

/// Rules that share a premise each get a copy of its code, which could grow without bound.
const MOST_INSTRUCTIONS: usize = 100_000;

struct Compiler<'a> {
    spec: &'a Spec,
    code: Vec<Instruction>,
    /// Each global that is called, with its count of arguments.
    called: Vec<(usize, usize)>,
    width: usize,
    scope: Scope,
}

#[derive(Clone, Default)]
struct Scope {
    variables: List<(usize, Place)>,
    /// The first free register.
    free: Register,
    note: Option<Rc<Note>>,
}

#[derive(Clone, Copy)]
enum Place {
    In(Register),
    /// What the constructor in a register holds, which is not taken out until it is needed whole.
    Under(Register),
}

/// What is to be done with the value of some code.
#[derive(Clone, Copy)]
enum Use {
    Return,
    Keep(Register),
    /// It is an action of this judgment and this action type.
    Act(usize, usize),
}

pub(super) fn spec(spec: &Spec) -> Option<Bytecode> {
    let mut compiler = Compiler { spec, code: Vec::new(), called: Vec::new(), width: 2, scope: Scope::default() };
    let (mut rules, mut functions) = (vec![Vec::new(); spec.judgments.len()], Vec::new());
    for (index, judgment) in spec.judgments.iter().enumerate() {
        for rule in &judgment.rules {
            let arguments = [Place::Under(0), Place::In(1)];
            rules[index].push(compiler.routine(&rule.function, &arguments, Use::Act(index, rule.action))?);
        }
    }
    while let Some(&(global, count)) = compiler.called.get(functions.len()) {
        let arguments: Vec<Place> = (0..count).map(Place::In).collect();
        functions.push(compiler.routine(&spec.globals[global].value, &arguments, Use::Return)?);
    }
    Some(Bytecode { code: compiler.code, rules, functions, width: compiler.width })
}

impl Compiler<'_> {
    fn routine(&mut self, function: &Value, arguments: &[Place], then: Use) -> Option<usize> {
        let (Value::Function(closure), start) = (function, self.code.len()) else { return None };
        self.scope = Scope { free: arguments.len(), ..Scope::default() };
        for (variable, value) in closure.lambda.captures.iter().zip(&closure.held) {
            let place = Place::In(self.put(|to| Instruction::Load(to, value.clone())));
            self.scope.variables = self.scope.variables.push((variable.slot, place));
        }
        self.enter(&closure.lambda, arguments, then).map(|()| start)
    }

    fn enter(&mut self, lambda: &Lambda, arguments: &[Place], then: Use) -> Option<()> {
        let ([argument, later @ ..], mut failures) = (arguments, Vec::new()) else { return None };
        self.pattern(&lambda.parameter, *argument, &mut failures)?;
        // A parameter matches every value.
        self.land(failures);
        self.flow(&lambda.body, later, then)
    }

    /// Code that is applied to the arguments, if there are any.
    fn flow(&mut self, code: &Op, arguments: &[Place], then: Use) -> Option<()> {
        if self.code.len() > MOST_INSTRUCTIONS {
            return None;
        }
        grow(|| match (code, then) {
            (Op::Fn(lambda), _) => self.enter(lambda, arguments, then),
            (Op::Case(subject, arms), _) => self.case(subject, arms, arguments, then),
            (Op::Noted(note, action), _) => {
                self.scope.note = Some(note.clone());
                self.flow(action, arguments, then)
            }
            _ if !arguments.is_empty() => None,
            (_, Use::Act(judgment, action)) => self.action(code, judgment, action),
            (_, Use::Return) => self.value(code).map(|result| self.code.push(Instruction::Return(result))),
            (_, Use::Keep(to)) => self.value(code).map(|result| self.code.push(Instruction::Copy(to, result))),
        })
    }

    fn case(&mut self, subject: &Op, arms: &[Arm], arguments: &[Place], then: Use) -> Option<()> {
        let is_tested = arms.iter().any(|arm| *arm.pattern != Pat::Any);
        let (subject, mut exits) = (Place::In(if is_tested { self.value(subject)? } else { 0 }), Vec::new());
        for arm in arms {
            let (outer, mut failures) = (self.scope.clone(), Vec::new());
            self.pattern(&arm.pattern, subject, &mut failures)?;
            for guard in &arm.guards {
                if guard.matches {
                    self.test(&guard.subject, &guard.pattern, &mut failures)?;
                } else {
                    let (before, mut passes) = (self.scope.clone(), Vec::new());
                    self.test(&guard.subject, &guard.pattern, &mut passes)?;
                    failures.push(self.jump(Instruction::Jump(0)));
                    self.land(passes);
                    self.scope = before;
                }
            }
            self.flow(&arm.body, arguments, then)?;
            exits.extend(matches!(then, Use::Keep(_)).then(|| self.jump(Instruction::Jump(0))));
            self.land(failures);
            self.scope = outer;
        }
        self.land(exits);
        Some(())
    }

    fn action(&mut self, code: &Op, judgment: usize, action: usize) -> Option<()> {
        let by = Actor { judgment, note: self.scope.note.take() };
        let end = match code {
            Op::Tag(0, _) => {
                let reason = by.note.as_ref().and_then(|note| note.reason.as_ref());
                Instruction::Block(
                    self.values(reason.iter().flat_map(|reason| &reason.terms).map(|(term, _)| term))?,
                    by,
                )
            }
            Op::Tag(1, output) => Instruction::Finish(self.value(output)?, by),
            Op::Tag(part, request) => {
                let ((term, input, resumption), (asked, action)) =
                    (request.as_request()?, self.spec.actions[action].asks[part - 2]);
                let (premise, is_last) = ((asked, self.value(term)?, self.value(input)?), resumption.only_returns);
                let output = self.put(|at| Instruction::Ask { at, premise, is_last, by });
                return self.enter(resumption, &[Place::In(output)], Use::Act(judgment, action));
            }
            _ => return None,
        };
        self.code.push(end);
        Some(())
    }

    fn value(&mut self, code: &Op) -> Option<Register> {
        grow(|| {
            let to = self.scope.free;
            let instruction: Box<dyn FnOnce(Register) -> Instruction> = match code {
                Op::Variable(variable) => return self.place(variable).map(|place| self.register(place)),
                Op::Constant(value) => Box::new(|to| Instruction::Load(to, value.clone())),
                Op::Global(index) => {
                    let value = self.spec.globals[*index].value.clone();
                    Box::new(|to| Instruction::Load(to, value))
                }
                Op::Tuple(parts) => return self.build(None, parts),
                Op::Tag(tag, data) if let Op::Tuple(fields) = &**data => return self.build(Some(*tag), fields),
                &Op::Tag(tag, ref data) => {
                    let data = self.value(data)?;
                    Box::new(move |to| Instruction::Tag(to, tag, data))
                }
                Op::Apply(function, arguments) => return self.call(function, arguments),
                Op::Case(..) | Op::Noted(..) | Op::Fn(_) => {
                    self.reserve(1);
                    self.scope.free += 1;
                    return self.flow(code, &[], Use::Keep(to)).map(|()| to);
                }
                Op::Binary(operator @ (Operator::And | Operator::Or), left, right) => {
                    let left = self.value(left)?;
                    let to = self.put(|to| Instruction::Copy(to, left));
                    let skip =
                        self.jump(Instruction::JumpUnless(to, Value::truth(*operator == Operator::And).tag(), 0));
                    self.flow(right, &[], Use::Keep(to))?;
                    self.land(vec![skip]);
                    return Some(to);
                }
                Op::Binary(_, left, right) | Op::Equal(_, left, right) | Op::Fresh(left, right) => {
                    let (left, right) = (self.value(left)?, self.value(right)?);
                    Box::new(move |to| match *code {
                        Op::Binary(operator, ..) => Instruction::Binary(to, operator, left, right),
                        Op::Equal(ty, ..) => Instruction::Equal(to, ty, left, right),
                        _ => Instruction::Fresh(to, left, right),
                    })
                }
            };
            Some(self.put(instruction))
        })
    }

    fn values<'c>(&mut self, parts: impl IntoIterator<Item = &'c Code>) -> Option<Box<[Register]>> {
        parts.into_iter().map(|part| self.value(part)).collect()
    }

    fn build(&mut self, tag: Option<usize>, fields: &[Code]) -> Option<Register> {
        let fields = self.values(fields)?;
        Some(self.put(|to| Instruction::Build(to, tag, fields)))
    }

    fn call(&mut self, function: &Op, arguments: &[Code]) -> Option<Register> {
        let &Op::Global(global) = function else { return None };
        let (key, arguments) = ((global, arguments.len()), self.values(arguments)?);
        let function = self.called.iter().position(|called| *called == key).unwrap_or(self.called.len());
        self.called.extend((function == self.called.len()).then_some(key));
        self.reserve(arguments.len());
        Some(self.put(|at| Instruction::Call(at, function, arguments)))
    }

    fn test(&mut self, subject: &Op, pattern: &Pat, failures: &mut Vec<usize>) -> Option<()> {
        let place = match (subject, pattern) {
            (Op::Tuple(parts), Pat::Tuple(patterns)) => {
                let parts = self.values(parts)?;
                return patterns
                    .iter()
                    .zip(parts)
                    .try_for_each(|(pattern, part)| self.pattern(pattern, Place::In(part), failures));
            }
            (Op::Variable(variable), _) => self.place(variable)?,
            _ => Place::In(self.value(subject)?),
        };
        self.pattern(pattern, place, failures)
    }

    /// Adds to `failures` each jump that is taken if the value does not match.
    fn pattern(&mut self, pattern: &Pat, place: Place, failures: &mut Vec<usize>) -> Option<()> {
        let (wanted, ty) = match pattern {
            Pat::Any => return Some(()),
            Pat::Bind(variable) => {
                self.scope.variables = self.scope.variables.push((variable.slot, place));
                return Some(());
            }
            Pat::Tag(tag, data) => {
                let subject = self.register(place);
                failures.push(self.jump(Instruction::JumpUnless(subject, *tag, 0)));
                return grow(|| self.pattern(data, Place::Under(subject), failures));
            }
            Pat::Tuple(parts) => {
                let (Place::In(whole) | Place::Under(whole)) = place;
                return parts.iter().enumerate().filter(|(_, part)| ***part != Pat::Any).try_for_each(
                    |(index, part)| {
                        let field = Place::In(self.put(|to| Instruction::Field(to, whole, index)));
                        grow(|| self.pattern(part, field, failures))
                    },
                );
            }
            Pat::Same(variable) => (self.place(variable).map(|place| self.register(place))?, variable.ty),
            Pat::Literal(literal) => (self.put(|to| Instruction::Load(to, literal.clone())), Type::INT),
        };
        let subject = self.register(place);
        let is_same = self.put(|to| Instruction::Equal(to, ty, wanted, subject));
        failures.push(self.jump(Instruction::JumpUnless(is_same, Value::truth(true).tag(), 0)));
        Some(())
    }

    fn place(&self, variable: &Variable) -> Option<Place> {
        self.scope.variables.iter().find(|(slot, _)| *slot == variable.slot).map(|(_, place)| *place)
    }

    fn register(&mut self, place: Place) -> Register {
        match place {
            Place::In(register) => register,
            Place::Under(whole) => self.put(|to| Instruction::Data(to, whole)),
        }
    }

    /// Adds an instruction that fills a new register.
    fn put(&mut self, instruction: impl FnOnce(Register) -> Instruction) -> Register {
        self.reserve(1);
        self.code.push(instruction(self.scope.free));
        self.scope.free += 1;
        self.scope.free - 1
    }

    fn reserve(&mut self, count: usize) {
        self.width = self.width.max(self.scope.free + count);
    }

    fn jump(&mut self, instruction: Instruction) -> usize {
        self.code.push(instruction);
        self.code.len() - 1
    }

    /// Makes these jumps come to the next instruction.
    fn land(&mut self, jumps: Vec<usize>) {
        let here = self.code.len();
        for jump in jumps {
            if let Instruction::Jump(place) | Instruction::JumpUnless(_, _, place) = &mut self.code[jump] {
                *place = here;
            }
        }
    }
}
