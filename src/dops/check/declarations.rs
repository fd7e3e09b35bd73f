//! Sorts, datatypes, abbreviations, `val` and `rec`.

use rustc_hash::FxHashMap;

use super::faults::Faults;
use super::{Checker, Place, Size, repeated};
use crate::base::error::{Class, Error};
use crate::base::source::Span;
use crate::dops::code::{Lambda, Op, Origin, Pat};
use crate::dops::eval::function;
use crate::dops::spec::{Global, Spec};
use crate::dops::syntax::ast::{Definition, Function, Ty, TypeDeclaration, Word};
use crate::dops::types::{Constructor, Shape, Type};
use crate::dops::value::Value;

pub(super) fn types(spec: &mut Spec, declarations: &[TypeDeclaration], faults: &mut Faults) {
    let mut places = FxHashMap::default();
    for declaration in declarations {
        let (TypeDeclaration::Data { name, .. } | TypeDeclaration::Alias(name, _)) = declaration;
        let first = places.insert(&name.name, name.span);
        if first.is_some() || spec.types.named(&name.name).is_some() {
            faults.note::<()>(spec, Err(repeated("a type", name, first.unwrap_or_default())));
            return;
        }
        if let TypeDeclaration::Data { is_sort, .. } = declaration {
            spec.types.declare(name.name.clone(), *is_sort);
        }
    }
    for declaration in declarations {
        match declaration {
            TypeDeclaration::Alias(name, written) => {
                match faults.note(spec, Checker::new(spec, format!("type `{}`", name.name)).ty(written)) {
                    Some(ty) => spec.types.abbreviate(name.name.clone(), ty),
                    None => faults.leave_undefined(spec, &name.name),
                }
            }
            TypeDeclaration::Data { name, constructors, map, .. } => {
                let mut is_whole = true;
                for (word, data) in constructors {
                    let added = constructor(spec, name, word, data.as_ref());
                    is_whole &= faults.note(spec, added).is_some();
                }
                let declared = map.filter(|_| is_whole).map_or(Ok(()), |span| declare_map(spec, name, span));
                faults.note(spec, declared);
            }
        }
    }
}

fn constructor(spec: &mut Spec, owner: &Word, word: &Word, written: Option<&Ty>) -> Result<(), Error> {
    refuse_if_taken(spec, word)?;
    let checker = Checker::new(spec, format!("`{}`", owner.name));
    let data = written.map_or(Ok(Type::UNIT), |written| checker.ty(written))?;
    if let Some(written) = written.filter(|_| spec.types.holds_function(data)) {
        let error = checker.fault(format!("the constructor `{}` holds a function", word.name), written.span);
        return Err(error.hint("that would let a term run for ever; hold the function's syntax, as a closure does"));
    }
    let owner = spec.types.named(&owner.name).expect("every sort and datatype has been declared");
    let tag = spec.types.constructors(owner).len();
    spec.types.add(Constructor { name: word.name.clone(), span: word.span, owner, tag, data });
    Ok(())
}

fn declare_map(spec: &mut Spec, name: &Word, span: Span) -> Result<(), Error> {
    spec.types.named(&name.name).and_then(|ty| spec.types.declare_map(ty)).ok_or_else(|| {
        let hint =
            format!("a map is a list whose entries start with a key: `Empty | Cell of {{Name, Int, {}}}`", name.name);
        Error::new(Class::Type, format!("`{}` does not have the shape of a map", name.name)).at(span).hint(hint)
    })
}

pub(super) fn definition(spec: &mut Spec, definition: &Definition, faults: &mut Faults) {
    let defined = define(spec, definition);
    match (faults.note(spec, defined), definition) {
        (Some(()), _) => {}
        (None, Definition::Value(word, ..)) => faults.leave_undefined(spec, &word.name),
        (None, Definition::Recursion(all)) => all.iter().for_each(|each| faults.leave_undefined(spec, &each.name.name)),
    }
}

fn define(spec: &mut Spec, definition: &Definition) -> Result<(), Error> {
    match definition {
        Definition::Value(name, annotation, term) => {
            let mut checker = Checker::new(spec, format!("`{}`", name.name));
            let (value, ty) =
                checker.value(term, annotation.as_ref().map(|written| checker.ty(written)).transpose()?)?;
            add_global(spec, name, ty, value)
        }
        Definition::Recursion(functions) => {
            let first = spec.globals.len();
            for Function { name, ty, .. } in functions {
                add_global(spec, name, Checker::new(spec, format!("`{}`", name.name)).ty(ty)?, Value::UNIT)?;
            }
            for (index, written) in (first..).zip(functions) {
                let mut checker = Checker::new(spec, format!("`{}`", written.name.name));
                checker.recursive = first..spec.globals.len();
                spec.globals[index].value = checker.recursive_function(written, spec.globals[index].ty)?;
            }
            Ok(())
        }
    }
}

impl Checker<'_> {
    /// `fn x => case x of arms esac`.
    fn recursive_function(&mut self, written: &Function, ty: Type) -> Result<Value, Error> {
        let (from, to) = match self.spec.types.shape(ty) {
            Shape::Arrow(from, to) if self.spec.types.data(from).is_some() => (from, to),
            _ => {
                let error = self.fault("a `rec` must be a function from a sort or a datatype", written.ty.span);
                return Err(error.hint("put the argument that it matches first, or use `val` and `fn`"));
            }
        };
        let x = self.variable(&written.name.name, from, Place::Depth(0));
        let (arms, _) =
            self.arms(&written.arms, (from, &[Size::Whole]), ("this `rec`", written.name.span), Some(to))?;
        let body = Op::Case(Op::Variable(x.clone()).into(), arms);
        Ok(function(Lambda::new(Pat::Bind(x).into(), body.into(), Origin::Written(written.name.span))))
    }
}

fn add_global(spec: &mut Spec, word: &Word, ty: Type, value: Value) -> Result<(), Error> {
    refuse_if_taken(spec, word)?;
    spec.global_names.insert(word.name.clone(), spec.globals.len());
    spec.globals.push(Global { span: word.span, ty, value });
    Ok(())
}

fn refuse_if_taken(spec: &Spec, word: &Word) -> Result<(), Error> {
    match (spec.types.constructor(&word.name), spec.global_names.get(&word.name)) {
        (Some(first), _) => Err(repeated("a constructor", word, first.span)),
        (_, Some(&first)) => Err(repeated("a definition of", word, spec.globals[first].span)),
        (None, None) => Ok(()),
    }
}
