//! A `Writer` of the library. Each function that takes a handle needs one from this file.

use alloc::string::String;
use alloc::vec::Vec;

use super::unwritten;
use crate::array::Bytes;
use crate::fault::Report;
use crate::handle::Handle;
use crate::io::file::locate;
use crate::io::{output, status};
use crate::system::paths::{self, Access};
use crate::system::{Errno, File, Result};
use crate::text::Str;

const BUFFER_SIZE: usize = 64 << 10;

pub struct Writer {
    name: String,
    file: Option<File>,
    /// It never grows. While it holds anything, the writer is listed in `unwritten`.
    buffer: Vec<u8>,
    /// Whether it may lead to the same place as standard output, as `/dev/stdout` does.
    is_device: bool,
    state: State,
}

/// A failure is final, so that a file never goes on after a hole.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Sound,
    /// The program has not been told yet. The writer stays listed in `unwritten` until it is.
    Failed(Errno),
    Reported(Errno),
}

impl Writer {
    #[inline(always)]
    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        if self.buffer.is_empty() || self.buffer.len() + bytes.len() > BUFFER_SIZE {
            return self.write_after_flush(bytes);
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    #[inline(never)]
    fn write_after_flush(&mut self, bytes: &[u8]) -> Result<()> {
        self.flush()?;
        let file = self.file.as_ref().ok_or(Errno::CLOSED)?;
        if bytes.len() >= BUFFER_SIZE {
            self.note(file.write_all(bytes));
        } else if !bytes.is_empty() {
            self.buffer.extend_from_slice(bytes);
            unwritten::add(self);
        }
        self.report()
    }

    fn flush(&mut self) -> Result<()> {
        if !self.buffer.is_empty() || self.unreported_failure().is_some() {
            unwritten::remove(self);
            self.drain();
        }
        self.report()
    }

    fn close(&mut self) -> Result<()> {
        let flushed = self.flush();
        let closed = self.file.take().map_or(Ok(()), File::close);
        flushed.and(closed)
    }

    /// Writes the buffer out. A failure is kept for the next call that has a `Result`.
    pub fn drain(&mut self) {
        if let Some(file) = &self.file {
            self.note(file.write_all(&self.buffer));
        }
        self.buffer.clear();
    }

    fn note(&mut self, result: Result<()>) {
        if let Err(errno) = result {
            self.state = State::Failed(errno);
        }
    }

    fn report(&mut self) -> Result<()> {
        let (State::Failed(errno) | State::Reported(errno)) = self.state else { return Ok(()) };
        self.state = State::Reported(errno);
        Err(errno)
    }

    pub fn unreported_failure(&self) -> Option<Errno> {
        if let State::Failed(errno) = self.state { Some(errno) } else { None }
    }

    /// Words a failure that no `Result` can carry.
    pub fn describe(&self, report: Report, errno: Errno) -> Report {
        report.text("cannot write ").text(&self.name).text(": ").bytes(errno.describe())
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        let was_told = matches!(self.state, State::Reported(_));
        if let (Err(errno), false) = (self.close(), was_told) {
            self.describe(Report::error(""), errno).stop();
        }
    }
}

pub fn writer_open(path: Str, append: bool, target: &mut Handle) -> i64 {
    let access = if append { Access::Append } else { Access::Replace };
    status(locate(path).and_then(|located| paths::open(&located, access)).map(|file| {
        *target = Handle::new(Writer {
            name: path.as_str().into(),
            file: Some(file),
            buffer: Vec::with_capacity(BUFFER_SIZE),
            is_device: path.bytes().starts_with(b"/dev/"),
            state: State::Sound,
        });
    }))
}

/// # Safety
/// The handle is a writer's, and no other thread is using it.
#[inline(always)]
unsafe fn write(handle: Handle, bytes: &[u8]) -> i64 {
    // SAFETY: the caller's promise. Flushing the output reaches the writer, so that comes first.
    unsafe {
        let writer = handle.object::<Writer>();
        if (*writer).is_device && output::may_hold_text() {
            output::flush();
        }
        status((*writer).write(bytes))
    }
}

/// # Safety
/// As for `write`.
pub unsafe fn writer_text(handle: Handle, text: Str) -> i64 {
    // SAFETY: the caller's promise.
    unsafe { write(handle, text.bytes()) }
}

/// # Safety
/// As for `write`.
pub unsafe fn writer_bytes(handle: Handle, bytes: Bytes) -> i64 {
    // SAFETY: the caller's promise.
    unsafe { write(handle, bytes.as_slice()) }
}

/// # Safety
/// As for `write`.
pub unsafe fn writer_flush(handle: Handle) -> i64 {
    // SAFETY: the caller's promise.
    status(unsafe { (*handle.object::<Writer>()).flush() })
}

/// # Safety
/// As for `write`.
pub unsafe fn writer_close(handle: Handle) -> i64 {
    // SAFETY: the caller's promise.
    status(unsafe { (*handle.object::<Writer>()).close() })
}
