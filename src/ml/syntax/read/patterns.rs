//! Builds the patterns of `ml`, `ocaml` and `sml`.

use super::builder::{Builder, binder, distinct, label, labels, linear, list_pattern};
use super::tree::Node;
use super::{mistakes, refusals};
use crate::base::deep::deeper;
use crate::base::error::Error;
use crate::base::name::{Labels, Name};
use crate::base::source::Span;
use crate::base::words::clipped;
use crate::ml::syntax::Notation;
use crate::ml::syntax::grammar::Rule;
use crate::ml::term::{Associates, Constructor, Literal, Pattern, PatternKind};

/// What a row of patterns is folded from.
#[derive(Clone)]
enum Piece<'t> {
    Written(Node<'t>),
    Built(Pattern),
}

impl<'t> Piece<'t> {
    fn written(&self) -> Option<Node<'t>> {
        match self {
            Piece::Written(node) => Some(*node),
            Piece::Built(_) => None,
        }
    }
}

impl Builder<'_> {
    pub(super) fn whole_pattern(&mut self, node: Node) -> Result<Pattern, Error> {
        linear(self.pattern(node)?)
    }

    pub(super) fn annotated(&mut self, pattern: Pattern, ty: Option<Node>) -> Result<Pattern, Error> {
        let Some(ty) = ty else { return Ok(pattern) };
        let span = pattern.span().to(ty.span());
        Ok(Pattern::at(PatternKind::Annot(pattern, self.ty(ty)?), span))
    }

    /// Reads with `None` as a constructor, or as the name that it was in `ml` before there were any.
    pub(super) fn with_none<T>(&mut self, is_constructor: bool, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.none_is_constructor, is_constructor);
        let read = read(self);
        self.none_is_constructor = outer;
        read
    }

    /// A row of patterns. `as x` and `: τ` apply to all that stands before them, but SML's `x as` to all after it.
    pub(super) fn pattern_row<'t>(&mut self, nodes: impl Iterator<Item = Node<'t>>) -> Result<Pattern, Error> {
        let (mut pieces, mut layers) = (Vec::new(), Vec::new());
        for node in nodes {
            if !matches!(node.rule(), Rule::alias | Rule::annotation | Rule::layer) {
                pieces.push(Piece::Written(node));
                continue;
            }
            let before = self.joined(&std::mem::take(&mut pieces))?;
            match node.rule() {
                Rule::alias => pieces.push(Piece::Built(both(before, binder(node.parts::<1>()[0])?))),
                Rule::annotation => pieces.push(Piece::Built(self.annotated(before, node.children().next())?)),
                _ => layers.push(before),
            }
        }
        Ok(layers.into_iter().rfold(self.joined(&pieces)?, |inner, name| both(name, inner)))
    }

    /// Divides pieces at the loosest operator among them.
    fn joined(&mut self, pieces: &[Piece]) -> Result<Pattern, Error> {
        let rank = |piece: &Piece| match piece.written()?.rule() {
            Rule::either => Some((None, 0)),
            Rule::tuple_comma => Some((None, 1)),
            Rule::cons => Some((None, 2)),
            _ => self.fixity(piece.written()?).map(|fixity| (Some(fixity.level), 3)),
        };
        let Some(loosest) = pieces.iter().filter_map(rank).min() else { return self.applied_pattern(pieces) };
        let signs: Vec<Node> =
            pieces.iter().filter(|piece| rank(piece) == Some(loosest)).filter_map(Piece::written).collect();
        let groups: Vec<&[Piece]> = pieces.split(|piece| rank(piece) == Some(loosest)).collect();
        if groups.iter().any(|group| group.is_empty()) {
            return Err(mistakes::lone_infix(signs[0].text(), signs[0].span()));
        }
        let mut parts = groups.into_iter().map(|group| self.joined(group)).collect::<Result<Vec<_>, _>>()?;
        if signs[0].rule() == Rule::tuple_comma {
            let span = parts[0].span().to(parts[signs.len()].span());
            return Ok(Pattern::tuple(parts, span));
        }
        if self.fixity(signs[0]).is_some_and(|fixity| fixity.associates == Associates::Left) {
            let first = parts.remove(0);
            return signs
                .into_iter()
                .zip(parts)
                .try_fold(first, |left, (sign, right)| self.infix_pattern(sign, left, right));
        }
        let last = parts.remove(signs.len());
        signs.into_iter().zip(parts).try_rfold(last, |right, (sign, left)| self.infix_pattern(sign, left, right))
    }

    fn infix_pattern(&self, sign: Node, left: Pattern, right: Pattern) -> Result<Pattern, Error> {
        let span = left.span().to(right.span());
        match sign.text() {
            "|" => Pattern::or(left, right, span).map_err(|name| mistakes::one_sided(&name, span)),
            "::" => Ok(Pattern::at(PatternKind::Cons(left, right), span)),
            name => {
                let constructor = self.constructor(name).ok_or_else(|| not_a_constructor(name, sign.span()))?;
                constructed(constructor, Some(Pattern::tuple(vec![left, right], span)), span)
            }
        }
    }

    /// One pattern, or a constructor and its argument.
    fn applied_pattern(&mut self, pieces: &[Piece]) -> Result<Pattern, Error> {
        match pieces {
            [Piece::Built(only)] => Ok(only.clone()),
            [Piece::Written(only)] => self.pattern(*only),
            [Piece::Written(head), Piece::Written(argument)] => {
                let (name, span) = (name_of(*head), head.span().to(argument.span()));
                let argument = self.with_none(true, |this| this.pattern(*argument))?;
                match self.constructor(name) {
                    Some(constructor) => constructed(constructor, Some(argument), span),
                    None if name == "ref" => Ok(Pattern::at(PatternKind::Ref(argument), span)),
                    None => Err(not_a_constructor(name, head.span())),
                }
            }
            _ => {
                let span =
                    pieces.iter().filter_map(Piece::written).map(Node::span).reduce(Span::to).unwrap_or_default();
                Err(Error::syntax("a constructor takes one pattern")
                    .at(span)
                    .hint("put several in a tuple: `Node (l, r)`"))
            }
        }
    }

    /// The constructor that a lone name in a pattern means, if it means one.
    pub(super) fn constant(&self, name: &str) -> Option<Constructor> {
        let is_declared = self.notation.is_dialect() || self.scope.constructor(name).is_some() || name.contains('@');
        self.constructor(name).filter(|found| is_declared || (self.none_is_constructor && found.argument().is_none()))
    }

    pub(super) fn name_pattern(&self, node: Node) -> Result<Pattern, Error> {
        let name = name_of(node);
        match (self.constant(name), self.notation) {
            (Some(constructor), _) => constructed(constructor, None, node.span()),
            (None, Notation::Sml) if name == "nil" => Ok(Pattern::at(PatternKind::Nil, node.span())),
            (None, Notation::Ocaml) if node.rule() == Rule::capitalised => Err(not_a_constructor(name, node.span())),
            _ => self.variable_pattern(node),
        }
    }

    /// A name that is being bound. Only a library gives names to the members of a module.
    pub(super) fn variable_pattern(&self, node: Node) -> Result<Pattern, Error> {
        let name = name_of(node);
        if name.starts_with(char::is_uppercase) && name.contains('.') && !self.scope.is_library() {
            return Err(refusals::missing("modules of your own", self.notation).at(node.span()));
        }
        // Where these are used, they are read as the standard ones.
        if self.notation == Notation::Ocaml && matches!(name, "~-" | "~-." | "!" | "&" | "or") {
            return Err(refusals::missing(&format!("way to redefine `{name}`"), self.notation).at(node.span()));
        }
        binder(if node.rule() == Rule::section { node.parts::<1>()[0] } else { node })
    }

    pub(super) fn pattern(&mut self, node: Node) -> Result<Pattern, Error> {
        deeper(|| {
            let span = node.span();
            let parts =
                |this: &mut Self| node.all(Rule::pattern).map(|part| this.pattern(part)).collect::<Result<Vec<_>, _>>();
            let kind = match node.rule() {
                Rule::pattern => return self.pattern_row(node.children()),
                Rule::name | Rule::capitalised | Rule::section => return self.name_pattern(node),
                Rule::wildcard => PatternKind::Wild,
                Rule::round_pattern => match <[Pattern; 1]>::try_from(parts(self)?) {
                    Ok([only]) => return self.annotated(only, node.find(Rule::ty)),
                    Err(fields) => return Ok(Pattern::tuple(fields, span)),
                },
                Rule::list_pattern => {
                    self.check_separators(node);
                    return Ok(list_pattern(parts(self)?, span));
                }
                Rule::record_pattern => PatternKind::Record(labels(node.all(Rule::label))?, parts(self)?.into()),
                Rule::fields_pattern => self.fields_pattern(node)?,
                Rule::union_pattern => {
                    let ([tag], ty) = (node.parts(), node.children().nth(2));
                    PatternKind::Union(label(tag.text()), parts(self)?.remove(0), ty.map(|ty| self.ty(ty)).transpose()?)
                }
                Rule::fold_pattern => PatternKind::Fold(parts(self)?.remove(0), self.ty(node.parts::<2>()[1])?),
                Rule::range => return self.range(node),
                _ => PatternKind::Lit(
                    self.literal(node)?.ok_or_else(|| Error::syntax("expected a pattern here").at(span))?,
                ),
            };
            Ok(Pattern::at(kind, span))
        })
    }

    /// A dialect's record pattern, in which a field without `=` is named after its label.
    fn fields_pattern(&mut self, node: Node) -> Result<PatternKind, Error> {
        let mut fields = Vec::new();
        for field in node.all(Rule::field_pattern) {
            let pattern = field.find(Rule::pattern).map_or_else(|| binder(field), |pattern| self.pattern(pattern))?;
            let first = field.descendants().find(|inner| matches!(inner.rule(), Rule::label | Rule::name));
            fields.push((label(first.unwrap_or(field).text()), pattern));
        }
        if self.notation == Notation::Ocaml {
            return self.record_pattern(fields, node.span());
        }
        distinct("label", fields.iter().map(|(label, pattern)| (label, pattern.span())))?;
        let (labels, patterns): (Vec<Name>, Vec<Pattern>) = fields.into_iter().unzip();
        let form = if node.find(Rule::ellipsis).is_some() { PatternKind::Fields } else { PatternKind::Record };
        Ok(form(Labels::new(labels), patterns.into()))
    }

    /// `'a' .. 'z'` is each of those characters in turn.
    fn range(&self, node: Node) -> Result<Pattern, Error> {
        let [first, last] = node.parts().map(|end| self.literal(end));
        let (Some(Literal::Char(first)), Some(Literal::Char(last))) = (first?, last?) else {
            return Err(mistakes::not_one_character(node.span()));
        };
        let one = |character| Pattern::at(PatternKind::Lit(Literal::Char(character)), node.span());
        let either = |rest, character| Pattern::implicit(PatternKind::Or(one(character), rest, [].into()), node.span());
        Ok((first.min(last)..first.max(last)).rfold(one(first.max(last)), either))
    }
}

