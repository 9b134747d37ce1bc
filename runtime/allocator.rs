//! The memory of the runtime's own `Vec`s and `Box`es. It comes from `malloc`, so any thread may free
//! it, and the heap check does not count it.

use core::alloc::{GlobalAlloc, Layout};
use core::ptr::null_mut;

use crate::libc::{free, realloc};

// By its symbol, so that a part can include this file too.
unsafe extern "C" {
    safe fn ferrule_fault_memory(size: usize) -> !;
}

const MALLOC_ALIGNMENT: usize = 16;

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

struct Malloc;

// SAFETY: `realloc` gives a block of the size asked for, and a larger alignment than its is refused.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        assert!(layout.align() <= MALLOC_ALIGNMENT);
        // SAFETY: `realloc` takes null for no block.
        unsafe { self.realloc(null_mut(), layout, layout.size()) }
    }

    unsafe fn realloc(&self, block: *mut u8, _: Layout, size: usize) -> *mut u8 {
        // SAFETY: the block is null or from here.
        let block = unsafe { realloc(block, size) };
        if block.is_null() {
            ferrule_fault_memory(size);
        }
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the block is from here.
        unsafe { free(block) }
    }
}
