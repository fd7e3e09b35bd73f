//! What building a term needs in every notation: the names in scope, binders and labels.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::tree::Node;
use super::{Reader, mistakes};
use crate::base::error::Error;
use crate::base::name::{Labels, Name};
use crate::base::signs::plain_sign;
use crate::base::source::{Snippet, Source, Span};
use crate::base::words::{clipped, counted};
use crate::ml::syntax::Notation;
use crate::ml::syntax::grammar::{is_numeral, versioned};
use crate::ml::syntax::racket::curried_procedure;
use crate::ml::term::{Declared, Kind, Loc, Pattern, PatternKind, Scope, Term, Unary};

const MAX_WARNINGS: usize = 10;

pub(super) struct Builder<'a> {
    pub notation: Notation,
    pub scope: &'a Scope,
    pub source: Rc<Source>,
    pub locations: bool,
    pub letters: bool,
    pub warnings: Vec<String>,
    /// For each name, its binders, innermost last.
    binders: FxHashMap<Name, Vec<Binder>>,
    /// Each name bound, in order, and how many variables were bound before it.
    trail: Vec<(Name, u32)>,
    depth: u32,
    /// The variables of enclosing recursive types.
    pub type_variables: FxHashMap<Name, usize>,
    /// The types that this item declares.
    pub declared: FxHashMap<Name, Declared>,
    /// Whether a type's name that nothing defines is an error here, and not only to the type checker.
    pub needs_known_types: bool,
    pub none_is_constructor: bool,
    pub mentions_some: bool,
    /// The places of names that are no values, until each gets its argument.
    pub unapplied: Vec<Span>,
}

struct Binder {
    level: u32,
    /// The name stands for this field of the variable, as in a local `let rec … and …`.
    field: Option<Name>,
    is_used: bool,
}

/// A point to which the names in scope can be put back.
#[derive(Clone, Copy)]
pub(super) struct Outer(usize);