/// The name that a word, `(+)` or `op +` spells.
pub(super) fn name_of(node: Node<'_>) -> &str {
    if node.rule() == Rule::section { node.parts::<1>()[0].text() } else { node.text() }
}

fn both(first: Pattern, second: Pattern) -> Pattern {
    let span = first.span().to(second.span());
    Pattern::at(PatternKind::As(first, second), span)
}

pub(super) fn constructed(constructor: Constructor, argument: Option<Pattern>, span: Span) -> Result<Pattern, Error> {
    let name = clipped(constructor.name());
    match (constructor.argument(), &argument) {
        (Some(_), None) => {
            Err(Error::syntax(format!("`{name}` takes an argument")).at(span).hint(format!("write `{name} _`")))
        }
        (None, Some(given)) if !matches!(given.kind(), PatternKind::Wild) => {
            Err(Error::syntax(format!("`{name}` takes no argument")).at(span))
        }
        (wanted, _) => {
            let argument = argument.filter(|_| wanted.is_some());
            Ok(Pattern::at(PatternKind::Data(constructor, argument), span))
        }
    }
}

fn not_a_constructor(name: &str, span: Span) -> Error {
    Error::scope(format!("`{}` is not a constructor", clipped(name)))
        .at(span)
        .hint("a type that has it must be declared first")
}
