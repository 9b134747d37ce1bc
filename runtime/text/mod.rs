//! Strings: always valid UTF-8. Short ones lie in the value; long ones are counted, and copied on
//! write. `abi/layout.rs` has the layouts.

mod append;
mod block;
pub mod case;
pub mod edit;
pub mod index;
pub mod search;
pub mod slice;
mod unchecked;
mod utf8;

use core::{ptr, str};

pub use self::block::text_free;
pub use self::unchecked::Unchecked;
pub use self::utf8::{ascii_prefix, copy_bytes, to_char};
use self::utf8::{count_characters, pack, valid_length};
use crate::abi::{Text, short};
use crate::array::Bytes;
use crate::counts;

/// A live string. Whether this is an owner or a borrower is up to the function that has it, as
/// `abi/` says; `&mut Str` is always an owner.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Str {
    head: *mut Text,
    tail: u64,
}

impl Str {
    pub const EMPTY: Str = Str::short(0, 0, 0);

    /// # Safety
    /// These are the words of a live string.
    pub unsafe fn from_words(head: *mut u8, tail: u64) -> Str {
        Str { head: head.cast(), tail }
    }

    /// The words of a `string?`, which only compiled code may look at.
    pub fn or_vacant(text: Option<Str>) -> Str {
        text.unwrap_or(Str { head: ptr::null_mut(), tail: 0 })
    }

    /// `packed` holds `size` bytes, which are UTF-8 for `length` characters.
    #[inline(always)]
    const fn short(packed: u128, size: usize, length: usize) -> Str {
        let head = ptr::without_provenance_mut(packed as usize);
        Str { head, tail: (packed >> 64) as u64 | short::tag(size, length) }
    }

    /// `bytes` is UTF-8 for `length` characters.
    #[inline(always)]
    fn new(bytes: &[u8], length: usize) -> Str {
        match bytes.len() {
            ..=short::MOST => Str::short(pack(bytes), bytes.len(), length),
            size => Str::in_new_block(bytes, length, size),
        }
    }

    /// # Safety
    /// The bytes are ASCII.
    #[inline(always)]
    pub unsafe fn ascii(bytes: &[u8]) -> Str {
        Str::new(bytes, bytes.len())
    }

    /// Reads each invalid sequence as U+FFFD.
    pub fn lossy(bytes: &[u8]) -> Str {
        if let Some(length) = valid_length(bytes) {
            return Str::new(bytes, length);
        }
        let mut text = Str::EMPTY;
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            if !chunk.invalid().is_empty() {
                text.push(char::REPLACEMENT_CHARACTER);
            }
        }
        text
    }

    /// The header, if the string is long.
    #[inline(always)]
    fn header(&self) -> Option<&Text> {
        // SAFETY: a long string is live, and no caller keeps this reference across a change.
        (self.tail >> short::TAG_SHIFT == 0).then(|| unsafe { &*self.head })
    }

    /// The bytes of a short string, as `pack` gives them.
    #[inline(always)]
    fn packed(self) -> u128 {
        self.head.addr() as u128 | u128::from(self.tail << 8 >> 8) << 64
    }

    /// In bytes.
    #[inline(always)]
    pub fn size(self) -> usize {
        match self.header() {
            Some(header) => header.size as usize,
            None => self.length() + ((self.tail >> short::TAG_SHIFT & 15) - short::ASCII) as usize,
        }
    }

    /// In characters.
    #[inline(always)]
    pub fn length(self) -> usize {
        (if self.header().is_some() { self.tail } else { self.tail >> short::LENGTH_SHIFT })
            as usize
    }

    #[inline(always)]
    fn is_ascii(self) -> bool {
        self.size() == self.length()
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        let start =
            self.header().map_or(ptr::from_ref(self).cast(), |long| long.bytes.cast_const());
        // SAFETY: that is where the bytes are. Both targets are little-endian.
        unsafe { core::slice::from_raw_parts(start, self.size()) }
    }

    #[inline(always)]
    pub fn as_str(&self) -> &str {
        // SAFETY: strings are valid UTF-8.
        unsafe { str::from_utf8_unchecked(self.bytes()) }
    }

    /// The bytes, for a change that keeps them UTF-8 and leaves every character where it is. The
    /// caller keeps the index up to date.
    fn bytes_mut(&mut self) -> &mut [u8] {
        let size = self.size();
        let start = match self.header() {
            Some(_) => self.reserve(0).wrapping_sub(size),
            None => ptr::from_mut(self).cast(),
        };
        // SAFETY: that is where the bytes are, and nothing else refers to them.
        unsafe { core::slice::from_raw_parts_mut(start, size) }
    }

    /// Makes another owner.
    fn share(self) -> Str {
        if self.header().is_some() {
            // SAFETY: the string is live.
            unsafe { counts::retain(self.head) };
        }
        self
    }

    /// Drops this string, and makes `self` the owner of `other`.
    pub fn replace_with(&mut self, other: Str) {
        let old = core::mem::replace(self, other);
        if old.header().is_some() {
            // SAFETY: `self` owned one count.
            unsafe { block::release(old.head) };
        }
    }
}

impl From<&str> for Str {
    fn from(text: &str) -> Str {
        Str::new(text.as_bytes(), count_characters(text.as_bytes()))
    }
}

pub fn text_from_utf8(bytes: Bytes) -> Option<Str> {
    valid_length(bytes.as_slice()).map(|length| Str::new(bytes.as_slice(), length))
}
