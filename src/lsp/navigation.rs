//! Goes from a name to its declaration, and back to all its uses.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;

use lsp_types::request::{GotoDefinition, References};
use lsp_types::{GotoDefinitionParams, ReferenceParams};

use super::Answer;
use super::analysis::Analysis;
use super::workspace::Workspace;
use crate::check::index::{Occurrence, Symbol};
use crate::source::Span;

/// A use or declaration of a name, with the program that it was found in.
pub struct Reference {
    pub analysis: Rc<Analysis>,
    pub occurrence: Occurrence,
}

pub fn definition(
    workspace: &mut Workspace,
    parameters: GotoDefinitionParams,
) -> Answer<GotoDefinition> {
    let at = parameters.text_document_position_params;
    let analysis = workspace.analysis(&at.text_document.uri);
    let names = analysis.names_at(at.position);
    // In an import, an item leads to its declaration, and the rest to the module's file.
    let imported = analysis.cursor(at.position).and_then(|cursor| analysis.imported_file(cursor));
    let mut spans: Vec<_> =
        match imported.filter(|_| names.iter().all(|it| it.symbol == Symbol::Module)) {
            Some(file) => vec![Span::new(file, 0..0)],
            None => names.iter().map(|it| it.definition).collect(),
        };
    spans.dedup();
    let found: Vec<_> =
        spans.iter().filter_map(|&span| workspace.readable_location(&analysis, span)).collect();
    Ok((!found.is_empty()).then(|| found.into()))
}

pub fn references(workspace: &mut Workspace, parameters: ReferenceParams) -> Answer<References> {
    let at = parameters.text_document_position;
    let analysis = workspace.analysis(&at.text_document.uri);
    let Some(name) = analysis.names_at(at.position).pop() else { return Ok(None) };
    let locations = find_references(workspace, &analysis, name)
        .into_iter()
        .filter(|it| {
            parameters.context.include_declaration || it.occurrence.span != it.occurrence.definition
        })
        .filter_map(|it| workspace.location(&it.analysis, it.occurrence.span));
    Ok(Some(locations.collect()))
}

/// What identifies a declaration in every program that has its file.
fn identity(analysis: &Analysis, span: Span) -> (PathBuf, u32) {
    let name = || analysis.sources.name(span.file).into();
    (analysis.path(span.file).cloned().unwrap_or_else(name), span.start)
}

/// Searches this program, and for a name that other files can see every other that may mention the name.
pub fn find_references(
    workspace: &mut Workspace,
    analysis: &Rc<Analysis>,
    name: Occurrence,
) -> Vec<Reference> {
    let wanted = identity(analysis, name.definition);
    let mut programs = vec![analysis.clone()];
    if !matches!(name.symbol, Symbol::Variable { .. } | Symbol::Module) {
        let declared = analysis.sources.snippet(name.definition);
        let roots = workspace.files_mentioning(declared, analysis.path(name.definition.file));
        programs.extend(roots.iter().map(|root| workspace.analysis_of(root)));
    }
    let mut found = BTreeMap::new();
    for analysis in programs {
        let candidates = analysis.names().filter(|it| it.definition.start == wanted.1);
        for &occurrence in candidates.filter(|it| identity(&analysis, it.definition) == wanted) {
            let reference = Reference { analysis: analysis.clone(), occurrence };
            found.entry(identity(&analysis, occurrence.span)).or_insert(reference);
        }
    }
    found.into_values().collect()
}
