//! The language server over the real protocol, and the files in `editors/`.

mod client;
mod forms;
mod imports;
mod library;
mod protocol;
mod texts;

use serde_json::{Value, json};

use crate::harness::{self, FERRULE, Folder, Run, Trial};
use client::Client;

pub fn trials() -> Vec<Trial> {
    let mut trials = trials![
        diagnostics_follow_edits,
        diagnostics_cross_imports,
        hover_shows_types_and_rules,
        own_operators_and_fields_are_known,
        inlay_hints_show_what_is_inferred,
        definitions_and_references_cross_files,
        rename_changes_every_use,
        rename_refuses_what_would_break,
        completion_knows_its_place,
        symbols_and_formatting,
        bad_requests_get_errors,
        every_prefix_of_a_program_is_served,
        the_extension_names_its_own_files,
    ];
    trials.extend(protocol::trials().into_iter().chain(texts::trials()).chain(library::trials()));
    trials.extend(imports::trials());
    trials.extend(forms::trials());
    let has_neovim = harness::command("nvim").arg("--version").output().is_ok();
    let neovim = harness::trial("lsp::neovim_talks_to_the_server", neovim_talks_to_the_server);
    trials.push(neovim.with_ignored_flag(!has_neovim));
    trials
}

const GEOMETRY: &str = "\
pub struct Point { x: float, y: float }
/// The distance from the origin.
pub function norm(p: Point) => hypot(p.x, p.y);
";

