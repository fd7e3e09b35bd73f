//! Goes through a written tree, and says of each wrong node why it is wrong.

use std::cell::OnceCell;

use super::{Calculus, Claim, Finding, Findings, Flaw, Proof};
use crate::base::error::{Class, Error};
use crate::base::source::{Snippet, Source};
use crate::base::watch::{self, Halt};
use crate::base::words::{clipped, listed, nearest};
use crate::doc::{Breaks, Doc, Role};
use crate::ml::syntax::Printer;
use crate::view::Inference;

/// After this many wrong nodes, no other rule and no other order of premises is tried.
const MOST_STUDIED: usize = 50;
/// Among more premises than this, a swap is not looked for.
const MOST_SWAPPED: usize = 6;

impl Proof {
    /// The error is a limit, or a question that does not read.
    pub(crate) fn examine<C: Calculus>(&self, mut calculus: C, printer: &mut Printer) -> Result<Findings, Error> {
        let question = self.question.as_ref().map(|question| calculus.read(question, None)).transpose()?;
        let mut examiner = Examiner { calculus, printer, proof: self, rules: OnceCell::new(), wrong: 0 };
        let root = examiner.read(0, None)?;
        let is_to_the_point = match (&question, &root) {
            (Some(question), Ok(root)) => examiner.calculus.ask_alike(question, root)?,
            _ => question.is_none(),
        };
        let ends = self.subtree_ends();
        let mut nodes = Vec::with_capacity(self.nodes.len());
        // Only the judgments of the nodes that are still to be checked are kept.
        let mut pending = vec![(0, root)];
        while let Some((node, conclusion)) = pending.pop() {
            let above = std::iter::successors(Some(node + 1), |&premise| ends.get(premise).copied());
            let premises = above
                .take_while(|&premise| premise < ends[node])
                .map(|premise| Ok((premise, examiner.read(premise, conclusion.as_ref().ok())?)))
                .collect::<Result<Vec<_>, Error>>()?;
            let readable = premises.iter().map(|(_, premise)| premise.as_ref().ok()).collect();
            nodes.push(examiner.finding(&self.nodes[node], conclusion, readable)?);
            pending.extend(premises.into_iter().rev());
        }
        Ok(Findings { nodes, is_to_the_point })
    }

    /// For each node, the first later one that is not above it.
    fn subtree_ends(&self) -> Vec<usize> {
        let (mut ends, mut open) = (vec![self.nodes.len(); self.nodes.len()], Vec::<usize>::new());
        for (index, node) in self.nodes.iter().enumerate() {
            while let Some(ended) = open.pop_if(|other| self.nodes[*other].depth >= node.depth) {
                ends[ended] = index;
            }
            open.push(index);
        }
        ends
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
type Reading<C> = Result<<C as Calculus>::Judgment, Doc>;

impl<C: Calculus> Examiner<'_, '_, C> {
    fn read(&mut self, node: usize, below: Option<&C::Judgment>) -> Result<Reading<C>, Error> {
        watch::check()?;
        let text = Snippet::whole(Source::new("<judgment>", &self.proof.nodes[node].judgment));
        match self.calculus.read(&text, below) {
            Ok(judgment) => Ok(Ok(judgment)),
            Err(error) => {
                watch::check()?;
                Ok(Err(unreadable(&error, text.text())))
            }
        }
    }

    fn finding(
        &mut self,
        claim: &Claim,
        conclusion: Reading<C>,
        premises: Option<Vec<&C::Judgment>>,
    ) -> Result<Finding, Halt> {
        let (rule, conclusion, premises) = match (claim.slip, &claim.rule, conclusion, premises) {
            (Some(slip), ..) => return Ok(Finding::Wrong(sentence(slip))),
            // Its output may be left as `?` too.
            (_, None, Err(_), _) if claim.judgment.ends_with('?') => return Ok(Finding::Open),
            (_, _, Err(why), _) => return Ok(Finding::Wrong(why)),
            (_, None, ..) => return Ok(Finding::Open),
            (.., None) => return Ok(Finding::Unchecked),
            (_, Some(rule), Ok(conclusion), Some(premises)) => (rule, conclusion, premises),
        };
        let Some(flaw) = self.calculus.check(rule, &conclusion, &premises, self.printer)? else {
            return Ok(Finding::Right);
        };
        self.wrong += 1;
        self.reason(flaw, rule, &conclusion, premises).map(Finding::Wrong)
    }

    fn reason(
        &mut self,
        mut flaw: Flaw,
        rule: &str,
        conclusion: &C::Judgment,
        premises: Vec<&C::Judgment>,
    ) -> Result<Doc, Halt> {
        let rules = self.rules.take().unwrap_or_else(|| self.calculus.rules());
        let figures: Vec<&Inference> = rules.iter().filter(|other| other.name == rule).collect();
        let mut fitting: Vec<&str> = Vec::new();
        if self.wrong <= MOST_STUDIED {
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
        let mut lines = Vec::new();
        if figures.is_empty() {
            let nearest = nearest(rule, rules.iter().map(|other| other.name.as_str()));
            let advice = nearest.filter(|near| self.proof.hints && !fitting.contains(near));
            let advice = advice.map(|near| format!("; the nearest is `{near}`")).unwrap_or_default();
            lines.push(sentence(&format!("there is no rule `{}`{advice}", clipped(rule))));
        } else {
            lines.push(flaw.what);
            lines.extend(flaw.wanted.filter(|_| self.proof.hints).map(|(caption, wanted)| exhibit(caption, &wanted)));
            lines.extend(figures.into_iter().map(|figure| exhibit(&format!("{rule} is"), &in_one_line(figure))));
        }
        let fitting: Vec<String> = fitting.iter().map(|name| format!("`{name}`")).collect();
        lines.extend(match called_for {
            _ if !self.proof.hints => None,
            _ if !fitting.is_empty() => Some(sentence(&format!("{} would fit", listed(&fitting, "or")))),
            name => name.map(|name| sentence(&format!("this judgment calls for `{name}`"))),
        });
        self.rules = rules.into();
        Ok(Doc::stack(lines))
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

fn unreadable(error: &Error, judgment: &str) -> Doc {
    if error.class == Class::Syntax && (judgment.contains('…') || judgment.contains("...")) {
        return sentence("a part of this judgment is left out; `:export FILE.drv` writes a tree whole");
    }
    let rest = error.source.as_ref().zip(error.span()).and_then(|(source, span)| source.text.get(span.start()..));
    let place = rest.and_then(|rest| rest.lines().next()).map(|rest| format!(", at `{}`", clipped(rest.trim())));
    sentence(&format!("this judgment cannot be read{}: {}", place.unwrap_or_default(), error.message))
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
