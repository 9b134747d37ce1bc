//! Renames a declaration and its uses, unless that would change what the program means.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use lsp_types::request::{PrepareRenameRequest, Rename};
use lsp_types::{
    DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, Position,
    PrepareRenameResponse, RenameParams, TextDocumentEdit, TextDocumentPositionParams, TextEdit,
    WorkspaceEdit,
};

use super::Answer;
use super::analysis::Analysis;
use super::navigation::{Reference, find_references};
use super::workspace::Workspace;
use crate::check::Goal;
use crate::check::index::{Occurrence, Symbol};
use crate::driver::project;
use crate::syntax;

pub fn prepare(
    workspace: &mut Workspace,
    at: TextDocumentPositionParams,
) -> Answer<PrepareRenameRequest> {
    let analysis = workspace.analysis(&at.text_document.uri);
    let name = renamed_name(&analysis, at.position)?;
    Ok(Some(PrepareRenameResponse::Range(analysis.range(name.span))))
}

fn renamed_name(analysis: &Analysis, position: Position) -> Result<Occurrence, String> {
    let name = analysis.names_at(position).pop().ok_or("there is no declared name here")?;
    match analysis.path(name.definition.file) {
        None => Err("a name of the standard library cannot be changed".into()),
        Some(path) if project::is_fetched_copy(path) => {
            Err("a name of a git dependency cannot be changed".into())
        }
        Some(_) if !syntax::is_identifier(analysis.sources.snippet(name.definition)) => {
            Err("an operator has no name to change".into())
        }
        Some(_) => Ok(name),
    }
}

pub fn rename(workspace: &mut Workspace, parameters: RenameParams) -> Answer<Rename> {
    let (at, new_name) = (parameters.text_document_position, parameters.new_name);
    if !syntax::is_identifier(&new_name) {
        return Err(format!("`{new_name}` cannot be a name"));
    }
    let analysis = workspace.analysis(&at.text_document.uri);
    let references = find_references(workspace, &analysis, renamed_name(&analysis, at.position)?);
    let mut edits: BTreeMap<PathBuf, Vec<TextEdit>> = BTreeMap::new();
    let mut overlay = workspace.overlay();
    // From the last to the first, so that no replacement moves a later one.
    for reference @ Reference { analysis, occurrence } in references.iter().rev() {
        let span = occurrence.span;
        let Some(path) = analysis.path(span.file) else { continue };
        let replacement = replacement(reference, &new_name);
        if !edits.contains_key(path) {
            overlay.insert(path.clone(), analysis.sources.text(span.file).to_owned());
        }
        overlay
            .entry(path.clone())
            .and_modify(|text| text.replace_range(span.range(), &replacement));
        edits
            .entry(path.clone())
            .or_default()
            .push(TextEdit::new(analysis.range(span), replacement));
    }
    let roots: BTreeSet<_> =
        edits.keys().cloned().chain([workspace.focus(&at.text_document.uri)]).collect();
    for root in roots {
        workspace.require_exact_copy(&root)?;
        let renamed = workspace.analyze(&root, overlay.clone(), Goal::Editor);
        if fingerprint(&renamed) != fingerprint(&workspace.analysis_of(&root)) {
            return Err(format!("`{new_name}` would clash with another name"));
        }
    }
    edits.values_mut().for_each(|edits| edits.reverse());
    Ok(Some(workspace_edit(workspace, edits)))
}

/// Where it can, this lets the editor refuse the edits if the user has typed on meanwhile.
fn workspace_edit(workspace: &Workspace, edits: BTreeMap<PathBuf, Vec<TextEdit>>) -> WorkspaceEdit {
    if !workspace.editor.checks_versions() {
        let changes = edits.into_iter().map(|(path, edits)| (workspace.uri(&path), edits));
        return WorkspaceEdit::new(changes.collect());
    }
    let changes = edits.into_iter().map(|(path, edits)| TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier {
            uri: workspace.uri(&path),
            version: workspace.buffer(&path).map(|buffer| buffer.version),
        },
        edits: edits.into_iter().map(OneOf::Left).collect(),
    });
    let document_changes = Some(DocumentChanges::Edits(changes.collect()));
    WorkspaceEdit { document_changes, ..Default::default() }
}

/// In `Point { x }` one word is both a field and a value, so it has to become two. So does a name
/// in an import that brings in several items.
fn replacement(Reference { analysis, occurrence }: &Reference, new_name: &str) -> String {
    let is_field = |name: &Occurrence| name.symbol == Symbol::Field;
    let all = analysis.occurrences();
    let here = all[all.partition_point(|it| it.span < occurrence.span)..].iter();
    let mut here =
        here.take_while(|it| it.span == occurrence.span).filter(|it| it.symbol != Symbol::Member);
    let old_name = analysis.sources.snippet(occurrence.span);
    if analysis.is_in_import(occurrence.span)
        && here.clone().any(|it| it.definition != occurrence.definition)
    {
        return format!("{old_name}, {new_name}");
    }
    match here.any(|other| is_field(other) != is_field(occurrence)) {
        true if is_field(occurrence) => format!("{new_name}: {old_name}"),
        true => format!("{old_name}: {new_name}"),
        false => new_name.to_owned(),
    }
}

/// The number of errors, and of the uses of each declaration. A name that captures another, or is
/// captured by one, changes these.
fn fingerprint(analysis: &Analysis) -> (usize, Vec<usize>) {
    let mut pairs: Vec<_> = analysis.names().map(|name| (name.definition, name.span)).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let uses = pairs.chunk_by(|first, second| first.0 == second.0).map(<[_]>::len);
    (analysis.diagnostics.iter().filter(|it| it.is_error()).count(), uses.collect())
}
