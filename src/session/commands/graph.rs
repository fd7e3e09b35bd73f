//! Every way to reduce a term.

use super::{Call, Command, Takes};
use crate::base::error::Error;
use crate::base::watch;
use crate::doc::{Doc, Role};
use crate::ml::rules::Reductions;
use crate::ml::term::{Has, Meaning};
use crate::session::Session;
use crate::session::viewpoint::LINE_ROOM;
use crate::view::{Body, Graph, Reply};

pub(super) const COMMANDS: &[Command] = &[Command {
    name: "graph",
    argument: "e",
    summary: "every path of reductions, with α-equal terms merged",
    example: ":graph (\\x. x x) ((\\y. y) z)",
    takes: Takes::Code,
    run: graph,
}];

fn graph(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let start = session.read_viewed_term(call.argument)?.erased()?.unfolded(Meaning::Expression)?;
    if start.has(Has::EFFECT) {
        return Err(Error::usage("`:graph` cannot follow a term that uses the store, `return`, `raise` or `try`")
            .hint("use `:trace` under `:eager` or `:lazy`"));
    }
    session.show_view(move |view| {
        let found = Reductions::explore(&start, view.shown().max(1), view.settings.view_budget());
        watch::relax();
        let mut printer = view.printer(LINE_ROOM);
        let graph = Graph {
            nodes: found.terms.iter().map(|term| printer.term(term)).collect(),
            edges: found.edges,
            normal_form: found.normal_form,
            unexplored: found.unexplored,
            cut_off: found.cut_off.map(|why| Doc::prose(Role::Plain, &why)),
        };
        Ok(Body::Graph(graph).into())
    })
}
