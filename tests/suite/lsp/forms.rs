//! The language server and the forms that bind names of their own.

use serde_json::json;

use super::client::Client;
use super::each;
use crate::harness::Trial;

pub fn trials() -> Vec<Trial> {
    trials![hidden_names_never_show, labels_and_parts_can_be_renamed]
}

const MAIN: &str = "\
struct User { name: string }
function main() {
    var users = {1: User { name: \"a\" }};
    println(users[1]?.name?.pad_left(2), [(1, 2)].map(|(low, high)| low + high));
    rows: for _, user in &users {
        let first = user.name.chars().first() else { continue rows; };
        user.name += first;
    }
}
";

fn hidden_names_never_show() {
    let mut client = Client::editing(MAIN);
    for (part, expected) in [("]?.‹name›", "name: string"), ("(‹low›,", "low: int")] {
        let shown = client.at("hover", part)["contents"]["value"].take();
        assert_eq!(shown, format!("```ferrule\n{expected}\n```"));
    }
    assert_eq!(client.at("hover", "]‹?›."), json!(null));
    for place in ["pad_left(‹›2", "low + ‹›high"] {
        let labels = each(&client.at("completion", place), "label");
        let is_name = |label: &str| label.starts_with(char::is_alphabetic);
        assert!(labels.contains(&"users".into()), "at {place}: {labels:?}");
        assert!(labels.iter().all(|it| is_name(it)), "at {place}: {labels:?}");
    }
    client.edit("main.fer", "user.name += first;", "let size = 1 + (users[1]?.name?.");
    let labels = each(&client.at("completion", "+ (users[1]?.name?.‹›"), "label");
    assert!(labels.contains(&"upper".into()), "{labels:?}");
}

fn labels_and_parts_can_be_renamed() {
    let mut client = Client::editing(MAIN);
    for uses in [
        &["‹rows›:", "continue ‹rows›"][..],
        &["‹user› in", "‹user›.name.chars", "‹user›.name +="],
        &["let ‹first›", "+= ‹first›"],
    ] {
        let renamed = client.ask("rename", "main.fer", uses[1], json!({ "newName": "other" }));
        let edit = |part| json!({ "range": client.range("main.fer", part), "newText": "other" });
        let edits: Vec<_> = uses.iter().copied().map(edit).collect();
        assert_eq!(renamed["result"]["changes"], json!({ client.uri("main.fer"): edits }));
    }
}
