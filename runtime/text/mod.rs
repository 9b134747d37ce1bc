//! Strings: counted, copied on write, and always valid UTF-8.

pub mod case;
pub mod edit;
pub mod index;
pub mod search;

use core::ptr::{self, NonNull};
use core::{slice, str};

use crate::abi::Text;
use crate::array::Bytes;
use crate::fault::out_of_memory;
use crate::io::Sink;
use crate::{heap, libc};

const HEADER: usize = size_of::<Text>();
/// Up to this size, a string is handled as whole words, with no branch on its exact size.
const SHORT: usize = 16;
/// The capacity that a string gets when it is first appended to.
const LEAST_GROWN: usize = 24;

/// A live string. Whether this is an owner or a borrower is up to the function that has it, as
/// `abi/` says; `&mut Str` is always an owner.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Str(NonNull<Text>);

impl Str {
    #[inline(always)]
    pub fn with_capacity(capacity: usize) -> Str {
        let capacity = rounded(capacity);
        let text = heap::allocate((HEADER + capacity) as i64).cast::<Text>();
        let capacity = capacity as i64;
        // SAFETY: `allocate` returns a block of the size asked for, never null.
        unsafe {
            text.write(Text { count: 1, capacity, size: 0, length: 0, index: ptr::null_mut() });
            Str(NonNull::new_unchecked(text))
        }
    }

    /// `bytes` is UTF-8 for `length` characters.
    #[inline(always)]
    fn new(bytes: &[u8], length: usize) -> Str {
        let text = Str::with_capacity(bytes.len());
        // SAFETY: the string is new, and has room.
        unsafe {
            copy_bytes(bytes, text.data());
            text.extend_by(bytes.len(), length);
        }
        text
    }

