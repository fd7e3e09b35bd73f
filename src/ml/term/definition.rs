//! Top-level definitions. A term points at the very definition that was in scope when it was read,
//! which is what makes scope static.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use typed_arena::Arena;

use super::{Has, Kind, Pattern, Term};
use crate::base::name::Name;
use crate::base::source::{Snippet, Source};

/// `let [rec] p₁ = e₁ and … and pₙ = eₙ`, as written.
pub(crate) struct Definition {
    /// If so, each pattern is a name, and all of them are bound in each term, the last innermost.
    pub recursive: bool,
    pub bindings: Vec<(Pattern, Term)>,
    /// Whether its functions take all their arguments at once, as a list, as Racket's do.
    pub has_procedures: bool,
    pub text: Snippet,
}

impl Definition {
    pub(crate) fn names(&self) -> impl Iterator<Item = &Name> {
        self.bindings.iter().flat_map(|(pattern, _)| pattern.names())
    }
}

/// One defined name.
pub(crate) struct Def {
    pub name: Name,
    /// The `n` of `name@n`.
    pub version: usize,
    /// The definition that made it, and its place among that definition's names.
    pub origin: (Rc<Definition>, usize),
    pub(super) recursion: Recursion,
    pub(super) effects: Has,
    pub(super) is_library: bool,
    /// Unset for a recursive function.
    pub(super) expression: OnceCell<Term>,
    /// The λ of a recursive function. It points back here, and is [taken away](super::knots) once
    /// nothing else does, so it can be copied but not lent.
    pub(super) knot: RefCell<Option<Term>>,
    pub(super) value: OnceCell<Value>,
}

/// What came of evaluating a name.
pub(super) enum Value {
    Missing,
    /// Its expression is a value as it is.
    Itself,
    Computed(Term),
}

/// Holds the λs of recursive functions, for work that goes on borrowing from them.
#[derive(Default)]
pub(crate) struct Loans(OnceCell<Arena<Term>>);

impl Loans {
    pub(crate) fn of<'a>(&'a self, def: &'a Def, meaning: Meaning) -> &'a Term {
        def.behind(meaning).unwrap_or_else(|| self.0.get_or_init(Arena::new).alloc(def.expression()))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Recursion {
    None,
    /// Its expression is a λ that may mention the name.
    Function,
    /// It is no λ, and other names of its group may mention it.
    Mutual,
}

/// What a defined name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// To a strict strategy: its value, if it has one.
    Value,
    Expression,
}

impl PartialEq for Def {
    fn eq(&self, other: &Def) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Def {
    /// A library function that no text defines, and that is in no scope.
    pub(crate) fn built_in(name: Name, function: Term) -> Rc<Def> {
        let bindings = vec![(Pattern::var(name.clone()), function.clone())];
        let text = Snippet::whole(Source::new("<built in>", ""));
        let definition = Definition { recursive: false, bindings, has_procedures: false, text };
        Rc::new(Def {
            name,
            version: 0,
            origin: (Rc::new(definition), 0),
            recursion: Recursion::None,
            effects: function.effects(),
            is_library: true,
            value: OnceCell::from(Value::Itself),
            knot: RefCell::default(),
            expression: OnceCell::from(function),
        })
    }

    /// Whether it is part of a dialect's library, whose calls a trace can fold into one line.
    pub(crate) fn is_library(&self) -> bool {
        self.is_library
    }

    #[inline]
    pub(crate) fn expression(&self) -> Term {
        self.stands_for(Meaning::Expression)
    }

    /// Whether it has been tried, and has an eager value.
    #[inline]
    pub(crate) fn has_value(&self) -> bool {
        matches!(self.value.get(), Some(Value::Itself | Value::Computed(_)))
    }

    pub(crate) fn is_tried(&self) -> bool {
        self.value.get().is_some()
    }

    /// Records the result of trying it; the first result stands.
    pub(crate) fn set_value(&self, value: Option<Term>) {
        self.value.get_or_init(|| match value {
            None => Value::Missing,
            Some(_) if self.is_recursive_function() => Value::Itself,
            Some(value) => Value::Computed(value),
        });
    }

    /// What it stands for, unless it is a recursive function.
    #[inline]
    pub(crate) fn behind(&self, meaning: Meaning) -> Option<&Term> {
        match (meaning, self.value.get()) {
            (Meaning::Value, Some(Value::Computed(value))) => Some(value),
            _ => self.expression.get(),
        }
    }

    #[inline]
    pub(crate) fn stands_for(&self, meaning: Meaning) -> Term {
        let term = self.behind(meaning).cloned().or_else(|| self.knot.borrow().clone());
        term.expect("a name has its expression from before it enters a scope until nothing reaches it")
    }

    pub(crate) fn is_recursive_function(&self) -> bool {
        self.recursion == Recursion::Function
    }

    /// Whether unfolding it could go on for ever, so that results keep its name.
    pub(crate) fn is_recursive(&self) -> bool {
        self.recursion != Recursion::None
    }

    pub(super) fn effects(&self) -> Has {
        self.effects
    }

    pub(crate) fn term(self: &Rc<Def>) -> Term {
        Term::new(Kind::Def(self.clone()))
    }

    /// Equal for two definitions only if they are the same one.
    pub(crate) fn address(self: &Rc<Def>) -> usize {
        Rc::as_ptr(self).addr()
    }
}

impl Term {
    /// The λ of the recursive function that this names, or else the term itself.
    #[inline]
    pub(crate) fn unrolled(&self) -> Term {
        match self.kind() {
            Kind::Def(def) if def.is_recursive_function() => def.expression(),
            _ => self.clone(),
        }
    }
}
