//! How the bytes of an input spell its text.

use crate::libc;
use crate::text::Str;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16 { is_big_endian: bool },
}

const BYTE_ORDER_MARKS: [(&[u8], Encoding); 3] = [
    (b"\xEF\xBB\xBF", Encoding::Utf8),
    (b"\xFF\xFE", Encoding::Utf16 { is_big_endian: false }),
    (b"\xFE\xFF", Encoding::Utf16 { is_big_endian: true }),
];

impl Encoding {
    /// The encoding of an input that starts so, and the size of its byte-order mark.
    pub fn detect(start: &[u8]) -> (Encoding, usize) {
        let marked = BYTE_ORDER_MARKS.iter().find(|(mark, _)| start.starts_with(mark));
        marked.map_or((Encoding::Utf8, 0), |&(mark, encoding)| (encoding, mark.len()))
    }

    /// Whether more bytes could change what `detect` says.
    pub fn is_undecided(start: &[u8]) -> bool {
        BYTE_ORDER_MARKS.iter().any(|(mark, _)| mark.len() > start.len() && mark.starts_with(start))
    }

    /// The size of the first line with its line feed. The first `searched` bytes are known to hold
    /// no whole line.
    #[inline(always)]
    pub fn line_size(self, bytes: &[u8], searched: usize) -> Option<usize> {
        match self {
            Encoding::Utf8 => Some(searched + libc::find_byte(bytes.get(searched..)?, b'\n')? + 1),
            Encoding::Utf16 { is_big_endian } => {
                let start = searched & !1;
                let mut rest = units(bytes.get(start..)?, is_big_endian);
                Some(start + 2 * (rest.position(|unit| unit == b'\n'.into())? + 1))
            }
        }
    }

    /// A line without its LF or CRLF.
    #[inline(always)]
    pub fn without_line_end(self, line: &[u8]) -> &[u8] {
        let (line_feed, carriage_return): (&[u8], &[u8]) = match self {
            Encoding::Utf8 => {
                let ([text @ .., b'\r', b'\n'] | [text @ .., b'\n'] | text) = line;
                return text;
            }
            Encoding::Utf16 { .. } if line.len() % 2 == 1 => return line,
            Encoding::Utf16 { is_big_endian: false } => (b"\n\0", b"\r\0"),
            Encoding::Utf16 { is_big_endian: true } => (b"\0\n", b"\0\r"),
        };
        let text = line.strip_suffix(line_feed);
        text.map_or(line, |text| text.strip_suffix(carriage_return).unwrap_or(text))
    }

    /// How many of the bytes can be decoded without cutting a character that may go on after them.
    pub fn whole_size(self, bytes: &[u8]) -> usize {
        match self {
            Encoding::Utf8 => {
                let is_cut =
                    |&back: &usize| bytes[bytes.len() - back].leading_ones() as usize > back;
                bytes.len() - (1..=bytes.len().min(3)).find(is_cut).unwrap_or(0)
            }
            Encoding::Utf16 { is_big_endian } => {
                let last = units(bytes, is_big_endian).next_back().unwrap_or(0);
                (bytes.len() & !1) - if (0xD800..0xDC00).contains(&last) { 2 } else { 0 }
            }
        }
    }

    /// Reads what is invalid as U+FFFD.
    #[inline(always)]
    pub fn decode(self, bytes: &[u8]) -> Str {
        match self {
            Encoding::Utf8 => Str::lossy(bytes),
            Encoding::Utf16 { is_big_endian } => decode_utf16(bytes, is_big_endian),
        }
    }
}

#[inline(never)]
fn decode_utf16(bytes: &[u8], is_big_endian: bool) -> Str {
    let mut text = Str::EMPTY;
    for decoded in char::decode_utf16(units(bytes, is_big_endian)) {
        text.push(decoded.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    if bytes.len() % 2 == 1 {
        text.push(char::REPLACEMENT_CHARACTER);
    }
    text
}

fn units(bytes: &[u8], is_big_endian: bool) -> impl DoubleEndedIterator<Item = u16> {
    let unit = if is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    bytes.as_chunks().0.iter().map(move |&pair| unit(pair))
}
