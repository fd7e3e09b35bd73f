//! The types of defined names. A definition is typed when it is first needed, so one that has no
//! type is a problem only for what uses it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Dialect;
use super::checker::{Checker, Input};
use super::context::{Bindings, Context};
use super::fault::{Demand, Fault, Place, Problem, Stop};
use super::goal::Goal;
use super::rules::is_nonexpansive;
use super::scheme::{Copier, Scheme};
use super::ty::{GROUND, Level, TOP, Ty};
use super::unify::expose;
use crate::base::deep::deeper;
use crate::base::watch::Halt;
use crate::ml::term::{Def, Definition};

/// The types of one definition's names. Their variables are quantified if deeper than [`TOP`]. The
/// others are *weak*: the value restriction left them, and a later check may fix them.
#[derive(Clone)]
pub(super) struct Signature {
    /// Keeps the address that the signature is found by.
    definition: Rc<Definition>,
    pub types: Rc<[Ty]>,
    /// What it can `return`, which is the type of the whole input wherever it is used.
    answer: Option<Ty>,
    /// What it needs `raise` to carry, if it cares.
    raised: Option<Ty>,
    folds: bool,
}

type Signatures = FxHashMap<usize, Signature>;

/// What a session has learnt about its names. It is cheap to clone, and clones are independent.
#[derive(Clone, Default)]
pub(crate) struct Knowledge {
    /// Without weak variables. Nothing changes these, so all checks share them.
    settled: Rc<Signatures>,
    weak: Rc<Vec<Signature>>,
    /// Whether a run that was not checked has written to the store.
    pub doubts_store: bool,
}

/// A check's view of the names.
#[derive(Default)]
pub(super) struct Names {
    settled: Rc<Signatures>,
    /// Copies of the weak signatures, and all that this check has found.
    own: Signatures,
    pub doubts_store: bool,
}

impl Knowledge {
    pub(super) fn open(&self) -> Result<Names, Halt> {
        let mut copier = Copier::new(GROUND, None);
        let mut own = Signatures::default();
        for signature in self.weak.iter() {
            let types = signature.types.iter().map(|ty| copier.copy(ty)).collect::<Result<_, Halt>>()?;
            let answer = signature.answer.as_ref().map(|ty| copier.copy(ty)).transpose()?;
            own.insert(address(&signature.definition), Signature { types, answer, ..signature.clone() });
        }
        Ok(Names { settled: self.settled.clone(), own, doubts_store: self.doubts_store })
    }

    /// Keeps what a check of this knowledge has found, and the weak variables that it has fixed.
    pub(crate) fn learn(&mut self, checker: Checker) -> Result<(), Halt> {
        let Names { settled, own, .. } = checker.names;
        drop(settled);
        let (mut settled, mut weak) = (Vec::new(), Vec::new());
        for (address, signature) in own {
            let mut is_weak = false;
            for ty in signature.types.iter().chain(&signature.answer) {
                is_weak |= has_weak_variable(ty)?;
            }
            if is_weak { weak.push(signature) } else { settled.push((address, signature)) }
        }
        if !settled.is_empty() {
            Rc::make_mut(&mut self.settled).extend(settled);
        }
        self.weak = Rc::new(weak);
        Ok(())
    }
}

fn has_weak_variable(ty: &Ty) -> Result<bool, Halt> {
    Ok(ty.variables_deeper_than(GROUND)?.iter().any(|var| var.level() == TOP))
}

fn is_followed_by_end(Definition { text, .. }: &Definition) -> bool {
    let rest = text.source.text[text.span.end()..].trim_start();
    rest.is_empty() || rest.starts_with(';') || text.text().ends_with(';')
}

fn address(definition: &Rc<Definition>) -> usize {
    Rc::as_ptr(definition).addr()
}

impl Checker {
    /// The rule for a defined name: an instance of its definition's type.
    pub(super) fn t_name(&mut self, def: &Rc<Def>, level: Level, place: Place) -> Result<Ty, Stop> {
        let (definition, index) = &def.origin;
        let known = self.names.own.get(&address(definition)).or_else(|| self.names.settled.get(&address(definition)));
        let signature = match known {
            Some(signature) => signature.clone(),
            None => deeper(|| self.aside(Input::of_definition(), |checker| checker.signature(definition, false)))
                .map_err(|stop| blame(def, stop, place.clone()))?,
        };
        self.input.folds |= signature.folds;
        signature.raised.iter().try_for_each(|raised| self.raises(place.clone(), raised))?;
        let ty = signature.types[*index].clone();
        let Some(answer) = &signature.answer else { return self.instantiate(&Scheme { ty, level: TOP }, level, place) };
        let both = self.instantiate(&Scheme { ty: Ty::arrow(answer, &ty), level: TOP }, level, place.clone())?;
        self.returns(place, &both.parts()[0])?;
        Ok(both.parts()[1].clone())
    }

