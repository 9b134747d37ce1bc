//! Compiles generated programs, runs them, and compares what they do with the evaluator's outcome.

use std::ops::Range;

use super::ast::{NATIVE_CPU, Program};
use super::evaluate::{Ending, Outcome, evaluate};
use super::print::source;
use crate::harness::{self, Folder, Run};

const FAULT_STATUS: i32 = 101;

/// Runs its arguments with little time and output, which ends a miscompiled loop early.
const LIMITED: &str = "ulimit -t 10; ulimit -f 8192; exec \"$@\"";

/// A program as text, and what it must do.
pub struct Case {
    source: String,
    option: Option<&'static str>,
    expected: Outcome,
}

impl Case {
    pub fn new(program: &Program) -> Option<Case> {
        // Printing comes first, since it gives the statements their lines.
        let source = source(program);
        Some(Case { source, option: program.option, expected: evaluate(program)? })
    }

    pub fn faults(&self) -> bool {
        matches!(self.expected.ending, Ending::Fault(_))
    }
}

pub struct Failure {
    /// What went wrong, in words that stay the same while the program is reduced.
    pub kind: String,
    pub details: String,
}

/// One way to build and run programs.
#[derive(Clone, Copy)]
pub struct Setup {
    pub level: &'static str,
    /// An option that turns one pass off, since no other may rely on it for being right.
    pub skip: Option<&'static str>,
    pub valgrind: bool,
}

impl Setup {
    pub fn flags(self, case: &Case) -> Vec<&'static str> {
        // Valgrind does not know the newest instructions.
        let option = case.option.filter(|option| !(self.valgrind && *option == NATIVE_CPU));
        [self.level, "--verify-passes"].into_iter().chain(option).chain(self.skip).collect()
    }

    pub fn check(self, case: &Case) -> Result<(), Failure> {
        let folder = Folder::with_main(&case.source);
        self.build(&folder, case)?;
        self.run(&folder, case, "main")
    }

    /// Checks cases that have the same flags as modules of one executable, which runs the one that
    /// its argument names. That saves linking and compiling `std` for each. A failure comes with
    /// the positions of the cases that may have caused it.
    pub fn check_together(self, cases: &[Case]) -> Result<(), (Range<usize>, Failure)> {
        let folder = Folder::with_main(dispatcher(cases.len()));
        for (index, case) in cases.iter().enumerate() {
            folder.write(format!("p{index}.fer"), &case.source);
        }
        self.build(&folder, &cases[0]).map_err(|failure| (0..cases.len(), failure))?;
        cases.iter().enumerate().try_for_each(|(index, case)| {
            let result = self.run(&folder, case, &format!("p{index}"));
            result.map_err(|failure| (index..index + 1, failure))
        })
    }

    fn build(self, folder: &Folder, case: &Case) -> Result<(), Failure> {
        let harness::Outcome { status, stderr, .. } =
            folder.ferrule(&["build", "main.fer"]).args(self.flags(case)).run();
        if status.success() {
            return Ok(());
        }
        let is_error = |line: &str| line.starts_with("error") || line.contains("panicked");
        let warnings = stderr.lines().position(is_error).unwrap_or(0);
        let details: Vec<&str> = stderr.lines().skip(warnings).take(12).collect();
        let headline = details.first().map_or("", |line| line.split(['`', '\'']).next().unwrap());
        Err(Failure { kind: format!("build {status}: {headline}"), details: details.join("\n") })
    }

    fn run(self, folder: &Folder, case: &Case, module: &str) -> Result<(), Failure> {
        let counts: &[&str] =
            if case.source.contains("parallel for") { &["1", "2", "8"] } else { &["1"] };
        counts.iter().try_for_each(|threads| self.run_on(threads, folder, case, module))
    }

    fn run_on(
        self,
        threads: &str,
        folder: &Folder,
        case: &Case,
        module: &str,
    ) -> Result<(), Failure> {
        let mut command = folder.command("sh", &["-c", LIMITED, "sh"]);
        command.env("FERRULE_THREADS", threads);
        if self.valgrind {
            command.args(["valgrind", "--quiet", "--error-exitcode=99"]);
        }
        let harness::Outcome { status, stdout, stderr, .. } =
            command.args(["./main", module]).run();
        let Outcome { output, ending } = &case.expected;
        let wanted = match *ending {
            Ending::Normal => 0,
            Ending::Fault(_) => FAULT_STATUS,
            Ending::Exit(status) => status,
        };
        let kind = match ending {
            _ if status.code() != Some(wanted) => format!("{status}, not {wanted}"),
            _ if stdout != *output => "wrong output".into(),
            Ending::Fault(Some(line)) if !stderr.contains(&format!("{module}.fer:{line}:")) => {
                "a fault on the wrong line".into()
            }
            _ => return Ok(()),
        };
        let stderr = stderr.lines().take(12).collect::<Vec<_>>().join("\n");
        let difference = first_difference(output, &stdout);
        Err(Failure { kind, details: format!("FERRULE_THREADS={threads}\n{difference}{stderr}") })
    }
}

/// A `main` that calls that of the module named by its argument.
fn dispatcher(modules: usize) -> String {
    let each = |line: fn(usize) -> String| (0..modules).map(line).collect::<String>();
    let imports = each(|n| format!("import p{n};\n"));
    let calls = each(|n| format!("    if args[0] == \"p{n}\" {{ p{n}::main(); }}\n"));
    format!("{imports}function main(args: [string]) {{\n{calls}}}\n")
}

fn first_difference(expected: &str, actual: &str) -> String {
    let mut pairs = expected.lines().chain(["(end)"]).zip(actual.lines().chain(["(end)"]));
    let difference = pairs.find(|(expected, actual)| expected != actual);
    difference.map_or(String::new(), |(a, b)| format!("expected: {a:.300}\n printed: {b:.300}\n"))
}
