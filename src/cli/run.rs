//! `ferrule run`

use std::ffi::OsString;

use super::{Session, options};
use crate::check::Goal;
use crate::driver::{Failed, Input};

#[derive(clap::Args)]
#[command(after_help = "Options go before FILE. All that follows it goes to the program.

Examples:
  ferrule run wrap.fer --width 60 < notes.txt
  ferrule run -O0 -g crash.fer
  ferrule wrap.fer --width 60")]
pub struct Arguments {
    /// The program's main file, or - for standard input, and then its arguments
    #[arg(value_names = ["FILE", "ARGS"], num_args = 1.., required = true, trailing_var_arg = true, value_hint = clap::ValueHint::FilePath)]
    command: Vec<OsString>,

    #[command(flatten)]
    code: options::Code,
}

impl Arguments {
    pub fn execute(self, session: &mut Session) -> Result<u8, Failed> {
        let (input, arguments) = (Input::from(&*self.command[0]), &self.command[1..]);
        let modules = session.load(&input)?;
        let (program, _) = session.check(modules, Goal::Executable)?;
        let executable = session.runnable(program, &self.code.native())?;
        Err(session.become_temporary(executable, arguments))
    }
}
