//! Primitives. There is one δ-rule for each, on terms: the operands are read back, and the result is
//! put in the heap. So a new primitive runs here with no further word.

use rustc_hash::FxHashMap;

use super::cells::location;
use super::heap::Heap;
use super::machine::{Machine, Stop};
use super::op::Reg;
use super::read_back::Reader;
use super::value::{Tag, Value};
use crate::base::deep::deeper;
use crate::base::watch::Halt;
use crate::ml::rules::Passing;
use crate::ml::rules::contraction::{Blocked, Reduct, delta};
use crate::ml::term::{Binary, Kind, Primitive, Store, Strictness, Term, Unary};

/// How many objects may be read back for each call that the run has made, and at the least. Beyond
/// that, the rules are faster: they look at no more of a value than the primitive does.
const READS_PER_CALL: usize = 16;
const FREE_READS: usize = 1 << 20;

/// The terms that stand for values of the heap, by their addresses.
type Known = FxHashMap<usize, (Term, Value)>;

impl Heap {
    #[inline(never)]
    pub(super) fn shortcut(&self, operator: Binary, a: Value, b: Value) -> Option<Value> {
        let equal = || self.plainly_equal(a, b).filter(|_| self.shape(a).tag() != Tag::CELL);
        let smalls = self.smalls(a, b);
        match operator {
            Binary::Add => smalls.and_then(|(m, n)| m.add(n)).map(Value::from),
            Binary::Sub => smalls.and_then(|(m, n)| m.sub(n)).map(Value::from),
            Binary::Mul => smalls.and_then(|(m, n)| m.mul(n)).map(Value::from),
            Binary::Div => smalls.and_then(|(m, n)| m.div(n)).map(Value::from),
            Binary::Mod => smalls.and_then(|(m, n)| m.rem(n)).map(Value::from),
            Binary::Lt => smalls.map(|(m, n)| Value::bool(m < n)),
            Binary::Le => smalls.map(|(m, n)| Value::bool(m <= n)),
            Binary::Gt => smalls.map(|(m, n)| Value::bool(m > n)),
            Binary::Ge => smalls.map(|(m, n)| Value::bool(m >= n)),
            Binary::Eq => equal().map(Value::bool),
            Binary::Ne => equal().map(|equal| Value::bool(!equal)),
            Binary::And | Binary::Or | Binary::Assign | Binary::Seq | Binary::With => None,
        }
    }
}

impl Machine {
    pub(super) fn primitive(&mut self, first: Reg, count: u32) -> Result<(), Stop> {
        let primitive = self.code.sites[self.pc].primitive.ok_or(Stop::Stuck)?;
        if self.heap.is_full() {
            self.collect()?;
        }
        let (operands, store, mut known) = self.operands(primitive, first, count)?;
        let result = match delta(primitive, &operands, Passing::Value, &store) {
            Ok(Reduct::Value(value)) => self.import(&value, &mut known)?,
            Ok(Reduct::Print(text)) => self.cells.output.print(&text).map(|()| self.unit)?,
            Ok(Reduct::Term(term)) => match term.kind() {
                Kind::Unary(Unary::Raise, raised) if raised.is_strict_value() => {
                    return self.import(raised, &mut known).map_err(Stop::from).and_then(|raised| self.raise(raised));
                }
                _ => return Err(Stop::Stuck),
            },
            Err(Blocked::Halt(halt)) => return Err(halt.into()),
            Ok(_) | Err(_) => return Err(Stop::Stuck),
        };
        self.stack[self.base + first as usize] = result;
        self.pc += 1;
        Ok(())
    }

    /// The operands as terms, and the cells that the primitive may look into. One that it only passes on is `…`.
    fn operands(&mut self, primitive: &Primitive, first: Reg, count: u32) -> Result<(Vec<Term>, Store, Known), Halt> {
        let allowed = (FREE_READS + READS_PER_CALL * self.meter.spent() as usize).saturating_sub(self.reads);
        let (mut reader, mut store) = (Reader::new(self, allowed), Store::default());
        let (mut operands, mut known) = (Vec::new(), Known::default());
        for (index, value) in (first..first + count).map(|register| self.register(register)).enumerate() {
            if index < primitive.strictness.forces(count as usize) {
                operands.push(reader.term(value)?);
            } else {
                let opaque = operands.push_mut(Term::elided());
                known.insert(opaque.address(), (opaque.clone(), value));
            }
        }
        // If a δ-rule misses a cell that is left out, it is stuck, and then the rules take the run over.
        while let Some(cell) = reader.cells_met.pop().filter(|_| primitive.strictness == Strictness::Deep) {
            store.set(location(&self.heap, cell), reader.term(self.heap.field(cell, 0))?);
        }
        let objects = reader.into_objects();
        self.reads += objects.len();
        known.extend(objects.into_iter().map(|(value, term)| (term.address(), (term, value))));
        Ok((operands, store, known))
    }

    fn import(&mut self, term: &Term, known: &mut Known) -> Result<Value, Halt> {
        if let Some((_, value)) = known.get(&term.address()) {
            return Ok(*value);
        }
        Ok(match term.kind() {
            Kind::Lit(_) | Kind::Nil | Kind::Data(_, None) => self.make(term, &[]),
            form if form.is_constructor() => {
                let parts = form.children().map(|part| deeper(|| self.import(part, known)));
                let parts = parts.collect::<Result<Vec<Value>, Halt>>()?;
                let value = self.make(term, &parts);
                known.extend(term.is_shared().then(|| (term.address(), (term.clone(), value))));
                value
            }
            _ => self.code.constant(term),
        })
    }

    fn raise(&mut self, raised: Value) -> Result<(), Stop> {
        let handler = self.handlers.pop().ok_or(Stop::Raised(raised))?;
        (self.pc, self.base) = (handler.to as usize, handler.base as usize);
        self.stack[self.base + handler.dst as usize] = raised;
        Ok(())
    }
}
