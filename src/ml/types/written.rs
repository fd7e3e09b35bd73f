//! What written types mean, and the rules that have one: annotations, `fold` and `unfold`.
//!
//! As in OCaml, `'a` is a type to be inferred, the same wherever it is written. As in Standard ML,
//! it belongs to the `let` that first mentions it, which may therefore generalise it.

use rustc_hash::FxHashMap;

use super::Dialect;
use super::book::Rule;
use super::checker::{Checker, Input};
use super::class::Class;
use super::fault::{Demand, Place, Problem, Stop};
use super::scheme::{Copier, Scheme, unrolled};
use super::ty::{GROUND, Head, Level, Sort, TOP, Ty};
use super::unify::unify;
use crate::base::deep::deeper;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::base::watch::Halt;
use crate::ml::term::{self, Constructor, Row, Type, TypeKind};

#[derive(Default)]
pub(super) struct Written {
    pub variables: Variables,
    /// The meaning of each abbreviation's definition, by its address.
    abbreviations: FxHashMap<usize, (Type, Scheme)>,
    /// `σ -> τ` for each constructor that has been met; `σ` is `unit` if it takes nothing.
    constructors: FxHashMap<Constructor, Scheme>,
}

#[derive(Default)]
pub(super) struct Variables {
    /// Every one that the input has written, oldest first.
    pub all: Vec<Variable>,
    /// Whether the input declares a type, and so may name no base type of an exercise.
    in_declaration: bool,
    /// Places in `all`.
    in_scope: FxHashMap<Name, usize>,
    /// Those in scope and the levels that they belong to, innermost last.
    nesting: Vec<(Name, Level)>,
}

pub(super) struct Variable {
    pub name: Name,
    pub ty: Ty,
    first_written: Type,
    /// The sort and the labels of the row that it is the rest of. They must always be the same, or
    /// solving it could give a row the same label twice.
    pub row: Option<(Sort, Vec<Name>)>,
}

impl Variable {
    /// Whether it was written for a type, and inference has found which.
    pub(super) fn is_narrowed(&self) -> bool {
        self.row.is_none() && !matches!(self.ty.resolved().head(), Head::Var | Head::Rigid)
    }
}

impl Variables {
    /// In Standard ML a written variable stands for any type, so it may equal no other.
    pub(super) fn stay_general(&self) -> Result<(), Stop> {
        let mut seen = FxHashMap::default();
        for Variable { name, ty, first_written, .. } in self.all.iter().filter(|variable| variable.row.is_none()) {
            let ty = ty.resolved();
            if !ty.is_var() || ty.class() != Class::written(name) || *seen.entry(ty.address()).or_insert(name) != name {
                return Err(Place::Type(first_written.clone()).has(Problem::Narrowed(name.clone(), ty)));
            }
        }
        Ok(())
    }
}

impl Written {
    /// What a constructor that has been met takes, where it makes a value of type `made`.
    pub(super) fn argument(&self, constructor: &Constructor, made: &Ty) -> Result<Option<Ty>, Halt> {
        let Some(Scheme { ty, level }) = self.constructors.get(constructor) else { return Ok(None) };
        let instance = Copier::new(*level, Some(Level::MAX)).copy(ty)?;
        let Some([argument, result]) = instance.as_arrow() else { return Ok(None) };
        Ok(unify(result, made)?.ok().map(|()| argument.clone()))
    }

    /// Forgets the variables of the `let`s that are deeper than `level`.
    pub(super) fn leave(&mut self, level: Level) {
        while let Some((name, _)) = self.variables.nesting.pop_if(|(_, owner)| *owner > level) {
            self.variables.in_scope.remove(&name);
        }
    }
}

impl Checker {
    /// `e : τ` gives `(e : τ) : τ`.
    pub(super) fn annotated(&mut self, e: Place, t: &Ty, written: &Type, level: Level) -> Result<Ty, Stop> {
        let wanted = self.meaning(written, level)?;
        self.need(e, t, &wanted, Demand::Annotation { written: Place::Type(written.clone()) })?;
        Ok(wanted)
    }

