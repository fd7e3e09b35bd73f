//! Four readings of one state: the `sos`, `context`, `frames` and `machine` styles.

use super::frame::Frame;
use super::layers::Plugged;
use super::machine::{Focus, Machine};
use crate::base::list::List;
use crate::base::name::Name;
use crate::base::watch::Halt;
use crate::base::words::counted;
use crate::doc::{Breaks, Doc, Mark, Role};
use crate::language::{Look, Style};
use crate::ml::rules::tables::CELLS_SHOWN;
use crate::ml::syntax::Printer;
use crate::ml::term::{Gap, Kind, Loc, Term};
use crate::view::State;

/// Of a deeper stack, only the innermost frames are shown.
const DEEP: usize = 150;
const INNERMOST: usize = 20;

impl Machine {
    /// `outer` are frames around the machine's own, which are shown but play no part in the run.
    pub(super) fn view(&self, outer: &[Frame], look: Look, printer: &mut Printer) -> Result<State, Halt> {
        let ahead;
        let (unreached, shown) = if look.style == Style::Machine {
            (&[][..], self)
        } else {
            ahead = self.near_next_redex()?;
            (ahead.0, &ahead.1)
        };
        if look.abbreviate {
            self.log.locals.abbreviate(printer);
        }
        let depth = outer.len() + unreached.len() + shown.frames.len();
        let hidden = if depth > DEEP { depth - INNERMOST } else { 0 };
        let all = || outer.iter().chain(unreached).chain(&shown.frames);
        // Only a normalising order has frames that bind.
        let binding = all().take(if self.order.normalises() { hidden } else { 0 });
        let scope = binding.fold(List::default(), |scope, frame| frame.scope_within(scope));
        let frames: Vec<Frame> = all().skip(hidden).cloned().collect();
        let focus = shown.marked_focus(look.style);
        let parts = frames.iter().flat_map(|frame| frame.form.children());
        let cells = shown.store.cells().rev().take(CELLS_SHOWN).map(|(_, held)| held);
        [&focus].into_iter().chain(cells).chain(parts).for_each(|term| printer.reserve(term));

        let mut state = match look.style {
            Style::Sos | Style::Context => {
                let mut plugged = Plugged::within(&frames, focus)?;
                // The result is where this machine's focus is, if that is within the frames shown.
                let own = || outer.iter().chain(&self.frames);
                let same = hidden.min(outer.len() + unreached.len());
                let mut doubtful = own().skip(same).zip(all().skip(same)).take(hidden - same);
                let meets = outer.len() + self.frames.len() >= hidden && doubtful.all(|(a, b)| a.hole == b.hole);
                let overwritten =
                    (self.log.is_fresh && meets).then(|| shown.mark_result(&mut plugged, own().skip(hidden)));
                let roots: Vec<&Term> = overwritten.iter().flatten().chain([&plugged.term]).collect();
                let term = printer.term_under(&plugged.term, &scope);
                State { term, store: shown.table(&roots, &plugged.forced, printer)?, ..State::default() }
            }
            Style::Frames | Style::Machine => {
                let term = shown.stack(&frames, &focus, &scope, look.style, printer);
                let roots: Vec<&Term> = frames.iter().flat_map(|frame| frame.form.children()).chain([&focus]).collect();
                State { term, store: shown.table(&roots, &[], printer)?, ..State::default() }
            }
        };
        for (old, new) in printer.renamed() {
            let note = format!("the bound `{old}` is renamed `{new}`, so that it captures no other `{old}`");
            state.notes.push(Doc::prose(Role::Plain, &note));
        }
        if look.context && look.style == Style::Context && shown.is_at_redex() {
            let context = Plugged::within(&frames, Term::new(Kind::Gap(Gap::Hole)))?;
            state.notes.push(spell_out(&context, &scope, printer));
        }
        if hidden > 0 {
            state.term = Doc::of(Role::Faint, "… ").then(&state.term);
            state.notes.push(Doc::prose(Role::Plain, &format!("inside {}", counted(hidden as u64, "more frame"))));
        }
        Ok(state)
    }

    /// For a machine that has looked ahead.
    fn is_at_redex(&self) -> bool {
        matches!(&self.focus, Focus::Form(..))
            || matches!(&self.focus, Focus::Eval(term) if !matches!(term.kind(), Kind::Def(_)))
    }

    fn marked_focus(&self, style: Style) -> Term {
        let focus = self.focus.term();
        match style {
            Style::Machine if self.log.is_fresh => Term::new(Kind::Marked(Mark::Result, focus)),
            Style::Sos | Style::Context if self.is_at_redex() => Term::new(Kind::Marked(Mark::Redex, focus)),
            _ => focus,
        }
    }

