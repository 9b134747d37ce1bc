//! Completes names, fields and methods. The editor filters the list by what is typed.

use std::path::Path;

use lsp_types::request::Completion;
use lsp_types::{
    CompletionItem, CompletionItemKind as Kind, CompletionParams, Documentation,
    TextDocumentPositionParams,
};
use rustc_hash::FxHashSet;

use super::analysis::Analysis;
use super::hover::comment_above;
use super::workspace::Workspace;
use super::{Answer, text};
use crate::check::Goal;
use crate::check::index::{Index, Suggestion, Symbol};
use crate::library;
use crate::source::Span;

#[rustfmt::skip]
const KEYWORDS: [&str; 33] = [
    "and", "break", "const", "continue", "else", "enum", "export", "extern", "false", "for",
    "function", "if", "import", "in", "let", "match", "new", "not", "null", "or", "parallel", "pub",
    "return", "rules", "step", "struct", "test", "true", "try", "type", "var", "while", "xor",
];

/// `text` without the identifier that it ends in.
fn before_word(text: &str) -> &str {
    text.trim_end_matches(unicode_ident::is_xid_continue)
}

pub fn complete(workspace: &mut Workspace, parameters: CompletionParams) -> Answer<Completion> {
    let mut found = candidates(workspace, &parameters.text_document_position);
    for item in found.iter_mut().flatten() {
        item.kind = item.kind.map(|kind| workspace.editor.completion_kind(kind));
    }
    Ok(found.map(Into::into))
}

fn candidates(
    workspace: &mut Workspace,
    at: &TextDocumentPositionParams,
) -> Option<Vec<CompletionItem>> {
    let path = workspace.focus(&at.text_document.uri);
    let source = workspace.buffer(&path)?.text();
    let (typed, after) = source.split_at(text::offset_of(&source, at.position));
    let before = before_word(typed.strip_prefix(text::BYTE_ORDER_MARK).unwrap_or(typed));
    if before.ends_with('.') && !before.ends_with("..") {
        return Some(members(workspace, &path, before, after));
    }
    if before.strip_suffix("std::").is_some_and(|line| line.trim_end().ends_with("import")) {
        return Some(library_modules());
    }
    if let Some(module) = module_of_open_import(before) {
        return importable(workspace, &path, module);
    }
    let analysis = workspace.analysis_of(&path);
    let (index, cursor) = (analysis.index.as_ref()?, analysis.cursor(at.position)?);
    if let Some(qualified) = before.strip_suffix("::") {
        let known = index.suggestions.qualified.get(&qualified[before_word(qualified).len()..]);
        return known.map(|suggestions| items(&analysis, index, suggestions));
    }
    let names = [variables(&analysis, cursor), index.suggestions.plain.clone()].concat();
    let mut found = items(&analysis, index, &names);
    found.extend(KEYWORDS.map(|keyword| CompletionItem {
        label: keyword.into(),
        kind: Some(Kind::KEYWORD),
        ..Default::default()
    }));
    Some(found)
}

/// The `a::b`, if `before` ends within the braces of `import a::b::{`.
fn module_of_open_import(before: &str) -> Option<&str> {
    let (head, listed) = before.rsplit_once("::{")?;
    let line = head.rsplit(['\n', ';']).next()?;
    line.trim_start().strip_prefix("import ").filter(|_| !listed.contains(['}', ';']))
}

/// The items of a module. The import is not whole yet, so a file that has only one is checked.
fn importable(workspace: &Workspace, path: &Path, module: &str) -> Option<Vec<CompletionItem>> {
    let mut overlay = workspace.overlay();
    overlay.insert(path.into(), format!("import {module} as module;"));
    let analysis = workspace.analyze(path, overlay, Goal::Editor);
    let index = analysis.index.as_ref()?;
    Some(items(&analysis, index, index.suggestions.qualified.get("module")?))
}

fn library_modules() -> Vec<CompletionItem> {
    let item = |name: &str| CompletionItem {
        label: name.into(),
        kind: Some(Kind::MODULE),
        documentation: library::module(&[name])
            .map(|(_, text)| Documentation::String(library::summary(text))),
        ..Default::default()
    };
    library::module_names().map(item).collect()
}

