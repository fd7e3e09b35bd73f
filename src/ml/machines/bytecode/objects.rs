//! The instructions that make objects or go through their fields. They are a function of their own, so that
//! their loops do not take the processor's registers from the [inner loop](super::execute).

use super::cells::Cells;
use super::code::{Code, Place};
use super::frame::Frame;
use super::heap::Heap;
use super::op::{CALLEE, Op};
use super::processor::Trap;
use super::value::Tag;

/// Whether the next instruction is skipped.
pub(super) struct Skips(pub bool);

#[inline(never)]
pub(super) fn on_objects<F: Frame + ?Sized>(
    op: &Op,
    frame: &F,
    heap: &mut Heap,
    cells: &mut Cells,
    code: &Code,
) -> Result<Skips, Trap> {
    let (get, set) = (|register| frame.register(register).get(), |register, value| frame.register(register).set(value));
    let shaped = |heap: &Heap, value, tag| heap.shaped(value, tag).ok_or(Trap::Hard);
    match *op {
        Op::Cons { .. } | Op::Build { .. } | Op::Close { .. } | Op::Ref { .. } if heap.is_full() => {
            return Err(Trap::HeapFull);
        }
        Op::Cons { dst, head, tail } => set(dst, heap.two(Tag::CONS, get(head), get(tail))),
        Op::Build { tag, id, first, count } => {
            let object = heap.begin(tag, id, count as usize);
            (first..first + count).for_each(|field| heap.push(get(field)));
            set(first, object);
        }
        Op::Close { dst, function } => {
            let captures = &code.functions[function as usize].captures;
            let closure = heap.begin(Tag::CLOSURE, 0, captures.len());
            for (_, variable) in captures {
                heap.push(match variable.place {
                    Place::Register(register) => get(register),
                    Place::Captured(index) => heap.field(get(CALLEE), index as usize),
                });
            }
            set(dst, closure.of_function(function));
        }
        Op::Tie { knot, src } => heap.set_field(get(knot), 1, get(src)),
        Op::Project { dst, src, label } => {
            let record = shaped(heap, get(src), Tag::RECORD)?;
            set(dst, heap.field(record, code.constants.layouts[heap.id(record)].position(label).ok_or(Trap::Hard)?));
        }
        Op::Shortcut { operator, first } => {
            let result = heap.shortcut(operator, get(first), get(first + 1));
            return Ok(Skips(result.map(|result| set(first, result)).is_some()));
        }
        Op::MatchUnion { dst, src, label } => {
            let union = shaped(heap, get(src), Tag::UNION)?;
            if heap.id(union) == label as usize {
                set(dst, heap.field(union, 0));
                return Ok(Skips(true));
            }
        }
        Op::MatchData { dst, src, constructor } => {
            let data = shaped(heap, get(src), Tag::DATA)?;
            if heap.id(data) == constructor as usize {
                heap.fields(data).first().into_iter().for_each(|&argument| set(dst, argument));
                return Ok(Skips(true));
            } else if !code.constants.are_alike(heap.id(data), constructor as usize) {
                return Err(Trap::Hard);
            }
        }
        Op::MatchRecord { dst, src, layout } => {
            let record = heap.shaped(get(src), Tag::RECORD).filter(|&record| heap.id(record) == layout as usize);
            (dst..).zip(heap.fields(record.ok_or(Trap::Hard)?)).for_each(|(dst, &field)| set(dst, field));
            return Ok(Skips(true));
        }
        Op::Ref { dst, src } => set(dst, cells.allocate(heap, get(src))),
        Op::Assign { cell, src } => {
            heap.set_field(shaped(heap, get(cell), Tag::CELL)?, 0, get(src));
            cells.has_written = true;
        }
        _ => return Err(Trap::Hard),
    }
    Ok(Skips(false))
}
