//! A rule book on paper.

use super::{Block, Cue, Figure, Press, Step, fit, width};
use crate::doc::{Doc, Line, Role};
use crate::render::content::trees::Bar;
use crate::view::{Inference, RuleBook};

impl Press {
    pub(super) fn rule_book(self, book: &RuleBook) -> Vec<Block> {
        let (mut blocks, mut cues) = (vec![self.heading(&book.title)], 1..);
        for section in &book.sections {
            blocks.extend((!section.heading.is_empty()).then(|| self.heading(&section.heading)));
            blocks.extend(self.definitions(&section.grammar, "::="));
            blocks.extend(self.shelves(section.rules.iter().zip(&mut cues).map(|(rule, cue)| self.rule(rule, cue))));
            blocks.extend(section.notes.iter().map(|note| self.paragraph(&Doc::prose(Role::Plain, note), 0)));
        }
        blocks
    }

    /// Premises that cannot stand side by side are stacked.
    fn rule(self, rule: &Inference, cue: Cue) -> Figure {
        let label = fit(self.formula, &Doc::of(Role::Rule, &rule.name), self.width / 3.0);
        let room = self.width - width(self.formula, &label) - self.spacing.gap;
        let premises: Vec<Vec<Line>> = rule.premises.iter().map(|premise| fit(self.formula, premise, room)).collect();
        let across: f32 = premises.iter().map(|premise| width(self.formula, premise) + self.spacing.gap).sum();
        let mut steps: Vec<Step> = match across <= room && premises.len() <= self.most_premises {
            true => premises.into_iter().map(Step::Leaf).collect(),
            false => vec![Step::Leaf(self.stack(premises, room))],
        };
        let conclusion = fit(self.formula, &rule.conclusion, room);
        steps.push(Step::Inference { premises: steps.len(), bar: Bar::Solid, label, conclusion });
        self.figure(None, steps.into_iter().map(|step| (step, cue)).collect())
    }

    /// Formulas in rows, as many to each as fit. One of several lines has its rows to itself.
    pub(super) fn stack(self, formulas: Vec<Vec<Line>>, room: f32) -> Vec<Line> {
        // Em quads, which are as wide in every font.
        let gap = Doc::of(Role::Plain, "\u{2003}\u{2003}").line();
        let across = |line: &Line| width(self.formula, std::slice::from_ref(line));
        let (mut rows, mut left) = (Vec::<Line>::new(), 0.0);
        for formula in formulas {
            let needed = if let [only] = &formula[..] { across(&gap) + across(only) } else { f32::INFINITY };
            match rows.last_mut().filter(|_| needed <= left) {
                Some(row) => _ = row.append(&gap).append(&formula[0]),
                None => {
                    left = room + across(&gap);
                    rows.extend(formula);
                }
            }
            left -= needed;
        }
        rows
    }
}
