//! Reads the little-endian fields of ELF and DWARF. Each method gives `None` past the end.

use core::ffi::CStr;

#[derive(Clone, Copy, Default)]
pub struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn at(self, offset: u64) -> Option<Reader<'a>> {
        self.0.get(offset as usize..).map(Reader)
    }

    pub fn take(&mut self, size: u64) -> Option<Reader<'a>> {
        self.0.split_off(..size as usize).map(Reader)
    }

    pub fn fixed(&mut self, size: u64) -> Option<u64> {
        Some(self.take(size)?.0.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte)))
    }

    /// A block that starts with its size in four bytes.
    pub fn block(&mut self) -> Option<Reader<'a>> {
        let size = self.fixed(4)?;
        self.take(size)
    }

    /// A LEB128 number, and how many bits it was spelled with.
    fn variable(&mut self) -> Option<(u64, u32)> {
        let (mut value, mut bits) = (0, 0);
        loop {
            let byte = self.fixed(1)?;
            value |= (byte & 0x7F).unbounded_shl(bits);
            bits += 7;
            if byte < 0x80 {
                return Some((value, bits));
            }
        }
    }

    pub fn unsigned(&mut self) -> Option<u64> {
        Some(self.variable()?.0)
    }

    pub fn signed(&mut self) -> Option<i64> {
        let (value, bits) = self.variable()?;
        let unused = 64u32.saturating_sub(bits);
        Some((value as i64) << unused >> unused)
    }

    pub fn text(&mut self) -> Option<&'a [u8]> {
        let text = CStr::from_bytes_until_nul(self.0).ok()?.to_bytes();
        self.take(text.len() as u64 + 1)?;
        Some(text)
    }
}
