//! A rule book on paper.

use super::shape::GAP;
use super::{Block, PAGE_WIDTH, Press, Proof, Step, heading, paragraph};
use crate::doc::{Doc, Line, Role};
use crate::render::content::trees::Bar;
use crate::view::{Inference, RuleBook};

impl Press {
    pub(super) fn rule_book(self, book: &RuleBook) -> Vec<Block> {
        let mut blocks = vec![heading(&book.title)];
        for section in &book.sections {
            blocks.extend((!section.heading.is_empty()).then(|| heading(&section.heading)));
            blocks.extend(self.definitions(&section.grammar, "::="));
            if !section.rules.is_empty() {
                blocks.push(Block::Rules(section.rules.iter().map(|rule| self.rule(rule)).collect()));
            }
            blocks.extend(section.notes.iter().map(|note| paragraph(&Doc::prose(Role::Plain, note))));
        }
        blocks
    }

    /// Premises that cannot stand side by side are stacked.
    fn rule(self, rule: &Inference) -> Proof {
        let label = self.fit(&Doc::of(Role::Rule, &rule.name), PAGE_WIDTH / 3.0);
        let room = PAGE_WIDTH - self.width(&label) - GAP;
        let premises: Vec<Vec<Line>> = rule.premises.iter().map(|premise| self.fit(premise, room)).collect();
        let width: f32 = premises.iter().map(|premise| self.width(premise) + GAP).sum();
        let mut proof: Proof = match width <= room && premises.len() <= self.most_premises {
            true => premises.into_iter().map(Step::Leaf).collect(),
            false => vec![Step::Leaf(self.fill(premises.concat(), room))],
        };
        let conclusion = self.fit(&rule.conclusion, room);
        proof.push(Step::Inference { premises: proof.len(), bar: Bar::Solid, label, conclusion });
        proof
    }

    fn fill(self, formulas: Vec<Line>, room: f32) -> Vec<Line> {
        let width = |line: &Line| self.width(std::slice::from_ref(line));
        let mut rows: Vec<Line> = Vec::new();
        for formula in formulas {
            match rows.last_mut().filter(|row| width(row) + GAP + width(&formula) <= room) {
                Some(row) => _ = row.push(Role::Plain, &" ".repeat(GAP as usize)).append(&formula),
                None => rows.push(formula),
            }
        }
        rows
    }
}
