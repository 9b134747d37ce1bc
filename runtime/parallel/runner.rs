//! One thread's part in a loop: it takes chunks, runs them, and holds back what must wait.

use core::cell::{Cell, UnsafeCell};
use core::ops::Range;
use core::ptr::{from_ref, null_mut};

use super::backlog::Backlog;
use super::{Job, schedule};
use crate::abi::Log;
use crate::io::buffers;
use crate::io::output::Effect;
use crate::stack;
use crate::system::clock;
use crate::thread::{Thread, Turn};

/// In seconds. A chunk should take long enough that taking it costs nothing, and no longer.
const CHUNK_TIMES: Range<f64> = 2e-6..250e-6;
/// The longer that a chunk gathers additions in a map or array, the more of them fall on the same key.
const GATHERING_TIMES: Range<f64> = 5e-3..0.25;
/// In bytes. A backlog of this size stays in the cache.
const USUAL_BACKLOG: usize = 64 << 10;
/// In bytes. An iteration that would hold back more waits for its turn.
const LARGEST_BACKLOG: usize = 4 << 20;
const WORD: usize = size_of::<u64>();

#[repr(C, align(128))]
pub struct Runner {
    /// The spare room of the backlog's additions. It is first, so its address is the runner's.
    log: UnsafeCell<Log>,
    backlog: UnsafeCell<Backlog>,
    thread: &'static Thread,
    job: Cell<Option<Job>>,
    /// The first iteration of the running chunk, or `None` if no other thread has any.
    first: Cell<Option<u64>>,
    /// In bytes: all that the running chunk has replayed.
    replayed: Cell<usize>,
}

impl Runner {
    pub fn new(thread: &'static Thread) -> Runner {
        let log = UnsafeCell::new(Log { next: null_mut(), end: null_mut() });
        let (backlog, job, first, replayed) = Default::default();
        Runner { log, backlog, thread, job, first, replayed }
    }

    /// Runs a whole job, and returns the seconds that it took.
    pub fn run_alone(&'static self, job: Job) -> f64 {
        self.job.set(Some(job));
        self.first.set(None);
        let seconds = self.run(&job, 0..job.iterations);
        self.catch_up();
        seconds
    }

    /// Runs chunks until none is left.
    pub fn take_part(&'static self, job: Job) {
        self.job.set(Some(job));
        let mut sizes = if job.pace > 0.0 { sizes_at(&job, job.pace) } else { 1..1 };
        while let Some(chunk) = schedule::take(&job, from_ref(self).addr(), sizes.clone()) {
            self.thread.heap.keep_up_with_sweeps();
            self.first.set(Some(chunk.start));
            self.replayed.set(0);
            let (seconds, size) = (self.run(&job, chunk.clone()), chunk.end - chunk.start);
            // A writer that the chunk has kept may be used by another thread next.
            buffers::flush();
            let held = self.replayed.get() + self.with_backlog(|backlog| backlog.size());
            let fitting = size.saturating_mul(USUAL_BACKLOG as u64) / held.max(1) as u64;
            sizes = sizes_at(&job, seconds / size as f64);
            // The pace of a few iterations says little about the next thousand.
            let growth = if job.gathers { 64 } else { 4 };
            sizes.end = sizes.end.min(size.saturating_mul(growth)).min(fitting);
            self.end(&job, chunk, seconds);
        }
    }

    fn run(&'static self, job: &Job, chunk: Range<u64>) -> f64 {
        let start = clock::steady();
        self.thread.turn.set(Some(self));
        // SAFETY: the chunk is this thread's, and the log is its own.
        unsafe { (job.function)(job.environment, chunk.start, chunk.end, self.log.get()) };
        self.thread.turn.set(None);
        clock::steady() - start
    }

    fn end(&self, job: &Job, chunk: Range<u64>, seconds: f64) {
        if self.has_turn() {
            self.catch_up();
        }
        let backlog = self.with_backlog(|backlog| {
            let exact = backlog.clone();
            backlog.clear();
            exact
        });
        schedule::end(job, chunk, backlog, seconds, |backlog| {
            self.thread.heap.keep_up_with_sweeps();
            // SAFETY: the schedule gives each backlog once, in its turn.
            unsafe { backlog.replay(job) };
        });
    }

    /// Lends the backlog, with the additions that compiled code has written since the last time.
    fn with_backlog<T>(&self, action: impl FnOnce(&mut Backlog) -> T) -> T {
        stack::probe();
        // SAFETY: both are this thread's. Only a fault comes back here, and that never returns.
        let (log, backlog) = unsafe { (&mut *self.log.get(), &mut *self.backlog.get()) };
        if !log.next.is_null() {
            let words = (log.next.addr() - backlog.additions.as_ptr().addr()) / WORD;
            // SAFETY: compiled code has filled the room up to `next`.
            unsafe { backlog.additions.set_len(words) };
        }
        let result = action(backlog);
        let room = backlog.additions.spare_capacity_mut().as_mut_ptr_range();
        *log = Log { next: room.start.cast(), end: room.end.cast() };
        result
    }

    fn has_turn(&self) -> bool {
        self.first.get().is_none_or(schedule::is_turn_of)
    }

    /// Waits for the chunk's turn, and replays what it has held back so far.
    fn catch_up(&self) {
        if let Some(first) = self.first.get().filter(|_| !self.has_turn()) {
            schedule::wait_for_turn(first);
        }
        let turn = self.thread.turn.take();
        self.with_backlog(|backlog| {
            self.replayed.update(|replayed| replayed + backlog.size());
            if let Some(job) = self.job.get() {
                // SAFETY: it is the chunk's turn, and the backlog is emptied.
                unsafe { backlog.replay(&job) };
            }
            backlog.clear();
        });
        self.thread.turn.set(turn);
    }

    fn would_overflow(&self, more: usize) -> bool {
        self.with_backlog(|backlog| backlog.size()) + more > LARGEST_BACKLOG
    }
}

/// The least and the greatest size for a chunk, if an iteration takes this many seconds.
fn sizes_at(job: &Job, pace: f64) -> Range<u64> {
    let times = if job.gathers { GATHERING_TIMES } else { CHUNK_TIMES };
    (times.start / pace) as u64..(times.end / pace) as u64
}

impl Turn for Runner {
    fn hold_back(&self, effect: Effect, bytes: &[u8], line_end: bool) -> bool {
        if self.has_turn() || self.would_overflow(bytes.len()) {
            self.catch_up();
            return false;
        }
        self.with_backlog(|backlog| backlog.add_output(effect, bytes, line_end));
        true
    }

    fn take_for_good(&self) {
        if self.first.get().is_some() {
            schedule::abandon();
        }
        self.catch_up();
        self.thread.turn.set(None);
    }
}

/// # Safety
/// `log` is the one that the calling chunk was given.
pub unsafe fn log_make_room(log: *mut u8, size: i64) {
    // SAFETY: a runner starts with its log.
    let (runner, size) = (unsafe { &*log.cast::<Runner>() }, size as usize);
    if runner.has_turn() || runner.would_overflow(size) {
        runner.catch_up();
    }
    runner.with_backlog(|backlog| backlog.additions.reserve(size.max(2 * USUAL_BACKLOG) / WORD));
}
