//! Finds in a term the forms that a student wrote for it: `function`, `let f x =`, `let rec … and`,
//! a clausal `fun`, and OCaml's records.

use super::ml::{Next, Place};
use super::operators::unmarked;
use super::pen::Pen;
use crate::base::deep::deeper;
use crate::base::watch::Halt;
use crate::doc::{Breaks, Role};
use crate::ml::syntax::Notation;
use crate::ml::syntax::precedence::Level;
use crate::ml::term::{Arm, Binary, Datatype, Kind, Pattern, PatternKind, Term, Unary};

impl Pen<'_, '_> {
    /// The arms of `λx₁ … xₙ. case (x₁, …, xₙ) of arms`, if a reader supplied those `count` parameters.
    pub(super) fn cases_of<'t>(&self, mut term: &'t Term, count: usize) -> Option<&'t [Arm]> {
        for _ in 0..count {
            let Kind::Lam(parameter, body) = term.kind() else { return None };
            term = Some(body).filter(|body| parameter.is_implicit() && !self.is_abbreviated(body))?;
        }
        let Kind::Case(subject, arms) = term.kind() else { return None };
        let variables: Vec<&Term> = if count == 1 { vec![subject] } else { subject.kind().children().collect() };
        let is_parameter = |(variable, index): (&&Term, usize)| matches!(variable.kind(), Kind::Var(found) if *found as usize == index);
        (variables.len() == count && variables.iter().zip((0..count).rev()).all(is_parameter)).then_some(arms)
    }

    /// A function by cases: the names that it takes first, how many more it matches, and its arms.
    fn clauses_of<'t>(&self, mut function: &'t Term) -> Option<(Vec<&'t Pattern>, usize, &'t [Arm])> {
        let mut plain = Vec::new();
        while let Kind::Lam(parameter, body) = function.kind()
            && !parameter.is_implicit()
        {
            plain.push(Some(parameter).filter(|parameter| matches!(parameter.kind(), PatternKind::Var(_)))?);
            function = Some(body).filter(|body| !self.is_abbreviated(body))?;
        }
        let body = |term: &&'t Term| if let Kind::Lam(_, body) = term.kind() { Some(body) } else { None };
        let matched = std::iter::successors(Some(function), body).count() - 1;
        Some((plain, matched, self.cases_of(function, matched).filter(|_| matched > 0)?))
    }

    /// Writes under the first `count` parameters of a function, without showing them.
    pub(super) fn under_parameters(&mut self, mut function: &Term, count: usize, write: impl FnOnce(&mut Self)) {
        let mut scopes = Vec::new();
        while let (Kind::Lam(parameter, body), true) = (function.kind(), scopes.len() < count) {
            let binders = self.declare(parameter, false);
            scopes.push(self.enter(binders));
            function = body;
        }
        write(self);
        scopes.into_iter().rev().for_each(|scope| self.leave(scope));
    }

    /// A chain of `let`s in a dialect, where `rec x = e` is `let rec x = e in x`.
    pub(super) fn declarations(&mut self, term: &Term, place: Place) {
        let (is_sml, mut term, mut scopes) = (self.is(Notation::Sml), term.clone(), Vec::new());
        self.doc.begin(0, Breaks::All);
        if is_sml {
            self.keyword("let").plain(" ").begin(0, Breaks::All);
        }
        while scopes.is_empty() || !(self.is_abbreviated(&term) || self.is_full()) {
            let (pattern, bound, body) = match term.kind() {
                Kind::Let(pattern, bound, body) => (pattern, bound, body.clone()),
                Kind::Rec(pattern, _) if scopes.is_empty() => (pattern, &term, Term::new(Kind::Var(0))),
                _ => break,
            };
            if !scopes.is_empty() {
                self.space();
            }
            let binders = self.declare(pattern, false);
            if let Some(group) =
                self.recursive_group(pattern, unmarked(bound), scopes.is_empty() && bound.address() == term.address())
            {
                scopes.push(self.enter(binders.clone()));
                let opening = if is_sml { "fun" } else { "let rec" };
                let mark = if let Kind::Marked(mark, _) = bound.kind() { Some(*mark) } else { None };
                mark.into_iter().for_each(|mark| _ = self.doc.open(mark));
                for ((name, function), binder) in group.iter().zip(binders.clone()) {
                    let is_later = binder > binders.start;
                    if is_later {
                        self.space();
                    }
                    self.binding(if is_later { "and" } else { opening }, binder, name, function);
                }
                mark.into_iter().for_each(|mark| _ = self.doc.close(mark));
            } else {
                self.binding(if is_sml { "val" } else { "let" }, binders.start, pattern, bound);
                scopes.push(self.enter(binders));
            }
            if !is_sml {
                self.doc.plain(" ").put(Role::Keyword, "in");
            }
            term = body;
        }
        if is_sml {
            self.doc.end().space().put(Role::Keyword, "in").plain(" ");
            match self.visible(&term) {
                Some(Kind::Binary(Binary::Seq, ..)) => self.shape(&term, Place::ALONE),
                _ => self.term(&term, Place::ALONE),
            }
            self.doc.plain(" ").put(Role::Keyword, "end");
        } else {
            self.space();
            self.term(&term, place.last(Level::Sequence));
        }
        scopes.into_iter().rev().for_each(|scope| self.leave(scope));
        self.doc.end();
    }

    /// Each name that `let pattern = rec …` binds, and its term, in which all the names are bound.
    fn recursive_group(&self, pattern: &Pattern, bound: &Term, is_shown: bool) -> Option<Vec<(Pattern, Term)>> {
        let Kind::Rec(_, body) = self.visible(bound).or(is_shown.then(|| bound.kind()))? else { return None };
        match (pattern.kind(), body.kind()) {
            _ if pattern.as_name().is_some() => Some(vec![(pattern.clone(), body.clone())]),
            (PatternKind::Record(_, names), Kind::Record(_, terms))
                if names.len() == terms.len() && names.iter().all(|name| name.as_name().is_some()) =>
            {
                names
                    .iter()
                    .zip(terms)
                    .map(|(name, term)| Some((name.clone(), ungrouped(term, 0, names.len() as u32).ok()?)))
                    .collect()
            }
            _ => None,
        }
    }

    /// `let f x = e`, or `fun f p = a | f q = b`. The pattern's variables have been declared, from `binder` on.
    fn binding(&mut self, opening: &str, binder: u32, pattern: &Pattern, bound: &Term) {
        let is_function = matches!((pattern.kind(), self.visible(bound)), (PatternKind::Var(_), Some(Kind::Lam(..))));
        let is_clausal = is_function && self.is(Notation::Sml) && opening != "val";
        let name = |pen: &mut Self| {
            pen.next_binder = binder;
            pen.pattern(pattern);
            pen.doc.plain(" ");
        };
        let right_side = |pen: &mut Self, body: &Term, place| {
            pen.doc.plain(" ").put(Role::Symbol, "=").space();
            pen.term(body, place);
        };
        if let Some((plain, matched, arms)) = self.clauses_of(bound).filter(|_| is_clausal) {
            self.doc.begin(2, Breaks::All);
            self.keyword(opening).plain(" ");
            let first = self.binders.declare(std::iter::empty(), false).start;
            let clause = |pen: &mut Self, arm: &Arm, place: Place| {
                name(pen);
                for (parameter, binder) in plain.iter().zip(first..) {
                    pen.next_binder = binder;
                    pen.parameter(parameter);
                    pen.space();
                }
                let binders = pen.declare(&arm.pattern, false);
                let each: Vec<&Pattern> =
                    if matched == 1 { vec![&arm.pattern] } else { arm.pattern.kind().parts().collect() };
                pen.each(each, Pen::space, Pen::parameter);
                pen.within(binders, |pen| {
                    right_side(pen, &arm.body, Place { next: place.next.max(Next::Arm), ..place })
                });
            };
            self.under_parameters(bound, plain.len() + matched, |pen| pen.each_arm(arms, Place::ALONE, clause));
            self.doc.end();
            return;
        }
        self.doc.begin(2, Breaks::AsNeeded);
        self.keyword(if opening == "fun" && !is_function { "val rec" } else { opening }).plain(" ");
        let has_parameters = is_function && self.cases_of(bound, 1).is_none() && self.operator_value(bound).is_none();
        if is_clausal || (has_parameters && self.is(Notation::Ocaml)) {
            name(self);
            self.with_parameters(bound, usize::MAX, |pen, body| right_side(pen, body, Place::ALONE));
        } else {
            self.next_binder = binder;
            self.left_side(pattern);
            self.term(bound, Place::ALONE);
        }
        self.doc.end();
    }

    /// `l = e; …`, where a mutable field does not show the `ref` that makes its cell.
    pub(super) fn declared_fields(&mut self, datatype: &Datatype, record: &Term) {
        match self.visible(record) {
            Some(Kind::Record(labels, fields)) => {
                self.each(labels.iter().zip(fields), Pen::separator, |pen, (label, field)| {
                    pen.labelled(label);
                    let is_cell = datatype.is_mutable(label) && pen.is(Notation::Ocaml);
                    pen.term(&without_ref(field).filter(|_| is_cell).unwrap_or_else(|| field.clone()), pen.element());
                })
            }
            _ => self.term(record, Place::ALONE),
        }
    }

    /// `{r with l = e}`.
    pub(super) fn updated_record(&mut self, record: &Term, changes: &Term) {
        self.enclosed(["{", "}"], |pen| {
            pen.term(record, Place::ARGUMENT);
            pen.doc.plain(" ").put(Role::Keyword, "with").space();
            match pen.visible(changes) {
                Some(Kind::Data(constructor, Some(fields))) => pen.declared_fields(&constructor.datatype, fields),
                _ => pen.term(changes, Place::ALONE),
            }
        });
    }
}

/// A term in which `#i` of the variable at `depth` has become the `i`th of `count` variables there.
fn ungrouped(term: &Term, depth: u32, count: u32) -> Result<Term, Halt> {
    let variable = |index| Ok(Term::new(Kind::Var(index)));
    match term.kind() {
        _ if term.reach() <= depth => Ok(term.clone()),
        Kind::Unary(Unary::Project(label), group) if matches!(group.kind(), Kind::Var(index) if *index == depth) => {
            variable(depth + count.saturating_sub(label.parse().unwrap_or(1)))
        }
        Kind::Var(index) => variable(index + count - 1),
        kind => deeper(|| Ok(Term::at(kind.map(|child, bound| ungrouped(child, depth + bound, count))?, term.span()))),
    }
}

/// The `e` of `ref e`, under the same marks.
fn without_ref(term: &Term) -> Option<Term> {
    match term.kind() {
        Kind::Unary(Unary::Ref, contents) => Some(contents.clone()),
        Kind::Marked(mark, inner) => Some(Term::new(Kind::Marked(*mark, without_ref(inner)?))),
        _ => None,
    }
}
