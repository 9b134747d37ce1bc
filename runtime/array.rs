//! Making and growing the buffers of arrays.

use core::{ptr, slice};

use crate::abi::Buffer;
use crate::fault::{Report, Site, out_of_memory};
use crate::io::Sink;
use crate::text::Str;
use crate::{counts, heap};

const HEADER: usize = size_of::<Buffer>();

/// The size of a buffer, if one can exist.
fn buffer_size(capacity: i64, stride: i64, header: i64) -> Option<i64> {
    capacity.checked_mul(stride)?.checked_add(header)
}

pub fn array_new(length: i64, stride: i64, header: i64, zeroed: bool, site: Site) -> *mut u8 {
    if length < 0 {
        Report::error("negative array size: ").int(length).stop_at(site);
    }
    if let Some(size) = buffer_size(length, stride, header) {
        let block = heap::try_allocate(size as usize, zeroed);
        if !block.is_null() {
            // SAFETY: the block has room for a header.
            unsafe { block.cast::<Buffer>().write(Buffer { count: counts::fresh(), size }) };
            return block;
        }
    }
    let report = Report::error("out of memory: cannot allocate an array of ");
    report.int(length).text(" elements").stop_at(site)
}

/// # Safety
/// `block` is a live buffer with a header of that size and `length` elements at `first`, and
/// `extra >= 0`.
pub unsafe fn array_reserve(
    block: *mut u8,
    length: i64,
    first: *mut u8,
    extra: i64,
    stride: i64,
    header: i64,
) -> *mut u8 {
    // SAFETY: the caller's promise.
    let (is_unique, size) = unsafe { (counts::is_unique(block), (*block.cast::<Buffer>()).size) };
    // A copy is made to fit, because most copies never grow.
    let doubled = if is_unique { length.saturating_mul(2) } else { 0 };
    let least = if extra == 0 { 0 } else { least_capacity(stride) };
    let capacity = length.checked_add(extra).map(|needed| needed.max(doubled).max(least));
    let Some(new_size) = capacity.and_then(|capacity| buffer_size(capacity, stride, header)) else {
        out_of_memory(usize::MAX)
    };
    let (header, used) = (header as usize, (length * stride) as usize);
    // SAFETY: both blocks have a header and room for `used` bytes after it.
    unsafe {
        let reserved = if is_unique {
            array_shift(block.add(header), first, used as i64);
            if new_size <= size {
                return block;
            }
            heap::grow(block, size as usize, header + used, new_size as usize)
        } else {
            let copy = heap::allocate(new_size);
            if used > 0 {
                heap::count_copy(used);
                ptr::copy_nonoverlapping(first, copy.add(header), used);
            }
            // Other threads may have let go meanwhile. Elements then have no counts, as `abi/` says.
            if counts::release(block) {
                heap::free(block, size);
            }
            copy
        };
        reserved.cast::<Buffer>().write(Buffer { count: counts::fresh(), size: new_size });
        reserved
    }
}

/// # Safety
/// As for `ptr::copy`.
#[inline(always)]
pub unsafe fn array_shift(to: *mut u8, from: *mut u8, size: i64) {
    if to != from && size > 0 {
        heap::count_shift(size as usize);
        // SAFETY: the caller's promise.
        unsafe { to.copy_from(from, size as usize) };
    }
}

fn least_capacity(stride: i64) -> i64 {
    match stride {
        0..=1 => 16,
        2..=16 => 6,
        17..=40 => 4,
        _ => 1,
    }
}

/// A live `[byte]`.
#[repr(C)]
pub struct Bytes {
    buffer: *mut Buffer,
    length: i64,
    first: *mut u8,
}

impl Bytes {
    /// # Safety
    /// These are the words of a live `[byte]`.
    pub unsafe fn from_words(buffer: *mut u8, length: i64, first: *mut u8) -> Bytes {
        Bytes { buffer: buffer.cast(), length, first }
    }

    pub fn as_slice(&self) -> &[u8] {
        // SAFETY: a live array has `length` elements.
        unsafe { slice::from_raw_parts(self.first, self.length as usize) }
    }

    /// The number of bytes that can be added in place, unless the buffer is shared.
    fn room(&self) -> Option<usize> {
        // SAFETY: the array is live.
        let (is_unique, size) = unsafe { (counts::is_unique(self.buffer), (*self.buffer).size) };
        let end = self.first.addr() + self.length as usize;
        is_unique.then(|| self.buffer.addr() + size as usize - end)
    }
}

impl Sink for Bytes {
    fn spare(&mut self, least: usize) -> (*mut u8, usize) {
        if self.room() < Some(least) {
            let Bytes { buffer, length, first } = *self;
            // SAFETY: the array is live, and bytes have no counts.
            let block = unsafe {
                array_reserve(buffer.cast(), length, first, least as i64, 1, HEADER as i64)
            };
            (self.buffer, self.first) = (block.cast(), block.wrapping_add(HEADER));
        }
        (self.first.wrapping_add(self.length as usize), self.room().unwrap_or(0))
    }

    unsafe fn advance(&mut self, size: usize) {
        self.length += size as i64;
    }
}

pub fn bytes_append_text(target: &mut Bytes, text: Str) {
    target.extend(text.bytes());
}

/// A live `[int]`.
#[repr(transparent)]
pub struct Ints(Bytes);

impl Ints {
    pub fn assign(&mut self, values: &[i64]) {
        // SAFETY: an integer has no padding.
        let bytes = unsafe { slice::from_raw_parts(values.as_ptr().cast(), size_of_val(values)) };
        // An empty array is the same whatever the size of its elements.
        self.0.length = 0;
        self.0.extend(bytes);
        self.0.length = values.len() as i64;
    }
}
