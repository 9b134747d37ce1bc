//! The counters of `FERRULE_HEAP=check` and `FERRULE_HEAP=stats`.

use core::sync::atomic::{AtomicI64, Ordering::Relaxed};

use super::{MODE, Mode};
use crate::fault::Report;

static LIVE: AtomicI64 = AtomicI64::new(0);
static ALLOCATIONS: AtomicI64 = AtomicI64::new(0);
static COPIES: AtomicI64 = AtomicI64::new(0);
static COPIED_BYTES: AtomicI64 = AtomicI64::new(0);

fn add(counter: &AtomicI64, amount: i64) {
    if matches!(MODE.get(), Mode::Check | Mode::Stats) {
        counter.fetch_add(amount, Relaxed);
    }
}

pub fn count_allocation(new_blocks: i64) {
    add(&ALLOCATIONS, 1);
    add(&LIVE, new_blocks);
}

pub fn count_free() {
    add(&LIVE, -1);
}

/// Notes that a write to a shared value had to copy it.
pub fn count_copy(size: usize) {
    add(&COPIES, (size > 0).into());
    count_shift(size);
    crate::copies::note_copy(size as i64);
}

/// Notes bytes that were copied for another reason: to a slice, or within their own block.
pub fn count_shift(size: usize) {
    add(&COPIED_BYTES, size as i64);
}

/// Prints and checks what the mode asks for, once the program has dropped all of its values.
pub fn audit() {
    if MODE.get() == Mode::Stats {
        let report = Report.text("allocations: ").int(ALLOCATIONS.load(Relaxed));
        let report = report.text(", copies: ").int(COPIES.load(Relaxed));
        report.text(", copied bytes: ").int(COPIED_BYTES.load(Relaxed)).text("\n");
    }
    let live = LIVE.load(Relaxed);
    if live != 0 {
        Report::error("heap check failed: live allocations at exit: ").int(live).stop();
    }
}
