//! A program together with what it must do.

use std::path::PathBuf;

use super::{Folder, Run, command, ferrule};

#[derive(Default)]
pub struct Program {
    /// From the repository's root, or in full.
    pub path: PathBuf,
    pub flags: Vec<String>,
    pub arguments: Vec<String>,
    pub input: Vec<u8>,
    /// `None` accepts any output.
    pub output: Option<String>,
    pub status: i32,
    /// Texts that standard error must hold.
    pub stderr: Vec<String>,
    /// Whether the compiler must have nothing to say about it.
    pub without_warnings: bool,
}

impl Program {
    /// Builds and runs it at `-O0` and `-O2`. It must leave no allocation live.
    pub fn check(&self) {
        for level in ["-O0", "-O2"] {
            let folder = Folder::new();
            let executable = folder.path(format!("program{level}"));
            let mut build = ferrule(&["build", level]);
            let built =
                build.args(&self.flags).arg(&self.path).arg("-o").arg(&executable).run().succeeds();
            assert!(!self.without_warnings || built.stderr.is_empty(), "{}", built.stderr);

            let outcome = command(executable)
                .args(&self.arguments)
                .run_with_input(&self.input)
                .exits(self.status);
            let outcome =
                self.stderr.iter().fold(outcome, |outcome, part| outcome.stderr_has(part));
            if let Some(output) = &self.output {
                super::assert_same(
                    &format!("{level}\n{}", outcome.stdout),
                    &format!("{level}\n{output}"),
                );
            }
        }
    }
}
