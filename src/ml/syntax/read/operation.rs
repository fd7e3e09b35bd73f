//! The view that `sexp` and `abt` share of a phrase, and the leaves and patterns of both.

use super::builder::{Builder, binder, label, linear, list_pattern};
use super::forms::fields;
use super::literals::{float, integer};
use super::mistakes;
use super::patterns::constructed;
use super::tree::Node;
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Span;
use crate::base::words::{clipped, near};
use crate::ml::syntax::Notation;
use crate::ml::syntax::forms::{Form, PRIMITIVE};
use crate::ml::syntax::grammar::{Rule, is_a};
use crate::ml::term::{Binary, Kind, Literal, Pattern, PatternKind};

/// `(form a b)` or `form(a, b)`.
pub(super) struct Operation<'t> {
    pub form: Form,
    pub arguments: Vec<Node<'t>>,
    pub notation: Notation,
    pub span: Span,
}

impl Operation<'_> {
    pub(super) fn misused(&self) -> Error {
        Error::syntax(format!("`{}` does not take these arguments", self.form.name(self.notation)))
            .at(self.span)
            .hint(format!("it is written `{}`", self.form.example(self.notation)))
    }
}

impl Builder<'_> {
    /// `None` if the phrase has no arguments. A list that starts with no form's name is an application.
    pub(super) fn operation<'t>(&self, node: Node<'t>) -> Result<Option<Operation<'t>>, Error> {
        let notation = match node.rule() {
            Rule::list => Notation::Sexp,
            Rule::operation => Notation::Abt,
            _ => return Ok(None),
        };
        let empty = || Error::syntax("`()` is no term").at(node.span()).hint("write `'()` or, for the unit, `(tuple)`");
        let head = node.children().next().ok_or_else(empty)?;
        let name = self.plainly(head.text());
        let form = match notation {
            Notation::Sexp if head.rule() != Rule::symbol || self.knows(name) => None,
            Notation::Sexp => Form::named(name.strip_prefix(PRIMITIVE).unwrap_or(name), notation),
            _ if Form::named(name, notation).is_none() && self.operator(name).is_some() => None,
            _ => Some(Form::named(name, notation).ok_or_else(|| unknown_operator(head))?),
        };
        let arguments = node.children().skip(usize::from(form.is_some())).map(unwrapped).collect();
        Ok(Some(Operation { form: form.unwrap_or(Form::Apply), arguments, notation, span: node.span() }))
    }

    pub(super) fn whole_form_pattern(&mut self, node: Node) -> Result<Pattern, Error> {
        linear(self.form_pattern(node)?)
    }

    pub(super) fn form_patterns(&mut self, nodes: &[Node]) -> Result<Vec<Pattern>, Error> {
        nodes.iter().map(|&node| deeper(|| self.form_pattern(node))).collect()
    }

    fn form_pattern(&mut self, node: Node) -> Result<Pattern, Error> {
        let no_pattern = || Error::syntax("expected a name or a pattern here").at(node.span());
        let Some(operation) = self.operation(node)? else { return self.leaf_pattern(node) };
        if let (Form::Apply, &[head, argument]) = (operation.form, &operation.arguments[..]) {
            let argument = self.with_none(true, |this| deeper(|| this.form_pattern(argument)))?;
            return constructed(self.constructor(head.text()).ok_or_else(no_pattern)?, Some(argument), node.span());
        }
        let mut part = |node| deeper(|| self.form_pattern(node));
        let kind = match (operation.form, &operation.arguments[..]) {
            (Form::Number, &[digits]) if is_a(Rule::integer, digits.text()) => {
                PatternKind::Lit(Literal::Int(integer(digits)?))
            }
            (Form::Nil, []) => PatternKind::Nil,
            (Form::Cons, &[head, tail]) => PatternKind::Cons(part(head)?, part(tail)?),
            (Form::Binary(Binary::And), &[p, q]) => PatternKind::As(part(p)?, part(q)?),
            (Form::Binary(Binary::Or), &[p, q]) => {
                return Pattern::or(part(p)?, part(q)?, node.span())
                    .map_err(|name| mistakes::one_sided(&name, node.span()));
            }
            (Form::List, elements) => return Ok(list_pattern(self.form_patterns(elements)?, node.span())),
            (Form::Tuple, parts) => return Ok(Pattern::tuple(self.form_patterns(parts)?, node.span())),
            (Form::Record, _) => {
                let (labels, parts) = fields(&operation)?;
                PatternKind::Record(labels, self.form_patterns(&parts)?.into())
            }
            (Form::Union, &[l, p]) => PatternKind::Union(form_tag(l)?, part(p)?, None),
            (Form::Union, &[l, p, ty]) => {
                PatternKind::Union(form_tag(l)?, part(p)?, Some(self.braced_type(&operation, ty)?))
            }
            (Form::Fold, &[p, ty]) => PatternKind::Fold(part(p)?, self.braced_type(&operation, ty)?),
            (Form::Typed, &[p, ty]) => PatternKind::Annot(part(p)?, self.braced_type(&operation, ty)?),
            _ => return Err(no_pattern()),
        };
        Ok(Pattern::at(kind, node.span()))
    }

    fn leaf_pattern(&self, node: Node) -> Result<Pattern, Error> {
        let kind = match self.literal(node)?.map(Kind::Lit).or(literal(node)?) {
            Some(Kind::Lit(literal)) => PatternKind::Lit(literal),
            Some(_) => PatternKind::Nil,
            None if node.text() == "_" => PatternKind::Wild,
            None if self.constant(node.text()).is_some() => return self.name_pattern(node),
            None => return variable(node),
        };
        Ok(Pattern::at(kind, node.span()))
    }
}

