//! Clocks and time zones.

use crate::io::output;
use crate::system::clock;
use crate::text::Str;

pub fn now() -> f64 {
    clock::steady()
}

pub fn time_unix() -> f64 {
    clock::unix()
}

pub fn time_sleep(seconds: f64) {
    output::flush();
    clock::sleep(seconds);
}

pub fn time_zone(seconds: i64, name: &mut Str) -> i64 {
    clock::local_zone(seconds, |found| name.replace_with(Str::lossy(found))).unwrap_or(0)
}
