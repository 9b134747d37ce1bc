//! Mutable state of the process.

use core::ops::Deref;

/// Lets a static hold cells.
pub struct Global<T>(pub T);

// SAFETY: outside a `parallel for` a program has one thread, and a C host must call it from one thread
// at a time. Inside one, a static of this type is only read, or is used by the thread whose turn it is.
unsafe impl<T> Sync for Global<T> {}

impl<T> Deref for Global<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
