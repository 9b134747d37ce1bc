//! Hands each request and notification to the function that deals with it.

use std::panic::{self, AssertUnwindSafe};

use lsp_server::ErrorCode;
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Notification,
};
use lsp_types::request::{
    Completion, DocumentSymbolRequest, Formatting, GotoDefinition, HoverRequest, InlayHintRequest,
    PrepareRenameRequest, References, Rename, Request,
};
use serde_json::{Value, json};

use super::workspace::Workspace;
use super::{Answer, completion, formatting, hover, navigation, outline, rename};

/// The result of a request, or the code and the words of its error.
pub type Reply = Result<Value, (ErrorCode, String)>;

/// Runs `work`, and gives the message of a panic in it. Every check starts from the text alone, so
/// one that panics leaves nothing broken behind.
pub fn contain_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let cause = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        format!("internal compiler error: {cause}")
    })
}

/// Fails if the parameters are malformed. An unknown notification is ignored.
pub fn notify(workspace: &mut Workspace, method: &str, params: Value) -> serde_json::Result<()> {
    fn read<N: Notification>(params: Value) -> serde_json::Result<N::Params> {
        serde_json::from_value(params)
    }
    match method {
        DidOpenTextDocument::METHOD => {
            workspace.open(read::<DidOpenTextDocument>(params)?.text_document);
        }
        DidChangeTextDocument::METHOD => workspace.change(&read::<DidChangeTextDocument>(params)?),
        DidCloseTextDocument::METHOD => {
            workspace.close(&read::<DidCloseTextDocument>(params)?.text_document.uri);
        }
        DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => workspace.forget_checks(),
        _ => {}
    }
    Ok(())
}

pub fn request(workspace: &mut Workspace, method: &str, params: Value) -> Reply {
    match method {
        HoverRequest::METHOD => answer::<HoverRequest>(workspace, params, hover::hover),
        InlayHintRequest::METHOD => {
            answer::<InlayHintRequest>(workspace, params, hover::inlay_hints)
        }
        GotoDefinition::METHOD => {
            answer::<GotoDefinition>(workspace, params, navigation::definition)
        }
        References::METHOD => answer::<References>(workspace, params, navigation::references),
        PrepareRenameRequest::METHOD => {
            answer::<PrepareRenameRequest>(workspace, params, rename::prepare)
        }
        Rename::METHOD => answer::<Rename>(workspace, params, rename::rename),
        Completion::METHOD => answer::<Completion>(workspace, params, completion::complete),
        DocumentSymbolRequest::METHOD => {
            answer::<DocumentSymbolRequest>(workspace, params, outline::symbols)
        }
        Formatting::METHOD => answer::<Formatting>(workspace, params, formatting::format),
        _ => Err((ErrorCode::MethodNotFound, format!("unknown request `{method}`"))),
    }
}

fn answer<R: Request>(
    workspace: &mut Workspace,
    params: Value,
    handler: fn(&mut Workspace, R::Params) -> Answer<R>,
) -> Reply {
    let parameters = serde_json::from_value(params)
        .map_err(|cause| (ErrorCode::InvalidParams, cause.to_string()))?;
    match contain_panic(|| handler(workspace, parameters)) {
        Ok(Ok(result)) => Ok(json!(result)),
        Ok(Err(reason)) => Err((ErrorCode::RequestFailed, reason)),
        Err(bug) => Err((ErrorCode::InternalError, bug)),
    }
}

#[cfg(test)]
mod tests {
    use lsp_types::request::Shutdown;

    use super::*;
    use crate::rules::RuleSet;

    #[test]
    fn a_panic_in_a_handler_is_an_error_reply() {
        let mut workspace = Workspace::new(RuleSet::standard(), &Value::Null);
        let reply = answer::<Shutdown>(&mut workspace, Value::Null, |_, ()| panic!("the cause"));
        let (code, message) = reply.unwrap_err();
        assert_eq!((code as i32, &*message), (-32603, "internal compiler error: the cause"));
    }
}
