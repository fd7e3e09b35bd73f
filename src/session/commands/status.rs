//! What the session holds, and starting again.

use super::{Access, Argument, Call, Command, NO_CANDIDATES, Takes};
use crate::base::error::Error;
use crate::base::words::counted;
use crate::doc::{Doc, Role};
use crate::ml::term::Def;
use crate::session::Session;
use crate::session::define::equation;
use crate::session::preludes::PRELUDES;
use crate::session::viewpoint::{LINE_ROOM, NODE_ROOM};
use crate::view::{Body, Reply};

pub(super) const COMMANDS: &[Command] = &[
    Command {
        name: "bindings",
        argument: Argument::Absent,
        access: Access::Shows,
        summary: "the names that are defined",
        example: "let two = 1 + 1\n:bindings",
        takes: Takes::Nothing,
        run: bindings,
    },
    Command {
        name: "store",
        argument: Argument::Absent,
        access: Access::Shows,
        summary: "what each location holds",
        example: "let r = ref 0\nr := 5\n:store",
        takes: Takes::Nothing,
        run: store,
    },
    Command {
        name: "history",
        argument: Argument::Optional("[N]"),
        access: Access::Shows,
        summary: "the last 20 entries, or the last N",
        example: "1 + 1\n:history",
        takes: Takes::Words(NO_CANDIDATES),
        run: history,
    },
    Command {
        name: "reset",
        argument: Argument::Absent,
        access: Access::Controls,
        summary: "forget the bindings and the store; strategy and settings stay",
        example: "let two = 1 + 1\n:reset\n:bindings",
        takes: Takes::Nothing,
        run: reset,
    },
    Command {
        name: "quit",
        argument: Argument::Absent,
        access: Access::Controls,
        summary: "leave; so does Ctrl-D",
        example: ":quit",
        takes: Takes::Nothing,
        run: |_, _| Ok(Body::Quit.into()),
    },
];

fn bindings(session: &mut Session, _call: &Call) -> Result<Reply, Error> {
    let (view, state) = (session.viewpoint(), &session.state);
    let mut printer = view.printer(NODE_ROOM);
    let is_from = |def: &Def, name: &str| def.origin.0.text.source.name == name;
    let current = || state.scope.all().iter().filter(|def| state.scope.is_current(def));
    let preludes: Vec<(&str, String)> = PRELUDES.iter().map(|prelude| (prelude.name, prelude.source_name())).collect();
    let mut lines = Vec::new();
    for (prelude, source) in &preludes {
        let names: Vec<&str> = current().filter(|def| is_from(def, source)).map(|def| &*def.name).collect();
        if !names.is_empty() {
            lines.push(Doc::of(Role::Faint, &format!("{prelude}: ")).then(&Doc::prose(Role::Name, &names.join(" "))));
        }
    }
    if let Some(library) = state.scope.library() {
        let names = library.all().iter().filter(|def| state.scope.is_current(def)).map(|def| &*def.name);
        let heading = Doc::of(Role::Faint, &format!("{}: ", state.notation.name()));
        lines.insert(0, heading.then(&Doc::prose(Role::Name, &names.collect::<Vec<_>>().join(" "))));
    }
    lines.extend(state.scope.types().iter().map(|declared| printer.declared(declared)));
    let own: Vec<_> = current().filter(|def| preludes.iter().all(|(_, source)| !is_from(def, source))).collect();
    let older = own.len().saturating_sub(view.shown());
    lines.extend(left_out(older, "older name"));
    lines.extend(own[older..].iter().map(|def| equation(&def.name, &printer.term(&def.expression()))));
    let named: Vec<_> = state.named.iter().take(view.shown()).collect();
    lines.extend(named.into_iter().rev().map(|(name, term)| equation(name, &term.show(&mut printer))));
    Ok(if lines.is_empty() { Reply::ok("nothing is defined") } else { Body::Ok(Doc::stack(lines)).into() })
}

fn store(session: &mut Session, _call: &Call) -> Result<Reply, Error> {
    let (view, store) = (session.viewpoint(), &session.state.store);
    if store.len() == 0 {
        return Ok(Reply::ok("the store is empty"));
    }
    let mut printer = view.printer(LINE_ROOM);
    let older = store.len().saturating_sub(view.shown());
    let cell = |(loc, held)| printer.location(loc).with(Role::Symbol, " ↦ ").then(&printer.term(held));
    Ok(Body::Ok(Doc::stack(left_out(older, "older cell").into_iter().chain(store.cells().skip(older).map(cell))))
        .into())
}

fn left_out(count: usize, noun: &str) -> Option<Doc> {
    (count > 0)
        .then(|| Doc::of(Role::Faint, &format!("… {}; to see more, raise `:set show`", counted(count as u64, noun))))
}

fn history(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let count = match call.argument.text() {
        "" => 20,
        text => text.parse().map_err(|_| Error::usage("`:history` takes a whole number").hint("try `:history 50`"))?,
    };
    let width = session.history.len().to_string().len();
    let line = |(index, entry): (usize, &String)| {
        let entry = entry.replace('\n', &format!("\n{}", " ".repeat(width + 2)));
        Doc::of(Role::Faint, &format!("{:>width$}  ", index + 1)).with(Role::Plain, &entry)
    };
    let entries = session.history.iter().enumerate().skip(session.history.len().saturating_sub(count));
    Ok(Body::Ok(Doc::stack(entries.map(line))).into())
}

fn reset(session: &mut Session, _call: &Call) -> Result<Reply, Error> {
    let old = std::mem::replace(&mut session.state, session.fresh.clone());
    let state = &mut session.state;
    (state.strategies, state.strategy, state.notation) = (old.strategies, old.strategy, old.notation);
    (state.settings, state.choices, state.journal) = (old.settings, old.choices, old.journal.after_reset());
    state.specs = old.specs;
    state.loaded = old.loaded.into_iter().filter(|path| crate::session::is_spec_file(path)).collect();
    state.show_prelude(state.settings.prelude);
    (session.open, session.last_view) = (None, None);
    Ok(Reply::ok("the bindings and the store are as they were at the start"))
}
