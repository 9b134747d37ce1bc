//! Buffered reading of lines, text and bytes. It serves standard input and files alike.

use alloc::vec::Vec;
use core::mem::take;

use super::encoding::Encoding;
use super::{Sink, buffers, output, read_some, read_to_end};
use crate::system::{Descriptor, Result};
use crate::text::{Str, Unchecked, ascii_prefix};

const BUFFER_SIZE: usize = 64 << 10;

pub struct Reader {
    source: Descriptor,
    /// Whether reading may wait for someone, who must first see the program's prompt.
    is_interactive: bool,
    /// `buffer[taken..]` has been read from the source, but not yet by the program.
    buffer: Vec<u8>,
    taken: usize,
    /// All of `buffer[taken..ascii_end]` is ASCII. One long scan costs less than one for each line.
    ascii_end: usize,
    /// Unknown until the program reads something. After that a byte-order mark is a character.
    encoding: Option<Encoding>,
    /// Whether looking for that mark met the end, which a terminal reports only once.
    has_unreported_end: bool,
}

impl Reader {
    pub const fn new(source: Descriptor, is_interactive: bool) -> Reader {
        Reader {
            source,
            is_interactive,
            buffer: Vec::new(),
            taken: 0,
            ascii_end: 0,
            encoding: None,
            has_unreported_end: false,
        }
    }

    /// The next line without its LF or CRLF.
    #[inline(always)]
    pub fn line(&mut self) -> Result<Option<Str>> {
        let encoding = self.encoding()?;
        let size = match encoding.line_size(self.pending(), 0) {
            Some(size) => size,
            None => self.gather_line(encoding)?,
        };
        let is_ascii = encoding == Encoding::Utf8 && self.starts_with_ascii(size);
        let line = encoding.without_line_end(self.take(size));
        // SAFETY: just checked.
        let decode = || if is_ascii { unsafe { Str::ascii(line) } } else { encoding.decode(line) };
        Ok((size > 0).then(decode))
    }

    #[inline(always)]
    fn starts_with_ascii(&mut self, size: usize) -> bool {
        if self.taken + size > self.ascii_end {
            self.ascii_end = self.taken + ascii_prefix(self.pending());
        }
        self.taken + size <= self.ascii_end
    }

    /// Reads until a whole line is pending or the input ends, and returns the line's size.
    #[cold]
    fn gather_line(&mut self, encoding: Encoding) -> Result<usize> {
        loop {
            let searched = self.pending().len();
            if !self.fill()? {
                return Ok(searched);
            }
            if let Some(size) = encoding.line_size(self.pending(), searched) {
                return Ok(size);
            }
        }
    }

    /// Whole characters from at least that many bytes, unless the input ends. It is empty only then.
    pub fn text(&mut self, least_size: usize) -> Result<Str> {
        let encoding = self.encoding()?;
        let size = loop {
            let whole = encoding.whole_size(self.pending());
            if whole >= least_size.max(1) {
                break whole;
            }
            if !self.fill()? {
                break self.pending().len();
            }
        };
        Ok(encoding.decode(self.take(size)))
    }

    /// That many bytes, or all that are left.
    pub fn bytes(&mut self, mut count: usize, sink: &mut impl Sink) -> Result<()> {
        while count > 0 && (!self.pending().is_empty() || self.fill()?) {
            self.encoding.get_or_insert(Encoding::Utf8);
            let size = count.min(self.pending().len());
            sink.extend(self.take(size));
            count -= size;
        }
        Ok(())
    }

    pub fn seek(&mut self, offset: i64) -> Result<()> {
        if self.encoding.is_none() && offset > 0 {
            // Lines in the middle of a file are in the encoding that its start gives.
            self.seek(0)?;
            self.read_byte_order_mark()?;
        }
        self.source.seek(offset)?;
        self.buffer.clear();
        (self.taken, self.ascii_end, self.has_unreported_end) = (0, 0, false);
        self.encoding.take_if(|_| offset == 0);
        Ok(())
    }

    pub fn rest_as_text(&mut self, target: &mut Str) -> Result<()> {
        let encoding = self.encoding()?;
        if encoding != Encoding::Utf8 {
            let mut bytes = Vec::new();
            return self.rest(&mut bytes).map(|()| target.replace_with(encoding.decode(&bytes)));
        }
        let mut text = Unchecked::new();
        let result = self.rest(&mut text);
        target.replace_with(text.into_lossy(b""));
        result
    }

    pub fn rest(&mut self, sink: &mut impl Sink) -> Result<()> {
        self.encoding.get_or_insert(Encoding::Utf8);
        sink.extend(self.take(self.pending().len()));
        self.flush_outputs();
        if take(&mut self.has_unreported_end) { Ok(()) } else { read_to_end(self.source, sink) }
    }

    #[inline(always)]
    fn encoding(&mut self) -> Result<Encoding> {
        self.encoding.map_or_else(|| self.read_byte_order_mark(), Ok)
    }

    #[cold]
    fn read_byte_order_mark(&mut self) -> Result<Encoding> {
        while !self.has_unreported_end && Encoding::is_undecided(self.pending()) {
            self.has_unreported_end = !self.fill()?;
        }
        let (encoding, size) = Encoding::detect(self.pending());
        self.take(size);
        Ok(*self.encoding.insert(encoding))
    }

    fn pending(&self) -> &[u8] {
        &self.buffer[self.taken..]
    }

    fn take(&mut self, size: usize) -> &[u8] {
        self.taken += size;
        &self.buffer[self.taken - size..self.taken]
    }

    /// Reads more, and returns whether there was any.
    fn fill(&mut self) -> Result<bool> {
        if take(&mut self.has_unreported_end) {
            return Ok(false);
        }
        self.buffer.drain(..take(&mut self.taken));
        self.ascii_end = 0;
        self.buffer.reserve(BUFFER_SIZE.saturating_sub(self.buffer.len()));
        self.flush_outputs();
        read_some(self.source, &mut self.buffer)
    }

    /// What the program has written may be what it is about to read, or what that is an answer to.
    fn flush_outputs(&self) {
        buffers::flush();
        if self.is_interactive {
            output::flush();
        }
    }
}
