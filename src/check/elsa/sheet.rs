//! What a submission must keep of the Elsa file that was handed out.

use rustc_hash::FxHashSet;

use super::file::Item;
use super::{Block, ElsaFile, repeated, term};
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::ml::term::{Alpha, Scope, Term};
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

    /// The error says how a block of a submission is not the one that this file asks for.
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
                !is_blank(found)? && asked.0.keyword == block.0.keyword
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
        match self.changed_name(submission, &wanted)? {
            Some(name) => refuse(format!("`{name}` does not mean what it does in the sheet")),
            None => Ok(()),
        }
    }

    /// A name that these terms reach, and to which the submission gives another meaning than this file.
    fn changed_name(&self, submission: &ElsaFile, terms: &[Term]) -> Result<Option<String>, Error> {
        let (mut pending, mut seen) = (terms.to_vec(), FxHashSet::default());
        while let Some(term) = pending.pop() {
            for name in term.free_names()?.into_iter().filter(|name| **name != *BLANK && seen.insert(name.clone())) {
                let meanings = |file: &ElsaFile| {
                    let items = file.definitions.iter().filter(|item| item.name().text() == &*name);
                    items.map(|item: &Item| written(&item.body()?)).collect::<Result<Vec<Term>, Error>>()
                };
                let is_kept = match (meanings(self)?.pop(), meanings(submission)?.pop()) {
                    (Some(wanted), Some(found)) if is_blank(&wanted)? => !is_blank(&found)?,
                    (Some(wanted), Some(found)) => {
                        pending.push(wanted.clone());
                        Alpha::default().equal(&wanted, &found)?
                    }
                    (wanted, found) => wanted.is_none() && found.is_none(),
                };
                if !is_kept {
                    return Ok(Some(name.to_string()));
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

fn is_blank(term: &Term) -> Result<bool, Error> {
    Ok(term.free_names()?.iter().any(|name| **name == *BLANK))
}
