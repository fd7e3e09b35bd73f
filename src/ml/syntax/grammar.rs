//! The parser that pest makes from `grammar.pest`.

use pest::Parser;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
pub(super) struct Grammar;

/// The token at the start of `text`, as the rule that matched it and its length.
pub(super) fn first_match(rule: Rule, text: &str) -> Option<(Rule, usize)> {
    let pair = Grammar::parse(rule, text).ok()?.next()?;
    Some((pair.as_rule(), pair.as_str().len()))
}

/// Whether all of `text` is one token of this kind.
pub(super) fn is_a(rule: Rule, text: &str) -> bool {
    first_match(rule, text).is_some_and(|(_, length)| length == text.len())
}

/// The parts of `f@1`.
pub(super) fn versioned(name: &str) -> Option<(&str, &str)> {
    name.rsplit_once('@').filter(|(name, version)| !name.is_empty() && is_numeral(version))
}

pub(super) fn is_numeral(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
