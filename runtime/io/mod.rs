//! Reading and writing file descriptors, through short transfers and interruptions.

pub mod file;
pub mod input;
pub mod output;

use crate::libc;
use crate::text::Str;

/// An error number of the C library.
pub type Errno = i32;

const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// A growable run of bytes that can be filled in place.
pub trait Sink {
    /// The start and size of the unused space at the end, which has at least `least` bytes.
    fn spare(&mut self, least: usize) -> (*mut u8, usize);

    /// # Safety
    /// The first `size` bytes of the last `spare` have been written.
    unsafe fn advance(&mut self, size: usize);

    fn extend(&mut self, bytes: &[u8]) {
        let (end, _) = self.spare(bytes.len());
        // SAFETY: the spare space is large enough, and no slice can point into it.
        unsafe {
            end.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            self.advance(bytes.len());
        }
    }
}

/// Repeats a transfer until it is neither interrupted nor refused by a non-blocking descriptor.
fn retry(fd: i32, events: i16, mut transfer: impl FnMut() -> isize) -> Result<usize, Errno> {
    loop {
        match usize::try_from(transfer()).map_err(|_| libc::errno()) {
            Err(libc::EINTR) => {}
            Err(libc::EAGAIN) => {
                // SAFETY: one descriptor is passed, and counted.
                unsafe { libc::poll(&mut libc::PollFd { fd, events, revents: 0 }, 1, -1) };
            }
            result => return result,
        }
    }
}

#[inline(never)]
pub fn write_all(fd: i32, mut bytes: &[u8]) -> Result<(), Errno> {
    while !bytes.is_empty() {
        // SAFETY: the pointer and size are those of a slice.
        let write = || unsafe { libc::write(fd, bytes.as_ptr(), bytes.len()) };
        match retry(fd, libc::POLLOUT, write)? {
            0 => return Err(libc::ENOSPC),
            written => bytes = bytes.get(written..).unwrap_or_default(),
        }
    }
    Ok(())
}

/// Reads once into the end of `sink`, and returns whether there was anything left to read.
fn read_some(fd: i32, sink: &mut impl Sink) -> Result<bool, Errno> {
    let (end, room) = sink.spare(4096);
    // SAFETY: `read` fills at most `room` bytes of the spare space, and says how many.
    unsafe {
        let size = retry(fd, libc::POLLIN, || libc::read(fd, end, room))?;
        sink.advance(size);
        Ok(size > 0)
    }
}

fn read_to_end(fd: i32, sink: &mut impl Sink) -> Result<(), Errno> {
    while read_some(fd, sink)? {}
    Ok(())
}

/// Calls `action` with a path or name as a C string. One that holds a NUL would mean another name to
/// C, so it is refused.
pub fn with_c_string<T>(
    text: Str,
    action: impl FnOnce(*const u8) -> Result<T, Errno>,
) -> Result<T, Errno> {
    let bytes = text.bytes();
    if bytes.contains(&0) {
        return Err(libc::EINVAL);
    }
    if bytes.len() >= libc::PATH_MAX {
        return Err(libc::ENAMETOOLONG);
    }
    let mut terminated = [0; libc::PATH_MAX];
    terminated[..bytes.len()].copy_from_slice(bytes);
    action(terminated.as_ptr())
}
