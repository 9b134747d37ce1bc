//! The table of `--report-copies`: the copies on write that each line of the source caused.

use core::cell::Cell;
use core::ptr::null_mut;

use crate::fault::{Report, Site};
use crate::global::Global;
use crate::lock::Lock;
use crate::number::Decimal;
use crate::{heap, process, thread};

struct Line {
    /// `FILE:LINE`
    name: &'static [u8],
    copies: u64,
    bytes: u64,
    next: *mut Line,
}

type Recorder = fn(usize);

/// It is set before any thread starts. Other programs then link nothing else of this file.
static RECORDER: Global<Cell<Option<Recorder>>> = Global(Cell::new(None));
static LINES: Lock<*mut Line> = Lock::new(null_mut());

/// Compiled code calls this before each statement that may copy.
pub fn note_line(site: Site) {
    if RECORDER.get().is_none() {
        RECORDER.set(core::hint::black_box(Some(record)));
        process::run_at_end(print);
    }
    thread::current().line.set(Some(site));
}

pub fn note_copy(size: i64) {
    if let Some(record) = RECORDER.get().filter(|_| size > 0) {
        record(size as usize);
    }
}

fn record(size: usize) {
    let site = thread::current().line.get().and_then(Site::text).unwrap_or_default();
    let name = &site[..site.iter().rposition(|&byte| byte == b':').unwrap_or(0)];
    // Running out of memory is a fault, which must not come while the lock is held.
    let spare = heap::zeroed_internal(size_of::<Line>()).cast::<Line>();
    // SAFETY: the list holds live lines that only the holder of the lock uses, and `spare` is new.
    LINES.with(|first| unsafe {
        let line = match lines(*first).find(|&line| (*line).name == name) {
            Some(line) => {
                heap::free_internal(spare.cast());
                line
            }
            None => {
                spare.write(Line { name, copies: 0, bytes: 0, next: *first });
                *first = spare;
                spare
            }
        };
        (*line).copies += 1;
        (*line).bytes += size as u64;
    });
}

/// # Safety
/// `first` starts a list of live lines.
unsafe fn lines(first: *mut Line) -> impl Iterator<Item = *mut Line> {
    // SAFETY: the caller's promise.
    let next = |line: &*mut Line| unsafe { line.as_ref() }.map(|line| line.next);
    core::iter::successors(Some(first), next).take_while(|line| !line.is_null())
}

/// The line with the most bytes comes first.
fn print() {
    let column = |report: Report, value: u64| {
        let number = Decimal::new(value);
        report.bytes(&[b' '; 14][number.digits().len().min(13)..]).bytes(number.digits())
    };
    // SAFETY: as in `record`.
    LINES.with(|first| unsafe {
        let is_empty = first.is_null();
        Report.text(if is_empty {
            "no copies on write\n"
        } else {
            "        copies         bytes  line\n"
        });
        let unprinted = || lines(*first).filter(|&line| (*line).copies > 0);
        while let Some(line) = unprinted().max_by_key(|&line| (*line).bytes) {
            let report = column(column(Report, (*line).copies), (*line).bytes);
            report.text("  ").bytes((*line).name).text("\n");
            (*line).copies = 0;
        }
    });
}
