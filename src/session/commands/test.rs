//! `:test`, which looks for counterexamples to the properties of the current system.

use super::{Access, Argument, Call, Command, Takes};
use crate::base::error::Error;
use crate::base::watch;
use crate::base::words::{clipped, listed};
use crate::derivation::{Explorer, Extent};
use crate::doc::{Doc, Role};
use crate::language::{Counterexample, Tested};
use crate::session::Session;
use crate::session::viewpoint::LINE_ROOM;
use crate::view::{Body, Failure, Property, Reply, Testing};

pub(super) const COMMANDS: &[Command] = &[Command {
    name: "test",
    argument: Argument::Optional("[PROPERTY]"),
    access: Access::Claims,
    summary: "look for a counterexample to a system's properties",
    example: ":strategy types/stlc\n:set tests 100\n:test Progress",
    takes: Takes::Words(|session, _| {
        session.state.strategy.properties().iter().flat_map(|properties| properties.names()).map(String::from).collect()
    }),
    run: test,
}];

fn test(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let strategy = session.state.strategy.clone();
    let Some(properties) = strategy.properties().filter(|properties| !properties.names().is_empty()) else {
        return Err(Error::usage(format!("`{}` states no properties", session.strategy())).hint(
            "in a `.rules` file, a property is written as a rule is, with a bar of `=`; `:source types/stlc` has some",
        ));
    };
    let names = properties.names();
    let (tests, seed) = (session.state.settings.tests, session.state.settings.seed);
    let mut testing = Testing { seed, properties: Vec::new() };
    for index in chosen(&names, call.argument.text())? {
        let tested = properties.test(index, tests, seed);
        let is_stopped = tested.halt.is_some();
        testing.properties.push(session.property(names[index], tested)?);
        if is_stopped {
            break;
        }
    }
    Ok(Body::Test(testing).into())
}

/// The places of the properties that are asked for: all of them, if none is named.
fn chosen(names: &[&str], asked: &str) -> Result<Vec<usize>, Error> {
    let place = |word: &str| {
        let exact = names.iter().position(|name| *name == word);
        exact.or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(word))).ok_or_else(|| {
            let known: Vec<String> = names.iter().map(|name| format!("`{name}`")).collect();
            Error::usage(format!("there is no property `{}`", clipped(word)))
                .hint(format!("give {}", listed(&known, "or")))
        })
    };
    match asked.trim() {
        "" => Ok((0..names.len()).collect()),
        whole if let Ok(index) = place(whole) => Ok(vec![index]),
        words => words.split([' ', ',']).filter(|word| !word.is_empty()).map(place).collect(),
    }
}

impl Session {
    /// The last blocked tree is also kept for `:export`.
    fn property(
        &mut self,
        name: &str,
        Tested { tests, undecided, unused, counterexample, halt }: Tested,
    ) -> Result<Property, Error> {
        let (view, _reporting) = (self.viewpoint(), watch::reporting());
        let stopped = halt.map(|halt| Doc::prose(Role::Plain, &halt.explain()));
        let mut property = Property {
            name: name.into(),
            tests,
            undecided,
            unused,
            counterexample: None,
            failures: Vec::new(),
            stopped,
        };
        let Some(Counterexample { values, failures }) = counterexample else { return Ok(property) };
        let mut printer = view.printer(LINE_ROOM);
        let values = values.iter().map(|(name, value)| (Doc::of(Role::Meta, name), value.show(&mut printer)));
        property.counterexample = Some(values.collect());
        for (why, tree) in failures {
            let mut failure = Failure { reason: why.show(&printer), tree: None };
            if let Some(mut explorer) = tree.map(Explorer::new) {
                explorer.go_to(u64::MAX, view.settings.view_budget());
                explorer.focus_on_root();
                failure.tree = Some(view.picture(&explorer, Extent::Tree, false));
                self.show_tree(explorer)?;
            }
            property.failures.push(failure);
        }
        Ok(property)
    }
}
