//! The open documents, and what is known about each.
//!
//! Links give one file many paths. Every path here is a [`files::identity`], and becomes a URI in
//! the editor's own spelling only on the way out.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use lsp_types::{
    DidChangeTextDocumentParams, Location, PublishDiagnosticsParams, TextDocumentItem, Uri,
};
use serde_json::Value;

use super::analysis::{Analysis, Overlay};
use super::buffer::Buffer;
use super::capabilities::Editor;
use super::dispatch::contain_panic;
use super::{diagnostics, uris};
use crate::check::Goal;
use crate::driver::{Compilation, Input, Observation, cache, files, project};
use crate::rules::RuleSet;
use crate::source::Span;

/// Each open file is checked as the root of a program.
#[derive(Default)]
struct Document {
    /// One for each path under which the file is open. The last, which the editor used most
    /// recently, counts as the file's text.
    buffers: Vec<Buffer>,
    /// The files that its last check read.
    inputs: Vec<PathBuf>,
    /// What that check saw of the files that are not open.
    snapshot: Vec<Observation>,
    /// What that check found, by file.
    diagnostics: diagnostics::ByFile,
    is_checked: bool,
    /// Made for the first request after a change. Diagnostics do without it, to be quick.
    analysis: Option<Rc<Analysis>>,
}

pub struct Workspace {
    pub default_rules: &'static RuleSet,
    pub editor: Editor,
    /// As the editor spells them.
    folders: Vec<PathBuf>,
    documents: BTreeMap<PathBuf, Document>,
    /// The files whose diagnostics the editor has yet to hear.
    unpublished: BTreeSet<PathBuf>,
    /// The URIs whose diagnostics may have to be withdrawn, now that another or none is in use.
    abandoned: Vec<Uri>,
    /// Set by opening or saving a file, so that a fetch that fails is not tried at every keystroke.
    may_fetch: bool,
}

impl Workspace {
    /// Takes the parameters of `initialize`.
    pub fn new(default_rules: &'static RuleSet, parameters: &Value) -> Workspace {
        let listed = parameters["workspaceFolders"].as_array().into_iter().flatten();
        let uris = listed.map(|folder| &folder["uri"]).chain([&parameters["rootUri"]]);
        let folders = uris.filter_map(|uri| Some(uris::path_of(&uri.as_str()?.parse().ok()?)));
        let (editor, folders) = (Editor(parameters["capabilities"].clone()), folders.collect());
        let (documents, unpublished, abandoned, may_fetch) = Default::default();
        Workspace { default_rules, editor, folders, documents, unpublished, abandoned, may_fetch }
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        self.close(&item.uri);
        self.may_fetch = true;
        let path = files::identity(&uris::path_of(&item.uri));
        self.abandoned.push(self.uri(&path));
        self.documents.entry(path.clone()).or_default().buffers.push(Buffer::new(item));
        self.text_has_changed(&path);
    }

    pub fn change(&mut self, edit: &DidChangeTextDocumentParams) {
        let path = self.focus(&edit.text_document.uri);
        let buffer = self.documents.get_mut(&path).and_then(|it| it.buffers.last_mut());
        let Some(buffer) = buffer else { return };
        buffer.version = edit.text_document.version;
        edit.content_changes.iter().for_each(|change| buffer.apply(change));
        self.text_has_changed(&path);
    }

    pub fn close(&mut self, uri: &Uri) {
        let Some((path, at)) = self.find(uri) else { return };
        let Some(document) = self.documents.get_mut(&path) else { return };
        self.abandoned.push(document.buffers.remove(at).uri);
        self.unpublished.extend(document.diagnostics.keys().chain([&path]).cloned());
        self.documents.retain(|_, document| !document.buffers.is_empty());
        self.text_has_changed(&path);
    }

    pub fn miss_an_edit(&mut self, is_concerned: impl Fn(&Uri) -> bool) {
        for buffer in self.documents.values_mut().flat_map(|document| &mut document.buffers) {
            buffer.has_missed_an_edit |= is_concerned(&buffer.uri);
        }
    }

