//! Runs the items of a source, one by one.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::commands::Access;
use super::confinement::Ration;
use super::{Session, commands};
use crate::base::error::Error;
use crate::base::source::{Snippet, Source};
use crate::base::watch;
use crate::check::tree;
use crate::language::{Input, Strategy};
use crate::ml::syntax::{Item, Items, Lexis, Notation, Statement, with_plain_arrows};
use crate::view::{Body, Reply};

pub(super) type OnReply<'a> = &'a mut dyn FnMut(Reply) -> ControlFlow<()>;

/// An item that has been run.
pub(crate) struct Done {
    pub text: Snippet,
    /// How it was read.
    pub lexis: Lexis,
    pub strategy: Rc<dyn Strategy>,
    pub is_command: bool,
    pub is_claim: bool,
    /// The name of the command that it calls, and what follows that.
    pub call: Option<(&'static str, Snippet)>,
}

impl Done {
    /// Whether a file in a dialect goes no further, as it would not in the real implementation.
    pub(super) fn ends_its_file(&self, reply: &Reply) -> bool {
        let is_in_dialect = matches!(self.lexis, Lexis::Of(notation) if notation.is_dialect());
        is_in_dialect && !self.is_command && reply.is_failure() && !matches!(*reply.body, Body::Answer(_))
    }
}

impl Session {
    pub(super) fn run_source(&mut self, source: Rc<Source>, on_reply: OnReply) {
        self.run_items(source, &mut |_, reply| on_reply(reply));
    }

    /// As [`Session::run_source`], and also tells of each item.
    pub(super) fn run_items(&mut self, source: Rc<Source>, on_reply: &mut dyn FnMut(&Done, Reply) -> ControlFlow<()>) {
        let source = with_plain_arrows(source, self.state.lexis(), &self.state.scope);
        let mut items = Items::new(source.clone());
        let mut trees = tree::in_file(&source);
        loop {
            self.stop_runs_if_surveying();
            let _watching = self.begin_item();
            let (lexis, abbreviated) = (self.state.lexis(), self.at_prompt);
            items.hidden = self.state.hidden();
            let reaches = |name: &str| commands::reaches(name, abbreviated);
            let awaits_more = |input: &str| self.state.language().awaits_more(input);
            let item = match &mut trees {
                Some(trees) => trees.next().map(|tree| Ok(Item::Tree(tree))),
                None if lexis == Lexis::Of(Notation::Racket) || items.is_in_module() => {
                    items.next_in_module(&reaches, &self.state.scope)
                }
                None => items.next(lexis, &reaches).map(|item| items.carry_on(item?, lexis, &reaches, awaits_more)),
            };
            let Some(item) = item else { return };
            let text = match &item {
                Ok(item) => item.text().clone(),
                Err(_) => Snippet::whole(source.clone()).slice(0, 0),
            };
            if !self.at_prompt && !self.quiet {
                self.history.push(text.text().into());
            }
            let command = match &item {
                Ok(Item::Command { name, argument, .. }) => {
                    commands::find(name.text(), abbreviated).ok().map(|command| (command, argument.clone()))
                }
                _ => None,
            };
            let is_claim = match &item {
                Ok(Item::Tree(_)) => true,
                Ok(Item::Part(part)) => part.is_check(),
                _ => command.as_ref().is_some_and(|(command, _)| command.access == Access::Claims),
            };
            let (strategy, is_command) =
                (self.state.strategy.clone(), !matches!(item, Ok(Item::Code(_) | Item::Part(_))));
            let mut reply = self
                .state
                .fit_library()
                .and(item)
                .and_then(|item| self.guarded(|session| session.run_item(&item)))
                .unwrap_or_else(|error| {
                    let error = error.within(&text);
                    items.recover(lexis, &error);
                    error.into()
                });
            // If this is halted, the next item tries again.
            let _ = self.state.fit_library();
            reply.warnings.append(&mut self.warnings);
            self.ration.iter_mut().for_each(Ration::end_item);
            let _reporting = watch::reporting();
            let is_last = reply.is_quit() || self.monitor.interrupted();
            let call = command.map(|(command, argument)| (command.name, argument));
            let done = Done { text, lexis, strategy, is_command, is_claim, call };
            if on_reply(&done, reply).is_break() || is_last {
                return;
            }
        }
    }

    /// Puts the limits in force until the result is dropped.
    pub(super) fn begin_item(&self) -> watch::Watching {
        self.state.settings.view_budget().impose();
        let limits = self.state.settings.limits();
        match &self.ration {
            Some(ration) => ration.watch(&self.monitor, limits),
            None => watch::begin(self.monitor.clone(), limits),
        }
    }

    pub(super) fn run_item(&mut self, item: &Item) -> Result<Reply, Error> {
        let code = match item {
            Item::Command { name, argument, whole } => return self.run_command(name, argument, whole),
            Item::Tree(_) if self.passes_over(None) => return Ok(Reply::ok("")),
            Item::Tree(tree) => return self.check_lone_tree(tree),
            Item::Part(part) => return self.run_part(part),
            Item::Code(code) => code,
        };
        match self.state.language().read(code, &self.state.context())? {
            Some(Input::Program(_)) if self.passes_over(None) => Ok(Reply::ok("")),
            Some(Input::Program(program)) => {
                self.warnings.extend(program.warnings());
                self.run_plainly(&*program, None, code)
            }
            Some(Input::Definition(name, term)) => self.name_foreign_term(name, term, code),
            None => match self.read(|reader| reader.statement(code))? {
                Statement::Expression(term) if self.passes_over(Some(&term)) => Ok(Reply::ok("")),
                Statement::Expression(term) => self.evaluate(&term, code),
                Statement::Definition(definition) => self.define(definition, code),
                Statement::Types(types) => self.declare_types(types, code),
                Statement::Directive(directive) => self.follow(directive, code),
            },
        }
    }
}
