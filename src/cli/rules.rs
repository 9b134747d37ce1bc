//! `ferrule rules`

use super::{SUCCESS, Session, options};
use crate::driver::Failed;
use crate::explain::{Style, list_rule_sets, tables};
use crate::rules::RuleSet;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  ferrule rules
  ferrule rules loose --changes")]
pub struct Arguments {
    /// The rule set whose tables to print
    #[arg(value_name = "NAME", value_parser = options::rule_set())]
    set: Option<&'static RuleSet>,

    /// Leave out the operators that are as in the default rule set
    #[arg(long, requires = "set")]
    changes: bool,

    /// Print Markdown
    #[arg(long)]
    markdown: bool,
}

impl Arguments {
    pub fn execute(self, session: &mut Session) -> Result<u8, Failed> {
        let style = if self.markdown { Style::Markdown } else { Style::Plain };
        let text = match self.set {
            Some(rules) => tables(rules, style, self.changes),
            None => list_rule_sets(style),
        };
        session.print(text).map(|()| SUCCESS)
    }
}
