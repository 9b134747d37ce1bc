//! The functions and lines of the program's compilation unit.

use alloc::vec::Vec;

use gimli::{AttributeValue, Dwarf, EndianSlice, LittleEndian, SectionId, UnitOffset};

type Slice<'a> = EndianSlice<'a, LittleEndian>;
type Entry<'a> = gimli::DebuggingInformationEntry<Slice<'a>>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Frame<'a> {
    pub function: &'a [u8],
    pub folder: &'a [u8],
    pub file: &'a [u8],
    pub line: u64,
}

/// A file's number in the line table, and a line of it.
type Position = (u64, u64);

pub struct Unit<'a> {
    dwarf: Dwarf<Slice<'a>>,
    unit: gimli::Unit<Slice<'a>>,
}

impl<'a> Unit<'a> {
    /// The unit that Ferrule wrote, among those of any C code.
    pub fn find(section: impl Fn(&str) -> Option<&'a [u8]>) -> Option<Unit<'a>> {
        let load = |id: SectionId| section(id.name()).unwrap_or_default();
        let dwarf = Dwarf::load(|id| Ok::<_, ()>(Slice::new(load(id), LittleEndian))).ok()?;
        let mut headers = dwarf.units();
        loop {
            let header = headers.next().ok()??;
            if is_ferrules(&dwarf, &header) == Some(true) {
                return Some(Unit { unit: dwarf.unit(header).ok()?, dwarf });
            }
        }
    }

    /// The user's calls that are active at an address, innermost first.
    pub fn frames_at(&self, address: u64) -> Option<Vec<Frame<'a>>> {
        let mut position = self.position_of(address)?;
        let mut frames = Vec::new();
        for offset in self.calls_around(address)?.into_iter().rev() {
            let call = self.unit.entry(offset).ok()?;
            let function = match call.attr_value(gimli::DW_AT_abstract_origin) {
                Some(AttributeValue::UnitRef(origin)) => &self.unit.entry(origin).ok()?,
                _ => &call,
            };
            // The functions of the library and the compiler are artificial.
            if !function.has_attr(gimli::DW_AT_artificial) {
                frames.push(self.frame(function, position)?);
            }
            let number = |name| call.attr(name).and_then(|it| it.udata_value()).unwrap_or(0);
            position = (number(gimli::DW_AT_call_file), number(gimli::DW_AT_call_line));
        }
        Some(frames)
    }

    fn frame(&self, function: &Entry<'a>, (file, line): Position) -> Option<Frame<'a>> {
        let text = |value| Some(self.dwarf.attr_string(&self.unit, value).ok()?.slice());
        let table = self.unit.line_program.as_ref()?.header();
        let file = table.file(file)?;
        // Folder 0 is the one that the compiler ran in, which sites leave out too.
        let is_elsewhere = file.directory_index() != 0;
        Some(Frame {
            function: text(function.attr_value(gimli::DW_AT_name)?)?,
            folder: if is_elsewhere { text(file.directory(table)?)? } else { b"" },
            file: text(file.path_name())?,
            line,
        })
    }

    fn position_of(&self, address: u64) -> Option<Position> {
        let mut rows = self.unit.line_program.clone()?.rows();
        let mut previous: Option<(u64, Position)> = None;
        loop {
            let (_, row) = rows.next_row().ok()??;
            if let Some((start, position)) = previous
                && (start..row.address()).contains(&address)
            {
                return Some(position);
            }
            let position = (row.file_index(), row.line().map_or(0, u64::from));
            previous = (!row.end_sequence()).then_some((row.address(), position));
        }
    }

    /// The function whose code holds an address, and then the calls inlined there, outermost first.
    fn calls_around(&self, address: u64) -> Option<Vec<UnitOffset>> {
        let mut calls = Vec::new();
        let mut entries = self.unit.entries();
        // Parents come before their children, and the code of siblings does not overlap.
        while let Some(entry) = entries.next_dfs().ok()? {
            if !matches!(entry.tag(), gimli::DW_TAG_subprogram | gimli::DW_TAG_inlined_subroutine) {
                continue;
            }
            let mut ranges = self.dwarf.die_ranges(&self.unit, entry).ok()?;
            while let Some(range) = ranges.next().ok()? {
                if (range.begin..range.end).contains(&address) {
                    calls.push(entry.offset());
                }
            }
        }
        Some(calls)
    }
}

/// Reads only the first entry, because memory is never freed and a C library may have many units.
fn is_ferrules(dwarf: &Dwarf<Slice>, header: &gimli::UnitHeader<Slice>) -> Option<bool> {
    let abbreviations = dwarf.abbreviations(header).ok()?;
    let root = header.entry(&abbreviations, header.root_offset()).ok()?;
    let producer = dwarf.attr_line_string(root.attr_value(gimli::DW_AT_producer)?).ok()?;
    Some(producer.starts_with(b"ferrule"))
}
