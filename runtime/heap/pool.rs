//! The pages that small blocks are cut from, each for one class at a time.
//!
//! Freeing a block only puts it on a heap's list. Before the pool grows, it *sweeps* those lists:
//! each block goes back to its page, and a page that has all of its blocks back can serve any class.
//! A block is swept at most once for each time that it is freed.

use core::mem::replace;
use core::ops::RangeInclusive;
use core::ptr::null_mut;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::{CLASSES, Heap, large, size_of_class};
use crate::fault::out_of_memory;
use crate::libc;
use crate::lock::Lock;
use crate::system::pages;

/// A page starts at a multiple of its size.
const PAGE: usize = 64 << 10;
/// The sizes of the chunks that pages are cut from. Each is as large as all before it.
const CHUNK_SIZES: RangeInclusive<usize> = 8 * PAGE..=32 << 20;
/// A smaller pool is never swept: what it might waste is not worth any time.
const LEAST_SWEPT: usize = 6 << 20;
/// Between two sweeps, at least one part in so many of the pool is handed out.
const SWEEP_INTERVAL: usize = 16;
/// The system's pages are never smaller. This much of a page stays when the rest is given back.
const KEPT_START: usize = 4096;

/// The start of a page. Its blocks follow.
#[repr(C, align(32))]
struct Page {
    next: *mut Page,
    /// The blocks that were swept back here, as a free list, and their number.
    swept: *mut u8,
    swept_count: usize,
}

/// Pages, linked by their `next`.
struct Pages(*mut Page);

impl Pages {
    const NONE: Pages = Pages(null_mut());

    fn push(&mut self, page: &'static mut Page) {
        page.next = self.0;
        self.0 = page;
    }

    fn pop(&mut self) -> Option<&'static mut Page> {
        // SAFETY: pages are never unmapped, and only the pool touches their starts.
        unsafe { self.0.as_mut() }.inspect(|page| self.0 = page.next)
    }
}

struct Pool {
    /// For each class, the pages that have some of their blocks back.
    partly_free: [Pages; CLASSES],
    empty: Pages,
    /// Empty pages whose memory the system has.
    given_back: Pages,
    /// The part of the newest chunk that no page was cut from.
    unused: *mut u8,
    unused_size: usize,
    /// In bytes, as is the next.
    size: usize,
    supplied_since_sweep: usize,
}

static POOL: Lock<Pool> = Lock::new(Pool {
    partly_free: [Pages::NONE; _],
    empty: Pages::NONE,
    given_back: Pages::NONE,
    unused: null_mut(),
    unused_size: 0,
    size: 0,
    supplied_since_sweep: 0,
});
/// The number of sweeps that a shortage has caused.
static SWEEPS: AtomicUsize = AtomicUsize::new(0);

/// The number of bytes from an address to the end of its page, or 0 for the end of a page or null.
#[inline(always)]
pub fn room_in_page(address: *mut u8) -> usize {
    address.addr().wrapping_neg() % PAGE
}

/// Gives a heap more blocks of a class that it has none of.
pub fn supply(heap: &Heap, class: usize) {
    if !POOL.with(|pool| pool.reuse(heap, class) || pool.extend(heap, class)) {
        out_of_memory(size_of_class(class));
    }
}

/// Sweeps a heap, and lets the system have the memory of the empty pages.
#[cold]
#[inline(never)]
pub fn give_back(heap: &Heap) {
    POOL.with(|pool| {
        if pool.size < LEAST_SWEPT {
            return;
        }
        pool.sweep(heap);
        while let Some(page) = pool.empty.pop() {
            let rest = page.address().wrapping_add(KEPT_START);
            // SAFETY: the page holds nothing but its start.
            unsafe { pages::discard(rest, PAGE - KEPT_START) };
            pool.given_back.push(page);
        }
    })
}

/// Sweeps a heap if another has been swept for a shortage.
pub fn keep_up(heap: &Heap) {
    let sweeps = SWEEPS.load(Relaxed);
    if heap.last_sweep.replace(sweeps) != sweeps {
        POOL.with(|pool| pool.take_free_lists(heap));
    }
}

