//! The settings, and the one table from which `:set`, its help and its completion come.

use std::rc::Rc;
use std::time::Duration;

use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::watch::Limits;
use crate::base::words::{clipped, listed, nearest};
use crate::language::Style;
use crate::render::export::{PageSize, ProofPackage};
use crate::view::TreeStyle;

/// A number with no bound is the greatest of its type.
#[derive(Clone, PartialEq)]
pub(super) struct Settings {
    pub limit: u64,
    pub view_limit: u64,
    pub memory: u64,
    pub seconds: Duration,
    pub show: u64,
    pub style: Style,
    pub tree: TreeStyle,
    pub hide: Rc<[String]>,
    pub abbreviate: bool,
    pub force: bool,
    pub parts: u64,
    pub typecheck: bool,
    pub hints: bool,
    pub letters: bool,
    pub tests: u64,
    pub seed: u64,
    pub prelude: bool,
    pub latex: ProofPackage,
    pub page: Option<PageSize>,
    pub reveal: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            limit: 100_000_000,
            view_limit: 1_000_000,
            memory: 2048,
            seconds: Duration::MAX,
            show: 200,
            style: Style::Context,
            tree: TreeStyle::Auto,
            hide: Rc::new([]),
            abbreviate: true,
            force: true,
            parts: 100,
            typecheck: false,
            hints: true,
            letters: false,
            tests: 10_000,
            seed: 0,
            prelude: true,
            latex: ProofPackage::Ebproof,
            page: None,
            reveal: false,
        }
    }
}

pub(super) struct Setting {
    pub key: &'static str,
    pub summary: &'static str,
    /// The words that it takes.
    pub words: fn() -> Vec<&'static str>,
    /// Whether it also takes the names of rules.
    pub takes_rules: bool,
    pub get: fn(&Settings) -> String,
    /// If the value is wrong, says what is wanted.
    set: fn(&mut Settings, &str) -> Result<(), String>,
}

/// A setting that is a count of at least `$least`, or `off`.
macro_rules! count {
    ($key:literal, $field:ident, $least:literal, $summary:literal) => {
        Setting {
            key: $key,
            summary: $summary,
            words: || vec!["off"],
            takes_rules: false,
            get: |settings| if settings.$field == u64::MAX { "off".into() } else { settings.$field.to_string() },
            set: |settings, value| parse_count(value, $least).map(|count| settings.$field = count),
        }
    };
}

/// A setting that is one of a few words.
macro_rules! choice {
    ($key:literal, $field:ident, $choices:expr, $summary:literal) => {
        Setting {
            key: $key,
            summary: $summary,
            words: || $choices.iter().map(|(word, _)| *word).collect(),
            takes_rules: false,
            get: |settings| word_for(&$choices, settings.$field),
            set: |settings, value| choose(&$choices, value).map(|chosen| settings.$field = chosen),
        }
    };
}

const SWITCH: [(&str, bool); 2] = [("on", true), ("off", false)];
const STYLES: [(&str, Style); 4] =
    [("sos", Style::Sos), ("context", Style::Context), ("frames", Style::Frames), ("machine", Style::Machine)];
const TREES: [(&str, TreeStyle); 3] =
    [("auto", TreeStyle::Auto), ("bars", TreeStyle::Bars), ("outline", TreeStyle::Outline)];
const PAGES: [(&str, Option<PageSize>); 5] = [
    ("auto", None),
    ("a4", Some(PageSize::A4)),
    ("letter", Some(PageSize::Letter)),
    ("slide", Some(PageSize::Slide)),
    ("fit", Some(PageSize::Fit)),
];
/// As [`names_rule`] takes them.
const ARITHMETIC: [&str; 12] =
    ["Float", "Add", "Sub", "Mul", "Div", "Mod", "Cmp", "Eq", "Less", "AtMost", "Equal", "T-Arith"];

