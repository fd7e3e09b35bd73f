//! `:help`: the commands, one command, or a topic.

use super::{Access, Argument, Call, Command, GROUPS, Takes, all, columns, find};
use crate::base::error::Error;
use crate::base::words::{clipped, nearest};
use crate::doc::{Doc, Role};
use crate::session::Session;
use crate::session::preludes::PRELUDES;
use crate::session::settings::{SETTINGS, setting_named};
use crate::view::{Body, Reply};

pub(super) const COMMANDS: &[Command] = &[Command {
    name: "help",
    argument: Argument::Optional("[TOPIC]"),
    access: Access::Shows,
    summary: "the commands; or one of them, with an example; or a topic",
    example: ":help trace",
    takes: Takes::Words(|_, _| topics().map(String::from).collect()),
    run: help,
}];

type Topic = (&'static str, fn(&Session) -> Doc);

const TOPICS: [Topic; 11] = [
    ("language", |_| columns(LANGUAGE.map(|(what, code)| (Doc::of(Role::Faint, what), Doc::of(Role::Plain, code))))),
    ("strategies", Session::list_strategies),
    ("notations", Session::list_notations),
    ("dialects", |_| columns(DIALECTS.map(|(what, has)| (Doc::of(Role::Faint, what), Doc::prose(Role::Plain, has))))),
    ("settings", |session| session.list_settings(SETTINGS)),
    ("systems", |_| uses(&SYSTEMS)),
    ("dops", |_| uses(&DOPS)),
    ("trees", |_| uses(&TREES)),
    ("sheets", |_| uses(&SHEETS)),
    ("hosts", |_| uses(&HOSTS)),
    ("preludes", |_| {
        columns(
            PRELUDES
                .iter()
                .map(|prelude| (Doc::of(Role::Name, prelude.name), Doc::prose(Role::Plain, prelude.summary))),
        )
    }),
];

const DIALECTS: [(&str, &str); 5] = [
    ("ocaml", "a first course's OCaml, with most of `List`, `String`, `Char` and `Option`, and `Printf.printf`"),
    ("sml", "the core of Standard ML, with most of `List`, `ListPair`, `String`, `Char`, `Int` and `Real`"),
    ("racket", "the core of Racket and its teaching languages, with `struct`, `match`, lists, strings and checks"),
    ("refused", "modules of your own, objects, macros, arrays, files, input and exact fractions"),
    ("different", "integers do not overflow, and operands are evaluated left to right"),
];

const SYSTEMS: [(&str, &str); 9] = [
    (":strategy types/stlc", "a shipped system of rules; `:strategy` lists them"),
    (":source types/stlc", "its text, to copy into a `.rules` file, or to `import` there"),
    (":load mine.rules", "check a file, and make it the strategy `mine`; `:reload` reads it again"),
    (":rules", "its grammar and its rules, typeset"),
    ("TERM", "run its steps, or compute the outputs of a judgment"),
    ("JUDGMENT with ?", "find what the `?` can be"),
    ("typing: TERM", "ask the judgment of that name"),
    (":outcomes TERM", "every result, where rules overlap"),
    (":test", "look for counterexamples to its properties"),
];

const TREES: [(&str, &str); 5] = [
    (":derive e", "draw a derivation; `:typing e` draws a typing one"),
    (":explore e", "grow it on demand"),
    (":check JUDGMENT by RULE { … }", "check your own, with its premises between the braces, and `;` between them"),
    (":check", "the same for an outline or bars, as `:derive` draws them, on the lines that follow"),
    (":export tree.drv", "write the last tree in braces; `.svg`, `.png`, `.pdf` and `.tex` draw it"),
];

const SHEETS: [(&str, &str); 6] = [
    ("stepl sheet hw.toml", "write an assignment's handout; `--key` gives its answers"),
    (":student NAME", "in a handout: whose answers these are"),
    (":question NAME", "start an answer, which is a `:check`, an `:answer` or some definitions"),
    ("stepl mine.stepl", "see which of your steps are wrong"),
    ("stepl grade hw.toml FILES", "mark files, folders or a zip; `--csv` writes the marks"),
    ("stepl check FILES", "give a verdict on each claim, with no sheet"),
];

const HOSTS: [(&str, &str); 3] = [
    ("stepl kernel install", "register the kernel `stepl` with Jupyter"),
    ("stepl lsp", "serve an editor with errors, verdicts, hover and completion"),
    ("web/build", "in stepl's source: write the playground, which is one web page"),
];

const DOPS: [(&str, &str); 7] = [
    (":source while-big", "a shipped semantics, to copy into a `.dops` file and extend"),
    (":load mine.dops", "check a spec, and make it the strategy `mine`"),
    (":reload", "read it again after an edit"),
    (":rules", "its grammar and its rules"),
    ("TERM, INPUT", "run a term; the input may have a default"),
    ("let x = TERM", "name a term, or see a value"),
    (":show resumption", "what the waiting rule will do, in `:explore`"),
];

/// One line of the `ml` notation for each feature. A test runs them.
const LANGUAGE: [(&str, &str); 16] = [
    ("arithmetic", "(7 / 2 + 7 mod 2) * 3 <= 12 && 1 <> 2"),
    ("functions", "(\\x y. x - y) 5 3"),
    ("local names", "let x = 2 in if x = 2 then x * x else 0"),
    ("definitions", "let square n = n * n"),
    ("recursion", "let rec fact n = if n = 0 then 1 else n * fact (n - 1)"),
    ("tuples", "let (a, b) = (1, true) in a"),
    ("records", "{x=1, y=2}.x"),
    ("unions", "case [some=1] of [some=n] => n | [none=()] => 0"),
    ("lists", "case 1 :: [2, 3] of [] => 0 | first :: rest => first"),
    ("data types", "type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree"),
    ("text", "print (\"one\" ^ \"two\")"),
    ("loops", "for i = 1 to 3 do print i done"),
    ("continuations", "1 + letcc k in 10 * k 2"),
    ("references", "let r = ref 0 in r := !r + 1; !r"),
    ("exceptions", "try 1 + raise 2 with n => n * 10"),
    ("comments", "1 (* nested *) -- or to the end of the line"),
];

/// What to type, and what it does.
fn uses(rows: &[(&str, &str)]) -> Doc {
    columns(rows.iter().map(|(code, what)| (Doc::of(Role::Plain, code), Doc::prose(Role::Plain, what))))
}

fn topics() -> impl Iterator<Item = &'static str> {
    TOPICS.iter().map(|(name, _)| *name).chain(all().map(|command| command.name))
}

