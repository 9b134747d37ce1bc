//! What `FERRULE_SCHEDULE=times` prints as the program ends.

use core::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::settings::{self, Schedule};
use crate::fault::Report;
use crate::system::clock;

/// In nanoseconds.
pub struct Total(AtomicU64);

/// From the start of each shared loop to its end.
pub static IN_LOOPS: Total = Total(AtomicU64::new(0));
/// The part of that in which a thread replayed a backlog.
pub static IN_ORDER: Total = Total(AtomicU64::new(0));
static LOOPS: AtomicU64 = AtomicU64::new(0);

impl Total {
    pub fn add_time_of<T>(&self, work: impl FnOnce() -> T) -> T {
        let start = (settings::get().schedule == Schedule::Times).then(clock::steady);
        let result = work();
        if let Some(start) = start {
            self.0.fetch_add(((clock::steady() - start) * 1e9) as u64, Relaxed);
        }
        result
    }
}

pub fn count_loop() {
    LOOPS.fetch_add(1, Relaxed);
}

pub fn report() {
    if settings::get().schedule == Schedule::Times {
        let [in_loops, in_order] = [&IN_LOOPS, &IN_ORDER].map(|total| total.0.load(Relaxed) / 1000);
        let report = Report.text("shared loops: ").uint(LOOPS.load(Relaxed));
        report
            .text(", in them: ")
            .uint(in_loops)
            .text(" us, in order: ")
            .uint(in_order)
            .text(" us\n");
    }
}
