//! How many threads to use, and how.

use alloc::vec::Vec;
use core::cell::OnceCell;
use core::ffi::CStr;
use core::str;

use crate::fault::Report;
use crate::global::Global;
use crate::io::read_to_end;
use crate::stack;
use crate::system::paths::{self, Access};
use crate::system::{program, threads};

const MOST_THREADS: usize = 1024;
/// The address space that glibc reserves for each thread that allocates.
const ARENA_SIZE: usize = 64 << 20;
/// In seconds. It is a few times what waking a thread takes.
const PATIENCE: f64 = 100e-6;

pub struct Settings {
    pub threads: usize,
    /// How long a waiting thread spins. With too few processors it would only hold up the others.
    pub patience: f64,
    pub schedule: Schedule,
}

/// The values of `FERRULE_SCHEDULE`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Schedule {
    Usual,
    /// As `Usual`, and where the time went is printed.
    Times,
    /// Even the shortest loop is shared, and changes threads every few iterations, so that a test
    /// sees what a long run might.
    Scatter,
}

impl Settings {
    pub fn scatters(&self) -> bool {
        self.schedule == Schedule::Scatter
    }
}

static SETTINGS: Global<OnceCell<Settings>> = Global(OnceCell::new());

/// The first call comes before there is a second thread.
pub fn get() -> &'static Settings {
    SETTINGS.get_or_init(|| {
        let processors = processors();
        let asked = program::with_variable(c"FERRULE_THREADS", parse_threads).flatten();
        let threads = asked.unwrap_or(processors).min(MOST_THREADS).min(1 + affordable_workers());
        let schedule = program::with_variable(c"FERRULE_SCHEDULE", |value| match value {
            b"times" => Schedule::Times,
            b"scatter" => Schedule::Scatter,
            _ => Schedule::Usual,
        });
        let patience = if threads <= processors { PATIENCE } else { 0.0 };
        Settings { threads, patience, schedule: schedule.unwrap_or(Schedule::Usual) }
    })
}

/// Under `ulimit -v`, half of the address space is left for the program's data.
fn affordable_workers() -> usize {
    program::address_space_limit() as usize / 2 / (stack::full_size() + ARENA_SIZE)
}

fn parse_threads(value: &[u8]) -> Option<usize> {
    let threads = number(value).filter(|&threads| threads > 0);
    if threads.is_none() && !value.is_empty() {
        let report = Report::error("FERRULE_THREADS must be a whole number above 0, but it is `");
        report.bytes(value).text("`").stop();
    }
    threads
}

fn number(digits: &[u8]) -> Option<usize> {
    str::from_utf8(digits.trim_ascii()).ok()?.parse().ok()
}

/// Those that the program may run on, but no more than its control group has time for.
fn processors() -> usize {
    let allowed = threads::allowed_processors().unwrap_or(1);
    [unified_quota(), legacy_quota()].into_iter().flatten().fold(allowed, usize::min).max(1)
}

/// The least quota of the program's group and of those above it, under cgroup v2.
fn unified_quota() -> Option<usize> {
    let groups = read(c"/proc/self/cgroup")?;
    let group = groups.split(|&byte| byte == b'\n').find_map(|line| line.strip_prefix(b"0::"))?;
    let ends = (0..=group.len()).filter(|&end| group.get(end).is_none_or(|&byte| byte == b'/'));
    let quota = |end: usize| {
        let path = [b"/sys/fs/cgroup", &group[..end], b"/cpu.max\0"].concat();
        let limit = read(CStr::from_bytes_with_nul(&path).ok()?)?;
        let mut words = limit.split(|&byte| byte == b' ');
        share(words.next()?, words.next()?)
    };
    ends.filter_map(quota).min()
}

/// The quota of a container under cgroup v1.
fn legacy_quota() -> Option<usize> {
    let time = read(c"/sys/fs/cgroup/cpu/cpu.cfs_quota_us")?;
    share(&time, &read(c"/sys/fs/cgroup/cpu/cpu.cfs_period_us")?)
}

/// How many processors it takes to use so much time in each period. No limit is no number.
fn share(time: &[u8], period: &[u8]) -> Option<usize> {
    Some(number(time)?.div_ceil(number(period)?.max(1)))
}

fn read(path: &CStr) -> Option<Vec<u8>> {
    let mut contents = Vec::new();
    read_to_end(*paths::open(path, Access::Read).ok()?, &mut contents).ok()?;
    Some(contents)
}
