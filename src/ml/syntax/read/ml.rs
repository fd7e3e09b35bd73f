//! Builds the definitions, atoms and patterns of `ml`.

use super::builder::{
    Builder, binder, curried, distinct, integer, label, labels, linear, list, list_pattern, respanned,
};
use super::tree::Node;
use super::{Phrase, mistakes};
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::name::Labels;
use crate::base::words::clipped;
use crate::ml::syntax::grammar::Rule;
use crate::ml::term::{Kind, Literal, Pattern, PatternKind, Term};

impl Builder<'_> {
    pub(super) fn ml_item(&mut self, item: Node) -> Result<Phrase, Error> {
        match item.rule() {
            Rule::definition => self.definition(item),
            Rule::type_definition => {
                let [name, ty] = item.parts();
                self.type_definition(name, ty)
            }
            _ => self.expression(item).map(Phrase::Expression),
        }
    }

    fn definition(&mut self, definition: Node) -> Result<Phrase, Error> {
        let recursive = is_recursive(definition);
        let patterns = self.bound_patterns(definition)?;
        distinct("name", patterns.iter().flat_map(Pattern::variables))?;
        for pattern in &patterns {
            if let PatternKind::Lit(Literal::Bool(word)) = pattern.bare().kind() {
                return Err(mistakes::reserved(&word.to_string(), pattern.span()));
            }
        }
        self.enter(patterns.iter().filter(|_| recursive));
        let terms = self.bound_terms(definition)?;
        Ok(Phrase::Definition { recursive, bindings: patterns.into_iter().zip(terms).collect() })
    }

    /// What a `let … in` binds. Several bindings are one binding of a tuple.
    pub(super) fn local_bindings(&mut self, head: Node) -> Result<(Pattern, Term), Error> {
        let patterns = self.bound_patterns(head)?;
        if is_recursive(head) {
            let bindings: Vec<Node> = head.all(Rule::binding).collect();
            return self.recursive_group(patterns, head.span(), |this, index| this.bound_term(bindings[index]));
        }
        let terms = self.bound_terms(head)?;
        if let ([pattern], [term]) = (&patterns[..], &terms[..]) {
            return Ok((pattern.clone(), term.clone()));
        }
        Ok((linear(Pattern::tuple(patterns, head.span()))?, respanned(Term::tuple(terms), head.span())))
    }

    /// The left side of each binding, without any parameters.
    fn bound_patterns(&mut self, declaration: Node) -> Result<Vec<Pattern>, Error> {
        let recursive = is_recursive(declaration);
        let bound_pattern = |binding: Node| {
            let [first, second] = binding.parts();
            let (pattern, is_function) = (self.whole_pattern(first)?, second.rule() == Rule::pattern);
            match pattern.bare().kind() {
                PatternKind::Var(_) if is_function => Ok(pattern),
                PatternKind::Lit(Literal::Bool(_)) if is_function || recursive => {
                    Err(mistakes::reserved(first.text(), first.span()))
                }
                _ if is_function => Err(Error::syntax("a function needs a name here").at(first.span())),
                _ if recursive && pattern.as_name().is_none() => {
                    Err(Error::syntax("`let rec` binds a name, not a pattern").at(first.span()))
                }
                _ => self.annotated(pattern, binding.find(Rule::ty)),
            }
        };
        declaration.all(Rule::binding).map(bound_pattern).collect()
    }

    fn bound_terms(&mut self, declaration: Node) -> Result<Vec<Term>, Error> {
        declaration.all(Rule::binding).map(|binding| self.bound_term(binding)).collect()
    }

    /// The right side of a binding: `f x : τ = e` gives `λx. (e : τ)`.
    fn bound_term(&mut self, binding: Node) -> Result<Term, Error> {
        let parameters = binding.all(Rule::pattern).skip(1).map(|parameter| self.whole_pattern(parameter));
        let parameters: Vec<Pattern> = parameters.collect::<Result<_, _>>()?;
        let outer = self.enter(&parameters);
        let mut body = self.expression(binding.children().last().unwrap_or(binding))?;
        self.leave(outer);
        if let Some(result) = binding.find(Rule::ty).filter(|_| !parameters.is_empty()) {
            let span = body.span();
            body = Term::at(Kind::Annot(body, self.ty(result)?), span);
        }
        Ok(curried(parameters, body, binding.span()))
    }

    /// The parameters of a λ. A type without brackets belongs to the last.
    pub(super) fn parameters(&mut self, head: Node) -> Result<Vec<Pattern>, Error> {
        let mut parameters = Vec::new();
        for part in head.children() {
            let parameter = match parameters.pop_if(|_| part.rule() != Rule::pattern) {
                Some(last) => self.annotated(last, Some(part))?,
                None => self.whole_pattern(part)?,
            };
            parameters.push(parameter);
        }
        Ok(parameters)
    }

    pub(super) fn expression(&mut self, node: Node) -> Result<Term, Error> {
        deeper(|| {
            let kind = match node.rule() {
                Rule::name => return self.variable(node.text(), node.span()),
                Rule::integer => Kind::Lit(Literal::Int(integer(node)?)),
                Rule::boolean => Kind::Lit(Literal::Bool(node.text() == "true")),
                Rule::float => return Err(mistakes::float(node.span())),
                Rule::round => self.round(node)?,
                Rule::square => self.square(node)?,
                Rule::curly => Kind::Record(labels(node.all(Rule::label))?, self.each(node, Rule::element)?.into()),
                Rule::fold => {
                    let [inner, ty] = node.parts();
                    Kind::Fold(self.expression(inner)?, self.ty(ty)?)
                }
                _ => return self.row(node.children()),
            };
            Ok(Term::at(kind, node.span()))
        })
    }

    fn each(&mut self, parent: Node, rule: Rule) -> Result<Vec<Term>, Error> {
        parent.all(rule).map(|child| self.expression(child)).collect()
    }

    /// `(e)`, `(e : τ)` or a tuple.
    fn round(&mut self, node: Node) -> Result<Kind, Error> {
        Ok(match (<[Term; 1]>::try_from(self.each(node, Rule::expression)?), node.find(Rule::ty)) {
            (Ok([inner]), Some(ty)) => Kind::Annot(inner, self.ty(ty)?),
            (Ok([inner]), None) => inner.into_kind(),
            (Err(fields), _) => Kind::Record(Labels::tuple(fields.len()), fields.into()),
        })
    }

    /// `[l=e]` or a list.
    fn square(&mut self, node: Node) -> Result<Kind, Error> {
        let mut elements = node.children();
        if let (Some(only), None) = (elements.next(), elements.next())
            && let mut pieces = only.children()
            && let (Some(tag), Some(sign)) = (pieces.next(), pieces.next())
            && (tag.rule(), sign.text()) == (Rule::name, "=")
        {
            return Ok(Kind::Union(label(tag.text()), self.row(pieces)?));
        }
        self.check_separators(node);
        Ok(list(self.each(node, Rule::element)?, node.span()).into_kind())
    }

    /// In OCaml, `[1, 2; 3, 4]` has two pairs.
    fn check_separators(&mut self, list: Node) {
        let has = |sign| list.all(Rule::separator).any(|separator| separator.text() == sign);
        if has(",") && has(";") {
            self.warn(format!(
                "both `,` and `;` separate elements, so `{}` has {}; for tuples, write `[(1, 2); (3, 4)]`",
                clipped(list.text()),
                list.all(Rule::separator).count() + 1
            ));
        }
    }

    pub(super) fn whole_pattern(&mut self, node: Node) -> Result<Pattern, Error> {
        linear(self.pattern(node)?)
    }

    pub(super) fn annotated(&mut self, pattern: Pattern, ty: Option<Node>) -> Result<Pattern, Error> {
        let Some(ty) = ty else { return Ok(pattern) };
        let span = pattern.span().to(ty.span());
        Ok(Pattern::at(PatternKind::Annot(pattern, self.ty(ty)?), span))
    }

    fn pattern(&mut self, node: Node) -> Result<Pattern, Error> {
        deeper(|| {
            let is_part = |child: &Node| node.rule() == Rule::pattern || child.rule() == Rule::pattern;
            let parts = node.children().filter(is_part).map(|part| self.pattern(part));
            let mut parts: Vec<Pattern> = parts.collect::<Result<_, _>>()?;
            let kind = match node.rule() {
                Rule::name => return binder(node),
                Rule::wildcard => PatternKind::Wild,
                Rule::integer => PatternKind::Lit(Literal::Int(integer(node)?)),
                Rule::boolean => PatternKind::Lit(Literal::Bool(node.text() == "true")),
                Rule::round_pattern if parts.len() == 1 => return self.annotated(parts.remove(0), node.find(Rule::ty)),
                Rule::round_pattern => return Ok(Pattern::tuple(parts, node.span())),
                Rule::list_pattern => {
                    self.check_separators(node);
                    return Ok(list_pattern(parts, node.span()));
                }
                Rule::record_pattern => PatternKind::Record(labels(node.all(Rule::label))?, parts.into()),
                Rule::union_pattern => {
                    let ([tag], ty) = (node.parts(), node.children().nth(2));
                    PatternKind::Union(label(tag.text()), parts.remove(0), ty.map(|ty| self.ty(ty)).transpose()?)
                }
                Rule::fold_pattern => PatternKind::Fold(parts.remove(0), self.ty(node.parts::<2>()[1])?),
                _ => {
                    let last = parts.remove(parts.len() - 1);
                    return Ok(parts.into_iter().rfold(last, |tail, head| {
                        let span = head.span().to(node.span());
                        Pattern::at(PatternKind::Cons(head, tail), span)
                    }));
                }
            };
            Ok(Pattern::at(kind, node.span()))
        })
    }
}

fn is_recursive(declaration: Node) -> bool {
    matches!(declaration.parts().map(Node::rule), [Rule::k_rec | Rule::k_fun])
}
