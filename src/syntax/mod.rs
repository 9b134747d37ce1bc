//! From text to a syntax tree: the lexer and a recovering parser.
//!
//! May import: `source`, `rules`, `diagnostic`.

pub mod ast;
mod errors;
mod habits;
mod lexer;
mod literal;
mod parser;
mod print;
#[cfg(test)]
mod tests;
mod token;

pub use lexer::{Tokens, lex};
pub use parser::{parse, parse_expression, parse_type};
pub use print::{print_module, print_tokens};
pub use token::{Token, TokenKind};

use crate::diagnostic::Diagnostic;
use crate::rules::{BinaryOp, RuleSet, UnaryOp};
use crate::source::{self, Encoding, FileId, SourceMap, Span};

const MAX_BRACKET_DEPTH: usize = 1_000;

/// No syntax tree is deeper, so every later pass may recurse over one.
const MAX_TREE_DEPTH: usize = 20_000;

const MAX_FORMAT_WIDTH: u32 = 1_000_000;

/// Whether the text can be declared as a name.
pub fn is_identifier(text: &str) -> bool {
    let mut errors = Vec::new();
    let lexed = lex(FileId(0), text, RuleSet::standard(), &mut errors);
    let is_operator = BinaryOp::spelled(text).is_some() || UnaryOp::spelled(text).is_some();
    matches!(lexed.tokens[..], [only, _] if only.kind == TokenKind::Identifier && only.range() == (0..text.len()))
        && errors.is_empty()
        && !is_operator
        && text != "_"
}

/// Decodes a file's bytes and adds the text to `sources`.
pub fn add_source(
    sources: &mut SourceMap,
    name: &str,
    bytes: &[u8],
) -> Result<(FileId, Encoding), Diagnostic> {
    let decoded = source::decode(bytes);
    let file = sources.add(name, decoded.text);
    match decoded.flaw {
        None => Ok((file, decoded.encoding)),
        Some((flaw, offset)) => {
            let span = Span::new(file, offset..offset);
            Err(errors::SyntaxError::Undecodable(flaw).at(span))
        }
    }
}
