//! Extra stacks, and running a function on one.

use core::mem::MaybeUninit;

use super::c::{self, Context, SignalStack};

/// Calls `function(argument)` on a stack, and returns when it does.
///
/// # Safety
/// Nothing else uses the stack, and `function` is a C function that takes `argument`.
pub unsafe fn call_on(stack: *mut [u8], function: *mut u8, argument: *mut u8) {
    let (mut caller, mut callee) = (MaybeUninit::<Context>::uninit(), MaybeUninit::uninit());
    let (caller, callee) = (caller.as_mut_ptr(), callee.as_mut_ptr());
    // SAFETY: both contexts outlive the call. Nothing jumps back to `getcontext`, so it returns
    // once. The C library passes whole pointers on 64-bit targets.
    unsafe {
        c::getcontext(callee);
        (*callee).next = caller;
        (*callee).stack = SignalStack { start: stack.cast(), flags: 0, size: stack.len() };
        c::makecontext(callee, function, 1, argument);
        c::swapcontext(caller, callee);
    }
}
