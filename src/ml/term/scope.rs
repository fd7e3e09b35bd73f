//! The names, types and constructors that a session has defined.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::declared::Declarations;
use super::definition::Recursion;
use super::knots;
use super::{Associates, Constructor, Datatype, Declared, Def, Definition, Has, Kind, Term, Type};
use crate::base::name::Name;
use crate::base::watch::Halt;

#[derive(Clone, Default)]
pub(crate) struct Scope {
    oldest_first: Vec<Rc<Def>>,
    versions: FxHashMap<Name, Vec<Rc<Def>>>,
    declarations: Declarations,
    /// A dialect's library, which takes the place of the standard prelude.
    library: Option<Rc<Scope>>,
    /// If so, its definitions are all numbered 0, so that they do not count among a name's versions.
    is_library: bool,
    /// The definitions, by address, that a `local` made for its own use.
    withdrawn: FxHashSet<usize>,
    /// The names whose oldest definition is the standard prelude's.
    standard: FxHashSet<Name>,
    hides_standard: bool,
    /// The definitions, by address, that give way to their names' standard meanings.
    set_aside: FxHashSet<usize>,
}

impl Scope {
    pub(crate) fn for_library() -> Scope {
        Scope { is_library: true, ..Scope::default() }
    }

    pub(crate) fn is_library(&self) -> bool {
        self.is_library
    }

    pub(crate) fn library(&self) -> Option<&Rc<Scope>> {
        self.library.as_ref()
    }

    pub(crate) fn set_library(&mut self, library: Option<Rc<Scope>>) {
        self.library = library;
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Rc<Def>> {
        let latest = self.versions(name).iter().rfind(|def| !self.withdrawn.contains(&def.address()));
        if let Some(library) = &self.library {
            return latest.filter(|def| !self.is_standard(def)).or_else(|| library.get(name));
        }
        let latest = latest?;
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
        self.layers()
            .flat_map(|layer| layer.versions.keys())
            .map(|name| &**name)
            .filter(|name| self.get(name).is_some())
    }

    /// This scope, and then its library.
    fn layers(&self) -> impl Iterator<Item = &Scope> {
        std::iter::once(self).chain(self.library.as_deref())
    }

    pub(crate) fn declared_type(&self, name: &str) -> Option<&Declared> {
        self.layers().map(|layer| &layer.declarations).find_map(|all| Some(&all.oldest_first[*all.types.get(name)?]))
    }

    /// What the name of a type stands for.
    pub(crate) fn get_type(&self, name: &str) -> Option<&Type> {
        self.declared_type(name).map(|declared| &declared.meaning)
    }

    /// Every declaration of a type or an exception, oldest first.
    pub(crate) fn types(&self) -> &[Declared] {
        &self.declarations.oldest_first
    }

    pub(crate) fn declare(&mut self, declared: Declared) {
        self.declarations.add(declared);
    }

    /// A constructor that has been declared, and that no later definition hides.
    pub(crate) fn constructor(&self, name: &str) -> Option<&Constructor> {
        self.layers().find_map(|layer| layer.declarations.constructors.get(name))
    }

    /// `name@1`, `name@2`, ….
    pub(crate) fn constructor_versions<'s>(&'s self, name: &'s str) -> impl Iterator<Item = Constructor> + 's {
        let datatypes = self.types().iter().filter_map(|declared| declared.datatype.as_ref());
        datatypes.flat_map(Datatype::constructors).filter(move |constructor| **constructor.name() == *name)
    }

    pub(crate) fn constructor_names(&self) -> impl Iterator<Item = &str> {
        self.layers().flat_map(|layer| layer.declarations.constructors.keys()).map(|name| &**name)
    }

    /// The record types that have this label, the latest last.
    pub(crate) fn records_with(&self, label: &str) -> &[Datatype] {
        self.declarations.records.get(label).map_or(&[], Vec::as_slice)
    }

    /// How a program has declared a name to bind, if it has. The inner `None` is `nonfix`.
    pub(crate) fn fixity(&self, name: &str) -> Option<Option<(u8, Associates)>> {
        self.declarations.fixities.get(name).copied()
    }

    pub(crate) fn set_fixity(&mut self, name: Name, fixity: Option<(u8, Associates)>) {
        self.declarations.fixities.insert(name, fixity);
    }

    /// The name in its module of one that `open` has brought in.
    pub(crate) fn opened(&self, name: &str) -> Option<&Name> {
        self.declarations.opened.get(name)
    }

    /// Lets `List.map` be written `map`.
    pub(crate) fn open(&mut self, member: &str) {
        self.declarations.opened.extend(member.split_once('.').map(|(_, name)| (Name::new(name), Name::new(member))));
    }

    /// Takes these of [`Scope::all`] out of scope.
    pub(crate) fn end_local(&mut self, range: std::ops::Range<usize>) {
        self.withdrawn.extend(self.oldest_first[range].iter().map(Def::address));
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
        knots::keep_track_of(&defs);
        for (index, (def, body)) in defs.iter().zip(&bodies).enumerate() {
            if def.is_recursive_function() {
                def.knot.replace(Some(body.instantiate(&names)?));
            } else {
                // A closed term's variable 0 is the one that `rec` is about to bind.
                let name = std::mem::replace(&mut names[index], Term::new(Kind::Var(0)));
                let body = body.instantiate(&names)?;
                names[index] = name;
                def.expression.get_or_init(|| Term::new(Kind::Rec(definition.bindings[index].0.clone(), body)));
            }
        }
        Ok(defs)
    }

    pub(crate) fn add(&mut self, def: Rc<Def>) {
        self.declarations.constructors.remove(&def.name);
        self.declarations.opened.remove(&def.name);
        self.versions.entry(def.name.clone()).or_default().push(def.clone());
        self.oldest_first.push(def);
    }

    fn blank(&self, name: &Name, origin: &Rc<Definition>, index: usize, recursion: Recursion, effects: Has) -> Rc<Def> {
        Rc::new(Def {
            name: name.clone(),
            version: if self.is_library { 0 } else { self.versions(name).len() + 1 },
            origin: (origin.clone(), index),
            recursion,
            effects,
            is_library: self.is_library,
            expression: OnceCell::new(),
            knot: RefCell::default(),
            value: OnceCell::new(),
        })
    }
}

/// The `lambda` notation lets a numeral be defined.
fn is_numeral(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_digit())
}
