//! Each student's own variant of a question.

use super::Question;
use crate::base::error::Error;
use crate::base::hash::stable_hash;
use crate::base::source::tidy;
use crate::session::exercise::{Exercise, Passage};

/// With more variants than this, a sheet is checked on so many, in which each value comes.
const MOST_CHECKED: usize = 64;

/// What each `$name` stands for.
pub(super) type Variant<'a> = Vec<(&'a str, &'a str)>;

/// A student's name, without what two spellings of it may differ in.
pub(super) fn identity(student: &str) -> String {
    tidy(student).split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

impl Question {
    /// Handouts outlive releases, so this choice must never change.
    pub(super) fn variant(&self, student: &str) -> Variant<'_> {
        self.variant_by(|name, count| self.lot(&format!("{}\n{name}", identity(student))) as usize % count)
    }

    pub(super) fn lot(&self, subject: &str) -> u32 {
        stable_hash(format!("{}\n{subject}", self.name).as_bytes()) as u32
    }

    /// Those on which the sheet is checked.
    pub(super) fn variants(&self) -> Vec<Variant<'_>> {
        let counts = || self.vary.iter().map(|(_, values)| values.len());
        let Some(all) = counts().try_fold(1, usize::checked_mul).filter(|&all| all <= MOST_CHECKED) else {
            let in_turn = (0..counts().max().unwrap_or(0)).map(|turn| self.variant_by(|_, count| turn % count));
            return in_turn.chain((0..MOST_CHECKED).map(|number| self.variant(&number.to_string()))).collect();
        };
        let digits_of = |mut number: usize| {
            self.variant_by(|_, count| {
                let digit = number % count;
                number /= count;
                digit
            })
        };
        (0..all).map(digits_of).collect()
    }

    fn variant_by(&self, mut pick: impl FnMut(&str, usize) -> usize) -> Variant<'_> {
        self.vary.iter().map(|(name, values)| (&**name, &*values[pick(name, values.len())])).collect()
    }
}

/// Each `$name` of a text, and the text after it.
pub(super) fn holes(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let end = |piece: &str| piece.find(|c: char| !(c.is_alphanumeric() || c == '_')).unwrap_or(piece.len());
    text.split('$').skip(1).map(move |piece| piece.split_at(end(piece)))
}

pub(super) fn fill(text: &str, variant: &Variant) -> String {
    let mut filled = text.split('$').next().unwrap_or_default().to_string();
    for (name, rest) in holes(text) {
        match variant.iter().find(|(varied, _)| *varied == name) {
            Some((_, value)) => filled.extend([value, rest]),
            None => filled.extend(["$", name, rest]),
        }
    }
    filled
}

pub(super) fn filled(exercise: &Exercise, variant: &Variant) -> Exercise {
    let mut exercise = exercise.clone();
    let Exercise { term, tests, answer, setup, .. } = &mut exercise;
    for Passage { text, .. } in [term, tests, answer].into_iter().chain(&mut setup.given) {
        *text = fill(text, variant);
    }
    exercise
}

pub(super) fn noted(error: Error, variant: &Variant) -> Error {
    let values: Vec<String> = variant.iter().map(|(name, value)| format!("`${name}` is `{value}`")).collect();
    if values.is_empty() { error } else { error.note(format!("this is where {}", values.join(", "))) }
}
