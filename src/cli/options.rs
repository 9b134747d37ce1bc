//! The options that several commands share.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, ValueEnum};

use crate::driver::{Input, backend, link};
use crate::mir;
use crate::rules::RuleSet;

#[derive(Args)]
#[command(next_help_heading = "General options")]
pub struct Global {
    /// The operator rules for files without a `rules` line
    #[arg(long, global = true, value_name = "NAME", default_value = RuleSet::standard().name, value_parser = rule_set())]
    pub rules: &'static RuleSet,

    /// When to colour messages; `auto` is on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,

    /// How to print errors and warnings
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,

    /// Print how long each phase took
    #[arg(long, global = true)]
    pub timings: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, ValueEnum)]
pub enum MessageFormat {
    Human,
    Json,
}

impl Global {
    /// Whether what goes to `stream` is coloured.
    pub fn colors(&self, stream: &impl IsTerminal) -> bool {
        match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => suits_colors(stream),
        }
    }

    pub fn colors_diagnostics(&self) -> bool {
        self.colors(&io::stderr())
    }
}

pub fn suits_colors(stream: &impl IsTerminal) -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let is_dumb = std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    stream.is_terminal() && !is_set("NO_COLOR") && !is_dumb
}

#[derive(Args)]
#[command(next_help_heading = "Code generation")]
pub struct Code {
    /// The optimisation level, from 0 to 3
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 2, value_parser = clap::value_parser!(u8).range(0..=3))]
    level: u8,

    /// Emit debug information, and print the call stack on a fault
    #[arg(short = 'g')]
    debug: bool,

    /// What happens when arithmetic on `int` overflows
    #[arg(long, value_name = "MODE", default_value = "wrap")]
    overflow: Overflow,

    /// Make the program list, as it ends, the lines that copied a value to write to it
    #[arg(long)]
    report_copies: bool,

    /// The processor to compile for, or `native` [default: portable for build, else native]
    #[arg(long, value_name = "NAME")]
    cpu: Option<String>,

    /// The system to compile for, such as aarch64-unknown-linux-gnu
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,

    /// Link an executable that needs no shared library
    #[arg(long = "static")]
    is_static: bool,

    /// Link the C library LIB
    #[arg(short = 'l', value_name = "LIB")]
    libraries: Vec<String>,

    /// Look for C libraries in DIR
    #[arg(short = 'L', value_name = "DIR", allow_hyphen_values = true, value_hint = clap::ValueHint::DirPath)]
    library_folders: Vec<PathBuf>,

    /// Print the MIR on standard error after PASS, which may be `lower` or `all`
    #[arg(long, hide = true, value_name = "PASS", value_parser = PossibleValuesParser::new(mir::stage_names()))]
    print_after: Vec<String>,

    /// Leave out a pass of the MIR
    #[arg(long, hide = true, value_name = "PASS", value_parser = PossibleValuesParser::new(mir::optional_pass_names()))]
    skip_pass: Vec<String>,

    /// Verify the MIR after every pass
    #[arg(long, hide = true)]
    verify_passes: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Overflow {
    Wrap,
    Trap,
}

impl Code {
    /// The options for an output that may be taken to another machine.
    pub fn portable(self) -> backend::Options {
        let Code {
            level, debug, overflow, cpu, target, is_static, libraries, library_folders, ..
        } = self;
        backend::Options {
            level,
            cpu,
            trap_overflow: overflow == Overflow::Trap,
            report_copies: self.report_copies,
            annotate: false,
            function: None,
            inspection: mir::Inspection {
                skipped: self.skip_pass,
                shown: self.print_after,
                verify_each: self.verify_passes,
            },
            link: link::Options { target, is_static, debug, libraries, library_folders },
        }
    }

    /// The options for a program that runs here and now.
    pub fn native(mut self) -> backend::Options {
        self.cpu.get_or_insert_with(|| "native".into());
        self.portable()
    }
}

pub fn rule_set() -> impl TypedValueParser<Value = &'static RuleSet> {
    let names = PossibleValuesParser::new(RuleSet::all().iter().map(|rules| rules.name));
    names.try_map(|name| RuleSet::named(&name).ok_or("no such rule set"))
}

pub fn input() -> impl TypedValueParser<Value = Input> {
    OsStringValueParser::new().map(|argument| Input::from(&*argument))
}
