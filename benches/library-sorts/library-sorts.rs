//! Sorts n each of integers, floats, words and pairs with the library's stable sort.

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn random_word(state: &mut u64) -> String {
    let length = 3 + random_below(state, 8);
    (0..length).map(|_| char::from(b'a' + random_below(state, 26) as u8)).collect()
}

fn main() {
    let n: usize = std::env::args().nth(1).map_or(1000, |size| size.parse().unwrap());
    let mut state = 1;
    let (mut integers, mut floats) = (vec![0; n], vec![0.0; n]);
    let (mut words, mut pairs) = (vec![String::new(); n], vec![(0, 0); n]);
    for i in 0..n {
        integers[i] = random_below(&mut state, 1000000000);
        floats[i] = random_below(&mut state, 1000000000) as f64 / 1024.0;
        words[i] = random_word(&mut state);
        pairs[i] = (random_below(&mut state, 1000), random_below(&mut state, 1000000));
    }
    integers.sort();
    floats.sort_by(f64::total_cmp);
    words.sort();
    pairs.sort();
    println!("{} {:.2} {} {:?}", integers[n / 3], floats[n / 3], words[n / 3], pairs[n / 3]);
    pairs.sort_by_key(|pair| pair.1);
    println!("{:?}", pairs[n / 3]);
}
