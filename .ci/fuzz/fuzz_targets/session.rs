//! Any script gets replies, for people and for programs, and can be completed at any place.
#![no_main]

use stepl_fuzz::{run, session};

libfuzzer_sys::fuzz_target!(|script: &str| {
    let mut session = session("", script.len().is_multiple_of(3));
    run(&mut session, script);
    session.complete(script, script.len() / 2);
});
