//! Finding a character by its index in text that is not ASCII, in amortised constant time.
//!
//! An index has one byte for each character. For an ASCII character that byte is the character, so
//! compiled code reads it as it would read ASCII text. For another it is 128 plus the distance from
//! the last mark. The index is filled on demand, and is 0 where it is not, so appending leaves it valid.
//!
//! Threads may read one string at once. So an index never moves while its string is shared, it is
//! filled under a lock, and a reader that comes too early for a byte finds 0 and asks again here.

use core::ptr::null_mut;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicPtr, AtomicU8, AtomicU64, AtomicUsize};

use super::Str;
use super::block::base_of;
use super::utf8::{HIGH_BITS, count_characters, starts_character, width};
use crate::abi::Text;
use crate::lock::Lock;
use crate::{counts, heap};

/// The number of characters from one mark to the next. The distance to any of them fits 7 bits.
const STRIDE: usize = 32;
/// How many more characters than were asked for are described each time.
const READ_AHEAD: usize = 4096;

static FILLING: Lock<()> = Lock::new(());

/// The byte of each character follows, and after those the marks.
#[repr(C)]
struct Index {
    /// The number of characters that are described.
    known: AtomicUsize,
    /// Where the first character that is not described starts.
    frontier: *const u8,
    /// Mark `n` is where character `n * STRIDE` starts.
    marks: *mut *const u8,
    /// Lets whole words be read that end at any character.
    padding: [u8; 16],
}

fn entries(index: *mut Index) -> *mut u8 {
    index.wrapping_add(1).cast()
}

/// A field of a header that a reader may set.
fn shared(field: &*mut u8) -> &AtomicPtr<u8> {
    // SAFETY: headers are in writable memory, and a plain write needs the only owner.
    unsafe { AtomicPtr::from_ptr(core::ptr::from_ref(field).cast_mut()) }
}

/// The header's `characters`, unless it is null.
#[inline(always)]
pub(super) fn characters(text: &Text) -> Option<*mut u8> {
    Some(shared(&text.characters).load(Acquire)).filter(|start| !start.is_null())
}

/// The index of a string that is no view, and the number that it gives to the first character.
fn index_of(base: &Text) -> Option<(*mut Index, usize)> {
    let index = shared(&base.index).load(Acquire).cast::<Index>();
    (!index.is_null()).then(|| (index, base.characters.addr() - entries(index).addr()))
}

/// Makes the index describe a character of a string that is no view, and returns as `index_of`.
#[cold]
fn describe(base: &Text, character: usize) -> (*mut Index, usize) {
    // It has room for all that the block can hold. Pages that are never filled cost nothing.
    let most = (base.capacity as usize).next_multiple_of(STRIDE);
    let size = size_of::<Index>() + most + most / STRIDE * size_of::<usize>();
    let mut spare = index_of(base).is_none().then(|| heap::zeroed_internal(size));
    let mut extend = || {
        let attach = || (attach_index(base, spare.take().unwrap_or_default().cast(), most), 0);
        let (index, first) = index_of(base).unwrap_or_else(attach);
        // SAFETY: no other thread is filling the index, which is that of this text.
        unsafe { fill(index, first + character + READ_AHEAD, base.bytes.add(base.size as usize)) };
        (index, first)
    };
    // SAFETY: the string is live.
    let found =
        if unsafe { counts::is_private(base) } { extend() } else { FILLING.with(|()| extend()) };
    // SAFETY: another thread attached an index first, so this one was never used.
    spare.into_iter().for_each(|unused| unsafe { heap::free_internal(unused) });
    found
}

/// `index` is a block of zeros with room for `most` characters.
fn attach_index(base: &Text, index: *mut Index, most: usize) -> *mut Index {
    // SAFETY: the block is new, and has room for the entries and the marks.
    unsafe { ((*index).frontier, (*index).marks) = (base.bytes, entries(index).add(most).cast()) };
    shared(&base.characters).store(entries(index), Release);
    shared(&base.index).store(index.cast(), Release);
    index
}

/// Describes more characters, up to number `goal` or the end of the text.
///
/// # Safety
/// Nothing else is filling the index, and its text ends at `end`.
unsafe fn fill(index: *mut Index, goal: usize, end: *const u8) {
    // SAFETY: the caller's promise. The index has room for a character for each byte.
    unsafe {
        let (mut known, mut at) = ((*index).known.load(Relaxed), (*index).frontier);
        while known < goal && at < end {
            let (mark, entry) = ((*index).marks.add(known / STRIDE), entries(index).add(known));
            if known % STRIDE == 0 {
                mark.write(at);
            }
            let word = (known % 8 == 0 && end.addr() - at.addr() >= 8)
                .then(|| at.cast::<u64>().read_unaligned());
            if let Some(ascii) = word.filter(|word| word & HIGH_BITS == 0) {
                AtomicU64::from_ptr(entry.cast()).store(ascii, Relaxed);
                (known, at) = (known + 8, at.add(8));
            } else {
                let byte = if *at < 0x80 { *at } else { 0x80 | at.offset_from(*mark) as u8 };
                AtomicU8::from_ptr(entry).store(byte, Relaxed);
                (known, at) = (known + 1, at.add(width(*at)));
            }
        }
        (*index).frontier = at;
        (*index).known.store(known, Release);
    }
}

