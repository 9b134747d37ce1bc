//! Adding to the end of a string.

use super::utf8::{count_characters, pack};
use super::{Str, copy_bytes};
use crate::abi::short;

impl Str {
    /// Appends a few bytes as whole words, with no branch on their number. `packed` holds `size`
    /// bytes, which are UTF-8 for `length` characters.
    #[inline(always)]
    pub fn push_short(&mut self, packed: u128, size: usize, length: usize) {
        let (old_size, old_length) = (self.size(), self.length());
        let (new_size, new_length) = (old_size + size, old_length + length);
        if self.room() >= Some(size_of::<u128>()) {
            // SAFETY: the string has one owner, and room for all of `packed`.
            unsafe {
                (*self.head).bytes.add(old_size).cast::<u128>().write_unaligned(packed);
                self.set_extent(new_size, new_length);
            }
        } else if self.header().is_none() && new_size <= short::MOST {
            *self = Str::short(self.packed() | packed << (8 * old_size), new_size, new_length);
        } else {
            self.push_to_block(&packed.to_le_bytes()[..size], length);
        }
    }

    /// Appends another string, or this one if it has another owner.
    #[inline(always)]
    pub(super) fn push_text(&mut self, tail: Str) {
        match tail.header() {
            None => self.push_short(tail.packed(), tail.size(), tail.length()),
            Some(_) => self.push_to_block(tail.bytes(), tail.length()),
        }
    }

    /// `bytes` is UTF-8 for `length` characters. If it lies in this string, it has another owner.
    #[inline(never)]
    pub(super) fn push_counted(&mut self, bytes: &[u8], length: usize) {
        let size = self.size() + bytes.len();
        if self.header().is_some() || size > short::MOST {
            return self.push_to_block(bytes, length);
        }
        let packed = self.packed() | pack(bytes) << (8 * self.size());
        *self = Str::short(packed, size, self.length() + length);
    }

    /// As `push_counted`, where the result is long.
    #[inline(never)]
    fn push_to_block(&mut self, bytes: &[u8], length: usize) {
        let end = self.reserve(bytes.len());
        // SAFETY: just reserved.
        unsafe {
            self.set_extent(self.size() + bytes.len(), self.length() + length);
            copy_bytes(bytes, end);
        }
    }

    pub fn push_ascii(&mut self, bytes: &[u8]) {
        self.push_counted(bytes, bytes.len());
    }

    pub fn push_str(&mut self, text: &str) {
        self.push_counted(text.as_bytes(), count_characters(text.as_bytes()));
    }

    #[inline(never)]
    pub fn push(&mut self, character: char) {
        let mut encoded = [0; 4];
        let width = character.encode_utf8(&mut encoded).len();
        self.push_short(u32::from_le_bytes(encoded).into(), width, 1);
    }

    #[inline(never)]
    pub fn push_repeated(&mut self, character: char, count: usize) {
        self.expect(count.saturating_mul(character.len_utf8()));
        (0..count).for_each(|_| self.push(character));
    }

    /// Makes room for `extra` bytes, which the caller goes on to append.
    pub fn expect(&mut self, extra: usize) {
        if extra > 0 && self.size().saturating_add(extra) > short::MOST {
            self.reserve(extra);
        }
    }
}
