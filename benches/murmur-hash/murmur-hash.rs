//! Hashes overlapping keys of 1 to 200 bytes with the 32-bit MurmurHash3.

fn scramble(word: u32) -> u32 {
    word.wrapping_mul(0xcc9e2d51).rotate_left(15).wrapping_mul(0x1b873593)
}

fn murmur(key: &[u8], seed: u32) -> u32 {
    let (words, tail) = key.as_chunks::<4>();
    let mut hash = words.iter().fold(seed, |hash, &word| {
        let mixed = (hash ^ scramble(u32::from_le_bytes(word))).rotate_left(13);
        mixed.wrapping_mul(5).wrapping_add(0xe6546b64)
    });
    let rest = tail.iter().rfold(0, |rest, &byte| rest << 8 | u32::from(byte));
    hash ^= scramble(rest) ^ key.len() as u32;
    hash = (hash ^ hash >> 16).wrapping_mul(0x85ebca6b);
    hash = (hash ^ hash >> 13).wrapping_mul(0xc2b2ae35);
    hash ^ hash >> 16
}

fn main() {
    let rounds: u32 = std::env::args().nth(1).map_or(2, |size| size.parse().unwrap());
    let mut data = vec![0; 65536];
    let mut state = 1_u32;
    for byte in &mut data {
        state = state.wrapping_mul(1664525).wrapping_add(1013904223);
        *byte = (state >> 24) as u8;
    }
    let mut total = 0_u32;
    for round in 0..rounds {
        for start in 0..data.len() - 200 {
            total = total.wrapping_add(murmur(&data[start..][..start % 200 + 1], round));
        }
    }
    println!("{total:08x}");
}
