//! Stopping the program with a message. Nothing here allocates, so it works without memory and in a
//! signal handler.

use core::cell::Cell;
use core::ffi::CStr;

use crate::global::Global;
use crate::io::{buffers, output};
use crate::number::Decimal;
use crate::system::{Descriptor, program};
use crate::text::Str;
use crate::thread;

pub const FAULT_STATUS: i32 = 101;

type Epilogue = fn();

static EPILOGUE: Global<Cell<Option<Epilogue>>> = Global(Cell::new(None));

/// Has a function run after the message of a fault.
pub fn set_epilogue(epilogue: Epilogue) {
    // Or LLVM would see the only value that is ever stored, and link every program with it.
    EPILOGUE.set(core::hint::black_box(Some(epilogue)));
}

/// NUL-terminated `FILE:LINE:COLUMN`, or null. Only compiled code makes one that is not null.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Site(*const u8);

impl Site {
    pub fn text(self) -> Option<&'static [u8]> {
        // SAFETY: a site is a static C string.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0.cast()) }.to_bytes())
    }
}

/// Writes the pieces of a message to standard error.
pub struct Report;

impl Report {
    /// Starts a fault's message, after the output that the program has printed so far. In a parallel
    /// loop it first waits for the earlier iterations, one of which may have a fault too.
    #[cold]
    #[inline(never)]
    pub fn error(cause: &str) -> Report {
        if let Some(turn) = thread::current().turn.get() {
            turn.take_for_good();
        }
        output::flush_quietly();
        Report.text("error: ").text(cause)
    }

    #[inline(never)]
    pub fn bytes(self, bytes: &[u8]) -> Report {
        // There is nowhere left to report a failure.
        let _ = Descriptor::ERRORS.write_all(bytes);
        self
    }

    pub fn text(self, text: &str) -> Report {
        self.bytes(text.as_bytes())
    }

    #[inline(never)]
    pub fn int(self, value: i64) -> Report {
        self.text(if value < 0 { "-" } else { "" }).uint(value.unsigned_abs())
    }

    #[inline(never)]
    pub fn uint(self, value: u64) -> Report {
        self.bytes(Decimal::new(value).digits())
    }

    /// Takes one or two ASCII characters, with the first in the lowest byte.
    fn operator(self, operator: i32) -> Report {
        let length = 1 + usize::from(operator > 0xFF);
        self.text(" ").bytes(&operator.to_le_bytes()[..length]).text(" ")
    }

    #[inline(never)]
    pub fn stop_at(self, site: Site) -> ! {
        match site.text() {
            Some(place) => self.text("\n  at ").bytes(place).stop(),
            None => self.stop(),
        }
    }

    #[inline(never)]
    pub fn stop(self) -> ! {
        self.text("\n");
        if let Some(epilogue) = EPILOGUE.take() {
            epilogue();
        }
        buffers::finish();
        program::exit_at_once(FAULT_STATUS)
    }
}

pub fn fault(message: Str, site: Site) -> ! {
    Report::error("").bytes(message.bytes()).stop_at(site)
}

const INDEX_OUT_OF_RANGE: &str = "index out of range: the index is ";

pub fn fault_index(index: i64, length: i64, site: Site) -> ! {
    stop_with_length(Report::error(INDEX_OUT_OF_RANGE).int(index), length, site)
}

pub fn fault_unsigned_index(index: u64, length: i64, site: Site) -> ! {
    stop_with_length(Report::error(INDEX_OUT_OF_RANGE).uint(index), length, site)
}

pub fn fault_slice(start: i64, end: i64, length: i64, site: Site) -> ! {
    let report = Report::error("slice out of range: the range is ");
    stop_with_length(report.int(start).text("..").int(end), length, site)
}

fn stop_with_length(report: Report, length: i64, site: Site) -> ! {
    report.text(" but the length is ").int(length).stop_at(site)
}

pub fn fault_division(dividend: i64, signed: bool, operator: i32, site: Site) -> ! {
    let report = Report::error("integer division by zero: ");
    let report = if signed { report.int(dividend) } else { report.uint(dividend as u64) };
    report.operator(operator).int(0).stop_at(site)
}

pub fn fault_shift(count: i64, site: Site) -> ! {
    Report::error("negative shift count: ").int(count).stop_at(site)
}

pub fn fault_overflow(left: i64, operator: i32, right: i64, site: Site) -> ! {
    Report::error("integer overflow: ").int(left).operator(operator).int(right).stop_at(site)
}

pub fn fault_negation(value: i64, site: Site) -> ! {
    Report::error("integer overflow: -(").int(value).text(")").stop_at(site)
}

pub fn fault_null(site: Site) -> ! {
    Report::error("unwrapped an optional that is null").stop_at(site)
}

pub fn fault_step(site: Site) -> ! {
    Report::error("the step of a range is 0").stop_at(site)
}

/// `size` is `usize::MAX` for one too large to compute.
#[cold]
#[inline(never)]
pub fn out_of_memory(size: usize) -> ! {
    let report = Report::error("out of memory: cannot allocate ");
    let report = if size == usize::MAX { report.text("so many") } else { report.uint(size as u64) };
    report.text(" bytes").stop()
}

/// For `allocator.rs`, which the objects in `parts/` include too.
#[unsafe(no_mangle)]
extern "C" fn ferrule_fault_memory(size: usize) -> ! {
    out_of_memory(size)
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    ferrule_fault_internal()
}

/// The objects in `parts/` call this too.
#[unsafe(no_mangle)]
pub extern "C" fn ferrule_fault_internal() -> ! {
    Report::error("internal error in Ferrule's runtime; please report it with this program").stop()
}
