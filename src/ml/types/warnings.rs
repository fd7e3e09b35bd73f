//! What is worth saying about an input that has a type.

use super::checker::Checker;
use super::coverage::Match;
use super::explain::Quoter;
use super::fault::Place;
use super::show::Namer;
use super::ty::{GROUND, TOP, Ty};
use super::written::Written;
use crate::base::source::Source;
use crate::base::watch::Halt;
use crate::base::words::listed;
use crate::ml::syntax::Printer;

/// Any more would bury the reply.
const MOST: usize = 10;

impl Checker {
    /// About the names that the input can reach, and whose cells do not fit their types.
    pub(crate) fn store_warnings(&self) -> Vec<String> {
        let misfit =
            |name| format!("`{name}` no longer holds what its type says: a run that was not checked changed it");
        self.misfits.iter().take(MOST).map(misfit).collect()
    }

    /// The warnings about the input that was checked, whose text is in `source`.
    pub(crate) fn warnings(&self, source: &Source, printer: &Printer) -> Result<Vec<String>, Halt> {
        let mut namer = Namer::default();
        let mut quoter = Quoter::new(&mut namer, printer);
        let mut warnings = self.store_warnings();
        for matching in &self.input.matches {
            if warnings.len() < MOST {
                warnings.extend(can_miss(matching, &self.written, source, &mut quoter)?);
            }
        }
        let narrowed = self.written.variables.all.iter().filter(|variable| variable.is_narrowed()).take(MOST);
        warnings.extend(narrowed.map(|variable| {
            format!(
                "the annotation's `'{}` is not any type here: it has to be {}",
                variable.name,
                quoter.ty(&variable.ty)
            )
        }));
        Ok(warnings)
    }
}

fn can_miss(matching: &Match, written: &Written, source: &Source, quoter: &mut Quoter) -> Result<Option<String>, Halt> {
    let Some(example) = matching.example_missed(written)? else { return Ok(None) };
    let example = quoter.place(&Place::Pattern(example));
    let place = matching.case.clone().unwrap_or_else(|| Place::Pattern(matching.patterns[0].clone()));
    let (line, _) = source.position(place.span().start());
    let line = if source.text.trim_end().contains('\n') { format!(" (line {line})") } else { String::new() };
    Ok(Some(match matching.case {
        Some(_) => format!("the `case` of {}{line} can miss: no arm matches {example}", quoter.place(&place)),
        None => format!("the pattern {}{line} can miss: it does not match {example}", quoter.place(&place)),
    }))
}

impl Namer {
    /// Says which of a shown type's variables the value restriction has kept from being polymorphic.
    pub(crate) fn weakness(&mut self, ty: &Ty, printer: &Printer) -> Result<Option<String>, Halt> {
        let mut quoter = Quoter::new(self, printer);
        let weak = ty.variables_deeper_than(GROUND)?.into_iter().filter(|var| var.level() == TOP);
        let names: Vec<String> = weak.take(MOST).map(|var| quoter.ty(&var)).collect();
        let (is, it) = if names.len() == 1 { ("is", "it") } else { ("are", "them") };
        let names = listed(&names, "and");
        Ok((!names.is_empty())
            .then(|| format!("{names} {is} weak (the value restriction): a checked use will fix {it}")))
    }
}
