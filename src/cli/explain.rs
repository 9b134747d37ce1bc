//! `ferrule explain`

use super::{SUCCESS, Session, USAGE};
use crate::driver::Failed;
use crate::driver::supervisor::complain;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ferrule explain 'uint / int'
  ferrule explain '[int] + float' --rules loose
  ferrule explain '-byte'
  ferrule explain E0012")]
pub struct Arguments {
    /// An operator with the types of its operands, or the code of an error or warning
    #[arg(allow_hyphen_values = true)]
    topic: String,
}

impl Arguments {
    pub fn execute(self, session: &mut Session) -> Result<u8, Failed> {
        match crate::explain::explain(&self.topic, session.options.rules) {
            Ok(text) => session.print(text).map(|()| SUCCESS),
            Err(reason) => {
                complain(format!("error: {reason}\n"));
                Ok(USAGE)
            }
        }
    }
}
