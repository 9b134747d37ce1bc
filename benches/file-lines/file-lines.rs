// Streams the lines of a file, and counts them and those that end in a `z`. One string serves every
// line.

use std::fs::File;
use std::io::{BufRead, BufReader};

fn main() {
    let file = File::open(std::env::args().nth(1).unwrap()).unwrap();
    let mut reader = BufReader::with_capacity(64 << 10, file);
    let (mut lines, mut marked, mut line) = (0, 0, String::new());
    while reader.read_line(&mut line).unwrap() > 0 {
        lines += 1;
        marked += usize::from(line.trim_end_matches(['\r', '\n']).ends_with('z'));
        line.clear();
    }
    println!("{lines} {marked}");
}
