//! `ferrule eval`

use std::ffi::OsString;

use super::{Session, options};
use crate::check::Goal;
use crate::driver::{Failed, Input};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ferrule eval '[1, 2] + [3]'
  ferrule eval '-7 // 2' --rules math")]
pub struct Arguments {
    /// The expression, or - to read it from standard input
    #[arg(value_name = "EXPR")]
    expression: OsString,

    #[command(flatten)]
    code: options::Code,
}

impl Arguments {
    pub fn execute(self, session: &mut Session) -> Result<u8, Failed> {
        let file = match Input::from(&*self.expression) {
            Input::Stdin => session.compilation.read(&Input::Stdin),
            Input::File(_) => {
                session.compilation.decode("<eval>", self.expression.as_encoded_bytes())
            }
        };
        let modules = session.compilation.load_expression(file?.0)?;
        let (program, _) = session.check(modules, Goal::Eval)?;
        let executable = session.runnable(program, &self.code.native())?;
        Err(session.become_temporary(executable, &[]))
    }
}
