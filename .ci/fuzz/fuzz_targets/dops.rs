//! Any text is loaded as a Dops spec or refused. What follows a line of `%%` then runs under it.
#![no_main]

use stepl_fuzz::{run, session};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (spec, script) = text.split_once("\n%%\n").unwrap_or((text, ""));
    run(&mut session(spec, false), &format!(":load spec.dops\n:strategy spec\n:rules\n{script}"));
});
