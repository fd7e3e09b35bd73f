//! Trees, in the words of each package that draws them.

use super::Setter;
use super::text::{code, label, stack};
use crate::base::bulk::until_halted;
use crate::render::content::trees::Bar;
use crate::render::export::paper::signs::tex_width;
use crate::render::export::paper::{Cue, PageSize, Press, Proof, Step};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ProofPackage {
    #[default]
    Ebproof,
    Bussproofs,
    Mathpartir,
    /// A few lines of plain TeX instead, and no TikZ for graphs either.
    None,
}

/// bussproofs has a command for each number of premises, up to five.
const ARITIES: [&str; 5] = ["UnaryInfC", "BinaryInfC", "TrinaryInfC", "QuaternaryInfC", "QuinaryInfC"];

impl ProofPackage {
    pub(crate) const NAMES: [(&str, ProofPackage); 4] = [
        ("ebproof", ProofPackage::Ebproof),
        ("bussproofs", ProofPackage::Bussproofs),
        ("mathpartir", ProofPackage::Mathpartir),
        ("none", ProofPackage::None),
    ];

    pub(super) fn name(self) -> Option<&'static str> {
        (self != ProofPackage::None).then_some(ProofPackage::NAMES[self as usize].0)
    }

    pub(super) fn press(self, page: PageSize) -> Press {
        let mut press = Press::new(tex_width, page);
        match self {
            ProofPackage::Ebproof => {}
            ProofPackage::Bussproofs => press.most_premises = ARITIES.len(),
            // Each level nests several groups, and TeX allows 255.
            ProofPackage::Mathpartir => (press.most_levels, press.has_wide_bars) = (12, true),
            ProofPackage::None => (press.most_levels, press.has_wide_bars, press.draws_graphs) = (40, true, false),
        }
        press
    }

    pub(super) fn macros(self) -> &'static str {
        match self {
            ProofPackage::Mathpartir => include_str!("mathpartir.tex"),
            ProofPackage::None => include_str!("bare.tex"),
            _ => "",
        }
    }
}

impl Setter<'_> {
    /// A box whose baseline is that of the conclusion.
    pub(super) fn proof(self, proof: &Proof) -> String {
        let lines = |step: fn(Self, &Step, Cue) -> String| {
            until_halted(proof).map(|(it, cue)| step(self, it, *cue)).collect::<String>()
        };
        match self.package {
            ProofPackage::Ebproof => {
                format!(
                    "\\begin{{prooftree}}[center=false, separation=15pt]\n{}\\end{{prooftree}}",
                    lines(Self::ebproof)
                )
            }
            ProofPackage::Bussproofs => format!("\\bottomAlignProof\n{}\\DisplayProof", lines(Self::bussproofs)),
            ProofPackage::Mathpartir => format!("\\steplinference{{{}}}", self.nested(proof, " \\\\\n", mathpartir)),
            ProofPackage::None => self.nested(proof, "\\hskip15pt\n", bare),
        }
    }

    /// A node is revealed before its premises, so its whole subtree can wait for it.
    fn ebproof(self, step: &Step, cue: Cue) -> String {
        let command = match step {
            Step::Leaf(lines) => format!("\\hypo{{{}}}", stack(lines, 'c', code)),
            Step::Inference { premises, bar, label: name, conclusion } => {
                let style = if *bar == Bar::Dashed { "[dashed]" } else { "" };
                format!("\\infer{style}{{{premises}}}[{{{}}}]{{{}}}", label(name), stack(conclusion, 'l', code))
            }
        };
        let wait = self.overlay(cue).map(|overlay| format!("\\rewrite{{\\visible<{overlay}->{{\\box\\treebox}}}}"));
        format!("  {command}{}\n", wait.unwrap_or_default())
    }

    fn bussproofs(self, step: &Step, cue: Cue) -> String {
        match step {
            Step::Leaf(lines) => format!("  \\AxiomC{{{}}}\n", self.cued(cue, stack(lines, 'c', code))),
            Step::Inference { premises, bar, label: name, conclusion } => {
                let nothing = if *premises == 0 { "\\AxiomC{}" } else { "" };
                let style = if *bar == Bar::Dashed { "\\dashedLine" } else { "" };
                let wait = self.overlay(cue).map(|overlay| format!("\\only<-{}|handout:0>{{\\noLine}}", overlay - 1));
                let (name, conclusion) = (self.cued(cue, label(name)), self.cued(cue, stack(conclusion, 'l', code)));
                let (command, wait) = (ARITIES[premises.saturating_sub(1)], wait.unwrap_or_default());
                format!("  {nothing}\\RightLabel{{{name}}}{style}{wait}\\{command}{{{conclusion}}}\n")
            }
        }
    }

    /// For macros that take the premises as an argument. `infer` is given them, the label and the conclusion.
    fn nested(self, proof: &Proof, between: &str, infer: fn(Bar, [&str; 3]) -> String) -> String {
        let mut trees: Vec<String> = Vec::new();
        for (step, cue) in until_halted(proof) {
            let tree = match step {
                Step::Leaf(lines) => format!("{{{}}}", stack(lines, 'c', code)),
                Step::Inference { premises, bar, label: name, conclusion } => {
                    let above = trees.split_off(trees.len() - premises).join(between).replace('\n', "\n  ");
                    let above = if *premises == 0 { " ".into() } else { format!("%\n  {above}") };
                    infer(*bar, [&above, &label(name), &stack(conclusion, 'l', code)])
                }
            };
            trees.push(self.cued(*cue, tree));
        }
        trees.concat()
    }
}

fn mathpartir(bar: Bar, [above, label, conclusion]: [&str; 3]) -> String {
    let style = if bar == Bar::Dashed { ", myfraction=\\stepldashed" } else { "" };
    format!("\\inferrule*[right={{{label}}}{style}]{{{above}}}%\n  {{{{{conclusion}}}{{}}}}")
}

fn bare(bar: Bar, [above, label, conclusion]: [&str; 3]) -> String {
    let bar = if bar == Bar::Dashed { "\\stepldashes" } else { "\\hrulefill" };
    format!("\\steplinfer{{{bar}}}{{{above}}}%\n  {{{label}}}{{{conclusion}}}")
}
