//! Recognises a substitution that forgot to rename.

use crate::base::list::List;
use crate::base::name::Name;
use crate::base::watch::{self, Halt};
use crate::ml::term::{Alpha, Kind, Meaning, Term};

/// Larger terms are not searched.
const MOST_NODES: usize = 100_000;

/// The name of a captured variable, if `written` differs from `right` only in that binders have
/// captured variables of their own name.
pub(super) fn captured(right: &Term, written: &Term, meaning: Meaning) -> Result<Option<Name>, Halt> {
    // Each binder around a pair of subterms has two names: in `right`, and in `written`.
    let mut pending = vec![(right, written, List::<[Name; 2]>::default())];
    let mut victim = None;
    for _ in 0..MOST_NODES {
        watch::poll()?;
        let Some((right, written, binders)) = pending.pop() else { return Ok(victim) };
        let names = |index: &u32| binders.get(*index as usize);
        let (meant, captor) = match (right.kind(), written.kind()) {
            (Kind::Var(outer), Kind::Var(inner)) if inner < outer => (names(outer).cloned(), names(inner)),
            (Kind::Free(name), Kind::Var(inner)) => (Some([name.clone(), name.clone()]), names(inner)),
            (Kind::Def(def), Kind::Var(inner)) => (Some([def.name.clone(), def.name.clone()]), names(inner)),
            (Kind::Def(_), _) | (_, Kind::Def(_)) if Alpha::unfolding(meaning).equal(right, written)? => continue,
            (Kind::Loc(_), Kind::Loc(_)) => continue,
            (a, b) if a.same_form(b) => {
                for (index, children) in a.children().zip(b.children()).enumerate() {
                    let bound =
                        a.binder(index).zip(b.binder(index)).into_iter().flat_map(|(p, q)| p.names().zip(q.names()));
                    let inside = bound.fold(binders.clone(), |binders, (x, y)| binders.push([x.clone(), y.clone()]));
                    pending.push((children.0, children.1, inside));
                }
                continue;
            }
            _ => return Ok(None),
        };
        let Some((meant, captor)) = meant.zip(captor) else { return Ok(None) };
        let Some((name, _)) = meant.iter().zip(captor).rfind(|(variable, binder)| variable == binder) else {
            return Ok(None);
        };
        victim = Some(name.clone());
    }
    Ok(None)
}
