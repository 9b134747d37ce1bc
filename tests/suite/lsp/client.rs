//! An editor's side of the protocol, over the pipes of a real `ferrule lsp`.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::harness::Folder;

pub struct Client {
    pub folder: Folder,
    server: Child,
    replies: BufReader<ChildStdout>,
    texts: HashMap<String, String>,
    /// The latest diagnostics of each URI.
    published: HashMap<String, Value>,
    last_id: u64,
}

impl Client {
    /// Starts a server for a workspace that has these files on disk.
    pub fn start(files: &[(&str, &str)]) -> Client {
        let text_document = json!({
            "rename": { "prepareSupport": true },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        });
        let mut client = Client::launch(files);
        client.initialize(json!({ "textDocument": text_document }));
        client
    }

    /// As [`Client::start`], but nothing is sent yet.
    pub fn launch(files: &[(&str, &str)]) -> Client {
        let folder = Folder::new();
        for (name, text) in files {
            folder.write(name, text);
        }
        let mut command = folder.ferrule(&["lsp"]);
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let replies = BufReader::new(server.stdout.take().unwrap());
        let texts = files.iter().map(|&(name, text)| (name.into(), text.into())).collect();
        Client { folder, server, replies, texts, published: HashMap::new(), last_id: 0 }
    }

    /// Gives the server's capabilities.
    pub fn initialize(&mut self, capabilities: Value) -> Value {
        let parameters = json!({ "rootUri": self.uri(""), "capabilities": capabilities });
        let mut response = self.request("initialize", parameters);
        self.notify("initialized", json!({}));
        response["result"]["capabilities"].take()
    }

    /// Changes a file on disk, and does not tell the server.
    pub fn overwrite(&mut self, name: &str, text: &str) {
        self.folder.write(name, text);
        self.texts.insert(name.into(), text.into());
    }

    /// Starts a server, and opens a `main.fer` that was never saved.
    pub fn editing(text: &str) -> Client {
        let mut client = Client::start(&[]);
        client.open("main.fer", text);
        client
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.folder.path(name).display().to_string();
        format!("file://{}", path.replace(' ', "%20").replace('é', "%C3%A9"))
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.texts.insert(name.into(), text.into());
        let item =
            json!({ "uri": self.uri(name), "languageId": "ferrule", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    /// Replaces the first `old` by an incremental change.
    pub fn edit(&mut self, name: &str, old: &str, new: &str) {
        let change = json!({ "range": self.range(name, old), "text": new });
        self.texts.insert(name.into(), self.texts[name].replacen(old, new, 1));
        let document = json!({ "uri": self.uri(name), "version": self.last_id });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
    }

    fn position(&self, name: &str, offset: usize) -> Value {
        let before = &self.texts[name][..offset];
        let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
        json!({ "line": before.matches('\n').count(), "character": column })
    }

    /// The range of the first `part` of a file. `a‹b›c` is the `b` of the first `abc`.
    pub fn range(&self, name: &str, part: &str) -> Value {
        let (before, rest) = part.split_once('‹').unwrap_or(("", part));
        let (middle, after) = rest.split_once('›').unwrap_or((rest, ""));
        let found = self.texts[name].find(&[before, middle, after].concat());
        let start = found.unwrap_or_else(|| panic!("{name} has no `{part}`")) + before.len();
        json!({ "start": self.position(name, start), "end": self.position(name, start + middle.len()) })
    }

    pub fn location(&self, name: &str, part: &str) -> Value {
        json!({ "uri": self.uri(name), "range": self.range(name, part) })
    }

    /// Sends `textDocument/method` for the start of `part`, and gives the whole response.
    pub fn ask(&mut self, method: &str, name: &str, part: &str, mut parameters: Value) -> Value {
        parameters["textDocument"] = json!({ "uri": self.uri(name) });
        parameters["position"] = self.range(name, part)["start"].take();
        self.request(&format!("textDocument/{method}"), parameters)
    }

    /// The result of a request about a place in `main.fer`.
    pub fn at(&mut self, method: &str, part: &str) -> Value {
        self.ask(method, "main.fer", part, json!({}))["result"].take()
    }

    /// The server publishes before it answers, so any request waits for the diagnostics.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.diagnostics_at(&self.uri(name))
    }

    pub fn diagnostics_at(&mut self, uri: &str) -> Vec<Value> {
        self.request("test/unknown", json!({}));
        self.published[uri].as_array().unwrap().clone()
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": parameters }));
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.last_id += 1;
        self.send(&json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": parameters }));
        let response = self.next_reply();
        assert_eq!(response["id"], self.last_id);
        response
    }

    /// The next message that has an id.
    pub fn next_reply(&mut self) -> Value {
        loop {
            let mut message = self.receive();
            if message.get("id").is_some() {
                return message;
            }
            assert_eq!(message["method"], "textDocument/publishDiagnostics");
            let uri = message["params"]["uri"].as_str().unwrap().to_owned();
            self.published.insert(uri, message["params"]["diagnostics"].take());
        }
    }

    fn send(&mut self, message: &Value) {
        self.send_body(&message.to_string());
    }

    pub fn send_body(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(self.replies.read_line(&mut header).unwrap(), 0, "the server has stopped");
        }
        let mut body =
            vec![0; header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
        self.replies.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }

    /// Sends `exit`, and gives the server's status.
    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // Both fail only if the server has exited already.
        let _ = (self.server.kill(), self.server.wait());
    }
}
