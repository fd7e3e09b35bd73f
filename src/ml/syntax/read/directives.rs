//! Builds the directives of `ocaml` and `sml`.

use super::builder::Builder;
use super::refusals;
use super::tree::Node;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::Snippet;
use crate::base::words::clipped;
use crate::ml::syntax::grammar::Rule;
use crate::ml::term::Associates;

/// An item of a dialect that changes how later ones are read.
pub(crate) enum Directive {
    /// `local hidden in shown end`, with the text of each declaration.
    Local { hidden: Vec<Snippet>, shown: Vec<Snippet> },
    /// `infix`, `infixr`, or with `None`, `nonfix`.
    Fixity(Vec<Name>, Option<(u8, Associates)>),
    /// The whole names of a library module's members.
    Open(Vec<String>),
    /// The quoted path of a file.
    Use(Snippet),
}

impl Builder<'_> {
    pub(super) fn directive(&mut self, item: Node) -> Result<Directive, Error> {
        let [first] = item.parts();
        let text = |part: Node| Snippet { source: self.source.clone(), span: part.span() };
        Ok(match item.rule() {
            Rule::local => {
                let [hidden, shown] = item.parts().map(|group| group.children().map(text).collect());
                Directive::Local { hidden, shown }
            }
            Rule::fixity => {
                let number = item.find(Rule::precedence).and_then(|digit| digit.text().parse().ok()).unwrap_or(0);
                let associates = if first.text() == "infixr" { Associates::Right } else { Associates::Left };
                let names = item.all(Rule::name).map(|name| Name::new(name.text())).collect();
                Directive::Fixity(names, (first.text() != "nonfix").then_some((number, associates)))
            }
            Rule::opened => match self.members(first.text()) {
                none if none.is_empty() => {
                    let feature = format!("module `{}`", clipped(first.text()));
                    return Err(refusals::missing(&feature, self.notation).at(first.span()));
                }
                members => Directive::Open(members),
            },
            _ => Directive::Use(text(first)),
        })
    }
}
