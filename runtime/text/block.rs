//! The heap blocks of long strings: making, growing and freeing them.

use core::ptr::null_mut;

use super::{Str, copy_bytes, index};
use crate::abi::Text;
use crate::array::array_shift;
use crate::fault::out_of_memory;
use crate::{counts, heap};

const HEADER: usize = size_of::<Text>();
/// The capacity that a short string gets when it outgrows its value.
const LEAST_GROWN: usize = 32;

/// A string whose bytes are some of another's.
#[repr(C)]
pub struct View {
    pub text: Text,
    /// The string that has the bytes, which is no view. The view is one of its owners.
    pub base: *mut Text,
    /// The number of the base's characters that come before the view's.
    pub skipped: usize,
}

/// The string that has the bytes of a long one, and how many of its characters come before those.
///
/// # Safety
/// `text` is live.
#[inline(always)]
pub unsafe fn base_of(text: *mut Text) -> (*mut Text, usize) {
    let view = text.cast::<View>();
    // SAFETY: only a view has no capacity.
    unsafe { if (*text).capacity == 0 { ((*view).base, (*view).skipped) } else { (text, 0) } }
}

/// The size of the block of a string that is no view. It includes bytes dropped from the front.
pub fn block_size(text: &Text) -> usize {
    text.bytes.addr() + text.capacity as usize - core::ptr::from_ref(text).addr()
}

/// Uses the whole of a heap block, and refuses a capacity whose block size could wrap.
#[inline(always)]
fn rounded(capacity: usize) -> usize {
    if capacity > isize::MAX as usize / 2 {
        out_of_memory(capacity);
    }
    capacity.next_multiple_of(8)
}

impl Str {
    /// `text` is UTF-8 for `length` characters, and `capacity` is at least its size and not 0. If
    /// the text is short, the caller must lengthen it before compiled code sees it.
    #[inline(always)]
    pub(super) fn in_new_block(text: &[u8], length: usize, capacity: usize) -> Str {
        let capacity = rounded(capacity);
        let head = heap::allocate((HEADER + capacity) as i64).cast::<Text>();
        let bytes = head.wrapping_add(1).cast::<u8>();
        let characters = if text.len() == length { bytes } else { null_mut() };
        let (count, size, capacity) = (counts::fresh(), text.len() as i64, capacity as i64);
        // SAFETY: the block is new, and has room for the header and the text.
        unsafe {
            head.write(Text { count, bytes, characters, size, capacity, index: null_mut() });
            copy_bytes(text, bytes);
        }
        Str { head, tail: length as u64 }
    }

    /// Makes this the only owner of a block with room for `extra` more bytes, and returns the end of
    /// the text. A string that was short must then be lengthened until it is long.
    #[inline(always)]
    pub(super) fn reserve(&mut self, extra: usize) -> *mut u8 {
        if self.room() < Some(extra) {
            self.make_room(extra);
        }
        // SAFETY: the string is long now.
        unsafe { (*self.head).bytes.add((*self.head).size as usize) }
    }

    /// The number of bytes that can be added in place, if this is the only owner of a block.
    #[inline(always)]
    pub(super) fn room(&self) -> Option<usize> {
        let header = self.unique_header()?;
        usize::try_from(header.capacity - header.size).ok()
    }

    /// The header, if this is its only owner.
    #[inline(always)]
    fn unique_header(&self) -> Option<&Text> {
        // SAFETY: only an owner asks, and a long string is live.
        self.header().filter(|_| unsafe { counts::is_unique(self.head) })
    }

    #[inline(never)]
    fn make_room(&mut self, extra: usize) {
        let needed = self.size().saturating_add(extra);
        if self.header().is_none() {
            *self = Str::in_new_block(self.bytes(), self.length(), needed.max(LEAST_GROWN));
            return;
        }
        self.take_over_base();
        match self.room() {
            Some(room) if room >= extra => {}
            // SAFETY: there is room only in a block that has one owner.
            Some(_) => unsafe { self.grow(needed.max(2 * self.size())) },
            None => {
                heap::count_copy(self.size());
                self.replace_with(Str::in_new_block(self.bytes(), self.length(), needed));
            }
        }
    }

    /// Turns the last view of a block into the string that has the block, and copies nothing.
    pub(super) fn take_over_base(&mut self) {
        if self.unique_header().is_none_or(|header| header.capacity != 0) {
            return;
        }
        // SAFETY: this is the only owner of a view, and it goes on only if that is the base's.
        unsafe {
            let View { text, base, skipped } = self.head.cast::<View>().read();
            if !counts::is_unique(base) {
                return;
            }
            heap::free(self.head.cast(), size_of::<View>() as i64);
            (*base).capacity -= text.bytes.offset_from((*base).bytes) as i64;
            (*base).bytes = text.bytes;
            (*base).characters = (*base).characters.wrapping_add(skipped);
            self.head = base;
            self.cut(text.size as usize, self.length());
        }
    }

    /// # Safety
    /// This is the only owner of a block, and `capacity` is at least the size of the text.
    unsafe fn grow(&mut self, capacity: usize) {
        // SAFETY: the caller's promise. The text moves to the start of its block, which then grows.
        unsafe {
            let (size, old_size) = (self.size(), block_size(&*self.head));
            let new_size = old_size.max(HEADER + rounded(capacity));
            index::discard(self.head);
            array_shift(self.head.add(1).cast(), (*self.head).bytes, size as i64);
            if new_size > old_size {
                self.head = heap::grow(self.head.cast(), old_size, HEADER + size, new_size).cast();
            }
            (*self.head).bytes = self.head.add(1).cast();
            (*self.head).capacity = (new_size - HEADER) as i64;
            self.set_extent(size, self.length());
        }
    }

    /// Keeps only the first `size` bytes, which are `length` characters.
    ///
    /// # Safety
    /// This is the only owner of a block.
    pub(super) unsafe fn cut(&mut self, size: usize, length: usize) {
        // SAFETY: the caller's promise.
        unsafe {
            index::forget_from(self.head, length, size);
            self.set_extent(size, length);
        }
    }

    /// # Safety
    /// This is the only owner of a block that holds `size` bytes for `length` characters, and its
    /// index describes no character that is not there.
    #[inline(always)]
    pub(super) unsafe fn set_extent(&mut self, size: usize, length: usize) {
        // SAFETY: the caller's promise.
        let header = unsafe { &mut *self.head };
        (header.size, self.tail) = (size as i64, length as u64);
        if header.index.is_null() {
            header.characters = if size == length { header.bytes } else { null_mut() };
        }
    }
}

/// # Safety
/// The caller owns a count of `text`, and gives it up.
#[inline(always)]
pub unsafe fn release(text: *mut Text) {
    // SAFETY: the caller's promise.
    unsafe {
        if counts::release(text) {
            text_free(text.cast());
        }
    }
}

/// # Safety
/// `block` is a long string that nothing uses any more.
pub unsafe fn text_free(block: *mut u8) {
    let mut text = block.cast::<Text>();
    // SAFETY: the caller's promise. A view owns a count of its base.
    unsafe {
        if (*text).capacity == 0 {
            (text, _) = base_of(text);
            heap::free(block, size_of::<View>() as i64);
            if !counts::release(text) {
                return;
            }
        }
        index::discard(text);
        heap::free(text.cast(), block_size(&*text) as i64);
    }
}
