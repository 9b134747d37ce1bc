//! The fewest digits that identify a float, laid out as JavaScript does.

use core::ops::RangeInclusive;

use crate::text::Str;

/// The powers of ten that are written without an exponent.
const PLAIN: RangeInclusive<i32> = -6..=20;

/// Appends a finite `f64` or `f32`.
pub fn push(target: &mut Str, value: impl zmij::Float) {
    push_laid_out(target, zmij::Buffer::new().format_finite(value).as_bytes());
}

/// The crate ends a whole number with `.0`, and turns to exponents sooner than Ferrule does.
fn push_laid_out(target: &mut Str, text: &[u8]) {
    let digit = |byte: u8| i32::from(byte - b'0');
    let (mantissa, sign, magnitude) = match *text {
        [ref whole @ .., b'.', b'0'] => return target.push_ascii(whole),
        [ref mantissa @ .., b'e', sign, ones] => (mantissa, sign, digit(ones)),
        [ref mantissa @ .., b'e', sign, tens, ones] => {
            (mantissa, sign, 10 * digit(tens) + digit(ones))
        }
        _ => return target.push_ascii(text),
    };
    let exponent = if sign == b'-' { -magnitude } else { magnitude };
    if PLAIN.contains(&exponent) {
        push_plainly(target, mantissa, exponent);
    } else {
        target.push_ascii(text);
    }
}

/// `mantissa` has one digit before any point, and the exponent moves that point past all its digits.
#[cold]
fn push_plainly(target: &mut Str, mantissa: &[u8], exponent: i32) {
    let (sign, mantissa) = mantissa.split_at(usize::from(mantissa.starts_with(b"-")));
    let (first, rest) = (&mantissa[..1], mantissa.get(2..).unwrap_or_default());
    target.push_ascii(sign);
    if exponent < 0 {
        target.push_ascii(b"0.");
        target.push_repeated('0', (-exponent - 1) as usize);
    }
    target.push_ascii(first);
    target.push_ascii(rest);
    target.push_repeated('0', (exponent.max(0) as usize).saturating_sub(rest.len()));
}
