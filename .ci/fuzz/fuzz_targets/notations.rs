//! Any text is read or refused in each notation, and what is read prints as text that reads back.
#![no_main]

use stepl_fuzz::{run, session};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for notation in ["ml", "sexp", "abt", "lambda"] {
        let mut session = session("", true);
        run(&mut session, &format!(":notation {notation}\n:set limit 0"));
        session.is_complete(text);
        session.paint(text);
        let [first] = &run(&mut session, &format!(":trace {text}"))[..] else { continue };
        if let Some(printed) = first["start"].as_str().filter(|printed| printed.len() < 2000) {
            let again = run(&mut session, &format!(":trace {printed}"));
            assert_eq!(again[0]["start"], printed, "{notation}: {again:?}");
        }
    }
});
