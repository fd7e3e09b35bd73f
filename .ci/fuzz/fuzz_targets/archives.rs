//! Any bytes are a zip archive of submissions, or are refused.
#![no_main]

#[path = "../../../src/hosts/cli/disk.rs"]
#[allow(dead_code)]
mod disk;
#[path = "../../../src/hosts/cli/submissions.rs"]
#[allow(dead_code)]
mod submissions;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::Builder::new().suffix(".zip").tempfile().expect("there is a temporary folder");
    std::fs::write(&file, bytes).expect("there is room");
    for submission in submissions::at(file.path()).into_iter().flatten() {
        assert!(submission.path.starts_with(file.path()));
        let _ = submission.read();
    }
});
