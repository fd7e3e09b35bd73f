//! Syntax errors. Comments and brackets are seen to first, so that an unclosed one is reported
//! where it opens.

use pest::error::{ErrorVariant, InputLocation};

use super::{Rule, is_letter};
use crate::base::error::Error;
use crate::base::source::{MAX_NESTING, Snippet, Span};
use crate::base::words::{clipped, listed, near};

const DECLARATIONS: [&str; 9] = ["sort", "datatype", "type", "val", "rec", "rule", "judgment", "notation", "core"];
const KEYWORDS: [&str; 11] = ["and", "case", "else", "end", "esac", "fn", "if", "in", "let", "of", "then"];

/// The text with a space for each byte of a comment, so that every place stays where it was.
pub(in crate::dops) fn without_comments(snippet: &Snippet) -> Result<String, Error> {
    let (mut code, mut open) = (String::new(), Vec::new());
    let mut rest = snippet.text();
    while let Some(first) = rest.chars().next() {
        let (length, is_comment) = if rest.starts_with("(*") {
            open.push(snippet.span.start() + code.len());
            (2, true)
        } else if rest.starts_with("*)") && open.pop().is_some() {
            (2, true)
        } else if open.is_empty()
            && ["-- ", "−− "].iter().any(|dashes| rest.starts_with(dashes))
            && !code.ends_with(|c: char| !c.is_whitespace())
        {
            (rest.find('\n').unwrap_or(rest.len()), true)
        } else if open.is_empty() {
            (string_length(rest).unwrap_or(first.len_utf8()), false)
        } else {
            (first.len_utf8(), first != '\n')
        };
        let (token, after) = rest.split_at(length);
        if is_comment {
            code.extend(std::iter::repeat_n(' ', length))
        } else {
            code.push_str(token)
        }
        rest = after;
    }
    match open.first() {
        Some(&at) => {
            Err(Error::syntax("this comment is never closed").at(Span::new(at, at + 2)).hint("end it with `*)`"))
        }
        None => Ok(code),
    }
}

/// The length of the string that the text starts with, if it does.
fn string_length(text: &str) -> Option<usize> {
    let (open, close) = [('"', '"'), ('“', '”')].into_iter().find(|(open, _)| text.starts_with(*open))?;
    let inside = &text[open.len_utf8()..];
    let end = inside.find([close, '\n']).filter(|&end| inside[end..].starts_with(close))?;
    Some(open.len_utf8() + end + close.len_utf8())
}

pub(super) fn check_brackets(code: &str, start: usize) -> Result<(), Error> {
    let place = |at: usize| Span::new(start + at, start + code.ceil_char_boundary(at + 1));
    let unclosed = |(bracket, at)| Error::syntax(format!("this `{bracket}` is never closed")).at(place(at));
    let (mut open, mut string_end) = (Vec::new(), 0);
    for (at, character) in code.char_indices() {
        match character {
            _ if at < string_end => {}
            '"' | '“' => string_end = at + string_length(&code[at..]).ok_or_else(|| unclosed((character, at)))?,
            '(' | '[' | '{' if open.len() == MAX_NESTING => return Err(too_deep().at(place(at))),
            '(' | '[' | '{' => open.push((character, at)),
            ')' | ']' | '}' => match (open.pop(), character) {
                (Some(('(', _)), ')') | (Some(('[', _)), ']') | (Some(('{', _)), '}') => {}
                (Some(other), _) => return Err(unclosed(other).label(place(at), format!("`{character}` comes first"))),
                (None, _) => return Err(Error::syntax(format!("this `{character}` closes nothing")).at(place(at))),
            },
            _ => {}
        }
    }
    open.pop().map_or(Ok(()), |bracket| Err(unclosed(bracket)))
}

/// The declaration that a fault at this offset is in, or that it ends too soon, as far as starts of lines show.
pub(super) fn declaration_before(code: &str, at: usize) -> std::ops::Range<usize> {
    let is_start =
        |&line: &usize| DECLARATIONS.contains(&code[line..].split(|c| !is_letter(c)).next().unwrap_or_default());
    let starts = || code.match_indices('\n').map(|(newline, _)| newline + 1).filter(is_start);
    starts().take_while(|&start| start < at).last().unwrap_or(0)
        ..starts().find(|&start| start >= at.max(1)).map_or(code.len(), |next| next - 1)
}

fn too_deep() -> Error {
    Error::limit("this is nested more deeply than the limit of 10,000 levels").hint("give its inner parts names")
}

