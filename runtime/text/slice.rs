//! Parts of strings. A short part is a value of its own, and a long one a view or a copy.
//!
//! A part that may be kept is a view only if it is a good share of the block, so it never keeps much
//! more memory alive than it uses. A string that is cut down again and again is then copied each time
//! that it has shrunk by that factor, which takes amortised constant time.

use core::ptr::null_mut;

use super::Str;
use super::block::{View, base_of, block_size};
use super::index::{characters, text_count, text_offset};
use super::utf8::{HIGH_BITS, count_characters, pack_before};
use crate::abi::{MOST_WASTE, Text, short};
use crate::fault::{Site, fault_slice};
use crate::{counts, heap, thread};

/// In bytes. A smaller copy takes hardly more memory than a view does.
const LEAST_KEPT_VIEW: usize = 128;

/// A range of a string, in bytes or in characters.
type Range = core::ops::Range<usize>;

#[inline(always)]
pub fn text_slice(text: Str, start: i64, end: i64, kept: bool, site: Site) -> Str {
    if end as usize > text.length() || start as usize > end as usize {
        fault_slice(start, end, text.length() as i64, site);
    }
    short_ascii_part(text, start as usize..end as usize)
        .unwrap_or_else(|| part_by_index(text, start as usize..end as usize, kept))
}

/// The characters in a range, if they are few and known to be ASCII.
#[inline(always)]
fn short_ascii_part(text: Str, range: Range) -> Option<Str> {
    let size = range.end - range.start;
    if size.wrapping_sub(1) >= short::MOST {
        return None;
    }
    if text.is_ascii() {
        return Some(Str::short(packed_part(text, range), size, size));
    }
    let characters = characters(text.header()?)?;
    // SAFETY: the string is long and live, and so is its base.
    if thread::is_in_loop() && !unsafe { counts::is_private(base_of(text.head).0) } {
        // Another thread may be filling the index.
        return None;
    }
    // SAFETY: the range is in the text, and 16 bytes before its characters can be read.
    let packed = unsafe { pack_before(characters.add(range.end), size) };
    let high_bits = u128::from(HIGH_BITS) << 64 | u128::from(HIGH_BITS);
    let ones = high_bits >> (128 - 8 * size + 7);
    // A byte in `1..=127` has no high bit, before or after 1 is taken from it.
    ((packed.wrapping_sub(ones) | packed) & high_bits == 0).then(|| Str::short(packed, size, size))
}

/// From 1 to 15 bytes of a string, as `pack` gives them.
#[inline(always)]
pub(super) fn packed_part(text: Str, bytes: Range) -> u128 {
    let size = bytes.end - bytes.start;
    match text.header() {
        // SAFETY: the range is in the text, and 16 bytes before that can be read.
        Some(header) => unsafe { pack_before(header.bytes.add(bytes.end), size) },
        None => text.packed() << (128 - 8 * bytes.end) >> (128 - 8 * size),
    }
}

#[inline(never)]
fn part_by_index(text: Str, range: Range, kept: bool) -> Str {
    let [start, end] = [range.start, range.end].map(|at| text_offset(text, at as i64) as usize);
    match is_worth_sharing(text, end - start, kept) {
        true => view(text, start..end, range),
        false => copy(&text.bytes()[start..end], range.len()),
    }
}

#[inline(always)]
pub fn text_part(text: Str, start: i64, end: i64) -> Str {
    let (bytes, size) = (start as usize..end as usize, (end - start) as usize);
    if size.wrapping_sub(1) < short::MOST {
        let packed = packed_part(text, bytes.clone());
        if (packed as u64 | (packed >> 64) as u64) & HIGH_BITS == 0 {
            return Str::short(packed, size, size);
        }
    }
    part_by_offset(text, bytes)
}

#[inline(never)]
fn part_by_offset(text: Str, range: Range) -> Str {
    if is_worth_sharing(text, range.len(), true) {
        let [start, end] = [range.start, range.end].map(|at| text_count(text, at as i64) as usize);
        return view(text, range, start..end);
    }
    let bytes = &text.bytes()[range];
    copy(bytes, if text.is_ascii() { bytes.len() } else { count_characters(bytes) })
}

#[inline(always)]
fn is_worth_sharing(text: Str, size: usize, kept: bool) -> bool {
    if size <= short::MOST || !kept {
        return size > short::MOST;
    }
    // SAFETY: the string has a long part, so it is long.
    let base = unsafe { base_of(text.head).0 };
    let is_whole = base == text.head && size == text.size();
    // SAFETY: the base is live.
    is_whole || size >= LEAST_KEPT_VIEW && size * MOST_WASTE >= block_size(unsafe { &*base })
}

#[inline(always)]
fn copy(bytes: &[u8], length: usize) -> Str {
    if bytes.len() > short::MOST {
        heap::count_shift(bytes.len());
    }
    Str::new(bytes, length)
}

/// Takes a long part of a string, as bytes and as characters.
fn view(text: Str, range: Range, indices: Range) -> Str {
    if range.len() == text.size() {
        return text.share();
    }
    let head = heap::allocate(size_of::<View>() as i64).cast::<Text>();
    // SAFETY: the string is long, the ranges are in it, and the new block has room for a view.
    unsafe {
        let (base, skipped) = base_of(text.head);
        counts::retain(base);
        let bytes = (*text.head).bytes.add(range.start);
        let characters = match range.len() == indices.len() {
            true => bytes,
            false => characters(&*text.head).map_or(null_mut(), |all| all.add(indices.start)),
        };
        let (count, size) = (counts::fresh(), range.len() as i64);
        let text = Text { count, bytes, characters, size, capacity: 0, index: null_mut() };
        head.cast::<View>().write(View { text, base, skipped: skipped + indices.start });
    }
    Str { head, tail: indices.len() as u64 }
}

pub fn text_truncate(target: &mut Str, size: i64) {
    target.take_over_base();
    if target.room().is_none() || size as usize <= short::MOST {
        return target.replace_with(text_part(*target, 0, size));
    }
    // SAFETY: there is room only in a block that has one owner.
    unsafe { target.cut(size as usize, text_count(*target, size) as usize) };
}
