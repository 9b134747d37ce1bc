//! The writers that hold data or an unreported failure.
//!
//! Their data goes out before their thread looks at any file, runs a program or waits, so a buffer
//! never shows, and nothing depends on the moment at which a writer's last copy goes. All of it goes
//! out when the program ends, however it ends.

use alloc::vec::Vec;
use core::cell::UnsafeCell;
use core::sync::atomic::{AtomicUsize, Ordering};

use super::writing::Writer;
use crate::fault::Report;
use crate::global::Global;
use crate::io::buffers::{self, Buffers};
use crate::stack;
use crate::system::program::this_thread;
use crate::system::threads;
use crate::thread::is_in_loop;

struct Entry {
    writer: *mut Writer,
    /// The thread that filled the buffer, or `NOBODY` once it has been emptied.
    thread: usize,
}

const NOBODY: usize = 0;

static ENTRIES: Global<UnsafeCell<Vec<Entry>>> = Global(UnsafeCell::new(Vec::new()));
static HOLDER: AtomicUsize = AtomicUsize::new(NOBODY);
static BUFFERS: Buffers = Buffers { flush, finish };

fn with_entries<T>(action: impl FnOnce(&mut Vec<Entry>) -> T) -> T {
    stack::probe();
    // A thread finds that it holds the lock already only if it is stopping with a fault.
    let thread = this_thread();
    let lock = || HOLDER.compare_exchange(NOBODY, thread, Ordering::Acquire, Ordering::Relaxed);
    while lock().is_err_and(|holder| holder != thread) {
        threads::give_way();
    }
    // SAFETY: this thread holds the lock.
    let result = action(unsafe { &mut *ENTRIES.get() });
    HOLDER.store(NOBODY, Ordering::Release);
    result
}

/// The writer must stay where it is until it is removed.
pub fn add(writer: *mut Writer) {
    buffers::register(&BUFFERS);
    with_entries(|entries| entries.push(Entry { writer, thread: this_thread() }));
}

pub fn remove(writer: *mut Writer) {
    with_entries(|entries| entries.retain(|entry| entry.writer != writer));
}

fn flush() {
    let thread = this_thread();
    let take_own = |entries: &mut Vec<Entry>| {
        let position = entries.iter().position(|entry| entry.thread == thread)?;
        Some(entries.remove(position).writer)
    };
    while let Some(writer) = with_entries(take_own) {
        // SAFETY: a listed writer is live, and is this thread's, which is in none of its methods.
        let has_failed = unsafe {
            (*writer).drain();
            (*writer).unreported_failure().is_some()
        };
        if has_failed {
            with_entries(|entries| entries.push(Entry { writer, thread: NOBODY }));
        }
    }
}

fn finish() -> bool {
    with_entries(|entries| {
        let mut is_complete = true;
        // After a fault in a parallel loop, later iterations may still be using their writers.
        let is_idle = |it: &Entry| !is_in_loop() || [NOBODY, this_thread()].contains(&it.thread);
        for entry in entries.drain(..).filter(is_idle) {
            // SAFETY: a listed writer is live, and cannot be removed while the lock is held.
            let writer = unsafe { &mut *entry.writer };
            writer.drain();
            if let Some(errno) = writer.unreported_failure() {
                writer.describe(Report.text("error: "), errno).text("\n");
                is_complete = false;
            }
        }
        is_complete
    })
}
