//! The language server on `import .. as` and on imports by name.

use serde_json::json;

use super::client::Client;
use super::each;
use crate::harness::Trial;

pub fn trials() -> Vec<Trial> {
    trials![imported_names_are_found_and_renamed, a_renamed_module_is_a_name, imports_are_completed]
}

const TEXT: &str = "\
pub enum Style { Bold }
/// Puts it in brackets.
pub function wrap(text: string) => f\"[{text}]\";
pub function wrap(number: int) => number;
pub function trimmed(text: string) => text;
function hidden() {}
";

const MAIN: &str = "\
import text as t;
import text::{Style, wrap};
function main() { println(\"a\".wrap(), wrap(1), Style::Bold, t::trimmed(\"b\"), t::Style::Bold); }
";

fn client() -> Client {
    let mut client = Client::start(&[("text.fer", TEXT)]);
    client.open("main.fer", MAIN);
    client
}

/// The text of `main.fer` after a rename.
fn renamed(client: &mut Client, part: &str, name: &str) -> String {
    let response = client.ask("rename", "main.fer", part, json!({ "newName": name }));
    let edits = response["result"]["changes"][client.uri("main.fer")].as_array();
    let mut lines: Vec<_> = MAIN.split_inclusive('\n').map(String::from).collect();
    for edit in edits.unwrap_or_else(|| panic!("{response}")).iter().rev() {
        let at = |end: &str, unit: &str| edit["range"][end][unit].as_u64().unwrap() as usize;
        let columns = at("start", "character")..at("end", "character");
        lines[at("start", "line")].replace_range(columns, edit["newText"].as_str().unwrap());
    }
    lines.concat()
}

fn imported_names_are_found_and_renamed() {
    let mut client = client();
    let definition = client.at("definition", "Style, ");
    assert_eq!(definition[0]["range"]["start"], client.range("text.fer", "Style")["start"]);
    assert_eq!(definition.as_array().unwrap().len(), 1);
    let all = json!({"context": {"includeDeclaration": true}});
    let references = client.ask("references", "main.fer", "Style, ", all)["result"].take();
    assert_eq!(references.as_array().unwrap().len(), 4, "{references}");

    assert_eq!(renamed(&mut client, "Style, ", "Look"), MAIN.replace("Style", "Look"));
    // The other `wrap` keeps its name, so the import needs both.
    let expected = MAIN.replace("wrap}", "wrap, enclose}").replace(".wrap", ".enclose");
    assert_eq!(renamed(&mut client, "wrap(),", "enclose"), expected);
}

fn a_renamed_module_is_a_name() {
    let mut client = client();
    let expected = MAIN.replace("as t", "as words").replace(" t::", " words::");
    assert_eq!(renamed(&mut client, "t::trimmed", "words"), expected);
    assert_eq!(client.at("definition", "t;")[0]["uri"], client.uri("text.fer"));
}

fn imports_are_completed() {
    let mut client = client();
    let offered = |client: &mut Client, part| each(&client.at("completion", part), "label");
    assert_eq!(offered(&mut client, "trimmed("), ["Style", "trimmed", "wrap"]);
    assert_eq!(offered(&mut client, "Bold, t"), ["Bold"]);
    let plain = offered(&mut client, "wrap(1)");
    let has = |name: &str| plain.iter().any(|label| label == name);
    assert!(has("wrap") && has("Style") && has("t") && !has("text") && !has("trimmed"));
    assert!(offered(&mut client, "wrap(),").contains(&"wrap".into()));
    client.edit("main.fer", "wrap};", "tri");
    assert_eq!(offered(&mut client, "tri\n"), ["Style", "trimmed", "wrap"]);
}
