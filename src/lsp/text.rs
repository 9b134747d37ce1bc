//! The protocol's positions, whose columns count UTF-16 code units, in text whose lines end in LF.

use lsp_types::Position;

/// The compiler drops this from the start of a file, but in a buffer it takes a column.
pub const BYTE_ORDER_MARK: &str = "\u{FEFF}";

/// The columns that a byte-order mark takes in a buffer. A file that is not open has none, since
/// editors drop the mark when they load it.
pub fn mark_width(buffer: Option<&String>) -> u32 {
    buffer.is_some_and(|text| text.starts_with(BYTE_ORDER_MARK)).into()
}

/// The byte offset of a position. One past the end of its line, or of the text, means that end.
pub fn offset_of(text: &str, position: Position) -> usize {
    let mut starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1));
    let Some(start) = starts.nth(position.line as usize) else { return text.len() };
    let mut units = 0;
    let end = text[start..].char_indices().find(|&(_, character)| {
        units += character.len_utf16();
        character == '\n' || units > position.character as usize
    });
    end.map_or(text.len(), |(at, _)| start + at)
}

pub fn utf16_length(text: &str) -> u32 {
    if text.is_ascii() { text.len() as u32 } else { text.encode_utf16().count() as u32 }
}
