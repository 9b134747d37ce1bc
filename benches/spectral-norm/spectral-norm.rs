//! The spectral norm of an infinite matrix, by the power method on its top-left corner.

fn entry(i: usize, j: usize) -> f64 {
    1.0 / ((i + j) * (i + j + 1) / 2 + i + 1) as f64
}

fn times(v: &[f64], out: &mut [f64]) {
    for (i, total) in out.iter_mut().enumerate() {
        *total = v.iter().enumerate().map(|(j, x)| entry(i, j) * x).sum();
    }
}

fn times_transposed(v: &[f64], out: &mut [f64]) {
    for (i, total) in out.iter_mut().enumerate() {
        *total = v.iter().enumerate().map(|(j, x)| entry(j, i) * x).sum();
    }
}

fn main() {
    let n = std::env::args().nth(1).map_or(100, |size| size.parse().unwrap());
    let mut u = vec![1.0; n];
    let mut v = vec![0.0; n];
    let mut scratch = vec![0.0; n];
    for _ in 0..10 {
        times(&u, &mut scratch);
        times_transposed(&scratch, &mut v);
        times(&v, &mut scratch);
        times_transposed(&scratch, &mut u);
    }
    let uv: f64 = u.iter().zip(&v).map(|(a, b)| a * b).sum();
    let vv: f64 = v.iter().map(|b| b * b).sum();
    println!("{:.9}", (uv / vv).sqrt());
}
