//! From terms to instructions, a function at a time, when it is first called.
//!
//! Registers are handed out like a stack. A variable keeps its register for all of its scope, which
//! is how a stuck term can be read back.

mod assembler;
mod calls;
mod conditions;
mod functions;
mod loops;
mod patterns;
mod primitives;

use super::code::{Blame, Code, Place, Variable};
use super::op::{CALLEE, Op, Reg};
use super::value::{Tag, Value};
use crate::base::deep::deeper;
use crate::base::int::Int;
use crate::base::list::List;
use crate::base::watch::Halt;
use crate::ml::rules::Passing;
use crate::ml::term::{Binary, Kind, Literal, Term, Unary};
use assembler::Compiler;

pub(super) use functions::compile;

/// Where in a function a term stands.
#[derive(Clone)]
struct At {
    locals: List<Variable>,
    /// The first register that is not in use.
    free: Reg,
}

/// What is to be done with a term's value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Then {
    Return,
    /// The register is written last, so it may be one that the term uses meanwhile.
    Put(Reg),
}

impl At {
    /// With the registers up to this one in use.
    fn above(&self, register: Reg) -> At {
        At { locals: self.locals.clone(), free: self.free.max(register + 1) }
    }

    fn binding(&self, register: Reg, is_recursive: bool, function: Option<u32>) -> At {
        let variable = Variable { place: Place::Register(register), is_recursive, function };
        At { locals: self.locals.push(variable), ..self.above(register) }
    }

    fn blame(&self, form: &Term, operands: [Option<Reg>; 2]) -> Blame {
        Blame::Form { form: form.clone(), operands, locals: self.locals.clone() }
    }

    /// Where a last instruction should put its result.
    fn destination(&self, then: Then) -> Reg {
        match then {
            Then::Return => self.free,
            Then::Put(dst) => dst,
        }
    }
}

/// A closed term of this size that is shared is compiled once, as a function without parameters.
const WORTH_SHARING: usize = 64;

