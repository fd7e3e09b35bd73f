//! From a term of the session to a term of a spec.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{CoreMap, OPERATORS, PREFIXES};
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::words::clipped;
use crate::doc::Doc;
use crate::dops::datum::named;
use crate::dops::program::Start;
use crate::dops::spec::Spec;
use crate::dops::value::{Value, first_free};
use crate::language::Context;
use crate::ml::syntax::{Detail, Printer};
use crate::ml::term::{Def, Has, Kind, Literal, Pattern, PatternKind, Term, Type, TypeKind, Unary};

/// Defined names are written out, and a recursive one becomes a `Rec`.
pub(in crate::dops) fn adopt(spec: &Rc<Spec>, map: &CoreMap, term: &Term, context: &Context) -> Result<Start, Error> {
    let (bound, unrolling, written_out) = Default::default();
    let term = Adoption { spec, map, context, free: term.free_names()?, bound, unrolling, written_out }.term(term)?;
    Ok(Start::new(spec, spec.goal(map.judgment, term, map.terms)?))
}

struct Adoption<'a> {
    spec: &'a Spec,
    map: &'a CoreMap,
    context: &'a Context<'a>,
    /// The free variables of the whole term, and of the definitions that it uses.
    free: BTreeSet<Name>,
    /// The names of the binders around, innermost last.
    bound: Vec<Name>,
    /// The mutually recursive definitions being written out, by address, each with the name that its `Rec` binds.
    unrolling: Vec<(usize, Name)>,
    written_out: FxHashMap<usize, Value>,
}

impl Adoption<'_> {
    fn term(&mut self, term: &Term) -> Result<Value, Error> {
        deeper(|| {
            let (form, parts) = match term.kind() {
                Kind::Lit(Literal::Int(number)) => ("Int", vec![Value::Int(number.clone())]),
                Kind::Lit(Literal::Bool(holds)) => ("Bool", vec![Value::truth(*holds)]),
                Kind::Var(index) => {
                    ("Var", vec![Value::Name(self.bound[self.bound.len() - 1 - *index as usize].clone())])
                }
                Kind::Free(name) => match named(self.spec, self.context, name) {
                    Some((term, ty)) if ty == self.map.terms => return Ok(term),
                    _ => ("Var", vec![Value::Name(name.clone())]),
                },
                Kind::Def(def) => return self.definition(def),
                Kind::Lam(pattern, body) => self.function(["Lam", "TypedLam"], pattern, body)?,
                Kind::Rec(pattern, body) => self.function(["Rec", "TypedRec"], pattern, body)?,
                Kind::Let(pattern, value, body) => {
                    let value = self.annotated(value, annotation(pattern))?;
                    let (name, body) = self.under(pattern, body)?;
                    ("Let", vec![name, value, body])
                }
                Kind::Annot(inner, ty) => return self.annotated(inner, Some(ty)),
                other => {
                    let form = simple_form(other)
                        .ok_or_else(|| self.refusal(&self.printed(|printer| printer.term(&head(term)))))?;
                    (form, other.children().map(|child| self.term(child)).collect::<Result<_, _>>()?)
                }
            };
            self.make(form, parts)
        })
    }

    fn definition(&mut self, def: &Rc<Def>) -> Result<Value, Error> {
        if let Some((_, name)) = self.unrolling.iter().find(|(address, _)| *address == def.address()) {
            return self.make("Var", vec![Value::Name(name.clone())]);
        }
        if let Some(known) = self.written_out.get(&def.address()) {
            return Ok(known.clone());
        }
        let within = |error: Error| {
            if error.notes.is_empty() {
                error.note(format!("it is in the definition of `{}`", def.name))
            } else {
                error
            }
        };
        let value = self.meaning(def).map_err(within)?;
        // Inside a `Rec`, one of its own group may have become a variable.
        if self.unrolling.is_empty() || !def.is_recursive() {
            self.written_out.insert(def.address(), value.clone());
        }
        Ok(value)
    }

    /// A name's expression has lost its types, so the definition is used as it was written if it can be.
    fn meaning(&mut self, def: &Rc<Def>) -> Result<Value, Error> {
        let definition = &def.origin.0;
        match &definition.bindings[..] {
            [(pattern, term)] if pattern.as_name().is_some() && !term.has(Has::STORE_ACCESS) => {
                match definition.recursive {
                    true => self.term(&Term::new(Kind::Rec(pattern.clone(), term.clone()))),
                    false => self.annotated(term, annotation(pattern)),
                }
            }
            _ if def.is_recursive() => {
                let name = self.unused(&def.name);
                self.unrolling.push((def.address(), name.clone()));
                let body = self.term(&def.expression())?;
                self.unrolling.pop();
                self.make("Rec", vec![Value::Name(name), body])
            }
            _ => self.term(&def.expression()),
        }
    }

    fn function(
        &mut self,
        [plain, typed]: [&'static str; 2],
        pattern: &Pattern,
        body: &Term,
    ) -> Result<(&'static str, Vec<Value>), Error> {
        let (name, body) = self.under(pattern, body)?;
        match annotation(pattern) {
            Some(ty) if self.has(typed) => Ok((typed, vec![name, self.ty(ty)?, body])),
            None if self.has(typed) && !self.has(plain) => {
                let name = pattern.as_name().map_or("_", |name| name);
                Err(Error::usage(format!("`{}` needs a type for `{name}`", self.spec.name))
                    .hint(format!("write `({name} : int)`")))
            }
            _ => Ok((plain, vec![name, body])),
        }
    }

    /// The name that a binder gets, and its body.
    fn under(&mut self, pattern: &Pattern, body: &Term) -> Result<(Value, Value), Error> {
        let name = match pattern.bare().kind() {
            PatternKind::Wild => return Ok((Value::Name(Name::new("_")), self.term(body)?)),
            PatternKind::Var(name) if self.is_unrolling(name) || self.would_capture(name, body)? => self.unused(name),
            PatternKind::Var(name) => name.clone(),
            _ => return Err(self.refusal(&format!("the pattern {}", self.printed(|printer| printer.pattern(pattern))))),
        };
        self.bound.push(name.clone());
        let body = self.term(body)?;
        self.bound.pop();
        Ok((Value::Name(name), body))
    }

    fn is_unrolling(&self, name: &Name) -> bool {
        self.unrolling.iter().any(|(_, taken)| taken == name)
    }

    /// Whether the body uses a definition in which the name is free.
    fn would_capture(&self, name: &Name, body: &Term) -> Result<bool, Error> {
        Ok(self.free.contains(name) && body.free_names()?.contains(name))
    }

    fn unused(&self, name: &Name) -> Name {
        let is_taken = |name: &Name| self.bound.contains(name) || self.free.contains(name) || self.is_unrolling(name);
        first_free(name, is_taken)
    }

    fn annotated(&mut self, term: &Term, ty: Option<&Type>) -> Result<Value, Error> {
        let term = self.term(term)?;
        match ty.filter(|_| self.has("Typed")) {
            Some(ty) => self.make("Typed", vec![term, self.ty(ty)?]),
            None => Ok(term),
        }
    }

    fn ty(&self, ty: &Type) -> Result<Value, Error> {
        deeper(|| {
            let (form, parts) = match ty.kind() {
                TypeKind::Named(_, Some(meaning)) => return self.ty(meaning),
                TypeKind::Int => ("IntType", vec![]),
                TypeKind::Bool => ("BoolType", vec![]),
                TypeKind::Arrow(from, to) => ("ArrowType", vec![from, to]),
                TypeKind::List(element) => ("ListType", vec![element]),
                TypeKind::Ref(contents) => ("RefType", vec![contents]),
                TypeKind::Record(row)
                    if row.rest.is_none()
                        && let Some(form) = tuple(&row.labels, ["UnitType", "PairType"]) =>
                {
                    (form, row.fields.iter().collect())
                }
                _ => return Err(self.refusal(&format!("the type {}", self.printed(|printer| printer.ty(ty))))),
            };
            self.make(form, parts.into_iter().map(|part| self.ty(part)).collect::<Result<_, _>>()?)
        })
    }

    fn has(&self, form: &str) -> bool {
        self.map.lines.iter().any(|line| line.form == form)
    }

    /// By the first line that matches.
    fn make(&self, form: &str, mut parts: Vec<Value>) -> Result<Value, Error> {
        let data = if parts.len() == 1 { parts.remove(0) } else { Value::tuple(parts.into()) };
        for line in self.map.lines.iter().filter(|line| line.form == form) {
            if let Some(made) = self.spec.evaluator().apply_partial(&line.forward, &data)? {
                return Ok(made);
            }
        }
        let sign = OPERATORS
            .iter()
            .find(|(name, _)| *name == form)
            .map_or(String::new(), |(_, op)| format!(" (`{}`)", op.sign()));
        Err(self
            .refusal(&format!("the core form `{form}`{sign}"))
            .hint(format!("add a line for `{form}` to its `core` block")))
    }

    fn printed(&self, print: impl FnOnce(&mut Printer) -> Doc) -> String {
        format!(
            "`{}`",
            clipped(print(&mut Printer::new(self.context.notation, self.context.scope, Detail::Brief)).text())
        )
    }

    fn refusal(&self, what: &str) -> Error {
        Error::usage(format!("`{}` has nothing for {what}", self.spec.name))
    }
}