    /// The open file that `uri` names, and which of its buffers that is.
    fn find(&self, uri: &Uri) -> Option<(PathBuf, usize)> {
        let spelled = uris::path_of(uri);
        self.documents.iter().find_map(|(path, document)| {
            let at = document.buffers.iter().position(|it| uris::path_of(&it.uri) == spelled)?;
            Some((path.clone(), at))
        })
    }

    /// The file that `uri` names. If that is a buffer, it counts as the file's text from now on.
    pub fn focus(&mut self, uri: &Uri) -> PathBuf {
        let Some((path, at)) = self.find(uri) else { return files::identity(&uris::path_of(uri)) };
        if let Some(document) = self.documents.get_mut(&path)
            && at + 1 < document.buffers.len()
        {
            document.buffers[at..].rotate_left(1);
            self.text_has_changed(&path);
        }
        path
    }

    pub fn buffer(&self, path: &Path) -> Option<&Buffer> {
        self.documents.get(path)?.buffers.last()
    }

    /// Fails if an edit that is made for our copy of a file might not fit the editor's.
    pub fn require_exact_copy(&self, path: &Path) -> Result<(), String> {
        match self.buffer(path) {
            Some(buffer) if buffer.has_missed_an_edit => Err(format!(
                "a change to `{}` could not be read; close the file and open it again",
                path.display()
            )),
            _ => Ok(()),
        }
    }

    fn text_has_changed(&mut self, path: &PathBuf) {
        // An import may have been looked for at this path before it had a text.
        let was_sought = |seen: &Observation| files::identity(&seen.path) == *path;
        self.invalidate(|root, it| {
            root == path || it.inputs.contains(path) || it.snapshot.iter().any(was_sought)
        });
    }

    /// Editors do not report every change, and an answer from an older text would mark or edit the
    /// wrong place.
    pub fn notice_changes_on_disk(&mut self) {
        self.invalidate(|_, document| !document.snapshot.iter().all(Observation::still_holds));
    }

    pub fn forget_checks(&mut self) {
        self.may_fetch = true;
        self.invalidate(|_, _| true);
    }

    fn invalidate(&mut self, is_affected: impl Fn(&PathBuf, &Document) -> bool) {
        for (path, document) in &mut self.documents {
            if is_affected(path, document) {
                (document.is_checked, document.analysis) = (false, None);
            }
        }
    }

    /// Checks what has changed, and gives the new diagnostics of every file that this concerns.
    pub fn refresh_diagnostics(&mut self) -> Vec<PublishDiagnosticsParams> {
        let stale = self.documents.iter().filter(|(_, document)| !document.is_checked);
        for root in stale.map(|(path, _)| path.clone()).collect::<Vec<_>>() {
            self.check(root);
        }
        self.may_fetch = false;
        let mut updates = Vec::new();
        for path in std::mem::take(&mut self.unpublished) {
            updates.extend(self.diagnostics_in(&path));
        }
        for uri in std::mem::take(&mut self.abandoned) {
            if self.find(&uri).is_none() && updates.iter().all(|update| update.uri != uri) {
                updates.push(PublishDiagnosticsParams::new(uri, Vec::new(), None));
            }
        }
        updates
    }

    fn check(&mut self, root: PathBuf) {
        let checked = contain_panic(|| {
            let analysis = self.analyze(&root, self.overlay(), Goal::Check);
            let found = diagnostics::translate(self, &analysis, &root);
            (found, analysis.paths().cloned().collect(), analysis.snapshot)
        });
        let (found, inputs, snapshot) = checked.unwrap_or_else(|bug| {
            // Any open file may be the cause, and so any edit the cure.
            let open = self.documents.keys().cloned().collect();
            (diagnostics::internal_error(&root, bug), open, Vec::new())
        });
        let Some(document) = self.documents.get_mut(&root) else { return };
        self.unpublished.extend(document.diagnostics.keys().chain(found.keys()).cloned());
        self.unpublished.insert(root);
        (document.inputs, document.snapshot) = (inputs, snapshot);
        (document.diagnostics, document.is_checked) = (found, true);
    }

