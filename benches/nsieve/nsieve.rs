//! Counts primes with the sieve of Eratosthenes, at three sizes.

fn count_primes(limit: usize) -> usize {
    let mut composite = vec![false; limit];
    let mut count = 0;
    for i in 2..limit {
        if !composite[i] {
            count += 1;
            for multiple in (2 * i..limit).step_by(i) {
                composite[multiple] = true;
            }
        }
    }
    count
}

fn main() {
    let n: usize = std::env::args().nth(1).map_or(4, |size| size.parse().unwrap());
    for i in 0..3 {
        let limit = 10000 << (n - i);
        println!("Primes up to {limit:>8} {:>8}", count_primes(limit));
    }
}
