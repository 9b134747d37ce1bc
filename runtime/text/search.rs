//! Comparing, hashing and searching strings.

use super::Str;
use crate::libc;

/// Two words that together hold every one of at most 16 bytes. Equally long inputs give the same
/// words only if they are equal.
#[inline(always)]
fn short_words(bytes: &[u8]) -> (u64, u64) {
    if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        return (u64::from_le_bytes(first), u64::from_le_bytes(last));
    }
    if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        return (u32::from_le_bytes(first).into(), u32::from_le_bytes(last).into());
    }
    match *bytes {
        [] => (0, 0),
        [only] => (only.into(), 0),
        [first, .., last] => (u16::from_le_bytes([first, bytes[1]]).into(), last.into()),
    }
}

pub fn text_equal(left: Str, right: Str) -> bool {
    let (left, right) = (left.bytes(), right.bytes());
    if left.len() != right.len() {
        return false;
    }
    if left.len() <= 16 { short_words(left) == short_words(right) } else { left == right }
}

/// UTF-8 orders bytes as it orders code points.
pub fn text_compare(left: Str, right: Str) -> i64 {
    match (left.bytes(), right.bytes()) {
        ([first, ..], [other, ..]) if first != other => first.cmp(other) as i64,
        (left, right) => left.cmp(right) as i64,
    }
}

/// The two halves of a 128-bit product, combined.
pub fn fold(left: u64, right: u64) -> u64 {
    let product = u128::from(left) * u128::from(right);
    product as u64 ^ (product >> 64) as u64
}

pub fn text_hash(text: Str, seed: u64) -> u64 {
    // Both factors depend on the seed, so no fixed input can make one of them zero.
    let secret = seed.rotate_left(29) ^ 0xA076_1D64_78BD_642F;
    let mix = |state: u64, (first, second): (u64, u64)| fold(first ^ state, second ^ secret);
    let mut rest = text.bytes();
    let mut state = seed;
    while rest.len() > 16 {
        state = mix(state, short_words(&rest[..16]));
        rest = &rest[16..];
    }
    mix(state, short_words(rest)).wrapping_add(text.size() as u64)
}

pub fn text_find(text: Str, part: Str, from: i64) -> i64 {
    let rest = &text.bytes()[from as usize..];
    let found = match *part.bytes() {
        [byte] => libc::find_byte(rest, byte),
        _ => libc::find(rest, part.bytes()),
    };
    found.map_or(-1, |offset| from + offset as i64)
}

pub fn text_holds_at(text: Str, part: Str, offset: i64) -> bool {
    text.bytes().get(offset as usize..).is_some_and(|rest| rest.starts_with(part.bytes()))
}
