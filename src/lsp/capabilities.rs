//! What the editor can take, and what the server offers it.

use lsp_types::{
    CompletionItemKind, CompletionOptions, OneOf, RenameOptions, ServerCapabilities, SymbolKind,
    TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value, json};

/// An editor that lists no kinds of symbol or completion knows those numbered up to this.
const LAST_ORIGINAL_KIND: i64 = 18;

/// The editor's `capabilities`. They are read one by one, so that a malformed one spoils no other.
pub struct Editor(pub Value);

impl Editor {
    fn has(&self, pointer: &str) -> bool {
        self.0.pointer(pointer) == Some(&Value::Bool(true))
    }

    pub fn nests_symbols(&self) -> bool {
        self.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport")
    }

    /// Whether it can refuse an edit that was made for an older text.
    pub fn checks_versions(&self) -> bool {
        self.has("/workspace/workspaceEdit/documentChanges")
    }

    pub fn watches_files(&self) -> bool {
        self.has("/workspace/didChangeWatchedFiles/dynamicRegistration")
    }

    pub fn refuses_related_information(&self) -> bool {
        self.0["textDocument"]["publishDiagnostics"]["relatedInformation"] == false
    }

    pub fn refuses_markdown(&self) -> bool {
        let formats = self.0["textDocument"]["hover"]["contentFormat"].as_array();
        formats.is_some_and(|formats| !formats.contains(&json!("markdown")))
    }

    /// `kind`, or the nearest that the editor knows.
    pub fn symbol_kind(&self, kind: SymbolKind) -> SymbolKind {
        match kind {
            _ if self.knows("/textDocument/documentSymbol/symbolKind", json!(kind)) => kind,
            SymbolKind::STRUCT | SymbolKind::TYPE_PARAMETER => SymbolKind::CLASS,
            SymbolKind::ENUM_MEMBER => SymbolKind::CONSTANT,
            _ => kind,
        }
    }

    /// `kind`, or the nearest that the editor knows.
    pub fn completion_kind(&self, kind: CompletionItemKind) -> CompletionItemKind {
        match kind {
            _ if self.knows("/textDocument/completion/completionItemKind", json!(kind)) => kind,
            CompletionItemKind::STRUCT => CompletionItemKind::CLASS,
            CompletionItemKind::CONSTANT | CompletionItemKind::ENUM_MEMBER => {
                CompletionItemKind::VALUE
            }
            _ => kind,
        }
    }

    /// An editor that lists its kinds must put up with any other.
    fn knows(&self, kinds: &str, kind: Value) -> bool {
        self.0.pointer(kinds).is_some_and(|kinds| kinds["valueSet"].is_array())
            || kind.as_i64() <= Some(LAST_ORIGINAL_KIND)
    }

    pub fn offer(&self) -> ServerCapabilities {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(true.into()),
            ..Default::default()
        };
        let trigger_characters = Some(vec![".".into(), ":".into()]);
        let work_done_progress_options = Default::default();
        let rename = if self.has("/textDocument/rename/prepareSupport") {
            OneOf::Right(RenameOptions { prepare_provider: Some(true), work_done_progress_options })
        } else {
            OneOf::Left(true)
        };
        ServerCapabilities {
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            inlay_hint_provider: Some(OneOf::Left(true)),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            rename_provider: Some(rename),
            completion_provider: Some(CompletionOptions {
                trigger_characters,
                ..Default::default()
            }),
            document_symbol_provider: Some(OneOf::Left(true)),
            document_formatting_provider: Some(OneOf::Left(true)),
            ..Default::default()
        }
    }
}