/// Where a character starts. It is counted on from the last before it that is not ASCII, or a mark.
///
/// # Safety
/// The index describes the character.
#[inline(always)]
unsafe fn locate(index: *mut Index, character: usize) -> *const u8 {
    // SAFETY: the caller's promise. The padding covers a word that starts before the first entry.
    unsafe {
        let mark = |character: usize| (*index).marks.add(character / STRIDE).read();
        let mut end = character + 1;
        while end > character / STRIDE * STRIDE {
            let wide = entries(index).add(end).sub(8).cast::<u64>().read_unaligned() & HIGH_BITS;
            if wide != 0 {
                let last = end - 1 - wide.leading_zeros() as usize / 8;
                let start = mark(last).add(usize::from(entries(index).add(last).read() & 0x7F));
                let rest = character - last;
                return if rest == 0 { start } else { start.add(width(*start) + rest - 1) };
            }
            end = end.saturating_sub(8);
        }
        mark(character).add(character % STRIDE)
    }
}

/// Steps to a character from the nearer end of the text.
fn walk(text: Str, character: usize) -> usize {
    let (bytes, after) = (text.bytes(), text.length() - character);
    if character <= after {
        return (0..character).fold(0, |offset, _| offset + width(bytes[offset]));
    }
    let before = |end: usize| bytes[..end].iter().rposition(|&byte| starts_character(byte));
    (0..after).fold(bytes.len(), |end, _| before(end).unwrap_or(0))
}

#[inline(always)]
pub fn text_offset(text: Str, character: i64) -> i64 {
    match character as usize {
        _ if text.is_ascii() => character,
        character if character == text.length() => text.size() as i64,
        character => wide_offset(text, character) as i64,
    }
}

#[inline(never)]
fn wide_offset(text: Str, character: usize) -> usize {
    let Some(header) = text.header() else { return walk(text, character) };
    // SAFETY: the string is live, and so is its base. `describe` makes the index fit for `locate`.
    unsafe {
        let (base, skipped) = base_of(text.head);
        let wanted = skipped + character;
        let (index, first) = match index_of(&*base) {
            None if character.min(text.length() - character) < STRIDE / 2 => {
                return walk(text, character);
            }
            Some((index, first)) if first + wanted < (*index).known.load(Acquire) => (index, first),
            _ => describe(&*base, wanted),
        };
        if characters(header).is_none() {
            shared(&header.characters).store(entries(index).add(first + skipped), Release);
        }
        locate(index, first + wanted).offset_from(header.bytes) as usize
    }
}

pub fn text_char_at(text: Str, character: i64) -> i32 {
    let rest = text.as_str().get(text_offset(text, character) as usize..);
    rest.and_then(|rest| rest.chars().next()).map_or(0, |found| found as i32)
}

pub fn text_count_between(text: Str, start: i64, end: i64) -> i64 {
    let bytes = &text.bytes()[start as usize..end as usize];
    (if text.is_ascii() { bytes.len() } else { count_characters(bytes) }) as i64
}

pub fn text_line_ends(text: Str, offset: i64) -> i64 {
    let ends_line = |(&before, &byte): (&u8, &u8)| {
        u8::from((byte == b'\r') | (byte == b'\n') & (before != b'\r'))
    };
    let bytes = &text.bytes()[..offset as usize];
    let Some((first, rest)) = bytes.split_first() else { return 0 };
    // Sums that fit a byte vectorise far better than one wide sum.
    let chunks = bytes.chunks(192).zip(rest.chunks(192));
    let counts = chunks.map(|(before, here)| before.iter().zip(here).map(ends_line).sum::<u8>());
    counts.chain([ends_line((&0, first))]).map(i64::from).sum()
}

/// Counts from the nearer end of the text.
pub fn text_count(text: Str, offset: i64) -> i64 {
    if text.is_ascii() {
        return offset;
    }
    let (before, after) = text.bytes().split_at(offset as usize);
    match before.len() <= after.len() {
        true => count_characters(before) as i64,
        false => (text.length() - count_characters(after)) as i64,
    }
}

/// Notes that an ASCII character has taken the place of another.
///
/// # Safety
/// The caller is the only owner of `text`, which is no view and has that character.
pub(super) unsafe fn note_replaced(text: *mut Text, character: usize, ascii: u8) {
    // SAFETY: the caller's promise.
    unsafe {
        if let Some((index, first)) = index_of(&*text)
            && first + character < (*index).known.load(Relaxed)
        {
            entries(index).add(first + character).write(ascii);
        }
    }
}

/// Notes that the characters from this one on, which starts at `offset`, have moved or gone.
///
/// # Safety
/// The caller is the only owner of `text`, which is no view.
pub(super) unsafe fn forget_from(text: *mut Text, character: usize, offset: usize) {
    // SAFETY: the caller's promise.
    unsafe {
        if let Some((index, first)) = index_of(&*text)
            && let Some(stale) = (*index).known.load(Relaxed).checked_sub(first + character)
        {
            entries(index).add(first + character).write_bytes(0, stale);
            (*index).known.store(first + character, Relaxed);
            (*index).frontier = (*text).bytes.add(offset);
        }
    }
}

/// Frees the index, and leaves `characters` for the caller to set.
///
/// # Safety
/// As for `forget_from`.
#[inline(always)]
pub(super) unsafe fn discard(text: *mut Text) {
    // SAFETY: the caller's promise.
    unsafe {
        if !(*text).index.is_null() {
            heap::free_internal(core::mem::replace(&mut (*text).index, null_mut()));
        }
    }
}
