//! Loading and saving.

use super::{Access, Argument, Call, Command, NO_CANDIDATES, Takes};
use crate::base::error::Error;
use crate::base::hash::stable_hash;
use crate::base::words::{clipped, counted, near};
use crate::doc::{Doc, Role};
use crate::render::export::Authorship;
use crate::session::define::equation;
use crate::session::journal::{attachment, is_saved_session};
use crate::session::preludes::{all_preludes, prelude_named};
use crate::session::viewpoint::RESULT_ROOM;
use crate::session::{Session, books};
use crate::view::{Body, Reply};

pub(super) const COMMANDS: &[Command] = &[
    Command {
        name: "load",
        argument: Argument::Needed("FILE-or-PRELUDE"),
        access: Access::Loads,
        summary: "run a file or a prelude: all of it, or after an error none",
        example: ":load streams\n:lazy\ntake 5 primes",
        takes: Takes::Path(|_, _| prelude_names().collect()),
        run: |session, call| match (prelude_named(call.argument.text()), attachment(call.whole)) {
            (Some(prelude), _) => session.load_prelude(prelude),
            (None, Some(text)) => session.load_saved_spec(call.argument.text(), &text),
            (None, None) => session.load_file(&session.resolve(call.argument)?),
        },
    },
    Command {
        name: "reload",
        argument: Argument::Absent,
        access: Access::Controls,
        summary: "load again the files that have been loaded",
        example: ":reload",
        takes: Takes::Nothing,
        run: reload,
    },
    Command {
        name: "source",
        argument: Argument::Needed("PRELUDE-or-NAME"),
        access: Access::Shows,
        summary: "the text of a prelude, a spec or a definition",
        example: ":source map",
        takes: Takes::Words(|session, _| {
            prelude_names().chain(session.state.scope.names().map(String::from)).collect()
        }),
        run: source,
    },
    Command {
        name: "save",
        argument: Argument::Needed("FILE"),
        access: Access::Writes,
        summary: "write the session as a script; `stepl -i FILE` restores it",
        example: "let answer = 42\n:save mine.stepl",
        takes: Takes::Path(NO_CANDIDATES),
        run: save,
    },
];

fn prelude_names() -> impl Iterator<Item = String> {
    all_preludes().map(|prelude| prelude.name.into())
}

fn save(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let path = session.destination(call)?;
    let (script, inputs) = session.saved();
    let authorship = |old: &[u8]| match is_saved_session(old) {
        true if session.state.restored.contains(&stable_hash(old)) => Authorship::Untouched,
        true => Authorship::Edited,
        false => Authorship::Foreign,
    };
    let backup = session.write_file(call, &path, script.as_bytes(), authorship)?;
    session.state.restored.push(stable_hash(script.as_bytes()));
    Ok(Reply::ok(&format!("saved {} to {}{backup}", counted(inputs as u64, "input"), path.display())))
}

fn reload(session: &mut Session, _call: &Call) -> Result<Reply, Error> {
    let before = session.state.clone();
    let (mut lines, mut has_failed_inside) = (Vec::new(), false);
    for path in before.loaded.iter().filter(|path| !session.reading.contains(path)).collect::<Vec<_>>() {
        match session.load_file(path) {
            Ok(reply) => {
                has_failed_inside |= reply.has_failed_inside;
                if let Body::Ok(line) = *reply.body {
                    lines.push(line);
                }
            }
            Err(error) => {
                session.state = before.clone();
                return Err(error);
            }
        }
    }
    let reply =
        if lines.is_empty() { Reply::ok("no file has been loaded") } else { Body::Ok(Doc::stack(lines)).into() };
    Ok(Reply { has_failed_inside, ..reply })
}

fn source(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let (name, scope) = (call.argument.text(), &session.state.scope);
    let def = match name.rsplit_once('@').and_then(|(name, version)| Some((name, version.parse::<usize>().ok()?))) {
        Some((name, version)) => version.checked_sub(1).and_then(|index| scope.versions(name).get(index)),
        None => scope.get(name),
    };
    let spec = session.state.specs.iter().find(|spec| spec.name == name).map(|spec| &*spec.source.text);
    let text = spec.or(prelude_named(name).map(|prelude| prelude.text)).or(def.map(|def| def.origin.0.text.text()));
    let text = text.or(books::system_for(name).map(|system| system.text));
    if let Some(term) = session.state.named.get(name).filter(|_| text.is_none()) {
        return Ok(Body::Ok(equation(name, &term.show(&mut session.viewpoint().printer(RESULT_ROOM)))).into());
    }
    let text = text.ok_or_else(|| {
        let near = near(name, all_preludes().map(|prelude| prelude.name).chain(scope.names()));
        Error::scope(format!("`{}` is no prelude, and is not defined", clipped(name))).hint(
            near.map_or("`:help preludes` and `:bindings` list them".into(), |near| format!("the nearest is `{near}`")),
        )
    })?;
    Ok(Body::Ok(Doc::of(Role::Plain, text.trim_end())).into())
}
