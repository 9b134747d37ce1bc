//! `ferrule run`

use std::env;
use std::ffi::OsString;

use super::{Session, defaults, options};
use crate::check::Goal;
use crate::codegen;
use crate::driver::cache::Cache;
use crate::driver::supervisor::complain;
use crate::driver::{Failed, Input, backend};

#[derive(clap::Args)]
#[command(after_help = "Options go before FILE. All that follows it goes to the program.
In a project FILE may be left out, and then all that follows -- goes to its main.fer.

Examples:
  ferrule run wrap.fer --width 60 < notes.txt
  ferrule run -O0 -g crash.fer
  ferrule wrap.fer --width 60")]
pub struct Arguments {
    /// The program's main file, or - for standard input, and then its arguments
    #[arg(value_names = ["FILE", "ARGS"], num_args = 1.., required = defaults::need_a_file(), trailing_var_arg = true, value_hint = clap::ValueHint::FilePath)]
    command: Vec<OsString>,

    #[command(flatten)]
    code: options::Code,
}

impl Arguments {
    pub fn execute(self, session: &mut Session) -> Result<u8, Failed> {
        let (input, arguments) = match self.command.split_first() {
            Some((file, arguments)) => (Input::from(&**file), arguments),
            None => (Input::File(defaults::main_file()), &[][..]),
        };
        let options = self.code.native();
        let cache = cache_for(&input, &options, session);
        if let Some(entry) = cache.as_ref().and_then(Cache::lookup) {
            session.begin(&input);
            complain(&entry.warnings);
            // This returns if another run has just evicted it, or its folder forbids execution.
            session.become_program(&entry.executable, arguments);
        }
        let modules = session.load(&input)?;
        let (program, _) = session.check(modules, Goal::Executable)?;
        let (scratch, executable) = session.runnable(program, &options)?;
        let warnings = session.flush();
        if let Some(cache) = cache {
            // A cache that cannot be written only makes the next run slower.
            let _ = cache.store(&session.compilation.snapshot(), &executable, &warnings);
        }
        Err(session.become_temporary((scratch, executable), arguments))
    }
}

/// There is none for a program on standard input, nor when the user wants the build timed.
fn cache_for(input: &Input, options: &backend::Options, session: &Session) -> Option<Cache> {
    let general = &session.options;
    let path = input.path().filter(|_| !general.timings)?;
    let messages = (general.message_format, general.colors_diagnostics());
    let machine = (codegen::host_cpu(), env::var_os("CC"));
    let settings = (path, options, general.rules.name, messages, machine);
    Cache::open(settings, &options.link.library_candidates())
}
