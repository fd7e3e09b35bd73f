//! Builds the terms of `sexp` and `abt`. Both are operators with arguments, and they differ only in
//! where they write binders.

use super::builder::{Builder, curried, labels, linear, list, respanned};
use super::operation::{Operation, form_label, form_tag, literal, pair, variable};
use super::tree::Node;
use super::{Phrase, Statement};
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::int::Int;
use crate::base::name::Labels;
use crate::base::source::Span;
use crate::ml::syntax::Notation;
use crate::ml::syntax::forms::Form;
use crate::ml::syntax::grammar::Rule;
use crate::ml::term::{Arm, Binary, Kind, Literal, Pattern, PatternKind, Term, Type, Unary};

impl Builder<'_> {
    pub(super) fn form_item(&mut self, item: Node) -> Result<Phrase, Error> {
        if item.rule() == Rule::abt_definition {
            let [name, term] = item.parts();
            return self.define(name, term);
        }
        let Some(operation) = self.operation(item)? else { return self.form(item).map(Phrase::Expression) };
        match (operation.form, &operation.arguments[..]) {
            (Form::Define, [head, body @ ..]) if head.rule() == Rule::list && !body.is_empty() => {
                let name = variable(head.children().next().ok_or_else(|| operation.misused())?)?;
                self.enter([&name]);
                let function = self.function(head.children().skip(1), body, item.span())?;
                Ok(Phrase::Definition { recursive: true, bindings: vec![(name, function)] })
            }
            (Form::Define, &[name, term]) => self.define(name, term),
            (Form::DefineType, &[name, ty]) if ty.rule() == Rule::ty => {
                form_tag(name)?;
                Ok(Phrase::Other(Statement::Types(vec![self.abbreviation(name, Vec::new(), ty)?])))
            }
            (Form::Define | Form::DefineType, _) => Err(operation.misused()),
            _ => self.form(item).map(Phrase::Expression),
        }
    }

    /// As in Scheme, a function may use the name that it is given.
    fn define(&mut self, name: Node, term: Node) -> Result<Phrase, Error> {
        let pattern = self.whole_form_pattern(name)?;
        let is_function = self.operation(term)?.is_some_and(|operation| operation.form == Form::Lambda);
        if !(is_function && name.rule() == Rule::symbol && pattern.as_name().is_some()) {
            return Ok(Phrase::Definition { recursive: false, bindings: vec![(pattern, self.form(term)?)] });
        }
        self.enter([&pattern]);
        let (term, recursive) = (self.form(term)?, self.is_used(name.text()));
        Ok(Phrase::Definition { recursive, bindings: vec![(pattern, term)] })
    }

    pub(super) fn form(&mut self, node: Node) -> Result<Term, Error> {
        deeper(|| {
            if node.rule() == Rule::abt_lambda {
                let parts: Vec<Node> = node.children().collect();
                let (parameters, body) = parts.split_at(parts.len() - 1);
                return self.function(parameters.iter().copied(), body, node.span());
            }
            let kind = match (self.operation(node)?, node.rule()) {
                (Some(operation), _) => self.operate(&operation)?,
                (None, Rule::symbol | Rule::abt_word) => match literal(node)? {
                    Some(kind) => kind,
                    None => return self.named(node.text(), node.span()),
                },
                (None, Rule::text | Rule::character | Rule::float) => return self.expression(node),
                (None, Rule::ty) => return Err(Error::syntax("expected a term, but found a type").at(node.span())),
                (None, _) => return Err(Error::syntax("this operator takes no binder or label here").at(node.span())),
            };
            Ok(Term::at(kind, node.span()))
        })
    }

    fn operate(&mut self, operation: &Operation) -> Result<Kind, Error> {
        let (span, is_sexp) = (operation.span, operation.notation == Notation::Sexp);
        Ok(match (operation.form, &operation.arguments[..]) {
            (Form::Number, &[digits]) => literal(digits)?
                .filter(|kind| matches!(kind, Kind::Lit(Literal::Int(_))))
                .ok_or_else(|| operation.misused())?,
            (Form::Apply, &[function]) if is_sexp => Kind::App(self.form(function)?, Term::unit()),
            (Form::Apply, [function, arguments @ ..]) if !arguments.is_empty() => {
                let function = self.form(*function)?;
                self.forms(arguments)?
                    .into_iter()
                    .try_fold(function, |function, argument| self.apply(function, argument))?
                    .into_kind()
            }
            (Form::If, &[a, b, c]) => Kind::If(self.form(a)?, self.form(b)?, self.form(c)?),
            (Form::Binary(operator), operands) if is_sexp || operands.len() == 2 => {
                folded(operator, self.forms(operands)?, span).ok_or_else(|| operation.misused())?.into_kind()
            }
            (Form::Project, &[l, e]) => Kind::Unary(Unary::Project(form_label(l)?), self.form(e)?),
            (Form::Test, &[l, e]) => Kind::Unary(Unary::Test(form_tag(l)?), self.form(e)?),
            (Form::Extract, &[l, e]) => Kind::Unary(Unary::Extract(form_tag(l)?), self.form(e)?),
            (Form::Unfold, &[e]) => Kind::Unary(Unary::Unfold, self.form(e)?),
            (Form::Ref, &[e]) => Kind::Unary(Unary::Ref, self.form(e)?),
            (Form::Deref, &[e]) => Kind::Unary(Unary::Deref, self.form(e)?),
            (Form::Return, &[e]) => Kind::Unary(Unary::Return, self.form(e)?),
            (Form::Raise, &[e]) => Kind::Unary(Unary::Raise, self.form(e)?),
            (Form::Record, _) => {
                let (labels, fields) = fields(operation)?;
                Kind::Record(labels, self.forms(&fields)?.into())
            }
            (Form::Tuple, fields) => Term::tuple(self.forms(fields)?).into_kind(),
            (Form::Union, &[l, e]) => Kind::Union(form_tag(l)?, self.form(e)?),
            (Form::Nil, []) => Kind::Nil,
            (Form::Cons, &[a, b]) => Kind::Cons(self.form(a)?, self.form(b)?),
            (Form::List, elements) => list(self.forms(elements)?, span).into_kind(),
            (Form::Case, [e, arms @ ..]) if !arms.is_empty() => {
                let (subject, arms) = (self.form(*e)?, self.arms(operation, arms)?);
                Kind::Case(subject, self.cases(arms, span)?)
            }
            (Form::Try, [e, arms @ ..]) if !arms.is_empty() => {
                let (body, arms) = (self.form(*e)?, self.arms(operation, arms)?);
                Kind::Try(body, self.handlers(arms)?)
            }
            (Form::When, _) => return Err(Error::syntax("`when` can only be the body of an arm").at(span)),
            (Form::While, [test, body @ ..]) if !body.is_empty() => Kind::While(self.form(*test)?, self.body(body)?),
            (Form::Fold, &[e, ty]) => Kind::Fold(self.form(e)?, self.braced_type(operation, ty)?),
            (Form::Typed, &[e, ty]) => Kind::Annot(self.form(e)?, self.braced_type(operation, ty)?),
            (Form::Define | Form::DefineType, _) => {
                let error = Error::syntax("a definition can stand only at the top level").at(span);
                return Err(error.hint(format!("inside a term, write `{}`", Form::Let.example(operation.notation))));
            }
            _ if is_sexp => self.sexp_binding(operation)?,
            _ => self.abt_binding(operation)?,
        })
    }

    fn abt_binding(&mut self, operation: &Operation) -> Result<Kind, Error> {
        Ok(match (operation.form, &operation.arguments[..]) {
            (Form::Lambda, &[abstractor]) => {
                let Arm { pattern, body } = self.arm(operation, abstractor)?;
                Kind::Lam(pattern, body)
            }
            (Form::Capture(control), &[abstractor]) => {
                let Arm { pattern, body } = named(self.arm(operation, abstractor)?)?;
                Kind::Capture(control, pattern, body)
            }
            (Form::For(direction), &[first, last, abstractor]) => {
                let (bounds, Arm { pattern, body }) =
                    ([self.form(first)?, self.form(last)?], named(self.arm(operation, abstractor)?)?);
                Kind::For(direction, pattern, Box::new(bounds), body)
            }
            (Form::Rec, &[abstractor]) => recursion(self.arm(operation, abstractor)?)?,
            (Form::Let, &[bound, abstractor]) => {
                let (bound, Arm { pattern, body }) = (self.form(bound)?, self.arm(operation, abstractor)?);
                Kind::Let(pattern, bound, body)
            }
            _ => return Err(operation.misused()),
        })
    }

    fn sexp_binding(&mut self, operation: &Operation) -> Result<Kind, Error> {
        let Some((&head, body)) = operation.arguments.split_first().filter(|(_, body)| !body.is_empty()) else {
            return Err(operation.misused());
        };
        Ok(match (operation.form, head.rule()) {
            (Form::Lambda, Rule::list) => self.function(head.children(), body, operation.span)?.into_kind(),
            (Form::Lambda, _) => self.function([head].into_iter(), body, operation.span)?.into_kind(),
            (Form::Capture(control), _) => {
                let Arm { pattern, body } = named(self.scoped(head, body)?)?;
                Kind::Capture(control, pattern, body)
            }
            (Form::For(direction), _) if body.len() > 2 => {
                let (bounds, Arm { pattern, body }) =
                    ([self.form(body[0])?, self.form(body[1])?], named(self.scoped(head, &body[2..])?)?);
                Kind::For(direction, pattern, Box::new(bounds), body)
            }
            (Form::Rec, _) => recursion(self.scoped(head, body)?)?,
            (Form::Let | Form::LetEach | Form::LetRec, Rule::list) => {
                let bindings =
                    head.children().map(pair).collect::<Option<Vec<_>>>().ok_or_else(|| operation.misused())?;
                let outer = self.outer();
                let mut lets = Vec::new();
                for group in bindings.chunks(if operation.form == Form::LetEach { 1 } else { usize::MAX }) {
                    let (pattern, bound) = self.let_group(operation, group)?;
                    self.enter([&pattern]);
                    lets.push((pattern, bound));
                }
                let body = self.body(body)?;
                self.leave(outer);
                let around = |body, (pattern, bound)| Term::at(Kind::Let(pattern, bound, body), operation.span);
                lets.into_iter().rfold(body, around).into_kind()
            }
            _ => return Err(operation.misused()),
        })
    }

    /// Bindings that are made at once are one binding of a tuple.
    fn let_group(&mut self, operation: &Operation, group: &[(Node, Node)]) -> Result<(Pattern, Term), Error> {
        let (patterns, terms): (Vec<Node>, Vec<Node>) = group.iter().copied().unzip();
        if operation.form == Form::LetRec {
            let names = patterns.into_iter().map(variable).collect::<Result<_, _>>()?;
            return self.recursive_group(names, operation.span, |this, index| this.form(terms[index]));
        }
        if let [(pattern, term)] = *group {
            return Ok((self.whole_form_pattern(pattern)?, self.form(term)?));
        }
        let pattern = linear(Pattern::tuple(self.form_patterns(&patterns)?, operation.span))?;
        Ok((pattern, respanned(Term::tuple(self.forms(&terms)?), operation.span)))
    }

    /// A function of no parameters takes `()`.
    fn function<'t>(
        &mut self,
        parameters: impl Iterator<Item = Node<'t>>,
        body: &[Node],
        span: Span,
    ) -> Result<Term, Error> {
        let mut parameters: Vec<Pattern> = parameters.map(|p| self.whole_form_pattern(p)).collect::<Result<_, _>>()?;
        if parameters.is_empty() {
            parameters.push(Pattern::tuple(Vec::new(), span));
        }
        let outer = self.enter(&parameters);
        let body = self.body(body)?;
        self.leave(outer);
        Ok(curried(parameters, body, span))
    }

    fn arms(&mut self, operation: &Operation, arms: &[Node]) -> Result<Vec<Arm>, Error> {
        arms.iter().map(|&arm| self.guarded_arm(operation, arm)).collect()
    }

    /// An arm of a `case` or a `try`, whose body may be `(when guard e)`.
    fn guarded_arm(&mut self, operation: &Operation, arm: Node) -> Result<Arm, Error> {
        let (pattern, body) = pair(arm).ok_or_else(|| operation.misused())?;
        let mentions_none = |node: Node| node.descendants().any(|word| word.text() == "None");
        let binds_none = !self.mentions_some && mentions_none(pattern) && mentions_none(body);
        let pattern = self.with_none(!binds_none, |this| this.whole_form_pattern(pattern))?;
        let outer = self.enter([&pattern]);
        let body = match self
            .operation(body)?
            .filter(|inner| inner.form == Form::When)
            .map(|inner| inner.arguments)
            .as_deref()
        {
            Some(&[guard, inner]) => Term::at(Kind::When(self.form(guard)?, self.form(inner)?), body.span()),
            _ => self.form(body)?,
        };
        self.leave(outer);
        Ok(Arm { pattern, body })
    }

    fn arm(&mut self, operation: &Operation, arm: Node) -> Result<Arm, Error> {
        let (pattern, body) = pair(arm).ok_or_else(|| operation.misused())?;
        self.scoped(pattern, &[body])
    }

    fn scoped(&mut self, pattern: Node, body: &[Node]) -> Result<Arm, Error> {
        let pattern = self.whole_form_pattern(pattern)?;
        let outer = self.enter([&pattern]);
        let body = self.body(body)?;
        self.leave(outer);
        Ok(Arm { pattern, body })
    }

    /// Several terms in a body run in sequence.
    fn body(&mut self, terms: &[Node]) -> Result<Term, Error> {
        let span = terms.iter().map(|term| term.span()).reduce(Span::to).unwrap_or_default();
        Ok(folded(Binary::Seq, self.forms(terms)?, span).unwrap_or_else(Term::unit))
    }

    fn forms(&mut self, nodes: &[Node]) -> Result<Vec<Term>, Error> {
        nodes.iter().map(|&node| self.form(node)).collect()
    }

    pub(super) fn braced_type(&mut self, operation: &Operation, node: Node) -> Result<Type, Error> {
        if node.rule() == Rule::ty { self.ty(node) } else { Err(operation.misused()) }
    }
}

