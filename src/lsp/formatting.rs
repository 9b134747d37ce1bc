//! Formats a document as `ferrule fmt` would.

use lsp_types::request::Formatting;
use lsp_types::{DocumentFormattingParams, Position, Range, TextEdit};

use super::workspace::Workspace;
use super::{Answer, text};
use crate::driver::{Compilation, Input};

/// Leaves a document that does not parse as it is.
pub fn format(
    workspace: &mut Workspace,
    parameters: DocumentFormattingParams,
) -> Answer<Formatting> {
    let mut compilation = Compilation::new(workspace.default_rules);
    compilation.overlay = workspace.overlay();
    let parsed = compilation.parse(&Input::File(text::path_of(&parameters.text_document.uri)));
    let Some(module) = parsed.ok().filter(|_| !compilation.has_errors()) else { return Ok(None) };
    let before = compilation.sources.text(module.file);
    let after = crate::format::format(before, &module);
    let last_line = before.rsplit('\n').next().unwrap_or_default();
    let end = Position::new(before.matches('\n').count() as u32, text::utf16_length(last_line));
    let whole = Range::new(Position::default(), end);
    Ok(Some(Vec::from_iter((after != before).then(|| TextEdit::new(whole, after)))))
}
