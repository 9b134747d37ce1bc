//! Allocation. A block has no header, because every caller knows its size.
//!
//! Small blocks come from one free list for each multiple of 8 bytes. A [`Heap`] is one thread's set
//! of lists, and any block may be freed to any heap, so allocating and freeing only pop and push. An
//! empty list is refilled from the `pool` of pages that all heaps share. Larger blocks come from
//! `malloc`.

mod audit;
mod large;
mod pool;

use core::cell::Cell;
use core::ptr::{self, null_mut};

pub use self::audit::{audit, count_copy, count_shift};
pub use self::large::{free_internal, resize_internal, zeroed_internal};
use crate::global::Global;
use crate::thread::{self, MAIN, Thread};

const GRAIN: usize = 8;
const LARGEST_SMALL: usize = 512;
/// A block's class is the number of its free list.
const CLASSES: usize = LARGEST_SMALL / GRAIN;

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

pub struct Heap {
    /// The largest pooled size. It is 0 in the other modes, so the fast paths need no test for them.
    pooled_up_to: Cell<usize>,
    /// A free block starts with the address of the next.
    free_lists: [Cell<*mut u8>; CLASSES],
    /// For each class, where the part of a page starts that was never handed out.
    uncut: [Cell<*mut u8>; CLASSES],
    /// By how many bytes the large blocks have grown since the pool last gave memory back.
    large_growth: Cell<isize>,
    /// The number of the last sweep that it took part in.
    last_sweep: Cell<usize>,
}

static MODE: Global<Cell<Mode>> = Global(Cell::new(Mode::Plain));
/// As the main heap's `pooled_up_to`, but 0 while a parallel loop runs. So a caller that does not
/// name its heap looks for it only then, and at other times pays nothing for threads.
static DIRECT_UP_TO: Global<Cell<usize>> = Global(Cell::new(0));

/// # Safety
/// Nothing has been allocated yet.
pub unsafe fn set_mode(mode: Mode) {
    MODE.set(mode);
    if mode == Mode::Pooled {
        large::keep_freed_pages();
    }
    MAIN.heap.follow_mode();
    reopen();
}

/// Follows the start or end of a parallel loop.
pub fn reopen() {
    DIRECT_UP_TO.set(if thread::is_in_loop() { 0 } else { MAIN.heap.pooled_up_to.get() });
}

/// The class of a block, unless it is larger than a limit, which is at most `LARGEST_SMALL`.
#[inline(always)]
fn class_of(size: usize, limit: &Cell<usize>) -> Option<usize> {
    let last_byte = size.wrapping_sub(1);
    (last_byte < limit.get()).then_some(last_byte / GRAIN)
}

const fn size_of_class(class: usize) -> usize {
    (class + 1) * GRAIN
}

impl Heap {
    pub const fn new() -> Heap {
        Heap {
            pooled_up_to: Cell::new(0),
            free_lists: [const { Cell::new(null_mut()) }; _],
            uncut: [const { Cell::new(null_mut()) }; _],
            large_growth: Cell::new(0),
            last_sweep: Cell::new(0),
        }
    }

    /// Comes before the first use.
    pub fn follow_mode(&self) {
        self.pooled_up_to.set(if MODE.get() == Mode::Pooled { LARGEST_SMALL } else { 0 });
    }

    /// Hands in its free blocks if another heap has run short since the last call. Or a thread that
    /// frees what others allocate would hoard them.
    pub fn keep_up_with_sweeps(&self) {
        pool::keep_up(self);
    }

    #[inline(always)]
    fn allocate(&self, size: usize) -> *mut u8 {
        match class_of(size, &self.pooled_up_to) {
            Some(class) => self.pop(class),
            None => self.allocate_large(size),
        }
    }

    /// # Safety
    /// As for [`free`].
    #[inline(always)]
    unsafe fn free(&self, block: *mut u8, size: usize) {
        // SAFETY: the caller's promise.
        unsafe {
            match class_of(size, &self.pooled_up_to) {
                Some(class) => self.push(class, block),
                None => self.free_large(block, size),
            }
        }
    }

