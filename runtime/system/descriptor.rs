//! Open files, pipes and terminals.

use core::mem::ManuallyDrop;
use core::ops::Deref;

use super::{Errno, Result, c, call};

pub(super) const READABLE: i16 = 1;
pub(super) const WRITABLE: i16 = 4;
const SEEK_SET: i32 = 0;
const SEEK_END: i32 = 2;

/// A file descriptor that someone else keeps open. Transfers wait even if it is non-blocking.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Descriptor(pub(super) i32);

impl Descriptor {
    pub const INPUT: Descriptor = Descriptor(0);
    pub const OUTPUT: Descriptor = Descriptor(1);
    pub const ERRORS: Descriptor = Descriptor(2);

    /// Reads once, and returns the size, which is 0 only at the end.
    ///
    /// # Safety
    /// `start` has room for `size` bytes.
    pub unsafe fn read(self, start: *mut u8, size: usize) -> Result<usize> {
        // SAFETY: the caller's promise.
        self.transfer(READABLE, || unsafe { c::read(self.0, start, size) })
    }

    #[inline(never)]
    pub fn write_all(self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            // SAFETY: the pointer and size are those of a slice.
            let write = || unsafe { c::write(self.0, bytes.as_ptr(), bytes.len()) };
            match self.transfer(WRITABLE, write)? {
                0 => return Err(Errno::NO_SPACE),
                written => bytes = bytes.get(written..).unwrap_or_default(),
            }
        }
        Ok(())
    }

    fn transfer(self, events: i16, mut attempt: impl FnMut() -> i64) -> Result<usize> {
        loop {
            match call(&mut attempt) {
                Err(Errno::WOULD_BLOCK) => {
                    // SAFETY: one descriptor is passed, and counted.
                    unsafe { c::poll(&mut c::PollFd { fd: self.0, events, revents: 0 }, 1, -1) };
                }
                result => return result,
            }
        }
    }

    pub fn is_terminal(self) -> bool {
        c::isatty(self.0) == 1
    }

    /// Waits until what has been written is on the disk.
    pub fn sync(self) -> Result<()> {
        call(|| c::fsync(self.0)).map(drop)
    }

    pub fn seek(self, offset: i64) -> Result<()> {
        call(|| c::lseek(self.0, offset, SEEK_SET)).map(drop)
    }

    /// Returns the size of the file.
    pub(super) fn seek_to_end(self) -> Result<usize> {
        call(|| c::lseek(self.0, 0, SEEK_END))
    }
}

/// A file descriptor that is closed when this is dropped.
pub struct File(pub(super) Descriptor);

impl File {
    /// Some file systems report a failed write only here.
    pub fn close(self) -> Result<()> {
        // SAFETY: the descriptor is ours, and is not closed again.
        let failed = unsafe { c::close(ManuallyDrop::new(self).0.0) } != 0;
        // Linux closes the file even on `EINTR`.
        if failed && Errno::last() != Errno::INTERRUPTED { Err(Errno::last()) } else { Ok(()) }
    }
}

impl Deref for File {
    type Target = Descriptor;

    fn deref(&self) -> &Descriptor {
        &self.0
    }
}

impl Drop for File {
    fn drop(&mut self) {
        // SAFETY: the descriptor is ours.
        unsafe { c::close(self.0.0) };
    }
}
