//! `:check`: a reduction sequence or a derivation tree.

use super::{Access, Argument, Command, Takes};
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::check::tree;
use crate::derivation::proof::Proof;
use crate::session::Session;
use crate::session::viewpoint::LINE_ROOM;
use crate::view::{Answer, Body, Reply};

pub(super) const COMMANDS: &[Command] = &[Command {
    name: "check",
    argument: Argument::Needed("CHAIN or TREE"),
    access: Access::Claims,
    summary: "check steps, where `-->` is one, `-->*` any number and `===` none; or a derivation tree",
    example: ":check (\\x. x + 1) (2 * 3) --> (\\y. y + 1) 6 -->* 7\n:check 1 + 2 + 3 --> 3 + 3 [E-Add] ...",
    takes: Takes::Figure,
    run: |session, call| {
        let answer = match tree::read(call.argument, false) {
            Some(proof) => session.check_tree(proof?, call.argument)?,
            None => session.check_chain(call.argument)?.1,
        };
        Ok(Body::Answer(answer).into())
    },
}];

impl Session {
    /// One of a file of trees.
    pub(in crate::session) fn check_lone_tree(&mut self, text: &Snippet) -> Result<Reply, Error> {
        let proof = tree::read(text, true).ok_or_else(|| Error::syntax("this is not a tree"))??;
        Ok(Body::Answer(self.check_tree(proof, text)?).into())
    }

    /// The verdict on a tree that was read from `text`.
    pub(crate) fn check_tree(&mut self, proof: Proof, text: &Snippet) -> Result<Answer, Error> {
        let (state, view) = (&self.state, self.viewpoint());
        let proof = Proof { hints: state.settings.hints, ..proof };
        let findings = state.strategy.check_tree(&proof, &state.context(), &mut view.printer(LINE_ROOM))?;
        Ok(tree::verdict(proof, findings, &text.source, &format!("`{}`", state.strategy.info().name)))
    }
}