    /// `e : τ[a := rec a = τ]` gives `fold e as rec a = τ : rec a = τ`.
    pub(super) fn folded(&mut self, e: Place, t: &Ty, written: &Type, level: Level) -> Result<Ty, Stop> {
        let recursive = self.meaning(written, level)?;
        let wanted = self.unroll(Rule::Fold, Place::Type(written.clone()), &recursive)?;
        self.need(e, t, &wanted, Demand::Folded { written: Place::Type(written.clone()) })?;
        Ok(recursive)
    }

    pub(super) fn unroll(&mut self, rule: Rule, place: Place, recursive: &Ty) -> Result<Ty, Stop> {
        self.input.folds = true;
        unrolled(recursive)?.ok_or_else(|| place.has(Problem::NotRecursive(rule, recursive.clone())))
    }

    /// A new instance of what a constructor takes, and of what it makes.
    pub(super) fn constructor(&mut self, constructor: &Constructor, level: Level, at: Place) -> Result<[Ty; 2], Stop> {
        let scheme = match self.written.constructors.get(constructor) {
            Some(scheme) => scheme.clone(),
            None => self.declared(constructor).map_err(|stop| stop.moved_to(at.clone()))?,
        };
        let instance = self.instantiate(&scheme, level, at.clone())?;
        let types = [0, 1].map(|part| instance.parts()[part].clone());
        if let term::Sort::Exception = constructor.datatype.sort {
            self.raises(at, &types[1])?;
        }
        Ok(types)
    }

    /// The type of a constructor, from its declaration.
    pub(super) fn declared(&mut self, constructor: &Constructor) -> Result<Scheme, Stop> {
        let (datatype, written) = (&constructor.datatype, |kind| Type::at(kind, Span::default()));
        let parameters = datatype.parameters.iter().map(|name| written(TypeKind::Var(name.clone()))).collect();
        let ty = self.aside(Input::of_definition(), |checker| {
            let result = checker.meaning(&written(TypeKind::Data(datatype.name.clone(), parameters)), TOP)?;
            let argument = constructor.argument().map_or(Ok(Ty::unit()), |ty| checker.declaration(ty))?;
            match checker.written.variables.all.get(datatype.parameters.len()) {
                Some(stray) => {
                    Err(Place::Type(stray.first_written.clone()).has(Problem::NoParameter(stray.name.clone())))
                }
                None => Ok(Ty::arrow(&argument, &result)),
            }
        })?;
        Ok(self.written.constructors.entry(constructor.clone()).or_insert(Scheme { ty, level: GROUND }).clone())
    }

    /// `∀ᾱ. τ`, as a context may have it. Its other variables are those of the input.
    pub(super) fn assumption(&mut self, written: &Type, level: Level) -> Result<Scheme, Stop> {
        let TypeKind::Forall(quantified, body) = written.kind() else {
            return self.meaning(written, level).map(Scheme::mono);
        };
        let hidden: Vec<_> =
            quantified.iter().filter_map(|name| self.written.variables.in_scope.remove_entry(name)).collect();
        quantified.iter().try_for_each(|name| self.variable(name, None, written, level + 1).map(drop))?;
        let ty = self.meaning(body, level)?;
        quantified.iter().for_each(|name| _ = self.written.variables.in_scope.remove(name));
        self.written.variables.nesting.retain(|(_, owner)| *owner <= level);
        self.written.variables.in_scope.extend(hidden);
        Ok(Scheme { ty, level })
    }

    /// What the right side of a type's declaration means.
    pub(super) fn declaration(&mut self, written: &Type) -> Result<Ty, Stop> {
        self.written.variables.in_declaration = true;
        self.meaning(written, TOP)
    }

    /// Whether an undeclared name is a base type of an exercise, as in `λg:A→B. g`.
    fn is_base_type(&self, name: &Name) -> bool {
        self.dialect == Dialect::Ml && !self.written.variables.in_declaration && name.starts_with(char::is_uppercase)
    }

    pub(super) fn meaning(&mut self, written: &Type, level: Level) -> Result<Ty, Stop> {
        if !self.input.is_source() {
            self.written.variables = Variables::default();
        }
        self.translate(written, level, &mut Vec::new())
    }

