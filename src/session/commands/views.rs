//! Traces and derivations that are shown whole.

use std::rc::Rc;

use super::{Access, Argument, Call, Command, Takes};
use crate::base::error::Error;
use crate::derivation::{Explorer, Extent};
use crate::language::Program;
use crate::session::Session;
use crate::session::viewpoint::Viewpoint;
use crate::view::{Body, Reply};

pub(super) const COMMANDS: &[Command] = &[
    Command {
        name: "trace",
        argument: Argument::Needed("e"),
        access: Access::Shows,
        summary: "every step with its rule; under a big-step strategy, every call",
        example: ":trace (\\x. x * x) (1 + 2)",
        takes: Takes::Code,
        run: |session, call| {
            let program = session.read_viewed(call.argument)?;
            session.show_view(session.tracing(program.into()))
        },
    },
    Command {
        name: "derive",
        argument: Argument::Needed("[x=v, … |-] e"),
        access: Access::Shows,
        summary: "the derivation tree of a big step, or of the first small step",
        example: ":environment\n:derive x=1 |- x + 2",
        takes: Takes::Code,
        run: derive,
    },
];

/// Draws a view. It is kept, so that `:export` can have it drawn again from another viewpoint.
pub(in crate::session) type Draw = Rc<dyn Fn(&Viewpoint) -> Result<Reply, Error>>;

#[derive(Clone)]
pub(in crate::session) struct LastView {
    pub draw: Draw,
    pub viewpoint: Viewpoint,
}

impl Session {
    pub(super) fn show_view(
        &mut self,
        draw: impl Fn(&Viewpoint) -> Result<Reply, Error> + 'static,
    ) -> Result<Reply, Error> {
        let viewpoint = self.viewpoint();
        let reply = draw(&viewpoint)?;
        self.last_view = Some(LastView { draw: Rc::new(draw), viewpoint });
        Ok(reply)
    }

    /// Shows a tree from its root, as far as it has grown.
    pub(super) fn show_tree(&mut self, mut explorer: Explorer) -> Result<Reply, Error> {
        explorer.focus_on_root();
        self.show_view(move |view| Ok(Body::Derivation(view.picture(&explorer, Extent::Tree, false)).into()))
    }

    pub(super) fn tracing(&self, program: Rc<dyn Program>) -> impl Fn(&Viewpoint) -> Result<Reply, Error> + use<> {
        let strategy = self.state.strategy.clone();
        move |view| Ok(Body::Trace(view.trace(strategy.info(), &*program)?).into())
    }

    /// The tree of a judgment, just after its first event.
    pub(super) fn plant(&mut self, call: &Call) -> Result<Explorer, Error> {
        let program = self.read_judgment(call.argument)?;
        // Two large trees are never held at once.
        self.last_view = None;
        Ok(Explorer::new(program.derive(self.state.settings.style)?))
    }
}

fn derive(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let mut explorer = session.plant(call)?;
    explorer.go_to(u64::MAX, session.state.settings.view_budget());
    session.show_tree(explorer)
}
