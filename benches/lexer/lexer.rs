//! Splits source text into tokens, n times. About one character in 50 is not ASCII.

const PIECES: [&str; 14] = [
    "let",
    "total",
    "index",
    "=",
    "+",
    "(",
    ")",
    "1024",
    "7",
    "buffer_size",
    "while",
    "café",
    ";",
    "x",
];

#[derive(PartialEq)]
enum Kind {
    Name,
    Number,
    Symbol,
}

struct Token<'a> {
    kind: Kind,
    text: &'a str,
}

fn random_below(state: &mut u64, limit: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % limit
}

fn tokenize(source: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut characters = source.char_indices().peekable();
    while let Some((start, c)) = characters.next() {
        let kind = if c.is_alphabetic() {
            while characters.next_if(|&(_, c)| c.is_alphabetic() || c == '_').is_some() {}
            Kind::Name
        } else if c.is_ascii_digit() {
            while characters.next_if(|&(_, c)| c.is_ascii_digit()).is_some() {}
            Kind::Number
        } else if c != ' ' {
            Kind::Symbol
        } else {
            continue;
        };
        let end = characters.peek().map_or(source.len(), |&(at, _)| at);
        tokens.push(Token { kind, text: &source[start..end] });
    }
    tokens
}

fn main() {
    let n: usize = std::env::args().nth(1).map_or(2, |size| size.parse().unwrap());
    let mut state = 1;
    let mut source = String::new();
    for _ in 0..50000 {
        source.push_str(PIECES[random_below(&mut state, PIECES.len())]);
        source.push(' ');
    }
    let (mut keywords, mut numbers, mut all) = (0, 0, 0);
    for _ in 0..n {
        for token in tokenize(&source) {
            all += 1;
            if token.kind == Kind::Number {
                numbers += 1;
            } else if token.text == "let" || token.text == "while" {
                keywords += 1;
            }
        }
    }
    println!("{all} {keywords} {numbers}");
}
