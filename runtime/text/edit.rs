//! Building strings from other strings.

use super::{SHORT, Str, count_characters, index, to_char};
use crate::fault::{Report, Site};

pub fn text_reserve(target: &mut Str, extra: i64) {
    target.reserve(extra as usize);
}

pub fn text_append(target: &mut Str, tail: Str) {
    target.push_text(tail);
}

pub fn text_append_char(target: &mut Str, code: i32) {
    target.push(to_char(code));
}

/// The bytes between two offsets, and how many characters they are.
#[inline(always)]
fn part(text: &Str, start: i64, end: i64) -> (&[u8], usize) {
    let bytes = &text.bytes()[start as usize..end as usize];
    (bytes, if text.is_ascii() { bytes.len() } else { count_characters(bytes) })
}

pub fn text_append_part(target: &mut Str, text: Str, start: i64, end: i64) {
    let (bytes, length) = part(&text, start, end);
    target.push_counted(bytes, length);
}

pub fn text_part(text: Str, start: i64, end: i64) -> Str {
    if (end - start) as usize == text.size() {
        return text.share();
    }
    let (size, end) = ((end - start) as usize, end as usize);
    if size <= SHORT && text.is_ascii() {
        // SAFETY: `abi/` says that the offsets are in the text, and each byte is a character.
        return unsafe { text.short_part(end, size, size) };
    }
    long_part(text, start, end as i64)
}

#[inline(never)]
fn long_part(text: Str, start: i64, end: i64) -> Str {
    let (bytes, length) = part(&text, start, end);
    Str::new(bytes, length)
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
    let repeated = Str::with_capacity(size);
    let mut filled = text.size().min(size);
    // SAFETY: the string is new, and each copy doubles its filled part without passing `size`.
    unsafe {
        let data = repeated.data();
        data.copy_from_nonoverlapping(text.data(), filled);
        while filled < size {
            let more = filled.min(size - filled);
            data.add(filled).copy_from_nonoverlapping(data, more);
            filled += more;
        }
        repeated.extend_by(size, text.length() * times);
    }
    repeated
}

pub fn text_replace_char(target: &mut Str, position: i64, code: i32) {
    let offset = index::text_offset(*target, position) as usize;
    let old_width = index::width(target.bytes()[offset]);
    let mut encoded = [0; 4];
    let new = to_char(code).encode_utf8(&mut encoded).as_bytes();
    target.reserve(new.len().saturating_sub(old_width));
    // SAFETY: the string has one owner, a character at `offset`, and room for the wider one.
    unsafe {
        let start = target.data().add(offset);
        if new.len() != old_width {
            let rest = target.size() - offset - old_width;
            start.add(new.len()).copy_from(start.add(old_width), rest);
            (*target.0.as_ptr()).size = (offset + new.len() + rest) as i64;
            index::forget_after(*target, position as usize, offset);
        }
        super::copy_bytes(new, start);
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
    target.reserve(text.size() + 2);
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