/// The name of a form that holds nothing but terms.
fn simple_form(kind: &Kind) -> Option<&'static str> {
    match kind {
        Kind::App(..) => Some("App"),
        Kind::If(..) => Some("If"),
        Kind::Nil => Some("Nil"),
        Kind::Cons(..) => Some("Cons"),
        Kind::Record(labels, _) => tuple(labels, ["Unit", "Pair"]),
        Kind::Binary(operator, ..) => OPERATORS.iter().find(|(_, known)| known == operator).map(|(name, _)| *name),
        Kind::Unary(Unary::Project(label), _) if **label == *"1" => Some("First"),
        Kind::Unary(Unary::Project(label), _) if **label == *"2" => Some("Second"),
        Kind::Unary(prefix, _) => PREFIXES.iter().find(|(_, known)| known == prefix).map(|(name, _)| *name),
        _ => None,
    }
}

fn tuple(labels: &[Name], [unit, pair]: [&'static str; 2]) -> Option<&'static str> {
    match labels {
        [] => Some(unit),
        [first, second] if **first == *"1" && **second == *"2" => Some(pair),
        _ => None,
    }
}

fn annotation(pattern: &Pattern) -> Option<&Type> {
    match pattern.kind() {
        PatternKind::Annot(_, ty) => Some(ty),
        _ => None,
    }
}

/// The outermost form alone, with `…` for its parts.
fn head(term: &Term) -> Term {
    let Ok(kind) = term.kind().map(|_, _| Ok::<_, Infallible>(Term::elided()));
    Term::new(kind)
}
