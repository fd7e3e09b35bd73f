//! A view as a file: typeset, as a page to click through, or as data.

mod dot;
mod html;
mod json;
mod latex;
mod layers;
mod paper;
mod typst;
mod wrap;

pub(crate) use latex::ProofPackage;

use super::TextOptions;
use super::text::body_text;
use crate::view::{Body, Comparison, Derivation, Graph, Reply, RuleBook, Trace};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Latex,
    Typst,
    Html,
    Dot,
    Json,
    Text,
}

/// The replies that can be exported.
#[derive(Clone, Copy)]
enum View<'a> {
    Trace(&'a Trace),
    Tree(&'a Derivation),
    Comparison(&'a Comparison),
    Graph(&'a Graph),
    Rules(&'a RuleBook),
}

impl Format {
    pub(crate) const EXTENSIONS: [(&str, Format); 6] = [
        ("tex", Format::Latex),
        ("typ", Format::Typst),
        ("html", Format::Html),
        ("dot", Format::Dot),
        ("json", Format::Json),
        ("txt", Format::Text),
    ];

    /// How each file begins, so that stepl can tell its own.
    fn signature(self) -> &'static str {
        match self {
            Format::Latex => "% Exported by stepl.\n",
            Format::Typst | Format::Dot => "// Exported by stepl.\n",
            Format::Html => "<!doctype html>\n<!-- Exported by stepl. -->\n",
            Format::Json => "{\"generator\":\"stepl\",",
            Format::Text => "-- Exported by stepl.\n",
        }
    }

    /// The text of a file, if the reply is a view.
    pub(crate) fn write(self, reply: &Reply, package: ProofPackage) -> Option<String> {
        let view = View::of(reply)?;
        let rest = match self {
            Format::Latex => latex::document(view, package),
            Format::Typst => typst::document(view),
            Format::Html => html::page(view),
            Format::Dot => dot::digraph(view),
            Format::Json => json::fields(reply),
            Format::Text => body_text(&reply.body, &TextOptions { width: 100, ..TextOptions::default() }),
        };
        Some(self.signature().to_owned() + &rest)
    }
}

pub(crate) fn is_export(file: &[u8]) -> bool {
    Format::EXTENSIONS.iter().any(|(_, format)| file.starts_with(format.signature().as_bytes()))
}

impl View<'_> {
    fn of(reply: &Reply) -> Option<View<'_>> {
        match &*reply.body {
            Body::Trace(trace) => Some(View::Trace(trace)),
            Body::Derivation(tree) => Some(View::Tree(tree)),
            Body::Compare(comparison) => Some(View::Comparison(comparison)),
            Body::Graph(graph) => Some(View::Graph(graph)),
            Body::Rules(book) => Some(View::Rules(book)),
            _ => None,
        }
    }
}