    /// Types a definition, as the present input, and remembers the result. It may be an old one that
    /// the input uses.
    pub(super) fn signature(&mut self, definition: &Rc<Definition>, is_new: bool) -> Result<Signature, Stop> {
        let types = if definition.recursive { self.recursive(definition) } else { self.plain(definition) }?;
        match definition.bindings.first() {
            Some((p, _)) if is_new => self.settle(Place::Pattern(p.clone()), &types, is_followed_by_end(definition))?,
            _ => types.iter().try_for_each(Ty::default_overloads)?,
        }
        let Input { answer, returned, raised, folds, .. } = &self.input;
        returned.iter().try_for_each(|_| answer.default_overloads())?;
        let raised = raised.as_ref().map(Ty::resolved).filter(|raised| !raised.is_var());
        let answer = returned.as_ref().map(|_| answer.clone());
        let signature =
            Signature { definition: definition.clone(), types: types.into(), answer, raised, folds: *folds };
        self.names.own.insert(address(definition), signature.clone());
        Ok(signature)
    }

    /// Ends an input that has these types. In Standard ML, declarations up to a `;` may settle each
    /// other's overloading and records, so until one `ends` them those stay weak.
    pub(super) fn settle(&self, place: Place, types: &[Ty], ends: bool) -> Result<(), Stop> {
        if self.dialect != Dialect::Sml {
            return Ok(types.iter().try_for_each(Ty::default_overloads)?);
        }
        self.written.variables.stay_general()?;
        for ty in types {
            for part in ty.unsettled()? {
                expose(&part.as_row().map_or(part, |record| record.rest), TOP)?;
            }
        }
        let earlier = self.names.own.values().flat_map(|signature| signature.types.iter());
        for ty in types.iter().chain(earlier).filter(|_| ends) {
            ty.default_overloads()?;
            if let Some(record) = ty.unsettled()?.pop() {
                return Err(place.has(Problem::Flexible(record)));
            }
        }
        Ok(())
    }

    /// As a `let` whose body is the rest of the session.
    fn plain(&mut self, definition: &Definition) -> Result<Vec<Ty>, Stop> {
        let (session, mut types) = (Context::empty(TOP), Vec::new());
        for (pattern, term) in &definition.bindings {
            let ty = self.derive(Goal::new(session.deeper(), term))?;
            let first = types.len();
            types.extend(self.generalise(&session, pattern, term, &ty)?.schemes.iter().map(|scheme| scheme.ty.clone()));
            types[first..].reverse();
        }
        Ok(types)
    }

    /// Within the group each name has one type; afterwards, if all are values, many.
    fn recursive(&mut self, definition: &Definition) -> Result<Vec<Ty>, Stop> {
        let (mut types, mut names) = (Vec::new(), Bindings::new());
        for (pattern, _) in &definition.bindings {
            let (ty, bindings) = self.binder(pattern, TOP + 1)?;
            types.push(ty);
            names.extend(bindings);
        }
        let (context, mut all_values) = (Context::empty(TOP + 1).with(names), true);
        for ((pattern, term), ty) in definition.bindings.iter().zip(&types) {
            let goal = Goal::new(context.clone(), term);
            let (place, found) = (goal.here(), self.derive(goal)?);
            self.need(place, &found, ty, Demand::Recursion { binder: Place::Pattern(pattern.clone()) })?;
            all_values &= is_nonexpansive(term, self.dialect)?;
        }
        if !all_values {
            types.iter().try_for_each(|ty| expose(ty, TOP))?;
        }
        Ok(types)
    }
}

/// Blames the use of a name for a fault in its definition, or in one that that uses.
fn blame(def: &Rc<Def>, stop: Stop, place: Place) -> Stop {
    match stop {
        Stop::Fault(fault) => place.has(match *fault {
            Fault { problem: problem @ (Problem::Untypable(..) | Problem::TooLarge | Problem::OutOfFuel), .. } => {
                problem
            }
            _ => Problem::Untypable(def.clone(), fault),
        }),
        halt => halt,
    }
}
