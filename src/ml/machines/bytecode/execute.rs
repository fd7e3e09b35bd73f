//! The inner loop. It does the common case of each instruction, and traps for anything else.

use std::hint::{black_box, cold_path};

use super::code::{enter, enter_result};
use super::frame::{FIRST, Frame, SMALL_FRAME};
use super::machine::{Handler, Machine};
use super::meter::Toll;
use super::objects::{Entered, Skips, enter_any, lower_arguments, on_objects};
use super::op::{CALLEE, LINK, Op};
use super::value::{Small, Tag, Value};

pub(super) enum Trap {
    /// The next instruction needs more than the loop can do. It has changed nothing.
    Hard,
    /// The next instruction allocates, and the heap is full.
    HeapFull,
    /// This toll has just been paid, and the fuel has run out.
    Spent(Toll),
    /// The next instruction is in a function that has not been compiled, or the stack is too short for its frame.
    Unprepared,
}

impl Machine {
    pub(super) fn execute(&mut self) -> Trap {
        if self.code.frame_size <= SMALL_FRAME {
            self.execute_in::<[Value; SMALL_FRAME]>()
        } else {
            self.execute_in::<[Value]>()
        }
    }

    #[inline(never)]
    fn execute_in<F: Frame + ?Sized>(&mut self) -> Trap {
        let Machine { code, heap, stack, handlers, cells, meter, .. } = self;
        let (ops, stack, frame_size) = (&code.ops[..], &mut stack[..], code.frame_size);
        let (mut base, mut fuel) = (self.base as u32, meter.fuel);
        let (Some(rest), Some(mut frame)) = (ops.get(self.pc..), F::at(stack, base as usize, 0)) else {
            return Trap::Unprepared;
        };
        let mut next = rest.iter();

        let (trap, pc) = 'run: loop {
            macro_rules! reg {
                ($register:expr) => {
                    *frame.register($register as usize)
                };
            }
            /// The address of the next instruction.
            macro_rules! pc {
                () => {
                    ops.len() - next.len()
                };
            }
            /// Leaves the loop with this instruction still to be done.
            macro_rules! trap {
                ($trap:ident) => {{
                    cold_path();
                    break 'run (Trap::$trap, pc!() - 1);
                }};
            }
            macro_rules! jump {
                ($address:expr) => {
                    next = ops[$address as usize..].iter()
                };
            }
            macro_rules! or_trap {
                ($option:expr) => {
                    match $option {
                        Some(found) => found,
                        None => trap!(Hard),
                    }
                };
            }
            macro_rules! arithmetic {
                ($dst:expr, $a:expr, $b:expr, $operation:expr) => {
                    reg!($dst) = or_trap!(heap.smalls(reg!($a), $b).and_then(|(a, b)| $operation(a, b))).into()
                };
            }
            macro_rules! jump_if {
                ($condition:expr, $to:expr) => {{
                    if $condition {
                        // This keeps it a branch, which the processor predicts. A conditional move would make it wait.
                        black_box(());
                        jump!($to);
                    }
                    continue;
                }};
            }
            macro_rules! compare {
                ($a:expr, $b:expr, $holds:expr, $to:expr) => {{
                    let (a, b) = or_trap!(heap.smalls(reg!($a), $b));
                    jump_if!($holds(&a, &b), $to)
                }};
            }
            /// Begins a frame at a register of this one. It is entered by `go`.
            macro_rules! push_frame {
                ($register:expr, $return_to:expr) => {{
                    reg!($register) = Value::pair($return_to as u32, $register as u32);
                    base += $register as u32;
                }};
            }
            /// Goes on at an address, in the frame at `base`, if there is room for one of this size.
            macro_rules! resume {
                ($address:expr, $size:expr) => {{
                    let address = $address as usize;
                    let (Some(rest), Some(found)) = (ops.get(address..), F::at(stack, base as usize, $size)) else {
                        cold_path();
                        break 'run (Trap::Unprepared, address);
                    };
                    (next, frame) = (rest.iter(), found);
                }};
            }
            macro_rules! pop_frame {
                ($result:expr) => {{
                    let result = $result;
                    let (return_to, distance) = std::mem::replace(&mut reg!(LINK), result).unpair();
                    base -= distance as u32;
                    return_to
                }};
            }
            /// Pays a toll on the way to an address, which it gives if there is fuel.
            macro_rules! pay {
                ($address:expr, $toll:expr) => {{
                    let (address, toll): (_, Toll) = ($address as usize, $toll);
                    fuel -= i64::from(toll.total);
                    meter.unfoldings += u64::from(toll.unfoldings);
                    if fuel < 0 {
                        cold_path();
                        break 'run (Trap::Spent(toll), address);
                    }
                    address
                }};
            }
            macro_rules! go {
                ($address:expr, $toll:expr) => {
                    resume!(pay!($address, $toll), frame_size)
                };
            }
            /// Goes straight into a closure that wants just the arguments in the frame.
            macro_rules! apply {
                ($callee:expr, $count:expr) => {
                    match heap.shaped($callee, Tag::CLOSURE).map(|closure| &code.functions[heap.id(closure)]) {
                        Some(f) if f.arity == $count => go!(f.entry, Toll::calls($count - u8::from(f.is_choosy))),
                        _ => resume!(enter($count), frame_size),
                    }
                };
            }
            let int = |n: i32| Value::from(Small::from(n));

            let before = next.clone();
            let Some(op) = next.next() else { break (Trap::Unprepared, ops.len()) };
            match *op {
                Op::Load { dst, value } => reg!(dst) = value,
                Op::Field { dst, src, index } => reg!(dst) = heap.field(reg!(src), index as usize),

                Op::Add { dst, a, b } => arithmetic!(dst, a, reg!(b), Small::add),
                Op::Sub { dst, a, b } => arithmetic!(dst, a, reg!(b), Small::sub),
                Op::Mul { dst, a, b } => arithmetic!(dst, a, reg!(b), Small::mul),
                Op::Div { dst, a, b } => arithmetic!(dst, a, reg!(b), Small::div),
                Op::Mod { dst, a, b } => arithmetic!(dst, a, reg!(b), Small::rem),
                Op::AddInt { dst, a, n } => arithmetic!(dst, a, int(n), Small::add),
                Op::Jump { to } => jump!(to),
                Op::IfBool { src, truth, to } => {
                    jump_if!(or_trap!(heap.shaped(reg!(src), Tag::BOOL)) == Value::bool(truth), to)
                }
                Op::IfLess { a, b, to } => compare!(a, reg!(b), Small::lt, to),
                Op::IfAtMost { a, b, to } => compare!(a, reg!(b), Small::le, to),
                Op::IfEqual { a, b, to } => jump_if!(or_trap!(heap.plainly_equal(reg!(a), reg!(b))), to),
                Op::IfUnequal { a, b, to } => jump_if!(!or_trap!(heap.plainly_equal(reg!(a), reg!(b))), to),
                Op::IfLessInt { a, n, to } => compare!(a, int(n), Small::lt, to),
                Op::IfGreaterInt { a, n, to } => compare!(a, int(n), Small::gt, to),
                Op::IfEqualInt { a, n, to } => compare!(a, int(n), Small::eq, to),
                Op::IfUnequalInt { a, n, to } => compare!(a, int(n), Small::ne, to),

                Op::MatchNil { src, or } => match heap.shape(reg!(src)).tag() {
                    tag @ (Tag::CONS | Tag::NIL) => jump_if!(tag == Tag::CONS, or),
                    _ => trap!(Hard),
                },
                Op::MatchCons { dst, src, or } => match heap.shape(reg!(src)) {
                    list if list.tag() == Tag::CONS => {
                        (reg!(dst), reg!(dst + 1)) = (heap.first(list), heap.field(list, 0));
                        continue;
                    }
                    Value::NIL => jump!(or),
                    _ => trap!(Hard),
                },
                Op::Deref { dst, src } => match heap.field(or_trap!(heap.shaped(reg!(src), Tag::CELL)), 0) {
                    Value::UNKNOWN => trap!(Hard),
                    contents if contents.tag() == Tag::SUSPENDED => {
                        push_frame!(dst, pc!());
                        go!(code.functions[contents.index()].entry, Toll::default());
                    }
                    contents => reg!(dst) = contents,
                },
                Op::Apply { callee, frame: start, count } => {
                    let callee = reg!(callee);
                    reg!(start + CALLEE) = callee;
                    push_frame!(start, pc!());
                    apply!(callee, count);
                }
                Op::TailApply { callee, frame: start, count } => {
                    let callee = reg!(callee);
                    reg!(FIRST) = reg!(start as usize + FIRST);
                    if count > 1 {
                        lower_arguments(frame, start as usize, count);
                    }
                    reg!(CALLEE) = callee;
                    apply!(callee, count);
                }
                Op::Enter { count } => match enter_any(count, frame, heap, code) {
                    Ok(Entered::Body(entry, toll)) => go!(entry, toll),
                    Ok(Entered::Partial(partial)) => go!(pop_frame!(partial), Toll::calls(count)),
                    Ok(Entered::Surplus { start, wanted }) => {
                        push_frame!(start, enter_result(count - wanted));
                        resume!(enter(wanted), frame_size);
                    }
                    Err(trap) => break (trap, pc!() - 1),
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
                | Op::Assign { .. } => match on_objects(op, frame, heap, cells, code) {
                    Ok(Skips(true)) => _ = next.next(),
                    Ok(Skips(false)) => {}
                    Err(trap) => break (trap, pc!() - 1),
                },

                Op::Try { dst, to } => {
                    cold_path();
                    handlers.push(Handler { base: base as usize, dst, to })
                }
                Op::EndTry => _ = handlers.pop(),
                Op::Raise { src } => {
                    let (raised, handler) = (reg!(src), or_trap!(handlers.pop()));
                    base = handler.base as u32;
                    stack[handler.base + handler.dst as usize] = raised;
                    resume!(handler.to, 0);
                }
                Op::Pay { toll } => _ = pay!(pc!(), toll),
                Op::Primitive { .. } | Op::Finish { .. } | Op::Stuck | Op::Poll => trap!(Hard),
                Op::Move { .. } | Op::Call { .. } | Op::TailCall { .. } | Op::Return { .. } => next = before,
            }

            // What has been computed is mostly passed or returned next. To test for just that is
            // cheaper than to go through the table of all instructions again.
            while let Some(&Op::Move { dst, src }) = next.as_slice().first() {
                reg!(dst) = reg!(src);
                next.next();
            }
            match next.as_slice().first() {
                Some(&Op::Call { entry, frame: start, back, toll }) => {
                    push_frame!(start, back);
                    go!(entry, toll);
                }
                Some(&Op::TailCall { entry, toll }) => {
                    let entry = pay!(entry, toll);
                    let Some(body) = ops.get(entry..) else { break (Trap::Unprepared, entry) };
                    next = body.iter();
                }
                Some(&Op::Return { src }) => resume!(pop_frame!(reg!(src)), 0),
                _ => {}
            }
        };
        (self.pc, self.base, self.meter.fuel) = (pc, base as usize, fuel);
        trap
    }
}
