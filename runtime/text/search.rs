//! Comparing, hashing and searching strings.

use super::Str;
use super::slice::packed_part;
use super::utf8::{HIGH_BITS, pack_before};
use crate::abi::short;
use crate::array::Bytes;
use crate::libc;

/// Compiled code settles the cases with a short string itself.
pub fn text_equal(left: Str, right: Str) -> bool {
    left.bytes() == right.bytes()
}

/// UTF-8 orders bytes as it orders code points.
pub fn text_compare(left: Str, right: Str) -> i64 {
    // Most strings differ in their first word. Zeros fill a shorter one, and sort first as its end does.
    let first_word = |text: Str| match text.header() {
        // SAFETY: a long string has more than eight bytes.
        Some(header) => unsafe { header.bytes.cast::<u64>().read_unaligned().swap_bytes() },
        None => (text.packed() as u64).swap_bytes(),
    };
    first_word(left).cmp(&first_word(right)).then_with(|| left.bytes().cmp(right.bytes())) as i64
}

/// The two halves of a 128-bit product, combined.
pub fn fold(left: u64, right: u64) -> u64 {
    let product = u128::from(left) * u128::from(right);
    product as u64 ^ (product >> 64) as u64
}

pub fn text_hash(text: Str, seed: u64) -> u64 {
    // Both factors depend on the seed, so no fixed input can make one of them zero.
    let secret = seed.rotate_left(29) ^ 0xA076_1D64_78BD_642F;
    let mix = |state: u64, chunk: u128| fold(chunk as u64 ^ state, (chunk >> 64) as u64 ^ secret);
    let hash = match text.bytes().last_chunk() {
        None => mix(seed, text.packed()),
        Some(last) => {
            let chunks = text.bytes().as_chunks().0.iter().chain([last]);
            chunks.fold(seed, |state, &chunk| mix(state, u128::from_le_bytes(chunk)))
        }
    };
    hash.wrapping_add(text.size() as u64)
}

pub fn text_find(text: Str, part: Str, from: i64) -> i64 {
    if part.tail == short::tag(1, 1)
        && let Some(header) = text.header()
    {
        // Fields and words are short, and the C library is slow to start on them.
        let size = (header.size - from).min(16) as usize;
        // SAFETY: the bytes are in the text, and 16 before those can be read.
        let near = unsafe { pack_before(header.bytes.add(from as usize + size), size.max(1)) };
        match first_match(near, part.packed() as u8) {
            offset if offset < size => return from + offset as i64,
            _ if size < 16 => return -1,
            _ => {}
        }
    }
    find_far(text, part, from)
}

/// The position of a byte among 16, or else 16.
#[inline(always)]
fn first_match(bytes: u128, wanted: u8) -> usize {
    let matches = |half: u64| {
        let differences = half ^ u64::from_le_bytes([wanted; 8]);
        // Only the lowest bit that this sets is sure to mark a zero byte.
        differences.wrapping_sub(HIGH_BITS >> 7) & !differences & HIGH_BITS
    };
    let both = u128::from(matches(bytes as u64)) | u128::from(matches((bytes >> 64) as u64)) << 64;
    both.trailing_zeros() as usize / 8
}

#[inline(never)]
fn find_far(text: Str, part: Str, from: i64) -> i64 {
    find(text.bytes(), part.bytes(), from)
}

pub fn bytes_find(bytes: Bytes, part: Bytes, from: i64) -> i64 {
    find(bytes.as_slice(), part.as_slice(), from)
}

#[inline(always)]
fn find(bytes: &[u8], part: &[u8], from: i64) -> i64 {
    let rest = &bytes[from as usize..];
    let found = match *part {
        [byte] => libc::find_byte(rest, byte),
        _ => libc::find(rest, part),
    };
    found.map_or(-1, |offset| from + offset as i64)
}

pub fn text_holds_at(text: Str, part: Str, offset: i64) -> bool {
    let (start, size) = (offset as usize, part.size());
    match text.size().checked_sub(start) {
        None => false,
        Some(rest) if rest < size => false,
        _ if part.header().is_some() => text.bytes()[start..].starts_with(part.bytes()),
        _ => size == 0 || packed_part(text, start..start + size) == part.packed(),
    }
}
