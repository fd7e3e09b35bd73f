//! The top level of a file, a paste or a line, as parts that are read and run one after another.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::bindings::{binding, distinct, name_in};
use super::datum::{self, Datum};
use super::names::{Translator, is_variable, primitive};
use super::plan::{Entry, Sort, Step, plan};
use super::refusals::missing;
use super::structs;
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::{Snippet, Source};
use crate::base::watch::Halt;
use crate::base::words::clipped;
use crate::ml::primitives::racket::{checks, forms};
use crate::ml::syntax::tokens::Tokens;
use crate::ml::syntax::{Item, Lexis, Notation};
use crate::ml::term::{Def, Definition, Has, Kind, Scope, Term, Walk};

pub(crate) struct Module {
    members: Vec<Member>,
    is_teaching: bool,
}

struct Member {
    text: Snippet,
    /// `None` for a command, or an item that is commented out.
    datum: Result<Option<Datum>, Error>,
}

/// What is to be read next.
pub(crate) struct Part {
    module: Rc<Module>,
    task: Task,
}

enum Task {
    Planned(Step),
    /// Gives a location to a name that was defined before the module and is assigned in it.
    Promote(Rc<Def>),
}

pub(crate) enum Action {
    Evaluate(Term),
    /// It raises if it fails.
    Check(Term),
    Define(Definition),
    /// A definition that the program did not write.
    Prepare(Definition),
    Nothing,
}

impl Module {
    /// The items of a module in the order in which they are to run, each as a [`Part`] or a command.
    pub(crate) fn arrange(items: Vec<Item>, scope: &Scope) -> Result<Vec<Item>, Halt> {
        let Some(source) = items.first().map(|first| first.text().source.clone()) else { return Ok(items) };
        let is_teaching = datum::is_teaching(&source.text);
        let has_header = source.text.lines().any(datum::is_header);
        let mut read: Vec<(Member, Item)> =
            items.into_iter().map(|item| (Member::of(&item, is_teaching), item)).collect();
        // As in DrRacket, a test may come before what it tests.
        read.sort_by_key(|(member, _)| member.name().is_some_and(|name| AT_THE_END.contains(&name)));
        let entries = read.iter().map(|(member, item)| member.entry(item)).collect::<Result<Vec<Entry>, Halt>>()?;
        let (mut members, items): (Vec<Member>, Vec<Item>) = read.into_iter().unzip();
        if has_header {
            refuse_repeats(&mut members, &entries);
        }
        let is_outer = |name: &Name| {
            !has_header && scope.get(name).is_some_and(|def| !def.is_library() && !scope.is_standard(def))
        };
        let steps = plan(&entries, is_outer)?;

        let module = Rc::new(Module { members, is_teaching });
        let part = |task| Item::Part(Part { module: module.clone(), task });
        let mut commands: Vec<Option<Item>> =
            items.into_iter().map(|item| matches!(item, Item::Command { .. }).then_some(item)).collect();
        let planned = steps.into_iter().map(|step| match step {
            Step::Plain(place) if let Some(command) = commands[place].take() => command,
            step => part(Task::Planned(step)),
        });
        Ok(promoted(&entries, scope, is_outer)?.into_iter().map(Task::Promote).map(part).chain(planned).collect())
    }
}

const AT_THE_END: [&str; 4] = ["check-expect", "check-within", "check-error", "check-satisfied"];

impl Member {
    fn of(item: &Item, is_teaching: bool) -> Member {
        let datum = if let Item::Code(code) = item { datum::at_most_one(code, is_teaching) } else { Ok(None) };
        Member { text: item.text().clone(), datum }
    }

    fn datum(&self) -> Result<Option<&Datum>, Error> {
        self.datum.as_ref().map(Option::as_ref).map_err(Error::clone)
    }

    fn name(&self) -> Option<&str> {
        Some(self.datum.as_ref().ok()?.as_ref()?.form()?.0)
    }

    fn entry(&self, item: &Item) -> Result<Entry, Halt> {
        match (&self.datum, item) {
            (Ok(Some(datum)), _) => Entry::of(datum),
            (_, item) => {
                let code = if let Item::Command { argument, .. } = item { Some(argument) } else { None };
                let tokens = code.into_iter().flat_map(|code| Tokens::of(code, Lexis::Of(Notation::Racket)).code());
                let used: Vec<Name> = tokens.map(|token| Name::new(token.text)).collect();
                let assigned = used.windows(2).filter(|pair| &*pair[0] == "set!").map(|pair| pair[1].clone()).collect();
                Ok(Entry { names: Vec::new(), used, assigned, sort: Sort::Evaluated })
            }
        }
    }
}

fn refuse_repeats(members: &mut [Member], entries: &[Entry]) {
    let names =
        members.iter().zip(entries).flat_map(|(member, entry)| entry.names.iter().map(|name| (name, member.text.span)));
    if let Err(repeat) = distinct(names)
        && let Some(member) = members.iter_mut().find(|member| Some(member.text.span) == repeat.span())
    {
        member.datum = Err(repeat);
    }
}

