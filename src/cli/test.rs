//! `ferrule test`

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};

use super::{FAILURE, SUCCESS, Session, defaults, options};
use crate::check::Goal;
use crate::diagnostic::shown;
use crate::driver::errors::Error;
use crate::driver::supervisor::complain;
use crate::driver::{Compilation, Failed, Input, backend, files};
use crate::syntax::ast::ItemKind;

/// No more of one test's output is shown than its last this many bytes.
const OUTPUT_LIMIT: usize = 1 << 20;

#[derive(clap::Args)]
#[command(
    override_usage = "ferrule test [OPTIONS] [FILE]... [FILTER]",
    after_help = "Examples:
  ferrule test parser.fer
  ferrule test parser.fer 'empty input'
  ferrule test lexer.fer util/ --filter empty"
)]
pub struct Arguments {
    /// Files, folders to search for .fer files, or - for standard input; last may come a filter [default: the project]
    #[arg(value_name = "FILE", required = defaults::need_a_file(), value_hint = clap::ValueHint::AnyPath)]
    words: Vec<OsString>,

    /// Run only the tests whose names contain this text
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    filter: Option<String>,

    #[command(flatten)]
    code: options::Code,
}

impl Arguments {
    /// A file that does not compile does not stop the others.
    pub fn execute(self, session: &mut Session) -> Result<u8, Failed> {
        let mut inputs: Vec<_> = self.words.iter().map(|word| Input::from(&**word)).collect();
        let filter = self.filter.or_else(|| take_filter(&mut inputs, session)).unwrap_or_default();
        let found = defaults::files(session, &inputs)?;
        let mut runner = Runner {
            options: self.code.native(),
            filter,
            names_files: found != inputs || found.len() > 1,
            tally: Tally::default(),
        };
        for input in &found {
            if runner.file(session, input, inputs.contains(input)).is_err() {
                runner.tally.broken_files += 1;
            }
        }
        session.report();
        runner.conclude(session)
    }
}

/// Removes the last word if it is a filter and not a path.
fn take_filter(inputs: &mut Vec<Input>, session: &Session) -> Option<String> {
    let (last, others) = inputs.split_last()?;
    let word = last.path().map_or("-".into(), |path| path.to_string_lossy().into_owned());
    let could_be_path = last.path().is_some_and(|path| path.exists() || files::is_source(path));
    let is_filter = match others {
        [] => !could_be_path && *last != Input::Stdin && !defaults::need_a_file(),
        _ if !could_be_path => true,
        // In `FILE WORD`, a word that selects a test is a filter even if a file has that name.
        [Input::File(path)] if path.is_file() => {
            test_names(session, &others[0]).is_ok_and(|all| all.iter().any(|it| it.contains(&word)))
        }
        [only] => !only.path().is_some_and(Path::is_dir),
        _ => false,
    };
    inputs.pop_if(|_| is_filter).map(|_| word)
}

/// Reads ahead without reporting anything. It fails if the file does not parse.
fn test_names(session: &Session, input: &Input) -> Result<Vec<String>, Failed> {
    let mut compilation = Compilation::new(session.options.rules);
    let items = compilation.parse(input)?.items.into_iter();
    let names = items.filter_map(|item| match item.kind {
        ItemKind::Test(test) => Some(test.name.text),
        _ => None,
    });
    if compilation.has_errors() { Err(Failed) } else { Ok(names.collect()) }
}

struct Runner {
    options: backend::Options,
    filter: String,
    /// Whether each file's tests get its name as a heading.
    names_files: bool,
    tally: Tally,
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    filtered_out: usize,
    broken_files: usize,
}

impl Runner {
    /// A file that was only found in a folder is not compiled unless it has tests.
    fn file(&mut self, session: &mut Session, input: &Input, named: bool) -> Result<(), Failed> {
        if !named && test_names(session, input).is_ok_and(|names| names.is_empty()) {
            return Ok(());
        }
        let modules = session.load(input)?;
        let (program, names) = session.check(modules, Goal::Tests)?;
        let selected: Vec<_> =
            names.iter().enumerate().filter(|(_, name)| name.contains(&self.filter)).collect();
        self.tally.filtered_out += names.len() - selected.len();
        if selected.is_empty() {
            return Ok(());
        }
        let (_scratch, executable) = session.runnable(program, &self.options)?;
        session.flush();
        if self.names_files {
            session.print(format!("{}{}:\n", self.gap(), shown(&input.name())))?;
        }
        for (index, name) in selected {
            // The name comes first, to show which test it is that never ends.
            session.print(format!("test {} ... ", shown(name)))?;
            let (status, output) =
                session.compilation.attempt(run(&executable, index).map_err(Error::CannotRun))?;
            *(if status.success() { &mut self.tally.passed } else { &mut self.tally.failed }) += 1;
            session.print(verdict(status, &output))?;
        }
        Ok(())
    }

    /// A blank line, once any test has been shown.
    fn gap(&self) -> &'static str {
        if self.tally.passed + self.tally.failed > 0 { "\n" } else { "" }
    }

    fn conclude(&self, session: &mut Session) -> Result<u8, Failed> {
        let Tally { passed, failed, filtered_out, broken_files } = self.tally;
        let broken = match (passed + failed, broken_files) {
            (0, 1..) => return Err(Failed),
            (_, 0) => String::new(),
            (_, 1) => ", 1 file did not compile".into(),
            (_, count) => format!(", {count} files did not compile"),
        };
        session.print(format!("{}{passed} passed, {failed} failed{broken}\n", self.gap()))?;
        if passed + failed == 0 && session.options.message_format == options::MessageFormat::Human {
            complain(match filtered_out {
                0 if self.filter.is_empty() => "note: there is no `test` block to run\n".into(),
                _ => format!(
                    "note: no test matches the filter `{}`; {filtered_out} filtered out\n",
                    shown(&self.filter)
                ),
            });
        }
        Ok(if failed + broken_files == 0 { SUCCESS } else { FAILURE })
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
