//! Standard input.

use core::cell::Cell;
use core::ptr::null_mut;
use core::slice;

use super::{BYTE_ORDER_MARK, Errno, Sink, output, read_some, read_to_end};
use crate::array::Bytes;
use crate::fault::Report;
use crate::global::Global;
use crate::text::{Str, Unchecked};
use crate::{heap, libc};

const LEAST_CAPACITY: usize = 64 << 10;

/// `buffer[start..end]` has been read from the descriptor, but not yet by the program.
struct Input {
    buffer: Cell<*mut u8>,
    capacity: Cell<usize>,
    start: Cell<usize>,
    end: Cell<usize>,
    /// Whether the program has read anything, after which a byte-order mark is a character.
    begun: Cell<bool>,
}

static INPUT: Global<Input> = Global(Input {
    buffer: Cell::new(null_mut()),
    capacity: Cell::new(0),
    start: Cell::new(0),
    end: Cell::new(0),
    begun: Cell::new(false),
});

impl Input {
    /// Use the result before reading more.
    fn pending(&self) -> &[u8] {
        let (start, end) = (self.start.get(), self.end.get());
        if start == end {
            return &[];
        }
        // SAFETY: this part of the buffer is filled.
        unsafe { slice::from_raw_parts(self.buffer.get().add(start), end - start) }
    }

    /// Use the result before reading more.
    fn take(&self, size: usize) -> &[u8] {
        let taken = &self.pending()[..size];
        self.start.update(|start| start + size);
        taken
    }

    /// Reads up to and including the next line feed, or else to the end of the input.
    fn take_line(&self) -> &[u8] {
        let mut searched = 0;
        loop {
            let pending = self.pending();
            if let Some(found) = libc::find_byte(&pending[searched..], b'\n') {
                return self.take(searched + found + 1);
            }
            searched = pending.len();
            // The program may wait here, so its prompt must be out.
            output::flush();
            if !or_stop(read_some(libc::STDIN, &mut &*self)) {
                return self.take(searched);
            }
        }
    }

    fn take_rest(&self, sink: &mut impl Sink) {
        output::flush();
        sink.extend(self.take(self.pending().len()));
        or_stop(read_to_end(libc::STDIN, sink));
    }
}

impl Sink for &Input {
    fn spare(&mut self, least: usize) -> (*mut u8, usize) {
        let pending = self.pending().len();
        // SAFETY: the pending bytes move within the buffer, which is the runtime's own block.
        unsafe {
            if self.start.get() > 0 {
                self.buffer.get().copy_from(self.buffer.get().add(self.start.take()), pending);
                self.end.set(pending);
            }
            if self.capacity.get() - pending < least {
                self.capacity.set((2 * (pending + least)).max(LEAST_CAPACITY));
                self.buffer.update(|buffer| heap::resize_internal(buffer, self.capacity.get()));
            }
            (self.buffer.get().add(pending), self.capacity.get() - pending)
        }
    }

    unsafe fn advance(&mut self, size: usize) {
        self.end.update(|end| end + size);
    }
}

pub fn read_line() -> Option<Str> {
    let mut line = INPUT.take_line();
    if !INPUT.begun.replace(true) {
        line = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line);
    }
    match line {
        [] => None,
        [text @ .., b'\r', b'\n'] | [text @ .., b'\n'] | text => Some(Str::lossy(text)),
    }
}

pub fn read_all() -> Str {
    let mut text = Unchecked::new();
    INPUT.take_rest(&mut text);
    text.into_lossy(if INPUT.begun.replace(true) { b"" } else { BYTE_ORDER_MARK })
}

pub fn read_all_bytes(target: &mut Bytes) {
    INPUT.begun.set(true);
    INPUT.take_rest(target);
}

fn or_stop<T>(result: Result<T, Errno>) -> T {
    result.unwrap_or_else(|errno| {
        Report::error("cannot read standard input: ").bytes(libc::describe(errno)).stop()
    })
}