const MAIN: &str = "\
import geometry;
enum Side { Left, Right }
function twice(n) => n + n;
function uncalled(items) => items.map(|item| twice(item));
function main() {
    let x = 3.0;
    let p = geometry::Point { x, y: 4.0 };
    var sides = [];
    sides.push(Side::Left);
    println(\"漢😀\", p.norm(), twice(1), twice(0.5), 7u / #sides);
}
";

fn project() -> Client {
    let other = "import geometry;\nfunction size(q: geometry::Point) => geometry::norm(q) + q.x;\n";
    let mut client = Client::start(&[("geometry.fer", GEOMETRY), ("other.fer", other)]);
    client.open("main.fer", MAIN);
    client
}

/// One field of each element.
fn each(list: &Value, field: &str) -> Vec<String> {
    let elements = list.as_array().unwrap_or_else(|| panic!("not a list: {list}"));
    elements.iter().map(|element| element[field].as_str().unwrap().to_owned()).collect()
}

fn diagnostics_follow_edits() {
    let name = "é b/main.fer";
    let mut client = Client::start(&[]);
    client
        .open(name, "function main() {\r\n    let total = 1;\r\n    println(\"漢😀\", totl);\r\n}");
    let found = client.diagnostics(name);
    assert_eq!(each(&json!(found), "code"), ["E0100"]);
    assert_eq!(found[0]["range"]["start"], json!({ "line": 2, "character": 19 }));
    assert_eq!(found[0]["message"], "unknown name `totl`\nhint: did you mean `total`?");

    client.edit(name, "totl", "total +); println(total.size");
    assert_eq!(each(&json!(client.diagnostics(name)), "code"), ["E0010", "E0105"]);
    client.edit(name, "total +); println(total.size", "2");
    let found = client.diagnostics(name);
    assert_eq!((&found[0]["code"], &found[0]["severity"]), (&json!("W0100"), &json!(2)));

    client.notify("textDocument/didClose", json!({ "textDocument": { "uri": client.uri(name) } }));
    assert!(client.diagnostics(name).is_empty());
    assert_eq!(client.request("shutdown", Value::Null)["result"], Value::Null);
    assert_eq!(client.exit(), Some(0));
}

fn diagnostics_cross_imports() {
    let mut client = project();
    assert!(client.diagnostics("main.fer").is_empty());
    client.open("geometry.fer", GEOMETRY);
    client.edit("geometry.fer", "pub function", "function");
    let found = client.diagnostics("main.fer");
    assert_eq!(found[0]["range"], client.range("main.fer", "norm"));
    assert_eq!(
        found[0]["relatedInformation"][0]["location"],
        client.location("geometry.fer", "norm")
    );

    client.edit("geometry.fer", "p.y", "p.z");
    assert_eq!(each(&json!(client.diagnostics("geometry.fer")), "code"), ["E0105"]);
    let document = json!({ "textDocument": { "uri": client.uri("geometry.fer") } });
    client.notify("textDocument/didClose", document);
    assert!(
        client.diagnostics("main.fer").is_empty() && client.diagnostics("geometry.fer").is_empty()
    );
}

fn hover_shows_types_and_rules() {
    let mut client = project();
    let mut hover =
        |part| client.at("hover", part)["contents"]["value"].as_str().unwrap().to_owned();
    assert_eq!(hover("sides"), "```ferrule\nsides: [Side]\n```");
    assert_eq!(hover("=> ‹n› +"), "```ferrule\nn: int\nn: float\n```");
    assert_eq!(
        hover("norm"),
        "```ferrule\nfunction norm(p: Point) -> float\n```\nThe distance from the origin."
    );
    assert!(hover("push").starts_with("```ferrule\nfunction push<T>(xs: &[T], "));
    let division = hover("/ #");
    assert!(
        division.contains("uint / int -> int (standard)") && division.contains("sdiv"),
        "{division}"
    );
    assert_eq!(client.at("hover", "/ #")["range"], client.range("main.fer", "‹/› #"));
    assert_eq!(client.at("hover", "漢"), Value::Null);
}

fn own_operators_and_fields_are_known() {
    let purse = "pub struct Purse { owner: string, private cents: u32 = LEAST }\nconst LEAST: u32 = 1;\n\
        /// Puts money in.\noperator +(p: Purse, n: u32) => Purse { owner: p.owner, cents: p.cents + n };\n";
    let main = "import purse;\nconst SIDE = 2;\nstruct Square { side: int = SIDE }\n\
        function tip(p: purse::Purse) => (p + 5).owner;\n";
    let mut client = Client::start(&[("main.fer", main), ("purse.fer", purse)]);
    client.open("main.fer", main);
    let hover = client.at("hover", "+ 5")["contents"]["value"].as_str().unwrap().to_owned();
    for part in [
        "Purse + int -> Purse (standard)",
        "\noperator +(p: Purse, n: u32) -> Purse\n",
        "Puts money in.",
    ] {
        assert!(hover.contains(part), "{hover}");
    }
    assert_eq!(client.at("definition", "+ 5")[0]["uri"], client.uri("purse.fer"));
    assert_eq!(
        client.at("definition", "SIDE }")[0]["range"],
        client.range("main.fer", "‹SIDE› = 2")
    );
    assert!(client.ask("prepareRename", "main.fer", "+ 5", json!({}))["error"].is_object());
    let members = client.at("completion", "owner;").to_string();
    assert!(members.contains("\"owner\"") && !members.contains("\"cents\""), "{members}");
}

fn inlay_hints_show_what_is_inferred() {
    let text = "function half(n: int) => n / 2.0;\nfunction main() {\n    let é: int = 1;\n    \
                for i, c in \"é\" { println(half(i + é), [c].map(|d| d)); }\n}\n";
    let mut client = Client::editing(text);
    let range = json!({ "range": client.range("main.fer", text) });
    let hints = client.ask("inlayHint", "main.fer", "", range)["result"].take();
    assert_eq!(each(&hints, "label"), ["-> float", ": int", ": char", ": char"]);
    assert_eq!(hints[0]["position"], client.range("main.fer", " =>")["start"]);
    assert_eq!(hints[3]["position"], client.range("main.fer", "| d")["start"]);
}

fn definitions_and_references_cross_files() {
    let mut client = project();
    assert_eq!(client.at("definition", "norm"), json!([client.location("geometry.fer", "norm")]));
    assert_eq!(client.at("definition", "::‹Left›"), json!([client.location("main.fer", "Left")]));
    assert_eq!(
        client.at("definition", "twice(‹item›)"),
        json!([client.location("main.fer", "|‹item›")])
    );
    assert_eq!(client.at("definition", "geometry")[0]["uri"], client.uri("geometry.fer"));

    let mut references = |part, declaration: bool| {
        let context = json!({ "context": { "includeDeclaration": declaration } });
        client.ask("references", "main.fer", part, context)["result"].take()
    };
    let (norms, twices) = (references("norm", true), references("twice", false));
    let files = ["geometry.fer", "main.fer", "other.fer"];
    assert_eq!(norms, json!(files.map(|name| client.location(name, "norm"))));
    let uses = ["‹twice›(item)", "‹twice›(1)", "‹twice›(0.5)"];
    assert_eq!(twices, json!(uses.map(|part| client.location("main.fer", part))));
}

fn rename_changes_every_use() {
    let mut client = project();
    let edit = |client: &Client, name, part, new| json!({ "range": client.range(name, part), "newText": new });
    let renamed = client.ask("rename", "main.fer", "x =", json!({ "newName": "größe" }));
    let edits = [
        edit(&client, "main.fer", "‹x› =", "größe"),
        edit(&client, "main.fer", "‹x›, y", "x: größe"),
    ];
    assert_eq!(renamed["result"]["changes"], json!({ client.uri("main.fer"): edits }));

    client.open("geometry.fer", GEOMETRY);
    let renamed = client.ask("rename", "geometry.fer", "x:", json!({ "newName": "east" }));
    let expected = json!({
        client.uri("geometry.fer"):
            [edit(&client, "geometry.fer", "‹x›:", "east"), edit(&client, "geometry.fer", "p.‹x›", "east")],
        client.uri("main.fer"): [edit(&client, "main.fer", "‹x›, y", "east: x")],
        client.uri("other.fer"): [edit(&client, "other.fer", "q.‹x›", "east")],
    });
    assert_eq!(renamed["result"]["changes"], expected);
}

fn rename_refuses_what_would_break() {
    let mut client = project();
    for (part, new_name, reason) in [
        ("sides", "p", "clash"),
        ("twice", "uncalled", "clash"),
        ("sides", "while", "cannot be a name"),
        ("sides", "a b", "cannot be a name"),
        ("push", "add", "standard library"),
    ] {
        let response = client.ask("rename", "main.fer", part, json!({ "newName": new_name }));
        assert!(
            response["error"]["message"].as_str().is_some_and(|it| it.contains(reason)),
            "{response}"
        );
    }
    assert_eq!(client.at("prepareRename", "si‹des›"), client.range("main.fer", "sides"));
}

fn completion_knows_its_place() {
    let mut client = project();
    let mut complete = |typed: &str| {
        let line = format!("{typed}\n    var sides");
        client.edit("main.fer", "var sides", &line);
        let labels = each(&client.at("completion", &format!("{typed}‹›\n    var")), "label");
        client.edit("main.fer", &line, "var sides");
        labels
    };
    for (typed, offered, withheld) in [
        ("p.", &["x", "y", "norm", "twice"][..], &["push", "main", "let"][..]),
        ("let n = \"é\".tr", &["trim", "len"], &["x", "push"]),
        ("println([p][0].", &["x", "norm"], &["trim"]),
        ("for c in 0..p.", &["x", "norm"], &["trim"]),
        ("[p].map(|q| q.x); if p.", &["x"], &["trim"]),
        ("geometry::", &["Point", "norm"], &["twice"]),
        ("let side = Side::", &["Left", "Right"], &["norm"]),
        (
            "pr",
            &["p", "x", "twice", "println", "sqrt", "while", "geometry"],
            &["sides", "n", "text_at"],
        ),
    ] {
        let labels = complete(typed);
        let has = |name: &&str| labels.iter().any(|label| label == name);
        assert!(
            offered.iter().all(has) && !withheld.iter().any(has),
            "after `{typed}`: {labels:?}"
        );
    }
}

fn symbols_and_formatting() {
    let text = "enum Side{Left,Right}\nconst  N=1;function main(){println(\"😀\");}";
    let mut client = Client::editing(text);
    let symbols = client.at("documentSymbol", "");
    assert_eq!(each(&symbols, "name"), ["Side", "N", "main"]);
    assert_eq!(each(&symbols[0]["children"], "name"), ["Left", "Right"]);
    assert_eq!(symbols[2]["selectionRange"], client.range("main.fer", "main"));

    let options = || json!({ "options": { "tabSize": 4, "insertSpaces": true } });
    let edits = client.ask("formatting", "main.fer", "", options())["result"].take();
    assert_eq!(edits[0]["range"], client.range("main.fer", text));
    client.folder.write("saved.fer", text);
    client.folder.ferrule(&["fmt", "saved.fer"]).run().succeeds();
    assert_eq!(edits[0]["newText"], client.folder.read("saved.fer"));
    client.edit("main.fer", "N=1", "N=");
    assert_eq!(client.ask("formatting", "main.fer", "", options())["result"], Value::Null);
}

fn bad_requests_get_errors() {
    let mut client = Client::editing("function main() { }");
    assert_eq!(client.request("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(
        client.request("textDocument/hover", json!({ "position": 3 }))["error"]["code"],
        -32602
    );
    client.notify("textDocument/didChange", json!([]));
    for name in ["main.fer", "missing.fer"] {
        let position = json!({ "line": 99, "character": 99 });
        let place = json!({ "textDocument": { "uri": client.uri(name) }, "position": position });
        assert_eq!(client.request("textDocument/hover", place).get("result"), Some(&Value::Null));
    }
    assert_eq!(client.exit(), Some(1));
}

fn every_prefix_of_a_program_is_served() {
    let mut client = project();
    for (end, _) in MAIN.match_indices(['(', '.', ':', '{', '|', '=', '😀']) {
        client.open("main.fer", &MAIN[..end]);
        let response =
            client.ask("completion", "main.fer", &format!("{}‹›", &MAIN[..end]), json!({}));
        assert!(response["result"].is_array(), "after {:?}: {response}", &MAIN[..end]);
    }
}

fn the_extension_names_its_own_files() {
    let read = |path: &Value| -> Value {
        serde_json::from_str(&harness::read(format!("editors/vscode/{}", path.as_str().unwrap())))
            .unwrap()
    };
    let contributed = read(&json!("package.json"))["contributes"].take();
    assert_eq!(
        read(&contributed["languages"][0]["configuration"])["comments"]["lineComment"],
        "//"
    );
    let grammar = &contributed["grammars"][0];
    assert_eq!(read(&grammar["path"])["scopeName"], grammar["scopeName"]);
}

fn neovim_talks_to_the_server() {
    let folder = Folder::with_main(
        "function main() {\n    let half = 1 / 2.0;\n    println(\"漢😀\", half, nope);\n}\n",
    );
    let (setup, script) = ("editors/neovim/ferrule.lua", "tests/suite/lsp/neovim.lua");
    let [setup, script] =
        [setup, script].map(|path| format!("luafile {}", harness::root().join(path).display()));
    let arguments =
        ["--headless", "--clean", "-n", "--cmd", &setup, "-c", &script, "-c", "cquit", "main.fer"];
    let binaries = std::path::Path::new(FERRULE).parent().unwrap().display();
    let mut neovim = folder.command("nvim", &arguments);
    neovim.env("PATH", format!("{binaries}:{}", std::env::var("PATH").unwrap()));
    neovim.env("XDG_CACHE_HOME", folder.path("cache")).env("XDG_STATE_HOME", folder.path("state"));
    neovim.run().succeeds().prints("2:29 unknown name `nope`\nhalf: float\n0 left\n");
}
