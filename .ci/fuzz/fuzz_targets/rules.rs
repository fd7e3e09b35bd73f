//! Any text is loaded as a `.rules` file or refused. What follows a line of `%%` is then read by its grammar.
#![no_main]

use stepl_fuzz::{run, session};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (system, script) = text.split_once("\n%%\n").unwrap_or((text, ""));
    run(&mut session(system, false), &format!(":load own.rules\n:strategy own\n:rules\n{script}"));
});
