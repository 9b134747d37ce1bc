//! A deep stack, more segments of it for the library, and a clear message when it runs out.

use alloc::boxed::Box;
use core::cell::Cell;
use core::mem::MaybeUninit;
use core::ptr::{null_mut, slice_from_raw_parts_mut};

use crate::fault::Report;
use crate::global::Global;
use crate::io::output;
use crate::system::signals::{self, SignalInfo};
use crate::system::{pages, program, stacks};
use crate::thread::{self, MAIN};

/// Linux leaves at least 128 MB free below the main stack, whatever the limit was at the start.
const WANTED_SIZE: u64 = 120 << 20;
/// Without a limit, endless recursion would take all of the machine's memory.
const UNLIMITED_SIZE: u64 = 1 << 30;
/// How far past the limit the access that overflows may land.
pub const GUARD_SIZE: usize = 1 << 20;
const HANDLER_STACK_SIZE: usize = 256 << 10;
const SEGMENT_SIZE: usize = 64 << 20;
/// Ends a recursion that a user's operator makes endless.
const MOST_SEGMENTS: usize = 64;

/// More than the runtime or the C library needs while it holds a lock.
const PROBED_SIZE: usize = 3 << 10;

/// One thread's.
pub struct Stack {
    /// These two describe the segment that is in use.
    top: Cell<usize>,
    size: Cell<usize>,
    segment_count: Cell<usize>,
    /// The segment that was left last, kept because a wide value at the boundary needs one often.
    spare: Cell<*mut u8>,
}

impl Stack {
    pub const fn new() -> Stack {
        let spare = Cell::new(null_mut());
        Stack { top: Cell::new(0), size: Cell::new(0), segment_count: Cell::new(0), spare }
    }
}

static HANDLER_STACK: Global<Cell<[u8; HANDLER_STACK_SIZE]>> = Global(Cell::new([0; _]));

/// `top` is an address above every frame of the program.
pub fn guard(top: usize) {
    MAIN.stack.top.set(top);
    // If the limit cannot be raised, the stack is smaller than this, which still lets overflow be
    // recognised.
    MAIN.stack.size.set(program::change_stack_limit(|current, highest| match current {
        program::UNLIMITED => UNLIMITED_SIZE,
        _ => current.max(WANTED_SIZE.min(highest)),
    }) as usize);
    // SAFETY: nothing else uses the handler's stack.
    unsafe { signals::set_handler_stack(HANDLER_STACK.as_ptr()) };
    signals::catch_bad_access(Some(on_bad_access));
}

/// The size that the main stack may grow to, which a worker's gets too.
pub fn full_size() -> usize {
    let limit = program::stack_limit();
    (if limit == program::UNLIMITED { UNLIMITED_SIZE } else { limit.max(GUARD_SIZE as u64) })
        as usize
}

/// As `guard`, for a thread that has just started with a stack of this size. It must keep the result.
pub fn guard_worker(stack: &Stack, size: usize) -> impl Drop + use<> {
    struct HandlerStack(Box<[MaybeUninit<u8>]>);
    impl Drop for HandlerStack {
        fn drop(&mut self) {
            signals::remove_handler_stack();
        }
    }
    let mut memory = HandlerStack(Box::new_uninit_slice(HANDLER_STACK_SIZE));
    stack.top.set((&raw const memory).addr());
    stack.size.set(size);
    // SAFETY: nothing else uses the memory until it is dropped.
    unsafe { signals::set_handler_stack(&raw mut *memory.0 as *mut [u8]) };
    memory
}

/// Overflows the stack now if it is nearly full. To do so later, with a lock held, could leave the
/// fault waiting for its turn behind a thread that waits for the lock.
#[inline(never)]
pub fn probe() {
    let mut room = MaybeUninit::<[u8; PROBED_SIZE]>::uninit();
    // SAFETY: it is a local. Being seen to escape, it keeps its size.
    unsafe { core::hint::black_box(room.as_mut_ptr()).cast::<u8>().write_volatile(0) };
}

/// It is never true on a stack that `guard` was not told of.
pub fn stack_is_low() -> bool {
    let (stack, here) = (&thread::current().stack, MaybeUninit::<u8>::uninit());
    let depth = stack.top.get().wrapping_sub(here.as_ptr().addr());
    // The arguments and the environment, above `top`, count towards the size of the first stack.
    (stack.size.get() / 4 * 3..stack.size.get()).contains(&depth)
}

/// # Safety
/// `function` is a C function that takes `argument`.
pub unsafe fn run_on_new_stack(function: *mut u8, argument: *mut u8) {
    let stack = &thread::current().stack;
    let segment = take_segment(stack);
    let start = segment.wrapping_add(GUARD_SIZE);
    let outer = (stack.top.replace(start.addr() + SEGMENT_SIZE), stack.size.replace(SEGMENT_SIZE));
    // SAFETY: nothing else uses the segment, and the caller vouches for the function.
    unsafe { stacks::call_on(slice_from_raw_parts_mut(start, SEGMENT_SIZE), function, argument) };
    stack.top.set(outer.0);
    stack.size.set(outer.1);
    stack.segment_count.update(|count| count - 1);
    let older = stack.spare.replace(segment);
    if !older.is_null() {
        // SAFETY: `take_segment` mapped it, and its call has returned.
        unsafe { pages::unmap(older, GUARD_SIZE + SEGMENT_SIZE) };
    }
}

pub fn fault_stack() -> ! {
    Report::error("stack overflow").stop()
}

/// A mapping of an inaccessible guard with a segment above it.
fn take_segment(stack: &Stack) -> *mut u8 {
    if stack.segment_count.replace(stack.segment_count.get() + 1) == MOST_SEGMENTS {
        fault_stack();
    }
    if !stack.spare.get().is_null() {
        return stack.spare.replace(null_mut());
    }
    let guarded = pages::map(GUARD_SIZE + SEGMENT_SIZE).and_then(|segment| {
        // SAFETY: the mapping is new.
        unsafe { pages::forbid(segment, GUARD_SIZE) }.map(|()| segment)
    });
    guarded.unwrap_or_else(|_| Report::error("out of memory").stop())
}

extern "C" fn on_bad_access(signal: i32, info: &SignalInfo, _context: *mut u8) {
    let stack = &thread::current().stack;
    let depth = stack.top.get().wrapping_sub(info.address);
    if info.code > 0 && depth <= stack.size.get().saturating_add(GUARD_SIZE) {
        fault_stack();
    }
    // C code crashed. The default action takes over when this returns.
    output::flush_quietly();
    signals::catch_bad_access(None);
    signals::raise(signal);
}
