//! Builds the declarations of types and exceptions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::{Builder, distinct, labels};
use super::tree::Node;
use super::types::{is_fixed, type_variable};
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::words::clipped;
use crate::ml::syntax::Notation;
use crate::ml::syntax::grammar::Rule;
use crate::ml::term::{Datatype, Declaration, Declared, Row, Sort, Type, TypeKind, TypeName, Variant};

impl Builder<'_> {
    /// The bindings of one `type` or `datatype`, which may use each other.
    pub(super) fn type_definition(&mut self, definition: Node) -> Result<Vec<Declared>, Error> {
        let bindings: Vec<Node> = definition.all(Rule::type_binding).collect();
        let names: Vec<Name> = bindings.iter().map(|&binding| Name::new(name_of(binding).text())).collect();
        distinct("type", names.iter().zip(bindings.iter().map(|&binding| name_of(binding).span())))?;
        let is_datatype = definition.find(Rule::k_datatype).is_some();
        let own: FxHashSet<&str> = names.iter().map(|name| &**name).collect();
        let is_data = |binding: &Node| {
            let is_new = |name: &str| !own.contains(name) && self.is_new_capital(name);
            binding.find(Rule::ty).is_none_or(|ty| is_datatype && self.notation == Notation::Ml || is_new(ty.text()))
        };
        let (data, abbreviations): (Vec<Node>, Vec<Node>) = bindings.iter().copied().partition(is_data);
        for &binding in &data {
            let (name, parameters) = (self.new_type_name(name_of(binding))?, parameters_of(binding)?);
            let arguments =
                parameters.iter().map(|name| Type::at(TypeKind::Var(name.clone()), binding.span())).collect();
            let meaning = Type::at(TypeKind::Data(TypeName::fresh(name.clone()), arguments), binding.span());
            self.declared.insert(name.clone(), Declared { name, parameters, meaning, datatype: None });
        }
        let group = abbreviations.iter().map(|&binding| (name_of(binding).text(), binding)).collect();
        let mut begun = FxHashSet::default();
        abbreviations.into_iter().try_for_each(|binding| self.declare_abbreviation(binding, &group, &mut begun))?;
        for binding in data {
            let declared = self.declared[name_of(binding).text()].clone();
            let datatype = Some(self.datatype(binding, &declared)?);
            self.declared.insert(declared.name.clone(), Declared { datatype, ..declared });
        }
        Ok(names.iter().filter_map(|name| self.declared.remove(name)).collect())
    }

    /// Declares one of a `group` of abbreviations, after the others that it uses.
    fn declare_abbreviation<'t>(
        &mut self,
        binding: Node<'t>,
        group: &FxHashMap<&str, Node<'t>>,
        begun: &mut FxHashSet<&'t str>,
    ) -> Result<(), Error> {
        let (name, ty) = (name_of(binding), binding.find(Rule::ty).unwrap_or(binding));
        if self.declared.contains_key(name.text()) {
            return Ok(());
        }
        if !begun.insert(name.text()) {
            return Err(Error::scope("this abbreviation stands for a type that contains it").at(binding.span()));
        }
        for word in ty.descendants().filter(|word| matches!(word.rule(), Rule::name | Rule::constructor)) {
            // Only in OCaml is its own name not that of an earlier type.
            let is_earlier = word.text() == name.text() && self.notation != Notation::Ocaml;
            if let Some(&used) = group.get(word.text()).filter(|_| !is_earlier) {
                deeper(|| self.declare_abbreviation(used, group, begun))?;
            }
        }
        let declared = self.abbreviation(name, parameters_of(binding)?, ty)?;
        self.declared.insert(declared.name.clone(), declared);
        Ok(())
    }

    pub(super) fn abbreviation(&mut self, name: Node, parameters: Vec<Name>, ty: Node) -> Result<Declared, Error> {
        let name = self.new_type_name(name)?;
        // An abbreviation of `ml` without parameters is checked only where it is used, or by `typecheck`.
        let is_strict = self.notation.is_dialect() || !parameters.is_empty();
        let meaning = if is_strict { self.closed_type(ty, &parameters)? } else { self.ty(ty)? };
        Ok(Declared { name, parameters, meaning, datatype: None })
    }

    pub(super) fn exception_definition(&mut self, definition: Node) -> Result<Vec<Declared>, Error> {
        let meaning = self.standard_type("exn", definition.span());
        let declare = |Variant { name, argument }| {
            let datatype = Some(Datatype::exception(name.clone(), argument));
            Declared { name, parameters: Vec::new(), meaning: meaning.clone(), datatype }
        };
        Ok(self.variants(definition, &[])?.into_iter().map(declare).collect())
    }

    fn datatype(&mut self, binding: Node, declared: &Declared) -> Result<Datatype, Error> {
        let TypeKind::Data(name, _) = declared.meaning.kind() else {
            unreachable!("a data type's name stands for itself")
        };
        let (name, parameters) = (name.clone(), declared.parameters.clone());
        let Some(record) = binding.find(Rule::field_types) else {
            let variants = match binding.find(Rule::ty) {
                Some(only) if self.notation.can_spell(only.text()) => {
                    vec![Variant { name: Name::new(only.text()), argument: None }]
                }
                Some(other) => {
                    return Err(Error::syntax("expected constructors here")
                        .at(other.span())
                        .hint("an abbreviation is declared with `type`"));
                }
                None => self.variants(binding, &parameters)?,
            };
            return Ok(Datatype::new(Declaration { name, parameters, variants, sort: Sort::Variants }));
        };
        let labels = labels(record.children().flat_map(|field| field.all(Rule::label)))?;
        let (mut fields, mut mutable) = (Vec::new(), Vec::new());
        for (field, label) in record.children().zip(labels.iter()) {
            let ty = self.closed_type(field.find(Rule::ty).unwrap_or(field), &parameters)?;
            let is_mutable = field.find(Rule::k_mutable).is_some();
            mutable.extend(is_mutable.then(|| label.clone()));
            fields.push(if is_mutable { Type::at(TypeKind::Ref(ty), field.span()) } else { ty });
        }
        let argument = Some(Type::at(TypeKind::Record(Row { labels, fields, rest: None }), record.span()));
        let variants = vec![Variant { name: declared.name.clone(), argument }];
        Ok(Datatype::new(Declaration { name, parameters, variants, sort: Sort::Record { mutable } }))
    }

    fn variants(&mut self, parent: Node, parameters: &[Name]) -> Result<Vec<Variant>, Error> {
        let mut variants = Vec::new();
        for variant in parent.all(Rule::variant) {
            let argument = variant.find(Rule::ty).map(|ty| self.closed_type(ty, parameters)).transpose()?;
            variants.push(Variant { name: Name::new(variant.parts::<1>()[0].text()), argument });
        }
        distinct(
            "constructor",
            variants.iter().map(|variant| &variant.name).zip(parent.all(Rule::variant).map(Node::span)),
        )?;
        Ok(variants)
    }

    /// A type in a declaration, all of whose names must be known, and whose variables must be parameters.
    fn closed_type(&mut self, node: Node, parameters: &[Name]) -> Result<Type, Error> {
        let is_free = |word: &Node| word.rule() == Rule::type_variable && !parameters.contains(&type_variable(*word));
        if let Some(free) = node.descendants().find(is_free) {
            let name = clipped(free.text());
            let error = Error::scope(format!("the type variable `{name}` is not a parameter of this declaration"));
            return Err(error
                .at(free.span())
                .hint(format!("a type's parameters stand before its name: `{name} tree`")));
        }
        self.needs_known_types = true;
        let ty = self.ty(node);
        self.needs_known_types = self.notation.is_dialect();
        ty
    }

    fn new_type_name(&self, name: Node) -> Result<Name, Error> {
        if is_fixed(name.text()) && !self.notation.is_dialect() {
            let message = format!("`{}` is a built-in type, so it cannot be defined", name.text());
            return Err(Error::syntax(message).at(name.span()));
        }
        Ok(Name::new(name.text()))
    }
}

fn name_of(binding: Node<'_>) -> Node<'_> {
    binding.find(Rule::name).unwrap_or(binding)
}

fn parameters_of(binding: Node) -> Result<Vec<Name>, Error> {
    let parameters: Vec<Name> = binding.all(Rule::type_variable).map(type_variable).collect();
    distinct("parameter", parameters.iter().zip(binding.all(Rule::type_variable).map(Node::span)))?;
    Ok(parameters)
}
