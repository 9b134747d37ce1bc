//! Formats a document as `ferrule fmt` would.

use lsp_types::request::Formatting;
use lsp_types::{DocumentFormattingParams, Position, Range, TextEdit};

use super::buffer::Buffer;
use super::workspace::Workspace;
use super::{Answer, text};
use crate::driver::{Compilation, Input};

/// Leaves a document that does not parse as it is.
pub fn format(
    workspace: &mut Workspace,
    parameters: DocumentFormattingParams,
) -> Answer<Formatting> {
    let path = workspace.focus(&parameters.text_document.uri);
    workspace.require_exact_copy(&path)?;
    if workspace.buffer(&path).is_some_and(Buffer::has_half_a_character) {
        return Err("the text holds half of a character, which formatting would lose".into());
    }
    let mut compilation = Compilation::new(workspace.default_rules);
    compilation.overlay = workspace.overlay();
    let mark = text::mark_width(compilation.overlay.get(&path));
    let parsed = compilation.parse(&Input::File(path));
    let Some(module) = parsed.ok().filter(|_| !compilation.has_errors()) else { return Ok(None) };
    let before = compilation.sources.text(module.file);
    let after = crate::format::format(before, &module);
    let last_line = before.rsplit('\n').next().unwrap_or_default();
    let line = before.matches('\n').count() as u32;
    let end = Position::new(line, text::utf16_length(last_line) + if line == 0 { mark } else { 0 });
    let whole = Range::new(Position::new(0, mark), end);
    Ok(Some(Vec::from_iter((after != before).then(|| TextEdit::new(whole, after)))))
}
