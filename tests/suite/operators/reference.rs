//! Generates the tables of `docs/operators.md`. With `FERRULE_BLESS=1` it rewrites the page.

use std::fmt::Write;

use super::{SETS, errors_by_item};
use crate::harness::{Folder, Run, Trial, assert_snapshot, ferrule, read};

const PAGE: &str = "docs/operators.md";

const DISPUTED: [&str; 16] = [
    "7 / 2",
    "-7 % 2",
    "7.5 % 2",
    "7u - 8",
    "-1 < 1u",
    "1 < 2.5",
    "1 == 1.0",
    "byte(200) + 100",
    "true + true",
    "'a' + 1",
    "\"n\" + 1",
    "[1] + [2]",
    "2 && 3",
    "3 > 2 > 1",
    "6 & 3 == 2",
    "1 + 1 << 2",
];

/// Prints a value as it would appear inside an array, and then its type.
const SHOW: &str = r#"function show(x) {
    println(f"`{string([x])[1..#string([x]) - 1]}` {type_name(x)}");
}"#;

pub fn trials() -> Vec<Trial> {
    trials![the_page_is_up_to_date]
}

fn the_page_is_up_to_date() {
    let print = |arguments: &[&str]| ferrule(arguments).arg("--markdown").run().succeeds().stdout;
    let tables = SETS.map(|set| print(&["rules", set, "--changes"])).join("\n");
    let sections = [("disputes", disputes()), ("sets", print(&["rules"])), ("tables", tables)];
    let mut page = read(PAGE);
    for (name, text) in sections {
        let marker = format!("<!-- generated: {name} -->\n");
        let start = page.find(&marker).unwrap() + marker.len();
        let end = start + page[start..].find("<!-- end -->").unwrap();
        page.replace_range(start..end, &text);
    }
    assert_snapshot(&page, PAGE);
}

fn disputes() -> String {
    let columns = SETS.map(results);
    let mut table = format!("| | {} |\n|---|{}\n", SETS.join(" | "), "---|".repeat(SETS.len()));
    for (row, expression) in DISPUTED.iter().enumerate() {
        let cells = columns.each_ref().map(|column| column[row].as_str());
        assert!(cells.iter().any(|&cell| cell != cells[0]), "the sets agree on `{expression}`");
        writeln!(table, "| `{expression}` | {} |", cells.join(" | ")).unwrap();
    }
    table
}

/// The value and type of each disputed expression.
fn results(set: &str) -> Vec<String> {
    let function = |(n, expression)| format!("function case{n}() => {expression};");
    let functions: Vec<String> = DISPUTED.iter().enumerate().map(function).collect();
    let errors = errors_by_item(set, &functions);
    let line = |(n, expression)| match errors.contains_key(&n) {
        true => "println(\"error\");".to_owned(),
        false => format!("show({expression});"),
    };
    let lines: String = DISPUTED.iter().enumerate().map(line).collect();
    let folder = Folder::with_main(format!("{SHOW} function main() {{ {lines} }}"));
    let output = folder.ferrule(&["run", "-O0", "--rules", set, "main.fer"]).run().succeeds();
    output.stdout.lines().map(String::from).collect()
}
