//! The command line: flags in, replies out, and an exit status.

mod allocator;
mod check;
mod console;
pub(super) mod disk;
mod editor;
mod flags;
mod grade;
mod history;
mod home;
mod monitor;
mod pool;
mod prompt;
mod script;
mod sheet;
mod submissions;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use stepl::Session;

use console::Console;
use flags::{Flags, Script, Subcommand};
use home::Home;

/// How the program ends, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Success = 0,
    /// An item was an error or a false claim, or gave no value.
    Failure = 1,
    /// A flag was wrong, or a file or a stream could not be used.
    Trouble = 2,
    Interrupted = 130,
}

pub fn run() -> ExitCode {
    allocator::keep_large_blocks_apart();
    let flags = Flags::read();
    let console = Console::new(&flags);
    let status = match &flags.subcommand {
        Some(Subcommand::Check { tests, files }) => check::run(files, tests.as_deref(), &flags, &console),
        Some(Subcommand::Sheet(request)) => request.run(&flags, &console),
        Some(Subcommand::Grade(request)) => request.run(&flags, &console),
        #[cfg(feature = "lsp")]
        Some(Subcommand::Lsp { .. }) => match super::lsp::serve(flags.session_options(console.monitor())) {
            Ok(true) => Status::Success,
            Ok(false) => Status::Failure,
            Err(refusal) => console.refuse(&refusal),
        },
        #[cfg(feature = "kernel")]
        Some(Subcommand::Kernel(request)) => match request.run(flags.session_options(console.monitor())) {
            Ok(news) => {
                console.print(&news);
                Status::Success
            }
            Err(complaint) => {
                console::diagnose(&format!("error: {}\n", stepl::visible(complaint.trim_end())));
                Status::Trouble
            }
        },
        Some(Subcommand::Completions { shell }) => {
            console.print(&flags::completions(*shell));
            Status::Success
        }
        None => run_session(&flags, &console),
    };
    exit_with(status.max(console.status()))
}

/// Ends the process, where it can, before mimalloc hands its pages back piece by piece.
fn exit_with(status: Status) -> ExitCode {
    #[cfg(target_os = "linux")]
    if io::Write::flush(&mut io::stdout()).is_ok() {
        signal_hook::low_level::exit(status as i32);
    }
    ExitCode::from(status as u8)
}

fn run_session(flags: &Flags, console: &Console) -> Status {
    let mut scripts = flags.scripts.clone();
    let wants_input = flags.interactive || scripts.is_empty();
    let opens_prompt = wants_input && io::stdin().is_terminal();
    if wants_input && !opens_prompt {
        scripts.push(Script::Stdin);
    }
    monitor::catch_interrupts(opens_prompt);
    let mut options = flags.session_options(console.monitor());
    if flags.are_all_lambda(&scripts) {
        options.prelude = false;
        // A prompt that follows such files goes on as they ran.
        options.notation.get_or_insert_with(|| "lambda".into());
        options.strategy.get_or_insert_with(|| "normal".into());
    }
    let mut session = match Session::new(options) {
        Ok(session) => session,
        Err(refusal) => return console.refuse(&refusal),
    };
    let home = opens_prompt.then(Home::find).flatten();
    if let Some(home) = &home {
        prompt::load_init(&mut session, home, flags, console);
    }
    let ending = script::run_all(&mut session, &scripts, console);
    let status = match opens_prompt && !ending.quit && ending.status != Status::Trouble {
        true => prompt::run(&mut session, home.as_ref(), console),
        false => ending.status,
    };
    // Freeing a large tree node by node would only delay the exit.
    std::mem::forget(session);
    status
}
