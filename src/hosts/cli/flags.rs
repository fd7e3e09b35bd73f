//! The flags, and the help and shell completions that are made from them.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::{env, process};

use clap::error::ErrorKind;
use clap::{ArgMatches, ColorChoice, CommandFactory, FromArgMatches, Parser, ValueHint};
use clap_complete::Shell;
use stepl::{Monitor, Options, Session, visible};

use super::console::diagnose;
use super::disk::Disk;
use super::{grade, sheet};

/// Scripts could have these names before there were such subcommands, so a file of that name comes first.
/// The subcommand then takes a name that no argument can spell.
const YIELD_TO_FILES: [(&str, &str); 4] =
    [("sheet", "\0sheet"), ("grade", "\0grade"), ("kernel", "\0kernel"), ("lsp", "\0lsp")];
/// Only a subcommand takes one of these, so with it the word is no file.
const FOR_PROGRAMS: [&str; 2] = ["--stdio", "--for-jupyter"];

/// A REPL for operational semantics: see every step and derivation, under any strategy.
///
/// With no FILE and no -e, stepl opens a prompt, or runs its standard input if that is not a terminal.
#[derive(Parser)]
#[command(name = "stepl", version, disable_help_subcommand = true)]
pub struct Flags {
    /// Scripts to run, in order; `-` is the standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    /// Run TEXT, in its place among the files
    #[arg(short = 'e', long = "eval", value_name = "TEXT", allow_hyphen_values = true)]
    texts: Vec<String>,

    /// Open the prompt afterwards
    #[arg(short, long)]
    pub interactive: bool,

    /// Start under this strategy (`:strategy` lists them), shipped semantics, or `.rules` or `.dops` file
    #[arg(short, long, global = true, value_name = "NAME")]
    strategy: Option<String>,

    /// Read and print terms in this notation: ml, sexp, abt, lambda, ocaml, sml or racket
    #[arg(long, global = true, value_name = "NAME")]
    notation: Option<String>,

    /// Change a setting (`:set` lists them)
    #[arg(long = "set", global = true, value_name = "KEY=VALUE", value_parser = setting)]
    settings: Vec<(String, String)>,

    /// Print each reply as one line of JSON
    #[arg(long, global = true)]
    pub json: bool,

    /// Print only what the program prints, errors, and verdicts that fail
    #[arg(short, long)]
    pub quiet: bool,

    /// Start without the standard prelude
    #[arg(long, global = true)]
    no_prelude: bool,

    /// When to use colour; `auto` honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,

    /// Print ASCII in place of λ, ⇓ and the like
    #[arg(long, global = true)]
    pub ascii: bool,

    #[command(subcommand)]
    pub subcommand: Option<Subcommand>,

