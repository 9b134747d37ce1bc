//! The source lines that one diagnostic shows, cut short and made safe for a terminal.
//!
//! codespan-reporting prints whole lines as they are. So it is given these excerpts as its files,
//! and they answer with the line and column numbers of the real text.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use codespan_reporting::files::{Error, Files};

use crate::source::{FileId, SourceMap, Span};

/// A line of more bytes than this is cut.
const LONGEST_LINE: usize = 200;

/// How many bytes a cut line keeps on each side of the ends of a label.
const MARGIN: usize = 40;

/// The lines that codespan-reporting may show after the start and before the end of a label.
const CONTEXT_LINES: u32 = 4;

pub(super) struct Excerpts<'a> {
    sources: &'a SourceMap,
    files: BTreeMap<FileId, Excerpt>,
}

#[derive(Default)]
struct Excerpt {
    text: String,
    /// The bytes in `text` of each line, by its index in the real file.
    lines: BTreeMap<usize, Range<usize>>,
    /// For each character that was kept, its offsets in the real file and in `text`.
    offsets: Vec<(usize, usize)>,
}

impl<'a> Excerpts<'a> {
    pub(super) fn new(sources: &'a SourceMap, spans: impl Iterator<Item = Span>) -> Excerpts<'a> {
        let mut by_file: BTreeMap<FileId, Vec<Span>> = BTreeMap::new();
        spans.for_each(|span| by_file.entry(span.file).or_default().push(span));
        let excerpt =
            |(file, spans): (FileId, Vec<Span>)| (file, Excerpt::new(sources, file, &spans));
        Excerpts { sources, files: by_file.into_iter().map(excerpt).collect() }
    }

    /// Where one of the spans given to [`Excerpts::new`] lies in its excerpt.
    pub(super) fn locate(&self, span: Span) -> (FileId, Range<usize>) {
        let offsets = &self.files[&span.file].offsets;
        let shown =
            |offset| offsets[offsets.partition_point(|&(real, _)| real < offset as usize)].1;
        (span.file, shown(span.start)..shown(span.end))
    }
}

impl Excerpt {
    fn new(sources: &SourceMap, file: FileId, spans: &[Span]) -> Excerpt {
        let text = sources.text(file);
        let ends = || spans.iter().flat_map(|&span| [span, span.after()]);
        let last_line = sources.position(Span::new(file, text.len()..text.len())).0;
        let nearby = |line: u32| {
            line.saturating_sub(CONTEXT_LINES).max(1)..=last_line.min(line + CONTEXT_LINES)
        };
        let lines: BTreeSet<u32> = ends().flat_map(|end| nearby(sources.position(end).0)).collect();
        let marks: BTreeSet<usize> = ends().map(|end| end.start as usize).collect();
        let mut excerpt = Excerpt::default();
        for line in lines {
            let start = excerpt.text.len();
            excerpt.add_line(text, sources.line_range(file, line), &marks);
            excerpt.lines.insert(line as usize - 1, start..excerpt.text.len());
        }
        excerpt
    }

    fn add_line(&mut self, text: &str, line: Range<usize>, marks: &BTreeSet<usize>) {
        let mut windows: Vec<_> = marks
            .range(line.start..=line.end)
            .map(|&mark| mark.saturating_sub(MARGIN).max(line.start)..line.end.min(mark + MARGIN))
            .collect();
        if line.len() <= LONGEST_LINE || windows.is_empty() {
            windows
                .splice(.., std::iter::once(line.start..line.end.min(line.start + LONGEST_LINE)));
        }
        let mut reached = line.start;
        for window in windows {
            let start = text.floor_char_boundary(window.start).max(reached);
            if start > reached {
                self.text.push('…');
            }
            reached = text.ceil_char_boundary(window.end);
            for (offset, character) in text[start..reached].char_indices() {
                self.offsets.push((start + offset, self.text.len()));
                self.text.push(printable(character));
            }
        }
        if reached < line.end {
            self.text.push('…');
        }
        self.offsets.push((line.end, self.text.len()));
        self.text.push('\n');
    }
}

impl<'a> Files<'a> for Excerpts<'_> {
    type FileId = FileId;
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, file: FileId) -> Result<String, Error> {
        Ok(self.sources.name(file).chars().map(printable).collect())
    }

    fn source(&'a self, file: FileId) -> Result<&'a str, Error> {
        Ok(&self.files[&file].text)
    }

    fn line_index(&'a self, file: FileId, offset: usize) -> Result<usize, Error> {
        let lines = &self.files[&file].lines;
        let line = lines.iter().find(|(_, range)| range.contains(&offset));
        line.map(|(&index, _)| index).ok_or(Error::FileMissing)
    }

    /// A line that was left out is never shown, and so may as well be empty.
    fn line_range(&'a self, file: FileId, index: usize) -> Result<Range<usize>, Error> {
        Ok(self.files[&file].lines.get(&index).cloned().unwrap_or_default())
    }

    fn column_number(&'a self, file: FileId, _: usize, offset: usize) -> Result<usize, Error> {
        let offsets = &self.files[&file].offsets;
        let (real, _) = offsets[offsets.partition_point(|&(_, shown)| shown < offset)];
        Ok(self.sources.position(Span::new(file, real..real)).1 as usize)
    }
}

/// A visible stand-in for a character that would command a terminal or reorder the text round it.
pub fn printable(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\t' => character,
        '\0'..='\x1F' => {
            char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or_default()
        }
        '\x7F'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ => character,
    }
}
