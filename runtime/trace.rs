//! The call stack that follows a fault under `-g`.
//!
//! It is read from the executable when the fault comes, so `-g` changes next to nothing in how the
//! program runs. The reading is done by `parts/call_stack`, which only such programs are linked with.

use core::cell::{Cell, UnsafeCell};
use core::mem::transmute;

use crate::fault::{self, Report};
use crate::global::Global;
use crate::system::paths::{self, Access};
use crate::system::{pages, program};
use crate::thread;

#[path = "parts/call_stack/interface.rs"]
mod interface;

const MAX_ADDRESSES: usize = 256;

static PRINT: Global<Cell<Option<interface::Print>>> = Global(Cell::new(None));

/// The calls that led to the running parallel loop, and their number. A worker's stack lacks them.
static BEFORE_LOOP: Global<UnsafeCell<([usize; MAX_ADDRESSES], usize)>> =
    Global(UnsafeCell::new(([0; _], 0)));

/// # Safety
/// No parallel loop is running.
pub unsafe fn note_start_of_loop() {
    if PRINT.get().is_some() {
        // SAFETY: the caller's promise.
        let (addresses, count) = unsafe { &mut *BEFORE_LOOP.get() };
        *count = program::return_addresses(addresses).len();
    }
}

/// # Safety
/// `part` is the result of `call_stack_part`.
pub unsafe fn trace_faults(part: *mut u8) {
    // SAFETY: the caller's promise.
    PRINT.set(Some(unsafe { transmute::<*mut u8, interface::Print>(part) }));
    fault::set_epilogue(print_call_stack);
}

fn print_call_stack() {
    extern "C" fn report(bytes: &&[u8]) {
        Report.bytes(bytes);
    }

    let mut room = [0; MAX_ADDRESSES];
    let mut count = program::return_addresses(&mut room).len();
    if thread::current().slot() != thread::MAIN.slot() {
        // SAFETY: this is a worker, so a loop is running.
        let (before, known) = unsafe { &*BEFORE_LOOP.get() };
        let more = (*known).min(MAX_ADDRESSES - count);
        room[count..][..more].copy_from_slice(&before[..more]);
        count += more;
    }
    let return_addresses = &room[..count];
    // SAFETY: Linux refuses to change the file of a running program.
    let file = paths::open(c"/proc/self/exe", Access::Read)
        .and_then(|file| unsafe { pages::map_file(*file) });
    let (Ok(executable), Some(print)) = (file, PRINT.get()) else { return };
    print(&interface::CallStack {
        executable,
        entry_point: program::entry_point(),
        return_addresses,
        is_cut_short: return_addresses.len() == MAX_ADDRESSES,
        report,
    });
}
