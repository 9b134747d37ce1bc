//! Keeps the library's reference equal to the comments in `runtime/std`. In `docs/library.md` a table
//! stands between `<!-- FILE.fer -->` and `<!-- end -->`, and each page of `docs/library/` is made
//! whole from its module. `FERRULE_BLESS=1` rewrites them.

use std::path::{Path, PathBuf};
use std::str::Lines;

use crate::harness::{Trial, assert_snapshot, files, read};

const PAGE: &str = "docs/library.md";
const MODULES: &str = "runtime/std/modules";

pub fn trials() -> Vec<Trial> {
    trials![lists_every_public_item, has_a_page_for_each_module]
}

fn lists_every_public_item() {
    let mut page = read(PAGE);
    // The versions for sized numbers get one paragraph, not a row each.
    let is_module = |file: &PathBuf| file.starts_with(MODULES) || file.ends_with("sized.fer");
    for file in files("runtime/std", "fer").into_iter().filter(|file| !is_module(file)) {
        let rows = rows(&file);
        if rows.is_empty() {
            continue;
        }
        let marker = format!("<!-- {} -->\n", file.file_name().unwrap().display());
        let start = page.find(&marker).unwrap_or_else(|| panic!("{PAGE} needs {marker}"));
        let start = start + marker.len();
        let end = start + page[start..].find("<!-- end -->").unwrap();
        page.replace_range(start..end, &format!("\n| Item | Meaning |\n|---|---|\n{rows}\n"));
    }
    assert_snapshot(&page, PAGE);
    for source in module_sources() {
        let link = format!("(library/{}.md)", source.file_stem().unwrap().display());
        assert!(page.contains(&link), "{PAGE} needs {link}");
    }
}

/// The file of each module, without those of its parts.
fn module_sources() -> impl Iterator<Item = PathBuf> {
    files(MODULES, "fer").into_iter().filter(|file| file.parent() == Some(MODULES.as_ref()))
}

fn has_a_page_for_each_module() {
    for source in module_sources() {
        let (name, text) = (source.file_stem().unwrap().display(), read(&source));
        let lines = text.lines().map_while(|line| line.strip_prefix("//!"));
        let opening: String =
            lines.flat_map(|it| [it.strip_prefix(' ').unwrap_or(it), "\n"]).collect();
        assert!(opening.contains("```output"), "{name} must open with an example");
        let page = format!(
            "# `std::{name}`\n\n{opening}\n## Items\n\n| Item | Meaning |\n|---|---|\n{}\n\
             This page comes from the comments in [`{name}.fer`](../../{MODULES}/{name}.fer). \
             The [library](../library.md#modules) lists the other modules.\n",
            rows(&source)
        );
        assert_snapshot(&page, format!("docs/library/{name}.md"));
    }
}

fn rows(file: &Path) -> String {
    let (mut rows, mut comment) = (String::new(), String::new());
    let text = read(file);
    let mut lines = text.lines();
    while let Some(line) = lines.next() {
        if let Some(text) = line.strip_prefix("///") {
            comment.push_str(text);
            continue;
        }
        let is_documented_operator = line.starts_with("operator ") && !comment.is_empty();
        if let Some(item) = line.strip_prefix("pub ").or(is_documented_operator.then_some(line)) {
            assert!(!comment.is_empty(), "{}: `{line}` needs a /// comment", file.display());
            let is_type = item.starts_with("struct ") || item.starts_with("enum ");
            let shown = if is_type { public_members(item, &mut lines) } else { signature(item) };
            rows +=
                &format!("| `{}` |{} |\n", shown.replace('|', "\\|"), comment.replace('|', "\\|"));
        }
        comment.clear();
    }
    rows
}

/// A struct or enum on one line, without its private fields. It may go on in `rest`.
fn public_members(item: &str, rest: &mut Lines) -> String {
    let (head, body) = item.split_once(" {").unwrap();
    let mut members: Vec<_> = match body.strip_suffix('}') {
        Some(body) => body.split(", ").map(str::trim).collect(),
        None => {
            rest.take_while(|&line| line != "}").map(|it| it.trim().trim_end_matches(',')).collect()
        }
    };
    members.retain(|member| !member.starts_with("private ") && !member.starts_with("//"));
    if members.is_empty() { head.into() } else { format!("{head} {{ {} }}", members.join(", ")) }
}

/// The part of a declaration's first line that a caller needs.
fn signature(item: &str) -> String {
    let head = item.split(" => ").next().unwrap().split(" = ").next().unwrap();
    let head = head.trim_end_matches(" {").trim_end_matches(" =>").trim_start_matches("function ");
    head.replace("(var ", "(").replace(", var ", ", ")
}
