//! Datatypes declared `@map`. They are made, matched and printed as the lists that they are, and
//! only comparison disregards the order of their entries.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::{Shape, Type, Types};
use crate::base::deep::{deeper, grow};
use crate::base::watch::Halt;
use crate::dops::value::{Parts, Value};

/// Where things are in the constructor that adds an entry.
#[derive(Clone, Copy)]
pub(in crate::dops) struct Map {
    tag: usize,
    key: usize,
    rest: usize,
}

impl Types {
    /// Makes a datatype a map, if it is a list of entries.
    pub(in crate::dops) fn declare_map(&mut self, ty: Type) -> Option<()> {
        let (Shape::Data(index), [first, second]) = (self.shape(ty), self.constructors(ty)) else { return None };
        let (empty, entry) = if first.data == Type::UNIT { (first, second) } else { (second, first) };
        let fields = self.fields(entry.data);
        let (rests, others): (Vec<usize>, Vec<usize>) = (0..fields.len()).partition(|&field| fields[field] == ty);
        let (Type::UNIT, &[rest], &[key, ..]) = (empty.data, &rests[..], &others[..]) else { return None };
        self.data[index].map = Some(Map { tag: entry.tag, key, rest });
        self.has_maps = true;
        Some(())
    }

    /// Equality of two values of a type.
    #[inline]
    pub(in crate::dops) fn same(&self, a: &Value, b: &Value, ty: Type) -> Result<bool, Halt> {
        Ok(a.equals(b)?
            || self.has_maps && !a.parts().is_empty() && self.canonical(a, ty)?.equals(&self.canonical(b, ty)?)?)
    }

    /// The value with each map in it sorted by key, and without the entries that are hidden.
    pub(in crate::dops) fn canonical(&self, value: &Value, ty: Type) -> Result<Value, Halt> {
        if !self.has_maps {
            return Ok(value.clone());
        }
        Sorter { types: self, done: FxHashMap::default() }.value(value, ty)
    }
}

struct Sorter<'a> {
    types: &'a Types,
    /// By address, as sharing can make a value exponentially large.
    done: FxHashMap<(usize, Type), Value>,
}

impl Sorter<'_> {
    fn value(&mut self, value: &Value, ty: Type) -> Result<Value, Halt> {
        let Some(address) = value.address().filter(|_| !value.parts().is_empty()) else { return Ok(value.clone()) };
        if let Some(done) = self.done.get(&(address, ty)) {
            return Ok(done.clone());
        }
        let types = self.types;
        let sorted = deeper(|| match (types.data(ty).and_then(|data| data.map), types.variant(ty, value.tag())) {
            (Some(map), Some(entry)) => self.map(value, map, &types.fields(entry)),
            (None, Some(data)) => Ok(Value::tagged(value.tag(), self.value(&value.data(), data)?)),
            (_, None) => {
                let fields = types.fields(ty);
                let parts = value.parts().iter().zip(&*fields).map(|(part, &ty)| self.value(part, ty));
                parts.collect::<Result<_, _>>().map(Value::tuple)
            }
        })?;
        self.done.insert((address, ty), sorted.clone());
        Ok(sorted)
    }

    fn map(&mut self, mut list: &Value, Map { tag, key, rest }: Map, fields: &[Type]) -> Result<Value, Halt> {
        let mut entries: Vec<Parts> = Vec::new();
        while list.tag() == tag {
            let mut field =
                |(index, part)| if index == rest { Ok(Value::UNIT) } else { self.value(part, fields[index]) };
            entries.push(list.parts().iter().enumerate().map(&mut field).collect::<Result<_, _>>()?);
            list = &list.parts()[rest];
        }
        // The sort is stable, so of the entries for one key the outermost stays.
        entries.sort_by(|a, b| order(&a[key], &b[key]));
        entries.dedup_by(|a, b| a[key] == b[key]);
        Ok(entries.into_iter().fold(list.clone(), |list, mut entry| {
            entry[rest] = list;
            Value::constructed(tag, entry)
        }))
    }
}

/// A total order on the values of one type.
fn order(a: &Value, b: &Value) -> Ordering {
    match (a, b) {
        (Value::Int(m), Value::Int(n)) => m.cmp(n),
        (Value::Name(x), Value::Name(y)) => x.cmp(y),
        _ => a.tag().cmp(&b.tag()).then_with(|| {
            let difference = a.parts().iter().zip(b.parts()).find(|(a, b)| a != b);
            difference.map_or(Ordering::Equal, |(a, b)| grow(|| order(a, b)))
        }),
    }
}
