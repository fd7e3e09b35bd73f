//! What a submission may do while it is graded.

use std::rc::Rc;

use super::commands::{Access, Call, Command, Takes};
use super::exercise::Guard;
use super::preludes::prelude_named;
use super::settings::Settings;
use super::survey::Purpose;
use super::{Options, Session};
use crate::base::error::Error;
use crate::base::watch::{self, Limits, Monitor, Watching};
use crate::ml::term::{Has, Term};
use crate::view::Reply;

pub(super) struct Confinement {
    /// The settings that the teacher gave.
    pub limits: Settings,
    allowed: Allowed,
    /// Present while it answers a sheet.
    pub guard: Option<Guard>,
}

/// How much of a submission is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Allowed {
    Claims,
    /// Not its own claims and runs.
    Definitions,
    /// Nor its choices and preludes.
    OwnDefinitions,
}

/// Processor time for each item of a submission, unless the options say otherwise.
const SECONDS: &str = "10";

/// What a session that grades has used so far. Its items share the memory limit, and cannot each take long.
#[derive(Clone, Copy)]
pub(super) struct Ration {
    /// What was allocated before the submission was read.
    baseline: isize,
    timeouts: u32,
}

/// After this many items have run out of time, each further one halves what the next may take.
const FULL_TIMEOUTS: u32 = 2;
const MOST_HALVINGS: u32 = 6;

impl Ration {
    pub(super) fn watch(&self, monitor: &Rc<dyn Monitor>, mut limits: Limits) -> Watching {
        limits.time /= 1 << self.timeouts.saturating_sub(FULL_TIMEOUTS).min(MOST_HALVINGS);
        let watching = watch::begin(monitor.clone(), limits);
        watch::charge(monitor.allocated() - self.baseline);
        watching
    }

    pub(super) fn end_item(&mut self) {
        self.timeouts += u32::from(watch::is_out_of_time());
    }
}

impl Session {
    pub(crate) fn for_grading(mut options: Options) -> Result<Session, Reply> {
        options.settings.insert(0, ("seconds".into(), SECONDS.into()));
        Session::new(options)
    }

    /// From now on what is read is a submission, which has the present settings as its limits.
    pub(super) fn confine(&mut self, allowed: Allowed) {
        self.confinement = Some(Confinement { limits: self.state.settings.clone(), allowed, guard: None });
        self.ration.get_or_insert(Ration { baseline: self.monitor.allocated(), timeouts: 0 });
    }

    /// Whether to run a command. In a submission, one that only shows something is passed over.
    pub(super) fn admits(&self, &Command { access, takes, .. }: &Command, call: &Call) -> Result<bool, Error> {
        match (self.purpose, takes) {
            (Purpose::Survey, Takes::Code | Takes::StrategiesAndCode)
            | (Purpose::Survey | Purpose::Verdicts, Takes::Figure) => return Ok(true),
            (Purpose::Survey | Purpose::Verdicts, _) => return Ok(matches!(access, Access::Chooses | Access::Loads)),
            (Purpose::Replies | Purpose::Effects, _) => {}
        }
        let Some(confinement) = &self.confinement else { return Ok(true) };
        match access {
            _ if confinement.allowed == Allowed::OwnDefinitions => Ok(false),
            Access::Claims => Ok(confinement.allowed == Allowed::Claims),
            Access::Chooses => Ok(true),
            Access::Loads if prelude_named(call.argument.text()).is_some() => Ok(true),
            Access::Loads => Err(Error::usage("a submission can load only the preludes")),
            Access::Writes | Access::Controls => Err(Error::usage(format!("a submission cannot use `:{}`", call.name))),
            Access::Shows => Ok(false),
        }
    }

    /// Whether to leave an expression unrun: it is not wanted, and cannot change what a definition holds.
    pub(super) fn passes_over(&self, term: Option<&Term>) -> bool {
        let only_defines = self.confinement.as_ref().is_some_and(|confinement| confinement.allowed != Allowed::Claims);
        (only_defines || matches!(self.purpose, Purpose::Effects | Purpose::Verdicts))
            && !term.is_some_and(|term| term.has(Has::STORE_ACCESS))
    }

    pub(super) fn allow_setting(&self, key: &str, value: &str) -> Result<(), Error> {
        let Some(Confinement { limits, .. }) = &self.confinement else { return Ok(()) };
        let mut wanted = limits.clone();
        wanted.set(key, value)?;
        let bounds = |settings: &Settings| [settings.limit, settings.view_limit, settings.memory, settings.parts];
        let raises = bounds(&wanted).into_iter().zip(bounds(limits)).any(|(wanted, most)| wanted > most);
        if raises || wanted.seconds > limits.seconds {
            return Err(Error::usage(format!("a submission cannot raise `{key}`"))
                .note(format!("whoever grades it can, with `--set {key}={value}`")));
        }
        Ok(())
    }
}
