//! Syntax errors, in words for someone who has never seen the grammar.

use unicode_width::UnicodeWidthChar;

use crate::base::error::Error;
use crate::base::source::{Snippet, Span};
use crate::base::words::{clipped, listed};
use crate::ml::syntax::grammar::{Rule, is_a};
use crate::ml::syntax::tokens::{Token, TokenKind, Tokens};
use crate::ml::syntax::{Lexis, Notation};

/// The error for a parse that stopped at the offset `at`, where one of `expected` would have done.
pub(super) fn unexpected(snippet: &Snippet, notation: Notation, at: usize, expected: &[Rule]) -> Error {
    let (mut previous, mut found, mut last_fold) = (None, None, None);
    for token in Tokens::of(snippet, Lexis::Of(notation)).code() {
        if token.span.end() > at {
            found = Some(token);
            break;
        }
        previous = Some(token);
        last_fold = previous.filter(|token| token.text == "fold").or(last_fold);
    }
    if let Some(error) = found.and_then(|token| foreign(token, notation)) {
        return error;
    }
    // `fold` starts a pattern and a term, so as a name it fails only later, for want of an `as`.
    if let Some(fold) = last_fold.filter(|_| expected.contains(&Rule::k_as)) {
        return reserved(fold.text, fold.span).note("the keyword is used as in `fold e as T`");
    }
    if notation == Notation::Ml
        && let Some(error) = misused(snippet, previous, found, expected)
    {
        return error;
    }
    let message = match (wanted(expected), found, previous) {
        (Some(wanted), Some(found), _) => format!("expected {wanted}, but found `{}`", clipped(found.text)),
        (Some(wanted), None, Some(last)) => format!("expected {wanted} after `{}`", clipped(last.text)),
        (Some(wanted), None, None) => format!("expected {wanted}"),
        (None, Some(found), _) if found.kind == TokenKind::Close => format!("this `{}` closes nothing", found.text),
        (None, Some(found), _) => format!("did not expect `{}` here", clipped(found.text)),
        (None, None, _) => "this ends too soon".into(),
    };
    let end = previous.map_or(snippet.span.start(), |last| last.span.end());
    let place = found.map_or(Span::new(end, end), |token| token.span);
    let rest = snippet.slice(place.start(), snippet.span.end());
    let habit = habit(notation, snippet.text(), previous.map_or("", |token| token.text), rest.text());
    Error::syntax(message).at(place).hint_if(habit.or(advice(notation, found.map_or("", |token| token.text), expected)))
}

/// Advice on a phrase from another language, or from a command. The parse of `whole` stopped after the
/// token `previous`, with `rest` to go.
fn habit(notation: Notation, whole: &str, previous: &str, rest: &str) -> Option<&'static str> {
    let is_next = |signs: &[&str]| signs.iter().any(|sign| rest.starts_with(sign));
    let is_doubled = |sign: &str| previous == sign && rest.starts_with(sign);
    let has_clauses = || whole.starts_with("fun ") && whole[..whole.len() - rest.len()].contains('|');
    Some(match () {
        _ if is_next(&["-->", "⟶"]) => "to check a reduction sequence, write `:check e --> e`",
        _ if is_next(&["~>"]) => "to claim a result, write `:assert e ~> e`",
        _ if is_next(&["~ "]) => "to compare two terms up to renaming, write `:alpha e ~ e`",
        _ if notation != Notation::Ml => return None,
        _ if is_next(&[".."]) && !is_next(&["..'"]) && previous != "," => "the list from 1 to 9 is `range 1 9`",
        _ if is_doubled("+") => "to join two lists, write `a @ b`",
        _ if is_doubled("*") => "there is no operator for powers; multiply, or define one with `let rec`",
        _ if matches!(previous, "+" | "-" | "*") && is_next(&["="]) => "a cell is updated by `r := !r + 1`",
        _ if has_clauses() => "a function with several cases is written `function 0 => 1 | n => n`",
        _ => return None,
    })
}

/// How a mark that continues or closes a phrase is written.
pub(super) fn closing_mark(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::k_in | Rule::pure_in => "`in`",
        Rule::k_then => "`then`",
        Rule::k_do => "`do`",
        Rule::k_done => "`done`",
        Rule::k_to => "`to`",
        Rule::block_end => "`end`",
        Rule::thin_arrow => "`->`",
        Rule::k_of => "`of`",
        Rule::k_with => "`with`",
        Rule::k_as => "`as`",
        Rule::equals | Rule::defines => "`=`",
        Rule::dot => "`.`",
        Rule::arrow => "`=>`",
        Rule::comma | Rule::separator | Rule::abt_separator => "`,`",
        Rule::close_round => "`)`",
        Rule::close_square => "`]`",
        Rule::close_curly => "`}`",
        _ => return None,
    })
}

