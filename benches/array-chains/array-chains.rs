//! Runs chains of map, filter, zip and sum over two arrays, n times.

const SIZE: usize = 20000;

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn main() {
    let n: usize = std::env::args().nth(1).map_or(3, |size| size.parse().unwrap());
    let mut state = 1;
    let (mut prices, mut amounts) = (vec![0; SIZE], vec![0; SIZE]);
    for i in 0..SIZE {
        prices[i] = random_below(&mut state, 1000) as i64;
        amounts[i] = random_below(&mut state, 50) as i64;
    }
    let mut total = 0;
    for round in 0..n as i64 {
        total += prices
            .iter()
            .map(|price| price * 3 + round)
            .filter(|price| price % 4 == 0)
            .sum::<i64>();
        total += prices.iter().zip(&amounts).map(|(price, amount)| price * amount).sum::<i64>();
        total +=
            amounts.iter().map(|amount| amount ^ round).filter(|amount| amount % 3 == 1).count()
                as i64;
        let dear: Vec<i64> =
            prices.iter().filter(|&&price| price > round % 1000).map(|price| price / 10).collect();
        total += dear.len() as i64 + dear.iter().max().unwrap_or(&0);
    }
    println!("{total}");
}
