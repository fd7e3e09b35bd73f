//! `:check e --> e --> …`: reads a reduction sequence, and has it judged.

use super::{Access, Argument, Call, Command, Takes};
use crate::base::error::Error;
use crate::base::source::{Snippet, Span};
use crate::check::{Arrow, Chain, Referee};
use crate::language::{Program, Watched};
use crate::ml::syntax::{self, Lexis, Notation};
use crate::ml::term::{Has, Kind, Term};
use crate::session::Session;
use crate::session::reading::expression_if_name;
use crate::session::viewpoint::LINE_ROOM;
use crate::view::{Body, Reply};

pub(super) const COMMANDS: &[Command] = &[Command {
    name: "check",
    argument: Argument::Needed("e --> e --> …"),
    access: Access::Claims,
    summary: "check a reduction sequence: `-->` is one step, `-->*` any number, `===` none",
    example: ":check (\\x. x + 1) (2 * 3) --> (\\y. y + 1) 6 -->* 7\n:check 1 + 2 + 3 --> 3 + 3 ...",
    takes: Takes::Code,
    run: check,
}];

fn check(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let written = session.divide_chain(call.argument)?;
    let mut start_name = None;
    let start = session.read_chain_term(&written.start, |session, term| {
        session.refuse_unknown_locations(&term)?;
        if !term.has(Has::LOCATION) {
            session.typecheck_term(&term, &written.start)?;
        }
        start_name = address_of_name(&term);
        Ok(expression_if_name(term))
    })?;
    let Watched::Steps(run) = start.watch()? else {
        let name = &session.state.strategy.info().name;
        return Err(Error::usage(format!("`:check` follows small steps, and `{name}` takes none"))
            .hint("change to `:eager` or `:lazy`, or claim the result with `:assert e ~> v`"));
    };
    let mut links = Vec::new();
    for (arrow, text) in &written.links {
        // The name that starts a chain means its expression there, so it cannot also pass for its value.
        let is_start = |term: &Term| start_name.is_some() && address_of_name(term) == start_name;
        let term = session
            .read_chain_term(text, |_, term| Ok(if is_start(&term) { expression_if_name(term) } else { term }))?;
        links.push((*arrow, term.subject()));
    }
    let chain = Chain { start: start.subject(), links, is_open: written.is_open };
    let (state, view) = (&session.state, session.viewpoint());
    let budget = state.settings.view_budget();
    let referee = Referee { strategy: &*state.strategy, others: &state.strategies, context: state.context(), budget };
    Ok(Body::Answer(referee.judge(&chain, run, &mut view.printer(LINE_ROOM))?).into())
}

/// A chain whose terms are yet to be read.
struct Written {
    start: Snippet,
    links: Vec<(Arrow, Snippet)>,
    is_open: bool,
}

impl Session {
    fn divide_chain(&self, text: &Snippet) -> Result<Written, Error> {
        let lexis = self.state.lexis();
        let mut text = syntax::trimmed(text, lexis);
        let dots = ["...", "…"].into_iter().find(|dots| text.text().ends_with(dots));
        if let Some(dots) = dots {
            text = syntax::trimmed(&text.slice(text.span.start(), text.span.end() - dots.len()), lexis);
        }
        let mut signs = syntax::separators(&text, lexis, &Arrow::SIGNS);
        // A spec's own notation may write a state as `x ↦ 1`.
        let maps = |sign: &Span| &text.source.text[sign.range()] == "↦";
        let is_one_term = || self.state.language().read(&text, &self.state.context()).is_ok();
        if lexis == Lexis::Plain && (!signs.iter().all(maps) || is_one_term()) {
            signs.retain(|sign| !maps(sign));
        }
        // `e --> ...` is `e ...`.
        if let Some(last) = signs.pop_if(|last| dots.is_some() && last.end() == text.span.end()) {
            text = text.before(last);
        }
        let term_between = |start: usize, end: usize, sign: Span| {
            let term = syntax::trimmed(&text.slice(start, end), lexis);
            let missing = || Error::syntax("a term is missing here").at(sign).hint("try `:check 1 + 2 --> 3`");
            if term.text().is_empty() { Err(missing()) } else { Ok(term) }
        };
        let ends: Vec<usize> = signs.iter().map(|sign| sign.start()).chain([text.span.end()]).collect();
        let start = term_between(text.span.start(), ends[0], signs.first().copied().unwrap_or(text.span))?;
        let link = |(sign, end): (&Span, &usize)| {
            Ok((Arrow::of_sign(&text.source.text[sign.range()]), term_between(sign.end(), *end, *sign)?))
        };
        let links = signs.iter().zip(&ends[1..]).map(link).collect::<Result<_, Error>>()?;
        Ok(Written { start, links, is_open: dots.is_some() })
    }

    /// A term in the strategy's own language, or a core term, with locations, that is first `adjusted`.
    fn read_chain_term(
        &mut self,
        text: &Snippet,
        adjusted: impl FnOnce(&mut Session, Term) -> Result<Term, Error>,
    ) -> Result<Box<dyn Program>, Error> {
        if let Some(program) = self.read_own(&*self.state.strategy.clone(), text)? {
            return Ok(program);
        }
        let term = self.read(|reader| {
            reader.locations = reader.notation != Notation::Lambda;
            reader.term(text)
        })?;
        let term = adjusted(self, term)?;
        self.adopt(&*self.state.strategy, &term, text)
    }

    fn refuse_unknown_locations(&self, start: &Term) -> Result<(), Error> {
        let is_unknown = |kind: &Kind| matches!(kind, Kind::Loc(loc) if self.state.store.get(*loc).is_none());
        let Some(unknown) = start.find(Has::LOCATION, is_unknown)? else { return Ok(()) };
        Err(Error::scope("the store has no such location")
            .at(unknown.span())
            .hint("start the chain from the `ref` that makes it"))
    }
}

fn address_of_name(term: &Term) -> Option<usize> {
    if let Kind::Def(def) = term.kind() { Some(def.address()) } else { None }
}