    /// What the programs of all open documents have to say about one file, for each buffer that
    /// holds the text that they saw.
    fn diagnostics_in(&self, path: &Path) -> Vec<PublishDiagnosticsParams> {
        let mut diagnostics = Vec::new();
        for found in self.documents.values().filter_map(|it| it.diagnostics.get(path)).flatten() {
            if !diagnostics.contains(found) {
                diagnostics.push(found.clone());
            }
        }
        let update =
            |uri, version| PublishDiagnosticsParams::new(uri, diagnostics.clone(), version);
        let Some(current) = self.buffer(path) else { return vec![update(self.uri(path), None)] };
        let alike = self.documents[path].buffers.iter().filter(|it| it.has_text_of(current));
        alike.map(|buffer| update(buffer.uri.clone(), Some(buffer.version))).collect()
    }

    pub fn overlay(&self) -> Overlay {
        let text_of = |path: &PathBuf| Some((path.clone(), self.buffer(path)?.text()));
        self.documents.keys().filter_map(text_of).collect()
    }

    pub fn analyze(&self, root: &Path, overlay: Overlay, goal: Goal) -> Analysis {
        let mut compilation = Compilation::new(self.default_rules);
        (compilation.overlay, compilation.may_fetch) = (overlay, self.may_fetch);
        Analysis::new(root, compilation, goal)
    }

    pub fn analysis(&mut self, uri: &Uri) -> Rc<Analysis> {
        let path = self.focus(uri);
        self.analysis_of(&path)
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

    /// The open documents, and the other files in which `word` occurs: in the workspace, and in the
    /// projects of the open documents and of `declarer`. With neither, a file's folder stands in.
    pub fn files_mentioning(&self, word: &str, declarer: Option<&PathBuf>) -> BTreeSet<PathBuf> {
        let around = |file: &PathBuf| {
            let folder = file.parent().filter(|folder| folder.is_absolute())?;
            project::root_of(folder).or_else(|| self.folders.is_empty().then(|| folder.into()))
        };
        let nearby = self.documents.keys().chain(declarer).filter_map(around);
        let folders: BTreeSet<_> =
            self.folders.iter().map(|it| files::identity(it)).chain(nearby).collect();
        let on_disk = folders.iter().flat_map(|it| files::sources_in(it)).flatten();
        let mentions = |path: &PathBuf| {
            let mut compilation = Compilation::new(self.default_rules);
            let read = compilation.read(&Input::File(path.clone()));
            read.is_ok_and(|(file, _)| compilation.sources.text(file).contains(word))
        };
        on_disk.filter(mentions).chain(self.documents.keys().cloned()).collect()
    }

    /// A file is named as the editor names it, or else the workspace folder that it is in.
    pub fn uri(&self, path: &Path) -> Uri {
        if let Some(buffer) = self.buffer(path) {
            return buffer.uri.clone();
        }
        let within =
            |folder: &PathBuf| Some(folder.join(path.strip_prefix(files::identity(folder)).ok()?));
        uris::uri_of(self.folders.iter().find_map(within).as_deref().unwrap_or(path))
    }

    /// `None` in `std`.
    pub fn location(&self, analysis: &Analysis, span: Span) -> Option<Location> {
        Some(Location::new(self.uri(analysis.path(span.file)?), analysis.range(span)))
    }

    /// As [`Self::location`], but for a place in `std` it puts a copy of the file on disk.
    pub fn readable_location(&self, analysis: &Analysis, span: Span) -> Option<Location> {
        self.location(analysis, span).or_else(|| {
            let (name, text) = (analysis.sources.name(span.file), analysis.sources.text(span.file));
            let copy = cache::library_file(name, text)?;
            Some(Location::new(uris::uri_of(&copy), analysis.range(span)))
        })
    }
}
