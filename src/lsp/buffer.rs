//! An exact copy of the text in an editor.

use lsp_types::{Position, TextDocumentContentChangeEvent, TextDocumentItem, Uri};

/// In text from the editor, this and four hexadecimal digits stand for one UTF-16 surrogate. It is
/// a noncharacter, which Unicode sets aside for such private use.
pub const SURROGATE_MARK: &str = "\u{FDD0}";

const CR: u16 = b'\r' as u16;
const LF: u16 = b'\n' as u16;

pub struct Buffer {
    pub uri: Uri,
    pub version: i32,
    /// Set when an edit could not be read, until the whole text arrives again.
    pub has_missed_an_edit: bool,
    /// In the editor's own form, since an edit may split or join a line end or a surrogate pair.
    units: Vec<u16>,
}

impl Buffer {
    pub fn new(TextDocumentItem { uri, version, text, .. }: TextDocumentItem) -> Buffer {
        Buffer { uri, version, has_missed_an_edit: false, units: units_of(&text) }
    }

    pub fn apply(&mut self, change: &TextDocumentContentChangeEvent) {
        let replaced = match change.range {
            Some(range) => {
                self.offset(range.start.min(range.end))..self.offset(range.start.max(range.end))
            }
            None => {
                self.has_missed_an_edit = false;
                0..self.units.len()
            }
        };
        self.units.splice(replaced, units_of(&change.text));
    }

    /// The text for the compiler: lines end in LF, and half a character is U+FFFD. Every position
    /// means the same in it as in the editor.
    pub fn text(&self) -> String {
        let text = String::from_utf16_lossy(&self.units);
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
    }

    pub fn has_text_of(&self, other: &Buffer) -> bool {
        self.units == other.units
    }

    pub fn has_half_a_character(&self) -> bool {
        char::decode_utf16(self.units.iter().copied()).any(|character| character.is_err())
    }

    /// A position past the end of its line, or of the text, means that end.
    fn offset(&self, position: Position) -> usize {
        let line_end = |start: usize| {
            let length = self.units[start..].iter().position(|unit| [CR, LF].contains(unit));
            length.map_or(self.units.len(), |length| start + length)
        };
        let mut start = 0;
        for _ in 0..position.line {
            let end = line_end(start);
            start = match self.units[end..] {
                [] => return end,
                [CR, LF, ..] => end + 2,
                _ => end + 1,
            };
        }
        line_end(start).min(start + position.character as usize)
    }
}

fn units_of(text: &str) -> Vec<u16> {
    let mut pieces = text.split(SURROGATE_MARK);
    let mut units: Vec<u16> = pieces.next().unwrap_or_default().encode_utf16().collect();
    for piece in pieces {
        match piece.get(..4).and_then(|digits| u16::from_str_radix(digits, 16).ok()) {
            Some(half @ 0xD800..=0xDFFF) => {
                units.push(half);
                units.extend(piece[4..].encode_utf16());
            }
            _ => units.extend(SURROGATE_MARK.encode_utf16().chain(piece.encode_utf16())),
        }
    }
    units
}
