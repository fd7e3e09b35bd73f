//! The `stepl` program. All that touches a terminal or a disk is in [`hosts`].

mod hosts;

use std::process::ExitCode;
use std::thread;

use hosts::cli;

/// Room for the parser on the deepest input that is allowed. Pages that stay unused cost nothing.
const STACK_BYTES: usize = 256 << 20;

fn main() -> ExitCode {
    match thread::Builder::new().stack_size(STACK_BYTES).spawn(cli::run) {
        Ok(worker) => worker.join().unwrap_or(ExitCode::FAILURE),
        // Under a tight limit on address space, only the deepest input is lost.
        Err(_) => cli::run(),
    }
}
