//! Reads an item, or a part of a command, against the names that a session has defined.

mod apply;
mod arms;
mod builder;
mod clauses;
mod declarations;
mod directives;
mod formats;
mod forms;
mod lambda;
mod literals;
mod mistakes;
mod ml;
mod operation;
mod patterns;
mod reach;
mod records;
mod refusals;
mod row;
pub(super) mod state;
mod tree;
mod types;
mod unbound;

use super::grammar::{Rule, is_a};
use super::tokens::Tokens;
use super::{Hidden, Lexis, Notation, racket, separators, trimmed};
use crate::base::error::{Class, Error};
use crate::base::name::Name;
use crate::base::source::{Snippet, Span};
use crate::base::words::clipped;
use crate::ml::term::{Declared, Definition, Has, Kind, Pattern, Scope, Term, Type};
use builder::Builder;
pub(super) use builder::{curried, location};
pub(crate) use directives::Directive;
use tree::{Node, Tree};
pub(crate) use unbound::guess_at_unbound;

pub(crate) enum Statement {
    Expression(Term),
    Definition(Definition),
    /// Types or exceptions.
    Types(Vec<Declared>),
    Directive(Directive),
}

/// A statement that has yet to be checked.
enum Phrase {
    Expression(Term),
    Definition { recursive: bool, bindings: Vec<(Pattern, Term)> },
    Other(Statement),
}

/// Longer text that fails is not tried in the other notations.
const MAX_RETRIED_BYTES: usize = 1 << 14;

