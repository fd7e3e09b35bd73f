//! From the machine's values back to closed terms. What is shared in the heap is shared in the term.

use rustc_hash::FxHashMap;

use super::cells::location;
use super::code::{Blame, Function, Place};
use super::machine::Machine;
use super::op::{ARGUMENTS, CALLEE, Reg};
use super::value::{Tag, Value};
use crate::base::watch::{self, Halt};
use crate::language::Phrase;
use crate::ml::rules::Passing;
use crate::ml::rules::contraction::{Blocked, choose_arm, contract, handling_of, rec_of_non_value, unknown_location};
use crate::ml::term::{Gap, Kind, Term};

pub(super) struct Reader<'a> {
    machine: &'a Machine,
    done: FxHashMap<Value, Term>,
    /// It gives up with [`Halt::Work`] after this many objects.
    most: usize,
    /// The cells whose locations have been read. Their contents have not.
    pub cells_met: Vec<Value>,
}

enum Task {
    Read(Value),
    /// The terms for this many parts of the object are ready.
    Assemble(Value, usize),
}

impl<'a> Reader<'a> {
    pub(super) fn new(machine: &'a Machine, most: usize) -> Reader<'a> {
        Reader { machine, done: FxHashMap::default(), most, cells_met: Vec::new() }
    }

    pub(super) fn term(&mut self, value: Value) -> Result<Term, Halt> {
        let (mut tasks, mut terms) = (vec![Task::Read(value)], Vec::new());
        while let Some(task) = tasks.pop() {
            watch::poll()?;
            match task {
                Task::Read(value) if !value.is_object() => terms.push(self.atom(value)),
                Task::Read(object) if self.done.contains_key(&object) => terms.push(self.done[&object].clone()),
                Task::Read(object) => {
                    self.most = self.most.checked_sub(1).ok_or(Halt::Work)?;
                    let parts = self.machine.heap.parts(object);
                    tasks.push(Task::Assemble(object, parts.len()));
                    tasks.extend(parts.iter().rev().map(|&part| Task::Read(part)));
                }
                Task::Assemble(object, count) => {
                    let first = terms.len() - count;
                    let term = self.assemble(object, &terms[first..])?;
                    self.done.insert(object, term.clone());
                    terms.truncate(first);
                    terms.push(term);
                }
            }
        }
        Ok(terms.swap_remove(0))
    }

    /// Each object that has been read, and its term.
    pub(super) fn into_objects(self) -> FxHashMap<Value, Term> {
        self.done
    }

    fn atom(&self, value: Value) -> Term {
        Term::new(match value.tag() {
            Tag::CONSTANT => return self.machine.code.constants.terms[value.index()].clone(),
            Tag::NIL => Kind::Nil,
            _ => self.machine.heap.as_literal(value).map_or(Kind::Gap(Gap::Elided), Kind::Lit),
        })
    }

    fn assemble(&mut self, object: Value, parts: &[Term]) -> Result<Term, Halt> {
        let Machine { code, heap, .. } = self.machine;
        Ok(Term::new(match object.tag() {
            Tag::CONS => Kind::Cons(parts[0].clone(), parts[1].clone()),
            Tag::RECORD => Kind::Record(code.constants.layouts[heap.id(object)].labels.clone(), parts.into()),
            Tag::UNION => Kind::Union(code.constants.labels[heap.id(object)].clone(), parts[0].clone()),
            Tag::DATA => Kind::Data(code.constants.constructors[heap.id(object)].0.clone(), parts.first().cloned()),
            Tag::CLOSURE => return closed(&code.functions[object.function()], parts),
            Tag::PARTIAL => return partly_applied(&parts[0], &parts[1..]),
            Tag::KNOT => return Ok(parts[0].clone()),
            _ => {
                self.cells_met.push(object);
                Kind::Loc(location(heap, object))
            }
        }))
    }

    fn terms(&mut self, values: &[Value]) -> Result<Vec<Term>, Halt> {
        values.iter().map(|&value| self.term(value)).collect()
    }

    /// The call that the frame at `base` is evaluating.
    pub(super) fn call(&mut self, function: &Function, base: usize) -> Result<Term, Halt> {
        let Machine { heap, stack, .. } = self.machine;
        let captured = if function.captures.is_empty() { &[] } else { heap.fields(stack[base + CALLEE as usize]) };
        let callee = closed(function, &self.terms(captured)?)?;
        let arguments = self.terms(&stack[base + ARGUMENTS as usize..][..function.arity.into()])?;
        Ok(arguments.into_iter().fold(callee, |callee, argument| Term::new(Kind::App(callee, argument))))
    }

    /// The redex at which the machine is stuck, and what the rules say of it.
    pub(super) fn stuck(&mut self) -> Result<(Term, Phrase), Halt> {
        let redex = self.redex()?;
        let verdict = match redex.kind() {
            Kind::Rec(..) => return Ok((redex, rec_of_non_value())),
            Kind::Try(raised, arms) => choose_arm(arms, raised, Passing::Value, &Default::default()).err(),
            form => contract(form, Passing::Value, &Default::default()).err(),
        };
        let operand = redex.kind().child(0).map(|operand| Passing::Value.behind_names(operand).kind());
        let why = match (verdict, operand) {
            (Some(Blocked::Stuck(why)), _) => *why,
            (Some(Blocked::Halt(halt)), _) => return Err(halt),
            (None, Some(Kind::Loc(loc))) => unknown_location(*loc),
            _ => Phrase::quoting("no rule applies to {}", [&redex]),
        };
        match redex.kind() {
            Kind::Try(raised, arms) => Ok((Term::new(handling_of(raised.clone(), arms.clone())), why)),
            _ => Ok((redex, why)),
        }
    }

    fn redex(&mut self) -> Result<Term, Halt> {
        let machine = self.machine;
        let site = &machine.code.sites[machine.pc];
        match (&site.blame, site.function) {
            (Some(Blame::Form { form, operands, locals }), Some(function)) => {
                let mut redex = form.kind().clone();
                for (index, register) in (0..).zip(operands) {
                    if let (Some(child), Some(register)) = (redex.child_mut(index), register) {
                        *child = self.term(machine.register(*register))?;
                    }
                }
                let reader = std::cell::RefCell::new(self);
                Term::new(redex).map_vars(0, &|index, _| {
                    let variable = machine.code.variable(function, locals, index);
                    reader.borrow_mut().term(variable.map_or(Value::UNKNOWN, |variable| match variable.place {
                        Place::Register(register) => machine.register(register),
                        Place::Captured(index) => machine.heap.field(machine.register(CALLEE), index as usize),
                    }))
                })
            }
            (Some(Blame::Argument(index)), _) => {
                let last = ARGUMENTS + Reg::from(*index);
                let terms = self.terms(&machine.stack[machine.base..][CALLEE as usize..last as usize])?;
                Ok(Term::new(Kind::App(partly_applied(&terms[0], &terms[1..])?, self.term(machine.register(last))?)))
            }
            _ => Ok(self.atom(Value::UNKNOWN)),
        }
    }
}

/// A function's term, with the values that its closure holds for its free variables.
fn closed(function: &Function, captured: &[Term]) -> Result<Term, Halt> {
    let position = |index| function.captures.partition_point(|(captured, _)| *captured < index);
    function.term.map_vars(0, &|index, _| Ok(captured[position(index)].clone()))
}

/// The λ that is left when the outer ones have had their arguments.
fn partly_applied(function: &Term, arguments: &[Term]) -> Result<Term, Halt> {
    arguments.iter().try_fold(function.clone(), |function, argument| {
        match Passing::Value.behind_names(&function).unrolled().kind() {
            Kind::Lam(pattern, body) if pattern.binds() == 0 => Ok(body.clone()),
            Kind::Lam(_, body) => body.instantiate(std::slice::from_ref(argument)),
            _ => Ok(Term::new(Kind::App(function, argument.clone()))),
        }
    })
}
