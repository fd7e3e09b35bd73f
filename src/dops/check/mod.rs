//! Checks a spec, and turns it into code.
//!
//! Types come first, then functions, judgments, rules and notation. So only an abbreviation or a
//! function has to be declared before its use, which is what keeps them free of cycles.

mod actions;
mod coverage;
mod declarations;
mod excuses;
mod factor;
mod faults;
mod inference;
mod judgments;
mod patterns;
mod rules;
mod terms;

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::code::{Code, Variable};
use super::spec::Spec;
use super::syntax::{self, ast};
use super::types::{Shape, Type, Types};
use super::value::Value;
use super::{core_terms, notation};
use crate::base::deep::deeper;
use crate::base::error::{Class, Error};
use crate::base::name::Name;
use crate::base::source::{Snippet, Source, Span};
use crate::base::watch::Halt;
use crate::base::words::near;
use faults::Faults;

/// The error is the first fault, and holds the others.
pub(super) fn spec(name: &str, source: Rc<Source>) -> Result<Spec, Error> {
    let file = syntax::file(&Snippet::whole(source.clone()))?;
    let (globals, global_names, judgments, actions, inferences, notations, warnings) = Default::default();
    let (name, types, core) = (name.into(), Types::new(), None);
    let mut spec = Spec {
        name,
        source,
        bytecode: Default::default(),
        types,
        globals,
        global_names,
        judgments,
        actions,
        inferences,
        notations,
        core,
        warnings,
    };
    let mut faults = Faults::default();
    declarations::types(&mut spec, &file.types, &mut faults);
    faults.none_so_far()?;
    for definition in &file.definitions {
        declarations::definition(&mut spec, definition, &mut faults);
    }
    for judgment in &file.judgments {
        let declared = judgments::declare(&mut spec, judgment);
        faults.require(&spec, declared)?;
    }
    let inferred = actions::infer_judgments(&mut spec, &file.paper_rules);
    faults.require(&spec, inferred)?;
    rules::define(&mut spec, &file.paper_rules, file.inferences, &file.judgments, &mut faults);
    let notations = notation::declare(&spec, &file.notations, &file.unreserved);
    (spec.notations, spec.warnings) = faults.note(&spec, notations).unwrap_or_default();
    faults.none_so_far()?;
    spec.core = core_terms::declare(&spec, &file.cores)?;
    Ok(spec)
}

/// Finds a term that the session has given a name.
pub(super) type Named<'a> = &'a dyn Fn(&str) -> Option<(Value, Type)>;

/// Checks the terms of one declaration, or one input.
pub(super) struct Checker<'a> {
    spec: &'a Spec,
    /// What errors say they are in: "rule `App`". Empty for an input.
    owner: String,
    named: Named<'a>,
    scope: Vec<Local>,
    slots: FxHashMap<Place, usize>,
    /// The globals that a `rec` is now defining.
    recursive: Range<usize>,
}

struct Local {
    variable: Variable,
    size: Size,
}

/// How a value is related to the argument that a `rec` has matched.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Size {
    Unrelated,
    Whole,
    StrictPart,
}

/// What decides a variable's slot.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Place {
    /// How many variables are in scope around it.
    Depth(usize),
    /// In an inference rule: a value that it matches, and the way down to the variable. Rules that
    /// give different names to one part thus agree on its slot, and their premises can be compared.
    Path(inference::Root, Vec<usize>),
}

impl<'a> Checker<'a> {
    pub(super) fn new(spec: &'a Spec, owner: String) -> Checker<'a> {
        Checker { spec, owner, named: &|_| None, scope: Vec::new(), slots: FxHashMap::default(), recursive: 0..0 }
    }

    pub(super) fn for_input(spec: &'a Spec, named: Named<'a>) -> Checker<'a> {
        Checker { named, ..Checker::new(spec, String::new()) }
    }

    /// Checks a closed term and evaluates it.
    pub(super) fn value(&mut self, term: &ast::Term, expected: Option<Type>) -> Result<(Value, Type), Error> {
        let (code, ty) = self.term(term, expected)?;
        Ok((self.evaluate(code, term.span)?, ty))
    }

    fn evaluate(&self, code: Code, span: Span) -> Result<Value, Error> {
        self.spec.evaluator().run(code).map_err(|halt| self.halted(halt, span))
    }

    pub(super) fn ty(&self, written: &ast::Ty) -> Result<Type, Error> {
        let types = &self.spec.types;
        let each = |parts: &[ast::Ty]| parts.iter().map(|part| self.ty(part)).collect::<Result<_, _>>();
        deeper(|| match &*written.kind {
            ast::TyKind::Named(name) => types.named(name).ok_or_else(|| {
                let hint = suggestion(name, types.names());
                let rule = "an abbreviation must come before its uses; only a sort or a datatype can be recursive";
                self.unknown(format!("there is no type `{name}`"), written.span).hint(hint.unwrap_or(rule.into()))
            }),
            ast::TyKind::Arrow(from, to) => Ok(types.of(Shape::Arrow(self.ty(from)?, self.ty(to)?))),
            ast::TyKind::Product(parts) => Ok(types.of(Shape::Product(each(parts)?))),
            ast::TyKind::Sum(parts) => Ok(types.of(Shape::Sum(each(parts)?))),
        })
    }

    fn variable(&mut self, name: &Name, ty: Type, place: Place) -> Variable {
        let next = self.slots.len();
        Variable { slot: *self.slots.entry(place).or_insert(next), name: name.clone(), ty }
    }

    fn local(&self, name: &str) -> Option<&Local> {
        self.scope.iter().rev().find(|local| *local.variable.name == *name)
    }

    /// The variables that patterns have bound, in order.
    pub(super) fn variables(&self) -> Vec<Variable> {
        self.scope.iter().map(|local| local.variable.clone()).collect()
    }

    /// Forgets the variables that `within` binds.
    fn scoped<T>(&mut self, within: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        let outer = self.scope.len();
        let result = within(self);
        self.scope.truncate(outer);
        result
    }

    pub(super) fn show(&self, ty: Type) -> String {
        format!("`{}`", self.spec.types.show(ty))
    }

    pub(super) fn fault(&self, message: impl AsRef<str>, span: Span) -> Error {
        self.error(Class::Type, message.as_ref(), span)
    }

    pub(super) fn unknown(&self, message: impl AsRef<str>, span: Span) -> Error {
        self.error(Class::Scope, message.as_ref(), span)
    }

    fn halted(&self, halt: Halt, span: Span) -> Error {
        self.error(Class::Limit, &halt.explain(), span)
    }

    fn error(&self, class: Class, message: &str, span: Span) -> Error {
        match self.owner.as_str() {
            "" => Error::new(class, message).at(span),
            owner => Error::new(class, format!("in {owner}, {message}")).at(span),
        }
    }
}

pub(super) fn suggestion<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<String> {
    near(word, candidates).map(|found| format!("did you mean `{found}`?"))
}

/// The error for a second declaration of one name. A built-in name has no first place.
fn repeated(what: &str, word: &ast::Word, first: Span) -> Error {
    let error = Error::scope(format!("there is already {what} `{}`", word.name)).at(word.span);
    if first == Span::default() { error.hint("it is built in") } else { error.label(first, "the first is here") }
}
