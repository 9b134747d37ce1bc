//! Builds n pages of a report, each as one string of formatted rows, and prints them.

use std::fmt::Write as _;
use std::io::{self, Write as _};

const ROWS: usize = 1000;
const COLOURS: [&str; 7] = ["red", "orange", "yellow", "green", "blue", "indigo", "violet"];

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn build_page(state: &mut u64, number: usize) -> String {
    let mut page = format!("page {number}\n");
    let mut balance = 0;
    for row in 0..ROWS {
        let colour = COLOURS[random_below(state, COLOURS.len())];
        let change = random_below(state, 200001) as i64 - 100000;
        balance += change;
        writeln!(page, "{},{colour},{change},{balance}", number * ROWS + row).unwrap();
    }
    page
}

fn main() -> io::Result<()> {
    let n = std::env::args().nth(1).map_or(1, |size| size.parse().unwrap());
    let mut state = 1;
    let mut out = io::stdout().lock();
    for number in 0..n {
        out.write_all(build_page(&mut state, number).as_bytes())?;
    }
    Ok(())
}