pub(super) const SETTINGS: &[Setting] = &[
    count!("limit", limit, 0, "steps of a run or a `:continue`; for a big-step run, calls"),
    count!("view-limit", view_limit, 0, "the same for views, which must answer at once"),
    count!("memory", memory, 16, "MiB that a run may hold"),
    Setting {
        key: "seconds",
        summary: "processor time for one item; 10 when grading",
        words: || vec!["off"],
        takes_rules: false,
        get: |settings| match settings.seconds {
            Duration::MAX => "off".into(),
            time => time.as_secs_f64().to_string(),
        },
        set: |settings, value| parse_seconds(value).map(|time| settings.seconds = time),
    },
    count!("show", show, 0, "steps or nodes printed; the rest is counted"),
    choice!("style", style, STYLES, "how a small step is shown: sos, context, frames or machine"),
    choice!("tree", tree, TREES, "bars, outline, or auto for bars when they fit"),
    Setting {
        key: "hide",
        summary: "rule names, `arithmetic` or `library`, to fold away",
        words: || vec!["none", "arithmetic", "library"],
        takes_rules: true,
        get: |settings| if settings.hide.is_empty() { "none".into() } else { settings.hide.join(",") },
        set: |settings, value| {
            let names = value.split([',', ' ']).filter(|name| !["", "none", "off"].contains(name));
            settings.hide = names.map(String::from).collect();
            Ok(())
        },
    },
    choice!("where", abbreviate, SWITCH, "whether local functions and repeated parts get names"),
    choice!("force", force, SWITCH, "whether a lazy result's parts are evaluated for printing"),
    count!("parts", parts, 0, "how many records, unions and `::` of it are"),
    choice!("typecheck", typecheck, SWITCH, "whether ill-typed input is refused"),
    choice!("hints", hints, SWITCH, "whether `:check` gives the right term after a mistake"),
    choice!("letters", letters, SWITCH, "whether, in `lambda`, `xy` is `x y`"),
    count!("tests", tests, 1, "cases that `:test` tries for each property"),
    Setting {
        key: "seed",
        summary: "which cases those are",
        words: Vec::new,
        takes_rules: false,
        get: |settings| settings.seed.to_string(),
        set: |settings, value| value.parse().map(|seed| settings.seed = seed).map_err(|_| "a whole number".into()),
    },
    choice!("prelude", prelude, SWITCH, "whether the standard prelude's names are in scope"),
    choice!("latex", latex, ProofPackage::NAMES, "the package for trees: ebproof, bussproofs, mathpartir, none"),
    choice!("page", page, PAGES, "an export's size: a4, letter, slide, fit or auto"),
    choice!("reveal", reveal, SWITCH, "whether exported slides add a step or a node at a time"),
];

pub(super) fn setting_named(key: &str) -> Result<&'static Setting, Error> {
    SETTINGS.iter().find(|setting| setting.key == key).ok_or_else(|| {
        let nearest = nearest(key, SETTINGS.iter().map(|setting| setting.key)).unwrap_or_default();
        Error::usage(format!("there is no setting `{}`", clipped(key)))
            .hint(format!("the nearest is `{nearest}`; `:set` lists them all"))
    })
}

impl Settings {
    pub(super) fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        let refusal =
            |wanted| Error::usage(format!("`{key}` cannot be `{}`", clipped(value))).hint(format!("give {wanted}"));
        (setting_named(key)?.set)(self, value.trim()).map_err(refusal)
    }

    pub(super) fn limits(&self) -> Limits {
        Limits { time: self.seconds, ..Limits::mebibytes(self.memory) }
    }

    pub(super) fn run_budget(&self) -> Budget {
        Budget::new(self.limit, "limit")
    }

    pub(super) fn view_budget(&self) -> Budget {
        if self.limit < self.view_limit { self.run_budget() } else { Budget::new(self.view_limit, "view-limit") }
    }

    /// How many constructors of a lazy result to evaluate, if any are to be.
    pub(super) fn forced_parts(&self) -> Option<usize> {
        self.force.then(|| as_size(self.parts))
    }

    pub(super) fn hides(&self, rule: &str) -> bool {
        let covers = |name: &String| {
            names_rule(name, rule) || (name == "arithmetic" && ARITHMETIC.iter().any(|it| names_rule(it, rule)))
        };
        self.hide.iter().any(covers)
    }
}

/// Whether a word that a user typed means this rule: `E-Beta`, `e-beta` or `beta`.
pub(super) fn names_rule(word: &str, rule: &str) -> bool {
    word.eq_ignore_ascii_case(rule) || rule.strip_prefix("E-").is_some_and(|stem| word.eq_ignore_ascii_case(stem))
}

pub(super) fn as_size(count: u64) -> usize {
    usize::try_from(count).unwrap_or(usize::MAX)
}

fn parse_count(value: &str, least: u64) -> Result<u64, String> {
    let count = if value == "off" { Some(u64::MAX) } else { value.replace([',', '_'], "").parse().ok() };
    count.filter(|&count| count >= least).ok_or_else(|| format!("a whole number from {least} up, or `off`"))
}

fn parse_seconds(value: &str) -> Result<Duration, String> {
    let number = || Duration::try_from_secs_f64(value.parse().ok()?).ok().filter(|time| !time.is_zero());
    if value == "off" { Some(Duration::MAX) } else { number() }.ok_or_else(|| "a number above 0, or `off`".into())
}

fn choose<T: Copy>(choices: &[(&str, T)], value: &str) -> Result<T, String> {
    let words = || choices.iter().map(|(word, _)| format!("`{word}`")).collect::<Vec<_>>();
    choices.iter().find(|(word, _)| *word == value).map(|(_, chosen)| *chosen).ok_or_else(|| listed(&words(), "or"))
}

fn word_for<T: PartialEq>(choices: &[(&str, T)], chosen: T) -> String {
    choices.iter().find(|(_, other)| *other == chosen).map_or("", |(word, _)| word).into()
}
