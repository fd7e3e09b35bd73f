//! Holds a written tree to the typing rules, by replaying them.
//!
//! A type variable in a tree stands for one fixed type, so the only unknowns are those that a rule
//! leaves to its writer: a parameter's type, and the instance of a scheme.

use rustc_hash::{FxHashMap, FxHashSet};

use super::book::{CUT, rule_book};
use super::checker::{Checker, Input, Mode};
use super::context::Context;
use super::goal::{Goal, Typing};
use super::rules::is_nonexpansive;
use super::scheme::{Copier, Scheme};
use super::tree::subject;
use super::ty::{Head, Level, Ty};
use super::unify::{expose_inputs, unify};
use super::written::Variables;
use super::{Dialect, INPUT};
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Snippet;
use crate::base::watch::{self, Halt};
use crate::derivation::Judgments;
use crate::derivation::proof::{Calculus, Findings, Flaw, Proof, Replay, replay};
use crate::doc::Doc;
use crate::language;
use crate::ml::syntax::{Detail, HOLE, Printer, at_commas, fill_hole, outermost, split};
use crate::ml::term::{Alpha, Kind, PatternKind, Term, Type, TypeKind};
use crate::view::{Agreement, Inference};

struct Examined<'a> {
    typing: Typing,
    session: language::Context<'a>,
    /// The tree's own type variables. Those of an annotation in a term are apart from them.
    variables: Variables,
    /// What each text of a type has meant. A context is written again at every node.
    schemes: FxHashMap<String, Scheme>,
}

/// `Γ ⊢ e : τ` or `Γ ⊢ K : σ > τ`, whose `τ` may be left as `?`.
pub(super) struct Stated {
    goal: Goal,
    ty: Option<Ty>,
    /// The root's type, which a `return` must give.
    answer: Ty,
}

impl Checker {
    /// Whether a judgment has the signs of `Γ ⊢ e : τ`.
    pub(crate) fn is_judgment(text: &Snippet) -> bool {
        outermost(text, &["⇓", "==>", "⟶", "-->"]).next().is_none() && parts(text).is_some()
    }

    pub(crate) fn check_tree(
        self,
        proof: &Proof,
        session: &language::Context,
        printer: &mut Printer,
    ) -> Result<Findings, Error> {
        let (variables, schemes) = Default::default();
        proof.examine(Examined { typing: Typing::new(self), session: *session, variables, schemes }, printer)
    }
}

/// The context, if one is written, the term and the type.
fn parts(text: &Snippet) -> Option<(Option<Snippet>, Snippet, Snippet)> {
    let (context, typed) =
        split(text, &["⊢", "|-"]).map_or((None, text.clone()), |(context, typed)| (Some(context), typed));
    let colon = outermost(&typed, &["::", ":=", ":"]).filter(|sign| sign.range().len() == 1).last()?;
    Some((context, typed.before(colon), typed.after(colon)))
}

impl Examined<'_> {
    /// `τ` or `∀'a 'b. τ`.
    fn scheme(&mut self, text: &Snippet) -> Result<Scheme, Error> {
        if let Some(known) = self.schemes.get(text.text()) {
            return Ok(known.clone());
        }
        let mut reader = self.session.reader();
        let quantifier = ["∀", "forall "].iter().find(|sign| text.text().starts_with(**sign));
        let written = match quantifier
            .and_then(|sign| split(&text.slice(text.span.start() + sign.len(), text.span.end()), &["."]))
        {
            Some((names, body)) => {
                let names = names.text().split([' ', ',']).filter(|name| !name.is_empty());
                let names = names.map(|name| Name::new(name.strip_prefix('\'').unwrap_or(name))).collect();
                Type::at(TypeKind::Forall(names, reader.written_type(&body)?), text.span)
            }
            None => reader.written_type(text)?,
        };
        let mut checker = self.typing.checker();
        std::mem::swap(&mut checker.written.variables, &mut self.variables);
        let known = checker.written.variables.all.len();
        let scheme = checker.assumption(&written, INPUT);
        std::mem::swap(&mut checker.written.variables, &mut self.variables);
        for variable in self.variables.all[known..].iter().filter(|variable| variable.ty.level() == INPUT) {
            variable.ty.fix()?;
            checker.namer.call(&variable.ty, &variable.name);
        }
        let scheme = scheme.map_err(|stop| stop.error(&self.printer()))?;
        Ok(self.schemes.entry(text.text().into()).or_insert(scheme).clone())
    }

    fn ty(&mut self, text: &Snippet) -> Result<Ty, Error> {
        match self.scheme(text)? {
            Scheme { ty, level: Level::MAX } => Ok(ty),
            _ => Err(Error::syntax("only a variable in the context has a `∀`").within(text)),
        }
    }

    fn printer(&self) -> Printer<'_> {
        Printer::new(self.session.notation, self.session.scope, Detail::Whole)
    }
}

