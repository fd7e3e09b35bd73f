//! Builds types.

use super::builder::{Builder, labels};
use super::refusals;
use super::tree::Node;
use crate::base::deep::deeper;
use crate::base::error::{Class, Error};
use crate::base::name::Name;
use crate::base::source::Span;
use crate::base::words::{clipped, counted};
use crate::ml::syntax::Notation;
use crate::ml::syntax::grammar::Rule;
use crate::ml::term::{Declared, Row, Type, TypeKind, TypeName};

impl Builder<'_> {
    pub(super) fn ty(&mut self, node: Node) -> Result<Type, Error> {
        deeper(|| {
            let kind = match node.rule() {
                Rule::name => return self.named_type(node.text(), Vec::new(), node.span()),
                Rule::type_variable => TypeKind::Var(type_variable(node)),
                Rule::wildcard => TypeKind::Var(Name::new(&format!("_{}", node.span().start()))),
                Rule::record_type => TypeKind::Record(self.type_row(node)?),
                Rule::union_type => TypeKind::Union(self.type_row(node)?),
                Rule::scheme => {
                    let (variables, body) = (node.all(Rule::type_variable).map(type_variable), node.children().last());
                    TypeKind::Forall(variables.collect(), self.ty(body.unwrap_or(node))?)
                }
                Rule::sum => {
                    let sum = |right: Type, left: Type| {
                        let span = left.span().to(right.span());
                        Type::at(TypeKind::Data(TypeName::standard("+"), vec![left, right]), span)
                    };
                    return Ok(self
                        .types(node.children())?
                        .into_iter()
                        .rev()
                        .reduce(sum)
                        .expect("a sum has a summand"));
                }
                Rule::product => match <[Type; 1]>::try_from(self.types(node.children())?) {
                    Ok([only]) => return Ok(only),
                    Err(factors) => TypeKind::Record(Row::tuple(factors)),
                },
                Rule::applied => return self.applied_type(node),
                _ => return self.arrows(node),
            };
            Ok(Type::at(kind, node.span()))
        })
    }

    fn types<'t>(&mut self, nodes: impl Iterator<Item = Node<'t>>) -> Result<Vec<Type>, Error> {
        nodes.map(|node| self.ty(node)).collect()
    }

    /// `τ list ref`, or `(τ, τ) table`.
    fn applied_type(&mut self, node: Node) -> Result<Type, Error> {
        let mut arguments = self.types(node.children().filter(|part| part.rule() != Rule::constructor))?;
        for constructor in node.all(Rule::constructor) {
            arguments = vec![self.named_type(constructor.text(), arguments, node.span().to(constructor.span()))?];
        }
        let several = |_| {
            Error::syntax("expected the name of a type after these").at(node.span()).hint("a pair's type is `a * b`")
        };
        <[Type; 1]>::try_from(arguments).map(|[only]| only).map_err(several)
    }

    /// A row of `rec a =` and `τ ->`, each of which takes all that follows it.
    fn arrows(&mut self, row: Node) -> Result<Type, Error> {
        enum Head {
            Rec(Name),
            Argument(Type),
        }
        let mut heads = Vec::new();
        for piece in row.children() {
            let head = match piece.find(Rule::name).filter(|_| piece.rule() == Rule::mu_head) {
                Some(name) => {
                    let name = Name::new(name.text());
                    *self.type_variables.entry(name.clone()).or_default() += 1;
                    Head::Rec(name)
                }
                None => Head::Argument(self.ty(piece)?),
            };
            heads.push((head, piece.span().to(row.span())));
        }
        let Some((Head::Argument(last), _)) = heads.pop() else {
            unreachable!("the grammar ends a type with a product")
        };
        Ok(heads.into_iter().rfold(last, |rest, (head, span)| match head {
            Head::Argument(argument) => Type::at(TypeKind::Arrow(argument, rest), span),
            Head::Rec(name) => {
                self.type_variables.entry(name.clone()).and_modify(|count| *count -= 1);
                Type::at(TypeKind::Rec(name, rest), span)
            }
        }))
    }

    fn declared_type(&self, name: &str) -> Option<&Declared> {
        self.declared.get(name).or_else(|| self.scope.declared_type(name))
    }

    /// Whether this is a capitalised name that no type has.
    pub(super) fn is_new_capital(&self, name: &str) -> bool {
        let is_unknown = || self.declared_type(name).is_none() && built_in(name, &[], self.notation).is_none();
        !self.notation.is_dialect()
            && name.starts_with(char::is_uppercase)
            && self.notation.can_spell(name)
            && is_unknown()
    }

    pub(super) fn standard_type(&self, name: &str, span: Span) -> Type {
        Type::at(built_in(name, &[], Notation::Ml).unwrap_or(TypeKind::Elided), span)
    }

    fn named_type(&self, name: &str, arguments: Vec<Type>, span: Span) -> Result<Type, Error> {
        let fault = |message: String| Error::new(Class::Type, message).at(span);
        let miscounted =
            |count| fault(format!("the type `{}` takes {}", clipped(name), counted(count as u64, "argument")));
        let declared = self.declared_type(name);
        let is_built_in_instead =
            matches!(name, "list" | "ref") && declared.is_some_and(|found| found.parameters.len() != arguments.len());
        let kind = match declared.filter(|_| !is_built_in_instead) {
            _ if arguments.is_empty() && self.type_variables.get(name).is_some_and(|&count| count > 0) => {
                TypeKind::Bound(Name::new(name))
            }
            Some(found) if found.parameters.len() != arguments.len() => return Err(miscounted(found.parameters.len())),
            Some(found) => match found.meaning.kind() {
                TypeKind::Data(own, _) if own.name == found.name => TypeKind::Data(own.clone(), arguments),
                _ if arguments.is_empty() => TypeKind::Named(found.name.clone(), Some(found.meaning.clone())),
                _ => return Ok(found.meaning.with_variables(&found.parameters, &arguments, span)?),
            },
            None => match built_in(name, &arguments, self.notation) {
                Some(kind) => kind,
                None if arguments.is_empty() && !self.needs_known_types => TypeKind::Named(Name::new(name), None),
                None if matches!(name, "list" | "ref" | "option") => return Err(miscounted(1)),
                None if matches!(name, "array" | "vector") => {
                    return Err(refusals::missing("arrays", self.notation).at(span));
                }
                None if built_in(name, &[], self.notation).is_some() => return Err(miscounted(0)),
                None => return Err(fault(format!("the type `{}` is not defined", clipped(name)))),
            },
        };
        Ok(Type::at(kind, span))
    }

    fn type_row(&mut self, node: Node) -> Result<Row, Error> {
        let (labels, fields) = (labels(node.all(Rule::label))?, self.types(node.all(Rule::ty))?);
        Ok(Row { labels, fields, rest: node.find(Rule::type_variable).map(type_variable) })
    }
}

