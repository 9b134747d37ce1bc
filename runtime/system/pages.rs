//! Memory straight from the kernel.

use core::ptr::null_mut;
use core::slice;

use super::{Descriptor, Errno, Result, c};

const PROT_NONE: i32 = 0;
const PROT_READ: i32 = 1;
const PROT_WRITE: i32 = 2;
const MAP_PRIVATE: i32 = 2;
const MAP_ANONYMOUS: i32 = 0x20;
const MAP_FAILED: usize = usize::MAX;
const MADV_DONTNEED: i32 = 4;
const MADV_HUGEPAGE: i32 = 14;

/// New pages of zeros.
pub fn map(size: usize) -> Result<*mut u8> {
    map_anywhere(size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1)
}

/// Maps a whole file for the rest of the program's life.
///
/// # Safety
/// Nothing changes the file.
pub unsafe fn map_file(file: Descriptor) -> Result<&'static [u8]> {
    let size = file.seek_to_end()?;
    let start = map_anywhere(size, PROT_READ, MAP_PRIVATE, file.0)?;
    // SAFETY: the mapping has that size, and is never removed.
    Ok(unsafe { slice::from_raw_parts(start, size) })
}

fn map_anywhere(size: usize, access: i32, flags: i32, fd: i32) -> Result<*mut u8> {
    // SAFETY: the kernel chooses addresses that are not in use.
    let start = unsafe { c::mmap(null_mut(), size, access, flags, fd, 0) };
    if start.addr() == MAP_FAILED { Err(Errno::last()) } else { Ok(start) }
}

/// Asks that huge pages back some memory, which the kernel is free to refuse.
pub fn prefer_huge(start: *mut u8, size: usize) {
    // SAFETY: this advice changes no contents, and the kernel checks the range.
    unsafe { c::madvise(start, size, MADV_HUGEPAGE) };
}

/// Lets the kernel take back the memory of some pages, which stay mapped and read as zeros.
///
/// # Safety
/// The pages hold nothing.
pub unsafe fn discard(start: *mut u8, size: usize) {
    // SAFETY: the caller's promise.
    unsafe { c::madvise(start, size, MADV_DONTNEED) };
}

/// Makes every access to some pages a signal.
///
/// # Safety
/// The pages are from `map`, and hold nothing.
pub unsafe fn forbid(start: *mut u8, size: usize) -> Result<()> {
    // SAFETY: the caller's promise.
    super::call(|| unsafe { c::mprotect(start, size, PROT_NONE) }).map(drop)
}

/// # Safety
/// The pages are from `map`, and are not used again.
pub unsafe fn unmap(start: *mut u8, size: usize) {
    // SAFETY: the caller's promise.
    unsafe { c::munmap(start, size) };
}
