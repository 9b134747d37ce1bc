//! File names, arguments and environment values, which to the system are any bytes but NUL.
//!
//! A byte that is not part of valid UTF-8 is held in a string as a private-use character, and turns
//! back into that byte on the way out. A name that really spells one of those characters is held as
//! the stand-ins of its bytes, so every name survives the round trip.

use alloc::ffi::CString;
use alloc::vec::Vec;

use super::Sink;
use crate::array::Bytes;
use crate::system::{Errno, Result};
use crate::text::{Str, to_char};

/// A byte's stand-in is this plus the byte, which is 0x80 or more.
const STAND_IN_BASE: u32 = 0x10_FE00;
/// What the UTF-8 of every stand-in starts with.
const STAND_IN_LEAD: u8 = 0xF4;

fn byte_behind(character: char) -> Option<u8> {
    u8::try_from(u32::from(character).wrapping_sub(STAND_IN_BASE)).ok().filter(|&byte| byte >= 0x80)
}

pub fn from_system(name: &[u8]) -> Str {
    if name.is_ascii() {
        return Str::lossy(name);
    }
    let mut text = Str::EMPTY;
    append_from_system(&mut text, name);
    text
}

pub fn append_from_system(text: &mut Str, name: &[u8]) {
    let push_stand_ins = |text: &mut Str, bytes: &[u8]| {
        bytes.iter().for_each(|&byte| text.push(to_char(STAND_IN_BASE as i32 + i32::from(byte))));
    };
    for chunk in name.utf8_chunks() {
        for character in chunk.valid().chars() {
            match byte_behind(character) {
                Some(_) => push_stand_ins(text, character.encode_utf8(&mut [0; 4]).as_bytes()),
                None => text.push(character),
            }
        }
        push_stand_ins(text, chunk.invalid());
    }
}

/// A name that holds a NUL would mean another name to C, so it is refused.
#[inline(never)]
pub fn to_system(name: &str) -> Result<CString> {
    let mut bytes = Vec::with_capacity(name.len() + 1);
    append_to_system(&mut bytes, name);
    CString::new(bytes).map_err(|_| Errno::HOLDS_NUL)
}

pub fn bytes_append_name(target: &mut Bytes, name: Str) {
    append_to_system(target, name.as_str());
}

pub fn append_to_system(sink: &mut impl Sink, name: &str) {
    if !name.as_bytes().contains(&STAND_IN_LEAD) {
        return sink.extend(name.as_bytes());
    }
    for character in name.chars() {
        match byte_behind(character) {
            Some(byte) => sink.extend(&[byte]),
            None => sink.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
}
