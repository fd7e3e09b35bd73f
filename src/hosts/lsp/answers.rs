//! What the library knows of a file, in the protocol's words.

use serde_json::{Value, json};
use stepl::{Completion, Problem, Session, TokenKind};

use super::document::{Document, uri_of};

/// The protocol's name for each kind of token.
const TOKEN_TYPES: [(TokenKind, &str); 6] = [
    (TokenKind::Command, "macro"),
    (TokenKind::Keyword, "keyword"),
    (TokenKind::Symbol, "operator"),
    (TokenKind::Literal, "number"),
    (TokenKind::Comment, "comment"),
    (TokenKind::Rule, "type"),
];

const INCREMENTAL: u8 = 2;
const ERROR: u8 = 1;
const WARNING: u8 = 2;

pub fn capabilities() -> Value {
    let legend = json!({ "tokenTypes": TOKEN_TYPES.map(|(_, name)| name), "tokenModifiers": [] });
    json!({
        "serverInfo": { "name": "stepl", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "textDocumentSync": { "openClose": true, "change": INCREMENTAL, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
            "completionProvider": { "triggerCharacters": [":", "@"] },
            "semanticTokensProvider": { "legend": legend, "full": true },
        },
    })
}

pub fn diagnostic(problem: &Problem, document: &Document) -> Value {
    let related = problem.related.iter().map(|(range, caption)| {
        json!({ "location": { "uri": document.uri, "range": document.stretch(range) }, "message": caption })
    });
    json!({
        "range": document.stretch(&problem.range),
        "severity": if problem.is_error { ERROR } else { WARNING },
        "source": "stepl",
        "message": problem.message,
        "relatedInformation": Value::from_iter(related),
    })
}

pub fn hover(session: &Session, document: &Document, cursor: usize) -> Value {
    let word = session.look_up(&document.path, &document.text, cursor);
    let Some((text, range)) = word.and_then(|word| Some((word.description?, word.range))) else { return Value::Null };
    // Indented, it is a block of code whatever it holds.
    let code: String = text.lines().flat_map(|line| ["    ", line, "\n"]).collect();
    json!({ "contents": { "kind": "markdown", "value": code }, "range": document.stretch(&range) })
}

pub fn definition(session: &Session, document: &Document, cursor: usize) -> Value {
    let Some(origin) = session.look_up(&document.path, &document.text, cursor).and_then(|word| word.origin) else {
        return Value::Null;
    };
    match origin.file {
        None => json!({ "uri": document.uri, "range": document.stretch(&origin.range) }),
        Some((path, text)) => {
            let other = Document::new(&uri_of(&std::path::absolute(&path).unwrap_or(path)), "", None, text);
            json!({ "uri": other.uri, "range": other.stretch(&origin.range) })
        }
    }
}

pub fn completion(session: &Session, document: &Document, cursor: usize) -> Value {
    let (Completion::Words { start, words } | Completion::Path { start, words }) =
        session.complete_in(&document.path, &document.text, cursor);
    let range = document.stretch(&(document.units(start)..document.units(cursor)));
    words.iter().map(|word| json!({ "label": word, "textEdit": { "range": range, "newText": word } })).collect()
}

/// Five numbers for each token, or for each line of one: its place after the last, its length and its type.
pub fn tokens(session: &Session, document: &Document, _cursor: usize) -> Value {
    let (mut data, mut last) = (Vec::new(), (0, 0));
    for token in session.analyse(&document.path, &document.text).tokens {
        let Some(kind) = TOKEN_TYPES.iter().position(|(kind, _)| *kind == token.kind) else { continue };
        let stretch = document.stretch(&token.range);
        for line in stretch.start.line..=stretch.end.line {
            let start = if line == stretch.start.line { stretch.start.character } else { 0 };
            let end = if line == stretch.end.line {
                stretch.end.character
            } else {
                document.line(line).encode_utf16().count()
            };
            if start < end && (line, start) >= last {
                data.extend([line - last.0, if line == last.0 { start - last.1 } else { start }, end - start, kind, 0]);
                last = (line, start);
            }
        }
    }
    json!({ "data": data })
}
