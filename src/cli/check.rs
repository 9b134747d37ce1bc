//! `ferrule check`

use super::{FAILURE, SUCCESS, Session, defaults, options};
use crate::check::Goal;
use crate::driver::{Failed, Input, project};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ferrule check main.fer
  ferrule check --message-format json main.fer")]
pub struct Arguments {
    /// The main file of each program, or - for standard input [default: the project's files]
    #[arg(value_name = "FILE", required = defaults::need_a_file(), value_parser = options::input(), value_hint = clap::ValueHint::FilePath)]
    inputs: Vec<Input>,

    /// Taken so that one list of options serves `check` and `build`.
    #[command(flatten)]
    _code: options::Code,
}

impl Arguments {
    pub fn execute(self, session: &mut Session) -> Result<u8, Failed> {
        let mut status = SUCCESS;
        // Only in a project does a folder stand for its files.
        let is_in_project = |input: &Input| input.path().and_then(project::root_of).is_some();
        let inputs = match self.inputs.iter().all(is_in_project) {
            true => defaults::files(session, &self.inputs)?,
            false => self.inputs,
        };
        for input in &inputs {
            if let Ok(modules) = session.load(input) {
                session.compilation.check(&modules, Goal::Check);
            }
            if session.compilation.has_errors() {
                status = FAILURE;
            }
        }
        Ok(status)
    }
}