pub(crate) struct Reader<'a> {
    pub notation: Notation,
    pub scope: &'a Scope,
    /// Whether `ℓ1` and `loc1` are locations.
    pub locations: bool,
    /// Whether, in `lambda`, a word that is not defined is a run of one-letter names.
    pub letters: bool,
    /// Whether any name in an item that nothing binds is an error.
    pub is_closed: bool,
    /// What was doubtful in all that has been read.
    pub warnings: Vec<String>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(notation: Notation, scope: &'a Scope) -> Reader<'a> {
        Reader {
            notation,
            scope,
            locations: false,
            letters: false,
            is_closed: notation.is_dialect(),
            warnings: Vec::new(),
        }
    }

    /// Reads an item that is no command.
    pub(crate) fn statement(&mut self, snippet: &Snippet) -> Result<Statement, Error> {
        let phrase = self.phrase(snippet).map_err(|error| self.with_other_notation(error, snippet))?;
        self.checked(phrase, snippet).map_err(|error| error.within(snippet))
    }

    pub(crate) fn term(&mut self, snippet: &Snippet) -> Result<Term, Error> {
        self.term_under(snippet, &[])
    }

    /// Reads a term in which `bound` are bound, the last innermost.
    pub(crate) fn term_under(&mut self, snippet: &Snippet, bound: &[Name]) -> Result<Term, Error> {
        let notation = self.notation;
        if notation == Notation::Racket {
            return racket::term(snippet, self.scope, bound, self.locations).map_err(|error| error.within(snippet));
        }
        let term = self.build_under(bound, term_rule(notation), snippet, |builder, root| match notation {
            Notation::Ml | Notation::Ocaml | Notation::Sml => builder.expression(root),
            Notation::Lambda => builder.pure(root),
            Notation::Sexp | Notation::Abt | Notation::Racket => builder.form(root),
        });
        term.map_err(|error| self.with_other_notation(error, snippet))
    }

    /// Reads a term, or in `abt` an abstractor `x.y.M`: the count of its binders, and its body.
    pub(crate) fn abstractor(&mut self, snippet: &Snippet) -> Result<(usize, Term), Error> {
        let (mut bound, mut body) = (Vec::new(), snippet.clone());
        let mut tokens = Tokens::of(snippet, Lexis::Of(self.notation)).code();
        while let (Notation::Abt, Some(name), Some(dot)) = (self.notation, tokens.next(), tokens.next())
            && dot.text == "."
            && self.notation.can_spell(name.text)
        {
            bound.push(Name::new(name.text));
            body = snippet.after(dot.span);
        }
        Ok((bound.len(), self.term_under(&body, &bound)?))
    }

    pub(crate) fn pattern(&mut self, snippet: &Snippet) -> Result<Pattern, Error> {
        match self.notation {
            Notation::Ml => self.build(Rule::ml_pattern, snippet, |builder, root| builder.whole_pattern(root)),
            Notation::Ocaml => self.build(Rule::ocaml_pattern_of, snippet, |builder, root| builder.whole_pattern(root)),
            Notation::Sml => self.build(Rule::sml_pattern_of, snippet, |builder, root| builder.whole_pattern(root)),
            Notation::Racket => racket::pattern(snippet, self.scope).map_err(|error| error.within(snippet)),
            Notation::Lambda => self.name(snippet).map(Pattern::var),
            notation => self.build(term_rule(notation), snippet, |builder, root| builder.whole_form_pattern(root)),
        }
    }

    /// Reads `x=v, …`. No value sees the names before it.
    pub(crate) fn bindings(&mut self, snippet: &Snippet) -> Result<Vec<(Name, Term)>, Error> {
        self.entries(snippet, &['=', '↦'], "x=1, y=2", Reader::term)
    }

    /// Reads `x:τ, …`.
    pub(crate) fn context(&mut self, snippet: &Snippet) -> Result<Vec<(Name, Type)>, Error> {
        self.entries(snippet, &[':'], "x:int, y:bool", Reader::written_type)
    }

    pub(crate) fn written_type(&mut self, snippet: &Snippet) -> Result<Type, Error> {
        let (notation, rule) = match self.notation {
            Notation::Ocaml => (Notation::Ocaml, Rule::ocaml_type_of),
            Notation::Sml => (Notation::Sml, Rule::sml_type_of),
            _ => (Notation::Ml, Rule::ml_type),
        };
        Reader::new(notation, self.scope).build(rule, snippet, |builder, root| builder.ty(root))
    }

    fn entries<T>(
        &mut self,
        snippet: &Snippet,
        signs: &[char],
        example: &str,
        read: impl Fn(&mut Self, &Snippet) -> Result<T, Error>,
    ) -> Result<Vec<(Name, T)>, Error> {
        let lexis = Lexis::Of(self.notation);
        if matches!(trimmed(snippet, lexis).text(), "" | "∅" | "{}") {
            return Ok(Vec::new());
        }
        let end = Span::new(snippet.span.end(), snippet.span.end());
        let (mut entries, mut start) = (Vec::new(), snippet.span.start());
        for comma in separators(snippet, lexis, &[","]).into_iter().chain([end]) {
            let entry = trimmed(&snippet.slice(start, comma.start()), lexis);
            let Some((at, sign)) = entry.text().match_indices(signs).next() else {
                let error = Error::syntax(format!("expected a name and `{}` here", signs[0]));
                return Err(error.hint(format!("for example: `{example}`")).within(&entry));
            };
            let sign = Span::new(entry.span.start() + at, entry.span.start() + at + sign.len());
            entries.push((self.name(&entry.before(sign))?, read(self, &entry.after(sign))?));
            start = comma.end();
        }
        Ok(entries)
    }

    fn name(&self, snippet: &Snippet) -> Result<Name, Error> {
        let name = trimmed(snippet, Lexis::Of(self.notation));
        if !self.notation.can_spell(name.text()) {
            return Err(Error::syntax("expected a name here").within(&name));
        }
        Ok(Name::new(name.text()))
    }

    fn phrase(&mut self, snippet: &Snippet) -> Result<Phrase, Error> {
        let rule = match self.notation {
            Notation::Ml => Rule::ml_item,
            Notation::Ocaml => Rule::ocaml_item,
            Notation::Sml => Rule::sml_item,
            Notation::Sexp => Rule::sexp_item,
            Notation::Abt => Rule::abt_item,
            Notation::Lambda => Rule::lambda_item,
            // A definition is part of a module, and is read with it.
            Notation::Racket => return self.term(snippet).map(Phrase::Expression),
        };
        self.build(rule, snippet, |builder, root| match rule {
            Rule::sexp_item | Rule::abt_item => builder.form_item(root),
            Rule::lambda_item => builder.lambda_item(root),
            _ => builder.ml_item(root),
        })
    }

    fn build<T>(
        &mut self,
        rule: Rule,
        snippet: &Snippet,
        build: impl FnOnce(&mut Builder, Node) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.build_under(&[], rule, snippet, build)
    }

    fn build_under<T>(
        &mut self,
        bound: &[Name],
        rule: Rule,
        snippet: &Snippet,
        build: impl FnOnce(&mut Builder, Node) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut builder = Builder::new(self, snippet);
        bound.iter().for_each(|name| builder.bind(name));
        let tree = Tree::parse(rule, snippet, self.notation, Hidden::by(|word| builder.knows(word)));
        let built = tree
            .map_err(|error| refusals::of_syntax(snippet, self.notation).unwrap_or(error))
            .and_then(|tree| build(&mut builder, tree.root()));
        let built = built.and_then(|built| match builder.unapplied.first() {
            Some(&span) => Err(mistakes::not_a_value(&snippet.source.text[span.range()], span, self.notation)),
            None => Ok(built),
        });
        self.warnings.append(&mut builder.warnings);
        built.map_err(|error| error.within(snippet))
    }

    /// Adds to a syntax error the first other notation in which the text makes sense.
    fn with_other_notation(&self, error: Error, snippet: &Snippet) -> Error {
        if error.class != Class::Syntax || snippet.text().len() > MAX_RETRIED_BYTES {
            return error;
        }
        let end_of_code = |notation| Tokens::of(snippet, Lexis::Of(notation)).code().last().map(|last| last.span.end());
        let makes_sense = |&other: &Notation| {
            other != self.notation
                && !(self.notation.is_dialect() && other == Notation::Lambda)
                // Any text reads if its faulty part is taken for a comment.
                && end_of_code(other) > error.span().map(Span::start).min(end_of_code(self.notation).map(|end| end - 1))
                && Reader::new(other, self.scope).phrase(snippet).is_ok_and(|phrase| !phrase.is_accident(self.notation, other))
        };
        let other = Notation::ALL.into_iter().find(makes_sense);
        error.hint_if(other.map(|other| format!("this would read under `:notation {}`", other.name())))
    }

    fn checked(&mut self, phrase: Phrase, snippet: &Snippet) -> Result<Statement, Error> {
        match phrase {
            Phrase::Expression(term) => match self
                .misunderstanding(&term, snippet)
                .or(self.unbound_name(&term, &[])?.filter(|_| self.is_closed))
            {
                Some(error) => Err(error),
                None => Ok(Statement::Expression(term)),
            },
            Phrase::Definition { recursive, bindings } => {
                let definition = Definition { recursive, bindings, has_procedures: false, text: snippet.clone() };
                let own: Vec<&Name> = definition.names().collect();
                let mut errors =
                    definition.bindings.iter().filter_map(|(_, term)| self.unbound_name(term, &own).transpose());
                match errors.next().transpose()? {
                    Some(error) if self.notation == Notation::Ml || self.is_closed => return Err(error),
                    error => self.warnings.extend(error.map(|error| error.message.clone())),
                }
                Ok(Statement::Definition(definition))
            }
            Phrase::Other(statement) => Ok(statement),
        }
    }

    /// The error for the first name that nothing binds in a term, whose item defines the names `own`.
    fn unbound_name(&self, term: &Term, own: &[&Name]) -> Result<Option<Error>, Error> {
        let found =
            term.find(Has::FREE, |kind| matches!(kind, Kind::Free(_)))?.filter(|_| self.notation != Notation::Lambda);
        let Some((Kind::Free(name), span)) = found.as_ref().map(|found| (found.kind(), found.span())) else {
            return Ok(None);
        };
        let (shown, recursive) = (clipped(name), if self.notation == Notation::Sml { "fun" } else { "let rec" });
        let hint = match guess_at_unbound(name, self.notation, self.scope) {
            _ if own.contains(&name) => Some(format!("to let `{shown}` use itself, write `{recursive}`")),
            None if !own.is_empty() => Some("define it first, or make it a parameter".into()),
            guess => guess,
        };
        Ok(Some(Error::scope(format!("`{shown}` is not defined")).at(span).hint_if(hint)))
    }

    /// The error for an expression that was surely meant as a command or a definition.
    fn misunderstanding(&self, term: &Term, snippet: &Snippet) -> Option<Error> {
        if let Kind::Free(word) = term.kind()
            && matches!(&**word, "help" | "quit" | "exit")
        {
            let hint = if &**word == "help" { "for help, type `:help`" } else { "to leave, type `:quit`" };
            return Some(Error::scope(format!("`{word}` is not defined")).hint(hint));
        }
        let mut tokens = Tokens::of(snippet, Lexis::Of(self.notation)).code();
        let name = tokens.next().filter(|name| self.notation == Notation::Ml && is_a(Rule::name, name.text))?;
        term.find(Has::FREE, |kind| matches!(kind, Kind::Free(free) if **free == *name.text)).ok()??;
        let equals = *separators(snippet, Lexis::Of(Notation::Ml), &["="]).first()?;
        let head = snippet.before(equals);
        Tree::parse(Rule::ml_function, &head, Notation::Ml, Hidden::by(|_| true)).ok()?;
        let hint = format!("to define it, start with `let`: `let {} = …`", clipped(head.text()));
        Some(Error::scope(format!("`{}` is not defined", clipped(name.text))).at(name.span).hint(hint))
    }
}