impl<'a> Builder<'a> {
    pub(super) fn new(
        &Reader { notation, scope, locations, letters, .. }: &Reader<'a>,
        snippet: &Snippet,
    ) -> Builder<'a> {
        let (warnings, binders, trail, type_variables, declared, unapplied) = Default::default();
        Builder {
            notation,
            scope,
            source: snippet.source.clone(),
            locations,
            letters,
            warnings,
            binders,
            trail,
            depth: 0,
            type_variables,
            declared,
            needs_known_types: notation.is_dialect(),
            none_is_constructor: false,
            mentions_some: snippet.text().contains("Some"),
            unapplied,
        }
    }

    pub(super) fn warn(&mut self, warning: String) {
        if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(super) fn outer(&self) -> Outer {
        Outer(self.trail.len())
    }

    pub(super) fn bind(&mut self, name: &Name) {
        self.alias(name, None);
        self.depth += 1;
    }

    /// Brings the variables of some patterns into scope.
    pub(super) fn enter<'p>(&mut self, patterns: impl IntoIterator<Item = &'p Pattern>) -> Outer {
        let outer = self.outer();
        patterns.into_iter().flat_map(Pattern::names).for_each(|name| self.bind(name));
        outer
    }

    /// Brings into scope variables that the program cannot mention.
    pub(super) fn enter_unnamed(&mut self, count: usize) -> Outer {
        let outer = self.outer();
        (0..count).for_each(|_| self.bind(&Name::new("")));
        outer
    }

    /// Whether no name that was bound since `outer` has been referred to.
    pub(super) fn leaves_unused(&self, outer: Outer) -> bool {
        self.trail[outer.0..].iter().all(|(name, _)| !self.is_used(name))
    }

    /// The line of a place, if there are several, and its text.
    pub(super) fn quoted(&self, span: Span) -> String {
        let text = clipped(self.source.text[span.range()].lines().next().unwrap_or_default());
        match self.source.text.trim_end().contains('\n') {
            true => format!("`{text}` (line {})", self.source.line_of(span.start())),
            false => format!("`{text}`"),
        }
    }

    pub(super) fn leave(&mut self, outer: Outer) {
        for (name, depth) in self.trail.drain(outer.0..).rev() {
            self.binders.get_mut(&name).and_then(Vec::pop);
            self.depth = depth;
        }
    }

    fn alias(&mut self, name: &Name, field: Option<Name>) {
        self.binders.entry(name.clone()).or_default().push(Binder { level: self.depth, field, is_used: false });
        self.trail.push((name.clone(), self.depth));
    }

    pub(super) fn is_bound(&self, name: &str) -> bool {
        self.binder(name).is_some()
    }

    /// The word, or the sign that it looks like if it is no name itself.
    pub(super) fn plainly<'w>(&self, word: &'w str) -> &'w str {
        plain_sign(word).filter(|_| !self.knows(word)).unwrap_or(word)
    }

    /// Whether a name is bound or defined.
    pub(super) fn knows(&self, name: &str) -> bool {
        self.binder(name).is_some() || self.scope.get(name).is_some()
    }

    /// Whether the innermost binder of this name has been referred to.
    pub(super) fn is_used(&self, name: &str) -> bool {
        self.binder(name).is_some_and(|binder| binder.is_used)
    }

    pub(super) fn innermost_names(&self) -> impl Iterator<Item = &Name> {
        self.trail.iter().rev().map(|(name, _)| name)
    }

    fn binder(&self, name: &str) -> Option<&Binder> {
        self.binders.get(name)?.last()
    }

    /// A bound variable, a defined name, a location if those are allowed, or else a free variable.
    pub(super) fn variable(&mut self, name: &str, span: Span) -> Result<Term, Error> {
        let name = Some(self.plainly(name)).filter(|plain| self.knows(plain)).unwrap_or(name);
        let kind = if let Some(binder) = self.binders.get_mut(name).and_then(|binders| binders.last_mut()) {
            binder.is_used = true;
            let variable = Kind::Var(self.depth - 1 - binder.level);
            match &binder.field {
                Some(field) => Kind::Unary(Unary::Project(field.clone()), Term::at(variable, span)),
                None => variable,
            }
        } else if let Some(def) = self.scope.get(name) {
            Kind::Def(curried_procedure(def).unwrap_or_else(|| def.clone()))
        } else if let Some((name, version)) = versioned(name) {
            let versions = self.scope.versions(name);
            let def = version.parse::<usize>().ok().and_then(|version| match version.checked_sub(1) {
                Some(index) => versions.get(index),
                None => self.scope.library()?.get(name),
            });
            let (name, version, count) =
                (clipped(name), clipped(version), counted(versions.len() as u64, "definition"));
            let missing = || Error::scope(format!("there is no `{name}@{version}`: `{name}` has had {count}")).at(span);
            Kind::Def(def.ok_or_else(missing)?.clone())
        } else {
            match location(name) {
                Some(loc) if self.locations => Kind::Loc(loc),
                _ => Kind::Free(Name::new(name)),
            }
        };
        Ok(Term::at(kind, span))
    }

    /// The pattern and the term that a local `let rec` of `names` binds. Several names go through one
    /// `rec` of a tuple: `let rec f = a and g = b` is `let (f, g) = rec f_g = (a, b)`, in which `f` is
    /// `#1 f_g`.
    pub(super) fn recursive_group(
        &mut self,
        names: Vec<Pattern>,
        span: Span,
        mut body: impl FnMut(&mut Self, usize) -> Result<Term, Error>,
    ) -> Result<(Pattern, Term), Error> {
        if let [name] = &names[..] {
            let outer = self.enter([name]);
            let body = body(self, 0)?;
            self.leave(outer);
            return Ok((name.clone(), Term::at(Kind::Rec(name.clone(), body), span)));
        }
        let (outer, labels) = (self.outer(), Labels::tuple(names.len()));
        let bodies = 0..names.len();
        let pattern = linear(Pattern::tuple(names, span))?;
        pattern.names().zip(labels.iter()).for_each(|(name, label)| self.alias(name, Some(label.clone())));
        self.depth += 1;
        let bodies = bodies.map(|index| body(self, index)).collect::<Result<_, _>>()?;
        self.leave(outer);
        let group = Name::new(&pattern.names().take(3).map(|name| &**name).collect::<Vec<_>>().join("_"));
        let tuple = Term::at(Kind::Record(labels, bodies), span);
        Ok((pattern, Term::at(Kind::Rec(Pattern::var(group), tuple), span)))
    }
}

