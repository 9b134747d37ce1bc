//! The time.

use super::c::{self, Timespec};

const CLOCK_MONOTONIC: i32 = 1;

/// Seconds on a clock that never goes back.
pub fn steady() -> f64 {
    read(CLOCK_MONOTONIC)
}

fn read(clock: i32) -> f64 {
    let mut time = Timespec::default();
    c::clock_gettime(clock, &mut time);
    time.seconds as f64 + time.nanoseconds as f64 / 1e9
}
