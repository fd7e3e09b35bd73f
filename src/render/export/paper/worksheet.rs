//! A worksheet on paper.

use super::{Align, Block, Press};
use crate::doc::{Doc, Role};
use crate::render::content::names::Naming;
use crate::render::content::worksheet::{answer, entries, heading, numbered_rows, paragraphs, rows, student};
use crate::view::{Work, Worksheet};

impl Press {
    pub(super) fn worksheet(self, sheet: &Worksheet) -> Vec<Block> {
        let mut blocks = vec![self.heading(&sheet.title), self.paragraph(&student(sheet), 0)];
        for (index, question) in sheet.questions.iter().enumerate() {
            blocks.push(self.heading(&heading(index, question)));
            blocks.extend(paragraphs(question).iter().map(|paragraph| self.paragraph(paragraph, 0)));
            blocks.extend(self.lines(vec![question.given.clone()]));
            self.work(&question.work, &mut blocks);
        }
        blocks
    }

    fn work(self, work: &Work, blocks: &mut Vec<Block>) {
        let columns = self.width as usize;
        match work {
            Work::Steps { start, steps, legend } => {
                let rows = rows(start, steps, columns).into_iter().map(Vec::from);
                blocks.push(self.grid(&[Align::Right, Align::Left, Align::Fill, Align::Left], rows));
                blocks.extend(self.legend(legend));
            }
            Work::Tree { nodes, legend } => {
                let tree = self.tree(&entries(nodes, columns), legend, &[Naming::None, Naming::Contexts]);
                let is_whole = tree.pieces() == 1 && tree.blocks[0].width(self) <= self.width;
                // Blanks that are split into parts or shrunk cannot be filled in.
                if is_whole || nodes.iter().all(|node| node.rule.is_some()) {
                    return blocks.extend(tree.blocks.into_iter().chain(self.legend(&tree.legend)));
                }
                blocks.push(self.paragraph(&Doc::prose(Role::Faint, "The premises of 1 are 1.1, 1.2 and so on."), 0));
                blocks.push(
                    self.grid(&[Align::Fill, Align::Left], numbered_rows(nodes, columns).into_iter().map(Vec::from)),
                );
                blocks.extend(self.legend(legend));
            }
            Work::Lines { term, answer: given, lines } => {
                blocks.extend(self.lines(vec![term.clone()]));
                blocks.extend(self.lines(answer(given.as_ref(), *lines, columns)));
            }
        }
    }

    fn lines(self, mut docs: Vec<Doc>) -> Option<Block> {
        docs.retain(|doc| !doc.text().is_empty());
        (!docs.is_empty()).then(|| self.grid(&[Align::Fill], docs.into_iter().map(|doc| vec![doc])))
    }
}