impl Page {
    /// The page that an address lies in.
    ///
    /// # Safety
    /// The address is in a page of the pool, and the caller is the pool.
    unsafe fn around(address: *mut u8) -> &'static mut Page {
        // SAFETY: the caller's promise.
        unsafe { &mut *address.map_addr(|address| address / PAGE * PAGE).cast() }
    }

    fn address(&mut self) -> *mut u8 {
        core::ptr::from_mut(self).cast()
    }
}

impl Pool {
    /// Supplies memory that has been in use, if there is any.
    fn reuse(&mut self, heap: &Heap, class: usize) -> bool {
        if self.partly_free[class].0.is_null() && self.empty.0.is_null() && self.is_sweep_due() {
            self.sweep(heap);
        }
        if let Some(page) = self.partly_free[class].pop() {
            self.supplied_since_sweep += replace(&mut page.swept_count, 0) * size_of_class(class);
            heap.free_lists[class].set(replace(&mut page.swept, null_mut()));
            return true;
        }
        self.empty.pop().map(|page| self.hand_out(page, heap, class)).is_some()
    }

    /// Supplies memory from the system, unless that has none.
    fn extend(&mut self, heap: &Heap, class: usize) -> bool {
        let Some(page) = self.given_back.pop().or_else(|| self.new_page()) else { return false };
        // Small blocks are taking the place of large ones that were freed.
        heap.large_growth.update(|growth| growth.max((growth + PAGE as isize).min(0)));
        self.hand_out(page, heap, class);
        true
    }

    fn hand_out(&mut self, page: &mut Page, heap: &Heap, class: usize) {
        (page.swept, page.swept_count) = (null_mut(), 0);
        heap.uncut[class].set(page.address().wrapping_add(size_of::<Page>()));
        self.supplied_since_sweep += PAGE;
    }

    fn new_page(&mut self) -> Option<&'static mut Page> {
        if self.unused_size < PAGE {
            let size = self.size.clamp(*CHUNK_SIZES.start(), *CHUNK_SIZES.end()) + PAGE;
            let chunk = large::advised(libc::malloc(size), size);
            if chunk.is_null() {
                return None;
            }
            self.unused = chunk.wrapping_add(room_in_page(chunk));
            self.unused_size = size - room_in_page(chunk);
        }
        let start = self.unused;
        self.unused = start.wrapping_add(PAGE);
        self.unused_size -= PAGE;
        self.size += PAGE;
        // SAFETY: it is a page of the pool from now on, and `hand_out` sets its fields.
        Some(unsafe { Page::around(start) })
    }

    fn is_sweep_due(&self) -> bool {
        self.size >= LEAST_SWEPT && self.supplied_since_sweep >= self.size / SWEEP_INTERVAL
    }

    fn sweep(&mut self, heap: &Heap) {
        self.supplied_since_sweep = 0;
        heap.last_sweep.set(SWEEPS.fetch_add(1, Relaxed) + 1);
        self.take_free_lists(heap);
    }

    #[inline(never)]
    fn take_free_lists(&mut self, heap: &Heap) {
        for (class, list) in heap.free_lists.iter().enumerate() {
            if !list.get().is_null() {
                self.return_to_pages(class, list.replace(null_mut()));
                self.collect_empty_pages(class);
            }
        }
    }

    fn return_to_pages(&mut self, class: usize, mut block: *mut u8) {
        while !block.is_null() {
            // SAFETY: a free block lies in a page, and starts with a link.
            unsafe {
                let page = Page::around(block);
                block = block.cast::<*mut u8>().replace(replace(&mut page.swept, block));
                page.swept_count += 1;
                if page.swept_count == 1 {
                    self.partly_free[class].push(page);
                }
            }
        }
    }

    fn collect_empty_pages(&mut self, class: usize) {
        let capacity = (PAGE - size_of::<Page>()) / size_of_class(class);
        let mut pages = replace(&mut self.partly_free[class], Pages::NONE);
        while let Some(page) = pages.pop() {
            match page.swept_count == capacity {
                true => self.empty.push(page),
                false => self.partly_free[class].push(page),
            }
        }
    }
}
