//! The way to the buffers of `fs`'s writers, by which a program without any holds none of their code.

use core::ptr::{from_ref, null_mut};
use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};

pub struct Buffers {
    pub flush: fn(),
    pub finish: fn() -> bool,
}

static REGISTERED: AtomicPtr<Buffers> = AtomicPtr::new(null_mut());

pub fn register(buffers: &'static Buffers) {
    // Or LLVM would see the only value that is ever stored, and call its functions by name.
    REGISTERED.store(core::hint::black_box(from_ref(buffers).cast_mut()), Relaxed);
}

fn registered() -> Option<&'static Buffers> {
    // SAFETY: the pointer is null or from a static reference.
    unsafe { REGISTERED.load(Relaxed).as_ref() }
}

/// Writes out what this thread has buffered.
pub fn flush() {
    if let Some(buffers) = registered() {
        (buffers.flush)();
    }
}

/// Writes out everything as the program ends. Returns false after printing any failure that the
/// program has not been told of.
pub fn finish() -> bool {
    registered().is_none_or(|buffers| (buffers.finish)())
}
