//! Shows inferred types and operator rules: on hover, and as inlay hints.

use lsp_types::request::{HoverRequest, InlayHintRequest};
use lsp_types::{
    Hover, HoverContents, HoverParams, InlayHint, InlayHintKind, InlayHintParams, MarkupContent,
    MarkupKind,
};

use super::Answer;
use super::analysis::Analysis;
use super::workspace::Workspace;
use crate::check::index::{Index, Occurrence, Symbol};
use crate::source::Span;
use crate::syntax::ast;
use crate::types::Type;
use crate::{explain, library};

/// Generic code may have hundreds of instances.
const MAX_LINES: usize = 8;

pub fn hover(workspace: &mut Workspace, parameters: HoverParams) -> Answer<HoverRequest> {
    let at = parameters.text_document_position_params;
    let analysis = workspace.analysis(&at.text_document.uri);
    let (Some(index), Some(cursor)) = (&analysis.index, analysis.cursor(at.position)) else {
        return Ok(None);
    };
    let names = analysis.names_at(at.position);
    let is_on_name = names.iter().any(|name| cursor.start < name.span.end);
    let named = describe_names(&analysis, index, &names);
    let described = match (describe_operator(index, cursor), named) {
        // An own row is both an operator and a use of its declaration.
        (Some((span, row)), Some((name, declared))) if span == name => {
            Some((span, format!("{row}\n{declared}")))
        }
        (operator, named) => operator.filter(|_| !is_on_name).or(named),
    };
    let described = described.or_else(|| describe_import(&analysis, cursor));
    Ok(described.map(|(span, value)| Hover {
        contents: HoverContents::Markup(markup(workspace, value)),
        range: Some(analysis.range(span)),
    }))
}

fn markup(workspace: &Workspace, markdown: String) -> MarkupContent {
    if !workspace.editor.refuses_markdown() {
        return MarkupContent { kind: MarkupKind::Markdown, value: markdown };
    }
    let lines: Vec<_> = markdown.lines().filter(|line| !line.starts_with("```")).collect();
    MarkupContent { kind: MarkupKind::PlainText, value: lines.join("\n") }
}

fn code_block(language: &str, lines: impl Iterator<Item = String>) -> String {
    let mut distinct = Vec::new();
    for line in lines {
        if distinct.len() < MAX_LINES && !distinct.contains(&line) {
            distinct.push(line);
        }
    }
    format!("```{language}\n{}\n```", distinct.join("\n"))
}

fn describe_operator(index: &Index, cursor: Span) -> Option<(Span, String)> {
    let is_under =
        |span: Span| span.file == cursor.file && span.range().contains(&cursor.range().start);
    let spans = index.operators.iter().map(|&(span, _)| span).filter(|&span| is_under(span));
    let span = spans.min_by_key(|span| span.range().len())?;
    let usages = index.operators.iter().filter(|(other, _)| *other == span);
    Some((span, code_block("text", usages.map(|(_, usage)| explain::summary(usage, &index.types)))))
}

/// On an import, what its module says of itself.
fn describe_import(analysis: &Analysis, cursor: Span) -> Option<(Span, String)> {
    let summary = library::summary(analysis.sources.text(analysis.imported_file(cursor)?));
    (!summary.is_empty()).then_some((cursor, summary))
}

fn describe_names(
    analysis: &Analysis,
    index: &Index,
    names: &[Occurrence],
) -> Option<(Span, String)> {
    let first = names.first()?;
    let has_types = names.iter().any(|name| name.ty.is_some());
    let telling = names.iter().filter(|name| name.ty.is_some() == has_types);
    let code = code_block("ferrule", telling.map(|name| describe_name(analysis, index, name)));
    let is_variable = matches!(first.symbol, Symbol::Variable { .. });
    let comment =
        if is_variable { String::new() } else { comment_above(analysis, first.definition) };
    Some((first.span, format!("{code}\n{comment}").trim_end().to_owned()))
}

