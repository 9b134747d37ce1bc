//! The shortest decimal that reads back as a given float, by Raffaello Giulietti's Schubfach method:
//! scale the float's rounding interval by a power of ten chosen so that it holds at least one
//! integer and at most one multiple of ten, then pick from the four candidates around the float.

const FRACTION_BITS: u32 = 52;
const LEAST_EXPONENT: i32 = -1074;
const LEAST_POWER: i32 = -292;
const GREATEST_POWER: i32 = 324;

/// The first 128 bits of each power of ten, rounded up.
static POWERS: [u128; (GREATEST_POWER - LEAST_POWER + 1) as usize] = powers();

/// A finite, non-negative float as `significand * 2^exponent`.
pub fn decompose(value: f64) -> (u64, i32) {
    let fraction = value.to_bits() & ((1 << FRACTION_BITS) - 1);
    match (value.to_bits() >> FRACTION_BITS) as i32 {
        0 => (fraction, LEAST_EXPONENT),
        biased => (fraction | 1 << FRACTION_BITS, biased - 1 + LEAST_EXPONENT),
    }
}

/// A finite, positive float as `digits * 10^exponent`, where `digits` does not end in 0.
pub fn digits(value: f64) -> (u64, i32) {
    let (mut digits, mut exponent) = nearest_short(value);
    for (power, zeros) in [(100_000_000, 8), (100_000_000, 8), (10_000, 4), (100, 2), (10, 1)] {
        if digits.is_multiple_of(power) {
            digits /= power;
            exponent += zeros;
        }
    }
    (digits, exponent)
}

fn nearest_short(value: f64) -> (u64, i32) {
    let (significand, binary) = decompose(value);
    // Below a power of two, floats are twice as dense.
    let lopsided = significand == 1 << FRACTION_BITS && binary > LEAST_EXPONENT;
    // The constants are log10(2), log10(4/3) and log2(10) in fixed point.
    let decimal = (binary * 1_262_611 - if lopsided { 524_031 } else { 0 }) >> 22;
    let shift = binary + ((-decimal * 1_741_647) >> 19) + 1;
    let power = POWERS[(-decimal - LEAST_POWER) as usize];
    let scale = |quarters: u64| multiply_to_odd(power, quarters << shift);

    // All three are in quarters. An odd float loses the ties at its ends to its even neighbours.
    let odd = significand & 1;
    let low = scale(4 * significand - 2 + u64::from(lopsided)) + odd;
    let exact = scale(4 * significand);
    let high = scale(4 * significand + 2) - odd;

    let sole_candidate =
        |below: u64, step: u64| match (low <= 4 * below, 4 * (below + step) <= high) {
            (true, false) => Some(below),
            (false, true) => Some(below + step),
            _ => None,
        };
    let below = exact / 4;
    let shorter = if below >= 10 { sole_candidate(below / 10 * 10, 10) } else { None };
    let nearest = below + u64::from(exact % 4 + below % 2 > 2);
    (shorter.or(sole_candidate(below, 1)).unwrap_or(nearest), decimal)
}

/// The top word of the product. Its last bit is set if it is inexact, which keeps comparisons right.
fn multiply_to_odd(power: u128, factor: u64) -> u64 {
    let low = u128::from(power as u64) * u128::from(factor);
    let high = (power >> 64) * u128::from(factor) + (low >> 64);
    (high >> 64) as u64 | u64::from(high as u64 > 1)
}

/// A large number, least significant word first.
type Big = [u64; 20];

const fn powers<const COUNT: usize>() -> [u128; COUNT] {
    let mut table = [0; COUNT];
    let (mut growing, mut shrinking): (Big, Big) = ([0; 20], [0; 20]);
    // Both start as powers of two, large enough to keep 128 significant bits throughout.
    growing[2] = 1;
    shrinking[19] = 1;
    let mut n = 0;
    while n <= GREATEST_POWER {
        table[(n - LEAST_POWER) as usize] = leading_bits(&growing);
        if -n >= LEAST_POWER {
            table[(-n - LEAST_POWER) as usize] = leading_bits(&shrinking);
        }
        multiply_by_ten(&mut growing);
        divide_by_ten(&mut shrinking);
        n += 1;
    }
    table
}

const fn multiply_by_ten(number: &mut Big) {
    let (mut word, mut carry) = (0, 0);
    while word < number.len() {
        carry += number[word] as u128 * 10;
        number[word] = carry as u64;
        carry >>= 64;
        word += 1;
    }
}

const fn divide_by_ten(number: &mut Big) {
    let (mut word, mut remainder) = (number.len(), 0);
    while word > 0 {
        word -= 1;
        let dividend = remainder << 64 | number[word] as u128;
        number[word] = (dividend / 10) as u64;
        remainder = dividend % 10;
    }
}

/// The first 128 bits, rounded up.
const fn leading_bits(number: &Big) -> u128 {
    let mut top = number.len() - 1;
    while number[top] == 0 {
        top -= 1;
    }
    let shift = number[top].leading_zeros();
    let third = (number[top - 2] as u128) << shift;
    let bits = ((number[top] as u128) << 64 | number[top - 1] as u128) << shift | third >> 64;
    let mut dropped = third as u64;
    while top > 2 {
        top -= 1;
        dropped |= number[top - 2];
    }
    bits + (dropped != 0) as u128
}