    /// The files and the texts, in the order given.
    #[arg(skip)]
    pub scripts: Vec<Script>,
}

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Subcommand {
    /// Grade submissions: scripts of `:check` and `:assert`, or Elsa's .lc files
    ///
    /// Each file runs in a fresh session, and cannot quit, write, load files or raise a limit.
    /// The exit status is 0 only if every file has a verdict, and all verdicts hold.
    Check {
        /// Take the verdicts from this file, which runs on each submission's definitions
        #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
        tests: Option<PathBuf>,

        /// The submissions; `-` is the standard input
        #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
        files: Vec<PathBuf>,
    },
    /// Write an assignment's handout, worksheet or key
    Sheet(sheet::Request),
    /// Mark submissions against an assignment, with partial credit
    Grade(grade::Request),
    /// Serve an editor on the standard streams, as a language server
    #[cfg(feature = "lsp")]
    Lsp {
        /// Has no effect; some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Be a Jupyter kernel, or install as one
    #[cfg(feature = "kernel")]
    Kernel(crate::hosts::kernel::Arguments),
    /// Print a completion script for a shell
    Completions { shell: Shell },
}

#[derive(Clone)]
pub enum Script {
    File(PathBuf),
    Text(String),
    Stdin,
}

impl Flags {
    /// The flags of this process. If they are wrong, or ask for help, it ends here.
    pub fn read() -> Flags {
        Flags::try_read().unwrap_or_else(|error| {
            // clap quotes a wrong argument as it is, with any control characters.
            if env::args_os().any(|arg| visible(&arg.to_string_lossy()) != arg.to_string_lossy()) && error.use_stderr()
            {
                diagnose(&visible(&error.to_string()));
                process::exit(error.exit_code());
            }
            error.exit()
        })
    }

    fn try_read() -> Result<Flags, clap::Error> {
        let may_yield = !env::args_os().any(|word| FOR_PROGRAMS.iter().any(|flag| word == *flag));
        let summary = env::args_os().any(|word| word == "--help").then(command_summary);
        let mut command = Flags::command().after_long_help(summary.unwrap_or_default()).mut_subcommands(|subcommand| {
            let name = subcommand.get_name();
            match YIELD_TO_FILES.iter().find(|(word, _)| may_yield && *word == name && Path::new(name).is_file()) {
                Some((_, out_of_reach)) => subcommand.name(out_of_reach).hide(true),
                None => subcommand,
            }
        });
        let matches = command.try_get_matches_from_mut(env::args_os())?;
        let mut flags = Flags::from_arg_matches(&matches)?;
        flags.scripts = flags.scripts_in_order(&matches);
        match matches.subcommand_name() {
            Some(name) if flags.interactive || !flags.scripts.is_empty() => {
                let message = format!("`stepl {name}` takes no -e or -i; to run a file of that name, write ./{name}");
                Err(command.error(ErrorKind::ArgumentConflict, message))
            }
            _ => Ok(flags),
        }
    }

    fn scripts_in_order(&self, matches: &ArgMatches) -> Vec<Script> {
        let places = |id| matches.indices_of(id).into_iter().flatten();
        let file = |path: &PathBuf| if path.as_os_str() == "-" { Script::Stdin } else { Script::File(path.clone()) };
        let files = places("files").zip(self.files.iter().map(file));
        let texts = places("texts").zip(self.texts.iter().cloned().map(Script::Text));
        let mut scripts: Vec<(usize, Script)> = files.chain(texts).collect();
        scripts.sort_by_key(|(place, _)| *place);
        scripts.into_iter().map(|(_, script)| script).collect()
    }

    /// What the flags ask of a session on the real disk.
    pub fn session_options(&self, monitor: Rc<dyn Monitor>) -> Options {
        let mut options = Options::default();
        options.prelude = !self.no_prelude;
        // `-s sums sums.dops` names a strategy that is yet to be loaded.
        let spec = |name: &String| {
            let file =
                self.files.iter().find(|file| stepl::is_spec_file(file) && file.file_stem() == Some(name.as_ref()));
            file.map_or(name.clone(), |file| file.display().to_string())
        };
        options.strategy = self.strategy.as_ref().map(spec);
        options.notation = self.notation.clone();
        options.settings = self.settings.clone();
        options.whole_terms = self.json;
        options.files = Some(Rc::new(Disk));
        options.monitor = monitor;
        options
    }

    /// Whether the scripts are files of the pure λ-calculus, in which the prelude's names are free.
    pub fn are_all_lambda(&self, scripts: &[Script]) -> bool {
        let is_lambda = |script: &Script| matches!(script, Script::File(path) if stepl::is_lambda_file(path));
        !scripts.is_empty() && scripts.iter().all(is_lambda) && self.notation.as_deref().is_none_or(|n| n == "lambda")
    }

    /// The commands that have the effect of `--strategy`, `--notation` and `--set`.
    pub fn as_commands(&self) -> impl Iterator<Item = String> {
        let stems = self.strategy.iter().filter_map(|name| match stepl::is_spec_file(name.as_ref()) {
            true => Path::new(name).file_stem()?.to_str(),
            false => Some(name),
        });
        let strategy = stems.map(|name| format!(":strategy {name}"));
        let notation = self.notation.iter().map(|name| format!(":notation {name}"));
        strategy.chain(notation).chain(self.settings.iter().map(|(key, value)| format!(":set {key} {value}")))
    }
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write it as KEY=VALUE, such as limit=1000")?;
    Ok((key.trim().into(), value.trim().into()))
}

fn command_summary() -> String {
    let mut text = String::from("In a script or at the prompt (`:help NAME` has an example of each):\n");
    for command in Session::commands() {
        text += &format!("  {}\n          {}\n", command.usage, command.summary);
    }
    text + "\nExit status: 0 if every item succeeded, 1 if any failed, 2 for bad flags or an unreadable file, 130 on Ctrl-C."
}

pub fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Flags::command(), "stepl", &mut script);
    String::from_utf8_lossy(&script).into()
}