    /// Marks the place that `frames` lead to. If that is in a thunk, gives the thunk.
    fn mark_result<'a>(&self, plugged: &mut Plugged, frames: impl Iterator<Item = &'a Frame>) -> Option<Term> {
        let (mut thunk, mut path): (Option<(Loc, &Kind)>, Vec<usize>) = (None, Vec::new());
        for frame in frames {
            match frame.forced() {
                Some(loc) => (thunk, path) = (Some((loc, &frame.form)), Vec::new()),
                None => path.push(frame.hole as usize),
            }
        }
        let Some((loc, thunk)) = thunk else {
            plugged.term = marked(&plugged.term, &path);
            return None;
        };
        let in_progress = plugged.forced.iter().find(|(other, _)| *other == loc).map(|(_, term)| term);
        let contents = marked(in_progress.or_else(|| self.heap.get(loc))?, &path);
        plugged.forced.insert(0, (loc, contents));
        Some(Term::new(thunk.clone()))
    }

    /// `(– + 5)[(– * 4)[1 + 2]]`, or `(– + 5); (– * 4) ▷ 1 + 2`.
    fn stack(&self, frames: &[Frame], focus: &Term, scope: &List<Name>, style: Style, printer: &mut Printer) -> Doc {
        let mut doc = Doc::new();
        let mut scope = scope.clone();
        doc.begin(0, Breaks::AsNeeded);
        for (index, frame) in frames.iter().enumerate() {
            if style == Style::Machine && index > 0 {
                doc.plain(";").space();
            }
            let shown;
            (shown, scope) = show_frame(frame, &scope, printer);
            doc.append(&shown);
            if style == Style::Frames {
                doc.plain("[");
            }
        }
        if style == Style::Machine {
            if frames.is_empty() {
                doc.put(Role::Symbol, "ε");
            }
            let is_done = match &self.focus {
                Focus::Eval(term) => self.is_value(term) && !self.order.normalises(),
                Focus::Form(form, next) => form.is_constructor() && form.child(*next).is_none(),
                Focus::Value(_) | Focus::Normal(_) => true,
                _ => false,
            };
            doc.space().put(Role::Symbol, if is_done { "◁" } else { "▷" }).plain(" ");
        }
        doc.append(&printer.term_under(focus, &scope));
        if style == Style::Frames {
            doc.plain(&"]".repeat(frames.len()));
        }
        doc.end();
        doc
    }
}

/// A frame in brackets, and the names in scope in its hole.
fn show_frame(frame: &Frame, scope: &List<Name>, printer: &mut Printer) -> (Doc, List<Name>) {
    let (mut shown, within) = printer.frame_under(&Term::new(frame.form.clone()), scope);
    if frame.forced().is_some() {
        shown.plain(" ").put(Role::Symbol, "↦").plain(" ").put(Role::Symbol, "–");
    }
    if !is_bracketed(shown.text()) {
        shown = Doc::of(Role::Plain, "(").then(&shown).with(Role::Plain, ")");
    }
    (shown, within)
}

/// Whether the text starts with a round bracket that closes only at its end.
fn is_bracketed(text: &str) -> bool {
    let mut depth = 0;
    let closes = |(_, character): &(usize, char)| {
        depth += i32::from(*character == '(') - i32::from(*character == ')');
        depth == 0
    };
    text.starts_with('(') && text.char_indices().find(closes).is_some_and(|(at, _)| at + 1 == text.len())
}

/// `E = □ * 4 + 5`, and under call by need where in the heap the hole is.
fn spell_out(context: &Plugged, scope: &List<Name>, printer: &mut Printer) -> Doc {
    let mut doc = Doc::formula("E = ");
    match context.forced.first() {
        Some((_, innermost)) => doc.append(&printer.term(innermost)).plain(", in the thunk that is being forced"),
        None => doc.append(&printer.term_under(&context.term, scope)),
    };
    doc
}

/// Marks as the last result the subterm at the end of a path, which is at most [`DEEP`] long.
fn marked(term: &Term, path: &[usize]) -> Term {
    let mut form = term.kind().clone();
    let (index, rest) = match (&form, path) {
        (Kind::Marked(..), [_, ..]) => (0, path),
        (_, [index, rest @ ..]) if path.len() <= DEEP => (*index, rest),
        _ => (usize::MAX, path),
    };
    match form.child_mut(index) {
        Some(child) => *child = marked(child, rest),
        None => form = Kind::Marked(Mark::Result, term.clone()),
    }
    Term::new(form)
}