pub(super) fn explain(fault: &pest::error::Error<Rule>, read_as: Rule, code: &str, start: usize) -> Error {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = fault.location;
    let rest = code[at..].trim_start();
    let is_sign = |c: char| "-=<>|&:".contains(c);
    let length =
        rest.len() - rest.trim_start_matches(if rest.starts_with(is_sign) { is_sign } else { is_letter }).len();
    let found = &rest[..rest.ceil_char_boundary(length.max(1))];
    let at = start + if rest.is_empty() { code.trim_end().len() } else { code.len() - rest.len() };
    let span = Span::new(at, at + found.len());
    let ErrorVariant::ParsingError { positives, .. } = &fault.variant else { return too_deep().at(span) };

    let mut expected: Vec<&str> = positives.iter().filter_map(|&rule| describe(rule)).collect();
    // After a whole term, more of it could always follow; that is seldom what is missing.
    if positives.contains(&Rule::operator) || expected.contains(&"a term") && positives.contains(&Rule::yields) {
        expected.retain(|&words| !matches!(words, "a term" | "a name" | "a number"));
    } else if expected.contains(&"a term") {
        expected.retain(|&words| !matches!(words, "a name" | "a number" | "`in`"));
    } else if expected.contains(&"a type") {
        expected.retain(|&words| words != "a name");
    }
    expected.sort_by_key(|words| (words.starts_with('`'), *words));
    expected.dedup();
    let the_end = match read_as {
        Rule::file => "the end of the file",
        _ => "the end of the line",
    };
    if expected.is_empty() {
        expected.push(the_end);
    }
    let shown = if found.is_empty() { the_end.into() } else { format!("`{}`", clipped(found)) };
    let error = Error::syntax(format!("expected {}, but found {shown}", listed(&expected, "or"))).at(span);
    let is_reserved = KEYWORDS.contains(&found) || DECLARATIONS[..6].contains(&found);
    error.hint_if(match near(found, DECLARATIONS) {
        _ if is_reserved && expected == ["a name"] => {
            Some(format!("`{found}` is a reserved word; choose another name"))
        }
        Some(keyword) if keyword != found && read_as == Rule::file => Some(format!("did you mean `{keyword}`?")),
        _ if read_as == Rule::file
            && expected == ["`:`"]
            && code[..code.len() - rest.len()].split_whitespace().nth_back(1) == Some("rule") =>
        {
            Some(
                "write `rule C : type = term`, or put the label of an inference rule in brackets: `rule [Label]`"
                    .into(),
            )
        }
        _ if matches!(found, "\\" | "λ") => Some("a function of the metalanguage is written `fn x : t => m`".into()),
        _ => example(read_as).map(String::from),
    })
}

fn example(read_as: Rule) -> Option<&'static str> {
    Some(match read_as {
        Rule::premise_line => "a premise is `term, input => pattern`, `if test` or `let pattern = term`",
        Rule::conclusion_line => "a conclusion is `pattern, input => output`, or for a step `pattern --> term`",
        Rule::signature_line => "for example: `judgment eval : Exp, Env => Value` or `judgment step : Exp --> Exp`",
        Rule::clause_line => "under a judgment come its `default`, `initial` and `final` lines",
        Rule::notation_line => "for example: `Add{a, b} = \"a + b\" left 6`",
        Rule::names_line => "`names` lists words of the notation that can be names too: `names or to`",
        Rule::core_head_line | Rule::core_line => "for example: `core Exp`, and under it `Add{a, b} => Plus{a, b}`",
        _ => return None,
    })
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::term | Rule::operand | Rule::tuple | Rule::configuration | Rule::input | Rule::lone_term => "a term",
        Rule::arm | Rule::arms | Rule::patterns | Rule::notation_line | Rule::core_line => "a pattern",
        Rule::ty | Rule::types | Rule::product | Rule::core_head_line => "a type",
        Rule::name | Rule::word | Rule::data_type | Rule::function | Rule::signature_line => "a name",
        Rule::file | Rule::declaration => "a declaration",
        Rule::premise_line => "a premise",
        Rule::conclusion_line => "a conclusion",
        Rule::clause_line => "`default`, `initial` or `final`",
        Rule::constructor => "a constructor",
        Rule::label => "a label",
        Rule::integer => "a number",
        Rule::precedence => "a precedence",
        Rule::string => "a string in double quotes",
        Rule::and => "`and`",
        Rule::else_word => "`else`",
        Rule::end => "`end`",
        Rule::esac => "`esac`",
        Rule::in_word => "`in`",
        Rule::of => "`of`",
        Rule::then => "`then`",
        Rule::bar => "`|`",
        Rule::close_brace => "`}`",
        Rule::close_bracket => "`]`",
        Rule::close_paren => "`)`",
        Rule::colon => "`:`",
        Rule::comma => "`,`",
        Rule::equals => "`=`",
        Rule::steps => "`-->`",
        Rule::to => "`->`",
        Rule::yields => "`=>`",
        _ => return None,
    })
}
