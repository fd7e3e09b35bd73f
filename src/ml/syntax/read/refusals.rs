//! What `ocaml` and `sml` have and stepl lacks, each refused by its name and at its place.

use super::builder::Builder;
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::base::words::{clipped, near};
use crate::ml::syntax::operator::Operator;
use crate::ml::syntax::tokens::{Token, TokenKind, Tokens};
use crate::ml::syntax::{Lexis, Notation};

/// Each feature, and how the names that belong to it start.
const NAMES: [(&str, &[&str]); 6] = [
    ("arrays", &["Array.", "Array2.", "Vector.", "Bytes.", "Bigarray."]),
    (
        "files",
        &["open_in", "open_out", "close_", "input_", "output_", "TextIO.", "BinIO.", "OS.", "Sys.", "Printf.fprintf"],
    ),
    ("input", &["read_line", "read_int", "read_float", "stdin", "Scanf."]),
    ("error stream", &["prerr_", "stderr", "Printf.eprintf"]),
    ("random numbers", &["Random."]),
    ("words, nor bounds on integers", &["Int.maxInt", "Int.minInt", "Word."]),
];

pub(super) fn missing(feature: &str, notation: Notation) -> Error {
    Error::syntax(format!("stepl's `{}` has no {feature}", notation.name())).hint("`:help dialects` says what it has")
}

/// The refusal of a name that nothing binds, if it belongs to a part of the dialect's library.
pub(super) fn of_name(name: &str, builder: &Builder) -> Option<Error> {
    let is_hidden = name.strip_suffix("@0").is_some_and(|name| builder.scope.get(name).is_some());
    let notation = Some(builder.notation).filter(|notation| notation.is_dialect() && !is_hidden)?;
    if let Some((feature, _)) = NAMES.iter().find(|(_, starts)| starts.iter().any(|start| name.starts_with(start))) {
        return Some(missing(feature, notation));
    }
    let (module, _) = name.split_once('.').filter(|(module, _)| module.starts_with(char::is_uppercase))?;
    let members = builder.members(module);
    if members.is_empty() {
        return Some(missing(&format!("module `{}`", clipped(module)), notation));
    }
    let similar =
        near(name, members.iter().map(String::as_str)).map(|similar| format!("the nearest that it has is `{similar}`"));
    Some(Error::scope(format!("stepl's module `{module}` has no `{}`", clipped(name))).hint_if(similar))
}

impl Builder<'_> {
    /// The library's names that start with `module.`.
    pub(super) fn members(&self, module: &str) -> Vec<String> {
        let formatters = super::formats::FORMATTERS.into_iter().filter(|_| self.notation == Notation::Ocaml);
        let built_in = Operator::words(self.notation).chain(formatters).map(String::from);
        let names = built_in.chain(self.scope.names().map(String::from));
        names.filter(|name| name.strip_prefix(module).is_some_and(|rest| rest.starts_with('.'))).collect()
    }
}

/// The refusal of the first token that only a missing feature could explain, in an item that does not parse.
pub(super) fn of_syntax(snippet: &Snippet, notation: Notation) -> Option<Error> {
    let mut previous = "";
    Tokens::of(snippet, Lexis::Of(notation)).code().find_map(|token| {
        let feature = feature(std::mem::replace(&mut previous, token.text), token, notation)?;
        Some(missing(feature, notation).at(token.span))
    })
}

fn feature(previous: &str, token: Token, notation: Notation) -> Option<&'static str> {
    let is_before = |signs: &str| token.following.starts_with(|next| signs.contains(next));
    let is_before_word = token.following.starts_with(char::is_alphabetic);
    Some(match (notation, token.text) {
        _ if token.kind == TokenKind::String => return None,
        (Notation::Ocaml | Notation::Sml, "functor") | (Notation::Sml, "abstype") => "functors or abstract types",
        (Notation::Ocaml | Notation::Sml, "struct" | "sig" | "include") => "modules of your own",
        (Notation::Ocaml, "module") | (Notation::Sml, "structure" | "signature") => {
            "modules of your own, structures or signatures"
        }
        (Notation::Ocaml, "object" | "class" | "method" | "new") => "objects or classes",
        (Notation::Ocaml, "open") if previous == "let" => "local `open` of a module",
        (Notation::Ocaml, "exception") if !previous.is_empty() => "local exceptions or exception patterns",
        (Notation::Ocaml, "lazy") => "`lazy` values",
        (Notation::Ocaml, "external") => "external functions",
        (Notation::Ocaml, "[") if is_before("|") => "arrays",
        (Notation::Ocaml, "[") if is_before("@%") => "attributes or macros",
        (Notation::Ocaml, "{") if is_before("|") => "quoted strings",
        (Notation::Ocaml, ".") if is_before("(") && previous.starts_with(char::is_uppercase) => {
            "local `open` of a module"
        }
        (Notation::Ocaml, ".") if is_before("(") => "arrays",
        (Notation::Ocaml, "`") => "polymorphic variants",
        (Notation::Ocaml, "~" | "?") if is_before_word || is_before("(") => "labelled or optional arguments",
        (Notation::Ocaml, "#") if previous.is_empty() => "directives but `#use`",
        (Notation::Ocaml, "#") => "objects",
        (Notation::Sml, "#") if is_before("[") => "arrays or vectors",
        _ => return None,
    })
}
