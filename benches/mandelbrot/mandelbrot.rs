//! Writes the Mandelbrot set as a square PBM bitmap.

use std::io::{self, BufWriter, Write};

fn is_inside(cr: f64, ci: f64) -> bool {
    let (mut zr, mut zi) = (0.0, 0.0);
    for _ in 0..50 {
        (zr, zi) = (zr * zr - zi * zi + cr, 2.0 * zr * zi + ci);
        if zr * zr + zi * zi > 4.0 {
            return false;
        }
    }
    true
}

fn main() -> io::Result<()> {
    let n: usize = std::env::args().nth(1).map_or(64, |size| size.parse().unwrap());
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "P4\n{n} {n}")?;
    let mut row = vec![0u8; n.div_ceil(8)];
    for y in 0..n {
        row.fill(0);
        for x in 0..n {
            if is_inside(2.0 * x as f64 / n as f64 - 1.5, 2.0 * y as f64 / n as f64 - 1.0) {
                row[x / 8] |= 128 >> (x % 8);
            }
        }
        out.write_all(&row)?;
    }
    out.flush()
}
