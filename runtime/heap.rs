//! Allocation. Small blocks come from one free list for each multiple of 8 bytes, and have no header
//! because every caller knows its block's size. Larger ones come from `malloc`.

use core::cell::Cell;
use core::ops::RangeInclusive;
use core::ptr::{self, null_mut};

use crate::fault::{Report, out_of_memory};
use crate::global::Global;
use crate::libc;

const GRAIN: usize = 8;
const LARGEST_SMALL: usize = 512;
const PAGE: usize = 4096;
const HUGE_PAGE: usize = 2 << 20;
/// The sizes of the chunks that small blocks are cut from. Each is as large as all before it.
const CHUNK_SIZES: RangeInclusive<usize> = 64 << 10..=32 << 20;
/// In a smaller block, a huge page's unused part would matter. A larger one may well be sparse.
const HUGE_PAGE_BLOCKS: RangeInclusive<usize> = 2 * HUGE_PAGE..=1 << 30;
const KEPT_PAGES: usize = 8 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Every block comes from `malloc`.
    Plain,
    Pooled,
    /// As `Plain`, and a block that outlives the program is an error.
    Check,
    /// As `Check`, and the counters are printed.
    Stats,
}

struct Heap {
    /// The largest pooled size. It is 0 in the other modes, so the fast paths need no test for them.
    pooled_up_to: Cell<usize>,
    /// A free block starts with the address of the next.
    free_lists: [Cell<*mut u8>; LARGEST_SMALL / GRAIN],
    /// The part of the newest chunk that was never handed out.
    unused: Cell<*mut u8>,
    unused_end: Cell<*mut u8>,
    chunks_size: Cell<usize>,
    mode: Cell<Mode>,
    live: Cell<i64>,
    allocations: Cell<i64>,
    copies: Cell<i64>,
    copied_bytes: Cell<i64>,
}

static HEAP: Global<Heap> = Global(Heap {
    pooled_up_to: Cell::new(0),
    free_lists: [const { Cell::new(null_mut()) }; _],
    unused: Cell::new(null_mut()),
    unused_end: Cell::new(null_mut()),
    chunks_size: Cell::new(0),
    mode: Cell::new(Mode::Plain),
    live: Cell::new(0),
    allocations: Cell::new(0),
    copies: Cell::new(0),
    copied_bytes: Cell::new(0),
});

/// # Safety
/// Nothing has been allocated yet.
pub unsafe fn set_mode(mode: Mode) {
    HEAP.mode.set(mode);
    if mode == Mode::Pooled {
        HEAP.pooled_up_to.set(LARGEST_SMALL);
        keep_freed_pages();
    }
}

/// glibc gives the free end of its heap back to the kernel once that is twice the largest block freed
/// so far, and a loop that builds and drops a table then faults in every page anew. Freeing one large
/// block raises that limit. `mallopt` would too, but it also stops the limit from rising further.
fn keep_freed_pages() {
    // SAFETY: the block is from `malloc`, or null.
    unsafe { libc::free(core::hint::black_box(libc::malloc(KEPT_PAGES / 2))) };
}

#[inline(always)]
fn free_list(size: usize) -> Option<&'static Cell<*mut u8>> {
    let last_byte = size.wrapping_sub(1);
    // SAFETY: `pooled_up_to` is at most `LARGEST_SMALL`.
    (last_byte < HEAP.pooled_up_to.get())
        .then(|| unsafe { HEAP.free_lists.get_unchecked(last_byte / GRAIN) })
}

#[inline(always)]
pub fn allocate(size: i64) -> *mut u8 {
    let size = size as usize;
    let Some(list) = free_list(size) else { return allocate_large(size) };
    let block = list.get();
    if block.is_null() {
        return carve(size.next_multiple_of(GRAIN));
    }
    // SAFETY: a block on a free list starts with a link.
    list.set(unsafe { block.cast::<*mut u8>().read() });
    block
}

#[inline(always)]
fn carve(size: usize) -> *mut u8 {
    let block = HEAP.unused.get();
    if HEAP.unused_end.get().addr() - block.addr() < size {
        return carve_new_chunk(size);
    }
    HEAP.unused.set(block.wrapping_add(size));
    block
}

#[cold]
#[inline(never)]
fn carve_new_chunk(size: usize) -> *mut u8 {
    let chunk_size = HEAP.chunks_size.get().clamp(*CHUNK_SIZES.start(), *CHUNK_SIZES.end());
    let chunk = or_fault(advised(libc::malloc(chunk_size), chunk_size), chunk_size);
    HEAP.chunks_size.update(|total| total + chunk_size);
    HEAP.unused.set(chunk.wrapping_add(size));
    HEAP.unused_end.set(chunk.wrapping_add(chunk_size));
    chunk
}

