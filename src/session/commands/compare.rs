//! One term under several strategies.

use std::rc::Rc;

use super::{Access, Argument, Call, Command, Takes};
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::base::watch::Halt;
use crate::base::words::listed;
use crate::doc::{Doc, Role};
use crate::language::{Expr, Program, Stepper, Strategy, Watched};
use crate::ml::syntax::Detail;
use crate::session::Session;
use crate::session::reading::expression_if_name;
use crate::session::state::State;
use crate::session::viewpoint::{LINE_ROOM, Viewpoint};
use crate::view::{Body, Comparison, Reply, Table};

pub(super) const COMMANDS: &[Command] = &[Command {
    name: "compare",
    argument: Argument::Needed("[NAME,NAME…:] e"),
    access: Access::Shows,
    summary: "outcome, result and counts under several strategies",
    example: ":compare eager,lazy,need: (\\x. x * x) (1 + 2)",
    takes: Takes::StrategiesAndCode,
    run: compare,
}];

/// How far traces are followed side by side.
const STEPS_COMPARED: u64 = 1000;

type Entrant = (Rc<dyn Strategy>, Box<dyn Program>);

fn compare(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let (names, text) = match strategy_list(call.argument) {
        Some((names, text)) => (names, text),
        None => (usual_strategies(&session.state, call.argument), call.argument.clone()),
    };
    let mut entrants: Vec<Entrant> = Vec::new();
    for strategy in names.iter().map(|name| session.state.strategy_named(name)).collect::<Result<Vec<_>, _>>()? {
        let program = session.read_program(&*strategy, &text, expression_if_name)?;
        entrants.push((strategy, program));
    }
    session.show_view(move |view| {
        let result = |(strategy, program): &Entrant| {
            let run = program.run(view.settings.view_budget(), view.settings.forced_parts());
            view.evaluation(strategy.info(), &run)
        };
        let results = entrants.iter().map(result).collect();
        let subject = entrants[0].1.subject().show(&mut view.printer(LINE_ROOM));
        let parting = if view.detail == Detail::Brief { parting(&entrants, view).ok().flatten() } else { None };
        Ok(Body::Compare(Comparison { subject, results, partings: parting.into_iter().collect() }).into())
    })
}

/// The main four; or for a term of the current strategy's own language, each that can read it.
fn usual_strategies<'a>(state: &'a State, text: &Snippet) -> Vec<&'a str> {
    let read =
        |strategy: &Rc<dyn Strategy>| strategy.language().read(text, &state.context()).map(|input| input.is_some());
    match read(&state.strategy) {
        Ok(is_own) => {
            let is_usual = |strategy: &&Rc<dyn Strategy>| match is_own {
                true => read(strategy).unwrap_or(false),
                false => strategy.info().is_main,
            };
            state.strategies.iter().filter(is_usual).map(|strategy| &*strategy.info().name).collect()
        }
        Err(_) => vec![&state.strategy.info().name],
    }
}

/// The names before a lone `:`, and the text after it.
fn strategy_list(argument: &Snippet) -> Option<(Vec<&str>, Snippet)> {
    let (list, rest) = argument.text().split_once(':').filter(|(_, rest)| !rest.starts_with(['=', ':']))?;
    let is_name =
        |name: &&str| !name.is_empty() && name.chars().all(|c| c != 'λ' && (c.is_alphanumeric() || "-_./".contains(c)));
    let names: Vec<&str> = list.split(',').map(str::trim).collect();
    names.iter().all(is_name).then(|| (names, argument.slice(argument.span.end() - rest.len(), argument.span.end())))
}

/// Where the traces of the small-step strategies first part, and what each has then.
fn parting(entrants: &[Entrant], view: &Viewpoint) -> Result<Option<(Doc, Table)>, Halt> {
    let (mut names, mut steppers): (Vec<&str>, Vec<Box<dyn Stepper>>) = Default::default();
    for (strategy, program) in entrants {
        if let Watched::Steps(stepper) = program.watch()? {
            names.push(&strategy.info().name);
            steppers.push(stepper);
        }
    }
    for step in (1..=STEPS_COMPARED.min(view.settings.view_budget().steps)).take_while(|_| names.len() > 1) {
        let next = |stepper: &mut Box<dyn Stepper>| stepper.step()?.then(|| stepper.term()).transpose();
        let terms: Vec<Option<Expr>> = steppers.iter_mut().map(next).collect::<Result<_, Halt>>()?;
        if terms.iter().all(Option::is_none) {
            break;
        }
        if all_equal(&terms)? {
            continue;
        }
        let mut printer = view.printer(LINE_ROOM);
        let row = |((name, rule), term): ((&&str, &str), Option<Expr>)| {
            let shown = term.map_or(Doc::of(Role::Faint, "no step"), |term| {
                term.show(&mut printer).with(Role::Plain, "   ").with(Role::Rule, rule)
            });
            (Doc::of(Role::Name, name), shown)
        };
        let table = names.iter().zip(steppers.iter().map(|stepper| stepper.rule())).zip(terms).map(row).collect();
        return Ok(Some((Doc::prose(Role::Plain, &format!("{} part at step {step}", listed(&names, "and"))), table)));
    }
    Ok(None)
}

fn all_equal(terms: &[Option<Expr>]) -> Result<bool, Halt> {
    for pair in terms.windows(2) {
        match pair {
            [Some(left), Some(right)] if left.equals(&**right)? => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}
