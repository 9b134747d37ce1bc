//! `ferrule explain`

use super::{SUCCESS, Session, USAGE};
use crate::driver::Failed;
use crate::driver::supervisor::complain;
use crate::rules::RuleSet;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ferrule explain 'uint / int'
  ferrule explain '[int] + float' --rules loose
  ferrule explain '-byte'
  ferrule explain '{string: int}[string]'
  ferrule explain 'float : int'
  ferrule explain 'int += byte' --overflow trap
  ferrule explain E0012")]
pub struct Arguments {
    /// An operator with the types of its operands, or the code of an error or warning
    #[arg(allow_hyphen_values = true)]
    topic: String,

    // A topic may start with `-`, so an unknown option is taken for it. Were the words after it
    // left to clap, it would blame one of them.
    #[arg(hide = true)]
    surplus: Vec<String>,

    /// What happens when arithmetic on `int` overflows
    #[arg(long, value_name = "MODE", default_value = "wrap", value_parser = ["wrap", "trap"])]
    overflow: String,
}

impl Arguments {
    pub fn execute(self, session: &mut Session) -> Result<u8, Failed> {
        match self.answer(session.options.rules) {
            Ok(text) => session.print(text).map(|()| SUCCESS),
            Err(reason) => {
                complain(format!("error: {reason}\n"));
                Ok(USAGE)
            }
        }
    }

    fn answer(&self, rules: &'static RuleSet) -> Result<String, String> {
        let topic = self.topic.escape_debug();
        if self.topic.starts_with("--") {
            return Err(format!("`explain` has no option `{topic}`; see `ferrule explain --help`"));
        }
        if let Some(next) = self.surplus.first() {
            let next = next.escape_debug();
            return Err(format!(
                "expected one topic, in quotes as in 'uint / int', but found `{topic}` and `{next}`"
            ));
        }
        crate::explain::explain(&self.topic, rules, self.overflow == "trap")
    }
}
