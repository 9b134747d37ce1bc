//! What is done to files and folders by name.

use core::ffi::CStr;

use super::{Descriptor, Errno, File, Result, c, call};

const O_WRONLY: i32 = 0o1;
const O_CREAT: i32 = 0o100;
const O_TRUNC: i32 = 0o1000;
const O_APPEND: i32 = 0o2000;
const O_CLOEXEC: i32 = 0o2_000_000;
const F_OK: i32 = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    /// Creates the file, or empties it.
    Replace,
    /// Creates the file, or writes at its end.
    Append,
}

pub fn open(path: &CStr, access: Access) -> Result<File> {
    let flags = match access {
        Access::Read => 0,
        Access::Replace => O_WRONLY | O_CREAT | O_TRUNC,
        Access::Append => O_WRONLY | O_CREAT | O_APPEND,
    };
    // SAFETY: the path is a C string, and the mode is there for `O_CREAT`.
    let fd = call(|| unsafe { c::open(path.as_ptr(), flags | O_CLOEXEC, 0o666u32) })?;
    Ok(File(Descriptor(fd as i32)))
}

pub fn exists(path: &CStr) -> bool {
    // SAFETY: the path is a C string.
    call(|| unsafe { c::access(path.as_ptr(), F_OK) }).is_ok()
}

/// Visits each name in a folder, other than `.` and `..`.
pub fn list(path: &CStr, mut visit: impl FnMut(&CStr)) -> Result<()> {
    // SAFETY: the folder is open until `closedir`, and each entry is used before the next is read.
    unsafe {
        let folder = c::opendir(path.as_ptr());
        if folder.is_null() {
            return Err(Errno::last());
        }
        let errno = loop {
            // Only `errno` tells the end from a failure.
            Errno::clear();
            let entry = c::readdir(folder);
            if entry.is_null() {
                break Errno::last();
            }
            let name = CStr::from_ptr((&raw const (*entry).name).cast());
            if name != c"." && name != c".." {
                visit(name);
            }
        };
        c::closedir(folder);
        if errno == Errno(0) { Ok(()) } else { Err(errno) }
    }
}
