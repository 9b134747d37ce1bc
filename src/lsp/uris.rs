//! The protocol's names for files.

use std::collections::HashMap;
use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A buffer that is no file gets its URI as its path, which names no file either.
pub fn path_of(uri: &Uri) -> PathBuf {
    if uri.scheme().is_none_or(|scheme| !scheme.eq_lowercase("file")) {
        return uri.as_str().into();
    }
    OsString::from_vec(percent_decode_str(uri.path().as_str()).collect()).into()
}

pub fn uri_of(path: &Path) -> Uri {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let uri = format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED));
    uri.parse().expect("every special character is escaped")
}

/// Some editors leave characters such as `[` and `é` unescaped, which a [`Uri`] cannot hold. They
/// get an escaped stand-in on the way in, and their own spelling back on the way out.
#[derive(Default)]
pub struct Spellings {
    originals: HashMap<String, String>,
}

impl Spellings {
    pub fn escape_in(&mut self, message: &mut Value) {
        for_each_uri(message, &mut |uri| {
            let Some((scheme, rest)) = uri.split_once(':') else { return };
            // In the name of a file, `#` and `?` are characters like any other.
            if uri.parse::<Uri>().is_err() || rest.contains(['#', '?']) {
                let rest: Vec<u8> = percent_decode_str(rest).collect();
                let escaped = format!("{scheme}:{}", percent_encode(&rest, ESCAPED));
                self.originals.insert(escaped.clone(), std::mem::replace(uri, escaped));
            }
        });
    }

    pub fn original<'a>(&'a self, uri: &'a str) -> &'a str {
        self.originals.get(uri).map_or(uri, String::as_str)
    }

    pub fn restore_in(&self, message: &mut Value) {
        if !self.originals.is_empty() {
            for_each_uri(message, &mut |uri| *uri = self.original(uri).to_owned());
        }
    }
}

fn for_each_uri(value: &mut Value, visit: &mut impl FnMut(&mut String)) {
    match value {
        Value::Array(elements) => elements.iter_mut().for_each(|it| for_each_uri(it, visit)),
        Value::Object(fields) => {
            for (name, field) in fields {
                match (name.as_str(), field) {
                    ("uri" | "rootUri", Value::String(uri)) => visit(uri),
                    ("changes", Value::Object(by_uri)) => {
                        for (mut uri, edits) in std::mem::take(by_uri) {
                            visit(&mut uri);
                            by_uri.insert(uri, edits);
                        }
                    }
                    (_, field) => for_each_uri(field, visit),
                }
            }
        }
        _ => {}
    }
}
