//! The threads. Each starts when a loop first has work for it, and stays until the program ends.

use alloc::vec::Vec;
use core::cell::{Cell, OnceCell, RefCell};
use core::ptr::{self, null_mut, without_provenance_mut};

use super::runner::Runner;
use super::{Job, schedule, settings, timings};
use crate::global::Global;
use crate::system::threads::{self, Joinable};
use crate::thread::{self, Thread};
use crate::{process, stack};

/// Only the thread that starts loops, the *leader*, uses this.
struct Crew {
    leader: OnceCell<Runner>,
    workers: RefCell<Vec<Joinable>>,
    /// The process that the workers belong to.
    process: Cell<i32>,
    /// Whether the system has refused a thread. Loops then make do with those that they have.
    is_complete: Cell<bool>,
}

static CREW: Global<Crew> = Global(Crew {
    leader: OnceCell::new(),
    workers: RefCell::new(Vec::new()),
    process: Cell::new(0),
    is_complete: Cell::new(false),
});

pub fn leader() -> &'static Runner {
    CREW.leader.get_or_init(|| Runner::new(&thread::MAIN))
}

/// Starts the threads that a loop can use, and returns how many it has, the leader included.
pub fn recruit(iterations: u64) -> usize {
    let mut workers = CREW.workers.borrow_mut();
    if CREW.process.replace(threads::process_id()) != CREW.process.get() {
        workers.clear();
        // SAFETY: no worker has started in this process.
        unsafe { schedule::reset() };
        process::run_at_end(dismiss);
    }
    let wanted = settings::get().threads.min(iterations as usize);
    while workers.len() + 1 < wanted && !CREW.is_complete.get() {
        let size = stack::full_size();
        // SAFETY: `work` takes the size of its stack.
        match unsafe { threads::spawn(work, without_provenance_mut(size), size, stack::GUARD_SIZE) }
        {
            Ok(worker) => workers.push(worker),
            Err(_) => CREW.is_complete.set(true),
        }
    }
    wanted.min(workers.len() + 1)
}

/// Runs a job with whichever workers come in time, and returns the seconds of work that it took.
pub fn share(job: Job) -> f64 {
    timings::count_loop();
    timings::IN_LOOPS.add_time_of(|| {
        schedule::open(job);
        leader().take_part(job);
        schedule::close()
    })
}

extern "C" fn work(stack_size: *mut u8) -> *mut u8 {
    let thread = Thread::new();
    // SAFETY: both are used only by this thread, and only until this function returns.
    let thread: &'static Thread = unsafe { &*ptr::from_ref(&thread) };
    let _handler_stack = stack::guard_worker(&thread.stack, stack_size.addr());
    thread.heap.follow_mode();
    let runner = Runner::new(thread);
    // SAFETY: as above.
    let runner: &'static Runner = unsafe { &*ptr::from_ref(&runner) };
    let mut last_job = 0;
    while let Some(job) = schedule::join(&mut last_job) {
        // SAFETY: the slot is this thread's.
        unsafe { *(job.find_slot)() = thread.slot() };
        runner.take_part(job);
        schedule::leave();
    }
    null_mut()
}

/// Ends the workers, since their code may be about to be unloaded with a shared library.
fn dismiss() {
    if CREW.process.get() == threads::process_id() && !thread::is_in_loop() {
        schedule::shut_down();
        CREW.workers.take().into_iter().for_each(Joinable::join);
        CREW.process.set(0);
        timings::report();
    }
}
