//! Raises an n by n matrix of transition probabilities to a power, on nested arrays.

const ROUNDS: usize = 150;

type Matrix = Vec<Vec<f64>>;

fn transitions(n: usize) -> Matrix {
    let row = |i| {
        let weights: Vec<f64> = (0..n).map(|j| ((i * 7 + j * j) % 23 + 1) as f64).collect();
        let total: f64 = weights.iter().sum();
        weights.into_iter().map(|weight| weight / total).collect()
    };
    (0..n).map(row).collect()
}

fn multiply(a: &Matrix, b: &Matrix) -> Matrix {
    let n = a.len();
    let mut c = vec![vec![0.0; n]; n];
    for (c_row, a_row) in c.iter_mut().zip(a) {
        for (factor, b_row) in a_row.iter().zip(b) {
            for (total, x) in c_row.iter_mut().zip(b_row) {
                *total += factor * x;
            }
        }
    }
    c
}

fn main() {
    let n = std::env::args().nth(1).map_or(20, |size| size.parse().unwrap());
    let base = transitions(n);
    let mut power = transitions(n);
    for _ in 0..ROUNDS {
        power = multiply(&power, &base);
    }
    let checksum: f64 = (0..n).map(|i| power[i][i] * i as f64).sum();
    println!("{checksum:.12}");
}
