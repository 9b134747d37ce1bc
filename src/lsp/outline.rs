//! The declarations of a document, as a tree, or as a list for an editor that wants one.

use lsp_types::request::DocumentSymbolRequest;
use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, Location, SymbolInformation, SymbolKind, Uri,
};

use super::Answer;
use super::analysis::Analysis;
use super::capabilities::Editor;
use super::workspace::Workspace;
use crate::source::Span;
use crate::syntax::ast::{self, ItemKind};

pub fn symbols(
    workspace: &mut Workspace,
    parameters: DocumentSymbolParams,
) -> Answer<DocumentSymbolRequest> {
    let uri = parameters.text_document.uri;
    let analysis = workspace.analysis(&uri);
    let Some(root) = analysis.root() else { return Ok(None) };
    let mut symbols: Vec<_> = root.items.iter().filter_map(|it| item(&analysis, it)).collect();
    adapt_kinds(&workspace.editor, &mut symbols);
    let is_nested = workspace.editor.nests_symbols();
    Ok(Some(if is_nested { symbols.into() } else { flatten(&uri, symbols, None).into() }))
}

fn adapt_kinds(editor: &Editor, symbols: &mut [DocumentSymbol]) {
    for symbol in symbols {
        symbol.kind = editor.symbol_kind(symbol.kind);
        adapt_kinds(editor, symbol.children.as_deref_mut().unwrap_or_default());
    }
}

#[expect(deprecated, reason = "the field must be given, though `tags` replaces it")]
fn flatten(uri: &Uri, tree: Vec<DocumentSymbol>, parent: Option<&str>) -> Vec<SymbolInformation> {
    let mut list = Vec::new();
    for DocumentSymbol { name, kind, range, children, .. } in tree {
        list.push(SymbolInformation {
            name: name.clone(),
            kind,
            tags: None,
            deprecated: None,
            location: Location::new(uri.clone(), range),
            container_name: parent.map(Into::into),
        });
        list.extend(flatten(uri, children.unwrap_or_default(), Some(&name)));
    }
    list
}

fn item(analysis: &Analysis, item: &ast::Item) -> Option<DocumentSymbol> {
    let member = |name: &ast::Name, kind| symbol(analysis, name, kind, name.span, Vec::new());
    let (name, kind, children) = match &item.kind {
        ItemKind::Function(function) => (&function.name, SymbolKind::FUNCTION, Vec::new()),
        ItemKind::Const(constant) => (&constant.name, SymbolKind::CONSTANT, Vec::new()),
        ItemKind::Alias(alias) => (&alias.name, SymbolKind::TYPE_PARAMETER, Vec::new()),
        ItemKind::Test(test) => (&test.name, SymbolKind::METHOD, Vec::new()),
        ItemKind::Struct(ast::Struct { name, fields, .. }) => {
            let fields = fields.iter().filter_map(|it| member(&it.name, SymbolKind::FIELD));
            (name, SymbolKind::STRUCT, fields.collect())
        }
        ItemKind::Enum(ast::Enum { name, variants, .. }) => {
            let variants =
                variants.iter().filter_map(|it| member(&it.name, SymbolKind::ENUM_MEMBER));
            (name, SymbolKind::ENUM, variants.collect())
        }
        ItemKind::Error(_) => return None,
    };
    symbol(analysis, name, kind, item.span, children)
}

/// `None` without a name, which the protocol forbids.
#[expect(deprecated, reason = "the field must be given, though `tags` replaces it")]
fn symbol(
    analysis: &Analysis,
    name: &ast::Name,
    kind: SymbolKind,
    whole: Span,
    children: Vec<DocumentSymbol>,
) -> Option<DocumentSymbol> {
    (!name.text.trim().is_empty()).then(|| DocumentSymbol {
        name: name.text.clone(),
        detail: analysis.index.as_ref().and_then(|index| index.signatures.get(&name.span).cloned()),
        kind,
        tags: None,
        deprecated: None,
        range: analysis.range(whole),
        selection_range: analysis.range(name.span),
        children: (!children.is_empty()).then_some(children),
    })
}
