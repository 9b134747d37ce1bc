//! Splits n generated lines into words, counts them in a hash map and prints the commonest.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

const VOCABULARY: usize = 30000;

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn random_word(state: &mut u64) -> String {
    let length = 3 + random_below(state, 8);
    (0..length).map(|_| char::from(b'a' + random_below(state, 26) as u8)).collect()
}

/// Early words of the vocabulary are far likelier than late ones, as in real text.
fn random_line(state: &mut u64, vocabulary: &[String], line: &mut String) {
    line.clear();
    for _ in 0..12 {
        let limit = (VOCABULARY >> random_below(state, 12)) + 1;
        line.push_str(&vocabulary[random_below(state, limit)]);
        line.push(' ');
    }
}

fn main() {
    let n: u64 = std::env::args().nth(1).map_or(1000, |size| size.parse().unwrap());
    let mut state = 1;
    let vocabulary: Vec<String> = (0..=VOCABULARY).map(|_| random_word(&mut state)).collect();

    let mut counts: FxHashMap<String, u64> = FxHashMap::default();
    let mut line = String::new();
    for _ in 0..n {
        random_line(&mut state, &vocabulary, &mut line);
        for word in line.split_ascii_whitespace() {
            if let Some(count) = counts.get_mut(word) {
                *count += 1;
            } else {
                counts.insert(word.to_owned(), 1);
            }
        }
    }

    let mut ranked: Vec<_> = counts.iter().map(|(word, count)| (Reverse(count), word)).collect();
    ranked.sort_unstable();
    println!("{} distinct words", ranked.len());
    for (Reverse(count), word) in ranked.iter().take(10) {
        println!("{count:>8} {word}");
    }
}
