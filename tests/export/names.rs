//! Names for the repeated parts of a tree, and hidden rules.

use super::memory::{Folder, json_session, last, session_in, shown};
use super::pictures::pages;

fn text(script: &str) -> String {
    let mut session = session_in(&Folder::with(&[]), |_| {});
    script.lines().map(|line| shown(&mut session, line)).last().unwrap()
}

#[test]
fn a_context_is_named_as_an_extension_of_another() {
    let script = ":typing \\f. \\x. f (f x) + 1";
    assert!(text(script).ends_with("where Γ₁ = f: int -> int\n      Γ₂ = Γ₁, x: int\n"), "{}", text(script));
    assert!(!text(&format!(":set where off\n{script}")).contains('Γ'));
    let slides = pages(&format!("{script}\n:set page slide"));
    assert!(slides.len() == 1 && slides[0].contains("Γ₂ ⊢ x : int") && !slides[0].contains("D₁"), "{slides:?}");
}

#[test]
fn a_name_is_never_one_of_the_users() {
    let tree = text(":typing \\Γ₁. \\Gamma2. Γ₁ (Γ₁ Gamma2) + 1");
    assert!(tree.contains("where Γ₃ = Γ₁: int -> int\n      Γ₄ = Γ₃, Gamma2: int\n"), "{tree}");
}

#[test]
fn putting_the_meanings_back_gives_the_tree_without_names() {
    let program = ":derive let f = \\x. (x + 100000) * (x + 200000) - 300000 in if f 1 < f 2 then f 3 + f 4 else f 5";
    let words = |tree: &str| tree.chars().filter(|it| !" \n│├└()".contains(*it)).collect::<String>();
    let rules = ["Let", "Lam", "If", "App", "Num", "Add", "Sub", "Mul", "Cmp", "True"];
    let bare = |tree: &str| rules.iter().fold(words(tree), |text, rule| text.replace(rule, ""));
    let named = text(&format!(":substitution\n{program}"));
    let (tree, legend) = named.split_once("where ").unwrap();
    let legend = legend.replace("\n       ", "");
    let meanings = legend.lines().rev().map(|line| line.trim().split_once(" = ").unwrap());
    let expanded = meanings.fold(tree.to_owned(), |tree, (name, meaning)| tree.replace(name.trim(), meaning));
    assert_eq!(bare(&expanded), bare(&text(&format!(":substitution\n:set where off\n{program}"))));
}

#[test]
fn hidden_rules_are_folded_everywhere_but_in_json() {
    let script = ":environment\n:set hide Add\n:derive (1 + 2) * 3";
    for tree in [text(script), pages(script).concat()] {
        assert!(tree.contains("1 + 2 ⇓ 3") && tree.contains('⋮') && !tree.contains("Add") && !tree.contains("1 ⇓ 1"));
    }
    assert_eq!(last(&mut json_session(&Folder::with(&[])), script)["nodes"].as_array().unwrap().len(), 5);
}
