//! Standard input.

use core::cell::UnsafeCell;

use super::reader::Reader;
use crate::array::Bytes;
use crate::fault::Report;
use crate::global::Global;
use crate::system::{Descriptor, Result};
use crate::text::Str;

static INPUT: Global<UnsafeCell<Reader>> =
    Global(UnsafeCell::new(Reader::new(Descriptor::INPUT, true)));

pub fn reader() -> *mut Reader {
    INPUT.get()
}

#[inline(always)]
fn read<T>(action: impl FnOnce(&mut Reader) -> Result<T>) -> T {
    // SAFETY: only one thread reads standard input, and no method of a reader comes back here.
    action(unsafe { &mut *reader() }).unwrap_or_else(|errno| {
        Report::error("cannot read standard input: ").bytes(errno.describe()).stop()
    })
}

pub fn read_line() -> Option<Str> {
    read(Reader::line)
}

pub fn read_all() -> Str {
    let mut text = Str::EMPTY;
    read(|input| input.rest_as_text(&mut text));
    text
}

pub fn read_all_bytes(target: &mut Bytes) {
    read(|input| input.rest(target));
}
