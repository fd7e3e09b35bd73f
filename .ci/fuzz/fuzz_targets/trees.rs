//! Any text after `:check` gets a verdict or an error. The first line names the strategy.
#![no_main]

use stepl_fuzz::{run, session};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (strategy, tree) = text.split_once('\n').unwrap_or(("environment", text));
    run(&mut session("", false), &format!(":load {strategy}\n:strategy {strategy}\n:check {tree}"));
});
