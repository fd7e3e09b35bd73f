//! Any text is a roster or a sheet, or is refused. What follows a line of `%%` is then marked by it.
#![no_main]

use std::path::Path;

use stepl::{Gradebook, Handout, Homework, Sheet};
use stepl_fuzz::options;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (sheet, work) = text.split_once("\n%%\n").unwrap_or((text, ""));
    let file = |name, text| Homework { path: Path::new(name), bytes: str::as_bytes(text) };
    let _ = stepl::roster(file("class.csv", sheet));
    let name = if sheet.contains("eval") { "hw.lc" } else { "hw.toml" };
    let Ok(sheet) = Sheet::read(file(name, sheet), options("", false)) else { return };
    let _ = sheet.handout(Handout::default(), options("", false));
    let mut gradebook = Gradebook::new(&sheet);
    gradebook.enter(sheet.mark(file("work", work), "ada", options("", false)));
    assert!(gradebook.feedback().all(|page| !page.contains("<script")));
    let _ = (gradebook.to_csv(), gradebook.to_json(), gradebook.to_text(&Default::default()));
});
