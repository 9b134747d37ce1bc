//! What there is to say about a position in the source.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::diagnostic::shown;
use crate::explain::{Annotation, annotations};
use crate::source::{FileId, SourceMap};
use crate::tree::{Origin, Program};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Position {
    pub file: FileId,
    pub line: u32,
    pub column: u32,
}

/// A comment on one instance of a function.
pub struct Note {
    /// The instance's position in the program. Its name may be an overload's too.
    instance: usize,
    pub annotation: Annotation,
}

impl Note {
    /// Whether this is about the instruction with that mnemonic. An intrinsic's has types after it.
    pub fn is_about(&self, mnemonic: &str) -> bool {
        let mut rests = self.annotation.mnemonics.iter().filter_map(|it| mnemonic.strip_prefix(it));
        rests.any(|rest| rest.is_empty() || rest.starts_with('.'))
    }

    /// The text, with a remark on what became of its instruction if it names one.
    pub fn comment(&self, remark: &str) -> String {
        let remark = if self.annotation.mnemonics.is_empty() { "" } else { remark };
        format!("  {}{remark}", shown(&self.annotation.text))
    }
}

/// One instance of a function of the user's.
struct Instance {
    name: String,
    file: FileId,
    lines: RangeInclusive<u32>,
}

pub struct Notes<'a> {
    sources: &'a SourceMap,
    files: FxHashMap<&'a str, FileId>,
    instances: Vec<Instance>,
    notes: BTreeMap<Position, Vec<Note>>,
    pub is_optimized: bool,
}

impl<'a> Notes<'a> {
    pub fn new(
        program: &Program,
        sources: &'a SourceMap,
        is_optimized: bool,
        trap_overflow: bool,
    ) -> Notes<'a> {
        let (files, instances, notes) = Default::default();
        let mut notes = Notes { sources, files, instances, notes, is_optimized };
        for function in program.functions.iter().filter(|f| f.origin == Origin::User) {
            let (file, instance) = (function.span.file, notes.instances.len());
            notes.files.insert(sources.name(file), file);
            let ends = [function.span, function.body.span, function.body.span.after()];
            let [name, first, last] = ends.map(|span| sources.position(span).0);
            let lines = name.min(first)..=last;
            notes.instances.push(Instance { name: function.name.clone(), file, lines });
            for (span, usage) in &function.usages {
                let (line, column) = sources.position(*span);
                let annotations = annotations(usage, &program.types, trap_overflow).into_iter();
                let here = notes.notes.entry(Position { file: span.file, line, column });
                here.or_default()
                    .extend(annotations.map(|annotation| Note { instance, annotation }));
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

    pub fn source_line(&self, Position { file, line, .. }: Position) -> String {
        let text = &self.sources.text(file)[self.sources.line_range(file, line)];
        format!("{}:{line}: {}", shown(self.sources.name(file)), shown(text.trim()))
    }

    /// The notes on a position in the function with this symbol. Code that was inlined there may
    /// come from any instance of its own function, so for that, all are given.
    pub fn at(&self, position: Position, function: &str) -> impl Iterator<Item = &Note> {
        let notes = self.notes.get(&position).map_or(&[][..], Vec::as_slice);
        let is_own = move |note: &Note| is_symbol_of(function, &self.instances[note.instance].name);
        let has_own = notes.iter().any(is_own);
        notes.iter().filter(move |note| !has_own || is_own(note))
    }

    /// The notes on a function's own source, in order. `positions` are those of its instructions,
    /// which tell overloads apart.
    pub fn of_function(&self, function: &str, positions: &[Position]) -> Vec<(Position, &Note)> {
        let is_meant = |Instance { name, file, lines }: &Instance| {
            is_symbol_of(function, name)
                && positions.iter().any(|at| at.file == *file && lines.contains(&at.line))
        };
        let Some(found) = self.instances.iter().position(is_meant) else { return Vec::new() };
        let Instance { file, ref lines, .. } = self.instances[found];
        let [start, end] =
            [*lines.start(), lines.end() + 1].map(|line| Position { file, line, column: 0 });
        let all = self.notes.range(start..end);
        let all = all.flat_map(|(&position, notes)| notes.iter().map(move |note| (position, note)));
        all.filter(|(_, note)| note.instance == found).collect()
    }
}

/// LLVM tells functions of one name apart with a suffix, as in `area.1`.
fn is_symbol_of(symbol: &str, name: &str) -> bool {
    let is_suffix = |rest: &str| rest.bytes().all(|byte| byte == b'.' || byte.is_ascii_digit());
    symbol
        .strip_prefix(name)
        .is_some_and(|rest| rest.is_empty() || (rest.starts_with('.') && is_suffix(rest)))
}
