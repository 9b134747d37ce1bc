//! Building strings from other strings.

use core::ops::Range;

use super::slice::packed_part;
use super::utf8::{count_characters, width};
use super::{Str, index, to_char};
use crate::abi::short;
use crate::fault::{Report, Site};

pub fn text_reserve(target: &mut Str, extra: i64) {
    if target.header().is_some() {
        target.reserve(extra as usize);
    }
}

pub fn text_append(target: &mut Str, tail: Str) {
    target.push_text(tail);
}

pub fn text_append_char(target: &mut Str, code: i32) {
    target.push(to_char(code));
}

pub fn text_append_part(target: &mut Str, text: Str, start: i64, end: i64) {
    let range = start as usize..end as usize;
    let size = range.len();
    if text.is_ascii() && (1..=short::MOST).contains(&size) {
        return target.push_short(packed_part(text, range), size, size);
    }
    let bytes = &text.bytes()[range];
    target.push_counted(bytes, if text.is_ascii() { size } else { count_characters(bytes) });
}

pub fn text_repeat(text: Str, count: i64, site: Site) -> Str {
    /// No machine has this much memory, so a larger size is refused while the site is still known.
    const IMPOSSIBLE_SIZE: usize = 1 << 47;

    let times = count.max(0) as usize;
    let size = text.size().saturating_mul(times);
    if size >= IMPOSSIBLE_SIZE {
        let report = Report::error("out of memory: cannot repeat a string of ");
        report
            .int(text.length() as i64)
            .text(" characters ")
            .int(count)
            .text(" times")
            .stop_at(site);
    }
    if size <= short::MOST {
        let mut repeated = Str::EMPTY;
        (0..times.min(size)).for_each(|_| repeated.push_counted(text.bytes(), text.length()));
        return repeated;
    }
    let mut repeated = Str::in_new_block(text.bytes(), text.length(), size);
    let mut filled = text.size();
    // SAFETY: the block is new, and each copy doubles its filled part without passing `size`.
    unsafe {
        let bytes = (*repeated.head).bytes;
        while filled < size {
            let more = filled.min(size - filled);
            bytes.add(filled).copy_from_nonoverlapping(bytes, more);
            filled += more;
        }
        repeated.set_extent(size, text.length() * times);
    }
    repeated
}

pub fn text_replace_char(target: &mut Str, position: i64, code: i32) {
    let offset = index::text_offset(*target, position) as usize;
    let old_end = offset + width(target.bytes()[offset]);
    let mut encoded = [0; 4];
    let new = to_char(code).encode_utf8(&mut encoded).as_bytes();
    if offset + new.len() != old_end {
        return replace_other_width(target, position as usize, offset..old_end, new);
    }
    // SAFETY: the new character fills the place of the old. A long string is left with one owner.
    unsafe {
        super::copy_bytes(new, target.bytes_mut()[offset..].as_mut_ptr());
        if let (Some(_), &[ascii]) = (target.header(), new) {
            index::note_replaced(target.head, position as usize, ascii);
        }
    }
}

#[inline(never)]
fn replace_other_width(target: &mut Str, position: usize, old: Range<usize>, new: &[u8]) {
    let (rest, length) = (target.size() - old.end, target.length());
    let size = old.start + new.len() + rest;
    if size.min(target.size()) <= short::MOST {
        let mut rebuilt = Str::new(&target.bytes()[..old.start], position);
        rebuilt.push_counted(new, 1);
        rebuilt.push_counted(&target.bytes()[old.end..], length - position - 1);
        return target.replace_with(rebuilt);
    }
    let end = target.reserve(new.len().saturating_sub(old.len()));
    // SAFETY: the string has one owner, and room for the wider of the two characters.
    unsafe {
        let start = end.sub(rest + old.len());
        start.add(new.len()).copy_from(end.sub(rest), rest);
        super::copy_bytes(new, start);
        index::forget_from(target.head, position, old.start);
        target.set_extent(size, length);
    }
}

pub fn text_append_padded(target: &mut Str, field: Str, width: i64, fill: i32, alignment: i32) {
    let padding = (width.max(0) as usize).saturating_sub(field.length());
    let (sign, before) = match to_char(alignment) {
        '<' => (0, 0),
        '^' => (0, padding / 2),
        '=' => (usize::from(matches!(field.bytes(), [b'-' | b'+', ..])), padding),
        _ => (0, padding),
    };
    target.push_ascii(&field.bytes()[..sign]);
    target.push_repeated(to_char(fill), before);
    target.push_counted(&field.bytes()[sign..], field.length() - sign);
    target.push_repeated(to_char(fill), padding - before);
}

pub fn text_append_quoted(target: &mut Str, text: Str) {
    target.expect(text.size() + 2);
    push_quoted(target, text.as_str().chars(), '"');
}

pub fn text_append_quoted_char(target: &mut Str, code: i32) {
    push_quoted(target, [to_char(code)], '\'');
}

/// Spells the characters as a literal would.
fn push_quoted(target: &mut Str, characters: impl IntoIterator<Item = char>, quote: char) {
    target.push(quote);
    for character in characters {
        let hex = |shift: u32| b"0123456789ABCDEF"[(character as usize >> shift) & 15];
        match character {
            '\n' => target.push_ascii(b"\\n"),
            '\t' => target.push_ascii(b"\\t"),
            '\r' => target.push_ascii(b"\\r"),
            '\0' => target.push_ascii(b"\\0"),
            '\x01'..='\x1F' | '\x7F' => target.push_ascii(&[b'\\', b'x', hex(4), hex(0)]),
            '\u{80}'..='\u{9F}' => target.push_ascii(&[b'\\', b'u', b'{', hex(4), hex(0), b'}']),
            _ if character == '\\' || character == quote => {
                target.push_ascii(&[b'\\', character as u8]);
            }
            _ => target.push(character),
        }
    }
    target.push(quote);
}
