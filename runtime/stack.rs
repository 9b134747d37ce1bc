//! A deep stack, more segments of it for the library, and a clear message when it runs out.

use core::cell::Cell;
use core::mem::MaybeUninit;
use core::ptr::{null_mut, slice_from_raw_parts_mut};

use crate::fault::Report;
use crate::global::Global;
use crate::io::output;
use crate::system::signals::{self, SignalInfo};
use crate::system::{pages, program, stacks};

/// Linux leaves at least 128 MB free below the main stack, whatever the limit was at the start.
const WANTED_SIZE: u64 = 120 << 20;
/// Without a limit, endless recursion would take all of the machine's memory.
const UNLIMITED_SIZE: u64 = 1 << 30;
/// How far past the limit the access that overflows may land.
const GUARD_SIZE: usize = 1 << 20;
const HANDLER_STACK_SIZE: usize = 256 << 10;
const SEGMENT_SIZE: usize = 64 << 20;
/// Ends a recursion that a user's operator makes endless.
const MOST_SEGMENTS: usize = 64;

/// These two describe the segment that is in use.
static TOP: Global<Cell<usize>> = Global(Cell::new(0));
static SIZE: Global<Cell<usize>> = Global(Cell::new(0));
static SEGMENT_COUNT: Global<Cell<usize>> = Global(Cell::new(0));
/// The segment that was left last, kept because a wide value at the boundary needs one often.
static SPARE: Global<Cell<*mut u8>> = Global(Cell::new(null_mut()));
static HANDLER_STACK: Global<Cell<[u8; HANDLER_STACK_SIZE]>> = Global(Cell::new([0; _]));

/// `top` is an address above every frame of the program.
pub fn guard(top: usize) {
    TOP.set(top);
    // If the limit cannot be raised, the stack is smaller than this, which still lets overflow be
    // recognised.
    SIZE.set(program::change_stack_limit(|current, highest| match current {
        program::UNLIMITED => UNLIMITED_SIZE,
        _ => current.max(WANTED_SIZE.min(highest)),
    }) as usize);
    // SAFETY: nothing else uses the handler's stack.
    unsafe { signals::set_handler_stack(HANDLER_STACK.as_ptr()) };
    signals::catch_bad_access(on_bad_access);
}

/// It is never true on a stack that `guard` was not told of.
pub fn stack_is_low() -> bool {
    let here = MaybeUninit::<u8>::uninit();
    let depth = TOP.get().wrapping_sub(here.as_ptr().addr());
    // The arguments and the environment, above `TOP`, count towards the size of the first stack.
    (SIZE.get() / 4 * 3..SIZE.get()).contains(&depth)
}

/// # Safety
/// `function` is a C function that takes `argument`.
pub unsafe fn run_on_new_stack(function: *mut u8, argument: *mut u8) {
    let segment = take_segment();
    let start = segment.wrapping_add(GUARD_SIZE);
    let outer = (TOP.replace(start.addr() + SEGMENT_SIZE), SIZE.replace(SEGMENT_SIZE));
    // SAFETY: nothing else uses the segment, and the caller vouches for the function.
    unsafe { stacks::call_on(slice_from_raw_parts_mut(start, SEGMENT_SIZE), function, argument) };
    TOP.set(outer.0);
    SIZE.set(outer.1);
    SEGMENT_COUNT.update(|count| count - 1);
    let older = SPARE.replace(segment);
    if !older.is_null() {
        // SAFETY: `take_segment` mapped it, and its call has returned.
        unsafe { pages::unmap(older, GUARD_SIZE + SEGMENT_SIZE) };
    }
}

/// A mapping of an inaccessible guard with a segment above it.
fn take_segment() -> *mut u8 {
    if SEGMENT_COUNT.replace(SEGMENT_COUNT.get() + 1) == MOST_SEGMENTS {
        Report::error("stack overflow").stop();
    }
    if !SPARE.get().is_null() {
        return SPARE.replace(null_mut());
    }
    let guarded = pages::map(GUARD_SIZE + SEGMENT_SIZE).and_then(|segment| {
        // SAFETY: the mapping is new.
        unsafe { pages::forbid(segment, GUARD_SIZE) }.map(|()| segment)
    });
    guarded.unwrap_or_else(|_| Report::error("out of memory").stop())
}

extern "C" fn on_bad_access(signal: i32, info: &SignalInfo, _context: *mut u8) {
    let depth = TOP.get().wrapping_sub(info.address);
    if info.code > 0 && depth <= SIZE.get().saturating_add(GUARD_SIZE) {
        Report::error("stack overflow").stop();
    }
    // C code crashed. The default action is back in place, and takes over when this returns.
    output::flush_quietly();
    signals::raise(signal);
}