impl Calculus for Examined<'_> {
    type Judgment = Stated;

    fn rules(&self) -> Vec<Inference> {
        let (plain, framed) = (rule_book(false), rule_book(true));
        let is_new = |rule: &&Inference| plain.rules().all(|old| old.name != rule.name);
        plain.rules().chain(framed.rules().filter(is_new)).cloned().collect()
    }

    fn read(&mut self, text: &Snippet, below: Option<&Stated>) -> Result<Stated, Error> {
        let (assumptions, term, ty) = parts(text).ok_or_else(|| Error::syntax("a typing judgment is `Γ ⊢ e : τ`"))?;
        let (mut context, mut names) = (Context::empty(INPUT), Vec::new());
        for entry in
            assumptions.iter().flat_map(at_commas).filter(|entry| !matches!(entry.text(), "" | "∅" | "{}" | "·"))
        {
            let (name, ty) = split(&entry, &[":"])
                .ok_or_else(|| Error::syntax("expected a name, `:` and a type here").within(&entry))?;
            names.push(Name::new(name.text()));
            context = context.assuming(Name::new(name.text()), self.scheme(&ty)?);
        }
        let mut reader = self.session.reader();
        let (term, hole, ty) = match split(&ty, &[" > "]) {
            None => (reader.term_under(&term, &names)?, None, ty),
            Some((hole, ty)) => {
                let is_frame = |term: &Term| matches!(term.kind().child(0).map(Term::kind), Some(Kind::Free(name)) if **name == *HOLE);
                let frame = fill_hole(term.text(), |filled| reader.term_under(filled, &names).ok().filter(is_frame));
                (
                    frame.ok_or_else(|| Error::syntax("a frame has `–` for its first part").within(&term))?,
                    Some(self.ty(&hole)?),
                    ty,
                )
            }
        };
        let ty = (!matches!(ty.text(), "" | "?")).then(|| self.ty(&ty)).transpose()?;
        if below.is_none() {
            self.typing.checker().audit(vec![&term], self.session.store)?;
        }
        let answer = below.map(|below| below.answer.clone()).or(ty.clone()).unwrap_or_else(|| context.fresh());
        Ok(Stated { goal: Goal { hole, ..Goal::new(context, &term) }, ty, answer })
    }

    fn check(
        &mut self,
        rule: &str,
        conclusion: &Stated,
        premises: &[&Stated],
        printer: &mut Printer,
    ) -> Result<Option<Flaw>, Halt> {
        let mut checker = self.typing.checker();
        let (mode, raised) = (if rule == CUT { Mode::Frames } else { Mode::Source }, checker.input.raised.take());
        checker.input = Input::new(mode, conclusion.answer.clone());
        (checker.input.raised, checker.written.variables) = (raised, Variables::default());
        drop(checker);
        replay(&mut self.typing, rule, conclusion, premises, printer)
    }

    fn compare(&mut self, one: &Stated, other: &Stated) -> Result<Agreement, Halt> {
        let names: Vec<&Name> = other.goal.context.names.iter().collect();
        let inputs = names.len() == one.goal.context.names.len()
            && same_term(&one.goal, &names, &other.goal, &mut self.printer())?;
        // Two trees may call their type variables differently.
        let shown = |stated: &Stated| {
            let (mut namer, mut printer) = (super::Namer::default(), self.printer());
            let given: Vec<Doc> =
                stated.goal.context.schemes.iter().map(|scheme| namer.scheme(scheme, &mut printer)).collect();
            (given, stated.ty.as_ref().map(|ty| namer.show(ty, &mut printer)))
        };
        let (one, other) = (shown(one), shown(other));
        Ok(Agreement::of(inputs && one.0 == other.0, one.1 == other.1))
    }

    fn is_open(&self, judgment: &Stated) -> bool {
        judgment.ty.is_none()
    }
}

impl Replay for Typing {
    type Stated = Stated;

    fn begin(&mut self, conclusion: &Stated) -> Result<Goal, Halt> {
        Ok(conclusion.goal.clone())
    }

