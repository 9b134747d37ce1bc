// Parses a JSON file into a tree 20 times, and counts the values in it.

use serde_json::Value;

fn count(value: &Value) -> usize {
    1 + match value {
        Value::Array(elements) => elements.iter().map(count).sum(),
        Value::Object(members) => members.values().map(count).sum(),
        _ => 0,
    }
}

fn main() {
    let text = std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap();
    let total: usize = (0..20).map(|_| count(&serde_json::from_str(&text).unwrap())).sum();
    println!("{total}");
}
