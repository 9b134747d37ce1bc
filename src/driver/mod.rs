//! The pipeline from files to outputs. No other layer reads or writes a file.
//!
//! May import: `source`, `types`, `rules`, `diagnostic`, `library`, `syntax`, `tree`, `check`,
//! `mir`, `codegen`, `listing`.

pub mod backend;
pub mod cache;
mod depfile;
pub mod errors;
pub mod files;
pub mod link;
mod load;
pub mod project;
mod search;
mod snapshot;
pub mod streams;
pub mod supervisor;
pub mod temporary;
mod timings;

use std::collections::HashMap;
use std::path::PathBuf;

pub use depfile::depfile;
pub use files::Input;
use rustc_hash::FxHashSet;
pub use snapshot::Observation;
use temporary::Scratch;
pub use timings::Timings;

use crate::check::{self, Checked, Goal, Module};
use crate::diagnostic::{Diagnostic, MAX_ERRORS};
use crate::rules::RuleSet;
use crate::source::{FileId, SourceMap};
use crate::syntax::ast;
use crate::tree;

/// Stands for errors that are among the diagnostics of the [`Compilation`].
#[derive(Clone, Copy, Debug)]
pub struct Failed;

/// The state of one run of the compiler over one program.
pub struct Compilation {
    /// For files without a `rules` line.
    pub default_rules: &'static RuleSet,
    /// Text to use in place of files, such as an editor's unsaved buffers, by [`files::identity`].
    pub overlay: HashMap<PathBuf, String>,
    /// Whether a git dependency that is not in the cache is fetched, or just an error.
    pub may_fetch: bool,
    pub sources: SourceMap,
    /// The user's files and manifests, the root first.
    pub files: Vec<LoadedFile>,
    /// The paths at which a file was sought in vain. One that appears there changes the program.
    pub absent: Vec<PathBuf>,
    pub timings: Timings,
    diagnostics: Vec<Diagnostic>,
}

pub struct LoadedFile {
    pub path: PathBuf,
    /// As they were read, before decoding.
    pub bytes: Vec<u8>,
    /// `None` if they are not source text.
    pub file: Option<FileId>,
}

impl Compilation {
    pub fn new(default_rules: &'static RuleSet) -> Compilation {
        Compilation {
            default_rules,
            overlay: HashMap::new(),
            may_fetch: true,
            sources: SourceMap::default(),
            files: Vec::new(),
            absent: Vec::new(),
            timings: Timings::default(),
            diagnostics: Vec::new(),
        }
    }

    /// Checks loaded modules, broken ones too, so that one run shows all independent errors.
    pub fn check(&mut self, modules: &[Module], goal: Goal) -> Checked {
        let was_sound = !self.has_errors();
        // The broken part may have held `main`, or the only use of a variable.
        let goal = if was_sound || goal.is_for_editor() { goal } else { Goal::Check };
        let mut checked =
            self.timings.measure("check", || check::check(modules, &mut self.sources, goal));
        let found = checked.diagnostics.drain(..);
        self.diagnostics.extend(found.filter(|diagnostic| was_sound || diagnostic.is_error()));
        checked
    }

    /// Links an executable, which lasts as long as the folder that comes with it.
    pub fn executable(
        &mut self,
        program: tree::Program,
        options: &backend::Options,
    ) -> Result<(Scratch, PathBuf), Failed> {
        let objects =
            backend::compile_executable(program, &self.sources, options, &mut self.timings);
        let objects = self.attempt(objects)?;
        let scratch = self.attempt(Scratch::new())?;
        let linked = self
            .timings
            .measure("link", || link::executable(&objects, &options.link, scratch.path()));
        Ok((scratch, self.attempt(linked)?))
    }

    /// The bytes of a static library that holds the program and the runtime.
    pub fn library(
        &mut self,
        program: tree::Program,
        options: &backend::Options,
    ) -> Result<Vec<u8>, Failed> {
        let object = self.generate(program, options, backend::Product::Object)?;
        let scratch = self.attempt(Scratch::new())?;
        let archive = self
            .timings
            .measure("archive", || link::library(object, &options.link, scratch.path()));
        let archive = self.attempt(archive)?;
        self.attempt(files::read_output(&archive))
    }

    pub fn generate(
        &mut self,
        program: tree::Program,
        options: &backend::Options,
        product: backend::Product,
    ) -> Result<Vec<u8>, Failed> {
        let generated =
            backend::compile(program, &self.sources, options, product, &mut self.timings);
        self.attempt(generated)
    }

    /// Records the error of a step that failed.
    pub fn attempt<T>(&mut self, result: Result<T, impl Into<Diagnostic>>) -> Result<T, Failed> {
        result.map_err(|error| self.fail(error))
    }

    pub fn fail(&mut self, error: impl Into<Diagnostic>) -> Failed {
        self.diagnostics.push(error.into());
        Failed
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Takes the diagnostics so far in source order, with at most [`MAX_ERRORS`] of each severity.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        let mut diagnostics = std::mem::take(&mut self.diagnostics);
        diagnostics.sort_by_key(|diagnostic| {
            diagnostic.span().map_or((u32::MAX, 0), |span| (span.file.0, span.start))
        });
        let mut seen = FxHashSet::default();
        let (mut errors, mut warnings) = (0, 0);
        diagnostics.retain(|diagnostic| {
            let count = if diagnostic.is_error() { &mut errors } else { &mut warnings };
            let keep = *count < MAX_ERRORS && seen.insert(diagnostic.clone());
            *count += usize::from(keep);
            keep
        });
        diagnostics
    }
}

/// The goal for code that is not linked, which may or may not have a `main`.
pub fn natural_goal(root: &Module) -> Goal {
    let is_main = |item: &ast::Item| matches!(&item.kind, ast::ItemKind::Function(function) if function.name.text == "main");
    if root.ast.items.iter().any(is_main) { Goal::Executable } else { Goal::Library }
}
