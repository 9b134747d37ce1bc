//! Broken messages, and editors that can do less than others.

use serde_json::{Value, json};

use super::client::Client;
use super::each;
use crate::harness::Trial;

pub fn trials() -> Vec<Trial> {
    trials![
        broken_messages_get_error_replies,
        no_edit_follows_a_change_that_was_lost,
        a_plain_editor_gets_plain_answers,
        a_capable_editor_gets_versions_and_watchers,
        unescaped_uris_come_back_as_they_were,
    ]
}

const PROGRAM: &str = "struct Pair { a: int }\nfunction main() { let n = 1; println(n); }\n";

fn broken_messages_get_error_replies() {
    let mut client = Client::launch(&[]);
    assert_eq!(client.request("shutdown", Value::Null)["error"]["code"], -32002);
    client.initialize(json!({ "textDocument": 7 }));
    client.open("main.fer", PROGRAM);
    let deep = "[".repeat(10_000);
    for (body, id, code) in [
        ("{\"id\": 1, ", Value::Null, -32700),
        ("", Value::Null, -32700),
        (&deep, Value::Null, -32700),
        ("[]", Value::Null, -32600),
        ("{\"id\": \"x\", \"method\": 3}", json!("x"), -32600),
        ("{\"id\": 9007199254740993, \"method\": \"?\"}", json!(9007199254740993_u64), -32601),
    ] {
        client.send_body(body);
        let reply = client.next_reply();
        assert_eq!((&reply["id"], &reply["error"]["code"]), (&id, &json!(code)), "{body:.40}");
    }
    client.send_bytes(b"Content-Length: many\r\n\r\n\xFF{}");
    assert_eq!(client.next_reply()["error"]["code"], -32700);
    client.send_bytes(b"No-Length: 2\r\n\r\n{}");
    assert_eq!(client.at("hover", "‹n› =")["contents"]["value"], "```ferrule\nn: int\n```");
}

fn no_edit_follows_a_change_that_was_lost() {
    let mut client = Client::editing(PROGRAM);
    let document = json!({ "uri": client.uri("main.fer"), "version": 1 });
    let change = json!({ "textDocument": document, "contentChanges": [{ "text": 5 }] });
    client.notify("textDocument/didChange", change);
    let rename =
        |client: &mut Client| client.ask("rename", "main.fer", "‹n› =", json!({ "newName": "m" }));
    assert!(rename(&mut client)["error"]["message"].as_str().unwrap().contains("open it again"));
    client.open("main.fer", PROGRAM);
    assert!(rename(&mut client)["result"]["changes"].is_object());
}

fn a_plain_editor_gets_plain_answers() {
    let mut client = Client::launch(&[]);
    let hover = json!({ "textDocument": { "hover": { "contentFormat": ["plaintext"] } } });
    assert_eq!(client.initialize(hover)["renameProvider"], true);
    client.open("main.fer", PROGRAM);
    let symbols = client.at("documentSymbol", "");
    assert_eq!(each(&symbols, "name"), ["Pair", "a", "main"]);
    let field = client.location("main.fer", "‹a›: int");
    assert_eq!(
        symbols[1],
        json!({ "name": "a", "kind": 8, "location": field, "containerName": "Pair" })
    );
    let completions = client.at("completion", "println");
    let mut all = [&symbols, &completions].into_iter().flat_map(|it| it.as_array().unwrap());
    assert!(all.all(|it| it["kind"].as_u64().unwrap() <= 18));
    let contents = json!({ "kind": "plaintext", "value": "n: int" });
    assert_eq!(client.at("hover", "‹n› =")["contents"], contents);
}

fn a_capable_editor_gets_versions_and_watchers() {
    let mut client = Client::launch(&[]);
    let offered = client.initialize(json!({
        "textDocument": { "rename": { "prepareSupport": true } },
        "workspace": {
            "workspaceEdit": { "documentChanges": true },
            "didChangeWatchedFiles": { "dynamicRegistration": true },
        },
    }));
    assert_eq!(offered["renameProvider"]["prepareProvider"], true);
    let request = client.next_reply();
    assert_eq!(request["method"], "client/registerCapability");
    client.send_body(&json!({ "id": request["id"], "result": null }).to_string());
    client.open("main.fer", PROGRAM);
    let renamed = client.ask("rename", "main.fer", "‹n› =", json!({ "newName": "m" }));
    let document = json!({ "uri": client.uri("main.fer"), "version": 0 });
    assert_eq!(renamed["result"]["documentChanges"][0]["textDocument"], document);
}

fn unescaped_uris_come_back_as_they_were() {
    let mut client = Client::start(&[("[é] #1/part.fer", "pub const N = 1;")]);
    let uri = format!("file://{}", client.folder.path("[é] #1/main.fer").display());
    let text = "import part;\nconst M = part::N + nope;";
    let item = json!({ "uri": uri, "languageId": "ferrule", "version": 0, "text": text });
    client.notify("textDocument/didOpen", json!({ "textDocument": item }));
    assert_eq!(each(&json!(client.diagnostics_at(&uri)), "code"), ["E0100"]);
    let position = json!({ "line": 1, "character": 6 });
    let place = json!({ "textDocument": { "uri": uri }, "position": position, "newName": "K" });
    let renamed = client.request("textDocument/rename", place);
    assert_eq!(renamed["result"]["changes"][&uri][0]["range"]["start"], position);
}