fn help(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let topic = call.argument.text().trim_start_matches(':');
    let page = if topic.is_empty() || topic == "commands" {
        overview()
    } else if let Some((_, page)) = TOPICS.iter().find(|(name, _)| *name == topic) {
        page(session)
    } else if let Ok(command) = find(topic, true) {
        let example = command.example.lines().map(|line| Doc::of(Role::Plain, &format!("  {line}")));
        let lead = [
            Doc::of(Role::Keyword, &command.usage()),
            Doc::prose(Role::Plain, command.summary),
            Doc::of(Role::Faint, "Try:"),
        ];
        Doc::stack(lead.into_iter().chain(example))
    } else if let Ok(setting) = setting_named(topic) {
        session.list_settings([setting])
    } else if let Ok(strategy) = session.state.strategy_named(topic) {
        let info = strategy.info();
        Doc::prose(Role::Plain, &format!("{}: {}. `:rules {0}` shows its rules.", info.name, info.summary))
    } else {
        return Err(Error::usage(format!("there is no help on `{}`", clipped(topic)))
            .hint(format!("the nearest is `:help {}`", nearest(topic, topics()).unwrap_or_default())));
    };
    Ok(Body::Ok(page).into())
}

fn overview() -> Doc {
    let mut rows = Vec::new();
    for (heading, tables) in GROUPS {
        rows.push((Doc::of(Role::Heading, heading), Doc::new()));
        let row = |command: &Command| {
            (Doc::of(Role::Keyword, &format!("  {}", command.usage())), Doc::prose(Role::Plain, command.summary))
        };
        rows.extend(tables.iter().copied().flatten().map(row));
    }
    let more = format!(
        "Type an expression to run it, or `let x = e` to define a name. `:help NAME` has an example of each command. \
         Other topics: {}.",
        TOPICS.map(|(name, _)| name).join(", ")
    );
    Doc::stack([columns(rows), Doc::new(), Doc::prose(Role::Faint, &more)])
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use crate::{Input, Options, Session};

    #[test]
    fn each_line_about_the_language_runs() {
        let mut session = Session::new(Options::default()).unwrap();
        for (_, code) in super::LANGUAGE {
            let mut failures = Vec::new();
            let collect = |reply: crate::Reply| {
                failures.push(reply.is_failure());
                ControlFlow::Continue(())
            };
            session.run(Input::Entry(code), collect).unwrap();
            assert_eq!(failures, [false], "{code}");
        }
    }
}
