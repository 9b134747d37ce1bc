//! The blocks that come from `malloc`.

use core::ops::RangeInclusive;

use super::{Heap, MODE, Mode, audit, pool};
use crate::fault::out_of_memory;
use crate::system::pages;
use crate::{libc, stack, thread};

const SYSTEM_PAGE: usize = 4096;
/// In a smaller block, a huge page's unused part would matter. A larger one may well be sparse.
const HUGE_PAGE_BLOCKS: RangeInclusive<usize> = 4 << 20..=1 << 30;
const KEPT_PAGES: usize = 8 << 20;
/// The growth after which the pool is asked to give back what it no longer uses.
const NOTABLE_GROWTH: isize = 8 << 20;
const ARENA_STEP: usize = 1 << 20;

/// glibc gives the free end of its heap back to the kernel once that is twice the largest block freed
/// so far, and a loop that builds and drops a table then faults in every page anew. Freeing one large
/// block raises that limit. `mallopt` would too, but it also stops the limit from rising further.
pub fn keep_freed_pages() {
    // SAFETY: the block is from `malloc`, or null.
    unsafe { libc::free(core::hint::black_box(libc::malloc(KEPT_PAGES / 2))) };
}

/// glibc grows a worker's arena a page at a time, by calls that hold up every thread's page faults.
/// A large block that is freed at once leaves room for many.
fn extend_arena() {
    if MODE.get() == Mode::Pooled {
        // SAFETY: the block is from `malloc`, or null.
        unsafe { libc::free(core::hint::black_box(libc::malloc(2 * ARENA_STEP))) };
    }
}

impl Heap {
    #[inline(never)]
    pub(super) fn allocate_large(&self, size: usize) -> *mut u8 {
        or_fault(self.try_allocate_large(size.max(1), false), size)
    }

    #[inline(never)]
    pub(super) fn try_allocate_large(&self, size: usize, zeroed: bool) -> *mut u8 {
        audit::count_allocation(1);
        self.make_way_for(size);
        // `calloc` need not touch fresh pages.
        advised(if zeroed { libc::calloc(size, 1) } else { libc::malloc(size) }, size)
    }

    /// # Safety
    /// The block has this size, is not pooled, and is not used again.
    #[inline(never)]
    pub(super) unsafe fn free_large(&self, block: *mut u8, size: usize) {
        audit::count_free();
        if thread::is_in_loop() {
            stack::probe();
        }
        self.large_growth.update(|growth| growth.wrapping_sub_unsigned(size));
        // SAFETY: the caller's promise.
        unsafe { libc::free(block) }
    }

    /// # Safety
    /// As for `free_large`.
    pub(super) unsafe fn grow_large(
        &self,
        block: *mut u8,
        size: usize,
        new_size: usize,
    ) -> *mut u8 {
        audit::count_allocation(0);
        self.make_way_for(new_size - size);
        // SAFETY: the caller's promise.
        or_fault(advised(unsafe { libc::realloc(block, new_size) }, new_size), new_size)
    }

    /// Lets memory that small blocks have left serve large ones, by way of the system.
    #[inline(always)]
    fn make_way_for(&self, size: usize) {
        let before = self.large_growth.get();
        self.large_growth.set(before.wrapping_add_unsigned(size));
        if thread::is_in_loop() {
            stack::probe();
            let has_passed_a_step = (before ^ self.large_growth.get()) as usize >= ARENA_STEP;
            if before > 0 && has_passed_a_step {
                extend_arena();
            }
        }
        if self.large_growth.get() >= NOTABLE_GROWTH {
            self.large_growth.set(0);
            pool::give_back(self);
        }
    }
}

/// Resizes memory of the runtime's own, which the heap check does not count.
///
/// # Safety
/// `block` is null or came from this function, and is not used again.
pub unsafe fn resize_internal<T>(block: *mut T, size: usize) -> *mut T {
    // SAFETY: the caller's promise.
    or_fault(unsafe { libc::realloc(block.cast(), size) }, size).cast()
}

/// Memory of the runtime's own, all zeros.
pub fn zeroed_internal(size: usize) -> *mut u8 {
    or_fault(advised(libc::calloc(size, 1), size), size)
}

/// # Safety
/// `block` is memory of the runtime's own, and is not used again.
pub unsafe fn free_internal(block: *mut u8) {
    // SAFETY: the caller's promise.
    unsafe { libc::free(block) }
}

/// Asks for huge pages for a large block, which then takes far fewer page faults and TLB misses.
pub fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if HUGE_PAGE_BLOCKS.contains(&size) && !block.is_null() && MODE.get() == Mode::Pooled {
        // Cover all of `malloc`'s mapping: `realloc` cannot move one that advice has split in two.
        let before = block.addr() % SYSTEM_PAGE;
        // SAFETY: the block is from `malloc`.
        let whole = before + unsafe { libc::malloc_usable_size(block) };
        pages::prefer_huge(block.wrapping_sub(before), whole);
    }
    block
}

fn or_fault(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        out_of_memory(size);
    }
    block
}
