//! Input and output: the standard streams and files.

pub mod buffers;
mod encoding;
pub mod file;
pub mod input;
pub mod names;
pub mod output;
pub mod reader;

use alloc::vec::Vec;

use crate::system::{Descriptor, Result};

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

impl Sink for Vec<u8> {
    fn spare(&mut self, least: usize) -> (*mut u8, usize) {
        self.reserve(least);
        let spare = self.spare_capacity_mut();
        (spare.as_mut_ptr().cast(), spare.len())
    }

    unsafe fn advance(&mut self, size: usize) {
        // SAFETY: the caller's promise.
        unsafe { self.set_len(self.len() + size) }
    }
}

/// Reads once into the end of `sink`, and returns whether there was anything left to read.
pub fn read_some(source: Descriptor, sink: &mut impl Sink) -> Result<bool> {
    let (end, room) = sink.spare(4096);
    // SAFETY: `read` fills at most `room` bytes of the spare space, and says how many.
    unsafe {
        let size = source.read(end, room)?;
        sink.advance(size);
        Ok(size > 0)
    }
}

pub fn read_to_end(source: Descriptor, sink: &mut impl Sink) -> Result<()> {
    while read_some(source, sink)? {}
    Ok(())
}

/// 0 or an error number, which the library turns into a message.
pub fn status(result: Result<()>) -> i64 {
    result.err().map_or(0, |errno| errno.0.into())
}
