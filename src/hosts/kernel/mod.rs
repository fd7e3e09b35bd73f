//! A Jupyter kernel. The session has this thread; the sockets have another, so that a run can be interrupted.

mod cell;
mod install;
mod notebook;
mod shell;
mod sockets;
mod wire;

use std::path::PathBuf;

use clap::ValueHint;
use stepl::Options;

#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub struct Arguments {
    /// Run the kernel, on the ports that Jupyter has written in this file
    #[arg(required = true, value_name = "CONNECTION-FILE", value_hint = ValueHint::FilePath)]
    connection: Option<PathBuf>,

    /// Says that `kernel` is the subcommand, even beside a file of that name
    #[arg(long, hide = true)]
    for_jupyter: bool,

    #[command(subcommand)]
    action: Option<Action>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Register the kernel `stepl` with Jupyter, for this user
    Install {
        /// Register it under DIR/share/jupyter instead, such as for a virtual environment
        #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
        prefix: Option<PathBuf>,
    },
}

impl Arguments {
    /// What to tell the user, either way.
    pub fn run(&self, options: Options) -> Result<String, String> {
        match &self.action {
            Some(Action::Install { prefix }) => install::install(prefix.as_deref()),
            None => {
                let connection = wire::Connection::read(self.connection.as_deref().unwrap_or("".as_ref()))?;
                shell::serve(connection, options).map(|()| String::new())
            }
        }
    }
}
