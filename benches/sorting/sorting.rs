//! Sorts n random integers with quicksort, and n more with merge sort.

const SMALL: usize = 16;

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn random_items(state: &mut u64, n: usize) -> Vec<i64> {
    (0..n).map(|_| random_below(state, 1000000000) as i64).collect()
}

fn insertion_sort(items: &mut [i64]) {
    for i in 1..items.len() {
        let item = items[i];
        let mut hole = i;
        while hole > 0 && items[hole - 1] > item {
            items[hole] = items[hole - 1];
            hole -= 1;
        }
        items[hole] = item;
    }
}

fn quicksort(items: &mut [i64]) {
    if items.len() <= SMALL {
        return insertion_sort(items);
    }
    let pivot = items[items.len() / 2];
    let (mut low, mut high) = (0, items.len() - 1);
    loop {
        while items[low] < pivot {
            low += 1;
        }
        while items[high] > pivot {
            high -= 1;
        }
        if low >= high {
            break;
        }
        items.swap(low, high);
        low += 1;
        high -= 1;
    }
    let (smaller, larger) = items.split_at_mut(low);
    quicksort(smaller);
    quicksort(larger);
}

fn merge_sort(items: &mut [i64], scratch: &mut [i64]) {
    if items.len() <= SMALL {
        return insertion_sort(items);
    }
    let half = items.len() / 2;
    merge_sort(&mut items[..half], scratch);
    merge_sort(&mut items[half..], scratch);
    scratch[..half].copy_from_slice(&items[..half]);
    let (mut left, mut right, mut out) = (0, half, 0);
    while left < half {
        if right < items.len() && items[right] < scratch[left] {
            items[out] = items[right];
            right += 1;
        } else {
            items[out] = scratch[left];
            left += 1;
        }
        out += 1;
    }
}

fn checksum(items: &[i64]) -> u64 {
    items.iter().fold(0, |hash: u64, &item| hash.wrapping_mul(31).wrapping_add(item as u64))
}

fn main() {
    let n = std::env::args().nth(1).map_or(1000, |size| size.parse().unwrap());
    let mut state = 1;
    let mut first = random_items(&mut state, n);
    quicksort(&mut first);
    let mut second = random_items(&mut state, n);
    merge_sort(&mut second, &mut vec![0; n / 2]);
    println!("{} {}", checksum(&first), checksum(&second));
}