    /// Reads each invalid sequence as U+FFFD.
    pub fn lossy(bytes: &[u8]) -> Str {
        if let Some(length) = valid_length(bytes) {
            return Str::new(bytes, length);
        }
        let mut text = Str::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            if !chunk.invalid().is_empty() {
                text.push(char::REPLACEMENT_CHARACTER);
            }
        }
        text
    }

    fn header(&self) -> &Text {
        // SAFETY: the string is live, and no caller keeps this reference across a change.
        unsafe { self.0.as_ref() }
    }

    fn data(self) -> *mut u8 {
        self.0.as_ptr().wrapping_add(1).cast()
    }

    pub fn size(self) -> usize {
        self.header().size as usize
    }

    pub fn length(self) -> usize {
        self.header().length as usize
    }

    fn is_ascii(self) -> bool {
        self.size() == self.length()
    }

    pub fn bytes(&self) -> &[u8] {
        // SAFETY: `size` bytes follow the header.
        unsafe { slice::from_raw_parts(self.data(), self.size()) }
    }

    pub fn as_str(&self) -> &str {
        // SAFETY: strings are valid UTF-8.
        unsafe { str::from_utf8_unchecked(self.bytes()) }
    }

    /// The `N` bytes before an offset. Those before the start of the text are the header's.
    ///
    /// # Safety
    /// `end` is at most the size.
    #[inline(always)]
    unsafe fn window<const N: usize>(self, end: usize) -> [u8; N] {
        const { assert!(N <= HEADER) };
        // SAFETY: the bytes are in the header or the text.
        unsafe { self.data().add(end).sub(N).cast::<[u8; N]>().read() }
    }

    /// A new string of the `size` bytes before `end`, which are UTF-8 for `length` characters.
    ///
    /// # Safety
    /// `size <= SHORT`, and `size <= end <= self.size()`.
    #[inline(always)]
    unsafe fn short_part(self, end: usize, size: usize, length: usize) -> Str {
        let part = Str::with_capacity(size);
        // SAFETY: the window ends where the new text does. Its start may land on the last two
        // fields of the header, which are set afterwards.
        unsafe {
            part.data().add(size).sub(SHORT).cast::<[u8; SHORT]>().write(self.window(end));
            let header = &mut *part.0.as_ptr();
            (header.size, header.length, header.index) =
                (size as i64, length as i64, ptr::null_mut());
        }
        part
    }

    /// Appends another string, or this one if it has another owner.
    #[inline(always)]
    fn push_text(&mut self, tail: Str) {
        let &Text { count, capacity, size, .. } = self.header();
        if count != 1 || tail.size() > SHORT || capacity - size < SHORT as i64 {
            return self.push_long_text(tail);
        }
        // SAFETY: the string has one owner, and room for the whole window.
        unsafe {
            let window = u128::from_le_bytes(tail.window(tail.size()));
            let text = window.wrapping_shr(8 * (SHORT - tail.size()) as u32);
            self.data().add(size as usize).cast::<u128>().write_unaligned(text);
            self.extend_by(tail.size(), tail.length());
        }
    }

    #[inline(never)]
    fn push_long_text(&mut self, tail: Str) {
        self.push_counted(tail.bytes(), tail.length());
    }

    /// Makes another owner.
    fn share(self) -> Str {
        // SAFETY: the string is live.
        unsafe { (*self.0.as_ptr()).count += 1 };
        self
    }

    /// Drops this string, and makes `self` the owner of `other`.
    pub fn replace_with(&mut self, other: Str) {
        let old = core::mem::replace(self, other).0.as_ptr();
        // SAFETY: `self` owned one count.
        unsafe {
            (*old).count -= 1;
            if (*old).count == 0 {
                text_free(old.cast());
            }
        }
    }

    /// Makes this the only owner of its bytes, with room for `extra` more, and returns their end.
    #[inline(always)]
    pub fn reserve(&mut self, extra: usize) -> *mut u8 {
        let &Text { count, capacity, size, .. } = self.header();
        if count != 1 || ((capacity - size) as usize) < extra {
            self.reallocate(extra);
        }
        self.data().wrapping_add(size as usize)
    }

    #[inline(never)]
    fn reallocate(&mut self, extra: usize) {
        let (size, capacity) = (self.size(), self.header().capacity as usize);
        let needed = size.saturating_add(extra).max(LEAST_GROWN);
        if self.header().count != 1 {
            heap::count_copy(size);
            let copy = Str::with_capacity(needed);
            // SAFETY: the copy is new, and has room.
            unsafe {
                copy_bytes(self.bytes(), copy.data());
                copy.extend_by(size, self.length());
            }
            return self.replace_with(copy);
        }
        let grown = rounded(needed.max(capacity * 2));
        // SAFETY: this is the only owner of a block of that capacity, and `grow` never returns null.
        unsafe {
            let block = self.0.as_ptr().cast();
            let block = heap::grow(block, HEADER + capacity, HEADER + size, HEADER + grown);
            self.0 = NonNull::new_unchecked(block.cast());
            (*self.0.as_ptr()).capacity = grown as i64;
        }
    }

    /// # Safety
    /// The string has one owner, and `size` bytes for `length` characters were written at its end.
    #[inline(always)]
    pub unsafe fn extend_by(self, size: usize, length: usize) {
        // SAFETY: the caller's promise.
        let header = unsafe { &mut *self.0.as_ptr() };
        header.size += size as i64;
        header.length += length as i64;
    }

    /// `bytes` is UTF-8 for `length` characters. If it lies in this string, it has another owner.
    #[inline(always)]
    fn push_counted(&mut self, bytes: &[u8], length: usize) {
        let end = self.reserve(bytes.len());
        // SAFETY: just reserved.
        unsafe {
            copy_bytes(bytes, end);
            self.extend_by(bytes.len(), length);
        }
    }

    #[inline(never)]
    pub fn push_ascii(&mut self, bytes: &[u8]) {
        self.push_counted(bytes, bytes.len());
    }

    fn push_str(&mut self, text: &str) {
        self.push_counted(text.as_bytes(), count_characters(text.as_bytes()));
    }

    pub fn push(&mut self, character: char) {
        let width = character.len_utf8();
        let end = self.reserve(width);
        // SAFETY: just reserved.
        unsafe {
            copy_bytes(character.encode_utf8(&mut [0; 4]).as_bytes(), end);
            self.extend_by(width, 1);
        }
    }

    #[inline(never)]
    pub fn push_repeated(&mut self, character: char, count: usize) {
        self.reserve(count.saturating_mul(character.len_utf8()));
        (0..count).for_each(|_| self.push(character));
    }
}

