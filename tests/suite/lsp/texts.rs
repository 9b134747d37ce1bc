//! The server's idea of each text is the editor's, so that its edits land in the right place.

use std::os::unix::fs::symlink;

use serde_json::{Value, json};

use super::client::Client;
use super::each;
use crate::harness::Trial;

pub fn trials() -> Vec<Trial> {
    trials![
        a_change_on_disk_is_noticed,
        a_link_and_its_target_are_one_file,
        a_rename_covers_the_projects_concerned,
        a_byte_order_mark_takes_a_column,
        an_edit_may_split_or_join_a_line_end,
        an_edit_may_split_or_join_a_character,
    ]
}

const PART: &str = "pub function one() => 1;\n";
const MAIN: &str = "import lib::part;\nfunction main() { println(part::one()); }\n";

fn rename_one(client: &mut Client, name: &str) -> Value {
    client.ask("rename", name, "one", json!({ "newName": "uno" }))["result"]["changes"].take()
}

/// The changes that replace the first `one` in each of the files.
fn ones<const N: usize>(client: &Client, names: [&str; N]) -> Value {
    let edits = |name| json!([{ "range": client.range(name, "one"), "newText": "uno" }]);
    Value::Object(names.map(|name| (client.uri(name), edits(name))).into_iter().collect())
}

fn format(client: &mut Client) -> Value {
    let options = json!({ "options": { "tabSize": 4, "insertSpaces": true } });
    client.ask("formatting", "main.fer", "", options)
}

/// `text` is JSON, and the range is given as lines and columns.
fn change(client: &mut Client, [line, column, end_line, end_column]: [u32; 4], text: &str) {
    let start = json!({ "line": line, "character": column });
    let range = json!({ "start": start, "end": { "line": end_line, "character": end_column } });
    let document = json!({ "uri": client.uri("main.fer"), "version": 1 });
    let changes = json!([{ "range": range, "text": "TEXT" }]);
    let params = json!({ "textDocument": document, "contentChanges": changes });
    let message = json!({ "method": "textDocument/didChange", "params": params });
    client.send_body(&message.to_string().replace("TEXT", text));
}

fn a_change_on_disk_is_noticed() {
    let mut client = Client::start(&[]);
    client.open("main.fer", MAIN);
    assert_eq!(each(&json!(client.diagnostics("main.fer")), "code"), ["E0301"]);
    for text in [PART, &format!("// A new line.\n{PART}")] {
        client.overwrite("lib/part.fer", text);
        assert_eq!(
            rename_one(&mut client, "main.fer"),
            ones(&client, ["main.fer", "lib/part.fer"])
        );
        assert!(client.diagnostics("main.fer").is_empty());
    }
}

fn a_link_and_its_target_are_one_file() {
    let mut client = Client::start(&[("real/part.fer", PART), ("main.fer", MAIN)]);
    symlink("real", client.folder.path("lib")).unwrap();
    client.open("main.fer", MAIN);
    client.open("real/part.fer", &format!("\n\n{PART}"));
    for name in ["main.fer", "real/part.fer"] {
        assert_eq!(rename_one(&mut client, name), ones(&client, ["main.fer", "real/part.fer"]));
    }
    client.edit("real/part.fer", "pub ", "");
    assert_eq!(client.diagnostics("main.fer").len(), 1);

    client.open("lib/part.fer", PART);
    assert!(client.diagnostics("main.fer").is_empty());
    assert_eq!(
        rename_one(&mut client, "lib/part.fer"),
        ones(&client, ["main.fer", "lib/part.fer"])
    );
}

/// The workspace is a folder that holds none of the files.
fn a_rename_covers_the_projects_concerned() {
    let manifest = "[dependencies]\nlib = { path = \"../library\" }\n";
    let users = ["app/bin/main.fer", "app/closed.fer", "library/inner/user.fer"];
    let mut client = Client::launch(&[
        ("app/ferrule.toml", manifest),
        ("library/ferrule.toml", ""),
        ("library/part.fer", PART),
        (users[1], MAIN),
        (users[2], &MAIN.replace("lib::", "")),
    ]);
    client.request("initialize", json!({ "rootUri": client.uri("elsewhere") }));
    client.open(users[0], MAIN);
    let all = [users[0], users[1], users[2], "library/part.fer"];
    assert_eq!(rename_one(&mut client, users[0]), ones(&client, all));

    client.overwrite("app/ferrule.toml", &manifest.replace("library", "gone"));
    let found = client.diagnostics("app/ferrule.toml");
    assert_eq!(found[0]["range"], client.range("app/ferrule.toml", "{ path = \"../gone\" }"));
    client.open("app/ferrule.toml", manifest);
    assert!(client.diagnostics("app/ferrule.toml").is_empty());
}

fn a_byte_order_mark_takes_a_column() {
    let text = "\u{FEFF}function main(){let one=[1];println(one.len());}";
    let mut client = Client::editing(text);
    let edits = rename_one(&mut client, "main.fer")[client.uri("main.fer")].take();
    assert_eq!(edits[1]["range"], client.range("main.fer", "‹one›.len"));
    assert!(each(&client.at("completion", ".‹›len"), "label").contains(&"push".into()));
    assert_eq!(format(&mut client)["result"][0]["range"], client.range("main.fer", &text[3..]));
}

fn an_edit_may_split_or_join_a_line_end() {
    let mut client = Client::editing("// a\rconst N = nope;");
    let line =
        |client: &mut Client| client.diagnostics("main.fer")[0]["range"]["start"]["line"].take();
    change(&mut client, [1, 0, 1, 0], "\\n");
    assert_eq!(line(&mut client), 1);
    change(&mut client, [0, 99, 0, 99], "\\r");
    assert_eq!(line(&mut client), 2);
}

fn an_edit_may_split_or_join_a_character() {
    let mut client = Client::editing("const S=\"\";");
    change(&mut client, [0, 9, 0, 9], r"\ud83d");
    assert!(format(&mut client)["error"]["message"].as_str().unwrap().contains("half"));
    change(&mut client, [0, 10, 0, 10], r"\ude00\\ud83d\ud83d\ude01");
    change(&mut client, [0, 11, 0, 12], "");
    assert_eq!(format(&mut client)["result"][0]["newText"], "const S = \"😀ud83d😁\";\n");
}
