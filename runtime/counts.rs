//! The runtime changes and tests reference counts only here. `abi/threads.rs` explains epochs.

use core::cell::{Cell, UnsafeCell};
use core::sync::atomic::AtomicI64;
use core::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

use crate::abi::threads::{EPOCH_BITS, Epoch, OWNER_BITS};
use crate::global::Global;

#[unsafe(export_name = "ferrule_epoch")]
static EPOCH: Global<UnsafeCell<Epoch>> =
    Global(UnsafeCell::new(Epoch { floor: 1, stamp: 1, is_running: 0 }));

// Between loops the runtime acts as if there were no epochs, since it may also serve a library that
// was compiled without them.
static FLOOR: Global<Cell<i64>> = Global(Cell::new(0));
static STAMP: Global<Cell<i64>> = Global(Cell::new(1));

/// The count of a new object.
#[inline(always)]
pub fn fresh() -> i64 {
    STAMP.get()
}

/// # Safety
/// `object` is live, and starts with its count.
#[inline(always)]
unsafe fn count<'a, T>(object: *const T) -> &'a AtomicI64 {
    // SAFETY: the caller's promise.
    unsafe { AtomicI64::from_ptr(object.cast_mut().cast()) }
}

/// Gives an object another owner.
///
/// # Safety
/// `object` is live, and starts with its count.
#[inline(always)]
pub unsafe fn retain<T>(object: *mut T) {
    // SAFETY: the caller's promise.
    let count = unsafe { count(object) };
    match count.load(Relaxed) {
        private if private >= FLOOR.get() => count.store(private + 1, Relaxed),
        ..0 => {}
        _ => _ = count.fetch_add(1, Relaxed),
    }
}

/// Takes an owner from an object, and returns whether that was the last.
///
/// # Safety
/// As for `retain`, and the caller is an owner.
#[inline(always)]
pub unsafe fn release<T>(object: *mut T) -> bool {
    // SAFETY: the caller's promise.
    let count = unsafe { count(object) };
    let mut before = count.load(Relaxed);
    if before >= FLOOR.get() {
        count.store(before - 1, Relaxed);
    } else if before > 0 {
        before = count.fetch_sub(1, AcqRel);
    }
    before & !EPOCH_BITS == 1
}

/// Whether the caller is the only owner, and so may change the object.
///
/// # Safety
/// As for `release`.
#[inline(always)]
pub unsafe fn is_unique<T>(object: *const T) -> bool {
    // SAFETY: the caller's promise.
    unsafe { count(object) }.load(Acquire) & !EPOCH_BITS == 1
}

/// Whether no other thread can reach the object.
///
/// # Safety
/// As for `retain`.
pub unsafe fn is_private<T>(object: *const T) -> bool {
    // SAFETY: the caller's promise.
    unsafe { count(object) }.load(Relaxed) >= FLOOR.get()
}

/// Makes every object that exists old.
///
/// # Safety
/// No loop is running.
pub unsafe fn begin_epoch() {
    // SAFETY: no other thread is running.
    let epoch = unsafe { &mut *EPOCH.get() };
    if epoch.floor & EPOCH_BITS == EPOCH_BITS {
        (epoch.floor, epoch.stamp) = (i64::MAX, 1);
    } else {
        epoch.floor += 1 << OWNER_BITS;
        epoch.stamp = epoch.floor;
    }
}

/// Tells compiled code and the runtime whether a loop is running.
///
/// # Safety
/// No other thread is running one.
pub unsafe fn set_running(is_running: bool) {
    // SAFETY: the caller's promise.
    let epoch = unsafe { &mut *EPOCH.get() };
    epoch.is_running = is_running.into();
    FLOOR.set(if is_running { epoch.floor } else { 0 });
    STAMP.set(if is_running { epoch.stamp } else { 1 });
}