/// Uses the whole of a heap block, and refuses a capacity whose block size could wrap.
#[inline(always)]
fn rounded(capacity: usize) -> usize {
    if capacity > isize::MAX as usize / 2 {
        out_of_memory(capacity);
    }
    capacity.next_multiple_of(8)
}

/// # Safety
/// `block` is a string that nothing uses any more.
pub unsafe fn text_free(block: *mut u8) {
    // SAFETY: the caller's promise. The index is null or from `malloc`.
    unsafe {
        let Text { capacity, index, .. } = block.cast::<Text>().read();
        heap::free(block, HEADER as i64 + capacity);
        if !index.is_null() {
            libc::free(index);
        }
    }
}

pub fn text_from_utf8(bytes: Bytes) -> Option<Str> {
    valid_length(bytes.as_slice()).map(|length| Str::new(bytes.as_slice(), length))
}

/// Input that is gathered in a string's own block, so that a valid file is never copied.
pub struct Unchecked(Str);

impl Unchecked {
    pub fn new() -> Unchecked {
        Unchecked(Str::with_capacity(0))
    }

    /// Makes a string of the bytes, without `prefix` if they start with it.
    pub fn into_lossy(self, prefix: &[u8]) -> Str {
        let mut text = self.0;
        let bytes = text.bytes();
        match valid_length(bytes) {
            Some(length) if prefix.is_empty() || !bytes.starts_with(prefix) => {
                // SAFETY: this is the only owner, and so far no characters were counted.
                unsafe { text.extend_by(0, length) }
            }
            _ => text.replace_with(Str::lossy(bytes.strip_prefix(prefix).unwrap_or(bytes))),
        }
        text
    }
}

impl Sink for Unchecked {
    fn spare(&mut self, least: usize) -> (*mut u8, usize) {
        (self.0.reserve(least), self.0.header().capacity as usize - self.0.size())
    }

    unsafe fn advance(&mut self, size: usize) {
        // SAFETY: the caller's promise; `into_lossy` checks and counts the characters.
        unsafe { self.0.extend_by(size, 0) }
    }
}

/// The number of characters, if the bytes are UTF-8.
fn valid_length(bytes: &[u8]) -> Option<usize> {
    if bytes.is_ascii() {
        return Some(bytes.len());
    }
    str::from_utf8(bytes).ok().map(|_| count_characters(bytes))
}

fn starts_character(byte: u8) -> bool {
    byte as i8 >= -0x40
}

#[inline(never)]
fn count_characters(bytes: &[u8]) -> usize {
    // Sums that fit a byte vectorise far better than one wide sum.
    let count =
        |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(starts_character(byte))).sum::<u8>();
    bytes.chunks(192).map(|chunk| usize::from(count(chunk))).sum()
}

/// A code point as text holds it.
pub fn to_char(code: i32) -> char {
    char::from_u32(code as u32).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// Most strings are short, and two moves that may overlap copy those faster than a call does.
///
/// # Safety
/// `target` has room for `source`, and does not overlap it.
#[inline(always)]
pub unsafe fn copy_bytes(source: &[u8], target: *mut u8) {
    let (size, source) = (source.len(), source.as_ptr());
    // SAFETY: each arm stays within the first `size` bytes of both.
    unsafe {
        let copy_ends = |width: usize| {
            ptr::copy_nonoverlapping(source, target, width);
            ptr::copy_nonoverlapping(source.add(size - width), target.add(size - width), width);
        };
        match size {
            17.. => ptr::copy_nonoverlapping(source, target, size),
            8.. => copy_ends(8),
            4.. => copy_ends(4),
            1.. => {
                copy_ends(1);
                target.add(size / 2).write(source.add(size / 2).read());
            }
            0 => {}
        }
    }
}
