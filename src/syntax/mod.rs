//! From text to a syntax tree: the lexer and a recovering parser.

pub mod ast;
