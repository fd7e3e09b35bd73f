//! Elsa's `.lc` files: `let` definitions, and `eval` and `conf` blocks of steps in the pure λ-calculus.

mod file;
mod limit;
mod mistakes;
mod normalise;
mod redex;
mod search;
mod sheet;
mod step;
mod term;

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Verdict, sentence};
use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::source::{Snippet, Source};
use crate::base::watch::Halt;
use crate::base::words::{clipped, counted};
use crate::ml::syntax::Printer;
use crate::ml::term::{Definition, Has, Kind, Pattern, Scope, Term};
use crate::view::{Answer, Link, Range, Sequence};
use file::{Item, Keyword};
use limit::Undecided;
use mistakes::Explanation;
use step::{NormalForm, Step};

pub(crate) struct ElsaFile {
    /// What stands before the first keyword.
    stray: Snippet,
    definitions: Vec<Item>,
    pub blocks: Vec<Block>,
}

pub(crate) struct Block(Item);

impl ElsaFile {
    pub(crate) fn read(source: &Source) -> ElsaFile {
        let (stray, items) = file::items(source);
        let (definitions, blocks): (_, Vec<Item>) = items.into_iter().partition(|item| item.keyword == Keyword::Let);
        ElsaFile { stray, definitions, blocks: blocks.into_iter().map(Block).collect() }
    }

    /// `None` unless this is a `.lc` file. One with no block, and a claim of stepl's own, is a script.
    pub(crate) fn recognise(source: &Source) -> Option<ElsaFile> {
        Path::new(&source.name).extension().filter(|extension| extension.eq_ignore_ascii_case("lc"))?;
        let is_claim = |line: &str| [":check", ":assert"].iter().any(|name| line.trim_start().starts_with(name));
        Some(ElsaFile::read(source))
            .filter(|file| file.first_block().is_some() || !file.stray.source.text.lines().any(is_claim))
    }

    /// The error for running an Elsa file as a script.
    pub(crate) fn refuse_to_run(source: &Source) -> Result<(), Error> {
        let Some(block) = ElsaFile::recognise(source).and_then(|file| file.first_block()) else { return Ok(()) };
        Err(Error::usage("this is a block of an Elsa file, which is checked rather than run")
            .hint(format!("in a shell, use `stepl check {}`", source.name))
            .within(&block))
    }

    /// The name of the first block that starts as one should: in a script, `eval` is a name like any other.
    fn first_block(&self) -> Option<Snippet> {
        self.blocks.iter().find(|block| block.0.body().is_ok()).map(Block::name)
    }

    /// Adds the definitions to a scope, and gives the errors that fail the file as a whole.
    pub(crate) fn define(&self, scope: &mut Scope) -> Vec<Error> {
        let mut errors = Vec::new();
        if !self.stray.text().is_empty() {
            errors.push(Error::syntax("an Elsa file holds only `let`, `eval` and `conf`").within(&self.stray));
        }
        errors.extend(repeated("definition", self.definitions.iter()));
        errors.extend(repeated("block", self.blocks.iter().map(|block| &block.0)));
        errors.extend(self.definitions.iter().filter_map(|item| item.define(scope).err()));
        errors
    }
}

impl Item {
    fn define(&self, scope: &mut Scope) -> Result<(), Error> {
        let body = self.body()?;
        let (pattern, term) = (Pattern::var(term::name(&self.name())?), term::read(&body, scope)?);
        if let Some(free) = term.find(Has::FREE, |kind| matches!(kind, Kind::Free(_)))?
            && let Kind::Free(name) = free.kind()
        {
            let hint = if self.name().text() == &**name {
                "a definition cannot use itself; use a fixed-point combinator"
            } else {
                "a definition may use only its own variables, and the definitions above it"
            };
            return Err(Error::scope(format!("`{}` is not defined", clipped(name)))
                .at(free.span())
                .hint(hint)
                .within(&body));
        }
        let definition = Definition {
            recursive: false,
            bindings: vec![(pattern, term.clone())],
            has_procedures: false,
            text: self.whole.clone(),
        };
        scope.name_each(&Rc::new(definition), vec![term]).into_iter().for_each(|def| scope.add(def));
        Ok(())
    }
}

/// An error for each item that has the name of an earlier one.
fn repeated<'a>(what: &str, items: impl Iterator<Item = &'a Item>) -> Vec<Error> {
    let mut seen = FxHashMap::default();
    let repetition = |name: Snippet| {
        let earlier = seen.insert(name.text().to_string(), name.span)?;
        let error = Error::scope(format!("there is already a {what} called `{}`", clipped(name.text())));
        Some(error.at(name.span).label(earlier, "here").within(&name))
    };
    items.map(Item::name).filter(|name| !name.text().is_empty()).filter_map(repetition).collect()
}

impl Block {
    pub(crate) fn name(&self) -> Snippet {
        self.0.name()
    }

    pub(crate) fn judge(&self, budget: Budget, hints: bool, printer: &mut Printer) -> Result<Answer, Error> {
        let (start, links) = self.0.chain()?;
        term::name(&self.name())?;
        let scope = printer.scope;
        let start = term::read(&start, scope)?;
        let read = |(step, text): (Step, Snippet)| Ok((step, term::read(&text, scope)?, text));
        let links: Vec<(Step, Term, Snippet)> = links.into_iter().map(read).collect::<Result<_, Error>>()?;
        let (last, is_open) = (links.last().map_or(&start, |(_, term, _)| term), self.0.keyword == Keyword::Conf);
        let link = |(step, _, text): &(Step, _, Snippet)| Link {
            arrow: step.arrow(),
            names_rule: false,
            range: Range(text.clone()),
        };
        let ends = (printer.term(&start), printer.term(last));
        let sequence = |right: usize, is_undecided| {
            let ((start, end), links) = (ends.clone(), links.iter().map(link).collect());
            Some(Sequence { start, end, strategy: None, is_open, links, right, is_undecided, steps: right as u64 })
        };
        let failure = |verdict, summary: &str, number: usize, reason| Answer {
            summary: sentence(summary),
            step: Some(number as u64),
            reason: Some(reason),
            sequence: sequence(number - 1, verdict == Verdict::Undecided),
            ..Answer::default()
        };
        let mut left = &start;
        for (number, (step, right, text)) in (1..).zip(&links) {
            let (verdict, reason) = match step.holds(left, right, budget) {
                Ok(true) => {
                    left = right;
                    continue;
                }
                Ok(false) => (Verdict::Wrong, Explanation::new(printer, budget, hints).of_step(*step, left, right)?),
                Err(Undecided::Limit(why)) => (Verdict::Undecided, sentence(&format!("undecided: {why}"))),
                Err(Undecided::Interrupted) => return Err(Halt::Interrupted.into()),
            };
            let (line, _) = text.source.position(text.span.start());
            return Ok(failure(
                verdict,
                &format!("{} (`{step}`, line {line})", verdict.worded(number as u64)),
                number,
                reason,
            ));
        }
        if !is_open && !NormalForm::Strong.describes(last)? {
            let reason = Explanation::new(printer, budget, hints).of_last_term(last)?;
            return Ok(failure(Verdict::Unfinished, &Verdict::Unfinished.worded(0), links.len() + 1, reason));
        }
        let summary = sentence(&format!("right: {}", counted(links.len() as u64, "arrow")));
        Ok(Answer { holds: true, summary, sequence: sequence(links.len(), false), ..Answer::default() })
    }
}
