//! The instructions that make objects or go through their fields. They are functions of their own, so that
//! their loops do not take the processor's registers from the [inner loop](super::execute).

use super::cells::Cells;
use super::code::{Code, Place};
use super::execute::Trap;
use super::frame::{FIRST, Frame};
use super::heap::Heap;
use super::meter::Toll;
use super::op::{Address, CALLEE, MAX_ARITY, Op};
use super::value::{Tag, Value};

/// Whether the next instruction is skipped.
pub(super) struct Skips(pub bool);

#[inline(never)]
pub(super) fn on_objects<F: Frame + ?Sized>(
    op: &Op,
    frame: &mut F,
    heap: &mut Heap,
    cells: &mut Cells,
    code: &Code,
) -> Result<Skips, Trap> {
    macro_rules! reg {
        ($register:expr) => {
            *frame.register($register as usize)
        };
    }
    let shaped = |heap: &Heap, value, tag| heap.shaped(value, tag).ok_or(Trap::Hard);
    match *op {
        Op::Cons { .. } | Op::Build { .. } | Op::Close { .. } | Op::Ref { .. } if heap.is_full() => {
            return Err(Trap::HeapFull);
        }
        Op::Cons { dst, head, tail } => reg!(dst) = heap.two(Tag::CONS, reg!(head), reg!(tail)),
        Op::Build { tag, id, first, count } => {
            reg!(first) = heap.object(tag, id, &frame.all()[first as usize..][..count as usize])
        }
        Op::Close { dst, function } => {
            let captures = &code.functions[function as usize].captures;
            let closure = heap.begin(Tag::CLOSURE, function, captures.len());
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
            let record = shaped(heap, reg!(src), Tag::RECORD)?;
            reg!(dst) = heap.field(record, code.constants.layouts[heap.id(record)].position(label).ok_or(Trap::Hard)?);
        }
        Op::Shortcut { operator, first } => {
            let result = heap.shortcut(operator, reg!(first), reg!(first + 1));
            return Ok(Skips(result.map(|result| reg!(first) = result).is_some()));
        }
        Op::MatchUnion { dst, src, label } => {
            let union = shaped(heap, reg!(src), Tag::UNION)?;
            if heap.id(union) == label as usize {
                reg!(dst) = heap.field(union, 0);
                return Ok(Skips(true));
            }
        }
        Op::MatchData { dst, src, constructor } => {
            let data = shaped(heap, reg!(src), Tag::DATA)?;
            if heap.id(data) == constructor as usize {
                heap.fields(data).first().into_iter().for_each(|&argument| reg!(dst) = argument);
                return Ok(Skips(true));
            } else if !code.constants.are_alike(heap.id(data), constructor as usize) {
                return Err(Trap::Hard);
            }
        }
        Op::MatchRecord { dst, src, layout } => {
            let record = heap.shaped(reg!(src), Tag::RECORD).filter(|&record| heap.id(record) == layout as usize);
            (dst..).zip(heap.fields(record.ok_or(Trap::Hard)?)).for_each(|(dst, &field)| reg!(dst) = field);
            return Ok(Skips(true));
        }
        Op::Ref { dst, src } => reg!(dst) = cells.allocate(heap, reg!(src)),
        Op::Assign { cell, src } => {
            heap.set_field(shaped(heap, reg!(cell), Tag::CELL)?, 0, reg!(src));
            cells.has_written = true;
        }
        _ => return Err(Trap::Hard),
    }
    Ok(Skips(false))
}

/// Moves a tail call's arguments down from the frame that was made for them.
#[inline(never)]
pub(super) fn lower_arguments<F: Frame + ?Sized>(frame: &mut F, start: usize, count: u8) {
    for index in FIRST + 1..FIRST + usize::from(count) {
        *frame.register(index) = *frame.register(start + index);
    }
}

pub(super) enum Entered {
    /// The function has all its arguments.
    Body(Address, Toll),
    /// It has too few, and this is the result.
    Partial(Value),
    /// It takes only the first so many, in a frame that is ready at this register.
    Surplus { start: u32, wanted: u8 },
}

/// Applies the frame's function to so many arguments, whatever its arity.
#[inline(never)]
pub(super) fn enter_any<F: Frame + ?Sized>(
    count: u8,
    frame: &mut F,
    heap: &mut Heap,
    code: &Code,
) -> Result<Entered, Trap> {
    let applied = *frame.register(CALLEE as usize);
    let shape = heap.shape(applied);
    let (callee, held) = match shape.tag() {
        Tag::CLOSURE => (applied, &[][..]),
        Tag::PARTIAL => heap.fields(shape).split_first().map(|(callee, held)| (*callee, held)).ok_or(Trap::Hard)?,
        _ => return Err(Trap::Hard),
    };
    let (id, given) = (heap.id(shape), usize::from(count));
    let function = &code.functions[id];
    let wanted = function.arity - held.len() as u8;
    if count == wanted {
        if given == 1 {
            *frame.register(FIRST + held.len()) = *frame.register(FIRST);
        } else {
            frame.all().copy_within(FIRST..FIRST + given, FIRST + held.len());
        }
        (FIRST..).zip(held).for_each(|(index, &argument)| *frame.register(index) = argument);
        *frame.register(CALLEE as usize) = callee;
        Ok(Entered::Body(function.entry, Toll::calls(count - u8::from(function.is_choosy))))
    } else if count > wanted {
        Ok(Entered::Surplus { start: set_aside(frame.all(), wanted, count) as u32, wanted })
    } else if heap.is_full() {
        Err(Trap::HeapFull)
    } else {
        let held = held.len();
        let partial = heap.begin(Tag::PARTIAL, id as u32, 1 + held + given);
        heap.push(callee);
        (0..held).for_each(|index| heap.push(heap.field(shape, 1 + index)));
        (0..given).for_each(|index| heap.push(*frame.register(FIRST + index)));
        Ok(Entered::Partial(partial))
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