impl Compiler<'_> {
    fn term(&mut self, term: &Term, at: &At, then: Then) -> Result<(), Halt> {
        if is_compiled_apart(term) { self.evaluate_apart(term, at, then) } else { self.form(term, at, then) }
    }

    fn form(&mut self, term: &Term, at: &At, then: Then) -> Result<(), Halt> {
        self.begin_term(at);
        let dst = at.destination(then);
        deeper(|| match term.kind() {
            _ if is_constant(term) => {
                let value = self.code.constant(term);
                self.give(value, at, then)
            }
            Kind::Var(index) => match self.variable(at, *index) {
                Some(variable) => {
                    let src = self.fetch(variable, dst);
                    self.deliver(src, then)
                }
                None => self.stuck(term, at),
            },
            Kind::Def(_) => self.evaluate_apart(&Passing::Value.behind_names(term).unrolled(), at, then),
            Kind::Lam(..) => self.close(term, at, dst).and_then(|_| self.deliver(dst, then)),
            Kind::Rec(..) => self.rec(term, at).and_then(|(src, _)| self.deliver(src, then)),
            Kind::App(..) => self.application(term, at, then),
            Kind::Let(pattern, bound, body) => self.binding(term, (pattern, bound, body), at, then),
            Kind::Case(subject, arms) => self.case(term, subject, arms, at, then),
            Kind::Try(body, arms) => self.try_with(term, body, arms, at, then),
            Kind::If(test, yes, no) => self.conditional(term, [test, yes, no], at, then),
            Kind::Binary(op, left, right) => self.binary(term, *op, [left, right], at, then),
            Kind::Fold(inner, _) | Kind::Unary(Unary::Unfold, inner) => self.term(inner, at, then),
            Kind::Unary(op, operand) => self.unary(term, op, operand, at, then),
            Kind::Cons(head, tail) => {
                let (head, tail, after) = self.operands([head, tail], at)?;
                self.emit(Op::Cons { dst, head, tail }).live = after.free;
                self.deliver(dst, then)
            }
            Kind::Record(labels, fields) => {
                let layout = self.code.constants.layout(labels);
                self.build(Tag::RECORD, layout, fields, at, then)
            }
            Kind::Union(label, contents) => {
                let label = self.code.constants.label(label);
                self.build(Tag::UNION, label, std::slice::from_ref(contents), at, then)
            }
            Kind::Data(constructor, argument) => {
                let constructor = self.code.constants.constructor(constructor);
                self.build(Tag::DATA, constructor, argument.as_slice(), at, then)
            }
            Kind::Prim(primitive, operands) => self.primitive(primitive, operands, at, then),
            Kind::While(test, body) => self.while_loop(test, body, at, then),
            Kind::For(direction, i, bounds, body) => self.for_loop(*direction, i, bounds, body, at, then),
            Kind::Lit(_) | Kind::Nil | Kind::Loc(_) => unreachable!("a literal is a constant"),
            Kind::Free(_) | Kind::Annot(..) | Kind::Thunk(..) | Kind::Closure(..) | Kind::Gap(_) | Kind::Marked(..) => {
                self.stuck(term, at)
            }
            Kind::Call(_) | Kind::When(..) | Kind::Capture(..) | Kind::Continuation(..) => self.decline(),
        })
    }

    fn binary(&mut self, term: &Term, op: Binary, [left, right]: [&Term; 2], at: &At, then: Then) -> Result<(), Halt> {
        let dst = at.destination(then);
        let offset = match op {
            Binary::Add => literal(right),
            Binary::Sub => literal(right).map(|n| -n),
            _ => None,
        };
        if let Some(n) = offset {
            let a = self.operand(left, at)?;
            self.emit_for(Op::AddInt { dst, a, n: n.into() }, at.blame(term, [Some(a), None])).live = at.above(a).free;
            return self.deliver(dst, then);
        }
        let instruction: fn(Reg, Reg, Reg) -> Op = match op {
            Binary::Add => |dst, a, b| Op::Add { dst, a, b },
            Binary::Sub => |dst, a, b| Op::Sub { dst, a, b },
            Binary::Mul => |dst, a, b| Op::Mul { dst, a, b },
            Binary::Div => |dst, a, b| Op::Div { dst, a, b },
            Binary::Mod => |dst, a, b| Op::Mod { dst, a, b },
            Binary::Assign => |_, cell, src| Op::Assign { cell, src },
            Binary::With => return self.decline(),
            Binary::Seq => return self.operand(left, at).and_then(|_| self.term(right, at, then)),
            Binary::And | Binary::Or => return self.connective(term, op == Binary::Or, [left, right], at, then),
            Binary::Lt | Binary::Le | Binary::Gt | Binary::Ge | Binary::Eq | Binary::Ne => {
                let no = self.label();
                self.compare(term, op, [left, right], at, (false, no))?;
                return self.truth(no, at, then);
            }
        };
        let (a, b, after) = self.operands([left, right], at)?;
        self.emit_for(instruction(dst, a, b), at.blame(term, [Some(a), Some(b)])).live = after.free;
        self.deliver(if op == Binary::Assign { b } else { dst }, then)
    }

    fn unary(&mut self, term: &Term, op: &Unary, operand: &Term, at: &At, then: Then) -> Result<(), Halt> {
        let src = self.operand(operand, at)?;
        let (dst, blame) = (at.destination(then), at.blame(term, [Some(src), None]));
        let result = match op {
            Unary::Project(label) => {
                let label = self.code.constants.label(label);
                self.emit_for(Op::Project { dst, src, label }, blame);
                dst
            }
            Unary::Test(label) => {
                let no = self.label();
                self.match_union(label, src, at.free, no, &blame);
                return self.truth(no, at, then);
            }
            Unary::Extract(label) => {
                let other_tag = self.dead_end(&blame);
                self.match_union(label, src, dst, other_tag, &blame);
                dst
            }
            Unary::Field(record, index) => {
                let (label, other_type) =
                    (self.code.constants.label(&record.fields()[*index as usize]), self.dead_end(&Blame::Rules));
                self.match_data(&record.first(), src, at.free, other_type, &Blame::Rules);
                self.emit_for(Op::Project { dst, src: at.free, label }, Blame::Rules);
                dst
            }
            Unary::Reset | Unary::Callcc => return self.decline(),
            Unary::Ref => {
                self.emit(Op::Ref { dst, src }).live = at.above(src).free;
                dst
            }
            Unary::Deref => {
                self.emit_for(Op::Deref { dst: at.free, src }, blame);
                at.free
            }
            Unary::Return | Unary::Raise => {
                self.emit(if *op == Unary::Return { Op::Finish { src } } else { Op::Raise { src } });
                return Ok(());
            }
            Unary::Unfold => src,
        };
        self.deliver(result, then)
    }

    fn build(&mut self, tag: Tag, id: u32, parts: &[Term], at: &At, then: Then) -> Result<(), Halt> {
        let (first, count) = self.put_all(parts, at)?;
        self.emit(Op::Build { tag, id, first, count }).live = first + count;
        self.deliver(first, then)
    }

    /// Evaluates terms into the first free registers. Gives the first of those, and their count.
    fn put_all(&mut self, terms: &[Term], at: &At) -> Result<(Reg, u32), Halt> {
        (at.free..).zip(terms).try_for_each(|(free, term)| self.put(term, at, free))?;
        Ok((at.free, terms.len() as u32))
    }

    /// Evaluates a term into a register, which is taken to be the first free one.
    fn put(&mut self, term: &Term, at: &At, free: Reg) -> Result<(), Halt> {
        self.term(term, &At { locals: at.locals.clone(), free }, Then::Put(free))
    }

    /// A register with the term's value: a variable's own, or else the first free one.
    fn operand(&mut self, term: &Term, at: &At) -> Result<Reg, Halt> {
        self.begin_term(at);
        match self.as_variable(term, at) {
            Some(variable) => Ok(self.fetch(variable, at.free)),
            None => self.put(term, at, at.free).map(|()| at.free),
        }
    }

    fn operands(&mut self, [left, right]: [&Term; 2], at: &At) -> Result<(Reg, Reg, At), Halt> {
        let a = self.operand(left, at)?;
        let b = self.operand(right, &at.above(a))?;
        Ok((a, b, at.above(a.max(b))))
    }

    fn variable(&self, at: &At, index: u32) -> Option<Variable> {
        self.code.variable(self.function, &at.locals, index)
    }

    fn as_variable(&self, term: &Term, at: &At) -> Option<Variable> {
        let Kind::Var(index) = term.kind() else { return None };
        self.variable(at, *index)
    }

    /// A register with the variable's value, which is `spare` if it is in none yet.
    fn fetch(&mut self, variable: Variable, spare: Reg) -> Reg {
        if variable.is_recursive {
            self.owe_unfolding();
            if variable.function == Some(self.function) {
                return CALLEE;
            }
        }
        let src = match variable.place {
            Place::Register(register) => register,
            Place::Captured(index) => {
                self.emit(Op::Captured { dst: spare, index });
                spare
            }
        };
        if !variable.is_recursive {
            return src;
        }
        self.emit(Op::Untie { dst: spare, knot: src });
        spare
    }

    fn give(&mut self, value: Value, at: &At, then: Then) -> Result<(), Halt> {
        let dst = at.destination(then);
        self.emit(Op::Load { dst, value });
        self.deliver(dst, then)
    }

    fn deliver(&mut self, src: Reg, then: Then) -> Result<(), Halt> {
        match then {
            Then::Return => _ = self.emit(Op::Return { src }),
            Then::Put(dst) if dst != src => _ = self.emit(Op::Move { dst, src }),
            Then::Put(_) => {}
        }
        Ok(())
    }

    /// If the run comes here, the rules take it over.
    fn decline(&mut self) -> Result<(), Halt> {
        self.emit_for(Op::Stuck, Blame::Rules);
        Ok(())
    }

    fn give_unit(&mut self, at: &At, then: Then) -> Result<(), Halt> {
        let unit = self.code.constant(&Term::unit());
        self.give(unit, at, then)
    }

    fn stuck(&mut self, term: &Term, at: &At) -> Result<(), Halt> {
        self.emit_for(Op::Stuck, at.blame(term, [None, None]));
        Ok(())
    }
}

fn is_constant(term: &Term) -> bool {
    term.reach() == 0 && term.is_strict_value()
}

/// Substitution can leave a term that is exponentially large in print.
fn is_compiled_apart(term: &Term) -> bool {
    term.reach() == 0 && term.size() >= WORTH_SHARING && term.is_shared() && !term.is_strict_value()
}

/// The number that a term is or names, if it is short.
fn literal(term: &Term) -> Option<i32> {
    match Passing::Value.behind_names(term).kind() {
        Kind::Lit(Literal::Int(number)) => short(number),
        _ => None,
    }
}

fn short(number: &Int) -> Option<i32> {
    match number {
        Int::Small(n) if n.unsigned_abs() < i32::MAX as u64 => Some(*n as i32),
        _ => None,
    }
}
