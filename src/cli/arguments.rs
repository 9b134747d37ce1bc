//! The forms of the command line that clap cannot express, rewritten into ones that it can.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::{ColorChoice, CommandFactory, ValueEnum};

use super::{Cli, FAILURE, SUCCESS, USAGE, defaults, options};
use crate::diagnostic::shown;
use crate::driver::files;
use crate::driver::supervisor::complain;

/// Puts the command first, and makes it `run` if a file stands in its place. Gives a bare `--color`
/// its value, and keeps an expression such as `-1` from being read as an option. In a project,
/// `run --` becomes `run` and its main file.
pub fn normalize(mut arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let program = arguments.next().unwrap_or_default();
    let cli = Cli::command();
    let mut scan = Scan { cli: &cli, rest: arguments.peekable(), passed: Vec::new() };
    let command = match scan.next_operand() {
        Some(word) if is_command(&cli, &word) => Some(word),
        Some(word) if names_a_file(&word) => {
            scan.passed.extend([word].into_iter().chain(&mut scan.rest));
            Some("run".into())
        }
        word => word,
    };
    let mut operands = Vec::new();
    while let Some(operand) = scan.next_operand() {
        match command.as_deref().and_then(OsStr::to_str) {
            Some("eval") if operand != "--" => operands.push(operand),
            Some("eval") => operands.extend(&mut scan.rest),
            Some("run") if operand == "--" && !defaults::need_a_file() => {
                scan.passed
                    .extend([defaults::main_file().into()].into_iter().chain(&mut scan.rest));
            }
            name if name == Some("run") || operand == "--" => {
                scan.passed.extend([operand].into_iter().chain(&mut scan.rest));
            }
            _ => scan.passed.push(operand),
        }
    }
    let separator = (!operands.is_empty()).then(|| "--".into());
    [program]
        .into_iter()
        .chain(command)
        .chain(scan.passed)
        .chain(separator)
        .chain(operands)
        .collect()
}

struct Scan<'a, Rest: Iterator> {
    cli: &'a clap::Command,
    rest: std::iter::Peekable<Rest>,
    passed: Vec<OsString>,
}

impl<Rest: Iterator<Item = OsString>> Scan<'_, Rest> {
    /// Passes options with their values, up to the next argument that is neither.
    fn next_operand(&mut self) -> Option<OsString> {
        while let Some(option) = self.rest.next_if(|argument| is_option(self.cli, argument)) {
            if option == "--color" {
                let is_choice =
                    |word: &OsString| ColorChoice::from_str(&word.to_string_lossy(), false).is_ok();
                self.passed
                    .extend([option, self.rest.next_if(is_choice).unwrap_or("always".into())]);
            } else {
                let value = self.rest.next_if(|_| takes_value(self.cli, &option));
                self.passed.extend([option].into_iter().chain(value));
            }
        }
        self.rest.next()
    }
}

fn options(cli: &clap::Command) -> impl Iterator<Item = &clap::Arg> {
    cli.get_arguments().chain(cli.get_subcommands().flat_map(clap::Command::get_arguments))
}

/// `-O2`, `-lm` and `--rules=math` are options, and `-1`, `--1` and `-len("a")` are not.
fn is_option(cli: &clap::Command, argument: &OsStr) -> bool {
    let text = argument.to_string_lossy();
    let mut characters = text.chars();
    match (characters.next(), characters.next(), characters.next()) {
        (Some('-'), Some('-'), Some(first)) => first.is_ascii_lowercase(),
        (Some('-'), Some(short), None) => short.is_ascii_alphabetic(),
        (Some('-'), Some(short), Some(_)) => {
            !text.contains('(') && options(cli).any(|option| option.get_short() == Some(short))
        }
        _ => false,
    }
}

fn takes_value(cli: &clap::Command, argument: &OsStr) -> bool {
    let spellings = |option: &clap::Arg| {
        let long = option.get_long().map(|long| format!("--{long}"));
        long.into_iter().chain(option.get_short().map(|short| format!("-{short}")))
    };
    options(cli)
        .filter(|option| option.get_action().takes_values())
        .flat_map(spellings)
        .any(|spelling| *spelling == *argument)
}

fn is_command(cli: &clap::Command, word: &OsStr) -> bool {
    // A script named `new` could be run by that name before there was such a command.
    let is_script = word == "new" && Path::new(word).is_file();
    (word == "help" || cli.find_subcommand(word).is_some()) && !is_script
}

/// A mistyped command should get clap's suggestion, and a mistyped file the cause.
fn names_a_file(word: &OsStr) -> bool {
    let text = word.to_string_lossy();
    text == "-" || text == "--" || text.contains(['.', '/']) || Path::new(word).is_file()
}

/// Prints help, the version, or what is wrong with the command line. Returns the exit status.
pub fn explain(error: &clap::Error) -> u8 {
    if !error.use_stderr() {
        let (text, is_colored) = (error.render(), options::suits_colors(&std::io::stdout()));
        let text = if is_colored { text.ansi().to_string() } else { text.to_string() };
        return if files::print(text).is_ok() { SUCCESS } else { FAILURE };
    }
    // The message quotes arguments, which may hold anything.
    complain(error.render().to_string().lines().map(|line| shown(line) + "\n").collect::<String>());
    USAGE
}
