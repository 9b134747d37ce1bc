//! The functions of the program's compilation unit. Only what LLVM writes for DWARF 4 is understood.

use super::elf::Executable;
use super::lines::{File, LineTable};
use super::reader::Reader;

const VERSION: u64 = 4;
/// The size, version, offset of the abbreviations, and address size.
const HEADER_SIZE: u64 = 11;
const MAX_ABBREVIATIONS: usize = 512;
/// Calls that are inlined deeper than this are left out.
const MAX_INLINED: usize = 64;

mod tag {
    pub const INLINED_SUBROUTINE: u64 = 0x1D;
    pub const SUBPROGRAM: u64 = 0x2E;
}

mod attribute {
    pub const NAME: u64 = 0x03;
    pub const STMT_LIST: u64 = 0x10;
    pub const LOW_PC: u64 = 0x11;
    pub const HIGH_PC: u64 = 0x12;
    pub const PRODUCER: u64 = 0x25;
    pub const ABSTRACT_ORIGIN: u64 = 0x31;
    pub const ARTIFICIAL: u64 = 0x34;
    pub const RANGES: u64 = 0x55;
    pub const CALL_FILE: u64 = 0x58;
    pub const CALL_LINE: u64 = 0x59;
}

mod form {
    pub const ADDR: u64 = 0x01;
    pub const DATA2: u64 = 0x05;
    pub const DATA4: u64 = 0x06;
    pub const DATA8: u64 = 0x07;
    pub const BLOCK1: u64 = 0x0A;
    pub const DATA1: u64 = 0x0B;
    pub const FLAG: u64 = 0x0C;
    pub const SDATA: u64 = 0x0D;
    pub const STRP: u64 = 0x0E;
    pub const UDATA: u64 = 0x0F;
    pub const REF4: u64 = 0x13;
    pub const SEC_OFFSET: u64 = 0x17;
    pub const EXPRLOC: u64 = 0x18;
    pub const FLAG_PRESENT: u64 = 0x19;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Frame<'a> {
    pub function: &'a [u8],
    pub file: File<'a>,
    pub line: u64,
}

/// What matters here of a debugging information entry.
#[derive(Clone, Copy, Default)]
struct Entry {
    tag: u64,
    name: Option<u64>,
    producer: Option<u64>,
    line_table: u64,
    low_pc: u64,
    code_size: u64,
    ranges: Option<u64>,
    origin: Option<u64>,
    /// Whether it is a function of the library or the compiler.
    artificial: bool,
    call_file: u64,
    call_line: u64,
}

pub struct Unit<'a> {
    /// What follows the header.
    entries: Reader<'a>,
    /// The tag and attribute list of each abbreviation code.
    abbreviations: [Reader<'a>; MAX_ABBREVIATIONS],
    strings: Reader<'a>,
    ranges: Reader<'a>,
    lines: LineTable<'a>,
    base_address: u64,
}

