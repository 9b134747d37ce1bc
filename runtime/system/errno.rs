//! Why a system call failed.

use core::ffi::CStr;

use super::c;

/// An error number of the C library.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Errno(pub i32);

impl Errno {
    pub const INTERRUPTED: Errno = Errno(4);
    pub const WOULD_BLOCK: Errno = Errno(11);
    pub const NO_SPACE: Errno = Errno(28);
    pub const BROKEN_PIPE: Errno = Errno(32);
    /// The runtime's own, for a name that C would cut short.
    pub const HOLDS_NUL: Errno = Errno(-1);

    pub(super) fn last() -> Errno {
        // SAFETY: the C library returns this thread's `errno`.
        Errno(unsafe { *c::__errno_location() })
    }

    pub(super) fn clear() {
        // SAFETY: as in `last`.
        unsafe { *c::__errno_location() = 0 }
    }

    /// Use the result before the next call.
    pub fn describe(self) -> &'static [u8] {
        if self == Errno::HOLDS_NUL {
            return b"The name holds a NUL character";
        }
        // SAFETY: `strerror` returns a C string for any number.
        unsafe { CStr::from_ptr(c::strerror(self.0)).to_bytes() }
    }
}
