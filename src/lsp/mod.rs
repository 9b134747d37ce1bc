//! The language server: the compiler's own front end, run on the editor's unsaved text.
//!
//! May import: `source`, `types`, `rules`, `diagnostic`, `library`, `syntax`, `format`, `check`,
//! `explain`, `driver`.

mod analysis;
mod buffer;
mod capabilities;
mod completion;
mod diagnostics;
mod dispatch;
mod formatting;
mod hover;
mod navigation;
mod outline;
mod rename;
mod text;
mod transport;
mod uris;
mod workspace;

use std::error::Error;
use std::io;
use std::ops::ControlFlow;

use lsp_server::ErrorCode;
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, Exit, Initialized, Notification,
    PublishDiagnostics,
};
use lsp_types::request::{Initialize, RegisterCapability, Request, Shutdown};
use serde_json::{Value, json};

use crate::rules::RuleSet;
use dispatch::Reply;
use workspace::Workspace;

/// What a request gives, or why it is refused.
type Answer<R> = Result<<R as Request>::Result, String>;

/// Serves one editor on standard input and output, until it asks for the end.
pub fn serve(default_rules: &'static RuleSet) -> Result<(), Box<dyn Error>> {
    let mut server = Server { default_rules, stage: Stage::New, spellings: Default::default() };
    let bodies = transport::listen();
    loop {
        // While edits queue up, checking waits for the last of them.
        let body = match bodies.try_recv() {
            Ok(body) => body,
            Err(_) => {
                server.publish_diagnostics()?;
                let Ok(body) = bodies.recv() else { break };
                body
            }
        };
        if server.receive(&body)?.is_break() {
            break;
        }
    }
    match server.stage {
        Stage::ShutDown => Ok(()),
        _ => Err("the editor left without `shutdown`".into()),
    }
}

struct Server {
    default_rules: &'static RuleSet,
    stage: Stage,
    spellings: uris::Spellings,
}

enum Stage {
    New,
    Serving(Workspace),
    ShutDown,
}

impl Server {
    fn receive(&mut self, body: &str) -> io::Result<ControlFlow<()>> {
        let mut message = match transport::parse(body) {
            Ok(message) => message,
            Err(cause) => {
                self.note_unreadable(body);
                self.reply(&Value::Null, Err((ErrorCode::ParseError, cause.to_string())))?;
                return Ok(ControlFlow::Continue(()));
            }
        };
        self.spellings.escape_in(&mut message);
        let params = message.get_mut("params").map(Value::take).unwrap_or_default();
        match (message["method"].as_str(), &message["id"]) {
            (Some(Exit::METHOD), _) => return Ok(ControlFlow::Break(())),
            (Some(method), Value::Null) => self.notify(method, params, body)?,
            (Some(method), id) => {
                let reply = self.request(method, params)?;
                self.reply(id, reply)?;
            }
            // The editor's answer to a request of ours.
            (None, _) if message.get("result").or(message.get("error")).is_some() => {}
            (None, id) => {
                self.reply(id, Err((ErrorCode::InvalidRequest, "no method is named".into())))?;
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn notify(&mut self, method: &str, params: Value, body: &str) -> io::Result<()> {
        let Stage::Serving(workspace) = &mut self.stage else { return Ok(()) };
        if method == Initialized::METHOD && workspace.editor.watches_files() {
            return self.send(request_to_watch_files());
        }
        if !matches!(
            dispatch::contain_panic(|| dispatch::notify(workspace, method, params)),
            Ok(Ok(()))
        ) {
            self.note_unreadable(body);
        }
        Ok(())
    }

    /// After an edit that could not be read, our copy of its buffer is not the editor's.
    fn note_unreadable(&mut self, body: &str) {
        if let Stage::Serving(workspace) = &mut self.stage
            && body.contains(DidChangeTextDocument::METHOD)
        {
            workspace.miss_an_edit(|uri| body.contains(self.spellings.original(uri.as_str())));
        }
    }

    fn request(&mut self, method: &str, params: Value) -> io::Result<Reply> {
        if let Stage::Serving(workspace) = &mut self.stage {
            workspace.notice_changes_on_disk();
        }
        self.publish_diagnostics()?;
        Ok(match (&mut self.stage, method) {
            (Stage::New, Initialize::METHOD) => {
                let workspace = Workspace::new(self.default_rules, &params);
                let capabilities = workspace.editor.offer();
                self.stage = Stage::Serving(workspace);
                let server = json!({ "name": "ferrule", "version": env!("CARGO_PKG_VERSION") });
                Ok(json!({ "capabilities": capabilities, "serverInfo": server }))
            }
            (Stage::New, _) => {
                Err((ErrorCode::ServerNotInitialized, "`initialize` must come first".into()))
            }
            (Stage::Serving(_), Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                Ok(Value::Null)
            }
            (Stage::Serving(workspace), _) => dispatch::request(workspace, method, params),
            (Stage::ShutDown, _) => {
                Err((ErrorCode::InvalidRequest, "the server is shut down".into()))
            }
        })
    }

    fn publish_diagnostics(&mut self) -> io::Result<()> {
        let Stage::Serving(workspace) = &mut self.stage else { return Ok(()) };
        workspace.refresh_diagnostics().into_iter().try_for_each(|update| {
            self.send(json!({ "method": PublishDiagnostics::METHOD, "params": update }))
        })
    }

    fn reply(&self, id: &Value, reply: Reply) -> io::Result<()> {
        self.send(match reply {
            Ok(result) => json!({ "id": id, "result": result }),
            Err((code, message)) => {
                json!({ "id": id, "error": { "code": code as i32, "message": message } })
            }
        })
    }

    fn send(&self, mut message: Value) -> io::Result<()> {
        self.spellings.restore_in(&mut message);
        transport::send(message)
    }
}

fn request_to_watch_files() -> Value {
    let watchers = ["**/*.fer", "**/ferrule.toml"].map(|glob| json!({ "globPattern": glob }));
    let registration = json!({
        "id": "sources",
        "method": DidChangeWatchedFiles::METHOD,
        "registerOptions": { "watchers": watchers },
    });
    let params = json!({ "registrations": [registration] });
    json!({ "id": "watch", "method": RegisterCapability::METHOD, "params": params })
}
