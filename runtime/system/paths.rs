//! What is done to files and folders by name.

use core::ffi::CStr;

use super::info::AT_SYMLINK_NOFOLLOW;
use super::{Descriptor, Errno, File, Info, Result, c, call};

const O_WRONLY: i32 = 0o1;
const O_CREAT: i32 = 0o100;
const O_EXCL: i32 = 0o200;
const O_TRUNC: i32 = 0o1000;
const O_APPEND: i32 = 0o2000;
pub(super) const O_CLOEXEC: i32 = 0o2_000_000;
const F_OK: i32 = 0;
const PATH_MAX: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    /// Creates the file, or empties it.
    Replace,
    /// Creates the file, or writes at its end.
    Append,
    /// Creates the file, or fails.
    New,
}

pub fn open(path: &CStr, access: Access) -> Result<File> {
    open_with_mode(path, access, 0o666)
}

/// `mode` holds the permissions of a file that this creates, before the umask.
pub fn open_with_mode(path: &CStr, access: Access, mode: u32) -> Result<File> {
    let flags = match access {
        Access::Read => 0,
        Access::Replace => O_WRONLY | O_CREAT | O_TRUNC,
        Access::Append => O_WRONLY | O_CREAT | O_APPEND,
        Access::New => O_WRONLY | O_CREAT | O_EXCL,
    };
    // SAFETY: the path is a C string, and the mode is there for `O_CREAT`.
    let fd = call(|| unsafe { c::open(path.as_ptr(), flags | O_CLOEXEC, mode) })?;
    Ok(File(Descriptor(fd as i32)))
}

pub fn exists(path: &CStr) -> bool {
    // SAFETY: the path is a C string.
    call(|| unsafe { c::access(path.as_ptr(), F_OK) }).is_ok()
}

pub fn info(path: &CStr, follows_link: bool) -> Result<Info> {
    Info::of(Descriptor::CURRENT_FOLDER, path, if follows_link { 0 } else { AT_SYMLINK_NOFOLLOW })
}

/// Calls `action` with the absolute form of a path, which holds no link.
pub fn resolve<T>(path: &CStr, action: impl FnOnce(&CStr) -> T) -> Result<T> {
    let mut room = [0; PATH_MAX];
    // SAFETY: the path is a C string, and the result is null or one in `room`, which is large enough.
    unsafe {
        let resolved = c::realpath(path.as_ptr(), room.as_mut_ptr());
        if resolved.is_null() { Err(Errno::last()) } else { Ok(action(CStr::from_ptr(resolved))) }
    }
}

pub fn rename(from: &CStr, to: &CStr) -> Result<()> {
    // SAFETY: the paths are C strings.
    call(|| unsafe { c::rename(from.as_ptr(), to.as_ptr()) }).map(drop)
}

pub fn make_folder(path: &CStr, mode: u32) -> Result<()> {
    // SAFETY: the path is a C string.
    call(|| unsafe { c::mkdir(path.as_ptr(), mode) }).map(drop)
}
