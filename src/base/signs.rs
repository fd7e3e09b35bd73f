//! Signs as a PDF viewer copies them, and the plain signs that they look like.

/// Of two that start alike, the longer is first.
const LOOK_ALIKES: [(&str, &str); 17] = [
    ("−−>", "-->"),
    ("−−→", "⟶"),
    ("−→", "⟶"),
    ("−>", "->"),
    ("–>", "->"),
    ("|−>", "|->"),
    ("|−", "|-"),
    ("<−", "<-"),
    ("=⇒", "⇒"),
    ("∼>", "~>"),
    ("∶=", ":="),
    ("∼", "~"),
    ("−", "-"),
    ("×", "*"),
    ("≤", "<="),
    ("≥", ">="),
    ("≠", "<>"),
];

/// The look-alike that `text` starts with, and its plain spelling. A reader takes that meaning only
/// if the look-alike is not itself a name or a sign of its language.
pub(crate) fn look_alike_at(text: &str) -> Option<(&'static str, &'static str)> {
    if text.bytes().take(2).all(|byte| byte.is_ascii()) {
        return None;
    }
    LOOK_ALIKES.into_iter().find(|(pasted, _)| text.starts_with(pasted))
}

/// The plain spelling of a word that is one look-alike.
pub(crate) fn plain_sign(word: &str) -> Option<&'static str> {
    look_alike_at(word).filter(|(pasted, _)| *pasted == word).map(|(_, plain)| plain)
}

/// The look-alikes of a plain sign.
pub(crate) fn look_alikes(sign: &str) -> impl Iterator<Item = &'static str> {
    LOOK_ALIKES.into_iter().filter(move |(_, plain)| *plain == sign).map(|(pasted, _)| pasted)
}
