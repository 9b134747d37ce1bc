//! `parallel for`. Only a program that has one is linked with this.
//!
//! The compiler makes a function of each loop, which does one of two things. Given a log, it runs a
//! *chunk*: the iterations from one number up to another. It then only notes its additions to outer
//! variables, and its output is held back too. Given no log, it makes the additions that were noted
//! from one address up to another. These *replays* happen in the order of the chunks, one at a time.
//!
//! | file | job |
//! |---|---|
//! | `history` | whether a run is long enough to share |
//! | `crew` | the threads |
//! | `schedule` | which thread runs which chunk, and whose turn it is |
//! | `runner` | one thread's part in a loop |
//! | `backlog` | what a chunk holds back |

mod backlog;
mod crew;
mod history;
mod runner;
mod schedule;
mod settings;
mod timings;

use core::mem::transmute;

pub use self::runner::log_make_room;
use crate::abi::{Log, LoopHistory};
use crate::io::{buffers, output};
use crate::thread::{self, FindSlot};
use crate::{counts, heap, trace};

type Function = unsafe extern "C" fn(environment: *mut u8, from: u64, to: u64, log: *mut Log);

/// One run of a loop.
#[derive(Clone, Copy)]
struct Job {
    function: Function,
    environment: *mut u8,
    find_slot: FindSlot,
    iterations: u64,
    /// Whether each chunk gathers its additions in a map or array, which is dear to replay.
    gathers: bool,
    /// In seconds for each iteration of the last run, or 0.
    pace: f64,
    threads: usize,
}

/// # Safety
/// `history` is a loop's, and no loop is running.
pub unsafe fn parallel_is_off(history: *mut u8) -> bool {
    let is_off = settings::get().threads == 1;
    if is_off {
        // SAFETY: the caller's promise.
        history::never_share(unsafe { &mut *history.cast() });
    }
    is_off
}

/// # Safety
/// The arguments are as `abi/threads.rs` says, and no loop is running.
pub unsafe fn parallel_for(
    history: *mut u8,
    iterations: u64,
    function: *mut u8,
    environment: *mut u8,
    find_slot: *mut u8,
    gathers: bool,
) {
    // SAFETY: the caller's promise.
    let (history, function, find_slot) = unsafe {
        let function = transmute::<*mut u8, Function>(function);
        (&mut *history.cast::<LoopHistory>(), function, transmute::<*mut u8, FindSlot>(find_slot))
    };
    let is_short = history::expects_short(history, iterations) && !settings::get().scatters();
    let threads = if is_short { 1 } else { crew::recruit(iterations) };
    let pace = history.pace;
    let job = Job { function, environment, find_slot, iterations, gathers, pace, threads };
    if threads > 1 {
        // The iterations may read what this thread has written to files.
        buffers::flush();
        // SAFETY: no loop is running.
        unsafe {
            trace::note_start_of_loop();
            counts::begin_epoch();
        }
    }
    // SAFETY: the other threads join the job after the first call, and leave before the second.
    let seconds = unsafe {
        set_running(Some(find_slot));
        let seconds = if is_short { crew::leader().run_alone(job) } else { crew::share(job) };
        set_running(None);
        seconds
    };
    if !settings::get().scatters() {
        history::record(history, iterations, seconds);
    }
}

/// Turns off the fast paths that know only the main thread, or with `None` turns them on again.
///
/// # Safety
/// No other thread is running a loop.
unsafe fn set_running(find_slot: Option<FindSlot>) {
    // SAFETY: the caller's promise.
    unsafe {
        thread::find_slots_by(find_slot);
        counts::set_running(find_slot.is_some());
    }
    heap::reopen();
    output::reopen();
}
