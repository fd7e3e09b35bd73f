//! Runs a substitution backwards. A term from the grammar would seldom give the result that is wanted.

use super::{Generator, Went};
use crate::base::deep::deeper;
use crate::rules::system::Relation;
use crate::rules::term::{Freedom, Op, Term};
use crate::rules::testing::places::replaced_everywhere;

impl Generator<'_> {
    /// Whether it is `e[x := v]`, for an `e` that is wholly unknown.
    pub(super) fn is_open_substitution(&self, task: &Term) -> bool {
        matches!(self.system.signature.op(task), Some(Op::Substitute(_)))
            && matches!(task.parts()[0].followed(), Term::Unknown(_))
    }

    /// Derives a goal about `e[x := v]`, with `v` as a likely part, and then finds `e` by putting `x` for each `v`.
    pub(super) fn before_substitution(&mut self, relation: &Relation, goal: &Term, task: &[Term], size: isize) -> Went {
        let (signature, [body, name, value, result]) = (&self.system.signature, task) else { return Ok(false) };
        let Term::Unknown(unknown) = result.followed() else { return Ok(false) };
        if !self.ground(&signature.apply(Op::Tuple, [name.clone(), value.clone()]))? {
            return Ok(false);
        }
        let (value, whole) = (signature.resolved(value)?, Term::unknown(unknown.class, Freedom::Plain));
        let goal = replaced_everywhere(signature, &signature.resolved(goal)?, &result.followed(), &whole);
        self.substituted.push(value.clone());
        let is_derived = deeper(|| self.goal(relation, &goal, size));
        self.substituted.pop();
        if !is_derived? || !self.ground(&whole)? {
            return Ok(false);
        }
        self.store.unify(body, &replaced_everywhere(signature, &signature.resolved(&whole)?, &value, &name.followed()))
    }

    /// If this unknown is the `e` of an `e[x := v]` whose result has a shape by now, it takes that shape, with `x`
    /// for each `v` and for some of the parts that are still open.
    pub(super) fn undo_substitution(&mut self, body: &Term) -> Went {
        let (signature, mark) = (&self.system.signature, self.store.mark());
        let is_wanted = |task: &&Term| {
            self.is_open_substitution(task)
                && task.parts()[0].followed().is(body)
                && task.parts()[3].followed().head().is_some()
        };
        let Some(task) = self.store.waiting.iter().find(is_wanted).map(|task| signature.resolved(task)).transpose()?
        else {
            return Ok(false);
        };
        let (Some(Op::Substitute(sort)), [_, name @ Term::Name(_), value, result]) =
            (signature.op(&task), task.parts())
        else {
            return Ok(false);
        };
        let mut shape = replaced_everywhere(signature, result, value, name);
        for open in result.variables().collect::<Vec<_>>() {
            if matches!(&open.followed(), Term::Unknown(it) if it.class == sort)
                && self.chance.percent(50)
                && self.store.unify(&open, value)?
            {
                shape = replaced_everywhere(signature, &shape, &open, name);
            }
        }
        let is_undone = self.spend() && self.store.unify(body, &shape)? && self.wake()?;
        if !is_undone {
            self.store.undo(&mark);
        }
        Ok(is_undone)
    }

    /// Now and then, an input that is wholly unknown is a term that is being substituted.
    pub(super) fn takes_substituted(&mut self, relation: &Relation, goal: &Term, size: isize) -> Went {
        let Some(value) = self.substituted.last().cloned() else { return Ok(false) };
        let (signature, mark) = (&self.system.signature, self.store.mark());
        let fits =
            |input: &Term| matches!(input, Term::Unknown(it) if signature.belongs(&value, it.class) == Some(true));
        let input = relation.inputs(goal).map(Term::followed).find(fits);
        let Some(input) = input.filter(|_| self.chance.percent(if size <= 1 { 80 } else { 10 })) else {
            return Ok(false);
        };
        let is_taken = self.store.unify(&input, &value)? && deeper(|| self.goal(relation, goal, size))?;
        if !is_taken {
            self.store.undo(&mark);
        }
        Ok(is_taken)
    }
}
