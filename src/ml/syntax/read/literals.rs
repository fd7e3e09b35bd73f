//! Builds literals.

use super::builder::Builder;
use super::mistakes;
use super::tree::Node;
use crate::base::error::Error;
use crate::base::int::Int;
use crate::base::source::Span;
use crate::ml::primitives::parsed_integer;
use crate::ml::syntax::grammar::Rule;
use crate::ml::syntax::literals::unescaped;
use crate::ml::term::Literal;

impl Builder<'_> {
    /// The value of a number, a truth value, a string or a character. `None` for any other phrase.
    pub(super) fn literal(&self, node: Node) -> Result<Option<Literal>, Error> {
        Ok(Some(match node.rule() {
            Rule::integer => Literal::Int(integer(node)?),
            Rule::float => float(node)?,
            Rule::boolean => Literal::Bool(node.text() == "true"),
            Rule::text => Literal::string(self.quoted_text(node.span())?)?,
            Rule::character => {
                let opening = node.span().start() + usize::from(node.text().starts_with('#'));
                let text = self.quoted_text(Span::new(opening, node.span().end()))?;
                let only = text.parse::<char>().ok().filter(|only| only.is_ascii() || !self.notation.is_dialect());
                Literal::Char(only.ok_or_else(|| mistakes::not_one_character(node.span()))?)
            }
            _ => return Ok(None),
        }))
    }

    /// What stands between quotes, as it was written: the rest of a source has been tidied.
    fn quoted_text(&self, span: Span) -> Result<String, Error> {
        let inside = self.source.between_quotes(span);
        unescaped(&inside, self.notation)
            .map_err(|fault| Error::syntax(fault).at(span).hint("a backslash is written `\\\\`"))
    }
}

pub(super) fn integer(node: Node) -> Result<Int, Error> {
    let parsed = parsed_integer(&with_plain_minus(node)).map_err(|halt| Error::from(halt).at(node.span()))?;
    parsed.ok_or_else(|| Error::syntax("this is no number that stepl reads").at(node.span()))
}

pub(super) fn float(node: Node) -> Result<Literal, Error> {
    let parsed = with_plain_minus(node).replace('_', "").parse().map(Literal::float);
    parsed.map_err(|_| Error::syntax("this is no number").at(node.span()))
}

fn with_plain_minus(number: Node) -> String {
    number.text().replace(['−', '~'], "-")
}