    fn grant(&mut self, premise: &Stated, _conclusion: &Stated) -> Result<Option<Ty>, Halt> {
        Ok(premise.ty.clone())
    }

    fn compare_goal(
        &mut self,
        asked: &Goal,
        premises: &[&Stated],
        conclusion: &Stated,
        printer: &mut Printer,
    ) -> Result<Option<Flaw>, Halt> {
        let (index, written, outer) = (premises.len() - 1, &premises[premises.len() - 1].goal, &conclusion.goal);
        let wrong = |part: &str, printer: &mut Printer| Flaw::premise(index, part, self.judgment(asked, None, printer));
        let new = asked.context.names.len() - outer.context.names.len();
        let Some(names) = names_chosen(&asked.context, new, &written.context) else {
            return Ok(Some(wrong("context", printer)));
        };
        let holes_agree = match (&asked.hole, &written.hole) {
            (Some(asked), Some(written)) => unify(asked, written)?.is_ok(),
            (asked, written) => asked.is_none() && written.is_none(),
        };
        if !holes_agree || !same_term(asked, &names, written, printer)? {
            return Ok(Some(wrong(if holes_agree { "term" } else { "frame" }, printer)));
        }
        // Each name's binders, the innermost last.
        let mut binders: FxHashMap<&Name, Vec<(usize, &Scheme)>> = FxHashMap::default();
        let schemes: Vec<&Scheme> = asked.context.schemes.iter().collect();
        names
            .iter()
            .zip(schemes)
            .enumerate()
            .rev()
            .for_each(|(at, (name, scheme))| binders.entry(name).or_default().push((at, scheme)));
        for (name, stated) in written.context.names.iter().zip(written.context.schemes.iter()) {
            let slip = match binders.get_mut(name).and_then(Vec::pop) {
                Some((at, wanted)) if at < new => generalisation(stated, wanted, outer, self.checker().dialect)?,
                Some((_, wanted)) if same_scheme(wanted, stated)? => None,
                _ => Some(""),
            };
            if let Some(lesson) = slip {
                let flaw = wrong(&format!("type for `{name}`"), printer);
                return Ok(Some(if lesson.is_empty() { flaw } else { flaw.because(lesson) }));
            }
        }
        Ok(None)
    }

    fn compare_output(&mut self, found: &Ty, conclusion: &Stated, printer: &mut Printer) -> Result<Option<Flaw>, Halt> {
        let Some(stated) = &conclusion.ty else { return Ok(None) };
        // A failed unification leaves its first choices in the type, so a copy is tried.
        if unify(&Copier::new(INPUT - 1, Some(INPUT)).copy(found)?, stated)?.is_ok() {
            return Ok(None);
        }
        let flaw = Flaw::conclusion("type", self.checker().namer.show(found, printer));
        Ok(Some(match (conclusion.goal.term.kind(), fixed_variables(found)?.is_empty()) {
            (Kind::Var(_), false) => flaw.because("a type variable stands for one fixed type, unless a `∀` binds it"),
            _ => flaw,
        }))
    }
}

/// The names of a context that a rule asks for, innermost first, with those that the tree has chosen for the `new`
/// ones. It is `None` if the written context does not have just those.
fn names_chosen<'a>(asked: &'a Context, new: usize, written: &'a Context) -> Option<Vec<&'a Name>> {
    let stated: FxHashSet<&Name> = written.names.iter().collect();
    let renamed = written.names.iter().take(new).chain(asked.names.iter().skip(new));
    let candidates: [Vec<&Name>; 2] = [asked.names.iter().collect(), renamed.collect()];
    let fits = |names: &Vec<&Name>| {
        names.len() == asked.names.len() && names.iter().copied().collect::<FxHashSet<_>>() == stated
    };
    candidates.into_iter().find(fits)
}

/// Whether a written goal has the term of one whose variables go by these names. Here annotations count.
fn same_term(asked: &Goal, names: &[&Name], written: &Goal, printer: &mut Printer) -> Result<bool, Halt> {
    let renumbered = subject(written).map_vars(0, &|index, depth| {
        let place =
            written.context.names.get(index as usize).and_then(|name| names.iter().position(|other| *other == name));
        Ok(place.map_or_else(Term::elided, |place| Term::new(Kind::Var(place as u32 + depth))))
    })?;
    let asked = subject(asked);
    Ok(Alpha::default().equal(&asked, &renumbered)?
        && annotations(&asked, printer)? == annotations(&renumbered, printer)?)
}

