//! Prints the call stack of a fault from the executable's own DWARF, inlined calls included.
//! Whatever cannot be read is left out.

#![no_std]

extern crate alloc;

mod arena;
mod interface;
#[path = "../panic.rs"]
mod panic;
mod unit;

use alloc::format;

use interface::CallStack;
use object::elf::FileHeader64;
use object::read::elf::{FileHeader, SectionHeader};
use object::{LittleEndian, read};
use unit::{Frame, Unit};

const MAX_LINES: usize = 40;

#[unsafe(no_mangle)]
extern "C" fn ferrule_call_stack_part() -> interface::Print {
    print
}

extern "C" fn print(stack: &CallStack) {
    let Ok((entry_point, Some(unit))) = open(stack.executable) else { return };
    let load_bias = stack.entry_point.wrapping_sub(entry_point);
    let mut listing = Listing { stack, run: None, lines: 0 };
    listing.write(&[b"call stack:\n"]);
    // Recursion repeats one address, which need be looked up only once.
    for calls in stack.return_addresses.chunk_by(|a, b| a == b) {
        // A return address is just past its call.
        let address = (calls[0] as u64).wrapping_sub(load_bias).wrapping_sub(1);
        let frames = unit.frames_at(address).unwrap_or_default();
        calls.iter().flat_map(|_| &frames).for_each(|frame| listing.add(*frame));
    }
    listing.end_run();
    if stack.is_cut_short || listing.lines > MAX_LINES {
        listing.write(&[b"  ...\n"]);
    }
}

/// The entry point that a file states, and the debug information that Ferrule wrote into it.
fn open(file: &[u8]) -> read::Result<(u64, Option<Unit<'_>>)> {
    let header = FileHeader64::<LittleEndian>::parse(file)?;
    let sections = header.sections(LittleEndian, file)?;
    let contents = |name: &str| {
        let (_, section) = sections.section_by_name(LittleEndian, name.as_bytes())?;
        section.data(LittleEndian, file).ok()
    };
    Ok((header.e_entry(LittleEndian), Unit::find(contents)))
}

/// Prints frames, and folds a run of equal ones into one line.
struct Listing<'a> {
    stack: &'a CallStack<'a>,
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
        let Some((Frame { function, folder, file, line }, repeats)) = self.run.take() else {
            return;
        };
        self.lines += 1;
        if self.lines > MAX_LINES {
            return;
        }
        let separator: &[u8] = if folder.is_empty() { b"" } else { b"/" };
        self.write(&[b"  ", function, b" at ", folder, separator, file]);
        // The optimiser gives line 0 to code that it has merged from several lines.
        if line > 0 {
            self.write(&[format!(":{line}").as_bytes()]);
        }
        if repeats > 1 {
            self.write(&[format!(" ({repeats} times)").as_bytes()]);
        }
        self.write(&[b"\n"]);
    }

    fn write(&self, pieces: &[&[u8]]) {
        pieces.iter().for_each(|piece| (self.stack.report)(piece));
    }
}
