//! The names and type abbreviations that a session has defined.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definition::Recursion;
use super::{Def, Definition, Has, Kind, Term, Type};
use crate::base::name::Name;
use crate::base::watch::Halt;

#[derive(Clone, Default)]
pub(crate) struct Scope {
    oldest_first: Vec<Rc<Def>>,
    versions: FxHashMap<Name, Vec<Rc<Def>>>,
    types: Vec<(Name, Type)>,
    latest_type: FxHashMap<Name, Type>,
    /// The names whose oldest definition is the standard prelude's.
    standard: FxHashSet<Name>,
    hides_standard: bool,
    /// The definitions, by address, that give way to their names' standard meanings.
    set_aside: FxHashSet<usize>,
}

impl Scope {
    pub(crate) fn get(&self, name: &str) -> Option<&Rc<Def>> {
        let latest = self.versions(name).last()?;
        match self.set_aside.contains(&latest.address()) {
            true if is_numeral(name) => None,
            true if !self.hides_standard => self.versions(name).first(),
            _ => Some(latest).filter(|def| !(self.hides_standard && self.is_standard(def))),
        }
    }

    /// Gives numerals and the standard prelude's names their meanings back. Returns the definitions
    /// that had taken them.
    pub(crate) fn protect_standard(&mut self) -> Vec<Rc<Def>> {
        let usurps = |def: &&Rc<Def>| is_numeral(&def.name) || (self.standard.contains(&def.name) && def.version > 1);
        let usurpers: Vec<Rc<Def>> = self.oldest_first.iter().filter(usurps).cloned().collect();
        self.set_aside.extend(usurpers.iter().map(Def::address));
        usurpers
    }

    /// Takes away every version of a name. What was defined with it keeps its meaning.
    pub(crate) fn withdraw(&mut self, name: &str) {
        self.versions.remove(name);
        self.standard.remove(name);
    }

    pub(crate) fn is_standard(&self, def: &Def) -> bool {
        def.version == 1 && self.standard.contains(&def.name)
    }

    /// Takes all that is defined so far to be the standard prelude.
    pub(crate) fn make_standard(&mut self) {
        self.standard = self.versions.keys().cloned().collect();
    }

    pub(crate) fn has_standard(&self) -> bool {
        !self.standard.is_empty()
    }

    pub(crate) fn shows_standard(&self) -> bool {
        !self.hides_standard
    }

    pub(crate) fn show_standard(&mut self, shown: bool) {
        self.hides_standard = !shown;
    }

    /// `name@1`, `name@2`, ….
    pub(crate) fn versions(&self, name: &str) -> &[Rc<Def>] {
        self.versions.get(name).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn is_current(&self, def: &Rc<Def>) -> bool {
        self.get(&def.name).map_or(self.versions(&def.name).is_empty(), |latest| Rc::ptr_eq(latest, def))
    }

    /// Every definition, replaced ones too.
    pub(crate) fn all(&self) -> &[Rc<Def>] {
        &self.oldest_first
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.versions.keys().map(|name| &**name).filter(|name| self.get(name).is_some())
    }

    pub(crate) fn get_type(&self, name: &str) -> Option<&Type> {
        self.latest_type.get(name)
    }

    pub(crate) fn types(&self) -> &[(Name, Type)] {
        &self.types
    }

    pub(crate) fn define_type(&mut self, name: Name, ty: Type) {
        self.latest_type.insert(name.clone(), ty.clone());
        self.types.push((name, ty));
    }

    /// Makes a definition's names, which stand for these closed expressions in order. They are not
    /// in scope until [`Scope::add`] has them.
    pub(crate) fn name_each(&self, definition: &Rc<Definition>, expressions: Vec<Term>) -> Vec<Rc<Def>> {
        let name = |(index, (name, expression)): (usize, (&Name, Term))| {
            let def = self.blank(name, definition, index, Recursion::None, expression.effects());
            def.expression.get_or_init(|| expression);
            def
        };
        definition.names().zip(expressions).enumerate().map(name).collect()
    }

    /// Makes the names of a `let rec`. A function is a name for its λ; any other `x = e` stands for
    /// `rec x = e`.
    pub(crate) fn name_recursively(&self, definition: &Rc<Definition>) -> Result<Vec<Rc<Def>>, Halt> {
        let bodies: Vec<Term> = definition.bindings.iter().map(|(_, body)| body.erased()).collect::<Result<_, _>>()?;
        let effects = bodies.iter().fold(Has::default(), |effects, body| effects | body.effects());
        let name = |(index, (name, body)): (usize, (&Name, &Term))| {
            let recursion = match body.kind() {
                Kind::Lam(..) => Recursion::Function,
                _ if bodies.len() > 1 => Recursion::Mutual,
                _ => Recursion::None,
            };
            self.blank(name, definition, index, recursion, effects)
        };
        let defs: Vec<Rc<Def>> = definition.names().zip(&bodies).enumerate().map(name).collect();
        let mut names: Vec<Term> = defs.iter().map(Def::term).collect();
        for (index, (def, body)) in defs.iter().zip(&bodies).enumerate() {
            let expression = if def.is_recursive_function() {
                body.instantiate(&names)?
            } else {
                // A closed term's variable 0 is the one that `rec` is about to bind.
                let name = std::mem::replace(&mut names[index], Term::new(Kind::Var(0)));
                let body = body.instantiate(&names)?;
                names[index] = name;
                Term::new(Kind::Rec(definition.bindings[index].0.clone(), body))
            };
            def.expression.get_or_init(|| expression);
        }
        Ok(defs)
    }

    pub(crate) fn add(&mut self, def: Rc<Def>) {
        self.versions.entry(def.name.clone()).or_default().push(def.clone());
        self.oldest_first.push(def);
    }

    fn blank(&self, name: &Name, origin: &Rc<Definition>, index: usize, recursion: Recursion, effects: Has) -> Rc<Def> {
        Rc::new(Def {
            name: name.clone(),
            version: self.versions(name).len() + 1,
            origin: (origin.clone(), index),
            recursion,
            effects,
            is_library: false.into(),
            expression: OnceCell::new(),
            value: OnceCell::new(),
        })
    }
}

/// The `lambda` notation lets a numeral be defined.
fn is_numeral(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_digit())
}
