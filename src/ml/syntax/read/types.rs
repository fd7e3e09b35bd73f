//! Builds types, which are written alike in every notation.

use super::Phrase;
use super::builder::{Builder, labels};
use super::tree::Node;
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::ml::syntax::grammar::Rule;
use crate::ml::term::{Row, Type, TypeKind};

impl Builder<'_> {
    pub(super) fn type_definition(&mut self, name: Node, ty: Node) -> Result<Phrase, Error> {
        if built_in(name.text()).is_some() {
            let message = format!("`{}` is a built-in type, so it cannot be defined", name.text());
            return Err(Error::syntax(message).at(name.span()));
        }
        Ok(Phrase::Type(Name::new(name.text()), self.ty(ty)?))
    }

    pub(super) fn ty(&mut self, node: Node) -> Result<Type, Error> {
        deeper(|| {
            let kind = match node.rule() {
                Rule::name => self.named_type(Name::new(node.text())),
                Rule::type_variable => TypeKind::Var(type_variable(node)),
                Rule::record_type => TypeKind::Record(self.type_row(node)?),
                Rule::union_type => TypeKind::Union(self.type_row(node)?),
                Rule::product => match <[Type; 1]>::try_from(self.types(node.children())?) {
                    Ok([only]) => return Ok(only),
                    Err(factors) => TypeKind::Record(Row::tuple(factors)),
                },
                Rule::applied => {
                    let [argument] = node.parts();
                    return Ok(node.children().skip(1).fold(self.ty(argument)?, |argument, constructor| {
                        let form = if constructor.text() == "list" { TypeKind::List } else { TypeKind::Ref };
                        Type::at(form(argument), node.span().to(constructor.span()))
                    }));
                }
                _ => return self.arrows(node),
            };
            Ok(Type::at(kind, node.span()))
        })
    }

    fn types<'t>(&mut self, nodes: impl Iterator<Item = Node<'t>>) -> Result<Vec<Type>, Error> {
        nodes.map(|node| self.ty(node)).collect()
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

    fn named_type(&self, name: Name) -> TypeKind {
        if self.type_variables.get(&name).is_some_and(|&count| count > 0) {
            return TypeKind::Bound(name);
        }
        built_in(&name).unwrap_or_else(|| TypeKind::Named(name.clone(), self.scope.get_type(&name).cloned()))
    }

    fn type_row(&mut self, node: Node) -> Result<Row, Error> {
        let (labels, fields) = (labels(node.all(Rule::label))?, self.types(node.all(Rule::ty))?);
        Ok(Row { labels, fields, rest: node.find(Rule::type_variable).map(type_variable) })
    }
}

fn type_variable(node: Node) -> Name {
    Name::new(&node.text()[1..])
}

fn built_in(name: &str) -> Option<TypeKind> {
    match name {
        "int" | "Int" | "nat" | "Nat" => Some(TypeKind::Int),
        "bool" | "Bool" => Some(TypeKind::Bool),
        "unit" | "Unit" => Some(TypeKind::Record(Row::tuple(Vec::new()))),
        _ => None,
    }
}
