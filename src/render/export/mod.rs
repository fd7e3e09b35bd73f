//! A view as a file: typeset, as a page to click through, or as data.

mod dot;
mod html;
mod json;
mod latex;
mod paper;
mod typst;

pub(crate) use latex::ProofPackage;

use super::TextOptions;
use super::text::body_text;
use crate::base::hash::stable_hash;
use crate::view::{Body, Comparison, Derivation, Graph, Reply, RuleBook, Trace};

/// A kind of file that [`Reply::export`] makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A document for pdflatex.
    Latex,
    /// A document for Typst.
    Typst,
    /// A page to click through, which needs no network.
    Html,
    /// A graph for Graphviz.
    Dot,
    /// The object of [`Reply::to_json`].
    Json,
    /// What a terminal shows.
    Text,
}

/// The replies that have a layout of their own. Any other is set as a terminal shows it.
#[derive(Clone, Copy)]
enum View<'a> {
    Trace(&'a Trace),
    Tree(&'a Derivation),
    Comparison(&'a Comparison),
    Graph(&'a Graph),
    Rules(&'a RuleBook),
    Other(&'a Body),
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

    /// How a file begins: words by which stepl can tell its own, and a checksum of the `rest`.
    fn signature(self, rest: &[u8]) -> [String; 2] {
        let (words, before, after) = match self {
            Format::Latex => ("% Exported by stepl.", " Checksum ", ".\n"),
            Format::Typst | Format::Dot => ("// Exported by stepl.", " Checksum ", ".\n"),
            Format::Html => ("<!doctype html>\n<!-- Exported by stepl.", " Checksum ", ". -->\n"),
            Format::Json => ("{\"generator\":\"stepl\",", "\"checksum\":\"", "\","),
            Format::Text => ("-- Exported by stepl.", " Checksum ", ".\n"),
        };
        [words.into(), format!("{before}{:08x}{after}", stable_hash(rest) as u32)]
    }

    /// The format of files with this extension, such as `tex`.
    pub fn of(extension: &str) -> Option<Format> {
        Format::EXTENSIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(extension)).map(|&(_, format)| format)
    }

    pub(crate) fn write(self, reply: &Reply, package: ProofPackage) -> Option<String> {
        let view = View::of(reply);
        let rest = match self {
            Format::Latex => latex::document(view, package),
            Format::Typst => typst::document(view),
            Format::Html => html::page(reply),
            Format::Dot => dot::digraph(view),
            Format::Json => json::fields(reply),
            Format::Text => body_text(&reply.body, &TextOptions { width: 100, ..TextOptions::default() }),
        };
        Some(self.signature(rest.as_bytes()).concat() + &rest)
    }
}

impl Reply {
    /// The reply as the contents of a file. The error is the reply to a view that the format cannot hold.
    pub fn export(&self, format: Format) -> Result<Vec<u8>, Reply> {
        Ok(format.write(self, ProofPackage::Ebproof).unwrap_or_default().into_bytes())
    }
}

/// Whose work would be lost with a file.
pub(crate) enum Authorship {
    Foreign,
    /// stepl wrote it, but it may hold more than stepl can write again.
    Edited,
    Untouched,
}

impl Authorship {
    /// Of a file that may be an export.
    pub(crate) fn of(file: &[u8]) -> Authorship {
        let mut formats = Format::EXTENSIONS.iter().map(|(_, format)| (format, format.signature(b"")));
        let Some((format, blank)) = formats.find(|(_, [words, _])| file.starts_with(words.as_bytes())) else {
            return Authorship::Foreign;
        };
        match file.split_at_checked(blank.concat().len()) {
            Some((signature, rest)) if signature == format.signature(rest).concat().as_bytes() => Authorship::Untouched,
            _ => Authorship::Edited,
        }
    }
}

impl View<'_> {
    fn of(reply: &Reply) -> View<'_> {
        match &*reply.body {
            Body::Trace(trace) => View::Trace(trace),
            Body::Derivation(tree) => View::Tree(tree),
            Body::Compare(comparison) => View::Comparison(comparison),
            Body::Graph(graph) => View::Graph(graph),
            Body::Rules(book) => View::Rules(book),
            other => View::Other(other),
        }
    }
}
