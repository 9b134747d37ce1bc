//! A compilation together with the way that its diagnostics are shown.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::options::{Global, MessageFormat};
use crate::check::{Goal, Module};
use crate::diagnostic::MAX_ERRORS;
use crate::driver::errors::Error;
use crate::driver::supervisor::complain;
use crate::driver::temporary::Scratch;
use crate::driver::{Compilation, Failed, Input, backend, files};
use crate::tree;

pub struct Session {
    pub options: Global,
    pub compilation: Compilation,
    /// Where JSON puts a diagnostic that has no place.
    main_file: String,
    /// Programs that share a module would otherwise each repeat its diagnostics.
    shown: HashSet<Vec<u8>>,
}

impl Session {
    pub fn new(options: Global) -> Session {
        let (main_file, shown) = Default::default();
        Session { compilation: Compilation::new(options.rules), options, main_file, shown }
    }

    /// Starts afresh on another program or file.
    pub fn begin(&mut self, input: &Input) {
        self.flush();
        self.main_file = input.name();
        self.compilation.files.clear();
        self.compilation.absent.clear();
    }

    /// Replaces each folder with the source files in and below it. No file comes twice.
    pub fn expand(&mut self, inputs: &[Input]) -> Result<Vec<Input>, Failed> {
        let mut found = Vec::new();
        for input in inputs {
            match input.path().filter(|path| files::is_folder(path)) {
                Some(folder) => {
                    let sources: Result<Vec<_>, _> =
                        files::sources_in(folder).into_iter().collect();
                    found.extend(self.compilation.attempt(sources)?.into_iter().map(Input::File));
                }
                None => found.push(input.clone()),
            }
        }
        let mut seen = HashSet::new();
        found.retain(|input| seen.insert(input.path().map(files::identity)));
        Ok(found)
    }

    pub fn load(&mut self, input: &Input) -> Result<Vec<Module>, Failed> {
        self.begin(input);
        self.compilation.load(input)
    }

    /// The typed tree, and the names of the tests.
    pub fn check(
        &mut self,
        modules: Vec<Module>,
        goal: Goal,
    ) -> Result<(tree::Program, Vec<String>), Failed> {
        let checked = self.compilation.check(&modules, goal);
        // Freeing the trees would only delay the exit.
        std::mem::forget(modules);
        Ok((checked.program.ok_or(Failed)?, checked.tests))
    }

    /// Links an executable to run on this machine.
    pub fn runnable(
        &mut self,
        program: tree::Program,
        options: &backend::Options,
    ) -> Result<(Scratch, PathBuf), Failed> {
        if let Some(target) = &options.link.target
            && !target.starts_with(std::env::consts::ARCH)
        {
            return Err(self.compilation.fail(Error::ForeignTarget(target.clone())));
        }
        self.compilation.executable(program, options)
    }

    /// Runs a temporary executable in place of this process, and so returns only if it cannot.
    /// The folder goes first; an open file keeps the executable alive until it has started.
    pub fn become_temporary(
        &mut self,
        (scratch, path): (Scratch, PathBuf),
        arguments: &[OsString],
    ) -> Failed {
        let opened = File::open(path);
        drop(scratch);
        let cause = match opened {
            Ok(file) => self
                .become_program(format!("/proc/self/fd/{}", file.as_raw_fd()).as_ref(), arguments),
            Err(cause) => cause,
        };
        self.compilation.fail(Error::CannotRun(cause))
    }

    /// Runs an executable in place of this process, so that its input, signals and status are its
    /// own.
    pub fn become_program(&mut self, path: &Path, arguments: &[OsString]) -> io::Error {
        self.report();
        Command::new(path).arg0(&self.main_file).args(arguments).exec()
    }

    pub fn print(&mut self, text: impl AsRef<[u8]>) -> Result<(), Failed> {
        self.compilation.attempt(files::print(text))
    }

    /// Prints the diagnostics so far, and the timings if they were asked for.
    pub fn report(&mut self) {
        self.flush();
        if std::mem::take(&mut self.options.timings) {
            complain(self.compilation.timings.to_string());
        }
    }

    /// Prints the diagnostics so far, and returns what it printed.
    pub fn flush(&mut self) -> Vec<u8> {
        let diagnostics = self.compilation.take_diagnostics();
        let (sources, color) = (&self.compilation.sources, self.options.colors_diagnostics());
        let is_human = self.options.message_format == MessageFormat::Human;
        let mut text = Vec::new();
        for diagnostic in &diagnostics {
            let rendered = match is_human {
                true => diagnostic.render(sources, color),
                false => diagnostic.to_json(sources, &self.main_file).into(),
            };
            if self.shown.insert(rendered.clone()) {
                text.extend(rendered);
            }
        }
        if is_human
            && diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count() == MAX_ERRORS
        {
            text.extend(format!("note: stopped at the limit of {MAX_ERRORS} errors\n").bytes());
        }
        complain(&text);
        text
    }
}
