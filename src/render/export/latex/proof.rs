//! Trees, in the words of each package that draws them.

use super::text::{code, label, stack};
use crate::render::content::trees::Bar;
use crate::render::export::paper::signs::tex_width;
use crate::render::export::paper::{Press, Proof, Step};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProofPackage {
    Ebproof,
    Bussproofs,
    Mathpartir,
}

/// bussproofs has a command for each number of premises, up to five.
const ARITIES: [&str; 5] = ["UnaryInfC", "BinaryInfC", "TrinaryInfC", "QuaternaryInfC", "QuinaryInfC"];

impl ProofPackage {
    pub(crate) const NAMES: [(&str, ProofPackage); 3] = [
        ("ebproof", ProofPackage::Ebproof),
        ("bussproofs", ProofPackage::Bussproofs),
        ("mathpartir", ProofPackage::Mathpartir),
    ];

    pub(super) fn name(self) -> &'static str {
        ProofPackage::NAMES[self as usize].0
    }

    pub(super) fn press(self) -> Press {
        let press = Press::new(tex_width);
        match self {
            ProofPackage::Ebproof => press,
            ProofPackage::Bussproofs => Press { most_premises: ARITIES.len(), ..press },
            // Each level nests several groups, and TeX allows 255.
            ProofPackage::Mathpartir => Press { most_levels: 12, has_wide_bars: true, ..press },
        }
    }

    pub(super) fn macros(self) -> &'static str {
        match self {
            ProofPackage::Mathpartir => include_str!("mathpartir.tex"),
            _ => "",
        }
    }

    /// A box whose baseline is that of the conclusion.
    pub(super) fn set(self, proof: &Proof) -> String {
        let lines = |step: fn(&Step) -> String| proof.iter().map(step).collect::<String>();
        match self {
            ProofPackage::Ebproof => {
                format!("\\begin{{prooftree}}[center=false, separation=15pt]\n{}\\end{{prooftree}}", lines(ebproof))
            }
            ProofPackage::Bussproofs => format!("\\bottomAlignProof\n{}\\DisplayProof", lines(bussproofs)),
            ProofPackage::Mathpartir => format!("\\steplinference{{{}}}", mathpartir(proof)),
        }
    }
}

fn ebproof(step: &Step) -> String {
    match step {
        Step::Leaf(lines) => format!("  \\hypo{{{}}}\n", stack(lines, 'c', code)),
        Step::Inference { premises, bar, label: name, conclusion } => {
            let style = if *bar == Bar::Dashed { "[dashed]" } else { "" };
            format!("  \\infer{style}{{{premises}}}[{{{}}}]{{{}}}\n", label(name), stack(conclusion, 'l', code))
        }
    }
}

fn bussproofs(step: &Step) -> String {
    match step {
        Step::Leaf(lines) => format!("  \\AxiomC{{{}}}\n", stack(lines, 'c', code)),
        Step::Inference { premises, bar, label: name, conclusion } => {
            let nothing = if *premises == 0 { "\\AxiomC{}" } else { "" };
            let style = if *bar == Bar::Dashed { "\\dashedLine" } else { "" };
            let (command, conclusion) = (ARITIES[premises.saturating_sub(1)], stack(conclusion, 'l', code));
            format!("  {nothing}\\RightLabel{{{}}}{style}\\{command}{{{conclusion}}}\n", label(name))
        }
    }
}

fn mathpartir(proof: &Proof) -> String {
    let mut trees: Vec<String> = Vec::new();
    for step in proof {
        let tree = match step {
            Step::Leaf(lines) => format!("{{{}}}", stack(lines, 'c', code)),
            Step::Inference { premises, bar, label: name, conclusion } => {
                let above = trees.split_off(trees.len() - premises).join(" \\\\\n").replace('\n', "\n  ");
                let above = if *premises == 0 { " ".into() } else { format!("%\n  {above}") };
                let style = if *bar == Bar::Dashed { ", myfraction=\\stepldashed" } else { "" };
                let conclusion = stack(conclusion, 'l', code);
                format!("\\inferrule*[right={{{}}}{style}]{{{above}}}%\n  {{{{{conclusion}}}{{}}}}", label(name))
            }
        };
        trees.push(tree);
    }
    trees.concat()
}
