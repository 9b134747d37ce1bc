// Parses a CSV file into memory 20 times, and counts the rows of one city.

fn main() {
    let text = std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap();
    let mut total = 0;
    for _ in 0..20 {
        let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
        let rows: Vec<csv::StringRecord> = reader.into_records().map(Result::unwrap).collect();
        total += rows.iter().filter(|row| &row[2] == "Kraków").count();
    }
    println!("{total}");
}
