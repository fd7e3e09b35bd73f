//! The inner loop. It does the common case of each instruction, and traps for anything else.
//!
//! To go through the table of all instructions is slow. So after one, the loop first looks for the few
//! that mostly follow it: that is what each `then_` function does.

use std::cell::Cell;
use std::hint::cold_path;

use super::applications::{Entered, enter_any, enter_at_once, lower_arguments};
use super::cells::Cells;
use super::code::{Code, enter, enter_result};
use super::frame::{Frame, Registers, SMALL_FRAME};
use super::heap::Heap;
use super::machine::{Handler, Machine};
use super::meter::Toll;
use super::objects::{Skips, on_objects};
use super::op::{ARGUMENTS, Address, CALLEE, Op, Reg};
use super::processor::{Exit, Processor, Trap};
use super::value::{Small, Tag, Value};

impl Machine {
    pub(super) fn execute(&mut self) -> Trap {
        if self.code.frame_size <= SMALL_FRAME {
            self.execute_in::<[Cell<Value>; SMALL_FRAME]>()
        } else {
            self.execute_in::<Registers>()
        }
    }

    #[inline(never)]
    fn execute_in<F: Frame + ?Sized>(&mut self) -> Trap {
        let Machine { code, heap, stack, handlers, cells, meter, .. } = self;
        let stack = Cell::from_mut(&mut stack[..]).as_slice_of_cells();
        let Some(mut processor) = Processor::<F>::new(code, self.pc, stack, self.base, meter.gauge) else {
            return Trap::Unprepared;
        };
        loop {
            if let Err((trap, pc)) = processor.step(code, heap, cells, handlers) {
                (self.pc, self.base, meter.gauge) = (pc as usize, processor.base as usize, processor.gauge);
                return trap;
            }
        }
    }
}

