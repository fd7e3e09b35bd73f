//! Closures: terms whose substitutions have not been carried out, and the memory that they live in.

use std::ops::Range;

use smallvec::SmallVec;

use super::pool::{Id, Pool};
use crate::base::deep::grow;
use crate::base::int::Int;
use crate::base::name::Name;
use crate::ml::term::{Kind, Literal, Loc, Term};

/// Stands for exactly the term that the small-step machine has in its place.
///
/// It is copied at every move, which a field of one byte would make much slower. So `true` and
/// `false` are variants, and the errors that share a `Result` with it are a word wide.
#[derive(Clone, Copy)]
pub(super) enum Closure<'a> {
    Int(i64),
    Big(Id),
    True,
    False,
    Loc(Loc),
    /// A piece of the program, with what its variables stand for. See [`Memory::close`].
    Code(&'a Term, Env),
    Form(Id),
    Thunk(Id),
    /// The variable of a binder that normalisation has gone under, counted from the outermost.
    Level(u32),
}

/// A list of [`Link`]s, the innermost variable first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Env(pub Id);

impl Env {
    pub(super) const EMPTY: Env = Env(Id::NONE);
}

#[derive(Clone, Copy)]
pub(super) struct Link<'a> {
    pub bound: Closure<'a>,
    pub rest: Env,
}

pub(super) type Parts<'a> = SmallVec<[Closure<'a>; 2]>;

/// Code whose first children are replaced by `parts`: a constructor, or else a form that no rule
/// will ever apply to, such as `x e`.
pub(super) struct Form<'a> {
    pub code: &'a Term,
    pub env: Env,
    pub parts: Parts<'a>,
    is_value: bool,
    is_copyable: bool,
}

pub(super) struct Thunk<'a> {
    pub state: State<'a>,
    /// The number and the name that the small-step machine would give it.
    pub loc: Loc,
    pub name: &'a Name,
}

#[derive(Clone, Copy)]
pub(super) enum State<'a> {
    Delayed(Closure<'a>),
    Forcing,
    Done(Closure<'a>),
}

/// Equal for two closures only if they stand for one term, until the next collection.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Identity {
    Code(usize, Env),
    Form(Id),
}

