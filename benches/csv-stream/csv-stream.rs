// Streams a CSV file 20 times, and counts the rows of one city. One record serves every row.

fn main() {
    let path = std::env::args().nth(1).unwrap();
    let (mut total, mut row) = (0, csv::StringRecord::new());
    for _ in 0..20 {
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_path(&path).unwrap();
        while reader.read_record(&mut row).unwrap() {
            total += usize::from(&row[2] == "Kraków");
        }
    }
    println!("{total}");
}
