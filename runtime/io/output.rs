//! Standard output, which is buffered, and standard error, which is not.

use core::cell::Cell;
use core::slice;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::buffers;
use crate::array::Bytes;
use crate::fault::Report;
use crate::global::Global;
use crate::system::signals::SIGPIPE;
use crate::system::{Descriptor, Errno, Result, program, stream};
use crate::text::{Str, copy_bytes};
use crate::thread;

const BUFFER_SIZE: usize = 32 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Route {
    /// Nothing has been printed yet.
    Undecided,
    Buffered,
    /// Someone is watching, so each print shows at once.
    Terminal,
    /// Through C's `stdout`.
    Shared,
}

/// What a parallel loop may hold back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Print,
    PrintError,
    Flush,
}

struct Output {
    route: Cell<Route>,
    /// Whether anything has gone by the shared route.
    has_shared: Cell<bool>,
    /// In a parallel loop, any thread reads it on the way to `put_slowly`.
    used: AtomicUsize,
    /// `BUFFER_SIZE` on the buffered route. It is 0 on the others and in a parallel loop, to keep
    /// them off the fast path.
    limit: Cell<usize>,
    buffer: Cell<[u8; BUFFER_SIZE]>,
}

static OUTPUT: Global<Output> = Global(Output {
    route: Cell::new(Route::Undecided),
    has_shared: Cell::new(false),
    used: AtomicUsize::new(0),
    limit: Cell::new(0),
    buffer: Cell::new([0; _]),
});

pub fn share_output() {
    flush();
    OUTPUT.route.set(Route::Shared);
    reopen();
}

/// Follows a change of route, or the start or end of a parallel loop.
pub fn reopen() {
    let limit = if OUTPUT.route.get() == Route::Buffered && !thread::is_in_loop() {
        BUFFER_SIZE
    } else {
        0
    };
    if OUTPUT.limit.get() != limit {
        OUTPUT.limit.set(limit);
    }
}

/// Does something now, or in its turn.
#[inline(never)]
fn request(effect: Effect, bytes: &[u8], line_end: bool) {
    if !thread::current().turn.get().is_some_and(|turn| turn.hold_back(effect, bytes, line_end)) {
        perform(effect, bytes, line_end);
    }
}

pub fn perform(effect: Effect, bytes: &[u8], line_end: bool) {
    if effect == Effect::Print {
        return put_slowly(bytes, line_end);
    }
    // Both streams often go to one place, where they should appear in the order of the program.
    or_stop(try_flush());
    if effect == Effect::PrintError {
        let _ = send_now(Descriptor::ERRORS, bytes, line_end);
    }
}

pub fn print(text: Str, line_end: bool) {
    put(text.bytes(), line_end);
}

pub fn write(bytes: Bytes) {
    put(bytes.as_slice(), false);
}

pub fn eprint(text: Str, line_end: bool) {
    request(Effect::PrintError, text.bytes(), line_end);
}

#[inline(always)]
fn put(bytes: &[u8], line_end: bool) {
    if OUTPUT.used.load(Relaxed) + bytes.len() < OUTPUT.limit.get() {
        // SAFETY: the limit is at most the buffer's size.
        unsafe { append(bytes, line_end) };
    } else {
        request(Effect::Print, bytes, line_end);
    }
}

/// # Safety
/// The buffer has room for `bytes` and one byte more.
#[inline(always)]
unsafe fn append(bytes: &[u8], line_end: bool) {
    let used = OUTPUT.used.load(Relaxed);
    // SAFETY: the caller's promise.
    unsafe {
        let end = OUTPUT.buffer.as_ptr().cast::<u8>().add(used);
        copy_bytes(bytes, end);
        end.add(bytes.len()).write(b'\n');
    }
    OUTPUT.used.store(used + bytes.len() + usize::from(line_end), Relaxed);
}

#[inline(never)]
fn put_slowly(bytes: &[u8], line_end: bool) {
    match OUTPUT.route.get() {
        Route::Undecided => {
            let terminal = Descriptor::OUTPUT.is_terminal();
            OUTPUT.route.set(if terminal { Route::Terminal } else { Route::Buffered });
            reopen();
            put_slowly(bytes, line_end);
        }
        Route::Buffered if bytes.len() < BUFFER_SIZE => {
            if OUTPUT.used.load(Relaxed) + bytes.len() >= BUFFER_SIZE {
                or_stop(try_flush());
            }
            // SAFETY: the buffer is larger than `bytes`, and has been emptied if need be.
            unsafe { append(bytes, line_end) };
        }
        Route::Buffered | Route::Terminal => {
            or_stop(try_flush().and_then(|()| send_now(Descriptor::OUTPUT, bytes, line_end)));
        }
        Route::Shared => {
            OUTPUT.has_shared.set(true);
            or_stop(stream::write([bytes, if line_end { b"\n" } else { b"" }]));
        }
    }
}

/// Writes a line in one piece if it fits the buffer, which the caller has flushed.
fn send_now(target: Descriptor, bytes: &[u8], line_end: bool) -> Result<()> {
    if OUTPUT.used.load(Relaxed) + bytes.len() < BUFFER_SIZE {
        // SAFETY: just checked.
        unsafe { append(bytes, line_end) };
        return drain(target);
    }
    target.write_all(bytes)?;
    target.write_all(if line_end { b"\n" } else { b"" })
}

fn drain(target: Descriptor) -> Result<()> {
    // SAFETY: that much of the buffer is filled, and nothing prints during the write.
    target.write_all(unsafe {
        slice::from_raw_parts(OUTPUT.buffer.as_ptr().cast(), OUTPUT.used.swap(0, Relaxed))
    })
}

#[inline(never)]
fn try_flush() -> Result<()> {
    // A closed pipe ends the program, so files go first.
    buffers::flush();
    if OUTPUT.route.get() == Route::Shared { stream::flush() } else { drain(Descriptor::OUTPUT) }
}

pub fn may_hold_text() -> bool {
    thread::is_in_loop() || OUTPUT.used.load(Relaxed) > 0 || OUTPUT.route.get() == Route::Shared
}

pub fn flush() {
    // Files come in no set order, so they need not wait.
    buffers::flush();
    request(Effect::Flush, b"", false);
}

/// C is about to flush its `stdout`, and would give up at the first interruption.
pub fn flush_at_exit() {
    if OUTPUT.has_shared.get() {
        flush();
    }
}

/// For a program that is already stopping for another reason.
pub fn flush_quietly() {
    let _ = try_flush();
}

fn or_stop(result: Result<()>) {
    match result {
        Ok(()) => {}
        // The reader has gone and the signal is ignored. End as a shell would show the signal.
        Err(Errno::BROKEN_PIPE) => {
            buffers::finish();
            program::exit_at_once(128 + SIGPIPE)
        }
        Err(errno) => {
            Report::error("cannot write to standard output: ").bytes(errno.describe()).stop()
        }
    }
}