    /// `recs` are the variables of the enclosing `rec`s.
    fn translate(&mut self, written: &Type, level: Level, recs: &mut Vec<Name>) -> Result<Ty, Stop> {
        let unknown = |name: &Name| Place::Type(written.clone()).has(Problem::UnknownType(name.clone()));
        let ty = deeper(|| -> Result<Ty, Stop> {
            Ok(match written.kind() {
                TypeKind::Elided => Ty::var(level),
                TypeKind::Forall(..) => return Err(Place::Type(written.clone()).has(Problem::NoRule)),
                TypeKind::Data(name, arguments) => {
                    let arguments = arguments.iter().map(|argument| self.translate(argument, level, recs));
                    Ty::new(Head::Data(name.clone()), arguments.collect::<Result<Vec<Ty>, Stop>>()?)
                }
                TypeKind::Named(name, None) if self.is_base_type(name) => Ty::standard(name, None),
                TypeKind::Int => Ty::int(),
                TypeKind::Bool => Ty::bool(),
                TypeKind::Var(name) => self.variable(name, None, written, level)?,
                TypeKind::Named(name, None) => return Err(unknown(name)),
                TypeKind::Named(name, Some(definition)) => self.abbreviation(name, definition, written, level)?,
                TypeKind::Bound(name) => {
                    let index = recs.iter().rev().position(|bound| bound == name).ok_or_else(|| unknown(name))?;
                    Ty::new(Head::Bound(index as u32, name.clone()), [])
                }
                TypeKind::Arrow(a, b) => Ty::arrow(&self.translate(a, level, recs)?, &self.translate(b, level, recs)?),
                TypeKind::List(a) => Ty::list(&self.translate(a, level, recs)?),
                TypeKind::Ref(a) => Ty::reference(&self.translate(a, level, recs)?),
                TypeKind::Record(row) => self.row(Sort::Record, row, written, level, recs)?,
                TypeKind::Union(row) => self.row(Sort::Union, row, written, level, recs)?,
                TypeKind::Rec(name, body) => {
                    recs.push(name.clone());
                    let body = self.translate(body, level, recs)?;
                    recs.pop();
                    Ty::new(Head::Rec(name.clone()), [body])
                }
            })
        })?;
        self.input.saw(&ty, written.span());
        Ok(ty)
    }

    fn row(&mut self, sort: Sort, row: &Row, written: &Type, level: Level, recs: &mut Vec<Name>) -> Result<Ty, Stop> {
        let fields = row.fields.iter().map(|field| self.translate(field, level, recs));
        let fields = fields.collect::<Result<Vec<Ty>, Stop>>()?;
        let labels = || row.labels.sorted().iter().map(|&index| row.labels[index].clone()).collect();
        let rest = match &row.rest {
            Some(name) => self.variable(name, Some((sort, labels())), written, level)?,
            None => Ty::closed(),
        };
        Ok(Ty::row(sort, row.labels.iter().cloned().zip(fields), rest))
    }

    fn variable(&mut self, name: &Name, row: Option<(Sort, Vec<Name>)>, at: &Type, level: Level) -> Result<Ty, Stop> {
        let Variables { all, in_scope, nesting, .. } = &mut self.written.variables;
        let index = *in_scope.entry(name.clone()).or_insert_with(|| {
            nesting.push((name.clone(), level));
            all.push(Variable {
                name: name.clone(),
                ty: Ty::of_class(Class::written(name), level),
                first_written: at.clone(),
                row: row.clone(),
            });
            all.len() - 1
        });
        if all[index].row != row {
            return Err(Place::Type(at.clone()).has(Problem::TwoRoles(name.clone())));
        }
        Ok(all[index].ty.clone())
    }

    /// An abbreviation's variables are new at each use. One without any keeps its name in print.
    fn abbreviation(&mut self, name: &Name, definition: &Type, at: &Type, level: Level) -> Result<Ty, Stop> {
        let scheme = match self.written.abbreviations.get(&definition.address()) {
            Some((_, scheme)) => scheme.clone(),
            None => {
                let ty = self.aside(Input::of_definition(), |checker| checker.declaration(definition));
                // The definition is in another source, so its fault is shown at the use.
                let mut ty = ty.map_err(|stop| stop.moved_to(Place::Type(at.clone())))?;
                if ty.level() == GROUND {
                    ty = Ty::new(Head::Alias(name.clone(), definition.clone()), [ty]);
                }
                let scheme = Scheme { ty, level: GROUND };
                self.written.abbreviations.insert(definition.address(), (definition.clone(), scheme.clone()));
                scheme
            }
        };
        self.instantiate(&scheme, level, Place::Type(at.clone()))
    }
}
