//! From the bytes of a file to text whose lines end in `\n`, and back.

/// The most bytes that one source file may hold.
pub const MAX_FILE_SIZE: usize = 32 << 20;

const BYTE_ORDER_MARK: char = '\u{FEFF}';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf8WithMark,
    Utf16LittleEndian,
    Utf16BigEndian,
}

pub struct Decoded {
    /// After a flaw, only as much as helps to show it.
    pub text: String,
    pub encoding: Encoding,
    /// Why the file is not source text, and the offset in `text` at which that shows.
    pub flaw: Option<(Flaw, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    TooLarge,
    NotUtf8 { byte: u8 },
    BrokenUtf16,
    UnmarkedUtf16,
    Utf32,
    Binary,
}

pub fn decode(bytes: &[u8]) -> Decoded {
    match bytes {
        _ if bytes.len() > MAX_FILE_SIZE => refuse(Flaw::TooLarge),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => refuse(Flaw::Utf32),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, Encoding::Utf16LittleEndian, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, Encoding::Utf16BigEndian, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest, Encoding::Utf8WithMark),
        // A program starts with ASCII, which the wider encodings pad with zeros.
        [1..=0x7F, 0, 0, 0, ..] | [0, 0, 0, 1..=0x7F, ..] => refuse(Flaw::Utf32),
        [1..=0x7F, 0, ..] | [0, 1..=0x7F, ..] => refuse(Flaw::UnmarkedUtf16),
        [0, ..] => refuse(Flaw::Binary),
        _ => utf8(bytes, Encoding::Utf8),
    }
}

impl Encoding {
    pub fn encode(self, text: &str) -> Vec<u8> {
        let marked = || format!("{BYTE_ORDER_MARK}{text}");
        let wide = |bytes: fn(u16) -> [u8; 2]| marked().encode_utf16().flat_map(bytes).collect();
        match self {
            Encoding::Utf8 => text.into(),
            Encoding::Utf8WithMark => marked().into(),
            Encoding::Utf16LittleEndian => wide(u16::to_le_bytes),
            Encoding::Utf16BigEndian => wide(u16::to_be_bytes),
        }
    }
}

fn refuse(flaw: Flaw) -> Decoded {
    Decoded { text: String::new(), encoding: Encoding::Utf8, flaw: Some((flaw, 0)) }
}

fn utf8(bytes: &[u8], encoding: Encoding) -> Decoded {
    match str::from_utf8(bytes) {
        Ok(text) => Decoded { text: unify_line_ends(text), encoding, flaw: None },
        Err(_) if bytes.contains(&0) => refuse(Flaw::Binary),
        Err(error) => {
            let (valid, rest) = bytes.split_at(error.valid_up_to());
            let mut text = unify_line_ends(&String::from_utf8_lossy(valid));
            let flaw = Some((Flaw::NotUtf8 { byte: rest[0] }, text.len()));
            text += &unify_line_ends(&String::from_utf8_lossy(rest));
            Decoded { text, encoding, flaw }
        }
    }
}

fn utf16(bytes: &[u8], encoding: Encoding, unit: fn([u8; 2]) -> u16) -> Decoded {
    let (pairs, odd_byte) = bytes.as_chunks();
    let characters = char::decode_utf16(pairs.iter().copied().map(unit));
    let valid: String = characters.map_while(Result::ok).collect();
    let whole = odd_byte.is_empty() && valid.encode_utf16().count() == pairs.len();
    let text = unify_line_ends(&valid);
    let flaw = (!whole).then_some((Flaw::BrokenUtf16, text.len()));
    Decoded { text, encoding, flaw }
}

fn unify_line_ends(text: &str) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
}
