//! The time.

use core::ffi::CStr;
use core::mem::MaybeUninit;

use super::c::{self, Timespec};
use super::call;

const CLOCK_REALTIME: i32 = 0;
const CLOCK_MONOTONIC: i32 = 1;

/// Seconds on a clock that never goes back.
pub fn steady() -> f64 {
    read(CLOCK_MONOTONIC)
}

/// Seconds since 1970.
pub fn unix() -> f64 {
    read(CLOCK_REALTIME)
}

/// Returns at once unless `seconds` is positive.
pub fn sleep(seconds: f64) {
    if seconds > 0.0 {
        let whole = seconds as i64;
        let nanoseconds = (((seconds - whole as f64) * 1e9) as i64).min(999_999_999);
        let mut left = Timespec { seconds: whole, nanoseconds };
        let _ = call(|| c::nanosleep(&{ left }, &mut left));
    }
}

/// How many seconds the local zone is east of UTC at a moment. `name` is given what it is called.
pub fn local_zone(moment: i64, name: impl FnOnce(&[u8])) -> Option<i64> {
    let mut room = MaybeUninit::uninit();
    // SAFETY: the result is null or points to `room`, filled in, where the zone is a C string.
    unsafe {
        let time = c::localtime_r(&moment, room.as_mut_ptr()).as_ref()?;
        name(CStr::from_ptr(time.zone).to_bytes());
        Some(time.seconds_east)
    }
}

fn read(clock: i32) -> f64 {
    let mut time = Timespec::default();
    c::clock_gettime(clock, &mut time);
    time.seconds as f64 + time.nanoseconds as f64 / 1e9
}
