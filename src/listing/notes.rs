//! What there is to say about a position in the source.

use rustc_hash::FxHashMap;

use crate::check::tree::{Origin, Program};
use crate::diagnostic::shown;
use crate::explain::summary;
use crate::source::{FileId, SourceMap};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Position {
    pub file: FileId,
    pub line: u32,
    pub column: u32,
}

/// The rule of one operator in one instance of its function.
struct Rule {
    function: String,
    summary: String,
}

pub struct Notes<'a> {
    sources: &'a SourceMap,
    files: FxHashMap<&'a str, FileId>,
    rules: FxHashMap<Position, Vec<Rule>>,
}

impl<'a> Notes<'a> {
    pub fn new(program: &Program, sources: &'a SourceMap) -> Notes<'a> {
        let mut notes = Notes { sources, files: Default::default(), rules: Default::default() };
        for function in program.functions.iter().filter(|f| f.origin == Origin::User) {
            notes.files.insert(sources.name(function.span.file), function.span.file);
            for (span, usage) in &function.usages {
                let (line, column) = sources.position(*span);
                let summary = shown(&summary(usage, &program.types));
                let rules = notes.rules.entry(Position { file: span.file, line, column });
                rules.or_default().push(Rule { function: function.name.clone(), summary });
            }
        }
        notes
    }

    /// The user's file that debug information calls `name`, perhaps with the folder split off.
    pub fn file(&self, name: &str) -> Option<FileId> {
        let is_tail = |(path, _): &(&&str, _)| {
            path.strip_suffix(name).is_some_and(|start| start.ends_with('/'))
        };
        self.files
            .get(name)
            .or_else(|| self.files.iter().find(is_tail).map(|(_, file)| file))
            .copied()
    }

    fn source_line(&self, Position { file, line, .. }: Position) -> String {
        let text = &self.sources.text(file)[self.sources.line_range(file, line)];
        format!("{}:{line}: {}", shown(self.sources.name(file)), shown(text.trim()))
    }

    /// The rule at a position in `function`. Code that was inlined there may come from any instance
    /// of its own function, so for that, each different rule is given.
    fn rules(&self, position: Position, function: &str) -> Vec<&str> {
        let rules = self.rules.get(&position).map_or(&[][..], Vec::as_slice);
        let is_own = rules.iter().any(|rule| rule.function == function);
        let fitting = rules.iter().filter(|rule| !is_own || rule.function == function);
        let mut summaries: Vec<&str> = fitting.map(|rule| rule.summary.as_str()).collect();
        summaries.sort_unstable();
        summaries.dedup();
        summaries
    }
}

/// Writes the comments that are due as a listing moves from position to position.
pub struct Commentator<'a> {
    notes: &'a Notes<'a>,
    /// What starts a comment, with its indentation.
    marker: &'static str,
    function: String,
    line: Option<(FileId, u32)>,
    /// The operators that were explained since the line was last shown.
    columns: Vec<u32>,
}

impl<'a> Commentator<'a> {
    pub fn new(notes: &'a Notes<'a>, marker: &'static str) -> Commentator<'a> {
        Commentator { notes, marker, function: String::new(), line: None, columns: Vec::new() }
    }

    pub fn start(&mut self, function: String) {
        (self.function, self.line) = (function, None);
    }

    pub fn comment(&mut self, listing: &mut String, position: Position) {
        // Line 0 marks code that the optimizer merged from several lines.
        if position.line == 0 {
            return;
        }
        if self.line.replace((position.file, position.line)) != self.line {
            self.columns.clear();
            listing.extend([self.marker, " ", &self.notes.source_line(position), "\n"]);
        }
        let rules = self.notes.rules(position, &self.function);
        if !rules.is_empty() && !self.columns.contains(&position.column) {
            self.columns.push(position.column);
            for rule in rules {
                listing.extend([self.marker, "   ", rule, "\n"]);
            }
        }
    }
}
