//! Traces and derivations that are shown whole.

use std::rc::Rc;

use super::moves::number;
use super::{Access, Argument, Call, Command, NO_CANDIDATES, Takes};
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::derivation::{Explorer, Extent};
use crate::session::Session;
use crate::session::viewpoint::Viewpoint;
use crate::view::{Body, LineKind, Reply};

pub(super) const COMMANDS: &[Command] = &[
    Command {
        name: "trace",
        argument: Argument::Needed("e"),
        access: Access::Shows,
        summary: "every step with its rule; under a big-step strategy, every call",
        example: ":trace (\\x. x * x) (1 + 2)",
        takes: Takes::Code,
        run: |session, call| {
            let (strategy, program) = (session.state.strategy.clone(), session.read_viewed(call.argument)?);
            session.show_view(move |view| Ok(Body::Trace(view.trace(strategy.info(), &*program)?).into()))
        },
    },
    Command {
        name: "unfold",
        argument: Argument::Optional("[N]"),
        access: Access::Shows,
        summary: "the last trace, with its first fold open, or the one that holds step N",
        example: ":set hide arithmetic\n:trace abs (1 + 2 * 3)\n:unfold",
        takes: Takes::Words(NO_CANDIDATES),
        run: unfold,
    },
    Command {
        name: "derive",
        argument: Argument::Needed("[x=v, … |-] e"),
        access: Access::Shows,
        summary: "the derivation tree of a big step, or of the first small step",
        example: ":environment\n:derive x=1 |- x + 2",
        takes: Takes::Code,
        run: |session, call| session.grow_derivation(call.argument).and_then(|explorer| session.show_tree(explorer)),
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

    /// The tree of a judgment, as far as the limit allows.
    pub(in crate::session) fn grow_derivation(&mut self, text: &Snippet) -> Result<Explorer, Error> {
        let mut explorer = self.plant(text)?;
        explorer.go_to(u64::MAX, self.state.settings.view_budget());
        Ok(explorer)
    }

    /// The tree of a judgment, just after its first event.
    pub(super) fn plant(&mut self, text: &Snippet) -> Result<Explorer, Error> {
        let program = self.read_judgment(text)?;
        // Two large trees are never held at once.
        self.last_view = None;
        Ok(Explorer::new(program.derive(self.state.settings.style)?))
    }
}

fn unfold(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let no_trace = || Error::usage("the last view is no trace of small steps").hint("first use `:trace`");
    let view = session.last_view.as_mut().ok_or_else(no_trace)?;
    let Body::Trace(trace) = *(view.draw)(&view.viewpoint)?.body else { return Err(no_trace()) };
    let listed =
        trace.lines.iter().filter_map(|line| if let LineKind::Step(step) = line.kind { Some(step) } else { None });
    let bounds: Vec<u64> = [0].into_iter().chain(listed).chain([trace.end.steps.ok_or_else(no_trace)? + 1]).collect();
    let wanted = (!call.argument.text().is_empty()).then(|| number(call)).transpose()?;
    let mut folds = bounds.windows(2).take(view.viewpoint.shown()).map(|pair| pair[0] + 1..pair[1]);
    let fold = folds.find(|steps| wanted.map_or(!steps.is_empty(), |step| steps.contains(&step)));
    view.viewpoint.unfolded.push(fold.ok_or_else(|| match wanted {
        Some(step) => Error::usage(format!("step {step} is in no fold")).hint("give the number of a hidden step"),
        None => Error::usage("the trace has no fold to open"),
    })?);
    (view.draw)(&view.viewpoint)
}
