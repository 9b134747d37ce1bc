//! The values of literals.

use std::num::IntErrorKind;
use std::ops::Range;

use super::MAX_FORMAT_WIDTH;
use super::ast::{Alignment, Count, Format, Literal, Radix};
use super::errors::{BadEscape, BadNumber, SyntaxError};
use crate::source::Span;

pub fn number(text: &str) -> Result<Literal, SyntaxError<'static>> {
    let text = text.replace('_', "");
    let (radix, digits) = match text.get(..2) {
        Some("0x" | "0X") => (16, &text[2..]),
        Some("0o" | "0O") => (8, &text[2..]),
        Some("0b" | "0B") => (2, &text[2..]),
        _ if text.contains(['.', 'e', 'E']) => return float(&text),
        _ => (10, text.as_str()),
    };
    let unsigned = digits.strip_suffix('u');
    match u64::from_str_radix(unsigned.unwrap_or(digits), radix) {
        Ok(value) if unsigned.is_some() => Ok(Literal::Unsigned(value)),
        Ok(value) => Ok(Literal::Integer(value)),
        Err(error) => Err(match error.kind() {
            IntErrorKind::PosOverflow => SyntaxError::IntegerTooLarge,
            IntErrorKind::Empty => SyntaxError::BadNumber(BadNumber::NoDigits),
            _ if radix == 10 => SyntaxError::BadNumber(BadNumber::Suffix),
            _ => SyntaxError::BadNumber(BadNumber::Digit { radix }),
        }),
    }
}

