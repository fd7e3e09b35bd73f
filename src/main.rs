//! The `stepl` program. All that touches a terminal or a disk is in [`hosts`].

mod hosts;

use std::hint::black_box;
use std::process::ExitCode;

use hosts::cli;

/// Room for the parser on the deepest input that is allowed. Pages that stay unused cost nothing.
const STACK_BYTES: usize = 256 << 20;

fn main() -> ExitCode {
    // A larger stack for this thread is quicker to start than another thread. Under a tight limit on address space
    // there is none, and only the deepest input is lost.
    let has_room = black_box(Vec::<u8>::new()).try_reserve_exact(STACK_BYTES).is_ok();
    if has_room { stacker::grow(STACK_BYTES, cli::run) } else { cli::run() }
}
