//! The command line: one file a command.
//!
//! May import: `rules`, `diagnostic`, `syntax`, `format`, `tree`, `check`, `mir`, `codegen`,
//! `explain`, `driver`, `lsp`.

mod arguments;
mod build;
mod check;
mod completions;
mod defaults;
mod eval;
mod explain;
mod fmt;
mod lsp;
mod new;
mod options;
mod rules;
mod run;
mod session;
mod test;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use session::Session;

use crate::driver::supervisor;

const SUCCESS: u8 = 0;
/// The program or the build has errors.
const FAILURE: u8 = 1;
/// The command line is wrong.
const USAGE: u8 = 2;

const EXAMPLES: &str = "\
Examples:
  ferrule hello.fer Ada                   compile and run, with one argument
  ferrule build hello.fer -o hello        write a native executable
  ferrule build hello.fer --emit llvm-ir  print the LLVM IR
  ferrule eval '7 / 2' --rules math       print `3.5 : float`
  ferrule explain 'uint / int'            show what an operator does";

/// An ahead-of-time compiler for a small, type-inferred, memory-safe language
#[derive(Parser)]
#[command(
    name = "ferrule",
    bin_name = "ferrule",
    version,
    override_usage = "ferrule [OPTIONS] <COMMAND>\n       ferrule [OPTIONS] <FILE> [ARGS]...",
    after_help = EXAMPLES,
    args_override_self = true,
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: options::Global,
}

#[derive(Subcommand)]
enum Command {
    /// Compile a program to an executable, a library, or a form to read
    Build(build::Arguments),
    /// Compile a program and run it
    Run(run::Arguments),
    /// Parse and type-check a program
    Check(check::Arguments),
    /// Print the value and the type of one expression
    Eval(eval::Arguments),
    /// Explain an operator on some types, or an error code
    Explain(explain::Arguments),
    /// List the operator rule sets, or print the tables of one
    Rules(rules::Arguments),
    /// Run the `test` blocks of files, folders or the project
    Test(test::Arguments),
    /// Start a project in a new folder
    New(new::Arguments),
    /// Format source files
    Fmt(fmt::Arguments),
    /// Serve an editor over the Language Server Protocol
    Lsp(lsp::Arguments),
    /// Print a completion script for a shell
    Completions(completions::Arguments),
}

/// Does what the process's arguments ask.
pub fn main() -> ExitCode {
    let status = match Cli::try_parse_from(arguments::normalize(std::env::args_os())) {
        Ok(cli) => supervisor::supervise(|| cli.execute()),
        Err(error) => arguments::explain(&error),
    };
    status.into()
}

impl Cli {
    fn execute(self) -> u8 {
        let mut session = Session::new(self.global);
        let outcome = match self.command {
            Command::Build(arguments) => arguments.execute(&mut session),
            Command::Run(arguments) => arguments.execute(&mut session),
            Command::Check(arguments) => arguments.execute(&mut session),
            Command::Eval(arguments) => arguments.execute(&mut session),
            Command::Explain(arguments) => arguments.execute(&mut session),
            Command::Rules(arguments) => arguments.execute(&mut session),
            Command::Test(arguments) => arguments.execute(&mut session),
            Command::New(arguments) => arguments.execute(&mut session),
            Command::Fmt(arguments) => arguments.execute(&mut session),
            Command::Lsp(arguments) => arguments.execute(&mut session),
            Command::Completions(arguments) => arguments.execute(&mut session),
        };
        session.report();
        outcome.unwrap_or(FAILURE)
    }
}