fn float(text: &str) -> Result<Literal, SyntaxError<'static>> {
    match text.parse::<f64>().and_then(|wide| Ok((wide, text.parse()?))) {
        Ok((wide, narrow)) if wide.is_finite() => Ok(Literal::Float(wide, narrow)),
        Ok(_) => Err(SyntaxError::FloatTooLarge),
        Err(_) if text.ends_with(['e', 'E']) => Err(SyntaxError::BadNumber(BadNumber::NoDigits)),
        Err(_) => Err(SyntaxError::BadNumber(BadNumber::Suffix)),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quoting {
    Text,
    /// Braces are doubled.
    Format,
    /// `\x` gives any byte.
    Bytes,
}

/// The bytes that the text between a literal's quotes stands for. They are UTF-8 unless `quoting`
/// is [`Quoting::Bytes`]. An error comes with its place in `text`.
pub fn unescape(text: &str, quoting: Quoting) -> Result<Vec<u8>, (BadEscape, Range<usize>)> {
    let special: &[char] = if quoting == Quoting::Format { &['\\', '{', '}'] } else { &['\\'] };
    let mut value = Vec::with_capacity(text.len());
    let mut offset = 0;
    while let Some(length) = text[offset..].find(special) {
        let start = offset + length;
        value.extend(&text.as_bytes()[offset..start]);
        offset = start + escape_length(&text[start..]);
        escape(&text[start..offset], quoting, &mut value).map_err(|bad| (bad, start..offset))?;
    }
    value.extend(&text.as_bytes()[offset..]);
    Ok(value)
}

fn escape_length(text: &str) -> usize {
    let hex_digits = |rest: &[u8]| rest.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
    match text.as_bytes() {
        [b'\\', b'x', rest @ ..] => 2 + hex_digits(&rest[..rest.len().min(2)]),
        [b'\\', b'u', b'{', rest @ ..] => {
            let digits = hex_digits(rest);
            3 + digits + usize::from(rest.get(digits) == Some(&b'}'))
        }
        _ => text.chars().take(2).map(char::len_utf8).sum(),
    }
}

fn escape(text: &str, quoting: Quoting, value: &mut Vec<u8>) -> Result<(), BadEscape> {
    let byte = match text.as_bytes() {
        b"\\n" => b'\n',
        b"\\t" => b'\t',
        b"\\r" => b'\r',
        b"\\0" => 0,
        &[b'\\', byte @ (b'\\' | b'"' | b'\'')] | &[byte @ (b'{' | b'}'), _] => byte,
        [b'\\', b'x', digits @ ..] => match u8::from_str_radix(&text[2..], 16) {
            Ok(byte) if digits.len() == 2 && (byte.is_ascii() || quoting == Quoting::Bytes) => byte,
            Ok(byte) if digits.len() == 2 => return Err(BadEscape::NotAscii(byte)),
            _ => return Err(BadEscape::Hex),
        },
        [b'\\', b'u', ..] => {
            value.extend(code_point(text)?.encode_utf8(&mut [0; 4]).as_bytes());
            return Ok(());
        }
        [b'\\', b'{' | b'}'] if quoting == Quoting::Format => return Err(BadEscape::Brace),
        _ => return Err(BadEscape::Unknown),
    };
    value.push(byte);
    Ok(())
}

fn code_point(escape: &str) -> Result<char, BadEscape> {
    let digits = escape.strip_prefix("\\u{").and_then(|rest| rest.strip_suffix('}'));
    let digits = digits.filter(|digits| !digits.is_empty()).ok_or(BadEscape::Unicode)?;
    u32::from_str_radix(digits, 16).ok().and_then(char::from_u32).ok_or(BadEscape::NoScalar)
}

/// What stands for the expression of a computed width or precision in the text of a format.
pub const COMPUTED_COUNT: &str = "{}";

/// `format = [[FILL] ("<" | ">" | "^")] ["+"] ["0"] [count] [","] ["." count] [LETTER]`
pub fn format(text: &str, span: Span) -> Result<Format, SyntaxError<'static>> {
    let (fill, alignment, mut rest) = fill_and_alignment(text);
    let plus = eat(&mut rest, "+");
    let zeros = rest.starts_with('0');
    if rest.starts_with("0{") {
        rest = &rest[1..];
    }
    let width = count(&mut rest)?;
    let thousands = eat(&mut rest, ",");
    let mut precision = None;
    if eat(&mut rest, ".") {
        precision = Some(count(&mut rest)?.ok_or(SyntaxError::BadFormat)?);
    }
    let radix = match (rest, precision, thousands) {
        ("" | "e", ..) | ("f", Some(_), _) | ("d", None, _) => None,
        ("b", None, false) => Some(Radix::Binary),
        ("o", None, false) => Some(Radix::Octal),
        ("x", None, false) => Some(Radix::Hex),
        ("X", None, false) => Some(Radix::UpperHex),
        ("?" | "#?", ..) => return Err(SyntaxError::DebugFormat),
        _ => return Err(SyntaxError::BadFormat),
    };
    let exponent = rest == "e";
    Ok(Format { fill, alignment, plus, zeros, width, thousands, precision, radix, exponent, span })
}

fn eat(text: &mut &str, prefix: &str) -> bool {
    text.strip_prefix(prefix).map(|rest| *text = rest).is_some()
}

fn fill_and_alignment(text: &str) -> (char, Option<Alignment>, &str) {
    let alignment = |character| match character {
        Some('<') => Some(Alignment::Left),
        Some('>') => Some(Alignment::Right),
        Some('^') => Some(Alignment::Center),
        _ => None,
    };
    let mut characters = text.chars();
    let first = characters.next();
    match (first, alignment(first), alignment(characters.next())) {
        (Some(fill), _, second @ Some(_)) => (fill, second, characters.as_str()),
        (_, first @ Some(_), None) => (' ', first, &text[1..]),
        _ => (' ', None, text),
    }
}

/// Takes a width or a precision off the front of `text`.
fn count(text: &mut &str) -> Result<Option<Count>, SyntaxError<'static>> {
    if eat(text, COMPUTED_COUNT) {
        return Ok(Some(Count::Computed));
    }
    let (digits, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    *text = rest;
    match digits.parse() {
        _ if digits.is_empty() => Ok(None),
        Ok(count @ ..=MAX_FORMAT_WIDTH) => Ok(Some(Count::Fixed(count))),
        _ => Err(SyntaxError::FormatTooWide),
    }
}