/// The labels of a `record`, and what stands beside each.
pub(super) fn fields<'t>(record: &Operation<'t>) -> Result<(Labels, Vec<Node<'t>>), Error> {
    let pairs = record.arguments.iter().map(|&field| pair(field).ok_or_else(|| record.misused()));
    let (names, fields): (Vec<Node>, Vec<Node>) = pairs.collect::<Result<_, _>>()?;
    names.iter().try_for_each(|&name| form_label(name).map(drop))?;
    Ok((labels(names)?, fields))
}

fn named(arm: Arm) -> Result<Arm, Error> {
    match arm.pattern.kind() {
        PatternKind::Var(_) | PatternKind::Wild => Ok(arm),
        _ => Err(Error::syntax("expected a name here").at(arm.pattern.span())),
    }
}

fn recursion(Arm { pattern, body }: Arm) -> Result<Kind, Error> {
    match pattern.as_name() {
        Some(_) => Ok(Kind::Rec(pattern, body)),
        None => Err(Error::syntax("`rec` binds a name, not a pattern").at(pattern.span())),
    }
}

/// An operator on any count of operands that makes sense for it: `(- a)` negates, `(+ a b c)` folds
/// to the left, and `(and a b c)` to the right.
fn folded(operator: Binary, operands: Vec<Term>, span: Span) -> Option<Term> {
    let join = |left, right| Term::at(Kind::Binary(operator, left, right), span);
    let number = |n| Term::at(Kind::Lit(Literal::Int(Int::Small(n))), span);
    let (count, mut operands) = (operands.len(), operands.into_iter());
    match (operator, count) {
        (Binary::Add, 0) => Some(number(0)),
        (Binary::Mul, 0) => Some(number(1)),
        (Binary::Sub, 1) => Some(join(number(0), operands.next()?)),
        (Binary::Add | Binary::Mul, _) | (Binary::Sub | Binary::Div, 2..) | (_, 2) => operands.reduce(join),
        _ if operator.is_sequential() => operands.rev().reduce(|right, left| join(left, right)),
        _ => None,
    }
}
