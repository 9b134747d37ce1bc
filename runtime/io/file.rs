//! Whole files and folders. The library turns the error numbers into messages.

use alloc::ffi::CString;

use super::reader::Reader;
use super::{buffers, names, output, read_to_end, status};
use crate::array::Bytes;
use crate::system::folder::Folder;
use crate::system::paths::{self, Access};
use crate::system::{Descriptor, Result};
use crate::text::Str;

/// Prepares a path for the system, and lets the system see all that this thread has written.
pub fn locate(path: Str) -> Result<CString> {
    // A device such as `/dev/stdout` or `/dev/stdin` must see what was printed before.
    if path.bytes().starts_with(b"/dev/") {
        output::flush();
    }
    buffers::flush();
    names::to_system(path.as_str())
}

fn with_file(path: Str, access: Access, action: impl FnOnce(Descriptor) -> Result<()>) -> i64 {
    let opened = locate(path).and_then(|path| paths::open(&path, access));
    status(opened.and_then(|file| action(*file).and(file.close())))
}

pub fn file_read(path: Str, target: &mut Str) -> i64 {
    with_file(path, Access::Read, |file| Reader::new(file, false).rest_as_text(target))
}

pub fn file_read_bytes(path: Str, target: &mut Bytes) -> i64 {
    with_file(path, Access::Read, |file| read_to_end(file, target))
}

pub fn file_write(path: Str, contents: Str, append: bool) -> i64 {
    store(path, contents.bytes(), append)
}

pub fn file_write_bytes(path: Str, contents: Bytes, append: bool) -> i64 {
    store(path, contents.as_slice(), append)
}

fn store(path: Str, contents: &[u8], append: bool) -> i64 {
    let access = if append { Access::Append } else { Access::Replace };
    with_file(path, access, |file| file.write_all(contents))
}

pub fn file_exists(path: Str) -> bool {
    locate(path).is_ok_and(|path| paths::exists(&path))
}

pub fn folder_list(path: Str, target: &mut Str) -> i64 {
    status(locate(path).and_then(|path| {
        Folder::open(&path)?.list(|name, _| {
            names::append_from_system(target, name.to_bytes());
            target.push('/');
        })
    }))
}
