//! `:check`: a reduction sequence or a derivation tree.

use super::{Access, Argument, Command, Takes};
use crate::base::error::Error;
use crate::base::source::{Snippet, Source};
use crate::check::tree;
use crate::derivation::proof::{Claim, Proof};
use crate::language::Style;
use crate::ml::syntax::{Detail, Lexis};
use crate::ml::types::Checker;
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
        let answer = match tree::recognise(call.argument) {
            Some(proof) => session.check_tree(proof?, call.argument)?,
            None => session.check_chain(call.argument)?.1,
        };
        Ok(Body::Answer(answer).into())
    },
}];

impl Session {
    /// One of a file of trees.
    pub(in crate::session) fn check_lone_tree(&mut self, text: &Snippet) -> Result<Reply, Error> {
        Ok(Body::Answer(self.check_tree(tree::read(text)?, text)?).into())
    }

    /// The verdict on a tree that was read from `text`.
    pub(crate) fn check_tree(&mut self, proof: Proof, text: &Snippet) -> Result<Answer, Error> {
        let (state, view) = (&self.state, self.viewpoint());
        let proof = Proof { hints: state.settings.hints, ..proof };
        let (context, mut printer) = (state.context(), view.printer(LINE_ROOM));
        if view.interactive {
            // A page offers a missing premise as the next goal, so it must read back with no `where` list.
            printer.detail = Detail::Whole;
        }
        let (findings, rules) = match self.is_typing_of_ml(&proof.nodes[0]) {
            true => (self.checker()?.check_tree(&proof, &context, &mut printer)?, "the typing rules".into()),
            false => (
                state.strategy.check_tree(&proof, &context, &mut printer)?,
                format!("`{}`", state.strategy.info().name),
            ),
        };
        Ok(tree::verdict(proof, findings, &text.source, &rules))
    }

    /// Whether a root is `Γ ⊢ e : τ`, and is not for the strategy's own rules to judge.
    fn is_typing_of_ml(&self, root: &Claim) -> bool {
        let is_own = |name: &String| self.state.strategy.rules(Style::Sos).rules().any(|rule| rule.name == *name);
        self.state.lexis() != Lexis::Plain
            && Checker::is_judgment(&Snippet::whole(Source::new("<judgment>", &root.judgment)))
            && self.state.language().typing().is_none()
            && !root.rule.as_ref().is_some_and(is_own)
    }
}
