//! Builds n pages of a report, each as one string of formatted rows, and prints them.

use std::io::{self, Write};

const ROWS: usize = 1000;
const COLOURS: [&str; 7] = ["red", "orange", "yellow", "green", "blue", "indigo", "violet"];

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn build_page(state: &mut u64, number: usize) -> String {
    let mut page = format!("page {number}\n");
    let mut balance = 0;
    let mut digits = itoa::Buffer::new();
    for row in 0..ROWS {
        let colour = COLOURS[random_below(state, COLOURS.len())];
        let change = random_below(state, 200001) as i64 - 100000;
        balance += change;
        page += digits.format(number * ROWS + row);
        page.push(',');
        page += colour;
        page.push(',');
        page += digits.format(change);
        page.push(',');
        page += digits.format(balance);
        page.push('\n');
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