impl<F: Frame + ?Sized> Processor<'_, F> {
    /// Does one instruction, or a few.
    #[inline(always)]
    fn step(
        &mut self,
        code: &Code,
        heap: &mut Heap,
        cells: &mut Cells,
        handlers: &mut Vec<Handler>,
    ) -> Result<(), Exit> {
        let op = self.or_trap(self.peek())?;
        match *op {
            Op::Move { .. } | Op::Call { .. } | Op::TailCall { .. } | Op::Apply { .. } => {}
            Op::Load { dst, value } => self.put(dst, value),
            Op::Captured { dst, index } => self.put(dst, heap.field(self.get(CALLEE), index as usize)),
            Op::Untie { dst, knot } => self.put(dst, heap.field(self.get(knot), 1)),

            Op::Add { dst, a, b } => {
                self.calculate(dst, a, b, Small::add, heap)?;
                if self.then_return()? || self.then_compare()? {
                    return Ok(());
                }
            }
            Op::Sub { dst, a, b } => {
                self.calculate(dst, a, b, Small::sub, heap)?;
                if self.then_compare()? {
                    return Ok(());
                }
            }
            Op::Mul { dst, a, b } => self.calculate(dst, a, b, Small::mul, heap)?,
            Op::Div { dst, a, b } => self.calculate(dst, a, b, Small::div, heap)?,
            Op::Mod { dst, a, b } => self.calculate(dst, a, b, Small::rem, heap)?,
            Op::AddInt { dst, a, n } => {
                self.put(dst, self.or_trap(heap.small(self.get(a)).and_then(|a| a.add(n)))?);
                if let Some(&Op::Call { entry, frame, link, toll }) = self.peek() {
                    return self.call(entry, frame, link, toll).and_then(|()| self.then_test());
                }
            }

            Op::Jump { to } => self.jump(to)?,
            Op::IfBool { src, truth, to } => {
                return self.jump_if(self.or_trap(heap.shaped(self.get(src), Tag::BOOL))? == Value::bool(truth), to);
            }
            Op::If { a, comparison, b, range, to } => {
                let holds = match heap.smalls(self.get(a), self.get(b)) {
                    Some((a, b)) => a.sub(b).map(|difference| range.has(difference)),
                    None => heap.plainly_compare(self.get(a), comparison, self.get(b)),
                };
                return self.jump_if(self.or_trap(holds)?, to);
            }
            Op::IfWithin { a, range, to } => {
                return self.jump_if(range.has(self.or_trap(heap.small(self.get(a)))?), to);
            }
            Op::MatchNil { src, or } => {
                return match heap.shape(self.get(src)).tag() {
                    tag @ (Tag::CONS | Tag::NIL) => self.jump_if(tag == Tag::CONS, or),
                    _ => Err(self.trap(Trap::Hard)),
                };
            }
            Op::MatchCons { dst, src, or } => match heap.shape(self.get(src)) {
                list if list.tag() == Tag::CONS => {
                    let (head, tail) = (heap.first(list), heap.field(list, 0));
                    self.set(dst, head);
                    self.put(dst + 1, tail);
                    return self.then_compare().map(drop);
                }
                Value::NIL => self.jump(or)?,
                _ => return Err(self.trap(Trap::Hard)),
            },

            Op::Deref { dst, src } => match heap.field(self.or_trap(heap.shaped(self.get(src), Tag::CELL))?, 0) {
                Value::UNKNOWN => return Err(self.trap(Trap::Hard)),
                contents if contents.tag() == Tag::SUSPENDED => {
                    cold_path();
                    let entry = code.functions[contents.index()].entry;
                    self.call(entry, dst, Value::pair(self.pc() + 1, dst), Toll::default())?;
                }
                contents => self.put(dst, contents),
            },
            Op::Cons { .. }
            | Op::Build { .. }
            | Op::Close { .. }
            | Op::Tie { .. }
            | Op::Project { .. }
            | Op::Shortcut { .. }
            | Op::MatchUnion { .. }
            | Op::MatchData { .. }
            | Op::MatchRecord { .. }
            | Op::Ref { .. }
            | Op::Assign { .. } => {
                cold_path();
                let Skips(skips) = on_objects(op, self.frame, heap, cells, code).map_err(|trap| self.trap(trap))?;
                self.advance();
                if skips {
                    self.advance();
                }
            }

            Op::TailApply { callee, frame, count } => {
                let callee = self.get(callee);
                self.set(ARGUMENTS, self.get(frame + ARGUMENTS));
                if count > 1 {
                    cold_path();
                    lower_arguments(self.frame, frame, count);
                }
                self.set(CALLEE, callee);
                return self.apply(callee, count, heap, code);
            }
            Op::Enter { count } => {
                cold_path();
                match enter_any(count, self.frame.as_ref(), heap, code).map_err(|trap| self.trap(trap))? {
                    Entered::Body(entry, toll) => self.enter(entry, toll)?,
                    Entered::Partial(partial) => {
                        self.pop_frame(partial).and_then(|back| self.enter(back, Toll::calls(count)))?
                    }
                    Entered::Surplus { start, wanted } => {
                        self.call(
                            enter(wanted),
                            start,
                            Value::pair(enter_result(count - wanted), start),
                            Toll::default(),
                        )?;
                    }
                }
            }
            Op::Return { src } => return self.give_back(src),

            Op::Try { dst, to } => {
                cold_path();
                handlers.push(Handler { base: self.base, dst, to });
                self.advance();
            }
            Op::EndTry => {
                handlers.pop();
                self.advance();
            }
            Op::Raise { src } => {
                let (raised, Handler { base, dst, to }) = (self.get(src), self.or_trap(handlers.pop())?);
                self.move_to(base, to)?;
                self.set(dst, raised);
                self.jump(to)?;
            }
            Op::Pay { toll } => self.enter(self.pc() + 1, toll)?,
            Op::Primitive { .. } | Op::Finish { .. } | Op::Stuck | Op::Poll => return Err(self.trap(Trap::Hard)),
        }
        self.then_pass(heap, code)
    }

    /// Ends an instruction that has a result.
    #[inline(always)]
    fn put(&mut self, dst: Reg, result: impl Into<Value>) {
        self.set(dst, result);
        self.advance();
    }

    #[inline(always)]
    fn calculate(
        &mut self,
        dst: Reg,
        a: Reg,
        b: Reg,
        operation: impl Fn(Small, Small) -> Option<Small>,
        heap: &Heap,
    ) -> Result<(), Exit> {
        let result = heap.smalls(self.get(a), self.get(b)).and_then(|(a, b)| operation(a, b));
        self.put(dst, self.or_trap(result)?);
        Ok(())
    }

    #[inline(always)]
    fn apply(&mut self, callee: Value, count: u8, heap: &Heap, code: &Code) -> Result<(), Exit> {
        match enter_at_once(callee, count, self.frame, heap, code) {
            Some((entry, toll)) => self.enter(entry, toll),
            None => self.jump(enter(count)),
        }
    }

    #[inline(always)]
    fn give_back(&mut self, src: Reg) -> Result<(), Exit> {
        self.pop_frame(self.get(src)).and_then(|back| self.jump(back))
    }

    /// What has been computed is mostly passed or returned.
    #[inline(always)]
    fn then_pass(&mut self, heap: &Heap, code: &Code) -> Result<(), Exit> {
        while let Some(&Op::Move { dst, src }) = self.peek() {
            self.put(dst, self.get(src));
        }
        match self.peek() {
            Some(&Op::Call { entry, frame, link, toll }) => self.call(entry, frame, link, toll)?,
            Some(&Op::TailCall { entry, toll }) => self.enter(entry, toll)?,
            Some(&Op::Apply { callee, frame, link, count }) => {
                let callee = self.get(callee);
                self.set(frame + CALLEE, callee);
                self.push_frame(frame, link, enter(count))?;
                self.apply(callee, count, heap, code)?;
                if self.then_return()? {
                    return Ok(());
                }
            }
            Some(&Op::Return { src }) => return self.give_back(src),
            _ => return Ok(()),
        }
        self.then_test()
    }

    /// A function mostly begins with a test.
    #[inline(always)]
    fn then_test(&mut self) -> Result<(), Exit> {
        if let Some(&Op::IfWithin { a, range, to }) = self.peek()
            && let Some(number) = self.get(a).small()
        {
            return self.branch(range.has(number), to);
        }
        self.then_compare().map(drop)
    }

    /// Tells whether it found an instruction to do, as `then_return` does.
    #[inline(always)]
    fn then_compare(&mut self) -> Result<bool, Exit> {
        if let Some(&Op::If { a, b, range, to, .. }) = self.peek()
            && let Some(difference) = self.get(a).both_small(self.get(b)).and_then(|(a, b)| a.sub(b))
        {
            return self.branch(range.has(difference), to).map(|()| true);
        }
        Ok(false)
    }

    /// The branch that is jumped to is the smaller, and often a base case.
    #[inline(always)]
    fn branch(&mut self, condition: bool, to: Address) -> Result<(), Exit> {
        self.jump_if(condition, to)?;
        if condition { self.then_return().map(drop) } else { Ok(()) }
    }

    #[inline(always)]
    fn then_return(&mut self) -> Result<bool, Exit> {
        let Some(&Op::Return { src }) = self.peek() else { return Ok(false) };
        self.give_back(src).map(|()| true)
    }
}
