//! What is typed at the prompt: queries, results and definitions.

use std::rc::Rc;

use super::datum::{Datum, Stated};
use super::load::without_comments;
use super::query::Query;
use super::steps::Steps;
use super::system::{Relation, System};
use super::term::{Class, Kind, Symbol, Term};
use super::text::{Asked, Category, Phrase, Reader, Start, further};
use crate::base::error::Error;
use crate::base::name::Name;
use crate::base::source::{Snippet, Source};
use crate::base::watch::{self, Halt};
use crate::language::{Context, Expr, Input, Program};
use crate::ml::syntax::{Detail, Printer};
use crate::notation::{is_word_character, word_at};

/// A phrase, and what its `?`s stand for.
pub(super) type Read = (Phrase, Vec<(String, Class)>);

pub(super) fn item(system: &Rc<System>, input: &Snippet, context: &Context) -> Result<Input, Error> {
    let error = match program(system, None, input, context) {
        Ok(program) => return Ok(Input::Program(program)),
        Err(error) => error,
    };
    let Some((name, body)) = definition(input) else { return Err(error) };
    if system.notation.is_keyword(name) {
        return Err(Error::syntax(format!("`{name}` is a keyword of `{}`, so it cannot name a term", system.name))
            .within(input));
    }
    match any_term(system, &body, context) {
        Ok(datum) => Ok(Input::Definition(Name::new(name), Rc::new(datum))),
        Err(own) => Err(further(error, own)),
    }
}

/// `let NAME = TERM`
fn definition(input: &Snippet) -> Option<(&str, Snippet)> {
    let rest = input
        .text()
        .trim_start()
        .strip_prefix("let")
        .filter(|rest| rest.starts_with(char::is_whitespace))?
        .trim_start();
    let name = Some(word_at(rest)).filter(|name| name.starts_with(char::is_alphabetic))?;
    let body = rest[name.len()..].trim_start().strip_prefix('=')?;
    Some((name, input.slice(input.span.end() - body.len(), input.span.end())))
}

/// A term of the first sort that reads it: the sorts that judgments take come first, and lists last.
fn any_term(system: &Rc<System>, input: &Snippet, context: &Context) -> Result<Datum, Error> {
    let signature = &system.signature;
    let taken =
        system.judgments().flat_map(|judgment| &signature[judgment.con].parts).map(|&class| signature.sort_of(class));
    let mut sorts: Vec<Class> = taken.chain(signature.sorts()).collect();
    sorts.sort_by_key(|&sort| signature.is_list(sort));
    let mut failure = Error::syntax("a term is missing here").within(input);
    for sort in sorts {
        match read(system, input, Start::Term(sort), None, context) {
            Ok((phrase, _)) if phrase.term.is_ground() => return Ok(Datum::of_parts(system, None, vec![phrase.term])),
            Ok(_) => return Err(Error::syntax("a term that is named cannot have a `?`").within(input)),
            Err(error) => failure = further(error, failure),
        }
    }
    Err(failure)
}

/// A query of this judgment, of the one that it names, or else of the first that reads it.
pub(super) fn program(
    system: &Rc<System>,
    judgment: Option<usize>,
    input: &Snippet,
    context: &Context,
) -> Result<Box<dyn Program>, Error> {
    let named = input.text().split_once(':').and_then(|(name, rest)| {
        Some((system.judgment_named(name.trim())?, input.slice(input.span.end() - rest.len(), input.span.end())))
    });
    let query = |text: &Snippet, only| read(system, text, Start::Whole(Category::Query), only, context);
    let read = match named {
        Some((named, rest)) => query(&rest, Some(named)).or_else(|error| query(input, judgment).map_err(|_| error)),
        None => query(input, judgment),
    };
    let hint = || match system.judgments().any(|judgment| judgment.is_output.contains(&true)) {
        true => format!("`:rules` shows the grammar and the judgments of `{}`", system.name),
        false if system.judgments().next().is_none() => {
            format!("`{}` declares no judgment, so there is nothing to ask", system.name)
        }
        false => {
            "type a whole judgment, with `?` for what is unknown; to leave an output out, declare it with `@out`".into()
        }
    };
    let (phrase, unknowns) = read.map_err(|error| if error.hints.is_empty() { error.hint(hint()) } else { error })?;
    let query = Query::new(system, phrase.term, unknowns, phrase.asked == Asked::Whole);
    Ok(if query.is_run() { Box::new(Steps::starting(&query)) } else { Box::new(query) })
}

