//! What each thread has for itself.
//!
//! Stable Rust has no thread-local data without `std`. So a program with a `parallel for` brings one
//! thread-local word, its *slot*, which holds the distance from the main thread's state to that of
//! the running thread. Any other program has only the main thread, and never looks.

use core::cell::Cell;
use core::ptr;

use crate::drops::Queue;
use crate::fault::Site;
use crate::global::Global;
use crate::heap::Heap;
use crate::io::output::Effect;
use crate::stack::Stack;

/// Returns the address of the calling thread's slot.
pub type FindSlot = extern "C" fn() -> *mut i64;

/// It has cache lines of its own.
#[repr(C, align(128))]
pub struct Thread {
    pub heap: Heap,
    pub drops: Queue,
    pub stack: Stack,
    /// For `--report-copies`: the statement that is running.
    pub line: Cell<Option<Site>>,
    /// It is set while the thread runs iterations of a `parallel for`.
    pub turn: Cell<Option<&'static dyn Turn>>,
}

/// Keeps what iterations do in their order. It is their *turn* when all earlier ones are over.
pub trait Turn {
    /// Returns false if it is their turn, and the caller should act now.
    fn hold_back(&self, effect: Effect, bytes: &[u8], line_end: bool) -> bool;

    /// Waits for the turn and keeps it, for a fault to be reported.
    fn take_for_good(&self);
}

pub static MAIN: Global<Thread> = Global(Thread::new());
/// It is set while a loop runs.
static FIND_SLOT: Global<Cell<Option<FindSlot>>> = Global(Cell::new(None));

impl Thread {
    pub const fn new() -> Thread {
        Thread {
            heap: Heap::new(),
            drops: Queue::new(),
            stack: Stack::new(),
            line: Cell::new(None),
            turn: Cell::new(None),
        }
    }

    /// What this thread's slot must hold.
    pub fn slot(&self) -> i64 {
        ptr::from_ref(self).expose_provenance().wrapping_sub(main_address()) as i64
    }

    /// # Safety
    /// `slot` is the value of the calling thread's.
    #[inline(always)]
    pub unsafe fn from_slot(slot: i64) -> &'static Thread {
        // SAFETY: a thread's state lives as long as it does.
        unsafe { &*ptr::with_exposed_provenance(main_address().wrapping_add(slot as usize)) }
    }
}

#[inline(always)]
fn main_address() -> usize {
    ptr::from_ref(&MAIN.0).expose_provenance()
}

#[inline(always)]
pub fn current() -> &'static Thread {
    // SAFETY: a thread sets its slot before it takes part in a loop.
    FIND_SLOT.get().map_or(&MAIN, |find| unsafe { Thread::from_slot(*find()) })
}

pub fn is_in_loop() -> bool {
    FIND_SLOT.get().is_some()
}

/// # Safety
/// No other thread is running a loop.
pub unsafe fn find_slots_by(find: Option<FindSlot>) {
    FIND_SLOT.set(find);
}
