//! The open documents, and what is known about each.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{
    DidChangeTextDocumentParams, Location, PublishDiagnosticsParams, TextDocumentItem, Uri,
};
use serde_json::Value;

use super::analysis::{Analysis, Overlay};
use super::{diagnostics, text};
use crate::check::Goal;
use crate::driver::{Compilation, Input, files};
use crate::rules::RuleSet;
use crate::source::Span;

/// Each open document is checked as the root of a program.
struct Document {
    uri: Uri,
    version: i32,
    text: String,
    /// The files that its last check read.
    inputs: Vec<PathBuf>,
    /// What that check found, by file.
    diagnostics: diagnostics::ByFile,
    needs_check: bool,
    /// Made for the first request after a change. Diagnostics do without it, to be quick.
    analysis: Option<Rc<Analysis>>,
}

pub struct Workspace {
    pub default_rules: &'static RuleSet,
    folders: Vec<PathBuf>,
    documents: BTreeMap<PathBuf, Document>,
    /// The files whose diagnostics the editor has yet to hear.
    unpublished: BTreeSet<PathBuf>,
}

impl Workspace {
    /// Takes the parameters of `initialize`.
    pub fn new(default_rules: &'static RuleSet, parameters: &Value) -> Workspace {
        let listed = parameters["workspaceFolders"].as_array().into_iter().flatten();
        let uris = listed.map(|folder| &folder["uri"]).chain([&parameters["rootUri"]]);
        let folders = uris.filter_map(|uri| Some(text::path_of(&uri.as_str()?.parse().ok()?)));
        let (documents, unpublished) = Default::default();
        Workspace { default_rules, folders: folders.collect(), documents, unpublished }
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        let document = Document {
            text: text::with_plain_line_ends(&item.text),
            uri: item.uri,
            version: item.version,
            inputs: Vec::new(),
            diagnostics: Default::default(),
            needs_check: true,
            analysis: None,
        };
        self.close(&document.uri);
        self.documents.insert(text::path_of(&document.uri), document);
    }

    pub fn change(&mut self, edit: DidChangeTextDocumentParams) {
        let path = text::path_of(&edit.text_document.uri);
        let Some(document) = self.documents.get_mut(&path) else { return };
        document.version = edit.text_document.version;
        for change in edit.content_changes {
            let (mut start, mut end) = (0, document.text.len());
            if let Some(range) = change.range {
                start = text::offset_of(&document.text, range.start);
                end = text::offset_of(&document.text, range.end).max(start);
            }
            document.text.replace_range(start..end, &text::with_plain_line_ends(&change.text));
        }
        self.invalidate(|root, document| *root == path || document.inputs.contains(&path));
    }

    pub fn close(&mut self, uri: &Uri) {
        let path = text::path_of(uri);
        if let Some(document) = self.documents.remove(&path) {
            self.unpublished.extend(document.diagnostics.into_keys());
            self.unpublished.insert(path.clone());
        }
        // A document with errors may be missing exactly this file.
        self.invalidate(|_, it| it.inputs.contains(&path) || !it.diagnostics.is_empty());
    }

    pub fn reread_files(&mut self) {
        self.invalidate(|_, _| true);
    }

    fn invalidate(&mut self, is_affected: impl Fn(&PathBuf, &Document) -> bool) {
        for (path, document) in &mut self.documents {
            if is_affected(path, document) {
                (document.needs_check, document.analysis) = (true, None);
            }
        }
    }

    /// Checks what has changed, and gives the new diagnostics of every file that this concerns.
    pub fn refresh_diagnostics(&mut self) -> Vec<PublishDiagnosticsParams> {
        let stale = self.documents.iter().filter(|(_, document)| document.needs_check);
        for root in stale.map(|(path, _)| path.clone()).collect::<Vec<_>>() {
            let analysis = self.analyze(&root, self.overlay(), Goal::Check);
            let found = diagnostics::translate(self, &analysis, &root);
            let document = self.documents.get_mut(&root).expect("it was just listed");
            self.unpublished.extend(document.diagnostics.keys().chain(found.keys()).cloned());
            self.unpublished.insert(root);
            document.inputs = analysis.paths().cloned().collect();
            (document.diagnostics, document.needs_check) = (found, false);
        }
        std::mem::take(&mut self.unpublished).iter().map(|path| self.diagnostics_in(path)).collect()
    }

    /// What the programs of all open documents have to say about one file.
    fn diagnostics_in(&self, path: &Path) -> PublishDiagnosticsParams {
        let mut diagnostics = Vec::new();
        for found in self.documents.values().filter_map(|it| it.diagnostics.get(path)).flatten() {
            if !diagnostics.contains(found) {
                diagnostics.push(found.clone());
            }
        }
        let version = self.documents.get(path).map(|document| document.version);
        PublishDiagnosticsParams { uri: self.uri(path), diagnostics, version }
    }

    pub fn overlay(&self) -> Overlay {
        self.documents.iter().map(|(path, it)| (path.clone(), it.text.clone())).collect()
    }

    pub fn analyze(&self, root: &Path, overlay: Overlay, goal: Goal) -> Analysis {
        Analysis::new(root, overlay, self.default_rules, goal)
    }

    pub fn analysis(&mut self, uri: &Uri) -> Rc<Analysis> {
        self.analysis_of(&text::path_of(uri))
    }

    pub fn analysis_of(&mut self, path: &Path) -> Rc<Analysis> {
        let kept = self.documents.get(path).and_then(|document| document.analysis.clone());
        let analysis =
            kept.unwrap_or_else(|| self.analyze(path, self.overlay(), Goal::Editor).into());
        if let Some(document) = self.documents.get_mut(path) {
            document.analysis = Some(analysis.clone());
        }
        analysis
    }

    /// The open documents, and the other files of the workspace in which `word` occurs. Without a
    /// workspace, the folder of `near` stands for one.
    pub fn files_mentioning(&self, word: &str, near: &Path) -> BTreeSet<PathBuf> {
        let fallback = near.parent().filter(|_| self.folders.is_empty());
        let folders: BTreeSet<_> =
            self.folders.iter().map(PathBuf::as_path).chain(fallback).collect();
        let on_disk = folders.into_iter().flat_map(|it| files::sources_in(it).unwrap_or_default());
        let mentions = |path: &PathBuf| {
            let mut compilation = Compilation::new(self.default_rules);
            let read = compilation.read(&Input::File(path.clone()));
            read.is_ok_and(|(file, _)| compilation.sources.text(file).contains(word))
        };
        on_disk.filter(mentions).chain(self.documents.keys().cloned()).collect()
    }

    /// An open document keeps the editor's own spelling of its URI.
    pub fn uri(&self, path: &Path) -> Uri {
        self.documents.get(path).map_or_else(|| text::uri_of(path), |it| it.uri.clone())
    }

    /// `None` in `std`.
    pub fn location(&self, analysis: &Analysis, span: Span) -> Option<Location> {
        Some(Location::new(self.uri(analysis.path(span.file)?), analysis.range(span)))
    }
}