fn describe_name(analysis: &Analysis, index: &Index, name: &Occurrence) -> String {
    let text = analysis.sources.snippet(name.definition);
    let ty = name.ty.filter(|&ty| ty != Type::NEVER).map(|ty| index.types.name(ty));
    match (name.symbol, ty) {
        (Symbol::Function, result) => {
            let signature = &index.signatures[&name.definition];
            let inferred = result.filter(|ty| ty != "void" && !signature.contains(") -> "));
            inferred.map_or(signature.clone(), |ty| format!("{signature} -> {ty}"))
        }
        (Symbol::Constant, Some(ty)) => format!("const {text}: {ty}"),
        (Symbol::Variable { .. }, None) => text.to_owned(),
        (_, Some(ty)) => format!("{text}: {ty}"),
        (_, None) => {
            line_of(analysis, name.definition, 0).trim_matches([' ', '\t', '{', ',']).to_owned()
        }
    }
}

/// The line that lies `above` lines over the one where `span` starts; empty before the first.
fn line_of(analysis: &Analysis, span: Span, above: u32) -> &str {
    match analysis.sources.position(span).0.saturating_sub(above) {
        0 => "",
        line => &analysis.sources.text(span.file)[analysis.sources.line_range(span.file, line)],
    }
}

/// The text of the line comments right over a declaration.
pub fn comment_above(analysis: &Analysis, definition: Span) -> String {
    let lines = (1..).map(|above| line_of(analysis, definition, above).trim());
    let comments = lines.map_while(|line| line.strip_prefix("//").or(line.strip_prefix("--")));
    let mut lines: Vec<_> = comments.map(|line| line.trim_start_matches('/').trim()).collect();
    lines.reverse();
    lines.join("\n")
}

pub fn inlay_hints(
    workspace: &mut Workspace,
    parameters: InlayHintParams,
) -> Answer<InlayHintRequest> {
    let analysis = workspace.analysis(&parameters.text_document.uri);
    let (Some(index), Some(root)) = (&analysis.index, analysis.root()) else { return Ok(None) };
    let declarations: Vec<_> = analysis
        .names()
        .filter(|it| it.span == it.definition && it.span.file == root.file && it.ty.is_some())
        .collect();
    let mut hints = Vec::new();
    for instances in declarations.chunk_by(|first, second| first.span == second.span) {
        // No one type is right for code whose instances differ.
        let [name] = instances else { continue };
        let Some(ty) = name.ty.filter(|&ty| !matches!(ty, Type::VOID | Type::NEVER)) else {
            continue;
        };
        let Some((place, prefix)) = missing_annotation(&analysis, root, name) else { continue };
        let position = analysis.position(place);
        if (parameters.range.start..=parameters.range.end).contains(&position) {
            hints.push(InlayHint {
                position,
                label: format!("{prefix}{}", index.types.name(ty)).into(),
                kind: Some(InlayHintKind::TYPE),
                text_edits: None,
                tooltip: None,
                padding_left: Some(name.symbol == Symbol::Function),
                padding_right: None,
                data: None,
            });
        }
    }
    Ok(Some(hints))
}

/// Where the type of a declaration would be written and what precedes it, if it is left out.
fn missing_annotation(
    analysis: &Analysis,
    root: &ast::Module,
    name: &Occurrence,
) -> Option<(Span, &'static str)> {
    let text = analysis.sources.text(root.file);
    if name.symbol != Symbol::Function {
        let rest = text[name.span.end as usize..].trim_start();
        let is_annotated = rest.starts_with(':') && !rest.starts_with(":=");
        return (!is_annotated).then_some((name.span.after(), ": "));
    }
    let item =
        root.items.get(root.items.partition_point(|item| item.span.end <= name.span.start))?;
    let ast::ItemKind::Function(function @ ast::Function { result: None, .. }) = &item.kind else {
        return None;
    };
    let last =
        function.parameters.last().map_or(name.span, |parameter| parameter.span).end as usize;
    let end = last + text[last..].find(')')? + 1;
    Some((Span::new(root.file, end..end), "-> "))
}
