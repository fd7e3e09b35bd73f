//! The rule books of the built-in language. Five are `.rules` files, which tests run beside the Rust.

use super::preludes::{Prelude, prelude_named};
use super::semantics::shipped_import;
use crate::base::error::Error;
use crate::base::source::Source;
use crate::language::{Strategy, Style};
use crate::ml::types;
use crate::rules::RuleSystem;
use crate::view::{RuleBook, RuleSection};

/// The systems compare only integers, and have no handler that can be refuted.
const STATED_IN_PART: [&str; 3] = ["E-Eq", "Eq", "E-Catch"];

/// The shipped system that states a built-in strategy, or `typing`.
pub(super) fn system_for(name: &str) -> Option<&'static Prelude> {
    prelude_named(&format!("ml/{name}"))
}

pub(super) fn of_strategy(strategy: &dyn Strategy, style: Style) -> Result<RuleBook, Error> {
    let info = strategy.info();
    led_by(system_for(&info.name).filter(|_| info.is_main), strategy.rules(style))
}

pub(super) fn of_typing(style: Style) -> Result<RuleBook, Error> {
    led_by(system_for("typing"), types::rule_book(style == Style::Frames))
}

/// The system's rules, and then those of the table that it has none of that name for. A file needs a name
/// for each case of a rule, such as `And-False`; here it has the one that traces show and trees are checked by.
fn led_by(system: Option<&Prelude>, mut table: RuleBook) -> Result<RuleBook, Error> {
    let Some(file) = system else { return Ok(table) };
    let source = Source::new(&file.source_name(), file.text);
    let mut stated = RuleSystem::load(file.name, &source, &mut shipped_import)?.0.rules(Style::Context);
    let known: Vec<String> = table.rules().map(|rule| rule.name.clone()).collect();
    for section in &mut table.sections {
        section
            .rules
            .retain(|rule| STATED_IN_PART.contains(&&*rule.name) || stated.rules().all(|own| own.name != rule.name));
    }
    for rule in stated.sections.iter_mut().flat_map(|section| &mut section.rules) {
        let general = rule.name.rsplit_once('-').and_then(|(general, _)| known.iter().find(|name| *name == general));
        rule.name = general.unwrap_or(&rule.name).clone();
    }
    let divide = RuleSection::new("The whole language", Vec::new())
        .note(&format!(
            "The rules above are the system `{}`, which `:source` shows and a `.rules` file can import.",
            file.name
        ))
        .note("Those below are for the forms that it leaves out. Where it binds a name, any pattern `p` may stand.");
    table.sections = [stated.sections, vec![divide], table.sections].concat();
    Ok(table)
}
