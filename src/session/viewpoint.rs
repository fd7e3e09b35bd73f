//! What a view needs of the session in order to print. A view keeps its own, so that it can be drawn
//! again, at greater length, for `:export`.

use std::ops::Range;
use std::rc::Rc;

use super::Session;
use super::settings::{Settings, as_size};
use crate::base::bulk;
use crate::base::watch::{self, Halt};
use crate::derivation::{Explorer, Extent, Framing};
use crate::language::Look;
use crate::ml::syntax::{Detail, Notation, Printer};
use crate::ml::term::Scope;
use crate::view::Derivation;

// How many characters a term may take, for a person.
pub(super) const RESULT_ROOM: usize = 10_000;
pub(super) const LINE_ROOM: usize = 2_000;
pub(super) const NODE_ROOM: usize = 160;
/// And for a program.
const WHOLE_ROOM: usize = 16 << 20;

#[derive(Clone)]
pub(super) struct Viewpoint {
    pub scope: Rc<Scope>,
    pub notation: Notation,
    pub settings: Settings,
    pub detail: Detail,
    /// Whether steps come with their derivations, and trees with what it takes to replay them.
    pub interactive: bool,
    /// Whether terms in trees are given the room of a result.
    pub spacious: bool,
    pub fills_unknowns: bool,
    /// The steps of a trace that are shown although they would be folded away.
    pub unfolded: Vec<Range<u64>>,
}

impl Session {
    pub(super) fn viewpoint(&self) -> Viewpoint {
        Viewpoint {
            scope: self.state.scope.clone(),
            notation: self.state.notation,
            settings: self.state.settings.clone(),
            detail: self.detail,
            interactive: self.interactive,
            spacious: false,
            fills_unknowns: false,
            unfolded: Vec::new(),
        }
    }
}

impl Viewpoint {
    pub(super) fn printer(&self, room: usize) -> Printer<'_> {
        let mut printer = Printer::new(self.notation, &self.scope, self.detail);
        printer.fills_unknowns = self.fills_unknowns;
        printer.room = match self.detail {
            Detail::Whole => WHOLE_ROOM,
            Detail::Brief if self.spacious => room.max(RESULT_ROOM),
            Detail::Brief => room,
        };
        printer
    }

    pub(super) fn look(&self) -> Look {
        Look { style: self.settings.style, abbreviate: self.settings.abbreviate, context: false }
    }

    /// How many steps or nodes to print. Someone who has pressed Ctrl-C does not want to wait for many.
    pub(super) fn shown(&self) -> usize {
        let most = if watch::is_interrupted() { Settings::default().show } else { u64::MAX };
        as_size(self.settings.show.min(most))
    }

    /// Prints what is [shown](Viewpoint::shown). If Ctrl-C comes meanwhile, starts again with the few that then are.
    pub(super) fn promptly<T: 'static>(&self, mut print: impl FnMut() -> T) -> T {
        let mut print = || {
            let _reporting = watch::reporting();
            print()
        };
        let ask = || if watch::is_interrupted() { Err(Halt::Interrupted) } else { Ok(()) };
        ask().and_then(|()| bulk::whole(ask, &mut print)).unwrap_or_else(|_| print())
    }

    pub(super) fn picture(&self, explorer: &Explorer, extent: Extent, exploring: bool) -> Derivation {
        self.promptly(|| self.framed(explorer, extent, exploring))
    }

    fn framed(&self, explorer: &Explorer, extent: Extent, exploring: bool) -> Derivation {
        let framing = Framing {
            extent,
            max_nodes: self.shown(),
            style: self.settings.tree,
            exploring,
            replayable: self.interactive,
        };
        let mut tree = explorer.picture(framing, &mut self.printer(NODE_ROOM));
        tree.may_abbreviate = self.settings.abbreviate;
        for node in bulk::until_halted(&mut tree.nodes).skip(1).filter(|node| node.finished.is_some() && !exploring) {
            node.folded = self.settings.hides(&node.rule);
        }
        tree
    }
}
