//! `ferrule test`

use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};

use super::{FAILURE, SUCCESS, Session, options};
use crate::check::Goal;
use crate::diagnostic::shown;
use crate::driver::errors::Error;
use crate::driver::{Failed, Input};

/// No more of one test's output is shown than its last this many bytes.
const OUTPUT_LIMIT: usize = 1 << 20;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ferrule test parser.fer
  ferrule test parser.fer 'empty input'")]
pub struct Arguments {
    /// The file whose tests to run, or - for standard input
    #[arg(value_name = "FILE", value_parser = options::input(), value_hint = clap::ValueHint::FilePath)]
    input: Input,

    /// Run only the tests whose names contain this text
    filter: Option<String>,

    #[command(flatten)]
    code: options::Code,
}

impl Arguments {
    pub fn execute(self, session: &mut Session) -> Result<u8, Failed> {
        let modules = session.load(&self.input)?;
        let (program, names) = session.check(modules, Goal::Tests)?;
        let (_scratch, executable) = session.runnable(program, &self.code.native())?;
        session.report();
        let filter = self.filter.unwrap_or_default();
        let (mut passed, mut failed) = (0, 0);
        for (index, name) in names.iter().enumerate().filter(|(_, name)| name.contains(&filter)) {
            // The name comes first, to show which test it is that never ends.
            session.print(format!("test {} ... ", shown(name)))?;
            let (status, output) =
                session.compilation.attempt(run(&executable, index).map_err(Error::CannotRun))?;
            *(if status.success() { &mut passed } else { &mut failed }) += 1;
            session.print(verdict(status, &output))?;
        }
        let gap = if passed + failed > 0 { "\n" } else { "" };
        session.print(format!("{gap}{passed} passed, {failed} failed\n"))?;
        Ok(if failed == 0 { SUCCESS } else { FAILURE })
    }
}

/// Runs one test in a process of its own, and collects both of its streams in order.
fn run(executable: &Path, index: usize) -> io::Result<(ExitStatus, Vec<u8>)> {
    let (mut reader, writer) = io::pipe()?;
    let mut child = Command::new(executable)
        .arg(index.to_string())
        .stdin(Stdio::null())
        .stdout(writer.try_clone()?)
        .stderr(writer)
        .spawn()?;
    let mut output = Vec::new();
    while reader.by_ref().take(OUTPUT_LIMIT as u64).read_to_end(&mut output)? > 0 {
        output.drain(..output.len().saturating_sub(OUTPUT_LIMIT));
    }
    Ok((child.wait()?, output))
}

fn verdict(status: ExitStatus, output: &[u8]) -> String {
    const FAULT: i32 = 101;
    let word = match status.code() {
        Some(0) => "ok".into(),
        Some(FAULT) => "FAILED".into(),
        _ => format!("FAILED ({status})"),
    };
    let lines: String =
        String::from_utf8_lossy(output).lines().map(|line| format!("    {line}\n")).collect();
    format!("{word}\n{lines}")
}