/// A name to bind.
pub(super) fn variable(node: Node) -> Result<Pattern, Error> {
    if !is_leaf(node) || literal(node)?.is_some() {
        return Err(Error::syntax("expected a name here").at(node.span()));
    }
    binder(node)
}

pub(super) fn literal(node: Node) -> Result<Option<Kind>, Error> {
    let text = node.text();
    Ok(Some(match (node.rule(), text) {
        _ if !is_leaf(node) => return Ok(None),
        (Rule::symbol, "#t" | "#true") | (Rule::abt_word, "tt") => Kind::Lit(Literal::Bool(true)),
        (Rule::symbol, "#f" | "#false") | (Rule::abt_word, "ff") => Kind::Lit(Literal::Bool(false)),
        (Rule::symbol, "'()") => Kind::Nil,
        _ if text.starts_with(char::is_alphabetic) => return Ok(None),
        _ if is_a(Rule::integer, text) => Kind::Lit(Literal::Int(integer(node)?)),
        _ if is_a(Rule::float, text) => Kind::Lit(float(node)?),
        _ if text.starts_with(['\'', '#']) || matches!(text, "." | "…") => {
            let error = Error::syntax(format!("`{}` has no meaning here", clipped(text))).at(node.span());
            return Err(error.hint("the literals are numbers, strings, characters, `#t`, `#f` and `'()`"));
        }
        _ => return Ok(None),
    }))
}

/// The two halves of `[a b]`, `a.b` or `a=b`.
pub(super) fn pair(node: Node) -> Option<(Node, Node)> {
    let mut halves = node.children();
    let pair = (halves.next()?, halves.next()?);
    (matches!(node.rule(), Rule::list | Rule::argument) && halves.next().is_none()).then_some(pair)
}

pub(super) fn form_label(node: Node) -> Result<Name, Error> {
    spelled_as(Rule::label, node)
}

pub(super) fn form_tag(node: Node) -> Result<Name, Error> {
    spelled_as(Rule::name, node)
}

/// Labels are spelled alike in every notation, since types have them too.
fn spelled_as(rule: Rule, node: Node) -> Result<Name, Error> {
    if is_a(rule, node.text()) {
        return Ok(label(node.text()));
    }
    Err(Error::syntax("expected a label here").at(node.span()).hint("a label is written like a name in `ml`"))
}

fn is_leaf(node: Node) -> bool {
    matches!(node.rule(), Rule::symbol | Rule::abt_word)
}

/// An argument that neither binds nor labels is just its term.
fn unwrapped(node: Node) -> Node {
    if node.rule() == Rule::argument && pair(node).is_none() { node.parts::<1>()[0] } else { node }
}

fn unknown_operator(name: Node) -> Error {
    let shown = clipped(name.text());
    let hint = match near(name.text(), Form::names(Notation::Abt)) {
        Some(similar) => format!("did you mean `{similar}`?"),
        None => format!("to apply a function, write `ap({shown}; M)`"),
    };
    Error::syntax(format!("`{shown}` is not an operator")).at(name.span()).hint(hint)
}
