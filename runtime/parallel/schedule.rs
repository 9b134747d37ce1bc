//! What the threads of a loop share: the iterations that are left, and whose turn it is.
//!
//! Chunks are handed out in order. One that ends before its turn leaves its backlog here, and the
//! thread that has the turn replays all that follow on from its own. No chunk is handed out while
//! too much is waiting, so the memory for it depends only on the number of threads.

use alloc::collections::VecDeque;
use core::mem::forget;
use core::ops::Range;
use core::sync::atomic::AtomicU64;
use core::sync::atomic::Ordering::{Acquire, Release};

use super::backlog::Backlog;
use super::{Job, settings};
use crate::stack;
use crate::system::threads::{Guard, Mutex, Signal};

/// In bytes for each thread.
const MOST_WAITING: usize = 1 << 20;
/// Each thread gets at least about this many chunks, in case the iterations are uneven.
const CHUNKS_PER_THREAD: u64 = 8;
/// The same, where each chunk has a map to build and to replay.
const GATHERING_CHUNKS_PER_THREAD: u64 = 3;

struct Schedule {
    /// The job that workers may join.
    job: Option<Job>,
    job_number: u64,
    /// The workers that have joined and not left.
    workers: usize,
    is_shut_down: bool,
    /// The iterations that no thread has taken.
    left: Range<u64>,
    last_taker: usize,
    /// The chunks that ended before their turn, in order, and their total weight.
    waiting: VecDeque<Ended>,
    weight: usize,
    /// The time that the ended chunks took.
    seconds: f64,
}

struct Ended {
    chunk: Range<u64>,
    backlog: Backlog,
    weight: usize,
}

const IDLE: Schedule = Schedule {
    job: None,
    job_number: 0,
    workers: 0,
    is_shut_down: false,
    left: 0..0,
    last_taker: 0,
    waiting: VecDeque::new(),
    weight: 0,
    seconds: 0.0,
};

static SCHEDULE: Mutex<Schedule> = Mutex::new(IDLE);
/// The first iteration that is not over or not replayed. It changes under the lock.
static TURN: AtomicU64 = AtomicU64::new(0);
static NEW_JOB: Signal = Signal::new();
static PROGRESS: Signal = Signal::new();

fn lock() -> Guard<Schedule> {
    stack::probe();
    SCHEDULE.lock()
}

fn wait(
    signal: &'static Signal,
    schedule: Guard<Schedule>,
    is_ready: impl Fn(&Schedule) -> bool,
) -> Guard<Schedule> {
    signal.wait_until(schedule, settings::get().patience, is_ready)
}

/// # Safety
/// The process has no workers.
pub unsafe fn reset() {
    // SAFETY: the caller's promise.
    unsafe {
        SCHEDULE.reset();
        NEW_JOB.reset();
        PROGRESS.reset();
    }
    // A worker of the parent process may have been changing it.
    forget(core::mem::replace(&mut *lock(), IDLE));
}

pub fn open(job: Job) {
    let mut schedule = lock();
    schedule.job = Some(job);
    schedule.job_number += 1;
    (schedule.left, schedule.last_taker, schedule.seconds) = (0..job.iterations, 0, 0.0);
    TURN.store(0, Release);
    NEW_JOB.send(&schedule);
}

/// Waits until the job is done, and returns the seconds of work that it took.
pub fn close() -> f64 {
    let mut schedule = lock();
    schedule.job = None;
    wait(&PROGRESS, schedule, |schedule| schedule.workers == 0).seconds
}

/// Waits for a job after the one of this number. There is none once the program ends.
pub fn join(last_job: &mut u64) -> Option<Job> {
    let is_new = |schedule: &Schedule| schedule.job.is_some() && schedule.job_number != *last_job;
    let mut schedule = wait(&NEW_JOB, lock(), |it| it.is_shut_down || is_new(it));
    let job = schedule.job?;
    *last_job = schedule.job_number;
    schedule.workers += 1;
    Some(job)
}

pub fn leave() {
    let mut schedule = lock();
    schedule.workers -= 1;
    if schedule.workers == 0 {
        PROGRESS.send(&schedule);
    }
}

pub fn shut_down() {
    let mut schedule = lock();
    schedule.is_shut_down = true;
    schedule.waiting = VecDeque::new();
    NEW_JOB.send(&schedule);
}

/// The next chunk for a thread that would like one of a size in this range, if any is left.
pub fn take(job: &Job, taker: usize, sizes: Range<u64>) -> Option<Range<u64>> {
    let scatters = settings::get().scatters() && job.threads > 1;
    let mut schedule = wait(&PROGRESS, lock(), |schedule| {
        let is_barred = scatters && schedule.last_taker == taker;
        schedule.left.is_empty() || !is_barred && schedule.weight < MOST_WAITING * job.threads
    });
    let (Range { start, end }, threads) = (schedule.left.clone(), job.threads as u64);
    if start >= end {
        return None;
    }
    let size = if scatters {
        PROGRESS.send(&schedule);
        1 + start % 3 / 2 + job.iterations / 256
    } else {
        // Chunks shrink towards the end, so that the threads finish together.
        let share = ((end - start) / (2 * threads)).max(sizes.start);
        let chunks = if job.gathers { GATHERING_CHUNKS_PER_THREAD } else { CHUNKS_PER_THREAD };
        share.min(sizes.end).min(job.iterations / (chunks * threads))
    };
    let chunk = start..start + size.clamp(1, end - start);
    (schedule.left.start, schedule.last_taker) = (chunk.end, taker);
    Some(chunk)
}

/// Hands out no more chunks, since the program is going to stop before they would run.
pub fn abandon() {
    let mut schedule = lock();
    schedule.left = 0..0;
    PROGRESS.send(&schedule);
}

pub fn is_turn_of(first: u64) -> bool {
    TURN.load(Acquire) == first
}

pub fn wait_for_turn(first: u64) {
    wait(&PROGRESS, lock(), |_| is_turn_of(first));
}

/// Ends a chunk. If it is its turn, this replays its backlog and those that follow on from it.
pub fn end(
    job: &Job,
    chunk: Range<u64>,
    backlog: Backlog,
    seconds: f64,
    replay: impl Fn(&Backlog),
) {
    // The size of a map is not known here, so only a few may wait.
    let weight = if job.gathers { MOST_WAITING / 2 } else { size_of::<Ended>() + backlog.size() };
    let (mut schedule, mut turn) = (lock(), chunk.start);
    schedule.seconds += seconds;
    schedule.weight += weight;
    let position = schedule.waiting.partition_point(|other| other.chunk.start < chunk.start);
    schedule.waiting.insert(position, Ended { chunk, backlog, weight });
    if !is_turn_of(turn) {
        return;
    }
    while let Some(next) = schedule.waiting.pop_front_if(|next| next.chunk.start == turn) {
        let Ended { chunk, backlog, weight } = next;
        if backlog.size() > 0 {
            schedule = schedule.unlocked(|| replay(&{ backlog }));
        }
        turn = chunk.end;
        let was_full = schedule.weight >= MOST_WAITING * job.threads;
        schedule.weight -= weight;
        if was_full {
            PROGRESS.send(&schedule);
        }
    }
    TURN.store(turn, Release);
    PROGRESS.send(&schedule);
}
