//! What views and counts remember of the steps so far. No rule looks at it.

use super::frame::Frame;
use super::locals::Locals;
use super::machine::{Focus, Machine};
use crate::ml::rules::contraction::Rule;
use crate::ml::term::{Kind, Term};

#[derive(Clone, Default)]
pub(super) struct Log {
    pub calls: u64,
    /// The axiom of the last step, and the function of the last call.
    pub rule: Option<Rule>,
    pub callee: Option<Term>,
    /// Whether the focus is what the last step made.
    pub is_fresh: bool,
    pub locals: Locals,
    /// The calls of library functions that have not returned, outermost first.
    library_calls: Vec<LibraryCall>,
}

#[derive(Clone)]
struct LibraryCall {
    /// How many frames are around the whole call.
    depth: usize,
    /// How many more arguments it will take: the frames `– e` just inside those.
    awaited: usize,
}

impl LibraryCall {
    /// Whether the machine is at work on one of its later arguments, which is the caller's code.
    fn is_in_argument(&self, frames: &[Frame]) -> bool {
        self.awaited > 0 && frames.get(self.depth + self.awaited - 1).is_some_and(|frame| frame.hole == 1)
    }
}

impl Machine {
    /// Follows the calls of library functions; it comes after each step of a trace.
    pub(super) fn log_library_calls(&mut self) {
        let (depth, is_call) = (self.frames.len(), self.log.rule == Some(Rule::Beta));
        let is_library = |callee: &Term| matches!(callee.kind(), Kind::Def(def) if def.is_library());
        if let Some(call) = self.log.library_calls.last_mut().filter(|call| call.depth + call.awaited > depth) {
            call.awaited = depth.saturating_sub(call.depth);
        }
        if is_call && !self.is_inside_library() && self.log.callee.as_ref().is_some_and(is_library) {
            let applies = |frame: &&Frame| matches!(frame.form, Kind::App(..)) && frame.hole == 0;
            let awaited = self.frames.iter().rev().take_while(applies).count();
            self.log.library_calls.push(LibraryCall { depth: depth - awaited, awaited });
        }
        let has_jumped = self.log.rule.is_some_and(Rule::leaves_its_context);
        while let Some(call) = self.log.library_calls.last()
            && (depth < call.depth || (has_jumped && depth == call.depth) || self.has_value_within(call.depth))
        {
            self.log.library_calls.pop();
        }
    }

    /// Whether the last step was one of a library call that has more to take.
    pub(super) fn is_inside_library(&self) -> bool {
        self.log.library_calls.last().is_some_and(|call| !call.is_in_argument(&self.frames))
    }

    /// Whether all that is inside the outermost `depth` frames is a value.
    fn has_value_within(&self, depth: usize) -> bool {
        let is_complete = |frame: &Frame| {
            let mut later = frame.form.children().skip(frame.hole as usize + 1);
            frame.form.is_constructor() && later.all(|part| self.is_value(part))
        };
        matches!(&self.focus, Focus::Eval(term) if self.is_value(term))
            && self.frames[depth..].iter().rev().all(is_complete)
    }
}
