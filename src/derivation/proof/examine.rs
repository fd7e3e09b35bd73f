//! Goes through a written tree, and says of each wrong node why it is wrong.

use std::cell::OnceCell;

use super::{Calculus, Claim, Findings, Flaw, Proof};
use crate::base::error::Error;
use crate::base::source::{Snippet, Source};
use crate::base::watch::{self, Halt};
use crate::base::words::{clipped, listed, nearest};
use crate::doc::{Breaks, Doc, Role};
use crate::ml::syntax::Printer;
use crate::view::{Agreement, Finding, Inference};

/// After this many wrong nodes, no other rule and no other order of premises is tried.
const MOST_STUDIED: usize = 50;
/// Among more premises than this, a swap is not looked for.
const MOST_SWAPPED: usize = 6;

impl Proof {
    /// The error is a limit.
    pub(crate) fn examine<C: Calculus>(&self, calculus: C, printer: &mut Printer) -> Result<Findings, Error> {
        let mut examiner = Examiner { calculus, printer, proof: self, rules: OnceCell::new(), wrong: 0 };
        let shape = Shape::of(self.nodes.iter().map(|node| node.depth));
        let model_shape = Shape::of(self.model.iter().map(|(depth, _)| *depth));
        let mut findings = Vec::with_capacity(self.nodes.len());
        // Only the judgments of the nodes that are still to be checked are kept.
        let mut pending = vec![(0, examiner.read(&self.nodes[0].judgment, None)?, examiner.read_model(0, None)?)];
        while let Some((node, conclusion, model)) = pending.pop() {
            let mut models = model.iter().flat_map(|(node, _)| model_shape.premises(*node));
            let mut premises = Vec::new();
            for premise in shape.premises(node) {
                let reading = examiner.read(&self.nodes[premise].judgment, conclusion.as_ref().ok())?;
                let below = model.as_ref().map(|(_, judgment)| judgment);
                premises.push((premise, reading, examiner.read_model(models.next().unwrap_or(usize::MAX), below)?));
            }
            let agreement = match (&conclusion, &model) {
                (Ok(conclusion), Some((_, model))) => examiner.calculus.compare(model, conclusion)?,
                _ => Agreement::None,
            };
            let readable = premises.iter().map(|(_, premise, _)| premise.as_ref().ok()).collect();
            findings.push((examiner.finding(&self.nodes[node], conclusion, readable)?, agreement));
            pending.extend(premises.into_iter().rev());
        }
        Ok(findings)
    }
}

/// For each node of a tree in pre-order, the first later one that is not above it.
struct Shape(Vec<usize>);

impl Shape {
    fn of(depths: impl ExactSizeIterator<Item = usize>) -> Shape {
        let (mut ends, mut open) = (vec![depths.len(); depths.len()], Vec::new());
        for (node, depth) in depths.enumerate() {
            while let Some((ended, _)) = open.pop_if(|(_, other)| *other >= depth) {
                ends[ended] = node;
            }
            open.push((node, depth));
        }
        Shape(ends)
    }

    fn premises(&self, node: usize) -> impl Iterator<Item = usize> {
        let later = std::iter::successors(Some(node + 1), |&premise| self.0.get(premise).copied());
        later.take_while(move |&premise| premise < self.0[node])
    }
}

struct Examiner<'a, 'p, C> {
    calculus: C,
    printer: &'a mut Printer<'p>,
    proof: &'a Proof,
    rules: OnceCell<Vec<Inference>>,
    wrong: usize,
}

/// A judgment, or why it cannot be read.
type Reading<C> = Result<<C as Calculus>::Judgment, Unread>;

struct Unread {
    why: Doc,
    /// Whether all was well until the text ran out.
    is_cut_short: bool,
}

impl<C: Calculus> Examiner<'_, '_, C> {
    fn read(&mut self, text: &str, below: Option<&C::Judgment>) -> Result<Reading<C>, Error> {
        let read = |text: &str| self.calculus.read(&Snippet::whole(Source::new("<judgment>", text)), below);
        let read = self.proof.legend.spell_out(text, C::keeps_name, read);
        watch::check()?;
        Ok(read.map_err(|error| unread(&error, text)))
    }

    fn read_model(&mut self, node: usize, below: Option<&C::Judgment>) -> Result<Option<(usize, C::Judgment)>, Halt> {
        let Some((_, text)) = self.proof.model.get(node) else { return Ok(None) };
        let read = self.calculus.read(&Snippet::whole(Source::new("<judgment>", text)), below);
        watch::check()?;
        Ok(read.ok().map(|judgment| (node, judgment)))
    }

    fn finding(
        &mut self,
        claim: &Claim,
        conclusion: Reading<C>,
        premises: Option<Vec<&C::Judgment>>,
    ) -> Result<Finding, Halt> {
        let (rule, conclusion, premises) = match (claim.slip, &claim.rule, conclusion, premises) {
            (Some(slip), ..) => return Ok(Finding::wrong(sentence(slip))),
            // Its output may be left as `?` too.
            (_, None, Err(Unread { is_cut_short: true, .. }), _) => return Ok(Finding::Open),
            (_, _, Err(_), _) if claim.judgment.ends_with('?') => return Ok(Finding::Open),
            (_, _, Err(Unread { why, .. }), _) => return Ok(Finding::wrong(why)),
            (_, None, ..) => return Ok(Finding::Open),
            (.., None) => return Ok(Finding::Unchecked),
            (_, Some(rule), Ok(conclusion), Some(premises)) => (rule, conclusion, premises),
        };
        let Some(flaw) = self.calculus.check(rule, &conclusion, &premises, self.printer)? else {
            return Ok(match () {
                _ if self.calculus.is_open(&conclusion) => Finding::Open,
                _ if premises.iter().any(|premise| self.calculus.is_open(premise)) => Finding::Unchecked,
                _ => Finding::Right,
            });
        };
        self.wrong += 1;
        self.reason(flaw, rule, &conclusion, premises)
    }