impl Phrase {
    /// Whether this reading is owed only to how freely a notation forms names: `sexp` takes almost
    /// any one word, and `lambda` takes `1 +` and `case x of` for applications of free variables. A
    /// dialect has no free variables at all.
    fn is_accident(&self, current: Notation, notation: Notation) -> bool {
        let is_syntax = |name: &str| {
            let is_often_defined = matches!(name, "if" | "true" | "false");
            !name.starts_with(char::is_alphanumeric) || (Notation::Ml.keywords().contains(&name) && !is_often_defined)
        };
        let leaves_syntax_free = |term: &Term| {
            let found = term.find(Has::FREE, |kind| matches!(kind, Kind::Free(name) if is_syntax(name)));
            let is_open = (current.is_dialect() || notation.is_dialect()) && term.has(Has::FREE);
            is_open || (notation == Notation::Lambda && !matches!(found, Ok(None)))
        };
        match self {
            Phrase::Expression(term) => matches!(term.kind(), Kind::Free(_)) || leaves_syntax_free(term),
            Phrase::Definition { bindings, .. } => bindings.iter().any(|(_, term)| leaves_syntax_free(term)),
            Phrase::Other(_) => false,
        }
    }
}

fn term_rule(notation: Notation) -> Rule {
    match notation {
        Notation::Ml => Rule::ml_term,
        Notation::Sexp | Notation::Racket => Rule::sexp_item,
        Notation::Abt => Rule::abt_term,
        Notation::Lambda => Rule::lambda_term,
        Notation::Ocaml => Rule::ocaml_term,
        Notation::Sml => Rule::sml_term,
    }
}
