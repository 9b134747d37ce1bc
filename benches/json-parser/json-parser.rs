//! Parses a JSON document into a tree n times, by recursive descent. It has no escapes or spaces.

use std::fmt::Write;

use rustc_hash::FxHashMap;

enum Value {
    Null,
    Bool(bool),
    Number(f64),
    Text(String),
    List(Vec<Value>),
    Object(FxHashMap<String, Value>),
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
}

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn random_word(state: &mut u64) -> String {
    let length = 3 + random_below(state, 8);
    (0..length).map(|_| char::from(b'a' + random_below(state, 26) as u8)).collect()
}

impl Parser<'_> {
    fn eat(&mut self, c: u8) -> bool {
        let found = self.text.as_bytes().get(self.at) == Some(&c);
        self.at += usize::from(found);
        found
    }

    fn quoted(&mut self) -> String {
        let start = self.at;
        while self.text.as_bytes()[self.at] != b'"' {
            self.at += 1;
        }
        self.at += 1;
        self.text[start..self.at - 1].to_owned()
    }

    fn word(&mut self) -> Option<Value> {
        let start = self.at;
        while !matches!(self.text.as_bytes()[self.at], b',' | b'}' | b']') {
            self.at += 1;
        }
        Some(match &self.text[start..self.at] {
            "null" => Value::Null,
            "true" => Value::Bool(true),
            "false" => Value::Bool(false),
            digits => Value::Number(digits.parse().ok()?),
        })
    }

    fn value(&mut self) -> Option<Value> {
        if self.eat(b'"') {
            Some(Value::Text(self.quoted()))
        } else if self.eat(b'[') {
            let mut items = Vec::new();
            while !self.eat(b']') {
                items.push(self.value()?);
                self.eat(b',');
            }
            Some(Value::List(items))
        } else if self.eat(b'{') {
            let mut members = FxHashMap::default();
            while self.eat(b'"') {
                let key = self.quoted();
                self.eat(b':');
                members.insert(key, self.value()?);
                self.eat(b',');
            }
            self.eat(b'}').then_some(Value::Object(members))
        } else {
            self.word()
        }
    }
}

fn total(value: &Value) -> f64 {
    match value {
        Value::Null => 0.0,
        Value::Bool(truth) => f64::from(*truth),
        Value::Number(number) => *number,
        Value::Text(text) => text.len() as f64,
        Value::List(items) => items.iter().map(total).sum(),
        Value::Object(members) => members.values().map(total).sum(),
    }
}

fn main() {
    let n: usize = std::env::args().nth(1).map_or(1, |size| size.parse().unwrap());
    let mut state = 1;
    let mut text = String::from("[");
    for id in 0..5000 {
        let (name, tag) = (random_word(&mut state), random_word(&mut state));
        let (score, active, x) = (random_below(&mut state, 1000), id % 3 == 0, id % 97);
        write!(text, r#"{{"id":{id},"name":"{name}","email":"{name}.{tag}@example.org","#).unwrap();
        write!(text, r#""score":{score}.25,"active":{active},"#).unwrap();
        write!(text, r#""tags":["{tag}","new"],"place":{{"x":{x},"y":null}}}},"#).unwrap();
    }
    text += "null]";
    let sum: f64 = (0..n).map(|_| total(&Parser { text: &text, at: 0 }.value().unwrap())).sum();
    println!("{sum:.2}");
}
