//! The context `Γ`: a scheme for each variable in scope.

use super::scheme::Scheme;
use super::ty::{Level, Ty};
use crate::base::list::List;
use crate::base::name::Name;

/// The variables of a pattern, in order, and their types.
pub(super) type Bindings = Vec<(Name, Ty)>;

#[derive(Clone)]
pub(super) struct Context {
    /// Both lists are indexed as variables are, from the innermost.
    pub names: List<Name>,
    pub schemes: List<Scheme>,
    /// The level of the type variables that are made here.
    pub level: Level,
}

impl Context {
    pub(super) fn empty(level: Level) -> Context {
        Context { names: List::default(), schemes: List::default(), level }
    }

    pub(super) fn fresh(&self) -> Ty {
        Ty::var(self.level)
    }

    /// The context of what a `let` binds, whose type variables that `let` may generalise.
    pub(super) fn deeper(&self) -> Context {
        Context { level: self.level + 1, ..self.clone() }
    }

    /// `Γ, x̄ : τ̄`
    pub(super) fn with(&self, bindings: Bindings) -> Context {
        self.extended(bindings, Scheme::mono)
    }

    /// `Γ, x̄ : gen(Γ, τ̄)`
    pub(super) fn with_generalised(&self, bindings: Bindings) -> Context {
        self.extended(bindings, |ty| Scheme { ty, level: self.level })
    }

    /// `Γ, x : ∀ᾱ. τ`
    pub(super) fn assuming(&self, name: Name, scheme: Scheme) -> Context {
        Context { names: self.names.push(name), schemes: self.schemes.push(scheme), level: self.level }
    }

    fn extended(&self, bindings: Bindings, scheme: impl Fn(Ty) -> Scheme) -> Context {
        bindings.into_iter().fold(self.clone(), |context, (name, ty)| context.assuming(name, scheme(ty)))
    }
}
