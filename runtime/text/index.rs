//! Finding a character by its index in text that is not ASCII, in amortised constant time.
//!
//! The table describes only a prefix of the string and grows on demand, so appending leaves it valid.

use core::slice;

use super::{Str, count_characters, starts_character};
use crate::heap;

/// The number of characters from one mark to the next.
const STRIDE: usize = 16;

#[derive(Clone, Copy)]
struct Position {
    character: usize,
    offset: usize,
}

const START: Position = Position { character: 0, offset: 0 };

/// `capacity` marks follow. Mark `n` is the offset of character `n * STRIDE`.
#[repr(C)]
struct Table {
    /// The last position asked for. A loop's next one is usually beside it.
    cursor: Position,
    known: usize,
    capacity: usize,
}

/// The size of the character that starts with this byte.
pub(super) fn width(first: u8) -> usize {
    1 + usize::from(first >= 0x80) + usize::from(first >= 0xE0) + usize::from(first >= 0xF0)
}

fn walk(bytes: &[u8], from: Position, character: usize) -> usize {
    let mut offset = from.offset;
    for _ in from.character..character {
        offset += width(bytes[offset]);
    }
    for _ in character..from.character {
        offset -= 1;
        while !starts_character(bytes[offset]) {
            offset -= 1;
        }
    }
    offset
}

/// The string's table and its marks, with room for every mark that the string has now.
///
/// # Safety
/// No earlier result for this string is still in use.
unsafe fn table<'a>(text: Str) -> (&'a mut Table, &'a mut [usize]) {
    let needed = text.length() / STRIDE + 1;
    let mut table = text.header().index.cast::<Table>();
    // SAFETY: the index is null or a table made here. Compiled code never looks at it, so it may
    // change while the string is shared.
    unsafe {
        if table.is_null() || (*table).capacity < needed {
            let (cursor, known) = table.as_ref().map_or((START, 1), |old| (old.cursor, old.known));
            let capacity = needed.max(table.as_ref().map_or(0, |old| old.capacity * 2));
            table =
                heap::resize_internal(table, size_of::<Table>() + capacity * size_of::<usize>());
            table.write(Table { cursor, known, capacity });
            table.add(1).cast::<usize>().write(0);
            (*text.0.as_ptr()).index = table.cast();
        }
        (&mut *table, slice::from_raw_parts_mut(table.add(1).cast(), needed))
    }
}

pub fn text_offset(text: Str, character: i64) -> i64 {
    if text.is_ascii() {
        return character;
    }
    let (bytes, character) = (text.bytes(), character as usize);
    if character == text.length() {
        return bytes.len() as i64;
    }
    if text.length() <= STRIDE {
        return walk(bytes, START, character) as i64;
    }
    // SAFETY: the table is not kept past this function.
    let (table, marks) = unsafe { table(text) };
    let mut from = table.cursor;
    if from.character.abs_diff(character) > STRIDE / 2 {
        let mark = character / STRIDE;
        while table.known <= mark {
            let previous = Position { character: 0, offset: marks[table.known - 1] };
            marks[table.known] = walk(bytes, previous, STRIDE);
            table.known += 1;
        }
        from = Position { character: mark * STRIDE, offset: marks[mark] };
    }
    table.cursor = Position { character, offset: walk(bytes, from, character) };
    table.cursor.offset as i64
}

pub fn text_char_at(text: Str, character: i64) -> i32 {
    let rest = text.as_str().get(text_offset(text, character) as usize..);
    rest.and_then(|rest| rest.chars().next()).map_or(0, |found| found as i32)
}

/// Notes that the characters after this one have moved.
pub(super) fn forget_after(text: Str, character: usize, offset: usize) {
    // SAFETY: the index is null or a table, which nothing else is using.
    if let Some(table) = unsafe { text.header().index.cast::<Table>().as_mut() } {
        table.cursor = Position { character, offset };
        table.known = table.known.min(character / STRIDE + 1);
    }
}

pub fn text_count(text: Str, offset: i64) -> i64 {
    if text.is_ascii() { offset } else { count_characters(&text.bytes()[..offset as usize]) as i64 }
}
