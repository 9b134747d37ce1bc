//! The sections of the running executable.

use core::ptr::null_mut;
use core::slice;

use super::reader::Reader;
use crate::libc;

// The offsets of fields in the file header and in a section header.
const ENTRY_POINT: u64 = 24;
const SECTION_TABLE: u64 = 40;
const SECTION_COUNT: u64 = 60;
const NAMES_SECTION: u64 = 62;
const SECTION_OFFSET: u64 = 24;
const SECTION_HEADER_SIZE: u64 = 64;

pub struct Executable {
    file: Reader<'static>,
    /// How far from its addresses in the file the code was loaded.
    pub load_bias: u64,
}

impl Executable {
    pub fn open() -> Option<Executable> {
        // SAFETY: the mapping is private, read-only, of the file's size, and never removed.
        let file = unsafe {
            let fd = libc::open(c"/proc/self/exe".as_ptr().cast(), libc::O_RDONLY);
            let size = usize::try_from(libc::lseek(fd, 0, libc::SEEK_END)).ok()?;
            let start = libc::mmap(null_mut(), size, libc::PROT_READ, libc::MAP_PRIVATE, fd, 0);
            if start.addr() == libc::MAP_FAILED {
                return None;
            }
            Reader(slice::from_raw_parts(start, size))
        };
        let entry_point = file.at(ENTRY_POINT)?.fixed(8)?;
        Some(Executable {
            file,
            load_bias: libc::getauxval(libc::AT_ENTRY).wrapping_sub(entry_point),
        })
    }

    /// The offset of a section's name, and its contents.
    fn numbered(&self, number: u64) -> Option<(u64, Reader<'static>)> {
        let table = self.file.at(SECTION_TABLE)?.fixed(8)?;
        let mut header = self.file.at(table + number * SECTION_HEADER_SIZE)?;
        let mut extent = header.at(SECTION_OFFSET)?;
        let contents = self.file.at(extent.fixed(8)?)?.take(extent.fixed(8)?)?;
        Some((header.fixed(4)?, contents))
    }

    pub fn section(&self, name: &str) -> Option<Reader<'static>> {
        let (_, names) = self.numbered(self.file.at(NAMES_SECTION)?.fixed(2)?)?;
        (0..self.file.at(SECTION_COUNT)?.fixed(2)?).find_map(|number| {
            let (name_offset, contents) = self.numbered(number)?;
            (names.at(name_offset)?.text()? == name.as_bytes()).then_some(contents)
        })
    }
}
