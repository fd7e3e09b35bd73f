//! The libraries that are embedded in the program.

pub(super) struct Prelude {
    pub name: &'static str,
    /// A file name, whose extension says how to read it.
    pub file: &'static str,
    pub summary: &'static str,
    pub text: &'static str,
}

macro_rules! prelude {
    ($name:literal, $extension:literal, $summary:literal) => {
        Prelude {
            name: $name,
            file: concat!($name, ".", $extension),
            summary: $summary,
            text: include_str!(concat!("../../prelude/", $name, ".", $extension)),
        }
    };
}

pub(super) const STANDARD: Prelude = prelude!("std", "stepl", "functions and lists; loaded at the start");

pub(super) const PRELUDES: &[Prelude] = &[
    STANDARD,
    prelude!("streams", "stepl", "infinite lists, for the lazy strategies"),
    prelude!("church", "lam", "Church's booleans, pairs, numerals and lists, with Y and Z"),
    prelude!("scott", "lam", "Scott's numerals and lists"),
    prelude!("ski", "lam", "the combinators S, K and I, and others made of them"),
    prelude!("stlc", "dops", "a semantics: typing for the simply typed λ-calculus"),
    prelude!("closures", "dops", "a semantics: call by value in big steps, with environments"),
    prelude!("bigstep", "dops", "a semantics: call by value in big steps, by substitution"),
    prelude!("smallstep", "dops", "a semantics: call by value in small steps, by substitution"),
    prelude!("cek", "dops", "a semantics: the CEK machine"),
    prelude!("while-big", "dops", "a semantics: the While language in big steps"),
    prelude!("while-small", "dops", "a semantics: the While language in small steps"),
    prelude!("ml/terms", "rules", "the terms that the next six share"),
    prelude!("ml/effects", "rules", "those terms, with the store, loops and exceptions"),
    prelude!("ml/eager", "rules", "the rules of `eager`"),
    prelude!("ml/lazy", "rules", "the rules of `lazy`"),
    prelude!("ml/substitution", "rules", "the rules of `substitution`"),
    prelude!("ml/environment", "rules", "the rules of `environment`"),
    prelude!("ml/typing", "rules", "the rules of `:type`"),
];

macro_rules! library {
    ($($topic:literal: $($name:literal)+;)+) => {
        &[$($(Prelude {
            name: concat!($topic, "/", $name),
            file: concat!($name, ".rules"),
            summary: $topic,
            text: include_str!(concat!("../../prelude/", $topic, "/", $name, ".rules")),
        },)+)+]
    };
}

/// The shipped `.rules` systems. The summary of each is its topic.
pub(super) const LIBRARY: &[Prelude] = library! {
    "basics": "arith" "typed-arith";
    "lambda": "cbv" "cbn" "full" "de-bruijn" "callcc";
    "types": "stlc" "extended" "references" "exceptions" "subtyping" "system-f" "recursive" "inference"
        "unification" "pcf";
    "imperative": "big" "small" "parallel";
    "machines": "ck" "cek" "krivine";
    "concurrency": "ccs";
    "logic": "natural-deduction" "hoare";
    "copl": "Nat" "CompareNat1" "CompareNat2" "CompareNat3" "EvalNatExp" "ReduceNatExp" "EvalML1" "EvalML1Err"
        "EvalML2" "EvalML3" "NamelessML3" "EvalNamelessML3" "EvalML4" "EvalML5" "TypingML4" "PolyTypingML4"
        "EvalContML1" "EvalContML4" "EvalRefML3" "While";
};

pub(super) fn all_preludes() -> impl Iterator<Item = &'static Prelude> + Clone {
    PRELUDES.iter().chain(LIBRARY)
}

pub(super) fn prelude_named(name: &str) -> Option<&'static Prelude> {
    all_preludes().find(|prelude| prelude.name == name)
}

impl Prelude {
    pub(super) fn is_spec(&self) -> bool {
        super::is_spec_file(self.file.as_ref())
    }

    /// What errors and `:bindings` call its text.
    pub(super) fn source_name(&self) -> String {
        format!("<{}>", self.name)
    }
}
