//! Open folders, and what is done to the names in them.

use core::ffi::CStr;
use core::mem::forget;
use core::ptr::NonNull;

use super::paths::O_CLOEXEC;
use super::{Descriptor, Errno, File, Result, c, call, program};

const AT_REMOVEDIR: i32 = 0x200;
const DT_UNKNOWN: u8 = 0;
const DT_DIR: u8 = 4;

pub struct Folder(NonNull<u8>);

impl Folder {
    pub fn open(path: &CStr) -> Result<Folder> {
        // SAFETY: the path is a C string.
        NonNull::new(unsafe { c::opendir(path.as_ptr()) }).map(Folder).ok_or_else(Errno::last)
    }

    /// Fails if the name is a link.
    pub fn open_inside(parent: Descriptor, name: &CStr) -> Result<Folder> {
        // `O_DIRECTORY | O_NOFOLLOW`, whose values differ between the targets.
        let flags = O_CLOEXEC | if program::is_aarch64() { 0o140_000 } else { 0o600_000 };
        // SAFETY: the name is a C string.
        let fd = call(|| unsafe { c::openat(parent.0, name.as_ptr(), flags) })?;
        let file = File(Descriptor(fd as i32));
        // SAFETY: the descriptor is ours, and the folder takes it over.
        let folder = NonNull::new(unsafe { c::fdopendir(file.0.0) }).ok_or_else(Errno::last)?;
        forget(file);
        Ok(Folder(folder))
    }

    pub fn descriptor(&self) -> Descriptor {
        // SAFETY: the folder is open.
        Descriptor(unsafe { c::dirfd(self.0.as_ptr()) })
    }

    /// Visits each name other than `.` and `..`, with whether it is a folder, if that is known.
    pub fn list(&mut self, mut visit: impl FnMut(&CStr, Option<bool>)) -> Result<()> {
        loop {
            // Only `errno` tells the end from a failure.
            Errno::clear();
            // SAFETY: the folder is open, and each entry is used before the next is read.
            let (name, kind) = unsafe {
                let entry = c::readdir(self.0.as_ptr());
                if entry.is_null() {
                    return if Errno::last() == Errno(0) { Ok(()) } else { Err(Errno::last()) };
                }
                (CStr::from_ptr((&raw const (*entry).name).cast()), (*entry).kind)
            };
            if name != c"." && name != c".." {
                visit(name, (kind != DT_UNKNOWN).then_some(kind == DT_DIR));
            }
        }
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // SAFETY: the folder is open, and is not used again.
        unsafe { c::closedir(self.0.as_ptr()) };
    }
}

impl Descriptor {
    /// Stands for the working folder in the methods below.
    pub const CURRENT_FOLDER: Descriptor = Descriptor(-100);

    /// Removes anything but a folder from this folder. It follows no link.
    pub fn remove_file(self, name: &CStr) -> Result<()> {
        self.unlink(name, 0)
    }

    /// Removes an empty folder from this folder.
    pub fn remove_folder(self, name: &CStr) -> Result<()> {
        self.unlink(name, AT_REMOVEDIR)
    }

    fn unlink(self, name: &CStr, flags: i32) -> Result<()> {
        // SAFETY: the name is a C string.
        call(|| unsafe { c::unlinkat(self.0, name.as_ptr(), flags) }).map(drop)
    }
}