/// What may follow the dot that `before` ends in. The line is seldom whole while it is being typed,
/// so if it does not parse, the receiver is checked as a statement of its own.
fn members(workspace: &Workspace, path: &Path, before: &str, after: &str) -> Vec<CompletionItem> {
    let (lines, line) = before.split_at(before.rfind('\n').map_or(0, |at| at + 1));
    let (rest, following) = after.split_at(after.find('\n').unwrap_or(after.len()));
    let (head, receiver) = line.split_at(receiver_start(line));
    let head = &head[..head.rfind([';', '{', '}']).map_or(0, |at| at + 1)];
    let braces: String = rest.matches(['{', '}']).collect();
    let attempts = [
        (before.to_owned(), format!("member{after}")),
        (format!("{lines}{head}{receiver}"), format!("member;{braces}{following}")),
    ];
    let mut found = attempts.into_iter().filter_map(|(before, after)| {
        let (mut overlay, goal) = (workspace.overlay(), Goal::Members(before.len() as u32));
        overlay.insert(path.into(), before + &after);
        let analysis = workspace.analyze(path, overlay, goal);
        analysis.index.as_ref().map(|index| items(&analysis, index, &index.suggestions.members))
    });
    found.find(|items| !items.is_empty()).unwrap_or_default()
}

/// Where the chain of names, calls and indices starts that a line ends in.
fn receiver_start(line: &str) -> usize {
    let (mut depth, mut is_quoted) = (0, false);
    let outside = line.char_indices().rfind(|&(at, character)| {
        match character {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            ')' | ']' => depth += 1,
            '(' | '[' if depth > 0 => depth -= 1,
            '.' | ':' => {}
            '?' if line[at..].starts_with("?.") => {}
            _ => return depth == 0 && !unicode_ident::is_xid_continue(character),
        }
        false
    });
    let start = outside.map_or(0, |(at, character)| at + character.len_utf8());
    let after_range = line[start..].rfind("..").filter(|_| !line[start..].contains('['));
    after_range.map_or(start, |at| start + at + 2)
}

fn items(analysis: &Analysis, index: &Index, suggestions: &[Suggestion]) -> Vec<CompletionItem> {
    let mut seen = FxHashSet::default();
    let distinct = suggestions.iter().filter(|suggestion| seen.insert(&suggestion.name));
    distinct.map(|suggestion| item(analysis, index, suggestion)).collect()
}

/// The variables in scope, the innermost first.
fn variables(analysis: &Analysis, cursor: Span) -> Vec<Suggestion> {
    let declared = analysis.occurrences().iter().rev().filter(|it| {
        let is_before = it.span.file == cursor.file && it.span.end < cursor.start;
        is_before
            && matches!(it.symbol, Symbol::Variable { scope_end } if cursor.start <= scope_end)
    });
    let suggestions = declared.map(|it| {
        let name = analysis.sources.snippet(it.span).to_owned();
        Suggestion { name, symbol: it.symbol, definition: None, ty: it.ty }
    });
    suggestions.collect()
}

fn item(analysis: &Analysis, index: &Index, suggestion: &Suggestion) -> CompletionItem {
    let signature = suggestion.definition.and_then(|span| index.signatures.get(&span).cloned());
    let comment = suggestion.definition.map(|span| comment_above(analysis, span));
    CompletionItem {
        label: suggestion.name.clone(),
        kind: Some(match suggestion.symbol {
            Symbol::Variable { .. } => Kind::VARIABLE,
            Symbol::Function => Kind::FUNCTION,
            Symbol::Constant => Kind::CONSTANT,
            Symbol::Type => Kind::STRUCT,
            Symbol::Field | Symbol::Member => Kind::FIELD,
            Symbol::Variant => Kind::ENUM_MEMBER,
            Symbol::Module => Kind::MODULE,
            Symbol::Label => Kind::REFERENCE,
        }),
        detail: signature.or(suggestion.ty.map(|ty| index.types.name(ty))),
        documentation: comment.filter(|text| !text.is_empty()).map(Documentation::String),
        ..Default::default()
    }
}
