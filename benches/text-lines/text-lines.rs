// Reads a whole file, and counts its lines and those that end in a `z`.

fn main() {
    let text = std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap();
    let (mut lines, mut marked) = (0, 0);
    for line in text.lines() {
        lines += 1;
        marked += usize::from(line.ends_with('z'));
    }
    println!("{lines} {marked}");
}
