//! The most prefix reversals that any permutation of n items needs to bring its least to the front.

fn count_flips(items: &mut [usize]) -> i32 {
    let mut flips = 0;
    while items[0] != 0 {
        let (mut low, mut high) = (0, items[0]);
        while low < high {
            items.swap(low, high);
            low += 1;
            high -= 1;
        }
        flips += 1;
    }
    flips
}

/// Steps to the next permutation by rotating prefixes. Returns false after the last one.
fn advance(items: &mut [usize], turns: &mut [usize]) -> bool {
    for last in 1..items.len() {
        let first = items[0];
        for i in 0..last {
            items[i] = items[i + 1];
        }
        items[last] = first;
        turns[last] += 1;
        if turns[last] <= last {
            return true;
        }
        turns[last] = 0;
    }
    false
}

fn main() {
    let n = std::env::args().nth(1).map_or(7, |size| size.parse().unwrap());
    let mut items: Vec<usize> = (0..n).collect();
    let mut scratch = vec![0; n];
    let mut turns = vec![0; n];
    let (mut checksum, mut most, mut sign) = (0, 0, 1);
    loop {
        scratch.copy_from_slice(&items);
        let flips = count_flips(&mut scratch);
        most = most.max(flips);
        checksum += sign * flips;
        sign = -sign;
        if !advance(&mut items, &mut turns) {
            break;
        }
    }
    println!("{checksum}\nPfannkuchen({n}) = {most}");
}
