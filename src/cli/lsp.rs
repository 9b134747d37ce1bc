//! `ferrule lsp`

use super::{FAILURE, SUCCESS, Session};
use crate::driver::Failed;
use crate::driver::supervisor::complain;

#[derive(clap::Args)]
#[command(after_help = "An editor starts this, and talks to it on standard input and output.

Examples:
  ferrule lsp
  ferrule lsp --rules math")]
pub struct Arguments {
    /// Many clients pass this, though there is no other transport.
    #[arg(long, hide = true)]
    stdio: bool,
}

impl Arguments {
    pub fn execute(self, session: &mut Session) -> Result<u8, Failed> {
        match crate::lsp::serve(session.compilation.default_rules) {
            Ok(()) => Ok(SUCCESS),
            Err(cause) => {
                complain(format!("error: the language server stopped: {cause}\n"));
                Ok(FAILURE)
            }
        }
    }
}
