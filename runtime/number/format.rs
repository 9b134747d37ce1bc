//! What a format can ask of a number: an exponent, a sign, and commas.

use core::fmt::{self, Write};

use super::{push_non_finite, text_append_uint};
use crate::text::Str;

/// No float has more significant digits than this.
const EXACT_DIGITS: usize = 767;

pub fn text_append_exponent(target: &mut Str, value: f64, decimals: i64) {
    if !value.is_finite() {
        return push_non_finite(target, value);
    }
    let decimals = decimals.max(0) as usize;
    let exact = decimals.min(EXACT_DIGITS);
    let mut writer = Mantissa { target, exponent: None, is_negative: false };
    // Writing to a string cannot fail.
    let _ = write!(writer, "{value:.exact$e}");
    let (exponent, is_negative) = (writer.exponent.unwrap_or(0), writer.is_negative);
    target.push_repeated('0', decimals - exact);
    target.push_ascii(if is_negative { b"e-" } else { b"e+" });
    target.push_repeated('0', usize::from(exponent < 10));
    text_append_uint(target, exponent);
}

/// Passes on what comes before an `e` and keeps the exponent, which Rust spells otherwise than C.
struct Mantissa<'a> {
    target: &'a mut Str,
    exponent: Option<u64>,
    is_negative: bool,
}

impl Write for Mantissa<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            match (&mut self.exponent, byte) {
                (None, b'e') => self.exponent = Some(0),
                (None, _) => self.target.push_ascii(&[byte]),
                (Some(_), b'-') => self.is_negative = true,
                (Some(exponent), _) => *exponent = *exponent * 10 + u64::from(byte - b'0'),
            }
        }
        Ok(())
    }
}

pub fn text_append_decimals(target: &mut Str, count: i64) {
    if count > 0 {
        target.push_ascii(b".");
        target.push_repeated('0', count as usize);
    }
}

pub fn text_append_marked(target: &mut Str, number: Str, plus: bool, thousands: bool, width: i64) {
    let (sign, unsigned): (&[u8], _) = match number.bytes() {
        [b'-', rest @ ..] => (b"-", rest),
        all => (if plus { b"+" } else { b"" }, all),
    };
    target.push_ascii(sign);
    let count = unsigned.iter().take_while(|byte| thousands && byte.is_ascii_digit()).count();
    let (whole, rest) = unsigned.split_at(count);
    if !whole.is_empty() {
        push_grouped(
            target,
            whole,
            (width.max(0) as usize).saturating_sub(sign.len() + rest.len()),
        );
    }
    target.push_ascii(rest);
}

/// Appends digits with commas, after as many zeros as it takes to fill `width`.
fn push_grouped(target: &mut Str, digits: &[u8], width: usize) {
    let count = digits.len().max(width - width.saturating_sub(1) / 4);
    target.expect(count + count / 3);
    for place in (0..count).rev() {
        target.push_ascii(&[digits.iter().rev().nth(place).copied().unwrap_or(b'0')]);
        if place > 0 && place % 3 == 0 {
            target.push_ascii(b",");
        }
    }
}
