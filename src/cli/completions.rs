//! `ferrule completions`

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, SUCCESS, Session};
use crate::driver::Failed;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ferrule completions bash > ~/.local/share/bash-completion/completions/ferrule
  ferrule completions fish > ~/.config/fish/completions/ferrule.fish")]
pub struct Arguments {
    shell: Shell,
}

impl Arguments {
    pub fn execute(self, session: &mut Session) -> Result<u8, Failed> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "ferrule", &mut script);
        session.print(script).map(|()| SUCCESS)
    }
}
