//! SML's declarations: clausal functions and `let … in … end`.

use super::builder::{Builder, curried, linear};
use super::patterns::name_of;
use super::reach::Covered;
use super::refusals;
use super::tree::Node;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::words::{clipped, counted};
use crate::ml::syntax::grammar::Rule;
use crate::ml::term::{Arm, Pattern, PatternKind, Term};

/// `f p₁ … pₙ`. Each parameter is one pattern, or for an infix `f` the two on either side of it.
struct Heading<'t> {
    name: Node<'t>,
    parameters: Vec<Vec<Node<'t>>>,
}

impl Builder<'_> {
    pub(super) fn let_block(&mut self, block: Node) -> Result<Term, Error> {
        let ([declarations, body], outer) = (block.parts(), self.outer());
        let mut bindings = Vec::new();
        for declaration in declarations.children() {
            if !matches!(declaration.rule(), Rule::definition | Rule::functions) {
                let error = refusals::missing("declarations but `val` and `fun` inside a `let`", self.notation);
                return Err(error.at(declaration.span()).hint("move this one to the top level"));
            }
            let (pattern, bound) = self.local_bindings(declaration)?;
            self.enter([&pattern]);
            bindings.push((pattern, bound));
        }
        let body = self.expression(body)?;
        self.leave(outer);
        Ok(bindings.into_iter().rfold(body, |body, (pattern, bound)| self.let_in(pattern, bound, body, block.span())))
    }

    pub(super) fn name_of_clauses(&self, clauses: Node) -> Result<Pattern, Error> {
        self.variable_pattern(self.heading(clauses.parts::<1>()[0])?.name)
    }

    /// `f x p = a | f x q = b` is `λx. fn p => a | q => b`: the first parameters, while they are names in
    /// every clause, are those of plain λs, and the others are matched together. One clause that always
    /// matches is all plain.
    pub(super) fn clauses(&mut self, clauses: Node) -> Result<Term, Error> {
        let (first, span) = (self.heading(clauses.parts::<1>()[0])?, clauses.span());
        let (count, mut rows) = (first.parameters.len(), Vec::new());
        for clause in clauses.children() {
            let heading = self.heading(clause)?;
            if name_of(heading.name) != name_of(first.name) || heading.parameters.len() != count {
                let (name, count) = (clipped(name_of(first.name)), counted(count as u64, "parameter"));
                return Err(
                    Error::syntax(format!("expected another clause of `{name}`, with {count}")).at(heading.name.span())
                );
            }
            let parameters = self.clause_parameters(&heading)?;
            linear(Pattern::tuple(parameters.clone(), span))?;
            rows.push((clause, parameters));
        }
        if let [(only, parameters)] = &rows[..]
            && always_matches(&Pattern::tuple(parameters.clone(), span))?
        {
            let outer = self.enter(parameters);
            let body = self.typed_body(*only, only.find(Rule::ty))?;
            self.leave(outer);
            return Ok(curried(parameters.clone(), body, span));
        }
        let column = |at: usize| rows.iter().map(move |(_, parameters)| &parameters[at]);
        let is_plain = |at: &usize| column(*at).all(|p| matches!(p.kind(), PatternKind::Var(_) | PatternKind::Wild));
        let name = |at| column(at).find(|p| p.binds() == 1).cloned().unwrap_or_else(|| Pattern::var(Name::new("x")));
        let plain: Vec<Pattern> = (0..count - 1).take_while(is_plain).map(name).collect();
        let (matched, mut arms) = (count - plain.len(), Vec::new());
        for (clause, parameters) in &rows {
            let (own, others) = parameters.split_at(plain.len());
            let pattern = match others {
                [only] => only.clone(),
                _ => Pattern::tuple(others.to_vec(), others[0].span().to(others[matched - 1].span())),
            };
            let outer = self.outer();
            own.iter().for_each(|name| _ = if name.binds() == 1 { self.enter([name]) } else { self.enter_unnamed(1) });
            self.enter_unnamed(matched);
            self.enter([&pattern]);
            arms.push(Arm { body: self.typed_body(*clause, clause.find(Rule::ty))?, pattern });
            self.leave(outer);
        }
        Ok(curried(plain, self.by_cases(matched, arms, span)?, span))
    }

    /// Whether the pattern of an `fn` always matches.
    pub(super) fn is_irrefutable(&mut self, head: Node) -> Result<bool, Error> {
        always_matches(&self.whole_pattern(head.parts::<1>()[0])?)
    }

    fn clause_parameters(&mut self, heading: &Heading) -> Result<Vec<Pattern>, Error> {
        let mut parameter = |nodes: &Vec<Node>| match nodes[..] {
            [left, right] => {
                Ok(Pattern::tuple(vec![self.pattern(left)?, self.pattern(right)?], left.span().to(right.span())))
            }
            _ => self.pattern_row(nodes.iter().copied()),
        };
        heading.parameters.iter().map(&mut parameter).collect()
    }

    /// `f p q`, `p f q` for an infix `f`, or `(p f q) r`.
    fn heading<'t>(&self, clause: Node<'t>) -> Result<Heading<'t>, Error> {
        let atoms: Vec<Node> =
            clause.children().filter(|part| !matches!(part.rule(), Rule::ty | Rule::element)).collect();
        let each = |atoms: &[Node<'t>]| atoms.iter().map(|&atom| vec![atom]).collect::<Vec<_>>();
        let infix = |atoms: &[Node<'t>], others: &[Node<'t>]| match *atoms {
            [left, name, right] if self.fixity(name).is_some() => {
                Some(Heading { name, parameters: [vec![vec![left, right]], each(others)].concat() })
            }
            _ => None,
        };
        let is_named = matches!(atoms[0].rule(), Rule::name | Rule::section) && atoms.len() > 1;
        let inside: Vec<Node> = atoms[0].all(Rule::pattern).flat_map(Node::children).collect();
        infix(&atoms, &[])
            .or_else(|| is_named.then(|| Heading { name: atoms[0], parameters: each(&atoms[1..]) }))
            .or_else(|| infix(&inside, &atoms[1..]))
            .ok_or_else(|| {
                Error::syntax("a clause starts with a name and its parameters")
                    .at(atoms[0].span())
                    .hint("for example: `fun f x = x`")
            })
    }
}

fn always_matches(pattern: &Pattern) -> Result<bool, Error> {
    let mut covered = Covered::default();
    covered.add(pattern);
    Ok(!covered.lets_through(None)?)
}
