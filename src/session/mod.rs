//! A session: bindings, a store, settings and the current strategy. Text goes in, replies come out.

mod books;
mod chains;
mod commands;
mod complete;
mod confinement;
mod declare;
mod define;
mod dialect;
mod entry;
mod evaluate;
pub(crate) mod exercise;
mod files;
mod grading;
mod host;
mod items;
mod journal;
mod known_as;
mod load;
mod names;
mod preludes;
mod racket;
mod reading;
mod semantics;
mod settings;
mod state;
mod survey;
mod trace;
mod typecheck;
mod viewpoint;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::rc::Rc;

pub use commands::CommandHelp;
pub use complete::Completion;
pub use grading::{Grade, Homework};
pub use host::{Files, Input, Options, is_lambda_file};
pub use semantics::is_spec_file;

use crate::base::error::Error;
use crate::base::hash::stable_hash;
use crate::base::source::Source;
use crate::base::watch::Monitor;
use crate::ml::syntax::Detail;
use crate::ml::term::Sweeper;
use crate::view::Reply;
use commands::{LastView, Open};
use confinement::{Confinement, Ration};
pub(crate) use items::Done;
pub(crate) use names::is_name_letter;
use state::State;
use survey::Purpose;

/// One user's work with stepl.
///
/// ```
/// use std::ops::ControlFlow;
/// use stepl::{Input, Options, Session, TextOptions};
///
/// let mut session = Session::new(Options::default()).expect("the default options are valid");
/// let mut shown = String::new();
/// let script = Input::Text { name: "example", text: "let double n = n + n\n:lazy\ndouble 21" };
/// let read = session.run(script, |reply| {
///     shown = reply.to_text(&TextOptions::default());
///     ControlFlow::Continue(())
/// });
/// assert!(read.is_ok());
/// assert_eq!(shown.trim_end(), "42");
/// ```
pub struct Session {
    state: State,
    /// What `:reset` goes back to.
    fresh: State,
    files: Option<Rc<dyn Files>>,
    monitor: Rc<dyn Monitor>,
    detail: Detail,
    interactive: bool,
    purpose: Purpose,
    /// Whether the host chose the strategy, and the notation, so that a file's extension does not.
    has_fixed_strategy: bool,
    has_fixed_notation: bool,
    /// The files that are being read, outermost first.
    reading: Vec<PathBuf>,
    /// Whether replies are thrown away, as inside `:load`.
    quiet: bool,
    /// Whether the item was typed at the prompt.
    at_prompt: bool,
    /// For the reply to the present item.
    warnings: Vec<String>,
    /// The trace or tree that the movement commands move in.
    open: Option<Open>,
    /// What `:export` writes.
    last_view: Option<LastView>,
    history: Vec<String>,
    /// Present while a submission is read.
    confinement: Option<Confinement>,
    /// Present in a session that grades.
    ration: Option<Ration>,
    /// It comes last, so that it is dropped when all the rest has been.
    _sweeper: Sweeper,
}

impl Session {
    /// A new session. The error is the reply to an unknown strategy, notation or setting.
    pub fn new(options: Options) -> Result<Session, Reply> {
        let mut session = Session {
            state: State::new(),
            fresh: State::new(),
            files: options.files.clone(),
            monitor: options.monitor.clone(),
            detail: if options.whole_terms { Detail::Whole } else { Detail::Brief },
            interactive: options.interactive,
            purpose: Purpose::Replies,
            has_fixed_strategy: options.strategy.is_some(),
            has_fixed_notation: options.notation.is_some(),
            reading: Vec::new(),
            quiet: false,
            at_prompt: false,
            warnings: Vec::new(),
            open: None,
            last_view: None,
            history: Vec::new(),
            confinement: None,
            ration: None,
            _sweeper: Sweeper,
        };
        session.configure(&options)?;
        Ok(session)
    }

    fn configure(&mut self, options: &Options) -> Result<(), Error> {
        if options.prelude {
            self.load_standard_prelude()?;
        }
        self.fresh = self.state.clone();
        if let Some(name) = &options.strategy {
            let name = self.load_if_spec(name)?;
            self.state.strategy = self.state.strategy_named(name)?;
        }
        if let Some(name) = &options.notation {
            self.state.set_notation(name)?;
        }
        options.settings.iter().try_for_each(|(key, value)| self.state.set(key, value))
    }

    /// Runs the items of an input in order, and hands over each one's reply until `on_reply` breaks,
    /// an item is `:quit`, or the user interrupts. The error is the reply to an input that is not text.
    pub fn run(&mut self, input: Input, mut on_reply: impl FnMut(Reply) -> ControlFlow<()>) -> Result<(), Reply> {
        self.at_prompt = matches!(input, Input::Entry(_));
        match input {
            Input::Entry(entry) if entry.trim().is_empty() && self.open.is_some() => {
                self.run_source(Source::new("<input>", ":next"), &mut on_reply);
            }
            Input::Entry(entry) => self.run_entry(entry, &mut on_reply),
            Input::Text { name, text } => {
                self.run_script(None, Source::new(name, text), &mut on_reply);
            }
            Input::File { path, bytes } => {
                let source = self.source_in(&path.display().to_string(), bytes)?;
                let mut is_whole = true;
                self.run_script(Some(path), source, &mut |reply| {
                    is_whole &= !reply.is_error() && !reply.is_quit();
                    let flow = on_reply(reply);
                    is_whole &= flow.is_continue();
                    flow
                });
                self.state.restored.extend((is_whole && !self.monitor.interrupted()).then(|| stable_hash(bytes)));
            }
        }
        Ok(())
    }

    /// A session that starts as this one stands, with no trace or tree open, and then goes its own way. It is cheap.
    pub fn branch(&self) -> Session {
        Session {
            state: self.state.clone(),
            fresh: self.fresh.clone(),
            files: self.files.clone(),
            monitor: self.monitor.clone(),
            reading: Vec::new(),
            warnings: Vec::new(),
            open: None,
            last_view: self.last_view.clone(),
            history: self.history.clone(),
            confinement: None,
            _sweeper: Sweeper,
            ..*self
        }
    }

    /// The name of the current notation.
    pub fn notation(&self) -> &str {
        self.state.notation.name()
    }

    /// The name of the current strategy.
    pub fn strategy(&self) -> &str {
        &self.state.strategy.info().name
    }

    /// Gives `:history` the entries of earlier sessions, oldest first.
    pub fn remember(&mut self, earlier: Vec<String>) {
        self.history.splice(..0, earlier);
    }

    /// Every command, in the order of `:help`.
    pub fn commands() -> Vec<CommandHelp> {
        commands::all().map(CommandHelp::from).collect()
    }
}
