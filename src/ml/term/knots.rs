//! Frees recursive definitions.
//!
//! A recursive function's name and its λ point at each other, so their counts never come to zero. A
//! group of them is garbage if the group itself accounts for all the pointers to it (Bacon and Rajan,
//! "Concurrent cycle collection in reference counted systems", 2001). Then its λs are taken away.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use rustc_hash::{FxHashMap, FxHashSet};

use super::definition::Value;
use super::{Def, Has, Kind, Term};

thread_local! {
    /// The names of each `let rec`, the oldest first.
    static GROUPS: RefCell<Vec<Vec<Weak<Def>>>> = const { RefCell::new(Vec::new()) };
}

/// Frees, when it is dropped, the recursive definitions that nothing reaches any more.
pub(crate) struct Sweeper;

impl Drop for Sweeper {
    fn drop(&mut self) {
        // This fails only while the thread is ending.
        let _ = GROUPS.try_with(|groups| sweep(&mut groups.borrow_mut()));
    }
}

pub(super) fn keep_track_of(group: &[Rc<Def>]) {
    GROUPS.with_borrow_mut(|groups| {
        if groups.len() == groups.capacity() {
            sweep(groups);
            groups.reserve(groups.len());
        }
        groups.push(group.iter().map(Rc::downgrade).collect());
    });
}

/// The newest go first, since they may be all that holds older ones.
fn sweep(groups: &mut Vec<Vec<Weak<Def>>>) {
    for names in groups.iter_mut().rev() {
        let group: Vec<Rc<Def>> = names.iter().filter_map(Weak::upgrade).collect();
        if is_garbage(&group) {
            group.iter().for_each(|def| drop(def.knot.take()));
            names.clear();
        }
    }
    groups.retain(|names| !names.is_empty());
}

fn is_garbage(group: &[Rc<Def>]) -> bool {
    // The group has one term for each of its names, and `group` is a second pointer.
    if group.iter().any(|def| Rc::strong_count(def) > 2) {
        return false;
    }
    let knots: Vec<_> = group.iter().map(|def| def.knot.borrow()).collect();
    let values = group.iter().filter_map(|def| match def.value.get() {
        Some(Value::Computed(value)) => Some(value),
        _ => None,
    });
    let roots = knots.iter().flat_map(|knot| &**knot).chain(group.iter().flat_map(|def| def.expression.get()));
    let mut pointers = FxHashMap::<usize, (&Term, usize)>::default();
    reach(roots.chain(values).collect(), |term| {
        let (_, count) = pointers.entry(term.address()).or_insert((term, 0));
        *count += 1;
        *count == 1
    });
    let names = |term: &Term, def: &Rc<Def>| matches!(term.kind(), Kind::Def(named) if Rc::ptr_eq(named, def));
    let own_names: FxHashSet<usize> = pointers
        .values()
        .filter(|(term, _)| group.iter().any(|def| names(term, def)))
        .map(|it| it.0.address())
        .collect();
    let held_outside = pointers.values().filter(|(term, count)| term.holders() > *count || shares_arms(term));
    let mut reached = FxHashSet::default();
    reach(held_outside.map(|(term, _)| *term).collect(), |term| reached.insert(term.address()));
    own_names.len() == group.iter().filter(|def| Rc::strong_count(def) == 2).count() && reached.is_disjoint(&own_names)
}

/// Calls `is_new` for each pointer to a term with a name in it, and goes on into those that are.
fn reach<'a>(mut pending: Vec<&'a Term>, mut is_new: impl FnMut(&'a Term) -> bool) {
    while let Some(term) = pending.pop() {
        if term.has(Has::NAME) && is_new(term) {
            pending.extend(term.kind().children());
        }
    }
}

/// Arms can be held without the term that they are in.
fn shares_arms(term: &Term) -> bool {
    matches!(term.kind(), Kind::Case(_, arms) | Kind::Try(_, arms) if Rc::strong_count(arms) > 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Options, Session};

    fn groups_after(items: &str) -> (Session, Vec<Weak<Def>>) {
        let mut session = Session::new(Options::default()).ok().unwrap();
        let before = GROUPS.with_borrow(|groups| groups.concat());
        for item in items.lines() {
            let check = |reply: crate::Reply| {
                assert!(!reply.is_failure(), "{item}");
                std::ops::ControlFlow::Continue(())
            };
            session.run(crate::Input::Entry(item.trim()), check).ok().unwrap();
        }
        let is_new = |name: &Weak<Def>| !before.iter().any(|old| old.ptr_eq(name));
        (session, GROUPS.with_borrow(|groups| groups.concat().into_iter().filter(is_new).collect()))
    }

    #[test]
    fn recursive_definitions_go_with_their_session() {
        let (session, names) = groups_after(
            "let rec even n = if n = 0 then true else odd (n - 1) and odd n = if n = 0 then false else even (n - 1)
             let rec count l = case l of [] => 0 | h :: t => (if even h then 1 else 0) + count t
             let rec pair = (first, 1) and first n = if n = 0 then 0 else (#1 pair) (n - 1)
             let kept = ref count
             count [1, 2, 4] + first 3
             :step count [1, 2]
             :next 3",
        );
        drop(Sweeper);
        assert_eq!(names.iter().filter(|name| name.strong_count() > 0).count(), 5);
        drop(session);
        assert!(names.iter().all(|name| name.strong_count() == 0));
    }

    #[test]
    fn any_part_of_a_body_keeps_its_function() {
        let parts: [fn(Term) -> Kind; 3] = [
            |function| Kind::App(function, Term::unit()),
            |function| function.kind().child(0).unwrap().kind().clone(),
            |function| function.kind().child(0).unwrap().kind().child(2).unwrap().kind().clone(),
        ];
        for part in parts {
            let (session, names) = groups_after("let rec last l = case l of [h] => h | h :: t => last t");
            let held = part(names[0].upgrade().unwrap().expression());
            drop(session);
            assert!(matches!(names[0].upgrade().unwrap().expression().kind(), Kind::Lam(..)));
            drop((held, Sweeper));
            assert_eq!(names[0].strong_count(), 0);
        }
    }
}
