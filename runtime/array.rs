//! Making and growing the buffers of arrays.

use core::{ptr, slice};

use crate::abi::Buffer;
use crate::fault::{Report, Site, out_of_memory};
use crate::heap;
use crate::io::Sink;
use crate::text::Str;

const HEADER: usize = size_of::<Buffer>();

/// The size of a buffer, if one can exist.
fn buffer_size(capacity: i64, element_size: i64) -> Option<usize> {
    Some(capacity.checked_mul(element_size)?.checked_add(HEADER as i64)? as usize)
}

pub fn array_new(length: i64, element_size: i64, zeroed: bool, site: Site) -> *mut u8 {
    if length < 0 {
        Report::error("negative array size: ").int(length).stop_at(site);
    }
    let block = buffer_size(length, element_size)
        .map_or(ptr::null_mut(), |size| heap::try_allocate(size, zeroed));
    if block.is_null() {
        let report = Report::error("out of memory: cannot allocate an array of ");
        report.int(length).text(" elements").stop_at(site);
    }
    // SAFETY: the block has room for a header.
    unsafe { block.cast::<Buffer>().write(Buffer { count: 1, capacity: length }) };
    block
}

/// # Safety
/// `block` is a live buffer that holds `length` elements of `element_size`, and `extra >= 0`.
pub unsafe fn array_reserve(block: *mut u8, length: i64, extra: i64, element_size: i64) -> *mut u8 {
    // SAFETY: the caller's promise.
    let Buffer { count, capacity } = unsafe { block.cast::<Buffer>().read() };
    let Some(needed) = length.checked_add(extra) else { out_of_memory(usize::MAX) };
    if count == 1 && needed <= capacity {
        return block;
    }
    // A copy is made to fit, because most copies never grow.
    let doubled = if count == 1 { capacity.saturating_mul(2) } else { 0 };
    let least = if extra == 0 { 0 } else { least_capacity(element_size) };
    let new_capacity = needed.max(doubled).max(least);
    let Some(size) = buffer_size(new_capacity, element_size) else { out_of_memory(usize::MAX) };
    let used = (length * element_size) as usize;
    // SAFETY: both blocks have a header and room for `used` bytes after it.
    unsafe {
        let reserved = if count == 1 {
            heap::grow(block, HEADER + (capacity * element_size) as usize, HEADER + used, size)
        } else {
            let copy = heap::allocate(size as i64);
            if used > 0 {
                heap::count_copy(used);
                ptr::copy_nonoverlapping(block.add(HEADER), copy.add(HEADER), used);
            }
            (*block.cast::<Buffer>()).count -= 1;
            copy
        };
        reserved.cast::<Buffer>().write(Buffer { count: 1, capacity: new_capacity });
        reserved
    }
}

fn least_capacity(element_size: i64) -> i64 {
    match element_size {
        0..=1 => 16,
        2..=128 => 4,
        _ => 1,
    }
}

/// A live `[byte]`.
#[repr(C)]
pub struct Bytes {
    buffer: *mut Buffer,
    length: i64,
}

impl Bytes {
    fn elements(&self) -> *mut u8 {
        self.buffer.wrapping_add(1).cast()
    }

    pub fn as_slice(&self) -> &[u8] {
        // SAFETY: a live array has `length` elements after its header.
        unsafe { slice::from_raw_parts(self.elements(), self.length as usize) }
    }
}

impl Sink for Bytes {
    fn spare(&mut self, least: usize) -> (*mut u8, usize) {
        // SAFETY: the array is live, and bytes need no retaining.
        let capacity = unsafe {
            self.buffer = array_reserve(self.buffer.cast(), self.length, least as i64, 1).cast();
            (*self.buffer).capacity
        };
        (self.elements().wrapping_add(self.length as usize), (capacity - self.length) as usize)
    }

    unsafe fn advance(&mut self, size: usize) {
        self.length += size as i64;
    }
}

pub fn bytes_append_text(target: &mut Bytes, text: Str) {
    target.extend(text.bytes());
}
