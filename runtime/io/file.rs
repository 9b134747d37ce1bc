//! Whole files and folders. The library turns the error numbers into messages.

use super::{BYTE_ORDER_MARK, Errno, Sink, output, read_to_end, with_c_string, write_all};
use crate::array::Bytes;
use crate::libc;
use crate::text::{Str, Unchecked};

fn status(result: Result<(), Errno>) -> i64 {
    result.err().unwrap_or(0).into()
}

fn open(path: *const u8, flags: i32) -> Result<i32, Errno> {
    loop {
        // SAFETY: `with_file` passes a C string, and the mode is there for `O_CREAT`.
        match unsafe { libc::open(path, flags | libc::O_CLOEXEC, 0o666u32) } {
            fd @ 0.. => return Ok(fd),
            _ if libc::errno() == libc::EINTR => {}
            _ => return Err(libc::errno()),
        }
    }
}

fn with_file(
    path: Str,
    flags: i32,
    action: impl FnOnce(i32) -> Result<(), Errno>,
) -> Result<(), Errno> {
    // A device such as `/dev/stdout` or `/dev/stdin` must see what was printed before.
    if path.bytes().starts_with(b"/dev/") {
        output::flush();
    }
    let fd = with_c_string(path, |path| open(path, flags))?;
    let result = action(fd);
    // Some file systems report a failed write only here. Linux closes the file even on `EINTR`.
    // SAFETY: the descriptor is ours.
    if unsafe { libc::close(fd) } != 0 && libc::errno() != libc::EINTR {
        return result.and(Err(libc::errno()));
    }
    result
}

pub fn file_read(path: Str, target: &mut Str) -> i64 {
    let mut text = Unchecked::new();
    let result = with_file(path, libc::O_RDONLY, |fd| read_to_end(fd, &mut text));
    target.replace_with(text.into_lossy(BYTE_ORDER_MARK));
    status(result)
}

pub fn file_read_bytes(path: Str, target: &mut Bytes) -> i64 {
    status(with_file(path, libc::O_RDONLY, |fd| read_to_end(fd, target)))
}

pub fn file_write(path: Str, contents: Str, append: bool) -> i64 {
    store(path, contents.bytes(), append)
}

pub fn file_write_bytes(path: Str, contents: Bytes, append: bool) -> i64 {
    store(path, contents.as_slice(), append)
}

fn store(path: Str, contents: &[u8], append: bool) -> i64 {
    let flags =
        libc::O_WRONLY | libc::O_CREAT | if append { libc::O_APPEND } else { libc::O_TRUNC };
    status(with_file(path, flags, |fd| write_all(fd, contents)))
}

pub fn file_exists(path: Str) -> bool {
    // SAFETY: `path` is a C string.
    with_c_string(path, |path| Ok(unsafe { libc::access(path, libc::F_OK) })) == Ok(0)
}

pub fn folder_list(path: Str, target: &mut Str) -> i64 {
    let mut names = Unchecked::new();
    // SAFETY: `path` is a C string.
    let result = with_c_string(path, |path| unsafe { list(path, &mut names) });
    target.replace_with(names.into_lossy(b""));
    status(result)
}

/// # Safety
/// `path` is a C string.
unsafe fn list(path: *const u8, names: &mut impl Sink) -> Result<(), Errno> {
    // SAFETY: the folder is open until `closedir`, and each entry is copied before the next is read.
    unsafe {
        let folder = libc::opendir(path);
        if folder.is_null() {
            return Err(libc::errno());
        }
        let errno = loop {
            // Only `errno` tells the end from a failure.
            libc::clear_errno();
            let entry = libc::readdir(folder);
            if entry.is_null() {
                break libc::errno();
            }
            let name = libc::c_bytes(entry.add(libc::DIRENT_NAME_OFFSET));
            if name != b"." && name != b".." {
                names.extend(name);
                names.extend(b"/");
            }
        };
        libc::closedir(folder);
        if errno == 0 { Ok(()) } else { Err(errno) }
    }
}
