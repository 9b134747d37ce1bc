//! Whether a run of a loop is worth sharing, judged by the time that its earlier runs took.
//!
//! A loop is shared until several runs in a row have been short. Compiled code then runs it as a
//! plain loop, without a call, and only now and then lets the runtime time it again.

use crate::abi::LoopHistory;

/// In seconds of work. Sharing less than this gains nothing.
const SHORT: f64 = 10e-6;
/// The number of short runs that it takes to stop sharing.
const EVIDENCE: u64 = 16;
/// In seconds of plain runs. After so long the loop is timed again, in case it has become slow.
const TRUSTED_FOR: f64 = 20e-6;

pub fn never_share(history: &mut LoopHistory) {
    (history.longest_plain, history.credit) = (u64::MAX, i64::MAX);
}

pub fn expects_short(history: &LoopHistory, iterations: u64) -> bool {
    iterations <= history.longest_plain
}

/// `seconds` is the time that all threads together spent in the iterations.
pub fn record(history: &mut LoopHistory, iterations: u64, seconds: f64) {
    history.pace = seconds / iterations as f64;
    if seconds < SHORT {
        history.short_runs += 1;
    } else if expects_short(history, iterations) {
        // One slow run may only have been interrupted.
        history.short_runs = history.short_runs.min(4 * EVIDENCE) / 2;
    } else {
        history.short_runs = history.short_runs.saturating_sub(1);
    }
    let surplus = history.short_runs.saturating_sub(EVIDENCE);
    // More iterations may each be longer too, so the pace is trusted only a little way.
    let fitting = ((SHORT / history.pace) as u64).min(iterations.saturating_mul(2));
    history.longest_plain = match (surplus, seconds < SHORT) {
        (0, _) => 0,
        (_, true) => fitting.max(history.longest_plain),
        (_, false) => fitting.min(history.longest_plain),
    };
    history.credit = surplus.saturating_mul(surplus).min((TRUSTED_FOR / seconds) as u64) as i64;
}
