//! The dependency file that make and ninja read.

use std::path::Path;

use super::errors::Error;

/// Make reads a name differently on the two sides of a rule's colon.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Target,
    Prerequisite,
}

const WILDCARDS: &[u8] = b"*?[";

/// One rule: `target` depends on `sources`. Each source but the first also gets an empty rule, so
/// that make does not stop when it has been removed.
pub fn depfile(target: &Path, sources: &[&Path]) -> Result<Vec<u8>, Error> {
    let mut text = escape(target, Side::Target)?;
    text.push(b':');
    for source in sources {
        text.push(b' ');
        text.extend(escape(source, Side::Prerequisite)?);
    }
    text.push(b'\n');
    for import in sources.iter().skip(1) {
        text.extend(escape(import, Side::Target)?);
        text.extend(b":\n");
    }
    Ok(text)
}

fn escape(path: &Path, side: Side) -> Result<Vec<u8>, Error> {
    let name = path.as_os_str().as_encoded_bytes();
    if let Some(character) = obstacle(name) {
        return Err(Error::BeyondMake { path: path.into(), character: character.into() });
    }
    let mut escaped = Vec::new();
    for (at, &byte) in name.iter().enumerate() {
        let is_special = match byte {
            b' ' | b'#' | b':' => true,
            b'%' => side == Side::Target,
            b'|' => side == Side::Prerequisite,
            _ => WILDCARDS.contains(&byte),
        };
        if is_special {
            // Backslashes stand for themselves, except in a run that ends at a special character.
            let run = name[..at].iter().rev().take_while(|&&before| before == b'\\').count();
            escaped.extend(b"\\".repeat(run + 1));
        } else if byte == b'$' {
            escaped.push(b'$');
        }
        escaped.push(byte);
    }
    Ok(escaped)
}

/// A character of the name that make would misread, however it were escaped.
fn obstacle(name: &[u8]) -> Option<u8> {
    let has_wildcard = name.iter().any(|byte| WILDCARDS.contains(byte));
    let is_obstacle = |&(at, &byte): &(usize, &u8)| {
        let is_last = at + 1 == name.len();
        match byte {
            b'=' | b';' | b'\t'..=b'\r' => true,
            // Matching wildcards removes the escapes that the other characters need.
            b'%' => has_wildcard,
            b'\\' => has_wildcard || is_last,
            // A home folder, a member of an archive, and a group of targets.
            b'~' => name[..at].iter().all(|before| b"./".contains(before)) && name[0] != b'/',
            b')' => is_last && name.contains(&b'('),
            b'&' => is_last,
            _ => false,
        }
    };
    name.iter().enumerate().find(is_obstacle).map(|(_, &byte)| byte)
}