    #[inline(always)]
    fn pop(&self, class: usize) -> *mut u8 {
        // SAFETY: `class_of` gives only classes.
        let list = unsafe { self.free_lists.get_unchecked(class) };
        let block = list.get();
        if block.is_null() {
            return self.cut(class);
        }
        // SAFETY: a block on a free list starts with a link.
        list.set(unsafe { block.cast::<*mut u8>().read() });
        block
    }

    /// # Safety
    /// The block is of this class, and is not used again.
    #[inline(always)]
    unsafe fn push(&self, class: usize, block: *mut u8) {
        // SAFETY: the caller's promise. Every class has room for a link.
        unsafe {
            block.cast::<*mut u8>().write(self.free_lists.get_unchecked(class).replace(block))
        };
    }

    #[inline(never)]
    fn cut(&self, class: usize) -> *mut u8 {
        let (uncut, size) = (&self.uncut[class % CLASSES], size_of_class(class));
        if pool::room_in_page(uncut.get()) < size {
            return self.refill(class % CLASSES);
        }
        uncut.replace(uncut.get().wrapping_add(size))
    }

    #[cold]
    #[inline(never)]
    fn refill(&self, class: usize) -> *mut u8 {
        pool::supply(self, class);
        self.pop(class)
    }
}

#[inline(always)]
pub fn allocate(size: i64) -> *mut u8 {
    #[inline(never)]
    fn on_any_thread(size: usize) -> *mut u8 {
        thread::current().heap.allocate(size)
    }
    match class_of(size as usize, &DIRECT_UP_TO) {
        Some(class) => MAIN.heap.pop(class),
        None => on_any_thread(size as usize),
    }
}

/// # Safety
/// `slot` is the value of the calling thread's.
#[inline(always)]
pub unsafe fn allocate_on(size: i64, slot: i64) -> *mut u8 {
    // SAFETY: the caller's promise.
    unsafe { Thread::from_slot(slot) }.heap.allocate(size as usize)
}

/// Returns null if there is no memory, for a caller that knows better what was asked for.
#[inline(always)]
pub fn try_allocate(size: usize, zeroed: bool) -> *mut u8 {
    let heap = &thread::current().heap;
    let Some(class) = class_of(size, &heap.pooled_up_to) else {
        return heap.try_allocate_large(size, zeroed);
    };
    let block = heap.pop(class);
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
    /// # Safety
    /// As for `free`.
    #[inline(never)]
    unsafe fn on_any_thread(block: *mut u8, size: usize) {
        // SAFETY: the caller's promise.
        unsafe { thread::current().heap.free(block, size) }
    }
    // SAFETY: the caller's promise.
    unsafe {
        match class_of(size as usize, &DIRECT_UP_TO) {
            Some(class) => MAIN.heap.push(class, block),
            None => on_any_thread(block, size as usize),
        }
    }
}

/// # Safety
/// As for `free` and `allocate_on`.
#[inline(always)]
pub unsafe fn free_on(block: *mut u8, size: i64, slot: i64) {
    // SAFETY: the caller's promise.
    unsafe { Thread::from_slot(slot).heap.free(block, size as usize) }
}

/// Moves the first `used` bytes of a block to a larger one.
///
/// # Safety
/// As for `free`, and `used <= size <= new_size`.
pub unsafe fn grow(block: *mut u8, size: usize, used: usize, new_size: usize) -> *mut u8 {
    let heap = &thread::current().heap;
    if class_of(size, &heap.pooled_up_to).is_none() {
        // SAFETY: the caller's promise.
        return unsafe { heap.grow_large(block, size, new_size) };
    }
    let larger = heap.allocate(new_size);
    // SAFETY: the blocks are distinct, and both have `used` bytes.
    unsafe {
        ptr::copy_nonoverlapping(block, larger, used);
        heap.free(block, size);
    }
    larger
}
