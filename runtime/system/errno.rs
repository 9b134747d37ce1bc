//! Why a system call failed.

use core::ffi::CStr;

use super::c;

/// An error number of the C library.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Errno(pub i32);

impl Errno {
    pub const NOT_FOUND: Errno = Errno(2);
    pub const INTERRUPTED: Errno = Errno(4);
    pub const WOULD_BLOCK: Errno = Errno(11);
    pub const IS_FOLDER: Errno = Errno(21);
    pub const NO_SPACE: Errno = Errno(28);
    pub const BROKEN_PIPE: Errno = Errno(32);
    pub const TIMED_OUT: Errno = Errno(110);
    // The runtime's own, which lie above the kernel's.
    pub const HOLDS_NUL: Errno = Errno(5000);
    pub const CLOSED: Errno = Errno(5001);
    pub const SAME_FILE: Errno = Errno(5002);
    pub const NOT_A_FILE: Errno = Errno(5003);

    pub fn last() -> Errno {
        // SAFETY: the C library returns this thread's `errno`.
        Errno(unsafe { *c::__errno_location() })
    }

    pub fn set(self) {
        // SAFETY: as in `last`.
        unsafe { *c::__errno_location() = self.0 }
    }

    pub(super) fn clear() {
        Errno(0).set();
    }

    /// Use the result before the next call.
    pub fn describe(self) -> &'static [u8] {
        match self {
            Errno::HOLDS_NUL => b"The name holds a NUL character",
            Errno::CLOSED => b"The file has been closed",
            Errno::SAME_FILE => b"They are the same file",
            Errno::NOT_A_FILE => b"Not a regular file",
            // SAFETY: `strerror` returns a C string for any number.
            _ => unsafe { CStr::from_ptr(c::strerror(self.0)).to_bytes() },
        }
    }
}
