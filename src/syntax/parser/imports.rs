//! `import` lines.

use super::{Parsed, Parser};
use crate::source::Span;
use crate::syntax::ast::{Import, Imported, Path};
use crate::syntax::token::TokenKind;

const HINT: &str = "`import util::text;` loads `util/text.fer`";

impl Parser<'_> {
    /// `import = "import" path ["as" NAME | "::" "{" NAME,* "}"] ";"`, after its keyword at `start`.
    pub(super) fn import(&mut self, start: Span) -> Parsed<Import> {
        if !self.at(TokenKind::Identifier) {
            return Err(self.expected_with("a module's name", Some(HINT)));
        }
        let mut path = Path { qualifiers: Vec::new(), name: self.name("a module's name")? };
        while self.peek(1).kind != TokenKind::OpenBrace && self.eat(TokenKind::PathSeparator) {
            path.qualifiers.push(std::mem::replace(&mut path.name, self.name("a name")?));
        }
        let names = if self.eat(TokenKind::PathSeparator) {
            Imported::Items(self.list(|parser| parser.name("an item's name"))?)
        } else if self.eat_text("as") {
            Imported::Renamed(self.name("a name for the module")?)
        } else if self.at(TokenKind::Dot) || self.at_text("/") {
            return Err(self.expected_with("`::` or `;`", Some(HINT)));
        } else {
            Imported::Module
        };
        self.semicolon()?;
        Ok(Import { path, names, span: self.span_from(start) })
    }
}
