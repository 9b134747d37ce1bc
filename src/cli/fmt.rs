//! `ferrule fmt`

use std::io;
use std::time::Duration;

use similar::TextDiff;

use super::{FAILURE, SUCCESS, Session, defaults, options};
use crate::diagnostic::{printable, shown};
use crate::driver::files::{self, Mode, Output};
use crate::driver::{Failed, Input};
use crate::format::format;

/// After this long, the search for the shortest diff settles for a longer one.
const DIFF_PATIENCE: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ferrule fmt main.fer util/
  ferrule fmt --check .
  ferrule fmt - < messy.fer")]
pub struct Arguments {
    /// Files, folders to search for .fer files, or - to filter standard input [default: the project]
    #[arg(value_name = "FILE", required = defaults::need_a_file(), value_parser = options::input(), value_hint = clap::ValueHint::AnyPath)]
    inputs: Vec<Input>,

    /// Change nothing; print a diff and exit with 1 if a file is not formatted
    #[arg(long)]
    check: bool,
}

impl Arguments {
    /// A file that fails does not stop the others.
    pub fn execute(self, session: &mut Session) -> Result<u8, Failed> {
        let mut status = SUCCESS;
        for input in &defaults::files(session, &self.inputs)? {
            status = status.max(self.file(session, input).unwrap_or(FAILURE));
        }
        Ok(status)
    }

    fn file(&self, session: &mut Session, input: &Input) -> Result<u8, Failed> {
        session.begin(input);
        let compilation = &mut session.compilation;
        let (file, encoding) = compilation.read(input)?;
        let module = compilation.parse_file(file);
        if compilation.has_errors() {
            return Err(Failed);
        }
        // Warnings are for `check` to give.
        compilation.take_diagnostics();
        let text = compilation.sources.text(file);
        let formatted = format(text, &module);
        let bytes = encoding.encode(&formatted);
        let unchanged =
            compilation.files.last().map_or(formatted == text, |file| file.bytes == bytes);
        match input.path() {
            _ if self.check && !unchanged => {
                let diff =
                    diff(&input.name(), text, &formatted, session.options.colors(&io::stdout()));
                session.print(diff).map(|()| FAILURE)
            }
            None if !self.check => session.print(bytes).map(|()| SUCCESS),
            Some(path) if !unchanged => {
                let output = Output { path, bytes: &bytes, mode: Mode::Kept };
                compilation.attempt(files::write(&[output])).map(|()| SUCCESS)
            }
            _ => Ok(SUCCESS),
        }
    }
}

fn diff(name: &str, before: &str, after: &str, color: bool) -> String {
    let name = shown(name);
    if before == after {
        return format!("{name}: only the line ends differ; they should be LF\n");
    }
    let diff = TextDiff::configure().timeout(DIFF_PATIENCE).diff_lines(before, after);
    let paint = |line: &str| {
        let safe: String = line.chars().map(printable).collect();
        match line.bytes().next() {
            Some(b'-') if color => format!("\x1b[31m{safe}\x1b[0m\n"),
            Some(b'+') if color => format!("\x1b[32m{safe}\x1b[0m\n"),
            _ => safe + "\n",
        }
    };
    diff.unified_diff().header(&name, &name).to_string().lines().map(paint).collect()
}
