//! The call stack that follows a fault under `-g`.
//!
//! It is read from the executable's own DWARF when the fault comes, so `-g` changes nothing in how
//! the program runs, and inlined calls show too. Whatever cannot be read is left out.

mod elf;
mod lines;
mod reader;
mod unit;

use core::ptr::null_mut;

use crate::fault::{self, Report};
use crate::libc;
use elf::Executable;
use unit::{Frame, Unit};

const MAX_ADDRESSES: usize = 256;
const MAX_LINES: usize = 40;

/// Only programs that call this hold the code of this module.
pub fn trace_faults() {
    fault::set_epilogue(print_call_stack);
}

fn print_call_stack() {
    let mut addresses = [null_mut(); MAX_ADDRESSES];
    // SAFETY: the array has room for that many addresses.
    let count = unsafe { libc::backtrace(addresses.as_mut_ptr(), MAX_ADDRESSES as i32) } as usize;
    let Some(executable) = Executable::open() else { return };
    let Some(unit) = Unit::find(&executable) else { return };

    Report.text("call stack:\n");
    let mut listing = Listing::default();
    for address in addresses.iter().take(count) {
        // A return address is just past its call.
        let call = (address.addr() as u64).wrapping_sub(executable.load_bias + 1);
        unit.frames_at(call, |frame| listing.add(frame));
    }
    listing.end_run();
    if count == MAX_ADDRESSES || listing.lines > MAX_LINES {
        Report.text("  ...\n");
    }
}

/// Prints frames, and folds a run of equal ones into one line.
#[derive(Default)]
struct Listing<'a> {
    run: Option<(Frame<'a>, u64)>,
    lines: usize,
}

impl<'a> Listing<'a> {
    fn add(&mut self, frame: Frame<'a>) {
        match &mut self.run {
            Some((last, repeats)) if *last == frame => *repeats += 1,
            _ => {
                self.end_run();
                self.run = Some((frame, 1));
            }
        }
    }

    fn end_run(&mut self) {
        let Some((frame, repeats)) = self.run.take() else { return };
        self.lines += 1;
        if self.lines > MAX_LINES {
            return;
        }
        let lines::File { folder, name } = frame.file;
        Report.text("  ").bytes(frame.function).text(" at ").bytes(folder);
        Report.text(if folder.is_empty() { "" } else { "/" }).bytes(name);
        // The optimiser gives line 0 to code that it has merged from several lines.
        if frame.line > 0 {
            Report.text(":").uint(frame.line);
        }
        if repeats > 1 {
            Report.text(" (").uint(repeats).text(" times)");
        }
        Report.text("\n");
    }
}
