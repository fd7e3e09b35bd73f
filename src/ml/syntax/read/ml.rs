//! Builds the definitions and atoms of `ml`, `ocaml` and `sml`.

use super::builder::{Builder, curried, distinct, label, labels, linear, list, respanned};
use super::patterns::name_of;
use super::tree::Node;
use super::{Phrase, Statement, mistakes, refusals};
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::name::{Labels, Name};
use crate::base::source::Span;
use crate::base::words::clipped;
use crate::ml::syntax::Notation;
use crate::ml::syntax::grammar::Rule;
use crate::ml::term::{Arm, Direction, Kind, Literal, Pattern, PatternKind, Term};

impl Builder<'_> {
    pub(super) fn ml_item(&mut self, item: Node) -> Result<Phrase, Error> {
        let statement = match item.rule() {
            Rule::definition | Rule::functions => return self.definition(item),
            Rule::expression | Rule::element => return self.expression(item).map(Phrase::Expression),
            Rule::type_definition => Statement::Types(self.type_definition(item)?),
            Rule::exception_definition => Statement::Types(self.exception_definition(item)?),
            _ => Statement::Directive(self.directive(item)?),
        };
        Ok(Phrase::Other(statement))
    }

    fn definition(&mut self, definition: Node) -> Result<Phrase, Error> {
        let recursive = is_recursive(definition);
        let patterns = self.bound_patterns(definition)?;
        distinct("name", patterns.iter().flat_map(Pattern::variables))?;
        for pattern in &patterns {
            if let PatternKind::Lit(Literal::Bool(word)) = pattern.bare().kind()
                && !self.notation.is_dialect()
            {
                return Err(mistakes::reserved(&word.to_string(), pattern.span()));
            }
        }
        let outer = self.enter(patterns.iter().filter(|_| recursive));
        let terms = self.bound_terms(definition)?;
        // A dialect's `rec` often binds nothing that is used, and then its terms need be no functions.
        let recursive = recursive && !(self.notation.is_dialect() && self.leaves_unused(outer));
        terms.iter().filter(|_| recursive).try_for_each(|term| self.check_recursive(term))?;
        let unused = vec![Term::unit(); if is_recursive(definition) && !recursive { patterns.len() } else { 0 }];
        let terms = terms.into_iter().map(|term| if unused.is_empty() { Ok(term) } else { term.instantiate(&unused) });
        Ok(Phrase::Definition {
            recursive,
            bindings: patterns.into_iter().zip(terms.collect::<Result<Vec<_>, _>>()?).collect(),
        })
    }

    /// What a `let … in` binds. Several bindings are one binding of a tuple.
    pub(super) fn local_bindings(&mut self, head: Node) -> Result<(Pattern, Term), Error> {
        let patterns = self.bound_patterns(head)?;
        if is_recursive(head) {
            let bindings: Vec<Node> = bindings(head).collect();
            let mut is_used = true;
            let (pattern, group) = self.recursive_group(patterns.clone(), head.span(), |this, index| {
                let term = this.bound_term(bindings[index])?;
                is_used = patterns.len() > 1 || patterns[0].names().any(|name| this.is_used(name));
                if is_used { this.check_recursive(&term).map(|()| term) } else { Ok(term) }
            })?;
            return Ok(match group.kind() {
                Kind::Rec(_, term) if !is_used && self.check_recursive(term).is_err() => {
                    (pattern, term.instantiate(&[Term::unit()])?)
                }
                _ => (pattern, group),
            });
        }
        let terms = self.bound_terms(head)?;
        if let ([pattern], [term]) = (&patterns[..], &terms[..]) {
            return Ok((pattern.clone(), term.clone()));
        }
        Ok((linear(Pattern::tuple(patterns, head.span()))?, respanned(Term::tuple(terms), head.span())))
    }

    /// OCaml would make cyclic data of some terms that are no functions, and refuse the others.
    fn check_recursive(&self, mut term: &Term) -> Result<(), Error> {
        while let Kind::Annot(inner, _) = term.kind() {
            term = inner;
        }
        match term.kind() {
            Kind::Lam(..) => Ok(()),
            _ if !self.notation.is_dialect() => Ok(()),
            _ => Err(refusals::missing("recursive definitions but those of functions", self.notation).at(term.span())),
        }
    }

    /// `let p = bound in body`. A dialect has no `rec x = e`, and writes `let rec x = e in x` for it.
    pub(super) fn let_in(&self, pattern: Pattern, bound: Term, body: Term, span: Span) -> Term {
        match (bound.kind(), body.kind()) {
            (Kind::Rec(..), Kind::Var(0)) if self.notation.is_dialect() && pattern.as_name().is_some() => {
                respanned(bound, span)
            }
            _ => Term::at(Kind::Let(pattern, bound, body), span),
        }
    }

    /// The left side of each binding, without any parameters.
    fn bound_patterns(&mut self, declaration: Node) -> Result<Vec<Pattern>, Error> {
        let recursive = is_recursive(declaration);
        let bound_pattern = |binding: Node| {
            if binding.rule() == Rule::clauses {
                return self.name_of_clauses(binding);
            }
            let ([first], is_function) = (binding.parts(), self.defines_function(binding));
            let pattern = match is_function {
                true => self.whole_pattern(first)?,
                false => linear(self.left_side(binding)?)?,
            };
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
        bindings(declaration).map(bound_pattern).collect()
    }

    /// `f x = e` does, but not `Node t = e`, if a type declares `Node`.
    fn defines_function(&self, binding: Node) -> bool {
        let [first, second] = binding.parts();
        second.rule() == Rule::pattern && self.scope.constructor(name_of(first)).is_none()
    }

    fn left_side(&mut self, binding: Node) -> Result<Pattern, Error> {
        self.pattern_row(binding.all(Rule::pattern).flat_map(Node::children))
    }

    fn bound_terms(&mut self, declaration: Node) -> Result<Vec<Term>, Error> {
        bindings(declaration).map(|binding| self.bound_term(binding)).collect()
    }

    /// The right side of a binding: `f x : τ = e` gives `λx. (e : τ)`.
    fn bound_term(&mut self, binding: Node) -> Result<Term, Error> {
        if binding.rule() == Rule::clauses {
            return self.clauses(binding);
        }
        let parameters =
            binding.all(Rule::pattern).skip(1).filter(|_| self.defines_function(binding)).collect::<Vec<_>>();
        let parameters: Vec<Pattern> =
            parameters.into_iter().map(|parameter| self.whole_pattern(parameter)).collect::<Result<_, _>>()?;
        let outer = self.enter(&parameters);
        let body = self.typed_body(binding, binding.find(Rule::ty).filter(|_| !parameters.is_empty()))?;
        self.leave(outer);
        Ok(curried(parameters, body, binding.span()))
    }

    /// The last part of a binding or a clause, with the type that is given for it.
    pub(super) fn typed_body(&mut self, binding: Node, ty: Option<Node>) -> Result<Term, Error> {
        let body = self.expression(binding.children().last().unwrap_or(binding))?;
        let Some(ty) = ty else { return Ok(body) };
        let span = body.span();
        Ok(Term::at(Kind::Annot(body, self.ty(ty)?), span))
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

    /// `λx₁ … xₙ. case (x₁, …, xₙ) of arms`, whose arms were read [under those parameters](Builder::enter_unnamed).
    pub(super) fn by_cases(&mut self, count: usize, arms: Vec<Arm>, span: Span) -> Result<Term, Error> {
        let variables: Vec<Term> = (0..count as u32).rev().map(|index| Term::at(Kind::Var(index), span)).collect();
        let subject = if count == 1 { variables[0].clone() } else { respanned(Term::tuple(variables), span) };
        let name = |number| Name::new(&if count == 1 { "arg".into() } else { format!("arg{number}") });
        let parameters = (1..=count).map(|number| Pattern::implicit(PatternKind::Var(name(number)), span));
        Ok(curried(parameters.collect(), Term::at(Kind::Case(subject, self.cases(arms, span)?), span), span))
    }

    pub(super) fn expression(&mut self, node: Node) -> Result<Term, Error> {
        deeper(|| {
            let kind = match node.rule() {
                Rule::name if self.notation == Notation::Sml && node.text() == "nil" => Kind::Nil,
                Rule::name | Rule::capitalised => return self.named(node.text(), node.span()),
                Rule::section => return self.section(node),
                Rule::sml_selector => return Ok(self.selector(node)),
                Rule::expression | Rule::element => return self.row(node.children()),
                Rule::let_block => return self.let_block(node),
                Rule::round => self.round(node)?,
                Rule::square => self.square(node)?,
                Rule::ocaml_list => {
                    list(node.children().next().map_or(Ok(Vec::new()), |row| self.elements(row))?, node.span())
                        .into_kind()
                }
                Rule::curly => Kind::Record(labels(node.all(Rule::label))?, self.each(node, Rule::element)?.into()),
                Rule::record => self.record(node)?,
                Rule::while_loop => {
                    let [test, body] = node.parts();
                    Kind::While(self.expression(test)?, self.expression(body)?)
                }
                Rule::for_loop => self.for_loop(node)?,
                Rule::fold => {
                    let [inner, ty] = node.parts();
                    Kind::Fold(self.expression(inner)?, self.ty(ty)?)
                }
                _ => Kind::Lit(
                    self.literal(node)?.ok_or_else(|| Error::syntax("expected an expression here").at(node.span()))?,
                ),
            };
            Ok(Term::at(kind, node.span()))
        })
    }

    fn each(&mut self, parent: Node, rule: Rule) -> Result<Vec<Term>, Error> {
        parent.all(rule).map(|child| self.expression(child)).collect()
    }

    fn for_loop(&mut self, node: Node) -> Result<Kind, Error> {
        let [counter, first, direction, last, body] = node.parts();
        let direction = if direction.text() == "to" { Direction::To } else { Direction::Downto };
        let (counter, bounds) = (self.pattern(counter)?, [self.expression(first)?, self.expression(last)?]);
        let outer = self.enter([&counter]);
        let body = self.expression(body)?;
        self.leave(outer);
        Ok(Kind::For(direction, counter, Box::new(bounds), body))
    }

    /// `(e)`, `begin e end`, `(e : τ)` or a tuple.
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
        if let (Notation::Ml, Some(only), None) = (self.notation, elements.next(), elements.next())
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
    pub(super) fn check_separators(&mut self, list: Node) {
        let has = |sign| list.all(Rule::separator).any(|separator| separator.text() == sign);
        if has(",") && has(";") {
            self.warn(format!(
                "both `,` and `;` separate elements, so `{}` has {}; for tuples, write `[(1, 2); (3, 4)]`",
                clipped(list.text()),
                list.all(Rule::separator).count() + 1
            ));
        }
    }
}

fn bindings(declaration: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    declaration.children().filter(|child| matches!(child.rule(), Rule::binding | Rule::clauses))
}

fn is_recursive(declaration: Node) -> bool {
    declaration.rule() == Rule::functions
        || declaration.children().take(2).any(|word| matches!(word.rule(), Rule::k_rec | Rule::k_fun))
}
