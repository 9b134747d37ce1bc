//! The language server and the modules of the library.

use serde_json::json;

use super::client::Client;
use super::each;
use crate::harness::{Trial, read};

pub fn trials() -> Vec<Trial> {
    trials![hover_and_completion_reach_modules, definitions_lead_to_a_copy_of_the_source]
}

const MAIN: &str = "\
import std::fs;
function main() -> Result<void, string> {
    let reader = try fs::open(\"a\");
    println(reader.read_line(), (try fs::info(\"a\")).is_dir);
}
";

fn hover_and_completion_reach_modules() {
    let mut client = Client::editing(MAIN);
    for (part, expected) in [
        ("open", "open(path: string) -> Result<Reader, string>\n```\nOpens a file for reading."),
        ("read_line", "read_line(reader: Reader)"),
        ("is_dir", "is_dir: bool"),
        ("fs", "Files and folders"),
    ] {
        let shown = client.at("hover", part)["contents"]["value"].take();
        assert!(shown.as_str().is_some_and(|it| it.contains(expected)), "on {part}: {shown}");
    }
    for (place, offered, withheld) in [
        ("std::‹›fs", "regex", "sqrt"),
        ("fs::‹›open", "walk", "examine"),
        ("reader.‹›read_line", "seek", "read_text"),
        ("reader.‹›read_line", "read", "handle"),
    ] {
        let labels = each(&client.at("completion", place), "label");
        let has = |name| labels.iter().any(|label| label == name);
        assert!(has(offered) && !has(withheld), "at {place}: {labels:?}");
    }
}

fn definitions_lead_to_a_copy_of_the_source() {
    let mut client = Client::editing(MAIN);
    let found = client.at("definition", "read_line")[0].take();
    let text = read(found["uri"].as_str().unwrap().strip_prefix("file://").unwrap());
    assert_eq!(text, read("runtime/std/modules/fs.fer"));
    let line = text.lines().nth(found["range"]["start"]["line"].as_u64().unwrap() as usize);
    assert!(line.unwrap().starts_with("pub function read_line("), "{line:?}");
    assert_eq!(client.at("definition", "fs")[0]["uri"], found["uri"]);

    // As a user's file it would have errors, since it calls the runtime.
    let item = json!({ "uri": found["uri"], "languageId": "ferrule", "version": 1, "text": text });
    client.notify("textDocument/didOpen", json!({ "textDocument": item }));
    assert!(client.diagnostics_at(found["uri"].as_str().unwrap()).is_empty());
}
