//! Puts a term together again from the `frames` or the `machine` style.

use crate::base::source::{Snippet, Source};
use crate::ml::syntax::{HOLE, fill_hole, outermost, split};

/// The text of `(– + 5)[(– * 4)[1 + 2]]` or of `(– + 5); (– * 4) ▷ 1 + 2`, with each hole filled; or
/// `None` if it is in neither style. In most notations a bracket only `groups`.
pub(crate) fn focused(text: &Snippet, groups: bool, reads: &mut dyn FnMut(&Snippet) -> bool) -> Option<Snippet> {
    let store = outermost(text, &[" │ ", " | ℓ", " | loc"]).next().map_or(text.span.end(), |bar| bar.start());
    let (mut focus, mut frames) = (text.slice(text.span.start(), store), Vec::new());
    if let Some((mut stack, inside)) = split(&focus, &["▷", "◁", "|> ", "<| "]) {
        focus = inside;
        while let Some((frame, rest)) = split(&stack, &[";"]) {
            frames.push(frame);
            stack = rest;
        }
        frames.extend((!matches!(stack.text(), "ε" | "eps")).then_some(stack));
    } else {
        while let Some(opening) = outermost(&focus.clone(), &["["]).next()
            && focus.text().starts_with('(')
            && focus.text().ends_with(']')
            && text.source.text[..opening.start()].ends_with(')')
        {
            frames.push(focus.before(opening));
            focus = focus.slice(opening.end(), focus.span.end() - 1);
        }
        frames.first()?;
    }
    let mut whole = focus.text().to_owned();
    for frame in frames.iter().rev() {
        let around = fill_hole(frame.text(), |filled| reads(filled).then(|| filled.text().to_owned()))?;
        let inside = if groups { format!("({whole})") } else { whole };
        whole = around.replacen(HOLE, &inside, 1);
    }
    Some(Snippet::whole(Source::new("<trace>", &(whole + &text.source.text[store..text.span.end()]))))
}
