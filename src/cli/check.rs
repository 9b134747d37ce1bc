//! `ferrule check`

use super::{FAILURE, SUCCESS, Session, options};
use crate::check::Goal;
use crate::driver::{Failed, Input};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ferrule check main.fer
  ferrule check --message-format json main.fer")]
pub struct Arguments {
    /// The main file of each program, or - for standard input
    #[arg(value_name = "FILE", required = true, value_parser = options::input(), value_hint = clap::ValueHint::FilePath)]
    inputs: Vec<Input>,

    /// Taken so that one list of options serves `check` and `build`.
    #[command(flatten)]
    _code: options::Code,
}

impl Arguments {
    pub fn execute(self, session: &mut Session) -> Result<u8, Failed> {
        let mut status = SUCCESS;
        for input in &self.inputs {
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
