//! Runs the compiler on a large stack, and watches for signals and internal errors meanwhile.

use std::io::{self, Write};
use std::sync::Mutex;
use std::{mem, panic, ptr, thread};

use libc::{SIGABRT, SIGHUP, SIGINT, SIGTERM, SIGXFSZ, c_int};
use signal_hook::iterator::{Handle, Signals};
use signal_hook::low_level;

use super::streams::Blocking;
use super::temporary;

/// The status after a bug in the compiler: `EX_SOFTWARE`, which no other outcome has.
const INTERNAL_ERROR: u8 = 70;

/// Every pass recurses over the syntax tree. Only the pages that it touches cost memory.
const STACK_SIZE: usize = 1 << 30;
const SMALLEST_STACK: usize = 8 << 20;

const WHAT_TO_REPORT: &str = concat!(
    "note: this is a bug in the compiler, not in your program\n",
    "note: please report it with this message, the command, the source files and the version, ",
    "ferrule ",
    env!("CARGO_PKG_VERSION"),
    "\n",
);

/// Runs `work` and returns its exit status.
pub fn supervise(work: impl FnOnce() -> u8 + Send) -> u8 {
    panic::set_hook(Box::new(|panic| complain(internal_error(panic))));
    report_aborts();
    tune_heaps();
    let watched =
        [SIGINT, SIGTERM, SIGHUP, SIGXFSZ].into_iter().filter(|&signal| !is_ignored(signal));
    let mut signals = Signals::new(watched).ok();
    let done = signals.as_ref().map(|signals| CloseOnDrop(signals.handle()));
    let work = move || {
        let _done = done;
        work()
    };
    let status =
        on_large_stack(work, || signals.iter_mut().flat_map(Signals::forever).for_each(stop));
    // A signal that also ended the linker may have ended the work first.
    signals.iter_mut().flat_map(Signals::pending).for_each(stop);
    status.unwrap_or(INTERNAL_ERROR)
}

/// Runs `work` on a new thread and `meanwhile` on this one. It fails if `work` panics.
pub fn on_large_stack<T: Send>(
    work: impl FnOnce() -> T + Send,
    meanwhile: impl FnOnce(),
) -> thread::Result<T> {
    // A thread that cannot start drops its closure, so the work waits here for the next attempt.
    let work = Mutex::new(Some(work));
    let run =
        || work.lock().ok().and_then(|mut work| work.take()).expect("only one attempt starts")();
    let sizes = std::iter::successors(Some(stack_size()), |size| Some(size / 2));
    thread::scope(|scope| {
        let start = |size| {
            thread::Builder::new()
                .name("ferrule".into())
                .stack_size(size)
                .spawn_scoped(scope, run)
                .ok()
        };
        match sizes.take_while(|&size| size >= SMALLEST_STACK).find_map(start) {
            Some(worker) => {
                meanwhile();
                worker.join()
            }
            None => panic::catch_unwind(panic::AssertUnwindSafe(run)),
        }
    })
}

/// Under `ulimit -v` or `-d`, the stack counts in full, so most of the allowance is left to the heap.
fn stack_size() -> usize {
    let allowance = |resource| {
        let mut limit =
            libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: `limit` is a valid place for the result.
        unsafe { libc::getrlimit(resource, &mut limit) };
        usize::try_from(limit.rlim_cur / 4).unwrap_or(usize::MAX)
    };
    STACK_SIZE.min(allowance(libc::RLIMIT_AS)).min(allowance(libc::RLIMIT_DATA))
}

/// glibc gives each thread a heap of its own, so that threads do not wait for each other. Such a
/// heap would grow a page at a time, and it reserves address space in steps of 64 MiB, which is too
/// much under `ulimit -v` or `-d`.
fn tune_heaps() {
    #[cfg(target_env = "gnu")]
    // SAFETY: it only sets a parameter of the allocator, and no other thread exists yet.
    unsafe {
        match stack_size() < STACK_SIZE {
            true => libc::mallopt(libc::M_ARENA_MAX, 1),
            false => libc::mallopt(libc::M_TOP_PAD, 16 << 20),
        };
    }
}

/// A signal that is ignored, as under `nohup`, must stay so for the compiler and for the program.
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with a null new action the call only reads.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Dies of the signal, as a shell expects, but tidily.
fn stop(signal: c_int) {
    // Past a limit on file size, it is enough that the write fails.
    if signal == SIGXFSZ {
        return;
    }
    let _no_more = temporary::remove_all();
    // It returns only for a signal that it does not know.
    let _ = low_level::emulate_default_handler(signal);
}

struct CloseOnDrop(Handle);

impl Drop for CloseOnDrop {
    fn drop(&mut self) {
        self.0.close();
    }
}

/// Rust and LLVM abort when memory runs out, and LLVM also when it meets a bug.
fn report_aborts() {
    let report = || {
        for text in
            ["error: the compiler had to stop; unless it ran out of memory:\n", WHAT_TO_REPORT]
        {
            // SAFETY: the pointer and length are those of a static string.
            unsafe { libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len()) };
        }
        low_level::exit(INTERNAL_ERROR.into());
    };
    // SAFETY: the handler calls only `write` and `_exit`, which are safe in a signal handler.
    // Without it, an abort merely goes unexplained.
    let _ = unsafe { low_level::register(SIGABRT, report) };
}

fn internal_error(panic: &panic::PanicHookInfo) -> String {
    let cause = panic.payload_as_str().unwrap_or("no message");
    let place = panic.location().map(|place| format!("note: at {place}\n")).unwrap_or_default();
    let trace = std::backtrace::Backtrace::capture();
    let has_trace = trace.status() == std::backtrace::BacktraceStatus::Captured;
    let trace = if has_trace { trace.to_string() } else { String::new() };
    format!("error: internal compiler error: {cause}\n{place}{trace}{WHAT_TO_REPORT}")
}

/// Writes to standard error. If that fails, there is nowhere left to say so.
pub fn complain(text: impl AsRef<[u8]>) {
    let _ = Blocking(io::stderr()).write_all(text.as_ref());
}

#[cfg(test)]
mod tests {
    use std::env;
    use std::process::{self, Command};

    use super::*;

    /// The test starts itself again, since a supervisor takes over its whole process.
    #[test]
    fn a_panic_is_reported_as_a_bug_and_leaves_no_file() {
        const IS_CHILD: &str = "FERRULE_TEST_PANIC";
        if env::var_os(IS_CHILD).is_some() {
            let status = supervise(|| {
                let _scratch = temporary::Scratch::new().ok().expect("a temporary folder");
                panic!("the cause")
            });
            process::exit(status.into());
        }
        let folder = tempfile::tempdir().unwrap();
        let mut child = Command::new(env::current_exe().unwrap());
        let child = child
            .arg("a_panic_is_reported_as_a_bug")
            .env(IS_CHILD, "1")
            .env("TMPDIR", folder.path());
        let output = child.output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(70));
        assert!(
            stderr.contains("internal compiler error: the cause")
                && stderr.ends_with(WHAT_TO_REPORT),
            "{stderr}"
        );
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}
