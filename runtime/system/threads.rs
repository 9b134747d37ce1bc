//! Threads, and the means to wait for them.

use core::cell::UnsafeCell;
use core::ops::{Deref, DerefMut};
use core::ptr::{null, null_mut};
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::{Errno, Result, clock};

/// Room for a mutex, a condition or a thread's attributes. The first two start as zeros.
#[repr(C)]
struct Opaque(UnsafeCell<[u64; 8]>);

unsafe extern "C" {
    fn pthread_attr_init(attributes: &Opaque) -> i32;
    fn pthread_attr_destroy(attributes: &Opaque) -> i32;
    fn pthread_attr_setstacksize(attributes: &Opaque, size: usize) -> i32;
    fn pthread_attr_setguardsize(attributes: &Opaque, size: usize) -> i32;
    fn pthread_create(id: &mut usize, attributes: &Opaque, start: Start, argument: *mut u8) -> i32;
    fn pthread_join(id: usize, result: *mut *mut u8) -> i32;
    fn pthread_mutex_init(mutex: &Opaque, attributes: *const u8) -> i32;
    fn pthread_mutex_lock(mutex: &Opaque) -> i32;
    fn pthread_mutex_trylock(mutex: &Opaque) -> i32;
    fn pthread_mutex_unlock(mutex: &Opaque) -> i32;
    fn pthread_cond_init(condition: &Opaque, attributes: *const u8) -> i32;
    fn pthread_cond_wait(condition: &Opaque, mutex: &Opaque) -> i32;
    fn pthread_cond_broadcast(condition: &Opaque) -> i32;
    fn sched_getaffinity(process: i32, size: usize, set: *mut u64) -> i32;
    safe fn sched_yield() -> i32;
    safe fn getpid() -> i32;
}

/// How often a lock is tried before its thread sleeps. No holder keeps it for long.
const LOCK_ATTEMPTS: usize = 50;

pub type Start = unsafe extern "C" fn(*mut u8) -> *mut u8;

impl Opaque {
    const fn new() -> Opaque {
        Opaque(UnsafeCell::new([0; _]))
    }
}

pub struct Joinable(usize);

/// Starts a thread whose stack has `guard_size` inaccessible bytes below it.
///
/// # Safety
/// `start` may be called with `argument` on another thread.
pub unsafe fn spawn(
    start: Start,
    argument: *mut u8,
    stack_size: usize,
    guard_size: usize,
) -> Result<Joinable> {
    let (attributes, mut id) = (Opaque::new(), 0);
    // SAFETY: the attributes are set up before they are used, and the caller vouches for the rest.
    let errno = unsafe {
        pthread_attr_init(&attributes);
        pthread_attr_setstacksize(&attributes, stack_size);
        pthread_attr_setguardsize(&attributes, guard_size);
        let errno = pthread_create(&mut id, &attributes, start, argument);
        pthread_attr_destroy(&attributes);
        errno
    };
    if errno == 0 { Ok(Joinable(id)) } else { Err(Errno(errno)) }
}

impl Joinable {
    pub fn join(self) {
        // SAFETY: the thread has not been joined before.
        unsafe { pthread_join(self.0, null_mut()) };
    }
}

/// Lets another thread have the processor.
pub fn give_way() {
    sched_yield();
}

/// It differs after a `fork`, which leaves all other threads behind.
pub fn process_id() -> i32 {
    getpid()
}

/// The number of processors that this thread may run on.
pub fn allowed_processors() -> Result<usize> {
    let mut set = [0; 128];
    // SAFETY: the size is that of the set.
    super::call(|| unsafe { sched_getaffinity(0, size_of_val(&set), set.as_mut_ptr()) })?;
    Ok(set.iter().map(|word| word.count_ones() as usize).sum())
}

/// The C library's own, so that race detectors understand it. It must not move once it is used.
#[repr(align(128))]
pub struct Mutex<T> {
    raw: Opaque,
    value: UnsafeCell<T>,
}

// SAFETY: one thread at a time reaches the value, and no value of the runtime belongs to a thread.
unsafe impl<T> Sync for Mutex<T> {}

pub struct Guard<T: 'static>(&'static Mutex<T>);

impl<T> Mutex<T> {
    pub const fn new(value: T) -> Mutex<T> {
        Mutex { raw: Opaque::new(), value: UnsafeCell::new(value) }
    }

    pub fn lock(&'static self) -> Guard<T> {
        // SAFETY: it is a mutex, and does not move.
        unsafe {
            for _ in 0..LOCK_ATTEMPTS {
                if pthread_mutex_trylock(&self.raw) == 0 {
                    return Guard(self);
                }
                core::hint::spin_loop();
            }
            pthread_mutex_lock(&self.raw);
        }
        Guard(self)
    }

    /// Unlocks it, whoever held it.
    ///
    /// # Safety
    /// No other thread exists that uses it.
    pub unsafe fn reset(&self) {
        // SAFETY: the caller's promise.
        unsafe { pthread_mutex_init(&self.raw, null()) };
    }
}

impl<T> Guard<T> {
    /// Lets go of the lock for the time of an action.
    pub fn unlocked(self, action: impl FnOnce()) -> Guard<T> {
        let mutex = self.0;
        drop(self);
        action();
        mutex.lock()
    }
}

impl<T> Deref for Guard<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: this holds the lock.
        unsafe { &*self.0.value.get() }
    }
}

impl<T> DerefMut for Guard<T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: this holds the lock.
        unsafe { &mut *self.0.value.get() }
    }
}

impl<T> Drop for Guard<T> {
    fn drop(&mut self) {
        // SAFETY: this holds the lock.
        unsafe { pthread_mutex_unlock(&self.0.raw) };
    }
}

/// Tells waiting threads that the value of one [`Mutex`] has changed.
#[repr(align(128))]
pub struct Signal {
    raw: Opaque,
    sent: AtomicU32,
}

// SAFETY: a condition is made for use by several threads.
unsafe impl Sync for Signal {}

impl Signal {
    pub const fn new() -> Signal {
        Signal { raw: Opaque::new(), sent: AtomicU32::new(0) }
    }

    pub fn send<T>(&'static self, _held: &Guard<T>) {
        self.sent.fetch_add(1, Relaxed);
        // SAFETY: it is a condition, and does not move.
        unsafe { pthread_cond_broadcast(&self.raw) };
    }

    /// Waits until the value passes a test. The thread spins for `patience` seconds before it
    /// sleeps, since waking it would take longer than a short wait does.
    pub fn wait_until<T>(
        &'static self,
        mut guard: Guard<T>,
        patience: f64,
        is_ready: impl Fn(&T) -> bool,
    ) -> Guard<T> {
        let mut deadline = None;
        while !is_ready(&guard) {
            let deadline = *deadline.get_or_insert_with(|| clock::steady() + patience);
            if clock::steady() < deadline {
                let seen = self.sent.load(Relaxed);
                guard = guard.unlocked(|| {
                    while self.sent.load(Relaxed) == seen && clock::steady() < deadline {
                        core::hint::spin_loop();
                    }
                });
            } else {
                // SAFETY: the guard holds the one mutex that this signal is used with.
                unsafe { pthread_cond_wait(&self.raw, &guard.0.raw) };
            }
        }
        guard
    }

    /// Forgets who was waiting.
    ///
    /// # Safety
    /// As for [`Mutex::reset`].
    pub unsafe fn reset(&self) {
        // SAFETY: the caller's promise.
        unsafe { pthread_cond_init(&self.raw, null()) };
    }
}
