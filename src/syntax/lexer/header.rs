//! The start of a file, which decides how the rest is read.

use logos::Logos;

use super::Lexer;
use crate::rules::RuleSet;
use crate::syntax::token::TokenKind;

impl<'a> Lexer<'a> {
    /// Skips a `#!` line, and adopts the rule set that a `rules` line names. Comments above that
    /// line may be in the style of any rule set, since none is chosen yet.
    pub(super) fn header(&mut self) {
        if self.text.starts_with("#!") {
            self.line_comment(0);
        }
        let (offset, comments) = (self.offset, self.output.comments.len());
        self.leading_comments();
        match self.rules_line() {
            Some(name) => self.output.rules = RuleSet::named(name).unwrap_or(self.output.rules),
            None if self.output.truncated => {}
            None => {
                self.offset = offset;
                self.output.comments.truncate(comments);
            }
        }
    }

    fn leading_comments(&mut self) {
        loop {
            let rest = self.rest().trim_ascii_start();
            let start = self.text.len() - rest.len();
            if rest.starts_with("/*") {
                self.offset = start + 2;
                self.block_comment(start);
            } else if RuleSet::all().iter().any(|rules| rest.starts_with(rules.line_comment)) {
                self.line_comment(start);
            } else {
                return;
            }
        }
    }

    /// The name in `rules NAME`, if that comes next.
    fn rules_line(&mut self) -> Option<&'a str> {
        let (offset, comments) = (self.offset, self.output.comments.len());
        self.identifier().filter(|&word| word == "rules")?;
        self.leading_comments();
        let name = self.identifier();
        self.offset = offset;
        self.output.comments.truncate(comments);
        name
    }

    fn identifier(&mut self) -> Option<&'a str> {
        let mut machine = TokenKind::lexer(self.rest());
        machine.next()?.ok().filter(|&kind| kind == TokenKind::Identifier)?;
        self.offset += machine.span().end;
        Some(machine.slice())
    }
}
