//! Values that cross to and from C.
//!
//! A C string is any bytes, as a file name is, so it is converted as `io/names.rs` converts those.

use core::ffi::CStr;
use core::sync::atomic::{AtomicI32, Ordering};
use core::{ptr, slice};

use crate::array::Bytes;
use crate::fault::{Report, Site, out_of_memory};
use crate::io::{Sink, names};
use crate::libc;
use crate::system::Errno;
use crate::text::Str;

/// What the program's last call to C left in `errno`.
static ERRNO: AtomicI32 = AtomicI32::new(0);

/// # Safety
/// `text` is null or a C string.
pub unsafe fn c_text(text: *mut u8) -> Option<Str> {
    // SAFETY: it is not null, so it is a C string.
    (!text.is_null()).then(|| names::from_system(unsafe { CStr::from_ptr(text.cast()) }.to_bytes()))
}

/// The end of what has been written to a block that has room for all that is to come.
struct Room(*mut u8);

impl Sink for Room {
    fn spare(&mut self, least: usize) -> (*mut u8, usize) {
        (self.0, least)
    }

    unsafe fn advance(&mut self, size: usize) {
        self.0 = self.0.wrapping_add(size);
    }
}

pub fn c_text_copy(text: Str, is_measured: bool, site: Site) -> *mut u8 {
    let bytes = text.bytes();
    let end = libc::find_byte(bytes, 0).filter(|_| !is_measured);
    if end.is_some_and(|end| bytes[end..].iter().any(|&byte| byte != 0)) {
        let report =
            Report::error("a string for C holds a NUL character, where C would cut it off");
        report.text("; pass it as `bytes`").stop_at(site);
    }
    let size = bytes.len() + 1;
    let copy = c_allocate(size as i64);
    // SAFETY: the block is new and has that size.
    unsafe { copy.write_bytes(0, size) };
    // No name is longer for the system than it is as a string.
    names::append_to_system(&mut Room(copy), text.as_str());
    copy
}

/// # Safety
/// `start` points to `count` bytes.
pub unsafe fn c_bytes(target: &mut Bytes, start: *mut u8, count: i64) {
    // SAFETY: the caller vouches for them.
    target.extend(unsafe { slice::from_raw_parts(start, count as usize) });
}

/// # Safety
/// `value`, and the element of `array` at `index`, have `size` bytes.
pub unsafe fn c_copy(value: *mut u8, array: *mut u8, index: i64, to_c: bool, size: i64) {
    let element = array.wrapping_offset(index.wrapping_mul(size) as isize);
    let (from, to) = if to_c { (value, element) } else { (element, value) };
    // SAFETY: the caller vouches for both.
    unsafe { ptr::copy(from, to, size as usize) }
}

pub fn c_allocate(size: i64) -> *mut u8 {
    let block = libc::malloc((size as usize).max(1));
    if block.is_null() { out_of_memory(size as usize) } else { block }
}

/// # Safety
/// `block` is null or from `malloc`, and is not used again.
pub unsafe fn c_free(block: *mut u8) {
    // SAFETY: as the caller says.
    unsafe { libc::free(block) }
}

pub fn c_restore_errno() {
    Errno(ERRNO.load(Ordering::Relaxed)).set();
}

pub fn c_save_errno() {
    ERRNO.store(Errno::last().0, Ordering::Relaxed);
}

pub fn c_errno() -> i64 {
    ERRNO.load(Ordering::Relaxed).into()
}

pub fn c_set_errno(value: i64) {
    ERRNO.store(value as i32, Ordering::Relaxed);
}

/// # Safety
/// `value` is a C string.
pub unsafe fn fault_null_from_c(value: *mut u8, site: Site) -> ! {
    // SAFETY: as the caller says.
    let value = unsafe { CStr::from_ptr(value.cast()) }.to_bytes();
    Report::error("")
        .bytes(value)
        .text(" is a null pointer, which its type does not allow")
        .stop_at(site)
}
