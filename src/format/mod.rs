//! The formatter.
//!
//! It walks the syntax tree to choose a layout, but takes all its text from the file's own tokens
//! and comments, in their order. So it cannot respell anything, only move it.
//!
//! May import: `source`, `rules`, `syntax`.

mod expressions;
mod items;
mod layout;
mod statements;
mod writer;

use crate::syntax::{self, ast};
use writer::Writer;

/// Formats `text`, which has parsed as `module` without an error.
pub fn format(text: &str, module: &ast::Module) -> String {
    let lexed = syntax::lex(module.file, text, module.rules, &mut Vec::new());
    let mut writer = Writer::new(text, &lexed);
    writer.module(module);
    let formatted = layout::lay_out(&writer.finish());
    assert!(means_the_same(&formatted, module), "formatting would change the program");
    formatted
}

/// The last guard before a user's file is replaced.
fn means_the_same(formatted: &str, module: &ast::Module) -> bool {
    let mut diagnostics = Vec::new();
    let again = syntax::parse(module.file, formatted, module.rules, &mut diagnostics);
    !diagnostics.iter().any(|diagnostic| diagnostic.is_error())
        && syntax::print_module(&again) == syntax::print_module(module)
}
