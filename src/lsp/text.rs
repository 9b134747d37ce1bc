//! The protocol's names for places: URIs, and columns in UTF-16 code units.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use lsp_types::{Position, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A buffer that is no file gets its URI as its path, which names no file either.
pub fn path_of(uri: &Uri) -> PathBuf {
    if uri.scheme().is_none_or(|scheme| scheme.as_str() != "file") {
        return uri.as_str().into();
    }
    OsString::from_vec(percent_decode_str(uri.path().as_str()).collect()).into()
}

pub fn uri_of(path: &Path) -> Uri {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let uri = format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED));
    uri.parse().expect("every special character is escaped")
}

/// The text with the line ends that the compiler reads it with. Positions are not affected.
pub fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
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