/// Each type that is written in a term, with the count of the nodes that come before it.
fn annotations(term: &Term, printer: &mut Printer) -> Result<Vec<(usize, Doc)>, Halt> {
    let (mut found, mut pending, mut passed) = (Vec::new(), vec![term.kind()], 0);
    while let Some(form) = pending.pop() {
        watch::poll()?;
        passed += 1;
        found.extend(if let Kind::Annot(_, ty) | Kind::Fold(_, ty) = form {
            Some((passed, printer.ty(ty)))
        } else {
            None
        });
        let mut patterns: Vec<_> = form.children().enumerate().filter_map(|(index, _)| form.binder(index)).collect();
        while let Some(pattern) = patterns.pop() {
            passed += 1;
            if let PatternKind::Annot(_, ty) | PatternKind::Fold(_, ty) | PatternKind::Union(_, _, Some(ty)) =
                pattern.kind()
            {
                found.push((passed, printer.ty(ty)));
            }
            patterns.extend(pattern.kind().parts());
        }
        pending.extend(form.children().map(Term::kind));
    }
    Ok(found)
}

/// An instance of a scheme, and the unknowns in it.
fn instance(scheme: &Scheme) -> Result<(Ty, Vec<Ty>), Halt> {
    let ty = Copier::new(scheme.level, Some(INPUT + 1)).copy(&scheme.ty)?;
    let unknowns = ty.variables_deeper_than(INPUT)?;
    Ok((ty, unknowns))
}

/// Whether each is an instance of the other.
fn same_scheme(one: &Scheme, other: &Scheme) -> Result<bool, Halt> {
    let covers = |general: &Scheme, special: &Scheme| {
        let (special, _) = instance(special)?;
        special.fix()?;
        Ok(unify(&instance(general)?.0, &special)?.is_ok())
    };
    Ok(one.ty.is(&other.ty) || (covers(one, other)? && covers(other, one)?))
}

/// What is wrong, if anything, with the scheme that a tree gives to a variable which the goal `outer` binds. It may
/// quantify fewer variables than it could. The lesson is empty if the type itself is wrong.
fn generalisation(
    stated: &Scheme,
    wanted: &Scheme,
    outer: &Goal,
    dialect: Dialect,
) -> Result<Option<&'static str>, Halt> {
    const ONLY_VALUES: &str = "only the type of a value is generalised (the value restriction)";
    let ((ty, quantified), (wanted_ty, given)) = (instance(stated)?, instance(wanted)?);
    if !quantified.is_empty() && !given.is_empty() {
        // The rule has a `∀` of its own, as that of `letcc` does.
        given.iter().try_for_each(Ty::fix)?;
    } else if !quantified.is_empty() {
        let Kind::Let(_, bound, _) = outer.term.kind() else { return Ok(Some("only `let` generalises a type")) };
        if !is_nonexpansive(bound, dialect)? {
            expose_inputs(&ty, INPUT)?;
        }
        if wanted.level == Level::MAX || quantified.iter().any(|variable| variable.level() <= INPUT) {
            return Ok(Some(ONLY_VALUES));
        }
    }
    if unify(&ty, &wanted_ty)?.is_err() {
        return Ok(Some(""));
    }
    if quantified.is_empty() {
        return Ok(None);
    }
    let mut taken = fixed_variables(&stated.ty)?;
    let in_context =
        outer.context.schemes.iter().map(|scheme| fixed_variables(&scheme.ty)).collect::<Result<Vec<_>, _>>()?;
    for variable in quantified.iter().map(Ty::resolved) {
        if in_context.iter().any(|fixed| fixed.contains(&variable.address())) {
            return Ok(Some("a variable that is free in the context cannot be generalised"));
        } else if !matches!(variable.head(), Head::Rigid) || !taken.insert(variable.address()) {
            return Ok(Some("it is more general than the type of what is bound"));
        }
    }
    Ok(None)
}

/// By their addresses.
fn fixed_variables(ty: &Ty) -> Result<FxHashSet<usize>, Halt> {
    let (mut fixed, mut seen, mut pending) = (FxHashSet::default(), FxHashSet::default(), vec![ty.resolved()]);
    while let Some(ty) = pending.pop() {
        watch::poll()?;
        if seen.insert(ty.address()) {
            fixed.extend(matches!(ty.head(), Head::Rigid).then(|| ty.address()));
            pending.extend(ty.parts().iter().map(Ty::resolved));
        }
    }
    Ok(fixed)
}
