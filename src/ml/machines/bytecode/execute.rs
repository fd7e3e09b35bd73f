//! The inner loop. It does the common case of each instruction, and traps for anything else.

use std::hint::{black_box, cold_path};

use super::code::{Place, enter, enter_result};
use super::machine::{Handler, Machine};
use super::meter::Toll;
use super::op::{ARGUMENTS, CALLEE, LINK, MAX_ARITY, Op};
use super::value::{Small, Tag, Value};

pub(super) enum Trap {
    /// The next instruction needs more than the loop can do. It has changed nothing.
    Hard,
    /// The next instruction allocates, and the heap is full.
    HeapFull,
    /// This toll has just been paid, and the fuel or the stack has run out.
    Spent(Toll),
    /// The next instruction is in a function that has not been compiled.
    NoCode,
}

const FIRST: usize = ARGUMENTS as usize;

impl Machine {
    #[inline(never)]
    pub(super) fn execute(&mut self) -> Trap {
        let Machine { code, heap, stack, handlers, cells, meter, .. } = self;
        let (ops, stack, frame_size) = (&code.ops[..], &mut stack[..], code.frame_size);
        let (mut pc, mut base, mut fuel) = (self.pc, self.base, meter.fuel);
        let mut frame = &mut stack[base..];

        let trap = 'run: loop {
            macro_rules! reg {
                ($register:expr) => {
                    frame[$register as usize]
                };
            }
            /// Leaves the loop with this instruction still to be done.
            macro_rules! trap {
                ($trap:ident) => {{
                    cold_path();
                    pc -= 1;
                    break 'run Trap::$trap;
                }};
            }
            macro_rules! or_trap {
                ($option:expr) => {
                    match $option {
                        Some(found) => found,
                        None => trap!(Hard),
                    }
                };
            }
            macro_rules! allocate {
                ($object:expr) => {
                    if heap.is_full() { trap!(HeapFull) } else { $object }
                };
            }
            macro_rules! arithmetic {
                ($dst:expr, $a:expr, $b:expr, $operation:expr) => {
                    reg!($dst) = or_trap!(heap.smalls(reg!($a), $b).and_then(|(a, b)| $operation(a, b))).into()
                };
            }
            macro_rules! jump_if {
                ($condition:expr, $to:expr) => {
                    if $condition {
                        // This keeps it a branch, which the processor predicts. A conditional move would make it wait.
                        black_box(());
                        pc = $to as usize;
                    }
                };
            }
            macro_rules! compare {
                ($a:expr, $b:expr, $holds:expr, $to:expr) => {{
                    let (a, b) = or_trap!(heap.smalls(reg!($a), $b));
                    jump_if!($holds(&a, &b), $to)
                }};
            }
            /// Begins a frame at a register of this one.
            macro_rules! push_frame {
                ($register:expr, $return_to:expr) => {{
                    reg!($register) = Value::pair($return_to as u32, $register as u32);
                    base += $register as usize;
                    frame = &mut frame[$register as usize..];
                }};
            }
            macro_rules! pop_frame {
                ($result:expr) => {{
                    let result = $result;
                    let (return_to, distance) = std::mem::replace(&mut reg!(LINK), result).unpair();
                    (pc, base) = (return_to, base - distance);
                    frame = &mut stack[base..];
                }};
            }
            /// Pays a toll, and goes on at an address if there is fuel and room for a frame.
            macro_rules! go {
                ($address:expr, $toll:expr) => {{
                    let toll: Toll = $toll;
                    pc = $address as usize;
                    fuel -= i64::from(toll.total);
                    meter.unfoldings += u64::from(toll.unfoldings);
                    if fuel < 0 || frame.len() < frame_size {
                        cold_path();
                        break 'run Trap::Spent(toll);
                    }
                }};
            }
            /// Goes straight into a closure that wants just the arguments in the frame.
            macro_rules! apply {
                ($callee:expr, $count:expr) => {{
                    reg!(CALLEE) = $callee;
                    match heap.shaped($callee, Tag::CLOSURE).map(|closure| &code.functions[heap.id(closure)]) {
                        Some(f) if f.arity == $count => go!(f.entry, Toll::calls($count - u8::from(f.is_choosy))),
                        _ => go!(enter($count), Toll::default()),
                    }
                }};
            }
            let int = |n: i32| Value::from(Small::from(n));

            let Some(op) = ops.get(pc) else { break Trap::NoCode };
            pc += 1;
            match *op {
                Op::Load { dst, value } => reg!(dst) = value,
                Op::Field { dst, src, index } => reg!(dst) = heap.field(reg!(src), index as usize),

                Op::Add { dst, a, b } => arithmetic!(dst, a, reg!(b), Small::add),
                Op::Sub { dst, a, b } => arithmetic!(dst, a, reg!(b), Small::sub),
                Op::Mul { dst, a, b } => arithmetic!(dst, a, reg!(b), Small::mul),
                Op::Div { dst, a, b } => arithmetic!(dst, a, reg!(b), Small::div),
                Op::Mod { dst, a, b } => arithmetic!(dst, a, reg!(b), Small::rem),
                Op::AddInt { dst, a, n } => arithmetic!(dst, a, int(n), Small::add),
                Op::Shortcut { operator, first } => {
                    if let Some(result) = heap.shortcut(operator, reg!(first), reg!(first + 1)) {
                        reg!(first) = result;
                        pc += 1;
                    }
                }

                Op::Jump { to } => pc = to as usize,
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

                Op::Cons { dst, head, tail } => reg!(dst) = allocate!(heap.two(Tag::CONS, reg!(head), reg!(tail))),
                Op::Build { tag, id, first, count } => {
                    reg!(first) = allocate!(heap.object(tag, id, &frame[first as usize..][..count as usize]))
                }
                Op::Close { dst, function } => {
                    let captures = &code.functions[function as usize].captures;
                    let closure = allocate!(heap.begin(Tag::CLOSURE, function, captures.len()));
                    for (_, variable) in captures {
                        heap.push(match variable.place {
                            Place::Register(register) => reg!(register),
                            Place::Captured(index) => heap.field(reg!(CALLEE), index as usize),
                        });
                    }
                    reg!(dst) = closure;
                }
                Op::Tie { knot, src } => heap.set_field(reg!(knot), 1, reg!(src)),
                Op::Project { dst, src, label } => {
                    let record = or_trap!(heap.shaped(reg!(src), Tag::RECORD));
                    reg!(dst) = heap.field(record, or_trap!(code.constants.layouts[heap.id(record)].position(label)));
                }

                Op::MatchNil { src, or } => match heap.shape(reg!(src)).tag() {
                    Tag::CONS => pc = or as usize,
                    Tag::NIL => {}
                    _ => trap!(Hard),
                },
                Op::MatchCons { dst, src, or } => match heap.shape(reg!(src)) {
                    list if list.tag() == Tag::CONS => {
                        (reg!(dst), reg!(dst + 1)) = (heap.first(list), heap.field(list, 0))
                    }
                    Value::NIL => pc = or as usize,
                    _ => trap!(Hard),
                },
                Op::MatchUnion { dst, src, label } => {
                    let union = or_trap!(heap.shaped(reg!(src), Tag::UNION));
                    if heap.id(union) == label as usize {
                        reg!(dst) = heap.field(union, 0);
                        pc += 1;
                    }
                }
                Op::MatchData { dst, src, constructor } => {
                    let data = or_trap!(heap.shaped(reg!(src), Tag::DATA));
                    if heap.id(data) == constructor as usize {
                        heap.fields(data).first().into_iter().for_each(|&argument| reg!(dst) = argument);
                        pc += 1;
                    } else if !code.constants.are_alike(heap.id(data), constructor as usize) {
                        trap!(Hard)
                    }
                }
                Op::MatchRecord { dst, src, layout } => {
                    let record = heap.shaped(reg!(src), Tag::RECORD);
                    let record = or_trap!(record.filter(|&record| heap.id(record) == layout as usize));
                    (dst..).zip(heap.fields(record)).for_each(|(dst, &field)| reg!(dst) = field);
                    pc += 1;
                }

                Op::Ref { dst, src } => reg!(dst) = allocate!(cells.allocate(heap, reg!(src))),
                Op::Deref { dst, src } => match heap.field(or_trap!(heap.shaped(reg!(src), Tag::CELL)), 0) {
                    Value::UNKNOWN => trap!(Hard),
                    contents if contents.tag() == Tag::SUSPENDED => {
                        push_frame!(dst, pc);
                        go!(code.functions[contents.index()].entry, Toll::default());
                    }
                    contents => reg!(dst) = contents,
                },
                Op::Assign { cell, src } => {
                    heap.set_field(or_trap!(heap.shaped(reg!(cell), Tag::CELL)), 0, reg!(src));
                    cells.has_written = true;
                }

                Op::Apply { callee, frame: start, count } => {
                    let callee = reg!(callee);
                    push_frame!(start, pc);
                    apply!(callee, count);
                }
                Op::TailApply { callee, frame: start, count } => {
                    let callee = reg!(callee);
                    (FIRST..FIRST + usize::from(count)).for_each(|index| reg!(index) = reg!(start as usize + index));
                    apply!(callee, count);
                }
                Op::Enter { count } => {
                    let shape = heap.shape(reg!(CALLEE));
                    let (callee, held) = match shape.tag() {
                        Tag::CLOSURE => (reg!(CALLEE), 0),
                        Tag::PARTIAL => (heap.field(shape, 0), heap.fields(shape).len() - 1),
                        _ => trap!(Hard),
                    };
                    let (id, given) = (heap.id(shape), usize::from(count));
                    let function = &code.functions[id];
                    let wanted = function.arity - held as u8;
                    if count == wanted {
                        (0..given).rev().for_each(|index| reg!(FIRST + held + index) = reg!(FIRST + index));
                        (0..held).for_each(|index| reg!(FIRST + index) = heap.field(shape, 1 + index));
                        reg!(CALLEE) = callee;
                        go!(function.entry, Toll::calls(count - u8::from(function.is_choosy)));
                    } else if count < wanted {
                        let partial = allocate!(heap.begin(Tag::PARTIAL, id as u32, 1 + held + given));
                        heap.push(callee);
                        (0..held).for_each(|index| heap.push(heap.field(shape, 1 + index)));
                        (0..given).for_each(|index| heap.push(reg!(FIRST + index)));
                        pop_frame!(partial);
                        go!(pc, Toll::calls(count));
                    } else {
                        let start = set_aside(frame, wanted, count);
                        push_frame!(start, enter_result(count - wanted));
                        go!(enter(wanted), Toll::default());
                    }
                }

                Op::Try { dst, to } => handlers.push(Handler { base, dst, to }),
                Op::EndTry => _ = handlers.pop(),
                Op::Raise { src } => {
                    let (raised, handler) = (reg!(src), or_trap!(handlers.pop()));
                    (pc, base) = (handler.to as usize, handler.base);
                    frame = &mut stack[base..];
                    reg!(handler.dst) = raised;
                }
                Op::Pay { toll } => go!(pc, toll),
                Op::Primitive { .. } | Op::Finish { .. } | Op::Stuck | Op::Poll => trap!(Hard),
                Op::Move { .. } | Op::Call { .. } | Op::TailCall { .. } | Op::Return { .. } => pc -= 1,
            }

            // What has been computed is mostly passed or returned next. To test for just that is
            // cheaper than to go through the table of all instructions again.
            while let Some(&Op::Move { dst, src }) = ops.get(pc) {
                reg!(dst) = reg!(src);
                pc += 1;
            }
            match ops.get(pc) {
                Some(&Op::Call { entry, frame: start, toll }) => {
                    push_frame!(start, pc + 1);
                    go!(entry, toll);
                }
                Some(&Op::TailCall { entry, toll }) => go!(entry, toll),
                Some(&Op::Return { src }) => pop_frame!(reg!(src)),
                _ => {}
            }
        };
        (self.pc, self.base, self.meter.fuel) = (pc, base, fuel);
        trap
    }
}

/// With more arguments than are `wanted`, the rest wait in this frame, and a frame for the call is
/// filled above them. Gives the register where that begins.
fn set_aside(frame: &mut [Value], wanted: u8, count: u8) -> usize {
    let (start, wanted) = (FIRST + usize::from(count - wanted), usize::from(wanted));
    let mut call = [Value::ZERO; 1 + MAX_ARITY as usize];
    call[..=wanted].copy_from_slice(&frame[CALLEE as usize..][..=wanted]);
    frame.copy_within(FIRST + wanted..FIRST + usize::from(count), FIRST);
    frame[start + CALLEE as usize..][..=wanted].copy_from_slice(&call[..=wanted]);
    start
}
