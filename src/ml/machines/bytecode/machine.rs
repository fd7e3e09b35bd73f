//! The state of the machine, and what it does when its inner loop traps.

use super::cells::Cells;
use super::code::{Code, FINISH};
use super::compile::compile;
use super::frame::SMALL_FRAME;
use super::heap::Heap;
use super::meter::{LimitReached, Meter};
use super::op::{Address, CALLEE, Op, Reg};
use super::processor::Trap;
use super::value::{MAX_FUNCTIONS, Range, Small, Value};
use crate::base::budget::Budget;
use crate::base::int::Int;
use crate::base::watch::{self, Halt};
use crate::ml::term::{Binary, Literal, Store, Term};

pub(super) struct Machine {
    pub code: Code,
    pub heap: Heap,
    /// Every word in it is a valid value, in use or not.
    pub stack: Vec<Value>,
    pub handlers: Vec<Handler>,
    pub cells: Cells,
    pub meter: Meter,
    /// The address of the next instruction.
    pub pc: usize,
    /// Where the current frame begins.
    pub base: usize,
    /// The constant `()`.
    pub unit: Value,
    /// How many objects have been read back for primitives.
    pub reads: usize,
}

pub(super) struct Handler {
    pub base: u32,
    pub dst: Reg,
    pub to: Address,
}

pub(super) enum Stop {
    Value(Value),
    Raised(Value),
    /// At the next instruction.
    Stuck,
    Limit,
    Halt(Halt),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Stop {
        Stop::Halt(halt)
    }
}

impl From<LimitReached> for Stop {
    fn from(_: LimitReached) -> Stop {
        Stop::Limit
    }
}

/// By how many words the part of the stack that is in use grows at a time.
const STACK_STEP: usize = if cfg!(test) { 0 } else { 2048 };

impl Machine {
    /// A machine that is about to evaluate a closed term.
    pub(super) fn new(term: &Term, store: Store, budget: Budget) -> Machine {
        let mut machine = Machine {
            code: Code::new(),
            heap: Heap::new(),
            stack: vec![Value::pair(FINISH, 0)],
            handlers: Vec::new(),
            cells: Cells::new(store),
            meter: Meter::new(budget),
            pc: 0,
            base: 0,
            unit: Value::ZERO,
            reads: 0,
        };
        machine.unit = machine.code.constant(&Term::unit());
        if term.is_strict_value() {
            machine.stack[0] = machine.code.constant(term);
        } else {
            let main = machine.code.closed_function(term);
            machine.pc = machine.code.functions[main as usize].entry as usize;
        }
        machine
    }

    /// Runs until the run stops, or else has spent at least this much.
    pub(super) fn run_until(&mut self, spent: u64) -> Result<(), Stop> {
        while self.code.functions.len() <= MAX_FUNCTIONS {
            match self.execute() {
                Trap::Hard => self.do_hard_case().or_else(|stop| self.pay_debt().and(Err(stop)))?,
                Trap::HeapFull => self.collect()?,
                Trap::Unprepared => self.prepare_frame()?,
                Trap::Spent(toll) => {
                    self.meter.refuel(toll)?;
                    self.prepare_frame()?;
                    watch::progress(self.meter.spent(), &self.meter.budget);
                    if self.meter.spent() >= spent {
                        return Ok(());
                    }
                }
            }
        }
        Err(Halt::Work.into())
    }

    pub(super) fn register(&self, register: Reg) -> Value {
        self.stack[self.base + register as usize]
    }

    /// The rules would have met the limit before whatever stops the run here.
    fn pay_debt(&mut self) -> Result<(), Stop> {
        Ok(self.meter.pay(self.code.sites[self.pc].owed)?)
    }

    /// Sees that the current function has its code and its registers.
    fn prepare_frame(&mut self) -> Result<(), Halt> {
        if let Some(function) = self.code.uncompiled(self.pc) {
            self.pc = self.code.ops.len();
            compile(&mut self.code, function)?;
        }
        let needed = self.base + self.code.frame_size.max(SMALL_FRAME);
        if self.stack.len() < needed {
            // The inner loop counts registers in 32 bits.
            i32::try_from(needed).map_err(|_| Halt::Memory)?;
            if self.stack.capacity() < needed + STACK_STEP {
                afford(self.stack.capacity())?;
            }
            self.stack.resize(needed + STACK_STEP, Value::ZERO);
        }
        watch::check()
    }

