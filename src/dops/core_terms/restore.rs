//! From a term of a spec back to a term of the session, which knows α-equivalence.

use super::{CoreMap, OPERATORS, PREFIXES};
use crate::base::deep::deeper;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::dops::spec::Spec;
use crate::dops::value::Value;
use crate::ml::term::{Kind, Literal, Pattern, Term, Unary};

/// Sharing can make a term exponentially large when it is written out.
const MOST_NODES: usize = 1 << 20;

/// The core term that the `core` block would turn into this one, if there is one without types.
pub(in crate::dops) fn restore(spec: &Spec, map: &CoreMap, term: &Value) -> Option<Term> {
    Restoration { spec, map, bound: Vec::new(), room: MOST_NODES }.term(term).ok()
}

struct Restoration<'a> {
    spec: &'a Spec,
    map: &'a CoreMap,
    /// Innermost last.
    bound: Vec<Name>,
    room: usize,
}

struct NotCore;

impl From<Halt> for NotCore {
    fn from(_: Halt) -> NotCore {
        NotCore
    }
}

impl Restoration<'_> {
    fn term(&mut self, value: &Value) -> Result<Term, NotCore> {
        self.room = self.room.checked_sub(1).ok_or(NotCore)?;
        for line in &self.map.lines {
            if let Some(backward) = &line.backward
                && let Some(data) = self.spec.evaluator().apply_partial(backward, value)?
            {
                return deeper(|| self.form(line.form, &data)).map(Term::new);
            }
        }
        Err(NotCore)
    }

    fn form(&mut self, form: &str, data: &Value) -> Result<Kind, NotCore> {
        let binder = |name: &Name| Pattern::var(name.clone());
        let project = |label| Unary::Project(Name::new(label));
        Ok(match (form, data, data.parts()) {
            ("Int", Value::Int(number), _) => Kind::Lit(Literal::Int(number.clone())),
            ("Bool", ..) => Kind::Lit(Literal::Bool(data.is_true())),
            ("Var", Value::Name(x), _) => match self.bound.iter().rev().position(|name| name == x) {
                Some(index) => Kind::Var(index as u32),
                None => Kind::Free(x.clone()),
            },
            ("Lam", _, [Value::Name(x), body]) => Kind::Lam(binder(x), self.under(x, body)?),
            ("Rec", _, [Value::Name(x), body]) => Kind::Rec(binder(x), self.under(x, body)?),
            ("Let", _, [Value::Name(x), value, body]) => Kind::Let(binder(x), self.term(value)?, self.under(x, body)?),
            ("App", _, [a, b]) => Kind::App(self.term(a)?, self.term(b)?),
            ("If", _, [a, b, c]) => Kind::If(self.term(a)?, self.term(b)?, self.term(c)?),
            ("Unit", ..) => Term::unit().into_kind(),
            ("Pair", _, [a, b]) => Term::tuple(vec![self.term(a)?, self.term(b)?]).into_kind(),
            ("First", ..) => Kind::Unary(project("1"), self.term(data)?),
            ("Second", ..) => Kind::Unary(project("2"), self.term(data)?),
            ("Nil", ..) => Kind::Nil,
            ("Cons", _, [a, b]) => Kind::Cons(self.term(a)?, self.term(b)?),
            (_, _, [a, b]) if let Some((_, operator)) = OPERATORS.iter().find(|(name, _)| *name == form) => {
                Kind::Binary(*operator, self.term(a)?, self.term(b)?)
            }
            _ => Kind::Unary(PREFIXES.into_iter().find(|(name, _)| *name == form).ok_or(NotCore)?.1, self.term(data)?),
        })
    }

    fn under(&mut self, name: &Name, body: &Value) -> Result<Term, NotCore> {
        self.bound.push(name.clone());
        let body = self.term(body);
        self.bound.pop();
        body
    }
}