/// The outputs of any judgment, or a configuration.
pub(super) fn result(system: &Rc<System>, input: &Snippet, context: &Context) -> Option<Expr> {
    let reading = |(number, judgment): (usize, &Relation)| {
        let (phrase, unknowns) = read(system, input, Start::Whole(Category::Result), Some(number), context).ok()?;
        let goal = system.signature.instance(&phrase.term, &mut vec![Term::Unset; unknowns.len()]);
        let side = |&(now, next): &(usize, usize)| {
            goal.parts()[if phrase.asked == Asked::Outputs { next } else { now }].clone()
        };
        let mut datums = vec![judgment.changes.iter().map(side).collect(), judgment.outputs(&goal).cloned().collect()];
        datums.truncate(if phrase.asked == Asked::Outputs { 2 } else { 1 });
        Some(datums.into_iter().map(move |parts| Datum::of_parts(system, Some(number), parts)))
    };
    let readings: Vec<Datum> =
        system.judgments().enumerate().filter_map(reading).flatten().filter(|datum| !datum.parts.is_empty()).collect();
    (!readings.is_empty()).then(|| Rc::new(Stated(readings)) as Expr)
}

pub(super) fn read(
    system: &Rc<System>,
    input: &Snippet,
    start: Start,
    only: Option<usize>,
    context: &Context,
) -> Result<Read, Error> {
    let (signature, offset) = (&system.signature, input.span.start());
    let text = without_comments(input.text()).unwrap_or_else(|_| input.text().into());
    let mut reader = Reader::new(signature, &system.notation);
    reader.only = only.map(|judgment| system.relations[judgment].con);
    let is_mentioned = |name: &str| {
        text.match_indices(name).any(|(at, _)| word_at(&text[at..]) == name && !text[..at].ends_with(is_word_character))
    };
    for (name, meaning) in context.named.iter().filter(|(name, _)| is_mentioned(name)) {
        let term = own_term(system, meaning, context);
        reader.defined.extend(term.and_then(|term| Some((&**name, (term.clone(), signature[term.head()?].sort)))));
    }
    let mut phrase = reader.read(&text, offset, start).map_err(|error| error.within(input))?;
    for (name, (meaning, sort)) in &reader.defined {
        for info in &signature.classes {
            let Kind::Names { con, .. } = info.kind else { continue };
            let name = signature.symbol(con, name);
            if signature[con].can_be_bound || !is_declared(system, name, &phrase.term)? {
                phrase.term = signature.substituted(&phrase.term, name, meaning, *sort)?.unwrap_or(phrase.term);
            }
        }
    }
    Ok((phrase, reader.metavariables))
}

/// Whether the name stands where only a name can. Without `@bind`, that is the only sign of a binder.
fn is_declared(system: &System, name: Symbol, term: &Term) -> Result<bool, Halt> {
    let (signature, mut pending) = (&system.signature, vec![term]);
    while let Some(Term::Node(node)) = pending.pop() {
        watch::poll()?;
        let declares = |(index, part): (usize, &Term)| {
            part.symbol() == Some(name) && signature.is_name(signature[node.con].part(index))
        };
        if node.parts.iter().enumerate().any(declares) {
            return Ok(true);
        }
        pending.extend(node.parts.iter().filter(|part| matches!(part, Term::Node(_)) && part.mentions_names()));
    }
    Ok(false)
}

/// A term that `let` has named. One of another language is taken by its text.
fn own_term(system: &Rc<System>, meaning: &Expr, context: &Context) -> Option<Term> {
    if let Some(datum) = Datum::of(system, &**meaning) {
        return datum.parts.first().cloned();
    }
    let mut printer = Printer::new(context.notation, context.scope, Detail::Whole);
    printer.room = usize::MAX;
    let text = Snippet::whole(Source::new("<definition>", meaning.show(&mut printer).text()));
    any_term(system, &text, &Context { named: &Default::default(), ..*context }).ok()?.parts.pop()
}
