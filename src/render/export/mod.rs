//! A view as a file: typeset, as a page to click through, or as data.

mod dot;
pub(crate) mod drv;
mod html;
mod json;
mod latex;
mod markdown;
mod markup;
mod paper;
mod picture;
mod signature;
mod typst;

pub(crate) use latex::ProofPackage;
pub(crate) use markup::escaped as escaped_html;
pub(crate) use paper::PageSize;
pub(crate) use signature::Authorship;

use super::TextOptions;
use super::text::body_text;
use crate::base::error::Error;
use crate::base::{bulk, watch};
use crate::view::{Body, Comparison, Derivation, Graph, Reply, RuleBook, Trace, Worksheet};

/// The look of a terminal's text in an export.
const AS_A_FILE: TextOptions = TextOptions { width: 100, color: false, ascii: false };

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
    /// A picture in outlines, which needs no font.
    Svg,
    /// A picture in pixels.
    Png,
    /// Pictures whose text can be copied.
    Pdf,
    /// Markdown, with GitHub's tables.
    Markdown,
    /// A derivation that `:check` reads back.
    Derivation,
}

/// The replies that have a layout of their own. Any other is set as a terminal shows it.
#[derive(Clone, Copy)]
enum View<'a> {
    Trace(&'a Trace),
    Tree(&'a Derivation),
    Comparison(&'a Comparison),
    Graph(&'a Graph),
    Rules(&'a RuleBook),
    Worksheet(&'a Worksheet),
    Other(&'a Body),
}

/// The settings that an export heeds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Setup {
    /// `None` leaves it to the format.
    pub page: Option<PageSize>,
    pub reveals: bool,
    pub package: ProofPackage,
}

impl Setup {
    fn page_or(self, view: View, usual: PageSize) -> PageSize {
        self.page.unwrap_or(match view {
            View::Worksheet(_) => PageSize::A4,
            _ if self.reveals => PageSize::Slide,
            _ => usual,
        })
    }
}

impl Format {
    pub(crate) const EXTENSIONS: [(&str, Format); 11] = [
        ("svg", Format::Svg),
        ("png", Format::Png),
        ("pdf", Format::Pdf),
        ("tex", Format::Latex),
        ("typ", Format::Typst),
        ("html", Format::Html),
        ("md", Format::Markdown),
        ("dot", Format::Dot),
        ("json", Format::Json),
        ("txt", Format::Text),
        ("drv", Format::Derivation),
    ];

    /// The format of files with this extension, such as `tex`.
    pub fn of(extension: &str) -> Option<Format> {
        Format::EXTENSIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(extension)).map(|&(_, format)| format)
    }

    /// Whether it is laid out in pages.
    pub(crate) fn has_pages(self) -> bool {
        matches!(self, Format::Svg | Format::Png | Format::Pdf | Format::Latex | Format::Typst)
    }

    /// One file; or for SVG and PNG, one for each page.
    pub(crate) fn write(self, reply: &Reply, setup: Setup) -> Result<Vec<Vec<u8>>, Error> {
        let signed = |files: Vec<Vec<u8>>| files.into_iter().map(|file| self.signed(file)).collect();
        // A layout for pages may take far more memory than the view itself.
        let ask = if self.has_pages() { watch::check } else { watch::heed };
        let files = bulk::whole(ask, || self.unsigned(reply, setup).map(signed))?;
        watch::check()?;
        files
    }

    fn unsigned(self, reply: &Reply, setup: Setup) -> Result<Vec<Vec<u8>>, Error> {
        let (view, text) = (View::of(reply), |text: String| vec![text.into_bytes()]);
        Ok(match (self, view) {
            (Format::Svg, _) => picture::svg(view, setup)?,
            (Format::Png, _) => picture::png(view, setup)?,
            (Format::Pdf, _) => vec![picture::pdf(view, setup)?],
            (Format::Latex, _) => text(latex::document(view, setup)?),
            (Format::Typst, _) => text(typst::document(view, setup)),
            (Format::Html, View::Worksheet(sheet)) => text(markup::page(&sheet.title, view)),
            (Format::Html, _) => text(html::page(reply)),
            (Format::Markdown, _) => text(markdown::document(view, &reply.body)),
            (Format::Dot, _) => text(dot::digraph(view, &reply.body)),
            (Format::Derivation, View::Tree(tree)) => text(drv::write(tree)),
            (Format::Derivation, _) => {
                return Err(
                    Error::usage("only a derivation can be written as `.drv`").hint("first use `:derive` or `:typing`")
                );
            }
            (Format::Json, _) => text(json::fields(reply)),
            (Format::Text, _) => text(body_text(&reply.body, &AS_A_FILE)),
        })
    }
}

impl Reply {
    /// The reply as the contents of a file. The error is the reply to a view that the format cannot hold.
    pub fn export(&self, format: Format) -> Result<Vec<u8>, Reply> {
        let page = matches!(format, Format::Svg | Format::Png).then_some(PageSize::Fit);
        Ok(format.write(self, Setup { page, ..Setup::default() })?.concat())
    }
}

fn too_large_for_one_page() -> Error {
    Error::limit("this view is too large for one page, which may be 5 metres on a side")
        .hint("`:set page a4` deals it into pages; a `.svg` has no such limit")
}

impl View<'_> {
    fn of(reply: &Reply) -> View<'_> {
        match &*reply.body {
            Body::Trace(trace) => View::Trace(trace),
            Body::Derivation(tree) => View::Tree(tree),
            Body::Compare(comparison) => View::Comparison(comparison),
            Body::Graph(graph) => View::Graph(graph),
            Body::Rules(book) => View::Rules(book),
            Body::Worksheet(sheet) => View::Worksheet(sheet),
            other => View::Other(other),
        }
    }
}