#[inline(never)]
fn allocate_large(size: usize) -> *mut u8 {
    count_allocation(1);
    or_fault(advised(libc::malloc(size.max(1)), size), size)
}

/// Returns null if there is no memory, for a caller that knows better what was asked for.
#[inline(always)]
pub fn try_allocate(size: usize, zeroed: bool) -> *mut u8 {
    if free_list(size).is_none() {
        count_allocation(1);
        // `calloc` need not touch fresh pages.
        return advised(if zeroed { libc::calloc(size, 1) } else { libc::malloc(size) }, size);
    }
    let block = allocate(size as i64);
    if zeroed {
        // SAFETY: the block has `size` bytes.
        unsafe { block.write_bytes(0, size) };
    }
    block
}

/// # Safety
/// `block` was allocated with `size`, and is not used again.
#[inline(always)]
pub unsafe fn free(block: *mut u8, size: i64) {
    // SAFETY: the block is ours again, and a pooled one has room for a link.
    unsafe {
        let Some(list) = free_list(size as usize) else { return free_large(block) };
        block.cast::<*mut u8>().write(list.replace(block));
    }
}

/// # Safety
/// As for `free`, on a block that is not pooled.
#[inline(never)]
unsafe fn free_large(block: *mut u8) {
    if is_counting() {
        HEAP.live.update(|live| live - 1);
    }
    // SAFETY: blocks that are not pooled come from `malloc`.
    unsafe { libc::free(block) }
}

/// Moves the first `used` bytes of a block to a larger one.
///
/// # Safety
/// As for `free`, and `used <= size <= new_size`.
pub unsafe fn grow(block: *mut u8, size: usize, used: usize, new_size: usize) -> *mut u8 {
    if free_list(size).is_none() {
        count_allocation(0);
        // SAFETY: blocks that are not pooled come from `malloc`.
        return or_fault(advised(unsafe { libc::realloc(block, new_size) }, new_size), new_size);
    }
    let larger = allocate(new_size as i64);
    // SAFETY: the blocks are distinct, and both have `used` bytes.
    unsafe {
        ptr::copy_nonoverlapping(block, larger, used);
        free(block, size as i64);
    }
    larger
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
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if HUGE_PAGE_BLOCKS.contains(&size) && !block.is_null() && HEAP.mode.get() == Mode::Pooled {
        // Cover all of `malloc`'s mapping: `realloc` cannot move one that advice has split in two.
        let before = block.addr() % PAGE;
        // SAFETY: the block is from `malloc`, and this advice changes no contents.
        unsafe {
            let whole = before + libc::malloc_usable_size(block);
            libc::madvise(block.wrapping_sub(before), whole, libc::MADV_HUGEPAGE);
        }
    }
    block
}

fn or_fault(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        out_of_memory(size);
    }
    block
}

fn is_counting() -> bool {
    matches!(HEAP.mode.get(), Mode::Check | Mode::Stats)
}

fn count_allocation(new_blocks: i64) {
    if is_counting() {
        HEAP.allocations.update(|allocations| allocations + 1);
        HEAP.live.update(|live| live + new_blocks);
    }
}

/// Notes that a write to a shared value had to copy it.
pub fn count_copy(size: usize) {
    if is_counting() && size > 0 {
        HEAP.copies.update(|copies| copies + 1);
        HEAP.copied_bytes.update(|bytes| bytes + size as i64);
    }
}

/// Notes bytes that were copied for another reason: to a slice, or within their own block.
pub fn count_shift(size: usize) {
    if is_counting() {
        HEAP.copied_bytes.update(|bytes| bytes + size as i64);
    }
}

/// Gives an object another owner. The runtime changes counts only here and in `release`.
///
/// # Safety
/// `object` is live, and starts with its count.
#[inline(always)]
pub unsafe fn retain<T>(object: *mut T) {
    // SAFETY: the caller's promise.
    unsafe { *object.cast::<i64>() += 1 };
}

/// Takes an owner from an object, and returns whether that was the last.
///
/// # Safety
/// As for `retain`, and the caller is an owner.
#[inline(always)]
pub unsafe fn release<T>(object: *mut T) -> bool {
    // SAFETY: the caller's promise.
    let count = unsafe { &mut *object.cast::<i64>() };
    *count -= 1;
    *count == 0
}

/// Prints and checks what the mode asks for, once the program has dropped all of its values.
pub fn audit() {
    if HEAP.mode.get() == Mode::Stats {
        let report = Report.text("allocations: ").int(HEAP.allocations.get());
        let report = report.text(", copies: ").int(HEAP.copies.get());
        report.text(", copied bytes: ").int(HEAP.copied_bytes.get()).text("\n");
    }
    if HEAP.live.get() != 0 {
        Report::error("heap check failed: live allocations at exit: ").int(HEAP.live.get()).stop();
    }
}
