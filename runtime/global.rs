//! Mutable state of the process.

use core::ops::Deref;

/// Lets a static hold cells.
pub struct Global<T>(pub T);

// SAFETY: a Ferrule program has one thread, and a C host must call it from one thread at a time.
unsafe impl<T> Sync for Global<T> {}

impl<T> Deref for Global<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
