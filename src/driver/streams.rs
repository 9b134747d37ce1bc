//! The standard streams, made to wait where the system would give up.
//!
//! A parent process may hand over a pipe or terminal in non-blocking mode. The mode is shared with
//! that process, so it is not ours to change.

use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, AsRawFd};

/// A stream whose reads and writes never fail with `EINTR` or `EAGAIN`.
pub struct Blocking<S>(pub S);

impl<S: AsFd> Blocking<S> {
    fn retry<T>(
        &mut self,
        events: libc::c_short,
        mut attempt: impl FnMut(&mut S) -> io::Result<T>,
    ) -> io::Result<T> {
        loop {
            match attempt(&mut self.0) {
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                Err(cause) if cause.kind() == ErrorKind::WouldBlock => self.wait_for(events),
                outcome => return outcome,
            }
        }
    }

    /// Whatever ends the wait, the next attempt tells what became of the stream.
    fn wait_for(&self, events: libc::c_short) {
        let mut wanted = libc::pollfd { fd: self.0.as_fd().as_raw_fd(), events, revents: 0 };
        // SAFETY: the pointer is to one valid entry, as the count says.
        unsafe { libc::poll(&mut wanted, 1, -1) };
    }
}

impl<S: AsFd + Read> Read for Blocking<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(libc::POLLIN, |stream| stream.read(buffer))
    }
}

impl<S: AsFd + Write> Write for Blocking<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(libc::POLLOUT, |stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.retry(libc::POLLOUT, S::flush)
    }
}
