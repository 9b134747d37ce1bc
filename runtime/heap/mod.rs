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
    /// A free block starts with the address of the next.
    free_lists: [Cell<*mut u8>; CLASSES],
    /// For each class, where the part of a page starts that was never handed out.
    uncut: [Cell<*mut u8>; CLASSES],
    /// By how many bytes the large blocks have grown since the pool last gave memory back.
    large_growth: Cell<isize>,
}

static HEAP: Global<Heap> = Global(Heap::new());
static MODE: Global<Cell<Mode>> = Global(Cell::new(Mode::Plain));
/// The largest pooled size. It is 0 in the other modes, so the fast paths need no test for them.
static POOLED_UP_TO: Global<Cell<usize>> = Global(Cell::new(0));

/// # Safety
/// Nothing has been allocated yet.
pub unsafe fn set_mode(mode: Mode) {
    MODE.set(mode);
    if mode == Mode::Pooled {
        POOLED_UP_TO.set(LARGEST_SMALL);
        large::keep_freed_pages();
    }
}

/// The class of a block, if it is pooled.
#[inline(always)]
fn class_of(size: usize) -> Option<usize> {
    let last_byte = size.wrapping_sub(1);
    // SAFETY: the limit is at most `LARGEST_SMALL`.
    unsafe { core::hint::assert_unchecked(POOLED_UP_TO.get() <= LARGEST_SMALL) };
    (last_byte < POOLED_UP_TO.get()).then_some(last_byte / GRAIN)
}

const fn size_of_class(class: usize) -> usize {
    (class + 1) * GRAIN
}

impl Heap {
    pub const fn new() -> Heap {
        Heap {
            free_lists: [const { Cell::new(null_mut()) }; _],
            uncut: [const { Cell::new(null_mut()) }; _],
            large_growth: Cell::new(0),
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
    match class_of(size as usize) {
        Some(class) => HEAP.pop(class),
        None => HEAP.allocate_large(size as usize),
    }
}

/// Returns null if there is no memory, for a caller that knows better what was asked for.
#[inline(always)]
pub fn try_allocate(size: usize, zeroed: bool) -> *mut u8 {
    let Some(class) = class_of(size) else { return HEAP.try_allocate_large(size, zeroed) };
    let block = HEAP.pop(class);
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
    // SAFETY: the caller's promise.
    unsafe {
        match class_of(size as usize) {
            Some(class) => HEAP.push(class, block),
            None => HEAP.free_large(block, size as usize),
        }
    }
}

/// Moves the first `used` bytes of a block to a larger one.
///
/// # Safety
/// As for `free`, and `used <= size <= new_size`.
pub unsafe fn grow(block: *mut u8, size: usize, used: usize, new_size: usize) -> *mut u8 {
    if class_of(size).is_none() {
        // SAFETY: the caller's promise.
        return unsafe { HEAP.grow_large(block, size, new_size) };
    }
    let larger = allocate(new_size as i64);
    // SAFETY: the blocks are distinct, and both have `used` bytes.
    unsafe {
        ptr::copy_nonoverlapping(block, larger, used);
        free(block, size as i64);
    }
    larger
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
