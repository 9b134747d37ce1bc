//! The time that each phase takes, for `--timings`.

use std::fmt;
use std::time::{Duration, Instant};

pub struct Timings {
    start: Instant,
    phases: Vec<(&'static str, Duration)>,
}

impl Default for Timings {
    fn default() -> Timings {
        Timings { start: Instant::now(), phases: Vec::new() }
    }
}

impl Timings {
    /// Runs `work`, and adds its time to that of `phase`.
    pub fn measure<T>(&mut self, phase: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        match self.phases.iter_mut().find(|(name, _)| *name == phase) {
            Some((_, total)) => *total += start.elapsed(),
            None => self.phases.push((phase, start.elapsed())),
        }
        result
    }
}

impl fmt::Display for Timings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (phase, time) in self.phases.iter().chain([&("total", self.start.elapsed())]) {
            writeln!(f, "{phase:<10}{:>10.2} ms", time.as_secs_f64() * 1e3)?;
        }
        Ok(())
    }
}
