//! A deep stack, and a clear message when it runs out.

use core::cell::Cell;
use core::ptr::null_mut;

use crate::fault::Report;
use crate::global::Global;
use crate::io::output;
use crate::libc::{self, Rlimit, SignalAction, SignalInfo, SignalStack};

/// Linux leaves at least 128 MB free below the main stack, whatever the limit was at the start.
const WANTED_SIZE: u64 = 120 << 20;
/// Without a limit, endless recursion would take all of the machine's memory.
const UNLIMITED_SIZE: u64 = 1 << 30;
/// How far past the limit the access that overflows may land.
const GUARD_SIZE: usize = 1 << 20;
const HANDLER_STACK_SIZE: usize = 256 << 10;

static TOP: Global<Cell<usize>> = Global(Cell::new(0));
static SIZE: Global<Cell<usize>> = Global(Cell::new(0));
static HANDLER_STACK: Global<Cell<[u8; HANDLER_STACK_SIZE]>> = Global(Cell::new([0; _]));

/// `top` is an address above every frame of the program.
pub fn guard(top: usize) {
    TOP.set(top);
    SIZE.set(raise_limit() as usize);
    let stack =
        SignalStack { start: HANDLER_STACK.as_ptr().cast(), flags: 0, size: HANDLER_STACK_SIZE };
    let flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_RESETHAND;
    let action = SignalAction { handler: on_bad_access, mask: [0; 16], flags, restorer: 0 };
    // SAFETY: nothing else uses the handler's stack, and the handler has the form `flags` asks for.
    unsafe {
        libc::sigaltstack(&stack, null_mut());
        libc::sigaction(libc::SIGSEGV, &action, null_mut());
        libc::sigaction(libc::SIGBUS, &action, null_mut());
    }
}

/// Returns a size that the stack cannot exceed.
fn raise_limit() -> u64 {
    let mut limit = Rlimit::default();
    if libc::getrlimit(libc::RLIMIT_STACK, &mut limit) != 0 {
        return UNLIMITED_SIZE;
    }
    limit.current = match limit.current {
        libc::RLIM_INFINITY => UNLIMITED_SIZE,
        current => current.max(WANTED_SIZE.min(limit.maximum)),
    };
    // If this fails the stack is smaller than we think, which still lets overflow be recognised.
    libc::setrlimit(libc::RLIMIT_STACK, &limit);
    limit.current
}

extern "C" fn on_bad_access(signal: i32, info: &SignalInfo, _context: *mut u8) {
    let depth = TOP.get().wrapping_sub(info.address);
    if info.code > 0 && depth <= SIZE.get().saturating_add(GUARD_SIZE) {
        Report::error("stack overflow").stop();
    }
    // C code crashed. The default action is back in place, and takes over when this returns.
    output::flush_quietly();
    libc::raise(signal);
}
