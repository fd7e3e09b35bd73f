//! What a submission must keep of the Elsa file that was handed out.

use rustc_hash::FxHashSet;

use super::{Block, ElsaFile, repeated, term};
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::ml::term::{Alpha, Kind, Scope, Term};
use crate::view::Arrow;

/// A term that the student is to supply.
const BLANK: &str = "TODO";

impl ElsaFile {
    /// The names of the blocks, if all of the file can be read.
    pub(crate) fn questions(&self) -> Result<Vec<String>, Error> {
        let items = [
            repeated("definition", self.definitions.iter()),
            repeated("block", self.blocks.iter().map(|block| &block.0)),
        ];
        items.into_iter().flatten().next().map_or(Ok(()), Err)?;
        self.definitions.iter().try_for_each(|item| written(&item.body()?).map(drop))?;
        self.blocks.iter().map(|block| block.ends().map(|_| block.name().text().into())).collect()
    }

    /// Drops the definitions that define nothing, such as one that uses a later one.
    pub(crate) fn without_faulty_definitions(mut self) -> ElsaFile {
        let mut scope = Scope::default();
        self.definitions.retain(|item| item.define(&mut scope).is_ok());
        self
    }

    /// The error says how a block of a submission, which has no faulty definition, is not the one that this file asks for.
    pub(crate) fn admit(&self, submission: &ElsaFile, block: &Block) -> Result<(), Error> {
        let refuse = |why: String| Err(Error::usage(why).within(&block.name()));
        let Some(asked) = self.blocks.iter().find(|asked| asked.name().text() == block.name().text()) else {
            return Ok(());
        };
        let (wanted, found) = (asked.ends()?, block.ends()?);
        // Where the exercise is to rename, the names matter.
        let alpha = Alpha { same_names: Alpha::default().equal(&wanted[0], &wanted[1])?, ..Alpha::default() };
        for (which, (wanted, found)) in ["first", "last"].into_iter().zip(wanted.iter().zip(&found)) {
            let is_kept = if is_blank(wanted)? {
                !is_blank(found)? && fills(found, wanted) && asked.0.keyword == block.0.keyword
            } else {
                alpha.equal(wanted, found)?
            };
            // A block with only its first term leaves the last to the student.
            let is_free = which == "last" && asked.0.chain()?.1.is_empty() && asked.0.keyword == block.0.keyword;
            if !(is_kept || is_free) {
                return refuse(format!("the {which} term is not the sheet's"));
            }
        }
        if block.has_shortcut()? && !asked.has_shortcut()? {
            return refuse("the sheet has no `=~>` or starred arrow in this block, so it asks for single steps".into());
        }
        self.changed_name(submission, &wanted)?.map_or(Ok(()), refuse)
    }

    /// Says so if the submission gives a name that these terms reach another meaning than this file does.
    fn changed_name(&self, submission: &ElsaFile, terms: &[Term]) -> Result<Option<String>, Error> {
        let (mut pending, mut seen) = (terms.to_vec(), FxHashSet::default());
        while let Some(term) = pending.pop() {
            for name in term.free_names()?.into_iter().filter(|name| **name != *BLANK && seen.insert(name.clone())) {
                let meanings = |file: &ElsaFile| {
                    let items = file.definitions.iter().filter(|item| item.name().text() == &*name);
                    items.map(|item| written(&item.body()?)).collect::<Result<Vec<Term>, Error>>()
                };
                let is_kept = match (meanings(self)?.pop(), &meanings(submission)?[..]) {
                    (None, found) => found.is_empty(),
                    (_, []) => return Ok(Some(format!("`{name}` is not defined, or uses a name that is not"))),
                    (Some(wanted), [found]) => {
                        is_blank(&wanted)? || {
                            pending.push(wanted.clone());
                            Alpha::default().equal(&wanted, found)?
                        }
                    }
                    _ => return Ok(Some(format!("`{name}` is defined twice"))),
                };
                if !is_kept {
                    return Ok(Some(format!("`{name}` does not mean what it does in the sheet")));
                }
            }
        }
        Ok(None)
    }
}

impl Block {
    fn ends(&self) -> Result<[Term; 2], Error> {
        let (first, links) = self.0.chain()?;
        Ok([written(&first)?, written(links.last().map_or(&first, |(_, term)| term))?])
    }

    fn has_shortcut(&self) -> Result<bool, Error> {
        Ok(self.0.chain()?.1.iter().any(|(step, _)| step.arrow() == Arrow::Steps))
    }
}

/// With no name unfolded.
fn written(text: &Snippet) -> Result<Term, Error> {
    term::read(text, &Scope::default())
}

/// Whether a term is the `wanted` one, with anything at all in its blanks.
fn fills(found: &Term, wanted: &Term) -> bool {
    let mut pending = vec![(found, wanted)];
    while let Some((found, wanted)) = pending.pop() {
        match (found.kind(), wanted.kind()) {
            (_, Kind::Free(name)) if **name == *BLANK => {}
            (Kind::Free(x), Kind::Free(y)) if x == y => {}
            (Kind::Var(i), Kind::Var(j)) if i == j => {}
            (Kind::Lam(_, a), Kind::Lam(_, b)) => pending.push((a, b)),
            (Kind::App(f, a), Kind::App(g, b)) => pending.extend([(f, g), (a, b)]),
            _ => return false,
        }
    }
    true
}

fn is_blank(term: &Term) -> Result<bool, Error> {
    Ok(term.free_names()?.iter().any(|name| **name == *BLANK))
}
