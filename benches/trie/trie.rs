//! Fills n tries with random words, and counts the words under random prefixes.

use rustc_hash::FxHashMap;

#[derive(Default)]
struct Trie {
    children: FxHashMap<char, Trie>,
    words: u64,
}

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn random_word(state: &mut u64) -> String {
    let length = 3 + random_below(state, 8);
    (0..length).map(|_| char::from(b'a' + random_below(state, 26) as u8)).collect()
}

impl Trie {
    fn insert(&mut self, word: &str) {
        let mut node = self;
        node.words += 1;
        for c in word.chars() {
            node = node.children.entry(c).or_default();
            node.words += 1;
        }
    }

    fn count_under(&self, prefix: &str) -> u64 {
        prefix.chars().try_fold(self, |node, c| node.children.get(&c)).map_or(0, |node| node.words)
    }
}

fn main() {
    let n: usize = std::env::args().nth(1).map_or(1, |size| size.parse().unwrap());
    let mut state = 1;
    let mut total = 0;
    for _ in 0..n {
        let mut trie = Trie::default();
        for _ in 0..20000 {
            trie.insert(&random_word(&mut state));
        }
        for _ in 0..60000 {
            total += trie.count_under(&random_word(&mut state)[..3]);
        }
    }
    println!("{total}");
}
