//! Plain runs of bytes, as UTF-8.

use core::{ptr, str};

/// The bit that is set in every byte of a character that is not ASCII, for each byte of a word.
pub const HIGH_BITS: u64 = u64::from_le_bytes([0x80; 8]);

/// The size of the character that starts with this byte.
pub fn width(first: u8) -> usize {
    1 + usize::from(first >= 0x80) + usize::from(first >= 0xE0) + usize::from(first >= 0xF0)
}

/// The number of characters, if the bytes are UTF-8.
pub fn valid_length(bytes: &[u8]) -> Option<usize> {
    if bytes.is_ascii() {
        return Some(bytes.len());
    }
    str::from_utf8(bytes).ok().map(|_| count_characters(bytes))
}

/// A number of bytes from the start that are all ASCII, and that falls short of the most by under 32.
#[inline(never)]
pub fn ascii_prefix(bytes: &[u8]) -> usize {
    let is_ascii = |chunk: &&[u8; 32]| chunk.iter().fold(0, |all, byte| all | byte) < 0x80;
    32 * bytes.as_chunks().0.iter().take_while(is_ascii).count()
}

pub fn starts_character(byte: u8) -> bool {
    byte as i8 >= -0x40
}

#[inline(never)]
pub fn count_characters(bytes: &[u8]) -> usize {
    // Even in text that is not ASCII most short parts are, and they are too short for the loop below.
    if let (Some(last), ..=128) = (bytes.last_chunk(), bytes.len()) {
        let words = bytes.as_chunks().0.iter().chain([last]);
        if words.fold(0, |all, &word| all | u64::from_le_bytes(word)) & HIGH_BITS == 0 {
            return bytes.len();
        }
    }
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

/// Up to 16 bytes as a number, with the first as the lowest.
#[inline(always)]
pub fn pack(bytes: &[u8]) -> u128 {
    let size = bytes.len();
    if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let rest = u64::from_le_bytes(last).unbounded_shr(128 - 8 * size as u32);
        return u128::from(u64::from_le_bytes(first)) | u128::from(rest) << 64;
    }
    if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [first, last] = [first, last].map(|half| u64::from(u32::from_le_bytes(half)));
        return (first | last << (8 * (size - 4))).into();
    }
    let placed = |at: usize| bytes.get(at).map_or(0, |&byte| u64::from(byte) << (8 * at));
    (placed(0) | placed(size / 2) | placed(size.wrapping_sub(1))).into()
}

/// As `pack`, without a branch, for the 1 to 16 bytes that end at `end`.
///
/// # Safety
/// The 16 bytes before `end` can be read.
#[inline(always)]
pub unsafe fn pack_before(end: *const u8, size: usize) -> u128 {
    // SAFETY: the caller's promise.
    let window = unsafe { end.sub(16).cast::<u128>().read_unaligned() };
    window.wrapping_shr(128 - 8 * size as u32)
}
