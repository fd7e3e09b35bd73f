//! A frame is a term with one hole, one level deep. A stack of frames is an evaluation context.

use crate::base::list::List;
use crate::base::name::Name;
use crate::ml::rules::contraction::form_name;
use crate::ml::term::{Gap, Kind, Loc, Term};

pub(super) struct Frame {
    /// The child at `hole` is a [`Gap::Dash`]. In a frame that forces a thunk, this is the thunk.
    pub form: Kind,
    pub hole: u32,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The form's own rule needs a value in the hole.
    Operand,
    /// The hole is being normalised.
    Inside,
    /// The value in the hole will overwrite a thunk.
    Force,
}

/// A checkpoint copies every frame, and those of a deep recursion are mostly operators'.
impl Clone for Frame {
    #[inline(always)]
    fn clone(&self) -> Frame {
        match &self.form {
            Kind::Binary(op, left, right) => Frame { form: Kind::Binary(*op, left.clone(), right.clone()), ..*self },
            form => Frame { form: form.clone(), ..*self },
        }
    }
}

thread_local! {
    static DASH: Term = Term::new(Kind::Gap(Gap::Dash));
}

#[inline(always)]
pub(super) fn dash() -> Term {
    DASH.with(Term::clone)
}

impl Frame {
    /// Takes the child out of the hole of a new frame.
    #[inline(always)]
    pub(super) fn take_child(&mut self) -> Term {
        let mut child = dash();
        if let Some(place) = self.form.child_mut(self.hole as usize) {
            std::mem::swap(place, &mut child);
        }
        child
    }

    /// The form with `child` in its hole. A thunk stays as it is: its hole is in the heap.
    #[inline(always)]
    pub(super) fn fill(mut self, child: Term) -> Kind {
        self.form.set_child(self.hole as usize, child);
        self.form
    }

    /// The filled form, and the index of the child after the hole.
    #[inline(always)]
    pub(super) fn fill_and_go_on(self, child: Term) -> (Kind, usize) {
        let next = self.hole as usize + 1;
        (self.fill(child), next)
    }

    pub(super) fn forced(&self) -> Option<Loc> {
        match self.form {
            Kind::Thunk(loc, _) => Some(loc),
            _ => None,
        }
    }

    /// The variables in scope in the hole, given those in scope around the frame.
    pub(super) fn scope_within(&self, around: List<Name>) -> List<Name> {
        let bound = self.form.binder(self.hole as usize).into_iter().flat_map(|pattern| pattern.names());
        bound.fold(around, |scope, name| scope.push(name.clone()))
    }

    /// The congruence rule that lifts a step in the hole to the whole form.
    pub(super) fn congruence(&self) -> String {
        match self.form {
            Kind::Thunk(..) => "E-Force".into(),
            Kind::Record(..) => "E-Record".into(),
            Kind::Call(_) => format!("E-App{}", self.hole.min(1) + 1),
            // All the arms have one rule.
            Kind::Case(..) => format!("E-Case{}", self.hole.min(1) + 1),
            _ => format!("E-{}{}", form_name(&self.form), self.hole + 1),
        }
    }
}
