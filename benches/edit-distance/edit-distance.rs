//! Sums the edit distances between all pairs of n short words.

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn random_word(state: &mut u64) -> String {
    let length = 3 + random_below(state, 8);
    (0..length).map(|_| char::from(b'a' + random_below(state, 26) as u8)).collect()
}

fn distance(a: &str, b: &str) -> usize {
    let length = b.chars().count();
    let mut above: Vec<usize> = (0..=length).collect();
    let mut row = vec![0; length + 1];
    for (i, x) in a.chars().enumerate() {
        row[0] = i + 1;
        for (j, y) in b.chars().enumerate() {
            let replaced = above[j] + usize::from(x != y);
            row[j + 1] = replaced.min(above[j + 1].min(row[j]) + 1);
        }
        std::mem::swap(&mut above, &mut row);
    }
    above[length]
}

fn main() {
    let n: usize = std::env::args().nth(1).map_or(50, |size| size.parse().unwrap());
    let mut state = 1;
    let words: Vec<String> = (0..n).map(|_| random_word(&mut state)).collect();
    let mut total = 0;
    for a in &words {
        for b in &words {
            total += distance(a, b);
        }
    }
    println!("{total}");
}