pub(in crate::ml::syntax) fn location(name: &str) -> Option<Loc> {
    let number = name.strip_prefix('ℓ').or_else(|| name.strip_prefix("loc"))?;
    number.parse().ok().filter(|_| is_numeral(number)).map(Loc)
}

/// A name in the place where it is bound.
pub(super) fn binder(node: Node) -> Result<Pattern, Error> {
    if let Some((name, _)) = versioned(node.text()) {
        let message = format!("`{}` refers to a definition, so it cannot be bound", clipped(node.text()));
        return Err(Error::syntax(message).at(node.span()).hint(format!("write `{}`", clipped(name))));
    }
    Ok(Pattern::at(PatternKind::Var(Name::new(node.text())), node.span()))
}

/// `01` and `1` are one label.
pub(super) fn label(text: &str) -> Name {
    let digits = text.trim_start_matches('0');
    Name::new(if digits.is_empty() { "0" } else { digits })
}

pub(super) fn labels<'t>(nodes: impl IntoIterator<Item = Node<'t>>) -> Result<Labels, Error> {
    let written: Vec<(Name, Span)> = nodes.into_iter().map(|node| (label(node.text()), node.span())).collect();
    distinct("label", written.iter().map(|(label, span)| (label, *span)))?;
    Ok(Labels::new(written.into_iter().map(|(label, _)| label).collect()))
}

/// The pattern, if it binds no variable twice.
pub(super) fn linear(pattern: Pattern) -> Result<Pattern, Error> {
    if pattern.binds() > 1 {
        distinct("variable", pattern.variables())?;
    }
    Ok(pattern)
}

pub(super) fn distinct<'n>(what: &str, names: impl Iterator<Item = (&'n Name, Span)>) -> Result<(), Error> {
    let mut seen = FxHashMap::default();
    for (name, span) in names {
        if let Some(first) = seen.insert(name, span) {
            return Err(mistakes::repeated(what, name, first, span));
        }
    }
    Ok(())
}

/// `λp₁. … λpₙ. body`, written from `start`.
pub(in crate::ml::syntax) fn curried(parameters: Vec<Pattern>, body: Term, start: Span) -> Term {
    let abstracted = |body: Term, (index, parameter): (usize, Pattern)| {
        let span = if index == 0 { start } else { parameter.span() }.to(body.span());
        Term::at(Kind::Lam(parameter, body), span)
    };
    parameters.into_iter().enumerate().rfold(body, abstracted)
}

/// `[e₁, …, eₙ]`, which is `e₁ :: … :: eₙ :: []`.
pub(super) fn list(elements: Vec<Term>, span: Span) -> Term {
    let cons = |rest, element: Term| {
        let span = element.span().to(span);
        Term::at(Kind::Cons(element, rest), span)
    };
    respanned(elements.into_iter().rfold(Term::at(Kind::Nil, span), cons), span)
}

pub(super) fn list_pattern(elements: Vec<Pattern>, span: Span) -> Pattern {
    let cons = |rest, element| Pattern::at(PatternKind::Cons(element, rest), span);
    elements.into_iter().rfold(Pattern::at(PatternKind::Nil, span), cons)
}

pub(super) fn respanned(term: Term, span: Span) -> Term {
    Term::at(term.into_kind(), span)
}

pub(super) fn applied(function: Term, argument: Term) -> Term {
    let span = function.span().to(argument.span());
    Term::at(Kind::App(function, argument), span)
}
