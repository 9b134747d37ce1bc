//! The language server: the compiler's own front end, run on the editor's unsaved text.

mod analysis;
mod completion;
mod diagnostics;
mod formatting;
mod hover;
mod navigation;
mod outline;
mod rename;
mod text;
mod workspace;

use std::error::Error;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{
    self, Completion, DocumentSymbolRequest, Formatting, GotoDefinition, HoverRequest,
    InlayHintRequest, PrepareRenameRequest, References, Rename, Request as _, Shutdown,
};
use lsp_types::{
    CompletionOptions, OneOf, RenameOptions, ServerCapabilities, TextDocumentSyncKind,
    TextDocumentSyncOptions,
};
use serde_json::{Value, json};

use crate::rules::RuleSet;
use workspace::Workspace;

/// What a request gives, or why it is refused.
type Answer<R> = Result<<R as request::Request>::Result, String>;

/// Serves one editor on standard input and output, until it asks for the end.
pub fn serve(default_rules: &'static RuleSet) -> Result<(), Box<dyn Error>> {
    let (connection, threads) = Connection::stdio();
    let (id, parameters) = connection.initialize_start()?;
    let server = json!({ "name": "ferrule", "version": env!("CARGO_PKG_VERSION") });
    let introduction = json!({ "capabilities": capabilities(), "serverInfo": server });
    connection.sender.send(Response::new_ok(id, introduction).into())?;
    let was_shut_down = run(&connection, Workspace::new(default_rules, &parameters))?;
    drop(connection);
    threads.join()?;
    if was_shut_down { Ok(()) } else { Err("the editor left without `shutdown`".into()) }
}

fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let trigger_characters = Some(vec![".".into(), ":".into()]);
    let work_done_progress_options = Default::default();
    let rename = RenameOptions { prepare_provider: Some(true), work_done_progress_options };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(rename)),
        completion_provider: Some(CompletionOptions { trigger_characters, ..Default::default() }),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}

/// Returns whether the editor sent `shutdown` before it left.
fn run(connection: &Connection, mut workspace: Workspace) -> Result<bool, Box<dyn Error>> {
    let mut is_shut_down = false;
    for message in &connection.receiver {
        let request = match message {
            Message::Request(request) => Some(request),
            Message::Notification(it) if it.method == notice::Exit::METHOD => break,
            Message::Notification(notification) => {
                take_notice(&mut workspace, notification);
                None
            }
            Message::Response(_) => None,
        };
        // While edits queue up, checking waits for the last of them.
        if request.is_some() || connection.receiver.is_empty() {
            for update in workspace.refresh_diagnostics() {
                let method = notice::PublishDiagnostics::METHOD.to_owned();
                connection.sender.send(Notification::new(method, update).into())?;
            }
        }
        if let Some(request) = request {
            connection.sender.send(respond(&mut workspace, request, &mut is_shut_down).into())?;
        }
    }
    Ok(is_shut_down)
}

/// A notification cannot be answered, so one that is unknown or malformed is ignored.
fn take_notice(workspace: &mut Workspace, Notification { method, params }: Notification) {
    fn read<N: notice::Notification>(parameters: Value) -> Option<N::Params> {
        serde_json::from_value(parameters).ok()
    }
    match method.as_str() {
        notice::DidOpenTextDocument::METHOD => {
            read::<notice::DidOpenTextDocument>(params).map(|it| workspace.open(it.text_document))
        }
        notice::DidChangeTextDocument::METHOD => {
            read::<notice::DidChangeTextDocument>(params).map(|it| workspace.change(it))
        }
        notice::DidCloseTextDocument::METHOD => read::<notice::DidCloseTextDocument>(params)
            .map(|it| workspace.close(&it.text_document.uri)),
        notice::DidSaveTextDocument::METHOD | notice::DidChangeWatchedFiles::METHOD => {
            workspace.reread_files();
            None
        }
        _ => None,
    };
}

fn respond(workspace: &mut Workspace, request: Request, is_shut_down: &mut bool) -> Response {
    let refuse =
        |code: ErrorCode, reason| Response::new_err(request.id.clone(), code as i32, reason);
    match request.method.as_str() {
        _ if *is_shut_down => refuse(ErrorCode::InvalidRequest, "the server is shut down".into()),
        Shutdown::METHOD => {
            *is_shut_down = true;
            Response::new_ok(request.id, ())
        }
        HoverRequest::METHOD => answer::<HoverRequest>(workspace, request, hover::hover),
        InlayHintRequest::METHOD => {
            answer::<InlayHintRequest>(workspace, request, hover::inlay_hints)
        }
        GotoDefinition::METHOD => {
            answer::<GotoDefinition>(workspace, request, navigation::definition)
        }
        References::METHOD => answer::<References>(workspace, request, navigation::references),
        PrepareRenameRequest::METHOD => {
            answer::<PrepareRenameRequest>(workspace, request, rename::prepare)
        }
        Rename::METHOD => answer::<Rename>(workspace, request, rename::rename),
        Completion::METHOD => answer::<Completion>(workspace, request, completion::complete),
        DocumentSymbolRequest::METHOD => {
            answer::<DocumentSymbolRequest>(workspace, request, outline::symbols)
        }
        Formatting::METHOD => answer::<Formatting>(workspace, request, formatting::format),
        method => refuse(ErrorCode::MethodNotFound, format!("unknown request `{method}`")),
    }
}

fn answer<R: request::Request>(
    workspace: &mut Workspace,
    Request { id, params, .. }: Request,
    handler: fn(&mut Workspace, R::Params) -> Answer<R>,
) -> Response {
    match serde_json::from_value(params).map(|parameters| handler(workspace, parameters)) {
        Ok(Ok(result)) => Response::new_ok(id, result),
        Ok(Err(reason)) => Response::new_err(id, ErrorCode::RequestFailed as i32, reason),
        Err(cause) => Response::new_err(id, ErrorCode::InvalidParams as i32, cause.to_string()),
    }
}
