//! What follows from the table of forms in [`super::kind`]: a form's children, the binders around
//! them, and whether two forms are alike in all else.

use std::rc::Rc;

use super::{Arm, Arms, Pattern, Term};

/// Declares `Kind`. Each field has a role:
///
/// - `child`: a term, or several; `child(p)` is in the scope of the pattern `p`;
/// - `head`: it tells two terms of one form apart;
/// - `aside`: α-equality ignores it.
macro_rules! forms {
    ($($(#[$doc:meta])* $form:ident $(($($role:ident $(($binder:ident))? $field:ident: $type:ty),+))?,)+) => {
        // With a tag of one byte, each move of a form would stall on the seven after it.
        #[derive(Clone)]
        #[repr(u32)]
        pub(crate) enum Kind {
            $($(#[$doc])* $form $(($($type),+))?,)+
        }

        #[allow(unused_variables, unused_mut)]
        impl Kind {
            /// Children are numbered from 0, left to right.
            #[inline(always)]
            pub(crate) fn child(&self, mut index: usize) -> Option<&Term> {
                match self {$(Kind::$form $(($($field),+))? => {
                    $($(if_child!($role {
                        if index < $field.count() {
                            return $field.at(index);
                        }
                        index -= $field.count();
                    } else {});)+)?
                    let _ = index;
                    None
                })+}
            }

            #[inline(always)]
            pub(crate) fn child_mut(&mut self, mut index: usize) -> Option<&mut Term> {
                match self {$(Kind::$form $(($($field),+))? => {
                    $($(if_child!($role {
                        if index < $field.count() {
                            return $field.at_mut(index);
                        }
                        index -= $field.count();
                    } else {});)+)?
                    let _ = index;
                    None
                })+}
            }

            /// The pattern whose variables are in scope in a child.
            #[inline]
            pub(crate) fn binder(&self, mut index: usize) -> Option<&Pattern> {
                match self {$(Kind::$form $(($($field),+))? => {
                    $($(if_child!($role {
                        if index < $field.count() {
                            return $field.binder(index) $(.or(Some($binder)))?;
                        }
                        index -= $field.count();
                    } else {});)+)?
                    let _ = index;
                    None
                })+}
            }

            /// Calls `f` with each child and the count of variables bound around it.
            #[inline(always)]
            pub(super) fn each_child(&self, mut f: impl FnMut(&Term, u32)) {
                match self {$(Kind::$form $(($($field),+))? => {
                    $($(if_child!($role { $field.each(0 $(+ $binder.binds())?, &mut f) } else {});)+)?
                })+}
            }

            /// The same form with each child replaced; `f` also gets the count of variables bound around it.
            #[inline(always)]
            pub(crate) fn map<E>(&self, mut f: impl FnMut(&Term, u32) -> Result<Term, E>) -> Result<Kind, E> {
                Ok(match self {$(Kind::$form $(($($field),+))? => Kind::$form $(($(
                    if_child!($role { $field.mapped(0 $(+ $binder.binds())?, &mut f)? } else { Clone::clone($field) })
                ),+))?,)+})
            }

            /// Whether two nodes are alike in all but their children.
            pub(crate) fn same_form(&self, other: &Kind) -> bool {
                match self {$(Kind::$form $(($($field),+))? => {
                    let this = ($($(compared!($role $field),)+)?);
                    matches!(other, Kind::$form $(($($field),+))? if this == ($($(compared!($role $field),)+)?))
                })+}
            }
        }
    };
}

macro_rules! if_child {
    (child $then:block else $otherwise:block) => {
        $then
    };
    ($role:ident $then:block else $otherwise:block) => {
        $otherwise
    };
}

/// What `same_form` compares of a field.
macro_rules! compared {
    (child $field:ident) => {
        $crate::ml::term::children::Outline($field)
    };
    (head $field:ident) => {
        $field
    };
    (aside $field:ident) => {
        ()
    };
}

pub(super) use {compared, forms, if_child};

/// A field that holds some of a form's children.
pub(super) trait Children: Sized {
    fn count(&self) -> usize;

    fn at(&self, index: usize) -> Option<&Term>;

    fn at_mut(&mut self, index: usize) -> Option<&mut Term>;

    fn mapped<E>(&self, bound: u32, f: &mut impl FnMut(&Term, u32) -> Result<Term, E>) -> Result<Self, E>;

    /// A binder that the field itself holds.
    #[inline(always)]
    fn binder(&self, _index: usize) -> Option<&Pattern> {
        None
    }

    #[inline(always)]
    fn each(&self, bound: u32, f: &mut impl FnMut(&Term, u32)) {
        for index in 0..self.count() {
            if let Some(child) = self.at(index) {
                f(child, bound + self.binder(index).map_or(0, Pattern::binds));
            }
        }
    }
}

/// Children without their terms: how many there are, and their own binders.
pub(super) struct Outline<'a, T>(pub &'a T);

impl<T: Children> PartialEq for Outline<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.count() == other.0.count() && (0..self.0.count()).all(|at| self.0.binder(at) == other.0.binder(at))
    }
}

/// Implements [`Children`] for a type that can be seen as a slice of terms.
macro_rules! as_slice {
    ($type:ty, |$this:ident, $map:ident| $slice:expr, $slice_mut:expr, $mapped:expr) => {
        impl Children for $type {
            #[inline(always)]
            fn count(&self) -> usize {
                let $this = self;
                $slice.len()
            }

            #[inline(always)]
            fn at(&self, index: usize) -> Option<&Term> {
                let $this = self;
                $slice.get(index)
            }

            #[inline(always)]
            fn at_mut(&mut self, index: usize) -> Option<&mut Term> {
                let $this = self;
                $slice_mut.get_mut(index)
            }

            #[inline(always)]
            fn mapped<E>(&self, bound: u32, f: &mut impl FnMut(&Term, u32) -> Result<Term, E>) -> Result<Self, E> {
                let ($this, mut $map) = (self, |child: &Term| f(child, bound));
                $mapped
            }
        }
    };
}

as_slice!(Term, |it, f| std::slice::from_ref(it), std::slice::from_mut(it), f(it));
as_slice!(Option<Term>, |it, f| it.as_slice(), it.as_mut_slice(), it.as_ref().map(&mut f).transpose());
as_slice!(Box<[Term]>, |it, f| it, it, it.iter().map(&mut f).collect());
as_slice!(Box<[Term; 2]>, |it, f| it, it, Ok(Box::new([f(&it[0])?, f(&it[1])?])));

impl Children for Arms {
    #[inline(always)]
    fn count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn at(&self, index: usize) -> Option<&Term> {
        self.get(index).map(|arm| &arm.body)
    }

    fn at_mut(&mut self, index: usize) -> Option<&mut Term> {
        Rc::make_mut(self).get_mut(index).map(|arm| &mut arm.body)
    }

    fn mapped<E>(&self, _bound: u32, f: &mut impl FnMut(&Term, u32) -> Result<Term, E>) -> Result<Arms, E> {
        let map = |arm: &Arm| Ok(Arm { pattern: arm.pattern.clone(), body: f(&arm.body, arm.pattern.binds())? });
        self.iter().map(map).collect()
    }

    #[inline(always)]
    fn binder(&self, index: usize) -> Option<&Pattern> {
        self.get(index).map(|arm| &arm.pattern)
    }
}