    fn reason(
        &mut self,
        mut flaw: Flaw,
        rule: &str,
        conclusion: &C::Judgment,
        premises: Vec<&C::Judgment>,
    ) -> Result<Finding, Halt> {
        let rules = self.rules.take().unwrap_or_else(|| self.calculus.rules());
        let figures: Vec<&Inference> = rules.iter().filter(|other| other.name == rule).collect();
        let mut fitting: Vec<&str> = Vec::new();
        if self.wrong <= MOST_STUDIED && !premises.iter().any(|premise| self.calculus.is_open(premise)) {
            for other in rules.iter().map(|other| other.name.as_str()).filter(|&other| other != rule) {
                if !fitting.contains(&other) && self.holds(other, conclusion, &premises)? {
                    fitting.push(other);
                }
            }
            if let Some((one, other)) = self.swap(rule, conclusion, premises)? {
                flaw = Flaw::saying(sentence(&format!("premises {} and {} are swapped", one + 1, other + 1)));
            }
        }
        let called_for = flaw.rule.take().filter(|name| rules.iter().any(|other| other.name == *name));
        let (mut lines, wanted) = (Vec::new(), flaw.wanted.filter(|_| !figures.is_empty()));
        if figures.is_empty() {
            let nearest = nearest(rule, rules.iter().map(|other| other.name.as_str()));
            let advice = nearest.filter(|near| self.proof.hints && !fitting.contains(near));
            let advice = advice.map(|near| format!("; the nearest is `{near}`")).unwrap_or_default();
            lines.push(sentence(&format!("there is no rule `{}`{advice}", clipped(rule))));
        } else {
            lines.push(flaw.what);
            lines.extend(wanted.iter().filter(|_| self.proof.hints).map(|(caption, wanted)| exhibit(caption, wanted)));
            lines.extend(figures.into_iter().map(|figure| exhibit(&format!("{rule} is"), &in_one_line(figure))));
        }
        let fitting: Vec<String> = fitting.iter().map(|name| format!("`{name}`")).collect();
        lines.extend(match called_for {
            _ if !self.proof.hints => None,
            _ if !fitting.is_empty() => Some(sentence(&format!("{} would fit", listed(&fitting, "or")))),
            name => name.map(|name| sentence(&format!("this judgment calls for `{name}`"))),
        });
        self.rules = rules.into();
        let missing = wanted.filter(|_| flaw.is_missing).map(|(_, premise)| premise);
        Ok(Finding::Wrong { reason: Doc::stack(lines), missing })
    }

    /// Two premises that the rule would take in each other's places.
    fn swap(
        &mut self,
        rule: &str,
        conclusion: &C::Judgment,
        mut premises: Vec<&C::Judgment>,
    ) -> Result<Option<(usize, usize)>, Halt> {
        let count = if premises.len() <= MOST_SWAPPED { premises.len() } else { 0 };
        for (one, other) in (0..count).flat_map(|other| (0..other).map(move |one| (one, other))) {
            premises.swap(one, other);
            if self.holds(rule, conclusion, &premises)? {
                return Ok(Some((one, other)));
            }
            premises.swap(one, other);
        }
        Ok(None)
    }

    fn holds(&mut self, rule: &str, conclusion: &C::Judgment, premises: &[&C::Judgment]) -> Result<bool, Halt> {
        Ok(self.calculus.check(rule, conclusion, premises, self.printer)?.is_none())
    }
}

fn unread(error: &Error, judgment: &str) -> Unread {
    let rest = error.source.as_ref().zip(error.span()).and_then(|(source, span)| source.text.get(span.start()..));
    let rest = rest.map(str::trim).filter(|rest| !rest.is_empty());
    let why = if judgment.contains('…') || judgment.contains("...") {
        "a part of this judgment is left out; `:export FILE.drv` writes a tree whole".into()
    } else {
        let place = rest.map(|rest| format!(", at `{}`", clipped(rest))).unwrap_or_default();
        format!("this judgment cannot be read{place}: {}", error.message)
    };
    Unread { why: sentence(&why), is_cut_short: rest.is_none() }
}

/// `C  if  A  and  B`.
fn in_one_line(rule: &Inference) -> Doc {
    let mut doc = rule.conclusion.clone();
    for (index, premise) in rule.premises.iter().enumerate() {
        doc.plain(" ").space().put(Role::Faint, if index == 0 { "if  " } else { "and  " }).append(premise);
    }
    doc
}

fn sentence(text: &str) -> Doc {
    Doc::prose(Role::Plain, text)
}

/// A term on a line of its own, after a few words that say what it is.
pub(crate) fn exhibit(caption: &str, term: &Doc) -> Doc {
    let mut doc = Doc::new();
    doc.begin(2, Breaks::AsNeeded).put(Role::Faint, caption).space();
    doc.begin(0, Breaks::AsNeeded).append(term).end().end();
    doc
}
