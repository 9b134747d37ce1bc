//! Letters and their case, as Unicode has them.

use super::{Str, to_char};

pub fn text_lower(text: Str) -> Str {
    // This one letter has another lower case at the end of a word.
    if !text.is_ascii() && text.as_str().contains('Σ') {
        return Str::from(text.as_str().to_lowercase().as_str());
    }
    convert(text, u8::to_ascii_lowercase, char::to_lowercase)
}

pub fn text_upper(text: Str) -> Str {
    convert(text, u8::to_ascii_uppercase, char::to_uppercase)
}

fn convert<Converted: Iterator<Item = char>>(
    text: Str,
    ascii: impl Fn(&u8) -> u8,
    unicode: impl Fn(char) -> Converted,
) -> Str {
    if text.is_ascii() {
        let mut converted = Str::new(text.bytes(), text.size());
        converted.bytes_mut().iter_mut().for_each(|byte| *byte = ascii(byte));
        return converted;
    }
    let mut converted = Str::EMPTY;
    text.as_str().chars().flat_map(unicode).for_each(|character| converted.push(character));
    converted
}

pub fn char_is_alphabetic(code: i32) -> bool {
    to_char(code).is_alphabetic()
}

pub fn char_lower(code: i32) -> i32 {
    convert_one(code, char::to_lowercase)
}

pub fn char_upper(code: i32) -> i32 {
    convert_one(code, char::to_uppercase)
}

/// A character whose other case is several characters, such as `ß`, stays as it is.
fn convert_one<Converted: ExactSizeIterator<Item = char>>(
    code: i32,
    unicode: impl Fn(char) -> Converted,
) -> i32 {
    let converted = char::from_u32(code as u32).map(unicode).filter(|found| found.len() == 1);
    converted.and_then(|mut found| found.next()).map_or(code, |character| character as i32)
}
