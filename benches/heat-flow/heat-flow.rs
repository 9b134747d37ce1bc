//! Lets heat spread over a square plate, in single precision.

const SIDE: usize = 256;

fn spread(old: &[[f32; SIDE]], next: &mut [[f32; SIDE]]) {
    for (rows, next) in old.windows(3).zip(&mut next[1..]) {
        for i in 1..SIDE - 1 {
            let around = rows[1][i - 1] + rows[1][i + 1] + rows[0][i] + rows[2][i];
            next[i] = rows[1][i] + 0.2 * (around - 4.0 * rows[1][i]);
        }
    }
}

fn main() {
    let rounds: usize = std::env::args().nth(1).map_or(5, |size| size.parse().unwrap());
    let mut plate = vec![[0.0; SIDE]; SIDE];
    for (i, heat) in plate.as_flattened_mut().iter_mut().enumerate() {
        *heat = (i * i % 97 + 1) as f32;
    }
    let mut spare = plate.clone();
    for _ in 0..rounds {
        spread(&plate, &mut spare);
        spread(&spare, &mut plate);
    }
    let total: f64 = plate.as_flattened().iter().map(|&heat| f64::from(heat)).sum();
    println!("{total:.3} {:.5}", plate[SIDE / 2][9]);
}
