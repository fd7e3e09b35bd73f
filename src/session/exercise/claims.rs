//! What a chain or a tree is worth as the answer to a question.

use super::attempt::line_of;
use super::{Credit, Posed};
use crate::base::error::Error;
use crate::base::source::Snippet;
use crate::base::words::counted;
use crate::check::tree;
use crate::derivation::proof::Proof;
use crate::language::Expr;
use crate::ml::term::Alpha;
use crate::session::Session;
use crate::view::{Agreement, Answer, Arrow, CheckedNode, Derivation, Finding, Link};

impl Posed {
    /// The share of the run's steps that are right before the first mistake.
    pub(super) fn judge_steps(
        &self,
        session: &mut Session,
        text: &Snippet,
        start: &Expr,
        steps: &[(Expr, String)],
    ) -> Result<Credit, Error> {
        let (chain, answer) = session.check_chain(text)?;
        let alpha = Alpha::unfolding(session.state.strategy.info().meaning);
        let is_same = |one: &Expr, other: &Expr| match (one.as_term(), other.as_term()) {
            (Some(left), Some(right)) if one.is_ml() && other.is_ml() => alpha.equal(left, right),
            _ => one.equals(&**other),
        };
        if !is_same(&chain.start, start)? {
            return Ok(self.another("the chain starts from another term", text));
        }
        let Some(sequence) = &answer.sequence else { return Ok(Credit::default()) };
        let right = &sequence.links[..sequence.right];
        let breach = right.iter().enumerate().find_map(|(at, link)| Some((at, self.breach(link)?)));
        let (done, mistake) = match breach {
            Some((at, breach)) => {
                let single_steps = right[..at].iter().filter(|link| link.arrow == Arrow::Step).count();
                (single_steps, (line_of(&right[at].range.0), format!("arrow {} {breach}", at + 1)))
            }
            None if answer.holds && !sequence.is_open => return Ok(Credit::FULL),
            None => {
                let place = sequence.links.get(right.len()).or(right.last()).map_or(text, |link| &link.range.0);
                let unfinished = || format!("the chain stops after {}", counted(sequence.steps, "step"));
                (
                    sequence.steps as usize,
                    (line_of(place), if answer.holds { unfinished() } else { answer.objection() }),
                )
            }
        };
        let reached = chain.links[..right.len()].last().map(|link| &link.term).filter(|_| breach.is_none());
        let has_ended = reached.zip(steps.last()).map_or(Ok(false), |(reached, (end, _))| is_same(reached, end))?;
        Ok(match has_ended && done >= steps.len() {
            true if answer.holds => Credit::FULL,
            true => Credit { share: 1.0, mistakes: vec![(Some(mistake.0), mistake.1)] },
            false => Credit {
                share: done.min(steps.len() - 1) as f64 / steps.len() as f64,
                mistakes: vec![(Some(mistake.0), mistake.1)],
            },
        })
    }

    /// What the question forbids about a link that is right.
    fn breach(&self, link: &Link) -> Option<&'static str> {
        match link.arrow {
            Arrow::Steps if !self.exercise.allows_shortcuts => Some("is `-->*`, and this question asks for every step"),
            Arrow::Step if self.exercise.wants_rules && !link.names_rule => Some("does not name its rule"),
            Arrow::Step | Arrow::Steps | Arrow::Same => None,
        }
    }

    /// The share of the right tree's nodes that are there and right, from the root up.
    pub(super) fn judge_tree(
        &self,
        session: &mut Session,
        text: &Snippet,
        right: &Derivation,
    ) -> Result<Credit, Error> {
        let model =
            right.nodes.iter().map(|node| (node.depth, node.judgment.clone().unbroken().text().into())).collect();
        let answer = check(session, text, model)?;
        let Some(tree) = &answer.tree else { return Ok(Credit::default()) };
        let root = tree.nodes[0].agreement;
        if root == Agreement::None
            || (root == Agreement::Inputs && answer.holds && self.states_its_outputs(session, text))
        {
            return Ok(self.another("the tree derives another judgment", text));
        }
        if answer.holds {
            return Ok(Credit::FULL);
        }
        // A node that is neither right nor the right one is no ground for those above it.
        let is_right = |node: &CheckedNode| matches!(node.finding, Finding::Right);
        let mut bears = Vec::new();
        let mut earned = 0;
        for node in &tree.nodes {
            let is_reached = node.parent.is_none_or(|parent| bears[parent]);
            earned += usize::from(is_reached && is_right(node) && node.agreement == Agreement::Whole);
            bears.push(is_reached && (is_right(node) || node.agreement == Agreement::Whole));
        }
        let mistake = |node: &CheckedNode| match &node.finding {
            Finding::Wrong { reason, .. } => Some((Some(node.line), reason.text().into())),
            Finding::Open => Some((Some(node.line), "this judgment is not derived".into())),
            Finding::Right | Finding::Unchecked => None,
        };
        let share = earned.min(right.nodes.len() - 1) as f64 / right.nodes.len() as f64;
        Ok(Credit { share, mistakes: tree.nodes.iter().filter_map(mistake).collect() })
    }

    /// Whether the question's term is a whole judgment, so that a right tree with other outputs is no answer.
    fn states_its_outputs(&self, session: &mut Session, text: &Snippet) -> bool {
        let term = self.exercise.term.text.trim();
        let mut is_judgment = |written: String| {
            let answer = check(session, text, vec![(0, written)]).ok();
            answer.and_then(|answer| answer.tree).is_some_and(|tree| tree.nodes[0].agreement == Agreement::Inputs)
        };
        !term.contains('?') && (is_judgment(term.into()) || is_judgment(format!("∅ ⊢ {term}")))
    }

    fn another(&self, what: &str, text: &Snippet) -> Credit {
        let term = self.exercise.term.text.split_whitespace().collect::<Vec<_>>().join(" ");
        Credit::none(Some(line_of(text)), format!("{what}: this question, or your variant of it, has `{term}`"))
    }
}

fn check(session: &mut Session, text: &Snippet, model: Vec<(usize, String)>) -> Result<Answer, Error> {
    session.check_tree(Proof { model, ..tree::read(text)? }, text)
}
