//! Counts the substrings of several lengths in n random strands of DNA.

use rustc_hash::FxHashMap;

const BASES: [char; 4] = ['A', 'C', 'G', 'T'];

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn main() {
    let n: usize = std::env::args().nth(1).map_or(1, |size| size.parse().unwrap());
    let mut state = 1;
    let (mut distinct, mut most) = (0, 0);
    for _ in 0..n {
        let strand: String = (0..100000).map(|_| BASES[random_below(&mut state, 4)]).collect();
        for k in [2, 4, 6, 12, 18] {
            let mut counts: FxHashMap<&str, u64> = FxHashMap::default();
            for i in 0..=strand.len() - k {
                *counts.entry(&strand[i..i + k]).or_default() += 1;
            }
            distinct += counts.len();
            most += counts.values().max().unwrap_or(&0);
        }
    }
    println!("{distinct} {most}");
}
