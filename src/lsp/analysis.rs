//! One run of the front end, and the translation of its places to the protocol's.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use lsp_types::{Position, Range};

use super::text;
use crate::check::index::{Index, Occurrence, Symbol};
use crate::check::{Goal, Module};
use crate::diagnostic::Diagnostic;
use crate::driver::{Compilation, Input, LoadedFile, Observation, files, project};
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
    /// What it saw of the files that are not open.
    pub snapshot: Vec<Observation>,
    modules: Vec<Module>,
    /// The user's files, the root first.
    files: Vec<File>,
}

struct File {
    id: Option<FileId>,
    /// Its [`files::identity`].
    path: PathBuf,
    /// How far the editor's first line is ahead of the compiler's.
    mark_width: u32,
}

impl Analysis {
    pub fn new(root: &Path, mut compilation: Compilation, goal: Goal) -> Analysis {
        let modules = if root.ends_with(project::MANIFEST) {
            compilation.load_manifest(root);
            Vec::new()
        } else {
            compilation.load(&Input::File(root.into())).unwrap_or_default()
        };
        let index =
            (!modules.is_empty()).then(|| compilation.check(&modules, goal).index).flatten();
        let diagnostics = compilation.take_diagnostics();
        let describe = |file: &LoadedFile| {
            let path = files::identity(&file.path);
            let mark_width = text::mark_width(compilation.overlay.get(&path));
            File { id: file.file, path, mark_width }
        };
        let files = compilation.files.iter().map(describe).collect();
        let snapshot = compilation.snapshot();
        Analysis { sources: compilation.sources, diagnostics, index, snapshot, modules, files }
    }

    pub fn root(&self) -> Option<&ast::Module> {
        self.modules.first().map(|module| &module.ast)
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.files.iter().map(|file| &file.path)
    }

    /// `None` for a file of `std`, which is not on disk.
    pub fn path(&self, file: FileId) -> Option<&PathBuf> {
        self.file(file).map(|file| &file.path)
    }

    fn file(&self, id: FileId) -> Option<&File> {
        self.files.iter().find(|file| file.id == Some(id))
    }

    /// The column in the editor at which the compiler's text of a line starts.
    fn first_column(&self, file: FileId, line: u32) -> u32 {
        if line == 0 { self.file(file).map_or(0, |file| file.mark_width) } else { 0 }
    }

    /// The file that the import at `cursor` loads.
    pub fn imported_file(&self, cursor: Span) -> Option<FileId> {
        let root = self.modules.first()?;
        let at = root.ast.imports.iter().position(|import| covers(import.span, cursor))?;
        Some(self.modules[root.imports[at]?].ast.file)
    }

    pub fn is_in_import(&self, name: Span) -> bool {
        let mut imports = self.modules.iter().flat_map(|module| &module.ast.imports);
        imports.any(|import| covers(import.span, name))
    }

    /// An empty span at a position in the root.
    pub fn cursor(&self, Position { line, character }: Position) -> Option<Span> {
        let file = self.root()?.file;
        let character = character.saturating_sub(self.first_column(file, line));
        let offset = text::offset_of(self.sources.text(file), Position { line, character });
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
        Position::new(line - 1, self.first_column(span.file, line - 1) + text::utf16_length(before))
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
