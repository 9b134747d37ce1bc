//! C's `stdout`, for output that must stay in order with what C code prints.
//!
//! When a write is interrupted or would block, glibc throws its buffer away. So bytes go into that
//! buffer only while they fit, and the runtime empties it by its own writes, which lose nothing.

use core::slice;

use super::{Descriptor, Errno, Result, c};

/// Room that is left for C's own output, so that C seldom has to write the runtime's bytes.
const HEADROOM: usize = 1024;

/// glibc's `_IO_CURRENTLY_PUTTING`.
const HAS_WRITTEN: i32 = 0x800;

/// `stdout`, locked against other threads.
struct Locked(*mut c::Stream);

pub fn write(pieces: [&[u8]; 2]) -> Result<()> {
    let stream = Locked::stdout();
    let Some(descriptor) = stream.descriptor() else {
        return pieces.iter().try_for_each(|piece| stream.put(piece));
    };
    let size = pieces[0].len() + pieces[1].len();
    if !stream.has_room(size) {
        stream.drain(descriptor)?;
        stream.begin_buffering();
        if !stream.has_room(size) {
            return pieces.iter().try_for_each(|piece| descriptor.write_all(piece));
        }
    }
    pieces.iter().try_for_each(|piece| stream.put(piece))
}

pub fn flush() -> Result<()> {
    let stream = Locked::stdout();
    if let Some(descriptor) = stream.descriptor() {
        stream.drain(descriptor)?;
    }
    // SAFETY: it is a stream.
    if unsafe { c::fflush(stream.0) } == 0 { Ok(()) } else { Err(Errno::last()) }
}

impl Locked {
    fn stdout() -> Locked {
        // SAFETY: `stdout` is a stream.
        unsafe {
            c::_IO_flockfile(c::stdout);
            Locked(c::stdout)
        }
    }

    fn fields(&self) -> &c::Stream {
        // SAFETY: the stream is locked, and no caller keeps this reference across a change.
        unsafe { &*self.0 }
    }

    /// There is none if the host has put a stream in memory in the place of `stdout`.
    fn descriptor(&self) -> Option<Descriptor> {
        (self.fields().descriptor >= 0).then_some(Descriptor(self.fields().descriptor))
    }

    fn has_room(&self, size: usize) -> bool {
        self.fields().write_next.addr() + size + HEADROOM <= self.fields().write_end.addr()
    }

    fn put(&self, bytes: &[u8]) -> Result<()> {
        // SAFETY: the pointer and size are those of a slice.
        let written = unsafe { c::fwrite(bytes.as_ptr(), 1, bytes.len(), self.0) };
        if written == bytes.len() { Ok(()) } else { Err(Errno::last()) }
    }

    /// A stream readies its buffer at its first write, so this writes a byte and takes it back.
    fn begin_buffering(&self) {
        let &c::Stream { flags, buffer, buffer_end, .. } = self.fields();
        let keeps_a_byte = buffer.is_null() || buffer_end.addr() - buffer.addr() > HEADROOM;
        if flags & HAS_WRITTEN == 0 && keeps_a_byte {
            let _ = self.put(b" ");
            self.discard();
        }
    }

    fn drain(&self, descriptor: Descriptor) -> Result<()> {
        let &c::Stream { write_start, write_next, .. } = self.fields();
        if write_next <= write_start {
            return Ok(());
        }
        // SAFETY: this part of the stream's buffer is filled.
        let result = descriptor.write_all(unsafe {
            slice::from_raw_parts(write_start, write_next.offset_from_unsigned(write_start))
        });
        self.discard();
        result
    }

    fn discard(&self) {
        // SAFETY: it is a stream.
        unsafe { c::__fpurge(self.0) };
    }
}

impl Drop for Locked {
    fn drop(&mut self) {
        // SAFETY: this holds the lock.
        unsafe { c::_IO_funlockfile(self.0) };
    }
}
