//! One run of the front end, and the translation of its places to the protocol's.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use lsp_types::{Position, Range};

use super::text;
use crate::check::index::{Index, Occurrence, Symbol};
use crate::check::{Goal, Module};
use crate::diagnostic::Diagnostic;
use crate::driver::{Compilation, Input};
use crate::rules::RuleSet;
use crate::source::{FileId, SourceMap, Span};
use crate::syntax::ast;

/// The text of each buffer, to be read in place of its file.
pub type Overlay = HashMap<PathBuf, String>;

/// The program that has one file as its root.
pub struct Analysis {
    pub sources: SourceMap,
    pub diagnostics: Vec<Diagnostic>,
    /// Only for [`Goal::Editor`], and only if the files could be parsed to their ends.
    pub index: Option<Index>,
    modules: Vec<Module>,
    /// The user's files, the root first.
    files: Vec<(FileId, PathBuf)>,
}

impl Analysis {
    pub fn new(root: &Path, overlay: Overlay, rules: &'static RuleSet, goal: Goal) -> Analysis {
        let mut compilation = Compilation::new(rules);
        compilation.overlay = overlay;
        let modules = compilation.load(&Input::File(root.into())).unwrap_or_default();
        let index =
            (!modules.is_empty()).then(|| compilation.check(&modules, goal).index).flatten();
        let diagnostics = compilation.take_diagnostics();
        let files = compilation.files.into_iter().map(|file| (file.file, file.path)).collect();
        Analysis { sources: compilation.sources, diagnostics, index, modules, files }
    }

    pub fn root(&self) -> Option<&ast::Module> {
        self.modules.first().map(|module| &module.ast)
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().map(|(_, path)| path)
    }

    /// `None` for a file of `std`, which is not on disk.
    pub fn path(&self, file: FileId) -> Option<&PathBuf> {
        self.files.iter().find(|(id, _)| *id == file).map(|(_, path)| path)
    }

    /// The file that the import at `cursor` loads.
    pub fn imported_file(&self, cursor: Span) -> Option<FileId> {
        let root = self.modules.first()?;
        let at = root.ast.imports.iter().position(|import| covers(import.span, cursor))?;
        Some(self.modules[root.imports[at]?].ast.file)
    }

    /// An empty span at a position in the root.
    pub fn cursor(&self, position: Position) -> Option<Span> {
        let file = self.root()?.file;
        let offset = text::offset_of(self.sources.text(file), position);
        Some(Span::new(file, offset..offset))
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span), self.position(span.after()))
    }

    /// Where `span` starts.
    pub fn position(&self, span: Span) -> Position {
        let (line, _) = self.sources.position(span);
        let start = self.sources.line_range(span.file, line).start;
        let before = &self.sources.text(span.file)[start..span.start as usize];
        Position::new(line - 1, text::utf16_length(before))
    }

    pub fn occurrences(&self) -> &[Occurrence] {
        self.index.as_ref().map_or(&[], |index| &index.occurrences)
    }

    /// The names that refer to a declaration, the declarations' own included.
    pub fn names(&self) -> impl Iterator<Item = &Occurrence> {
        self.occurrences().iter().filter(|it| it.symbol != Symbol::Member)
    }

    /// Every meaning of the name at `position`. There are several in generic code, and for the `x`
    /// of `Point { x }`.
    pub fn names_at(&self, position: Position) -> Vec<Occurrence> {
        let Some(cursor) = self.cursor(position) else { return Vec::new() };
        self.names().filter(|it| covers(it.span, cursor)).copied().collect()
    }
}

/// Whether the cursor is in a span or at one of its ends.
pub fn covers(span: Span, cursor: Span) -> bool {
    span.file == cursor.file && (span.start..=span.end).contains(&cursor.start)
}
