//! Completes names, fields and methods. The editor filters the list by what is typed.

use lsp_types::request::Completion;
use lsp_types::{CompletionItem, CompletionItemKind as Kind, CompletionParams, Documentation};
use rustc_hash::FxHashSet;

use super::Answer;
use super::analysis::Analysis;
use super::hover::comment_above;
use super::workspace::Workspace;
use crate::check::index::{Index, Suggestion, Symbol};
use crate::source::Span;

#[rustfmt::skip]
const KEYWORDS: [&str; 32] = [
    "and", "break", "const", "continue", "else", "enum", "export", "extern", "false", "for",
    "function", "if", "import", "in", "let", "match", "new", "not", "null", "or", "pub", "return",
    "rules", "step", "struct", "test", "true", "try", "type", "var", "while", "xor",
];

/// `text` without the identifier that it ends in.
fn before_word(text: &str) -> &str {
    text.trim_end_matches(unicode_ident::is_xid_continue)
}

pub fn complete(workspace: &mut Workspace, parameters: CompletionParams) -> Answer<Completion> {
    let at = parameters.text_document_position;
    let analysis = workspace.analysis(&at.text_document.uri);
    let (Some(index), Some(cursor)) = (&analysis.index, analysis.cursor(at.position)) else {
        return Ok(None);
    };
    let before = before_word(&analysis.sources.text(cursor.file)[..cursor.start as usize]);
    let mut keywords = &KEYWORDS[..0];
    let suggestions = if let Some(path) = before.strip_suffix("::") {
        let qualifier = &path[before_word(path).len()..];
        index.suggestions.qualified.get(qualifier).cloned().unwrap_or_default()
    } else if before.ends_with('.') && !before.ends_with("..") {
        members(&analysis, index, Span::new(cursor.file, before.len() - 1..before.len()))
    } else {
        keywords = &KEYWORDS;
        [variables(&analysis, cursor), index.suggestions.plain.clone()].concat()
    };
    let mut seen = FxHashSet::default();
    let distinct = suggestions.iter().filter(|suggestion| seen.insert(&suggestion.name));
    let names = distinct.map(|suggestion| item(&analysis, index, suggestion));
    let keywords = keywords.iter().map(|&keyword| CompletionItem {
        label: keyword.into(),
        kind: Some(Kind::KEYWORD),
        ..Default::default()
    });
    Ok(Some(names.chain(keywords).collect::<Vec<_>>().into()))
}

/// What the receiver before a dot offers, in any instance.
fn members(analysis: &Analysis, index: &Index, dot: Span) -> Vec<Suggestion> {
    // An unfinished `p.` takes the first word of the next line as its name.
    let rest = &analysis.sources.text(dot.file)[dot.end as usize..];
    let last = dot.end + (rest.len() - rest.trim_start().len()) as u32;
    let names = index.occurrences.iter().filter(|it| {
        it.symbol == Symbol::Member
            && it.span.file == dot.file
            && (dot.start..=last).contains(&it.span.start)
    });
    names.filter_map(|it| index.suggestions.members.get(&it.ty?)).flatten().cloned().collect()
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
        }),
        detail: signature.or(suggestion.ty.map(|ty| index.types.name(ty))),
        documentation: comment.filter(|text| !text.is_empty()).map(Documentation::String),
        ..Default::default()
    }
}
