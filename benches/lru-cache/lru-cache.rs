//! Looks up n words in a cache that evicts the one used longest ago. A map gives each key its
//! slot, and the slots form a ring through slot 0.

use rustc_hash::FxHashMap;

const CAPACITY: usize = 4000;
const VOCABULARY: usize = 20000;

#[derive(Default)]
struct Slot {
    key: String,
    value: usize,
    older: usize,
    newer: usize,
}

struct Cache {
    places: FxHashMap<String, usize>,
    slots: Vec<Slot>,
}

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn random_word(state: &mut u64) -> String {
    let length = 3 + random_below(state, 8);
    (0..length).map(|_| char::from(b'a' + random_below(state, 26) as u8)).collect()
}

impl Cache {
    fn unlink(&mut self, at: usize) {
        let Slot { older, newer, .. } = self.slots[at];
        self.slots[older].newer = newer;
        self.slots[newer].older = older;
    }

    fn link_newest(&mut self, at: usize) {
        let older = self.slots[0].older;
        (self.slots[at].older, self.slots[at].newer) = (older, 0);
        self.slots[older].newer = at;
        self.slots[0].older = at;
    }

    fn get(&mut self, key: &str) -> Option<usize> {
        let at = *self.places.get(key)?;
        self.unlink(at);
        self.link_newest(at);
        Some(self.slots[at].value)
    }

    fn put(&mut self, key: &str, value: usize) {
        let slot = Slot { key: key.to_owned(), value, older: 0, newer: 0 };
        let mut at = self.slots.len();
        if at <= CAPACITY {
            self.slots.push(slot);
        } else {
            at = self.slots[0].newer;
            self.unlink(at);
            self.places.remove(&self.slots[at].key);
            self.slots[at] = slot;
        }
        self.link_newest(at);
        self.places.insert(key.to_owned(), at);
    }
}

fn main() {
    let n: usize = std::env::args().nth(1).map_or(20000, |size| size.parse().unwrap());
    let mut state = 1;
    let words: Vec<String> = (0..VOCABULARY).map(|_| random_word(&mut state)).collect();
    let mut cache = Cache { places: FxHashMap::default(), slots: vec![Slot::default()] };
    let (mut hits, mut total) = (0, 0);
    for i in 0..n {
        let word = &words[random_below(&mut state, VOCABULARY >> (i % 4))];
        if let Some(value) = cache.get(word) {
            hits += 1;
            total += value;
        } else {
            cache.put(word, i);
        }
    }
    println!("{hits} {total}");
}
