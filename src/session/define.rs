//! Definitions. A name keeps its expression, so that one set of bindings serves every strategy.

use std::rc::Rc;

use super::Session;
use super::survey::Purpose;
use super::typecheck::Shown;
use super::viewpoint::LINE_ROOM;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Snippet;
use crate::base::watch::{self, Halt};
use crate::doc::{Breaks, Doc, Role};
use crate::language::{Context, Ending, Expr, Info, Run, Strategy};
use crate::ml;
use crate::ml::rules::{Matched, Order, Passing, evaluate_names, matched, run_in_order};
use crate::ml::syntax::Detail;
use crate::ml::term::{Def, Definition, Env, Has, Kind, Meaning, Pattern, Store, Term};
use crate::view::{Body, Defined, Reply};

/// A definition's names, with the new store if it had to run.
type Names = (Vec<Rc<Def>>, Option<Store>);
/// What a pattern's variables stand for, and the new store; or else the run that failed.
type Ran = Result<(Vec<Term>, Store), Box<Run>>;

impl Session {
    pub(super) fn define(&mut self, definition: Definition, text: &Snippet) -> Result<Reply, Error> {
        let definition = Rc::new(definition);
        let checked = self.typecheck(text, |checker, store| checker.definition(&definition, store))?;
        let (defs, store) = match self.make_names(&definition)? {
            Ok(made) => made,
            Err(failed) => {
                if !self.state.notation.is_dialect() {
                    self.warn("this definition has to run at once, and it failed, so nothing is defined".into());
                }
                return Ok(Body::Result(self.viewpoint().evaluation(self.definer().info(), &failed)).into());
            }
        };
        let shows_values = self.state.strategy.info().meaning == Meaning::Value && self.detail == Detail::Brief;
        if shows_values && !self.quiet {
            evaluate_names(&defs.iter().map(Def::term).collect::<Vec<_>>())?;
        }
        let mut types = self.keep_types(checked)?.into_iter();
        defs.iter().for_each(|def| self.state.add_definition(def));
        let printed = store.iter().map(|store| store.printed().text().to_owned()).collect();
        store.into_iter().for_each(|store| self.state.keep_store(store));
        let _reporting = watch::reporting();
        let reply =
            Body::Definition(defs.iter().map(|def| self.describe(def, types.next(), shows_values)).collect()).into();
        let reply = Reply { printed, ..reply };
        self.record(text, &reply);
        Ok(reply)
    }

    /// The names, or else the run that failed.
    fn make_names(&self, definition: &Rc<Definition>) -> Result<Result<Names, Run>, Error> {
        if self.purpose == Purpose::Survey {
            return Ok(Ok((self.names_unevaluated(definition)?, None)));
        }
        let scope = &self.state.scope;
        let mut bindings = Vec::new();
        if definition.recursive {
            let defs = scope.name_recursively(definition)?;
            match defs.as_slice() {
                [only] if must_run(&only.expression())? => {
                    bindings.push((&definition.bindings[0].0, only.expression()));
                }
                _ => return Ok(Ok((defs, None))),
            }
        } else {
            for (pattern, term) in &definition.bindings {
                bindings.push((pattern, term.erased()?));
            }
        }
        let runs_all = self.state.notation.is_dialect() && self.state.strategy.info().meaning == Meaning::Value;
        let (mut expressions, mut values, mut store) = (Vec::new(), Vec::new(), None);
        for (pattern, term) in bindings {
            let is_named = pattern.as_name().is_some();
            let runs_here = runs_all && !term.is_value();
            if is_named && !(runs_here || must_run(&term)?) {
                expressions.push(term);
                continue;
            }
            let (found, after) =
                match self.run_at_once(pattern, &term, store.unwrap_or_else(|| self.state.store.clone()))? {
                    Ok(ran) => ran,
                    Err(failed) => return Ok(Err(*failed)),
                };
            store = Some(after);
            // A name without effects keeps its expression, for `:trace` and the lazy strategies.
            if is_named && !term.has(Has::STORE_ACCESS | Has::OUTPUT | Has::LOCATION) && runs_all {
                values.push((expressions.len(), found.into_iter().next()));
                expressions.push(term);
            } else {
                expressions.extend(found);
            }
        }
        let defs = scope.name_each(definition, expressions);
        values.into_iter().for_each(|(index, value)| defs[index].set_value(value));
        Ok(Ok((defs, store)))
    }

