//! Compiles generated programs, runs them, and compares what they do with the evaluator's outcome.

use std::fs::{self, File};
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use super::ast::Program;
use super::evaluate::{Ending, Outcome, evaluate};
use super::print::source;

const FAULT_STATUS: i32 = 101;
const SECONDS_ALLOWED: &str = "120";
/// Far more than any outcome. It stops a miscompiled loop from filling the memory.
const OUTPUT_LIMIT: u64 = 1 << 22;

/// A program as text, and what it must do.
pub struct Case {
    pub source: String,
    traps: bool,
    expected: Outcome,
}

impl Case {
    pub fn new(program: &Program) -> Option<Case> {
        // Printing comes first, since it gives the statements their lines.
        let source = source(program);
        Some(Case { source, traps: program.traps, expected: evaluate(program)? })
    }

    pub fn faults(&self) -> bool {
        self.expected.ending != Ending::Normal
    }
}

pub struct Failure {
    /// What went wrong, in words that stay the same while the program is reduced.
    pub kind: String,
    pub details: String,
}

/// One way to build and run programs.
#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub compiler: &'a Path,
    pub level: &'a str,
    pub valgrind: bool,
}

impl Setup<'_> {
    pub fn flags(&self, case: &Case) -> Vec<&str> {
        let overflow = if case.traps { &["--overflow", "trap"][..] } else { &[] };
        [&[self.level], overflow].concat()
    }

    pub fn check(&self, case: &Case) -> Result<(), Failure> {
        let folder = Folder::new();
        folder.write("main.fer", &case.source);
        self.build(&folder, case)?;
        self.run(&folder, case, "main")
    }

    /// Checks cases that have the same flags as modules of one executable, which runs the one that
    /// its argument names. That saves linking and compiling `std` for each. A failure comes with
    /// the positions of the cases that may have caused it.
    pub fn check_together(&self, cases: &[Case]) -> Result<(), (Range<usize>, Failure)> {
        let folder = Folder::new();
        let (mut imports, mut calls) = (String::new(), String::new());
        for (index, case) in cases.iter().enumerate() {
            folder.write(&format!("p{index}.fer"), &case.source);
            imports += &format!("import p{index};\n");
            calls += &format!("    if args[0] == \"p{index}\" {{ p{index}::main(); }}\n");
        }
        folder
            .write("main.fer", &format!("{imports}function main(args: [string]) {{\n{calls}}}\n"));
        self.build(&folder, &cases[0]).map_err(|failure| (0..cases.len(), failure))?;
        cases.iter().enumerate().try_for_each(|(index, case)| {
            let result = self.run(&folder, case, &format!("p{index}"));
            result.map_err(|failure| (index..index + 1, failure))
        })
    }

    fn build(&self, folder: &Folder, case: &Case) -> Result<(), Failure> {
        let mut command = folder.command();
        command.arg(self.compiler).arg("build").args(self.flags(case));
        let result = folder.capture(command.args(["main.fer", "-o", "program"]));
        if result.status == Some(0) {
            return Ok(());
        }
        let details =
            result.stderr.find("error").map_or(&*result.stderr, |at| &result.stderr[at..]);
        let headline = details.lines().next().unwrap_or_default().chars();
        let headline: String = headline.filter(|c| !c.is_ascii_digit()).take(40).collect();
        let kind = format!("the build ended with status {:?}: {headline}", result.status);
        Err(Failure { kind, details: details.lines().take(12).collect::<Vec<_>>().join("\n") })
    }

    fn run(&self, folder: &Folder, case: &Case, module: &str) -> Result<(), Failure> {
        let mut command = folder.command();
        if self.valgrind {
            command.args(["valgrind", "--quiet", "--error-exitcode=99"]);
        }
        let result =
            folder.capture(command.args(["./program", module]).env("FERRULE_HEAP", "check"));
        let Outcome { output, ending } = &case.expected;
        let status = if case.faults() { FAULT_STATUS } else { 0 };
        let kind = match ending {
            _ if result.status != Some(status) => {
                format!("status {:?}, not {status}", result.status)
            }
            _ if result.stdout != *output => "wrong output".into(),
            Ending::Fault(Some(line))
                if !result.stderr.contains(&format!("{module}.fer:{line}:")) =>
            {
                "a fault on the wrong line".into()
            }
            _ => return Ok(()),
        };
        let stderr = result.stderr.lines().take(12).collect::<Vec<_>>().join("\n");
        Err(Failure { kind, details: first_difference(output, &result.stdout) + &stderr })
    }
}

fn first_difference(expected: &str, actual: &str) -> String {
    let lines =
        |text: &str| text.lines().map(String::from).chain(["(the end)".into()]).collect::<Vec<_>>();
    let mut pairs = lines(expected).into_iter().zip(lines(actual));
    let difference = pairs.find(|(expected, actual)| expected != actual);
    difference.map_or(String::new(), |(a, b)| format!("expected: {a}\n printed: {b}\n"))
}

struct Captured {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        Folder(TempDir::new().expect("a temporary folder"))
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).expect("a writable folder");
    }

    /// A command that runs its arguments in this folder, for a limited time.
    fn command(&self) -> Command {
        let mut command = Command::new("timeout");
        command.arg(SECONDS_ALLOWED).current_dir(&self.0);
        command
    }

    fn capture(&self, command: &mut Command) -> Captured {
        let stderr = File::create(self.path("stderr")).expect("a writable folder");
        let mut child = command.stdout(Stdio::piped()).stderr(stderr).spawn().expect("`timeout`");
        let mut stdout = Vec::new();
        let pipe = child.stdout.take().expect("a pipe");
        pipe.take(OUTPUT_LIMIT).read_to_end(&mut stdout).expect("readable output");
        let status = child.wait().expect("a running child").code();
        let stderr = fs::read(self.path("stderr")).expect("the file made above");
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Captured { status, stdout: text(&stdout), stderr: text(&stderr) }
    }
}
