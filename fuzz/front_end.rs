//! Decodes, parses, formats, checks and lowers arbitrary bytes. `fuzz/run` starts it.

#![no_main]

use fastrand::Rng;
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};

/// Operands and types that fit wherever a name does.
const WORDS: &str = "int uint byte float bool char string any void bytes [int] int? (int,int) \
    null true 0 1u 0.5 'a' \"a\" [] {} () [[]] [null] (0,null) {0:0} Ok(0) Err(\"\") main \
    panic(\"\") println() print (|x|x) (||{}) (0:any) _ INT_MIN";

const OPERATORS: &str = "+ - * / % ** & | ^ << >> == != < >= <=> && || ?? ?: = += ~ :";

fuzz_target!(|bytes: &[u8]| ferrule::exercise(bytes));

// Changing bytes nearly always breaks the syntax. Changing whole words and lines mostly keeps it,
// and so reaches the checker with programs that are wrong in deeper ways.
fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut random = Rng::with_seed(seed.into());
    let text = str::from_utf8(&data[..size]).ok().filter(|_| random.u8(..3) > 0);
    match text.and_then(|text| mutate(text, &mut random)).filter(|text| text.len() <= max_size) {
        Some(text) => {
            data[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        }
        None => fuzzer_mutate(data, size, max_size),
    }
});

fn mutate(text: &str, random: &mut Rng) -> Option<String> {
    let words = || {
        text.split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty())
            .collect()
    };
    let operators = || {
        text.split(' ').filter(|word| OPERATORS.split(' ').any(|known| known == *word)).collect()
    };
    let lines = || text.lines().filter(|line| line.ends_with([';', ','])).collect();
    let (places, replacements): (Vec<&str>, Vec<&str>) = match random.u8(..6) {
        0 | 1 => (words(), words()),
        2 => (words(), WORDS.split(' ').collect()),
        3 => (operators(), OPERATORS.split(' ').collect()),
        4 => (lines(), lines()),
        _ => (lines(), vec![""]),
    };
    let place = random.choice(places)?;
    let start = place.as_ptr().addr() - text.as_ptr().addr();
    Some([&text[..start], random.choice(replacements)?, &text[start + place.len()..]].concat())
}
