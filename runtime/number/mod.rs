//! Numbers as text.

mod shortest;

use core::fmt::{self, Write};
use core::slice;

use crate::text::{Str, to_char};

const POWERS_OF_TEN: [u64; 20] = {
    let mut powers = [1; 20];
    let mut n = 1;
    while n < 20 {
        powers[n] = powers[n - 1] * 10;
        n += 1;
    }
    powers
};

const DIGIT_PAIRS: [[u8; 2]; 100] = {
    let mut pairs = [[0; 2]; 100];
    let mut n = 0;
    while n < 100 {
        pairs[n as usize] = [b'0' + n / 10, b'0' + n % 10];
        n += 1;
    }
    pairs
};

#[inline(always)]
fn digit_count(value: u64) -> usize {
    // 1233 / 4096 is just below log10(2), so this is the count or one less.
    let estimate = ((((value | 1).ilog2() + 1) * 1233) >> 12) as usize;
    estimate + usize::from(value | 1 >= POWERS_OF_TEN[estimate])
}

/// Fills `digits` with the last digits of `value`.
#[inline(always)]
fn write_digits(mut value: u64, digits: &mut [u8]) {
    let (rest, groups) = digits.as_rchunks_mut::<4>();
    for group in groups.iter_mut().rev() {
        let number = (value % 10_000) as usize;
        group[..2].copy_from_slice(&DIGIT_PAIRS[number / 100]);
        group[2..].copy_from_slice(&DIGIT_PAIRS[number % 100]);
        value /= 10_000;
    }
    if let Some(last) = rest.last_chunk_mut() {
        *last = DIGIT_PAIRS[(value % 100) as usize];
        value /= 100;
    }
    if let [first] | [first, _, _] = rest {
        *first = b'0' + (value % 10) as u8;
    }
}

/// The digits of a number, on the stack.
pub struct Decimal {
    buffer: [u8; 20],
    count: usize,
}

impl Decimal {
    #[inline(never)]
    pub fn new(value: u64) -> Decimal {
        let mut decimal = Decimal { buffer: [0; 20], count: digit_count(value) };
        write_digits(value, &mut decimal.buffer[..decimal.count]);
        decimal
    }

    pub fn digits(&self) -> &[u8] {
        &self.buffer[..self.count]
    }
}

/// Appends `prefix`, if there is one, and then the last `count` digits of `value`.
#[inline(always)]
fn push_digits(target: &mut Str, prefix: Option<u8>, value: u64, count: usize) {
    let start = usize::from(prefix.is_some());
    let end = target.reserve(start + count);
    // SAFETY: just reserved, and `count` is at least 1, so a digit overwrites an absent prefix.
    unsafe {
        end.write(prefix.unwrap_or(0));
        write_digits(value, slice::from_raw_parts_mut(end.add(start), count));
        target.extend_by(start + count, start + count);
    }
}

#[inline(never)]
fn push_integer(target: &mut Str, negative: bool, magnitude: u64) {
    push_digits(target, negative.then_some(b'-'), magnitude, digit_count(magnitude));
}

/// Appends a point and exactly `count >= 1` digits.
#[inline(never)]
fn push_fraction(target: &mut Str, digits: u64, count: usize) {
    push_digits(target, Some(b'.'), digits, count);
}

pub fn text_append_int(target: &mut Str, value: i64) {
    push_integer(target, value < 0, value.unsigned_abs());
}

pub fn text_append_uint(target: &mut Str, value: u64) {
    push_integer(target, false, value);
}

pub fn text_append_radix(target: &mut Str, value: u64, spelling: i32) {
    let (bits, alphabet) = match to_char(spelling) {
        'b' => (1, b"0123456789abcdef"),
        'o' => (3, b"0123456789abcdef"),
        'X' => (4, b"0123456789ABCDEF"),
        _ => (4, b"0123456789abcdef"),
    };
    let mut buffer = [0; 64];
    let digits = &mut buffer[..=(value | 1).ilog2() as usize / bits];
    for (place, digit) in digits.iter_mut().rev().enumerate() {
        *digit = alphabet[(value >> (place * bits)) as usize & ((1 << bits) - 1)];
    }
    target.push_ascii(digits);
}

/// Lays the shortest digits out as JavaScript does.
pub fn text_append_float(target: &mut Str, value: f64) {
    if !value.is_finite() {
        return push_non_finite(target, value);
    }
    let negative = value.is_sign_negative();
    let whole = value.abs() as u64;
    if whole < 1 << 53 && whole as f64 == value.abs() {
        return push_integer(target, negative, whole);
    }
    let (digits, exponent) = shortest::digits(value.abs());
    let count = digit_count(digits);
    let whole_count = count as i32 + exponent;
    if !(-5..=21).contains(&whole_count) {
        push_scaled(target, negative, digits, count - 1);
        target.push_ascii(if whole_count > 0 { b"e+" } else { b"e-" });
        push_integer(target, false, (whole_count - 1).unsigned_abs().into());
    } else if exponent >= 0 {
        push_integer(target, negative, digits);
        target.push_repeated('0', exponent as usize);
    } else {
        push_scaled(target, negative, digits, exponent.unsigned_abs() as usize);
    }
}

/// Appends `digits` with a point before the last `decimals` of them.
fn push_scaled(target: &mut Str, negative: bool, digits: u64, decimals: usize) {
    push_integer(target, negative, POWERS_OF_TEN.get(decimals).map_or(0, |power| digits / power));
    if decimals > 0 {
        push_fraction(target, digits, decimals);
    }
}

fn push_non_finite(target: &mut Str, value: f64) {
    target.push_ascii(match value {
        f64::INFINITY => b"inf",
        f64::NEG_INFINITY => b"-inf",
        _ => b"nan",
    });
}

pub fn text_append_fixed(target: &mut Str, value: f64, decimals: i64) {
    /// Every later decimal of a float is 0.
    const EXACT_DECIMALS: usize = 1074;

    let decimals = decimals.max(0) as usize;
    if !value.is_finite() {
        push_non_finite(target, value);
    } else if let Some(digits) = scale_exactly(value.abs(), decimals) {
        push_scaled(target, value.is_sign_negative(), digits, decimals);
    } else {
        let exact = decimals.min(EXACT_DECIMALS);
        // Writing to a string cannot fail.
        let _ = write!(AsciiWriter(target), "{value:.exact$}");
        target.push_repeated('0', decimals - exact);
    }
}

/// `value * 10^decimals`, rounded half to even, if 128 bits are enough to work it out.
fn scale_exactly(value: f64, decimals: usize) -> Option<u64> {
    let (significand, exponent) = shortest::decompose(value);
    let product = u128::from(significand) * u128::from(*POWERS_OF_TEN.get(decimals)?);
    let shift = match -exponent {
        ..=0 => return None,
        shift @ 1..128 => shift,
        _ => return Some(0),
    };
    let just_below_half = (1 << (shift - 1)) - 1;
    u64::try_from((product + just_below_half + ((product >> shift) & 1)) >> shift).ok()
}

struct AsciiWriter<'a>(&'a mut Str);

impl Write for AsciiWriter<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.push_ascii(text.as_bytes());
        Ok(())
    }
}

pub fn parse_float(text: Str, number: &mut f64) -> bool {
    text.as_str().parse().map(|parsed| *number = parsed).is_ok()
}