/// The earlier definitions that the module assigns, of those that no other definition has used yet.
fn promoted(entries: &[Entry], scope: &Scope, is_outer: impl Fn(&Name) -> bool) -> Result<Vec<Rc<Def>>, Halt> {
    let mut own = FxHashSet::default();
    let mut wanted: Vec<Rc<Def>> = Vec::new();
    for entry in entries {
        own.extend(&entry.names);
        let outer = entry
            .assigned
            .iter()
            .filter(|name| !own.contains(name) && is_outer(name))
            .filter_map(|name| scope.get(name));
        wanted.extend(outer.filter(|def| !is_variable(def)).cloned());
        own.extend(&entry.assigned);
    }
    let mut walk = Walk::new(Has::NAME, []);
    scope.all().iter().filter(|_| !wanted.is_empty()).for_each(|def| walk.add(&def.expression()));
    while let Some(term) = walk.next()? {
        wanted.retain(|def| !matches!(term.kind(), Kind::Def(used) if used == def));
    }
    Ok(wanted)
}

impl Part {
    /// Where it is written. Of a group of functions, that is the first.
    pub(crate) fn text(&self) -> &Snippet {
        &self.module.members[self.places().first().copied().unwrap_or(0)].text
    }

    /// The text that does it again.
    pub(crate) fn whole_text(&self) -> Snippet {
        let texts: Vec<&str> = self.places().iter().map(|&place| self.module.members[place].text.text()).collect();
        if texts.len() == 1 { self.text().clone() } else { Snippet::whole(Source::new("", &texts.join("\n"))) }
    }

    pub(crate) fn is_check(&self) -> bool {
        self.places().iter().any(|&place| self.module.members[place].name().is_some_and(checks::is_check))
    }

    fn places(&self) -> &[usize] {
        match &self.task {
            Task::Planned(Step::Recursive(group)) => group,
            Task::Planned(
                Step::Declare(place) | Step::Initialise(place) | Step::Variable(place) | Step::Plain(place),
            ) => std::slice::from_ref(place),
            Task::Promote(_) => &[],
        }
    }

    pub(crate) fn read(&self, scope: &Scope) -> Result<Action, Error> {
        self.action(scope).map_err(|error| error.within(self.text()))
    }

    fn action(&self, scope: &Scope) -> Result<Action, Error> {
        let definition =
            |recursive, bindings| Definition { recursive, bindings, has_procedures: true, text: self.text().clone() };
        let step = match &self.task {
            Task::Planned(step) => step,
            Task::Promote(def) => {
                return Ok(Action::Prepare(definition(
                    false,
                    vec![binding(&def.name, def.term(), true, Default::default())],
                )));
            }
        };
        let data = self.places().iter().filter_map(|&place| self.module.members[place].datum().transpose());
        let data = data.collect::<Result<Vec<&Datum>, Error>>()?;
        let mut translator = Translator::new(scope, data.iter().copied())?;
        let Some(&first) = data.first() else { return Ok(Action::Nothing) };
        Ok(match (step, first.form()) {
            (Step::Declare(_), _) => {
                let (name, span) = name_in(first)?;
                Action::Prepare(definition(false, vec![binding(name, forms::undefined(name), true, span)]))
            }
            (Step::Initialise(_), _) => {
                let (name, span) = name_in(first)?;
                let operands = [translator.meaning(name, span)?.0, translator.defined(first)?];
                Action::Evaluate(primitive(&forms::DEFINE, operands, first.span))
            }
            (_, Some(("define", _))) => {
                let recursive = matches!(step, Step::Recursive(_));
                let names = data.iter().map(|datum| name_in(datum)).collect::<Result<Vec<_>, _>>()?;
                names.iter().filter(|_| recursive).for_each(|(name, _)| translator.bind(name, false));
                let bind = |((name, span), datum): ((&Name, _), &&Datum)| {
                    Ok(binding(name, translator.defined(datum)?, matches!(step, Step::Variable(_)), span))
                };
                Action::Define(definition(
                    recursive,
                    names.into_iter().zip(&data).map(bind).collect::<Result<_, Error>>()?,
                ))
            }
            (_, Some(("struct" | "define-struct", _))) => {
                Action::Define(definition(false, structs::bindings(first, self.module.is_teaching)?))
            }
            (_, Some(("provide", _))) => Action::Nothing,
            (_, Some(("require", libraries))) => libraries.iter().try_for_each(required).map(|()| Action::Nothing)?,
            _ if self.is_check() => Action::Check(translator.expression(first)?),
            _ => Action::Evaluate(translator.expression(first)?),
        })
    }
}

/// What stepl has of Racket's own libraries is always there.
fn required(library: &Datum) -> Result<(), Error> {
    match library.word() {
        Some(name) if ["racket", "rackunit", "test-engine/"].iter().any(|start| name.starts_with(start)) => Ok(()),
        Some(name) => Err(missing(&format!("modules, or the library `{}`", clipped(name))).at(library.span)),
        None => Err(missing("modules").at(library.span)),
    }
}
