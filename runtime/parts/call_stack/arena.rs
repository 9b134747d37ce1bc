//! The part's memory. It cannot come from `malloc`, which the fault may have struck or exhausted.

use core::alloc::{GlobalAlloc, Layout};
use core::mem::MaybeUninit;
use core::ptr::null_mut;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Pages that are never touched cost nothing.
const SIZE: usize = 8 << 20;

static mut MEMORY: MaybeUninit<[u8; SIZE]> = MaybeUninit::uninit();

#[global_allocator]
static ARENA: Arena = Arena { used: AtomicUsize::new(0) };

struct Arena {
    used: AtomicUsize,
}

// SAFETY: each block is aligned inside a range of `MEMORY` that no other block is given.
unsafe impl GlobalAlloc for Arena {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let padded = layout.size() + layout.align();
        let offset = self.used.fetch_add(padded, Relaxed);
        if offset + padded > SIZE {
            return null_mut();
        }
        let start = (&raw mut MEMORY).cast::<u8>().wrapping_add(offset);
        start.map_addr(|address| address.next_multiple_of(layout.align()))
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}
