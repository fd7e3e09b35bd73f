//! Every way to reduce a term.

use super::{Access, Argument, Call, Command, Takes};
use crate::base::error::Error;
use crate::base::watch;
use crate::doc::{Doc, Role};
use crate::language::{Program, Reached, Reductions, Watched};
use crate::ml::rules::every_reduction;
use crate::ml::syntax::Printer;
use crate::ml::term::{Has, Meaning, Term};
use crate::session::Session;
use crate::session::reading::{Subject, expression_if_name};
use crate::session::viewpoint::{LINE_ROOM, Viewpoint};
use crate::view::{Body, Graph, Reply};

pub(super) const COMMANDS: &[Command] = &[Command {
    name: "graph",
    argument: Argument::Needed("e"),
    access: Access::Shows,
    summary: "every path of reductions, with α-equal terms merged",
    example: ":graph (\\x. x x) ((\\y. y) z)",
    takes: Takes::Code,
    run: graph,
}];

fn graph(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    match session.read_subject(call.argument)? {
        Subject::Own(program) => graph_of_steps(session, &*program),
        Subject::Ml(term) => {
            session.typecheck_term(&term, call.argument)?;
            graph_of_redexes(session, &expression_if_name(term))
        }
    }
}

fn graph_of_steps(session: &mut Session, program: &dyn Program) -> Result<Reply, Error> {
    let Watched::Steps(stepper) = program.watch()? else {
        return Err(Error::usage(format!("`{}` takes no small steps here, so there is no graph", session.strategy()))
            .hint("`:derive` shows its tree, and `:outcomes` every result"));
    };
    let start = Reached::new(stepper)?;
    session.show_view(move |view| {
        let found = Reductions::explore(start.clone(), view.shown().max(1), view.settings.view_budget());
        Ok(view.graph(found, |state, printer| state.term.show(printer)))
    })
}

fn graph_of_redexes(session: &mut Session, term: &Term) -> Result<Reply, Error> {
    let start = term.erased()?.unfolded(Meaning::Expression)?;
    if start.has(Has::EFFECT) {
        return Err(Error::usage("`:graph` cannot follow a term that uses the store, `return`, `raise` or `try`")
            .hint("use `:trace` under `:eager` or `:lazy`"));
    }
    session.show_view(move |view| {
        let found = every_reduction(&start, view.shown().max(1), view.settings.view_budget());
        Ok(view.graph(found, |term, printer| printer.term(term)))
    })
}

impl Viewpoint {
    fn graph<V>(&self, found: Reductions<V>, show: fn(&V, &mut Printer) -> Doc) -> Reply {
        let _reporting = watch::reporting();
        let mut printer = self.printer(LINE_ROOM);
        let graph = Graph {
            nodes: found.terms.iter().map(|term| show(term, &mut printer)).collect(),
            edges: found.edges,
            normal_form: found.ends.first().copied(),
            unexplored: found.unexplored,
            cut_off: found.cut_off.map(|why| Doc::prose(Role::Plain, &why)),
        };
        Body::Graph(graph).into()
    }
}
