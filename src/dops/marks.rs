//! Finds the part of a term that a step rewrites, so that a trace can mark it.

use super::value::Value;
use crate::base::deep::grow;
use crate::doc::Mark;

/// Which part to take at each level, from the outside in.
pub(super) type Path = Vec<usize>;

/// How many nodes are searched for a blocked term.
const SEARCHED: usize = 10_000;

/// Where `redex` is in `old`, if `new` differs from `old` only there.
pub(super) fn rewritten<'a>(mut old: &'a Value, mut new: &'a Value, redex: &Value) -> Option<Path> {
    let mut path = Path::new();
    while !old.is(redex) {
        let mut changed = old.parts().iter().zip(new.parts()).enumerate().filter(|(_, (old, new))| !old.is(new));
        let (index, parts) = changed.next().filter(|_| old.tag() == new.tag() && changed.next().is_none())?;
        (old, new) = parts;
        path.push(index);
    }
    Some(path)
}

/// Where `part` first is in `whole`.
pub(super) fn place(whole: &Value, part: &Value) -> Option<Path> {
    fn search(whole: &Value, part: &Value, room: &mut usize) -> Option<Path> {
        *room = room.checked_sub(1)?;
        if whole.address() == part.address() {
            return Some(Path::new());
        }
        let within = |(index, inner)| Some((index, grow(|| search(inner, part, room))?));
        let (index, mut backwards) = whole.parts().iter().enumerate().find_map(within)?;
        backwards.push(index);
        Some(backwards)
    }
    part.address()?;
    search(whole, part, &mut { SEARCHED }).map(|backwards| backwards.into_iter().rev().collect())
}

/// A copy of a term in which each marked part has an address of its own, and those addresses. In
/// the term itself, one value may stand in many places.
pub(super) fn marked(term: &Value, marks: &[(Mark, Path)]) -> (Value, Vec<(Mark, usize)>) {
    let copy = marks.iter().fold(term.clone(), |term, (_, path)| unshared(&term, path));
    let address = |path: &Path| path.iter().try_fold(&copy, |value, &index| value.parts().get(index))?.address();
    let addresses = marks.iter().filter_map(|(mark, path)| Some((*mark, address(path)?))).collect();
    (copy, addresses)
}

fn unshared(value: &Value, path: &[usize]) -> Value {
    value.rebuilt(|parts| {
        if let [index, rest @ ..] = path {
            parts[*index] = grow(|| unshared(&parts[*index], rest));
        }
    })
}