/// What has to come next. If the phrase so far is whole, that is a closing mark, and not every
/// operator or argument that could prolong it.
fn wanted(expected: &[Rule]) -> Option<String> {
    use Rule::*;
    let any = |rules: &[Rule]| rules.iter().any(|rule| expected.contains(rule));
    let mut marks: Vec<&str> = expected.iter().filter_map(|&rule| closing_mark(rule)).collect();
    marks.sort_unstable();
    marks.dedup();
    // Any pattern could go on with it.
    if marks.len() > 1 {
        marks.retain(|mark| *mark != "`as`");
    }
    let phrase = match () {
        _ if any(&[EOI]) => return None,
        _ if any(&[operator, cons, constructor]) && !marks.is_empty() => return Some(listed(&marks, "or")),
        _ if any(&[expression, element, float, pure, symbol, abt_word, argument]) => "an expression",
        _ if any(&[binding]) => "a name to define",
        _ if any(&[pattern, wildcard]) => "a name or a pattern",
        _ if any(&[ty, product, applied, type_variable]) && !any(&[label]) => "a type",
        _ if any(&[label]) => "a label",
        _ if !marks.is_empty() => return Some(listed(&marks, "or")),
        _ if any(&[pure_lambda]) => "an expression",
        _ if any(&[name, pure_name, pure_binding]) => "a name",
        _ if any(&[colon]) => "`:`",
        _ => return None,
    };
    Some(phrase.into())
}

fn advice(notation: Notation, found: &str, expected: &[Rule]) -> Option<&'static str> {
    let wants = |rule| expected.contains(&rule);
    Some(match (notation, found) {
        (_, ":") if wants(Rule::definition) => "a command's name follows its colon directly; `:help` lists them",
        (Notation::Sexp, _) if wants(Rule::EOI) => "an operator goes first, inside brackets: `(+ 1 2)`",
        (Notation::Abt, _) => "a term is an operator with its arguments: `plus(num(1), x)`, `lam(x.x)`",
        (Notation::Ml, "," | ":") if wants(Rule::EOI) => {
            "a tuple or a typed term needs brackets: `(1, 2)`, `(1 : int)`"
        }
        (Notation::Ml, "|") if wants(Rule::constructor) => "each alternative has a constructor: `A of int | B of bool`",
        (Notation::Ml | Notation::Lambda, "->" | "=>" | "→") if wants(Rule::EOI) => {
            "a function is written `\\x. e`, and a step in `:check` is written `-->`"
        }
        (Notation::Lambda, "=") if wants(Rule::EOI) => "a definition has one name on its left: `f = \\x. e`",
        (Notation::Ml, "~") => "a negative number is written `-1`",
        (Notation::Ml, "&") => "`and` is written `&&`",
        (Notation::Ml, "and") => "`and` joins definitions; for booleans, write `&&`",
        (Notation::Ml, "in") if wants(Rule::EOI) || wants(Rule::definition) => {
            "`in` needs a `let` before it: `let x = 1 in x + 1`"
        }
        (Notation::Ml, _) if wants(Rule::k_then) => "it is written `if a then b else c`",
        (Notation::Ml, _) if wants(Rule::k_in) && !wants(Rule::EOI) => "a local `let` has a body: `let x = 1 in x + 1`",
        (Notation::Ml, _) if wants(Rule::dot) => "a function is written `\\x. x + 1`",
        (Notation::Ml, _) if wants(Rule::k_of) || wants(Rule::arrow) => {
            "for example: `case l of [] => 0 | h :: t => h`"
        }
        (Notation::Ml, ":") if wants(Rule::equals) => "a field is written with `=`: `{a=1, b=2}`",
        _ => return None,
    })
}

/// The error for a token that the notation has no use for anywhere.
fn foreign(token: Token, notation: Notation) -> Option<Error> {
    let first = token.text.chars().next()?;
    let error = match token.kind {
        TokenKind::String if notation == Notation::Lambda => Error::syntax("the pure calculus has no strings"),
        TokenKind::String if first == '“' => {
            Error::syntax("these are curly quotes").hint("a string stands between two `\"`")
        }
        TokenKind::String if first == '"' && !is_a(Rule::long_text, token.text) => {
            Error::syntax("this string is never closed").hint("add a `\"`; a line end in a string is written `\\n`")
        }
        TokenKind::String => return None,
        _ if first.width() == Some(0) => return Some(invisible(token)),
        _ if first == '…' || token.text == "..." => {
            Error::syntax(format!("`{}` marks something left out, and cannot be read", token.text))
        }
        TokenKind::Sign if first == '–' || first == '—' => {
            Error::syntax(format!("`{first}` is a dash (U+{:04X}), not a minus sign", first as u32)).hint("type `-`")
        }
        TokenKind::Sign if !first.is_ascii() && !"λ→⇒≠≤≥×−".contains(first) => {
            Error::syntax(format!("`{first}` (U+{:04X}) has no meaning here", first as u32))
        }
        TokenKind::Sign if first == '%' && notation == Notation::Ml => {
            Error::syntax("`%` is not the remainder operator").hint("write `a mod b`")
        }
        TokenKind::Word
            if first.is_ascii_digit()
                && notation == Notation::Ml
                && !is_a(Rule::integer, token.text)
                && !is_a(Rule::float, token.text) =>
        {
            Error::syntax(format!("`{}` is neither a number nor a name", clipped(token.text)))
                .hint("a number has only the digits 0 to 9, and a name starts with a letter")
        }
        _ => return None,
    };
    Some(error.at(token.span))
}

