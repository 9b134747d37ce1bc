//! The compiler's diagnostics in the protocol's form.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString};

use super::analysis::Analysis;
use super::workspace::Workspace;
use crate::diagnostic::Diagnostic;
use crate::driver::cache;

pub type ByFile = BTreeMap<PathBuf, Vec<lsp_types::Diagnostic>>;

/// A diagnostic that has no place in the user's files goes to the start of the root.
pub fn translate(workspace: &Workspace, analysis: &Analysis, root: &Path) -> ByFile {
    let mut by_file = ByFile::new();
    // Such a file uses what is closed to a user's, and is there only to be read.
    if cache::is_library_file(root) {
        return by_file;
    }
    for diagnostic in &analysis.diagnostics {
        let place = diagnostic.span().and_then(|span| Some((analysis.path(span.file)?, span)));
        let related = diagnostic.secondary.iter().filter_map(|label| {
            let location = workspace.location(analysis, label.span)?;
            Some(DiagnosticRelatedInformation { location, message: label.message.clone() })
        });
        let is_error = diagnostic.is_error();
        let translated = lsp_types::Diagnostic {
            range: place.map(|(_, span)| analysis.range(span)).unwrap_or_default(),
            severity: Some(if is_error {
                DiagnosticSeverity::ERROR
            } else {
                DiagnosticSeverity::WARNING
            }),
            code: Some(NumberOrString::String(diagnostic.code.to_string())),
            source: Some("ferrule".into()),
            message: message(diagnostic),
            related_information: (!workspace.editor.refuses_related_information())
                .then(|| related.collect()),
            ..Default::default()
        };
        let path = place.map_or(root, |(path, _)| path);
        by_file.entry(path.into()).or_default().push(translated);
    }
    by_file
}

/// Stands for the diagnostics of a program that the compiler could not check.
pub fn internal_error(root: &Path, message: String) -> ByFile {
    let (severity, source) = (Some(DiagnosticSeverity::ERROR), Some("ferrule".into()));
    let diagnostic = lsp_types::Diagnostic { severity, source, message, ..Default::default() };
    ByFile::from([(root.into(), vec![diagnostic])])
}

fn message(diagnostic: &Diagnostic) -> String {
    let notes = diagnostic.notes.iter().map(|note| format!("\nnote: {note}"));
    let hints = diagnostic.hints.iter().map(|hint| format!("\nhint: {hint}"));
    [diagnostic.message.clone()].into_iter().chain(notes).chain(hints).collect()
}
