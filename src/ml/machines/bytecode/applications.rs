//! Applying a value whose arity the compiler did not know, in a frame that has the arguments.

use super::code::Code;
use super::frame::{Frame, Registers};
use super::heap::Heap;
use super::meter::Toll;
use super::op::{ARGUMENTS, Address, CALLEE, MAX_ARITY, Reg};
use super::processor::Trap;
use super::value::{Tag, Value};

/// Where to go, and at what toll, if the arguments are all that a function wants, or the second of its two.
#[inline(always)]
pub(super) fn enter_at_once<F: Frame + ?Sized>(
    applied: Value,
    count: u8,
    frame: &F,
    heap: &Heap,
    code: &Code,
) -> Option<(Address, Toll)> {
    let function = code.functions.get(applied.function()).filter(|_| applied.small().is_none())?;
    if applied.tag() != Tag::PARTIAL {
        return (function.arity == count).then_some((function.entry, function.toll));
    }
    let &[_, callee, first] = heap.words(applied).filter(|_| function.arity == 2 && count == 1)?;
    frame.register(ARGUMENTS + 1).set(frame.register(ARGUMENTS).replace(first));
    frame.register(CALLEE).set(callee);
    Some((function.entry, function.last_toll))
}

pub(super) enum Entered {
    /// The function has all its arguments.
    Body(Address, Toll),
    /// It has too few, and this is the result.
    Partial(Value),
    /// It takes only the first so many, in a frame that is ready at this register.
    Surplus { start: Reg, wanted: u8 },
}

/// Applies the frame's function to so many arguments, whatever its arity.
#[inline(never)]
pub(super) fn enter_any(count: u8, frame: &Registers, heap: &mut Heap, code: &Code) -> Result<Entered, Trap> {
    let (applied, arguments) = (frame.register(CALLEE), &frame[ARGUMENTS as usize..]);
    let shape = heap.shape(applied.get());
    let (callee, held) = match shape.tag() {
        Tag::CLOSURE => (applied.get(), &[][..]),
        Tag::PARTIAL => heap.fields(shape).split_first().map(|(callee, held)| (*callee, held)).ok_or(Trap::Hard)?,
        _ => return Err(Trap::Hard),
    };
    let (id, given) = (shape.function(), usize::from(count));
    let function = &code.functions[id];
    let wanted = function.arity - held.len() as u8;
    if count == wanted {
        copy_up(&arguments[..given], &arguments[held.len()..]);
        fill(arguments, held);
        applied.set(callee);
        Ok(Entered::Body(function.entry, Toll::calls(count - u8::from(function.is_choosy))))
    } else if count > wanted {
        Ok(Entered::Surplus { start: set_aside(frame, wanted, count), wanted })
    } else if heap.is_full() {
        Err(Trap::HeapFull)
    } else {
        let held = held.len();
        let partial = heap.begin(Tag::PARTIAL, 0, 1 + held + given);
        heap.push(callee);
        (0..held).for_each(|index| heap.push(heap.field(shape, 1 + index)));
        arguments[..given].iter().for_each(|argument| heap.push(argument.get()));
        Ok(Entered::Partial(partial.of_function(id as u32)))
    }
}

/// With more arguments than are `wanted`, the rest wait in this frame, and a frame for the call is
/// filled above them. Gives the register where that begins.
fn set_aside(frame: &Registers, wanted: u8, count: u8) -> Reg {
    let (start, wanted) = (ARGUMENTS + Reg::from(count - wanted), usize::from(wanted));
    let (from_callee, mut values) = (&frame[CALLEE as usize..], [Value::ZERO; 1 + MAX_ARITY as usize]);
    let values = &mut values[..=count.into()];
    values.iter_mut().zip(from_callee).for_each(|(value, register)| *value = register.get());
    let (call, rest) = values.split_at(1 + wanted);
    fill(&frame[ARGUMENTS as usize..], rest);
    fill(&from_callee[start as usize..], call);
    start
}

fn fill(registers: &Registers, values: &[Value]) {
    registers.iter().zip(values).for_each(|(register, &value)| register.set(value));
}

/// Copies the last first, so the two may overlap.
fn copy_up(from: &Registers, to: &Registers) {
    from.iter().zip(to).rev().for_each(|(from, to)| to.set(from.get()));
}

/// Moves a tail call's arguments after the first down from the frame that was made for them.
#[inline(never)]
pub(super) fn lower_arguments<F: Frame + ?Sized>(frame: &F, start: Reg, count: u8) {
    for register in ARGUMENTS + 1..ARGUMENTS + Reg::from(count) {
        frame.register(register).set(frame.register(start + register).get());
    }
}
