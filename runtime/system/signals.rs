//! Catching an access to memory that is not there.

use core::ptr::null_mut;

use super::c::{self, SignalAction, SignalStack};

pub use super::c::{SignalInfo, raise};

pub const SIGPIPE: i32 = 13;
const SIGBUS: i32 = 7;
const SIGSEGV: i32 = 11;
const SA_SIGINFO: u32 = 4;
const SA_ONSTACK: u32 = 0x0800_0000;
const SS_DISABLE: i32 = 2;

/// Has `handler` run for a bad access. `None` brings back the default action.
pub fn catch_bad_access(handler: Option<extern "C" fn(i32, &SignalInfo, *mut u8)>) {
    let flags = SA_SIGINFO | SA_ONSTACK;
    let action = SignalAction { handler, mask: [0; 16], flags, restorer: 0 };
    for signal in [SIGSEGV, SIGBUS] {
        // SAFETY: the handler has the form that `flags` asks for.
        unsafe { c::sigaction(signal, &action, null_mut()) };
    }
}

/// Gives this thread's handlers a stack of their own.
///
/// # Safety
/// Nothing else uses the memory while the thread has it.
pub unsafe fn set_handler_stack(memory: *mut [u8]) {
    let stack = SignalStack { start: memory.cast(), flags: 0, size: memory.len() };
    // SAFETY: the caller's promise.
    unsafe { c::sigaltstack(&stack, null_mut()) };
}

pub fn remove_handler_stack() {
    let stack = SignalStack { start: null_mut(), flags: SS_DISABLE, size: 0 };
    // SAFETY: it names no memory.
    unsafe { c::sigaltstack(&stack, null_mut()) };
}
