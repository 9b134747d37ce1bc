//! The dependency file that make and ninja read.

use std::path::Path;

/// One rule: `targets` depend on `sources`. Each imported file also gets an empty rule, so that
/// make does not stop when it has been removed.
pub fn depfile(targets: &[&Path], sources: &[&Path]) -> Vec<u8> {
    let list =
        |paths: &[&Path]| paths.iter().map(|path| escape(path)).collect::<Vec<_>>().join(&b' ');
    let mut text = [list(targets), list(sources)].join(&b": "[..]);
    text.push(b'\n');
    for import in sources.iter().skip(1) {
        text.extend(escape(import));
        text.extend(b":\n");
    }
    text
}

fn escape(path: &Path) -> Vec<u8> {
    let mut escaped = Vec::new();
    for &byte in path.as_os_str().as_encoded_bytes() {
        match byte {
            b' ' | b'#' | b':' => escaped.push(b'\\'),
            b'$' => escaped.push(b'$'),
            _ => {}
        }
        escaped.push(byte);
    }
    escaped
}
