//! Comparing, hashing and searching strings.

use core::cmp::Ordering;

use super::{SHORT, Str};
use crate::libc;

/// The first and last eight bytes, filled up with zeros. They hold all of a string up to `SHORT`.
#[inline(always)]
fn short_words(text: Str) -> (u64, u64) {
    let head = text.size().min(8);
    let word = |end: usize| {
        // SAFETY: `end` is within the string.
        let word = u64::from_le_bytes(unsafe { text.window(end) });
        word.unbounded_shr(64 - 8 * head as u32)
    };
    (word(head), word(text.size()))
}

pub fn text_equal(left: Str, right: Str) -> bool {
    if left.size() != right.size() {
        return false;
    }
    if left.size() > SHORT {
        return left.bytes() == right.bytes();
    }
    let (left, right) = (short_words(left), short_words(right));
    (left.0 ^ right.0) | (left.1 ^ right.1) == 0
}

/// UTF-8 orders bytes as it orders code points.
pub fn text_compare(left: Str, right: Str) -> i64 {
    // Most strings differ in their first word. Zeros fill a shorter one, and sort first as its end does.
    let first_word = |text: Str| short_words(text).0.swap_bytes();
    match first_word(left).cmp(&first_word(right)) {
        Ordering::Equal => left.bytes().cmp(right.bytes()) as i64,
        unequal => unequal as i64,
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
    let hash = match text.bytes().last_chunk::<SHORT>() {
        None => mix(seed, short_words(text)),
        Some(last) => {
            text.bytes().as_chunks().0.iter().chain([last]).fold(seed, |state, &chunk| {
                let chunk = u128::from_le_bytes(chunk);
                mix(state, (chunk as u64, (chunk >> 64) as u64))
            })
        }
    };
    hash.wrapping_add(text.size() as u64)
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
