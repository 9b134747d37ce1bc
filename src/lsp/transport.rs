//! Messages on standard input and output. No input, however broken, ends the stream of them.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use serde_json::Value;

use super::buffer::SURROGATE_MARK;
use crate::driver::streams::Blocking;

const LENGTH_HEADER: &str = "content-length:";

/// The body of each message. A thread reads ahead, so that the server can tell when edits queue up.
pub fn listen() -> Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut input = BufReader::new(Blocking(io::stdin()));
        std::iter::from_fn(|| read_body(&mut input)).try_for_each(|body| sender.send(body))
    });
    receiver
}

pub fn send(mut message: Value) -> io::Result<()> {
    message["jsonrpc"] = "2.0".into();
    let (body, mut output) = (message.to_string(), Blocking(io::stdout().lock()));
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

/// `None` at the end of the input. Whatever precedes a length header is skipped, which finds the
/// next message after one whose length was missing or wrong.
fn read_body(input: &mut impl BufRead) -> Option<String> {
    let mut length = None;
    let length = loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (line.rsplit_once(LENGTH_HEADER), length) {
            // A length that is no number gives an empty body, and so an error reply.
            (Some((_, digits)), _) => length = Some(digits.trim().parse().unwrap_or(0)),
            (None, Some(length)) if line.trim().is_empty() => break length,
            _ => {}
        }
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(String::from_utf8_lossy(&body).into())
}

pub fn parse(body: &str) -> serde_json::Result<Value> {
    serde_json::from_str(body).or_else(|_| serde_json::from_str(&mark_surrogates(body)))
}

/// An editor that works in UTF-16 may send half of a character, which no Rust string can hold. So
/// each escaped half, such as `\ud83d`, becomes [`SURROGATE_MARK`] and its four digits.
fn mark_surrogates(json: &str) -> String {
    let is_surrogate = |escape: &str| {
        let unit = escape.get(2..6).and_then(|digits| u16::from_str_radix(digits, 16).ok());
        escape.starts_with("\\u") && matches!(unit, Some(0xD800..=0xDFFF))
    };
    let (mut marked, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        let (before, escape) = rest.split_at(at);
        let (head, tail) = escape.split_at_checked(2).unwrap_or((escape, ""));
        marked += before;
        marked += if is_surrogate(escape) { SURROGATE_MARK } else { head };
        rest = tail;
    }
    marked + rest
}