pub(super) fn type_variable(node: Node) -> Name {
    Name::new(&node.text()[1..])
}

/// Whether `ml` keeps this name for its own type.
pub(super) fn is_fixed(name: &str) -> bool {
    matches!(built_in(name, &[], Notation::Ml), Some(TypeKind::Int | TypeKind::Bool | TypeKind::Record(_)))
}

fn built_in(name: &str, arguments: &[Type], notation: Notation) -> Option<TypeKind> {
    let name = match (notation, name) {
        (Notation::Sml, "real") => "float",
        (Notation::Sml, "float") => return None,
        (Notation::Ocaml | Notation::Sml, _) => name,
        (_, "Int" | "nat" | "Nat") => "int",
        (_, "Bool") => "bool",
        (_, "Unit") => "unit",
        (_, "String") => "string",
        (_, "Float") => "float",
        (_, "Char") => "char",
        _ => name,
    };
    Some(match (name, arguments) {
        ("int", []) => TypeKind::Int,
        ("bool", []) => TypeKind::Bool,
        ("unit", []) => TypeKind::Record(Row::tuple(Vec::new())),
        ("list", [element]) => TypeKind::List(element.clone()),
        ("ref", [contents]) => TypeKind::Ref(contents.clone()),
        ("string" | "char" | "float" | "exn", []) | ("option", [_]) => {
            TypeKind::Data(TypeName::standard(name), arguments.to_vec())
        }
        _ => return None,
    })
}
