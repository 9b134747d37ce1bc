//! Numbers as text.

mod format;
mod shortest;

pub use format::*;

use core::fmt::{self, Write};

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

const GROUP: u64 = 100_000_000;

#[inline(always)]
fn digit_count(value: u64) -> usize {
    // 1233 / 4096 is just below log10(2), so this is the count or one less.
    let estimate = ((((value | 1).ilog2() + 1) * 1233) >> 12) as usize;
    estimate + usize::from(value | 1 >= POWERS_OF_TEN[estimate])
}

/// The eight digits of a number below `GROUP`, first digit in the lowest byte. Each step splits every
/// lane of the word in two at once, dividing by a multiplication and a shift.
#[inline(always)]
fn eight_digits(value: u64) -> u64 {
    let fours = (value / 10_000) | ((value % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007F_0000_007F;
    let twos = hundreds | ((fours - hundreds * 100) << 16);
    let tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
    tens | ((twos - tens * 10) << 8) | u64::from_le_bytes([b'0'; 8])
}

/// The digits of a number, on the stack.
pub struct Decimal {
    groups: [[u8; 8]; 3],
    count: usize,
}

impl Decimal {
    #[inline(never)]
    pub fn new(value: u64) -> Decimal {
        let groups = [value / GROUP / GROUP, value / GROUP % GROUP, value % GROUP];
        Decimal {
            groups: groups.map(|group| eight_digits(group).to_le_bytes()),
            count: digit_count(value),
        }
    }

    pub fn digits(&self) -> &[u8] {
        let padded = self.groups.as_flattened();
        &padded[padded.len() - self.count..]
    }
}

/// Appends `prefix`, if there is one, and then a number below `10^count` as exactly `count` digits.
/// They go as whole words, so that the count, which is hard to predict, seldom decides a branch.
#[inline(never)]
fn push_digits(target: &mut Str, prefix: Option<u8>, value: u64, count: usize) {
    let (digits, size) = if count > 8 {
        push_digits(target, prefix, value / GROUP, count - 8);
        (eight_digits(value % GROUP).into(), 8)
    } else {
        let digits = u128::from(eight_digits(value) >> (64 - 8 * count));
        prefix.map_or((digits, count), |prefix| (digits << 8 | u128::from(prefix), count + 1))
    };
    target.push_short(digits, size, size);
}

fn push_integer(target: &mut Str, negative: bool, magnitude: u64) {
    push_digits(target, negative.then_some(b'-'), magnitude, digit_count(magnitude));
}

/// Appends a point and exactly `count` digits.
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

pub fn text_append_float(target: &mut Str, value: f64) {
    if !value.is_finite() {
        return push_non_finite(target, value);
    }
    let negative = value.is_sign_negative();
    let whole = value.abs() as u64;
    if whole < 1 << 53 && whole as f64 == value.abs() {
        return push_integer(target, negative, whole);
    }
    shortest::push(target, value);
}

pub fn text_append_f32(target: &mut Str, value: f64) {
    match value.is_finite() {
        true => shortest::push(target, value as f32),
        false => push_non_finite(target, value),
    }
}

/// Appends `digits` with a point before the last `decimals` of them.
fn push_scaled(target: &mut Str, negative: bool, digits: u64, decimals: usize) {
    let split = |power: &u64| (digits / power, digits % power);
    let (whole, fraction) = POWERS_OF_TEN.get(decimals).map_or((0, digits), split);
    push_integer(target, negative, whole);
    if decimals > 0 {
        push_fraction(target, fraction, decimals);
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
    let (significand, exponent) = decompose(value);
    let product = u128::from(significand) * u128::from(*POWERS_OF_TEN.get(decimals)?);
    let shift = match -exponent {
        ..=0 => return None,
        shift @ 1..128 => shift,
        _ => return Some(0),
    };
    let just_below_half = (1 << (shift - 1)) - 1;
    u64::try_from((product + just_below_half + ((product >> shift) & 1)) >> shift).ok()
}

/// A finite, non-negative float as `significand * 2^exponent`.
fn decompose(value: f64) -> (u64, i32) {
    const FRACTION_BITS: u32 = 52;
    const LEAST_EXPONENT: i32 = -1074;

    let fraction = value.to_bits() & ((1 << FRACTION_BITS) - 1);
    match (value.to_bits() >> FRACTION_BITS) as i32 {
        0 => (fraction, LEAST_EXPONENT),
        biased => (fraction | 1 << FRACTION_BITS, biased - 1 + LEAST_EXPONENT),
    }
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

pub fn parse_f32(text: Str, number: &mut f64) -> bool {
    text.as_str().parse().map(|parsed: f32| *number = parsed.into()).is_ok()
}
