//! Running a command and judging what it did.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

/// Only there to end a hang. No test measures speed.
const PATIENCE: Duration = Duration::from_secs(300);

/// A command that runs in the repository's root, under the leak checker, and keeps out of the
/// user's cache. It spreads even the shortest parallel loop over several threads.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(program);
    command.current_dir(super::root());
    command.env("FERRULE_HEAP", "check").env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
    command.env("FERRULE_THREADS", "3").env("FERRULE_SCHEDULE", "scatter");
    command
}

pub fn ferrule(arguments: &[&str]) -> Command {
    let mut command = command(super::FERRULE);
    command.args(arguments);
    command
}

pub trait Run {
    fn run_with_input(&mut self, input: impl AsRef<[u8]>) -> Outcome;

    fn run(&mut self) -> Outcome {
        self.run_with_input("")
    }
}

impl Run for Command {
    /// The streams are files, so that neither side can wait for the other.
    fn run_with_input(&mut self, input: impl AsRef<[u8]>) -> Outcome {
        let [mut stdin, stdout, stderr] = [(); 3].map(|()| tempfile::tempfile().unwrap());
        stdin.write_all(input.as_ref()).and_then(|()| stdin.rewind()).unwrap();
        self.stdin(stdin).stdout(stdout.try_clone().unwrap()).stderr(stderr.try_clone().unwrap());
        let words = [self.get_program()].into_iter().chain(self.get_args());
        let command = words.map(OsStr::to_string_lossy).collect::<Vec<_>>().join(" ");
        let child =
            self.spawn().unwrap_or_else(|cause| panic!("cannot start `{command}`: {cause}"));
        let status = wait(child).unwrap_or_else(|| panic!("`{command}` did not end"));
        Outcome { command, status, stdout: contents(stdout), stderr: contents(stderr) }
    }
}

fn wait(mut child: Child) -> Option<ExitStatus> {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if let Some(status) = child.try_wait().unwrap() {
            return Some(status);
        }
        std::thread::sleep(
            (start.elapsed() / 10).clamp(Duration::from_millis(1), Duration::from_millis(50)),
        );
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    None
}

fn contents(mut file: File) -> String {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.read_to_end(&mut bytes)).unwrap();
    String::from_utf8_lossy(&bytes).into()
}

/// Each assertion returns the outcome, so that they chain.
pub struct Outcome {
    command: String,
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    #[track_caller]
    pub fn succeeds(self) -> Outcome {
        self.exits(0)
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Outcome {
        self.require(self.status.code() == Some(status), &format!("exit with {status}"));
        self
    }

    /// Standard output is exactly this.
    #[track_caller]
    pub fn prints(self, expected: &str) -> Outcome {
        super::assert_same(&self.stdout, expected);
        self
    }

    #[track_caller]
    pub fn stdout_has(self, part: &str) -> Outcome {
        self.require(self.stdout.contains(part), &format!("print {part:?}"));
        self
    }

    #[track_caller]
    pub fn stderr_has(self, part: &str) -> Outcome {
        self.require(self.stderr.contains(part), &format!("say {part:?} on standard error"));
        self
    }

    #[track_caller]
    fn require(&self, holds: bool, what: &str) {
        let Outcome { command, status, stdout, stderr } = self;
        assert!(
            holds,
            "`{command:.500}` should {what}\n{status}\nstdout: {stdout:.3000}\nstderr: {stderr:.3000}"
        );
    }
}
