//! How pdflatex can set each character, and how wide it then is at most.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::COLUMN;
use crate::doc::{Doc, Role};

/// In columns. The macros and the Typst functions use the same.
pub(in crate::render::export) const SPACE_IN_FORMULAS: f32 = 3.5 / COLUMN;

/// Signs as they are typed, and as they are set. The last is a frame's hole, which would be taken for a minus.
const PROPER: [(&str, &str); 11] = [
    ("->", "→"),
    ("-->", "⟶"),
    ("->*", "→*"),
    ("-->*", "⟶*"),
    ("<-", "←"),
    ("=>", "⇒"),
    ("==>", "⟹"),
    ("|->", "↦"),
    ("~>", "⇝"),
    ("|-", "⊢"),
    ("–", "□"),
];

/// The document with its proper signs. Names and literals are left as they are.
pub(super) fn typeset(doc: &Doc) -> Doc {
    doc.respell(|role, text| {
        let sign = matches!(role, Role::Symbol | Role::Keyword).then(|| text.trim())?;
        PROPER.iter().find(|(typed, _)| *typed == sign).map(|(typed, proper)| text.replace(typed, proper))
    })
}

#[derive(Clone, Copy)]
pub(in crate::render::export) enum Glyph {
    Ascii(char),
    /// A command of math mode, and its width in points.
    Math(&'static str, f32),
    Subscript(char),
    Superscript(char),
    /// A command of text mode.
    Letter(&'static str),
    /// An accent's command, and its letter.
    Accented(char, char),
    /// Shown by its code point.
    Unknown(char),
}

const SUBSCRIPTS: (&str, &str) = ("₀₁₂₃₄₅₆₇₈₉₊₋ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "0123456789+-aehijklmnoprstuvx");
const SUPERSCRIPTS: (&str, &str) = ("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁱⁿ", "0123456789+-in");
const ACCENTS: (&str, &str) = ("\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{308}\u{30A}\u{30C}\u{327}", "`'^~=u\"rvc");

/// In groups of one width. Each entry is a character and then its command.
const MATH: &[(f32, &str)] = &[
    (3.0, r"′{}' ″{}'' ·\cdot ⋮\steplvdots │\vert"),
    (4.2, r"⟨\langle ⟩\rangle ℓ\ell ι\iota ↑\uparrow ↓\downarrow"),
    (5.2, r"∅\emptyset ∗\ast ∘\circ •\bullet ε\varepsilon ϵ\epsilon ζ\zeta θ\theta ξ\xi ρ\rho ς\varsigma"),
    (6.2, r"λ\lambda ⊢\vdash ⊣\dashv ⇓\Downarrow ⇑\Uparrow ∀\forall ∃\exists β\beta γ\gamma δ\delta η\eta"),
    (6.2, r"κ\kappa μ\mu µ\mu ν\nu π\pi σ\sigma τ\tau υ\upsilon ϕ\phi ⟦[\![ ⟧]\!]"),
    (6.9, r"α\alpha φ\varphi χ\chi ψ\psi ω\omega Γ\Gamma Λ\Lambda Ξ\Xi ∈\in ∉\notin ¬\neg ∧\wedge ∨\vee"),
    (6.9, r"∪\cup ∩\cap ⊎\uplus ⊔\sqcup ⊓\sqcap"),
    (7.8, r"Θ\Theta Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega □\square ▷\rhd ◁\lhd ▸\blacktriangleright"),
    (7.8, r"≠\neq ≤\leq ≥\geq ≡\equiv ≈\approx ∼\sim ≃\simeq ≅\cong ×\times ✗\times ÷\div ±\pm −- –- ⊕\oplus"),
    (7.8, r"⊗\otimes ⊂\subset ⊆\subseteq ⊃\supset ⊇\supseteq ⊑\sqsubseteq ⊥\bot ⊤\top ≺\prec ≻\succ ℕ\mathbb{N}"),
    (8.8, r"Δ\Delta ✓\checkmark ⊨\models 𝒟\mathcal{D} 𝒥\mathcal{J} ℤ\mathbb{Z} ℝ\mathbb{R} 𝔹\mathbb{B}"),
    (10.0, r"→\to ←\leftarrow ↦\mapsto ⇒\Rightarrow ⇐\Leftarrow ↔\leftrightarrow ⇔\Leftrightarrow ∞\infty"),
    (10.0, r"⇝\rightsquigarrow ↝\rightsquigarrow ↠\twoheadrightarrow ⇀\rightharpoonup ⊸\multimap"),
    (10.0, "\u{2003}\\quad"),
    (12.0, r"…\ldots ⋯\cdots ↪\hookrightarrow"),
    (16.5, r"⟶\longrightarrow ⟵\longleftarrow ⟼\longmapsto ⟹\Longrightarrow"),
];

const LETTERS: [(char, &str); 13] = [
    ('ß', r"\ss"),
    ('æ', r"\ae"),
    ('Æ', r"\AE"),
    ('œ', r"\oe"),
    ('Œ', r"\OE"),
    ('ø', r"\o"),
    ('Ø', r"\O"),
    ('ı', r"\i"),
    ('‘', "`"),
    ('’', "'"),
    ('—', "-"),
    ('─', "-"),
    ('›', r"\symbol{62}"),
];

pub(in crate::render::export) fn glyph(character: char) -> Glyph {
    thread_local! {
        static KNOWN: RefCell<FxHashMap<char, Glyph>> = RefCell::default();
    }
    if character.is_ascii() {
        return Glyph::Ascii(character);
    }
    KNOWN.with_borrow_mut(|known| *known.entry(character).or_insert_with(|| look_up(character)))
}

fn look_up(character: char) -> Glyph {
    let counterpart = |(from, to): (&str, &str), wanted| from.chars().zip(to.chars()).find(|pair| pair.0 == wanted);
    let math = || {
        MATH.iter().filter(|(_, group)| group.contains(character)).find_map(|&(width, group)| {
            group.split(' ').find_map(|entry| entry.strip_prefix(character)).map(|command| Glyph::Math(command, width))
        })
    };
    let accented = || match character.nfd().collect::<Vec<char>>()[..] {
        [letter, accent] if letter.is_ascii_alphabetic() => {
            Some(Glyph::Accented(counterpart(ACCENTS, accent)?.1, letter))
        }
        _ => None,
    };
    math()
        .or_else(|| counterpart(SUBSCRIPTS, character).map(|(_, plain)| Glyph::Subscript(plain)))
        .or_else(|| counterpart(SUPERSCRIPTS, character).map(|(_, plain)| Glyph::Superscript(plain)))
        .or_else(|| LETTERS.iter().find(|(letter, _)| *letter == character).map(|(_, command)| Glyph::Letter(command)))
        .or_else(accented)
        .unwrap_or(Glyph::Unknown(character))
}

/// In columns, for Computer Modern at 10 points.
pub(in crate::render::export) fn tex_width(role: Role, character: char) -> f32 {
    let letter = |character: char| match role {
        Role::Meta if matches!(character, 'm' | 'A'..='Z') => 11.0,
        Role::Meta if character == 'w' => 7.5,
        Role::Meta => 6.1,
        Role::Rule | Role::Bad if matches!(character, 'M' | 'W') => 9.5,
        Role::Rule | Role::Bad if matches!(character, 'm' | 'w' | 'A'..='Z') => 7.2,
        _ => COLUMN,
    };
    let points = match glyph(character) {
        Glyph::Ascii(character) | Glyph::Accented(_, character) => letter(character),
        Glyph::Math(_, width) => width,
        Glyph::Subscript('m') => 7.6,
        Glyph::Subscript('+' | '-') | Glyph::Superscript('+' | '-') => 6.8,
        Glyph::Subscript('0'..='9') => 4.5,
        Glyph::Subscript(_) | Glyph::Superscript(_) => 5.5,
        Glyph::Letter(_) => letter('W'),
        Glyph::Unknown(character) => 4.3 * format!("U+{:04X}", character as u32).len() as f32 + 4.0,
    };
    points / COLUMN
}