impl<'a> Unit<'a> {
    /// The unit that Ferrule wrote, among those of the runtime and any C code.
    pub fn find(executable: &Executable) -> Option<Unit<'a>> {
        let mut units = executable.section(".debug_info")?;
        loop {
            if let Some(unit) = Unit::parse(units.block()?, executable) {
                return Some(unit);
            }
        }
    }

    fn parse(mut entries: Reader<'a>, executable: &Executable) -> Option<Unit<'a>> {
        let (VERSION, table, 8) = (entries.fixed(2)?, entries.fixed(4)?, entries.fixed(1)?) else {
            return None;
        };
        let mut unit = Unit {
            entries,
            abbreviations: index_abbreviations(executable.section(".debug_abbrev")?.at(table)?)?,
            strings: executable.section(".debug_str")?,
            ranges: executable.section(".debug_ranges").unwrap_or_default(),
            lines: LineTable::default(),
            base_address: 0,
        };
        let root = unit.read_entry(&mut entries)?;
        unit.lines = LineTable::parse(executable.section(".debug_line")?.at(root.line_table)?)?;
        unit.base_address = root.low_pc;
        unit.strings.at(root.producer?)?.0.starts_with(b"ferrule").then_some(unit)
    }

    /// Visits the user's calls that are active at an address, innermost first.
    pub fn frames_at(&self, address: u64, mut visit: impl FnMut(Frame<'a>)) -> Option<()> {
        let row = self.lines.row_at(address)?;
        let mut enclosing = [Entry::default(); MAX_INLINED];
        let mut depth = 0;
        let mut entries = self.entries;
        // Parents come before their children, and the code of siblings does not overlap.
        while let Some(entry) = self.read_entry(&mut entries) {
            let is_call = matches!(entry.tag, tag::SUBPROGRAM | tag::INLINED_SUBROUTINE);
            if is_call && depth < MAX_INLINED && self.covers(&entry, address) == Some(true) {
                enclosing[depth] = entry;
                depth += 1;
            }
        }
        let (mut file, mut line) = (row.file, row.line);
        for entry in enclosing[..depth].iter().rev() {
            let function = self.function_of(entry)?;
            if !function.artificial {
                let function = self.strings.at(function.name?)?.text()?;
                visit(Frame { function, file: self.lines.file(file)?, line });
            }
            (file, line) = (entry.call_file, entry.call_line);
        }
        Some(())
    }

    fn function_of(&self, call: &Entry) -> Option<Entry> {
        let Some(origin) = call.origin else { return Some(*call) };
        self.read_entry(&mut self.entries.at(origin.wrapping_sub(HEADER_SIZE))?)
    }

    fn covers(&self, entry: &Entry, address: u64) -> Option<bool> {
        let Some(offset) = entry.ranges else {
            return Some(address.wrapping_sub(entry.low_pc) < entry.code_size);
        };
        let (mut ranges, mut base) = (self.ranges.at(offset)?, self.base_address);
        loop {
            match (ranges.fixed(8)?, ranges.fixed(8)?) {
                (0, 0) => return Some(false),
                (u64::MAX, new_base) => base = new_base,
                (low, high) if (low..high).contains(&address.wrapping_sub(base)) => {
                    return Some(true);
                }
                _ => {}
            }
        }
    }

    fn read_entry(&self, entries: &mut Reader<'a>) -> Option<Entry> {
        let mut entry = Entry::default();
        let code = entries.unsigned()?;
        if code == 0 {
            return Some(entry);
        }
        let mut abbreviation = *self.abbreviations.get(code as usize)?;
        entry.tag = abbreviation.unsigned()?;
        let _has_children = abbreviation.fixed(1)?;
        while let (name @ 1.., form) = (abbreviation.unsigned()?, abbreviation.unsigned()?) {
            let value = read_value(entries, form)?;
            match name {
                attribute::NAME => entry.name = Some(value),
                attribute::PRODUCER => entry.producer = Some(value),
                attribute::STMT_LIST => entry.line_table = value,
                attribute::LOW_PC => entry.low_pc = value,
                attribute::HIGH_PC => entry.code_size = value,
                attribute::RANGES => entry.ranges = Some(value),
                attribute::ABSTRACT_ORIGIN => entry.origin = Some(value),
                attribute::ARTIFICIAL => entry.artificial = true,
                attribute::CALL_FILE => entry.call_file = value,
                attribute::CALL_LINE => entry.call_line = value,
                _ => {}
            }
        }
        Some(entry)
    }
}

fn index_abbreviations(mut table: Reader<'_>) -> Option<[Reader<'_>; MAX_ABBREVIATIONS]> {
    let mut index = [Reader::default(); MAX_ABBREVIATIONS];
    while let code @ 1.. = table.unsigned()? {
        *index.get_mut(code as usize)? = table;
        let _tag_and_children = (table.unsigned()?, table.fixed(1)?);
        while (table.unsigned()?, table.unsigned()?) != (0, 0) {}
    }
    Some(index)
}

/// A block is skipped, and gives 0.
fn read_value(entries: &mut Reader, form: u64) -> Option<u64> {
    match form {
        form::FLAG_PRESENT => Some(1),
        form::DATA1 | form::FLAG => entries.fixed(1),
        form::DATA2 => entries.fixed(2),
        form::DATA4 | form::STRP | form::REF4 | form::SEC_OFFSET => entries.fixed(4),
        form::DATA8 | form::ADDR => entries.fixed(8),
        form::UDATA | form::SDATA => entries.unsigned(),
        form::BLOCK1 => entries.fixed(1).and_then(|size| entries.take(size)).map(|_| 0),
        form::EXPRLOC => entries.unsigned().and_then(|size| entries.take(size)).map(|_| 0),
        _ => None,
    }
}
