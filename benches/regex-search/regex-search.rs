// Finds every match of a pattern that has no literal to skip to, 5 times, and sums their lengths.

fn main() {
    let text = std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap();
    let pattern = regex::Regex::new(r"[a-h]\w{8,}\s+[m-z]\w+").unwrap();
    let mut total = 0;
    for _ in 0..5 {
        total += pattern.find_iter(&text).map(|found| found.as_str().chars().count()).sum::<usize>();
    }
    println!("{total}");
}
