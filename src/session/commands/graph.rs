//! Every way to reduce a term, and every way in which that can end.

use super::{Access, Argument, Call, Command, Takes};
use crate::base::bulk::until_halted;
use crate::base::error::Error;
use crate::base::watch::Halt;
use crate::base::words::counted;
use crate::doc::{Doc, Role};
use crate::language::{Program, Reached, Reductions, Run, Turn, Vertex, Watched};
use crate::ml::rules::{AnyOrder, every_reduction};
use crate::ml::syntax::Printer;
use crate::ml::term::{Has, Meaning, Term};
use crate::session::Session;
use crate::session::reading::{Subject, expression_if_name};
use crate::session::viewpoint::{LINE_ROOM, Viewpoint};
use crate::view::{Body, Graph, Outcomes, Reply, Way};

pub(super) const COMMANDS: &[Command] = &[
    Command {
        name: "graph",
        argument: Argument::Needed("e"),
        access: Access::Shows,
        summary: "every path of reductions, with α-equal terms merged",
        example: ":graph (\\x. x x) ((\\y. y) z)",
        takes: Takes::Code,
        run: graph,
    },
    Command {
        name: "reduce",
        argument: Argument::Needed("e"),
        access: Access::Shows,
        summary: "open a trace in which `:choose` takes any redex, whatever the strategy",
        example: ":reduce (1 + 2) * (3 + 4)\n:choose 2",
        takes: Takes::Code,
        run: |session, call| match session.read_subject(call.argument)? {
            Subject::Own(program) => session.open_trace(program),
            Subject::Ml(term) => {
                pure(session, call, term).and_then(|term| session.open_trace(Box::new(AnyOrder::new(term))))
            }
        },
    },
    Command {
        name: "outcomes",
        argument: Argument::Needed("e"),
        access: Access::Shows,
        summary: "every result that the rules allow, each with a shortest way to it",
        example: ":outcomes (1 + 2) * (3 + 4)",
        takes: Takes::Code,
        run: outcomes,
    },
];

/// Of a longer way than this, only the steps with a choice are listed.
const TURNS_SHOWN: usize = 24;

fn outcomes(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let (program, strategy) = (session.read_viewed(call.argument)?, session.state.strategy.clone());
    session.show_view(move |view| {
        let found = program.outcomes(view.settings.view_budget(), view.settings.forced_parts());
        let way = |(run, end): &(Run, usize)| Way {
            end: view.evaluation(strategy.info(), run),
            turns: route(&found.paths.to(*end)),
        };
        let results: Vec<Way> = view.promptly(|| until_halted(&found.results).take(view.shown()).map(way).collect());
        let omitted = (found.results.len() - results.len()) as u64;
        let cut_off = found.cut_off.map(|why| Doc::prose(Role::Plain, &why));
        Ok(Body::Outcomes(Outcomes { results, omitted, cut_off, may_loop: found.may_loop }).into())
    })
}

/// `Assign, Par-R (:choose 2), …`: enough to go the same way in `:step`.
fn route(turns: &[Turn]) -> Vec<Doc> {
    let named = |Turn { rule, choice }: &Turn| {
        let choice = choice.map(|number| format!(" (:choose {number})"));
        Doc::of(Role::Rule, rule).with(Role::Faint, &choice.unwrap_or_default())
    };
    if turns.len() <= TURNS_SHOWN {
        return turns.iter().map(named).collect();
    }
    let takes_first = |turn: &Turn| turn.choice.is_none_or(|number| number == 1);
    let stretch = |turns: &[Turn]| match turns {
        [only] => named(only),
        _ => Doc::of(Role::Faint, &counted(turns.len() as u64, "step")),
    };
    let mut stretches = turns.chunk_by(|one, next| takes_first(one) && takes_first(next)).map(stretch);
    let mut listed: Vec<Doc> = stretches.by_ref().take(4 * TURNS_SHOWN).collect();
    listed.extend(stretches.next().map(|_| Doc::of(Role::Faint, "…")));
    listed
}

fn graph(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    match session.read_subject(call.argument)? {
        Subject::Own(program) => graph_of_steps(session, &*program),
        Subject::Ml(term) => pure(session, call, term).and_then(|start| graph_of_redexes(session, start)),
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

/// A term with its names unfolded, if it can be reduced in any order.
fn pure(session: &mut Session, call: &Call, term: Term) -> Result<Term, Error> {
    session.typecheck_term(&term, call.argument)?;
    let start = expression_if_name(term).erased()?.unfolded(Meaning::Expression)?;
    if start.has(Has::EFFECT) {
        return Err(Error::usage(format!(
            "`:{}` cannot follow a term that uses the store, `return`, `raise` or `try`",
            call.name
        ))
        .hint("use `:trace` under `:eager` or `:lazy`"));
    }
    Ok(start)
}

fn graph_of_redexes(session: &mut Session, start: Term) -> Result<Reply, Error> {
    session.show_view(move |view| {
        let found = every_reduction(&start, view.shown().max(1), view.settings.view_budget());
        Ok(view.graph(found, |term, printer| printer.term(term)))
    })
}

impl Viewpoint {
    fn graph<V: Vertex>(&self, mut found: Reductions<V>, show: fn(&V, &mut Printer) -> Doc) -> Reply {
        self.promptly(|| {
            let most = self.shown().max(1);
            if found.terms.len() > most {
                found.cut_to(most);
                found.cut_off.get_or_insert(Halt::Interrupted.explain());
            }
            let mut printer = self.printer(LINE_ROOM);
            Reply::from(Body::Graph(Graph {
                nodes: until_halted(&found.terms).map(|term| show(term, &mut printer)).collect(),
                edges: found.edges.clone(),
                ends: found.ends.clone(),
                unexplored: found.unexplored.clone(),
                cut_off: found.cut_off.as_ref().map(|why| Doc::prose(Role::Plain, why)),
            }))
        })
    }
}
