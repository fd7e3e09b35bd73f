//! Writing the last view to a file.

use std::path::{Path, PathBuf};

use super::views::LastView;
use super::{Access, Argument, Call, Command, NO_CANDIDATES, Takes};
use crate::base::error::Error;
use crate::base::watch;
use crate::base::words::{clipped, counted, grouped, listed};
use crate::ml::syntax::Detail;
use crate::render::export::{Authorship, Format, PageSize, Setup};
use crate::session::Session;
use crate::session::viewpoint::Viewpoint;
use crate::view::{Body, Reply, TraceLine};

pub(super) const COMMANDS: &[Command] = &[Command {
    name: "export",
    argument: Argument::Needed("FILE"),
    access: Access::Writes,
    summary: "the last view as .svg, .png, .pdf, .tex, .typ, .html, .md and more",
    example: ":derive (1 + 2) * 3\n:export step.tex",
    takes: Takes::Path(NO_CANDIDATES),
    run: export,
}];

// An export stops at these caps, or at `show` if that is higher.
const MOST_STEPS_OR_NODES: u64 = 20_000;
const MOST_ON_SLIDES: u64 = 200;
const MOST_GRAPH_TERMS: u64 = 1_000;
/// It stops sooner if its terms come to about this many bytes.
const MOST_BYTES: usize = 16 << 20;
const MOST_BYTES_ON_PAPER: usize = 2 << 20;
/// How much is drawn first, to learn how large the terms are.
const FIRST_TRY: u64 = 200;

fn export(session: &mut Session, call: &Call) -> Result<Reply, Error> {
    let path = session.destination(call)?;
    let format = format_of(&path)?;
    let nothing = || {
        Error::usage("there is nothing to export yet")
            .hint("first show something, with `:trace`, `:derive`, `:typing`, `:compare`, `:graph` or `:rules`")
    };
    let view = session.last_view.as_ref().ok_or_else(nothing)?;
    let settings = &session.state.settings;
    let setup = Setup { page: settings.page, reveals: settings.reveal, package: settings.latex };
    let is_for_slides = format.has_pages() && (setup.reveals || setup.page == Some(PageSize::Slide));
    let cap = if is_for_slides { MOST_ON_SLIDES } else { MOST_STEPS_OR_NODES };
    let (reply, size) = view.in_full(format, settings.show, cap)?;
    let files = format.write(&reply, setup);
    watch::discard(reply);
    let files = files?;
    let mut remarks = String::from(size.caveat());
    for (file, number) in files.iter().zip(1..) {
        remarks += &session.write_file(call, &numbered(&path, number), file, Authorship::of)?;
    }
    if setup.reveals
        && matches!(format, Format::Latex | Format::Typst)
        && setup.page.is_some_and(|it| it != PageSize::Slide)
    {
        remarks += "; in this format only slides are revealed bit by bit";
    }
    let places = match files.len() {
        1 => path.display().to_string(),
        count => format!("{count} files, {} to {}", path.display(), numbered(&path, count).display()),
    };
    Ok(Reply::ok(&format!("exported {} to {places}{remarks}", size.contents())))
}

/// `tree.png` for the first page, and then `tree-2.png`.
fn numbered(path: &Path, page: usize) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(if page == 1 { ".".into() } else { format!("-{page}.") });
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}

fn format_of(path: &Path) -> Result<Format, Error> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    Format::of(&extension).ok_or_else(|| {
        let message = match &*extension {
            "" => "the file has no extension to say its format".into(),
            _ => format!("there is no format `.{}`", clipped(&extension)),
        };
        let choices = Format::EXTENSIONS.map(|(known, _)| format!("`.{known}`"));
        Error::usage(message).hint(format!("end the name in {}", listed(&choices, "or")))
    })
}

impl LastView {
    /// The view with as many steps or nodes as the caps allow, and with long terms whole if that costs none of them.
    fn in_full(&self, format: Format, show: u64, cap: u64) -> Result<(Reply, Size), Error> {
        let is_for_programs = matches!(format, Format::Json | Format::Derivation);
        let viewpoint = |spacious| Viewpoint {
            detail: if is_for_programs { Detail::Whole } else { Detail::Brief },
            interactive: format == Format::Html,
            spacious,
            fills_unknowns: format == Format::Derivation,
            ..self.viewpoint.clone()
        };
        let most_bytes = if format.has_pages() { MOST_BYTES_ON_PAPER } else { MOST_BYTES };
        let (reply, size) = self.grown(viewpoint(true), show, cap, most_bytes)?;
        if is_for_programs || size.bytes < most_bytes / 2 || (!size.is_cut && size.bytes < 2 * most_bytes) {
            return Ok((reply, size));
        }
        drop(reply);
        self.grown(viewpoint(false), show, cap, most_bytes)
    }

    /// Draws more and more of the view, until it is whole or has reached a cap.
    fn grown(&self, mut viewpoint: Viewpoint, show: u64, cap: u64, most_bytes: usize) -> Result<(Reply, Size), Error> {
        viewpoint.settings.show = show.max(FIRST_TRY);
        loop {
            let reply = (self.draw)(&viewpoint)?;
            // A printer that is halted leaves gaps, which must not pass for the whole.
            watch::check()?;
            let (size, asked) = (Size::of(&reply.body), viewpoint.settings.show);
            // Terms may grow along a run, so the bytes are taken to grow with the square of the count.
            let growth = (most_bytes as f64 / size.bytes as f64).sqrt().min(10.0);
            let cap = if matches!(*reply.body, Body::Graph(_)) { cap.min(MOST_GRAPH_TERMS) } else { cap };
            if !size.is_cut || size.count < asked || asked >= cap || growth < 1.1 {
                return Ok((reply, size));
            }
            viewpoint.settings.show = cap.min((asked as f64 * growth) as u64);
        }
    }
}

/// How much of a view a reply holds.
struct Size {
    count: u64,
    noun: &'static str,
    /// How many more are known of.
    omitted: u64,
    is_cut: bool,
    /// Of its terms.
    bytes: usize,
}

impl Size {
    fn of(body: &Body) -> Size {
        let size = |count: usize, noun, omitted, bytes| Size {
            count: count as u64,
            noun,
            omitted,
            is_cut: omitted > 0,
            bytes,
        };
        match body {
            Body::Trace(trace) => {
                let count = trace.lines.iter().filter(|line| line.is_counted()).count();
                let noun = if trace.end.steps.is_some() { "step" } else { "call" };
                size(count, noun, trace.omitted, trace.lines.iter().map(TraceLine::bytes).sum())
            }
            Body::Derivation(tree) => size(tree.nodes.len(), "node", tree.omitted, tree.bytes()),
            Body::Graph(graph) => Size {
                is_cut: graph.cut_off.is_some(),
                ..size(graph.nodes.len(), "term", 0, graph.nodes.iter().map(|term| term.text().len()).sum())
            },
            Body::Compare(comparison) => size(comparison.results.len(), "result", 0, 0),
            Body::Rules(book) => size(book.rules().count(), "rule", 0, 0),
            _ => size(0, "line", 0, 0),
        }
    }

    fn contents(&self) -> String {
        match self.omitted {
            0 => counted(self.count, self.noun),
            more => format!("{} of {}", grouped(self.count), counted(self.count + more, self.noun)),
        }
    }

    fn caveat(&self) -> &'static str {
        if self.is_cut { "; the file says what is left out" } else { "" }
    }
}