impl Closure<'_> {
    #[inline(always)]
    pub(super) fn bool(truth: bool) -> Self {
        if truth { Closure::True } else { Closure::False }
    }

    /// `None` for a closure without parts.
    pub(super) fn identity(self) -> Option<Identity> {
        match self {
            Closure::Code(code, env) => Some(Identity::Code(code.address(), env)),
            Closure::Form(id) => Some(Identity::Form(id)),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Memory<'a> {
    pub links: Pool<Link<'a>>,
    pub forms: Pool<Form<'a>>,
    pub thunks: Pool<Thunk<'a>>,
    pub integers: Pool<Int>,
    /// The size of the integers that were made since the last collection.
    pub fresh_digits: usize,
}

impl<'a> Memory<'a> {
    /// How many slots are in use.
    pub(super) fn len(&self) -> usize {
        self.links.len() + self.forms.len() + self.thunks.len() + self.integers.len()
    }

    pub(super) fn capacity(&self) -> usize {
        self.links.capacity() + self.forms.capacity() + self.thunks.capacity() + self.integers.capacity()
    }

    /// `code[env]`. A variable is looked up at once, so no chain of variables can form. A
    /// constructor that its variables may make a value is built at once, so that it knows if it is.
    #[inline(always)]
    pub(super) fn close(&mut self, code: &'a Term, env: Env) -> Closure<'a> {
        match code.kind() {
            Kind::Var(index) => self.look_up(env, *index),
            Kind::Lit(Literal::Int(Int::Small(n))) => Closure::Int(*n),
            Kind::Lit(Literal::Bool(truth)) => Closure::bool(*truth),
            Kind::Loc(loc) => Closure::Loc(*loc),
            _ if code.reach() == 0 => Closure::Code(code, Env::EMPTY),
            form if form.is_constructor() && !code.is_value() => Closure::Form(self.close_parts(code, env)),
            _ => Closure::Code(code, env),
        }
    }

    #[inline(never)]
    fn close_parts(&mut self, constructor: &'a Term, env: Env) -> Id {
        let parts = grow(|| self.parts(Closure::Code(constructor, env)));
        self.form(constructor, Env::EMPTY, parts)
    }

    #[inline(always)]
    pub(super) fn look_up(&self, env: Env, index: u32) -> Closure<'a> {
        let env = (0..index).fold(env, |env, _| self.links[env.0].rest);
        self.links[env.0].bound
    }

    #[inline(always)]
    pub(super) fn extend(&mut self, env: Env, bound: Closure<'a>) -> Env {
        Env(self.links.add(Link { bound, rest: env }))
    }

    pub(super) fn form(&mut self, code: &'a Term, env: Env, parts: Parts<'a>) -> Id {
        let is_copyable = code.kind().is_constructor() && parts.iter().all(|&part| self.is_copyable(part));
        let is_value = is_copyable && parts.iter().all(|&part| self.is_value(part));
        self.forms.add(Form { code, env, parts, is_value, is_copyable })
    }

    /// The code of a closure's outermost form, unless that is a literal, a thunk or a variable.
    #[inline(always)]
    pub(super) fn code(&self, closure: Closure<'a>) -> Option<&'a Term> {
        match closure {
            Closure::Code(code, _) => Some(code),
            Closure::Form(id) => Some(self.forms[id].code),
            _ => None,
        }
    }

    /// As [`Kind::child`]. The variables that the parent binds in that child get these `levels`.
    #[inline(always)]
    pub(super) fn child(&mut self, parent: Closure<'a>, index: usize, levels: Range<u32>) -> Option<Closure<'a>> {
        let (code, env) = match parent {
            Closure::Code(code, env) => (code, env),
            Closure::Form(id) => match &self.forms[id] {
                form if index < form.parts.len() => return Some(form.parts[index]),
                form => (form.code, form.env),
            },
            _ => return None,
        };
        let env = levels.fold(env, |env, level| self.extend(env, Closure::Level(level)));
        Some(self.close(code.kind().child(index)?, env))
    }

    /// A child of a constructor.
    #[inline(always)]
    pub(super) fn part(&mut self, constructor: Closure<'a>, index: usize) -> Option<Closure<'a>> {
        self.child(constructor, index, 0..0)
    }

    /// The children of a constructor.
    #[inline(always)]
    pub(super) fn parts(&mut self, constructor: Closure<'a>) -> Parts<'a> {
        match constructor {
            Closure::Form(id) => Parts::from_slice(&self.forms[id].parts),
            Closure::Code(code, env) => match code.kind() {
                Kind::Cons(head, tail) => Parts::from_buf([self.close(head, env), self.close(tail, env)]),
                form if form.is_constructor() => form.children().map(|part| self.close(part, env)).collect(),
                _ => Parts::new(),
            },
            _ => Parts::new(),
        }
    }

    /// As [`Term::is_value`].
    #[inline]
    pub(super) fn is_value(&self, closure: Closure<'a>) -> bool {
        match closure {
            Closure::Int(_) | Closure::Big(_) | Closure::True | Closure::False | Closure::Loc(_) => true,
            Closure::Code(code, _) => code.is_value(),
            Closure::Form(id) => self.forms[id].is_value,
            Closure::Thunk(_) | Closure::Level(_) => false,
        }
    }

    /// As [`Term::is_copyable`].
    #[inline(always)]
    pub(super) fn is_copyable(&self, closure: Closure<'a>) -> bool {
        match closure {
            Closure::Code(code, _) => code.is_copyable(),
            Closure::Form(id) => self.forms[id].is_copyable,
            _ => true,
        }
    }

    #[inline(always)]
    pub(super) fn integer(&self, closure: Closure<'a>) -> Option<Int> {
        match closure {
            Closure::Int(n) => Some(Int::Small(n)),
            Closure::Big(id) => Some(self.integers[id].clone()),
            Closure::Code(code, _) if let Kind::Lit(Literal::Int(n)) = code.kind() => Some(n.clone()),
            _ => None,
        }
    }
}