    /// The registers that are not in use are cleared, since what they point at may be freed.
    pub(super) fn collect(&mut self) -> Result<(), Halt> {
        afford(self.heap.len())?;
        self.stack.truncate(self.base + self.code.sites[self.pc].live as usize);
        self.heap.collect(self.stack.iter_mut().chain(self.cells.roots()), self.code.frame_size);
        if self.heap.is_full() { Err(Halt::Memory) } else { self.prepare_frame() }
    }

    /// Does the next instruction, or makes it easy enough for the inner loop.
    fn do_hard_case(&mut self) -> Result<(), Stop> {
        let at = |register| self.register(register);
        match self.code.ops[self.pc] {
            Op::Add { dst, a, b } => self.calculate(dst, at(a), at(b), |m, n| Some(m.add(n))),
            Op::Sub { dst, a, b } => self.calculate(dst, at(a), at(b), |m, n| Some(m.sub(n))),
            Op::Mul { dst, a, b } => self.calculate(dst, at(a), at(b), |m, n| Some(m.mul(n))),
            Op::Div { dst, a, b } => self.calculate(dst, at(a), at(b), Int::div),
            Op::Mod { dst, a, b } => self.calculate(dst, at(a), at(b), Int::rem),
            Op::AddInt { dst, a, n } => self.calculate(dst, at(a), n.into(), |m, n| Some(m.add(n))),

            Op::If { a, comparison, b, to, .. } => {
                self.compare(at(a), comparison, at(b)).map(|holds| self.jump_if(holds, to))
            }
            Op::IfWithin { a, range, to } => {
                self.integer(at(a)).map(|number| self.jump_if(range.has(Small::nearest(&number)), to))
            }

            Op::MatchRecord { dst, src, .. } => self.match_record(dst, at(src)),
            Op::IfBool { src, .. }
            | Op::Project { src, .. }
            | Op::MatchNil { src, .. }
            | Op::MatchCons { src, .. }
            | Op::MatchUnion { src, .. }
            | Op::MatchData { src, .. }
            | Op::Deref { src, .. }
            | Op::Assign { cell: src, .. } => self.look_into(at(src)),
            Op::Enter { .. } => self.look_into(at(CALLEE)),

            Op::Primitive { first, count } => self.primitive(first, count),
            Op::Finish { src } => Err(Stop::Value(at(src))),
            Op::Raise { src } => Err(Stop::Raised(at(src))),
            Op::Poll => {
                watch::poll()?;
                self.pc += 1;
                Ok(())
            }
            _ => Err(Stop::Stuck),
        }
    }

    /// An operand of the wrong form is stuck, unless it is a constant whose form was not yet known.
    fn look_into(&mut self, operand: Value) -> Result<(), Stop> {
        if self.heap.shape(operand) == self.expose(operand) { Err(Stop::Stuck) } else { Ok(watch::poll()?) }
    }

    fn integer(&mut self, value: Value) -> Result<Int, Stop> {
        let shape = self.expose(value);
        if let Some(Literal::Int(number)) = self.heap.as_literal(shape) { Ok(number) } else { Err(Stop::Stuck) }
    }

    fn calculate(
        &mut self,
        dst: Reg,
        a: Value,
        b: Value,
        operation: fn(&Int, &Int) -> Option<Result<Int, Halt>>,
    ) -> Result<(), Stop> {
        let (m, n) = (self.integer(a)?, self.integer(b)?);
        let result = operation(&m, &n).ok_or(Stop::Stuck)??;
        if self.heap.is_full() {
            self.collect()?;
        }
        self.stack[self.base + dst as usize] = self.heap.literal(Literal::Int(result));
        self.pc += 1;
        Ok(())
    }

    fn compare(&mut self, a: Value, comparison: Binary, b: Value) -> Result<bool, Stop> {
        if let Binary::Eq | Binary::Ne = comparison {
            return Ok(self.equal(a, b)? == (comparison == Binary::Eq));
        }
        let (a, b) = (self.expose(a), self.expose(b));
        let (a, b) = self.heap.as_literal(a).zip(self.heap.as_literal(b)).ok_or(Stop::Stuck)?;
        if !a.is_like(&b) || matches!(a, Literal::Bool(_) | Literal::Symbol(_)) {
            return Err(Stop::Stuck);
        }
        // The compiler takes `a >= b` to be the opposite of `a < b`, which it is not for every float.
        let order = a.order(&b).ok_or(Halt::Work)?;
        Ok(Range::of(comparison, 0).has(Small::from(order as i32)))
    }

    fn jump_if(&mut self, condition: bool, to: Address) {
        self.pc = if condition { to as usize } else { self.pc + 1 };
    }
}

/// Meets the memory limit before this many more words are allocated, and not after.
fn afford(words: usize) -> Result<(), Halt> {
    watch::afford(words * size_of::<Value>())
}