    /// What runs a definition at once. A dialect's program is nearly all definitions, so there it is the
    /// current strategy, if that is one of those that give what `eager` does.
    fn definer(&self) -> Rc<dyn Strategy> {
        let Info { is_main, meaning, .. } = self.state.strategy.info();
        let is_own = self.state.notation.is_dialect() && *is_main && *meaning == Meaning::Value;
        if is_own { self.state.strategy.clone() } else { ml::eager() }
    }

    /// Evaluates a term by value, and gives what a pattern's variables stand for in its value.
    fn run_at_once(&self, pattern: &Pattern, term: &Term, store: Store) -> Result<Ran, Error> {
        let budget = self.state.settings.run_budget();
        let run = match self.state.notation.is_dialect() {
            true => self
                .definer()
                .adopt(term, &Env::default(), &Context { store: &store, ..self.state.context() })?
                .run(budget, None),
            false => run_in_order(Order::Eager, term.clone(), store, budget),
        };
        let value = match &run.ending {
            Ending::Value(value) => value.as_term().map(Term::without_closures).transpose()?,
            _ => None,
        };
        let Some(value) = value else { return Ok(Err(Box::new(run))) };
        if let Ok(Matched::Yes(values)) = matched(pattern, &value, Passing::Value, &run.store) {
            return Ok(Ok((values.into_vec(), run.store)));
        }
        // The rule for `let` says what is wrong.
        let binding = Term::new(Kind::Let(pattern.clone(), value, Term::elided()));
        Ok(Err(Box::new(run_in_order(Order::Eager, binding, run.store, budget))))
    }

    fn describe(&self, def: &Rc<Def>, ty: Option<Shown>, shows_values: bool) -> Defined {
        let name = def.name.to_string();
        if self.quiet {
            return Defined { name, shown: Doc::new(), note: None };
        }
        let term = if shows_values { def.stands_for(Meaning::Value) } else { def.expression() };
        let note = "this gave no value in a million eager steps, so the name stands for the expression";
        let note = (shows_values && !def.has_value()).then(|| note.into());
        let meaning = self.viewpoint().printer(LINE_ROOM).term(&term);
        let Some(Shown { ty, note: weakness }) = ty else {
            return Defined { name, shown: equation(&def.name, &meaning), note };
        };
        let typed = Doc::of(Role::Name, &name).with(Role::Symbol, " : ").then(&ty);
        Defined { name, shown: equated(&typed, &meaning), note: note.or(weakness) }
    }

    /// Names a term of the current strategy's own language.
    pub(super) fn name_foreign_term(&mut self, name: Name, term: Expr, text: &Snippet) -> Result<Reply, Error> {
        let shown = equation(&name, &term.show(&mut self.viewpoint().printer(LINE_ROOM)));
        self.state.named.define(name.clone(), term);
        let reply = Body::Definition(vec![Defined { name: name.to_string(), shown, note: None }]).into();
        self.record(text, &reply);
        Ok(reply)
    }
}

/// So that `let r = ref 0` names one cell, a term that is no value and can reach the store runs at once.
/// So does one that can print, so that it prints once.
fn must_run(term: &Term) -> Result<bool, Halt> {
    if !term.has(Has::STORE_ACCESS | Has::OUTPUT) || term.is_value() {
        return Ok(false);
    }
    evaluate_names([term])?;
    Ok(!term.is_strict_value())
}

/// `name = meaning`.
pub(super) fn equation(name: &str, meaning: &Doc) -> Doc {
    equated(&Doc::of(Role::Name, name), meaning)
}

fn equated(left: &Doc, meaning: &Doc) -> Doc {
    let mut doc = Doc::new();
    doc.begin(2, Breaks::AsNeeded).append(left).plain(" ").put(Role::Symbol, "=").space().append(meaning).end();
    doc
}
