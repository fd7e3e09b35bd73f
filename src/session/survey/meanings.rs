//! What a name or a rule means here, for an editor.

use std::path::Path;
use std::rc::Rc;

use crate::base::error::Figure;
use crate::base::list::List;
use crate::base::source::{Snippet, Span};
use crate::language::Style;
use crate::ml::syntax::{Reader, Statement};
use crate::ml::term::{Def, Kind, Pattern, PatternKind, Term};
use crate::ml::types::{self, Namer};
use crate::session::Session;
use crate::session::viewpoint::NODE_ROOM;

/// A name's description, and where it is bound.
type Known = (Option<String>, Option<Snippet>);

impl Session {
    /// What a word means in the item that would be run next.
    pub(crate) fn name_in(&self, item: &Snippet, word: &Snippet) -> Option<Known> {
        let _watching = self.begin_item();
        let is_command = item.text().starts_with(':');
        let code = item.slice(
            item.span.start() + if is_command { item.text().find(char::is_whitespace)? } else { 0 },
            item.span.end(),
        );
        let here = |span| Snippet { source: word.source.clone(), span };
        let (terms, own) = match Reader::new(self.state.notation, &self.state.scope).statement(&code) {
            Ok(Statement::Expression(term)) => (vec![term], None),
            Ok(Statement::Definition(definition)) => {
                (definition.bindings.iter().map(|(_, term)| term.clone()).collect(), Some(Rc::new(definition)))
            }
            _ => (Vec::new(), None),
        };
        let defined: Vec<Span> =
            own.iter().flat_map(|own| &own.bindings).flat_map(|(pattern, _)| places_of_names(pattern)).collect();
        let outer = if own.as_ref().is_some_and(|own| own.recursive) { &defined[..] } else { &[] };
        let binder = terms.iter().find_map(|term| binder_of(term, word.span, outer)).unwrap_or(word.span);
        let def = match own.zip(defined.iter().position(|span| *span == binder)) {
            Some((own, index)) => self.names_unevaluated(&own).ok()?.get(index)?.clone(),
            None if binder != word.span => return Some((None, Some(here(binder)))),
            None if terms.iter().any(|term| is_binder(term, word.span)) => return Some((None, Some(word.clone()))),
            None => self.state.scope.get(word.text())?.clone(),
        };
        let (definition, index) = &def.origin;
        let span = definition.bindings.iter().flat_map(|(pattern, _)| places_of_names(pattern)).nth(*index);
        Some((Some(self.signature(&def)), span.map(|span| Snippet { source: definition.text.source.clone(), span })))
    }

    /// `name : type`, or `name = term` if it has no type.
    fn signature(&self, def: &Rc<Def>) -> String {
        let view = self.viewpoint();
        let mut printer = view.printer(NODE_ROOM);
        match self.checker().ok().and_then(|mut checker| checker.expression(&def.term(), &self.state.store).ok()) {
            Some(ty) => format!("{} : {}", def.name, Namer::default().show(&ty, &mut printer).text()),
            None => format!("{} = {}", def.name, printer.term(&def.expression()).text()),
        }
    }

    /// A rule as it is drawn: one of the spec at `path`, of the strategy, or of typing.
    pub(crate) fn rule_named(&self, name: &str, path: &Path) -> Option<String> {
        let own = path.file_stem().and_then(|stem| self.state.strategy_named(stem.to_str()?).ok());
        let books = own.iter().chain([&self.state.strategy]).map(|strategy| strategy.rules(Style::Sos));
        let rule = books
            .chain([types::rule_book(false)])
            .find_map(|book| book.rules().find(|rule| rule.name == name).cloned())?;
        let premises: Vec<&str> = rule.premises.iter().map(|premise| premise.text()).collect();
        let figure = Figure {
            caption: rule.name.clone(),
            premises: premises.join("    "),
            conclusion: rule.conclusion.text().into(),
        };
        Some(figure.drawn(str::to_owned))
    }
}

/// In the order in which they are bound.
fn places_of_names(pattern: &Pattern) -> Vec<Span> {
    let (mut places, mut pending) = (Vec::new(), vec![pattern]);
    while let Some(pattern) = pending.pop() {
        match pattern.kind() {
            PatternKind::Var(_) => places.push(pattern.span()),
            PatternKind::Or(first, ..) => pending.push(first),
            form => pending.extend(form.parts().rev()),
        }
    }
    places
}

/// Each subterm, with the places of the binders around it.
fn subterms<'a>(term: &'a Term, outer: &[Span]) -> impl Iterator<Item = (&'a Term, List<Span>)> + use<'a> {
    let mut pending = vec![(term, outer.iter().fold(List::default(), |bound, span| bound.push(*span)))];
    std::iter::from_fn(move || {
        let (term, bound) = pending.pop()?;
        for (index, child) in term.kind().children().enumerate() {
            let places = term.kind().binder(index).map(places_of_names).unwrap_or_default();
            pending.push((child, places.into_iter().fold(bound.clone(), |bound, span| bound.push(span))));
        }
        Some((term, bound))
    })
}

/// Where the variable at a place is bound.
fn binder_of(term: &Term, place: Span, outer: &[Span]) -> Option<Span> {
    subterms(term, outer).find_map(|(term, bound)| match term.kind() {
        Kind::Var(index) if term.span().range().contains(&place.start()) => bound.get(*index as usize).copied(),
        _ => None,
    })
}

fn is_binder(term: &Term, place: Span) -> bool {
    let binds = |form: &Kind| {
        (0..form.children().count())
            .filter_map(|index| form.binder(index))
            .any(|pattern| places_of_names(pattern).contains(&place))
    };
    subterms(term, &[]).any(|(term, _)| binds(term.kind()))
}
