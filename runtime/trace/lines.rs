//! A line table of DWARF 4 (section 6.2 of the standard).

use super::reader::Reader;

const EXTENDED: u64 = 0;
const COPY: u64 = 1;
const ADVANCE_PC: u64 = 2;
const ADVANCE_LINE: u64 = 3;
const SET_FILE: u64 = 4;
const CONST_ADD_PC: u64 = 8;
const FIXED_ADVANCE_PC: u64 = 9;

const END_SEQUENCE: u64 = 1;
const SET_ADDRESS: u64 = 2;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct File<'a> {
    pub folder: &'a [u8],
    pub name: &'a [u8],
}

#[derive(Clone, Copy)]
pub struct Row {
    address: u64,
    pub file: u64,
    pub line: u64,
}

const FIRST_ROW: Row = Row { address: 0, file: 1, line: 1 };

#[derive(Default)]
pub struct LineTable<'a> {
    instruction_size: u64,
    line_base: i8,
    line_range: u64,
    /// How many operands each standard opcode has, from opcode 1 on.
    operand_counts: &'a [u8],
    /// The folders, then the files.
    names: Reader<'a>,
    program: Reader<'a>,
}

impl<'a> LineTable<'a> {
    pub fn parse(mut section: Reader<'a>) -> Option<LineTable<'a>> {
        let mut program = section.block()?;
        let _version = program.fixed(2)?;
        let mut header = program.block()?;
        let &[instruction_size, _, _, line_base, line_range @ 1..=255, opcode_base @ 1..=255] =
            header.take(6)?.0
        else {
            return None;
        };
        Some(LineTable {
            instruction_size: instruction_size.into(),
            line_base: line_base as i8,
            line_range: line_range.into(),
            operand_counts: header.take(u64::from(opcode_base) - 1)?.0,
            names: header,
            program,
        })
    }

    /// Files count from 1.
    pub fn file(&self, number: u64) -> Option<File<'a>> {
        let mut files = self.names;
        while !files.text()?.is_empty() {}
        let (mut found, mut folder_number) = (File::default(), 0);
        for _ in 0..number {
            found.name = files.text()?;
            folder_number = files.unsigned()?;
            let _time_and_size = (files.unsigned()?, files.unsigned()?);
        }
        let mut folders = self.names;
        for _ in 0..folder_number {
            found.folder = folders.text()?;
        }
        Some(found)
    }

    /// The row whose code holds an address.
    pub fn row_at(&self, address: u64) -> Option<Row> {
        let mut program = self.program;
        let mut previous: Option<Row> = None;
        let mut row = FIRST_ROW;
        loop {
            let ends_sequence = self.next_row(&mut program, &mut row)?;
            if previous.is_some_and(|previous| (previous.address..row.address).contains(&address)) {
                return previous;
            }
            (previous, row) = if ends_sequence { (None, FIRST_ROW) } else { (Some(row), row) };
        }
    }

    /// Runs the program until it emits a row, and says whether that ends a sequence.
    fn next_row(&self, program: &mut Reader, row: &mut Row) -> Option<bool> {
        let opcode_base = self.operand_counts.len() as u64 + 1;
        let advance =
            |opcode: u64| (opcode - opcode_base) / self.line_range * self.instruction_size;
        loop {
            match program.fixed(1)? {
                special if special >= opcode_base => {
                    let above_base = (special - opcode_base) % self.line_range;
                    row.line = (row.line + above_base).wrapping_add_signed(self.line_base.into());
                    row.address += advance(special);
                    return Some(false);
                }
                EXTENDED => {
                    let size = program.unsigned()?;
                    let mut operation = program.take(size)?;
                    match operation.fixed(1)? {
                        END_SEQUENCE => return Some(true),
                        SET_ADDRESS => row.address = operation.fixed(8)?,
                        _ => {}
                    }
                }
                COPY => return Some(false),
                ADVANCE_PC => row.address += program.unsigned()? * self.instruction_size,
                ADVANCE_LINE => row.line = row.line.wrapping_add_signed(program.signed()?),
                SET_FILE => row.file = program.unsigned()?,
                CONST_ADD_PC => row.address += advance(255),
                FIXED_ADVANCE_PC => row.address += program.fixed(2)?,
                other => {
                    for _ in 0..*self.operand_counts.get(other as usize - 1)? {
                        program.unsigned()?;
                    }
                }
            }
        }
    }
}
