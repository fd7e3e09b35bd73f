//! Imports run one way, as `docs/architecture.md` says.

use std::fs;
use std::path::Path;

/// Each part may import from the later rows.
const LAYERS: [&[&str]; 14] = [
    &["course", "analysis"],
    &["session"],
    &["render", "check"],
    &["dops", "rules"],
    &["notation"],
    &["ml/rules"],
    &["language", "ml/types"],
    &["derivation"],
    &["ml/syntax"],
    &["ml/primitives"],
    &["ml/term"],
    &["view"],
    &["doc"],
    &["base"],
];

fn check(path: &Path, forbidden: &[&str]) {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().for_each(|entry| check(&entry.unwrap().path(), forbidden));
    }
    let is_for_tests = ["tests", "arbitrary"].iter().any(|word| path.to_string_lossy().contains(word));
    if is_for_tests || path.extension().is_none_or(|extension| extension != "rs") {
        return;
    }
    let source = fs::read_to_string(path).unwrap();
    let product = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    for part in forbidden {
        let import = format!("crate::{}::", part.replace('/', "::"));
        assert!(!product.contains(&import), "{} imports from `{part}`", path.display());
    }
}

#[test]
fn no_part_imports_from_beside_or_above_itself() {
    for (row, parts) in LAYERS.iter().enumerate() {
        for part in *parts {
            let forbidden: Vec<&str> = LAYERS[..=row].concat().into_iter().filter(|other| other != part).collect();
            check(&Path::new("src").join(part), &forbidden);
        }
    }
}