/// The error for a reserved word that stands where a name or a value should.
fn misused(snippet: &Snippet, previous: Option<Token>, found: Option<Token>, expected: &[Rule]) -> Option<Error> {
    let is_reserved = |token: &Token| Notation::Ml.keywords().contains(&token.text);
    let any = |rules: &[Rule]| rules.iter().any(|rule| expected.contains(rule));
    let wants_name = any(&[Rule::binding, Rule::pattern, Rule::label]) || expected == [Rule::name];
    // `let x in` lacks its `=`; it does not try to bind `in`.
    let ends_phrase = |token: &Token| any(&[Rule::equals, Rule::dot]) && matches!(token.text, "in" | "then" | "else");
    if let Some(word) = found.filter(|token| wants_name && is_reserved(token) && !ends_phrase(token)) {
        return Some(reserved(word.text, word.span));
    }
    let is_defined = |token: &Token| previous.is_none() && snippet.after(token.span).text().starts_with('=');
    if let Some(word) = found.filter(|token| is_reserved(token) && is_defined(token)) {
        return Some(reserved(word.text, word.span));
    }
    let found_text = found.map_or("", |token| token.text);
    match previous {
        Some(word)
            if is_a(Rule::prefix, word.text)
                && any(&[Rule::float])
                && !any(&[Rule::operator, Rule::EOI])
                && found_text != "=" =>
        {
            Some(not_a_value(word.text, word.span, Notation::Ml))
        }
        Some(word) if is_reserved(&word) && matches!(found_text, "=" | ".") => Some(reserved(word.text, word.span)),
        _ => None,
    }
}

pub(super) fn reserved(word: &str, span: Span) -> Error {
    Error::syntax(format!("`{word}` is a reserved word, so it cannot be a name"))
        .at(span)
        .hint(format!("choose another name, such as `{word}'`"))
}

/// The error for `ref`, `#l` and their like where they have no argument of their own.
pub(super) fn not_a_value(prefix: &str, span: Span, notation: Notation) -> Error {
    let (prefix, lambda) = (clipped(prefix), if notation == Notation::Ocaml { "fun x ->" } else { "\\x." });
    Error::syntax(format!("`{prefix}` is not a value: it must be applied to an argument"))
        .at(span)
        .hint(format!("to pass it as a function, write `({lambda} {prefix} x)`; to pass its result, `({prefix} x)`"))
        .hint_if(prefix.starts_with('%').then_some("for a remainder, write `a mod b`"))
}

pub(super) fn invisible(token: Token) -> Error {
    let code = token.text.chars().next().map_or(0, u32::from);
    let hint = (code == 0x1B).then_some("it starts a terminal's colour code; copy the text without colours");
    Error::syntax(format!("the invisible character U+{code:04X} is not code")).at(token.span).hint_if(hint)
}

pub(super) fn lone_infix(name: &str, span: Span) -> Error {
    let name = clipped(name);
    Error::syntax(format!("the infix `{name}` lacks an operand"))
        .at(span)
        .hint(format!("as a value it is written `op {name}`"))
}

pub(super) fn not_one_character(span: Span) -> Error {
    Error::syntax("this is not one character").at(span).note("in `ocaml` and `sml`, stepl has only those of ASCII")
}

pub(super) fn one_sided(name: &str, span: Span) -> Error {
    Error::syntax(format!("`{}` is bound on only one side of this `|`", clipped(name))).at(span)
}

pub(super) fn repeated(what: &str, name: &str, first: Span, second: Span) -> Error {
    Error::syntax(format!("the {what} `{}` is repeated", clipped(name))).at(second).label(first, "first used here")
}

pub(super) fn partner(bracket: &str) -> &'static str {
    match bracket {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}

pub(super) fn unclosed(bracket: Token) -> Error {
    let hint = format!("add a `{}` where it should end", partner(bracket.text));
    Error::syntax(format!("this `{}` is never closed", bracket.text)).at(bracket.span).hint(hint)
}

pub(super) fn unclosed_comment(comment: Token) -> Error {
    let opening = &comment.text[..2];
    let closing: String = opening.chars().rev().collect::<String>().replace('(', ")").replace('{', "}");
    Error::syntax("this comment is never closed")
        .at(Span::new(comment.span.start(), comment.span.start() + 2))
        .hint(format!("each `{opening}` needs its own `{closing}`"))
}
