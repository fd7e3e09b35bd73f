//! ASCII spellings of the signs that stepl prints. Users' names and strings are left as they are.

use super::{Doc, Role};

impl Doc {
    pub(crate) fn to_ascii(&self) -> Doc {
        let is_users = |role: Role, text: &str| {
            role.is_users_text() || (role == Role::Literal && text.starts_with(['"', '\'', '#']))
        };
        self.respell_in_context(|role, text, following| {
            let ascii = (!is_users(role, text) && !text.is_ascii()).then(|| to_ascii(text))?;
            // `μX` is two words, and `muX` would be one.
            let becomes_word = text.chars().count() == 1 && ascii.ends_with(char::is_alphabetic);
            let touches_word = following.starts_with(|next: char| next.is_ascii_alphabetic());
            Some(if becomes_word && touches_word { ascii + " " } else { ascii })
        })
    }
}

pub(crate) fn to_ascii(text: &str) -> String {
    let mut ascii = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(character) = rest.chars().next() {
        rest = &rest[character.len_utf8()..];
        match (character, spelling(character)) {
            ('λ', _) if rest.is_empty() || rest.starts_with(|next: char| next.is_alphabetic() || next == '_') => {
                ascii.push('\\');
            }
            ('₀'..='₉', _) => ascii.extend(char::from_digit(character as u32 - '₀' as u32, 10)),
            (_, Some(spelling)) => ascii.push_str(spelling),
            (_, None) => ascii.push(character),
        }
    }
    ascii
}

fn spelling(sign: char) -> Option<&'static str> {
    Some(match sign {
        'λ' => "lambda",
        'α' => "alpha",
        'β' => "beta",
        'Δ' => "Delta",
        'ε' => "eps",
        'η' => "eta",
        'μ' => "mu",
        'ρ' => "rho",
        'σ' => "sigma",
        'τ' => "tau",
        'Γ' => "Gamma",
        'Σ' => "Sigma",
        'Ω' => "Omega",
        'ℓ' => "loc",
        'ᵢ' => "i",
        'ⱼ' => "j",
        'ₙ' => "n",
        '→' | '⟶' => "->",
        '←' => "<-",
        '↑' => "^",
        '↓' => "v",
        '↦' => "|->",
        '⇓' | '⇒' => "==>",
        '⊂' => "<:",
        '⊢' => "|-",
        '⊣' => "-|",
        '▷' => "|>",
        '◁' => "<|",
        '∅' => "{}",
        '□' => "[.]",
        '⟨' => "<",
        '⟩' | '›' | '▸' => ">",
        '…' | '⋯' => "...",
        '⋮' => ":",
        '–' | '─' | '−' | '—' => "-",
        '·' | '┄' => ".",
        '│' => "|",
        '├' => "+",
        '└' => "`",
        '‾' => "^",
        '′' => "'",
        '≠' => "<>",
        '≤' => "<=",
        '≥' => ">=",
        '≡' => "===",
        '×' => "*",
        '∈' => "in",
        '∉' => "not in",
        '∀' => "forall ",
        '✓' => "ok",
        '✗' => "X",
        _ => return None,
    })
}
