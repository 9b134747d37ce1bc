//! Splits a table of orders into lines and fields, and totals them by city, n times.

use std::fmt::Write;

use rustc_hash::FxHashMap;

const CITIES: [&str; 7] = ["Oslo", "Lagos", "São Paulo", "Kraków", "Lima", "Christchurch", "Kyoto"];

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn random_word(state: &mut u64) -> String {
    let length = 3 + random_below(state, 8);
    (0..length).map(|_| char::from(b'a' + random_below(state, 26) as u8)).collect()
}

fn main() {
    let n: usize = std::env::args().nth(1).map_or(1, |size| size.parse().unwrap());
    let mut state = 1;
    let mut table = String::new();
    for id in 0..20000 {
        let (name, city) =
            (random_word(&mut state), CITIES[random_below(&mut state, CITIES.len())]);
        let (amount, price) = (random_below(&mut state, 20), random_below(&mut state, 10000));
        writeln!(table, "{id},{name},{city},{amount},{price},{name}@example.org").unwrap();
    }
    let mut totals: FxHashMap<&str, i64> = FxHashMap::default();
    let mut fields = Vec::new();
    for _ in 0..n {
        for line in table.lines() {
            fields.clear();
            fields.extend(line.split(','));
            if fields[5].starts_with(fields[1]) {
                *totals.entry(fields[2]).or_default() +=
                    fields[3].parse::<i64>().unwrap() * fields[4].parse::<i64>().unwrap();
            }
        }
    }
    for city in CITIES {
        println!("{city} {}", totals[city]);
    }
}
