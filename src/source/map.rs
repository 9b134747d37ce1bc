//! The text of every file in a compilation.

use std::ops::Range;
use std::sync::OnceLock;

use super::{FileId, Span};

/// The distance in bytes between the character counts that a [`LineIndex`] keeps.
const STRIDE: usize = 256;

#[derive(Default)]
pub struct SourceMap {
    files: Vec<SourceFile>,
}

struct SourceFile {
    name: String,
    text: String,
    /// Built on first use, since nothing asks for a position in most library files.
    index: OnceLock<LineIndex>,
}

struct LineIndex {
    line_starts: Vec<u32>,
    /// The number of characters before each multiple of [`STRIDE`], so that finding a column does
    /// not walk a huge line.
    characters_before: Vec<u32>,
}

impl SourceMap {
    /// Adds decoded text, whose lines end in `\n`.
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        let file = SourceFile { name: name.into(), text: text.into(), index: OnceLock::new() };
        self.files.push(file);
        FileId(self.files.len() as u32 - 1)
    }

    /// The file's path as the user gave it.
    pub fn name(&self, file: FileId) -> &str {
        &self.file(file).name
    }

    pub fn text(&self, file: FileId) -> &str {
        &self.file(file).text
    }

    /// The text that `span` covers.
    pub fn snippet(&self, span: Span) -> &str {
        &self.text(span.file)[span.range()]
    }

    /// The line and column at which `span` starts, both from 1. Columns count characters.
    pub fn position(&self, span: Span) -> (u32, u32) {
        let file = self.file(span.file);
        let starts = &file.index().line_starts;
        let line = starts.partition_point(|&start| start <= span.start);
        let column = file.characters_before(span.start) - file.characters_before(starts[line - 1]);
        (line as u32, column + 1)
    }

    /// The bytes of a line, counted from 1, without its line end.
    pub fn line_range(&self, file: FileId, line: u32) -> Range<usize> {
        let file = self.file(file);
        let starts = &file.index().line_starts;
        let end = starts.get(line as usize).map_or(file.text.len(), |&next| next as usize - 1);
        starts[line as usize - 1] as usize..end
    }

    fn file(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }
}

impl SourceFile {
    fn index(&self) -> &LineIndex {
        self.index.get_or_init(|| LineIndex::new(&self.text))
    }

    fn characters_before(&self, offset: u32) -> u32 {
        let stride = offset as usize / STRIDE;
        let rest = &self.text.as_bytes()[stride * STRIDE..offset as usize];
        self.index().characters_before[stride] + count_characters(rest)
    }
}

impl LineIndex {
    fn new(text: &str) -> LineIndex {
        let mut line_starts = vec![0];
        line_starts.extend(text.match_indices('\n').map(|(offset, _)| offset as u32 + 1));
        let mut characters_before = vec![0];
        characters_before.extend(text.as_bytes().chunks(STRIDE).scan(0, |total, chunk| {
            *total += count_characters(chunk);
            Some(*total)
        }));
        LineIndex { line_starts, characters_before }
    }
}

/// Counts the characters that start in `bytes`, which may be cut in the middle of one.
fn count_characters(bytes: &[u8]) -> u32 {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_on_long_lines() {
        let mut sources = SourceMap::default();
        let text = format!("é\n{}x\n", "漢".repeat(1000));
        let file = sources.add("a.fer", text.as_str());
        let position = |offset| sources.position(Span::new(file, offset..offset));
        assert_eq!(position(2), (1, 2));
        assert_eq!(position(text.find('x').unwrap()), (2, 1001));
        assert_eq!(position(text.len()), (3, 1));
    }
}
