//! A lock for data that is seldom wanted by two threads at once.

use core::cell::UnsafeCell;
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::{Acquire, Release};

use crate::stack;
use crate::system::threads;

pub struct Lock<T> {
    is_held: AtomicBool,
    value: UnsafeCell<T>,
}

// SAFETY: one thread at a time reaches the value, and no value of the runtime belongs to a thread.
unsafe impl<T> Sync for Lock<T> {}

impl<T> Lock<T> {
    pub const fn new(value: T) -> Lock<T> {
        Lock { is_held: AtomicBool::new(false), value: UnsafeCell::new(value) }
    }

    /// The action must not fault, since a fault waits for other threads.
    #[inline(always)]
    pub fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        acquire(&self.is_held);
        // SAFETY: this thread holds the lock.
        let result = action(unsafe { &mut *self.value.get() });
        self.is_held.store(false, Release);
        result
    }
}

#[inline(never)]
fn acquire(is_held: &AtomicBool) {
    stack::probe();
    while is_held.swap(true, Acquire) {
        threads::give_way();
    }
}
