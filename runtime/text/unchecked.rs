//! Input that is gathered in a string's own block, so that a valid file is never copied.

use super::Str;
use super::utf8::valid_length;
use crate::abi::short;
use crate::io::Sink;

/// Until the end, each byte counts as a character.
pub struct Unchecked(Str);

impl Unchecked {
    pub fn new() -> Unchecked {
        Unchecked(Str::EMPTY)
    }

    /// Makes a string of the bytes, without `prefix` if they start with it.
    pub fn into_lossy(self, prefix: &[u8]) -> Str {
        let mut text = self.0;
        let (size, bytes) = (text.size(), text.bytes());
        let bytes = bytes.strip_prefix(prefix).unwrap_or(bytes);
        match valid_length(bytes) {
            // SAFETY: this is the only owner of a block, which has no index.
            Some(length) if bytes.len() == size && size > short::MOST => unsafe {
                text.set_extent(size, length)
            },
            _ => text.replace_with(Str::lossy(bytes)),
        }
        text
    }
}

impl Sink for Unchecked {
    fn spare(&mut self, least: usize) -> (*mut u8, usize) {
        (self.0.reserve(least), self.0.room().unwrap_or(0))
    }

    unsafe fn advance(&mut self, size: usize) {
        let size = self.0.size() + size;
        // SAFETY: the caller's promise; `into_lossy` checks and counts the characters.
        unsafe { self.0.set_extent(size, size) }
    }
}
